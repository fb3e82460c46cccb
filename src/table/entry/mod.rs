//! A table entry: the parts of one predicate's table, and what concerns them all. It has one
//! look-up (`call.rs`), one insert (`answer.rs`) and one read (`read.rs`), and `short_cuts.rs`.
//!
//! `frames` and `words` number the subgoals alike. Each frame's list belongs to `answers`.
//! Once a retroactive table has its STST, every generator without conditional answers reads it,
//! until subgoals are abolished (`tidy.rs`).

mod answer;
mod call;
mod read;
mod short_cuts;
mod tidy;

pub use call::Role;
pub(crate) use call::{Call, Horizon, Standing};
pub(crate) use read::{Demand, Reading, Supply};
pub(crate) use tidy::Readers;

use super::Declaration;
use crate::answers::{Answers, Context, List, Stores};
use crate::arena::{Boxed, Buf, Heap, Idx};
use crate::error::Result;
use crate::subgoal::{Calls, Finder, Frames, Generators, Handles, Segments};
use crate::term::Term;
use crate::trie::{AnswerTrie, FrameIndex};

/// What the report is to know of a table's calls.
#[derive(Default)]
pub(crate) struct Usage {
    pub(crate) hits: u64,
    /// Most calls come from the same table as the one before, and then need no look-up.
    pub(crate) last_caller: Option<super::EntryIndex>,
}

pub(crate) struct Table {
    pub(crate) usage: Usage,
    declaration: Declaration,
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
    /// The weight of those that were freed since the table was tidied.
    garbage: usize,
    /// Whether it has had a frame that `generators` does not know, and a pattern to scan for.
    has_readers_only: bool,
    scanned: bool,
    finder: Option<Boxed<Finder>>,
    /// How many of the scheduler's generators and consumers name it.
    pins: u32,
}

impl Table {
    /// Allocates nothing.
    pub(crate) fn new(declaration: Declaration, heap: &Heap) -> Self {
        Self {
            frames: Frames::new(declaration.arity, heap),
            generators: Generators::new(heap),
            answers: Answers::new(heap),
            compiled: false,
            restarts: 0,
            usage: Usage::default(),
            segments: Segments::new(heap),
            words: Buf::new(heap),
            abolished: Buf::new(heap),
            garbage: 0,
            has_readers_only: false,
            scanned: false,
            finder: None,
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

    #[inline]
    pub(crate) fn calls(&self) -> &Calls {
        self.frames.calls()
    }

    pub(crate) fn frames(&self) -> &Frames {
        &self.frames
    }

    pub(crate) fn frames_mut(&mut self) -> &mut Frames {
        &mut self.frames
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
        !self.compiled && !self.calls().has_named()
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
        self.segments.release_slots(handles);
        self.calls().release_slots(handles);
    }

    /// Whether a generator of a retroactive table keeps its answers to itself. It may while there
    /// is no STST, and it differs from all others in a ground argument, so that none shares any.
    #[inline]
    fn stays_apart(&self, call: &[Term]) -> bool {
        self.declaration.lazy_stst
            && self.answers.stores().stst().is_none()
            && self.generators.are_all_like(call)
            && call.iter().any(|term| term.is_ground())
    }

    /// Moves the answers of the generators that have stayed apart into a first STST.
    fn make_stst(&mut self, context: &mut Context) -> Result<()> {
        let Self { frames, answers, .. } = self;
        if !answers.stores().are_pristine() {
            return Ok(());
        }
        context.terms.keep_added();
        let (mut stores, mut moved) = (Stores::new(self.words.heap()), Buf::new(self.words.heap()));
        let is_apart = |&it: &FrameIndex| frames.was_generator(it) && !frames.list(it).is_keyed();
        for frame in frames.all().filter(is_apart) {
            stores.fit_spine(frames.calls().get(frame), context.terms)?;
        }
        for frame in frames.all().filter(is_apart) {
            let copy =
                answers.copy_to_stst(frames.list(frame), frames.goal(frame), &mut stores, context);
            moved.push((frame, copy?))?;
        }
        *answers.stores_mut() = stores;
        for &(frame, subscription) in moved.iter() {
            self.answers.free(self.frames.list(frame));
            self.frames.set_list(frame, List::Subscribed(subscription));
            self.finish_list(frame);
            if self.frames.is_complete(frame) {
                self.unsubscribe_small(frame, context.terms);
            }
        }
        Ok(())
    }

    /// Makes a new table a compiled one, with these answers.
    pub(crate) fn adopt(&mut self, trie: AnswerTrie) -> Result<()> {
        let (answers, mut spine) = (trie.len(), crate::term::Symbols::new());
        (0..trie.width() as u32).try_for_each(|number| spine.push(Term::variable(number)))?;
        self.answers.stores_mut().add_stst(&spine, trie)?;
        self.answers.count_stored(answers);
        self.compiled = true;
        Ok(())
    }

    /// The pending answers of a frame, as the paper would have them.
    pub(crate) fn pending(&self, frame: FrameIndex) -> impl Iterator<Item = crate::trie::Row> {
        let subscription = self.frames.list(frame).subscription();
        subscription.into_iter().flat_map(|index| self.answers.stores().pending(index))
    }

    pub(crate) fn timestamp(&self, frame: FrameIndex) -> u32 {
        match self.frames.list(frame) {
            List::Subscribed(index) => self.answers.stores().timestamp(index),
            own => self.frames.copied_at(frame).unwrap_or(self.answers.end(own)),
        }
    }
}
