//! The file's one spelling of each constant and functor, whatever the host.

use super::format::number;
use crate::arena::Stack;
use crate::error::Result;
use crate::term::{self, STST_FLOAT, STST_FUNCTOR, STST_INTEGER, STST_MAX_BLOB, Token, Value};
use std::fmt;

/// Spelling: an atom, or the name of a functor, in UTF-8.
pub const STST_SPELL_NAME: u32 = 1;
/// Spelling: the empty list or, as a compound of arity 2, a list cell. It has no text.
pub const STST_SPELL_LIST: u32 = 2;
/// Spelling: a string, in UTF-8.
pub const STST_SPELL_STRING: u32 = 3;
/// Spelling: an integer outside int64_t, as an optional '-' and lower-case hexadecimal digits,
/// the first of which is not 0.
pub const STST_SPELL_BIG_INTEGER: u32 = 4;
/// Spelling: a numerator, '/' and a denominator above 1, in lowest terms and in hexadecimal too.
pub const STST_SPELL_RATIONAL: u32 = 5;
/// Spelling: any bytes, for a constant or functor that only one kind of host has. Start them
/// with its name, as in "python:None".
pub const STST_SPELL_OTHER: u32 = 6;

/// Numbers that do not fit a word are symbols too, of eight bytes. No host spells them.
const WIDE_INTEGER: u32 = 7;
const FLOAT: u32 = 8;
/// Only in an image: the key of an atom or functor, and the bytes of a blob.
const KEY: u32 = 9;
const BYTES: u32 = 10;
/// In a record's first byte: an arity follows.
const COMPOUND: u8 = 0x80;

/// A constant or a functor as every host writes it in a file.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Symbol<'a> {
    /// An STST_SPELL_ constant, or 0 for a refusal, which `text` names.
    pub kind: u32,
    /// A functor's.
    pub arity: Option<u32>,
    pub text: &'a [u8],
}

/// Gives atom, functor and blob tokens their spelling.
pub(crate) trait Speller {
    fn spell<'a>(&'a mut self, symbol: term::Symbol<'a>) -> Result<Symbol<'a>>;
}

/// Spells the symbols of an image, as the host gave them.
#[derive(Default)]
pub(crate) struct Verbatim([u8; 8]);

impl Speller for Verbatim {
    fn spell<'a>(&'a mut self, symbol: term::Symbol<'a>) -> Result<Symbol<'a>> {
        let token = symbol.token();
        self.0 = token.value.to_le_bytes();
        let arity = (token.kind == STST_FUNCTOR).then_some(token.size);
        Ok(match symbol.value() {
            Value::Blob(text) => Symbol { kind: BYTES, arity, text },
            _ => Symbol { kind: KEY, arity, text: &self.0 },
        })
    }
}

impl<'a> Symbol<'a> {
    /// `bytes` get the spelling of a number that is too wide for a word.
    pub(super) fn of(
        symbol: term::Symbol<'a>,
        bytes: &'a mut [u8; 8],
        speller: &'a mut dyn Speller,
    ) -> Result<Self> {
        *bytes = symbol.token().value.to_le_bytes();
        match symbol.token().kind {
            STST_INTEGER => Ok(Self { kind: WIDE_INTEGER, arity: None, text: bytes }),
            STST_FLOAT => Ok(Self { kind: FLOAT, arity: None, text: bytes }),
            _ => speller.spell(symbol),
        }
    }

    pub(super) fn as_number(self) -> Option<Token> {
        let kind = match self.kind {
            WIDE_INTEGER => STST_INTEGER,
            FLOAT => STST_FLOAT,
            _ => return None,
        };
        Some(Token::new(kind, 0, number(self.text)))
    }

    /// What a symbol of an image was made from.
    #[inline]
    pub(super) fn verbatim(self) -> term::Symbol<'a> {
        let word = self.text.first_chunk().map(|&eight| u64::from_le_bytes(eight));
        term::Symbol::from(match (self.kind, self.arity, word) {
            (BYTES, ..) | (.., None) => Value::Blob(self.text),
            (KEY, None, Some(key)) => Value::Atom(key),
            (KEY, Some(arity), Some(key)) => Value::Functor(key, arity),
            (FLOAT, _, Some(bits)) => Value::Float(f64::from_bits(bits)),
            (.., Some(integer)) => Value::Integer(integer as i64),
        })
    }

    pub(super) fn key(self) -> Option<u64> {
        (self.kind == KEY).then(|| number(self.text))
    }

    /// Whether this is a spelling of the format. Hosts are given no other, so they need not check.
    pub(super) fn is_valid(self) -> bool {
        let Self { kind, arity, text } = self;
        match (kind, arity) {
            _ if text.len() > STST_MAX_BLOB => false,
            (STST_SPELL_NAME, _) | (STST_SPELL_STRING, None) => str::from_utf8(text).is_ok(),
            (STST_SPELL_LIST, None | Some(2)) => text.is_empty(),
            (STST_SPELL_BIG_INTEGER, None) => is_signed_hex(text) && !fits_a_token(text),
            (STST_SPELL_RATIONAL, None) => {
                let Some(slash) = text.iter().position(|&byte| byte == b'/') else { return false };
                let below = &text[slash + 1..];
                is_signed_hex(&text[..slash]) && is_hex(below) && below != b"1"
            }
            (STST_SPELL_OTHER, _) => true,
            (WIDE_INTEGER | FLOAT, None) => text.len() == 8,
            _ => false,
        }
    }

    pub(super) fn to_record(self) -> Result<Stack<u8, 256>> {
        let mut record = Stack::of(&[self.kind as u8 | self.arity.map_or(0, |_| COMPOUND)])?;
        if let Some(arity) = self.arity {
            record.extend(&arity.to_le_bytes())?;
        }
        record.extend(self.text).map(|()| record)
    }

    pub(super) fn from_record(record: &'a [u8]) -> Option<Self> {
        let (&first, mut text) = record.split_first()?;
        let mut arity = None;
        if first & COMPOUND != 0 {
            let (bytes, rest) = text.split_first_chunk()?;
            (arity, text) = (Some(u32::from_le_bytes(*bytes)), rest);
        }
        Some(Self { kind: u32::from(first & !COMPOUND), arity, text })
    }
}

fn is_hex(digits: &[u8]) -> bool {
    digits.first().is_some_and(|&first| first != b'0')
        && digits.iter().all(|digit| matches!(digit, b'0'..=b'9' | b'a'..=b'f'))
}

fn is_signed_hex(text: &[u8]) -> bool {
    is_hex(text.strip_prefix(b"-").unwrap_or(text))
}

fn fits_a_token(text: &[u8]) -> bool {
    str::from_utf8(text).is_ok_and(|text| i64::from_str_radix(text, 16).is_ok())
}

impl fmt::Display for Symbol<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match (self.kind, self.arity) {
            (STST_SPELL_LIST, None) => return f.write_str("the empty list"),
            (STST_SPELL_LIST, _) => return f.write_str("a list"),
            (STST_SPELL_STRING, _) => "the string ",
            (STST_SPELL_BIG_INTEGER, _) => "the hexadecimal integer ",
            (STST_SPELL_RATIONAL, _) => "the hexadecimal rational ",
            (_, Some(_)) => "the functor ",
            (STST_SPELL_NAME, _) => "the atom ",
            _ => "the term ",
        })?;
        const SHOWN: usize = 80;
        for chunk in self.text[..self.text.len().min(SHOWN)].utf8_chunks() {
            for character in chunk.valid().chars() {
                match character.is_control() {
                    true => write!(f, "{}", character.escape_default())?,
                    false => write!(f, "{character}")?,
                }
            }
            write!(f, "{}", chunk.invalid().escape_ascii())?;
        }
        f.write_str(if self.text.len() > SHOWN { "..." } else { "" })?;
        self.arity.map_or(Ok(()), |arity| write!(f, "/{arity}"))
    }
}
