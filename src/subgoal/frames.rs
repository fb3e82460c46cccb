//! A table's subgoal frames, and how they pass from state to state.
//!
//! A frame has a `Live` part exactly while it is not complete. A consuming frame is in the list of
//! its producer, which is evaluating. Whatever a waiting consumer must see queues the frame's watch.

use super::calls::NAMED;
use super::{Calls, Handles};
use crate::answers::{List, News, TableIndex, WatchIndex};
use crate::arena::{Cell, Heap, Idx, Slab, index_type, work};
use crate::error::Result;
use crate::term::{Goal, Term};
use crate::trie::FrameIndex;

index_type! {
    /// A run of a subgoal's clauses, on the scheduler's stack.
    pub(crate) struct GeneratorIndex;
}

index_type! {
    struct LiveIndex;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct FrameRef {
    pub(crate) table: TableIndex,
    pub(crate) frame: FrameIndex,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum State {
    /// New, or abandoned, or its producer was.
    Incomplete,
    Evaluating,
    Consuming,
    Complete {
        was_generator: bool,
    },
}

// A frame's header is its flags, two words, and its number of variables. The two words are its
// packed list if it is complete, and otherwise name its `Live` part. Zeros are a complete frame.
const WAS_GENERATOR: u32 = 1 << 15;
const STATE_SHIFT: u32 = 16;
/// Its list is a copy of at most one binding from a store, and the second word its timestamp there.
const COPIED: u32 = 1 << 18;
const KIND_SHIFT: u32 = 20;
const STATE: u32 = 3 << STATE_SHIFT;
const INCOMPLETE: u32 = 1 << STATE_SHIFT;
const EVALUATING: u32 = 2 << STATE_SHIFT;
const CONSUMING: u32 = 3 << STATE_SHIFT;

#[derive(Default)]
struct Live {
    list: List,
    producer: Option<FrameIndex>,
    first_consumer: Option<FrameIndex>,
    next_consumer: Option<FrameIndex>,
    previous_consumer: Option<FrameIndex>,
    generator: Option<GeneratorIndex>,
    watch: Option<WatchIndex>,
    /// Whether it ever lost a producer.
    orphaned: bool,
    /// Whether its component is stuck, so that its negation goes on with a delay.
    delayed: bool,
}

pub(crate) struct Running<'a> {
    pub(crate) list: &'a mut List,
    pub(crate) variables: u32,
    watch: &'a mut Option<WatchIndex>,
}

impl Running<'_> {
    /// As `Frames::touch`.
    #[inline(always)]
    pub(crate) fn touch(self, news: &mut News) {
        if let Some(watch) = self.watch.take() {
            news.queue(watch);
        }
    }
}

pub(crate) struct Frames {
    calls: Calls,
    lives: Slab<LiveIndex, Live>,
    evaluating: u32,
    conversions: u64,
}

impl Frames {
    pub(crate) fn new(arity: usize, heap: &Heap) -> Self {
        let (calls, lives) = (Calls::new(arity, heap), Slab::new(heap));
        Self { calls, lives, evaluating: 0, conversions: 0 }
    }

    #[inline]
    pub(crate) fn calls(&self) -> &Calls {
        &self.calls
    }

    /// Removed frames too, which are complete and have no answers.
    pub(crate) fn all(&self) -> impl DoubleEndedIterator<Item = FrameIndex> + use<> {
        work::count(self.calls.end());
        (0..self.calls.end()).map(FrameIndex::new)
    }

    pub(crate) fn evaluating(&self) -> u32 {
        self.evaluating
    }

    pub(crate) fn conversions(&self) -> u64 {
        self.conversions
    }

    /// Adds a listed frame: a named generator if it is given a list, and else an incomplete one.
    #[inline(always)]
    pub(crate) fn add(
        &mut self,
        goal: Goal,
        hash: u64,
        list: Option<List>,
        table: TableIndex,
        handles: &mut Handles,
    ) -> Result<FrameIndex> {
        let flags = if list.is_some() { EVALUATING | WAS_GENERATOR | NAMED } else { INCOMPLETE };
        let live = self.lives.insert(Live { list: list.unwrap_or_default(), ..Live::default() })?;
        let header = [flags, live.index() as u32, 0, goal.variables];
        let frame = self.calls.add(goal.call, hash, header, table, handles);
        match frame {
            Ok(_) => self.evaluating += u32::from(list.is_some()),
            Err(_) => _ = self.lives.remove(live),
        }
        frame
    }

    /// From here on the host may have its handle.
    #[inline]
    pub(crate) fn set_named(&mut self, frame: FrameIndex) {
        self.calls.set_named(frame);
    }

    pub(crate) fn unlist(&mut self, frame: FrameIndex) {
        self.calls.unlist(frame);
    }

    pub(crate) fn unlist_all(&mut self) {
        self.calls.unlist_all();
    }

    /// Removes a frame that is not listed and that nothing names, and gives its answers.
    pub(crate) fn remove(&mut self, frame: FrameIndex, news: &mut News) -> List {
        self.finish(frame, news);
        (self.list(frame), self.calls.remove(frame)).0
    }

    /// Gives back the room of the frames that were removed.
    pub(crate) fn shrink(&mut self, handles: &mut Handles) {
        self.calls.shrink(handles);
        self.lives.sort_free_places();
    }

    #[inline(always)]
    fn header(&self, frame: FrameIndex) -> [u32; 4] {
        self.calls.header(frame).map(Term::word)
    }

    /// Replaces some of a frame's flags.
    #[inline(always)]
    fn set_flags(&mut self, frame: FrameIndex, which: u32, flags: u32) {
        let word = &mut self.calls.header_mut(frame)[0];
        *word = Term::from_word(word.word() & !which | flags);
    }

    #[inline(always)]
    pub(crate) fn state(&self, frame: FrameIndex) -> State {
        match self.header(frame)[0] & STATE {
            INCOMPLETE => State::Incomplete,
            EVALUATING => State::Evaluating,
            CONSUMING => State::Consuming,
            _ => State::Complete { was_generator: self.was_generator(frame) },
        }
    }

    #[inline(always)]
    pub(crate) fn is_complete(&self, frame: FrameIndex) -> bool {
        self.header(frame)[0] & STATE == 0
    }

    #[inline(always)]
    pub(crate) fn variables(&self, frame: FrameIndex) -> u32 {
        self.header(frame)[3]
    }

    pub(crate) fn goal(&self, frame: FrameIndex) -> Goal<'_> {
        Goal { call: self.calls.get(frame), variables: self.variables(frame) }
    }

    #[inline(always)]
    pub(crate) fn list(&self, frame: FrameIndex) -> List {
        let [flags, first, second, _] = self.header(frame);
        match self.live(frame) {
            Some(live) => live.list,
            None if flags & COPIED == 0 => List::unpack(flags >> KIND_SHIFT, [first, second]),
            None => List::unpack(flags >> KIND_SHIFT & 1, [first, 0]),
        }
    }

    /// Whether a complete frame has an answer, if nothing more is to be said of its answers.
    #[inline(always)]
    pub(crate) fn verdict(&self, frame: FrameIndex) -> Option<bool> {
        let [flags, .., variables] = self.header(frame);
        List::verdict(flags >> KIND_SHIFT, variables).filter(|_| flags & STATE == 0)
    }

    #[inline(always)]
    pub(crate) fn set_list(&mut self, frame: FrameIndex, list: List) {
        if let Some(live) = self.live_index(frame) {
            return self.lives[live].list = list;
        }
        self.set_complete(frame, list);
    }

    #[inline(always)]
    fn set_complete(&mut self, frame: FrameIndex, list: List) {
        let ((kind, [first, second]), header) = (list.pack(), self.calls.header_mut(frame));
        let flags = header[0].word() & !(u32::MAX << STATE_SHIFT) | kind << KIND_SHIFT;
        header[..3].copy_from_slice(&[flags, first, second].map(Term::from_word));
    }

    /// Gives a complete frame a copy of its answers in a store, which are at most one binding.
    pub(crate) fn set_copy(&mut self, frame: FrameIndex, list: List, timestamp: u32) {
        self.set_list(frame, list);
        self.set_flags(frame, COPIED, COPIED);
        self.calls.header_mut(frame)[2] = Term::from_word(timestamp);
    }

    /// The timestamp of such a frame.
    #[inline]
    pub(crate) fn copied_at(&self, frame: FrameIndex) -> Option<u32> {
        let [flags, _, timestamp, _] = self.header(frame);
        (flags & COPIED != 0).then_some(timestamp)
    }

    /// The list of a frame that is not complete, and its call.
    #[inline(always)]
    pub(crate) fn list_mut(&mut self, frame: FrameIndex) -> (&mut List, &[Term]) {
        let live = self.live_index(frame).expect("the frame is not complete");
        (&mut self.lives[live].list, self.calls.get(frame))
    }

    /// What inserting an answer needs of a frame, if it is evaluating.
    #[inline(always)]
    pub(crate) fn running(&mut self, frame: FrameIndex) -> Option<Running<'_>> {
        let [flags, live, _, variables] = self.header(frame);
        let live = (flags & STATE == EVALUATING).then(|| Idx::new(live as usize))?;
        let Live { list, watch, .. } = &mut self.lives[live];
        Some(Running { list, watch, variables })
    }

    #[inline(always)]
    fn live_index(&self, frame: FrameIndex) -> Option<LiveIndex> {
        let [flags, live, ..] = self.header(frame);
        (flags & STATE != 0).then(|| Idx::new(live as usize))
    }

    #[inline(always)]
    fn live(&self, frame: FrameIndex) -> Option<&Live> {
        Some(&self.lives[self.live_index(frame)?])
    }

    #[inline(always)]
    fn live_mut(&mut self, frame: FrameIndex) -> &mut Live {
        let live = self.live_index(frame).expect("the frame is not complete");
        &mut self.lives[live]
    }

    #[inline]
    pub(crate) fn was_generator(&self, frame: FrameIndex) -> bool {
        self.header(frame)[0] & WAS_GENERATOR != 0
    }

    pub(crate) fn has_consumers(&self, frame: FrameIndex) -> bool {
        self.live(frame).is_some_and(|live| live.first_consumer.is_some())
    }

    pub(crate) fn is_orphaned(&self, frame: FrameIndex) -> bool {
        self.live(frame).is_some_and(|live| live.orphaned)
    }

    /// The evaluating generator that finds a frame's answers.
    #[inline]
    pub(crate) fn producer(&self, frame: FrameIndex) -> Option<FrameIndex> {
        match self.state(frame) {
            State::Evaluating => Some(frame),
            State::Consuming => self.live(frame)?.producer,
            State::Incomplete | State::Complete { .. } => None,
        }
    }

    /// The scheduler's generator for a frame, if the frame is evaluating under one.
    #[inline]
    pub(crate) fn generator(&self, frame: FrameIndex) -> Option<GeneratorIndex> {
        self.live(frame)?.generator
    }

    pub(crate) fn set_generator(&mut self, frame: FrameIndex, generator: GeneratorIndex) {
        self.live_mut(frame).generator = Some(generator);
    }

    pub(crate) fn is_delayed(&self, frame: FrameIndex) -> bool {
        self.live(frame).is_some_and(|live| live.delayed)
    }

    pub(crate) fn delay(&mut self, frame: FrameIndex, news: &mut News) {
        if !self.is_complete(frame) {
            self.live_mut(frame).delayed = true;
            self.touch(frame, news);
        }
    }

    /// Whether its producer runs under an engine's own completion algorithm.
    pub(crate) fn is_unscheduled(&self, frame: FrameIndex) -> bool {
        self.producer(frame).is_some_and(|producer| self.generator(producer).is_none())
    }

    #[inline]
    pub(crate) fn is_watched(&self, frame: FrameIndex) -> bool {
        self.live(frame).is_some_and(|live| live.watch.is_some())
    }

    /// The watch that the next change of a frame that is not complete will queue.
    #[inline]
    pub(crate) fn watch(&mut self, frame: FrameIndex, news: &mut News) -> Result<WatchIndex> {
        let watch = &mut self.live_mut(frame).watch;
        watch.map_or_else(|| Ok(*watch.insert(news.new_watch()?)), Ok)
    }

    #[inline(always)]
    pub(crate) fn touch(&mut self, frame: FrameIndex, news: &mut News) {
        if let Some(watch) = self.live_index(frame).and_then(|live| self.lives[live].watch.take()) {
            news.queue(watch);
        }
    }

    /// Makes an incomplete frame a generator.
    #[inline]
    pub(crate) fn begin_evaluating(&mut self, frame: FrameIndex) {
        self.set_flags(frame, STATE, EVALUATING | WAS_GENERATOR);
        self.live_mut(frame).delayed = false;
        self.evaluating += 1;
    }

    /// Makes an incomplete frame consume from an evaluating one, or completes it with a complete
    /// one. It retrieves its answers when it is read.
    pub(crate) fn attach(&mut self, frame: FrameIndex, producer: FrameIndex, news: &mut News) {
        if self.is_complete(producer) {
            return self.finish(frame, news);
        }
        let next = self.live_mut(producer).first_consumer.replace(frame);
        next.into_iter().for_each(|next| self.live_mut(next).previous_consumer = Some(frame));
        let live = self.live_mut(frame);
        (live.producer, live.next_consumer, live.previous_consumer) = (Some(producer), next, None);
        self.set_flags(frame, STATE, CONSUMING);
    }

    /// Makes a frame incomplete. The frames that consume from it stay in its list.
    #[inline]
    pub(crate) fn stop(&mut self, frame: FrameIndex, news: &mut News) {
        self.touch(frame, news);
        match self.state(frame) {
            State::Evaluating => {
                self.live_mut(frame).generator = None;
                self.evaluating -= 1;
            }
            State::Consuming => self.unlink(frame),
            State::Incomplete | State::Complete { .. } => return,
        }
        self.set_flags(frame, STATE, INCOMPLETE);
    }

    fn unlink(&mut self, frame: FrameIndex) {
        let live = self.live_mut(frame);
        let (producer, previous, next) =
            (live.producer.take(), live.previous_consumer, live.next_consumer);
        next.into_iter().for_each(|next| self.live_mut(next).previous_consumer = previous);
        match (previous, producer) {
            (Some(previous), _) => self.live_mut(previous).next_consumer = next,
            (None, Some(producer)) => self.live_mut(producer).first_consumer = next,
            (None, None) => unreachable!("a consuming frame has a producer"),
        }
    }

    /// Takes one frame out of the list of those that consume from this one. It is then incomplete.
    #[inline]
    fn take_consumer(&mut self, producer: FrameIndex, news: &mut News) -> Option<FrameIndex> {
        self.live(producer)?.first_consumer.inspect(|&consumer| self.stop(consumer, news))
    }

    /// Completes a frame that nobody consumes from.
    pub(crate) fn finish(&mut self, frame: FrameIndex, news: &mut News) {
        self.stop(frame, news);
        if let Some(live) = self.live_index(frame) {
            let list = self.lives.remove(live).list;
            self.set_complete(frame, list);
        }
    }

    /// Completes an evaluating frame, and with it those that consume from it. Gives its list.
    #[inline(always)]
    pub(crate) fn complete(&mut self, frame: FrameIndex, news: &mut News) -> List {
        let live = self.live_index(frame).expect("the frame is evaluating");
        while let Some(consumer) = self.lives[live].first_consumer {
            self.finish(consumer, news);
        }
        let Live { list, watch, .. } = self.lives.remove(live);
        self.evaluating -= 1;
        self.set_complete(frame, list);
        if let Some(watch) = watch {
            news.queue(watch);
        }
        list
    }

    /// The paper's conversion, for the frames: a generator and its consumers get a new producer.
    pub(crate) fn convert(&mut self, frame: FrameIndex, producer: FrameIndex, news: &mut News) {
        self.conversions += u64::from(self.state(frame) == State::Evaluating);
        while let Some(consumer) = self.take_consumer(frame, news) {
            self.attach(consumer, producer, news);
        }
        self.stop(frame, news);
        self.attach(frame, producer, news);
    }

    /// Leaves the frames that consume from a generator without a producer.
    pub(crate) fn orphan_consumers(&mut self, frame: FrameIndex, news: &mut News) {
        while let Some(consumer) = self.take_consumer(frame, news) {
            self.live_mut(consumer).orphaned = true;
        }
    }
}
