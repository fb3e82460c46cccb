//! The variant look-up of the paper's subgoal trie. Equal calls are equal tuples, so one probe of
//! one hash set does it.
//!
//! Every frame has its call here. Only the **listed** ones are found, and those are distinct.

use crate::arena::{Buf, Heap, Idx, Set, index_type};
use crate::error::Result;
use crate::term::{Term, hash_terms, same};

index_type! {
    /// A subgoal frame in its table.
    pub(crate) struct FrameIndex;
}

pub(crate) struct Calls {
    arity: usize,
    count: usize,
    tuples: Buf<Term>,
    listed: Set<FrameIndex>,
    /// No frame before this one is listed, nor any that is marked in `unlisted`.
    first_listed: usize,
    unlisted: Buf<bool>,
}

impl Calls {
    pub(crate) fn new(arity: usize, heap: &Heap) -> Self {
        let (tuples, listed, unlisted) = (Buf::new(heap), Set::new(heap), Buf::new(heap));
        Self { arity, count: 0, tuples, listed, first_listed: 0, unlisted }
    }

    #[inline]
    pub(crate) fn get(&self, frame: FrameIndex) -> &[Term] {
        &self.tuples[frame.index() * self.arity..][..self.arity]
    }

    /// The terms of all calls.
    pub(crate) fn terms(&self) -> &[Term] {
        &self.tuples
    }

    pub(crate) fn listed_count(&self) -> usize {
        self.listed.len()
    }

    /// The listed frames from number `first` on.
    pub(crate) fn listed(&self, first: usize) -> impl Iterator<Item = FrameIndex> {
        listed(first.max(self.first_listed)..self.count, &self.unlisted)
    }

    #[inline(always)]
    pub(crate) fn find(&self, call: &[Term]) -> Option<FrameIndex> {
        self.listed.find(hash_terms(call), |frame| same(self.get(frame), call))
    }

    /// Lists a new call under the next frame, or under one that was erased.
    pub(crate) fn add(&mut self, frame: FrameIndex, call: &[Term]) -> Result<()> {
        match *call {
            [a, b] => self.add_tuple(frame, &[a, b]),
            [a, b, c] => self.add_tuple(frame, &[a, b, c]),
            _ => self.add_tuple(frame, call),
        }
    }

    /// It is laid out anew for each length of array that it is given.
    #[inline]
    fn add_tuple(&mut self, frame: FrameIndex, call: &(impl AsRef<[Term]> + ?Sized)) -> Result<()> {
        let Self { tuples, unlisted, .. } = self;
        let arity = || call.as_ref().len();
        tuples.reserve(arity())?;
        let hashed =
            |old: FrameIndex| (hash_terms(&tuples[old.index() * arity()..][..arity()]), old);
        let all = || listed(self.first_listed..self.count, unlisted).map(hashed);
        self.listed.insert_or_rebuild(hash_terms(call.as_ref()), frame, all)?;
        if frame.index() == self.count {
            tuples.extend_short(call.as_ref());
            self.count += 1;
        } else {
            tuples[frame.index() * arity()..][..arity()].copy_from_slice(call.as_ref());
            unlisted[frame.index()] = false;
        }
        Ok(())
    }

    /// Makes sure that `unlist` succeeds.
    pub(crate) fn reserve_unlisting(&mut self) -> Result<()> {
        self.unlisted.pad(self.count, false)
    }

    pub(crate) fn unlist(&mut self, frame: FrameIndex) {
        self.listed.remove(hash_terms(self.get(frame)), |other| other == frame);
        self.unlisted[frame.index()] = true;
    }

    pub(crate) fn unlist_all(&mut self) {
        (self.listed, self.first_listed) = (Set::new(self.tuples.heap()), self.count);
    }

    /// Lets go of the terms of a call that is not listed.
    pub(crate) fn erase(&mut self, frame: FrameIndex) {
        self.tuples[frame.index() * self.arity..][..self.arity].fill(Term::default());
    }
}

fn listed(numbers: std::ops::Range<usize>, unlisted: &[bool]) -> impl Iterator<Item = FrameIndex> {
    numbers.filter(|&number| unlisted.get(number) != Some(&true)).map(FrameIndex::new)
}
