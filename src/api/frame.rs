//! Subgoal frames: looking at them, and ending them for a host with its own completion algorithm.

use super::*;
use crate::handle::unless_null;
use crate::space::settle;
use crate::subgoal::{self, FrameRef, Source, State};
use crate::table::Horizon;

/// How far a subgoal has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FrameState {
    /// Its clauses are running.
    Evaluating = 1,
    /// A more general subgoal, which is evaluating, finds its answers.
    Consuming,
    /// It or its producer was abandoned.
    Incomplete,
    /// All its answers have been found.
    Complete,
    /// Complete, and released because its table was compiled.
    Compiled,
}

/// A frame as it is now.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Subgoal {
    /// How far it has come.
    pub state: FrameState,
    /// Its predicate.
    pub table: Table,
    /// Itself while evaluating, and its producer while consuming.
    pub producer: Option<Frame>,
    /// The position before its first answer.
    pub cursor: Cursor,
    /// The number of its variables.
    pub variables: u32,
    /// The newest answer of the trie that it has considered. Answers count from 1.
    pub timestamp: u64,
    /// The length of its answer return list. A consumer's grows when it is read.
    pub answers: u64,
    /// The matching answers that others stored first.
    pub pending: u64,
    /// Whether a change may have made its answers wrong, so that the next call will check.
    pub stale: bool,
}

impl Engine {
    /// Without the scheduler: completes a generator, and the frames that consume from it. Says
    /// whether it was still evaluating.
    #[inline]
    pub fn complete(&mut self, frame: Frame) -> Result<bool> {
        let frame = self.space.frame_ref(frame.0)?;
        let running = self.space.is_running(frame)?;
        if running {
            settle(&mut self.space, |_, members| members.push(frame))?;
            self.space.complete(frame);
        }
        self.space.check_pool()?;
        Ok(running)
    }

    /// Without the scheduler: stops a generator, whose answers stay. Says whether it was still
    /// evaluating.
    pub fn abandon(&mut self, frame: Frame) -> Result<bool> {
        let frame = self.space.frame_ref(frame.0)?;
        let running = self.space.is_running(frame)?;
        if running {
            self.space.abandon(frame);
        }
        Ok(running)
    }

    /// The evaluating generators that [`Engine::convert`] would accept for this producer.
    pub fn subsumed(&mut self, producer: Frame) -> Result<impl ExactSizeIterator<Item = Frame>> {
        let at = self.space.frame_ref(producer.0)?;
        let (frames, space) = (self.space.subsumed(at, Horizon::default())?, &self.space);
        let handle = move |frame| Frame(space.frame_handle(FrameRef { frame, ..at }));
        Ok((0..frames.len()).map(move |nth| handle(frames[nth])))
    }

    /// Without the scheduler: turns an evaluating generator into a consumer of a more general one.
    pub fn convert(&mut self, frame: Frame, producer: Frame) -> Result<()> {
        self.space.convert(self.space.frame_ref(frame.0)?, self.space.frame_ref(producer.0)?)
    }

    /// A table's first subgoal, or the one `after` another. A compiled table has none.
    pub fn next_subgoal(&self, table: Table, after: Option<Frame>) -> Result<Option<Frame>> {
        let space = &self.space;
        let table = space.table_of(space.entry(table.0)?);
        let first = match after.map(|frame| space.frame_ref(frame.0)).transpose()? {
            None => 0,
            // What is left of a table that was abolished meanwhile is no longer its subgoals.
            Some(at) if at.table != table => return Ok(None),
            Some(at) => at.frame.index() + 1,
        };
        let mut frames =
            space.table(table).calls().listed(first).filter(|_| !space.table(table).is_compiled());
        Ok(frames
            .find_map(|frame| unless_null(Frame, space.frame_handle(FrameRef { table, frame }))))
    }

    /// Visits the subgoals that unify with a pattern or, if `exact`, its variant. It makes none.
    pub fn find_subgoals(
        &mut self,
        table: Table,
        pattern: &[Symbol],
        exact: bool,
        visit: impl FnMut(Frame),
    ) -> Result<()> {
        self.catch_up()?;
        let (entry, space) = (self.space.entry(table.0)?, &mut self.space);
        let (table, pattern) = (space.table_of(entry), pattern.into());
        let frames = if exact {
            space.variant(entry, pattern)
        } else {
            space.matching(entry, pattern, false)
        }?;
        let frames = frames.iter().filter(|_| !space.table(table).is_compiled());
        let handle = |&frame| unless_null(Frame, space.frame_handle(FrameRef { table, frame }));
        frames.filter_map(handle).for_each(visit);
        Ok(())
    }

    /// Describes a frame.
    pub fn describe(&mut self, frame: Frame) -> Result<Subgoal> {
        let at = self.space.frame_ref(frame.0)?;
        let stale = self.dependencies.is_stale(&mut self.space, at);
        let start =
            subgoal::Cursor { table: at.table, source: Source::Frame(at.frame), position: 0 };
        let (cursor, space) = (Cursor(self.space.cursor_handle(start)?), &self.space);
        let (table, frames) = (space.table(at.table), space.table(at.table).frames());
        Ok(Subgoal {
            state: match frames.state(at.frame) {
                State::Evaluating => FrameState::Evaluating,
                State::Consuming => FrameState::Consuming,
                State::Incomplete => FrameState::Incomplete,
                State::Complete { .. } if table.is_compiled() => FrameState::Compiled,
                State::Complete { .. } => FrameState::Complete,
            },
            table: Table(space.entry_handle(table.declaration().entry)),
            producer: call::producer_of(space, at),
            cursor,
            variables: frames.variables(at.frame),
            timestamp: table.timestamp(at.frame).into(),
            answers: table.answers().count(frames.list(at.frame)).into(),
            pending: table.pending(at.frame).count() as u64,
            stale,
        })
    }
}
