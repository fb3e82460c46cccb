//! Saving a table that is attached. Terms go from file to file, and need not suit the host; only
//! those of an image are spelled by it.

use super::terms::{Meaning, Terms};
use super::{PartIndex, Reader};
use crate::arena::Buf;
use crate::error::Result;
use crate::frozen::format::Word;
use crate::frozen::shape::Step;
use crate::frozen::{Feed, Owner, Speller, Symbol, Writer};
use crate::term::{self, STST_FUNCTOR, STST_INTEGER, STST_REFERENCE, STST_VARIABLE, Token};

/// Spells the tokens whose keys are the numbers of symbols.
struct Respeller<'a> {
    terms: &'a Terms,
    host: &'a mut dyn Speller,
}

impl Speller for Respeller<'_> {
    fn spell<'a>(&'a mut self, symbol: term::Symbol<'a>) -> Result<Symbol<'a>> {
        let symbol = self.terms.symbol(symbol.token().value)?;
        if symbol.is_valid() { Ok(symbol) } else { self.host.spell(symbol.verbatim()) }
    }
}

impl Owner for Terms {
    fn open(&self, position: u64, tokens: &mut Buf<Token>) -> Result<()> {
        self.open_one_level(position, self, tokens)
    }

    fn symbol(&self, token: Token) -> term::Symbol<'_> {
        term::Symbol::unless_blob(token).expect("to itself, a file has only atoms")
    }
}

impl Reader {
    /// Writes every subgoal, with its answers and indexes.
    pub(crate) fn copy_to(
        &mut self,
        part: PartIndex,
        writer: &mut Writer,
        host: &mut dyn Speller,
    ) -> Result<()> {
        let (table, feed) = (self.table(part), &mut Feed::new(writer.heap()));
        let (terms, tokens) = (table.file().terms(), &mut Buf::new(writer.heap()));
        let mut speller = Respeller { terms, host };
        for subgoal in self.subgoals(part) {
            let subgoal = subgoal?;
            let variables = own_tokens(table.call(subgoal), terms, tokens)?;
            writer.encode(feed, &mut speller, terms, tokens)?;
            if !writer.start_subgoal(feed, table.arity())? {
                continue;
            }
            let mut next = self.first(&subgoal, variables as usize)?;
            while let Some(place) = next {
                let (answer, words) = self.lists.read(place, terms)?;
                own_tokens(words.iter().copied().map(Ok), terms, tokens)?;
                writer.encode(feed, &mut speller, terms, tokens)?;
                writer.add_answer(feed, answer.undefined)?;
                next = answer.next;
            }
            self.lists.each_shape(&table, &subgoal, |codes| {
                example(codes, variables, terms, tokens)?;
                writer.encode(feed, &mut speller, terms, tokens)?;
                writer.add_index(feed)
            })?;
            writer.end_subgoal()?;
        }
        Ok(())
    }
}

/// Makes tokens whose references are the positions of terms, and counts their variables.
fn own_tokens(
    words: impl Iterator<Item = Result<Word>>,
    terms: &Terms,
    tokens: &mut Buf<Token>,
) -> Result<u64> {
    let reference = |position| Ok(Some(Token::new(STST_REFERENCE, 0, position)));
    tokens.clear();
    Ok(terms.decode(words, terms, reference, |_, token| tokens.push(token))?.variables)
}

/// Makes `count` terms of a trimmed shape.
fn example(
    codes: &mut dyn Iterator<Item = u64>,
    count: u64,
    terms: &Terms,
    tokens: &mut Buf<Token>,
) -> Result<()> {
    let wrong = || terms.map().damaged("the shape of an index is wrong");
    let (mut missing, mut variables) = (count, 0);
    tokens.clear();
    while missing > 0 {
        let token = match codes.next().map_or(Step::NewVariable, Step::from_code) {
            Step::Hole => Token::new(STST_INTEGER, 0, 0),
            Step::NewVariable => Token::new(STST_VARIABLE, 0, (variables, variables += 1).0),
            Step::OldVariable(number) if number < variables => Token::new(STST_VARIABLE, 0, number),
            Step::OldVariable(_) => return Err(wrong()),
            Step::Functor { symbol, .. } => {
                let functor = terms.token(symbol)?;
                Some(functor).filter(|token| token.kind == STST_FUNCTOR).ok_or_else(wrong)?
            }
        };
        missing = missing + u64::from(token.size) - 1;
        if missing > count + terms.compound_parts() {
            return Err(wrong());
        }
        tokens.push(token)?;
    }
    Ok(())
}
