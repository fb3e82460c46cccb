//! Random calls and answers. Chances are in percent.

use super::choices::Choices;
use super::terms::*;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    pub(crate) arity: usize,
    /// How many different constants there are. Few make for many collisions.
    pub(crate) constants: usize,
    /// The chance that a constant is not a small integer.
    pub(crate) exotic: usize,
    pub(crate) compound: usize,
    /// The chance of a variable in an answer.
    pub(crate) open: usize,
    /// The chance that a call's argument is wrapped in the functors that most calls share.
    pub(crate) wrapped: usize,
    /// The most answers in a batch.
    pub(crate) batch: usize,
}

impl Shape {
    pub(crate) fn random(choices: &mut Choices) -> Self {
        Self {
            arity: choices.one_of([2, 1, 2, 3, 3, 4, 5, 9, 0]),
            constants: choices.one_of([2, 3, 5, 12, 200]),
            exotic: choices.one_of([0, 0, 30]),
            compound: choices.one_of([0, 10, 35]),
            open: choices.one_of([0, 0, 3, 30]),
            wrapped: choices.one_of([0, 0, 80, 97]),
            batch: choices.one_of([3, 12, 70]),
        }
    }

    fn constant(&self, choices: &mut Choices) -> Term {
        let nth = choices.below(self.constants);
        if !choices.percent(self.exotic) {
            return Term::Integer(nth as i64);
        }
        // The kinds share their values, and atoms share keys with functors.
        match choices.below(7) {
            0 => Term::Atom(nth as u64),
            1 => Term::Atom(u64::MAX - nth as u64),
            2 => Term::Integer([-1, 1 << 24, i64::MAX, (1 << 24) - 1][nth % 4] - nth as i64 / 4),
            3 => Term::Float([0.0, -0.0, f64::NAN, 1.5][nth % 4].to_bits() + nth as u64 / 4),
            4 => Term::Blob(nth.to_string().repeat(nth % 5).into_bytes()),
            5 => Term::Blob(vec![0; nth % 7]),
            _ => Term::Compound(nth as u64, vec![]),
        }
    }

    fn term(&self, choices: &mut Choices, open: usize, depth: usize) -> Term {
        if choices.percent(open) {
            Term::Variable(choices.below(self.arity + 2) as u32)
        } else if depth > 0 && choices.percent(self.compound) {
            let (name, arity) = choices.one_of([(0, 1), (0, 1), (1, 1), (1, 2), (0, 2), (2, 5)]);
            Term::Compound(name, (0..arity).map(|_| self.term(choices, open, depth - 1)).collect())
        } else {
            self.constant(choices)
        }
    }

    pub(crate) fn call(&self, choices: &mut Choices) -> Tuple {
        let (open, distinct) = (choices.one_of([50, 25, 75]), choices.percent(60));
        let mut argument = |nth: usize| {
            let mut term = self.term(choices, open, 3);
            if distinct && matches!(term, Term::Variable(_)) {
                term = Term::Variable(100 + nth as u32);
            }
            for _ in 0..1 + nth % 2 {
                if choices.percent(self.wrapped) {
                    term = Term::Compound(0, vec![term]);
                }
            }
            term
        };
        canonical(&(0..self.arity).map(&mut argument).collect::<Tuple>())
    }

    pub(crate) fn bindings(&self, choices: &mut Choices, count: usize) -> Tuple {
        canonical(&(0..count).map(|_| self.term(choices, self.open, 3)).collect::<Tuple>())
    }

    /// An instance of a call.
    pub(crate) fn narrow(&self, choices: &mut Choices, call: &[Term]) -> Tuple {
        let mut bindings = shifted(&variables(call), 100);
        for binding in &mut bindings {
            if choices.percent(50) {
                *binding = self.term(choices, 25, 1);
            }
        }
        canonical(&instantiate(call, &bindings))
    }

    /// A call that subsumes a tuple.
    pub(crate) fn widen(&self, choices: &mut Choices, tuple: &[Term]) -> Tuple {
        fn blank(tuple: &[Term], chance: usize, next: &mut u32, choices: &mut Choices) -> Tuple {
            let map = |term: &Term| match term {
                Term::Compound(name, arguments) if !choices.percent(chance) => {
                    Term::Compound(*name, blank(arguments, chance, next, choices))
                }
                _ if matches!(term, Term::Compound(..)) || choices.percent(40) => {
                    *next += 1;
                    Term::Variable(*next)
                }
                _ => term.clone(),
            };
            tuple.iter().map(map).collect()
        }
        canonical(&blank(tuple, (100 - self.wrapped).min(25), &mut 1000, choices))
    }
}
