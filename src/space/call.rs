//! Calls and the life of generators, as the host sees them: from tokens, and with a trace.

use super::trace::{goal_text, trace, trace_call};
use super::*;
use crate::subgoal::{Cursor, Source, State};
use crate::table::{Call, Horizon, Standing, convert};
use crate::term::{Goal, Output, Style, Symbols, Term, emit, encode, encode_plain};
use crate::trie::FrameIndex;

/// The most arguments of a call that takes the short cut.
const PLAIN: usize = 8;

impl Space {
    /// Gives what `then` makes of a call. If that is `negated`, its cursor reads its negation.
    #[inline]
    pub(crate) fn subgoal_search<R>(
        &mut self,
        (entry, input): (EntryIndex, Input),
        (negated, horizon): (bool, Horizon),
        then: impl FnOnce(&mut Self, &Call) -> Result<R>,
    ) -> Result<R> {
        let (index, mut tuple) = (self.table_of(entry), [Term::default(); PLAIN]);
        let pooled = self.is_pooled(entry);
        let is_plain =
            !negated && !self.traces && (pooled || self.tables.attachment(index).is_none());
        let (table, mut context, handles) = self.open(index);
        // The short cut of `search_any` for a call that adds no term, and so has none to take back.
        let call = if is_plain
            && input.tokens.len() == table.declaration().arity
            && let Some(tuple) = tuple.get_mut(..input.tokens.len())
            && let Some(variables) = encode_plain(context.terms, input.tokens, tuple)
        {
            match table.look_up(tuple) {
                Standing::Known(frame) => {
                    let call = table.call(frame, &context);
                    return then(self, &call);
                }
                _ if pooled => self.search_any(index, input, negated, horizon),
                status => table.serve(
                    Goal { call: tuple, variables },
                    status,
                    horizon,
                    handles,
                    &mut context,
                ),
            }
        } else {
            self.search_any(index, input, negated, horizon)
        };
        then(self, call.as_ref().map_err(|&error| error)?)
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
            let declaration = opened.declaration();
            // A call that gets no frame leaves no term, and is not refused at the memory limit.
            let trial = attached
                || opened.is_compiled()
                || declaration.mode != Mode::Variant && declaration.is_frameless();
            context.news.used.insert(table);
            let search = |space: &mut Self| space.search(table, input, trial, negated, horizon);
            if trial { space.on_trial(table, search) } else { search(space) }
        })?;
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

fn negation_of(cursor: Cursor) -> Cursor {
    let (source, position) = match cursor.source {
        Source::Frame(frame) | Source::Negation(frame) => (Source::Negation(frame), 0),
        Source::Yes => (Source::Yes, 1 - cursor.position),
        Source::View(_) | Source::Saved { .. } => (Source::Yes, 1),
    };
    Cursor { source, position, ..cursor }
}
