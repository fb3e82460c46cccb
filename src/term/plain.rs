//! The short cuts of `encode`, for a few sound tokens. They decline a fault, and do not name it.

use super::encode::{close, referred, variable};
use super::*;
use crate::arena::short_cuts;
use crate::error::Result;

/// The most tokens of nested terms. For more, `Repeats` is quicker than a probe for each node.
const FEW: usize = 32;

/// Whether a short cut may intern compound terms. None of them adds a key for one.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum NewTerms {
    Add,
    Decline,
}

/// Fills a tuple from tokens that have no new constant, and gives their number of variables.
#[inline(always)]
pub(crate) fn encode_plain(
    terms: &mut Terms,
    tokens: &[Token],
    tuple: &mut [Term],
    new: impl FnOnce() -> NewTerms,
) -> Option<u32> {
    short_cuts::are_on().then_some(())?;
    if tokens.len() != tuple.len() {
        return encode_nested(terms, tokens, tuple, new());
    }
    let mut variables = 0;
    for (term, token) in tuple.iter_mut().zip(tokens) {
        *term = match Term::small(token) {
            Some(small) => small,
            None => variable(token, &mut variables).or_else(|| known_leaf(terms, token))?,
        };
    }
    Some(variables as u32)
}

#[inline(always)]
fn known_leaf(terms: &mut Terms, token: &Token) -> Option<Term> {
    match token.kind {
        STST_ATOM..=STST_FLOAT => terms.known(token),
        _ => referred(terms, token),
    }
}

/// As `encode_plain`, for compound terms. It is `gather`, and looks the symbols up in the same pass.
#[inline(never)]
pub(crate) fn encode_nested(
    terms: &mut Terms,
    tokens: &[Token],
    tuple: &mut [Term],
    new: NewTerms,
) -> Option<u32> {
    (tokens.len() <= FEW).then_some(())?;
    let (mut stack, mut top, mut open) = ([Term::default(); FEW], FEW, FEW);
    // `inner` symbols of the stack are arguments, and `earlier` variables must precede the token.
    let (mut inner, mut variables, mut earlier) = (0, 0, 0);
    let mut latest = (Token::new(STST_INTEGER, 0, 0), Term::default());
    for token in tokens.iter().rev() {
        let symbol = if token.kind == STST_FUNCTOR {
            if !latest.0.is(token) {
                latest = (*token, terms.known(token)?);
            }
            let (functor, end) = (latest.1, top + token.size as usize);
            if end <= open {
                let arguments = stack.get(std::mem::replace(&mut top, end)..end)?;
                match terms.find_compound(functor, arguments) {
                    None if new == NewTerms::Add => terms.add_compound(functor, arguments).ok()?,
                    found => found?,
                }
            } else {
                (end + inner <= FEW).then_some(())?;
                (inner, open) = (inner + token.size as usize, top - 1);
                functor
            }
        } else if let Some(small) = Term::small(token) {
            small
        } else if token.kind == STST_VARIABLE {
            let number = Some(token.value).filter(|&it| it < FEW as u64 && token.size == 0)? as u32;
            earlier = if earlier > number + 1 { earlier } else { number };
            (variables, open) = (variables.max(number + 1), top - 1);
            Term::variable(number)
        } else {
            known_leaf(terms, token)?
        };
        top -= 1;
        stack[top % FEW] = symbol;
    }
    let count = tuple.len();
    (top + inner + count == FEW && earlier == 0).then_some(())?;
    if inner > 0 {
        let intern = |terms: &mut Terms, symbols: &[Term]| match new {
            NewTerms::Add => terms.open(symbols).map_err(drop),
            NewTerms::Decline => terms.find_open(symbols).ok_or(()),
        };
        close(terms, &mut stack, std::mem::take(&mut top), count, intern).ok()?;
    }
    // Not `copy_from_slice`, whose call would cost more than the copy.
    (top..).zip(tuple).for_each(|(at, term)| *term = stack[at % FEW]);
    Some(variables)
}

/// The term of a sound symbol that is a whole ground term. `None` for any other.
#[inline(always)]
pub(crate) fn encode_single(terms: &mut Terms, symbol: &Symbol) -> Result<Option<Term>> {
    let token = &symbol.token();
    match (Term::small(token), token.kind, token.size) {
        (Some(small), ..) => Ok(Some(small)),
        (_, STST_ATOM..=STST_FLOAT, 0) => terms.constant(token).map(Some),
        _ => encode_other(terms, symbol),
    }
}

#[inline(never)]
fn encode_other(terms: &mut Terms, symbol: &Symbol) -> Result<Option<Term>> {
    match symbol.blob() {
        Some(bytes) => terms.blob(bytes).map(Some),
        None => Ok(referred(terms, &symbol.token())),
    }
}

/// Interns symbols for as long as `encode_single` takes them, and counts them.
#[inline(never)]
pub(crate) fn encode_singles(
    terms: &mut Terms,
    symbols: &[Symbol],
    tuple: &mut [Term],
) -> Result<usize> {
    // Apart, since a loop that calls nothing keeps all in registers.
    let small = symbols.iter().map_while(|symbol| Term::small(&symbol.token()));
    let first = tuple.iter_mut().zip(small).map(|(term, small)| *term = small).count();
    for (nth, (term, symbol)) in (first..).zip(tuple[first..].iter_mut().zip(&symbols[first..])) {
        let Some(single) = encode_single(terms, symbol)? else { return Ok(nth) };
        *term = single;
    }
    Ok(symbols.len())
}
