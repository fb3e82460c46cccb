//! Symbols, as open terms and open answers store them. Most are variables and the first few functors
//! of a dictionary, and take a byte each; any other takes five.

use super::*;
use crate::arena::Buf;
use crate::error::Result;

/// A whole word follows.
const WIDE: u8 = 255;

/// The symbols that take one byte, the commonest first: the first of each kind, and how many.
const RANGES: [(u32, u8); 4] = [(VARIABLE, 64), (FUNCTOR, 96), (CONSTANT, 64), (0, 31)];

static SYMBOLS: [Term; 256] = {
    let (mut symbols, mut code, mut range, mut nth) = ([Term(0); 256], 0, 0, 0);
    while code < WIDE as usize {
        symbols[code] = Term(RANGES[range].0 + nth as u32);
        (range, nth) = if nth + 1 == RANGES[range].1 { (range + 1, 0) } else { (range, nth + 1) };
        code += 1;
    }
    symbols
};

#[inline(always)]
fn code_of(symbol: Term) -> Option<u8> {
    let mut before = 0;
    for (first, count) in RANGES {
        if symbol.0.wrapping_sub(first) < count.into() {
            return Some(before + symbol.0 as u8);
        }
        before += count;
    }
    None
}

/// Appends symbols, and gives their start and length. On failure the bytes are as they were.
pub(crate) fn pack(symbols: &[Term], bytes: &mut Buf<u8>) -> Result<(u32, u32)> {
    let wide = symbols.iter().filter(|&&symbol| code_of(symbol).is_none()).count();
    let start = bytes.reserve_index(symbols.len() + 4 * wide)?;
    for &symbol in symbols {
        bytes.push_reserved(code_of(symbol).unwrap_or(WIDE));
        if code_of(symbol).is_none() {
            bytes.extend_reserved(&symbol.0.to_ne_bytes());
        }
    }
    Ok((start, bytes.len() as u32 - start))
}

/// The most bytes that `pack_tokens` writes.
pub(crate) const SHORT: usize = 256;

/// The short cut of `encode` and then `pack`, for `count` terms that `scan` takes and that have no
/// ground compound term to intern. Gives the bytes.
#[inline(never)]
pub(crate) fn pack_tokens<'a>(
    terms: &mut Terms,
    tokens: &[Token],
    count: usize,
    bytes: &'a mut [u8; SHORT],
) -> Option<&'a [u8]> {
    let mut length = 0;
    let outline = encode::scan(
        terms,
        tokens,
        count,
        #[inline(always)]
        |symbol| {
            let room = bytes.get_mut(length..).filter(|_| length < SHORT - 5)?;
            let [code, word @ ..] = room.first_chunk_mut::<5>()?;
            match code_of(symbol) {
                Some(short) => (*code, length) = (short, length + 1),
                None => (*code, *word, length) = (WIDE, symbol.0.to_ne_bytes(), length + 5),
            }
            Some(())
        },
    )?;
    bytes.get(..length).filter(|_| !outline.has_ground_compound)
}

/// Reads packed symbols.
#[derive(Clone)]
pub(crate) struct Unpacked<'a> {
    bytes: &'a [u8],
    /// A term that is its own only symbol.
    only: Option<Term>,
}

impl<'a> Unpacked<'a> {
    pub(crate) fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, only: None }
    }

    pub(super) fn only(term: Term) -> Self {
        Self { bytes: &[], only: Some(term) }
    }
}

impl Iterator for Unpacked<'_> {
    type Item = Term;

    #[inline(always)]
    fn next(&mut self) -> Option<Term> {
        let Some(&code) = self.bytes.split_off_first() else { return self.only.take() };
        if code != WIDE {
            return Some(SYMBOLS[code as usize]);
        }
        let (word, rest) = self.bytes.split_first_chunk()?;
        self.bytes = rest;
        Some(Term(u32::from_ne_bytes(*word)))
    }
}
