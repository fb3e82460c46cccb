//! From tokens or symbols to a tuple, without recursion.

use super::repeats::Outline;
use super::*;
use crate::arena::{Stack, short_cuts};
use crate::error::Result;

/// What is to become of open compound terms.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Form {
    Tuple,
    /// They stay symbols.
    Symbols,
}

/// Checks that the tokens are exactly `count` terms, and interns them in `tuple`. Gives their
/// number of variables.
#[inline]
pub(crate) fn encode(
    terms: &mut Terms,
    input: Input,
    count: usize,
    tuple: &mut Symbols,
) -> Result<u32> {
    let mut encoder = Encoder::new(input, Part::whole(count), Form::Tuple);
    encoder.encode(terms, tuple).map(|_| encoder.variables as u32)
}

/// Reads terms from the host's tokens. Most are sound and known, so the full check waits until a
/// constant has to be added, or a fault named.
pub(crate) struct Encoder<'a> {
    input: Input<'a>,
    part: Part,
    form: Form,
    variables: u64,
    checked: bool,
}

impl<'a> Encoder<'a> {
    #[inline]
    pub(crate) fn new(input: Input<'a>, part: Part, form: Form) -> Self {
        Self { input, part, form, variables: 0, checked: false }
    }

    /// Checks and interns its part of the tokens, and gives the end of that.
    #[inline(always)]
    pub(crate) fn encode(&mut self, terms: &mut Terms, tuple: &mut Symbols) -> Result<usize> {
        let (tokens, mut at) = (self.input.tokens(), self.part.from);
        tuple.clear();
        for _ in 0..self.part.count {
            let leaf = match tokens.get(at) {
                Some(token) if token.kind != STST_FUNCTOR => {
                    known_symbol(terms, token, &mut self.variables)
                }
                _ => None,
            };
            at += match leaf {
                Some(leaf) => tuple.push(leaf).map(|()| 1)?,
                None => self.any_term(terms, Input(&self.input.0[at..]), tuple)?,
            };
        }
        if self.part.last && at < tokens.len() || at - self.part.from > STST_MAX_TOKENS {
            self.check(terms)?;
        }
        Ok(at)
    }

    #[cold]
    fn check(&mut self, terms: &Terms) -> Result<()> {
        if !std::mem::replace(&mut self.checked, true) {
            self.input.check(self.part, terms.references().is_some())?;
        }
        Ok(())
    }

    /// Appends the first term of some tokens, and gives its length.
    #[inline(never)]
    fn any_term(&mut self, terms: &mut Terms, input: Input, tuple: &mut Symbols) -> Result<usize> {
        let Some(outline) = Outline::of(input.tokens()) else {
            return Err(self.check(terms).expect_err("the term is cut short, or too long"));
        };
        let tokens = &input.tokens()[..outline.length];
        // A term that is not nested takes one probe as it is.
        let may_repeat = tokens.len() > 1 + tokens[0].size as usize
            && self.form == Form::Tuple
            && short_cuts::are_on();
        if may_repeat && let Some(term) = terms.repeated(outline.hash, tokens) {
            let mut variables = tokens.iter().filter(|token| token.kind == STST_VARIABLE);
            if term.is_ground()
                || variables.all(|token| variable(token, &mut self.variables).is_some())
            {
                return tuple.push(term).map(|()| tokens.len());
            }
        }
        let (start, known) = (tuple.len(), terms.count());
        tuple.pad(start + tokens.len(), Term::default())?;
        let symbols = &mut tuple[start..];
        for ((place, token), &symbol) in symbols.iter_mut().zip(tokens).zip(input.0) {
            *place = match known_symbol(terms, token, &mut self.variables) {
                Some(known) => known,
                None => self.check(terms).and_then(|()| intern(terms, symbol))?,
            };
        }
        let top = gather(terms, symbols, |_, at, _| tokens[at].size as usize)?.0;
        let mut length = symbols.len() - top;
        if self.form == Form::Symbols {
            symbols.copy_within(top.., 0);
        } else {
            (symbols[0], length) =
                (if length == 1 { symbols[top] } else { terms.open(&symbols[top..])? }, 1);
        }
        // A blob makes it check, and its address is no part of the term.
        if may_repeat && !(self.checked && tokens.iter().any(|token| token.kind == STST_BLOB)) {
            terms.note_repeat(symbols[0], outline.hash, terms.count() > known);
        }
        tuple.truncate(start + length);
        Ok(tokens.len())
    }
}

/// The term of a variable that is in order, after so many others.
#[inline]
pub(super) fn variable(token: &Token, variables: &mut u64) -> Option<Term> {
    (token.kind == STST_VARIABLE && token.size == 0 && token.value <= *variables).then(|| {
        *variables += u64::from(token.value == *variables);
        Term::variable(token.value as u32)
    })
}

/// The symbol of a token that is sound, and is neither new nor a blob.
#[inline(always)]
pub(super) fn known_symbol(terms: &mut Terms, token: &Token, variables: &mut u64) -> Option<Term> {
    match (Term::small(token), token.kind) {
        (Some(small), _) => Some(small),
        (_, STST_VARIABLE) => variable(token, variables),
        (_, STST_ATOM..=STST_FUNCTOR) => terms.known(token),
        _ => referred(terms, token),
    }
}

/// The term of a token that is a good reference.
#[inline(never)]
pub(super) fn referred(terms: &Terms, token: &Token) -> Option<Term> {
    ((token.kind, token.size) == (STST_REFERENCE, 0))
        .then(|| reference::resolve(terms, token.value).ok())?
}

/// Interns a symbol that has been checked.
pub(crate) fn intern(terms: &mut Terms, symbol: Symbol) -> Result<Term> {
    let token = &symbol.token();
    match token.kind {
        STST_VARIABLE => Ok(Term::variable(token.value as u32)),
        STST_INTEGER if token.value < SMALL_INTEGERS.into() => Ok(Term(token.value as u32)),
        STST_REFERENCE => reference::resolve(terms, token.value),
        STST_BLOB => terms.blob(symbol.blob().unwrap_or_default()),
        _ => terms.constant(token),
    }
}

/// Turns symbols, with no open compound term among them, into their tuple.
pub(crate) fn canonical(terms: &mut Terms, symbols: &mut Symbols) -> Result<()> {
    let (top, count) = gather(terms, symbols, |terms, _, functor| terms.arity(functor))?;
    close(terms, symbols, top, count, Terms::open).map(|()| symbols.truncate(count))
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

/// Moves the `count` terms whose symbols start at `top` to the front, each as one word. `open` gives
/// the word of an open compound term.
#[inline(always)]
pub(super) fn close<E>(
    terms: &mut Terms,
    stack: &mut [Term],
    mut top: usize,
    count: usize,
    open: impl Fn(&mut Terms, &[Term]) -> std::result::Result<Term, E>,
) -> std::result::Result<(), E> {
    let is_flat = stack.len() - top == count;
    for nth in 0..count {
        let rest = &stack[top..];
        let length = match nth + 1 {
            _ if is_flat => 1,
            last if last == count => rest.len(),
            _ => first_length(terms, rest),
        };
        stack[nth] = if length == 1 { rest[0] } else { open(terms, &rest[..length])? };
        top += length;
    }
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
