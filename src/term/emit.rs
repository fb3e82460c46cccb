//! From terms to tokens, without recursion.

use super::*;
use crate::arena::Stack;
use crate::error::{Error, Limit, Result};
use std::mem::MaybeUninit;

/// The host's array, to be filled.
pub(crate) type Output<'a> = &'a mut [MaybeUninit<Token>];

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Style {
    /// Ground compound terms are references, if the dictionary lends them.
    Usual,
    Spelled,
}

/// Visits the symbols of terms that are spelled out, in prefix order.
#[inline]
pub(crate) fn walk(
    terms: &Terms,
    tuple: &[Term],
    mut visit: impl FnMut(Term) -> Result<()>,
) -> Result<()> {
    let mut waiting = Stack::<&[Term], 16>::new();
    for &term in tuple {
        for symbol in terms.symbols(term) {
            if !symbol.is_ground_compound() {
                visit(symbol)?;
                continue;
            }
            let (functor, mut rest) = terms.compound(symbol);
            visit(functor)?;
            loop {
                let Some(&argument) = rest.split_off_first() else {
                    let Some(outer) = waiting.pop() else { break };
                    rest = outer;
                    continue;
                };
                if !argument.is_ground_compound() {
                    visit(argument)?;
                    continue;
                }
                if !rest.is_empty() {
                    waiting.push(rest)?;
                }
                let (functor, arguments) = terms.compound(argument);
                visit(functor)?;
                rest = arguments;
            }
        }
    }
    Ok(())
}

#[inline]
fn length(terms: &Terms, tuple: &[Term], style: Style) -> Result<usize> {
    let length = match (style, terms.references()) {
        (Style::Usual, Some(_)) => terms.all_symbols(tuple).count() as u64,
        _ => terms.size(tuple),
    };
    if length > STST_MAX_TOKENS as u64 {
        Err(Error::Limit(Limit::Tokens))
    } else {
        Ok(length as usize)
    }
}

/// Shared subterms can make a small tuple exponentially long, so check before walking it.
pub(crate) fn check_size(terms: &Terms, tuple: &[Term], style: Style) -> Result<()> {
    length(terms, tuple, style).map(drop)
}

/// A term's token, if it takes only one in the usual style.
#[inline(always)]
pub(crate) fn emit_single(terms: &mut Terms, term: Term) -> Option<Token> {
    if term.0 < COMPOUND || !term.is_compound() {
        return Some(terms.token(term));
    }
    terms.references().filter(|_| term.is_ground()).map(|references| references.lend(terms, term))
}

/// Fills the tokens with those of the first terms, if each takes only one.
#[inline(always)]
pub(crate) fn emit_singles(terms: &mut Terms, tuple: &[Term], tokens: Output) -> Option<()> {
    for (token, &term) in tokens.iter_mut().zip(tuple) {
        token.write(emit_single(terms, term)?);
    }
    Some(())
}

/// Writes a tuple's tokens, and gives their number.
#[inline]
pub(crate) fn emit(
    terms: &mut Terms,
    tuple: &[Term],
    style: Style,
    tokens: Output,
) -> Result<usize> {
    let fits = style == Style::Usual && tuple.len() <= tokens.len();
    if fits && emit_singles(terms, tuple, tokens).is_some() {
        return Ok(tuple.len());
    }
    emit_nested(terms, tuple, style, tokens)
}

#[inline(never)]
fn emit_nested(terms: &mut Terms, tuple: &[Term], style: Style, tokens: Output) -> Result<usize> {
    let (mut written, room) = (0, tokens.len().min(STST_MAX_TOKENS));
    let Some(references) = terms.references().filter(|_| style == Style::Usual) else {
        let mut places = tokens[..room].iter_mut();
        // Most tuples fit, so only the others are measured.
        let outcome = walk(terms, tuple, |symbol| {
            places.next().ok_or(Error::Limit(Limit::Tokens))?.write(terms.token(symbol));
            Ok(())
        });
        return match outcome {
            Err(Error::Limit(_)) => {
                Err(Error::Buffer { needed: length(terms, tuple, style)? as u32 })
            }
            _ => outcome.map(|()| room - places.len()),
        };
    };
    // Spelled out, they are no shorter, and that length costs less to find.
    if terms.size(tuple) > room as u64
        && let needed = length(terms, tuple, style)?
        && needed > room
    {
        return Err(Error::Buffer { needed: needed as u32 });
    }
    // Lending changes the dictionary, so it waits until the symbols are no longer borrowed.
    let mut ground = Stack::<(usize, Term), 16>::new();
    for &term in tuple {
        for symbol in terms.symbols(term) {
            if symbol.is_ground_compound() {
                ground.push((written, symbol))?;
            } else {
                tokens[written].write(terms.token(symbol));
            }
            written += 1;
        }
    }
    ground.iter().for_each(|&(at, term)| _ = tokens[at].write(references.lend(terms, term)));
    Ok(written)
}

/// The host's symbols with each reference spelled out, for a table that has a dictionary of its own.
pub(crate) fn spell_out<'a>(
    terms: &Terms,
    input: Input,
    bytes: &'a mut Stack<u8>,
) -> Result<Stack<Symbol<'a>>> {
    let mut spelled = Stack::<Symbol>::new();
    for (&symbol, token) in input.0.iter().zip(input.tokens()) {
        if (token.kind, token.size) != (STST_REFERENCE, 0) {
            spelled.push(symbol)?;
            continue;
        }
        let term = [reference::resolve(terms, token.value)?];
        if spelled.len() + length(terms, &term, Style::Spelled)? > STST_MAX_TOKENS {
            return Err(Error::Limit(Limit::Tokens));
        }
        walk(terms, &term, |symbol| spelled.push(terms.symbol(symbol)))?;
    }
    with_own_blobs(&spelled, bytes)
}
