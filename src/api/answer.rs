//! Inserting answers.

use super::*;
use crate::arena::Stack;
use crate::subgoal::FrameRef;
use crate::term::Input;

impl Engine {
    /// Inserts an answer that a generator's clauses found: a term for each variable of the call,
    /// and then the delays of the clause.
    #[inline(always)]
    pub fn insert(&mut self, frame: Frame, answer: &[Symbol]) -> Result<Insertion> {
        self.insert_one(self.space.frame_ref(frame.0)?, answer.into())
    }

    #[inline(always)]
    pub(super) fn insert_one(&mut self, frame: FrameRef, answer: Input) -> Result<Insertion> {
        self.space.insert_answer(frame, answer, false)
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
        let at = self.space.frame_ref(frame.0)?;
        let (table, terms) = (self.space.table(at.table), self.space.terms(at.table));
        let (call, mut joins) = (table.calls().get(at.frame), Stack::<Option<usize>>::new());
        joins.pad(table.frames().variables(at.frame) as usize, None)?;
        if let Some(modes) = &table.declaration().modes {
            let mut of_variables = Stack::new();
            modes.of_variables(terms, call, &mut of_variables)?;
            let is_lattice = |mode| mode == ArgumentMode::Lattice;
            for position in (0..call.len()).filter(|&it| is_lattice(modes.arguments()[it])) {
                let numbers = terms.symbols(call[position]).filter_map(|it| it.as_variable());
                for number in numbers.filter(|&it| is_lattice(of_variables[it as usize])) {
                    joins[number as usize].get_or_insert(position);
                }
            }
        }
        Ok((0..joins.len()).map(move |number| joins[number]))
    }

    /// After [`Insertion::Join`]: inserts an answer whose lattice arguments the host has joined
    /// with those of [`Engine::present_answer`].
    #[inline]
    pub fn insert_joined(&mut self, frame: Frame, answer: &[Symbol]) -> Result<Insertion> {
        self.space.insert_answer(self.space.frame_ref(frame.0)?, answer.into(), true)
    }
}
