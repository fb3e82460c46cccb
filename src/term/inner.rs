//! Tokens for the library's own use, whose references and blobs are a dictionary's words. The host
//! never sees them, so they lend nothing, and they last only until the next collection.

use super::*;
use crate::arena::{Buf, Stack};
use crate::error::{Error, Result};

/// A shape's hole becomes some ground term.
fn inner_token(terms: &Terms, symbol: Term) -> Token {
    match symbol {
        Term::HOLE => Token::new(STST_INTEGER, 0, 0),
        _ if symbol.is_ground_compound() => Token::new(STST_REFERENCE, 0, symbol.0.into()),
        _ => match terms.token(symbol) {
            blob @ Token { kind: STST_BLOB, .. } => Token { value: symbol.0.into(), ..blob },
            token => token,
        },
    }
}

/// The symbol of a token that is no reference.
pub(crate) fn symbol(terms: &Terms, token: Token) -> Symbol<'_> {
    Symbol::unless_blob(token).unwrap_or_else(|| terms.symbol(Term(token.value as u32)))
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

/// Interns whole terms, whose blobs are another's: `copy_blob` appends the bytes of one.
pub(crate) fn encode(
    terms: &mut Terms,
    tokens: &[Token],
    copy_blob: impl Fn(Token, &mut Stack<u8>) -> Result<()>,
    tuple: &mut Symbols,
) -> Result<()> {
    let mut bytes = Stack::new();
    tuple.clear();
    for &token in tokens {
        bytes.clear();
        tuple.push(match Symbol::unless_blob(token) {
            _ if token.kind == STST_REFERENCE => Term(token.value as u32),
            Some(symbol) => intern(terms, symbol)?,
            None => copy_blob(token, &mut bytes).and_then(|()| terms.blob(&bytes))?,
        })?;
    }
    canonical(terms, tuple)
}

/// The reference of a ground compound term.
pub(crate) fn reference(term: Term) -> u64 {
    term.0.into()
}

/// The tokens of an input that has been interned.
pub(crate) fn from_host(terms: &Terms, input: Input) -> Result<Stack<Token>> {
    let mut inner = Stack::<Token>::of(input.tokens())?;
    for (token, symbol) in inner.iter_mut().zip(input.0) {
        token.value = match symbol.value() {
            Value::Reference(it) => reference(reference::resolve(terms, it.0)?),
            Value::Blob(bytes) => terms.find_blob(bytes).ok_or(Error::Internal)?.0.into(),
            _ => continue,
        };
    }
    Ok(inner)
}

/// The host's token for a reference, from a dictionary that lends.
pub(crate) fn to_host(terms: &mut Terms, reference: u64) -> Token {
    terms.references().expect("it lends").lend(terms, Term(reference as u32))
}
