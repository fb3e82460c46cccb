//! Between the file's symbols and the host's tokens. Each is translated when it is first needed.

use super::terms::{Meaning, Terms};
use crate::arena::{Boxed, Buf, Heap};
use crate::error::{FileFault, Result};
use crate::frozen::encode::{ABSENT, Memo};
use crate::frozen::{Speller, Symbol, Verbatim};
use crate::term::{STST_ATOM, STST_BLOB, STST_FUNCTOR, Token};
use parking_lot::{Mutex, MutexGuard};
use std::cell::RefCell;

/// The host that has opened a file.
pub(crate) trait Codec: Speller + Send {
    /// An atom, a functor, or a blob with its bytes. `None` if the host has no such thing.
    fn intern(&mut self, symbol: Symbol) -> Option<(Token, &[u8])>;
    fn hold(&mut self, key: u64);
    fn release(&mut self, key: u64);
}

pub(super) enum Symbols {
    Spelled(Boxed<Mutex<Spellings>>),
    /// An image's symbols are tokens already. The function is as in `Input`.
    Verbatim(fn(&Token) -> &[u8]),
}

impl Symbols {
    /// The symbol of a token, or `ABSENT`.
    pub(super) fn number(&self, token: Token, terms: &Terms) -> Result<u64> {
        match self {
            Self::Spelled(spellings) => spellings.lock().number(token, terms),
            Self::Verbatim(blob) => {
                let (bytes, speller) = (token.value.to_le_bytes(), &mut Verbatim::new(*blob));
                let record = Symbol::of(token, &bytes, speller)?.to_record()?;
                Ok(terms.find_symbol(&record)?.unwrap_or(ABSENT))
            }
        }
    }

    #[inline]
    pub(super) fn meaning<'a>(&'a self, terms: &'a Terms) -> HostTokens<'a> {
        let spellings =
            if let Self::Spelled(it) = self { Some(RefCell::new(it.lock())) } else { None };
        HostTokens { spellings, terms }
    }
}

/// The symbols as the host's tokens, for the length of one read. Only one space uses a file's
/// lock, which lets that space move between threads.
pub(super) struct HostTokens<'a> {
    spellings: Option<RefCell<MutexGuard<'a, Spellings>>>,
    pub(super) terms: &'a Terms,
}

impl Meaning for HostTokens<'_> {
    #[inline]
    fn token(&self, symbol: u64) -> Result<Token> {
        match &self.spellings {
            Some(spellings) => spellings.borrow_mut().token(symbol, self.terms),
            None => self.terms.symbol(symbol).map(Symbol::verbatim),
        }
    }
}

pub(super) struct Spellings {
    codec: Boxed<dyn Codec>,
    /// Each of these tokens holds its key.
    spelled: Memo<Token, u64>,
    tokens: Memo<u64, Token>,
    blobs: Buf<Buf<u8>>,
}

impl Spellings {
    pub(super) fn new(codec: Boxed<dyn Codec>, heap: &Heap) -> Self {
        Self { codec, spelled: Memo::new(heap), tokens: Memo::new(heap), blobs: Buf::new(heap) }
    }

    fn number(&mut self, token: Token, terms: &Terms) -> Result<u64> {
        if let Some(number) = self.spelled.get(token) {
            return Ok(number);
        }
        let bytes = token.value.to_le_bytes();
        let symbol = Symbol::of(token, &bytes, &mut *self.codec)?;
        if !symbol.is_valid() {
            return Ok(ABSENT);
        }
        let Some(number) = terms.find_symbol(&symbol.to_record()?)? else { return Ok(ABSENT) };
        self.remember(token, number).map(|()| number)
    }

    fn remember(&mut self, token: Token, number: u64) -> Result<()> {
        if matches!(token.kind, STST_ATOM | STST_FUNCTOR) && self.spelled.get(token).is_none() {
            self.spelled.insert(token, number)?;
            self.codec.hold(token.value);
        }
        Ok(())
    }

    #[inline]
    fn token(&mut self, number: u64, terms: &Terms) -> Result<Token> {
        self.tokens.get(number).map_or_else(|| self.intern(number, terms), Ok)
    }

    fn intern(&mut self, number: u64, terms: &Terms) -> Result<Token> {
        let symbol = terms.symbol(number)?;
        if let Some(token) = symbol.as_number() {
            return Ok(token);
        }
        let refusal = || {
            let what = format_args!("this host cannot represent {symbol}");
            terms.map().fail(|origin| origin.fail(FileFault::Term, what))
        };
        let (mut token, bytes) = self.codec.intern(symbol).ok_or_else(refusal)?;
        let mut blob = Buf::new(self.blobs.heap());
        if token.kind == STST_BLOB {
            blob.extend(bytes)?;
            token.value = blob.as_ptr().expose_provenance() as u64;
        }
        // Were two symbols to share a token, calls would find the answers of only one.
        if self.codec.spell(token)? != symbol {
            return Err(refusal());
        }
        if token.kind == STST_BLOB {
            self.blobs.push(blob)?;
        }
        self.remember(token, number)?;
        self.tokens.insert(number, token).map(|()| token)
    }
}

impl Drop for Spellings {
    fn drop(&mut self) {
        self.spelled.keys().for_each(|token| self.codec.release(token.value));
    }
}
