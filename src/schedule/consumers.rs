//! Dependency frames: suspended consumers, each in one `Place`.
//!
//! A consumer starts awake. One that finds nothing to read waits in the list of its frame's watch,
//! and is awake again once that watch is queued. It ends as dropped, and is gone when the engine
//! has heard so.

use super::awake::Awake;
use super::sweep::{Order, Sweep};
use super::{Owner, Waiter};
use crate::answers::{ConsumerIndex, WatchIndex};
use crate::arena::{Buf, Heap, Idx, IndexVec, work};
use crate::error::{Error, Limit, Result};
use crate::space::Space;
use crate::subgoal::{Cursor, STST_MAX_SUBGOALS};
use std::ops::{Index, IndexMut};

#[derive(Clone, Copy, PartialEq)]
enum Place {
    Awake,
    Waiting {
        watch: WatchIndex,
        previous: Option<ConsumerIndex>,
        next: Option<ConsumerIndex>,
    },
    Dropped {
        next: Option<ConsumerIndex>,
    },
    /// A hole in the stack.
    Gone,
}

pub(super) struct Consumer {
    pub(super) word: u64,
    pub(super) waiter: Waiter,
    pub(super) serial: u64,
    pub(super) cursor: Cursor,
    pub(super) owner: Owner,
    /// Whether its owner belongs to the component that it reads, as far as is known.
    pub(super) inside: bool,
    /// Whether it is in `Consumers::withheld`.
    withheld: bool,
    place: Place,
}

impl Consumer {
    pub(super) fn new(
        (word, waiter): (u64, Waiter),
        serial: u64,
        cursor: Cursor,
        owner: Owner,
    ) -> Self {
        Self {
            word,
            waiter,
            serial,
            cursor,
            owner,
            inside: owner.is_some(),
            withheld: false,
            place: Place::Awake,
        }
    }

    fn is_live(&self) -> bool {
        matches!(self.place, Place::Awake | Place::Waiting { .. })
    }
}

pub(super) struct Consumers {
    stack: IndexVec<ConsumerIndex, Consumer>,
    awake: Awake,
    order: Order,
    dropped: Option<ConsumerIndex>,
    /// Those that wait for an interim answer or a delay, which their loop may yet let them have.
    withheld: Buf<ConsumerIndex>,
}

impl Consumers {
    pub(super) fn new(heap: &Heap) -> Self {
        let (stack, awake, order) = (IndexVec::new(heap), Awake::new(heap), Order::new(heap));
        Self { stack, awake, order, dropped: None, withheld: Buf::new(heap) }
    }

    /// The index that the next consumer will get.
    pub(super) fn next_index(&self) -> ConsumerIndex {
        self.stack.end()
    }

    pub(super) fn from(&self, first: ConsumerIndex) -> impl Iterator<Item = ConsumerIndex> + use<> {
        self.stack.indexes_from(first)
    }

    pub(super) fn is_live(&self, at: ConsumerIndex) -> bool {
        self.stack.get(at).is_some_and(Consumer::is_live)
    }

    pub(super) fn is_awake(&self, at: ConsumerIndex) -> bool {
        self.awake.contains(at)
    }

    pub(super) fn live(&self) -> impl Iterator<Item = &Consumer> {
        self.live_since(0)
    }

    /// Youngest first.
    pub(super) fn live_since(&self, mark: u64) -> impl Iterator<Item = &Consumer> {
        self.stack.iter().rev().take_while(move |it| it.serial > mark).filter(|it| it.is_live())
    }

    /// Makes sure that `push` succeeds.
    #[inline]
    pub(super) fn reserve(&mut self) -> Result<()> {
        let at = self.stack.reserve()?;
        if at.index() >= STST_MAX_SUBGOALS as usize {
            return Err(Error::Limit(Limit::Subgoals));
        }
        self.order.make_room(at).and(self.awake.make_room(at))
    }

    /// It starts awake: by its first visit it often has answers, and need never wait.
    #[inline]
    pub(super) fn push(&mut self, space: &mut Space, consumer: Consumer) -> ConsumerIndex {
        space.table_mut(consumer.cursor.table).pin();
        let at = self.stack.push_reserved(consumer);
        self.awake.insert(at);
        at
    }

    /// Adds a consumer that has nothing to read, ever.
    pub(super) fn push_dropped(&mut self, consumer: Consumer) -> ConsumerIndex {
        let place = Place::Dropped { next: self.dropped };
        *self.dropped.insert(self.stack.push_reserved(Consumer { place, ..consumer }))
    }

    /// Lets an awake consumer sleep until a watch is queued.
    #[inline]
    pub(super) fn wait(&mut self, space: &mut Space, at: ConsumerIndex, watch: WatchIndex) {
        let next = space.news().waiting(watch).replace(at);
        if let Some(Place::Waiting { previous, .. }) = next.map(|next| &mut self.stack[next].place)
        {
            *previous = Some(at);
        }
        self.stack[at].place = Place::Waiting { watch, previous: None, next };
        self.awake.remove(at);
    }

    /// Wakes the consumers of every frame that may have changed. `feeder` has just been resumed.
    #[inline]
    pub(super) fn wake(&mut self, space: &mut Space, feeder: Option<ConsumerIndex>) -> Result<()> {
        space.spread_news()?;
        while let Some(mut waiting) = space.news().take_queued() {
            while let Some(at) = waiting {
                work::count(1);
                let place = std::mem::replace(&mut self.stack[at].place, Place::Awake);
                waiting = if let Place::Waiting { next, .. } = place { next } else { None };
                self.awake.insert(at);
                self.order.note_woken(at, feeder);
            }
        }
        Ok(())
    }

    /// The next awake consumer from `base` on, in the order of a sweep.
    #[inline]
    pub(super) fn next_to_visit(
        &mut self,
        sweep: &mut Sweep,
        base: ConsumerIndex,
    ) -> Option<ConsumerIndex> {
        self.order.next(sweep, base, &self.awake)
    }

    pub(super) fn withhold(&mut self, at: ConsumerIndex) -> Result<()> {
        if !self.stack[at].withheld {
            self.withheld.push(at)?;
            self.stack[at].withheld = true;
        }
        Ok(())
    }

    /// Takes out a withheld consumer from `base` on that is `wanted`, and makes it awake.
    pub(super) fn release(
        &mut self,
        space: &mut Space,
        base: ConsumerIndex,
        wanted: impl Fn(&Consumer) -> bool,
    ) -> Option<ConsumerIndex> {
        // An inner loop's are the last, since no other loop runs meanwhile.
        for nth in (0..self.withheld.len()).rev() {
            let at = Some(self.withheld[nth]).filter(|&at| at >= base)?;
            let live = self.stack.get(at).is_some_and(|it| it.withheld && it.is_live());
            if live && !wanted(&self.stack[at]) {
                continue;
            }
            self.withheld[nth..].rotate_left(1);
            self.withheld.pop();
            if live {
                self.leave_place(space, at);
                (self.stack[at].withheld, self.stack[at].place) = (false, Place::Awake);
                self.awake.insert(at);
                return Some(at);
            }
        }
        None
    }

    pub(super) fn is_withheld(&self, at: ConsumerIndex) -> bool {
        self.stack[at].withheld
    }

    #[inline]
    fn leave_place(&mut self, space: &mut Space, at: ConsumerIndex) {
        let Place::Waiting { watch, previous, next } = self.stack[at].place else {
            return self.awake.remove(at);
        };
        if let Some(Place::Waiting { previous: link, .. }) =
            next.map(|it| &mut self.stack[it].place)
        {
            *link = previous;
        }
        match previous.map(|previous| &mut self.stack[previous].place) {
            Some(Place::Waiting { next: link, .. }) => *link = next,
            _ => *space.news().waiting(watch) = next,
        }
    }

    /// Ends a consumer, unless it has ended.
    #[inline]
    pub(super) fn end(&mut self, space: &mut Space, at: ConsumerIndex) {
        if self.stack[at].is_live() {
            self.leave_place(space, at);
            space.table_mut(self.stack[at].cursor.table).unpin();
            self.stack[at].place = Place::Dropped { next: self.dropped.replace(at) };
        }
    }

    pub(super) fn has_dropped(&self) -> bool {
        self.dropped.is_some()
    }

    /// A consumer that has ended, for the engine to hear of. `trim` must follow.
    #[inline]
    pub(super) fn take_dropped(&mut self) -> Option<ConsumerIndex> {
        let at = self.dropped?;
        let place = std::mem::replace(&mut self.stack[at].place, Place::Gone);
        self.dropped = if let Place::Dropped { next } = place { next } else { None };
        Some(at)
    }

    /// Pops the holes on top of the stack, down to `floor` at most.
    #[inline]
    pub(super) fn trim(&mut self, floor: ConsumerIndex) {
        let holes = self
            .stack
            .indexes_from(floor)
            .rev()
            .take_while(|&at| self.stack[at].place == Place::Gone);
        let Some(end) = holes.last() else { return };
        self.stack.truncate(end);
        self.order.truncate(end);
        if end.index() == 0 {
            self.awake.reset();
            self.withheld.reset();
        }
    }
}

impl Index<ConsumerIndex> for Consumers {
    type Output = Consumer;

    fn index(&self, at: ConsumerIndex) -> &Consumer {
        &self.stack[at]
    }
}

impl IndexMut<ConsumerIndex> for Consumers {
    fn index_mut(&mut self, at: ConsumerIndex) -> &mut Consumer {
        &mut self.stack[at]
    }
}
