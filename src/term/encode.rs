//! From tokens or symbols to a tuple, without recursion.

use super::*;
use crate::arena::Stack;
use crate::error::Result;
use std::hint::select_unpredictable as select;

/// The most terms that `encode_plain` takes.
pub(crate) const PLAIN: usize = 16;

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
#[inline(always)]
pub(crate) fn encode_plain(terms: &mut Terms, tokens: &[Token], tuple: &mut [Term]) -> Option<u32> {
    let mut variables = 0;
    for (term, token) in tuple.iter_mut().zip(tokens) {
        *term = match (Term::small(token), token.kind, token.size) {
            (Some(small), ..) => small,
            (_, STST_VARIABLE, 0) if token.value <= variables => {
                variables += u64::from(token.value == variables);
                Term::variable(token.value as u32)
            }
            (_, STST_ATOM..=STST_FLOAT, 0) => terms.known(token)?,
            (_, STST_REFERENCE, 0) => reference::resolve(terms, token.value).ok()?,
            _ => return None,
        };
    }
    Some(variables as u32)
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
pub(crate) fn encode_part(
    terms: &mut Terms,
    input: Input,
    (from, count): (usize, usize),
    last: bool,
    tuple: &mut Symbols,
) -> Result<(usize, u32)> {
    let encoded = encode_symbols(terms, input, (from, count), last, tuple)?;
    close(terms, tuple, count).map(|()| encoded)
}

/// As `encode_part`, but open compound terms stay symbols.
#[inline(never)]
pub(crate) fn encode_symbols(
    terms: &mut Terms,
    input: Input,
    part @ (from, count): (usize, usize),
    last: bool,
    symbols: &mut Symbols,
) -> Result<(usize, u32)> {
    // Most input is sound and known. So the full check, which names a fault, waits until something
    // looks wrong or a term is about to be added.
    let references = terms.references().is_some();
    let check = || input.check(part, last, references);
    let mut checked = !last || input.tokens.len() - from > STST_MAX_TOKENS;
    let tokens = &input.tokens[from..if checked { check()? } else { input.tokens.len() }];
    symbols.pad(tokens.len(), Term::default())?;
    symbols.truncate(tokens.len());
    let mut outline = Outline::new(count);
    for (place, token) in symbols.iter_mut().zip(tokens) {
        // No branch tells variables from functors, which alternate beyond guessing.
        let (is_variable, (recent, term)) =
            (token.head() == STST_VARIABLE.into(), terms.recent(token));
        let is_early = u64::from(token.value > outline.variables);
        *place = select(is_variable, Term::variable(token.value as u32), term);
        let mut arity = token.size;
        if select(is_variable, is_early, recent.difference(token)) != 0 {
            let known = match (token.kind, token.size) {
                (STST_REFERENCE, 0) => reference::resolve(terms, token.value).ok(),
                (STST_BLOB, _) => (arity = 0, None).1,
                _ => Term::small(token).or_else(|| terms.known(token)),
            };
            if known.is_none() && !std::mem::replace(&mut checked, true) {
                check()?;
            }
            *place = known.map_or_else(|| new_symbol(terms, input, token), Ok)?;
        }
        outline.add(*place, arity);
    }
    if !outline.is_whole() {
        check()?;
    }
    if outline.has_ground_compound {
        gather(terms, symbols, |_, at, _| tokens[at].size as usize)?;
    }
    Ok((from + tokens.len(), outline.variables as u32))
}

/// What symbols show when they are read once, from the left.
struct Outline {
    variables: u64,
    /// How many terms have yet to start. Its sign stays in `overrun` once it is negative.
    missing: i64,
    overrun: i64,
    /// How many more ground symbols would make the latest functor's term ground.
    wanted: u32,
    has_ground_compound: bool,
}

impl Outline {
    fn new(terms: usize) -> Self {
        let (missing, wanted) = (terms as i64, u32::MAX);
        Self { variables: 0, missing, overrun: 0, wanted, has_ground_compound: false }
    }

    #[inline(always)]
    fn add(&mut self, symbol: Term, arity: u32) {
        self.variables += u64::from(symbol == Term::variable(self.variables as u32));
        self.overrun |= self.missing - 1;
        self.missing += i64::from(arity) - 1;
        let otherwise = select(symbol.is_ground(), self.wanted.wrapping_sub(1), u32::MAX);
        self.wanted = select(symbol.is_functor(), arity, otherwise);
        self.has_ground_compound |= self.wanted == 0;
    }

    fn is_whole(&self) -> bool {
        self.missing == 0 && self.overrun >= 0
    }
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
fn new_symbol(terms: &mut Terms, input: Input, token: &Token) -> Result<Term> {
    symbol(terms, input, token)
}

/// Turns symbols, with no open compound term among them, into their tuple.
pub(crate) fn canonical(terms: &mut Terms, symbols: &mut Symbols) -> Result<()> {
    let count = gather(terms, symbols, |terms, _, functor| terms.arity(functor))?;
    close(terms, symbols, count)
}

/// Interns the ground compound terms among symbols, and counts their terms. `arity` is asked
/// about the functor at a place.
#[inline(always)]
fn gather(
    terms: &mut Terms,
    symbols: &mut Symbols,
    arity: impl Fn(&Terms, usize, Term) -> usize,
) -> Result<usize> {
    // From the right, each functor finds its arguments on a stack that grows down. The symbols
    // from `top` up to `open` are ground.
    let (length, stack) = (symbols.len(), &mut **symbols);
    let (mut top, mut open, mut count) = (length, length, 0);
    for at in (0..length).rev() {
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
    stack.copy_within(top.., 0);
    symbols.truncate(length - top);
    Ok(count)
}

/// Interns the open terms among the symbols of `count` terms, and leaves the tuple.
#[inline]
fn close(terms: &mut Terms, symbols: &mut Symbols, count: usize) -> Result<()> {
    let (stack, mut top) = (&mut **symbols, 0);
    for nth in 0..if stack.len() > count { count } else { 0 } {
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
