//! Calls and the life of generators, as the host sees them: from tokens, and with a trace.

use super::answer::first_cursor;
use super::trace::{goal_text, trace, trace_call};
use super::*;
use crate::subgoal::{Cursor, Source, State};
use crate::table::{Call, Horizon, Standing, convert};
use crate::term::{Goal, NewTerms, Output, Style, Symbols, Term, emit, encode, encode_plain};
use crate::trie::FrameIndex;

/// The most arguments of a call that takes the short cut.
const PLAIN: usize = 8;

/// A call as the host makes it.
pub(crate) struct Request<'a> {
    pub(crate) entry: EntryIndex,
    input: Input<'a>,
    /// Whether its cursor is to read its negation.
    negated: bool,
    tuple: [Term; PLAIN],
    /// What `look_up` has found. The call is then in the tuple.
    found: Option<Found>,
}

#[derive(Clone, Copy)]
struct Found {
    variables: u32,
    standing: Standing,
}

/// A call of a complete subgoal, with its handles.
pub(crate) struct Hit {
    pub(crate) table: TableIndex,
    pub(crate) variables: u32,
    pub(crate) frame: u64,
    pub(crate) cursor: u64,
}

impl<'a> Request<'a> {
    #[inline(always)]
    pub(crate) fn new(entry: EntryIndex, input: Input<'a>, negated: bool) -> Self {
        Self { entry, input, negated, tuple: Default::default(), found: None }
    }
}

impl Space {
    /// The short cut of `subgoal_search` as far as the look-up, for a call that has no term to take
    /// back. A hit needs nothing more.
    #[inline(always)]
    pub(crate) fn look_up(&mut self, request: &mut Request) -> Option<Hit> {
        let (index, pooled) = (self.table_of(request.entry), self.is_pooled(request.entry));
        if request.negated || self.traces || !pooled && self.is_attached(index) {
            return None;
        }
        let (tokens, (table, context, handles)) = (request.input.tokens(), self.open(index));
        let new =
            || if pooled || may_be_frameless(table) { NewTerms::Decline } else { NewTerms::Add };
        macro_rules! find {
            ($arity:expr) => {{
                let tuple = request.tuple.get_mut(..$arity)?;
                let variables = encode_plain(context.terms, tokens, tuple, new)?;
                Found { variables, standing: table.look_up(tuple) }
            }};
        }
        let found = match table.declaration().arity {
            1 => find!(1),
            2 => find!(2),
            3 => find!(3),
            arity => find!(arity),
        };
        let Standing::Known(frame) = found.standing else {
            request.found = Some(found).filter(|_| !pooled);
            return None;
        };
        request.found = Some(found);
        let is_hit = table.frames().is_complete(frame) && !table.is_compiled();
        let name = table.calls().name(frame).filter(|_| is_hit)?;
        let cursor = first_cursor(table, handles, frame, name)?;
        let frame = handles.of_name(Kind::Frame, name, 0);
        Some(Hit { table: index, variables: found.variables, frame, cursor })
    }

    #[inline(always)]
    pub(crate) fn subgoal_search(&mut self, request: &Request, horizon: Horizon) -> Result<Call> {
        let index = self.table_of(request.entry);
        let Some(Found { variables, standing }) = request.found else {
            return self.search_any(index, request.input, request.negated, horizon);
        };
        let (table, mut context, handles) = self.open(index);
        let call = &request.tuple[..table.declaration().arity];
        table.serve(Goal { call, variables }, standing, horizon, handles, &mut context)
    }

    #[inline(never)]
    fn search_any(
        &mut self,
        table: TableIndex,
        input: Input,
        negated: bool,
        horizon: Horizon,
    ) -> Result<Call> {
        let call = self.with_input(table, input, |space, input| {
            let attached = space.tables.attachment(table).is_some()
                || space.is_pooled(space.table(table).declaration().entry);
            let (opened, context, _) = space.open(table);
            // A call that gets no frame leaves no term, and is not refused at the memory limit.
            let trial = attached || may_be_frameless(opened);
            context.news.used.insert(table);
            let search = |space: &mut Self| space.search(table, input, trial, negated, horizon);
            if trial { space.on_trial(table, search) } else { search(space) }
        })?;
        self.note_length(call.cursor.frame(), input);
        Ok(if negated { Call { cursor: negation_of(call.cursor), ..call } } else { call })
    }

    fn search(
        &mut self,
        index: TableIndex,
        input: Input,
        trial: bool,
        negated: bool,
        horizon: Horizon,
    ) -> Result<Call> {
        let ((table, context, _), mut tuple) = (self.open(index), Symbols::new());
        let mut intern = || encode(context.terms, input, table.declaration().arity, &mut tuple);
        let variables = if trial { table.heap().exempt(intern) } else { intern() }?;
        let goal = Goal { call: &tuple, variables };
        if negated && variables > 0 && !table.declaration().open_negation {
            self.culprit.set(goal_text(self, index, &tuple));
            return Err(Error::Blames(Blame::NotGround));
        }
        let attached = trial && self.tables.attachment(index).is_some();
        let mut saved = if attached { files::search(self, index, input, goal)? } else { None };
        if saved.is_none() && self.is_pooled(self.table(index).declaration().entry) {
            saved = pooled::search(self, index, (input, goal), horizon)?;
        }
        let (table, mut context, handles) = self.open(index);
        let call = match saved {
            Some(call) => call,
            None => table.subgoal_search(goal, horizon, handles, &mut context)?,
        };
        self.negates |= negated;
        trace_call(self, &call, Some(&tuple));
        Ok(call)
    }

    /// Starts a frame if it is incomplete, and says what a call of it is.
    pub(crate) fn restart(&mut self, at: FrameRef, horizon: Horizon) -> Result<Call> {
        let (table, mut context, handles) = self.open(at.table);
        let call = table.restart(at.frame, horizon, handles, &mut context)?;
        trace_call(self, &call, None);
        Ok(call)
    }

    /// As `restart`, but a consuming frame first leaves its producer.
    pub(crate) fn leave_producer(&mut self, at: FrameRef, horizon: Horizon) -> Result<Call> {
        let (table, context, _) = self.open(at.table);
        if table.frames().state(at.frame) == State::Consuming {
            table.frames_mut().stop(at.frame, context.news);
        }
        self.restart(at, horizon)
    }

    /// Runs an evaluating frame's clauses anew.
    pub(crate) fn take_over(&mut self, at: FrameRef) -> Result<Call> {
        let (table, mut context, _) = self.open(at.table);
        let call = table.take_over(at.frame, &mut context)?;
        trace_call(self, &call, None);
        Ok(call)
    }

    pub(crate) fn subgoal(&mut self, at: FrameRef, tokens: Output) -> Result<usize> {
        let (table, context, _) = self.open(at.table);
        emit(context.terms, table.calls().get(at.frame), Style::Usual, tokens)
    }

    /// The generators that can be converted to a producer.
    pub(crate) fn subsumed(
        &mut self,
        producer: FrameRef,
        horizon: Horizon,
    ) -> Result<Stack<FrameIndex>> {
        let (table, context, _) = self.open(producer.table);
        if !convert::can_produce(table, producer.frame) {
            return Ok(Stack::new());
        }
        convert::subsumed_generators(table, producer.frame, horizon, context.terms)
    }

    pub(crate) fn convert(&mut self, at: FrameRef, producer: FrameRef) -> Result<()> {
        let (table, mut context, _) = self.open(at.table);
        if at.table != producer.table || !table.declaration().has_stst() {
            return Err(Error::State(
                &"cannot convert: the frames are not of one retroactive table",
            ));
        }
        convert::convert(table, at.frame, producer.frame, &mut context)?;
        trace(self, Happening::Convert, at, Some(producer.frame));
        self.tell_pool(at, false);
        Ok(())
    }

    /// Whether a frame is evaluating. It is an error if it never was.
    #[inline]
    pub(crate) fn is_running(&self, at: FrameRef) -> Result<bool> {
        let frames = self.table(at.table).frames();
        match frames.state(at.frame) {
            State::Evaluating => Ok(true),
            _ if frames.was_generator(at.frame) => Ok(false),
            _ => Err(self.blame(Blame::NeverGenerator, at)),
        }
    }

    /// Completes an evaluating frame, whose conditional answers are settled.
    #[inline]
    pub(crate) fn complete(&mut self, at: FrameRef) {
        let (table, mut context, _) = self.open(at.table);
        let compiles = table.complete(at.frame, &mut context);
        trace(self, Happening::Complete, at, None);
        self.tell_pool(at, true);
        if compiles {
            self.compile(at);
        }
    }

    #[cold]
    fn compile(&mut self, general: FrameRef) {
        for frame in self.table(general.table).frames().all() {
            let (table, mut context, _) = self.open(general.table);
            if convert::complete_by(table, frame, general.frame, &mut context) {
                trace(self, Happening::Convert, FrameRef { frame, ..general }, Some(general.frame));
                self.tell_pool(FrameRef { frame, ..general }, false);
            }
        }
        self.table_mut(general.table).compile();
        self.release_words(general.table);
    }

    /// Stops an evaluating frame.
    pub(crate) fn abandon(&mut self, at: FrameRef) {
        let (table, mut context, _) = self.open(at.table);
        table.abandon(at.frame, &mut context);
        trace(self, Happening::Abandon, at, None);
        self.tell_pool(at, false);
    }
}

/// Whether a table may serve a new call without a frame.
fn may_be_frameless(table: &Table) -> bool {
    let declaration = table.declaration();
    table.is_compiled() || declaration.mode != Mode::Variant && declaration.is_frameless()
}

fn negation_of(cursor: Cursor) -> Cursor {
    let (source, position) = match cursor.source {
        Source::Frame(frame) | Source::Negation(frame) => (Source::Negation(frame), 0),
        Source::Yes => (Source::Yes, 1 - cursor.position),
        Source::View(_) | Source::Saved { .. } => (Source::Yes, 1),
    };
    Cursor { source, position, ..cursor }
}
