//! The bindings that a subgoal has had through open answers, or from a store that it has left.
//! Ground rows of its store need no entry: different ones give different bindings.

use super::return_list::Entry;
use crate::arena::{Buf, Heap, Idx, index_type};
use crate::error::Result;
use crate::term::{Marks, Term, Terms};
use crate::trie::{Leaf, PatternTrie};
use std::ops::ControlFlow;

index_type! {
    /// Where some derived bindings start.
    pub(super) struct DerivedIndex;
}

pub(super) struct Seen {
    patterns: PatternTrie<()>,
    /// Those that no row gives as it is, end to end.
    derived: Buf<Term>,
}

impl Seen {
    pub(super) fn new(heap: &Heap) -> Self {
        Self { patterns: PatternTrie::new(heap), derived: Buf::new(heap) }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.patterns.is_empty()
    }

    pub(super) fn subsumes(&self, terms: &Terms, bindings: &[Term]) -> Result<bool> {
        self.patterns.subsuming(terms, bindings, |()| ControlFlow::Break(()))
    }

    pub(super) fn reserve(&mut self, terms: &Terms, bindings: &[Term]) -> Result<Leaf> {
        self.patterns.leaf(terms, bindings)
    }

    pub(super) fn add_reserved(&mut self, leaf: Leaf) {
        self.patterns.set_value(leaf, ());
    }

    /// Adds bindings, and keeps them for the return list.
    pub(super) fn derive(&mut self, terms: &Terms, bindings: &[Term]) -> Result<Entry> {
        let (leaf, at) =
            (self.reserve(terms, bindings)?, self.derived.reserve_index(bindings.len())?);
        self.derived.extend_reserved(bindings);
        self.add_reserved(leaf);
        Ok(Entry::Derived(Idx::new(at as usize)))
    }

    pub(super) fn derived(&self, at: DerivedIndex, variables: usize) -> &[Term] {
        &self.derived[at.index()..][..variables]
    }

    /// Frees what only adding needs, and says whether that was all.
    pub(super) fn close(&mut self) -> bool {
        self.patterns = PatternTrie::new(self.derived.heap());
        self.derived.is_empty()
    }

    pub(super) fn mark(&self, terms: &Terms, marks: &mut Marks) -> Result<()> {
        marks.add(terms, &self.derived)?;
        self.patterns.symbols().try_for_each(|symbol| marks.add(terms, &[symbol]))
    }
}
