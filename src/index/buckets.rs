//! Rows sorted by the digest of their keys, each bucket in order of time, and the frames that
//! wait for each bucket to grow.

use super::LayoutIndex;
use crate::arena::{Buf, Heap, Idx, IndexVec, Pool, Set, Slab, Span, hash_near, index_type, work};
use crate::error::Result;
use crate::trie::{FrameIndex, Row};

index_type! {
    pub(crate) struct BucketIndex;
}

index_type! {
    pub(super) struct WatcherIndex;
}

struct Bucket {
    digest: u64,
    rows: Span,
    watchers: Option<WatcherIndex>,
}

struct Watcher {
    frame: FrameIndex,
    next: Option<WatcherIndex>,
    /// The first layout in which the frame does not watch the same key.
    unwatched: LayoutIndex,
}

pub(crate) struct Buckets {
    buckets: IndexVec<BucketIndex, Bucket>,
    by_digest: Set<BucketIndex>,
    rows: Pool<Row>,
    watchers: Slab<WatcherIndex, Watcher>,
    /// The watched buckets that have grown since the last `wake`.
    stirred: Buf<BucketIndex>,
}

impl Buckets {
    pub(crate) fn new(heap: &Heap) -> Self {
        Self {
            buckets: IndexVec::new(heap),
            by_digest: Set::new(heap),
            rows: Pool::new(heap),
            watchers: Slab::new(heap),
            stirred: Buf::new(heap),
        }
    }

    #[inline]
    pub(crate) fn find(&self, digest: u64) -> Option<BucketIndex> {
        self.by_digest.find(hash_near(digest), |bucket| self.buckets[bucket].digest == digest)
    }

    #[inline]
    fn find_or_make(&mut self, digest: u64) -> Result<BucketIndex> {
        if let Some(bucket) = self.find(digest) {
            return Ok(bucket);
        }
        let buckets = &mut self.buckets;
        let bucket = buckets.reserve()?;
        let all = || buckets.indexes().map(|old| (hash_near(buckets[old].digest), old));
        self.by_digest.insert_or_rebuild(hash_near(digest), bucket, all)?;
        Ok(buckets.push_reserved(Bucket { digest, rows: Span::default(), watchers: None }))
    }

    #[inline]
    pub(crate) fn rows(&self, bucket: BucketIndex) -> &[Row] {
        self.rows.list(self.buckets[bucket].rows)
    }

    pub(crate) fn rows_of(&self, digest: u64) -> &[Row] {
        self.find(digest).map_or(&[], |bucket| self.rows(bucket))
    }

    /// Appends `count` consecutive rows, which are newer than all others.
    #[inline]
    pub(crate) fn add(&mut self, digest: u64, first: Row, count: u32) -> Result<()> {
        let bucket = self.find_or_make(digest)?;
        self.note_growth(bucket)?;
        let rows = &mut self.buckets[bucket].rows;
        self.rows.reserve(rows, count).map(|()| self.rows.push_range(rows, first, count))
    }

    pub(super) fn retain(&mut self, digest: u64, keep: impl Fn(Row) -> bool) {
        if let Some(bucket) = self.find(digest) {
            work::count(self.rows(bucket).len());
            self.rows.retain(&mut self.buckets[bucket].rows, keep);
        }
    }

    /// As `add`, for a row that is not kept here.
    pub(super) fn stir(&mut self, digest: u64) -> Result<()> {
        self.find(digest).map_or(Ok(()), |bucket| self.note_growth(bucket))
    }

    #[inline]
    fn note_growth(&mut self, bucket: BucketIndex) -> Result<()> {
        if self.buckets[bucket].watchers.is_none() || self.stirred.last() == Some(&bucket) {
            return Ok(());
        }
        self.stirred.push(bucket)
    }

    pub(super) fn is_watched(&self) -> bool {
        self.watchers.len() > 0
    }

    pub(super) fn watchers(&self) -> impl Iterator<Item = FrameIndex> {
        work::count(self.watchers.len());
        self.watchers.iter().map(|watcher| watcher.frame)
    }

    pub(super) fn add_watcher(&mut self, digest: u64, frame: FrameIndex) -> Result<WatcherIndex> {
        let bucket = self.find_or_make(digest)?;
        let first = &mut self.buckets[bucket].watchers;
        let watcher = Watcher { frame, next: *first, unwatched: LayoutIndex::new(0) };
        Ok(*first.insert(self.watchers.insert(watcher)?))
    }

    /// As `add_watcher`, unless the frame watches already. Gives its `unwatched`.
    pub(super) fn watch(&mut self, digest: u64, frame: FrameIndex) -> Result<&mut LayoutIndex> {
        let first = self.find(digest).and_then(|bucket| self.buckets[bucket].watchers);
        let mut watchers = std::iter::successors(first, |&watcher| self.watchers[watcher].next);
        let known = watchers.find(|&watcher| self.watchers[watcher].frame == frame);
        let watcher = known.map_or_else(|| self.add_watcher(digest, frame), Ok)?;
        Ok(&mut self.watchers[watcher].unwatched)
    }

    /// Reports the watchers of the buckets that have grown, and drops those that are complete.
    pub(super) fn wake(&mut self, mut is_complete: impl FnMut(FrameIndex) -> bool) {
        for &bucket in self.stirred.iter() {
            let (mut previous, mut at) = (None, self.buckets[bucket].watchers);
            while let Some(watcher) = at {
                work::count(1);
                at = self.watchers[watcher].next;
                if !is_complete(self.watchers[watcher].frame) {
                    previous = Some(watcher);
                    continue;
                }
                match previous {
                    Some(previous) => self.watchers[previous].next = at,
                    None => self.buckets[bucket].watchers = at,
                }
                self.watchers.remove(watcher);
            }
        }
        self.stirred.reset();
    }
}

/// The end of a bucket, from a row on. It is usually short, so search from there.
#[inline]
pub(crate) fn newer(rows: &[Row], from: Row) -> &[Row] {
    let mut reach = 1;
    while reach <= rows.len() && rows[rows.len() - reach] >= from {
        reach *= 2;
    }
    let end = &rows[rows.len().saturating_sub(reach)..];
    &end[end.partition_point(|&row| row < from)..]
}
