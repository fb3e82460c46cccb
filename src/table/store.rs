//! Where a table keeps its answer tries, their indexes, and its tuples of terms.

use super::Compiled;
use crate::arena::{Buf, Heap, NONE, Shared};
use crate::error::Result;
use crate::term::{Term, same};
use crate::trie::{AnswerTrie, Index};

/// An answer trie in its table: one per subgoal, per producer or per predicate, by the mode.
pub(super) struct Store {
    pub(super) trie: AnswerTrie,
    /// Where its spine starts in the table's tuples.
    pub(super) spine: u32,
    pub(super) first_index: u32,
}

pub(super) struct Stores {
    pub(super) all: Buf<Store>,
    /// If set, it holds the trie of the only store.
    pub(super) compiled: Option<Shared<Compiled>>,
}

impl Stores {
    #[inline(always)]
    pub(super) fn trie(&self, store: u32) -> &AnswerTrie {
        match &self.compiled {
            Some(compiled) => &compiled.trie,
            None => &self.all[store as usize].trie,
        }
    }

    pub(super) fn add(&mut self, spine: u32, trie: AnswerTrie) -> Result<u32> {
        let store = self.all.reserve_index(1)?;
        self.all.push_reserved(Store { trie, spine, first_index: NONE });
        Ok(store)
    }
}

#[expect(clippy::large_enum_variant, reason = "indexes are few, and a box would slow reading")]
pub(super) enum Held {
    Own(Index),
    /// A compiled table's, which is finished.
    Shared(Shared<Index>),
}

pub(super) struct IndexEntry {
    pub(super) held: Held,
    pub(super) store: u32,
    /// The store's next index.
    pub(super) next: u32,
    /// Every frame that watches one of its buckets.
    pub(super) watchers: u32,
    pub(super) ever_watched: bool,
    /// Whether the next new row is to put it in the table's list of indexes that are behind.
    pub(super) armed: bool,
}

pub(super) struct Indexes(pub(super) Buf<IndexEntry>);

impl Indexes {
    #[inline(always)]
    pub(super) fn get(&self, index: u32) -> &Index {
        match &self.0[index as usize].held {
            Held::Own(index) => index,
            Held::Shared(index) => index,
        }
    }

    pub(super) fn chain(&self, first: u32) -> impl Iterator<Item = u32> {
        let some = |index: u32| (index != NONE).then_some(index);
        std::iter::successors(some(first), move |&index| some(self.0[index as usize].next))
    }
}

/// Subgoals, templates and bindings, end to end. Their users know their lengths.
pub(super) struct Tuples {
    terms: Buf<Term>,
    /// The start and length of the longest tuple of distinct variables so far.
    variables: (u32, u32),
}

impl Tuples {
    pub(super) fn new(heap: &Heap) -> Self {
        Self { terms: Buf::new(heap), variables: (0, 0) }
    }

    #[inline(always)]
    pub(super) fn get(&self, start: u32, len: usize) -> &[Term] {
        &self.terms[start as usize..][..len]
    }

    pub(super) fn add(&mut self, tuple: &[Term]) -> Result<u32> {
        let start = self.terms.reserve_index(tuple.len())?;
        self.terms.extend_reserved(tuple);
        Ok(start)
    }

    /// As `add`, but shares what starts at `likely`, if that is the same.
    pub(super) fn add_unless_at(&mut self, tuple: &[Term], likely: u32) -> Result<u32> {
        let there = self.terms.get(likely as usize..likely as usize + tuple.len());
        if there.is_some_and(|there| same(there, tuple)) { Ok(likely) } else { self.add(tuple) }
    }

    pub(super) fn distinct_variables(&mut self, count: u32) -> Result<u32> {
        if count > self.variables.1 {
            let start = self.terms.reserve_index(count as usize)?;
            (0..count).for_each(|number| self.terms.push_reserved(Term::variable(number)));
            self.variables = (start, count);
        }
        Ok(self.variables.0)
    }
}
