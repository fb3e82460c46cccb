//! Working memory that all tables of a space share. The memory limit does not cover it, so that
//! a full space can still be read.

use crate::arena::{Buf, Heap};
use crate::term::{Term, Unifier, Work};
use crate::trie::Search;

pub(super) struct Scratch {
    pub(super) heap: Heap,
    pub(super) bindings: Buf<Term>,
    pub(super) row: Buf<Term>,
    /// A tuple that must survive the use of `bindings` and `row`.
    pub(super) held: Buf<Term>,
    /// The bindings and rows of a batch of answers.
    pub(super) chunk: Buf<Term>,
    pub(super) positions: Buf<u32>,
    /// The frames that the latest search found to be subsumed.
    pub(super) subsumed: Buf<u32>,
    pub(super) work: Work,
    pub(super) unifier: Unifier,
    pub(super) search: Search,
}

impl Scratch {
    pub(super) fn new(heap: &Heap) -> Self {
        Self {
            heap: heap.clone(),
            bindings: Buf::new(heap),
            row: Buf::new(heap),
            held: Buf::new(heap),
            chunk: Buf::new(heap),
            positions: Buf::new(heap),
            subsumed: Buf::new(heap),
            work: Work::new(heap),
            unifier: Unifier::new(heap),
            search: Search::new(heap),
        }
    }
}
