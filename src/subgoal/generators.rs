//! The calls that have been generators, for finding the producer that subsumes a call and the
//! running generators that a call subsumes.
//!
//! Most tables have generators that are all **alike**: they differ only in ground arguments, as
//! `fib(1,F)` and `fib(2,F)` do. No two of those unify, so nothing need be searched, or even kept.

use super::running::Running;
use super::{Frames, State};
use crate::arena::{Boxed, Buf, Heap, Stack, boxed};
use crate::error::Result;
use crate::term::{Marks, Term, Terms};
use crate::trie::{Calls, FrameIndex, PatternTrie};
use std::ops::ControlFlow;

#[inline]
fn are_alike(left: &[Term], right: &[Term]) -> bool {
    left.iter()
        .zip(right)
        .all(|(left, right)| left == right || left.is_ground() && right.is_ground())
}

struct Search {
    trie: PatternTrie<FrameIndex>,
    running: Running,
}

enum Likeness {
    Empty,
    /// All are like this call, whose ground arguments are blanked.
    Alike(Buf<Term>),
    Mixed,
}

pub(crate) struct Generators {
    likeness: Likeness,
    /// Made when a call first needs it. From then on it has every generator.
    search: Option<Boxed<Search>>,
    heap: Heap,
}

impl Generators {
    pub(crate) fn new(heap: &Heap) -> Self {
        Self { likeness: Likeness::Empty, search: None, heap: heap.clone() }
    }

    #[inline]
    pub(crate) fn are_all_alike(&self) -> bool {
        !matches!(self.likeness, Likeness::Mixed)
    }

    /// Whether no generator unifies with a call, but for its own variant.
    #[inline]
    pub(crate) fn are_all_like(&self, call: &[Term]) -> bool {
        match &self.likeness {
            Likeness::Empty => true,
            Likeness::Alike(model) => are_alike(model, call),
            Likeness::Mixed => false,
        }
    }

    /// Notes a frame that is about to be a generator.
    #[inline]
    pub(crate) fn add(
        &mut self,
        frame: FrameIndex,
        call: &[Term],
        frames: &Frames,
        terms: &Terms,
    ) -> Result<()> {
        if let Likeness::Empty = self.likeness {
            let mut model = Buf::of(call, &self.heap)?;
            model
                .iter_mut()
                .filter(|term| term.is_ground())
                .for_each(|term| *term = Term::default());
            self.likeness = Likeness::Alike(model);
        } else if !self.are_all_like(call) {
            self.likeness = Likeness::Mixed;
        }
        self.search.as_mut().map_or(Ok(()), |search| search.add(frame, call, frames, terms))
    }

    fn search(&mut self, calls: &Calls, frames: &Frames, terms: &Terms) -> Result<&mut Search> {
        if self.search.is_none() {
            let mut search =
                Search { trie: PatternTrie::new(&self.heap), running: Running::new(&self.heap) };
            let mut generators = calls.listed(0).filter(|&frame| frames.was_generator(frame));
            generators.try_for_each(|frame| search.add(frame, calls.get(frame), frames, terms))?;
            self.search = Some(boxed(search, &self.heap)?);
        }
        Ok(self.search.as_mut().expect("it was just made"))
    }

    /// Visits the generators, past and present, that subsume a call, but for its own variant.
    #[inline]
    pub(crate) fn subsuming(
        &mut self,
        call: &[Term],
        (calls, frames, terms): (&Calls, &Frames, &Terms),
        visit: impl FnMut(FrameIndex) -> ControlFlow<()>,
    ) -> Result<()> {
        if self.are_all_like(call) {
            return Ok(());
        }
        self.search(calls, frames, terms)?.trie.subsuming(terms, call, visit).map(drop)
    }

    /// Lists, in order, the evaluating generators that a call subsumes, its own variant perhaps.
    pub(crate) fn subsumed(
        &mut self,
        call: &[Term],
        (calls, frames, terms): (&Calls, &Frames, &Terms),
    ) -> Result<Stack<FrameIndex>> {
        if self.are_all_like(call) {
            return Ok(Stack::new());
        }
        self.search(calls, frames, terms)?.running.instances(call, calls, frames, terms)
    }

    pub(crate) fn mark(&self, terms: &Terms, marks: &mut Marks) -> Result<()> {
        if let Likeness::Alike(model) = &self.likeness {
            marks.add(terms, model)?;
        }
        let Some(search) = &self.search else { return Ok(()) };
        search.trie.symbols().try_for_each(|symbol| marks.add(terms, &[symbol]))?;
        search.running.symbols().try_for_each(|symbols| marks.add(terms, symbols))
    }
}

impl Search {
    fn add(
        &mut self,
        frame: FrameIndex,
        call: &[Term],
        frames: &Frames,
        terms: &Terms,
    ) -> Result<()> {
        let leaf = self.trie.leaf(terms, call)?;
        self.trie.set_value(leaf, frame);
        if matches!(frames.state(frame), State::Complete { .. }) {
            Ok(())
        } else {
            self.running.add(frame, frames)
        }
    }
}
