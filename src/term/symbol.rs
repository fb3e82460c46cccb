//! Symbols: tokens whose blobs are borrowed, so that safe code can pass and read them.
//!
//! A symbol that is a blob holds the address of bytes that last for its lifetime, or a null
//! address, which the check of tokens refuses.

use super::*;
use crate::error::{Error, Result};
use crate::handle::{Delay, Reference};
use std::marker::PhantomData;
use std::mem::MaybeUninit;
use std::{fmt, ptr, slice};

/// One symbol of a term. A term is its symbols in prefix order, so `f(X, 7)` is three.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Symbol<'a>(Token, PhantomData<&'a [u8]>);

/// What a [`Symbol`] is. Keys are any numbers that the host chooses.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value<'a> {
    /// Within one call or answer, variables are numbered from 0 in order of first occurrence.
    Variable(u32),
    /// An atom's key.
    Atom(u64),
    /// An integer.
    Integer(i64),
    /// Floats are the same term when their bits are equal.
    Float(f64),
    /// The key of a compound term's name, and its arity. The arguments follow.
    Functor(u64, u32),
    /// Bytes, such as a string's. The engine copies them.
    Blob(&'a [u8]),
    /// A whole ground compound term, from a table that gives references.
    Reference(Reference),
    /// What a conditional answer rests on. Delays come after an answer's bindings.
    Delay(Delay),
}

impl<'a> From<Value<'a>> for Symbol<'a> {
    #[inline]
    fn from(value: Value<'a>) -> Self {
        let (kind, size, value) = match value {
            Value::Variable(number) => (STST_VARIABLE, 0, number.into()),
            Value::Atom(key) => (STST_ATOM, 0, key),
            Value::Integer(integer) => (STST_INTEGER, 0, integer as u64),
            Value::Float(float) => (STST_FLOAT, 0, float.to_bits()),
            Value::Functor(key, arity) => (STST_FUNCTOR, arity, key),
            Value::Blob(bytes) => {
                let size = u32::try_from(bytes.len()).unwrap_or(u32::MAX);
                (STST_BLOB, size, bytes.as_ptr().expose_provenance() as u64)
            }
            Value::Reference(reference) => (STST_REFERENCE, 0, reference.0),
            Value::Delay(delay) => (STST_DELAY, 0, delay.0),
        };
        Self(Token::new(kind, size, value), PhantomData)
    }
}

impl<'a> Symbol<'a> {
    /// What it is.
    #[inline]
    pub fn value(self) -> Value<'a> {
        let Token { kind, size, value } = self.0;
        match kind {
            STST_VARIABLE => Value::Variable(value as u32),
            STST_ATOM => Value::Atom(value),
            STST_INTEGER => Value::Integer(value as i64),
            STST_FLOAT => Value::Float(f64::from_bits(value)),
            STST_FUNCTOR => Value::Functor(value, size),
            STST_BLOB => Value::Blob(self.blob().unwrap_or_default()),
            STST_REFERENCE => Value::Reference(Reference(value)),
            _ => Value::Delay(Delay(value)),
        }
    }

    /// The same symbol, free of what it was read from. `None` for a blob, which must be copied.
    #[inline]
    pub fn detach(self) -> Option<Symbol<'static>> {
        Symbol::unless_blob(self.0)
    }

    #[inline]
    pub(crate) fn unless_blob(token: Token) -> Option<Self> {
        (token.kind != STST_BLOB).then_some(Self(token, PhantomData))
    }

    #[inline]
    pub(crate) fn token(self) -> Token {
        self.0
    }

    #[inline(always)]
    pub(super) fn tokens(symbols: &[Self]) -> &[Token] {
        // SAFETY: a symbol is a token.
        unsafe { slice::from_raw_parts(symbols.as_ptr().cast(), symbols.len()) }
    }

    /// Its bytes, if it is a blob that has an address and is not too long.
    #[inline]
    pub(crate) fn blob(self) -> Option<&'a [u8]> {
        let (start, size) =
            (ptr::with_exposed_provenance(self.0.value as usize), self.0.size as usize);
        let is_sound = self.0.kind == STST_BLOB && self.0.value != 0 && size <= STST_MAX_BLOB;
        // SAFETY: the invariant of symbols.
        is_sound.then(|| unsafe { slice::from_raw_parts(start, size) })
    }

    /// The same symbol, but a blob has a null address.
    #[inline]
    pub(super) fn without_bytes(self) -> Symbol<'static> {
        self.detach().unwrap_or(Symbol(Token { value: 0, ..self.0 }, PhantomData))
    }
}

impl PartialEq for Symbol<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0 || self.0.kind == STST_BLOB && self.value() == other.value()
    }
}

impl fmt::Debug for Symbol<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.value().fmt(f)
    }
}

/// Where the engine writes symbols: a [`Buffer`], or a slice, which may prove too small.
pub trait Room {
    /// Whether `places` can give more when asked again.
    const GROWS: bool;

    /// The places, `needed` or more if it can.
    fn places(&mut self, needed: usize) -> &mut [MaybeUninit<Token>];
}

impl Room for [MaybeUninit<Token>] {
    const GROWS: bool = false;

    #[inline(always)]
    fn places(&mut self, _: usize) -> &mut Self {
        self
    }
}

/// Room for symbols, which grows until an answer fits.
#[derive(Default)]
pub struct Buffer(Vec<Token>);

impl Room for Buffer {
    const GROWS: bool = true;

    #[inline]
    fn places(&mut self, needed: usize) -> &mut [MaybeUninit<Token>] {
        self.0.reserve(needed.max(256));
        self.0.spare_capacity_mut()
    }
}

/// Gives the symbols that `write` has put in a room. It must count only tokens that it wrote, and
/// their blobs must last for `'a`, as those of an engine do while it is borrowed.
#[inline(always)]
pub(crate) unsafe fn fill<'a, R: Room + ?Sized, T>(
    room: &'a mut R,
    mut write: impl FnMut(Output) -> Result<(usize, T)>,
) -> Result<(&'a [Symbol<'a>], T)> {
    let mut wanted = 0;
    loop {
        let places = room.places(wanted);
        match write(places) {
            Err(Error::Buffer { needed }) if R::GROWS && needed as usize > wanted => {
                wanted = needed as usize;
            }
            Err(error) => return Err(error),
            Ok((length, more)) => {
                // SAFETY: the caller's promise; and the room stays borrowed.
                let symbols = unsafe { slice::from_raw_parts(places.as_ptr().cast(), length) };
                return Ok((symbols, more));
            }
        }
    }
}
