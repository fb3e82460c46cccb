//! What conditional answers rest on.

use super::*;
use crate::space::{self, residual};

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
}
