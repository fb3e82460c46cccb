//! The file's symbols and compound terms, and the way from words back to tokens.

use super::map::{Array, Map};
use crate::arena::{Buf, Heap};
use crate::error::{Error, Limit, Result};
use crate::file::Symbol;
use crate::file::format::*;
use crate::term::{STST_FUNCTOR, STST_INTEGER, STST_MAX_TOKENS, STST_VARIABLE, Token};

pub(super) struct Terms {
    pub(super) map: Map,
    symbol_bytes: Array,
    symbol_starts: Array,
    symbol_directory: Array,
    compounds: Array,
    compound_directory: Array,
}

/// What a reader takes the file's terms for.
pub(super) trait Meaning {
    fn symbol(&mut self, number: u64) -> Result<Token>;
    /// One token for a whole ground compound term, or `None` to have it spelled out.
    fn reference(&mut self, position: u64) -> Result<Option<Token>>;
}

/// The arguments of a compound term that are still to come.
#[derive(Clone, Copy)]
pub(super) struct Arguments {
    compound: Word,
    next: u64,
    end: u64,
}

impl Arguments {
    pub(super) fn is_empty(&self) -> bool {
        self.next == self.end
    }
}

impl Terms {
    /// `offsets` are those of the five arrays, as the root has them.
    pub(super) fn new(map: Map, offsets: [u64; 5]) -> Result<Self> {
        Ok(Self {
            symbol_bytes: map.array(offsets[0])?,
            symbol_starts: map.array(offsets[1])?,
            symbol_directory: map.array(offsets[2])?,
            compounds: map.array(offsets[3])?,
            compound_directory: map.array(offsets[4])?,
            map,
        })
    }

    #[cold]
    pub(super) fn damaged(&self, what: &str) -> Error {
        self.map.origin().damaged(what)
    }

    fn record(&self, number: u64) -> Result<&[u8]> {
        let [start, end] = self.map.fields(self.symbol_starts, number)?;
        self.map.bytes(self.symbol_bytes, start..end)
    }

    pub(super) fn symbol(&self, number: u64) -> Result<Symbol<'_>> {
        let fits = |arity| u64::from(arity) < self.compounds.len();
        Symbol::from_record(self.record(number)?)
            .filter(|symbol| symbol.is_valid() && symbol.arity.is_none_or(fits))
            .ok_or_else(|| self.damaged("a symbol is misspelled"))
    }

    pub(super) fn find_symbol(&self, record: &[u8]) -> Result<Option<u64>> {
        let is_it = |number| Ok(self.record(number)? == record);
        self.map.find(self.symbol_directory, hash_bytes(record), is_it)
    }

    pub(super) fn find_compound(&self, record: &[u64]) -> Result<Option<u64>> {
        let is_it = |position| self.map.holds(self.compounds, position, record.iter().copied());
        self.map.find(self.compound_directory, hash(record.iter().copied()), is_it)
    }

    pub(super) fn compound_parts(&self) -> u64 {
        self.compounds.len()
    }

    #[inline]
    pub(super) fn part(&self, position: u64) -> Result<u64> {
        self.map.get(self.compounds, position)
    }

    /// The functor of a compound term, and its arguments.
    pub(super) fn open(
        &self,
        compound: Word,
        meaning: &mut impl Meaning,
    ) -> Result<(Token, Arguments)> {
        let position = parts(compound).1;
        let functor = meaning.symbol(self.part(position)?)?;
        let (next, end) = (position + 1, position + 1 + u64::from(functor.size));
        if functor.kind != STST_FUNCTOR || end > self.compounds.len() {
            return Err(self.damaged("a compound term has a wrong functor"));
        }
        Ok((functor, Arguments { compound, next, end }))
    }

    /// An argument lies before its term, so that no term is cyclic.
    #[inline]
    pub(super) fn next_argument(&self, arguments: &mut Arguments) -> Result<Word> {
        let word = self.part(arguments.next)?;
        arguments.next += 1;
        let nested = matches!(parts(word).0, GROUND_COMPOUND | OPEN_COMPOUND);
        if nested && parts(word).1 >= parts(arguments.compound).1
            || is_ground(arguments.compound) && !is_ground(word)
        {
            return Err(self.damaged("a compound term has a wrong argument"));
        }
        Ok(word)
    }

    #[inline]
    pub(super) fn constant(&self, word: Word, meaning: &mut impl Meaning) -> Result<Token> {
        let token = match parts(word) {
            (INTEGER, folded) => Some(Token::new(STST_INTEGER, 0, integer_value(folded) as u64)),
            (SYMBOL, number) => Some(meaning.symbol(number)?),
            _ => None,
        };
        token
            .filter(|token| token.kind != STST_FUNCTOR)
            .ok_or_else(|| self.damaged("a word is no term"))
    }
}

/// Spells out words, and makes sure that the tokens are well formed.
pub(super) struct Decoder {
    open: Buf<Arguments>,
}

/// How many tokens some words came to, and how many variables they have.
pub(super) struct Decoded {
    pub(super) tokens: usize,
    pub(super) variables: u64,
}

impl Decoder {
    pub(super) fn new(heap: &Heap) -> Self {
        Self { open: Buf::new(heap) }
    }

    /// Passes each token to `emit`, with its index.
    #[inline]
    pub(super) fn decode(
        &mut self,
        terms: &Terms,
        mut words: impl Iterator<Item = Result<Word>>,
        meaning: &mut impl Meaning,
        mut emit: impl FnMut(usize, Token) -> Result<()>,
    ) -> Result<Decoded> {
        self.open.clear();
        let (mut tokens, mut variables) = (0, 0);
        loop {
            let word = match self.open.last_mut() {
                Some(arguments) => {
                    let word = terms.next_argument(arguments)?;
                    if arguments.is_empty() {
                        self.open.pop();
                    }
                    word
                }
                None => match words.next() {
                    Some(word) => word?,
                    None => return Ok(Decoded { tokens, variables }),
                },
            };
            if tokens == STST_MAX_TOKENS {
                return Err(Error::Limit(Limit::Tokens));
            }
            let token = match parts(word) {
                (VARIABLE, number) if number <= variables => {
                    variables += u64::from(number == variables);
                    Token::new(STST_VARIABLE, 0, number)
                }
                (OPEN_COMPOUND, _) => self.enter(terms, word, meaning)?,
                (GROUND_COMPOUND, position) => match meaning.reference(position)? {
                    Some(reference) => reference,
                    None => self.enter(terms, word, meaning)?,
                },
                _ => terms.constant(word, meaning)?,
            };
            emit(tokens, token)?;
            tokens += 1;
        }
    }

    fn enter(&mut self, terms: &Terms, word: Word, meaning: &mut impl Meaning) -> Result<Token> {
        let (functor, arguments) = terms.open(word, meaning)?;
        if !arguments.is_empty() {
            self.open.push(arguments)?;
        }
        Ok(functor)
    }
}
