//! Terms. Each is interned as one word, so tries have an edge per argument, not per token, and
//! equality is a comparison of words.

mod dictionary;
mod flatten;
mod forms;
mod matching;
mod print;
mod spellings;
mod token;
mod unify;

pub(crate) use dictionary::{Dictionary, Keys, Terms};
pub(crate) use matching::Work;
pub(crate) use print::{Line, Printer};
pub(crate) use spellings::Spellings;
pub(crate) use token::*;
pub(crate) use unify::Unifier;

/// A tag in the top three bits, and a number that is dense for its tag.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Term(pub(crate) u32);

const TAG: u32 = 7 << 29;
const CONSTANT: u32 = 1 << 29;
const COMPOUND: u32 = 2 << 29;
/// Not a term itself, but the head of compound terms.
const FUNCTOR: u32 = 3 << 29;
/// Set in variables, and in the compound terms that hold one.
const OPEN: u32 = 4 << 29;

/// Integers below this are their own terms. Larger ones tend to be sparse, so they are numbered
/// like atoms, which keeps the tries' bit sets dense.
const SMALL_INTEGERS: u32 = 1 << 24;

impl Term {
    #[inline(always)]
    pub(crate) const fn variable(number: u32) -> Self {
        Self(OPEN | number)
    }

    #[inline(always)]
    pub(crate) fn as_variable(self) -> Option<u32> {
        (self.0 & TAG == OPEN).then_some(self.number())
    }

    #[inline(always)]
    pub(crate) fn is_ground(self) -> bool {
        self.0 & OPEN == 0
    }

    #[inline(always)]
    pub(crate) fn is_compound(self) -> bool {
        self.0 & TAG & !OPEN == COMPOUND
    }

    #[inline(always)]
    pub(crate) fn is_open_compound(self) -> bool {
        self.0 & TAG == OPEN | COMPOUND
    }

    #[inline(always)]
    fn number(self) -> u32 {
        self.0 & !TAG
    }
}

#[inline(always)]
pub(crate) fn all_ground(terms: &[Term]) -> bool {
    terms.iter().all(|term| term.is_ground())
}

#[inline(always)]
pub(crate) fn hash_terms(terms: &[Term]) -> u64 {
    crate::arena::hash_words(0, terms.iter().map(|term| term.0))
}

/// Short tuples are the rule, and for them this beats the call to memcmp that `==` makes.
#[inline(always)]
pub(crate) fn same(left: &[Term], right: &[Term]) -> bool {
    left.len() == right.len() && left.iter().zip(right).all(|(left, right)| left == right)
}
