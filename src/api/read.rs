//! Reading answers, subgoals and references. What is read borrows the engine, which holds its blobs.

use super::*;
use crate::answers::{Batch, ConsumerIndex};
use crate::arena::Stack;
use crate::space::STST_END;
use crate::subgoal::{self, Kind};
use crate::table::{Demand, Reading, Supply};
use crate::term::{Output, fill, open_reference, with_own_blobs};
use std::slice;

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
pub(super) struct Reader {
    /// The scheduler keeps the position of a consumer.
    consumer: Option<ConsumerIndex>,
    pub(super) cursor: subgoal::Cursor,
    demand: Demand,
}

/// Answers, or why there are none.
type Ahead<T> = std::result::Result<T, Peek>;

/// A `Read` without its symbols.
enum Written {
    Answers(u32),
    Conditional,
    Wait,
    Done,
}

impl Written {
    #[inline(always)]
    fn with<'a>(self, symbols: &'a [Symbol<'a>]) -> Read<'a> {
        match self {
            Self::Answers(count) => Read::Answers { symbols, count },
            Self::Conditional => Read::Conditional(symbols),
            Self::Wait => Read::Wait,
            Self::Done => Read::Done,
        }
    }
}

/// Lends what an engine writes, for as long as the engine is borrowed.
macro_rules! lend {
    ($room:expr, $write:expr) => {
        // SAFETY: the space counts the tokens that it writes, and frees blobs only through `&mut`.
        unsafe { fill($room, $write) }
    };
}

impl Reader {
    #[inline(always)]
    fn of(cursor: subgoal::Cursor) -> Self {
        Self { consumer: None, cursor, demand: Demand { inside: false, most: u32::MAX } }
    }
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
        Ok(written.with(symbols))
    }

    /// Reads one answer, even an interim one of an evaluating subgoal with argument modes. It is for
    /// debuggers: an evaluation must not build on that.
    pub fn inspect<'a>(
        &'a mut self,
        cursor: &mut Cursor,
        room: &'a mut (impl Room + ?Sized),
    ) -> Result<Read<'a>> {
        let (symbols, written) = lend!(room, |tokens| self.write_any(
            cursor,
            None,
            Demand { inside: true, most: 1 },
            tokens
        ))?;
        Ok(written.with(symbols))
    }

    #[inline(always)]
    fn write_answers(
        &mut self,
        handle: &mut Cursor,
        most: u32,
        tokens: Output,
    ) -> Result<(usize, Written)> {
        let cursor = self.space.locate_kind(Kind::Cursor, handle.0);
        if let Some(cursor) = cursor
            && let Some(batch) = self.space.read_one(cursor, tokens)
        {
            handle.0 = self.space.advance(handle.0, cursor, &batch)?;
            return Ok((batch.tokens, Written::Answers(1)));
        }
        self.write_any(handle, cursor, Demand { inside: false, most }, tokens)
    }

    /// `cursor` is what the handle names, if that is known.
    #[inline(never)]
    fn write_any(
        &mut self,
        handle: &mut Cursor,
        cursor: Option<subgoal::Cursor>,
        Demand { inside, most }: Demand,
        tokens: Output,
    ) -> Result<(usize, Written)> {
        let reader = match cursor {
            Some(cursor) => Some(Reader::of(cursor)),
            None => self.reader(*handle)?,
        };
        let Some(mut reader) = reader else { return Ok((0, Written::Done)) };
        reader.demand.inside |= inside;
        let batch = match self.write_ahead(&reader, most, tokens)? {
            Ok(batch) => batch,
            Err(Peek::Done) => return Ok((0, Written::Done)),
            Err(_) => return Ok((0, Written::Wait)),
        };
        self.pass(handle, &reader, &batch)?;
        let written =
            if batch.conditional { Written::Conditional } else { Written::Answers(batch.answers) };
        Ok((batch.tokens, written))
    }

    /// Writes the answers before a reader, and does not move it.
    #[inline(always)]
    fn write_ahead(&mut self, reader: &Reader, most: u32, tokens: Output) -> Result<Ahead<Batch>> {
        let demand = Demand { most: most.min(reader.demand.most), ..reader.demand };
        Ok(match self.space.read(reader.cursor, demand, tokens)? {
            Reading::Answers(batch) => Ok(batch),
            Reading::Nothing(supply) => Err(self.tell(reader, supply)),
        })
    }

    /// As `write_ahead`, and gives the symbols. Their blobs are copies in `bytes`.
    pub(super) fn look_ahead<'a>(
        &mut self,
        reader: &Reader,
        most: u32,
        (room, bytes): (Output<'a>, &'a mut Stack<u8>),
    ) -> Result<Ahead<(&'a [Symbol<'a>], Batch)>> {
        let batch = match self.write_ahead(reader, most, room)? {
            Ok(batch) => batch,
            Err(why) => return Ok(Err(why)),
        };
        // SAFETY: the space counts the tokens that it writes, and no blob of its own is handed on.
        let read: &mut [Symbol] =
            unsafe { slice::from_raw_parts_mut(room.as_mut_ptr().cast(), batch.tokens) };
        if read.iter().fold(false, |any, it| any | it.detach().is_none()) {
            let copies = with_own_blobs(read, bytes)?;
            read.copy_from_slice(&copies);
        }
        Ok(Ok((read, batch)))
    }

    /// Moves a reader past a batch.
    #[inline(always)]
    pub(super) fn pass(
        &mut self,
        handle: &mut Cursor,
        reader: &Reader,
        batch: &Batch,
    ) -> Result<()> {
        match reader.consumer {
            Some(consumer) => self.scheduler.advance(consumer, batch.next),
            None => handle.0 = self.space.advance(handle.0, reader.cursor, batch)?,
        }
        Ok(())
    }

    /// What the host is told of a supply. The scheduler notes a consumer that is told to wait.
    #[inline(always)]
    fn tell(&mut self, reader: &Reader, supply: Supply) -> Peek {
        match supply {
            Supply::Ready => Peek::Ready,
            Supply::Done => Peek::Done,
            Supply::Wait | Supply::Withheld => {
                reader.consumer.into_iter().for_each(|it| self.scheduler.exhaust(it));
                Peek::Wait
            }
        }
    }

    /// `None` for the end.
    #[inline(always)]
    pub(super) fn reader(&mut self, Cursor(handle): Cursor) -> Result<Option<Reader>> {
        Ok(Some(match handle {
            STST_END => return Ok(None),
            _ if Kind::Consumer.names(handle) => {
                let (at, cursor, demand) = self.scheduler.locate(&mut self.space, handle)?;
                Reader { consumer: Some(at), cursor, demand }
            }
            _ => Reader::of(self.space.locate(handle)?),
        }))
    }

    /// Says without reading whether there is an answer.
    #[inline]
    pub fn peek(&mut self, cursor: Cursor) -> Result<Peek> {
        let Some(reader) = self.reader(cursor)? else { return Ok(Peek::Done) };
        let supply = self.space.supply(reader.cursor, reader.demand.inside)?;
        Ok(self.tell(&reader, supply))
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
        let Self { space, dependencies, .. } = self;
        let (symbols, found) = lend!(room, |tokens| {
            let length = match frame == Frame::update() {
                true => dependencies.present_answer(space, answer.into(), tokens)?,
                false => space.present_answer(space.frame_ref(frame.0)?, answer.into(), tokens)?,
            };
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
