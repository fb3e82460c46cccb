//! The spine of a retroactive table: the functors that all its subgoals share, which the STST
//! stores once. With `path(f(A),f(B))` as its spine, an answer is the row `A, B`, just as in a
//! subsumptive table, and whole answers cost no more than bindings.

use crate::error::Result;
use crate::term::{Spelled, Symbols, Term, Terms};

/// A spine only ever loses functors, so this also bounds how often the rows are rewritten.
const MOST_FUNCTORS: u32 = 8;
const LARGEST_ARITY: usize = 4;

/// Writes the functors of `old` that `call` has too, with a new variable under them for each
/// column, and gives the number of columns. The functors of a ground term are likely to be data,
/// and are kept only if they add no column.
pub(super) fn common_spine(
    terms: &Terms,
    old: &[Term],
    call: &[Term],
    spine: &mut Symbols,
) -> Result<u32> {
    let mut spelled = Spelled::new(terms);
    let ((mut left, end), (mut right, _)) = (spelled.add(old)?, spelled.add(call)?);
    let (mut functors, mut columns) = (0, 0);
    while left != end {
        let most = if spelled.symbol(left).is_ground() { 1 } else { LARGEST_ARITY };
        let shared = spelled.functor(left).filter(|&functor| {
            spelled.functor(right) == Some(functor) && (1..=most).contains(&terms.arity(functor))
        });
        if let Some(functor) = shared.filter(|_| functors < MOST_FUNCTORS) {
            spine.push(functor)?;
            (left, right, functors) = (spelled.enter(left)?, spelled.enter(right)?, functors + 1);
        } else {
            spine.push(Term::variable(columns))?;
            (left, right, columns) = (spelled.after(left), spelled.after(right), columns + 1);
        }
    }
    Ok(columns)
}
