//! Things of which there is one for each shape. They are numbered in order, and never go.

use crate::arena::{Buf, Heap, Idx, IndexVec, Set};
use crate::error::Result;
use crate::term::{Shape, Term, hash_terms, same};

pub(crate) trait Shaped {
    /// It never changes.
    fn shape(&self) -> Shape<'_>;
}

impl Shaped for Buf<Term> {
    fn shape(&self) -> Shape<'_> {
        Shape::from_symbols(self)
    }
}

pub(crate) struct ByShape<I, T> {
    all: IndexVec<I, T>,
    known: Set<I>,
}

impl<I: Idx, T: Shaped> ByShape<I, T> {
    pub(crate) fn new(heap: &Heap) -> Self {
        Self { all: IndexVec::new(heap), known: Set::new(heap) }
    }

    pub(crate) fn all(&self) -> &IndexVec<I, T> {
        &self.all
    }

    pub(crate) fn get_mut(&mut self, index: I) -> &mut T {
        &mut self.all[index]
    }

    pub(crate) fn find_or_make(
        &mut self,
        shape: Shape,
        make: impl FnOnce(&Heap) -> Result<T>,
    ) -> Result<I> {
        let (Self { all, known }, hash) = (self, hash_terms(shape.symbols()));
        if let Some(old) = known.find(hash, |old| same(all[old].shape().symbols(), shape.symbols()))
        {
            return Ok(old);
        }
        let (index, new) = (all.reserve()?, make(all.heap())?);
        known.insert(hash, index, |old| hash_terms(all[old].shape().symbols()))?;
        Ok(all.push_reserved(new))
    }
}
