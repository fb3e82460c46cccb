//! The paper's operations new answer and answer resolution, for a frame or a cursor.

use super::Table;
use crate::answers::{
    Batch, Context, Insertion, List, Next, StoreIndex, SubscriptionIndex, Truth, WatchIndex,
};
use crate::error::Result;
use crate::subgoal::{Cursor, Source, State};
use crate::term::{
    Input, Output, Symbols, Term, Terms, Token, all_ground, encode_part, encode_single,
    encode_singles, encode_symbols,
};
use crate::trie::{FrameIndex, Row};

/// How many bindings of a batch are interned before they are inserted.
const CHUNK: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Supply {
    Ready,
    Wait,
    /// As `Wait`, but a reader inside the subgoal's component could go on: with an interim answer,
    /// or with a negation that is delayed.
    Withheld,
    Done,
}

pub(crate) enum Reading {
    Answers(Batch),
    Nothing(Supply),
}

impl Table {
    /// Inserts, for an evaluating frame, the answer that starts at token `from`; if it is the
    /// `last`, no token may follow. Gives its end. `joined` is as for `Answers::insert`.
    #[inline]
    pub(crate) fn insert(
        &mut self,
        frame: FrameIndex,
        (input, from, last): (Input, usize, bool),
        joined: bool,
        context: &mut Context,
    ) -> Result<(usize, Insertion)> {
        let (part, mut bindings) = ((from, self.frames.variables(frame) as usize), Symbols::new());
        let (end, _, top) = match self.frames.list(frame) {
            List::Packed(_) => encode_symbols(context.terms, input, part, last, &mut bindings)?,
            _ => (encode_part(context.terms, input, part, last, &mut bindings)?.0, 0, 0),
        };
        Ok((end, self.insert_bindings(frame, &bindings[top..], joined, context)?))
    }

    /// The short cut of `insert` for a packed list, or for up to three bindings that are each a
    /// ground term in one token, if it applies: the same steps, laid out for that number.
    #[inline(always)]
    pub(crate) fn insert_plain(
        &mut self,
        frame: FrameIndex,
        tokens: &[Token],
        context: &mut Context,
    ) -> Result<Option<Insertion>> {
        if self.frames.state(frame) != State::Evaluating {
            return Ok(None);
        }
        let variables = self.frames.variables(frame) as usize;
        let (list, how) = (self.frames.list_mut(frame), (self.generators.are_all_alike(), false));
        macro_rules! insert {
            ($($token:ident),*) => {{
                $(let Some($token) = encode_single(context.terms, $token)? else { return Ok(None) };)*
                self.answers.insert(list, &[$($token),*], how, context)?
            }};
        }
        let insertion = match (*list, variables, tokens) {
            (List::Conditional(_), ..) => return Ok(None),
            (List::Packed(index), ..) => {
                match self.answers.insert_packed(index, (tokens, variables), context.terms)? {
                    Some(insertion) => insertion,
                    None => return Ok(None),
                }
            }
            (_, 1, [only]) if self.answers.insert_number(list, only) => Insertion::New,
            (_, 1, [only]) => insert!(only),
            (_, 2, [first, second]) => insert!(first, second),
            (_, 3, [first, second, third]) => insert!(first, second, third),
            _ => return Ok(None),
        };
        if insertion == Insertion::New {
            self.frames.touch(frame, context.news);
        }
        Ok(Some(insertion))
    }

    #[inline(never)]
    pub(crate) fn insert_bindings(
        &mut self,
        frame: FrameIndex,
        bindings: &[Term],
        joined: bool,
        context: &mut Context,
    ) -> Result<Insertion> {
        // Only a subscription knows which answers a more general one makes repeats.
        if self.declaration.has_stores() && !all_ground(bindings) {
            self.give_store(frame, context)?;
        }
        let (list, alone) = (self.frames.list_mut(frame), self.generators.are_all_alike());
        let conditional = list.is_conditional();
        let insertion = self.answers.insert(list, bindings, (alone, joined), context)?;
        // A repeat may have made a conditional answer true.
        if insertion == Insertion::New || conditional {
            self.frames.touch(frame, context.news);
        }
        Ok(insertion)
    }

    /// The short cut of `insert` for many answers, for as long as each binding is a token and membership
    /// alone decides them. Gives the number that it took, and whether any was new.
    pub(crate) fn insert_in_order(
        &mut self,
        frame: FrameIndex,
        tokens: &[Token],
        context: &mut Context,
    ) -> Result<(usize, bool)> {
        let (list, variables) = (self.frames.list(frame), self.frames.variables(frame) as usize);
        if !(1..=CHUNK).contains(&variables) || !self.answers.is_in_order(list) {
            return Ok((0, false));
        }
        let (before, mut bindings, mut done) =
            (self.answers.end(list), [Term::default(); CHUNK], 0);
        let mut outcome = Ok(());
        for tokens in tokens.chunks(CHUNK / variables * variables) {
            let atomic = encode_singles(context.terms, tokens, &mut bindings);
            outcome = atomic.and_then(|atomic| {
                done += atomic / variables;
                self.answers.insert_in_order(
                    list,
                    &mut bindings[..atomic / variables * variables],
                    context,
                )
            });
            if outcome.is_err() || atomic != Ok(tokens.len()) {
                break;
            }
        }
        let new = self.answers.end(list) > before;
        if new {
            self.frames.touch(frame, context.news);
        }
        outcome.map(|()| (done, new))
    }

    /// Inserts an answer that rests on delays. The frames that consume from this one lose it as
    /// their producer, since they could not tell such an answer from a true one.
    pub(crate) fn insert_conditional(
        &mut self,
        frame: FrameIndex,
        (bindings, delays): (&[Term], &[u64]),
        context: &mut Context,
    ) -> Result<Insertion> {
        let list = self.frames.list_mut(frame);
        let insertion = self.answers.insert_conditional(list, bindings, delays, context.terms);
        if list.is_conditional() {
            self.frames.orphan_consumers(frame, context.news);
            self.frames.touch(frame, context.news);
        }
        insertion
    }

    pub(crate) fn settle(&mut self, frame: FrameIndex, truths: (&[Truth], &[Truth])) {
        let variables = self.frames.variables(frame);
        self.answers.settle(self.frames.list_mut(frame), variables, truths);
    }

    /// Moves a frame's pending answers to its return list.
    pub(crate) fn return_pending(&mut self, frame: FrameIndex, terms: &mut Terms) -> Result<()> {
        let Some(subscription) = self.frames.list(frame).subscription() else { return Ok(()) };
        self.answers.stores_mut().subscriber(subscription, false).return_pending(terms)
    }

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
    fn has_retrieved_all(&self, frame: FrameIndex, subscription: SubscriptionIndex) -> bool {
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
        let before = self.heap().set_exempt(true);
        let mut subscriber = self.answers.stores_mut().subscriber(subscription, false);
        let retrieved = subscriber.retrieve(context.terms);
        if retrieved.is_ok() && self.frames.is_complete(frame) {
            subscriber.close();
        }
        self.heap().set_exempt(before);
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

    /// The short cut of `supply`, for a list without gaps that has nothing to retrieve.
    #[inline(always)]
    fn plain_supply(&self, cursor: Cursor) -> Option<Supply> {
        let Source::Frame(frame) = cursor.source else { return None };
        let list = self.frames.list_ref(frame);
        if cursor.position < self.answers.plain_end(list)? {
            return Some(Supply::Ready);
        }
        let done = if self.frames.is_complete(frame) { Supply::Done } else { Supply::Wait };
        list.subscription().is_none_or(|it| self.has_retrieved_all(frame, it)).then_some(done)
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

    /// The short cut of `read` by `Answers::read_one`.
    #[inline(always)]
    pub(crate) fn read_one(
        &self,
        cursor: Cursor,
        terms: &mut Terms,
        tokens: Output,
    ) -> Option<Batch> {
        let Source::Frame(frame) = cursor.source else { return None };
        let (variables, complete) =
            (self.frames.variables(frame) as usize, self.frames.is_complete(frame));
        let tokens = tokens.get_mut(..variables)?;
        let (place, interim) =
            ((self.frames.list(frame), cursor.position), || self.frames.is_unscheduled(frame));
        let end = self.answers.read_one(place, (complete, interim), terms, tokens)?;
        Some(Batch {
            last: complete && self.declaration.is_frameless(),
            ..Batch::of(end - 1, 1, variables)
        })
    }

    /// The short cut of `read`, by `Answers::read_plain` or for a list that has run dry.
    #[inline]
    pub(crate) fn read_plain(
        &self,
        cursor: Cursor,
        most: u32,
        terms: &mut Terms,
        tokens: Output,
    ) -> Option<Reading> {
        let Source::Frame(frame) = cursor.source else { return None };
        let list = (self.frames.list_ref(frame), self.frames.variables(frame) as usize);
        match self.answers.read_plain(list, (cursor.position, most), terms, tokens) {
            Some(batch) => {
                Some(Reading::Answers(Batch { last: batch.last && self.is_final(frame), ..batch }))
            }
            None => {
                self.plain_supply(cursor).filter(|&it| it != Supply::Ready).map(Reading::Nothing)
            }
        }
    }

    /// Whether the host wants to know that a frame's list ends, and it is known.
    #[inline]
    fn is_final(&self, frame: FrameIndex) -> bool {
        let subscription = self.frames.list(frame).subscription();
        self.frames.is_complete(frame)
            && self.declaration.is_frameless()
            && subscription.is_none_or(|index| self.answers.stores().is_closed(index))
    }

    /// Loads answers from a cursor on: one if `most` is 1, otherwise as many as is convenient.
    #[inline]
    pub(crate) fn read(
        &mut self,
        cursor: Cursor,
        (inside, most): (bool, u32),
        tokens: Output,
        context: &mut Context,
    ) -> Result<Reading> {
        let Next { position, truth, .. } = match self.answer_at(cursor, inside, context)? {
            Ok(next) => next,
            Err(supply) => return Ok(Reading::Nothing(supply)),
        };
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
        // What was just retrieved may be plain.
        let batch = match self.answers.read_plain((&list, variables as usize), range, terms, tokens)
        {
            Some(batch) => batch,
            None => self.answers.read((list, variables), range, complete, terms, tokens)?,
        };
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
        self.answers.stores_mut().get_mut(store).wake(context.terms, |frame| {
            self.frames.touch(frame, context.news);
            self.frames.is_complete(frame)
        })
    }
}
