//! Comparing terms symbol by symbol, in prefix order.

use super::*;
use crate::error::{Error, Result};
use std::cmp::Ordering;

/// How many tokens two terms have in common at their start, and the two symbols that come next.
pub(crate) fn first_difference(terms: &Terms, left: Term, right: Term) -> (u64, Option<[Term; 2]>) {
    let mut sides = [left, right].map(|term| [].iter().copied().chain(terms.symbols(term)));
    let mut shared = 0;
    while let [Some(left), Some(right)] = sides.each_mut().map(Iterator::next) {
        if left == right {
            shared += terms.size(&[left]);
            continue;
        }
        // Different words are different terms, so the difference lies inside these two.
        let mut heads = [left, right];
        for (head, side) in heads.iter_mut().zip(&mut sides) {
            if head.is_ground_compound() {
                let (functor, arguments) = terms.compound(*head);
                (*head, *side) = (functor, arguments.iter().copied().chain(Unpacked::new(&[])));
            }
        }
        if heads[0] != heads[1] {
            return (shared, Some(heads));
        }
        shared += 1;
    }
    (shared, None)
}

/// The host's order of terms.
#[inline]
pub(crate) fn compare(terms: &Terms, left: Term, right: Term) -> Result<Ordering> {
    if left.0 < SMALL_INTEGERS && right.0 < SMALL_INTEGERS {
        return Ok(left.cmp(&right));
    }
    compare_any(terms, left, right)
}

#[inline(never)]
fn compare_any(terms: &Terms, left: Term, right: Term) -> Result<Ordering> {
    let Some(symbols) = first_difference(terms, left, right).1 else { return Ok(Ordering::Equal) };
    let [left, right] = symbols.map(|symbol| terms.token(symbol));
    if (left.kind, right.kind) == (STST_INTEGER, STST_INTEGER) {
        return Ok((left.value as i64).cmp(&(right.value as i64)));
    }
    if let Some(order) = terms.host().compare(terms.symbol(symbols[0]), terms.symbol(symbols[1])) {
        return Ok(order);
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
