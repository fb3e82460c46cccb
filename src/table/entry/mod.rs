//! A table entry: the parts of one predicate's table, and what concerns them all. It has one
//! look-up (`call.rs`), one insert (`answer.rs`) and one read (`read.rs`), and `short_cuts.rs`.
//!
//! `calls`, `frames` and `words` number the subgoals alike. Each frame's list belongs to `answers`.
//! Once a retroactive table has its STST, every generator without conditional answers reads it.

mod answer;
mod call;
mod read;
mod short_cuts;

pub use call::Role;
pub(crate) use call::{Call, Horizon};
pub(crate) use read::{Demand, Reading, Supply};

use super::Declaration;
use crate::answers::{Answers, Context, List, News, Stores};
use crate::arena::{Buf, Heap, Idx};
use crate::error::Result;
use crate::subgoal::{Frames, Generators, Handles, Segments, Source, State};
use crate::term::{Marks, Term, Terms};
use crate::trie::{AnswerTrie, Calls, FrameIndex};

pub(crate) struct Table {
    declaration: Declaration,
    calls: Calls,
    frames: Frames,
    generators: Generators,
    answers: Answers,
    /// Whether the most general subgoal is complete, so that every call is a loader.
    compiled: bool,
    restarts: u64,
    segments: Segments,
    /// The host's words, as far as the last frame that has one.
    words: Buf<u64>,
    /// Frames that were abolished, and may still be read.
    abolished: Buf<FrameIndex>,
    /// How many of the scheduler's generators and consumers name it.
    pins: u32,
}

impl Table {
    /// Allocates nothing.
    pub(crate) fn new(declaration: Declaration, heap: &Heap) -> Self {
        Self {
            calls: Calls::new(declaration.arity, heap),
            frames: Frames::new(heap),
            generators: Generators::new(heap),
            answers: Answers::new(heap),
            compiled: false,
            restarts: 0,
            segments: Segments::new(heap),
            words: Buf::new(heap),
            abolished: Buf::new(heap),
            pins: 0,
            declaration,
        }
    }

    pub(crate) fn declaration(&self) -> &Declaration {
        &self.declaration
    }

    pub(crate) fn heap(&self) -> &Heap {
        self.words.heap()
    }

    pub(crate) fn calls(&self) -> &Calls {
        &self.calls
    }

    pub(crate) fn frames(&self) -> &Frames {
        &self.frames
    }

    pub(crate) fn frames_mut(&mut self) -> &mut Frames {
        &mut self.frames
    }

    pub(crate) fn generators(&self) -> &Generators {
        &self.generators
    }

    pub(crate) fn answers(&self) -> &Answers {
        &self.answers
    }

    pub(crate) fn segments(&self) -> &Segments {
        &self.segments
    }

    pub(crate) fn segments_mut(&mut self) -> &mut Segments {
        &mut self.segments
    }

    pub(crate) fn is_compiled(&self) -> bool {
        self.compiled
    }

    pub(crate) fn restarts(&self) -> u64 {
        self.restarts
    }

    /// Whether no call of it has succeeded.
    pub(crate) fn is_empty(&self) -> bool {
        !self.compiled && self.frames.all().all(|frame| self.frames.slot(frame).is_none())
    }

    pub(crate) fn pin(&mut self) {
        self.pins += 1;
    }

    pub(crate) fn unpin(&mut self) {
        self.pins -= 1;
    }

    pub(crate) fn is_busy(&self) -> bool {
        self.frames.evaluating() > 0 || self.pins > 0
    }

    pub(crate) fn word(&self, frame: FrameIndex) -> u64 {
        self.words.get(frame.index()).copied().unwrap_or(0)
    }

    pub(crate) fn set_word(&mut self, frame: FrameIndex, word: u64) -> Result<()> {
        self.words.pad(frame.index() + 1, 0).map(|()| self.words[frame.index()] = word)
    }

    /// Forgets the host's words, and gives them to `release`.
    pub(crate) fn release_words(&mut self, release: impl FnMut(u64)) {
        self.words.take().iter().copied().for_each(release);
    }

    /// Makes every handle into it stale.
    pub(crate) fn release_slots(&self, handles: &mut Handles) {
        let frames = self.frames.all().rev().filter_map(|frame| self.frames.slot(frame));
        self.segments.slots().chain(frames).for_each(|slot| handles.release(slot));
    }

    /// Whether a generator of a retroactive table keeps its answers to itself. It may while there
    /// is no STST, and it differs from all others in a ground argument, so that none shares any.
    fn stays_apart(&self, call: &[Term]) -> bool {
        self.declaration.lazy_stst
            && self.answers.stores().count() == 0
            && self.generators.are_all_like(call)
            && call.iter().any(|term| term.is_ground())
    }

    /// Moves the answers of the generators that have stayed apart into an STST, if there is none.
    fn make_stst(&mut self, context: &mut Context) -> Result<()> {
        let Self { calls, frames, answers, .. } = self;
        if answers.stores().count() > 0 {
            return Ok(());
        }
        context.terms.end_trial(true);
        let (mut stores, mut moved) = (Stores::new(self.words.heap()), Buf::new(self.words.heap()));
        let is_apart = |&it: &FrameIndex| frames.was_generator(it) && !frames.list(it).is_keyed();
        for frame in frames.all().filter(is_apart) {
            stores.fit_spine(calls.get(frame), context.terms)?;
        }
        for frame in frames.all().filter(is_apart) {
            let goal = (calls.get(frame), frames.variables(frame));
            moved.push((
                frame,
                answers.copy_to_stst(frames.list(frame), goal, &mut stores, context)?,
            ))?;
        }
        *answers.stores_mut() = stores;
        for &(frame, subscription) in moved.iter() {
            answers.free(std::mem::replace(frames.list_mut(frame), List::Subscribed(subscription)));
            if frames.is_complete(frame) {
                answers.finish(frames.list(frame));
            }
        }
        Ok(())
    }

    /// Makes a new table a compiled one, with these answers.
    pub(crate) fn adopt(&mut self, trie: AnswerTrie) -> Result<()> {
        let (answers, mut spine) = (trie.len(), crate::term::Symbols::new());
        (0..trie.width() as u32).try_for_each(|number| spine.push(Term::variable(number)))?;
        self.answers.stores_mut().add(&spine, trie)?;
        self.answers.count_stored(answers);
        self.compiled = true;
        Ok(())
    }

    /// Keeps new calls from finding some frames of a variant table.
    pub(crate) fn abolish_frames(&mut self, frames: &[FrameIndex]) -> Result<()> {
        self.calls.reserve_unlisting()?;
        self.abolished.extend(frames)?;
        frames.iter().for_each(|&frame| self.calls.unlist(frame));
        Ok(())
    }

    /// Frees the abolished frames that are not in use. `release` gets their words. Gives the
    /// weight that has gone.
    pub(crate) fn free_abolished(
        &mut self,
        is_held: impl Fn(FrameIndex) -> bool,
        (handles, news): (&mut Handles, &mut News),
        mut release: impl FnMut(u64),
    ) -> usize {
        let (mut abolished, mut weight) = (self.abolished.take(), 0);
        abolished.retain(|frame| {
            if is_held(frame) || self.frames.state(frame) == State::Evaluating {
                return true;
            }
            let (list, slot) = self.frames.remove(frame, news);
            weight += self.weight_of(1, self.answers.count(list).into());
            self.segments.remove(Source::Frame(frame), self.answers.end(list), handles);
            slot.into_iter().for_each(|slot| handles.release(slot));
            self.answers.remove(list);
            self.calls.erase(frame);
            self.words
                .get_mut(frame.index())
                .map(std::mem::take)
                .into_iter()
                .for_each(&mut release);
            false
        });
        self.abolished = abolished;
        weight
    }

    fn weight_of(&self, frames: usize, answers: u64) -> usize {
        (8 * frames + answers as usize) * 4 * (1 + self.declaration.arity)
    }

    /// About how many bytes a collection must look at to mark its terms.
    pub(crate) fn weight(&self) -> usize {
        self.weight_of(self.calls.listed_count(), self.answers.counts().answers())
    }

    pub(crate) fn mark(&self, terms: &Terms, marks: &mut Marks) -> Result<()> {
        marks.add(terms, self.calls.terms())?;
        self.generators.mark(terms, marks)?;
        self.answers.mark(self.frames.all().map(|frame| self.frames.list(frame)), terms, marks)
    }

    /// The pending answers of a frame, as the paper would have them.
    pub(crate) fn pending(&self, frame: FrameIndex) -> impl Iterator<Item = crate::trie::Row> {
        let subscription = self.frames.list(frame).subscription();
        subscription.into_iter().flat_map(|index| self.answers.stores().pending(index))
    }

    pub(crate) fn timestamp(&self, frame: FrameIndex) -> u32 {
        match self.frames.list(frame) {
            List::Subscribed(index) => self.answers.stores().timestamp(index),
            own => self.answers.end(own),
        }
    }
}
