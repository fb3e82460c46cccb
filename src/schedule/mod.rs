//! The scheduler: which consumer to resume, which subgoal to restart, and when a component is
//! complete. Batched and local scheduling differ only in when the engine reads a generator's
//! cursor, so one protocol serves both.
//!
//! Generators and consumers each lie on a stack, in order of creation. A leader's loop serves the
//! consumers that are younger than it, whoever owns them.

pub(crate) mod again;
mod awake;
mod call;
mod consumers;
mod stack;
mod sweep;
mod task;

pub(crate) use again::{Reader, Waiter};
pub(crate) use task::Task;

use crate::answers::{ConsumerIndex, TableIndex};
use crate::arena::Heap;
use crate::error::{Blame, Error, Result};
use crate::space::Space;
use crate::subgoal::{Cursor, FrameRef, GeneratorIndex, Kind};
use crate::trie::FrameIndex;
use consumers::Consumers;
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

/// The frame that a cursor reads, if it has one.
fn frame_of(cursor: Cursor) -> Option<FrameRef> {
    cursor.source.frame().map(|frame| FrameRef { table: cursor.table, frame })
}

impl Scheduler {
    pub(crate) fn new(heap: &Heap) -> Self {
        Self { stack: CompletionStack::new(heap), consumers: Consumers::new(heap), clock: 0 }
    }

    pub(crate) fn mark(&self) -> u64 {
        self.clock
    }

    fn tick(&mut self) -> u64 {
        self.clock += 1;
        self.clock
    }

    /// Every table and frame that a generator or a consumer names.
    pub(crate) fn named(&self) -> impl Iterator<Item = (TableIndex, Option<FrameIndex>)> {
        let read = self
            .consumers
            .live()
            .map(|consumer| (consumer.cursor.table, consumer.cursor.source.frame()));
        self.stack.frames().map(|at| (at.table, Some(at.frame))).chain(read)
    }

    #[inline]
    fn generator_handle(&self, space: &Space, at: GeneratorIndex) -> u64 {
        space.handles().make(Kind::Generator, at, self.stack[at].serial as u32)
    }

    /// The query, or a generator that is still on the stack.
    #[inline]
    fn find(&self, space: &Space, owner: OwnerHandle) -> Result<Option<Owner>> {
        let Some(handle) = owner else { return Ok(Some(None)) };
        let at = space.handles().index(Kind::Generator, handle)?;
        Ok((at < self.stack.end() && self.generator_handle(space, at) == handle)
            .then_some(Some(at)))
    }

    /// The query, or a generator whose clauses should still run.
    #[inline]
    fn running(&self, space: &Space, owner: OwnerHandle) -> Result<Option<Owner>> {
        Ok(self.find(space, owner)?.filter(|&owner| self.stack.runs(space, owner)))
    }

    pub(crate) fn is_running(&self, space: &Space, owner: OwnerHandle) -> Result<bool> {
        Ok(self.running(space, owner)?.is_some())
    }

    #[inline]
    fn consumer_handle(&self, space: &Space, at: ConsumerIndex) -> u64 {
        space.handles().make(Kind::Consumer, at, self.consumers[at].serial as u32)
    }

    #[inline]
    fn find_consumer(&self, space: &Space, handle: u64) -> Result<Option<ConsumerIndex>> {
        let at = space.handles().index(Kind::Consumer, handle)?;
        Ok((self.consumers.is_live(at) && self.consumer_handle(space, at) == handle).then_some(at))
    }

    /// A consumer, its cursor, and whether it may see interim answers.
    #[inline]
    pub(crate) fn locate(
        &self,
        space: &Space,
        handle: u64,
    ) -> Result<(ConsumerIndex, Cursor, bool)> {
        let at = self.find_consumer(space, handle)?.ok_or(Error::Ended(&"dependency frame"))?;
        Ok((at, self.consumers[at].cursor, self.consumers[at].inside))
    }

    #[inline]
    pub(crate) fn advance(&mut self, at: ConsumerIndex, position: u32) {
        self.consumers[at].cursor.position = position;
    }

    pub(crate) fn drop_consumer(&mut self, space: &mut Space, handle: u64) -> Result<()> {
        self.find_consumer(space, handle)
            .map(|at| at.into_iter().for_each(|at| self.consumers.end(space, at)))
    }

    /// Fails if a continuation that `owner` suspended since `mark` may still be resumed. Says
    /// whether the owner still runs; if not, its continuations were dropped, and prove nothing.
    pub(crate) fn require_complete(
        &self,
        space: &Space,
        owner: OwnerHandle,
        mark: u64,
    ) -> Result<bool> {
        let Some(owner) = self.running(space, owner)? else { return Ok(false) };
        let mut since = self.consumers.live_since(mark).filter(|consumer| consumer.owner == owner);
        match since.find_map(|consumer| frame_of(consumer.cursor)) {
            Some(frame) => Err(space.blame(Blame::Incomplete, frame)),
            None => Ok(true),
        }
    }
}
