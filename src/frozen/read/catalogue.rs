//! An open file or image, and the tables that it lists.

use super::map::{Array, Map, partition};
use super::symbols::{Codec, HostTokens, Spellings, Symbols};
use super::terms::Terms;
use crate::arena::{Boxed, Buf, Heap, Idx, Shared, boxed, index_type};
use crate::error::{Error, Result};
use crate::frozen::format::*;
use crate::frozen::{Image, Note, Origin};
use crate::term;
use parking_lot::Mutex;
use std::ffi::CStr;
use std::ops::Range;
use std::path::Path;

const MOST_TABLES: u64 = (1 << 20) - 1;
const MOST_ARGUMENTS: u64 = 65535;
const MODES: std::ops::RangeInclusive<u64> = 1..=3;
const ARGUMENT_MODES: std::ops::RangeInclusive<u64> = 1..=8;

index_type! {
    /// A table among those that one reader has.
    pub(crate) struct PartIndex;
}

pub(crate) struct File {
    terms: Terms,
    symbols: Symbols,
    host: u64,
    fingerprint: u64,
    tables: Array,
}

/// What a file says about one of its tables.
pub(crate) struct Entry<'a> {
    pub(crate) module: &'a CStr,
    pub(crate) name: &'a CStr,
    pub(crate) arity: u32,
    pub(crate) mode: u32,
    pub(crate) modes_apart: bool,
    /// Empty for a plain table.
    pub(crate) argument_modes: Buf<u32>,
    pub(crate) subgoals: u64,
    pub(crate) answers: u64,
    pub(crate) undefined: u64,
    pub(crate) table: Arrays,
}

impl File {
    pub(crate) fn open(
        path: &Path,
        codec: Boxed<dyn Codec>,
        note: &Note,
        heap: &Heap,
    ) -> Result<Shared<Self>> {
        let map = Map::open(path, Origin::new(path, note), heap)?;
        Self::new(map, Symbols::Spelled(boxed(Mutex::new(Spellings::new(codec, heap)), heap)?))
    }

    /// One space's view of an image.
    pub(crate) fn of(image: Shared<Image>) -> Result<Shared<Self>> {
        Self::new(Map::of(image), Symbols::Verbatim)
    }

    fn new(map: Map, symbols: Symbols) -> Result<Shared<Self>> {
        let [host, fingerprint, terms @ .., tables] =
            map.fields::<8>(map.array(map.header().root)?, 0)?;
        let tables = map.array(tables)?;
        if tables.len() > MOST_TABLES {
            return Err(map.damaged("it lists too many tables"));
        }
        Shared::new(Self { terms: Terms::new(map, terms)?, symbols, host, fingerprint, tables })
    }

    pub(super) fn terms(&self) -> &Terms {
        &self.terms
    }

    #[inline]
    pub(super) fn tokens(&self) -> HostTokens<'_> {
        self.symbols.meaning(&self.terms)
    }

    /// The symbol of one of the host's, or `ABSENT`.
    pub(super) fn symbol(&self, symbol: term::Symbol) -> Result<u64> {
        self.symbols.number(symbol, &self.terms)
    }

    pub(crate) fn version(&self) -> u32 {
        self.terms.map().header().version
    }

    pub(crate) fn host(&self) -> Result<&CStr> {
        self.terms.map().text(self.host)
    }

    pub(crate) fn fingerprint(&self) -> Result<&CStr> {
        self.terms.map().text(self.fingerprint)
    }

    pub(crate) fn tables(&self) -> u32 {
        self.tables.len() as u32
    }

    pub(crate) fn entry<'a>(file: &'a Shared<Self>, index: u32, heap: &Heap) -> Result<Entry<'a>> {
        if index >= file.tables() {
            return Err(Error::Unknown(&"index: the file has fewer tables"));
        }
        let map = file.terms.map();
        let table = map.array(map.get(file.tables, u64::from(index))?)?;
        let [module, name, arity, mode, flags, modes, answers, undefined] = map.fields(table, 0)?;
        let [subgoals, directory, outlines, groups, indexes] = map.fields(table, 8)?;
        let (module, name, modes) = (map.text(module)?, map.text(name)?, map.array(modes)?);
        let wrong = || map.damaged("a table's heading is wrong");
        if arity > MOST_ARGUMENTS
            || !MODES.contains(&mode)
            || flags > 1
            || ![0, arity].contains(&modes.len())
            || module.to_str().and(name.to_str()).is_err()
        {
            return Err(wrong());
        }
        let mut argument_modes = Buf::new(heap);
        for argument in 0..modes.len() {
            let mode = Some(map.get(modes, argument)?).filter(|mode| ARGUMENT_MODES.contains(mode));
            argument_modes.push(mode.ok_or_else(wrong)? as u32)?;
        }
        let table = Arrays {
            file: file.clone(),
            part: PartIndex::new(0),
            arity,
            subgoals: map.array(subgoals)?,
            directory: map.array(directory)?,
            outlines: map.array(outlines)?,
            groups: map.array(groups)?,
            indexes: map.array(indexes)?,
        };
        Ok(Entry {
            module,
            name,
            arity: arity as u32,
            mode: mode as u32,
            modes_apart: flags == 1,
            argument_modes,
            subgoals: table.subgoal_count(),
            answers,
            undefined,
            table,
        })
    }
}

/// The arrays of one table.
#[derive(Clone)]
pub(crate) struct Arrays {
    file: Shared<File>,
    pub(super) part: PartIndex,
    arity: u64,
    subgoals: Array,
    directory: Array,
    outlines: Array,
    groups: Array,
    indexes: Array,
}

/// Where a subgoal's answers are: below `MOST_ROWS` in a group.
#[derive(Clone, Copy)]
pub(crate) struct Subgoal {
    part: PartIndex,
    number: u64,
    group: u64,
    first: u64,
    count: u64,
    flags: u64,
}

impl Subgoal {
    pub(crate) fn part(&self) -> PartIndex {
        self.part
    }

    pub(crate) fn number(&self) -> u64 {
        self.number
    }

    pub(crate) fn has_undefined_answers(&self) -> bool {
        self.flags & UNDEFINED != 0
    }

    pub(crate) fn has_open_answers(&self) -> bool {
        self.flags & OPEN_ANSWERS != 0
    }

    pub(super) fn group(&self) -> u64 {
        self.group
    }

    pub(super) fn count(&self) -> u64 {
        self.count
    }

    pub(super) fn rows(&self) -> Range<u64> {
        self.first..self.first + self.count
    }
}

impl Arrays {
    pub(super) fn file(&self) -> &File {
        &self.file
    }

    fn map(&self) -> &Map {
        self.file.terms.map()
    }

    pub(super) fn arity(&self) -> usize {
        self.arity as usize
    }

    fn stride(&self) -> u64 {
        self.arity + SUBGOAL_FIELDS as u64
    }

    fn subgoal_count(&self) -> u64 {
        self.subgoals.len() / self.stride()
    }

    /// `number` is below `subgoal_count`.
    fn subgoal(&self, number: u64) -> Result<Subgoal> {
        let [group, first, count, flags] =
            self.map().fields(self.subgoals, number * self.stride() + self.arity)?;
        if first.saturating_add(count) > MOST_ROWS {
            return Err(self.map().damaged("a subgoal has too many answers"));
        }
        Ok(Subgoal { part: self.part, number, group, first, count, flags })
    }

    pub(super) fn subgoals(self) -> impl Iterator<Item = Result<Subgoal>> {
        (0..self.subgoal_count()).map(move |number| self.subgoal(number))
    }

    pub(super) fn call(&self, subgoal: Subgoal) -> impl Iterator<Item = Result<Word>> + Clone {
        let first = subgoal.number * self.stride();
        (first..first + self.arity).map(|index| self.map().get(self.subgoals, index))
    }

    pub(super) fn find(&self, call: impl Iterator<Item = Word> + Clone) -> Result<Option<Subgoal>> {
        let is_it = |number: u64| {
            let first = number.saturating_mul(self.stride());
            Ok(self.map().holds(self.subgoals, first, call.clone())? && first < self.subgoals.len())
        };
        let found = self.map().find(self.directory, hash(call.clone()), is_it)?;
        found.map(|number| self.subgoal(number)).transpose()
    }

    /// The offsets of the shapes of its calls that have variables, in the order of their codes.
    pub(super) fn outlines(&self) -> Array {
        self.outlines
    }

    /// The number of columns of a subgoal's group, and the offsets of its words and of its marks.
    pub(super) fn group(&self, subgoal: &Subgoal) -> Result<[u64; 3]> {
        self.map().fields(self.groups, subgoal.group.saturating_mul(3))
    }

    /// The shapes and rows of the indexes that were saved with a subgoal.
    pub(super) fn indexes(
        &self,
        subgoal: &Subgoal,
    ) -> Result<impl Iterator<Item = Result<[Array; 2]>>> {
        let (map, indexes) = (self.map(), self.indexes);
        let before = |limit| {
            partition(0..indexes.len() / 3, |index| Ok(map.get(indexes, 3 * index)? < limit))
        };
        Ok((before(subgoal.number)?..before(subgoal.number + 1)?).map(move |index| {
            let [shape, rows] = map.fields(indexes, 3 * index + 1)?;
            Ok([map.array(shape)?, map.array(rows)?])
        }))
    }
}
