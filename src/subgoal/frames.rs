//! A table's subgoal frames, and how they pass from state to state.
//!
//! A frame has a `Live` part exactly while it is not complete. A consuming frame is in the list of
//! its producer, which is evaluating. Whatever a waiting consumer must see queues the frame's watch.

use super::SlotIndex;
use crate::answers::{List, News, TableIndex, WatchIndex};
use crate::arena::{Buf, Heap, IndexVec, Slab, index_type};
use crate::error::Result;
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

/// All that a complete subgoal keeps, beside its call.
struct Frame {
    list: List,
    /// `None` until a call of it has succeeded.
    slot: Option<SlotIndex>,
    live: Option<LiveIndex>,
    /// A call has fewer than 2^24 variables. Not a `[u8; 3]`, which is read in other pieces than
    /// it is written in: the processor then waits for all earlier writes, cache misses included.
    variables_low: u16,
    variables_high: u8,
    state: State,
}

const _: () = assert!(size_of::<Frame>() == 24);

#[derive(Default)]
struct Live {
    producer: Option<FrameIndex>,
    first_consumer: Option<FrameIndex>,
    next_consumer: Option<FrameIndex>,
    previous_consumer: Option<FrameIndex>,
    generator: Option<GeneratorIndex>,
    watch: Option<WatchIndex>,
    was_generator: bool,
    /// Whether it ever lost a producer.
    orphaned: bool,
    /// Whether its component is stuck, so that its negation goes on with a delay.
    delayed: bool,
}

pub(crate) struct Frames {
    frames: IndexVec<FrameIndex, Frame>,
    lives: Slab<LiveIndex, Live>,
    /// Frames that were removed, to be used again.
    free: Buf<FrameIndex>,
    evaluating: u32,
    conversions: u64,
}

impl Frames {
    pub(crate) fn new(heap: &Heap) -> Self {
        Self {
            frames: IndexVec::new(heap),
            lives: Slab::new(heap),
            free: Buf::new(heap),
            evaluating: 0,
            conversions: 0,
        }
    }

    /// Removed frames too, which are complete and have no slot.
    pub(crate) fn all(&self) -> impl DoubleEndedIterator<Item = FrameIndex> + use<> {
        self.frames.indexes()
    }

    pub(crate) fn evaluating(&self) -> u32 {
        self.evaluating
    }

    pub(crate) fn conversions(&self) -> u64 {
        self.conversions
    }

    /// Makes sure that `add` succeeds, and says which frame it will give.
    #[inline]
    pub(crate) fn reserve(&mut self) -> Result<FrameIndex> {
        self.lives.reserve()?;
        self.free.last().map_or_else(|| self.frames.reserve(), |&frame| Ok(frame))
    }

    /// Adds an incomplete frame.
    #[inline]
    pub(crate) fn add(&mut self, variables: u32) -> Result<FrameIndex> {
        let new = Frame {
            list: List::Empty,
            slot: None,
            live: Some(self.lives.insert(Live::default())?),
            variables_low: variables as u16,
            variables_high: (variables >> 16) as u8,
            state: State::Incomplete,
        };
        let Some(frame) = self.free.pop() else { return Ok(self.frames.push_reserved(new)) };
        self.frames[frame] = new;
        Ok(frame)
    }

    /// Removes a frame that nothing names, and gives its answers and its slot.
    pub(crate) fn remove(
        &mut self,
        frame: FrameIndex,
        news: &mut News,
    ) -> (List, Option<SlotIndex>) {
        self.finish(frame, news);
        // Without memory for the list, the frame is only not used again.
        _ = self.free.push(frame);
        let removed = &mut self.frames[frame];
        removed.state = State::Complete { was_generator: false };
        (std::mem::replace(&mut removed.list, List::Empty), removed.slot.take())
    }

    #[inline]
    pub(crate) fn state(&self, frame: FrameIndex) -> State {
        self.frames[frame].state
    }

    #[inline]
    pub(crate) fn is_complete(&self, frame: FrameIndex) -> bool {
        matches!(self.state(frame), State::Complete { .. })
    }

    #[inline]
    pub(crate) fn variables(&self, frame: FrameIndex) -> u32 {
        let frame = &self.frames[frame];
        u32::from(frame.variables_high) << 16 | u32::from(frame.variables_low)
    }

    #[inline]
    pub(crate) fn list(&self, frame: FrameIndex) -> List {
        self.frames[frame].list
    }

    #[inline]
    pub(crate) fn list_ref(&self, frame: FrameIndex) -> &List {
        &self.frames[frame].list
    }

    #[inline]
    pub(crate) fn list_mut(&mut self, frame: FrameIndex) -> &mut List {
        &mut self.frames[frame].list
    }

    #[inline]
    pub(crate) fn slot(&self, frame: FrameIndex) -> Option<SlotIndex> {
        self.frames[frame].slot
    }

    pub(crate) fn set_slot(&mut self, frame: FrameIndex, slot: SlotIndex) {
        self.frames[frame].slot = Some(slot);
    }

    #[inline]
    fn live(&self, frame: FrameIndex) -> Option<&Live> {
        self.frames[frame].live.map(|live| &self.lives[live])
    }

    #[inline]
    fn live_mut(&mut self, frame: FrameIndex) -> &mut Live {
        &mut self.lives[self.frames[frame].live.expect("the frame is not complete")]
    }

    pub(crate) fn was_generator(&self, frame: FrameIndex) -> bool {
        match self.state(frame) {
            State::Complete { was_generator } => was_generator,
            _ => self.live(frame).is_some_and(|live| live.was_generator),
        }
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
        if let Some(watch) = self.frames[frame].live.and_then(|live| self.lives[live].watch.take())
        {
            news.queue(watch);
        }
    }

    /// Makes an incomplete frame a generator.
    #[inline]
    pub(crate) fn begin_evaluating(&mut self, frame: FrameIndex) {
        self.frames[frame].state = State::Evaluating;
        let live = self.live_mut(frame);
        (live.was_generator, live.delayed) = (true, false);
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
        self.frames[frame].state = State::Consuming;
    }

    /// Makes a frame incomplete. The frames that consume from it stay in its list.
    #[inline]
    pub(crate) fn stop(&mut self, frame: FrameIndex, news: &mut News) {
        self.touch(frame, news);
        match std::mem::replace(&mut self.frames[frame].state, State::Incomplete) {
            State::Evaluating => {
                self.live_mut(frame).generator = None;
                self.evaluating -= 1;
            }
            State::Consuming => self.unlink(frame),
            State::Incomplete => {}
            complete => self.frames[frame].state = complete,
        }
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
    #[inline]
    pub(crate) fn finish(&mut self, frame: FrameIndex, news: &mut News) {
        if self.state(frame) == State::Consuming {
            self.unlink(frame);
        }
        let finished = &mut self.frames[frame];
        if let Some(live) = finished.live.take() {
            let Live { was_generator, watch, .. } = self.lives.remove(live);
            self.evaluating -= u32::from(finished.state == State::Evaluating);
            finished.state = State::Complete { was_generator };
            watch.into_iter().for_each(|watch| news.queue(watch));
        }
    }

    /// Completes a generator, and with it the frames that consume from it.
    #[inline]
    pub(crate) fn complete(&mut self, frame: FrameIndex, news: &mut News) {
        while let Some(consumer) = self.take_consumer(frame, news) {
            self.finish(consumer, news);
        }
        self.finish(frame, news);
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
