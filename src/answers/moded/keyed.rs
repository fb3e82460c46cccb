//! The rows of an aggregate by their first columns, the **key**.
//!
//! Answers that come in a row tend to share all of a key but its last term. So each such **prefix**
//! has a small set of its own, which stays in the cache meanwhile.

use crate::arena::{Buf, Cell, Heap, Idx, IndexVec, Set, hash, index_type};
use crate::error::Result;
use crate::term::{Term, hash_terms, same};
use crate::trie::Row;

index_type! {
    struct PrefixIndex;
}

/// A key's row, and its next column, which settles most comparisons without a look at the row.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    last: Term,
    pub(super) next: Term,
    pub(super) row: Row,
}

pub(super) struct Keyed {
    columns: usize,
    prefixes: Buf<Term>,
    by_prefix: Set<PrefixIndex>,
    entries: IndexVec<PrefixIndex, Set<Entry>>,
    latest: Option<PrefixIndex>,
}

fn hash_last(last: Term) -> u64 {
    hash(last.word().into())
}

impl Keyed {
    pub(super) fn new(columns: usize, heap: &Heap) -> Self {
        let (prefixes, by_prefix, entries) = (Buf::new(heap), Set::new(heap), IndexVec::new(heap));
        Self { columns, prefixes, by_prefix, entries, latest: None }
    }

    pub(super) fn columns(&self) -> usize {
        self.columns
    }

    #[inline]
    fn split<'a>(&self, row: &'a [Term]) -> (&'a [Term], Term) {
        row[..self.columns]
            .split_last()
            .map_or((&[], Term::default()), |(&last, rest)| (rest, last))
    }

    #[inline]
    fn find_prefix(&self, prefix: &[Term]) -> Option<PrefixIndex> {
        let is_it = |it: PrefixIndex| {
            same(&self.prefixes[it.index() * prefix.len()..][..prefix.len()], prefix)
        };
        self.latest
            .filter(|&it| is_it(it))
            .or_else(|| self.by_prefix.find(hash_terms(prefix), is_it))
    }

    /// The entry with a row's key.
    #[inline]
    pub(super) fn find(&self, row: &[Term]) -> Option<Entry> {
        let (prefix, last) = self.split(row);
        self.entries[self.find_prefix(prefix)?].find(hash_last(last), |entry| entry.last == last)
    }

    /// Makes sure that `put` succeeds for this row.
    #[inline]
    pub(super) fn reserve(&mut self, row: &[Term]) -> Result<()> {
        let (prefix, _) = self.split(row);
        let known = self.find_prefix(prefix).map_or_else(|| self.add_prefix(prefix), Ok)?;
        self.latest = Some(known);
        self.entries[known].reserve(|entry| hash_last(entry.last))
    }

    #[inline(never)]
    fn add_prefix(&mut self, prefix: &[Term]) -> Result<PrefixIndex> {
        let Self { prefixes, by_prefix, entries, .. } = self;
        let (new, width) = (entries.reserve()?, prefix.len());
        prefixes.reserve(width)?;
        let hashed =
            |old: PrefixIndex| (hash_terms(&prefixes[old.index() * width..][..width]), old);
        by_prefix.insert_or_rebuild(hash_terms(prefix), new, || entries.indexes().map(hashed))?;
        prefixes.extend_short(prefix);
        Ok(entries.push_reserved(Set::new(prefixes.heap())))
    }

    /// Puts the row that was last reserved for in place of the one with its key, and gives that.
    #[inline]
    pub(super) fn put(&mut self, terms: &[Term], row: Row) -> Option<Row> {
        let (last, next) =
            (self.split(terms).1, terms.get(self.columns).copied().unwrap_or_default());
        let entries = &mut self.entries[self.latest.expect("room was reserved")];
        let old = entries
            .replace_reserved(hash_last(last), Entry { last, next, row }, |it| it.last == last);
        old.map(|old| old.row)
    }
}
