//! The tokens of some large ground terms that recur in answers. With them, interning such a term
//! is one look-up and loading it is one copy.

use super::spellings::{LONGEST, Spelling};
use super::*;
use crate::arena::{Heap, Set, hash_near};
use crate::error::Result;
use std::ops::RangeInclusive;

/// The lengths that are worth keeping.
pub(super) const LENGTHS: RangeInclusive<usize> = 6..=LONGEST;

pub(super) struct Forms {
    spellings: Spellings,
    by_term: Set<Spelling>,
}

impl Forms {
    pub(super) fn new(heap: &Heap) -> Self {
        Self { spellings: Spellings::new(heap), by_term: Set::new(heap) }
    }

    pub(super) fn term(&self, tokens: &[Token]) -> Option<Term> {
        self.spellings.meaning(tokens).map(Term)
    }

    #[inline]
    pub(super) fn tokens(&self, term: Term) -> Option<&[Token]> {
        let found = self.by_term.find(hash_near(term.0.into()), |form| form.meaning == term.0)?;
        Some(self.spellings.tokens(found))
    }

    pub(super) fn remember(&mut self, term: Term, tokens: &[Token]) -> Result<()> {
        if term.is_ground()
            && let Some(form) = self.spellings.remember(term.0, tokens)?
        {
            let hash = |form: Spelling| hash_near(form.meaning.into());
            self.by_term.insert(hash(form), form, hash)?;
        }
        Ok(())
    }
}
