//! Terms as text, for messages, traces and `stst_show_table`.

use super::*;
use crate::arena::Stack;
use crate::error::Error;
use std::ffi::c_char;
use std::fmt::{self, Write};

/// Text of under `N` bytes, with a NUL after it. What does not fit is replaced by dots.
#[derive(Clone, Copy)]
pub(crate) struct Line<const N: usize> {
    bytes: [u8; N],
    len: usize,
}

impl<const N: usize> Line<N> {
    const DOTS: &str = "...";
    const ROOM: usize = N - Self::DOTS.len() - 1;

    pub(crate) fn new() -> Self {
        Self { bytes: [0; N], len: 0 }
    }

    pub(crate) fn as_str(&self) -> &str {
        whole_characters(&self.bytes[..self.len])
    }

    pub(crate) fn as_c_string(&self) -> *const c_char {
        self.bytes.as_ptr().cast()
    }

    pub(crate) fn prefix(&self, most: usize) -> &str {
        whole_characters(&self.bytes[..self.len.min(most)])
    }

    fn append(&mut self, text: &str) {
        self.bytes[self.len..][..text.len()].copy_from_slice(text.as_bytes());
        self.len += text.len();
    }
}

fn whole_characters(bytes: &[u8]) -> &str {
    bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid())
}

impl<const N: usize> Write for Line<N> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let room = Self::ROOM.checked_sub(self.len).ok_or(fmt::Error)?;
        self.append(whole_characters(&text.as_bytes()[..text.len().min(room)]));
        if text.len() <= room {
            return Ok(());
        }
        self.append(Self::DOTS);
        Err(fmt::Error)
    }
}

/// Fails when its output does, and when memory runs out.
pub(crate) struct Printer<'a> {
    terms: &'a Terms,
    name: Stack<u8, 128>,
}

impl<'a> Printer<'a> {
    pub(crate) fn new(terms: &'a Terms) -> Self {
        Self { terms, name: Stack::new() }
    }

    pub(crate) fn goal(&mut self, name: u64, call: &[Term], out: &mut impl Write) -> fmt::Result {
        self.key(name, out)?;
        if call.is_empty() {
            return Ok(());
        }
        // For each open bracket, the arguments still to print.
        let (mut open, mut before) = (Stack::<usize>::new(), "(");
        open.push(call.len()).map_err(|_| fmt::Error)?;
        let terms = self.terms;
        let walked = walk(terms, call, |symbol| {
            out.write_str(before).and_then(|()| self.symbol(symbol, out)).or(Err(Error::Write))?;
            open.last_mut().into_iter().for_each(|left| *left -= 1);
            before = ",";
            if symbol.is_functor() {
                open.push(terms.arity(symbol))?;
                before = "(";
            }
            while open.last() == Some(&0) {
                out.write_str(if before == "(" { "()" } else { ")" }).or(Err(Error::Write))?;
                (_, before) = (open.pop(), ",");
            }
            Ok(())
        });
        walked.map_err(|_| fmt::Error)
    }

    /// Prints a functor's name, or a term that is not compound.
    pub(crate) fn symbol(&mut self, symbol: Term, out: &mut impl Write) -> fmt::Result {
        let Token { kind, size, value } = self.terms.token(symbol);
        match kind {
            STST_VARIABLE if value < 26 => out.write_char((b'A' + value as u8).into()),
            STST_VARIABLE => write!(out, "_{value}"),
            STST_INTEGER => write!(out, "{}", value as i64),
            STST_FLOAT => write!(out, "{:?}", f64::from_bits(value)),
            STST_BLOB => write!(out, "<blob {} of {size} bytes>", symbol.number()),
            _ => self.key(value, out),
        }
    }

    pub(crate) fn key(&mut self, key: u64, out: &mut impl Write) -> fmt::Result {
        const LONGEST: usize = 1 << 16;
        let mut ask = |capacity: usize| {
            self.name.pad(capacity, 0).map_err(|_| fmt::Error)?;
            Ok(self
                .terms
                .host()
                .name_key(key, &mut self.name[..capacity])
                .map(|it| it.min(LONGEST)))
        };
        let Some(length) = ask(128)? else { return write!(out, "#{key}") };
        // One byte more, for hooks that end the name with a NUL.
        let length = if length < 128 { length } else { ask(length + 1)?.unwrap_or(0).min(length) };
        quoted(&self.name[..length], out)
    }
}

/// Quotes a name unless Prolog would read it as it is.
fn quoted(name: &[u8], out: &mut impl Write) -> fmt::Result {
    let word = name.first().is_some_and(u8::is_ascii_lowercase)
        && name.iter().all(|&byte| byte.is_ascii_alphanumeric() || byte == b'_');
    let symbolic = !name.is_empty() && name.iter().all(|byte| b"+-*/\\^<>=~:.?@#&$".contains(byte));
    if word || symbolic || name == b"[]" {
        return out.write_str(whole_characters(name));
    }
    out.write_char('\'')?;
    for chunk in name.utf8_chunks() {
        for character in chunk.valid().chars() {
            match character {
                '\'' | '\\' => write!(out, "\\{character}")?,
                '\n' => out.write_str("\\n")?,
                _ if character.is_control() => write!(out, "\\x{:x}\\", u32::from(character))?,
                _ => out.write_char(character)?,
            }
        }
        chunk.invalid().iter().try_for_each(|byte| write!(out, "\\x{byte:x}\\"))?;
    }
    out.write_char('\'')
}
