//! References: ground compound terms as checked values that the host may keep.
//!
//! One holds the space's mark, the epoch in which the term was made, and the term's number. A
//! number is only used again in a later epoch, so a reference to a collected term is stale.

use super::*;
use crate::error::{Error, Result};
use crate::handle::Reference;

const NUMBER_BITS: u32 = 29;
const MARK_SHIFT: u32 = NUMBER_BITS + u16::BITS;

/// How one space makes its references.
#[derive(Clone, Copy)]
pub(crate) struct References {
    /// The high bits of each.
    mark: u64,
}

impl References {
    pub(crate) fn new(mark: u64) -> Self {
        Self { mark: mark >> MARK_SHIFT << MARK_SHIFT }
    }

    fn make(self, number: u32, epoch: u16) -> u64 {
        self.mark | u64::from(epoch) << NUMBER_BITS | u64::from(number)
    }

    pub(super) fn release(self, host: &Host, number: u32, epoch: u16) {
        host.release_reference(Reference(self.make(number, epoch)));
    }

    /// The token that stands for a ground compound term.
    #[inline]
    pub(super) fn lend(self, terms: &mut Terms, term: Term) -> Token {
        Token::new(STST_REFERENCE, 0, self.make(term.number(), terms.lend(term)))
    }
}

/// The term that the host means by a reference.
#[inline]
pub(super) fn resolve(terms: &Terms, reference: u64) -> Result<Term> {
    let number = reference as u32 & ((1 << NUMBER_BITS) - 1);
    let ours = |references: &References| (reference ^ references.mark) >> MARK_SHIFT == 0;
    let references = terms.references().filter(ours).ok_or(match reference {
        0 => Error::NullHandle(&"reference"),
        _ => Error::Foreign(&"reference"),
    })?;
    match terms.own().compound(number) {
        Some((known, _)) if known.lent && references.make(number, known.epoch) == reference => {
            Ok(Term(COMPOUND | number))
        }
        _ => Err(Error::Collected),
    }
}

/// Writes a term's functor and a token for each argument, and gives their number.
pub(crate) fn open_reference(terms: &mut Terms, reference: u64, tokens: Output) -> Result<usize> {
    let term = resolve(terms, reference)?;
    let references = terms.references().expect("one was just resolved");
    let (functor, arguments) = terms.compound(term);
    let needed = 1 + arguments.len();
    let tokens = tokens.get_mut(..needed).ok_or(Error::Buffer { needed: needed as u32 })?;
    tokens[0].write(terms.token(functor));
    for (nth, token) in tokens[1..].iter_mut().enumerate() {
        let argument = terms.compound(term).1[nth];
        token.write(match argument.is_ground_compound() {
            true => references.lend(terms, argument),
            false => terms.token(argument),
        });
    }
    Ok(needed)
}
