//! An open file, and the tables that it lists.

use super::map::{Array, Map};
use super::symbols::{Codec, Symbols};
use super::terms::Terms;
use crate::arena::{Boxed, Buf, Heap, Shared};
use crate::error::Result;
use crate::file::format::*;
use crate::file::{Note, Origin};
use std::cell::RefCell;
use std::ffi::CStr;
use std::path::Path;

const MOST_TABLES: u64 = (1 << 20) - 1;
const MOST_ARGUMENTS: u64 = 65535;
const MODES: std::ops::RangeInclusive<u64> = 1..=3;
const ARGUMENT_MODES: std::ops::RangeInclusive<u64> = 1..=8;

pub(crate) struct File {
    pub(super) terms: Terms,
    pub(super) symbols: RefCell<Symbols>,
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
    pub(super) arrays: TableArrays,
}

#[derive(Clone, Copy)]
pub(super) struct TableArrays {
    pub(super) arity: u64,
    pub(super) subgoals: Array,
    pub(super) directory: Array,
    pub(super) outlines: Array,
    pub(super) groups: Array,
    pub(super) indexes: Array,
}

impl File {
    pub(crate) fn open(
        path: &Path,
        codec: Boxed<dyn Codec>,
        note: &Note,
        heap: &Heap,
    ) -> Result<Shared<Self>> {
        let map = Map::open(path, Origin::new(path, note))?;
        let [host, fingerprint, terms @ .., tables] =
            map.fields::<8>(map.array(map.header().root)?, 0)?;
        let tables = map.array(tables)?;
        if tables.len() > MOST_TABLES {
            return Err(map.origin().damaged("it lists too many tables"));
        }
        let symbols = RefCell::new(Symbols::new(codec, heap));
        Shared::new(Self { terms: Terms::new(map, terms)?, symbols, host, fingerprint, tables })
    }

    pub(crate) fn version(&self) -> u32 {
        self.terms.map.header().version
    }

    pub(crate) fn host(&self) -> Result<&CStr> {
        self.terms.map.text(self.host)
    }

    pub(crate) fn fingerprint(&self) -> Result<&CStr> {
        self.terms.map.text(self.fingerprint)
    }

    pub(crate) fn tables(&self) -> u32 {
        self.tables.len() as u32
    }

    pub(crate) fn entry(&self, index: u32, heap: &Heap) -> Result<Entry<'_>> {
        let map = &self.terms.map;
        let table = map.array(map.get(self.tables, u64::from(index))?)?;
        let [module, name, arity, mode, flags, modes, answers, undefined] = map.fields(table, 0)?;
        let [subgoals, directory, outlines, groups, indexes] = map.fields(table, 8)?;
        let (module, name, modes) = (map.text(module)?, map.text(name)?, map.array(modes)?);
        let wrong = || self.terms.damaged("a table's heading is wrong");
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
        let arrays = TableArrays {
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
            subgoals: arrays.subgoal_count(),
            answers,
            undefined,
            arrays,
        })
    }
}

/// Where a subgoal's answers are.
#[derive(Clone, Copy)]
pub(crate) struct Subgoal {
    pub(super) number: u64,
    pub(super) group: u64,
    pub(super) first: u64,
    pub(super) count: u64,
    pub(super) flags: u64,
}

impl Subgoal {
    pub(crate) fn number(&self) -> u64 {
        self.number
    }

    pub(crate) fn has_undefined_answers(&self) -> bool {
        self.flags & UNDEFINED != 0
    }

    pub(super) fn has_open_answers(&self) -> bool {
        self.flags & OPEN_ANSWERS != 0
    }

    pub(super) fn rows(&self) -> std::ops::Range<u64> {
        self.first..self.first + self.count
    }
}

impl TableArrays {
    fn stride(&self) -> u64 {
        self.arity + SUBGOAL_FIELDS as u64
    }

    pub(super) fn subgoal_count(&self) -> u64 {
        self.subgoals.len() / self.stride()
    }

    pub(super) fn call(&self, number: u64, map: &Map) -> impl Iterator<Item = Result<Word>> {
        let first = number * self.stride();
        (first..first + self.arity).map(|index| map.get(self.subgoals, index))
    }

    /// `number` is below `subgoal_count`.
    pub(super) fn subgoal(&self, number: u64, map: &Map) -> Result<Subgoal> {
        let [group, first, count, flags] =
            map.fields(self.subgoals, number * self.stride() + self.arity)?;
        if first.saturating_add(count) > MOST_ROWS {
            return Err(map.origin().damaged("a subgoal has too many answers"));
        }
        Ok(Subgoal { number, group, first, count, flags })
    }

    pub(super) fn find(&self, call: &[Word], map: &Map) -> Result<Option<Subgoal>> {
        let words = || call.iter().copied();
        let is_it = |number: u64| {
            let first = number.saturating_mul(self.stride());
            Ok(map.holds(self.subgoals, first, words())? && first < self.subgoals.len())
        };
        let found = map.find(self.directory, hash(words()), is_it)?;
        found.map(|number| self.subgoal(number, map)).transpose()
    }
}
