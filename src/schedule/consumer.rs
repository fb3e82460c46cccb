//! Dependency frames: suspended consumers, and the lists in which they wait.

use super::*;
use crate::error::{Error, Limit, Result};
use crate::table::{FrameRef, Handles, Kind, STST_MAX_SUBGOALS, Space};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Place {
    /// In `Scheduler::awake`.
    Awake,
    /// In its frame's list.
    Waiting,
    /// In `Scheduler::dropped`.
    Dropped,
    /// A hole in the stack.
    Gone,
}

pub(super) struct Consumer {
    pub(super) word: u64,
    serial: u64,
    pub(super) frame: FrameRef,
    pub(super) position: u32,
    /// The generator that it is internal to, or `QUERY`.
    pub(super) owner: u32,
    /// The sweep that last visited it.
    pub(super) round: u32,
    /// The consumer whose resumption last woke it; only a hint.
    pub(super) feeder: u32,
    previous: u32,
    next: u32,
    place: Place,
}

impl Consumer {
    pub(super) fn is_awake(&self) -> bool {
        self.place == Place::Awake
    }

    fn is_live(&self) -> bool {
        matches!(self.place, Place::Awake | Place::Waiting)
    }
}

impl Scheduler {
    /// Gives `None` if the owner no longer runs.
    #[inline]
    pub(crate) fn suspend(
        &mut self,
        space: &mut Space,
        owner: Owner,
        cursor: u64,
        word: u64,
    ) -> Result<Option<u64>> {
        let (frame, position) = space.locate(cursor)?;
        let Some(owner) = self.running(space, owner)? else { return Ok(None) };
        let at = self.consumers.len() as u32;
        if at >= STST_MAX_SUBGOALS {
            return Err(Error::Limit(Limit::Subgoals));
        }
        self.consumers.reserve(1)?;
        self.awake.make_room(at)?;
        self.depend(space, frame)?;
        // It starts awake: by its first visit it often has answers, and need never wait.
        let (serial, place) = (self.tick(), Place::Awake);
        self.consumers.push_reserved(Consumer {
            word,
            serial,
            frame,
            position,
            owner,
            round: 0,
            feeder: NONE,
            previous: NONE,
            next: NONE,
            place,
        });
        self.awake.insert(at);
        space.table_mut(frame.table).pins += 1;
        Ok(Some(self.consumer_handle(space, at)))
    }

    #[inline(always)]
    pub(super) fn consumer_handle(&self, space: &Space, at: u32) -> u64 {
        space.handles.make(Kind::Consumer, at, self.consumers[at as usize].serial as u32)
    }

    #[inline(always)]
    fn find_consumer(&self, space: &Space, handle: u64) -> Result<Option<u32>> {
        let at = space.handles.index(Kind::Consumer, handle)?;
        let live = self.consumers.get(at as usize).is_some_and(Consumer::is_live);
        Ok((live && self.consumer_handle(space, at) == handle).then_some(at))
    }

    #[inline(always)]
    pub(crate) fn position(&self, space: &Space, handle: u64) -> Result<(FrameRef, u32)> {
        let at = self.find_consumer(space, handle)?.ok_or(Error::Ended(&"dependency frame"))?;
        Ok((self.consumers[at as usize].frame, self.consumers[at as usize].position))
    }

    /// `position` has accepted the handle.
    #[inline(always)]
    pub(crate) fn advance(&mut self, handle: u64, answers: u32) {
        self.consumers[Handles::index_of(handle) as usize].position += answers;
    }

    pub(crate) fn drop_consumer(&mut self, space: &mut Space, handle: u64) -> Result<()> {
        if let Some(at) = self.find_consumer(space, handle)? {
            self.end_consumer(space, at);
        }
        Ok(())
    }

    /// Lets an awake consumer sleep until its frame changes.
    #[inline]
    pub(super) fn wait(&mut self, space: &mut Space, at: u32) -> Result<()> {
        let frame = self.consumers[at as usize].frame;
        self.depend(space, frame)?;
        space.watch(frame)?;
        let next =
            std::mem::replace(&mut space.table_mut(frame.table).frame_mut(frame.id).waiting, at);
        if let Some(next) = self.consumers.get_mut(next as usize) {
            next.previous = at;
        }
        let consumer = &mut self.consumers[at as usize];
        (consumer.previous, consumer.next, consumer.place) = (NONE, next, Place::Waiting);
        self.awake.remove(at);
        Ok(())
    }

    /// Wakes the consumers of every frame that may have changed.
    #[inline]
    pub(super) fn wake(&mut self, space: &mut Space, feeder: u32) -> Result<()> {
        while let Some(frame) = space.next_changed()? {
            let mut at = std::mem::replace(
                &mut space.table_mut(frame.table).frame_mut(frame.id).waiting,
                NONE,
            );
            while let Some(consumer) = self.consumers.get_mut(at as usize) {
                (consumer.place, consumer.feeder) = (Place::Awake, feeder);
                self.awake.insert(at);
                _ = self.woken.push(at);
                at = consumer.next;
            }
        }
        Ok(())
    }

    #[inline]
    pub(super) fn end_consumer(&mut self, space: &mut Space, at: u32) {
        let Consumer { frame, previous, next, place, .. } = self.consumers[at as usize];
        match place {
            Place::Dropped | Place::Gone => return,
            Place::Awake => self.awake.remove(at),
            Place::Waiting => {
                if let Some(next) = self.consumers.get_mut(next as usize) {
                    next.previous = previous;
                }
                match self.consumers.get_mut(previous as usize) {
                    Some(previous) => previous.next = next,
                    None => space.table_mut(frame.table).frame_mut(frame.id).waiting = next,
                }
            }
        }
        space.table_mut(frame.table).pins -= 1;
        let consumer = &mut self.consumers[at as usize];
        (consumer.place, consumer.next) =
            (Place::Dropped, std::mem::replace(&mut self.dropped, at));
    }

    /// The report of one consumer that has ended.
    #[inline]
    pub(super) fn next_dropped(&mut self, space: &Space) -> Option<Task> {
        let at = self.dropped;
        let consumer = self.consumers.get_mut(at as usize)?;
        (self.dropped, consumer.place) = (consumer.next, Place::Gone);
        let task = Task::Drop { word: consumer.word, consumer: self.consumer_handle(space, at) };
        self.trim_consumers();
        Some(task)
    }

    /// Pops the holes on top of the stack, but none that a generator counts as older than itself.
    #[inline]
    pub(super) fn trim_consumers(&mut self) {
        let floor = self.generators.last().map_or(0, |generator| generator.base as usize);
        while self.consumers[floor..].last().is_some_and(|consumer| consumer.place == Place::Gone) {
            self.consumers.pop();
        }
        if self.consumers.is_empty() && self.generators.is_empty() {
            self.consumers.reset();
            self.awake.reset();
            self.woken.reset();
        }
    }

    /// Fails if a continuation that `owner` suspended since `mark` may still be resumed. Says
    /// whether the owner still runs; if not, its continuations were dropped, and prove nothing.
    pub(crate) fn require_complete(&self, space: &Space, owner: Owner, mark: u64) -> Result<bool> {
        let Some(owner) = self.running(space, owner)? else { return Ok(false) };
        let mut since = self.consumers.iter().rev().take_while(|consumer| consumer.serial > mark);
        match since.find(|consumer| consumer.is_live() && consumer.owner == owner) {
            Some(&Consumer { frame: FrameRef { table, id }, .. }) => {
                Err(Error::Incomplete { table, id })
            }
            None => Ok(true),
        }
    }
}
