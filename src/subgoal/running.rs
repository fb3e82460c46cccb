//! The generators that may be running, sorted by key for each shape of call that asks. So a call
//! finds its instances among them without a visit to the others, however deep they differ.

use super::{Frames, State};
use crate::arena::{Buf, Heap, IndexVec, Set, Stack, index_type};
use crate::error::Result;
use crate::index::Buckets;
use crate::term::{Shape, Symbols, Term, Terms, digest, hash_terms, matches, same};
use crate::trie::{Calls, FrameIndex, Row};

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

pub(super) struct Running {
    /// Each start of a generator. About half at most have ended since.
    log: Buf<FrameIndex>,
    sortings: IndexVec<SortingIndex, Sorting>,
    by_shape: Set<SortingIndex>,
}

impl Running {
    pub(super) fn new(heap: &Heap) -> Self {
        Self { log: Buf::new(heap), sortings: IndexVec::new(heap), by_shape: Set::new(heap) }
    }

    pub(super) fn symbols(&self) -> impl Iterator<Item = &[Term]> {
        self.sortings.iter().map(|sorting| &*sorting.shape)
    }

    pub(super) fn add(&mut self, frame: FrameIndex, frames: &Frames) -> Result<()> {
        if self.log.len() >= 2 * frames.evaluating() as usize + FEW {
            let mut log = self.log.take();
            log.sort_unstable();
            let mut previous = None;
            log.retain(|it| {
                frames.state(it) == State::Evaluating && previous.replace(it) != Some(it)
            });
            *self = Self { log, ..Self::new(self.sortings.heap()) };
        }
        self.log.push(frame)
    }

    fn sorting(&mut self, shape: Shape, calls: &Calls, terms: &Terms) -> Result<&Buckets> {
        let (Self { log, sortings, by_shape }, symbols) = (self, shape.symbols());
        let known = by_shape.find(hash_terms(symbols), |it| same(&sortings[it].shape, symbols));
        let index = match known {
            Some(index) => index,
            None => {
                let (index, shape) = (sortings.reserve()?, Buf::of(symbols, log.heap())?);
                by_shape
                    .insert(hash_terms(symbols), index, |old| hash_terms(&sortings[old].shape))?;
                sortings.push_reserved(Sorting {
                    shape,
                    buckets: Buckets::new(log.heap()),
                    sorted: 0,
                })
            }
        };
        let (sorting, mut key) = (&mut sortings[index], Symbols::new());
        while let Some(&frame) = log.get(sorting.sorted) {
            if shape.fit(terms, calls.get(frame), &mut key, &mut Symbols::new())? {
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
        calls: &Calls,
        frames: &Frames,
        terms: &Terms,
    ) -> Result<Stack<FrameIndex>> {
        let (mut symbols, mut key, mut places) =
            (Symbols::new(), Symbols::new(), Stack::<Row>::new());
        if self.log.len() <= FEW {
            (0..self.log.len() as u32).try_for_each(|place| places.push(Row(place)))?;
        } else {
            let buckets =
                self.sorting(Shape::split(terms, call, &mut symbols, &mut key)?, calls, terms)?;
            places.extend(buckets.find(digest(&key)).map_or(&[], |bucket| buckets.rows(bucket)))?;
        }
        let mut found = Stack::new();
        for frame in places.iter().map(|place| self.log[place.0 as usize]) {
            if frames.state(frame) == State::Evaluating
                && matches(terms, call, calls.get(frame), &mut key)?
            {
                found.push(frame)?;
            }
        }
        found.sort_distinct();
        Ok(found)
    }
}
