//! Reading. Nothing here trusts the file: whatever it holds gives answers or an error.

mod catalogue;
mod copy;
mod lists;
#[allow(unsafe_code)]
mod map;
mod meaning;
mod search;
mod symbols;
mod terms;

pub(crate) use catalogue::{Entry, File, Subgoal};
pub(crate) use lists::Place;
pub(crate) use meaning::Lender;
pub(crate) use symbols::Codec;

use super::encode::{ABSENT, References, is_absent};
use super::format::{SYMBOL, parts};
use super::shape::{Pattern, Step};
use crate::arena::{Heap, Shared};
use crate::error::{Error, Result};
use crate::term::{Input, Output, Token};
use catalogue::TableArrays;
use lists::Lists;
use meaning::{Hosted, Translator};
use search::{Finding, Search};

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
    pub(crate) tokens: usize,
    pub(crate) undefined: bool,
    pub(crate) next: Option<Place>,
}

/// One table of a file, as one live table reads it.
pub(crate) struct SavedTable {
    file: Shared<File>,
    arrays: TableArrays,
    search: Search,
    pattern: Pattern,
    lists: Lists,
    translator: Translator,
}

impl SavedTable {
    pub(crate) fn new(file: &Shared<File>, entry: &Entry, heap: &Heap) -> Self {
        Self::of(file, entry.arrays, heap)
    }

    /// The same table, for another reader.
    pub(crate) fn again(&self, heap: &Heap) -> Self {
        Self::of(&self.file, self.arrays, heap)
    }

    fn of(file: &Shared<File>, arrays: TableArrays, heap: &Heap) -> Self {
        Self {
            file: file.clone(),
            arrays,
            search: Search::new(heap),
            pattern: Pattern::new(heap),
            lists: Lists::new(arrays, heap),
            translator: Translator::new(heap),
        }
    }

    pub(crate) fn damaged(&self, what: &str) -> Error {
        self.file.terms.damaged(what)
    }

    /// Must be called before the number of a reference is used for another term.
    pub(crate) fn forget_references(&mut self) {
        let heap = self.pattern.steps.heap();
        (self.search, self.translator) = (Search::new(heap), Translator::new(heap));
    }

    /// `call` has been checked, and has this many `variables`.
    pub(crate) fn find(
        &mut self,
        call: Input,
        variables: usize,
        references: &dyn References,
        subsume: bool,
    ) -> Result<Found> {
        let finding = &mut Finding { file: &self.file, references };
        if let Some(subgoal) = self.search.variant(call, &self.arrays, finding)? {
            return Ok(Found::Answers { subgoal, first: self.first(&subgoal, variables)? });
        }
        if !subsume {
            return Ok(Found::Nothing);
        }
        let subgoal = match self.search.subsumer(call, &self.arrays, finding, &mut self.pattern)? {
            None => return Ok(Found::Nothing),
            Some(subgoal) if subgoal.has_open_answers() => return Ok(Found::OpenAnswers(subgoal)),
            Some(subgoal) => subgoal,
        };
        self.pattern.trim();
        let Pattern { steps, keys } = &self.pattern;
        let unknown = |step: &Step| matches!(step, Step::Functor { symbol: ABSENT, .. });
        if keys.iter().any(|&key| is_absent(key)) || steps.iter().any(unknown) {
            return Ok(Found::Answers { subgoal, first: None });
        }
        let first =
            self.lists.first(&subgoal, self.search.variables(), steps, keys, &self.file.terms)?;
        Ok(Found::Answers { subgoal, first })
    }

    /// The first of all the answers of a subgoal that has this many variables.
    pub(crate) fn first(&mut self, subgoal: &Subgoal, variables: usize) -> Result<Option<Place>> {
        self.lists.first(subgoal, variables, &[], &[], &self.file.terms)
    }

    pub(crate) fn has(&self, place: Place) -> bool {
        self.lists.has(place)
    }

    /// Passes on each token of the answer at a place that it `has`, with the token's index.
    /// With a `lender`, large terms are references; then tokens may be passed again from index 0.
    #[inline]
    pub(crate) fn read(
        &mut self,
        place: Place,
        lender: Option<&mut dyn Lender>,
        emit: impl FnMut(usize, Token) -> Result<()>,
    ) -> Result<Answer> {
        let row = self.lists.read(place, &self.file.terms)?;
        let tokens = self.translator.translate(&self.file, row.bindings, lender, emit)?;
        Ok(Answer { tokens, undefined: row.undefined, next: row.next })
    }

    /// The short cut of `read` for several answers, for as long as they are `variables` constants
    /// each and fit. Gives their number, and the place after them. What it cannot read is left for
    /// `read` to report.
    #[inline]
    pub(crate) fn read_constants(
        &self,
        place: Place,
        (variables, most): (usize, usize),
        tokens: Output,
    ) -> (u32, Option<Place>) {
        let (terms, symbols) = (&self.file.terms, &mut *self.file.symbols.borrow_mut());
        let most = most.min(tokens.len() / variables.max(1));
        let (mut tokens, hosted) = (tokens.iter_mut(), &mut Hosted::new(terms, symbols));
        let run = self.lists.read_run(place, most, terms, |bindings| {
            bindings.len() == variables
                && bindings.iter().zip(&mut tokens).all(|(&word, token)| {
                    parts(word).0 <= SYMBOL
                        && terms
                            .constant(word, hosted)
                            .map(|constant| token.write(constant))
                            .is_ok()
                })
        });
        run.unwrap_or((0, Some(place)))
    }

    /// Whether an answer from `first` on is undefined.
    pub(crate) fn any_undefined(&mut self, first: Option<Place>) -> Result<bool> {
        let mut next = first;
        while let Some(place) = next {
            let row = self.lists.read(place, &self.file.terms)?;
            if row.undefined {
                return Ok(true);
            }
            next = row.next;
        }
        Ok(false)
    }

    pub(crate) fn subgoals(&self) -> impl Iterator<Item = u64> + use<> {
        0..self.arrays.subgoal_count()
    }

    /// As `read`, for the call of a subgoal.
    pub(crate) fn read_call(
        &mut self,
        subgoal: u64,
        lender: Option<&mut dyn Lender>,
        emit: impl FnMut(usize, Token) -> Result<()>,
    ) -> Result<usize> {
        let words = &mut self.pattern.keys;
        words.clear();
        self.arrays.call(subgoal, &self.file.terms.map).try_for_each(|word| words.push(word?))?;
        self.translator.translate(&self.file, words, lender, emit)
    }
}
