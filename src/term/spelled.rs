//! Tuples laid out for walking: each subterm has a place, and knows the place that follows it.
//! A ground compound term is opened only when a walk enters it, so its size costs nothing.

use super::*;
use crate::arena::{Idx, Stack, index_type};
use crate::error::Result;

index_type! {
    /// A subterm of a `Spelled`, or the end of one of its tuples.
    pub(crate) struct Place;
}

pub(crate) struct Spelled<'a> {
    terms: &'a Terms,
    nodes: Stack<(Term, Place)>,
}

impl<'a> Spelled<'a> {
    pub(crate) fn new(terms: &'a Terms) -> Self {
        Self { terms, nodes: Stack::new() }
    }

    /// Lays out a tuple, and gives its first place and its end.
    pub(crate) fn add(&mut self, tuple: &[Term]) -> Result<(Place, Place)> {
        let first = self.nodes.len();
        for &term in tuple {
            for symbol in self.terms.symbols(term) {
                self.nodes.push((symbol, Place::new(self.nodes.len() + 1)))?;
            }
        }
        let end = Place::new(self.nodes.len());
        self.nodes.push((Term::HOLE, end))?;
        let nodes = &mut *self.nodes;
        for at in (first..end.index()).rev() {
            for _ in 0..self.terms.arity(nodes[at].0) {
                nodes[at].1 = nodes[nodes[at].1.index()].1;
            }
        }
        Ok((Place::new(first), end))
    }

    /// A whole ground term, a variable, or the functor of an open term.
    pub(crate) fn symbol(&self, at: Place) -> Term {
        self.nodes[at.index()].0
    }

    /// The place after a whole subterm.
    pub(crate) fn after(&self, at: Place) -> Place {
        self.nodes[at.index()].1
    }

    /// The functor of a compound subterm.
    pub(crate) fn functor(&self, at: Place) -> Option<Term> {
        let symbol = self.symbol(at);
        if symbol.is_ground_compound() {
            return Some(self.terms.compound(symbol).0);
        }
        symbol.is_functor().then_some(symbol)
    }

    /// The place after a compound subterm's functor.
    pub(crate) fn enter(&mut self, at: Place) -> Result<Place> {
        let (symbol, after) = self.nodes[at.index()];
        if symbol.is_functor() {
            return Ok(Place::new(at.index() + 1));
        }
        self.terms.compound(symbol).1.iter().rev().try_fold(after, |after, &argument| {
            self.nodes.push((argument, after)).map(|()| Place::new(self.nodes.len() - 1))
        })
    }

    /// The places of a subterm's symbols.
    pub(crate) fn places(&self, at: Place) -> std::ops::Range<usize> {
        let open = self.symbol(at).is_functor();
        at.index()..if open { self.after(at).index() } else { at.index() + 1 }
    }

    pub(crate) fn symbols(&self, at: Place) -> impl Iterator<Item = Term> {
        self.nodes[self.places(at)].iter().map(|&(symbol, _)| symbol)
    }

    pub(crate) fn are_equal(&self, left: Place, right: Place) -> bool {
        self.symbols(left).eq(self.symbols(right))
    }
}
