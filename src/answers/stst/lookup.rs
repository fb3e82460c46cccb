//! A subgoal's place in its store's indexes. Each part is found when it is first needed, and holds
//! for as long as the subgoal keeps its store and its template.

use super::store::{ShapeIndex, Store};
use super::template::Template;
use crate::error::Result;
use crate::index::{BucketIndex, Buckets, LayoutIndex};
use crate::term::{Shape, Symbols, Terms, digest};
use crate::trie::FrameIndex;

#[derive(Default)]
pub(super) struct Lookup {
    shape: Option<ShapeIndex>,
    bucket: Option<BucketIndex>,
    /// If it watches that index: the first layout that it does not.
    watching: Option<LayoutIndex>,
    has_watched: bool,
}

impl Lookup {
    /// For another store or template.
    pub(super) fn reset(&mut self) {
        *self = Self { has_watched: self.has_watched, ..Self::default() };
    }

    pub(super) fn has_shape(&self) -> bool {
        self.shape.is_some()
    }

    #[inline]
    pub(super) fn shape(
        &mut self,
        template: Template,
        store: &mut Store,
        terms: &Terms,
    ) -> Result<ShapeIndex> {
        if let Some(shape) = self.shape {
            return Ok(shape);
        }
        let mut symbols = Symbols::new();
        let shape = Shape::split(terms, template.symbols(), &mut symbols, &mut Symbols::new())?;
        Ok(*self.shape.insert(store.shape(shape)?))
    }

    /// Its key's bucket among those of its shape, if there is one by now.
    #[inline]
    pub(super) fn bucket(
        &mut self,
        template: Template,
        buckets: &Buckets,
        terms: &Terms,
    ) -> Result<Option<BucketIndex>> {
        if self.bucket.is_none() {
            self.bucket = buckets.find(digest(&template.key(terms)?));
        }
        Ok(self.bucket)
    }

    #[inline]
    pub(super) fn watch(
        &mut self,
        template: Template,
        store: &mut Store,
        terms: &Terms,
        frame: FrameIndex,
    ) -> Result<()> {
        let shape = self.shape(template, store, terms)?;
        if self.watching != Some(store.index(shape).next_layout()) {
            store.watch(shape, terms, &template.key(terms)?, frame, self.has_watched)?;
            self.has_watched = true;
            self.watching = Some(store.index(shape).next_layout());
        }
        Ok(())
    }
}
