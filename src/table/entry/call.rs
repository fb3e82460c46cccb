//! The tabled subgoal call, and how generators complete or are abandoned.

use super::Table;
use crate::answers::{Context, List, Loaded, StoreIndex, Stores};
use crate::arena::{Idx, Stack};
use crate::error::Result;
use crate::subgoal::{Cursor, GeneratorIndex, Handles, Item, Source, State};
use crate::table::{Mode, convert};
use crate::term::{Symbols, Term, Terms};
use crate::trie::FrameIndex;
use std::ops::ControlFlow;

/// Whether a call's clauses must run, a running generator finds its answers, or those are complete.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Generator,
    Consumer,
    Loader,
}

#[derive(Clone, Copy)]
pub(crate) struct Call {
    pub(crate) role: Role,
    pub(crate) variables: u32,
    /// Before the first answer.
    pub(crate) cursor: Cursor,
    /// For a generator: how many others it subsumes, and whether it is restarted.
    pub(crate) subsumed: u32,
    pub(crate) restarted: bool,
}

impl Call {
    /// Any call that starts no generator.
    pub(crate) fn of(role: Role, variables: u32, cursor: Cursor) -> Self {
        Self { role, variables, cursor, subsumed: 0, restarted: false }
    }
}

/// The oldest generator that a call may consume from or convert; `None` for any.
#[derive(Clone, Copy, Default)]
pub(crate) struct Horizon(pub(crate) Option<GeneratorIndex>);

impl Horizon {
    /// No running generator lies within it.
    pub(crate) fn closed() -> Self {
        Self(Some(GeneratorIndex::new(i32::MAX as usize)))
    }

    pub(crate) fn admits(self, generator: Option<GeneratorIndex>) -> bool {
        generator >= self.0
    }
}

impl Table {
    /// The paper's tabled subgoal call.
    pub(crate) fn subgoal_search(
        &mut self,
        call: (&[Term], u32),
        horizon: Horizon,
        handles: &mut Handles,
        context: &mut Context,
    ) -> Result<Call> {
        self.start_call(call, self.calls.find(call.0), horizon, handles, context)
    }

    /// The same, once the call's `variant` has been looked for.
    #[inline(never)]
    pub(crate) fn start_call(
        &mut self,
        (call, variables): (&[Term], u32),
        variant: Option<FrameIndex>,
        horizon: Horizon,
        handles: &mut Handles,
        context: &mut Context,
    ) -> Result<Call> {
        if let Some(frame) = variant {
            return self.restart(frame, horizon, handles, context);
        }
        let producer = self.find_producer(call, horizon, context.terms)?;
        if (producer.is_some() || self.compiled)
            && let Some(loader) = self.load((call, variables), producer, context)?
        {
            return Ok(loader);
        }
        let frame = self.add_frame(call, variables)?;
        context.terms.end_trial(true);
        self.start(frame, producer, horizon, handles, context)
    }

    /// Starts a frame if it is incomplete, and says what a call of it is.
    #[inline]
    pub(crate) fn restart(
        &mut self,
        frame: FrameIndex,
        horizon: Horizon,
        handles: &mut Handles,
        context: &mut Context,
    ) -> Result<Call> {
        match self.frames.state(frame) {
            State::Incomplete => self.start_again(frame, horizon, handles, context),
            _ => Ok(self.call(frame, context)),
        }
    }

    #[cold]
    fn start_again(
        &mut self,
        frame: FrameIndex,
        horizon: Horizon,
        handles: &mut Handles,
        context: &mut Context,
    ) -> Result<Call> {
        context.terms.end_trial(true);
        let producer =
            self.find_producer(&Symbols::of(self.calls.get(frame))?, horizon, context.terms)?;
        self.start(frame, producer, horizon, handles, context)
    }

    /// Another call of a frame that is not incomplete.
    #[inline(always)]
    pub(crate) fn call(&self, frame: FrameIndex, context: &Context) -> Call {
        let role = if self.frames.is_complete(frame) { Role::Loader } else { Role::Consumer };
        let cursor = Cursor { table: context.table, source: Source::Frame(frame), position: 0 };
        Call::of(role, self.frames.variables(frame), cursor)
    }

    /// A generator that subsumes a call: a complete one if there is any, else an evaluating one.
    #[inline(always)]
    pub(crate) fn find_producer(
        &mut self,
        call: &[Term],
        horizon: Horizon,
        terms: &Terms,
    ) -> Result<Option<FrameIndex>> {
        let Self { declaration, calls, frames, generators, answers, .. } = self;
        let modes = declaration.modes.as_deref();
        if declaration.mode == Mode::Variant
            || self.compiled
            || generators.are_all_like(call)
            || modes.is_some_and(|modes| !modes.may_be_subsumed(terms, call))
        {
            return Ok(None);
        }
        let (mut best, heap) = (None, terms.heap());
        heap.exempt(|| {
            generators.subsuming(call, (calls, frames, terms), |other| {
                let shares = answers.conditional(frames.list(other)).is_none();
                match frames.state(other) {
                    State::Complete { .. } if shares => {
                        best = Some(other);
                        return ControlFlow::Break(());
                    }
                    State::Evaluating
                        if shares && modes.is_none() && horizon.admits(frames.generator(other)) =>
                    {
                        best = best.or(Some(other));
                    }
                    _ => {}
                }
                ControlFlow::Continue(())
            })
        })?;
        Ok(best)
    }

    /// Serves a call without a frame, if the host and the answers allow it.
    #[inline(never)]
    fn load(
        &mut self,
        call: (&[Term], u32),
        producer: Option<FrameIndex>,
        context: &mut Context,
    ) -> Result<Option<Call>> {
        let store = match producer {
            None => Some(Stores::stst()),
            Some(producer)
                if self.declaration.is_frameless() && self.frames.is_complete(producer) =>
            {
                self.store_of(producer, context)?
            }
            Some(_) => None,
        };
        let Some(store) = store else { return Ok(None) };
        let (source, position) = match self.answers.stores_mut().load(store, call, context.terms)? {
            None => return Ok(None),
            Some(Loaded::Verdict(yes)) => (Source::Yes, u32::from(!yes)),
            Some(Loaded::From(view, row)) => (Source::View(view), row.0),
        };
        Ok(Some(Call::of(Role::Loader, call.1, Cursor { table: context.table, source, position })))
    }

    /// The store of a complete generator, which gets one when it first serves another call.
    fn store_of(
        &mut self,
        producer: FrameIndex,
        context: &mut Context,
    ) -> Result<Option<StoreIndex>> {
        if self.declaration.has_stores() {
            let before = self.heap().set_exempt(true);
            let given = self.give_store(producer, context);
            self.heap().set_exempt(before);
            given?;
        }
        let list = self.frames.list(producer);
        if let Some(known) = self.answers.store_of(producer, list) {
            return Ok(known);
        }
        context.terms.end_trial(true);
        let goal = (self.calls.get(producer), self.frames.variables(producer));
        self.answers.publish((producer, list), goal, context.terms)
    }

    /// A generator of a subsuming table keeps its answers as a variant one does, until it needs a
    /// store: to be a producer, to consume, or for an open answer.
    #[inline]
    pub(super) fn give_store(&mut self, frame: FrameIndex, context: &mut Context) -> Result<()> {
        let list = self.frames.list(frame);
        if list.subscription().is_some() || list.is_keyed() {
            return Ok(());
        }
        if self.declaration.has_stst() {
            return self.make_stst(context);
        }
        context.terms.end_trial(true);
        let goal = (self.calls.get(frame), self.frames.variables(frame));
        self.answers.give_store(self.frames.list_mut(frame), goal, context.terms)?;
        if self.frames.is_complete(frame) {
            self.answers.finish(self.frames.list(frame));
        }
        Ok(())
    }

    /// Makes a complete frame for a call that has none, with the answers that `next` gives, as for
    /// `Answers::settled_list`. A failure changes nothing.
    pub(crate) fn add_complete(
        &mut self,
        (call, variables): (&[Term], u32),
        next: impl FnMut(&mut Terms, &mut Symbols) -> Result<Option<bool>>,
        handles: &mut Handles,
        context: &mut Context,
    ) -> Result<Call> {
        let list = self.answers.settled_list(next, context)?;
        let frame = handles.reserve().and_then(|()| self.add_frame(call, variables));
        let frame = frame.inspect_err(|_| self.answers.remove(list))?;
        *self.frames.list_mut(frame) = list;
        self.frames.finish(frame, context.news);
        self.frames.set_slot(frame, handles.take(context.table, Item::Frame(frame)));
        Ok(self.call(frame, context))
    }

    #[inline(always)]
    fn add_frame(&mut self, call: &[Term], variables: u32) -> Result<FrameIndex> {
        self.calls.add(self.frames.reserve()?, call)?;
        self.frames.add(variables)
    }

    /// Gives an incomplete frame a producer, or makes it a generator. It gets its handle last, so
    /// the host never holds one that is half made.
    #[inline(always)]
    fn start(
        &mut self,
        frame: FrameIndex,
        producer: Option<FrameIndex>,
        horizon: Horizon,
        handles: &mut Handles,
        context: &mut Context,
    ) -> Result<Call> {
        let named = self.frames.slot(frame).is_some();
        if !named {
            handles.reserve()?;
        }
        let restarted =
            named && (self.frames.was_generator(frame) || self.frames.is_orphaned(frame));
        if self.declaration.has_stores()
            && !self.frames.list(frame).is_keyed()
            && !self.stays_apart(self.calls.get(frame))
        {
            self.subscribe(frame, producer, context)?;
        }
        let subsumed = match self.frames.state(frame) {
            State::Incomplete => Some(self.generate(frame, horizon, context.terms)?),
            _ => None,
        };
        if !named {
            self.frames.set_slot(frame, handles.take(context.table, Item::Frame(frame)));
        }
        let call = self.call(frame, context);
        let Some(subsumed) = subsumed else { return Ok(call) };
        self.restarts += u64::from(restarted);
        Ok(Call { role: Role::Generator, subsumed, restarted, ..call })
    }

    /// Lets an incomplete frame read its producer's store. Without a producer it gets the store
    /// that it is to fill, with the answers that are there; those may complete a ground call.
    #[inline(never)]
    fn subscribe(
        &mut self,
        frame: FrameIndex,
        producer: Option<FrameIndex>,
        context: &mut Context,
    ) -> Result<()> {
        if self.declaration.has_stst() {
            self.make_stst(context)?;
        } else if let Some(producer) = producer {
            self.give_store(producer, context)?;
            if self.frames.was_generator(frame) {
                self.give_store(frame, context)?;
            }
        }
        let (call, old) = (self.calls.get(frame), self.frames.list(frame).subscription());
        let (stores, goal) = (self.answers.stores_mut(), (call, self.frames.variables(frame)));
        let (store, stored) =
            match (producer.and_then(|it| self.frames.list(it).subscription()), old) {
                _ if self.declaration.has_stst() => {
                    if producer.is_none()
                        && !self.compiled
                        && stores.fit_spine(call, context.terms)?
                    {
                        self.frames.all().for_each(|other| self.frames.touch(other, context.news));
                    }
                    (Stores::stst(), 0)
                }
                (Some(producer), _) => {
                    old.map(|old| stores.remember_own_store(old, call)).transpose()?;
                    (stores.store_of(producer), 0)
                }
                (None, Some(old)) => stores.own_store(old, goal, context)?,
                (None, None) => return Ok(()),
            };
        self.answers.count_stored(stored);
        let stores = self.answers.stores_mut();
        let subscription = stores.subscribe(old, store, goal, context.terms)?;
        *self.frames.list_mut(frame) = List::Subscribed(subscription);
        if let Some(producer) = producer {
            self.frames.attach(frame, producer, context.news);
            return Ok(());
        }
        if !self.compiled {
            stores
                .subscriber(subscription, self.generators.are_all_like(call))
                .retrieve(context.terms)?;
        }
        if self.compiled || stores.is_closed(subscription) {
            self.frames.finish(frame, context.news);
        }
        Ok(())
    }

    /// Makes an incomplete frame a generator, and counts those that it subsumes.
    #[inline(always)]
    fn generate(&mut self, frame: FrameIndex, horizon: Horizon, terms: &Terms) -> Result<u32> {
        let searches =
            self.declaration.has_stst() && !self.generators.are_all_like(self.calls.get(frame));
        let subsumed = if searches {
            convert::subsumed_generators(self, frame, horizon, terms)?.len()
        } else {
            0
        };
        let (call, modes) = (self.calls.get(frame), self.declaration.modes.as_deref());
        self.answers.begin(self.frames.list_mut(frame), call, modes, terms)?;
        self.generators.add(frame, call, &self.frames, terms)?;
        self.frames.begin_evaluating(frame);
        Ok(subsumed as u32)
    }

    /// The evaluating generators that a frame subsumes, in order. It may be one of them.
    pub(crate) fn instances(
        &mut self,
        frame: FrameIndex,
        terms: &Terms,
    ) -> Result<Stack<FrameIndex>> {
        self.generators.subsumed(self.calls.get(frame), (&self.calls, &self.frames, terms))
    }

    /// Runs an evaluating frame's clauses anew, in place of the run that has begun.
    pub(crate) fn take_over(&mut self, frame: FrameIndex, context: &mut Context) -> Result<Call> {
        let (call, modes) = (self.calls.get(frame), self.declaration.modes.as_deref());
        self.answers.begin(self.frames.list_mut(frame), call, modes, context.terms)?;
        self.restarts += 1;
        Ok(Call { role: Role::Generator, restarted: true, ..self.call(frame, context) })
    }

    /// Completes an evaluating frame. Says whether the table is now to be compiled.
    #[inline]
    pub(crate) fn complete(&mut self, frame: FrameIndex, context: &mut Context) -> bool {
        let list = self.frames.list(frame);
        // A trie that may yet become a store keeps its levels, which answer ground calls.
        if !(self.declaration.mode == Mode::Subsumptive && matches!(list, List::Own(_))) {
            self.answers.finish(list);
        }
        self.frames.complete(frame, context.news);
        let is_unsettled =
            |other| self.frames.list(other).is_keyed() && !self.frames.is_complete(other);
        self.declaration.has_stst()
            && list.subscription().is_some()
            && (0..).zip(self.calls.get(frame)).all(|(nth, &term)| term == Term::variable(nth))
            && !self.frames.all().any(is_unsettled)
    }

    /// From here on every call reads the STST. All frames are complete.
    pub(crate) fn compile(&mut self) {
        self.calls.unlist_all();
        self.generators = crate::subgoal::Generators::new(self.heap());
        self.compiled = true;
    }

    /// Stops an evaluating frame. Its answers stay.
    pub(crate) fn abandon(&mut self, frame: FrameIndex, context: &mut Context) {
        self.frames.orphan_consumers(frame, context.news);
        self.frames.stop(frame, context.news);
    }
}
