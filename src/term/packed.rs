//! Symbols, as open terms and open answers store them. Most are variables and the first few functors
//! of a dictionary, and take a byte each; any other takes five.

use super::*;

/// A whole word follows.
pub(crate) const WIDE: u8 = 255;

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

#[inline]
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

/// Writes a symbol's bytes at a place, if there is room, and moves the place on.
#[inline]
fn put(symbol: Term, bytes: &mut [u8], at: &mut usize) -> Option<()> {
    let code = code_of(symbol);
    *bytes.get_mut(*at)? = code.unwrap_or(WIDE);
    *at += 1;
    if code.is_none() {
        *bytes.get_mut(*at..)?.first_chunk_mut()? = symbol.0.to_ne_bytes();
        *at += 4;
    }
    Some(())
}

pub(crate) fn packed_length(symbols: &[Term]) -> usize {
    symbols.len() + 4 * symbols.iter().filter(|&&symbol| code_of(symbol).is_none()).count()
}

/// Fills bytes that have the `packed_length`.
pub(crate) fn pack(symbols: &[Term], bytes: &mut [u8]) {
    let mut at = 0;
    symbols.iter().try_for_each(|&symbol| put(symbol, bytes, &mut at)).expect("there is room");
}

/// The most bytes that `pack_tokens` writes.
pub(crate) const SHORT: usize = 256;

/// The short cut of `encode` and then `pack`, for exactly `count` terms that have no new constant,
/// and no ground compound term to intern. Gives the bytes.
#[inline(never)]
pub(crate) fn pack_tokens<'a>(
    terms: &mut Terms,
    tokens: &[Token],
    count: usize,
    bytes: &'a mut [u8; SHORT],
) -> Option<&'a [u8]> {
    // `wanted` is how many more ground symbols would make the latest functor's term ground.
    let (mut length, mut variables, mut missing, mut wanted) = (0, 0, count, u32::MAX);
    for token in tokens {
        let symbol = encode::known_symbol(terms, token, &mut variables)?;
        missing = missing.checked_sub(1)? + token.size as usize;
        wanted = match token.kind {
            STST_VARIABLE => u32::MAX,
            STST_FUNCTOR => token.size,
            _ => wanted - 1,
        };
        (wanted > 0).then_some(())?;
        put(symbol, bytes, &mut length)?;
    }
    bytes.get(..length).filter(|_| missing == 0)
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

    #[inline]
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
