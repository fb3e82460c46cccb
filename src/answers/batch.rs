//! Loading several answers at once.

use crate::error::Result;
use crate::term::{Output, Term, Terms, Token, emit_single};
use crate::trie::{AnswerTrie, Row};
use std::mem::MaybeUninit;
use std::ops::Range;

#[derive(Clone, Copy)]
pub(crate) struct Batch {
    pub(crate) answers: u32,
    pub(crate) tokens: usize,
    /// The position after it.
    pub(crate) next: u32,
    /// Whether it is known that no answer will follow.
    pub(crate) last: bool,
    /// If so it is one answer, at `next - 1`, and there is room for a token more.
    pub(crate) conditional: bool,
}

impl Batch {
    pub(crate) fn of(at: u32, answers: u32, tokens: usize) -> Self {
        Self { answers, tokens, next: at + answers, last: false, conditional: false }
    }

    /// Writes answers while they fit, up to `most`. Only the first one's error is reported.
    #[inline]
    pub(super) fn fill(
        positions: impl Iterator<Item = u32>,
        most: u32,
        tokens: Output,
        mut write: impl FnMut(u32, Output) -> Result<usize>,
    ) -> Result<Self> {
        let mut batch = Self::of(0, 0, 0);
        for at in positions.take(most as usize) {
            match write(at, &mut tokens[batch.tokens..]) {
                Ok(written) => batch.tokens += written,
                Err(error) if batch.answers == 0 => return Err(error),
                Err(_) => break,
            }
            (batch.answers, batch.next) = (batch.answers + 1, at + 1);
            // An answer is about as long as the one before, and trying one that does not fit
            // costs as much as writing it.
            if (tokens.len() - batch.tokens) * (batch.answers as usize) < batch.tokens {
                break;
            }
        }
        Ok(batch)
    }
}

/// Rows, as a return list names them.
pub(crate) enum Entries<'a> {
    Run(Range<u32>),
    Listed(&'a [Row]),
}

/// Answers that are true and final, and whose bindings are whole columns of some rows. Loading
/// them is the short cut of reading: it stops at a binding that takes more than one token.
pub(crate) struct Plain<'a> {
    pub(super) log: &'a [Term],
    pub(super) width: usize,
    /// A bit for each column that is a binding.
    pub(super) columns: u8,
    /// Not empty. An entry that is not a row lies beyond any log.
    pub(super) entries: Entries<'a>,
}

impl<'a> Plain<'a> {
    /// A trie's rows from a position on, if there are some; and its length.
    #[inline]
    pub(super) fn of_trie(trie: &'a AnswerTrie, at: u32) -> Option<(Self, u32)> {
        let (log, width, end) = (trie.log(), trie.width(), trie.len());
        let plain = Self { log, width, columns: u8::MAX, entries: Entries::Run(at..end) };
        (at < end && width <= u8::BITS as usize).then_some((plain, end))
    }

    /// Loads the first answer into exactly its tokens, if it can.
    #[inline(always)]
    pub(crate) fn load_one(&self, terms: &mut Terms, tokens: Output) -> Option<()> {
        let first = match &self.entries {
            Entries::Run(run) => run.start,
            Entries::Listed(rows) => rows.first()?.0,
        };
        let mut columns = self.columns;
        for token in tokens {
            let term =
                self.log.get(first as usize * self.width + columns.trailing_zeros() as usize)?;
            token.write(emit_single(terms, *term)?);
            columns &= columns.wrapping_sub(1);
        }
        Some(())
    }

    /// Loads as many answers as it can, and counts them.
    #[inline]
    pub(crate) fn load(&self, variables: usize, terms: &mut Terms, tokens: Output) -> u32 {
        match variables {
            1 => self.load_many::<1>(terms, tokens),
            2 => self.load_many::<2>(terms, tokens),
            3 => self.load_many::<3>(terms, tokens),
            _ => 0,
        }
    }

    #[inline(never)]
    fn load_many<const VARIABLES: usize>(&self, terms: &mut Terms, tokens: Output) -> u32 {
        let answers = tokens.as_chunks_mut::<VARIABLES>().0;
        // Small integers go first, since a loop that calls nothing keeps all in registers.
        let small = self.load_from(0, answers, Term::small_token);
        self.load_from(small, answers, |term| emit_single(terms, term)) as u32
    }

    /// Goes on after so many answers, for as long as their terms have a token. Gives the total.
    #[inline(always)]
    fn load_from<const VARIABLES: usize>(
        &self,
        mut loaded: usize,
        answers: &mut [[MaybeUninit<Token>; VARIABLES]],
        mut token_of: impl FnMut(Term) -> Option<Token>,
    ) -> usize {
        let (log, width, mut left) = (self.log, self.width, self.columns);
        let columns =
            [(); VARIABLES].map(|()| (left.trailing_zeros() as usize, left &= left - 1).0);
        macro_rules! load_each {
            ($rows:expr) => {
                for (row, tokens) in $rows.zip(&mut answers[loaded..]) {
                    for (token, column) in tokens.iter_mut().zip(columns) {
                        let term = log.get(row * width + column);
                        let Some(single) = term.and_then(|&it| token_of(it)) else { return loaded };
                        token.write(single);
                    }
                    loaded += 1;
                }
            };
        }
        match &self.entries {
            Entries::Run(run) => load_each!(run.start as usize + loaded..run.end as usize),
            Entries::Listed(rows) => load_each!(rows[loaded..].iter().map(|row| row.0 as usize)),
        }
        loaded
    }
}
