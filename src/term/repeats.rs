//! Nested terms that come again, by the hash of their tokens. Such a term then costs one probe, and
//! a comparison with its nodes, where interning it would cost a probe for each node.
//!
//! It is only a memo: a collection empties it, and without memory it does not grow.

use super::*;
use crate::arena::{Heap, Set, ShortHash, Stack, hash};
use std::slice::Iter;

/// What one pass over the tokens of a term finds.
pub(super) struct Outline {
    pub(super) length: usize,
    pub(super) hash: ShortHash,
}

impl Outline {
    /// That of the first term, unless it is cut short or too long.
    #[inline]
    pub(super) fn of(tokens: &[Token]) -> Option<Self> {
        let (mut missing, mut sum) = (1u64, 0u64);
        let last = tokens[..tokens.len().min(STST_MAX_TOKENS)].iter().position(|token| {
            missing = missing - 1 + if token.kind == STST_FUNCTOR { token.size.into() } else { 0 };
            sum = (sum.rotate_left(26) ^ token.value).wrapping_mul(0x9e37_79b9_7f4a_7c15) ^ missing;
            missing == 0
        })?;
        Some(Self { length: last + 1, hash: ShortHash::of(hash(sum)) })
    }
}

pub(super) struct Repeats {
    terms: Set<(Term, ShortHash)>,
    pub(super) hits: usize,
}

impl Repeats {
    pub(super) fn new(heap: &Heap) -> Self {
        Self { terms: Set::new(heap), hits: 0 }
    }

    /// The term of some tokens. None with a blob is here.
    #[inline]
    pub(super) fn find(&self, terms: &Terms, hash: ShortHash, tokens: &[Token]) -> Option<Term> {
        let is_it = |(term, known)| {
            let mut tokens = tokens.iter();
            known == hash && terms.symbols(term).all(|it| spells(terms, it, &mut tokens).is_some())
        };
        self.terms.find(hash.widen(), is_it).map(|(term, _)| term)
    }

    /// A term `is_new` at its first coming, which counts only where most terms have come again.
    /// References let one term be spelled in many ways, so there are `most` entries.
    pub(super) fn add(&mut self, term: Term, hash: ShortHash, is_new: bool, most: usize) {
        if (!is_new || self.hits > 2 * self.terms.len()) && self.terms.len() < most {
            _ = self.terms.insert(hash.widen(), (term, hash), |(_, hash)| hash.widen());
        }
    }
}

/// Takes the tokens of a symbol, if they come next.
#[inline(always)]
fn spells(terms: &Terms, mut symbol: Term, tokens: &mut Iter<Token>) -> Option<()> {
    let (own, mut rest, mut waiting) = (terms.own(), &[][..], Stack::<&[Term], 16>::new());
    loop {
        let token = tokens.next()?;
        let is_same = match symbol.0 & TAG {
            COMPOUND if token.kind == STST_FUNCTOR => {
                if !rest.is_empty() {
                    waiting.push(rest).ok()?;
                }
                let compound;
                (compound, rest) = own.compound(symbol.number())?;
                own.record(compound.functor.number())?.is(token)
            }
            CONSTANT | FUNCTOR => own.record(symbol.number())?.is(token),
            COMPOUND => encode::referred(terms, token) == Some(symbol),
            VARIABLE => token.is(&Token::new(STST_VARIABLE, 0, symbol.number().into())),
            _ => token.is(&Token::new(STST_INTEGER, 0, symbol.0.into())),
        };
        is_same.then_some(())?;
        if rest.is_empty() {
            let Some(outer) = waiting.pop() else { return Some(()) };
            rest = outer;
        }
        symbol = *rest.split_off_first()?;
    }
}
