//! The paper's operation answer resolution, for a frame or a cursor.

use super::Table;
use crate::answers::{Batch, Context, Next, StoreIndex, SubscriptionIndex, Truth, WatchIndex};
use crate::arena::Heap;
use crate::error::Result;
use crate::subgoal::{Cursor, Source, State};
use crate::term::{Output, Terms};
use crate::trie::{FrameIndex, Row};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Supply {
    Ready,
    Wait,
    /// As `Wait`, but a reader inside the subgoal's component could go on: with an interim answer,
    /// or with a negation that is delayed.
    Withheld,
    Done,
}

#[derive(Clone, Copy)]
pub(crate) struct Demand {
    /// Whether the reader belongs to the subgoal's component.
    pub(crate) inside: bool,
    /// If it is more than 1, as many answers as is convenient.
    pub(crate) most: u32,
}

pub(crate) enum Reading {
    Answers(Batch),
    Nothing(Supply),
}

impl Table {
    /// A frame's first answer at a position or later, after retrieving those that are due.
    #[inline]
    pub(crate) fn next(
        &mut self,
        frame: FrameIndex,
        position: u32,
        context: &mut Context,
    ) -> Result<Option<Next>> {
        let list = self.frames.list(frame);
        let next = self.answers.next(list, position);
        let (None, Some(subscription)) = (next, list.subscription()) else { return Ok(next) };
        if self.has_retrieved_all(frame, subscription) {
            return Ok(None);
        }
        self.retrieve(frame, context).map(|()| self.answers.next(list, position))
    }

    /// May err towards no.
    #[inline(always)]
    pub(super) fn has_retrieved_all(
        &self,
        frame: FrameIndex,
        subscription: SubscriptionIndex,
    ) -> bool {
        let stores = self.answers.stores();
        match self.frames.state(frame) {
            State::Evaluating => true,
            State::Consuming => {
                stores.has_retrieved_all(subscription, || self.frames.is_watched(frame))
            }
            State::Incomplete | State::Complete { .. } => stores.is_closed(subscription),
        }
    }

    /// Reading is never refused at the memory limit.
    #[inline(never)]
    fn retrieve(&mut self, frame: FrameIndex, context: &mut Context) -> Result<()> {
        let Some(subscription) = self.frames.list(frame).subscription() else { return Ok(()) };
        let retrieved = Heap::exempt_in(self, Self::heap, |table| {
            let mut subscriber = table.answers.stores_mut().subscriber(subscription, false);
            subscriber.retrieve(context.terms)?;
            if table.frames.is_complete(frame) {
                subscriber.close();
            }
            Ok(())
        });
        // A ground call is complete at its first answer.
        if self.answers.stores().is_closed(subscription) {
            self.frames.finish(frame, context.news);
        }
        retrieved
    }

    /// The truth of a frame's negation.
    pub(crate) fn negation(&mut self, frame: FrameIndex, context: &mut Context) -> Result<Truth> {
        let answered = self.next(frame, 0, context)?.is_some();
        let conditional = self.answers.conditional(self.frames.list(frame));
        Ok(match (answered, self.frames.is_complete(frame)) {
            (true, _) if conditional.is_none_or(|list| list.has_true_answer()) => Truth::False,
            (_, false) => Truth::Unsettled,
            (true, true) => Truth::Undefined,
            (false, true) => Truth::True,
        })
    }

    /// The answer at a cursor, or why there is none. `inside` says that the reader belongs to the
    /// subgoal's component.
    #[inline]
    fn answer_at(
        &mut self,
        cursor: Cursor,
        inside: bool,
        context: &mut Context,
    ) -> Result<std::result::Result<Next, Supply>> {
        let position = cursor.position;
        let answer = |truth| Ok(Next { position, truth, interim: false });
        Ok(match cursor.source {
            Source::Frame(frame) => match self.next(frame, position, context)? {
                Some(next) if !next.interim || inside || self.shows_interim(frame) => Ok(next),
                Some(_) => Err(Supply::Withheld),
                None => {
                    Err(if self.frames.is_complete(frame) { Supply::Done } else { Supply::Wait })
                }
            },
            // Once it has gone on, a negation still waits, so that its subgoal is seen through.
            Source::Negation(frame) => match self.negation(frame, context)? {
                Truth::Unsettled if position > 0 => Err(Supply::Wait),
                Truth::Unsettled if !(inside && self.frames.is_delayed(frame)) => {
                    Err(Supply::Withheld)
                }
                truth if truth != Truth::False && position == 0 => answer(truth),
                _ => Err(Supply::Done),
            },
            Source::View(view) => match self.answers.stores().get(view.store) {
                Some(store) if position < store.trie().len() => answer(Truth::True),
                _ => Err(Supply::Done),
            },
            Source::Saved { .. } if position < u32::MAX => answer(Truth::True),
            Source::Yes if position == 0 => answer(Truth::True),
            Source::Saved { .. } | Source::Yes => Err(Supply::Done),
        })
    }

    fn shows_interim(&self, frame: FrameIndex) -> bool {
        self.frames.is_complete(frame) || self.frames.is_unscheduled(frame)
    }

    #[inline]
    pub(crate) fn supply(
        &mut self,
        cursor: Cursor,
        inside: bool,
        context: &mut Context,
    ) -> Result<Supply> {
        self.plain_supply(cursor).map_or_else(|| self.any_supply(cursor, inside, context), Ok)
    }

    #[inline(never)]
    fn any_supply(
        &mut self,
        cursor: Cursor,
        inside: bool,
        context: &mut Context,
    ) -> Result<Supply> {
        Ok(self.answer_at(cursor, inside, context)?.err().unwrap_or(Supply::Ready))
    }

    /// Whether the host wants to know that a frame's list ends, and it is known.
    #[inline]
    pub(super) fn is_final(&self, frame: FrameIndex) -> bool {
        let is_closed = |index| self.answers.stores().is_closed(index);
        self.frames.is_complete(frame)
            && self.declaration.is_frameless()
            && self.frames.list(frame).subscription().is_none_or(is_closed)
    }

    /// Loads answers from a cursor on.
    #[inline]
    pub(crate) fn read(
        &mut self,
        cursor: Cursor,
        Demand { inside, most }: Demand,
        tokens: Output,
        context: &mut Context,
    ) -> Result<Reading> {
        let Next { position, truth, .. } = match self.answer_at(cursor, inside, context)? {
            Ok(next) => next,
            Err(supply) => return Ok(Reading::Nothing(supply)),
        };
        // What was just retrieved may be plain.
        if let Some(reading) = self.read_plain(cursor, most, context.terms, tokens) {
            return Ok(reading);
        }
        Ok(Reading::Answers(match cursor.source {
            Source::Frame(frame) => {
                self.read_frame(frame, (position, most), tokens, context.terms)?
            }
            Source::View(view) => self.answers.stores().read_view(
                view,
                context.terms,
                (Row(position), most),
                tokens,
            )?,
            _ if truth != Truth::True && tokens.is_empty() => {
                return Err(crate::error::Error::Buffer { needed: 1 });
            }
            _ => Batch { last: true, conditional: truth != Truth::True, ..Batch::of(0, 1, 0) },
        }))
    }

    #[inline]
    fn read_frame(
        &self,
        frame: FrameIndex,
        range: (u32, u32),
        tokens: Output,
        terms: &mut Terms,
    ) -> Result<Batch> {
        let (list, complete) = (self.frames.list(frame), self.frames.is_complete(frame));
        let variables = self.frames.variables(frame);
        let batch = self.answers.read((list, variables), range, complete, terms, tokens)?;
        Ok(Batch { last: batch.next == self.answers.end(list) && self.is_final(frame), ..batch })
    }

    /// The number of terms in each answer of a source.
    pub(crate) fn variables(&self, source: Source) -> u32 {
        match source {
            Source::Frame(frame) => self.frames.variables(frame),
            Source::View(view) => self.answers.stores().view_variables(view),
            Source::Saved { variables, .. } => variables,
            Source::Negation(_) | Source::Yes => 0,
        }
    }

    /// The watch of a frame that is evaluating or consuming, and has no answer to retrieve.
    #[inline]
    pub(crate) fn watch(&mut self, frame: FrameIndex, context: &mut Context) -> Result<WatchIndex> {
        if let (State::Consuming, Some(subscription)) =
            (self.frames.state(frame), self.frames.list(frame).subscription())
        {
            self.answers
                .stores_mut()
                .subscriber(subscription, false)
                .watch(context.terms, frame)?;
        }
        self.frames.watch(frame, context.news)
    }

    /// Queues the watches of the frames that a store's new rows may concern.
    pub(crate) fn wake(&mut self, store: StoreIndex, context: &mut Context) -> Result<()> {
        let Some(store) = self.answers.stores_mut().get_mut(store) else { return Ok(()) };
        store.wake(context.terms, |frame| {
            self.frames.touch(frame, context.news);
            self.frames.is_complete(frame)
        })
    }
}
