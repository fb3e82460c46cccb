//! Answer return lists. A list's head is borrowed, so most cost nothing per answer: a sole
//! producer's is a run of the log, and a consumer's is the start of its index bucket.

use super::store::Indexes;
use crate::arena::{NONE, Pool, Span};
use crate::error::Result;
use std::ops::Range;

/// Marks an entry as the start of bindings in the table's tuples, not a position in the log.
/// Answers that took unification are kept so, and those from a trie that the frame has left.
pub(super) const BINDINGS: u32 = 1 << 31;

#[derive(Clone, Copy)]
pub(crate) struct ReturnList {
    /// `NONE` if the head is a run of the log.
    index: u32,
    /// The run's first position, or the bucket.
    start: u32,
    head: u32,
    tail: Span,
}

pub(super) enum Entries<'a> {
    Run(Range<u32>),
    Listed(&'a [u32]),
}

impl Entries<'_> {
    #[inline(always)]
    pub(super) fn first(&self) -> u32 {
        match self {
            Self::Run(run) => run.start,
            Self::Listed(entries) => entries[0],
        }
    }
}

impl ReturnList {
    pub(super) fn new() -> Self {
        Self::listed(Span::default())
    }

    pub(super) fn listed(tail: Span) -> Self {
        Self { index: NONE, start: 0, head: 0, tail }
    }

    /// A ground subgoal's one answer, which has no bindings to look up.
    pub(super) fn yes() -> Self {
        Self { head: 1, ..Self::new() }
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> u32 {
        self.head + self.tail.len()
    }

    /// The entries from `at` to the end of the head, or of the tail.
    #[inline(always)]
    pub(super) fn from<'a>(
        &self,
        at: u32,
        indexes: &'a Indexes,
        lists: &'a Pool<1>,
    ) -> Entries<'a> {
        if at >= self.head {
            Entries::Listed(&lists.list(self.tail)[(at - self.head) as usize..])
        } else if self.index == NONE {
            Entries::Run(self.start + at..self.start + self.head)
        } else {
            Entries::Listed(
                &indexes.get(self.index).positions(self.start)[at as usize..self.head as usize],
            )
        }
    }

    #[inline(always)]
    fn continues_run(&self, first: u32) -> bool {
        self.index == NONE
            && self.tail.len() == 0
            && (self.start + self.head == first || self.head == 0 && first < BINDINGS)
    }

    /// Makes room for `count` consecutive entries.
    #[inline(always)]
    pub(super) fn reserve(&mut self, first: u32, count: u32, lists: &mut Pool<1>) -> Result<()> {
        if self.continues_run(first) { Ok(()) } else { lists.reserve(&mut self.tail, count) }
    }

    #[inline(always)]
    pub(super) fn append_reserved(&mut self, first: u32, count: u32, lists: &mut Pool<1>) {
        if self.continues_run(first) {
            self.start = first - self.head;
            self.head += count;
        } else {
            lists.push_range(&mut self.tail, first, count);
        }
    }

    pub(super) fn append(&mut self, first: u32, count: u32, lists: &mut Pool<1>) -> Result<()> {
        self.reserve(first, count, lists).map(|()| self.append_reserved(first, count, lists))
    }

    /// Appends a bucket's positions from `since` on.
    #[inline]
    pub(super) fn append_bucket(
        &mut self,
        (index, bucket): (u32, u32),
        positions: &[u32],
        since: u32,
        lists: &mut Pool<1>,
    ) -> Result<()> {
        let borrowed = self.head == 0 || (self.index, self.start) == (index, bucket);
        let none_skipped = positions.get(self.head as usize).is_none_or(|&next| next >= since);
        if borrowed && none_skipped && self.tail.len() == 0 {
            if !positions.is_empty() {
                (self.index, self.start, self.head) = (index, bucket, positions.len() as u32);
            }
            return Ok(());
        }
        let newer = crate::trie::Index::newer(positions, since);
        lists.reserve(&mut self.tail, newer.len() as u32)?;
        newer.iter().for_each(|&position| lists.push_reserved(&mut self.tail, position));
        Ok(())
    }

    /// Copies a head that is borrowed from a bucket, so that the index can go.
    pub(super) fn detach(&mut self, indexes: &Indexes, lists: &mut Pool<1>) -> Result<()> {
        if self.index != NONE {
            let mut copy = Span::default();
            lists.reserve(&mut copy, self.len())?;
            for at in 0..self.len() {
                let entry = self.from(at, indexes, lists).first();
                lists.push_reserved(&mut copy, entry);
            }
            self.replace(copy, lists);
        }
        Ok(())
    }

    pub(super) fn replace(&mut self, entries: Span, lists: &mut Pool<1>) {
        lists.discard(std::mem::replace(self, Self::listed(entries)).tail);
    }
}
