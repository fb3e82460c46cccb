//! The rows of an aggregate, in order of their stamps.

use crate::arena::{Buf, Heap};
use crate::error::Result;
use crate::term::Term;
use crate::trie::Row;
use std::cell::Cell;

const SUPERSEDED: u32 = 1 << 31;

pub(super) struct Rows {
    width: usize,
    terms: Buf<Term>,
    stamps: Buf<u32>,
    live: u32,
    /// Where the latest read ended.
    hint: Cell<usize>,
}

impl Rows {
    pub(super) fn new(width: usize, heap: &Heap) -> Self {
        Self { width, terms: Buf::new(heap), stamps: Buf::new(heap), live: 0, hint: Cell::new(0) }
    }

    pub(super) fn live_count(&self) -> u32 {
        self.live
    }

    pub(super) fn are_mostly_superseded(&self) -> bool {
        self.stamps.len() > 2 * self.live as usize + 16
    }

    pub(super) fn terms(&self) -> &[Term] {
        &self.terms
    }

    pub(super) fn get(&self, row: Row) -> &[Term] {
        &self.terms[row.0 as usize * self.width..][..self.width]
    }

    /// That of a live row.
    pub(super) fn stamp(&self, row: Row) -> u32 {
        self.stamps[row.0 as usize]
    }

    pub(super) fn is_live(&self, row: Row) -> bool {
        self.stamp(row) < SUPERSEDED
    }

    /// The live rows whose stamps are at a position or later.
    #[inline]
    pub(super) fn live(&self, position: u32) -> impl Iterator<Item = Row> {
        let (stamps, hint) = (&self.stamps, self.hint.get());
        let is_before = |stamp: &u32| stamp & !SUPERSEDED < position;
        let hinted =
            stamps.get(hint).is_some_and(is_before) && !stamps.get(hint + 1).is_some_and(is_before);
        let first = if hinted { hint + 1 } else { stamps.partition_point(is_before) };
        self.hint.set(first.saturating_sub(1));
        (first as u32..stamps.len() as u32).map(Row).filter(|&row| self.is_live(row))
    }

    /// Notes that a reader has had a row, and gives the position after it.
    pub(super) fn pass(&self, row: Row) -> u32 {
        self.hint.set(row.0 as usize);
        self.stamp(row) + 1
    }

    pub(super) fn reserve(&mut self) -> Result<()> {
        self.terms.reserve(self.width).and_then(|()| self.stamps.reserve(1))
    }

    #[inline]
    pub(super) fn push_reserved(&mut self, terms: &[Term], stamp: u32) -> Row {
        self.terms.extend_short(terms);
        self.stamps.push_reserved(stamp);
        self.live += 1;
        Row(self.stamps.len() as u32 - 1)
    }

    pub(super) fn supersede(&mut self, row: Row) {
        self.live -= u32::from(self.is_live(row));
        self.stamps[row.0 as usize] |= SUPERSEDED;
    }

    /// Drops the superseded rows, which renumbers the others.
    pub(super) fn retain_live(&mut self) {
        let mut kept = 0;
        for (row, _) in self.stamps.iter().enumerate().filter(|&(_, &stamp)| stamp < SUPERSEDED) {
            self.terms.copy_within(row * self.width..(row + 1) * self.width, kept);
            kept += self.width;
        }
        self.terms.truncate(kept);
        self.stamps.retain(|stamp| stamp < SUPERSEDED);
    }
}
