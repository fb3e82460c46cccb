//! Finds the listed calls that unify with a pattern, without a visit to the others. For each shape
//! of pattern it sorts the calls as an index sorts answers with variables.

use super::Calls;
use crate::arena::{Buf, Heap, Stack, index_type};
use crate::error::Result;
use crate::index::{ByShape, Layouts, Rows, Shaped};
use crate::term::{Shape, Symbols, Term, Terms};
use crate::trie::{FrameIndex, Row};

index_type! {
    struct SortingIndex;
}

/// The calls, for the patterns of one shape. A bucket holds their places in the log.
struct Sorting {
    shape: Buf<Term>,
    layouts: Layouts,
    sorted: usize,
}

impl Shaped for Sorting {
    fn shape(&self) -> Shape<'_> {
        self.shape.shape()
    }
}

pub(crate) struct Finder {
    /// Each frame that has been listed, with its generation then.
    log: Buf<(FrameIndex, u32)>,
    sortings: ByShape<SortingIndex, Sorting>,
}

impl Finder {
    pub(crate) fn of(calls: &Calls, heap: &Heap) -> Result<Self> {
        let mut finder = Self { log: Buf::new(heap), sortings: ByShape::new(heap) };
        calls.listed(0).try_for_each(|frame| finder.add(frame, calls)).map(|()| finder)
    }

    pub(crate) fn add(&mut self, frame: FrameIndex, calls: &Calls) -> Result<()> {
        self.log.push((frame, calls.generation(frame)))
    }

    pub(crate) fn symbols(&self) -> impl Iterator<Item = &[Term]> {
        self.sortings.all().iter().flat_map(|it| it.layouts.symbols().chain([&*it.shape]))
    }

    /// The listed frames that may unify with a pattern, in order.
    pub(crate) fn candidates(
        &mut self,
        pattern: &[Term],
        calls: &Calls,
        terms: &mut Terms,
    ) -> Result<Stack<FrameIndex>> {
        let (Self { log, sortings }, mut symbols, mut key) = (self, Symbols::new(), Symbols::new());
        let (shape, known) =
            (Shape::split(terms, pattern, &mut symbols, &mut key)?, sortings.all().len());
        let index = sortings.find_or_make(shape, |heap| {
            let shape = Buf::of(shape.symbols(), heap)?;
            Ok(Sorting { shape, layouts: Layouts::new(0, heap), sorted: 0 })
        })?;
        if sortings.all().len() > known {
            terms.keep_added();
        }
        let listed = |place: Row| {
            let (frame, generation) = log[place.0 as usize];
            (calls.is_listed(frame) && calls.generation(frame) == generation).then_some(frame)
        };
        let Sorting { layouts, sorted, .. } = sortings.get_mut(index);
        for place in (*sorted as u32..log.len() as u32).map(Row) {
            listed(place)
                .map(|frame| layouts.add(shape, terms, calls.get(frame), place))
                .transpose()?;
            *sorted += 1;
        }
        let (mut places, mut frames) = (Rows::new(), Stack::new());
        layouts.retain(terms, &key, |place| listed(place).is_some())?;
        layouts.rows(terms, &key, Row(0), &mut places)?;
        places
            .iter()
            .filter_map(|&place| listed(place))
            .try_for_each(|frame| frames.push(frame))?;
        frames.sort_distinct();
        Ok(frames)
    }
}
