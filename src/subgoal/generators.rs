//! The calls that have been generators, for finding the producer that subsumes a call and the
//! running generators that a call subsumes.
//!
//! Most generators of a table are **alike**: they differ from its first only in ground arguments,
//! as `fib(2,F)` does from `fib(1,F)`. No two of those unify, and one look-up of a variant finds the
//! one that subsumes a call. So only the others are kept in a trie.

use super::running::Running;
use super::{Calls, Frames, State};
use crate::arena::{Boxed, Buf, Heap, Stack, boxed};
use crate::error::Result;
use crate::term::{Marks, Symbols, Term, Terms, matches};
use crate::trie::{FrameIndex, PatternTrie};
use std::ops::ControlFlow;

#[inline]
fn are_alike(left: &[Term], right: &[Term]) -> bool {
    left.iter()
        .zip(right)
        .all(|(left, right)| left == right || left.is_ground() && right.is_ground())
}

/// The generators that are not alike, and those of any kind that may be running.
struct Search {
    trie: PatternTrie<FrameIndex>,
    running: Running,
}

pub(crate) struct Generators {
    /// The first generator's call, with its ground arguments blanked.
    model: Option<Buf<Term>>,
    /// Whether some generator is not like it.
    mixed: bool,
    /// Made when a call first needs it.
    search: Option<Boxed<Search>>,
    heap: Heap,
}

impl Generators {
    pub(crate) fn new(heap: &Heap) -> Self {
        Self { model: None, mixed: false, search: None, heap: heap.clone() }
    }

    #[inline]
    pub(crate) fn are_all_alike(&self) -> bool {
        !self.mixed
    }

    #[inline]
    fn is_like_model(&self, call: &[Term]) -> bool {
        self.model.as_ref().is_none_or(|model| are_alike(model, call))
    }

    /// Whether no generator unifies with a call, but for its own variant.
    #[inline]
    pub(crate) fn are_all_like(&self, call: &[Term]) -> bool {
        !self.mixed && self.is_like_model(call)
    }

    /// Whether `add` would have nothing to note of a call, nor `subsuming` anything to find if it
    /// `is_asked`.
    #[inline(always)]
    pub(crate) fn ignore(&self, call: &[Term], is_asked: bool) -> bool {
        let Some(model) = self.model.as_ref().filter(|_| self.search.is_none()) else {
            return false;
        };
        if self.mixed { !is_asked } else { are_alike(model, call) }
    }

    /// Notes a frame that is about to be a generator.
    #[inline]
    pub(crate) fn add(&mut self, frame: FrameIndex, frames: &Frames, terms: &Terms) -> Result<()> {
        let call = frames.calls().get(frame);
        if self.model.is_none() {
            let model = self.model.insert(Buf::of(call, &self.heap)?);
            model
                .iter_mut()
                .filter(|term| term.is_ground())
                .for_each(|term| *term = Term::default());
        }
        let alike = self.is_like_model(call);
        self.mixed |= !alike;
        self.search.as_mut().map_or(Ok(()), |it| it.add(frame, alike, frames, terms))
    }

    /// Forgets a call that is no longer listed.
    pub(crate) fn remove(&mut self, call: &[Term], terms: &Terms) {
        self.search.iter_mut().for_each(|search| search.trie.clear(terms, call));
    }

    /// Drops what is left of such calls. The rest is found again when a call needs it.
    pub(crate) fn forget_search(&mut self) {
        self.search = None;
    }

    fn search(&mut self, frames: &Frames, terms: &Terms) -> Result<&mut Search> {
        let calls = frames.calls();
        if self.search.is_none() {
            let mut search =
                Search { trie: PatternTrie::new(&self.heap), running: Running::new(&self.heap) };
            for frame in calls.listed(0).filter(|&frame| frames.was_generator(frame)) {
                let call = calls.get(frame);
                search.add(
                    frame,
                    self.are_all_alike() || self.is_like_model(call),
                    frames,
                    terms,
                )?;
            }
            self.search = Some(boxed(search, &self.heap)?);
        }
        Ok(self.search.as_mut().expect("it was just made"))
    }

    /// The frame that is like the model and subsumes a call which is not.
    fn alike_subsuming(
        &self,
        call: &[Term],
        calls: &Calls,
        terms: &Terms,
    ) -> Result<Option<FrameIndex>> {
        let Some(model) = self.model.as_ref().filter(|model| !are_alike(model, call)) else {
            return Ok(None);
        };
        let mut general = Symbols::of(model)?;
        for (place, &term) in general.iter_mut().zip(call).filter(|(it, _)| it.is_ground()) {
            if !term.is_ground() {
                return Ok(None);
            }
            *place = term;
        }
        let Some(frame) = calls.find(&general) else { return Ok(None) };
        Ok(matches(terms, &general, call, &mut Symbols::new())?.then_some(frame))
    }

    /// Visits the generators, past and present, that subsume a call, but for its own variant.
    #[inline]
    pub(crate) fn subsuming(
        &mut self,
        call: &[Term],
        frames: &Frames,
        terms: &Terms,
        mut visit: impl FnMut(FrameIndex) -> ControlFlow<()>,
    ) -> Result<()> {
        if self.mixed && self.search(frames, terms)?.trie.subsuming(terms, call, &mut visit)? {
            return Ok(());
        }
        let alike = self.alike_subsuming(call, frames.calls(), terms)?;
        _ = alike.filter(|&frame| frames.was_generator(frame)).map(visit);
        Ok(())
    }

    /// Lists, in order, the evaluating generators that a call subsumes, its own variant perhaps.
    pub(crate) fn subsumed(
        &mut self,
        call: &[Term],
        frames: &Frames,
        terms: &Terms,
    ) -> Result<Stack<FrameIndex>> {
        if self.are_all_like(call) {
            return Ok(Stack::new());
        }
        self.search(frames, terms)?.running.instances(call, frames, terms)
    }

    pub(crate) fn mark(&self, terms: &Terms, marks: &mut Marks) -> Result<()> {
        if let Some(model) = &self.model {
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
        alike: bool,
        frames: &Frames,
        terms: &Terms,
    ) -> Result<()> {
        if !alike {
            let leaf = self.trie.leaf(terms, frames.calls().get(frame))?;
            self.trie.set_value(leaf, frame);
        }
        if matches!(frames.state(frame), State::Complete { .. }) {
            Ok(())
        } else {
            self.running.add(frame, frames)
        }
    }
}
