//! The time-stamped answer trie: a log of rows, whose order is their timestamps, and levels that
//! tell a new row from a repeat.
//!
//! Rows are distinct, have `width` terms each, and never move or go.

use super::levels::Levels;
use crate::arena::{Boxed, Buf, Cell, Heap, boxed};
use crate::error::{Error, Limit, Result};
use crate::term::{Term, Terms, all_ground, same};

/// The most answers in one answer trie.
pub const STST_MAX_ANSWERS: u32 = 1073741823;

/// Whether one more answer may follow so many.
#[inline]
pub(crate) fn check_room(answers: u32) -> Result<()> {
    if answers < STST_MAX_ANSWERS { Ok(()) } else { Err(Error::Limit(Limit::Answers)) }
}

/// A row's place in the log. Its timestamp is one more, so the rows after timestamp `t` start at
/// `Row(t)`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Row(pub(crate) u32);

impl Row {
    pub(crate) fn timestamp(self) -> u32 {
        self.0 + 1
    }
}

impl Cell for Row {
    fn from_word(word: u32) -> Self {
        Self(word)
    }

    fn word(self) -> u32 {
        self.0
    }
}

pub(crate) struct AnswerTrie {
    log: Buf<Term>,
    levels: Option<Boxed<Levels>>,
    width: u32,
    len: u32,
    /// The number of rows before the first that holds a variable.
    ground: u32,
}

impl AnswerTrie {
    pub(crate) fn new(width: u32, heap: &Heap) -> Self {
        Self { log: Buf::new(heap), levels: None, width, len: 0, ground: 0 }
    }

    pub(crate) fn heap(&self) -> &Heap {
        self.log.heap()
    }

    pub(crate) fn width(&self) -> usize {
        self.width as usize
    }

    /// The number of rows, which is the trie's timestamp.
    pub(crate) fn len(&self) -> u32 {
        self.len
    }

    pub(crate) fn is_ground(&self) -> bool {
        self.ground == self.len
    }

    /// The timestamp up to which all rows are ground.
    pub(crate) fn ground_until(&self) -> u32 {
        self.ground
    }

    pub(crate) fn log(&self) -> &[Term] {
        &self.log
    }

    #[inline]
    pub(crate) fn row(&self, row: Row) -> &[Term] {
        &self.log[row.0 as usize * self.width()..][..self.width()]
    }

    pub(crate) fn rows_since(&self, timestamp: u32) -> impl Iterator<Item = Row> + use<> {
        (timestamp..self.len).map(Row)
    }

    pub(crate) fn rows(&self) -> impl Iterator<Item = &[Term]> {
        self.rows_since(0).map(|row| self.row(row))
    }

    /// Up to this many rows are searched one by one, and need no levels.
    fn few_rows(&self) -> u32 {
        if self.width <= 2 { 32 } else { 8 }
    }

    #[inline]
    pub(crate) fn contains(&self, row: &[Term]) -> bool {
        // Without an early exit, the compiler compares several narrow rows at once.
        fn has<const WIDTH: usize>(log: &[Term], row: [Term; WIDTH]) -> bool {
            let is_it =
                |it: &[Term; WIDTH]| (0..WIDTH).fold(true, |all, at| all & (it[at] == row[at]));
            log.as_chunks().0.iter().fold(false, |found, it| found | is_it(it))
        }
        match (&self.levels, row) {
            (Some(levels), _) => levels.contains(row),
            (None, &[only]) => has(&self.log, [only]),
            (None, &[first, second]) => has(&self.log, [first, second]),
            (None, _) => self.rows().any(|known| same(known, row)),
        }
    }

    /// Says whether the row is new; if so it is now the last. A failure adds no row.
    #[inline(always)]
    pub(crate) fn insert(&mut self, row: &[Term]) -> Result<bool> {
        let new = match &mut self.levels {
            Some(levels) if self.len < STST_MAX_ANSWERS => {
                self.log.reserve(row.len())?;
                levels.insert(row)?
            }
            _ => self.make_room(row)?,
        };
        if new {
            self.log.extend_short(row);
            self.ground += u32::from(self.is_ground() && all_ground(row));
            self.len += 1;
        }
        Ok(new)
    }

    /// Says whether a row is new to a trie that has no levels, and gives it some once it is long.
    #[inline(never)]
    fn make_room(&mut self, row: &[Term]) -> Result<bool> {
        if self.contains(row) {
            return Ok(false);
        }
        check_room(self.len)?;
        self.log.reserve(row.len())?;
        if self.len >= self.few_rows() {
            let levels = Levels::of(self.rows().chain([row]), self.heap())?;
            self.levels = Some(boxed(levels, self.heap())?);
        }
        Ok(true)
    }

    /// As `insert` for each of many ground rows, which it may overwrite. A tight loop lets their
    /// cache misses overlap. After a failure the earlier rows stay.
    pub(crate) fn insert_all(&mut self, rows: &mut [Term]) -> Result<()> {
        let (width, mut rest) = (self.width(), rows);
        while !rest.is_empty() {
            let room = (STST_MAX_ANSWERS - self.len) as usize > rest.len();
            if let Some(levels) = self.levels.as_mut().filter(|_| room && width <= 4) {
                self.log.reserve(rest.len())?;
                let (new, outcome) = match width {
                    1 => levels.insert_all::<1>(rest),
                    2 => levels.insert_all::<2>(rest),
                    3 => levels.insert_all::<3>(rest),
                    _ => levels.insert_all::<4>(rest),
                };
                self.log.extend_reserved(&rest[..new * width]);
                self.ground += if self.is_ground() { new as u32 } else { 0 };
                self.len += new as u32;
                return outcome;
            }
            self.insert(&rest[..width])?;
            rest = &mut rest[width..];
        }
        Ok(())
    }

    pub(crate) fn copy(&self, heap: &Heap) -> Result<Self> {
        let mut copy = Self { log: Buf::of(&self.log, heap)?, levels: None, ..*self };
        copy.reopen().map(|()| copy)
    }

    /// Undoes `finish`.
    pub(crate) fn reopen(&mut self) -> Result<()> {
        if self.levels.is_none() && self.len > self.few_rows() {
            self.levels = Some(boxed(Levels::of(self.rows(), self.heap())?, self.heap())?);
        }
        Ok(())
    }

    /// Frees what only inserting needs.
    pub(crate) fn finish(&mut self) {
        self.levels = None;
    }

    /// Counts the nodes below the root of a trie with one node per token. `before` gives, for
    /// each column and for the end, how many tokens of the spine come just before it.
    pub(crate) fn count_nodes(&self, terms: &Terms, before: &[u64], heap: &Heap) -> Result<u64> {
        if self.len == 0 {
            return Ok(0);
        }
        let mut prefixes = Buf::new(heap);
        prefixes.pad(self.width(), 0)?;
        let tokens = match &self.levels {
            _ if self.width == 0 => 0,
            Some(levels) => levels.count(terms, &mut prefixes, heap)?,
            None => Levels::of(self.rows(), heap)?.count(terms, &mut prefixes, heap)?,
        };
        let copies = std::iter::once(&1).chain(prefixes.iter());
        Ok(tokens + before.iter().zip(copies).map(|(tokens, copies)| tokens * copies).sum::<u64>())
    }
}
