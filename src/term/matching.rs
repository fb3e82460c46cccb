//! One-way matching and substitution. A pattern's variables are numbered by first occurrence.

use super::*;
use crate::arena::{Buf, Heap};
use crate::error::Result;
use std::cmp::Ordering;

#[derive(Clone, Copy)]
pub(super) enum Step {
    Visit(Term),
    /// Replace the results from this index on by the functor applied to them.
    Apply(Term, u32),
    /// The latest result is the value of this variable.
    Resolved(Term),
}

/// The stacks that stand in for recursion.
pub(crate) struct Work {
    pub(crate) terms: Buf<Term>,
    pub(super) pairs: Buf<(Term, Term)>,
    pub(super) steps: Buf<Step>,
}

impl Work {
    pub(crate) fn new(heap: &Heap) -> Self {
        Self { terms: Buf::new(heap), pairs: Buf::new(heap), steps: Buf::new(heap) }
    }
}

impl Terms {
    /// Says whether `instance` is an instance of `pattern`, and if so by which bindings.
    pub(crate) fn matches(
        &self,
        pattern: &[Term],
        instance: &[Term],
        bindings: &mut Buf<Term>,
        work: &mut Work,
    ) -> Result<bool> {
        bindings.clear();
        work.pairs.clear();
        for (&pattern, &instance) in pattern.iter().zip(instance) {
            let mut next = Some((pattern, instance));
            while let Some((pattern, instance)) = next {
                if let Some(number) = pattern.as_variable() {
                    match bindings.get(number as usize) {
                        None => bindings.push(instance)?,
                        Some(&bound) if bound == instance => {}
                        Some(_) => return Ok(false),
                    }
                } else if pattern.is_open_compound() && instance.is_compound() {
                    let (pattern, instance) = (self.compound(pattern), self.compound(instance));
                    if pattern.functor != instance.functor {
                        return Ok(false);
                    }
                    for nth in (1..pattern.arguments.len()).rev() {
                        work.pairs.push((pattern.arguments[nth], instance.arguments[nth]))?;
                    }
                    // It is open, so it has an argument.
                    next = Some((pattern.arguments[0], instance.arguments[0]));
                    continue;
                } else if pattern != instance {
                    return Ok(false);
                }
                next = work.pairs.pop();
            }
        }
        Ok(true)
    }

    /// Replaces a pattern's variables by their bindings.
    pub(crate) fn substitute(
        &mut self,
        pattern: &[Term],
        bindings: &[Term],
        instance: &mut Buf<Term>,
        work: &mut Work,
    ) -> Result<()> {
        instance.clear();
        work.steps.clear();
        let bound =
            |term: Term| term.as_variable().map_or(term, |number| bindings[number as usize]);
        for &term in pattern {
            if !term.is_open_compound() {
                instance.push(bound(term))?;
                continue;
            }
            let mut next = Some(Step::Visit(term));
            while let Some(step) = next {
                match step {
                    Step::Visit(term) if term.is_open_compound() => {
                        self.descend(term, |argument| argument, instance, work)?;
                    }
                    Step::Visit(term) => instance.push(bound(term))?,
                    Step::Apply(functor, first) => self.ascend(functor, first, instance)?,
                    Step::Resolved(_) => {}
                }
                next = work.steps.pop();
            }
        }
        Ok(())
    }

    /// Schedules the rebuilding of a compound term from its arguments.
    pub(super) fn descend(
        &self,
        term: Term,
        mark: impl Fn(Term) -> Term,
        results: &[Term],
        work: &mut Work,
    ) -> Result<()> {
        let compound = self.compound(term);
        work.steps.push(Step::Apply(compound.functor, results.len() as u32))?;
        compound
            .arguments
            .iter()
            .rev()
            .try_for_each(|&argument| work.steps.push(Step::Visit(mark(argument))))
    }

    pub(super) fn ascend(
        &mut self,
        functor: Term,
        first: u32,
        results: &mut Buf<Term>,
    ) -> Result<()> {
        let term = self.apply(functor, &results[first as usize..])?;
        results.truncate(first as usize);
        results.push(term)
    }

    /// Orders terms by their symbols in prefix order. On the way down to the first difference,
    /// `shared` gets the equal arguments that follow each equal functor.
    #[inline]
    pub(crate) fn compare(
        &self,
        mut left: Term,
        mut right: Term,
        mut shared: impl FnMut(&[Term]),
    ) -> Ordering {
        while left != right && left.is_compound() && right.is_compound() {
            let (lefts, rights) = (self.compound(left), self.compound(right));
            if lefts.functor != rights.functor {
                return lefts.functor.cmp(&rights.functor);
            }
            let equal =
                lefts.arguments.iter().zip(rights.arguments).take_while(|(a, b)| a == b).count();
            shared(&lefts.arguments[..equal]);
            (left, right) = (lefts.arguments[equal], rights.arguments[equal]);
        }
        self.head(left).cmp(&self.head(right))
    }
}
