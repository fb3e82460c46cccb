//! The scheduler: which consumer to resume, which subgoal to restart, and when a component is
//! complete. Batched and local scheduling differ only in when the engine reads a generator's
//! cursor, so one protocol serves both.
//!
//! Generators and consumers each lie on a stack, in order of creation. A leader's loop serves the
//! consumers that are younger than it, whoever owns them.

mod awake;
mod call;
mod consumers;
mod ranking;
mod stack;
mod sweep;
mod task;

pub(crate) use task::Task;

use crate::answers::{ConsumerIndex, TableIndex};
use crate::arena::Heap;
use crate::error::{Blame, Error, Result};
use crate::space::Space;
use crate::subgoal::{Cursor, FrameRef, GeneratorIndex, State};
use crate::table::Demand;
use crate::trie::FrameIndex;
use consumers::{Consumers, Suspension};
use stack::CompletionStack;

/// A generator's handle, or `None` for the query.
pub(crate) type OwnerHandle = Option<u64>;

/// Whose clause some code belongs to: a generator's, or `None` for the query's.
type Owner = Option<GeneratorIndex>;

pub(crate) struct Scheduler {
    stack: CompletionStack,
    consumers: Consumers,
    /// Counts generators and consumers, to order them and to check their handles.
    clock: u64,
}

/// Whether a frame has lost its generator or its producer.
fn is_incomplete(space: &Space, at: FrameRef) -> bool {
    space.table(at.table).frames().state(at.frame) == State::Incomplete
}

impl Scheduler {
    pub(crate) fn new(heap: &Heap) -> Self {
        Self { stack: CompletionStack::new(heap), consumers: Consumers::new(heap), clock: 0 }
    }

    pub(crate) fn mark(&self) -> u64 {
        self.clock
    }

    /// Whether no generator is left.
    pub(crate) fn is_idle(&self) -> bool {
        self.stack.frames().next().is_none()
    }

    fn tick(&mut self) -> u64 {
        self.clock += 1;
        self.clock
    }

    /// Every table and frame that a generator or a consumer names.
    pub(crate) fn named(&self) -> impl Iterator<Item = (TableIndex, Option<FrameIndex>)> {
        let read = self.consumers.since(0).map(|it| (it.cursor.table, it.cursor.source.frame()));
        self.stack.frames().map(|at| (at.table, Some(at.frame))).chain(read)
    }

    /// The frame whose clause the engine is running, if its scheduling is local.
    #[inline]
    pub(crate) fn active(&self) -> Option<FrameRef> {
        self.stack.active.map(|at| self.stack.frame(at))
    }

    pub(crate) fn is_running(&self, space: &Space, owner: OwnerHandle) -> Result<bool> {
        Ok(self.stack.running(space, owner)?.is_some())
    }

    /// The frame of a generator whose clauses should still run.
    #[inline]
    pub(crate) fn frame(&self, space: &Space, generator: u64) -> Result<Option<FrameRef>> {
        Ok(self.stack.running(space, Some(generator))?.flatten().map(|at| self.stack.frame(at)))
    }

    /// A consumer, its cursor, and what it may read there.
    #[inline]
    pub(crate) fn locate(
        &mut self,
        space: &mut Space,
        handle: u64,
    ) -> Result<(ConsumerIndex, Cursor, Demand)> {
        let at = self.consumers.find(space, handle)?.ok_or(Error::Ended(&"dependency frame"))?;
        let (cursor, most) = self.consumers.cursor(space, &self.stack, at, true)?;
        Ok((at, cursor, Demand { inside: self.consumers[at].inside, most }))
    }

    #[inline]
    pub(crate) fn advance(&mut self, at: ConsumerIndex, position: u32) {
        self.consumers.advance(at, position);
    }

    /// The engine has been told that a consumer must wait.
    #[inline]
    pub(crate) fn exhaust(&mut self, at: ConsumerIndex) {
        self.consumers.exhaust(at);
    }

    pub(crate) fn drop_consumer(&mut self, space: &mut Space, handle: u64) -> Result<()> {
        if let Some(at) = self.consumers.find(space, handle)? {
            self.consumers.end(space, at);
        }
        Ok(())
    }

    /// Fails if a continuation that `owner` suspended since `mark` may still be resumed. Says
    /// whether the owner still runs; if not, its continuations were dropped, and prove nothing.
    pub(crate) fn require_complete(
        &self,
        space: &Space,
        owner: OwnerHandle,
        mark: u64,
    ) -> Result<bool> {
        let Some(owner) = self.stack.running(space, owner)? else { return Ok(false) };
        let mut since = self.consumers.since(mark).filter(|consumer| consumer.owner == owner);
        match since.find_map(|consumer| consumer.cursor.frame()) {
            Some(frame) => Err(space.blame(Blame::Incomplete, frame)),
            None => Ok(true),
        }
    }
}
