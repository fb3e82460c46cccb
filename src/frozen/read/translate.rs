//! Words as the host's tokens.

use super::symbols::HostTokens;
use super::terms::Decoded;
use crate::arena::{Buf, Heap};
use crate::error::{Error, Limit, Result};
use crate::frozen::encode::Memo;
use crate::frozen::format::Word;
use crate::term::{STST_REFERENCE, Token};

/// A term that becomes a reference is copied into the process, so short answers are spelled out.
const MOST_SPELLED_OUT: usize = 128;

/// Keeps ground compound terms for a host that takes references.
pub(crate) trait Lender {
    /// Takes a functor and a token for each argument, and gives a number for the term. A compound
    /// argument is an STST_REFERENCE with such a number.
    fn keep(&mut self, tokens: &[Token], file: &HostTokens) -> Result<u64>;
    /// The host's token for such a number.
    fn lend(&mut self, number: u64) -> Token;
}

pub(super) struct Translator {
    /// The lender's number for the term at each position.
    kept: Memo<u64, u64>,
    opened: Buf<Token>,
}

impl Translator {
    pub(super) fn new(heap: &Heap) -> Self {
        Self { kept: Memo::new(heap), opened: Buf::new(heap) }
    }

    #[inline]
    pub(super) fn translate(
        &mut self,
        file: &HostTokens,
        words: impl Iterator<Item = Result<Word>> + Clone,
        lender: Option<&mut dyn Lender>,
        mut emit: impl FnMut(usize, Token) -> Result<()>,
    ) -> Result<Decoded> {
        const TOO_LONG: Error = Error::Limit(Limit::Tokens);
        let most = if lender.is_some() { MOST_SPELLED_OUT } else { usize::MAX };
        let short = |index, token| if index < most { emit(index, token) } else { Err(TOO_LONG) };
        match (file.terms.decode(words.clone(), file, |_| Ok(None), short), lender) {
            (Err(TOO_LONG), Some(lender)) => {
                let lend = |at| self.keep(file, at, lender).map(|number| Some(lender.lend(number)));
                file.terms.decode(words, file, lend, emit)
            }
            (spelled, _) => spelled,
        }
    }

    /// Gives the lender a term, after those of its subterms that it does not have.
    fn keep(&mut self, file: &HostTokens, position: u64, lender: &mut dyn Lender) -> Result<u64> {
        self.kept.bottom_up(position, |position, kept, waiting| {
            self.opened.clear();
            file.terms.open_one_level(position, file, &mut self.opened)?;
            let before = waiting.len();
            for token in self.opened.iter_mut().filter(|token| token.kind == STST_REFERENCE) {
                match kept.get(token.value) {
                    Some(number) => token.value = number,
                    None => waiting.push(token.value)?,
                }
            }
            (waiting.len() == before).then(|| lender.keep(&self.opened, file)).transpose()
        })
    }
}
