//! Saving a table that is attached. Terms go from file to file, and need not suit the host.

use super::SavedTable;
use super::meaning::Itself;
use super::terms::{Decoder, Meaning, Terms};
use crate::arena::Buf;
use crate::error::Result;
use crate::file::shape::Step;
use crate::file::{Feed, Writer};
use crate::term::{STST_FUNCTOR, STST_INTEGER, STST_VARIABLE, Token};

impl SavedTable {
    /// Writes every subgoal, with its answers and indexes.
    pub(crate) fn copy_to(&mut self, writer: &mut Writer) -> Result<()> {
        let (heap, terms) = (writer.heap().clone(), &self.file.terms);
        let (mut itself, feed) = (Itself(terms), &mut Feed::new(&heap));
        let offer = |writer: &mut Writer, feed: &mut Feed, tokens: &[Token]| {
            writer.encode(feed, (&mut Itself(terms), &Itself(terms)), tokens)
        };
        let (mut decoder, mut tokens) = (Decoder::new(&heap), Buf::new(&heap));
        for number in 0..self.arrays.subgoal_count() {
            tokens.clear();
            let call = self.arrays.call(number, &terms.map);
            let variables =
                decoder.decode(terms, call, &mut itself, |_, token| tokens.push(token))?.variables;
            offer(writer, feed, &tokens)?;
            if !writer.start_subgoal(feed, self.arrays.arity as usize)? {
                continue;
            }
            let subgoal = self.arrays.subgoal(number, &terms.map)?;
            let mut next = self.lists.first(&subgoal, variables as usize, &[], &[], terms)?;
            while let Some(place) = next {
                let row = self.lists.read(place, terms)?;
                tokens.clear();
                let words = row.bindings.iter().map(|&word| Ok(word));
                decoder.decode(terms, words, &mut itself, |_, token| tokens.push(token))?;
                offer(writer, feed, &tokens)?;
                writer.add_answer(feed, row.undefined)?;
                next = row.next;
            }
            self.lists.each_shape(&subgoal, terms, |codes| {
                example(codes, variables, terms, &mut tokens)?;
                offer(writer, feed, &tokens)?;
                writer.add_index(feed)
            })?;
            writer.end_subgoal()?;
        }
        Ok(())
    }
}

/// Makes `count` terms of a trimmed shape.
fn example(
    codes: &mut dyn Iterator<Item = Result<u64>>,
    count: u64,
    terms: &Terms,
    tokens: &mut Buf<Token>,
) -> Result<()> {
    let wrong = || terms.damaged("the shape of an index is wrong");
    let (mut missing, mut variables) = (count, 0);
    tokens.clear();
    while missing > 0 {
        let token = match codes.next().transpose()?.map_or(Step::NewVariable, Step::from_code) {
            Step::Hole => Token::new(STST_INTEGER, 0, 0),
            Step::NewVariable => Token::new(STST_VARIABLE, 0, (variables, variables += 1).0),
            Step::OldVariable(number) if number < variables => Token::new(STST_VARIABLE, 0, number),
            Step::OldVariable(_) => return Err(wrong()),
            Step::Functor { symbol, .. } => {
                let functor = Itself(terms).symbol(symbol)?;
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
