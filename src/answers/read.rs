//! Reading a list of any kind.

use super::*;
use crate::error::Error;
use crate::term::{Output, Style, canonical, emit, emit_single, emit_singles};
use crate::trie::Row;

/// The answer that a cursor would get.
#[derive(Clone, Copy)]
pub(crate) struct Next {
    pub(crate) position: u32,
    pub(crate) truth: Truth,
    /// Whether it may be superseded or prove false, if its subgoal is not complete.
    pub(crate) interim: bool,
}

impl Answers {
    /// The short cut of `read` for a list that has one answer to give from a position on: its only
    /// one, or under argument modes the next `interim` one, if those may be read. Each binding must
    /// take one of the `tokens`. Gives the position after it.
    #[inline(always)]
    pub(crate) fn read_one(
        &self,
        (list, at): (List, u32),
        (complete, interim): (bool, impl Fn() -> bool),
        terms: &mut Terms,
        tokens: Output,
    ) -> Option<u32> {
        let (bindings, end) = match list {
            List::Single(only) if at == 0 => (only, 1),
            List::Best(best) if at < best.end() && complete => ([best.value()?; 2], best.end()),
            List::Number { .. } if at == 0 => {
                tokens.first_mut()?.write(list.number()?);
                return Some(1);
            }
            List::Keyed(index) if !complete && interim() => {
                let (row, end) = self.keyed[index].next_plain(at)?;
                // A reference would keep a value that may be about to be superseded.
                row.last().filter(|value| !value.is_compound())?;
                return emit_singles(terms, row, tokens).map(|()| end);
            }
            _ => return None,
        };
        if let Some((first, rest)) = tokens.split_first_mut() {
            first.write(emit_single(terms, bindings[0])?);
            emit_singles(terms, &bindings[1..], rest)?;
        }
        Some(end)
    }

    /// The position after the last answer so far.
    #[inline]
    pub(crate) fn end(&self, list: List) -> u32 {
        match list {
            List::Empty => 0,
            List::Single(_) | List::Number { .. } => 1,
            List::Own(index) => self.tries[index].len(),
            List::Packed(index) => self.packed[index].len(),
            List::Subscribed(index) => self.stores.len(index),
            List::Best(best) => best.end(),
            List::Keyed(index) => self.keyed[index].end(),
        }
    }

    /// How many answers it has.
    pub(crate) fn count(&self, list: List) -> u32 {
        match list {
            List::Best(best) => best.len(),
            List::Keyed(index) => self.keyed[index].len(),
            _ => self.end(list),
        }
    }

    /// The first answer at a position or later.
    #[inline]
    pub(crate) fn next(&self, list: List, position: u32) -> Option<Next> {
        let (found, interim) = match list {
            List::Keyed(index) => return self.keyed[index].next(position),
            List::Best(best) => (best.value().map(|_| best.end() - 1)?, true),
            _ => (position, false),
        };
        let next = Next { position: found, truth: Truth::True, interim };
        (position < self.end(list)).then_some(next)
    }

    /// The end of a list that has no gaps, and that grows only by insertion or retrieval.
    #[inline]
    pub(crate) fn plain_end(&self, list: List) -> Option<u32> {
        match list {
            List::Best(_) | List::Keyed(_) => None,
            _ => Some(self.end(list)),
        }
    }

    /// The short cut of `read` for `Plain` answers at a position. The batch is `last` if it ends
    /// the list.
    #[inline(always)]
    pub(crate) fn read_plain(
        &self,
        (list, variables): (List, usize),
        (at, most): (u32, u32),
        terms: &mut Terms,
        tokens: Output,
    ) -> Option<Batch> {
        let (plain, end) = match list {
            List::Own(index) => Plain::of_trie(&self.tries[index], at)?,
            List::Subscribed(index) => self.stores.plain(index, at)?,
            _ => return None,
        };
        let answers = if most == 1 || at + 1 == end {
            plain.load_one(terms, tokens.get_mut(..variables)?).map(|()| 1)?
        } else {
            Some(plain.load(variables, terms, tokens)).filter(|&answers| answers > 0)?
        };
        Some(Batch {
            last: at + answers == end,
            ..Batch::of(at, answers, answers as usize * variables)
        })
    }

    /// The bindings of the answer that `next` found.
    pub(crate) fn bindings(
        &self,
        list: List,
        variables: u32,
        at: u32,
        terms: &mut Terms,
        bindings: &mut Symbols,
    ) -> Result<()> {
        self.symbols(list, variables, at, terms, bindings)?;
        if bindings.len() > variables as usize { canonical(terms, bindings) } else { Ok(()) }
    }

    /// The same, but open terms that are not interned stay symbols.
    pub(crate) fn symbols(
        &self,
        mut list: List,
        variables: u32,
        at: u32,
        terms: &mut Terms,
        bindings: &mut Symbols,
    ) -> Result<()> {
        list.intern(terms)?;
        bindings.clear();
        match list {
            List::Empty | List::Number { .. } => Ok(()),
            List::Single(only) => bindings.extend(&only[..variables as usize]),
            List::Own(index) => bindings.extend(self.tries[index].row(Row(at))),
            List::Packed(index) => self.packed[index].symbols(at, bindings),
            List::Subscribed(index) => self.stores.bindings(index, at, terms, bindings),
            List::Best(best) => bindings.extend(best.value().as_slice()),
            List::Keyed(index) => match self.keyed[index].row_at(at) {
                Some(row) => self.keyed[index].bindings(terms, row, bindings),
                None => Ok(()),
            },
        }
    }

    /// The answer of a moded list that the host is to join these bindings with.
    pub(crate) fn present(
        &self,
        list: List,
        bindings: &[Term],
        offer: &Offer,
        terms: &mut Terms,
        tokens: Output,
    ) -> Result<Option<usize>> {
        let mut present = Symbols::new();
        match list {
            List::Best(best) if best.value().is_some() => {
                self.bindings(list, 1, 0, terms, &mut present)?
            }
            List::Keyed(index) if self.keyed[index].is_moded() => {
                match self.keyed[index].present(terms, bindings, offer)? {
                    Some(row) => self.keyed[index].bindings(terms, row, &mut present)?,
                    None => return Ok(None),
                }
            }
            _ => return Ok(None),
        }
        emit(terms, &present, Style::Spelled, tokens).map(Some)
    }

    /// Writes the answer that `next` found, and more while they fit, up to `most`.
    #[inline]
    pub(crate) fn read(
        &self,
        (list, variables): (List, u32),
        (at, most): (u32, u32),
        complete: bool,
        terms: &mut Terms,
        tokens: Output,
    ) -> Result<Batch> {
        let written = match list {
            List::Single(only) => emit(terms, &only[..variables as usize], Style::Usual, tokens)?,
            List::Own(index) => return read_trie(&self.tries[index], (at, most), terms, tokens),
            List::Packed(index) => return self.packed[index].read((at, most), terms, tokens),
            List::Subscribed(index) => return self.stores.read(index, terms, (at, most), tokens),
            List::Number { .. } => {
                let token = tokens.first_mut().ok_or(Error::Buffer { needed: 1 })?;
                token.write(list.number().unwrap_or_default());
                1
            }
            // A reference would keep a value that is about to be superseded.
            List::Best(best) => {
                let style = if complete { Style::Usual } else { Style::Spelled };
                emit(terms, best.value().as_slice(), style, tokens)?
            }
            List::Keyed(index) => {
                return self.keyed[index].read((at, most), complete, terms, tokens);
            }
            List::Empty => unreachable!("there is an answer"),
        };
        Ok(Batch::of(at, 1, written))
    }
}

#[inline]
fn read_trie(
    trie: &AnswerTrie,
    (at, most): (u32, u32),
    terms: &mut Terms,
    tokens: Output,
) -> Result<Batch> {
    Batch::fill(at..trie.len(), most, tokens, |at, tokens| {
        emit(terms, trie.row(Row(at)), Style::Usual, tokens)
    })
}
