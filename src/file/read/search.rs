//! Finds the saved subgoal that is a call's variant, or one that subsumes it.

use super::catalogue::{File, Subgoal, TableArrays};
use super::map::{Array, partition};
use crate::arena::{Buf, Heap};
use crate::error::Result;
use crate::file::encode::*;
use crate::file::format::*;
use crate::file::shape::{Pattern, Step};
use crate::term::{Input, STST_BLOB, STST_FUNCTOR, STST_REFERENCE, Token};

/// A dictionary that only looks.
pub(super) struct Finding<'a> {
    pub(super) file: &'a File,
    pub(super) references: &'a dyn References,
}

impl References for Finding<'_> {
    fn open(&self, reference: u64, tokens: &mut Buf<Token>) -> Result<()> {
        self.references.open(reference, tokens)
    }
}

impl Dictionary for Finding<'_> {
    fn symbol(&mut self, token: Token) -> Result<u64> {
        self.file.symbols.borrow_mut().number(token, &self.file.terms)
    }

    fn compound(&mut self, record: &[u64]) -> Result<u64> {
        Ok(self.file.terms.find_compound(record)?.unwrap_or(ABSENT))
    }
}

/// One symbol of a subgoal that would subsume the call.
#[derive(Clone, Copy)]
enum Piece {
    Term(Word),
    Functor { symbol: u64, arity: u32 },
}

pub(super) struct Search {
    encoder: Encoder,
    /// Nodes of the call that an outline has yet to cover.
    pending: Buf<usize>,
    /// The node that each variable of the outline stands for.
    bindings: Buf<usize>,
    pieces: Buf<Piece>,
    words: Buf<Word>,
    record: Buf<u64>,
}

impl Search {
    pub(super) fn new(heap: &Heap) -> Self {
        Self {
            encoder: Encoder::new(heap),
            pending: Buf::new(heap),
            bindings: Buf::new(heap),
            pieces: Buf::new(heap),
            words: Buf::new(heap),
            record: Buf::new(heap),
        }
    }

    pub(super) fn variant(
        &mut self,
        call: Input,
        table: &TableArrays,
        terms: &mut Finding,
    ) -> Result<Option<Subgoal>> {
        self.encoder.encode(call.tokens, terms)?;
        let nodes = self.encoder.nodes();
        self.words.clear();
        for at in siblings(nodes, 0, table.arity as usize) {
            self.words.push(nodes[at].word)?;
        }
        self.find_words(table, terms.file)
    }

    fn find_words(&self, table: &TableArrays, file: &File) -> Result<Option<Subgoal>> {
        match self.words.iter().any(|&word| is_absent(word)) {
            true => Ok(None),
            false => table.find(&self.words, &file.terms.map),
        }
    }

    /// Follows `variant`, for the same call. An outline that fits the call has one subgoal that
    /// could subsume it: the one with the call's terms in its holes. A subgoal whose answers are
    /// ground is preferred, and for that one `pattern` gets the bindings of its variables.
    pub(super) fn subsumer(
        &mut self,
        call: Input,
        table: &TableArrays,
        terms: &mut Finding,
        pattern: &mut Pattern,
    ) -> Result<Option<Subgoal>> {
        let map = &terms.file.terms.map;
        let outline = |number| map.array(map.get(table.outlines, number)?);
        let (mut number, mut with_open_answers) = (0, None);
        while number < table.outlines.len() {
            let tried = outline(number)?;
            number += 1;
            if let Some(failed) = self.fit(tried, call, table.arity as usize, terms)? {
                // Outlines are sorted, and those that start alike fail alike.
                number = partition(number..table.outlines.len(), |later| {
                    let later = outline(later)?;
                    for step in 0..=failed {
                        if map.get(later, step)? != map.get(tried, step)? {
                            return Ok(false);
                        }
                    }
                    Ok(true)
                })?;
                continue;
            }
            self.join_pieces(terms)?;
            match self.find_words(table, terms.file)? {
                Some(found) if !found.has_open_answers() => {
                    pattern.take_apart(self.encoder.nodes(), self.bindings.iter().copied())?;
                    return Ok(Some(found));
                }
                found => with_open_answers = with_open_answers.or(found),
            }
        }
        Ok(with_open_answers)
    }

    /// The number of variables of the subgoal that `subsumer` gave a pattern for.
    pub(super) fn variables(&self) -> usize {
        self.bindings.len()
    }

    /// Lays an outline over the call, and gives the step at which it fails, if it does.
    fn fit(
        &mut self,
        outline: Array,
        call: Input,
        arity: usize,
        terms: &mut Finding,
    ) -> Result<Option<u64>> {
        self.pending.clear();
        self.bindings.clear();
        self.pieces.clear();
        self.push_pending(0, arity)?;
        let file = terms.file;
        for step in 0.. {
            let Some(at) = self.pending.pop() else { break };
            let piece = match Step::from_code(file.terms.map.get(outline, step)?) {
                Step::Hole => Some(self.encoder.nodes()[at].word)
                    .filter(|&word| is_ground(word) && !is_absent(word))
                    .map(Piece::Term),
                Step::NewVariable => {
                    self.bindings.push(at)?;
                    Some(Piece::Term(word(VARIABLE, self.bindings.len() as u64 - 1)))
                }
                Step::OldVariable(number) => {
                    let first = self.bindings.get(number as usize).copied();
                    let first = first.ok_or_else(|| file.terms.damaged("an outline is wrong"))?;
                    self.same(first, at, call, terms)?
                        .then_some(Piece::Term(word(VARIABLE, number)))
                }
                Step::Functor { symbol, .. } => {
                    let at = self.encoder.expand(at, terms)?;
                    let Node { token, functor, .. } = self.encoder.nodes()[at];
                    if token.kind != STST_FUNCTOR || functor != symbol {
                        return Ok(Some(step));
                    }
                    self.push_pending(at + 1, token.size as usize)?;
                    Some(Piece::Functor { symbol, arity: token.size })
                }
            };
            let Some(piece) = piece else { return Ok(Some(step)) };
            self.pieces.push(piece)?;
        }
        Ok(None)
    }

    fn push_pending(&mut self, first: usize, count: usize) -> Result<()> {
        let before = self.pending.len();
        siblings(self.encoder.nodes(), first, count).try_for_each(|at| self.pending.push(at))?;
        self.pending[before..].reverse();
        Ok(())
    }

    /// Whether two terms of the call are equal. Their words tell, unless the file has neither.
    fn same(
        &mut self,
        left: usize,
        right: usize,
        call: Input,
        terms: &mut Finding,
    ) -> Result<bool> {
        let mut pairs = Buf::new(self.pending.heap());
        let mut next = Some((left, right));
        while let Some((left, right)) = next.take().or_else(|| pairs.pop()) {
            let (one, other) = (self.encoder.nodes()[left], self.encoder.nodes()[right]);
            let equal = match (one.token.kind, other.token.kind) {
                _ if !is_absent(one.word) || one.word != other.word => one.word == other.word,
                (STST_REFERENCE, STST_FUNCTOR) | (STST_FUNCTOR, STST_REFERENCE) => {
                    next = Some((
                        self.encoder.expand(left, terms)?,
                        self.encoder.expand(right, terms)?,
                    ));
                    true
                }
                (STST_FUNCTOR, STST_FUNCTOR) if one.token == other.token => {
                    let of =
                        |at: usize| siblings(self.encoder.nodes(), at + 1, one.token.size as usize);
                    of(left).zip(of(right)).try_for_each(|pair| pairs.push(pair))?;
                    true
                }
                (STST_BLOB, STST_BLOB) => (call.blob)(&one.token) == (call.blob)(&other.token),
                _ => one.token == other.token,
            };
            if !equal {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Turns the pieces into the words of a call, the last first.
    fn join_pieces(&mut self, terms: &mut Finding) -> Result<()> {
        self.words.clear();
        while let Some(piece) = self.pieces.pop() {
            let word = match piece {
                Piece::Term(word) => word,
                Piece::Functor { symbol, arity } => {
                    let rest = self.words.len() - arity as usize;
                    self.record.clear();
                    self.record.push(symbol)?;
                    self.record.extend(&self.words[rest..])?;
                    self.record[1..].reverse();
                    self.words.truncate(rest);
                    terms.compound_word(&self.record)?
                }
            };
            self.words.push(word)?;
        }
        self.words.reverse();
        Ok(())
    }
}
