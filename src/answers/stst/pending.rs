//! The pending answer index: matching answers that others stored and this generator has yet to
//! find. It is keyed by the row's terms, so the trie needs no timestamp in its leaves.

use crate::arena::{Heap, Set};
use crate::error::Result;
use crate::term::{Term, hash_terms, same};
use crate::trie::{AnswerTrie, Row};

pub(super) struct Pending(Set<Row>);

impl Pending {
    pub(super) fn new(heap: &Heap) -> Self {
        Self(Set::new(heap))
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = Row> {
        self.0.iter()
    }

    pub(super) fn find(&self, answer: &[Term], trie: &AnswerTrie) -> Option<Row> {
        self.0.find(hash_terms(answer), |row| same(trie.row(row), answer))
    }

    pub(super) fn insert(&mut self, row: Row, trie: &AnswerTrie) -> Result<()> {
        let hash = |row| hash_terms(trie.row(row));
        self.0.insert(hash(row), row, hash)
    }

    pub(super) fn remove(&mut self, row: Row, trie: &AnswerTrie) {
        self.0.remove(hash_terms(trie.row(row)), |other| other == row);
    }
}
