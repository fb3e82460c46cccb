//! Tuples as bytes that mean the same in every space. Equal tuples are equal bytes.
//!
//! A token is its kind, then its size if it has one, then its value or a blob's bytes. Numbers take
//! seven bits a byte. A byte of 0 ends a tuple.

use crate::arena::Stack;
use crate::error::Result;
use crate::term::{STST_ATOM, STST_BLOB, STST_FUNCTOR, Symbol, Token, Value};

pub(crate) type Record = Stack<u8, 256>;

fn put(record: &mut Record, mut number: u64) -> Result<()> {
    while number >= 0x80 {
        record.push(number as u8 | 0x80)?;
        number >>= 7;
    }
    record.push(number as u8)
}

fn take(bytes: &mut &[u8]) -> u64 {
    let length = 1 + bytes.iter().take_while(|&&byte| byte >= 0x80).count();
    let digits = bytes.split_off(..length).expect("the library wrote it");
    digits.iter().rev().fold(0, |number, &digit| number << 7 | u64::from(digit & 0x7f))
}

pub(crate) fn add(record: &mut Record, symbol: Symbol) -> Result<()> {
    let token = symbol.token();
    record.push(token.kind as u8)?;
    if matches!(token.kind, STST_FUNCTOR | STST_BLOB) {
        put(record, token.size.into())?;
    }
    match symbol.value() {
        Value::Blob(bytes) => record.extend(bytes),
        _ => put(record, token.value),
    }
}

pub(crate) fn end_tuple(record: &mut Record) -> Result<()> {
    record.push(0)
}

/// The symbols of some tuples, with `None` at the end of each.
pub(crate) fn symbols(mut bytes: &[u8]) -> impl Iterator<Item = Option<Symbol<'_>>> {
    std::iter::from_fn(move || {
        let kind = u32::from(*bytes.split_off_first()?);
        let size = if matches!(kind, STST_FUNCTOR | STST_BLOB) { take(&mut bytes) } else { 0 };
        Some(match kind {
            0 => None,
            STST_BLOB => Some(Value::Blob(bytes.split_off(..size as usize)?).into()),
            _ => Symbol::unless_blob(Token::new(kind, size as u32, take(&mut bytes))),
        })
    })
}

pub(super) fn keys(bytes: &[u8]) -> impl Iterator<Item = u64> {
    let tokens = symbols(bytes).flatten().map(Symbol::token);
    tokens.filter(|it| matches!(it.kind, STST_ATOM | STST_FUNCTOR)).map(|token| token.value)
}
