//! The rows with variables, for the calls of one shape.
//!
//! What such a row holds in the shape's holes is a pattern, and a call may unify with the row
//! only if its key is an instance of that pattern. The pattern's own shape is the row's
//! **layout**. So a call tries its key on each layout, and finds one bucket for each that fits.

use super::{Buckets, Rows, newer};
use crate::arena::{Idx, IndexVec, Pool, Set, Span, hash, index_type};
use crate::error::Result;
use crate::term::{Shape, Symbols, Term, Terms, all_ground, digest, hash_terms, same};
use crate::trie::{AnswerTrie, FrameIndex};

index_type! {
    struct LayoutIndex;
}

pub(super) struct Layouts {
    layouts: IndexVec<LayoutIndex, Span>,
    symbols: Pool<Term>,
    known: Set<LayoutIndex>,
    buckets: Buckets,
    /// The timestamp up to which it has seen the log.
    sorted: u32,
}

fn bucket_digest(layout: LayoutIndex, key: &[Term]) -> u64 {
    hash(hash(digest(key)) ^ layout.index() as u64)
}

impl Layouts {
    pub(super) fn new(trie: &AnswerTrie) -> Self {
        let heap = trie.heap();
        Self {
            layouts: IndexVec::new(heap),
            symbols: Pool::new(heap),
            known: Set::new(heap),
            buckets: Buckets::new(heap),
            sorted: trie.ground_until(),
        }
    }

    pub(super) fn len(&self) -> u32 {
        self.layouts.len() as u32
    }

    pub(super) fn symbols(&self) -> impl Iterator<Item = &[Term]> {
        self.layouts.iter().map(|&layout| self.symbols.list(layout))
    }

    fn find_or_add(&mut self, symbols: &[Term]) -> Result<LayoutIndex> {
        let Self { layouts, symbols: pool, known, .. } = self;
        let hash = hash_terms(symbols);
        if let Some(layout) = known.find(hash, |old| same(pool.list(layouts[old]), symbols)) {
            return Ok(layout);
        }
        let (layout, span) = (layouts.reserve()?, pool.add(symbols)?);
        known.insert(hash, layout, |old| hash_terms(pool.list(layouts[old])))?;
        Ok(layouts.push_reserved(span))
    }

    pub(super) fn catch_up(
        &mut self,
        shape: Shape,
        trie: &AnswerTrie,
        terms: &Terms,
    ) -> Result<()> {
        let [mut pattern, mut symbols, mut key] = [(); 3].map(|()| Symbols::new());
        for row in trie.rows_since(self.sorted) {
            if !all_ground(trie.row(row)) && shape.project(terms, trie.row(row), &mut pattern)? {
                let layout = Shape::split(terms, &pattern, &mut symbols, &mut key)?;
                let layout = self.find_or_add(layout.symbols())?;
                self.buckets.add(bucket_digest(layout, &key), row, 1)?;
            }
            self.sorted = row.timestamp();
        }
        Ok(())
    }

    /// The digest of the bucket that a call's key has in a layout, if it fits.
    fn digest(&self, layout: LayoutIndex, terms: &Terms, key: &[Term]) -> Result<Option<u64>> {
        let (shape, mut inner) =
            (Shape::from_symbols(self.symbols.list(self.layouts[layout])), Symbols::new());
        let fits = shape.fit(terms, key, &mut inner, &mut Symbols::new())?;
        Ok(fits.then(|| bucket_digest(layout, &inner)))
    }

    pub(super) fn rows(
        &self,
        terms: &Terms,
        key: &[Term],
        since: u32,
        found: &mut Rows,
    ) -> Result<()> {
        for layout in self.layouts.indexes() {
            let digest = self.digest(layout, terms, key)?;
            if let Some(bucket) = digest.and_then(|digest| self.buckets.find(digest)) {
                found.extend(newer(self.buckets.rows(bucket), since))?;
            }
        }
        Ok(())
    }

    /// Watches a key in the layouts after the first `watched`, and counts them.
    pub(super) fn watch(
        &mut self,
        terms: &Terms,
        key: &[Term],
        frame: FrameIndex,
        watched: &mut u32,
    ) -> Result<()> {
        for layout in self.layouts.indexes_from(LayoutIndex::new(*watched as usize)) {
            if let Some(digest) = self.digest(layout, terms, key)? {
                self.buckets.watch(digest, frame)?;
            }
            *watched += 1;
        }
        Ok(())
    }

    pub(super) fn wake(&mut self, is_complete: impl FnMut(FrameIndex) -> bool) {
        self.buckets.wake(is_complete);
    }
}
