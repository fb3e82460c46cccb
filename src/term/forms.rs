//! The tokens of some large ground terms that recur in answers. With them, interning such a term
//! is one look-up and loading it is one copy, rather than a look-up per token.

use super::*;
use crate::arena::{Buf, Heap, Set, hash, hash_near};
use crate::error::Result;
use std::ops::RangeInclusive;

/// The lengths that are worth keeping.
pub(super) const LENGTHS: RangeInclusive<usize> = 6..=256;
/// 4 MiB a table. Terms that come later do without.
const MOST_TOKENS: usize = 1 << 18;

#[derive(Clone, Copy)]
struct Form {
    term: Term,
    start: u32,
    end: u32,
}

pub(super) struct Forms {
    tokens: Buf<Token>,
    by_tokens: Set<Form>,
    by_term: Set<Form>,
}

fn hash_tokens(tokens: &[Token]) -> u64 {
    let step = |sum: u64, token: &Token| {
        (sum.rotate_left(23) ^ token.value).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    };
    hash(tokens.iter().fold(0, step))
}

fn tokens_of(tokens: &[Token], form: Form) -> &[Token] {
    &tokens[form.start as usize..form.end as usize]
}

impl Forms {
    pub(super) fn new(heap: &Heap) -> Self {
        Self { tokens: Buf::new(heap), by_tokens: Set::new(heap), by_term: Set::new(heap) }
    }

    pub(super) fn term(&self, tokens: &[Token]) -> Option<Term> {
        let form = self
            .by_tokens
            .find(hash_tokens(tokens), |form| tokens_of(&self.tokens, form) == tokens)?;
        Some(form.term)
    }

    #[inline]
    pub(super) fn tokens(&self, term: Term) -> Option<&[Token]> {
        let form = self.by_term.find(hash_near(term.0.into()), |form| form.term == term)?;
        Some(tokens_of(&self.tokens, form))
    }

    /// A blob's token holds the host's address, which says nothing about its bytes next time.
    pub(super) fn remember(&mut self, term: Term, tokens: &[Token]) -> Result<()> {
        let (start, end) = (self.tokens.len(), self.tokens.len() + tokens.len());
        if end > MOST_TOKENS
            || !term.is_ground()
            || tokens.iter().any(|token| token.kind == STST_BLOB)
        {
            return Ok(());
        }
        let form = Form { term, start: start as u32, end: end as u32 };
        self.tokens.extend(tokens)?;
        self.by_tokens
            .insert(hash_tokens(tokens), form, |old| hash_tokens(tokens_of(&self.tokens, old)))?;
        self.by_term.insert(hash_near(term.0.into()), form, |old| hash_near(old.term.0.into()))
    }
}
