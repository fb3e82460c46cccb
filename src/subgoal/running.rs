//! The generators that may be running, sorted by key for each shape of call that asks. So a call
//! finds its instances among them without a visit to the others, however deep they differ.

use super::{Frames, State};
use crate::arena::{Buf, Heap, Stack, index_type};
use crate::error::Result;
use crate::index::{Buckets, ByShape, Shaped};
use crate::term::{Shape, Symbols, Term, Terms, digest, matches};
use crate::trie::{FrameIndex, Row};

/// So few are looked at one by one.
const FEW: usize = 8;

index_type! {
    struct SortingIndex;
}

/// The starts that fit one shape. A bucket holds their places in the log.
struct Sorting {
    shape: Buf<Term>,
    buckets: Buckets,
    sorted: usize,
}

impl Shaped for Sorting {
    fn shape(&self) -> Shape<'_> {
        self.shape.shape()
    }
}

pub(super) struct Running {
    /// Each start of a generator. About half at most have ended since.
    log: Buf<FrameIndex>,
    sortings: ByShape<SortingIndex, Sorting>,
}

impl Running {
    pub(super) fn new(heap: &Heap) -> Self {
        Self { log: Buf::new(heap), sortings: ByShape::new(heap) }
    }

    pub(super) fn symbols(&self) -> impl Iterator<Item = &[Term]> {
        self.sortings.all().iter().map(|sorting| &*sorting.shape)
    }

    pub(super) fn add(&mut self, frame: FrameIndex, frames: &Frames) -> Result<()> {
        if self.log.len() >= 2 * frames.evaluating() as usize + FEW {
            let mut log = self.log.take();
            log.sort_unstable();
            let mut previous = None;
            log.retain(|it| {
                frames.state(it) == State::Evaluating && previous.replace(it) != Some(it)
            });
            *self = Self { log, ..Self::new(self.log.heap()) };
        }
        self.log.push(frame)
    }

    fn sorting(&mut self, shape: Shape, frames: &Frames, terms: &Terms) -> Result<&Buckets> {
        let index = self.sortings.find_or_make(shape, |heap| {
            let shape = Buf::of(shape.symbols(), heap)?;
            Ok(Sorting { shape, buckets: Buckets::new(heap), sorted: 0 })
        })?;
        let (sorting, mut key) = (self.sortings.get_mut(index), Symbols::new());
        while let Some(&frame) = self.log.get(sorting.sorted) {
            // One that has ended may be gone. If it starts again, it is in the log again.
            if frames.state(frame) == State::Evaluating
                && shape.fit(terms, frames.calls().get(frame), &mut key, &mut Symbols::new())?
            {
                sorting.buckets.add(digest(&key), Row(sorting.sorted as u32), 1)?;
            }
            sorting.sorted += 1;
        }
        Ok(&sorting.buckets)
    }

    /// The evaluating generators that are instances of a call, in order.
    pub(super) fn instances(
        &mut self,
        call: &[Term],
        frames: &Frames,
        terms: &Terms,
    ) -> Result<Stack<FrameIndex>> {
        let (mut symbols, mut key, mut places) =
            (Symbols::new(), Symbols::new(), Stack::<Row>::new());
        if self.log.len() <= FEW {
            (0..self.log.len() as u32).try_for_each(|place| places.push(Row(place)))?;
        } else {
            let buckets =
                self.sorting(Shape::split(terms, call, &mut symbols, &mut key)?, frames, terms)?;
            places.extend(buckets.rows_of(digest(&key)))?;
        }
        let mut found = Stack::new();
        for frame in places.iter().map(|place| self.log[place.0 as usize]) {
            if frames.state(frame) == State::Evaluating
                && matches(terms, call, frames.calls().get(frame), &mut key)?
            {
                found.push(frame)?;
            }
        }
        found.sort_distinct();
        Ok(found)
    }
}
