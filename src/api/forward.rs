//! Passing answers from table to table.
//!
//! When a tabled call ends its clause, each of its answers makes one answer of the clause, and the
//! host need build no term.

use super::*;
use crate::answers::{Batch, Offer, Truth};
use crate::arena::{Stack, short_cuts::are_on, work};
use crate::subgoal::{FrameRef, Source};
use crate::term::{Input, Part, Style, Symbols, Token, canonical, check_size, encode, substitute};
use crate::term::{STST_FUNCTOR, STST_MAX_TOKENS, STST_REFERENCE, STST_VARIABLE};
use std::mem::MaybeUninit;

/// About how many tokens are read at a time, and passed on before the host gets control back.
const BATCH: usize = 512;
const TURN: usize = 1 << 16;

type Made<'a> = Stack<Symbol<'a>, BATCH>;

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
    bindings: Input<'a>,
    delays: Input<'a>,
    /// Whether each answer is passed on as it is.
    is_identity: bool,
}

#[inline(always)]
fn variable(symbol: &Symbol) -> Option<usize> {
    (symbol.token().kind == STST_VARIABLE).then_some(symbol.token().value as usize)
}

/// Splits off a term, and raises `variables` above each variable in it.
#[inline]
fn take_term<'a>(symbols: &mut &'a [Symbol<'a>], variables: &mut usize) -> &'a [Symbol<'a>] {
    let (mut length, mut missing) = (0, 1);
    while missing > 0 {
        let token = symbols[length].token();
        match token.kind {
            STST_FUNCTOR => missing += token.size as usize,
            STST_VARIABLE => *variables = (*variables).max(token.value as usize + 1),
            _ => {}
        }
        (length, missing) = (length + 1, missing - 1);
    }
    symbols.split_off(..length).expect("they were just read")
}

impl<'a> Pattern<'a> {
    fn new(input: Input<'a>, holes: usize, width: usize) -> Result<Self> {
        let is_hole =
            |(at, token): (usize, &Token)| *token == Token::new(STST_VARIABLE, 0, at as u64);
        if let Some((call, bindings)) = input.tokens().split_at_checked(holes)
            && holes == width
            && call == bindings
            && call.iter().enumerate().all(is_hole)
            && are_on()
        {
            let (bindings, delays) = (Input(&input.0[holes..]), Input(&[]));
            return Ok(Self { holes, variables: holes, bindings, delays, is_identity: true });
        }
        let (terms, delays) = input.split_delays();
        terms.check(Part::whole(holes + width), true)?;
        if let Some(at) = terms.tokens()[..holes].iter().enumerate().position(|it| !is_hole(it)) {
            return Err(Error::Token {
                index: at as u32,
                fault: &"is not the call's next variable",
            });
        }
        let variables = terms.0.iter().filter_map(variable).max().map_or(0, |last| last + 1);
        Ok(Self {
            holes,
            variables,
            bindings: Input(&terms.0[holes..]),
            delays,
            is_identity: false,
        })
    }

    /// Whether it makes answers that are larger than those it reads, and ground if those are.
    fn wraps(&self) -> bool {
        let has = |kind| self.bindings.tokens().iter().any(|token| token.kind == kind);
        self.variables == self.holes && has(STST_FUNCTOR) && !has(STST_REFERENCE)
    }

    /// The bindings that some of the call's answers make, and then their delays.
    #[inline]
    fn apply<'b>(
        &self,
        mut read: &'a [Symbol<'a>],
        count: u32,
        made: &'b mut Made<'a>,
    ) -> Result<Input<'b>> {
        let bindings = self.bindings.0;
        if self.is_identity {
            return Ok(Input(read));
        } else if self.variables == self.holes
            && self.holes > 0
            && read.len() == self.holes * count as usize
            && read.iter().all(|symbol| variable(symbol).is_none())
            && are_on()
        {
            // The short cut of `fill` for bindings that are each one ground token.
            made.pad(bindings.len() * count as usize, Value::Integer(0).into())?;
            for (at, symbol) in bindings.iter().enumerate() {
                let places = made[at..].iter_mut().step_by(bindings.len());
                match variable(symbol) {
                    Some(hole) => places
                        .zip(read[hole..].iter().step_by(self.holes))
                        .for_each(|(place, value)| *place = *value),
                    None => places.for_each(|place| *place = *symbol),
                }
            }
            read = &[];
        } else {
            (0..count).try_for_each(|_| self.fill(&mut read, made))?;
        }
        // What is left of a conditional answer is its delay.
        made.extend(self.delays.0).and(made.extend(read))?;
        Ok(Input(made))
    }

    /// Takes one of the call's answers from `read`, and adds the bindings that it makes.
    #[inline]
    fn fill(&self, read: &mut &'a [Symbol<'a>], made: &mut Made<'a>) -> Result<()> {
        let (mut values, mut open, start) = (Stack::<&[Symbol], 8>::new(), 0, made.len());
        for _ in 0..self.holes {
            values.push(take_term(read, &mut open))?;
        }
        for symbol in self.bindings.0 {
            match variable(symbol).map(|number| values.get(number).ok_or(number)) {
                None => made.push(*symbol)?,
                Some(Ok(&&[single])) => made.push(single)?,
                Some(Ok(value)) if made.len() - start + value.len() > STST_MAX_TOKENS => {
                    return Err(Error::Limit(Limit::Tokens));
                }
                Some(Ok(value)) => made.extend(value)?,
                Some(Err(own)) => made.push(Value::Variable((own + open) as u32).into())?,
            }
        }
        if open > 0 || self.variables > self.holes {
            renumber(&mut made[start..], open + self.variables)?;
        }
        Ok(())
    }
}

/// Numbers variables, which are below `bound`, in order of first occurrence.
fn renumber(symbols: &mut [Symbol], bound: usize) -> Result<()> {
    let (mut numbers, mut met) = (Stack::<Option<u32>>::new(), 0..);
    numbers.pad(bound, None)?;
    for symbol in symbols {
        if let Some(number) = variable(symbol).map(|old| &mut numbers[old]) {
            *number = number.or_else(|| met.next());
            *symbol = Value::Variable(number.unwrap_or_default()).into();
        }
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
        let singly = table.declaration().modes.is_some() || !pattern.delays.0.is_empty();
        let most = if singly { 1 } else { BATCH / pattern.bindings.0.len().clamp(1, BATCH) };
        let (mut room, mut bytes, mut spent) = (Stack::<_, BATCH>::new(), Stack::new(), 0);
        room.pad(BATCH, MaybeUninit::uninit())?;
        if reader.cursor.table == at.table && !singly && pattern.wraps() {
            spent = self.forward_terms(cursor, at, input)?;
        }
        while spent < TURN {
            if !self.space.is_running(at)? {
                return Ok(Forwarded::Pruned);
            }
            let Some(reader) = self.reader(*cursor)? else { return Ok(Forwarded::Done) };
            let (read, batch) = match self.look_ahead(&reader, most as u32, (&mut room, &mut bytes))
            {
                Ok(Ok(ahead)) => ahead,
                Ok(Err(Peek::Done)) => return Ok(Forwarded::Done),
                Ok(Err(_)) => return Ok(Forwarded::Wait),
                Err(Error::Buffer { needed }) => {
                    room.pad(needed as usize, MaybeUninit::uninit())?;
                    continue;
                }
                Err(error) => return Err(error),
            };
            let mut made = Made::new();
            let made = pattern.apply(read, batch.answers, &mut made)?;
            work::count(made.0.len());
            spent += 1 + read.len() + made.0.len();
            let insertion = match batch.answers {
                1 => self.space.insert_answer(frame.0, made)?,
                count => self.space.insert_answers(at, made, count as usize)?,
            };
            if insertion == Insertion::Join {
                return Ok(Forwarded::Join);
            }
            self.pass(cursor, &reader, &batch)?;
        }
        Ok(Forwarded::Paused)
    }

    /// The short cut of `forward` within one table, for as long as answers are ground and true. It
    /// spells out no term, so a recursion that builds ever larger ones is linear. Gives its work.
    fn forward_terms(
        &mut self,
        cursor: &mut Cursor,
        to: FrameRef,
        pattern: Input,
    ) -> Result<usize> {
        let [mut tuple, mut read, mut made] = [(); 3].map(|()| Symbols::new());
        let mut spent = 0;
        while spent < TURN
            && are_on()
            && self.space.is_running(to)?
            && let Some(reader) = self.reader(*cursor)?
            && let Source::Frame(from) = reader.cursor.source
        {
            let (table, mut context, _) = self.space.open(to.table);
            let next = table.next(from, reader.cursor.position, &mut context)?;
            let Some(next) = next.filter(|it| it.truth == Truth::True) else { break };
            let (list, holes) = (table.frames().list(from), table.frames().variables(from));
            table.answers().bindings(list, holes, next.position, context.terms, &mut read)?;
            if !read.iter().all(|term| term.is_ground()) {
                break;
            }
            if tuple.is_empty() {
                let count = holes + table.frames().variables(to.frame);
                encode(context.terms, pattern, count as usize, &mut tuple)?;
            }
            substitute(context.terms, &tuple[holes as usize..], &read, &mut made)?;
            canonical(context.terms, &mut made)?;
            check_size(context.terms, &made, Style::Usual)?;
            table.insert_bindings(to.frame, &made, &Offer::TRUE, &mut context)?;
            self.pass(cursor, &reader, &Batch::of(next.position, 1, 0))?;
            work::count(1);
            spent += pattern.tokens().len();
        }
        Ok(spent)
    }
}
