//! Tables that follow changing facts.

use super::*;
use crate::depend::{self, Former, Verdict};
use crate::space::Request;
use crate::subgoal::FrameRef;
use crate::table::{self, Horizon};
use crate::term::Input;
use std::ops::ControlFlow;

/// Whose clause makes a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reader {
    /// No table's, so nothing is recorded.
    Query,
    /// A subgoal's.
    Frame(Frame),
    /// Likewise, by its run under the scheduler, or [`Generator::update`].
    Generator(Generator),
}

/// How [`Engine::call_from`] calls.
#[derive(Clone, Copy, Debug, Default)]
pub struct Calling {
    /// As [`Engine::call_negated`].
    pub negated: bool,
    /// As [`Engine::subgoal_search`], for a host with its own completion algorithm.
    pub unscheduled: bool,
}

/// What came of [`Engine::call_from`]. After any but the first, repeat the call.
#[derive(Clone, Copy, Debug)]
pub enum Attempt {
    /// The call was made.
    Called(Call),
    /// Another subgoal must be evaluated first. Under the scheduler this is its generator, whose
    /// loop is to be run. Otherwise it is a loader of the stale frame, whose goal is to be called.
    Refresh(Call),
    /// Monotonic tables have work waiting: repeat [`Engine::next_update`] until it ends.
    Update,
}

/// What to call: the host's terms, or those of a frame that was retired.
#[derive(Clone, Copy)]
enum Goal<'a> {
    Given(EntryIndex, Input<'a>),
    Again(FrameRef),
}

impl Engine {
    /// Makes a tabled call, and records who made it. An incremental table takes no other call.
    #[inline]
    pub fn call_from(
        &mut self,
        reader: Reader,
        table: Table,
        arguments: &[Symbol],
        calling: Calling,
    ) -> Result<Attempt> {
        let entry = self.space.entry(table.0)?;
        let goal = Goal::Given(entry, arguments.into());
        if self.space.declaration(entry).dynamic {
            return Err(Error::State(&"a dynamic predicate has no table to call"));
        }
        self.catch_up()?;
        if self.space.declaration(entry).upkeep == Upkeep::Never {
            let request = &mut Request::new(entry, arguments.into(), calling.negated);
            return self
                .plain_call(request, self.caller(reader), calling.unscheduled)
                .map(Attempt::Called);
        }
        let recorded = self.recorded_reader(reader)?;
        loop {
            if self.dependencies.is_update_due() {
                self.dependencies.note_put_off(recorded, entry);
                return Ok(Attempt::Update);
            }
            self.dependencies.prepare(&mut self.space, entry)?;
            let first = match self.dependencies.verify_table(&mut self.space, entry)? {
                Some(first) => first,
                None => match self.attempt(recorded, entry, goal, calling)? {
                    ControlFlow::Break(attempt) => {
                        if let Attempt::Called(call) = attempt {
                            self.note_call(reader, entry, call.role != Role::Generator);
                        } else {
                            self.dependencies.note_put_off(recorded, entry);
                        }
                        return Ok(attempt);
                    }
                    ControlFlow::Continue(first) => first,
                },
            };
            if let Some(attempt) = self.refresh(first, calling)? {
                return Ok(attempt);
            }
        }
    }

    /// Makes a call, unless it gives a subgoal that must be evaluated first.
    #[inline]
    fn attempt(
        &mut self,
        reader: Option<depend::Reader>,
        entry: EntryIndex,
        goal: Goal,
        calling: Calling,
    ) -> Result<ControlFlow<Attempt, FrameRef>> {
        let calling = Calling { unscheduled: calling.unscheduled || self.copies(entry), ..calling };
        let mut former = None;
        let started = loop {
            let started @ (call, generator) = self.search(goal, calling)?;
            let Self { space, dependencies, scheduler, .. } = self;
            match dependencies.verify_call(space, &call)? {
                Verdict::Valid => break started,
                Verdict::First(first) => return Ok(ControlFlow::Continue(first)),
                Verdict::Stale => {}
            }
            if let Some(at) = call.cursor.frame() {
                match call.role {
                    Role::Generator if calling.unscheduled => space.abandon(at),
                    Role::Generator => scheduler.cut(space, Some(generator))?,
                    Role::Consumer | Role::Loader => {}
                }
                former = dependencies.retire(space, at)?.or(former);
            }
            space.news().served.clear();
            dependencies.reserve(space, entry)?;
        };
        let call = self.record(reader, entry, started, former)?;
        Ok(ControlFlow::Break(call.map_or(Attempt::Update, Attempt::Called)))
    }

    /// Whether a generator of an entry copies the answers of a monotonic goal, and runs no clause.
    #[inline]
    fn copies(&self, entry: EntryIndex) -> bool {
        self.dependencies.is_monotonic(&self.space, entry) && !self.dependencies.is_updating()
    }

    #[inline]
    fn search(&mut self, goal: Goal, calling: Calling) -> Result<(table::Call, u64)> {
        let Self { space, scheduler, .. } = self;
        let Calling { negated, unscheduled } = calling;
        match goal {
            Goal::Given(entry, input) => {
                let request = &mut Request::new(entry, input, negated);
                space.look_up(request);
                self.start_call(request, unscheduled)
            }
            Goal::Again(at) if unscheduled => Ok((space.call_again(at, Horizon::default())?, 0)),
            Goal::Again(at) => scheduler.call_again(space, at),
        }
    }

    /// `None` if the call needs an update first.
    #[inline]
    fn record(
        &mut self,
        reader: Option<depend::Reader>,
        entry: EntryIndex,
        (mut call, generator): (table::Call, u64),
        former: Option<Former>,
    ) -> Result<Option<Call>> {
        let (copies, again) =
            (call.role == Role::Generator && self.copies(entry), former.is_some());
        let Self { space, dependencies, .. } = self;
        dependencies.record(space, reader, &call, former)?;
        if let Some(at) = call.cursor.frame().filter(|_| copies) {
            let copied = dependencies.copy_answers(space, at);
            if copied != Ok(true) {
                space.abandon(at);
                return copied.map(|_| None);
            }
            call.role = Role::Loader;
        } else if again {
            dependencies.count_reevaluation(space, entry);
        }
        Call::of(space, &call, generator).map(Some)
    }

    /// Starts a stale subgoal again. `None` if that has left nothing for the host to do.
    fn refresh(&mut self, stale: FrameRef, calling: Calling) -> Result<Option<Attempt>> {
        let entry = self.space.table(stale.table).declaration().entry;
        let copies = self.copies(entry);
        if calling.unscheduled && !copies {
            let (table, context, _) = self.space.open(stale.table);
            let call = table.call(stale.frame, &context);
            return Call::of(&mut self.space, &call, 0).map(Attempt::Refresh).map(Some);
        }
        self.dependencies.prepare(&mut self.space, entry)?;
        let former = self.dependencies.retire(&mut self.space, stale)?;
        let started =
            self.search(Goal::Again(stale), Calling { negated: false, unscheduled: copies })?;
        Ok(self.record(None, entry, started, former)?.filter(|_| !copies).map(Attempt::Refresh))
    }

    #[inline]
    fn recorded_reader(&mut self, reader: Reader) -> Result<Option<depend::Reader>> {
        let at = match reader {
            Reader::Query => None,
            Reader::Generator(it) if it == Generator::update() => {
                return self.dependencies.step_reader();
            }
            Reader::Frame(frame) => Some(self.space.frame_ref(frame.0)?),
            Reader::Generator(generator) => self.scheduler.frame(&self.space, generator.0)?,
        };
        Ok(at.and_then(|at| self.dependencies.reader(&self.space, at)))
    }

    /// Records a call of a dynamic predicate, before its clauses are tried. Without `arguments` it
    /// is the most general one.
    #[inline]
    pub fn read_facts(
        &mut self,
        reader: Reader,
        table: Table,
        arguments: Option<&[Symbol]>,
    ) -> Result<()> {
        let entry = self.space.entry(table.0)?;
        if !self.space.declaration(entry).dynamic {
            return Err(Error::State(&"the table entry is not that of a dynamic predicate"));
        }
        self.note_call(reader, entry, true);
        let Some(reader) = self.recorded_reader(reader)? else { return Ok(()) };
        self.dependencies.prepare(&mut self.space, entry)?;
        let frame = self.space.name_call(entry, arguments.map(Into::into))?;
        self.dependencies.record_facts(reader, frame)
    }

    /// Marks what rests on a dynamic predicate's clauses with such a head, or on any clause of it or
    /// of all. For an incremental table it marks those subgoals themselves. Says whether monotonic
    /// tables have work waiting.
    ///
    /// It is an error if a running evaluation has read them. The marks are made even then.
    pub fn change(
        &mut self,
        table: Option<Table>,
        head: Option<&[Symbol]>,
        change: Change,
    ) -> Result<bool> {
        if head.is_some() && table.is_none() {
            return Err(Error::WrongKind(&"table entry"));
        }
        let entries = self.entries(table)?;
        self.dependencies.begin_change(&mut self.space);
        let head = head.map(Into::into);
        self.mark_changed(entries.clone(), head, false)?;
        let Self { space, dependencies, .. } = self;
        let allowed = dependencies.end_change(space);
        // The host may or may not make a change that is refused.
        let change = if allowed.is_ok() { change } else { Change::Other };
        entries.for_each(|entry| dependencies.change_monotonic(space, entry, head, change));
        allowed.map(|()| dependencies.is_update_due())
    }

    /// Marks what rests on the subgoals that go with a pattern.
    pub(super) fn mark_changed(
        &mut self,
        entries: impl Iterator<Item = EntryIndex>,
        pattern: Option<Input>,
        exact: bool,
    ) -> Result<()> {
        let Self { space, dependencies, .. } = self;
        for entry in entries {
            if space.declaration(entry).upkeep == Upkeep::Never {
                continue;
            }
            let frames = match pattern.map(|pattern| space.matching(entry, pattern, exact)) {
                Some(Ok(frames)) => Some(frames),
                // A change must not be lost, so it is taken for a wider one.
                None | Some(Err(Error::Memory | Error::Limit(_))) => None,
                Some(Err(error)) => return Err(error),
            };
            dependencies.change(space, entry, frames.as_deref());
        }
        Ok(())
    }

    /// The frames that a frame has read or, for `readers`, that have read it. Calls of dynamic
    /// predicates are among them. Subgoals that were evaluated together have all read each other.
    pub fn dependencies(
        &mut self,
        frame: Frame,
        readers: bool,
    ) -> Result<impl ExactSizeIterator<Item = Frame>> {
        let at = self.space.frame_ref(frame.0)?;
        self.dependencies.settle(&mut self.space);
        let frames = self.dependencies.neighbours(&self.space, at, readers)?;
        Ok((0..frames.len()).map(move |nth| Frame(frames[nth])))
    }

    /// Before an empty table gets answers from elsewhere.
    pub(super) fn before_loading(&mut self, entry: EntryIndex) -> Result<()> {
        match self.space.declaration(entry) {
            it if it.dynamic => Err(Error::State(&"a dynamic predicate has no answers to load")),
            it if it.upkeep == Upkeep::Never || !self.space.is_empty(entry) => Ok(()),
            _ => self.dependencies.load(&mut self.space, entry),
        }
    }

    /// Leaves only what is valid in an entry's table.
    pub(super) fn before_saving(&mut self, entry: EntryIndex) -> Result<()> {
        self.dependencies.retire_marked(&mut self.space, entry)
    }
}
