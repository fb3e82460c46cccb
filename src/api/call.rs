//! Tabled calls.

use super::*;
use crate::handle::unless_null;
use crate::space::{Hit, Request};
use crate::subgoal::FrameRef;
use crate::table::{self, Horizon};

/// What a call turned out to be.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Call {
    /// Whether its clauses must run.
    pub role: Role,
    /// The number of its variables, and so of terms in each answer.
    pub variables: u32,
    /// Its frame. A loader may have none.
    pub frame: Option<Frame>,
    /// The frame that finds the answers, perhaps its own. A loader has none.
    pub producer: Option<Frame>,
    /// The position before its first answer.
    pub cursor: Cursor,
    /// For a generator under the scheduler: what to pass to [`Engine::next_task`].
    pub generator: Option<Generator>,
    /// How many evaluating generators this new one subsumes.
    pub subsumed: u32,
}

impl Call {
    /// `generator` is a handle, or 0.
    #[inline(always)]
    pub(super) fn of(space: &mut Space, call: &table::Call, generator: u64) -> Result<Self> {
        let (frame, cursor) = space.call_handles(call)?;
        space.note_use(call.cursor.table, frame, call.role);
        let frame = unless_null(Frame, frame);
        let (role, producer) = match (call.role, call.cursor.frame()) {
            (Role::Generator, _) => (Role::Generator, frame),
            (Role::Consumer, Some(at)) => (Role::Consumer, producer_of(space, at)),
            _ => (Role::Loader, None),
        };
        let (cursor, generator) = (Cursor(cursor), unless_null(Generator, generator));
        let table::Call { variables, subsumed, .. } = *call;
        Ok(Self { role, variables, frame, producer, cursor, generator, subsumed })
    }

    #[inline(always)]
    fn of_hit(space: &mut Space, Hit { table, variables, frame, cursor }: Hit) -> Self {
        let (role, cursor) = (Role::Loader, Cursor(cursor));
        space.note_use(table, frame, role);
        let frame = Some(Frame(frame));
        Self { role, variables, frame, producer: None, cursor, generator: None, subsumed: 0 }
    }
}

#[inline]
pub(super) fn producer_of(space: &Space, at: FrameRef) -> Option<Frame> {
    let frame = space.table(at.table).frames().producer(at.frame)?;
    unless_null(Frame, space.frame_handle(FrameRef { frame, ..at }))
}

impl Engine {
    /// An entry whose calls need not say who makes them.
    #[inline(always)]
    fn plain_entry(&mut self, table: Table) -> Result<EntryIndex> {
        let entry = self.space.entry(table.0)?;
        self.catch_up()?;
        match self.space.declaration(entry).upkeep {
            Upkeep::Never => Ok(entry),
            _ => Err(Error::State(&"a call of an incremental table must name its reader")),
        }
    }

    /// Makes a tabled call under the scheduler. `arguments` are its terms, one after another.
    #[inline(always)]
    pub fn call(&mut self, table: Table, arguments: &[Symbol]) -> Result<Call> {
        self.scheduled_call(table, arguments, false)
    }

    /// As [`Engine::call`], but the cursor reads the call's negation: one answer without bindings,
    /// or none. In a loop through negation that answer is conditional.
    #[inline(always)]
    pub fn call_negated(&mut self, table: Table, arguments: &[Symbol]) -> Result<Call> {
        self.scheduled_call(table, arguments, true)
    }

    #[inline(always)]
    fn scheduled_call(
        &mut self,
        table: Table,
        arguments: &[Symbol],
        negated: bool,
    ) -> Result<Call> {
        let request = &mut Request::new(self.plain_entry(table)?, arguments.into(), negated);
        self.plain_call(request, self.entry_of(self.scheduler.active()), false)
    }

    /// Calls a table that follows no facts, for a clause of the `caller`.
    #[inline(always)]
    pub(super) fn plain_call(
        &mut self,
        request: &mut Request,
        caller: Option<EntryIndex>,
        unscheduled: bool,
    ) -> Result<Call> {
        let Some(hit) = self.space.look_up(request) else {
            return self.any_call(request, caller, unscheduled);
        };
        self.profile.note_call(&mut self.space, caller, hit.table, true);
        Ok(Call::of_hit(&mut self.space, hit))
    }

    #[inline(never)]
    fn any_call(
        &mut self,
        request: &Request,
        caller: Option<EntryIndex>,
        unscheduled: bool,
    ) -> Result<Call> {
        let (call, generator) = self.start_call(request, unscheduled)?;
        let is_hit = call.role != Role::Generator;
        self.profile.note_call(&mut self.space, caller, call.cursor.table, is_hit);
        Call::of(&mut self.space, &call, generator)
    }

    /// Gives the call, and its generator's handle or 0.
    #[inline(always)]
    pub(super) fn start_call(
        &mut self,
        request: &Request,
        unscheduled: bool,
    ) -> Result<(table::Call, u64)> {
        match unscheduled {
            true => Ok((self.space.subgoal_search(request, Horizon::default())?, 0)),
            false => self.scheduler.call(&mut self.space, request),
        }
    }

    /// Makes a call without the scheduler, for a host with its own completion algorithm. A
    /// generator is evaluating until it is completed, abandoned or converted.
    #[inline(always)]
    pub fn subgoal_search(&mut self, table: Table, arguments: &[Symbol]) -> Result<Call> {
        let request = &mut Request::new(self.plain_entry(table)?, arguments.into(), false);
        self.plain_call(request, None, true)
    }

    /// Without the scheduler: gives an incomplete frame another producer, or makes it a generator.
    /// Of any other frame it reports the role that another call would have.
    pub fn restart(&mut self, frame: Frame) -> Result<Call> {
        let call = self.space.restart(self.space.frame_ref(frame.0)?, Horizon::default())?;
        Call::of(&mut self.space, &call, 0)
    }

    /// As [`Engine::restart`], but the frame leaves its producer and takes no running one.
    pub fn leave_producer(&mut self, frame: Frame) -> Result<Call> {
        let call = self.space.leave_producer(self.space.frame_ref(frame.0)?, Horizon::closed())?;
        Call::of(&mut self.space, &call, 0)
    }
}
