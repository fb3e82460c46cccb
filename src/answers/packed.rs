//! The answers of a variant subgoal that has compound terms with variables in them.
//!
//! Such answers seldom share a term, so interning each binding and then the row would search three
//! sets in vain. Here an answer is one string of packed symbols, hashed and compared once.
//! Answers are distinct and never move, and none is the start of another.

use super::Batch;
use crate::arena::{Buf, Heap, Idx, Set, hash_bytes, index_type};
use crate::error::{Error, Limit, Result};
use crate::term::{Output, Style, Symbols, Term, Terms, Unpacked, emit, pack};
use crate::trie::STST_MAX_ANSWERS;

index_type! {
    /// Where an answer starts among the bytes.
    struct Start;
}

pub(crate) struct Packed {
    bytes: Buf<u8>,
    starts: Buf<Start>,
    known: Set<Start>,
}

/// Answers that come in a row tend to differ only in their last variables. Those get neighbouring
/// places in the set, and different tags, which saves most cache misses.
fn hash_answer(answer: &[u8]) -> u64 {
    let Some((head, &[first, second])) = answer.split_last_chunk() else {
        return hash_bytes(answer);
    };
    let near = u64::from(first & 7) << 3 | u64::from(second & 7);
    let far = crate::arena::hash(u64::from(first & !7) << 8 | u64::from(second & !7));
    (hash_bytes(head) ^ far).wrapping_add(near * (1 << 57 | 1))
}

fn answer<'a>(bytes: &'a [u8], starts: &[Start], at: usize) -> &'a [u8] {
    &bytes[starts[at].index()..starts.get(at + 1).map_or(bytes.len(), |next| next.index())]
}

impl Packed {
    pub(super) fn new(heap: &Heap) -> Self {
        Self { bytes: Buf::new(heap), starts: Buf::new(heap), known: Set::new(heap) }
    }

    pub(super) fn len(&self) -> u32 {
        self.starts.len() as u32
    }

    /// Says whether an answer is new. A failure adds nothing.
    pub(super) fn insert(&mut self, terms: &Terms, answer: &[Term]) -> Result<bool> {
        let (mut symbols, mut spelled) = (answer, Symbols::new());
        if answer.iter().fold(false, |any, term| any | term.is_open_compound()) {
            terms.append_symbols(answer, &mut spelled)?;
            symbols = &spelled;
        }
        let (start, _) = pack(symbols, &mut self.bytes)?;
        let new = self.list(Start::new(start as usize));
        if new != Ok(true) {
            self.bytes.truncate(start as usize);
        }
        new
    }

    /// Makes the last bytes an answer, unless they are one already.
    fn list(&mut self, start: Start) -> Result<bool> {
        let Self { bytes, starts, known } = self;
        let (old, new) = bytes.split_at(start.index());
        let hash = hash_answer(new);
        if known.find(hash, |other| old[other.index()..].starts_with(new)).is_some() {
            return Ok(false);
        }
        if starts.reserve_index(1)? == STST_MAX_ANSWERS {
            return Err(Error::Limit(Limit::Answers));
        }
        let hashed = |at| (hash_answer(answer(old, starts, at)), starts[at]);
        known.insert_or_rebuild(hash, start, || (0..starts.len()).map(hashed))?;
        starts.push_reserved(start);
        Ok(true)
    }

    /// Frees what only inserting needs.
    pub(super) fn finish(&mut self) {
        self.known = Set::new(self.bytes.heap());
    }

    pub(super) fn all_symbols(&self) -> Unpacked<'_> {
        Unpacked::new(&self.bytes)
    }

    pub(super) fn symbols(&self, at: u32, symbols: &mut Symbols) -> Result<()> {
        let bytes = answer(&self.bytes, &self.starts, at as usize);
        symbols.pad(bytes.len(), Term::default())?;
        let places = symbols.iter_mut().zip(Unpacked::new(bytes));
        let length = places.map(|(place, symbol)| *place = symbol).count();
        symbols.truncate(length);
        Ok(())
    }

    /// Writes the answers from `at` on, while they fit, up to `most`. There is one at `at`.
    pub(super) fn read(
        &self,
        (at, most): (u32, u32),
        terms: &mut Terms,
        tokens: Output,
    ) -> Result<Batch> {
        let mut symbols = Symbols::new();
        Batch::fill(at..self.len(), most, tokens, |at, tokens| {
            self.symbols(at, &mut symbols)?;
            emit(terms, &symbols, Style::Usual, tokens)
        })
    }
}
