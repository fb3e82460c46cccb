//! A table entry: one predicate's subgoals and answers.

use super::frame::{Frame, Live, Lives, State};
use super::return_list::ReturnList;
use super::store::{Indexes, Stores, Tuples};
use super::watch::Watches;
use crate::arena::{Buf, Heap, NONE, Pool, Set};
use crate::error::Result;
use crate::term::{Keys, Spellings, Term, Terms};
use crate::trie::{AnswerTrie, SubgoalTrie};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    Variant,
    Subsumptive,
    Retroactive,
}

#[derive(Default)]
pub(crate) struct Counts {
    pub(crate) evaluating: u32,
    pub(crate) answers: u64,
    pub(crate) conversions: u64,
    pub(crate) restarts: u64,
    pub(crate) cases: [u64; 4],
    pub(crate) peak_pending: u64,
}

/// The frames that have ever been generators. Only they can be, or lead to, a call's producer.
#[derive(Clone, Copy)]
pub(super) enum Generators {
    None,
    Only(u32),
    Many,
}

/// 1024 positions of a frame's return list, for cursors to name.
pub(super) struct Segment {
    pub(super) frame: u32,
    pub(super) first: u32,
    pub(super) slot: u32,
}

pub(crate) struct Table {
    pub(super) id: u32,
    pub(super) name: u64,
    pub(super) arity: usize,
    pub(super) mode: Mode,
    pub(crate) word: u64,
    pub(super) heap: Heap,
    pub(super) terms: Terms,
    pub(super) tuples: Tuples,
    pub(super) subgoals: SubgoalTrie,
    /// The frames of calls that have recurred, by their tokens.
    pub(super) recurring: Spellings,
    /// Whether each frame was called twice, as far as the last one that was.
    pub(super) called_twice: Buf<bool>,
    pub(super) frames: Buf<Frame>,
    pub(super) lives: Lives,
    pub(super) generators: Generators,
    /// The host's words, as far as the last frame that has one.
    pub(super) words: Buf<u64>,
    pub(super) stores: Stores,
    pub(super) indexes: Indexes,
    /// The rows that retrievals have scanned for want of an index.
    pub(super) scanned: u64,
    /// The tails of return lists.
    pub(super) lists: Pool<1>,
    pub(super) watches: Watches,
    pub(super) segments: Buf<Segment>,
    pub(super) segment_numbers: Set,
    /// The frames of calls on the compiled table, by their arguments.
    pub(super) loaders: Set,
    /// Whether the most general subgoal is complete, even if memory was short for compiling.
    pub(super) compilable: bool,
    /// How many of the scheduler's generators and consumers name its frames.
    pub(crate) pins: u32,
    pub(crate) counts: Counts,
}

impl Table {
    pub(super) fn new(
        id: u32,
        (name, arity, mode): (u64, usize, Mode),
        keys: Keys,
        heap: &Heap,
    ) -> Self {
        Self {
            id,
            name,
            arity,
            mode,
            word: 0,
            heap: heap.clone(),
            terms: Terms::new(keys, heap),
            tuples: Tuples::new(heap),
            subgoals: SubgoalTrie::new(heap),
            recurring: Spellings::new(heap),
            called_twice: Buf::new(heap),
            frames: Buf::new(heap),
            lives: Lives::new(heap),
            generators: Generators::None,
            words: Buf::new(heap),
            stores: Stores { all: Buf::new(heap), compiled: None },
            indexes: Indexes(Buf::new(heap)),
            scanned: 0,
            lists: Pool::new(heap),
            watches: Watches::new(heap),
            segments: Buf::new(heap),
            segment_numbers: Set::new(heap),
            loaders: Set::new(heap),
            compilable: false,
            pins: 0,
            counts: Counts::default(),
        }
    }

    /// Frees everything but the entry itself, which goes on in `heap`.
    pub(super) fn empty(&mut self, heap: &Heap) {
        let fresh =
            Self::new(self.id, (self.name, self.arity, self.mode), *self.terms.keys(), heap);
        let old = std::mem::replace(self, fresh);
        self.word = old.word;
        self.watches.listed = old.watches.listed;
    }

    #[inline(always)]
    pub(crate) fn frame(&self, id: u32) -> &Frame {
        &self.frames[id as usize]
    }

    #[inline(always)]
    pub(crate) fn frame_mut(&mut self, id: u32) -> &mut Frame {
        &mut self.frames[id as usize]
    }

    #[inline(always)]
    pub(super) fn live(&self, id: u32) -> &Live {
        &self.lives[self.frame(id).live]
    }

    #[inline(always)]
    pub(super) fn live_mut(&mut self, id: u32) -> &mut Live {
        &mut self.lives[self.frames[id as usize].live]
    }

    #[inline(always)]
    pub(super) fn trie(&self, id: u32) -> &AnswerTrie {
        self.stores.trie(self.frame(id).store)
    }

    #[inline(always)]
    pub(super) fn call(&self, id: u32) -> &[Term] {
        self.tuples.get(self.frame(id).call, self.arity)
    }

    #[inline(always)]
    pub(super) fn template(&self, id: u32) -> &[Term] {
        self.tuples.get(self.frame(id).template, self.trie(id).width())
    }

    /// Adds an incomplete frame that has no store and no handle yet.
    pub(super) fn add_frame(&mut self, call: &[Term], variables: u32, leaf: u32) -> Result<u32> {
        let (id, call) = (self.frames.reserve_index(1)?, self.tuples.add(call)?);
        let live = self.lives.take(leaf)?;
        self.frames.push_reserved(Frame {
            state: State::Incomplete,
            was_generator: false,
            watched: false,
            flat: 0,
            variables,
            call,
            template: NONE,
            store: NONE,
            timestamp: 0,
            answers: ReturnList::new(),
            slot: NONE,
            live,
            waiting: NONE,
        });
        Ok(id)
    }

    /// The evaluating generator that finds a frame's answers.
    #[inline]
    pub(crate) fn producer(&self, id: u32) -> Option<u32> {
        match self.frame(id).state {
            State::Evaluating => Some(id),
            State::Consuming => Some(self.live(id).producer),
            State::Incomplete | State::Complete => None,
        }
    }

    /// The scheduler's generator for a frame, if the frame is evaluating under one.
    #[inline]
    pub(crate) fn generator(&self, id: u32) -> Option<u32> {
        self.lives.get(self.frame(id).live).map(|live| live.generator).filter(|&at| at != NONE)
    }

    pub(crate) fn set_generator(&mut self, id: u32, generator: u32) {
        self.live_mut(id).generator = generator;
    }

    /// The pending answers that the paper would have: those up to the timestamp.
    pub(super) fn pending(&self, id: u32) -> impl Iterator<Item = u32> {
        let frame = self.frame(id);
        let pending = self.lives.get(frame.live).and_then(|live| live.pending.as_ref());
        pending
            .into_iter()
            .flat_map(|pending| pending.iter())
            .filter(|&position| position < frame.timestamp)
    }

    pub(crate) fn pending_count(&self, id: u32) -> u32 {
        self.pending(id).count() as u32
    }

    #[inline(always)]
    pub(crate) fn is_compiled(&self) -> bool {
        self.stores.compiled.is_some()
    }

    pub(crate) fn subgoals(&self) -> u64 {
        if self.is_compiled() { 0 } else { self.frames.len() as u64 }
    }

    pub(crate) fn bytes(&self) -> u64 {
        (self.heap.used()
            + self.stores.compiled.as_ref().map_or(0, |compiled| compiled.index_bytes()))
            as u64
    }
}
