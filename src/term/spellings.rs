//! A bounded memory of token arrays that recur. Knowing one again takes a single look-up, where
//! checking and interning it takes one per token.

use super::*;
use crate::arena::{Buf, Heap, Set, hash_near};
use crate::error::Result;

/// Longer arrays are not kept.
pub(super) const LONGEST: usize = 256;
/// 4 MiB. Arrays that come later do without.
const MOST_TOKENS: usize = 1 << 18;

#[derive(Clone, Copy)]
pub(crate) struct Spelling {
    /// What the tokens stand for.
    pub(super) meaning: u32,
    start: u32,
    end: u32,
}

pub(crate) struct Spellings {
    tokens: Buf<Token>,
    known: Set<Spelling>,
}

/// Arrays that differ a little in their last integer, as calls in a loop do, stay neighbours.
#[inline(always)]
fn hash_tokens(tokens: &[Token]) -> u64 {
    let (mut sum, mut last) = (0u64, 0);
    for token in tokens {
        let mut value = token.value;
        if token.kind == STST_INTEGER {
            std::mem::swap(&mut value, &mut last);
        }
        sum = (sum.rotate_left(23) ^ value).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    }
    hash_near(sum ^ last)
}

#[inline(always)]
fn tokens_of(tokens: &[Token], spelling: Spelling) -> &[Token] {
    &tokens[spelling.start as usize..spelling.end as usize]
}

impl Spellings {
    pub(crate) fn new(heap: &Heap) -> Self {
        Self { tokens: Buf::new(heap), known: Set::new(heap) }
    }

    /// The tokens need not be checked: they are if they equal some that were.
    #[inline(always)]
    pub(crate) fn meaning(&self, tokens: &[Token]) -> Option<u32> {
        if tokens.len() > LONGEST || self.known.len() == 0 {
            return None;
        }
        let spelling = self.known.find(
            hash_tokens(tokens),
            #[inline(always)]
            |spelling| self.tokens(spelling) == tokens,
        )?;
        Some(spelling.meaning)
    }

    #[inline(always)]
    pub(super) fn tokens(&self, spelling: Spelling) -> &[Token] {
        tokens_of(&self.tokens, spelling)
    }

    /// Keeps checked tokens that are not known yet, if it can. A blob's token holds the host's
    /// address, which says nothing about its bytes next time.
    pub(crate) fn remember(&mut self, meaning: u32, tokens: &[Token]) -> Result<Option<Spelling>> {
        let (start, end) = (self.tokens.len(), self.tokens.len() + tokens.len());
        if tokens.len() > LONGEST
            || end > MOST_TOKENS
            || tokens.iter().any(|token| token.kind == STST_BLOB)
        {
            return Ok(None);
        }
        let spelling = Spelling { meaning, start: start as u32, end: end as u32 };
        self.tokens.extend(tokens)?;
        let rehash = |old| hash_tokens(tokens_of(&self.tokens, old));
        self.known.insert(hash_tokens(tokens), spelling, rehash).map(|()| Some(spelling))
    }
}
