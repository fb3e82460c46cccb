//! Words as tokens: the host's, or the file's own numbers.

use super::catalogue::File;
use super::symbols::Symbols;
use super::terms::{Decoder, Meaning, Terms};
use crate::arena::{Buf, Heap};
use crate::error::{Error, Limit, Result};
use crate::file::encode::{Memo, References};
use crate::file::format::*;
use crate::file::{Speller, Symbol};
use crate::term::{STST_ATOM, STST_FUNCTOR, STST_REFERENCE, Token};

/// A term that becomes a reference is copied into the process, so short answers are spelled out.
const MOST_SPELLED_OUT: usize = 128;

/// Keeps ground compound terms for a host that takes references.
pub(crate) trait Lender {
    /// Takes a functor and a token for each argument, and gives a number for the term. A compound
    /// argument is an STST_REFERENCE with such a number.
    fn keep(&mut self, tokens: &[Token]) -> Result<u64>;
    /// The host's token for such a number.
    fn lend(&mut self, number: u64) -> Token;
}

/// The file as a host: keys are its symbols, and references the positions of its terms.
#[derive(Clone, Copy)]
pub(super) struct Itself<'a>(pub(super) &'a Terms);

impl Meaning for Itself<'_> {
    fn symbol(&mut self, number: u64) -> Result<Token> {
        Ok(match self.0.symbol(number)?.arity {
            Some(arity) => Token::new(STST_FUNCTOR, arity, number),
            None => Token::new(STST_ATOM, 0, number),
        })
    }

    fn reference(&mut self, position: u64) -> Result<Option<Token>> {
        Ok(Some(Token::new(STST_REFERENCE, 0, position)))
    }
}

impl Speller for Itself<'_> {
    fn spell(&mut self, token: Token) -> Result<Symbol<'_>> {
        self.0.symbol(token.value)
    }
}

impl References for Itself<'_> {
    fn open(&self, position: u64, tokens: &mut Buf<Token>) -> Result<()> {
        open_one_level(self.0, position, &mut { *self }, tokens)
    }
}

/// Compound arguments come as references to their positions.
fn open_one_level(
    terms: &Terms,
    position: u64,
    meaning: &mut impl Meaning,
    tokens: &mut Buf<Token>,
) -> Result<()> {
    let (functor, mut arguments) = terms.open(word(GROUND_COMPOUND, position), meaning)?;
    tokens.push(functor)?;
    while !arguments.is_empty() {
        let word = terms.next_argument(&mut arguments)?;
        tokens.push(match parts(word) {
            (GROUND_COMPOUND, position) => Token::new(STST_REFERENCE, 0, position),
            _ => terms.constant(word, meaning)?,
        })?;
    }
    Ok(())
}

/// The host that has opened the file.
pub(super) struct Hosted<'a> {
    terms: &'a Terms,
    symbols: &'a mut Symbols,
    lending: Option<(&'a mut dyn Lender, &'a mut Memo<u64>)>,
}

impl Meaning for Hosted<'_> {
    #[inline]
    fn symbol(&mut self, number: u64) -> Result<Token> {
        self.symbols.token(number, self.terms)
    }

    #[inline]
    fn reference(&mut self, position: u64) -> Result<Option<Token>> {
        let Some((lender, kept)) = &mut self.lending else { return Ok(None) };
        let plain = &mut Hosted::new(self.terms, self.symbols);
        let number = plain.keep(position, *lender, kept)?;
        Ok(Some(lender.lend(number)))
    }
}

impl<'a> Hosted<'a> {
    pub(super) fn new(terms: &'a Terms, symbols: &'a mut Symbols) -> Self {
        Self { terms, symbols, lending: None }
    }

    /// Gives the lender a term, after those of its subterms that it does not have.
    fn keep(
        &mut self,
        position: u64,
        lender: &mut dyn Lender,
        kept: &mut Memo<u64>,
    ) -> Result<u64> {
        let heap = self.symbols.heap();
        let (mut waiting, mut tokens) = (Buf::new(heap), Buf::new(heap));
        loop {
            let top = waiting.last().copied().unwrap_or(position);
            if let Some(number) = kept.get(top) {
                match waiting.pop() {
                    Some(_) => continue,
                    None => return Ok(number),
                }
            }
            tokens.clear();
            open_one_level(self.terms, top, self, &mut tokens)?;
            let before = waiting.len();
            for token in tokens.iter_mut().filter(|token| token.kind == STST_REFERENCE) {
                match kept.get(token.value) {
                    Some(number) => token.value = number,
                    None => waiting.push(token.value)?,
                }
            }
            if waiting.len() == before {
                kept.insert(top, lender.keep(&tokens)?)?;
            }
        }
    }
}

pub(super) struct Translator {
    decoder: Decoder,
    /// The lender's number for the term at each position.
    kept: Memo<u64>,
}

impl Translator {
    pub(super) fn new(heap: &Heap) -> Self {
        Self { decoder: Decoder::new(heap), kept: Memo::new(heap) }
    }

    /// Gives the number of tokens.
    #[inline]
    pub(super) fn translate(
        &mut self,
        file: &File,
        words: &[Word],
        lender: Option<&mut dyn Lender>,
        mut emit: impl FnMut(usize, Token) -> Result<()>,
    ) -> Result<usize> {
        const TOO_LONG: Error = Error::Limit(Limit::Tokens);
        let (terms, symbols) = (&file.terms, &mut *file.symbols.borrow_mut());
        let words = || words.iter().map(|&word| Ok(word));
        let most = if lender.is_some() { MOST_SPELLED_OUT } else { usize::MAX };
        let hosted = &mut Hosted::new(terms, symbols);
        let spelled = self.decoder.decode(terms, words(), hosted, |index, token| {
            if index < most { emit(index, token) } else { Err(TOO_LONG) }
        });
        let decoded = match (spelled, lender) {
            (Err(TOO_LONG), Some(lender)) => {
                hosted.lending = Some((lender, &mut self.kept));
                self.decoder.decode(terms, words(), hosted, emit)
            }
            (spelled, _) => spelled,
        };
        decoded.map(|decoded| decoded.tokens)
    }
}
