//! A call or an answer as it comes in, and the check that names its faults.

use super::*;
use crate::arena::Stack;
use crate::error::{Error, Limit, Result};

/// Symbols that may be anything until they are checked.
#[derive(Clone, Copy)]
pub(crate) struct Input<'a>(pub(crate) &'a [Symbol<'a>]);

impl<'a> From<&'a [Symbol<'_>]> for Input<'a> {
    #[inline(always)]
    fn from(symbols: &'a [Symbol]) -> Self {
        Self(symbols)
    }
}

/// The same symbols with copies of their blobs, so that what they were read from may change.
pub(crate) fn with_own_blobs<'a>(
    symbols: &[Symbol],
    bytes: &'a mut Stack<u8>,
) -> Result<Stack<Symbol<'a>>> {
    bytes.clear();
    symbols.iter().filter_map(|it| it.blob()).try_for_each(|blob| bytes.extend(blob))?;
    let (mut rest, mut copies) = (&**bytes, Stack::new());
    for symbol in symbols {
        let copy = symbol.blob().and_then(|blob| rest.split_off(..blob.len()));
        copies.push(copy.map_or_else(|| symbol.without_bytes(), |it| Value::Blob(it).into()))?;
    }
    Ok(copies)
}

/// So many terms, from a token on.
#[derive(Clone, Copy)]
pub(crate) struct Part {
    pub(crate) from: usize,
    pub(crate) count: usize,
    /// Whether no token may follow them.
    pub(crate) last: bool,
}

impl Part {
    pub(crate) fn whole(count: usize) -> Self {
        Self { from: 0, count, last: true }
    }
}

impl<'a> Input<'a> {
    #[inline(always)]
    pub(crate) fn tokens(self) -> &'a [Token] {
        Symbol::tokens(self.0)
    }

    /// An answer's bindings, and the delays that follow them.
    pub(crate) fn split_delays(self) -> (Self, Self) {
        let delays = self.tokens().iter().rev().take_while(|token| token.kind == STST_DELAY);
        let (bindings, delays) = self.0.split_at(self.0.len() - delays.count());
        (Self(bindings), Self(delays))
    }

    /// Checks some terms, and gives their end.
    #[inline(never)]
    pub(crate) fn check(self, Part { from, count, last }: Part, references: bool) -> Result<usize> {
        let (mut at, mut missing, mut variables) = (from, count, 0);
        let unknown = |index| Error::Token { index, fault: &"has an unknown kind" };
        while missing > 0 {
            if at - from + missing > STST_MAX_TOKENS {
                return Err(Error::Limit(Limit::Tokens));
            }
            let Some(token) = self.tokens().get(at) else {
                return Err(Error::Truncated { missing: missing as u32, wanted: count as u32 });
            };
            let index = at as u32;
            match token.kind {
                STST_FUNCTOR => missing += token.size as usize,
                STST_BLOB if token.size as usize > STST_MAX_BLOB => {
                    return Err(Error::Limit(Limit::Blob));
                }
                STST_BLOB if token.value == 0 && token.size > 0 => {
                    return Err(Error::Token { index, fault: &"is a blob with a null address" });
                }
                STST_BLOB => {}
                STST_REFERENCE if !references => return Err(unknown(index)),
                STST_VARIABLE..=STST_FLOAT | STST_REFERENCE if token.size != 0 => {
                    return Err(Error::Token {
                        index,
                        fault: &"has a size but is no functor or blob",
                    });
                }
                STST_VARIABLE if token.value > u64::from(variables) => {
                    return Err(Error::Variable { index, next: variables });
                }
                STST_VARIABLE => variables += u32::from(token.value == u64::from(variables)),
                STST_ATOM..=STST_FLOAT | STST_REFERENCE => {}
                _ => return Err(unknown(index)),
            }
            missing -= 1;
            at += 1;
        }
        let surplus = Error::Surplus { index: at as u32, wanted: count as u32 };
        if last && at < self.tokens().len() { Err(surplus) } else { Ok(at) }
    }
}
