//! The answers of a variant subgoal that has many, with variables inside compound terms.
//!
//! Such answers seldom share a term, so interning each binding and then the row would search
//! several sets in vain. Here an answer is one string of packed symbols. Answers that come in a row
//! tend to differ only at their ends, so this is a trie of two levels: the last four bytes are the
//! **tail**, and the rest is the **head**, which is stored once.
//!
//! Heads are distinct, and so are answers. Neither ever moves.

use super::Batch;
use crate::arena::{Buf, Heap, IndexVec, Set, ShortHash, Stack, hash_bytes, index_type};
use crate::error::Result;
use crate::term::{Output, SHORT, Style, Symbols, Term, Terms, Token, Unpacked, WIDE};
use crate::term::{emit, pack, pack_tokens, packed_length};
use crate::trie::{Blocks, Leaves, check_room};
use std::ops::Range;

index_type! {
    struct HeadIndex;
}

/// That of an answer of under four bytes is padded in front with `WIDE`, which starts no such answer.
type Tail = [u8; 4];

pub(crate) struct Packed {
    bytes: Buf<u8>,
    heads: IndexVec<HeadIndex, Range<u32>>,
    log: Buf<(HeadIndex, Tail)>,
    by_bytes: Set<(HeadIndex, ShortHash)>,
    tails: IndexVec<HeadIndex, Leaves>,
    blocks: Blocks,
}

fn split(answer: &[u8]) -> (&[u8], Tail) {
    let padded = || (&[][..], answer.iter().fold([WIDE; 4], |[_, a, b, c], &d| [a, b, c, d]));
    answer.split_last_chunk().map_or_else(padded, |(head, &tail)| (head, tail))
}

impl Packed {
    pub(super) fn new(heap: &Heap) -> Self {
        Self {
            bytes: Buf::new(heap),
            heads: IndexVec::new(heap),
            log: Buf::new(heap),
            by_bytes: Set::new(heap),
            tails: IndexVec::new(heap),
            blocks: Blocks::new(heap),
        }
    }

    pub(super) fn len(&self) -> u32 {
        self.log.len() as u32
    }

    fn head(&self, head: HeadIndex) -> &[u8] {
        &self.bytes[self.heads[head].start as usize..self.heads[head].end as usize]
    }

    /// Says whether an answer, as a tuple or as symbols, is new. A failure adds no answer.
    pub(super) fn insert(&mut self, terms: &Terms, bindings: &[Term]) -> Result<bool> {
        let (mut symbols, mut answer) = (Symbols::new(), Stack::<u8, SHORT>::new());
        let is_tuple = bindings.iter().any(|term| term.is_open_compound());
        if is_tuple {
            terms.append_symbols(bindings, &mut symbols)?;
        }
        let symbols = if is_tuple { &symbols } else { bindings };
        answer.pad(packed_length(symbols), 0)?;
        pack(symbols, &mut answer);
        self.insert_bytes(&answer)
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
        pack_tokens(terms, tokens, variables, &mut room).map(|it| self.insert_bytes(it)).transpose()
    }

    #[inline]
    fn insert_bytes(&mut self, answer: &[u8]) -> Result<bool> {
        check_room(self.log.reserve_index(1)?)?;
        let (head, tail) = split(answer);
        let head = match self.log.last() {
            Some(&(latest, _)) if self.head(latest) == head => latest,
            _ => self.find_or_add(head)?,
        };
        let new = self.tails[head].insert(u32::from_be_bytes(tail), &mut self.blocks)?;
        if new {
            self.log.push_reserved((head, tail));
        }
        Ok(new)
    }

    #[inline(never)]
    fn find_or_add(&mut self, bytes: &[u8]) -> Result<HeadIndex> {
        let hash = ShortHash::of(hash_bytes(bytes));
        let is_it = |(head, known)| known == hash && self.head(head) == bytes;
        if let Some((head, _)) = self.by_bytes.find(hash.widen(), is_it) {
            return Ok(head);
        }
        let (head, start) = (self.heads.reserve()?, self.bytes.reserve_index(bytes.len())?);
        self.tails.reserve()?;
        self.by_bytes.insert(hash.widen(), (head, hash), |(_, hash)| hash.widen())?;
        self.bytes.extend_reserved(bytes);
        self.tails.push_reserved(Leaves::default());
        Ok(self.heads.push_reserved(start..self.bytes.len() as u32))
    }

    /// Frees what only inserting needs.
    pub(super) fn finish(&mut self) {
        let heap = self.bytes.heap();
        (self.by_bytes, self.tails, self.blocks) =
            (Set::new(heap), IndexVec::new(heap), Blocks::new(heap));
    }

    /// Gives an answer's symbols.
    pub(super) fn symbols(&self, at: u32, symbols: &mut Symbols) -> Result<()> {
        let (head, tail) = &self.log[at as usize];
        let mut bytes = Stack::<u8, SHORT>::new();
        bytes.extend(self.head(*head))?;
        let padding = tail.iter().take_while(|&&byte| bytes.is_empty() && byte == WIDE).count();
        tail[padding..].iter().try_for_each(|&byte| bytes.push(byte))?;
        symbols.clear();
        Unpacked::new(&bytes).try_for_each(|symbol| symbols.push(symbol))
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
