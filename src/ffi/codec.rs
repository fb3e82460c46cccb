//! The host's hooks that spell its keys and blobs for a file, and make them again.

use super::boundary::{array, input};
use crate::api::{Error, Result, Spelled, Speller, Symbol};
use crate::frozen::STST_SPELL_NAME;
use crate::term::{STST_ATOM, STST_BLOB, STST_FUNCTOR, Token};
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

pub(super) struct CSpeller {
    context: *mut c_void,
    spell: extern "C" fn(*mut c_void, *const Token, *mut Spelling) -> i32,
    intern: Option<extern "C" fn(*mut c_void, *const Spelling, *mut Token) -> i32>,
    /// What `intern` made last.
    made: Token,
}

// SAFETY: the context is only passed back, on whichever thread the host uses the space.
unsafe impl Send for CSpeller {}

impl CSpeller {
    pub(super) fn new(
        &FileOptions { flags, context, spell, intern, .. }: &FileOptions,
    ) -> Result<Self> {
        if flags != 0 {
            return Err(Error::Unknown(&"flag"));
        }
        Ok(Self {
            context,
            spell: spell.ok_or(Error::Null(&"spell"))?,
            intern,
            made: Token::default(),
        })
    }
}

fn spelling(Spelled { kind, arity, text }: Spelled) -> Spelling {
    let (compound, arity) = (u32::from(arity.is_some()), u64::from(arity.unwrap_or(0)));
    Spelling { kind, compound, arity, text: text.as_ptr().cast(), length: text.len() }
}

impl Speller for CSpeller {
    fn spell(&mut self, symbol: Symbol) -> Result<Spelled<'_>> {
        let token = symbol.token();
        let arity = (token.kind == STST_FUNCTOR).then_some(token.size);
        let blank = spelling(Spelled { kind: STST_SPELL_NAME, arity, text: &[] });
        let mut given = Spelling { text: ptr::null(), ..blank };
        let refused = (self.spell)(self.context, &token, &mut given) != 0;
        if !refused && given.kind == 0 {
            return Err(Error::Unknown(&"kind of spelling"));
        }
        let length = if refused && given.text.is_null() { 0 } else { given.length };
        // SAFETY: the host's promise that the text lasts until the next call of a hook, which
        // this borrow of `self` rules out.
        let text = unsafe { array(given.text.cast(), length, &"text") }?;
        Ok(Spelled { kind: if refused { 0 } else { given.kind }, arity, text })
    }

    fn intern(&mut self, spelled: Spelled) -> Option<Symbol<'_>> {
        self.made = Token::default();
        let refused = self.intern?(self.context, &spelling(spelled), &mut self.made) != 0;
        let well_formed = match self.made {
            Token { kind: STST_ATOM, size, .. } => size == 0,
            Token { kind: STST_BLOB, size, value } => size == 0 || value != 0,
            Token { kind, .. } => kind == STST_FUNCTOR,
        };
        // SAFETY: as in `spell`, for the bytes of a blob.
        let symbol = unsafe { input(&self.made, 1) }.ok()?[0];
        (well_formed && !refused).then_some(symbol)
    }
}
