//! For each ground row, the next one with the same key. A cursor then needs only a shape and a
//! row, and no record of its call.

use super::Probe;
use crate::arena::{Buf, Heap, Set, ShortHash};
use crate::error::Result;
use crate::term::{Symbols, Term, Terms, hash_terms, same};
use crate::trie::{AnswerTrie, Row};

/// Each key's rows form a ring in order of time, and the set holds the newest of each ring.
pub(crate) struct Chain {
    next: Buf<Row>,
    newest: Set<(Row, ShortHash)>,
}

impl Chain {
    pub(crate) fn new(heap: &Heap) -> Self {
        Self { next: Buf::new(heap), newest: Set::new(heap) }
    }

    /// The first row that it has not seen.
    pub(super) fn end(&self) -> Row {
        Row(self.next.len() as u32)
    }

    /// The row that follows in a row's ring: after the newest, the oldest.
    #[inline]
    pub(super) fn next(&self, row: Row) -> Option<Row> {
        self.next.get(row.0 as usize).copied()
    }

    pub(super) fn newest(
        &self,
        probe: &Probe,
        trie: &AnswerTrie,
        terms: &Terms,
        key: &[Term],
    ) -> Result<Option<Row>> {
        let (hash, mut other) = (ShortHash::of(hash_terms(key)), Symbols::new());
        for (row, _) in self.newest.candidates(hash.widen()).filter(|&(_, known)| known == hash) {
            if probe.key(terms, trie.row(row), &mut other)? && same(&other, key) {
                return Ok(Some(row));
            }
        }
        Ok(None)
    }

    pub(crate) fn catch_up(
        &mut self,
        probe: &Probe,
        trie: &AnswerTrie,
        terms: &Terms,
    ) -> Result<()> {
        self.next.reserve(trie.len() as usize - self.next.len())?;
        let mut key = Symbols::new();
        for row in trie.rows_since(self.end().0) {
            let mut oldest = row;
            if probe.key(terms, trie.row(row), &mut key)? {
                let (hash, newest) =
                    (ShortHash::of(hash_terms(&key)), self.newest(probe, trie, terms, &key)?);
                match self.newest.find_mut(hash.widen(), |(known, _)| Some(known) == newest) {
                    Some((newest, _)) => {
                        oldest = std::mem::replace(&mut self.next[newest.0 as usize], row);
                        *newest = row;
                    }
                    None => self.newest.insert(hash.widen(), (row, hash), |old| old.1.widen())?,
                }
            }
            self.next.push_reserved(oldest);
        }
        Ok(())
    }
}
