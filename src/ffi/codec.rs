//! The host's hooks that spell its keys and blobs for a file, and make them again.

use super::boundary::array;
use crate::error::{Error, Result};
use crate::frozen::{Codec, STST_SPELL_NAME, STST_SPELL_OTHER, Speller, Symbol};
use crate::term::{Host, STST_ATOM, STST_BLOB, STST_FUNCTOR, STST_MAX_BLOB, Token};
use std::ffi::{c_char, c_void};
use std::ptr;

/// A constant or a functor as every host writes it in a file. This struct never grows.
#[repr(C)]
pub struct Spelling {
    /// One of the STST_SPELL_ constants.
    pub kind: u32,
    /// 1 for a functor, which has an arity; 0 for a constant.
    pub compound: u32,
    pub arity: u64,
    /// `length` bytes, which need not end with a NUL.
    pub text: *const c_char,
    pub length: usize,
}

/// How a host saves and opens files. The library copies it.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct FileOptions {
    pub size: u32,
    /// 0.
    pub flags: u32,
    /// The first argument of both hooks. It must last while the file is open or attached.
    pub context: *mut c_void,
    /// Spells an atom, functor or blob token. `spelling` comes as an STST_SPELL_NAME with the right
    /// arity: set its text, which must last until either hook is called again, and any other kind.
    /// Returns 0, or another value for what only this process can understand, such as a stream;
    /// the text, if set, then names it in the message.
    pub spell: Option<
        extern "C" fn(context: *mut c_void, token: *const Token, spelling: *mut Spelling) -> i32,
    >,
    /// Makes the token of a spelling, when a read first needs it; saving does not. The library
    /// holds the key or copies the blob before it calls this hook again. Returns 0, or another
    /// value if the host has no such thing. A token that `spell` spells otherwise is refused too.
    pub intern: Option<
        extern "C" fn(context: *mut c_void, spelling: *const Spelling, token: *mut Token) -> i32,
    >,
    /// The kind of host, such as "swi-prolog", or NULL.
    pub host: *const c_char,
    /// Any text that changes when the program does, or NULL.
    pub fingerprint: *const c_char,
}

pub(super) struct Hooks {
    context: *mut c_void,
    spell: extern "C" fn(*mut c_void, *const Token, *mut Spelling) -> i32,
    intern: Option<extern "C" fn(*mut c_void, *const Spelling, *mut Token) -> i32>,
    host: Host,
    /// The name of a key that `spell` refused without one.
    name: [u8; 96],
}

// SAFETY: the context is only passed back, on whichever thread the host uses the space.
unsafe impl Send for Hooks {}

impl Hooks {
    pub(super) fn new(options: &FileOptions, host: Host) -> Result<Self> {
        if options.flags != 0 {
            return Err(Error::Unknown(&"flag"));
        }
        let spell = options.spell.ok_or(Error::Null(&"spell"))?;
        Ok(Self { context: options.context, spell, intern: options.intern, host, name: [0; 96] })
    }

    fn name(&mut self, token: Token) -> &[u8] {
        let named =
            (token.kind != STST_BLOB).then(|| self.host.name_key(token.value, &mut self.name));
        let Some(length) = named.flatten() else { return b"(unnamed)" };
        &self.name[..length.min(self.name.len() - 1)]
    }
}

fn arity_of(token: Token) -> Option<u32> {
    (token.kind == STST_FUNCTOR).then_some(token.size)
}

fn spelling(Symbol { kind, arity, text }: Symbol) -> Spelling {
    let (compound, arity) = (u32::from(arity.is_some()), u64::from(arity.unwrap_or(0)));
    Spelling { kind, compound, arity, text: text.as_ptr().cast(), length: text.len() }
}

impl Speller for Hooks {
    fn spell(&mut self, token: Token) -> Result<Symbol<'_>> {
        let arity = arity_of(token);
        let blank = spelling(Symbol { kind: STST_SPELL_NAME, arity, text: &[] });
        let mut given = Spelling { text: ptr::null(), ..blank };
        let refused = (self.spell)(self.context, &token, &mut given) != 0;
        if refused && given.text.is_null() {
            return Ok(Symbol { kind: 0, arity, text: self.name(token) });
        }
        if !refused && !(STST_SPELL_NAME..=STST_SPELL_OTHER).contains(&given.kind) {
            return Err(Error::Unknown(&"kind of spelling"));
        }
        // SAFETY: the host's promise that the text lasts until the next call of a hook, which
        // this borrow of `self` rules out.
        let text = unsafe { array(given.text.cast(), given.length, &"text") }?;
        Ok(Symbol { kind: if refused { 0 } else { given.kind }, arity, text })
    }
}

impl Codec for Hooks {
    fn intern(&mut self, symbol: Symbol) -> Option<(Token, &[u8])> {
        let mut token = Token::default();
        if self.intern?(self.context, &spelling(symbol), &mut token) != 0 {
            return None;
        }
        let length = token.size as usize;
        let bytes = match token.kind {
            STST_BLOB if length <= STST_MAX_BLOB => {
                let start = ptr::with_exposed_provenance(token.value as usize);
                // SAFETY: as in `spell`.
                unsafe { array(start, length, &"blob") }.ok()?
            }
            STST_ATOM if length == 0 => &[],
            STST_FUNCTOR => &[],
            _ => return None,
        };
        Some((token, bytes))
    }

    fn hold(&mut self, key: u64) {
        self.host.hold_key(key);
    }

    fn release(&mut self, key: u64) {
        self.host.release_key(key);
    }
}
