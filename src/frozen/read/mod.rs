//! Reading. Nothing here trusts the file: whatever it holds gives answers or an error.

mod catalogue;
mod copy;
mod list;
mod lists;
#[allow(unsafe_code)]
mod map;
mod search;
mod symbols;
mod terms;
mod translate;

pub(crate) use catalogue::{Entry, File, Subgoal};
pub(crate) use lists::Place;
pub(crate) use symbols::Codec;
pub(crate) use translate::Lender;

use super::encode::{Encoder, References};
use super::format::{SYMBOL, Word, parts};
use super::shape::Pattern;
use crate::arena::{Heap, Stack};
use crate::error::{Error, Result};
use crate::term::{Input, Output, Token};
use catalogue::Arrays;
use lists::Lists;
use search::Search;
use translate::Translator;

/// What the file has for a call.
pub(crate) enum Found {
    Nothing,
    /// The call's answers start at `first`, if it has any.
    Answers {
        subgoal: Subgoal,
        first: Option<Place>,
    },
    /// A subgoal subsumes the call, but has answers with variables, which must be unified.
    OpenAnswers(Subgoal),
}

/// An answer that was read.
pub(crate) struct Answer {
    pub(crate) undefined: bool,
    pub(crate) next: Option<Place>,
}

/// One table of a file, as one live table reads it.
pub(crate) struct SavedTable {
    table: Arrays,
    lists: Lists,
    encoder: Encoder,
    translator: Translator,
}

impl SavedTable {
    pub(crate) fn new(table: Arrays, heap: &Heap) -> Self {
        let (encoder, translator) = (Encoder::new(heap), Translator::new(heap));
        Self { table, lists: Lists::new(heap), encoder, translator }
    }

    /// The same table, for another reader.
    pub(crate) fn again(&self, heap: &Heap) -> Self {
        Self::new(self.table.clone(), heap)
    }

    pub(crate) fn damaged(&self, what: &str) -> Error {
        self.table.file().terms().map().damaged(what)
    }

    /// Must be called before the number of a reference is used for another term.
    pub(crate) fn forget_references(&mut self) {
        let heap = self.lists.heap();
        (self.encoder, self.translator) = (Encoder::new(heap), Translator::new(heap));
    }

    /// `call` has been checked, and has this many `variables`.
    pub(crate) fn find(
        &mut self,
        call: Input,
        variables: usize,
        references: References,
        subsume: bool,
    ) -> Result<Found> {
        let mut search = Search::new(&self.table, call, references, &mut self.encoder)?;
        if let Some(subgoal) = search.variant()? {
            return Ok(Found::Answers { subgoal, first: self.first(&subgoal, variables)? });
        }
        let mut bindings = Stack::new();
        let subgoal = match if subsume { search.subsumer(&mut bindings)? } else { None } {
            None => return Ok(Found::Nothing),
            Some(subgoal) if subgoal.has_open_answers() => return Ok(Found::OpenAnswers(subgoal)),
            Some(subgoal) => subgoal,
        };
        let pattern = Pattern::of(self.encoder.nodes(), bindings.iter().copied())?;
        let Some(keys) = pattern.keys() else { return Ok(Found::Answers { subgoal, first: None }) };
        let first =
            self.lists.first(&self.table, &subgoal, bindings.len(), pattern.trimmed(), keys)?;
        Ok(Found::Answers { subgoal, first })
    }

    /// The first of all the answers of a subgoal that has this many variables.
    pub(crate) fn first(&mut self, subgoal: &Subgoal, variables: usize) -> Result<Option<Place>> {
        self.lists.first(&self.table, subgoal, variables, &[], &[])
    }

    /// Passes on each token of the answer at a place, with the token's index, and counts them.
    /// With a `lender`, large terms are references; then tokens may be passed again from index 0.
    #[inline]
    pub(crate) fn read(
        &mut self,
        place: Place,
        lender: Option<&mut dyn Lender>,
        emit: impl FnMut(usize, Token) -> Result<()>,
    ) -> Result<(Answer, usize)> {
        let (answer, words) = self.lists.read(place, self.table.file().terms())?;
        let words = words.iter().copied().map(Ok);
        Ok((answer, self.translator.translate(self.table.file(), words, lender, emit)?.tokens))
    }

    /// The short cut of `read` for several answers, for as long as they are `variables` constants
    /// each and fit. Gives their number, and the place after them. What it cannot read is left for
    /// `read` to report.
    #[inline]
    pub(crate) fn read_constants(
        &self,
        place: Place,
        variables: usize,
        most: usize,
        tokens: Output,
    ) -> (u32, Option<Place>) {
        let (file, most) = (self.table.file(), most.min(tokens.len() / variables.max(1)));
        let (terms, mut tokens) = (file.terms(), tokens.iter_mut());
        let take = |bindings: &[Word]| {
            bindings.len() == variables
                && bindings.iter().zip(&mut tokens).all(|(&word, token)| {
                    parts(word).0 <= SYMBOL
                        && terms.constant(word, file).map(|it| token.write(it)).is_ok()
                })
        };
        let run = self
            .lists
            .get(place)
            .and_then(|it| it.read_run(place.position.into(), most, terms, take));
        let (taken, more) = run.unwrap_or((0, true));
        (taken, more.then_some(Place { position: place.position + taken, ..place }))
    }

    /// Whether an answer from `next` on is undefined.
    pub(crate) fn any_undefined(&mut self, mut next: Option<Place>) -> Result<bool> {
        while let Some(place) = next {
            match self.lists.read(place, self.table.file().terms())?.0 {
                Answer { undefined: true, .. } => return Ok(true),
                answer => next = answer.next,
            }
        }
        Ok(false)
    }

    pub(crate) fn subgoals(&self) -> impl Iterator<Item = Result<Subgoal>> + use<> {
        self.table.clone().subgoals()
    }

    /// As `read`, for the call of a subgoal. Gives its number of variables.
    pub(crate) fn read_call(
        &mut self,
        subgoal: &Subgoal,
        lender: Option<&mut dyn Lender>,
        emit: impl FnMut(usize, Token) -> Result<()>,
    ) -> Result<u32> {
        let (file, call) = (self.table.file(), self.table.call(*subgoal));
        Ok(self.translator.translate(file, call, lender, emit)?.variables as u32)
    }
}
