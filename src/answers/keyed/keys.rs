//! Rows by their first columns, the **key**.
//!
//! Answers that come in a row tend to share the start of a key. So each such **prefix** has a small
//! set of its own, which stays in the cache meanwhile. A prefix is all but the key's last column,
//! or less where that would make many sets with few keys.

use super::rows::Rows;
use crate::arena::{Buf, Heap, Idx, IndexVec, Set, hash, index_type};
use crate::error::Result;
use crate::term::{Term, digest, hash_terms, same};
use crate::trie::Row;
use std::cell::Cell;

/// Past so many sets, they must have this many keys each on average.
const MANY_SETS: usize = 4096;
const FEW_KEYS: usize = 8;

/// A pass over so many entries of a set costs what one look-up does.
const ENTRIES_PER_LOOK_UP: usize = 8;

index_type! {
    struct PrefixIndex;
}

/// A key's row, and its next column, which settles most comparisons without a look at the row.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    /// Of the key after its prefix. It tells keys apart if that is one column.
    digest: u32,
    pub(super) next: Term,
    pub(super) row: Row,
}

impl Entry {
    pub(super) fn of(row: Row, columns: usize, rows: &Rows) -> Self {
        Self { digest: 0, next: rows.get(row).get(columns).copied().unwrap_or_default(), row }
    }
}

pub(super) struct Keys {
    columns: usize,
    prefix: usize,
    prefixes: Buf<Term>,
    by_prefix: Set<PrefixIndex>,
    sets: IndexVec<PrefixIndex, Set<Entry>>,
    keys: usize,
    latest: Cell<Option<PrefixIndex>>,
    /// How many look-ups in a row have had the latest prefix.
    streak: Cell<usize>,
}

impl Keys {
    pub(super) fn new(columns: usize, heap: &Heap) -> Self {
        let (prefixes, by_prefix, sets) = (Buf::new(heap), Set::new(heap), IndexVec::new(heap));
        let prefix = columns.saturating_sub(1);
        let (latest, streak) = Default::default();
        Self { columns, prefix, prefixes, by_prefix, sets, keys: 0, latest, streak }
    }

    pub(super) fn is_too_fine(&self) -> bool {
        self.sets.len() > MANY_SETS && self.keys < FEW_KEYS * self.sets.len()
    }

    /// An empty one for the same keys, with shorter prefixes if these are too fine.
    pub(super) fn emptied(&self) -> Self {
        let prefix = self.prefix - usize::from(self.is_too_fine());
        Self { prefix, ..Self::new(self.columns, self.prefixes.heap()) }
    }

    #[inline]
    fn find_prefix(&self, row: &[Term]) -> Option<PrefixIndex> {
        let prefix = &row[..self.prefix];
        let is_it = |it: PrefixIndex| {
            same(&self.prefixes[it.index() * self.prefix..][..self.prefix], prefix)
        };
        if let Some(latest) = self.latest.get().filter(|&it| is_it(it)) {
            self.streak.set(self.streak.get() + 1);
            return Some(latest);
        }
        self.by_prefix.find(hash_terms(prefix), is_it).inspect(|&found| self.turn_to(found))
    }

    /// A long streak is likely to be followed by another. One pass in order then brings the set
    /// into the cache for less than its look-ups would wait, one after another.
    #[inline(never)]
    fn turn_to(&self, prefix: PrefixIndex) {
        let set = &self.sets[prefix];
        if self.streak.take() * ENTRIES_PER_LOOK_UP >= set.len() {
            std::hint::black_box(set.iter().fold(0, |all, entry| all ^ entry.digest));
        }
        self.latest.set(Some(prefix));
    }

    /// The digest of a row's key, and the test for its entry.
    #[inline]
    fn probe<'a>(
        &self,
        row: &'a [Term],
        rows: &'a Rows,
    ) -> (u32, impl Fn(Entry) -> bool + use<'a>) {
        let (key, exact) = (&row[..self.columns], self.columns <= self.prefix + 1);
        let rest = digest(&key[self.prefix..]);
        let digest = if exact { rest } else { hash(rest) } as u32;
        (digest, move |it: Entry| {
            it.digest == digest && (exact || same(&rows.get(it.row)[..key.len()], key))
        })
    }

    /// The entry with a row's key.
    #[inline]
    pub(super) fn find(&self, row: &[Term], rows: &Rows) -> Option<Entry> {
        let (digest, is_it) = self.probe(row, rows);
        self.sets[self.find_prefix(row)?].find(hash(digest.into()), is_it)
    }

    /// Makes sure that `put` succeeds for this row.
    #[inline]
    pub(super) fn reserve(&mut self, row: &[Term]) -> Result<()> {
        let known =
            self.find_prefix(row).map_or_else(|| self.add_prefix(&row[..self.prefix]), Ok)?;
        self.latest.set(Some(known));
        self.sets[known].reserve(|entry| hash(entry.digest.into()))
    }

    #[inline(never)]
    fn add_prefix(&mut self, prefix: &[Term]) -> Result<PrefixIndex> {
        let Self { prefixes, by_prefix, sets, .. } = self;
        let (new, width) = (sets.reserve()?, prefix.len());
        prefixes.reserve(width)?;
        let hashed =
            |old: PrefixIndex| (hash_terms(&prefixes[old.index() * width..][..width]), old);
        by_prefix.insert_or_rebuild(hash_terms(prefix), new, || sets.indexes().map(hashed))?;
        prefixes.extend_short(prefix);
        Ok(sets.push_reserved(Set::new(prefixes.heap())))
    }

    /// Puts a row in place of the one with its key. It must follow `reserve`.
    #[inline]
    pub(super) fn put(&mut self, row: Row, rows: &Rows) {
        let (digest, is_it) = self.probe(rows.get(row), rows);
        let entry = Entry { digest, ..Entry::of(row, self.columns, rows) };
        let set = &mut self.sets[self.latest.get().expect("room was reserved")];
        self.keys += usize::from(set.replace_reserved(hash(digest.into()), entry, is_it).is_none());
    }
}
