//! Tokens, the form in which terms cross the ABI, and the limits on them.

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
