//! One-way matching and substitution. A pattern's variables are numbered by first occurrence.

use super::*;
use crate::arena::Stack;
use crate::error::Result;

/// Says whether `instance` is an instance of `pattern`. If so, `bindings` has the symbols of what
/// each variable of the pattern stands for; of a ground instance those are a tuple.
pub(crate) fn matches(
    terms: &Terms,
    pattern: &[Term],
    instance: &[Term],
    bindings: &mut Symbols,
) -> Result<bool> {
    let (mut spelled, mut bound) = (Spelled::new(terms), Stack::<Place>::new());
    let (mut at, _) = spelled.add(instance)?;
    bindings.clear();
    for symbol in terms.all_symbols(pattern) {
        if symbol.is_functor() {
            if spelled.functor(at) != Some(symbol) {
                return Ok(false);
            }
            at = spelled.enter(at)?;
            continue;
        }
        match symbol.as_variable().map(|number| bound.get(number as usize)) {
            Some(None) => {
                bound.push(at)?;
                spelled.symbols(at).try_for_each(|symbol| bindings.push(symbol))?;
            }
            Some(Some(&earlier)) if spelled.are_equal(earlier, at) => {}
            None if spelled.symbol(at) == symbol => {}
            _ => return Ok(false),
        }
        at = spelled.after(at);
    }
    Ok(true)
}

/// Writes the symbols of a pattern with each variable replaced by that term of `bindings`.
pub(crate) fn substitute(
    terms: &Terms,
    pattern: &[Term],
    bindings: &[Term],
    instance: &mut Symbols,
) -> Result<()> {
    let (mut spelled, mut places) = (Spelled::new(terms), Stack::<Place>::new());
    let (mut at, end) = spelled.add(bindings)?;
    while at != end {
        places.push(at)?;
        at = spelled.after(at);
    }
    let symbols = || terms.all_symbols(pattern);
    let place = |symbol: Term| symbol.as_variable().map(|number| places[number as usize]);
    let length = |symbol| place(symbol).map_or(1, |at| spelled.places(at).len());
    if symbols().map(length).sum::<usize>() > STST_MAX_TOKENS {
        return Err(crate::error::Error::Limit(crate::error::Limit::Tokens));
    }
    instance.clear();
    symbols().try_for_each(|symbol| match place(symbol) {
        Some(at) => spelled.symbols(at).try_for_each(|symbol| instance.push(symbol)),
        None => instance.push(symbol),
    })
}
