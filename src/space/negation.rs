//! Well-founded negation: inserting conditional answers, and settling them when their component
//! completes.
//!
//! A **delay** is the handle of a cursor: at a conditional answer, or at a subgoal's negation.

use super::*;
use crate::answers::{AtomIndex, Keyed, Literal, Program, Truth};
use crate::arena::{Buf, Set, hash_pair};
use crate::subgoal::Source;

#[derive(Clone, Copy)]
pub(crate) struct Delay {
    pub(crate) subgoal: FrameRef,
    /// The position of its answer; `None` for the subgoal's negation.
    pub(crate) answer: Option<u32>,
}

impl Delay {
    pub(crate) fn of(space: &Space, handle: u64) -> Result<Self> {
        let cursor = space.locate(handle)?;
        let subgoal = cursor.frame().ok_or(Error::WrongKind(&"delay"))?;
        let answer = matches!(cursor.source, Source::Frame(_)).then_some(cursor.position);
        Ok(Self { subgoal, answer })
    }

    fn truth(self, space: &mut Space) -> Result<Truth> {
        let ((table, mut context, _), frame) = (space.open(self.subgoal.table), self.subgoal.frame);
        let Some(position) = self.answer else { return table.negation(frame, &mut context) };
        let list = table.frames().list(frame);
        let answer = table.answers().next(list, position).filter(|it| it.position == position);
        // Of the answers that a delay can name, only an undefined one is ever superseded.
        let is_moded = table.answers().conditional(list).is_some_and(Keyed::is_moded);
        Ok(answer.map_or(if is_moded { Truth::Undefined } else { Truth::False }, |it| it.truth))
    }
}

/// The truth of the delays that follow so many tokens. `open` gets those that have not come true.
#[inline(never)]
pub(super) fn weigh(
    space: &mut Space,
    before: usize,
    delays: &[Token],
    open: &mut Stack<u64>,
) -> Result<Truth> {
    let mut all = Truth::True;
    for (index, token) in (before as u32..).zip(delays) {
        if token.size != 0 {
            return Err(Error::Token { index, fault: &"has a size but is no functor or blob" });
        }
        match Delay::of(space, token.value)?.truth(space)? {
            Truth::True => continue,
            _ if all == Truth::False => {}
            Truth::Undefined if all == Truth::Unsettled => {}
            truth => all = truth,
        }
        open.push(token.value)?;
    }
    Ok(all)
}

/// The generators of a component. One with conditional answers has an atom that stands for "it
/// has an answer", and after that one for each row.
struct Members(Set<(FrameRef, Option<AtomIndex>)>);

impl Members {
    fn hash(at: FrameRef) -> u64 {
        hash_pair(at.table.index() as u32, at.frame.index() as u32)
    }

    fn add(&mut self, at: FrameRef, atom: Option<AtomIndex>) -> Result<()> {
        self.0.insert(Self::hash(at), (at, atom), |(old, _)| Self::hash(old))
    }

    fn get(&self, at: FrameRef) -> Option<Option<AtomIndex>> {
        self.0.find(Self::hash(at), |(member, _)| member == at).map(|(_, atom)| atom)
    }

    /// What a delay stands for. One whose subgoal was abolished, or cut short, stays undefined.
    fn literal(&self, space: &mut Space, handle: u64) -> Result<Literal> {
        let Ok(delay) = Delay::of(space, handle) else {
            return Ok(Literal::Known(Truth::Undefined));
        };
        let (truth, at) = (delay.truth(space)?, delay.subgoal);
        if truth != Truth::Unsettled {
            return Ok(Literal::Known(truth));
        }
        let producer = space.table(at.table).frames().producer(at.frame);
        let member = producer.and_then(|frame| self.get(FrameRef { frame, ..at }));
        Ok(match (member, delay.answer) {
            (Some(Some(atom)), Some(answer)) => {
                let row = conditional(space, at).and_then(|list| list.row_at(answer));
                Literal::Positive(atom.plus(1 + row.expect("it is unsettled").0))
            }
            (Some(Some(atom)), None) => Literal::Negative(atom),
            (Some(None), None) => Literal::Known(Truth::True),
            _ => Literal::Known(Truth::Undefined),
        })
    }
}

pub(super) fn conditional(space: &Space, at: FrameRef) -> Option<&Keyed> {
    let table = space.table(at.table);
    table.answers().conditional(table.frames().list(at.frame))
}

/// Gives each conditional answer of some evaluating frames, which are about to be completed
/// together, its well-founded value. After a failure it can be done again.
#[inline]
pub(crate) fn settle(
    space: &mut Space,
    members: impl FnOnce(&Space, &mut Buf<FrameRef>) -> Result<()>,
) -> Result<()> {
    if !space.negates {
        return Ok(());
    }
    let mut frames = Buf::new(&space.work_heap);
    members(space, &mut frames)?;
    if frames.iter().any(|&at| conditional(space, at).is_some()) {
        solve(space, &frames)?;
        space.note_settled(&frames);
    }
    Ok(())
}

fn solve(space: &mut Space, frames: &[FrameRef]) -> Result<()> {
    let heap = space.work_heap.clone();
    let (mut program, mut members) = (Program::new(&heap), Members(Set::new(&heap)));
    // Each clause's head, unless that was superseded, and its length; and all their delays.
    let (mut clauses, mut delays, mut most_rows) = (Buf::new(&heap), Buf::new(&heap), 0);
    for &at in frames {
        let Some(list) = conditional(space, at) else {
            members.add(at, None)?;
            continue;
        };
        let any = program.add_atom()?;
        for truth in list.truths() {
            let atom = program.add_atom()?;
            program.add_clause(any, &[Literal::Positive(atom)])?;
            if truth != Truth::Unsettled {
                program.add_clause(atom, &[Literal::Known(truth)])?;
            }
        }
        for (answer, body) in clauses_of(list) {
            clauses.push((list.row_at(answer).map(|row| any.plus(1 + row.0)), body.len()))?;
            delays.extend(body)?;
        }
        members.add(at, Some(any))?;
        most_rows = list.truths().count().max(most_rows);
    }
    let (mut literals, mut start) = (Buf::new(&heap), 0);
    delays.iter().try_for_each(|&delay| literals.push(members.literal(space, delay)?))?;
    for &(head, length) in clauses.iter() {
        head.map(|head| program.add_clause(head, &literals[start..start + length])).transpose()?;
        start += length;
    }
    program.solve()?;

    let (mut of_rows, mut of_literals) = (Buf::new(&heap), Buf::new(&heap));
    literals.iter().try_for_each(|&literal| of_literals.push(program.truth(literal)))?;
    of_rows.reserve(most_rows)?;
    let mut rest = &of_literals[..];
    for &at in frames {
        let (Some(list), Some(Some(any))) = (conditional(space, at), members.get(at)) else {
            continue;
        };
        of_rows.clear();
        for (nth, _) in (1..).zip(list.truths()) {
            of_rows.push_reserved(program.truth(Literal::Positive(any.plus(nth))));
        }
        let own;
        (own, rest) = rest.split_at(clauses_of(list).map(|(_, body)| body.len()).sum());
        space.table_mut(at.table).settle(at.frame, &of_rows, own);
    }
    frames.iter().try_for_each(|at| {
        let (table, context, _) = space.open(at.table);
        table.merge(at.frame, context.terms)
    })
}

/// The delays of each clause of a frame that is not complete.
pub(super) fn unsettled(space: &Space, at: FrameRef) -> impl Iterator<Item = &[u64]> {
    let list =
        conditional(space, at).filter(|_| !space.table(at.table).frames().is_complete(at.frame));
    list.into_iter().flat_map(clauses_of).map(|(_, delays)| delays)
}

fn clauses_of(list: &Keyed) -> impl Iterator<Item = (u32, &[u64])> {
    list.clauses().into_iter().flat_map(|clauses| clauses.iter())
}

/// Visits the delays in the clauses of a delay's answer, or of its negated subgoal's answers,
/// each with the number of its clause, from 1. Answers that were superseded are left out.
pub(crate) fn residual(space: &Space, delay: Delay, mut visit: impl FnMut(u32, u64)) {
    let Some(list) = conditional(space, delay.subgoal) else { return };
    let is_superseded = |handle| match Delay::of(space, handle) {
        Ok(Delay { subgoal, answer: Some(answer) }) => {
            conditional(space, subgoal).is_some_and(|list| list.row_at(answer).is_none())
        }
        _ => false,
    };
    let clause = |(body, nth): (&[u64], u32)| {
        body.iter().filter(|&&it| !is_superseded(it)).for_each(|&it| visit(nth, it));
    };
    let settled = space.table(delay.subgoal.table).frames().is_complete(delay.subgoal.frame);
    if let (Some(answer), Some(clauses)) = (delay.answer.filter(|_| settled), list.clauses()) {
        return clauses.of(answer).zip(1..).for_each(clause);
    }
    let is_wanted = |of| delay.answer.map_or(list.row_at(of).is_some(), |answer| answer == of);
    clauses_of(list).filter(|&(of, _)| is_wanted(of)).map(|it| it.1).zip(1..).for_each(clause);
}
