//! Passing answers from table to table.
//!
//! When a tabled call ends its clause, each of its answers makes one answer of the clause, and the
//! host need build no term.

use super::*;
use crate::arena::{Stack, work};
use crate::term::{Input, Part, STST_DELAY, STST_FUNCTOR, STST_MAX_TOKENS, STST_VARIABLE, Token};
use std::mem::MaybeUninit;

/// About how many tokens are read at a time, and passed on before the host gets control back.
const BATCH: usize = 512;
const TURN: usize = 1 << 16;

type Tokens = Stack<Token, BATCH>;

/// Why [`Engine::forward`] stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Forwarded {
    /// It has worked for a while, and more answers may be there.
    Paused,
    /// The host must read the next answer itself, and join what it makes with the present one.
    Join,
    /// The frame is no longer evaluating.
    Pruned,
    /// As [`Read::Wait`].
    Wait,
    /// As [`Read::Done`].
    Done,
}

/// An answer of a clause, in terms of the variables of its last call.
struct Pattern<'a> {
    /// How many variables the call has. Any after those are the pattern's own.
    holes: usize,
    variables: usize,
    bindings: &'a [Token],
    delays: &'a [Token],
}

/// Splits off a term, and raises `variables` above each variable in it.
#[inline]
fn take_term<'a>(tokens: &mut &'a [Token], variables: &mut usize) -> &'a [Token] {
    let (mut length, mut missing) = (0, 1);
    while missing > 0 {
        let token = tokens[length];
        match token.kind {
            STST_FUNCTOR => missing += token.size as usize,
            STST_VARIABLE => *variables = (*variables).max(token.value as usize + 1),
            _ => {}
        }
        (length, missing) = (length + 1, missing - 1);
    }
    tokens.split_off(..length).expect("they were just read")
}

impl<'a> Pattern<'a> {
    fn new(input: Input<'a>, holes: usize, width: usize) -> Result<Self> {
        let delays = input.tokens.iter().rev().take_while(|token| token.kind == STST_DELAY).count();
        let (tokens, delays) = input.tokens.split_at(input.tokens.len() - delays);
        Input { tokens, ..input }
            .check(Part { from: 0, count: holes + width, last: true }, true)?;
        let is_hole = |at: usize| tokens[at] == Token::new(STST_VARIABLE, 0, at as u64);
        if let Some(at) = (0..holes).find(|&at| !is_hole(at)) {
            return Err(Error::Token {
                index: at as u32,
                fault: &"is not the call's next variable",
            });
        }
        let numbers = tokens.iter().filter(|token| token.kind == STST_VARIABLE);
        let variables = numbers.map(|token| token.value as usize + 1).max().unwrap_or(0);
        Ok(Self { holes, variables, bindings: &tokens[holes..], delays })
    }

    /// Takes one of the call's answers from `read`, and adds the bindings that it makes.
    #[inline]
    fn fill(&self, read: &mut &[Token], made: &mut Tokens) -> Result<()> {
        let (mut values, mut open, start) = (Stack::<&[Token], 8>::new(), 0, made.len());
        for _ in 0..self.holes {
            values.push(take_term(read, &mut open))?;
        }
        for &token in self.bindings {
            match (token.kind == STST_VARIABLE).then(|| values.get(token.value as usize)) {
                None => made.push(token)?,
                Some(Some(&&[single])) => made.push(single)?,
                Some(Some(value)) if made.len() - start + value.len() > STST_MAX_TOKENS => {
                    return Err(Error::Limit(Limit::Tokens));
                }
                Some(Some(value)) => made.extend(value)?,
                Some(None) => made.push(Token { value: token.value + open as u64, ..token })?,
            }
        }
        if open > 0 || self.variables > self.holes {
            renumber(&mut made[start..], open + self.variables)?;
        }
        Ok(())
    }
}

/// Numbers variables, which are below `bound`, in order of first occurrence.
fn renumber(tokens: &mut [Token], bound: usize) -> Result<()> {
    let (mut numbers, mut met) = (Stack::<Option<u64>>::new(), 0..);
    numbers.pad(bound, None)?;
    for token in tokens.iter_mut().filter(|token| token.kind == STST_VARIABLE) {
        let number = &mut numbers[token.value as usize];
        *number = number.or_else(|| met.next());
        token.value = number.unwrap_or_default();
    }
    Ok(())
}

impl Engine {
    /// Reads a cursor, and inserts in `frame` what each answer makes of a pattern. That is the
    /// variables of the cursor's call in order, then the frame's answer in terms of those, then the
    /// clause's delays. The cursor moves past what was inserted, so an error loses nothing.
    pub fn forward(
        &mut self,
        cursor: &mut Cursor,
        frame: Frame,
        pattern: &[Symbol],
    ) -> Result<Forwarded> {
        let (at, input) = (self.space.frame_ref(frame.0)?, Input::from(pattern));
        let Some(reader) = self.reader(*cursor)? else { return Ok(Forwarded::Done) };
        let holes = self.space.table(reader.cursor.table).variables(reader.cursor.source);
        let table = self.space.table(at.table);
        let pattern =
            Pattern::new(input, holes as usize, table.frames().variables(at.frame) as usize)?;
        // Under a mode an answer must not be inserted twice, as a batch is after an error.
        let singly = table.declaration().modes.is_some() || !pattern.delays.is_empty();
        let most = if singly { 1 } else { BATCH / pattern.bindings.len().clamp(1, BATCH) };
        let (mut room, mut made, mut spent) = (Stack::<_, BATCH>::new(), Tokens::new(), 0);
        room.pad(BATCH, MaybeUninit::uninit())?;
        while spent < TURN {
            if !self.space.is_running(at)? {
                return Ok(Forwarded::Pruned);
            }
            let Some(reader) = self.reader(*cursor)? else { return Ok(Forwarded::Done) };
            let (mut read, batch) = match self.look_ahead(&reader, most as u32, &mut room) {
                Ok(Ok(ahead)) => ahead,
                Ok(Err(Peek::Done)) => return Ok(Forwarded::Done),
                Ok(Err(_)) => return Ok(Forwarded::Wait),
                Err(Error::Buffer { needed }) => {
                    room.pad(needed as usize, MaybeUninit::uninit())?;
                    continue;
                }
                Err(error) => return Err(error),
            };
            spent += 1 + read.len();
            made.clear();
            (0..batch.answers).try_for_each(|_| pattern.fill(&mut read, &mut made))?;
            // What is left of a conditional answer is its delay.
            made.extend(pattern.delays).and(made.extend(read))?;
            work::count(made.len());
            spent += made.len();
            let made = Input { tokens: &made, ..input };
            let insertion = match batch.answers {
                1 => self.insert_one(at, made)?,
                count => self.space.insert_answers(at, made, count as usize)?,
            };
            if insertion == Insertion::Join {
                return Ok(Forwarded::Join);
            }
            self.pass(cursor, &reader, &batch)?;
        }
        Ok(Forwarded::Paused)
    }
}
