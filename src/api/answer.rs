//! Inserting answers.

use super::*;
use crate::term::Input;

impl Engine {
    /// Inserts an answer that a generator's clauses found: a term for each variable of the call,
    /// and then the delays of the clause.
    #[inline(always)]
    pub fn insert(&mut self, frame: Frame, answer: &[Symbol]) -> Result<Insertion> {
        let (answer, frame) = (Input::from(answer), self.space.frame_ref(frame.0)?);
        match self.space.insert_plain(frame, answer.tokens)? {
            Some(insertion) => Ok(insertion),
            None => self.space.insert_answer(frame, answer, false),
        }
    }

    /// Inserts `count` answers, laid end to end, faster than one by one. The outcome is `New` if
    /// any was. They may have no delays, and need no join.
    #[inline]
    pub fn insert_many(
        &mut self,
        frame: Frame,
        answers: &[Symbol],
        count: usize,
    ) -> Result<Insertion> {
        self.space.insert_answers(self.space.frame_ref(frame.0)?, answers.into(), count)
    }

    /// After [`Insertion::Join`]: inserts an answer whose lattice arguments the host has joined
    /// with those of [`Engine::present_answer`].
    #[inline]
    pub fn insert_joined(&mut self, frame: Frame, answer: &[Symbol]) -> Result<Insertion> {
        self.space.insert_answer(self.space.frame_ref(frame.0)?, answer.into(), true)
    }
}
