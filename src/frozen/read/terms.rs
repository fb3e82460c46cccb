//! The file's symbols and compound terms, and the way from words back to tokens.

use super::map::{Array, Map};
use crate::arena::{Buf, Stack};
use crate::error::{Error, Limit, Result};
use crate::frozen::Symbol;
use crate::frozen::format::*;
use crate::term::{
    STST_ATOM, STST_FUNCTOR, STST_INTEGER, STST_MAX_TOKENS, STST_REFERENCE, STST_VARIABLE, Token,
};

pub(super) struct Terms {
    map: Map,
    symbol_bytes: Array,
    symbol_starts: Array,
    symbol_directory: Array,
    compounds: Array,
    compound_directory: Array,
}

/// What a reader takes the file's symbols for.
pub(super) trait Meaning {
    fn token(&self, symbol: u64) -> Result<Token>;
}

/// The file as its own host: keys are the numbers of its symbols.
impl Meaning for Terms {
    fn token(&self, symbol: u64) -> Result<Token> {
        Ok(match self.symbol(symbol)?.arity {
            Some(arity) => Token::new(STST_FUNCTOR, arity, symbol),
            None => Token::new(STST_ATOM, 0, symbol),
        })
    }
}

/// The arguments of a compound term that are still to come.
#[derive(Clone, Copy)]
struct Arguments {
    compound: Word,
    next: u64,
    end: u64,
}

/// How many tokens some words came to, and how many variables they have.
pub(super) struct Decoded {
    pub(super) tokens: usize,
    pub(super) variables: u64,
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

    pub(super) fn map(&self) -> &Map {
        &self.map
    }

    #[inline]
    fn record(&self, number: u64) -> Result<&[u8]> {
        let [start, end] = self.map.fields(self.symbol_starts, number)?;
        self.map.bytes(self.symbol_bytes, start..end)
    }

    #[inline]
    pub(super) fn symbol(&self, number: u64) -> Result<Symbol<'_>> {
        let fits = |arity| u64::from(arity) < self.compounds.len();
        Symbol::from_record(self.record(number)?)
            .filter(|symbol| {
                self.map.image().is_some() || symbol.is_valid() && symbol.arity.is_none_or(fits)
            })
            .ok_or_else(|| self.map.damaged("a symbol is misspelled"))
    }

    pub(super) fn find_symbol(&self, record: &[u8]) -> Result<Option<u64>> {
        let is_it = |number| Ok(self.record(number)? == record);
        self.map.find(self.symbol_directory, hash_bytes(record), is_it)
    }

    pub(super) fn find_compound(&self, record: &[u64]) -> Result<Option<u64>> {
        let is_it = |position| self.map.holds(self.compounds, position, record.iter().copied());
        self.map.find(self.compound_directory, hash_words(record), is_it)
    }

    pub(super) fn compound_parts(&self) -> u64 {
        self.compounds.len()
    }

    #[inline]
    pub(super) fn part(&self, position: u64) -> Result<u64> {
        self.map.get(self.compounds, position)
    }

    /// The functor of a compound term, and its arguments.
    fn open(&self, compound: Word, meaning: &impl Meaning) -> Result<(Token, Arguments)> {
        let position = parts(compound).1;
        let functor = meaning.token(self.part(position)?)?;
        let (next, end) = (position + 1, position + 1 + u64::from(functor.size));
        if functor.kind != STST_FUNCTOR || end > self.compounds.len() {
            return Err(self.map.damaged("a compound term has a wrong functor"));
        }
        Ok((functor, Arguments { compound, next, end }))
    }

    /// An argument lies before its term, so that no term is cyclic.
    #[inline]
    fn next_argument(&self, arguments: &mut Arguments) -> Result<Word> {
        let word = self.part(arguments.next)?;
        arguments.next += 1;
        let nested = matches!(parts(word).0, GROUND_COMPOUND | OPEN_COMPOUND);
        if nested && parts(word).1 >= parts(arguments.compound).1
            || is_ground(arguments.compound) && !is_ground(word)
        {
            return Err(self.map.damaged("a compound term has a wrong argument"));
        }
        Ok(word)
    }

    #[inline]
    pub(super) fn constant(&self, word: Word, meaning: &impl Meaning) -> Result<Token> {
        let token = match parts(word) {
            (INTEGER, folded) => Some(Token::new(STST_INTEGER, 0, integer_value(folded) as u64)),
            (SYMBOL, number) => Some(meaning.token(number)?),
            _ => None,
        };
        token
            .filter(|token| token.kind != STST_FUNCTOR)
            .ok_or_else(|| self.map.damaged("a word is no term"))
    }

    /// Appends the tokens of a ground compound term, with its compound arguments as references to
    /// their positions.
    pub(super) fn open_one_level(
        &self,
        position: u64,
        meaning: &impl Meaning,
        tokens: &mut Buf<Token>,
    ) -> Result<()> {
        let (functor, mut arguments) = self.open(word(GROUND_COMPOUND, position), meaning)?;
        tokens.push(functor)?;
        for _ in 0..functor.size {
            let word = self.next_argument(&mut arguments)?;
            tokens.push(match parts(word) {
                (GROUND_COMPOUND, position) => Token::new(STST_REFERENCE, 0, position),
                _ => self.constant(word, meaning)?,
            })?;
        }
        Ok(())
    }

    /// Spells out words as well-formed tokens, and passes each to `emit` with its index. For the
    /// position of a ground compound term, `reference` may give one token instead.
    #[inline]
    pub(super) fn decode(
        &self,
        mut words: impl Iterator<Item = Result<Word>>,
        meaning: &impl Meaning,
        mut reference: impl FnMut(u64) -> Result<Option<Token>>,
        mut emit: impl FnMut(usize, Token) -> Result<()>,
    ) -> Result<Decoded> {
        let (mut open, mut tokens, mut variables) = (Stack::<Arguments>::new(), 0, 0);
        loop {
            let word = if let Some(arguments) = open.last_mut() {
                let word = self.next_argument(arguments)?;
                if arguments.next == arguments.end {
                    open.pop();
                }
                word
            } else if let Some(word) = words.next() {
                word?
            } else {
                return Ok(Decoded { tokens, variables });
            };
            if tokens == STST_MAX_TOKENS {
                return Err(Error::Limit(Limit::Tokens));
            }
            let whole = match parts(word) {
                (VARIABLE, number) if number <= variables => {
                    variables += u64::from(number == variables);
                    Some(Token::new(STST_VARIABLE, 0, number))
                }
                (OPEN_COMPOUND, _) => None,
                (GROUND_COMPOUND, position) => reference(position)?,
                _ => Some(self.constant(word, meaning)?),
            };
            let token = match whole {
                Some(token) => token,
                None => {
                    let (functor, arguments) = self.open(word, meaning)?;
                    if functor.size > 0 {
                        open.push(arguments)?;
                    }
                    functor
                }
            };
            emit(tokens, token)?;
            tokens += 1;
        }
    }
}
