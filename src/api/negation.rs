//! What conditional answers rest on.

use super::*;
use crate::answers::TableIndex;
use crate::arena::{Buf, Set, Stack, work};
use crate::space::{self, residual};
use crate::term::{Symbols, Term, canonical, hash_terms, substitute};

/// One literal of a residual program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Literal {
    /// 0 for the literal that was asked about. Otherwise the number of its clause, from 1.
    pub clause: u32,
    /// Its subgoal.
    pub frame: Frame,
    /// A cursor at the answer, or `None` for the subgoal's negation.
    pub answer: Option<Cursor>,
    /// The literal as a delay, to ask about in turn.
    pub delay: Delay,
}

impl Engine {
    /// Visits a delay, and then the clauses that its answer rests on: for a negation, those of the
    /// negated subgoal's answers. Literals that were abolished are left out.
    pub fn residual(&self, delay: Delay, mut visit: impl FnMut(Literal)) -> Result<()> {
        let (space, asked) = (&self.space, space::Delay::of(&self.space, delay.0)?);
        let mut add = |clause, delay| {
            let Ok(space::Delay { subgoal, answer }) = space::Delay::of(space, delay) else {
                return;
            };
            let (frame, answer) =
                (Frame(space.frame_handle(subgoal)), answer.map(|_| Cursor(delay)));
            visit(Literal { clause, frame, answer, delay: Delay(delay) });
        };
        add(0, delay.0);
        residual(space, asked, add);
        Ok(())
    }

    /// Visits a residual program, depth first: what [`Engine::residual`] gives for each goal that
    /// some delays lead to, once. Delays that were abolished, or have no frame, are left out.
    pub fn residual_program(
        &mut self,
        delays: &[Delay],
        mut visit: impl FnMut(Literal),
    ) -> Result<()> {
        let heap = self.space.work_heap();
        let mut seen = Goals { known: Set::new(heap), terms: Buf::new(heap) };
        let mut waiting = Stack::<Delay>::of(delays)?;
        waiting.reverse();
        while let Some(delay) = waiting.pop() {
            work::count(1);
            let Ok(literal) = space::Delay::of(&self.space, delay.0) else { continue };
            if !self.space.exempt(|space| seen.add(space, literal))? {
                continue;
            }
            let (older, mut pushed) = (waiting.len(), Ok(()));
            self.residual(delay, |literal| {
                if literal.clause > 0 {
                    pushed = pushed.and_then(|()| waiting.push(literal.delay));
                }
                visit(literal);
            })?;
            pushed.map(|()| waiting[older..].reverse())?;
        }
        Ok(())
    }
}

/// A set of goals. Several subgoals may have one goal as an answer, and another may negate it.
struct Goals {
    /// The table of each, where its arguments start, and its hash.
    known: Set<(TableIndex, usize, u64)>,
    terms: Buf<Term>,
}

impl Goals {
    /// Says whether a literal's goal is new.
    fn add(&mut self, space: &mut Space, literal: space::Delay) -> Result<bool> {
        let (at, mut bindings) = (literal.subgoal, Symbols::new());
        let (table, context, _) = space.open(at.table);
        let (list, call) = (table.frames().list(at.frame), table.calls().get(at.frame));
        let mut goal = Symbols::of(call)?;
        if let Some(position) = literal.answer {
            if table.answers().next(list, position).is_none_or(|it| it.position != position) {
                return Ok(false);
            }
            let variables = table.frames().variables(at.frame);
            table.answers().bindings(list, variables, position, context.terms, &mut bindings)?;
            substitute(context.terms, call, &bindings, &mut goal)?;
            canonical(context.terms, &mut goal)?;
        }
        let hash = hash_terms(&goal).wrapping_add(at.table.index() as u64);
        let is_it = |(table, start, _)| table == at.table && self.terms[start..].starts_with(&goal);
        if self.known.find(hash, is_it).is_some() {
            return Ok(false);
        }
        let start = self.terms.len();
        self.terms.extend(&goal)?;
        self.known.insert(hash, (at.table, start, hash), |(.., hash)| hash).map(|()| true)
    }
}
