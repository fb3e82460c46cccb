//! Tokens for the library's own use, whose references are a dictionary's words. The host never
//! sees them, so they lend nothing, and they last only until the next collection.

use super::*;
use crate::arena::{Buf, Stack};
use crate::error::Result;

/// A shape's hole becomes some ground term.
fn inner_token(terms: &Terms, symbol: Term) -> Token {
    match symbol {
        Term::HOLE => Token::new(STST_INTEGER, 0, 0),
        _ if symbol.is_ground_compound() => Token::new(STST_REFERENCE, 0, symbol.0.into()),
        _ => terms.token(symbol),
    }
}

/// Appends the tokens of a tuple or a shape.
pub(crate) fn emit(terms: &Terms, tuple: &[Term], tokens: &mut Buf<Token>) -> Result<()> {
    let mut symbols = terms.all_symbols(tuple);
    symbols.try_for_each(|symbol| tokens.push(inner_token(terms, symbol)))
}

/// Appends a reference's functor and arguments.
pub(crate) fn open(terms: &Terms, reference: u64, tokens: &mut Buf<Token>) -> Result<()> {
    let (functor, arguments) = terms.compound(Term(reference as u32));
    tokens.push(terms.token(functor))?;
    emit(terms, arguments, tokens)
}

/// Interns whole terms.
pub(crate) fn encode(terms: &mut Terms, input: Input, tuple: &mut Symbols) -> Result<()> {
    tuple.clear();
    for token in input.tokens {
        tuple.push(match token.kind {
            STST_REFERENCE => Term(token.value as u32),
            _ => encode::symbol(terms, input, token)?,
        })?;
    }
    canonical(terms, tuple)
}

/// The reference of a ground compound term.
pub(crate) fn reference(term: Term) -> u64 {
    term.0.into()
}

/// The host's tokens, with its references checked and replaced.
pub(crate) fn from_host(terms: &Terms, tokens: &[Token]) -> Result<Stack<Token>> {
    let mut inner = Stack::<Token>::of(tokens)?;
    for token in inner.iter_mut().filter(|token| token.kind == STST_REFERENCE) {
        token.value = reference(reference::resolve(terms, token.value)?);
    }
    Ok(inner)
}

/// The host's token for a reference, from a dictionary that lends.
pub(crate) fn to_host(terms: &mut Terms, reference: u64) -> Token {
    terms.references().expect("it lends").lend(terms, Term(reference as u32))
}
