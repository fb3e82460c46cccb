//! The result of one read.

use crate::error::Result;
use crate::term::{Output, Term, Terms};
use crate::trie::{AnswerTrie, Row};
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
        positions: Range<u32>,
        most: u32,
        tokens: Output,
        mut write: impl FnMut(u32, Output) -> Result<usize>,
    ) -> Result<Self> {
        let mut batch = Self::of(positions.start, 0, 0);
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

/// Writes some columns of rows, while they fit and are not compound, and counts the rows. It stops
/// at anything that is not a row of the trie.
#[inline]
pub(super) fn load_columns<const COUNT: usize>(
    trie: &AnswerTrie,
    rows: impl Iterator<Item = Row>,
    columns: [usize; COUNT],
    terms: &Terms,
    tokens: Output,
) -> u32 {
    let (log, width) = (trie.log(), trie.width());
    let atomic = |term: &&Term| !term.is_compound();
    let loaded = rows.zip(tokens.as_chunks_mut::<COUNT>().0).map_while(|(row, tokens)| {
        for (token, column) in tokens.iter_mut().zip(columns) {
            token.write(terms.token(*log.get(row.0 as usize * width + column).filter(atomic)?));
        }
        Some(())
    });
    loaded.count() as u32
}
