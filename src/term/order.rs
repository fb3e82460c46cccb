//! Comparing terms symbol by symbol, in prefix order.

use super::*;
use crate::error::{Error, Result};
use std::cmp::Ordering;

/// How many tokens two terms have in common at their start, and the two symbols that come next.
pub(crate) fn first_difference(terms: &Terms, left: Term, right: Term) -> (u64, Option<[Term; 2]>) {
    let (mut lefts, mut rights) = (terms.symbols(&left), terms.symbols(&right));
    let mut shared = 0;
    loop {
        let equal = lefts.iter().zip(rights).take_while(|(left, right)| left == right).count();
        shared += terms.size(&lefts[..equal]);
        if equal == lefts.len() {
            return (shared, None);
        }
        // Different words are different terms, so the difference lies inside these two.
        let [left, right] = [lefts, rights].map(|symbols| match symbols[equal] {
            term if term.is_ground_compound() => terms.compound(term),
            symbol => (symbol, &symbols[equal + 1..]),
        });
        if left.0 != right.0 {
            return (shared, Some([left.0, right.0]));
        }
        (lefts, rights, shared) = (left.1, right.1, shared + 1);
    }
}

/// The host's order of terms.
#[inline]
pub(crate) fn compare(terms: &Terms, left: Term, right: Term) -> Result<Ordering> {
    if left.0 < SMALL_INTEGERS && right.0 < SMALL_INTEGERS {
        return Ok(left.cmp(&right));
    }
    let Some(symbols) = first_difference(terms, left, right).1 else { return Ok(Ordering::Equal) };
    let [left, right] = symbols.map(|symbol| terms.token(symbol));
    if (left.kind, right.kind) == (STST_INTEGER, STST_INTEGER) {
        return Ok((left.value as i64).cmp(&(right.value as i64)));
    }
    if let Some(hook) = terms.keys().compare {
        return Ok(hook(terms.keys().context, &left, &right).cmp(&0));
    }
    let numbers = left.number().zip(right.number());
    numbers.map(|(left, right)| left.total_cmp(&right)).ok_or(Error::Value(
        &"the modes min and max need the compare hook for anything but numbers",
    ))
}

impl Token {
    /// The value of an integer or a float.
    pub(crate) fn number(self) -> Option<f64> {
        match self.kind {
            STST_INTEGER => Some(self.value as i64 as f64),
            STST_FLOAT => Some(f64::from_bits(self.value)),
            _ => None,
        }
    }
}
