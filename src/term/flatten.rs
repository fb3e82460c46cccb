//! From tokens to terms and back, without recursion.

use super::*;
use crate::arena::Buf;
use crate::error::{Error, Limit, Result};
use std::mem::MaybeUninit;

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
        // Every waiting term has a token still to come, so a stack of this size cannot overflow.
        stack.pad(size, Term::default())?;
        let (stack, mut top) = (&mut stack[..size], 0);
        let mut next = tuple;
        for token in tokens {
            for &term in next.iter().skip(1).rev() {
                stack[top] = term;
                top += 1;
            }
            let mut symbol = next.first().copied().unwrap_or_else(|| {
                top -= 1;
                stack[top]
            });
            next = &[];
            if symbol.is_compound() {
                let compound = self.compound(symbol);
                (symbol, next) = (compound.functor, compound.arguments);
            }
            token.write(self.token(symbol));
        }
        Ok(size)
    }
}
