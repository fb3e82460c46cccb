//! Rows in order of their stamps, each with its truth. One that was superseded counts as false.

use crate::answers::Truth;
use crate::arena::{Buf, Heap, short_cuts, work};
use crate::error::Result;
use crate::term::Term;
use crate::trie::Row;
use std::cell::Cell;

/// A row's mark is its stamp, and then its truth in so many bits.
const TRUTH_BITS: u32 = 2;

fn truth_of(mark: u32) -> Truth {
    [Truth::True, Truth::False, Truth::Undefined, Truth::Unsettled][mark as usize % 4]
}

pub(super) struct Rows {
    width: usize,
    terms: Buf<Term>,
    marks: Buf<u32>,
    /// How many rows have each truth.
    counts: [u32; 4],
    /// Where the latest read ended.
    hint: Cell<usize>,
}

impl Rows {
    pub(super) fn new(width: usize, heap: &Heap) -> Self {
        let (terms, marks) = (Buf::new(heap), Buf::new(heap));
        Self { width, terms, marks, counts: [0; 4], hint: Cell::new(0) }
    }

    pub(super) fn len(&self) -> u32 {
        self.marks.len() as u32
    }

    pub(super) fn count(&self, truth: Truth) -> u32 {
        self.counts[truth as usize]
    }

    pub(super) fn all(&self) -> impl DoubleEndedIterator<Item = Row> + use<> {
        (0..self.len()).map(Row)
    }

    pub(super) fn terms(&self) -> &[Term] {
        &self.terms
    }

    pub(super) fn get(&self, row: Row) -> &[Term] {
        &self.terms[row.0 as usize * self.width..][..self.width]
    }

    pub(super) fn get_mut(&mut self, row: Row) -> &mut [Term] {
        &mut self.terms[row.0 as usize * self.width..][..self.width]
    }

    pub(super) fn stamp(&self, row: Row) -> u32 {
        self.marks[row.0 as usize] >> TRUTH_BITS
    }

    pub(super) fn truth(&self, row: Row) -> Truth {
        truth_of(self.marks[row.0 as usize])
    }

    pub(super) fn set_truth(&mut self, row: Row, truth: Truth) {
        self.counts[self.truth(row) as usize] -= 1;
        self.counts[truth as usize] += 1;
        self.marks[row.0 as usize] = self.stamp(row) << TRUTH_BITS | truth as u32;
    }

    pub(super) fn is_live(&self, row: Row) -> bool {
        work::count(1);
        self.truth(row) != Truth::False
    }

    /// The live rows whose stamps are at a position or later.
    #[inline]
    pub(super) fn live(&self, position: u32) -> impl Iterator<Item = Row> {
        let (marks, hint) = (&self.marks, self.hint.get());
        let is_before = |mark: &u32| mark >> TRUTH_BITS < position;
        let hinted =
            marks.get(hint).is_some_and(is_before) && !marks.get(hint + 1).is_some_and(is_before);
        let first = if hinted && short_cuts::are_on() {
            hint + 1
        } else {
            marks.partition_point(is_before)
        };
        self.hint.set(first.saturating_sub(1));
        (first as u32..self.len()).map(Row).filter(|&row| self.is_live(row))
    }

    /// Notes that a reader has had a row, and gives the position after it.
    pub(super) fn pass(&self, row: Row) -> u32 {
        self.hint.set(row.0 as usize);
        self.stamp(row) + 1
    }

    pub(super) fn reserve(&mut self) -> Result<()> {
        self.terms.reserve(self.width).and_then(|()| self.marks.reserve(1))
    }

    #[inline]
    pub(super) fn push_reserved(&mut self, terms: &[Term], stamp: u32, truth: Truth) -> Row {
        self.terms.extend_short(terms);
        self.marks.push_reserved(stamp << TRUTH_BITS | truth as u32);
        self.counts[truth as usize] += 1;
        Row(self.len() - 1)
    }

    /// Drops the false rows, which renumbers the others.
    pub(super) fn retain_live(&mut self) {
        let (width, mut kept) = (self.width, 0);
        for (row, _) in self.marks.iter().enumerate().filter(|it| truth_of(*it.1) != Truth::False) {
            self.terms.copy_within(row * width..(row + 1) * width, kept);
            kept += width;
        }
        self.terms.truncate(kept);
        self.marks.retain(|mark| truth_of(mark) != Truth::False);
        self.counts[Truth::False as usize] = 0;
    }
}
