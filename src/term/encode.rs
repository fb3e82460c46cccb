//! From tokens or symbols to a tuple, without recursion.

use super::*;
use crate::arena::Stack;
use crate::error::Result;

/// Checks that the tokens are exactly `count` terms, and interns them in `tuple`. Gives their
/// number of variables.
pub(crate) fn encode(
    terms: &mut Terms,
    input: Input,
    count: usize,
    tuple: &mut Symbols,
) -> Result<u32> {
    encode_part(terms, input, (0, count), true, tuple).map(|(_, variables)| variables)
}

/// The short cut of `encode` for a sound token per term, none of them new. It interns nothing.
#[inline]
pub(crate) fn encode_plain(terms: &mut Terms, tokens: &[Token], tuple: &mut [Term]) -> Option<u32> {
    let mut variables = 0;
    for (term, token) in tuple.iter_mut().zip(tokens) {
        *term = match Term::small(token) {
            Some(small) => small,
            None => variable(token, &mut variables).or_else(|| known_leaf(terms, token))?,
        };
    }
    Some(variables as u32)
}

/// The term of a variable that is in order, after so many others.
#[inline]
fn variable(token: &Token, variables: &mut u64) -> Option<Term> {
    (token.kind == STST_VARIABLE && token.size == 0 && token.value <= *variables).then(|| {
        *variables += u64::from(token.value == *variables);
        Term::variable(token.value as u32)
    })
}

/// The term of a token that is a whole ground term, if it is interned and no blob.
#[inline(never)]
fn known_leaf(terms: &mut Terms, token: &Token) -> Option<Term> {
    match (token.kind, token.size) {
        (STST_ATOM..=STST_FLOAT, 0) => terms.known(token),
        (STST_REFERENCE, 0) => reference::resolve(terms, token.value).ok(),
        _ => None,
    }
}

pub(super) struct Outline {
    variables: u32,
    pub(super) has_ground_compound: bool,
}

/// Gives `put` the symbol of each token, if the tokens are exactly `count` terms and none is new
/// to the dictionary. It interns nothing, and names no fault.
#[inline(always)]
pub(super) fn scan(
    terms: &mut Terms,
    tokens: &[Token],
    count: usize,
    mut put: impl FnMut(Term) -> Option<()>,
) -> Option<Outline> {
    // `wanted` is how many more ground symbols would make the latest functor's term ground.
    let (mut variables, mut missing, mut wanted, mut least) = (0, count, u32::MAX, u32::MAX);
    for token in tokens {
        missing = missing.checked_sub(1)?;
        if let Some(variable) = variable(token, &mut variables) {
            wanted = u32::MAX;
            put(variable)?;
        } else if token.kind == STST_FUNCTOR {
            (missing, wanted, least) =
                (missing + token.size as usize, token.size, least.min(token.size));
            put(terms.known(token)?)?;
        } else {
            wanted = wanted.wrapping_sub(1);
            least = least.min(wanted);
            put(Term::small(token).or_else(|| known_leaf(terms, token))?)?;
        }
    }
    (missing == 0)
        .then_some(Outline { variables: variables as u32, has_ground_compound: least == 0 })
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
    part: (usize, usize),
    last: bool,
    tuple: &mut Symbols,
) -> Result<(usize, u32)> {
    let (end, variables, top) = encode_symbols(terms, input, part, last, tuple)?;
    close(terms, tuple, top, part.1).map(|()| (end, variables))
}

/// As `encode_part`, but open compound terms stay symbols. Also gives where the symbols start.
#[inline(always)]
pub(crate) fn encode_symbols(
    terms: &mut Terms,
    input: Input,
    (from, count): (usize, usize),
    last: bool,
    tuple: &mut Symbols,
) -> Result<(usize, u32, usize)> {
    let references = terms.references().is_some();
    let check = || input.check((from, count), last, references);
    let is_rest = last && input.tokens.len() - from <= STST_MAX_TOKENS;
    let tokens = &input.tokens[from..if is_rest { input.tokens.len() } else { check()? }];
    tuple.pad(tokens.len(), Term::default())?;
    tuple.truncate(tokens.len());
    // Most input is sound and known. So the full check waits until a term may have to be added.
    let symbols = &mut **tuple;
    let mut places = symbols.iter_mut();
    let outline = match scan(terms, tokens, count, |it| places.next().map(|place| *place = it)) {
        Some(outline) => outline,
        None => check().and_then(|_| intern(terms, Input { tokens, ..input }, symbols))?,
    };
    let top = match outline.has_ground_compound {
        true => gather(terms, symbols, |_, at, _| tokens[at].size as usize)?.0,
        false => 0,
    };
    Ok((from + tokens.len(), outline.variables, top))
}

/// As `scan`, for any tokens that have been checked.
#[inline(never)]
fn intern(terms: &mut Terms, input: Input, symbols: &mut [Term]) -> Result<Outline> {
    let mut variables = 0;
    for (place, token) in symbols.iter_mut().zip(input.tokens) {
        *place = symbol(terms, input, token)?;
        variables += u32::from(*place == Term::variable(variables));
    }
    Ok(Outline { variables, has_ground_compound: true })
}

pub(super) fn symbol(terms: &mut Terms, input: Input, token: &Token) -> Result<Term> {
    match token.kind {
        STST_VARIABLE => Ok(Term::variable(token.value as u32)),
        STST_INTEGER if token.value < SMALL_INTEGERS.into() => Ok(Term(token.value as u32)),
        STST_REFERENCE => reference::resolve(terms, token.value),
        STST_BLOB => terms.blob((input.blob)(token)),
        _ => terms.constant(token),
    }
}

/// Turns symbols, with no open compound term among them, into their tuple.
pub(crate) fn canonical(terms: &mut Terms, symbols: &mut Symbols) -> Result<()> {
    let (top, count) = gather(terms, symbols, |terms, _, functor| terms.arity(functor))?;
    close(terms, symbols, top, count)
}

/// Interns the ground compound terms among symbols, which shrink towards the right. Gives where
/// they then start, and how many terms they are. `arity` is asked about the functor at a place.
#[inline(always)]
fn gather(
    terms: &mut Terms,
    stack: &mut [Term],
    arity: impl Fn(&Terms, usize, Term) -> usize,
) -> Result<(usize, usize)> {
    // From the right, each functor finds its arguments on a stack that grows down. The symbols
    // from `top` up to `open` are ground.
    let (mut top, mut open, mut count) = (stack.len(), stack.len(), 0);
    for at in (0..stack.len()).rev() {
        let mut symbol = stack[at];
        if symbol.is_functor() {
            let arity = arity(terms, at, symbol);
            count -= arity;
            if top + arity <= open {
                symbol = terms.apply(symbol, &stack[top..top + arity])?;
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
    let is_flat = stack.len() - top == count;
    for nth in 0..count {
        let rest = &stack[top..];
        let length = match nth + 1 {
            _ if is_flat => 1,
            last if last == count => rest.len(),
            _ => first_length(terms, rest),
        };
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
