//! Tokens, the form in which terms cross the ABI, and the limits on them.

use crate::error::{Error, Limit, Result};

/// Token kind: `value` is the variable's number.
pub const STST_VARIABLE: u32 = 1;
/// Token kind: `value` is a key. Keys are any numbers that the host chooses, such as addresses;
/// atoms, functors and table entries share them.
pub const STST_ATOM: u32 = 2;
/// Token kind: `value` is an int64_t.
pub const STST_INTEGER: u32 = 3;
/// Token kind: `value` is the bits of a double. Floats are equal when their bits are.
pub const STST_FLOAT: u32 = 4;
/// Token kind: `value` is the key of the name and `size` the arity, which may be 0. The
/// arguments follow.
pub const STST_FUNCTOR: u32 = 5;
/// Token kind: `value` is the address of `size` bytes, for a bigint, a string or the like; let
/// the first byte say which. The library copies them. Those that it hands out are read-only,
/// unaligned, and last until their table is abolished.
pub const STST_BLOB: u32 = 6;
/// Token kind: `value` is a reference, which stands for a whole ground compound term. Only a table
/// with STST_REFERENCES hands one out, and any table of its space takes it back.
pub const STST_REFERENCE: u32 = 7;
/// Token kind: `value` is a delayed literal, on which a conditional answer rests. Such tokens
/// come after an answer's bindings, and only once a host has called stst_call_negated.
pub const STST_DELAY: u32 = 8;

/// The most tokens in one call or one answer. A host that stops flattening here refuses cyclic
/// and exponentially shared terms quickly. A reference is one token, except where its term has to
/// be spelled out: for a table without STST_REFERENCES, and to be shown.
pub const STST_MAX_TOKENS: usize = 16777216;
/// The most bytes in one blob.
pub const STST_MAX_BLOB: usize = 1073741824;
/// The most distinct constants in one table, and the most distinct compound terms.
pub const STST_MAX_TERMS: u32 = 536870911;

/// One symbol of a term.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Token {
    /// One of the token kinds: STST_VARIABLE, STST_ATOM and so on.
    pub kind: u32,
    /// A functor's arity or a blob's length; 0 for the other kinds.
    pub size: u32,
    pub value: u64,
}

impl Token {
    pub(crate) const fn new(kind: u32, size: u32, value: u64) -> Self {
        Self { kind, size, value }
    }

    /// As `==`, in two comparisons.
    #[inline(always)]
    pub(super) fn is(&self, other: &Self) -> bool {
        let head = |it: &Self| u64::from(it.kind) | u64::from(it.size) << 32;
        self.value == other.value && head(self) == head(other)
    }
}

/// Tokens from the host. Only a `Symbol` may follow a blob's address, so it supplies the way.
#[derive(Clone, Copy)]
pub(crate) struct Input<'a> {
    pub(crate) tokens: &'a [Token],
    pub(crate) blob: fn(&Token) -> &[u8],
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

impl Input<'_> {
    /// Checks some terms, and gives their end.
    #[inline(never)]
    pub(crate) fn check(self, Part { from, count, last }: Part, references: bool) -> Result<usize> {
        let (mut at, mut missing, mut variables) = (from, count, 0);
        let unknown = |index| Error::Token { index, fault: &"has an unknown kind" };
        while missing > 0 {
            if at - from + missing > STST_MAX_TOKENS {
                return Err(Error::Limit(Limit::Tokens));
            }
            let Some(token) = self.tokens.get(at) else {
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
        if last && at < self.tokens.len() { Err(surplus) } else { Ok(at) }
    }
}
