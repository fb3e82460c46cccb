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

pub(crate) use catalogue::{Arrays, Entry, File, PartIndex, Subgoal};
pub(crate) use lists::Place;
pub(crate) use symbols::{Codec, HostTokens};
pub(crate) use translate::Lender;

use super::Image;
use super::encode::{Encoder, Owner};
use super::format::{SYMBOL, Word, parts};
use super::shape::Pattern;
use crate::arena::{Heap, IndexVec, Shared, Stack};
use crate::error::{Error, Result};
use crate::term::{Output, Token};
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

/// A table of a file or an image, and what is known of its terms.
struct Part {
    table: Arrays,
    encoder: Encoder,
    translator: Translator,
    /// The reader's `collections` when those two were made.
    collections: u64,
}

impl Part {
    fn new(table: Arrays, collections: u64, heap: &Heap) -> Self {
        Self { table, encoder: Encoder::new(heap), translator: Translator::new(heap), collections }
    }

    /// Forgets the references from before the latest collection.
    #[inline]
    fn after(&mut self, collections: u64, heap: &Heap) -> &mut Self {
        if self.collections != collections {
            *self = Self::new(self.table.clone(), collections, heap);
        }
        self
    }
}

/// The frozen tables that one live table reads. They never go, since cursors name their lists.
pub(crate) struct Reader {
    parts: IndexVec<PartIndex, Part>,
    lists: Lists,
    collections: u64,
}

impl Reader {
    pub(crate) fn new(heap: &Heap) -> Self {
        Self { parts: IndexVec::new(heap), lists: Lists::new(heap), collections: 0 }
    }

    pub(crate) fn add(&mut self, mut table: Arrays) -> Result<PartIndex> {
        table.part = self.parts.end();
        self.parts.push(Part::new(table, self.collections, self.lists.heap()))
    }

    fn table(&self, part: PartIndex) -> Arrays {
        self.parts[part].table.clone()
    }

    pub(crate) fn image(&self, part: PartIndex) -> Option<&Shared<Image>> {
        self.parts[part].table.file().terms().map().image()
    }

    pub(crate) fn damaged(&self, part: PartIndex, what: &str) -> Error {
        self.parts[part].table.file().terms().map().damaged(what)
    }

    /// Appends the bytes of a blob that was read from a part.
    pub(crate) fn copy_blob(&self, part: PartIndex, blob: Token, to: &mut Stack<u8>) -> Result<()> {
        self.parts[part].table.file().tokens().copy_blob(blob, to)
    }

    /// Must be called before the number of a reference is used for another term.
    pub(crate) fn forget_references(&mut self) {
        self.collections += 1;
    }

    /// `call` has been checked, and has this many `variables`.
    pub(crate) fn find(
        &mut self,
        part: PartIndex,
        call: &[Token],
        variables: usize,
        owner: &dyn Owner,
        subsume: bool,
    ) -> Result<Found> {
        let Part { table, encoder, .. } =
            self.parts[part].after(self.collections, self.lists.heap());
        let mut search = Search::new(table, call, owner, encoder)?;
        if let Some(subgoal) = search.variant()? {
            return Ok(Found::Answers { subgoal, first: self.first(&subgoal, variables)? });
        }
        let mut bindings = Stack::new();
        let subgoal = match if subsume { search.subsumer(&mut bindings)? } else { None } {
            None => return Ok(Found::Nothing),
            Some(subgoal) if subgoal.has_open_answers() => return Ok(Found::OpenAnswers(subgoal)),
            Some(subgoal) => subgoal,
        };
        let pattern = Pattern::of(encoder.nodes(), bindings.iter().copied())?;
        let Some(keys) = pattern.keys() else { return Ok(Found::Answers { subgoal, first: None }) };
        let first = self.lists.first(table, &subgoal, bindings.len(), pattern.trimmed(), keys)?;
        Ok(Found::Answers { subgoal, first })
    }

    /// The first of all the answers of a subgoal that has this many variables.
    pub(crate) fn first(&mut self, subgoal: &Subgoal, variables: usize) -> Result<Option<Place>> {
        self.lists.first(&self.parts[subgoal.part()].table, subgoal, variables, &[], &[])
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
        let Part { table, translator, .. } =
            self.parts[self.lists.get(place)?.0].after(self.collections, self.lists.heap());
        let (answer, words) = self.lists.read(place, table.file().terms())?;
        let words = words.iter().copied().map(Ok);
        Ok((answer, translator.translate(&table.file().tokens(), words, lender, emit)?.tokens))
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
        let Ok((part, list)) = self.lists.get(place) else { return (0, Some(place)) };
        let (file, most) =
            (&self.parts[part].table.file().tokens(), most.min(tokens.len() / variables.max(1)));
        let (terms, mut tokens) = (file.terms, tokens.iter_mut());
        let take = |bindings: &[Word]| {
            bindings.len() == variables
                && bindings.iter().zip(&mut tokens).all(|(&word, token)| {
                    parts(word).0 <= SYMBOL
                        && terms.constant(word, file).map(|it| token.write(it)).is_ok()
                })
        };
        let run = list.read_run(place.position.into(), most, terms, take);
        let (taken, more) = run.unwrap_or((0, true));
        (taken, more.then_some(Place { position: place.position + taken, ..place }))
    }

    /// Whether an answer from `next` on is undefined.
    pub(crate) fn any_undefined(&mut self, mut next: Option<Place>) -> Result<bool> {
        while let Some(place) = next {
            let terms = self.parts[self.lists.get(place)?.0].table.file().terms();
            match self.lists.read(place, terms)?.0 {
                Answer { undefined: true, .. } => return Ok(true),
                answer => next = answer.next,
            }
        }
        Ok(false)
    }

    pub(crate) fn subgoals(
        &self,
        part: PartIndex,
    ) -> impl Iterator<Item = Result<Subgoal>> + use<> {
        self.table(part).subgoals()
    }

    /// As `read`, for the call of a subgoal. Gives its number of variables.
    pub(crate) fn read_call(
        &mut self,
        subgoal: &Subgoal,
        lender: Option<&mut dyn Lender>,
        emit: impl FnMut(usize, Token) -> Result<()>,
    ) -> Result<u32> {
        let Part { table, translator, .. } =
            self.parts[subgoal.part()].after(self.collections, self.lists.heap());
        Ok(translator
            .translate(&table.file().tokens(), table.call(*subgoal), lender, emit)?
            .variables as u32)
    }
}
