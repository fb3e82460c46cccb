//! Answer return lists. A list only grows. Its head is borrowed, so most cost nothing per answer:
//! a sole producer's is a run of the log, and a consumer's is the start of its bucket.

use super::seen::DerivedIndex;
use super::store::{ShapeIndex, Store};
use crate::answers::Entries;
use crate::arena::{Idx, Pool, Span};
use crate::error::Result;
use crate::index::{BucketIndex, newer};
use crate::trie::Row;

const DERIVED: u32 = 1 << 31;

#[derive(Clone, Copy)]
pub(super) enum Entry {
    Stored(Row),
    Derived(DerivedIndex),
}

impl Entry {
    fn word(self) -> Row {
        match self {
            Self::Stored(row) => row,
            Self::Derived(at) => Row(DERIVED | at.index() as u32),
        }
    }

    fn of(word: Row) -> Self {
        word.0
            .checked_sub(DERIVED)
            .map_or(Self::Stored(word), |at| Self::Derived(Idx::new(at as usize)))
    }
}

#[derive(Clone, Copy)]
enum Head {
    Run(Row),
    Bucket(ShapeIndex, BucketIndex),
}

#[derive(Clone, Copy)]
pub(super) struct ReturnList {
    head: Head,
    borrowed: u32,
    tail: Span,
}

impl ReturnList {
    /// The first rows of the log.
    pub(super) fn run(count: u32) -> Self {
        Self { head: Head::Run(Row(0)), borrowed: count, tail: Span::default() }
    }

    pub(super) fn len(&self) -> u32 {
        self.borrowed + self.tail.len()
    }

    /// The entries from `at` to the end of the head, or of the tail.
    #[inline]
    pub(super) fn entries<'a>(
        &self,
        at: u32,
        store: &'a Store,
        tails: &'a Pool<Row>,
    ) -> Entries<'a> {
        match self.head {
            _ if at >= self.borrowed => {
                Entries::Listed(&tails.list(self.tail)[(at - self.borrowed) as usize..])
            }
            Head::Run(first) => Entries::Run(first.0 + at..first.0 + self.borrowed),
            Head::Bucket(shape, bucket) => Entries::Listed(
                &store.index(shape).bucket(bucket)[at as usize..self.borrowed as usize],
            ),
        }
    }

    pub(super) fn get(&self, at: u32, store: &Store, tails: &Pool<Row>) -> Entry {
        Entry::of(match self.entries(at, store, tails) {
            Entries::Run(run) => Row(run.start),
            Entries::Listed(words) => words[0],
        })
    }

    #[inline]
    fn continues_run(&self, first: Row) -> bool {
        let Head::Run(start) = self.head else { return false };
        self.tail.len() == 0 && (start.0 + self.borrowed == first.0 || self.borrowed == 0)
    }

    /// Makes room for `count` consecutive rows.
    #[inline]
    pub(super) fn reserve(&mut self, first: Row, count: u32, tails: &mut Pool<Row>) -> Result<()> {
        if self.continues_run(first) { Ok(()) } else { tails.reserve(&mut self.tail, count) }
    }

    #[inline]
    pub(super) fn append_reserved(&mut self, first: Row, count: u32, tails: &mut Pool<Row>) {
        if self.continues_run(first) {
            self.head = Head::Run(Row(first.0 - self.borrowed));
            self.borrowed += count;
        } else {
            tails.push_range(&mut self.tail, first, count);
        }
    }

    pub(super) fn append(&mut self, first: Row, count: u32, tails: &mut Pool<Row>) -> Result<()> {
        self.reserve(first, count, tails).map(|()| self.append_reserved(first, count, tails))
    }

    /// Appends the entry that `make` gives, after which nothing can fail.
    pub(super) fn append_with(
        &mut self,
        tails: &mut Pool<Row>,
        make: impl FnOnce() -> Result<Entry>,
    ) -> Result<()> {
        tails.reserve(&mut self.tail, 1)?;
        make().map(|entry| tails.push_range(&mut self.tail, entry.word(), 1))
    }

    /// Appends a bucket's rows from a row on.
    #[inline]
    pub(super) fn append_bucket(
        &mut self,
        shape: ShapeIndex,
        bucket: BucketIndex,
        rows: &[Row],
        from: Row,
        tails: &mut Pool<Row>,
    ) -> Result<()> {
        let same = matches!(self.head, Head::Bucket(one, other) if (one, other) == (shape, bucket));
        let none_skipped = rows.get(self.borrowed as usize).is_none_or(|&next| next >= from);
        if !(same || self.borrowed == 0) || !none_skipped || self.tail.len() > 0 {
            return tails.extend(&mut self.tail, newer(rows, from));
        }
        if !rows.is_empty() {
            (self.head, self.borrowed) = (Head::Bucket(shape, bucket), rows.len() as u32);
        }
        Ok(())
    }

    /// Copies a head that is borrowed from a bucket, so that the bucket can go.
    pub(super) fn detach(&mut self, store: &Store, tails: &mut Pool<Row>) -> Result<()> {
        if let Head::Bucket(..) = self.head {
            let mut copy = Self::run(0);
            tails.reserve(&mut copy.tail, self.len())?;
            for at in 0..self.len() {
                let entry = self.get(at, store, tails);
                copy.append_with(tails, || Ok(entry))?;
            }
            self.replace(copy, tails);
        }
        Ok(())
    }

    pub(super) fn replace(&mut self, new: Self, tails: &mut Pool<Row>) {
        tails.discard(std::mem::replace(self, new).tail);
    }
}
