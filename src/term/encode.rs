//! From tokens or symbols to a tuple, without recursion.

use super::*;
use crate::arena::Stack;
use crate::error::Result;
use std::cell::Cell;

/// The most terms in a tuple that takes the short way.
const FLAT: usize = 16;

/// Checks that the tokens are exactly `count` terms, and interns them in an empty `tuple`. Gives
/// their number of variables.
#[inline(always)]
pub(crate) fn encode(
    terms: &mut Terms,
    input: Input,
    count: usize,
    tuple: &mut Symbols,
) -> Result<u32> {
    let flat = input.tokens.len() == count && count <= FLAT;
    // A fixed length is filled without a call to memset.
    tuple.pad(FLAT, Term::default())?;
    tuple.truncate(count);
    let Some((variables, others)) = flat.then(|| check_flat(terms, input.tokens, tuple)).flatten()
    else {
        return encode_part(terms, input, (0, count), true, tuple).map(|(_, variables)| variables);
    };
    if others {
        for (term, token) in tuple.iter_mut().zip(input.tokens) {
            *term = symbol(terms, input, token)?;
        }
    }
    Ok(variables)
}

/// As `Input::check`, for the usual tuple, which has a token per term and no fault. It writes the
/// terms that need no dictionary, and says whether there are others.
#[inline(always)]
fn check_flat(terms: &Terms, tokens: &[Token], tuple: &mut [Term]) -> Option<(u32, bool)> {
    let (mut variables, mut others) = (0, false);
    for (term, token) in tuple.iter_mut().zip(tokens) {
        match (Term::small(token), token.kind, token.size) {
            (Some(small), ..) => *term = small,
            (_, STST_VARIABLE, 0) if token.value <= variables => {
                *term = Term::variable(token.value as u32);
                variables += u64::from(token.value == variables);
            }
            (_, STST_ATOM..=STST_FLOAT, 0) => others = true,
            (_, STST_REFERENCE, 0) if terms.references().is_some() => others = true,
            _ => return None,
        }
    }
    Some((variables as u32, others))
}

/// The term of a token that is a whole ground term, and not a blob. `None` for any other.
#[inline(always)]
pub(crate) fn encode_single(terms: &mut Terms, token: &Token) -> Result<Option<Term>> {
    match (Term::small(token), token.kind, token.size) {
        (Some(small), ..) => Ok(Some(small)),
        (_, STST_ATOM..=STST_FLOAT, 0) => terms.constant(token).map(Some),
        (_, STST_REFERENCE, 0) => Ok(reference::resolve(terms, token.value).ok()),
        _ => Ok(None),
    }
}

/// Checks and interns the `count` terms that start at token `from`; if they are the `last`, no
/// token may follow. Gives their end and their number of variables.
#[inline(never)]
pub(crate) fn encode_part(
    terms: &mut Terms,
    input: Input,
    (from, count): (usize, usize),
    last: bool,
    tuple: &mut Symbols,
) -> Result<(usize, u32)> {
    let references = terms.references().is_some();
    let whole = last && input.tokens.len() - from <= STST_MAX_TOKENS;
    let checked = Cell::new(!whole);
    let end = if whole {
        input.tokens.len()
    } else {
        input.check_part((from, count), last, references)?
    };
    // Most input is sound and known. So the full check, which names a fault, waits until something
    // looks wrong or a term is about to be added.
    let check = || match checked.replace(true) {
        true => Ok(()),
        false => input.check_part((from, count), last, references).map(drop),
    };
    let tokens = &input.tokens[from..end];
    tuple.pad(tokens.len(), Term::default())?;
    tuple.truncate(tokens.len());
    // `owed` is how many variables the tokens further left have to bring in.
    let (mut variables, mut owed) = (0, 0);
    let (top, found) = gather(
        terms,
        tuple,
        check,
        #[inline(always)]
        |terms, at, _| {
            let token = &tokens[at];
            let known = match token.kind {
                STST_VARIABLE if (token.size, token.value >> 24) == (0, 0) => {
                    let number = token.value as u32;
                    variables = variables.max(number + 1);
                    owed = if number + 1 < owed { owed } else { number };
                    Some(Term::variable(number))
                }
                STST_REFERENCE if token.size == 0 => reference::resolve(terms, token.value).ok(),
                STST_INTEGER => Term::small(token).or_else(|| terms.recent(token)),
                _ => terms.recent(token),
            };
            let symbol = match known {
                Some(known) => known,
                None => check().and_then(|()| unknown_symbol(terms, input, token))?,
            };
            Ok((symbol, token.size as usize))
        },
    )?;
    if found != count || owed > 0 {
        check()?;
    }
    close(terms, tuple, top, count).map(|()| (end, variables))
}

#[inline(always)]
pub(super) fn symbol(terms: &mut Terms, input: Input, token: &Token) -> Result<Term> {
    match token.kind {
        STST_VARIABLE => Ok(Term::variable(token.value as u32)),
        STST_INTEGER if token.value < SMALL_INTEGERS.into() => Ok(Term(token.value as u32)),
        STST_REFERENCE => reference::resolve(terms, token.value),
        STST_BLOB => terms.blob((input.blob)(token)),
        _ => terms.constant(token),
    }
}

#[inline(never)]
fn unknown_symbol(terms: &mut Terms, input: Input, token: &Token) -> Result<Term> {
    symbol(terms, input, token)
}

/// Turns symbols, with no open compound term among them, into their tuple.
pub(crate) fn canonical(terms: &mut Terms, symbols: &mut Symbols) -> Result<()> {
    let (top, count) =
        gather(terms, symbols, || Ok(()), |terms, _, symbol| Ok((symbol, terms.arity(symbol))))?;
    close(terms, symbols, top, count)
}

/// Interns the ground compound terms among symbols, which shrink towards the right. Gives where
/// they then start, and how many terms they are. `read` gives the symbol at a place, and its arity
/// if it is a functor.
#[inline(always)]
fn gather(
    terms: &mut Terms,
    stack: &mut [Term],
    check: impl Fn() -> Result<()> + Copy,
    mut read: impl FnMut(&mut Terms, usize, Term) -> Result<(Term, usize)>,
) -> Result<(usize, usize)> {
    // From the right, each functor finds its arguments on a stack that grows down. The symbols
    // from `top` up to `open` are ground.
    let (mut top, mut open, mut count) = (stack.len(), stack.len(), 0);
    for at in (0..stack.len()).rev() {
        let (mut symbol, arity) = read(terms, at, stack[at])?;
        if symbol.is_functor() {
            if count < arity {
                check()?;
            }
            count -= arity;
            if top + arity <= open {
                symbol = terms.apply(symbol, &stack[top..top + arity], check)?;
                top += arity;
            }
        }
        (top, count) = (top - 1, count + 1);
        stack[top] = symbol;
        open = if symbol.is_ground() { open } else { top };
    }
    Ok((top, count))
}

/// Interns the open terms among the `count` whose symbols start at `top`, and leaves the tuple.
#[inline(always)]
fn close(terms: &mut Terms, symbols: &mut Symbols, mut top: usize, count: usize) -> Result<()> {
    let stack = &mut **symbols;
    for nth in 0..count {
        let rest = &stack[top..];
        let length = if nth + 1 == count { rest.len() } else { first_length(terms, rest) };
        stack[nth] = if length == 1 { rest[0] } else { terms.open(&rest[..length])? };
        top += length;
    }
    symbols.truncate(count);
    Ok(())
}

fn first_length(terms: &Terms, symbols: &[Term]) -> usize {
    let (mut length, mut missing) = (0, 1);
    while missing > 0 {
        missing += terms.arity(symbols[length]);
        (length, missing) = (length + 1, missing - 1);
    }
    length
}

/// Interns tokens for as long as `encode_single` takes them, and counts them.
pub(crate) fn encode_singles(
    terms: &mut Terms,
    tokens: &[Token],
    tuple: &mut [Term],
) -> Result<usize> {
    for (nth, (term, token)) in tuple.iter_mut().zip(tokens).enumerate() {
        let Some(single) = encode_single(terms, token)? else { return Ok(nth) };
        *term = single;
    }
    Ok(tokens.len())
}

/// Numbers a tuple's variables in order of first occurrence.
pub(crate) fn renumber(terms: &mut Terms, tuple: &mut Symbols) -> Result<()> {
    if all_ground(tuple) {
        return Ok(());
    }
    let (mut symbols, mut numbers, mut next) = (Symbols::new(), Stack::<Option<u32>>::new(), 0..);
    terms.append_symbols(tuple, &mut symbols)?;
    for symbol in symbols.iter_mut() {
        if let Some(old) = symbol.as_variable() {
            numbers.pad(old as usize + 1, None)?;
            let new = &mut numbers[old as usize];
            *new = new.or_else(|| next.next());
            *symbol = new.map_or(*symbol, Term::variable);
        }
    }
    canonical(terms, &mut symbols).map(|()| *tuple = symbols)
}
