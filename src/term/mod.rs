//! Terms. Each is interned as one word, so tries have an edge per argument, not per token, and
//! equality is a comparison of words.
//!
//! A ground compound term is a functor and the words of its arguments, so equal subterms are
//! stored once. An open one seldom shares a subterm, because numbering changes its variables, so
//! it is one string of **symbols** in prefix order: functors, variables and whole ground terms.
//! A **tuple** is a word per term. Whatever takes symbols also takes a tuple, or a mix.

mod bills;
mod copy;
mod dictionary;
mod emit;
mod encode;
mod hooks;
pub(crate) mod inner;
mod input;
mod interner;
mod keys;
mod marks;
mod matching;
mod order;
mod packed;
mod plain;
mod print;
mod reference;
mod repeats;
mod shape;
mod spelled;
#[allow(unsafe_code)]
mod symbol;
mod terms;
pub(crate) mod token;
mod unify;

pub(crate) use copy::Copier;
pub(crate) use emit::{
    Output, Style, check_size, emit, emit_single, emit_singles, spell_out, walk,
};
pub(crate) use encode::{Encoder, Form, canonical, encode, intern, renumber};
pub(crate) use hooks::Host;
pub use hooks::{Happening, Hooks, Trace};
pub(crate) use input::{Input, Part, with_own_blobs};
pub(crate) use marks::Marks;
pub(crate) use matching::{matches, substitute};
pub(crate) use order::{compare, first_difference};
pub(crate) use packed::{SHORT, Unpacked, WIDE, pack, pack_tokens, packed_length};
pub(crate) use plain::{NewTerms, encode_nested, encode_plain, encode_single, encode_singles};
pub(crate) use print::{Line, Printer};
pub(crate) use reference::{References, open_reference};
pub(crate) use shape::{Shape, digest};
pub(crate) use spelled::{Place, Spelled};
pub(crate) use symbol::fill;
pub use symbol::{Buffer, Room, Symbol, Value};
pub(crate) use terms::Terms;
pub use token::*;
pub(crate) use unify::unify;

use crate::arena::{Cell, Stack, hash_near};

/// A tag in the top three bits, and a number that is dense for its tag.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Term(u32);

/// A call, or its template, with its number of variables.
#[derive(Clone, Copy)]
pub(crate) struct Goal<'a> {
    pub(crate) call: &'a [Term],
    pub(crate) variables: u32,
}

/// A tuple or some symbols, while an operation works on them.
pub(crate) type Symbols = Stack<Term, 64>;

const TAG: u32 = 7 << 29;
const CONSTANT: u32 = 1 << 29;
const COMPOUND: u32 = 2 << 29;
/// Not a term itself, but the head of compound terms.
const FUNCTOR: u32 = 3 << 29;
const VARIABLE: u32 = 4 << 29;
/// A compound term that holds a variable.
const OPEN: u32 = 5 << 29;

/// Integers below this are their own terms. Larger ones tend to be sparse, so they are numbered
/// like atoms, which keeps the tries' bit sets dense.
const SMALL_INTEGERS: u32 = 1 << 24;

impl Term {
    /// In a `Shape`: a place that the call binds.
    const HOLE: Self = Self(6 << 29);

    pub(crate) const fn variable(number: u32) -> Self {
        Self(VARIABLE | number)
    }

    /// The term of a token that needs no dictionary.
    #[inline]
    pub(crate) fn small(token: &Token) -> Option<Self> {
        (token.kind == STST_INTEGER && token.size == 0 && token.value < SMALL_INTEGERS.into())
            .then_some(Self(token.value as u32))
    }

    /// The token of a term that needs no dictionary.
    #[inline]
    pub(crate) fn small_token(self) -> Option<Token> {
        (self.0 < SMALL_INTEGERS).then_some(Token::new(STST_INTEGER, 0, self.0.into()))
    }

    pub(crate) fn as_variable(self) -> Option<u32> {
        (self.0 & TAG == VARIABLE).then_some(self.number())
    }

    /// False for a functor, which in symbols always starts an open term.
    pub(crate) fn is_ground(self) -> bool {
        self.0 < FUNCTOR
    }

    pub(crate) fn is_functor(self) -> bool {
        self.0 & TAG == FUNCTOR
    }

    pub(crate) fn is_ground_compound(self) -> bool {
        self.0 & TAG == COMPOUND
    }

    pub(crate) fn is_open_compound(self) -> bool {
        self.0 & TAG == OPEN
    }

    pub(crate) fn is_compound(self) -> bool {
        self.is_ground_compound() || self.is_open_compound()
    }

    fn number(self) -> u32 {
        self.0 & !TAG
    }
}

impl Cell for Term {
    fn from_word(word: u32) -> Self {
        Self(word)
    }

    fn word(self) -> u32 {
        self.0
    }
}

pub(crate) fn all_ground(terms: &[Term]) -> bool {
    terms.iter().all(|term| term.is_ground())
}

/// Tuples that differ a little in their last ground term, as the calls of a loop do, get
/// neighbouring places in a set.
#[inline(always)]
pub(crate) fn hash_terms(terms: &[Term]) -> u64 {
    let (mut sum, mut last) = (0u64, 0);
    for term in terms {
        let word = if term.is_ground() { std::mem::replace(&mut last, term.0) } else { term.0 };
        sum = (sum.rotate_left(23) ^ u64::from(word)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    }
    hash_near(sum ^ u64::from(last))
}

/// Short tuples are the rule, and for them this beats the call to memcmp that `==` makes.
#[inline]
pub(crate) fn same(left: &[Term], right: &[Term]) -> bool {
    left.len() == right.len() && left.iter().zip(right).all(|(left, right)| left == right)
}
