//! The rows with variables, for the calls of one shape.
//!
//! What such a row holds in the shape's holes is a pattern, and a call may unify with the row
//! only if its key is an instance of that pattern. The pattern's own shape is the row's
//! **layout**. So a call tries its key on each layout, and finds one bucket for each that fits.

use super::{Buckets, ByShape, Rows, Shaped, newer};
use crate::arena::{Buf, Heap, Idx, hash, index_type};
use crate::error::Result;
use crate::term::{Shape, Symbols, Term, Terms, all_ground, digest};
use crate::trie::{AnswerTrie, FrameIndex, Row};

index_type! {
    pub(crate) struct LayoutIndex;
}

pub(crate) struct Layouts {
    layouts: ByShape<LayoutIndex, Buf<Term>>,
    buckets: Buckets,
    /// The timestamp up to which it has seen the log.
    sorted: u32,
}

fn bucket_digest(layout: LayoutIndex, key: &[Term]) -> u64 {
    hash(hash(digest(key)) ^ layout.index() as u64)
}

impl Layouts {
    pub(crate) fn new(sorted: u32, heap: &Heap) -> Self {
        Self { layouts: ByShape::new(heap), buckets: Buckets::new(heap), sorted }
    }

    pub(super) fn end(&self) -> LayoutIndex {
        self.layouts.all().end()
    }

    pub(crate) fn symbols(&self) -> impl Iterator<Item = &[Term]> {
        self.layouts.all().iter().map(|layout| &**layout)
    }

    pub(super) fn catch_up(
        &mut self,
        shape: Shape,
        trie: &AnswerTrie,
        terms: &Terms,
    ) -> Result<()> {
        for row in trie.rows_since(self.sorted) {
            if !all_ground(trie.row(row)) {
                self.add(shape, terms, trie.row(row), row)?;
            }
            self.sorted = row.timestamp();
        }
        Ok(())
    }

    /// Sorts a tuple, which is newer than all others, for the calls of a shape.
    pub(crate) fn add(
        &mut self,
        shape: Shape,
        terms: &Terms,
        tuple: &[Term],
        row: Row,
    ) -> Result<()> {
        let [mut pattern, mut symbols, mut key] = [(); 3].map(|()| Symbols::new());
        if !shape.project(terms, tuple, &mut pattern)? {
            return Ok(());
        }
        let layout = Shape::split(terms, &pattern, &mut symbols, &mut key)?;
        let layout = self.layouts.find_or_make(layout, |heap| Buf::of(layout.symbols(), heap))?;
        self.buckets.add(bucket_digest(layout, &key), row, 1)
    }

    /// Among the rows that may fit a key, keeps those that `keep` accepts.
    pub(crate) fn retain(
        &mut self,
        terms: &Terms,
        key: &[Term],
        keep: impl Fn(Row) -> bool,
    ) -> Result<()> {
        for layout in self.layouts.all().indexes() {
            self.digest(layout, terms, key)?
                .into_iter()
                .for_each(|it| self.buckets.retain(it, &keep));
        }
        Ok(())
    }

    /// The digest of the bucket that a call's key has in a layout, if it fits.
    fn digest(&self, layout: LayoutIndex, terms: &Terms, key: &[Term]) -> Result<Option<u64>> {
        let (shape, mut inner) = (self.layouts.all()[layout].shape(), Symbols::new());
        let fits = shape.fit(terms, key, &mut inner, &mut Symbols::new())?;
        Ok(fits.then(|| bucket_digest(layout, &inner)))
    }

    pub(crate) fn rows(
        &self,
        terms: &Terms,
        key: &[Term],
        from: Row,
        found: &mut Rows,
    ) -> Result<()> {
        for layout in self.layouts.all().indexes() {
            if let Some(digest) = self.digest(layout, terms, key)? {
                found.extend(newer(self.buckets.rows_of(digest), from))?;
            }
        }
        Ok(())
    }

    /// Watches a key in the layouts from `unwatched` on, which it advances.
    pub(super) fn watch(
        &mut self,
        terms: &Terms,
        key: &[Term],
        frame: FrameIndex,
        unwatched: &mut LayoutIndex,
    ) -> Result<()> {
        for layout in self.layouts.all().indexes_from(*unwatched) {
            if let Some(digest) = self.digest(layout, terms, key)? {
                self.buckets.add_watcher(digest, frame)?;
            }
            *unwatched = LayoutIndex::new(layout.index() + 1);
        }
        Ok(())
    }

    pub(super) fn wake(&mut self, is_complete: impl FnMut(FrameIndex) -> bool) {
        self.buckets.wake(is_complete);
    }
}
