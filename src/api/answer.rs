//! Inserting answers.

use super::*;
use crate::answers::{Modes, Offer};
use crate::term::Goal;

impl Engine {
    /// Inserts an answer that a generator's clauses found: a term for each variable of the call,
    /// and then the delays of the clause.
    #[inline(always)]
    pub fn insert(&mut self, frame: Frame, answer: &[Symbol]) -> Result<Insertion> {
        self.space.insert_answer(frame.0, answer.into())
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

    /// For each variable of a frame's call: the position of the lattice argument whose join is
    /// its own, if it has one.
    pub fn joins(&self, frame: Frame) -> Result<impl Iterator<Item = Option<usize>> + use<>> {
        let joins = if frame == Frame::update() {
            self.dependencies.step_joins(&self.space)?
        } else {
            let at = self.space.frame_ref(frame.0)?;
            let (table, terms) = (self.space.table(at.table), self.space.terms(at.table));
            let (call, variables) =
                (table.calls().get(at.frame), table.frames().variables(at.frame));
            Modes::joins(table.declaration().modes.as_deref(), terms, Goal { call, variables })?
        };
        Ok((0..joins.len()).map(move |number| joins[number]))
    }

    /// After [`Insertion::Join`]: inserts an answer whose lattice arguments the host has joined
    /// with those of [`Engine::present_answer`].
    #[inline]
    pub fn insert_joined(&mut self, frame: Frame, answer: &[Symbol]) -> Result<Insertion> {
        if frame == Frame::update() {
            return self.dependencies.derive(&mut self.space, answer.into(), true);
        }
        self.space.insert_any(frame.0, answer.into(), &Offer { joined: true, ..Offer::TRUE })
    }
}
