//! From tokens to terms and back, without recursion.

use super::forms::LENGTHS;
use super::*;
use crate::arena::Buf;
use crate::error::{Error, Limit, Result};
use std::mem::MaybeUninit;

/// The tokens are checked.
fn first_term_length(tokens: &[Token]) -> usize {
    let (mut length, mut missing) = (0, 1);
    while missing > 0 {
        let token = tokens[length];
        missing += if token.kind == STST_FUNCTOR { token.size as usize } else { 0 };
        (length, missing) = (length + 1, missing - 1);
    }
    length
}

impl Terms {
    /// Interns checked tokens as a tuple.
    pub(crate) fn encode(&mut self, input: Input, tuple: &mut Buf<Term>) -> Result<()> {
        // From the right, each functor finds its arguments, in order, on a stack that grows down.
        tuple.pad(input.tokens.len(), Term::default())?;
        let stack = &mut tuple[..input.tokens.len()];
        let mut top = stack.len();
        for token in input.tokens.iter().rev() {
            let term = match token.kind {
                STST_FUNCTOR => {
                    let (functor, first) = (self.functor(*token)?, top);
                    top += token.size as usize;
                    self.apply(functor, &stack[first..top])?
                }
                STST_BLOB => self.blob((input.blob)(token))?,
                _ => self.atomic(*token)?.unwrap_or(Term::variable(token.value as u32)),
            };
            top -= 1;
            stack[top] = term;
        }
        let count = stack.len() - top;
        (0..count).for_each(|nth| stack[nth] = stack[top + nth]);
        tuple.truncate(count);
        Ok(())
    }

    /// As `encode`, but an answer's large terms are looked up, and noted if they recur.
    #[inline]
    pub(crate) fn encode_answer(
        &mut self,
        input: Input,
        tuple: &mut Buf<Term>,
        work: &mut Work,
    ) -> Result<()> {
        if input.tokens.len() < *LENGTHS.start() {
            return self.encode(input, tuple);
        }
        tuple.clear();
        let mut rest = input.tokens;
        while !rest.is_empty() {
            let tokens;
            (tokens, rest) = rest.split_at(first_term_length(rest));
            let worthwhile = LENGTHS.contains(&tokens.len());
            if let Some(term) = worthwhile.then(|| self.forms.term(tokens)).flatten() {
                tuple.push(term)?;
                continue;
            }
            let before = self.compounds();
            self.encode(Input { tokens, ..input }, &mut work.terms)?;
            tuple.push(work.terms[0])?;
            if worthwhile && self.compounds() == before {
                // Only speed depends on it.
                _ = self.forms.remember(work.terms[0], tokens);
            }
        }
        Ok(())
    }

    /// Visits a tuple's symbols in prefix order. Terms that `is_leaf` accepts are visited whole.
    #[inline(always)]
    pub(crate) fn walk(
        &self,
        tuple: &[Term],
        stack: &mut Buf<Term>,
        is_leaf: impl Fn(Term) -> bool,
        mut visit: impl FnMut(Term) -> Result<()>,
    ) -> Result<()> {
        stack.clear();
        for &root in tuple {
            let mut next = Some(root);
            while let Some(term) = next {
                if !term.is_compound() || is_leaf(term) {
                    visit(term)?;
                    next = stack.pop();
                    continue;
                }
                let compound = self.compound(term);
                visit(compound.functor)?;
                for &argument in compound.arguments.iter().skip(1).rev() {
                    stack.push(argument)?;
                }
                next = compound.arguments.first().copied().or_else(|| stack.pop());
            }
        }
        Ok(())
    }

    /// Shared subterms can make a small tuple exponentially long, so check before walking it.
    #[inline]
    pub(crate) fn checked_size(&self, tuple: &[Term]) -> Result<u64> {
        Some(self.size(tuple))
            .filter(|&size| size <= STST_MAX_TOKENS as u64)
            .ok_or(Error::Limit(Limit::Tokens))
    }

    /// Writes a tuple's tokens, and gives their number.
    #[inline]
    pub(crate) fn emit(
        &self,
        tuple: &[Term],
        tokens: &mut [MaybeUninit<Token>],
        stack: &mut Buf<Term>,
    ) -> Result<usize> {
        let size = self.checked_size(tuple)? as usize;
        let tokens = tokens.get_mut(..size).ok_or(Error::Buffer { needed: size as u32 })?;
        let mut written = 0;
        for term in tuple {
            let length = self.size(std::slice::from_ref(term)) as usize;
            let tokens = &mut tokens[written..][..length];
            match LENGTHS.contains(&length).then(|| self.forms.tokens(*term)).flatten() {
                Some(known) => {
                    tokens.iter_mut().zip(known).for_each(|(to, &token)| _ = to.write(token))
                }
                None => self.spell(*term, tokens, stack)?,
            }
            written += length;
        }
        Ok(size)
    }

    /// `tokens` is just as long as the term.
    #[inline]
    fn spell(
        &self,
        term: Term,
        tokens: &mut [MaybeUninit<Token>],
        stack: &mut Buf<Term>,
    ) -> Result<()> {
        // Every waiting term has a token still to come, so a stack of this size cannot overflow.
        stack.pad(tokens.len(), term)?;
        stack[0] = term;
        let mut waiting = 1;
        for token in tokens {
            waiting -= 1;
            let mut symbol = stack[waiting];
            if symbol.is_compound() {
                let compound = self.compound(symbol);
                symbol = compound.functor;
                for &argument in compound.arguments.iter().rev() {
                    stack[waiting] = argument;
                    waiting += 1;
                }
            }
            token.write(self.token(symbol));
        }
        Ok(())
    }
}
