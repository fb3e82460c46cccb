//! Refusing a recursion whose terms grow without end.
//!
//! Terms share their parts, so `grow(s(X)) :- grow(X)` takes a few bytes a step, but time for the
//! whole term at each. It would reach the limit only after quadratic time. So the limit also
//! counts the tokens of a **streak**: of terms that are each longer than the last, for as long as
//! the subgoal that had the first is evaluating.

use super::*;
use crate::subgoal::State;

/// Shorter terms are not watched.
const LONG: usize = 256;
const TOKENS_A_BYTE: usize = 2;

#[derive(Clone, Copy, Default)]
pub(super) struct Streak {
    /// A frame's handle.
    origin: u64,
    longest: usize,
    tokens: usize,
}

impl Space {
    fn streak_goes_on(&self) -> bool {
        self.frame_ref(self.streak.origin).is_ok_and(|at| self.state(at) == State::Evaluating)
    }

    /// Notes a call or an answer of a subgoal.
    #[inline]
    pub(super) fn note_length(&mut self, at: Option<FrameRef>, input: Input) {
        if input.tokens().len() >= LONG
            && let Some(at) = at
        {
            self.note_long(at, input.tokens().len());
        }
    }

    #[cold]
    fn note_long(&mut self, at: FrameRef, length: usize) {
        if !self.streak_goes_on() {
            self.streak = Streak { origin: self.frame_handle(at), ..Streak::default() };
        }
        if length > self.streak.longest {
            (self.streak.longest, self.streak.tokens) = (length, self.streak.tokens + length);
        }
    }

    /// Before the host's tokens are used. A refusal ends the streak.
    #[inline]
    pub(super) fn check_length(&mut self, input: Input) -> Result<()> {
        if input.tokens().len() > LONG.max(self.streak.longest) && self.streak_goes_on() {
            let bytes = self.streak.tokens / TOKENS_A_BYTE;
            self.heap.count(bytes).inspect_err(|_| self.streak = Streak::default())?;
            self.heap.subtract(bytes);
        }
        Ok(())
    }
}
