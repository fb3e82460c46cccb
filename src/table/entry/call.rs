//! The tabled subgoal call, and how generators complete or are abandoned.

use super::Table;
use crate::answers::{Context, List, Loaded, Served, StoreIndex};
use crate::arena::{Heap, Idx, Stack};
use crate::error::Result;
use crate::subgoal::{Cursor, GeneratorIndex, Handles, Source, State};
use crate::table::{Mode, convert};
use crate::term::{Goal, Symbols, Term, Terms, hash_terms};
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

/// What a table has for a call.
#[derive(Clone, Copy)]
pub(crate) enum Standing {
    /// Its frame is complete, evaluating or consuming.
    Known(FrameIndex),
    /// Its frame has lost its generator or its producer.
    Incomplete(FrameIndex),
    Unknown {
        hash: u64,
    },
}

impl Table {
    #[inline(always)]
    pub(crate) fn look_up(&self, call: &[Term]) -> Standing {
        let hash = hash_terms(call);
        match self.calls().find_hashed(call, hash) {
            Some(frame) => self.standing(frame),
            None => Standing::Unknown { hash },
        }
    }

    #[inline(always)]
    fn standing(&self, frame: FrameIndex) -> Standing {
        match self.frames.state(frame) {
            State::Incomplete => Standing::Incomplete(frame),
            _ => Standing::Known(frame),
        }
    }

    /// The paper's tabled subgoal call.
    pub(crate) fn subgoal_search(
        &mut self,
        goal: Goal,
        horizon: Horizon,
        handles: &mut Handles,
        context: &mut Context,
    ) -> Result<Call> {
        self.serve(goal, self.look_up(goal.call), horizon, handles, context)
    }

    /// Starts a frame if it is incomplete, and says what a call of it is.
    pub(crate) fn restart(
        &mut self,
        frame: FrameIndex,
        horizon: Horizon,
        handles: &mut Handles,
        context: &mut Context,
    ) -> Result<Call> {
        let call = Symbols::of(self.calls().get(frame))?;
        let goal = Goal { call: &call, variables: self.frames.variables(frame) };
        self.serve(goal, self.standing(frame), horizon, handles, context)
    }

    /// Does what a call's standing asks for.
    #[inline(never)]
    pub(crate) fn serve(
        &mut self,
        goal: Goal,
        standing: Standing,
        horizon: Horizon,
        handles: &mut Handles,
        context: &mut Context,
    ) -> Result<Call> {
        let frame = match standing {
            Standing::Known(frame) => return Ok(self.call(frame, context)),
            Standing::Incomplete(frame) => Some(frame),
            Standing::Unknown { hash } => match self.start_plain(goal, hash, handles, context)? {
                Some(call) => return Ok(call),
                None => None,
            },
        };
        self.start_any(goal, frame, horizon, handles, context)
    }

    /// Serves a call whose frame is incomplete, or that has none.
    #[inline(never)]
    fn start_any(
        &mut self,
        goal: Goal,
        frame: Option<FrameIndex>,
        horizon: Horizon,
        handles: &mut Handles,
        context: &mut Context,
    ) -> Result<Call> {
        let producer = self.find_producer(goal.call, horizon, context.terms)?;
        let is_recorded = producer.is_some() && self.declaration.has_node_per_subgoal();
        if is_recorded {
            context.terms.heap().exempt(|| context.news.served.reserve(1))?;
        }
        let note = |frame, context: &mut Context| {
            if let Some(producer) = producer.filter(|_| is_recorded) {
                context.news.served.push_reserved(Served { table: context.table, frame, producer });
            }
        };
        if frame.is_none()
            && (producer.is_some() || self.compiled)
            && let Some(loader) = self.load(goal, producer, context)?
        {
            note(None, context);
            return Ok(loader);
        }
        let frame = frame.map_or_else(|| self.add_frame(goal, handles, context), Ok)?;
        context.terms.keep_added();
        self.start(frame, producer, horizon, context).inspect(|_| note(Some(frame), context))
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
        let Self { declaration, frames, generators, answers, .. } = self;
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
            generators.subsuming(call, frames, terms, |other| {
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
        goal: Goal,
        producer: Option<FrameIndex>,
        context: &mut Context,
    ) -> Result<Option<Call>> {
        let store = match producer {
            None => self.answers.stores().stst(),
            Some(producer)
                if self.declaration.is_frameless() && self.frames.is_complete(producer) =>
            {
                self.store_of(producer, context)?
            }
            Some(_) => None,
        };
        let Some(store) = store else { return Ok(None) };
        let (source, position) = match self.answers.stores_mut().load(store, goal, context.terms)? {
            None => return Ok(None),
            Some(Loaded::Verdict(yes)) => (Source::Yes, u32::from(!yes)),
            Some(Loaded::From(view, row)) => (Source::View(view), row.0),
        };
        Ok(Some(Call::of(
            Role::Loader,
            goal.variables,
            Cursor { table: context.table, source, position },
        )))
    }

    /// The store of a complete generator, which gets one when it first serves another call.
    fn store_of(
        &mut self,
        producer: FrameIndex,
        context: &mut Context,
    ) -> Result<Option<StoreIndex>> {
        if self.declaration.has_stores() {
            Heap::exempt_in(self, Self::heap, |table| table.give_store(producer, context))?;
        }
        let list = self.frames.list(producer);
        if let Some(known) = self.known_store(producer) {
            return Ok(known);
        }
        context.terms.keep_added();
        self.answers.publish(producer, list, self.frames.goal(producer), context.terms)
    }

    /// The store that has a subgoal's answers, if it is known; then `None` if none can.
    pub(crate) fn known_store(&self, frame: FrameIndex) -> Option<Option<StoreIndex>> {
        self.store_read_by(frame).map(Some).or_else(|| self.answers.published_for(frame))
    }

    /// A generator of a subsuming table keeps its answers as a variant one does, until it needs a
    /// store: to be a producer, to consume, or for an open answer.
    #[inline]
    pub(super) fn give_store(&mut self, frame: FrameIndex, context: &mut Context) -> Result<()> {
        let mut list = self.frames.list(frame);
        if self.store_read_by(frame).is_some() || list.is_keyed() {
            return Ok(());
        }
        if self.declaration.has_stst() && self.answers.stores().are_pristine() {
            return self.make_stst(context);
        }
        context.terms.keep_added();
        self.own_copy(frame);
        self.answers.give_store(&mut list, self.frames.goal(frame), context.terms)?;
        self.frames.set_list(frame, list);
        self.finish_list(frame);
        Ok(())
    }

    /// Makes a complete frame for a call that has none, with the answers that `next` gives, as for
    /// `Answers::settled_list`. A failure changes nothing.
    pub(crate) fn add_complete(
        &mut self,
        goal: Goal,
        next: impl FnMut(&mut Terms, &mut Symbols) -> Result<Option<bool>>,
        handles: &mut Handles,
        context: &mut Context,
    ) -> Result<Call> {
        let list = self.answers.settled_list(next, context)?;
        let frame =
            self.add_frame(goal, handles, context).inspect_err(|_| self.answers.remove(list))?;
        self.frames.set_list(frame, list);
        self.frames.finish(frame, context.news);
        self.frames.set_named(frame);
        self.has_readers_only = true;
        Ok(self.call(frame, context))
    }

    #[inline(always)]
    fn add_frame(
        &mut self,
        goal: Goal,
        handles: &mut Handles,
        context: &mut Context,
    ) -> Result<FrameIndex> {
        context.news.used.insert(context.table);
        let frame = self.frames.add(goal, hash_terms(goal.call), None, context.table, handles)?;
        // Without memory, the index is made again when it is needed.
        self.finder.take_if(|finder| finder.add(frame, self.frames.calls()).is_err());
        Ok(frame)
    }

    /// Gives an incomplete frame a producer, or makes it a generator. It is named last, so the host
    /// never holds one that is half made.
    #[inline(always)]
    fn start(
        &mut self,
        frame: FrameIndex,
        producer: Option<FrameIndex>,
        horizon: Horizon,
        context: &mut Context,
    ) -> Result<Call> {
        let restarted = self.calls().is_named(frame)
            && (self.frames.was_generator(frame) || self.frames.is_orphaned(frame));
        if self.declaration.has_stores()
            && !self.frames.list(frame).is_keyed()
            && !(self.frames.list(frame).subscription().is_none()
                && self.stays_apart(self.calls().get(frame)))
        {
            self.subscribe(frame, producer, context)?;
        }
        let subsumed = match self.frames.state(frame) {
            State::Incomplete => Some(self.generate(frame, horizon, context.terms)?),
            _ => None,
        };
        self.frames.set_named(frame);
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
        }
        let is_new =
            !self.frames.was_generator(frame) && matches!(self.frames.list(frame), List::Empty);
        producer.map(|producer| self.give_store(producer, context)).transpose()?;
        if !is_new && (producer.is_some() || self.compiled) {
            self.give_store(frame, context)?;
        }
        let (goal, old) = (self.frames.goal(frame), self.frames.list(frame).subscription());
        let source = producer.and_then(|producer| self.store_read_by(producer));
        let (is_listed, stores) = (self.frames.calls().is_listed(frame), self.answers.stores_mut());
        let fills_stst = self.declaration.has_stst()
            && old.map_or(is_new && is_listed, |old| stores.is_at_home(old));
        let (mut widened, mut stored) = (false, 0);
        let store = match (source.or(stores.stst().filter(|_| self.compiled)), old) {
            (Some(store), _) => {
                old.map(|old| stores.remember_own_store(old, goal.call)).transpose()?;
                store
            }
            (None, _) if fills_stst => {
                widened = stores.fit_spine(goal.call, context.terms)?;
                stores.stst().expect("its spine was fitted")
            }
            (None, Some(old)) => stores.own_store(old, goal, &mut stored, context)?,
            (None, None) => return Ok(()),
        };
        self.answers.count_stored(stored);
        let alone = self.generators.are_all_like(goal.call);
        let subscription = self.answers.stores_mut().subscribe(old, store, goal, context.terms);
        if widened {
            self.frames.all().for_each(|other| self.frames.touch(other, context.news));
        }
        let (subscription, stores) = (subscription?, self.answers.stores_mut());
        self.frames.set_list(frame, List::Subscribed(subscription));
        if producer.is_none() && !self.compiled {
            stores.subscriber(subscription, alone).retrieve(context.terms)?;
        }
        match producer {
            Some(producer) => self.frames.attach(frame, producer, context.news),
            None if self.compiled || stores.is_closed(subscription) => {
                self.frames.finish(frame, context.news)
            }
            None => return Ok(()),
        }
        self.has_readers_only = true;
        Ok(())
    }

    /// Makes an incomplete frame a generator, and counts those that it subsumes.
    #[inline(always)]
    fn generate(&mut self, frame: FrameIndex, horizon: Horizon, terms: &Terms) -> Result<u32> {
        let searches =
            self.declaration.has_stst() && !self.generators.are_all_like(self.calls().get(frame));
        let subsumed = if searches {
            convert::subsumed_generators(self, frame, horizon, terms)?.len()
        } else {
            0
        };
        self.begin(frame, terms)?;
        if self.calls().is_listed(frame) {
            self.generators.add(frame, &self.frames, terms)?;
        }
        self.frames.begin_evaluating(frame);
        Ok(subsumed as u32)
    }

    #[inline(always)]
    fn begin(&mut self, frame: FrameIndex, terms: &Terms) -> Result<()> {
        let (list, call) = self.frames.list_mut(frame);
        self.answers.begin(list, call, self.declaration.modes.as_deref(), terms)
    }

    /// The evaluating generators that a frame subsumes, in order. It may be one of them.
    pub(crate) fn instances(
        &mut self,
        frame: FrameIndex,
        terms: &Terms,
    ) -> Result<Stack<FrameIndex>> {
        self.generators.subsumed(self.frames.calls().get(frame), &self.frames, terms)
    }

    /// Runs an evaluating frame's clauses anew, in place of the run that has begun.
    pub(crate) fn take_over(&mut self, frame: FrameIndex, context: &mut Context) -> Result<Call> {
        self.begin(frame, context.terms)?;
        self.restarts += 1;
        Ok(Call { role: Role::Generator, restarted: true, ..self.call(frame, context) })
    }

    /// Completes an evaluating frame. Says whether the table is now to be compiled.
    #[inline(always)]
    pub(crate) fn complete(&mut self, frame: FrameIndex, context: &mut Context) -> bool {
        let list = self.frames.complete(frame, context.news);
        self.finish(list);
        list.subscription().is_some()
            && self.declaration.has_stst()
            && self.complete_in_stst(frame, context.terms)
    }

    #[inline(never)]
    fn complete_in_stst(&mut self, frame: FrameIndex, terms: &mut Terms) -> bool {
        let is_general =
            || (0..).zip(self.calls().get(frame)).all(|(nth, &it)| it == Term::variable(nth));
        // Such a frame could not be completed by reading the STST.
        let is_apart = |other| match self.frames.state(other) {
            State::Complete { .. } => false,
            State::Incomplete => self.frames.list(other).is_keyed(),
            _ => !self.reads_stst(other),
        };
        let compiles = is_general()
            && self
                .frames
                .list(frame)
                .subscription()
                .is_some_and(|it| self.answers.stores().is_at_home(it))
            && !self.frames.all().any(is_apart);
        if !compiles {
            self.unsubscribe_small(frame, terms);
        }
        compiles
    }

    /// Most complete generators have an answer at most, which takes less room than a subscription.
    #[inline]
    pub(super) fn unsubscribe_small(&mut self, frame: FrameIndex, terms: &mut Terms) {
        if self.answers.stores().first_stst().is_some()
            && let list @ List::Subscribed(index) = self.frames.list(frame)
        {
            let (timestamp, variables) =
                (self.answers.stores().timestamp(index), self.frames.variables(frame));
            if let Some(copy) = self.answers.copy_small(list, variables, terms) {
                self.frames.set_copy(frame, copy, timestamp);
            }
        }
    }

    pub(crate) fn reads_stst(&self, frame: FrameIndex) -> bool {
        self.store_read_by(frame).is_some_and(|store| self.answers.stores().stst() == Some(store))
    }

    /// From here on every call reads the STST. No frame is running.
    pub(crate) fn compile(&mut self) {
        self.frames.unlist_all();
        self.finder = None;
        self.generators = crate::subgoal::Generators::new(self.heap());
        self.compiled = true;
    }

    /// Stops an evaluating frame. Its answers stay.
    pub(crate) fn abandon(&mut self, frame: FrameIndex, context: &mut Context) {
        self.frames.orphan_consumers(frame, context.news);
        self.frames.stop(frame, context.news);
    }
}
