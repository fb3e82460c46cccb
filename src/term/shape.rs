//! Shapes. A call's **shape** is the call with a hole for each of its ground subterms, and its
//! **key** is those subterms: `p(1, f(X, [a]))` has the shape `p(#, f(X, #))` and the key `1, [a]`.
//!
//! A ground row matches a call exactly if it fits the call's shape with the same key. So one index
//! serves all the calls of a shape, however wide or deep they are.

use super::*;
use crate::arena::{Stack, hash, work};
use crate::error::Result;

#[derive(Clone, Copy)]
pub(crate) struct Shape<'a>(&'a [Term]);

/// One word for a key. Those of at most two terms, and of equal length, differ if the keys do.
#[inline]
pub(crate) fn digest(key: &[Term]) -> u64 {
    let step = |sum: u64, (nth, term): (usize, &Term)| {
        (if nth < 2 { sum << 32 } else { hash(sum) }) ^ u64::from(term.0)
    };
    key.iter().enumerate().fold(0, step)
}

impl<'a> Shape<'a> {
    /// Splits a call into the symbols of its shape, and its key.
    pub(crate) fn split(
        terms: &Terms,
        call: &[Term],
        symbols: &'a mut Symbols,
        key: &mut Symbols,
    ) -> Result<Self> {
        symbols.clear();
        key.clear();
        for symbol in terms.all_symbols(call) {
            if symbol.is_ground() {
                key.push(symbol)?;
            }
            symbols.push(if symbol.is_ground() { Term::HOLE } else { symbol })?;
        }
        Ok(Self(symbols))
    }

    pub(crate) fn from_symbols(symbols: &'a [Term]) -> Self {
        Self(symbols)
    }

    pub(crate) fn symbols(self) -> &'a [Term] {
        self.0
    }

    /// Whether it is just holes and distinct variables, so that every row fits.
    pub(crate) fn is_plain(self) -> bool {
        let others = self.0.iter().filter(|&&symbol| symbol != Term::HOLE);
        others.zip(0..).all(|(&symbol, nth)| symbol == Term::variable(nth))
    }

    pub(crate) fn holes(self) -> impl Iterator<Item = usize> {
        (0..self.0.len()).filter(move |&at| self.0[at] == Term::HOLE)
    }

    /// Says whether a tuple is an instance of some call of this shape. If so, it gives that call's
    /// key; and for a ground tuple the call's bindings.
    pub(crate) fn fit(
        self,
        terms: &Terms,
        tuple: &[Term],
        key: &mut Symbols,
        bindings: &mut Symbols,
    ) -> Result<bool> {
        work::count(1);
        let (mut spelled, mut bound) = (Spelled::new(terms), Stack::<Place>::new());
        let (mut at, _) = spelled.add(tuple)?;
        key.clear();
        bindings.clear();
        for &symbol in self.0 {
            let found = spelled.symbol(at);
            match symbol.as_variable().map(|number| bound.get(number as usize)) {
                None if symbol == Term::HOLE && found.is_ground() => key.push(found)?,
                None if spelled.functor(at) == Some(symbol) => {
                    at = spelled.enter(at)?;
                    continue;
                }
                Some(None) => bound.push(at).and(bindings.push(found))?,
                Some(Some(&earlier)) if spelled.are_equal(earlier, at) => {}
                _ => return Ok(false),
            }
            at = spelled.after(at);
        }
        Ok(true)
    }

    /// Says whether an open row could unify with a call of this shape. If so, `pattern` has the
    /// symbols of what the row holds in the holes, which the call's key must be an instance of.
    pub(crate) fn project(
        self,
        terms: &Terms,
        row: &[Term],
        pattern: &mut Symbols,
    ) -> Result<bool> {
        work::count(1);
        let (mut spelled, mut numbers) = (Spelled::new(terms), Stack::<Option<u32>>::new());
        let (mut at, _) = spelled.add(row)?;
        let (mut symbols, mut variables) = (self.0.iter(), 0);
        let mut fresh = || (variables, variables += 1).0;
        pattern.clear();
        while let Some(&symbol) = symbols.next() {
            if symbol == Term::HOLE {
                for found in spelled.symbols(at) {
                    let Some(old) = found.as_variable() else {
                        pattern.push(found)?;
                        continue;
                    };
                    numbers.pad(old as usize + 1, None)?;
                    let new = *numbers[old as usize].get_or_insert_with(&mut fresh);
                    pattern.push(Term::variable(new))?;
                }
            } else if spelled.functor(at) == Some(symbol) {
                at = spelled.enter(at)?;
                continue;
            } else if symbol.is_functor() && spelled.symbol(at).as_variable().is_none() {
                return Ok(false);
            }
            // Under a variable of the row, any key will do.
            let mut missing = terms.arity(symbol);
            while missing > 0
                && let Some(&inner) = symbols.next()
            {
                missing = missing + terms.arity(inner) - 1;
                if inner == Term::HOLE {
                    pattern.push(Term::variable(fresh()))?;
                }
            }
            at = spelled.after(at);
        }
        Ok(true)
    }
}
