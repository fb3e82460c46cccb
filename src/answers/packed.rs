//! The answers of a variant subgoal that has compound terms with variables in them.
//!
//! Such answers seldom share a term, so interning each binding and then the row would search three
//! sets in vain. Here an answer is one string of packed symbols, hashed and compared once.
//! Answers are distinct and never move, and none is the start of another.

use super::Batch;
use crate::arena::{Buf, Heap, Idx, Set, ShortHash, hash_bytes, index_type};
use crate::error::{Error, Limit, Result};
use crate::term::{Output, SHORT, Style, Symbols, Term, Terms, Token, Unpacked};
use crate::term::{emit, emit_unpacked, pack, pack_tokens};
use crate::trie::STST_MAX_ANSWERS;

index_type! {
    /// Where an answer starts among the bytes.
    struct Start;
}

pub(crate) struct Packed {
    bytes: Buf<u8>,
    starts: Buf<Start>,
    known: Set<(Start, ShortHash)>,
}

/// Answers that come in a row tend to differ only in their last variables. Those get neighbouring
/// places in the set, and different tags, which saves most cache misses.
#[inline]
fn hash_answer(answer: &[u8]) -> ShortHash {
    let (head, &last) = answer.split_last_chunk().unwrap_or((answer, &[0; 2]));
    let last = u64::from(u16::from_le_bytes(last));
    let (near, far) = ((last & 7) << 3 | last >> 8 & 7, last & !0x707);
    ShortHash::of(hash_bytes(far, head).wrapping_add(near * (1 << 57 | 1)))
}

impl Packed {
    pub(super) fn new(heap: &Heap) -> Self {
        Self { bytes: Buf::new(heap), starts: Buf::new(heap), known: Set::new(heap) }
    }

    pub(super) fn len(&self) -> u32 {
        self.starts.len() as u32
    }

    /// Says whether an answer, as a tuple or as symbols, is new. A failure adds nothing.
    pub(super) fn insert(&mut self, terms: &Terms, bindings: &[Term]) -> Result<bool> {
        let mut symbols = Symbols::new();
        let is_spelled = !bindings.iter().any(|term| term.is_open_compound());
        if !is_spelled {
            terms.append_symbols(bindings, &mut symbols)?;
        }
        let (start, _) = pack(if is_spelled { bindings } else { &symbols }, &mut self.bytes)?;
        self.keep_if_new(Start::new(start as usize))
    }

    /// The short cut of `encode` and then `insert`, if `pack_tokens` applies.
    #[inline(never)]
    pub(super) fn insert_tokens(
        &mut self,
        terms: &mut Terms,
        tokens: &[Token],
        variables: usize,
    ) -> Result<Option<bool>> {
        let mut room = [0; SHORT];
        let Some(answer) = pack_tokens(terms, tokens, variables, &mut room) else {
            return Ok(None);
        };
        let start = self.bytes.reserve_index(answer.len())?;
        self.bytes.extend_reserved(answer);
        self.keep_if_new(Start::new(start as usize)).map(Some)
    }

    /// Makes the last bytes an answer, or takes them off.
    #[inline]
    fn keep_if_new(&mut self, start: Start) -> Result<bool> {
        let (old, new) = self.bytes.split_at(start.index());
        let hash = hash_answer(new);
        let is_it =
            |(other, known): (Start, _)| known == hash && old[other.index()..].starts_with(new);
        let is_new = self.known.find(hash.widen(), is_it).is_none();
        let kept = if is_new { self.add(start, hash).map(|()| true) } else { Ok(false) };
        if kept != Ok(true) {
            self.bytes.truncate(start.index());
        }
        kept
    }

    fn add(&mut self, start: Start, hash: ShortHash) -> Result<()> {
        if self.starts.reserve_index(1)? == STST_MAX_ANSWERS {
            return Err(Error::Limit(Limit::Answers));
        }
        self.known.insert(hash.widen(), (start, hash), |(_, hash)| hash.widen())?;
        self.starts.push_reserved(start);
        Ok(())
    }

    /// Frees what only inserting needs.
    pub(super) fn finish(&mut self) {
        self.known = Set::new(self.bytes.heap());
    }

    pub(super) fn all_symbols(&self) -> Unpacked<'_> {
        Unpacked::new(&self.bytes)
    }

    fn unpacked(&self, at: u32) -> Unpacked<'_> {
        let end = self.starts.get(at as usize + 1).map_or(self.bytes.len(), |next| next.index());
        Unpacked::new(&self.bytes[self.starts[at as usize].index()..end])
    }

    pub(super) fn symbols(&self, at: u32, symbols: &mut Symbols) -> Result<()> {
        self.unpacked(at).try_for_each(|symbol| symbols.push(symbol))
    }

    /// Writes the answers from `at` on, while they fit, up to `most`. There is one at `at`.
    pub(super) fn read(
        &self,
        (at, most): (u32, u32),
        terms: &mut Terms,
        tokens: Output,
    ) -> Result<Batch> {
        Batch::fill(at..self.len(), most, tokens, |at, tokens| {
            if let Some(written) = emit_unpacked(terms, self.unpacked(at), tokens) {
                return Ok(written);
            }
            let mut symbols = Symbols::new();
            self.symbols(at, &mut symbols)?;
            emit(terms, &symbols, Style::Usual, tokens)
        })
    }
}
