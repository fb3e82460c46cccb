//! For each ground row, the next one with the same key. A cursor then needs only a shape and a
//! row, and no record of its call. Without a chain it finds the same rows by scanning.

use super::Probe;
use crate::arena::{Boxed, Buf, Heap, Set, Shared};
use crate::error::Result;
use crate::term::{Symbols, Term, Terms, hash_terms, same};
use crate::trie::{AnswerTrie, Row};

/// Each key's rows form a ring in order of time, and the set holds the newest of each ring.
pub(crate) struct Chain {
    next: Buf<Row>,
    newest: Set<(Row, u32)>,
}

/// The set keeps part of each hash, so that growing it reads no row.
fn short_hash(key: &[Term]) -> u32 {
    let hash = hash_terms(key);
    (hash >> 57 << 25 | hash & ((1 << 25) - 1)) as u32
}

fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Chain {
    pub(crate) fn new(heap: &Heap) -> Self {
        Self { next: Buf::new(heap), newest: Set::new(heap) }
    }

    fn newest(&self, probe: &Probe, (trie, terms): Table, key: &[Term]) -> Result<Option<Row>> {
        let (hash, mut other) = (short_hash(key), Symbols::new());
        for (row, _) in self.newest.candidates(widen(hash)).filter(|&(_, known)| known == hash) {
            if probe.key(terms, trie.row(row), &mut other)? && same(&other, key) {
                return Ok(Some(row));
            }
        }
        Ok(None)
    }

    pub(crate) fn catch_up(&mut self, probe: &Probe, table @ (trie, terms): Table) -> Result<()> {
        self.next.reserve(trie.len() as usize - self.next.len())?;
        let mut key = Symbols::new();
        for row in trie.rows_since(self.next.len() as u32) {
            let mut oldest = row;
            if probe.key(terms, trie.row(row), &mut key)? {
                let (hash, newest) = (short_hash(&key), self.newest(probe, table, &key)?);
                match self.newest.find_mut(widen(hash), |(known, _)| Some(known) == newest) {
                    Some((newest, _)) => {
                        oldest = std::mem::replace(&mut self.next[newest.0 as usize], row);
                        *newest = row;
                    }
                    None => self.newest.insert(widen(hash), (row, hash), |old| widen(old.1))?,
                }
            }
            self.next.push_reserved(oldest);
        }
        Ok(())
    }
}

type Table<'a> = (&'a AnswerTrie, &'a Terms);

/// How an index gets from one row of a key to the next.
pub(crate) enum Links {
    Scanned,
    Own(Boxed<Chain>),
    /// Of a compiled table that several spaces share.
    Shared(Shared<Chain>),
}

impl Links {
    fn chain(&self) -> Option<&Chain> {
        match self {
            Self::Scanned => None,
            Self::Own(chain) => Some(chain),
            Self::Shared(chain) => Some(chain),
        }
    }

    /// The oldest ground row with a key.
    pub(crate) fn first(&self, probe: &Probe, table: Table, key: &[Term]) -> Result<Option<Row>> {
        let Some(chain) = self.chain() else { return probe.find(table.0, table.1, key, Row(0)) };
        match chain.newest(probe, table, key)? {
            Some(newest) => Ok(Some(chain.next[newest.0 as usize])),
            None => probe.find(table.0, table.1, key, Row(chain.next.len() as u32)),
        }
    }

    /// The next ground row with the key that this one has.
    #[inline]
    pub(crate) fn after(
        &self,
        probe: &Probe,
        (trie, terms): Table,
        row: Row,
    ) -> Result<Option<Row>> {
        let linked = self.chain().map_or(&[][..], |chain| &chain.next);
        if let Some(&next) = linked.get(row.0 as usize).filter(|&&next| next > row) {
            return Ok(Some(next));
        }
        let (from, mut key) = (Row(row.timestamp().max(linked.len() as u32)), Symbols::new());
        if from.0 == trie.len() || !probe.key(terms, trie.row(row), &mut key)? {
            return Ok(None);
        }
        probe.find(trie, terms, &key, from)
    }
}
