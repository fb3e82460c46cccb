//! The terms that a collection is to keep.

use super::*;
use crate::arena::{Stack, work};
use crate::error::Result;

/// A bit for each constant, each ground compound term and each open one.
pub(crate) struct Marks([Stack<u64, 4>; 3]);

fn place_of(term: Term) -> Option<(usize, usize, u64)> {
    let kind = match term.0 & TAG {
        CONSTANT | FUNCTOR => 0,
        COMPOUND => 1,
        OPEN => 2,
        _ => return None,
    };
    Some((kind, term.number() as usize / 64, 1 << (term.number() % 64)))
}

impl Marks {
    pub(crate) fn new(terms: &Terms) -> Result<Self> {
        let mut marks = Self([Stack::new(), Stack::new(), Stack::new()]);
        for (bits, end) in marks.0.iter_mut().zip(terms.own().ends()) {
            bits.pad((end as usize).div_ceil(64), 0)?;
        }
        Ok(marks)
    }

    pub(super) fn has(&self, term: Term) -> bool {
        place_of(term).is_none_or(|(kind, word, bit)| self.0[kind][word] & bit != 0)
    }

    /// Marks terms, and all that they hold.
    pub(crate) fn add(&mut self, terms: &Terms, symbols: &[Term]) -> Result<()> {
        let mut waiting = Symbols::new();
        for &root in symbols {
            let mut next = Some(root);
            while let Some(term) = next {
                work::count(1);
                if let Some((kind, word, bit)) = place_of(term).filter(|_| !self.has(term)) {
                    self.0[kind][word] |= bit;
                    if term.is_ground_compound() {
                        let (functor, arguments) = terms.compound(term);
                        waiting.push(functor)?;
                        waiting.extend(arguments)?;
                    } else if term.is_open_compound() {
                        terms.append_symbols(&[term], &mut waiting)?;
                    }
                }
                next = waiting.pop();
            }
        }
        Ok(())
    }

    /// Marks the term of a value that may be a reference.
    pub(crate) fn add_held(&mut self, terms: &Terms, value: u64) -> Result<()> {
        reference::resolve(terms, value).map_or(Ok(()), |term| self.add(terms, &[term]))
    }

    /// Marks every term that the host was ever given a reference to.
    pub(crate) fn add_lent(&mut self, terms: &Terms) -> Result<()> {
        terms.own().lent().try_for_each(|term| self.add(terms, &[term]))
    }
}
