//! Between the file's symbols and the host's tokens. Each is translated when it is first needed.

use super::terms::{Meaning, Terms};
use crate::arena::{Boxed, Buf, Heap, Stack};
use crate::error::{Error, FileFault, Result};
use crate::frozen::encode::{ABSENT, Memo};
use crate::frozen::{Speller, Symbol, Verbatim};
use crate::term::{self, STST_ATOM, STST_BLOB, STST_FUNCTOR, Token, Value};
use parking_lot::{Mutex, MutexGuard};
use std::cell::RefCell;

/// The host that has opened a file.
pub(crate) trait Codec: Speller + Send {
    /// An atom, a functor, or a blob. `None` if the host has no such thing.
    fn intern(&mut self, symbol: Symbol) -> Option<term::Symbol<'_>>;
    fn hold(&mut self, key: u64);
    fn release(&mut self, key: u64);
}

pub(super) enum Symbols {
    Spelled(Boxed<Mutex<Spellings>>),
    /// An image's symbols are tokens already.
    Verbatim,
}

impl Symbols {
    /// The file's number for one of the host's symbols, or `ABSENT`.
    pub(super) fn number(&self, symbol: term::Symbol, terms: &Terms) -> Result<u64> {
        match self {
            Self::Spelled(spellings) => spellings.lock().number(symbol, terms),
            Self::Verbatim => {
                let record =
                    Symbol::of(symbol, &mut [0; 8], &mut Verbatim::default())?.to_record()?;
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
pub(crate) struct HostTokens<'a> {
    spellings: Option<RefCell<MutexGuard<'a, Spellings>>>,
    pub(super) terms: &'a Terms,
}

impl Meaning for HostTokens<'_> {
    #[inline]
    fn token(&self, symbol: u64) -> Result<Token> {
        match &self.spellings {
            Some(spellings) => spellings.borrow_mut().token(symbol, self.terms),
            None => self.terms.symbol(symbol).map(|it| it.verbatim().token()),
        }
    }
}

impl HostTokens<'_> {
    /// Appends the bytes of one of its blobs. The address is only looked up, and not followed.
    pub(crate) fn copy_blob(&self, blob: Token, to: &mut Stack<u8>) -> Result<()> {
        let spellings = self.spellings.as_ref().map(RefCell::borrow);
        let home = match &spellings {
            Some(it) => it.places.get(blob.value).map(|place| &it.blobs[place]),
            None => self.terms.map().image().map(|image| &image.bytes),
        };
        let bytes = home.and_then(|home| {
            home.get((blob.value as usize).checked_sub(home.as_ptr().addr())?..)?
                .get(..blob.size as usize)
        });
        to.extend(bytes.ok_or(Error::Internal)?)
    }
}

pub(super) struct Spellings {
    codec: Boxed<dyn Codec>,
    /// Each of these tokens holds its key.
    spelled: Memo<Token, u64>,
    tokens: Memo<u64, Token>,
    blobs: Buf<Buf<u8>>,
    /// Of those blobs, by address.
    places: Memo<u64, usize>,
}

impl Spellings {
    pub(super) fn new(codec: Boxed<dyn Codec>, heap: &Heap) -> Self {
        Self {
            codec,
            spelled: Memo::new(heap),
            tokens: Memo::new(heap),
            blobs: Buf::new(heap),
            places: Memo::new(heap),
        }
    }

    fn number(&mut self, symbol: term::Symbol, terms: &Terms) -> Result<u64> {
        let (token, bytes) = (symbol.token(), &mut [0; 8]);
        if let Some(number) = self.spelled.get(token) {
            return Ok(number);
        }
        let symbol = Symbol::of(symbol, bytes, &mut *self.codec)?;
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
        let interned = self.codec.intern(symbol).ok_or_else(refusal)?;
        let blob = Buf::of(interned.blob().unwrap_or_default(), self.blobs.heap())?;
        let own = interned.detach().unwrap_or(Value::Blob(&blob).into());
        // Were two symbols to share a token, calls would find the answers of only one.
        if self.codec.spell(own)? != symbol {
            return Err(refusal());
        }
        let token = own.token();
        if token.kind == STST_BLOB {
            self.blobs.push(blob)?;
            self.places.insert(token.value, self.blobs.len() - 1)?;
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
