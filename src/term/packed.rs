//! Symbols, as open terms and open answers store them. Most are variables and the first few functors
//! of a dictionary, and take a byte each; any other takes five.

use super::*;
use crate::arena::Buf;
use crate::error::Result;

/// A whole word follows.
const WIDE: u8 = 255;

/// For each tag, the first of its codes and how many it has.
const CODES: [(u8, u8); 8] =
    [(0, 31), (31, 64), (0, 0), (95, 96), (191, 64), (0, 0), (0, 0), (0, 0)];

static SYMBOLS: [Term; 256] = {
    let (mut symbols, mut code) = ([Term(0); 256], 0);
    while code < WIDE {
        let mut tag = 0;
        while code.wrapping_sub(CODES[tag].0) >= CODES[tag].1 {
            tag += 1;
        }
        symbols[code as usize] = Term((tag as u32) << 29 | (code - CODES[tag].0) as u32);
        code += 1;
    }
    symbols
};

#[inline(always)]
fn code_of(symbol: Term) -> u8 {
    let (first, count) = CODES[(symbol.0 >> 29) as usize];
    if symbol.number() < count.into() { first + symbol.number() as u8 } else { WIDE }
}

/// Appends symbols, and gives their start and length. On failure the bytes are as they were.
#[inline]
pub(crate) fn pack(symbols: &[Term], bytes: &mut Buf<u8>) -> Result<(u32, u32)> {
    let start = bytes.reserve_index(symbols.len())? as usize;
    bytes.pad(start + symbols.len(), 0)?;
    let mut wide = 0;
    for (code, &symbol) in bytes[start..].iter_mut().zip(symbols) {
        *code = code_of(symbol);
        wide += usize::from(*code == WIDE);
    }
    if wide > 0 {
        bytes.truncate(start);
        bytes.reserve_index(symbols.len() + 4 * wide)?;
        for &symbol in symbols {
            bytes.push_reserved(code_of(symbol));
            if code_of(symbol) == WIDE {
                bytes.extend_reserved(&symbol.0.to_ne_bytes());
            }
        }
    }
    Ok((start as u32, (bytes.len() - start) as u32))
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
