//! Dependency frames: suspended consumers, each in one `Place`.
//!
//! A consumer starts awake. One that finds nothing to read waits in the list of its frame's watch,
//! and is awake again once that watch is queued. It ends as dropped, and is gone when the engine
//! has heard so.

use super::awake::Awake;
use super::ranking::{RankingIndex, Rankings};
use super::sweep::{Order, Sweep};
use super::{CompletionStack, Owner, Task};
use crate::answers::{ConsumerIndex, WatchIndex};
use crate::arena::{Buf, Heap, Idx, IndexVec, work};
use crate::error::{Error, Limit, Result};
use crate::space::Space;
use crate::subgoal::{Cursor, Kind, STST_MAX_SUBGOALS, Source};
use std::ops::Index;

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

/// What an answer does for a consumer that has not read it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Waiter {
    /// It is resumed.
    Continuation,
    /// Nothing: it never asked for more than was there, so a cut has removed it.
    Reading,
    /// Its owner's clauses run again.
    Exhausted,
}

/// What a consumer reads, and for whom.
#[derive(Clone, Copy)]
pub(super) struct Suspension {
    pub(super) cursor: Cursor,
    pub(super) owner: Owner,
    /// Whether its owner belongs to the component that it reads, as far as is known.
    pub(super) inside: bool,
}

impl Suspension {
    /// Whether its owner belongs to the component that a loop is completing.
    pub(super) fn belongs_to(&self, leader: Owner) -> bool {
        self.owner.is_some() && self.owner >= leader
    }
}

/// In what order a consumer gets its answers.
#[derive(Clone, Copy, PartialEq)]
enum Turn {
    AsInserted,
    /// It reads a moded subgoal, and has had no answer.
    Undecided,
    /// Its cursor's position counts the answers that the ranking has released.
    Ranked(RankingIndex),
}

struct Consumer {
    turn: Turn,
    suspension: Suspension,
    waiter: Waiter,
    /// The host's name for its continuation; without one, the number of its owner's run.
    word: u64,
    serial: u64,
    /// Whether it is in `Consumers::withheld`.
    withheld: bool,
    place: Place,
}

impl Consumer {
    fn is_live(&self) -> bool {
        matches!(self.place, Place::Awake | Place::Waiting { .. })
    }
}

pub(super) struct Consumers {
    stack: IndexVec<ConsumerIndex, Consumer>,
    awake: Awake,
    order: Order,
    rankings: Rankings,
    dropped: Option<ConsumerIndex>,
    /// Those that wait for an interim answer or a delay, which their loop may yet let them have.
    withheld: Buf<ConsumerIndex>,
}

impl Consumers {
    pub(super) fn new(heap: &Heap) -> Self {
        let (stack, awake, order) = (IndexVec::new(heap), Awake::new(heap), Order::new(heap));
        Self {
            stack,
            awake,
            order,
            rankings: Rankings::new(heap),
            dropped: None,
            withheld: Buf::new(heap),
        }
    }

    /// The index that the next consumer will get.
    pub(super) fn next_index(&self) -> ConsumerIndex {
        self.stack.end()
    }

    #[inline]
    pub(super) fn handle(&self, space: &Space, at: ConsumerIndex) -> u64 {
        space.handles().make(Kind::Consumer, at, self.stack[at].serial as u32)
    }

    /// A consumer that has not ended.
    #[inline]
    pub(super) fn find(&self, space: &Space, handle: u64) -> Result<Option<ConsumerIndex>> {
        let at = space.handles().index(Kind::Consumer, handle)?;
        let is_live = self.stack.get(at).is_some_and(Consumer::is_live);
        Ok((is_live && self.handle(space, at) == handle).then_some(at))
    }

    pub(super) fn is_awake(&self, at: ConsumerIndex) -> bool {
        self.awake.contains(at)
    }

    /// Those that were made since a mark and have not ended, youngest first.
    pub(super) fn since(&self, mark: u64) -> impl Iterator<Item = &Suspension> {
        let younger = self.stack.iter().rev().take_while(move |it| it.serial > mark);
        younger.filter(|it| it.is_live()).map(|it| &it.suspension)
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

    /// It starts awake: by its first visit it often has answers, and need never wait. Without a
    /// cursor it has nothing to read, ever, and starts as dropped.
    #[inline]
    pub(super) fn push(
        &mut self,
        space: &mut Space,
        cursor: Option<Cursor>,
        owner: Owner,
        (waiter, word): (Waiter, u64),
        serial: u64,
    ) -> ConsumerIndex {
        let at = self.stack.end();
        let mut turn = Turn::AsInserted;
        let (cursor, place) = if let Some(cursor) = cursor {
            let table = space.table_mut(cursor.table);
            table.pin();
            if table.declaration().modes.is_some()
                && cursor.position == 0
                && waiter == Waiter::Continuation
            {
                turn = Turn::Undecided;
            }
            self.awake.insert(at);
            (cursor, Place::Awake)
        } else {
            let nowhere = Cursor { table: Idx::new(0), source: Source::Yes, position: 1 };
            (nowhere, Place::Dropped { next: self.dropped.replace(at) })
        };
        let (suspension, withheld) = (Suspension { cursor, owner, inside: owner.is_some() }, false);
        self.stack.push_reserved(Consumer {
            turn,
            suspension,
            waiter,
            word,
            serial,
            withheld,
            place,
        })
    }

    #[inline]
    pub(super) fn advance(&mut self, at: ConsumerIndex, position: u32) {
        let Consumer { turn, suspension: Suspension { cursor, .. }, .. } = &mut self.stack[at];
        (*turn, cursor.position) = match *turn {
            Turn::Ranked(_) => (*turn, cursor.position + 1),
            Turn::AsInserted | Turn::Undecided => (Turn::AsInserted, position),
        };
    }

    /// Lets a consumer inside a loop's component get the best answers first, if its subgoal has such.
    #[inline]
    pub(super) fn rank(
        &mut self,
        space: &Space,
        stack: &CompletionStack,
        leader: Owner,
        at: ConsumerIndex,
    ) -> Result<()> {
        if let Consumer { turn: Turn::Undecided, suspension, .. } = self.stack[at]
            && let (Source::Frame(_), Some(frame), true) =
                (suspension.cursor.source, suspension.cursor.frame(), suspension.inside)
        {
            let ranking = self.rankings.join(space, stack, leader, frame)?;
            self.stack[at].turn = ranking.map_or(Turn::AsInserted, Turn::Ranked);
        }
        Ok(())
    }

    /// The cursor at a consumer's next answer, and the most answers that may be read from there.
    #[inline]
    pub(super) fn cursor(
        &mut self,
        space: &mut Space,
        stack: &CompletionStack,
        at: ConsumerIndex,
        reading: bool,
    ) -> Result<(Cursor, u32)> {
        let Consumer { turn, suspension: Suspension { cursor, .. }, .. } = &mut self.stack[at];
        let Turn::Ranked(ranking) = *turn else { return Ok((*cursor, u32::MAX)) };
        let place = (ranking, &mut cursor.position);
        let position =
            space.exempt(|space| self.rankings.position(space, stack, place, reading))?;
        Ok((Cursor { position, ..*cursor }, 1))
    }

    /// As `Rankings::release`.
    #[inline]
    pub(super) fn release_best(&mut self, space: &mut Space, leader: Owner) -> Result<bool> {
        self.rankings.release(space, leader)
    }

    pub(super) fn exhaust(&mut self, at: ConsumerIndex) {
        if self.stack[at].waiter == Waiter::Reading {
            self.stack[at].waiter = Waiter::Exhausted;
        }
    }

    /// The host's word, unless the consumer only reads.
    pub(super) fn continuation(&self, at: ConsumerIndex) -> Option<u64> {
        (self.stack[at].waiter == Waiter::Continuation).then_some(self.stack[at].word)
    }

    /// Whether it only reads, and was cut or is from an earlier run of its owner, which has since
    /// read for itself.
    #[inline]
    pub(super) fn is_spent(&self, at: ConsumerIndex, generators: &CompletionStack) -> bool {
        match (self.stack[at].waiter, self[at].owner) {
            (Waiter::Continuation, _) => false,
            (Waiter::Exhausted, Some(owner)) => self.stack[at].word != generators.run(owner),
            _ => true,
        }
    }

    /// Lets an awake consumer sleep until a watch is queued.
    #[inline]
    pub(super) fn wait(&mut self, space: &mut Space, at: ConsumerIndex, watch: WatchIndex) {
        let next = space.news().waiting(watch).replace(at);
        self.set_previous(next, Some(at));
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

    /// The next awake consumer from `base` on, in the order of the sweep of a leader's loop.
    #[inline]
    pub(super) fn next_to_visit(
        &mut self,
        sweep: &mut Sweep,
        base: ConsumerIndex,
        leader: Owner,
    ) -> Option<ConsumerIndex> {
        let at = self.order.next(sweep, base, &self.awake)?;
        self.stack[at].suspension.inside = self[at].belongs_to(leader);
        Some(at)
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
        wanted: impl Fn(&Suspension) -> bool,
    ) -> Option<ConsumerIndex> {
        // An inner loop's are the last, since no other loop runs meanwhile.
        for nth in (0..self.withheld.len()).rev() {
            let at = Some(self.withheld[nth]).filter(|&at| at >= base)?;
            let live = self.stack.get(at).is_some_and(|it| it.withheld && it.is_live());
            if live && !wanted(&self[at]) {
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

    #[inline]
    fn set_previous(&mut self, of: Option<ConsumerIndex>, to: Option<ConsumerIndex>) {
        if let Some(Place::Waiting { previous, .. }) = of.map(|of| &mut self.stack[of].place) {
            *previous = to;
        }
    }

    #[inline]
    fn leave_place(&mut self, space: &mut Space, at: ConsumerIndex) {
        let Place::Waiting { watch, previous, next } = self.stack[at].place else {
            return self.awake.remove(at);
        };
        self.set_previous(next, previous);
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
            space.table_mut(self[at].cursor.table).unpin();
            if let Turn::Ranked(ranking) = self.stack[at].turn {
                self.rankings.leave(ranking);
            }
            self.stack[at].place = Place::Dropped { next: self.dropped.replace(at) };
        }
    }

    /// Ends the consumers from `base` on that belong to an owner or to a younger one.
    pub(super) fn end_owned(&mut self, space: &mut Space, base: ConsumerIndex, owner: Owner) {
        for at in self.stack.indexes_from(base) {
            if self[at].owner >= owner {
                self.end(space, at);
            }
        }
    }

    /// Ends the consumers from `base` on, whose component is complete, but wakes those that were
    /// withheld. Says whether there were any.
    #[inline]
    pub(super) fn complete(
        &mut self,
        space: &mut Space,
        leader: Owner,
        base: ConsumerIndex,
    ) -> bool {
        self.rankings.end_loop(leader);
        for at in self.stack.indexes_from(base) {
            if !self.stack[at].withheld {
                self.end(space, at);
            }
        }
        let released = std::iter::from_fn(|| self.release(space, base, |_| true)).count();
        // Without memory, the watches that have ended are freed later.
        _ = self.wake(space, None);
        released > 0
    }

    pub(super) fn has_dropped(&self) -> bool {
        self.dropped.is_some()
    }

    /// Removes a consumer that has ended, and gives the task that tells the engine, if it needs one.
    #[inline]
    pub(super) fn take_dropped(&mut self, space: &Space, floor: ConsumerIndex) -> Option<Task> {
        let at = self.dropped?;
        let place = std::mem::replace(&mut self.stack[at].place, Place::Gone);
        self.dropped = if let Place::Dropped { next } = place { next } else { None };
        let task =
            self.continuation(at).map(|word| Task::Drop { consumer: self.handle(space, at), word });
        self.trim(floor);
        task
    }

    /// Pops the holes on top of the stack, down to `floor` at most.
    #[inline]
    pub(super) fn trim(&mut self, floor: ConsumerIndex) {
        let is_hole = |&at: &ConsumerIndex| self.stack[at].place == Place::Gone;
        let Some(end) = self.stack.indexes_from(floor).rev().take_while(is_hole).last() else {
            return;
        };
        self.stack.truncate(end);
        self.order.truncate(end);
        if end.index() == 0 {
            self.awake.reset();
            self.withheld.reset();
            self.rankings.reset();
        }
    }
}

impl Index<ConsumerIndex> for Consumers {
    type Output = Suspension;

    fn index(&self, at: ConsumerIndex) -> &Suspension {
        &self.stack[at].suspension
    }
}
