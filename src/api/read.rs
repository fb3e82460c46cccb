//! Reading answers, subgoals and references. What is read borrows the engine, which holds its blobs.

use super::*;
use crate::answers::ConsumerIndex;
use crate::space::STST_END;
use crate::subgoal::{self, Kind};
use crate::table::{Reading, Supply};
use crate::term::{Output, fill, open_reference};

/// What a cursor gave.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Read<'a> {
    /// Answers that are true.
    Answers {
        /// The answers, end to end. Each is a term for each variable of the call.
        symbols: &'a [Symbol<'a>],
        /// How many they are, at least one.
        count: u32,
    },
    /// One answer that is not known to be true, and after it the [`Delay`] that it rests on.
    Conditional(&'a [Symbol<'a>]),
    /// No unread answer, but the subgoal is not complete.
    Wait,
    /// No unread answer, and none will come.
    Done,
}

/// What a cursor would give.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Peek {
    /// An answer.
    Ready,
    /// As [`Read::Wait`].
    Wait,
    /// As [`Read::Done`].
    Done,
}

impl Cursor {
    /// The cursor that has no answer left. Reading a last answer may leave it.
    pub fn end() -> Self {
        Self(STST_END)
    }
}

/// A cursor or a consumer, checked.
struct Reader {
    /// The scheduler keeps the position of a consumer.
    consumer: Option<ConsumerIndex>,
    cursor: subgoal::Cursor,
    /// Whether it may see interim answers.
    inside: bool,
}

/// A `Read` without its symbols.
enum Written {
    Answers(u32),
    Conditional,
    Wait,
    Done,
}

/// Lends what an engine writes, for as long as the engine is borrowed.
macro_rules! lend {
    ($room:expr, $write:expr) => {
        // SAFETY: the space counts the tokens that it writes, and frees blobs only through `&mut`.
        unsafe { fill($room, $write) }
    };
}

impl Engine {
    /// Reads an answer, or up to `most` if they are there and fit, and moves the cursor past them.
    #[inline(always)]
    pub fn read<'a>(
        &'a mut self,
        cursor: &mut Cursor,
        most: u32,
        room: &'a mut (impl Room + ?Sized),
    ) -> Result<Read<'a>> {
        let (symbols, written) = lend!(
            room,
            #[inline(always)]
            |tokens| self.write_answers(cursor, most.max(1), tokens)
        )?;
        Ok(match written {
            Written::Answers(count) => Read::Answers { symbols, count },
            Written::Conditional => Read::Conditional(symbols),
            Written::Wait => Read::Wait,
            Written::Done => Read::Done,
        })
    }

    #[inline(always)]
    fn write_answers(
        &mut self,
        handle: &mut Cursor,
        most: u32,
        tokens: Output,
    ) -> Result<(usize, Written)> {
        if Kind::Cursor.names(handle.0) {
            let cursor = self.space.locate(handle.0)?;
            if let Some(batch) = self.space.read_one(cursor, tokens) {
                handle.0 = self.space.advance(handle.0, cursor, &batch)?;
                return Ok((batch.tokens, Written::Answers(1)));
            }
        }
        self.write_any(handle, most, tokens)
    }

    #[inline(never)]
    fn write_any(
        &mut self,
        handle: &mut Cursor,
        most: u32,
        tokens: Output,
    ) -> Result<(usize, Written)> {
        let Some(Reader { consumer, cursor, inside }) = self.reader(*handle)? else {
            return Ok((0, Written::Done));
        };
        let Self { space, scheduler, .. } = self;
        let reading = match space.read_plain(cursor, most, tokens) {
            Some(reading) => reading,
            None => space.read(cursor, (inside, most), tokens)?,
        };
        let batch = match reading {
            Reading::Answers(batch) => batch,
            Reading::Nothing(supply) => {
                consumer.into_iter().for_each(|consumer| scheduler.exhaust(consumer));
                return Ok((0, if supply == Supply::Done { Written::Done } else { Written::Wait }));
            }
        };
        match consumer {
            Some(consumer) => scheduler.advance(consumer, batch.next),
            None => handle.0 = space.advance(handle.0, cursor, &batch)?,
        }
        let written =
            if batch.conditional { Written::Conditional } else { Written::Answers(batch.answers) };
        Ok((batch.tokens, written))
    }

    /// `None` for the end.
    #[inline(always)]
    fn reader(&self, Cursor(handle): Cursor) -> Result<Option<Reader>> {
        Ok(Some(match handle {
            STST_END => return Ok(None),
            _ if Kind::Consumer.names(handle) => {
                let (at, cursor, inside) = self.scheduler.locate(&self.space, handle)?;
                Reader { consumer: Some(at), cursor, inside }
            }
            _ => Reader { consumer: None, cursor: self.space.locate(handle)?, inside: false },
        }))
    }

    /// Says without reading whether there is an answer.
    #[inline]
    pub fn peek(&mut self, cursor: Cursor) -> Result<Peek> {
        let Some(reader) = self.reader(cursor)? else { return Ok(Peek::Done) };
        Ok(match self.space.supply(reader.cursor, reader.inside)? {
            Supply::Ready => Peek::Ready,
            Supply::Done => Peek::Done,
            Supply::Wait | Supply::Withheld => {
                reader.consumer.into_iter().for_each(|it| self.scheduler.exhaust(it));
                Peek::Wait
            }
        })
    }

    /// The arguments of a frame's subgoal, as they were called.
    #[inline]
    pub fn subgoal<'a>(
        &'a mut self,
        frame: Frame,
        room: &'a mut (impl Room + ?Sized),
    ) -> Result<&'a [Symbol<'a>]> {
        let frame = self.space.frame_ref(frame.0)?;
        Ok(lend!(room, |tokens| Ok((self.space.subgoal(frame, tokens)?, ())))?.0)
    }

    /// After [`Insertion::Join`]: the answer that an evaluating frame has for the index of `answer`.
    #[inline]
    pub fn present_answer<'a>(
        &'a mut self,
        frame: Frame,
        answer: &[Symbol],
        room: &'a mut (impl Room + ?Sized),
    ) -> Result<Option<&'a [Symbol<'a>]>> {
        let frame = self.space.frame_ref(frame.0)?;
        let (symbols, found) = lend!(room, |tokens| {
            let length = self.space.present_answer(frame, answer.into(), tokens)?;
            Ok((length.unwrap_or(0), length.is_some()))
        })?;
        Ok(found.then_some(symbols))
    }

    /// Opens a reference one level: its functor, and then one symbol for each argument.
    #[inline]
    pub fn open_reference<'a>(
        &'a mut self,
        reference: Reference,
        room: &'a mut (impl Room + ?Sized),
    ) -> Result<&'a [Symbol<'a>]> {
        let terms = self.space.shared_terms();
        Ok(lend!(room, |tokens| Ok((open_reference(terms, reference.0, tokens)?, ())))?.0)
    }
}
