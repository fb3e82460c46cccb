//! A list: a group's rows, seen through a shape, in some order.
//!
//! A position that is handed out is always at an answer. The keys of its call are therefore in the
//! row there, and the next answer is the next row with the same keys: a call needs no record.

use super::catalogue::{Arrays, Subgoal};
use super::map::{Array, partition};
use super::terms::Terms;
use crate::arena::{Buf, work};
use crate::error::{Error, Result};
use crate::frozen::format::*;
use crate::frozen::shape::{Matcher, Rows, Step, codes, index, leading_holes};
use std::cmp::Ordering;
use std::ops::Range;

/// An index costs about this many scans of its subgoal, so it is built when those were spent.
const SCANS_PER_INDEX: u64 = 4;
/// The widest rows that are read in runs, and the longest run, whose blocks are checked at once.
const RUN_COLUMNS: usize = 8;
const RUN_ROWS: usize = 256;

/// A list's group, with the terms that its words name.
struct InFile<'a>(&'a List, &'a Terms);

impl Rows for InFile<'_> {
    fn columns(&self) -> usize {
        self.0.columns
    }

    #[inline]
    fn word(&self, row: u64, column: usize) -> Result<Word> {
        self.1.map().get(self.0.words, row * self.0.columns as u64 + column as u64)
    }

    fn part(&self, position: u64) -> Result<u64> {
        self.1.part(position)
    }
}

enum Order {
    /// The group's own. A subgoal's list stays so, unused, while it counts the rows scanned.
    Stored {
        scanned: u64,
    },
    Saved(Array),
    Built(Buf<u32>),
}

pub(super) struct List {
    /// The group: `columns` words and a mark for each row.
    columns: usize,
    words: Array,
    marks: Array,
    steps: Buf<Step>,
    /// The shape's leading holes, by which a file's stored order is sorted. An image's is not.
    prefix: usize,
    order: Order,
}

impl List {
    /// A subgoal's group in its own order.
    pub(super) fn new(table: &Arrays, subgoal: &Subgoal, steps: Buf<Step>) -> Result<Self> {
        let (map, [columns, words, marks]) = (table.file().terms().map(), table.group(subgoal)?);
        let (words, marks) = (map.array(words)?, map.array(marks)?);
        if marks.len() > MOST_ROWS || columns.checked_mul(marks.len()) != Some(words.len()) {
            return Err(map.damaged("a group of answers has a wrong size"));
        }
        let prefix = if map.image().is_some() { 0 } else { leading_holes(&steps) };
        let order = Order::Stored { scanned: 0 };
        Ok(Self { columns: columns as usize, words, marks, steps, prefix, order })
    }

    /// As `new`, but in the order of the subgoal's index for this shape, if one was saved.
    pub(super) fn saved(table: &Arrays, subgoal: &Subgoal, steps: Buf<Step>) -> Result<Self> {
        let (map, list) = (table.file().terms().map(), Self::new(table, subgoal, steps)?);
        for index in table.indexes(subgoal)? {
            let [shape, rows] = index?;
            if shape.len() == list.steps.len() as u64 && map.holds(shape, 0, codes(&list.steps))? {
                if rows.len() > subgoal.count() {
                    return Err(map.damaged("an index lists too many rows"));
                }
                return Ok(Self { order: Order::Saved(rows), ..list });
            }
        }
        Ok(list)
    }

    pub(super) fn steps(&self) -> &[Step] {
        &self.steps
    }

    pub(super) fn is_built(&self) -> bool {
        matches!(self.order, Order::Built(_))
    }

    fn is_indexed(&self) -> bool {
        !matches!(self.order, Order::Stored { .. })
    }

    /// Whether the shape is only leading holes, so that every row with those keys is an answer.
    pub(super) fn is_flat(&self) -> bool {
        self.prefix == self.steps.len()
    }

    pub(super) fn len(&self) -> u64 {
        match &self.order {
            Order::Stored { .. } => self.marks.len(),
            Order::Saved(rows) => rows.len(),
            Order::Built(rows) => rows.len() as u64,
        }
    }

    /// Compares the leading words of a row with those keys.
    #[inline]
    fn compare(&self, row: u64, keys: &[Word], terms: &Terms) -> Result<Ordering> {
        for (column, key) in keys[..self.prefix].iter().enumerate() {
            let order = InFile(self, terms).word(row, column)?.cmp(key);
            if order.is_ne() {
                return Ok(order);
            }
        }
        Ok(Ordering::Equal)
    }

    /// In the stored order: where a subgoal has these leading keys. A flat list needs no end.
    pub(super) fn stretch(
        &self,
        subgoal: &Subgoal,
        variables: usize,
        keys: &[Word],
        terms: &Terms,
    ) -> Result<Range<u64>> {
        let Range { mut start, mut end } = subgoal.rows();
        if self.columns != variables || end > self.marks.len() {
            return Err(terms.map().damaged("a subgoal does not fit its answers"));
        }
        if self.prefix > 0 {
            start = partition(start..end, |row| Ok(self.compare(row, keys, terms)?.is_lt()))?;
            if !self.is_flat() {
                end = partition(start..end, |row| Ok(self.compare(row, keys, terms)?.is_le()))?;
            }
        }
        Ok(start..end)
    }

    /// In an index: where the hash of these keys starts.
    pub(super) fn start_of(
        &self,
        keys: &[Word],
        matcher: &mut Matcher,
        terms: &Terms,
    ) -> Result<u64> {
        let wanted = hash_words(keys);
        partition(0..self.len(), |position| {
            self.load(position, matcher, terms).map(|_| hash_words(matcher.keys()) < wanted)
        })
    }

    /// Whether a subgoal's list is an index by now, to use in place of scanning `scan` rows.
    pub(super) fn spares(&mut self, scan: u64, subgoal: &Subgoal, terms: &Terms) -> Result<bool> {
        let Order::Stored { scanned } = &mut self.order else { return Ok(true) };
        *scanned += scan;
        if *scanned > SCANS_PER_INDEX * subgoal.count() {
            *scanned = 0;
            // An index can be done without, so it alone is refused at the memory limit.
            let build = || index(&self.steps, &InFile(self, terms), subgoal.rows());
            let built = self.steps.heap().limited(build);
            if !matches!(built, Err(Error::Memory)) {
                self.order = Order::Built(built?);
            }
        }
        Ok(self.is_built())
    }

    /// Gives the row at a position, with its keys and bindings in `matcher`.
    fn load(&self, position: u64, matcher: &mut Matcher, terms: &Terms) -> Result<u64> {
        let row = match &self.order {
            Order::Stored { .. } => position,
            Order::Saved(rows) => terms.map().get(*rows, position)?,
            Order::Built(rows) => u64::from(rows[position as usize]),
        };
        if row < self.marks.len() && matcher.matches(&self.steps, &InFile(self, terms), row)? {
            return Ok(row);
        }
        Err(terms.map().damaged("an index lists a wrong row"))
    }

    /// The first answer with these keys from `position` on. None stands after a row whose
    /// leading keys differ or, in an index, whose hash does.
    pub(super) fn seek(
        &self,
        position: u64,
        keys: &[Word],
        matcher: &mut Matcher,
        terms: &Terms,
    ) -> Result<Option<u64>> {
        let rows = InFile(self, terms);
        for position in position..self.len() {
            work::count(1);
            if self.is_indexed() {
                self.load(position, matcher, terms)?;
                if matcher.keys() == keys {
                    return Ok(Some(position));
                } else if hash_words(matcher.keys()) != hash_words(keys) {
                    break;
                }
            } else if self.compare(position, keys, terms)?.is_ne() {
                break;
            } else if self.is_flat()
                || matcher.matches(&self.steps, &rows, position)? && matcher.keys() == keys
            {
                return Ok(Some(position));
            } else if terms.map().get(self.marks, position)? & LAST != 0 {
                break;
            }
        }
        Ok(None)
    }

    /// Puts the answer at a position into `here`. Gives whether it is undefined, and the next.
    #[inline]
    pub(super) fn read(
        &self,
        position: u64,
        [here, ahead]: &mut [Matcher; 2],
        terms: &Terms,
    ) -> Result<(bool, Option<u64>)> {
        let mark = terms.map().get(self.marks, self.load(position, here, terms)?)?;
        let is_last = mark & LAST != 0 && !self.is_indexed();
        let next = if is_last { None } else { self.seek(position + 1, here.keys(), ahead, terms)? };
        Ok((mark & UNDEFINED != 0, next))
    }

    /// The short cut of `read` for up to `most` answers of a flat list, which are consecutive rows.
    /// It stops at one that `take` refuses. Gives how many were taken, and whether more follow.
    #[inline]
    pub(super) fn read_run(
        &self,
        first: u64,
        most: usize,
        terms: &Terms,
        mut take: impl FnMut(&[Word]) -> bool,
    ) -> Result<(u32, bool)> {
        let (map, columns, most) = (terms.map(), self.columns, most.min(RUN_ROWS));
        if self.is_indexed() || !self.is_flat() || !(1..=RUN_COLUMNS).contains(&columns) {
            return Ok((0, true));
        }
        // One row more, to see whether an answer follows.
        let end = self.len().min(first + most as u64 + 1);
        let mut words = map.numbers(self.words, first * columns as u64..end * columns as u64)?;
        let (mut row, mut keys, mut taken) = ([0; RUN_COLUMNS], [0; RUN_COLUMNS], 0);
        for mark in map.numbers(self.marks, first..end)? {
            row[..columns].fill_with(|| words.next().unwrap_or(0));
            if taken == 0 {
                keys = row;
            } else if (0..self.prefix).any(|column| row[column] != keys[column]) {
                break;
            }
            if taken as usize == most || !take(&row[self.prefix..columns]) {
                return Ok((taken, true));
            }
            taken += 1;
            if mark & LAST != 0 {
                break;
            }
        }
        Ok((taken, false))
    }
}
