//! Unifying a subgoal with an open answer, with the occurs check, in polynomial time.

use super::matching::Step;
use super::*;
use crate::arena::{Buf, Heap, Set, hash};
use crate::error::Result;

/// Marks an open term as the answer's, since both sides number their variables from 0.
const ANSWER: u32 = 1 << 29;

fn on_side(term: Term, side: u32) -> Term {
    if term.is_ground() { term } else { Term(term.0 | side) }
}

fn side_of(term: Term) -> u32 {
    if term.is_ground() { 0 } else { term.0 & ANSWER }
}

fn plain(term: Term) -> Term {
    Term(term.0 ^ side_of(term))
}

/// The two sides' variables are interleaved.
fn slot_of(term: Term) -> Option<usize> {
    plain(term).as_variable().map(|number| 2 * number as usize + usize::from(side_of(term) != 0))
}

#[derive(Clone, Copy)]
enum Slot {
    Free,
    Bound(Term),
    /// Its value is being built, so meeting it again is a cycle.
    Resolving,
    Resolved(Term),
}

pub(crate) struct Unifier {
    slots: Buf<Slot>,
    /// Pairs reached through a binding. Skipping repeats bounds shared and cyclic bindings.
    met: Set<u64>,
}

impl Unifier {
    pub(crate) fn new(heap: &Heap) -> Self {
        Self { slots: Buf::new(heap), met: Set::new(heap) }
    }

    /// Says whether a template and a row unify, and if so gives the bindings of the template's
    /// variables, with their own variables numbered afresh.
    pub(crate) fn unify(
        &mut self,
        terms: &mut Terms,
        (template, variables): (&[Term], u32),
        row: &[Term],
        bindings: &mut Buf<Term>,
        work: &mut Work,
    ) -> Result<bool> {
        self.slots.clear();
        self.met.reset();
        work.pairs.clear();
        for (&asked, &stored) in template.iter().zip(row) {
            work.pairs.push((asked, on_side(stored, ANSWER)))?;
        }
        Ok(self.bind(terms, work)? && self.resolve(terms, variables, bindings, work)?)
    }

    fn slot(&mut self, index: usize) -> Result<&mut Slot> {
        self.slots.pad(index + 1, Slot::Free)?;
        Ok(&mut self.slots[index])
    }

    fn bound(&self, term: Term) -> Option<(usize, Term)> {
        let index = slot_of(term)?;
        if let Some(&Slot::Bound(value)) = self.slots.get(index) {
            Some((index, value))
        } else {
            None
        }
    }

    /// Follows bindings, and shortens the chain for the next time.
    fn follow(&mut self, start: Term) -> Term {
        let (mut end, mut term) = (start, start);
        while let Some((_, value)) = self.bound(end) {
            end = value;
        }
        while let Some((index, value)) = self.bound(term) {
            self.slots[index] = Slot::Bound(end);
            term = value;
        }
        end
    }

    fn bind(&mut self, terms: &Terms, work: &mut Work) -> Result<bool> {
        while let Some(pair) = work.pairs.pop() {
            let (left, right) = (self.follow(pair.0), self.follow(pair.1));
            if left == right {
                continue;
            }
            if let Some((index, value)) =
                slot_of(right).zip(Some(left)).or(slot_of(left).zip(Some(right)))
            {
                *self.slot(index)? = Slot::Bound(value);
                continue;
            }
            if left.is_ground() && right.is_ground()
                || !plain(left).is_compound()
                || !plain(right).is_compound()
            {
                return Ok(false);
            }
            if (left, right) != pair {
                let key = u64::from(left.0) << 32 | u64::from(right.0);
                if self.met.find(hash(key), |other| other == key).is_some() {
                    continue;
                }
                self.met.insert(hash(key), key, hash)?;
            }
            let (lefts, rights) = (terms.compound(left), terms.compound(right));
            if lefts.functor != rights.functor {
                return Ok(false);
            }
            for (&a, &b) in lefts.arguments.iter().zip(rights.arguments) {
                work.pairs.push((on_side(a, side_of(left)), on_side(b, side_of(right))))?;
            }
        }
        Ok(true)
    }

    /// Builds the bindings, and fails on a cycle. Two parts of the answer only ever meet through
    /// a variable of the subgoal, so every cycle lies under one of those.
    fn resolve(
        &mut self,
        terms: &mut Terms,
        variables: u32,
        bindings: &mut Buf<Term>,
        work: &mut Work,
    ) -> Result<bool> {
        bindings.clear();
        work.steps.clear();
        (0..variables)
            .rev()
            .try_for_each(|number| work.steps.push(Step::Visit(Term::variable(number))))?;
        let mut fresh = 0;
        while let Some(step) = work.steps.pop() {
            match step {
                Step::Visit(term) if term.is_ground() => bindings.push(term)?,
                Step::Visit(term) => match slot_of(term) {
                    None => terms.descend(
                        term,
                        |argument| on_side(argument, side_of(term)),
                        bindings,
                        work,
                    )?,
                    Some(index) => match std::mem::replace(self.slot(index)?, Slot::Resolving) {
                        Slot::Resolving => return Ok(false),
                        Slot::Bound(value) => {
                            work.steps.extend(&[Step::Resolved(term), Step::Visit(value)])?
                        }
                        Slot::Resolved(value) => {
                            self.slots[index] = Slot::Resolved(value);
                            bindings.push(value)?;
                        }
                        Slot::Free => {
                            self.slots[index] = Slot::Resolved(Term::variable(fresh));
                            bindings.push(Term::variable(fresh))?;
                            fresh += 1;
                        }
                    },
                },
                Step::Apply(functor, first) => terms.ascend(functor, first, bindings)?,
                Step::Resolved(variable) => {
                    if let (Some(index), Some(&value)) = (slot_of(variable), bindings.last()) {
                        self.slots[index] = Slot::Resolved(value);
                    }
                }
            }
        }
        Ok(true)
    }
}
