//! Calls and answers that differ in one key, wherever it lies. The call of a key matches just the
//! answer of that key.
//!
//! All have one skeleton, whose leaves are the other arguments, one sibling for each functor above
//! the key, and the key.

use crate::tests::support::choices::Choices;
use crate::tests::support::host::*;
use crate::tests::support::terms::*;

#[derive(Clone, Copy, Debug)]
pub(super) enum Order {
    Ascending,
    Descending,
    Scattered,
}

impl Order {
    pub(super) fn key(self, nth: usize, size: usize) -> usize {
        match self {
            Self::Ascending => nth,
            Self::Descending => size - 1 - nth,
            Self::Scattered => nth * 7919 % size,
        }
    }
}

/// What the answers have at a leaf other than the key.
#[derive(Clone, Copy, Debug)]
enum Filling {
    Same,
    /// One of three values.
    Few,
    Distinct,
    Variable,
    /// A variable in every third answer.
    Sometimes,
    /// A compound term with a variable in it.
    Partial,
}

#[derive(Clone, Copy, Debug)]
struct Leaf {
    filling: Filling,
    /// Whether calls bind it.
    bound: bool,
}

#[derive(Debug)]
pub(super) struct Family {
    pub(super) arity: usize,
    pub(super) mode: u32,
    pub(super) flags: u32,
    /// How many other shapes are asked first.
    pub(super) shapes: usize,
    /// Of the first phase of a workload, and of the second, unless they are interleaved.
    pub(super) orders: [Order; 2],
    pub(super) interleaved: bool,
    /// The argument that holds the key, and for each functor above it whether it lies to the left.
    place: usize,
    path: Vec<bool>,
    leaves: Vec<Leaf>,
    /// A leaf that only specific calls bind.
    spare: usize,
    compound_key: bool,
    /// Whether the general call has the skeleton, rather than just variables.
    skeletal: bool,
}

impl Family {
    pub(super) fn random(choices: &mut Choices, modes: &[u32]) -> Self {
        let (arity, depth) = (choices.one_of([2, 3, 5, 9, 14]), choices.one_of([0, 1, 3, 6, 12]));
        let (open, bound) = (choices.one_of([0, 0, 15, 50]), choices.one_of([0, 30, 90]));
        let mut sometimes = 0;
        let leaf = |_| {
            let filling = match choices.percent(open) {
                true if sometimes < 2 && choices.percent(40) => {
                    (Filling::Sometimes, sometimes += 1).0
                }
                true => choices.one_of([Filling::Variable, Filling::Partial]),
                false => {
                    choices.one_of([Filling::Same, Filling::Same, Filling::Few, Filling::Distinct])
                }
            };
            Leaf { filling, bound: choices.percent(bound) }
        };
        let mut leaves: Vec<_> = (0..arity - 1 + depth).map(leaf).collect();
        let spare = choices.below(leaves.len());
        leaves[spare].bound = false;
        Self {
            arity,
            mode: modes[choices.below(modes.len())],
            flags: choices.one_of([0, STST_REFERENCES])
                | choices.one_of([
                    0,
                    STST_FRAMELESS_LOADERS,
                    STST_FRAMELESS_LOADERS | STST_LAZY_STST,
                ]),
            shapes: choices.one_of([0, 3, 20]),
            orders: [(); 2]
                .map(|()| choices.one_of([Order::Ascending, Order::Descending, Order::Scattered])),
            interleaved: choices.percent(50),
            place: choices.below(arity),
            path: (0..depth).map(|_| choices.percent(50)).collect(),
            leaves,
            spare,
            compound_key: choices.percent(30),
            skeletal: choices.percent(50),
        }
    }

    /// `leaf` gives `None` for a variable.
    fn build(&self, key: Option<usize>, leaf: impl Fn(usize) -> Option<Term>) -> Tuple {
        let key = key.map(|key| Term::Integer(key as i64));
        let key = key.map(|key| if self.compound_key { Term::Compound(3, vec![key]) } else { key });
        let mut leaves =
            (0..self.leaves.len()).map(|nth| leaf(nth).unwrap_or(Term::Variable(nth as u32)));
        let nest = |inner, (&left, sibling)| {
            Term::Compound(1, if left { vec![inner, sibling] } else { vec![sibling, inner] })
        };
        let nested =
            self.path.iter().zip(leaves.by_ref()).fold(key.unwrap_or(Term::Variable(999)), nest);
        let mut arguments: Tuple = leaves.collect();
        arguments.insert(self.place, nested);
        canonical(&arguments)
    }

    /// A ground term that the answer of a key unifies with at a leaf.
    fn value(&self, nth: usize, key: usize) -> Term {
        match self.leaves[nth].filling {
            Filling::Few => Term::Atom(key as u64 % 3),
            Filling::Distinct => Term::Integer((key + nth) as i64),
            Filling::Partial => Term::Compound(2, vec![Term::Atom(0)]),
            _ => Term::Atom(0),
        }
    }

    pub(super) fn answer(&self, key: usize) -> Tuple {
        self.build(Some(key), |nth| match self.leaves[nth].filling {
            Filling::Variable => None,
            Filling::Sometimes if (key + nth).is_multiple_of(3) => None,
            Filling::Partial => Some(Term::Compound(2, vec![Term::Variable(nth as u32)])),
            _ => Some(self.value(nth, key)),
        })
    }

    fn binding(&self, key: usize, binds: impl Fn(usize) -> bool) -> Tuple {
        self.build(Some(key), |nth| binds(nth).then(|| self.value(nth, key)))
    }

    pub(super) fn call(&self, key: usize) -> Tuple {
        self.binding(key, |nth| self.leaves[nth].bound)
    }

    /// An instance of `call`.
    pub(super) fn specific_call(&self, key: usize) -> Tuple {
        self.binding(key, |nth| self.leaves[nth].bound || nth == self.spare)
    }

    /// The bits of `shape` say which leaves it binds.
    pub(super) fn other_call(&self, shape: usize, key: usize) -> Tuple {
        self.binding(key, |nth| shape >> (nth % 5) & 1 == 1)
    }

    /// A call that subsumes all the others.
    pub(super) fn general_call(&self) -> Tuple {
        match self.skeletal {
            true => self.build(None, |_| None),
            false => (0..self.arity as u32).map(Term::Variable).collect(),
        }
    }

    pub(super) fn general_answer(&self, key: usize) -> Tuple {
        bindings_from(&self.general_call(), &self.answer(key)).expect("an instance")
    }
}
