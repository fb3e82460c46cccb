//! Well-founded negation: inserting conditional answers, and settling them when their component
//! completes.
//!
//! A **delay** is the handle of a cursor: at a conditional answer, or at a subgoal's negation.

use super::*;
use crate::answers::{AtomIndex, Insertion, Literal, Program, Truth};
use crate::arena::{Buf, Set, hash_pair};
use crate::subgoal::Source;
use crate::term::{Symbols, encode};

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
        let answer = table.answers().next(table.frames().list(frame), position);
        Ok(answer.filter(|it| it.position == position).map_or(Truth::False, |it| it.truth))
    }
}

/// Inserts an answer for an evaluating frame, unless its delays have all come true meanwhile.
#[inline(never)]
pub(super) fn insert_conditional(
    space: &mut Space,
    at: FrameRef,
    input: Input,
    delays: &[Token],
) -> Result<Option<Insertion>> {
    let (mut open, mut refuted) = (Stack::<u64>::new(), false);
    for (index, token) in (input.tokens.len() as u32..).zip(delays) {
        if token.size != 0 {
            return Err(Error::Token { index, fault: &"has a size but is no functor or blob" });
        }
        match Delay::of(space, token.value)?.truth(space)? {
            Truth::True => {}
            Truth::False => refuted = true,
            Truth::Undefined | Truth::Unsettled => open.push(token.value)?,
        }
    }
    if open.is_empty() && !refuted {
        return Ok(None);
    }
    let ((table, mut context, _), mut bindings) = (space.open(at.table), Symbols::new());
    encode(context.terms, input, table.frames().variables(at.frame) as usize, &mut bindings)?;
    if refuted {
        return Ok(Some(Insertion::Repeated));
    }
    if table.declaration().modes.is_some() {
        return Err(space.blame(Blame::DelayedModes, at));
    }
    table.insert_conditional(at.frame, (&bindings, &open), &mut context).map(Some)
}

/// The generators of a component. One with conditional answers has an atom that stands for "it
/// has an answer", and after that one for each answer.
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
            (Some(Some(atom)), Some(answer)) => Literal::Positive(atom.plus(1 + answer)),
            (Some(Some(atom)), None) => Literal::Negative(atom),
            (Some(None), None) => Literal::Known(Truth::True),
            _ => Literal::Known(Truth::Undefined),
        })
    }
}

fn conditional(space: &Space, at: FrameRef) -> Option<&crate::answers::Conditional> {
    let table = space.table(at.table);
    table.answers().conditional(table.frames().list(at.frame))
}

/// Gives each conditional answer of some evaluating frames, which are about to be completed
/// together, its well-founded value. A failure changes nothing.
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
    }
    Ok(())
}

fn solve(space: &mut Space, frames: &[FrameRef]) -> Result<()> {
    let heap = space.work_heap.clone();
    let (mut program, mut members) = (Program::new(&heap), Members(Set::new(&heap)));
    // Each clause's head and length, and all their delays.
    let (mut clauses, mut delays) = (Buf::new(&heap), Buf::new(&heap));
    for &at in frames {
        let Some(list) = conditional(space, at) else {
            members.add(at, None)?;
            continue;
        };
        let any = program.add_atom()?;
        for &truth in list.truths() {
            let atom = program.add_atom()?;
            program.add_clause(any, &[Literal::Positive(atom)])?;
            clauses.extend((truth == Truth::True).then_some((atom, 0)).as_slice())?;
        }
        for (answer, body) in list.clauses() {
            clauses.push((any.plus(1 + answer), body.len()))?;
            delays.extend(body)?;
        }
        members.add(at, Some(any))?;
    }
    let (mut literals, mut start) = (Buf::new(&heap), 0);
    delays.iter().try_for_each(|&delay| literals.push(members.literal(space, delay)?))?;
    for &(head, length) in clauses.iter() {
        program.add_clause(head, &literals[start..start + length])?;
        start += length;
    }
    program.solve()?;

    let (mut of_answers, mut of_literals) = (Buf::new(&heap), Buf::new(&heap));
    literals.iter().try_for_each(|&literal| of_literals.push(program.truth(literal)))?;
    let lengths =
        frames.iter().filter_map(|&at| conditional(space, at)).map(|it| it.truths().len());
    of_answers.reserve(lengths.max().unwrap_or(0))?;
    let mut rest = &of_literals[..];
    for &at in frames {
        let (Some(list), Some(Some(any))) = (conditional(space, at), members.get(at)) else {
            continue;
        };
        let answers = (1..=list.truths().len() as u32).map(|nth| Literal::Positive(any.plus(nth)));
        of_answers.clear();
        answers.for_each(|atom| of_answers.push_reserved(program.truth(atom)));
        let own;
        (own, rest) = rest.split_at(list.clauses().map(|(_, body)| body.len()).sum());
        space.table_mut(at.table).settle(at.frame, (&of_answers, own));
    }
    Ok(())
}

/// Visits the delays in the clauses of a delay's answer, or of its negated subgoal's answers,
/// each with the number of its clause, from 1.
pub(crate) fn residual(space: &Space, delay: Delay, mut visit: impl FnMut(u32, u64)) {
    let Some(list) = conditional(space, delay.subgoal) else { return };
    let clause = |(body, nth): (&[u64], u32)| body.iter().for_each(|&it| visit(nth, it));
    let settled = space.table(delay.subgoal.table).frames().is_complete(delay.subgoal.frame);
    if let Some(answer) = delay.answer.filter(|_| settled) {
        return list.residual(answer).zip(1..).for_each(clause);
    }
    let wanted = list.clauses().filter(|&(of, _)| delay.answer.is_none_or(|answer| answer == of));
    wanted.map(|(_, body)| body).zip(1..).for_each(clause);
}
