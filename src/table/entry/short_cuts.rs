//! The short cuts. Each does what a general function does, for the usual input, and otherwise
//! declines and changes nothing. `docs/benchmarks.md` says what each saves, and the model tests run
//! with them and without.

use super::{Call, Reading, Supply, Table};
use crate::answers::{Batch, Context, Insertion, List, Offer};
use crate::arena::short_cuts::are_on;
use crate::error::Result;
use crate::subgoal::{Cursor, Handles, Source};
use crate::table::{Mode, Role};
use crate::term::{Goal, Input, NewTerms, Output, Term, Terms};
use crate::term::{encode_nested, encode_single, encode_singles};
use crate::trie::FrameIndex;

/// How many bindings of a batch are interned before they are inserted.
const CHUNK: usize = 256;
const FEW_BINDINGS: usize = 8;

/// The frame whose answers a cursor reads, if a short cut may.
#[inline(always)]
fn frame_of(cursor: Cursor) -> Option<FrameIndex> {
    let Source::Frame(frame) = cursor.source else { return None };
    are_on().then_some(frame)
}

impl Table {
    /// The short cut of `start_any` for a new call that has no producer, and keeps its own answers.
    #[inline(always)]
    pub(super) fn start_plain(
        &mut self,
        goal: Goal,
        hash: u64,
        handles: &mut Handles,
        context: &mut Context,
    ) -> Result<Option<Call>> {
        if !self.generators.ignore(goal.call, self.declaration.mode != Mode::Variant)
            || self.declaration.has_stst() && !self.stays_apart(goal.call)
            || self.finder.is_some()
            || !are_on()
        {
            return Ok(None);
        }
        let (mut list, table) = (List::Empty, context.table);
        self.answers.begin(
            &mut list,
            goal.call,
            self.declaration.modes.as_deref(),
            context.terms,
        )?;
        let frame = self.frames.add(goal, hash, Some(list), table, handles);
        let source = Source::Frame(frame.inspect_err(|_| self.answers.free(list))?);
        context.terms.keep_added();
        Ok(Some(Call::of(Role::Generator, goal.variables, Cursor { table, source, position: 0 })))
    }

    /// The short cut of `insert` for a packed list, or for a few short bindings, if it applies: the
    /// same steps, laid out for the number of bindings.
    #[inline(always)]
    pub(crate) fn insert_plain(
        &mut self,
        frame: FrameIndex,
        input: Input,
        context: &mut Context,
    ) -> Result<Option<Insertion>> {
        let Some(running) = self.frames.running(frame).filter(|_| are_on()) else {
            return Ok(None);
        };
        let (list, variables) = (&mut *running.list, running.variables as usize);
        let (alone, tokens) = (self.generators.are_all_alike(), input.tokens());
        macro_rules! insert {
            ($row:expr) => {
                self.answers.insert(list, $row, &Offer::TRUE, alone, context)?
            };
        }
        macro_rules! singles {
            ($($token:ident),*) => {{
                $(let Some($token) = encode_single(context.terms, $token)? else { return Ok(None) };)*
                insert!(&[$($token),*])
            }};
        }
        let insertion = match (*list, variables, input.0) {
            (List::Keyed(_), ..) if self.answers.conditional(*list).is_some() => return Ok(None),
            (List::Packed(index), ..) => {
                match self.answers.insert_packed(index, (tokens, variables), context.terms)? {
                    Some(insertion) => insertion,
                    None => return Ok(None),
                }
            }
            (_, 1, [_]) if self.answers.insert_number(list, &tokens[0]) => Insertion::New,
            (_, 1, [only]) => singles!(only),
            (_, 2, [first, second]) => singles!(first, second),
            (_, 3, [first, second, third]) => singles!(first, second, third),
            (_, 1..=FEW_BINDINGS, _) => {
                let mut row = [Term::default(); FEW_BINDINGS];
                match encode_nested(context.terms, tokens, &mut row[..variables], NewTerms::Add) {
                    // An open answer of a subsuming table needs a store.
                    Some(1..) if self.declaration.has_stores() => return Ok(None),
                    None => return Ok(None),
                    _ if variables == 1 => insert!(&row[..1]),
                    _ => insert!(&row[..variables]),
                }
            }
            _ => return Ok(None),
        };
        if insertion == Insertion::New {
            running.touch(context.news);
        }
        Ok(Some(insertion))
    }

    /// The short cut of `insert` for many answers, for as long as each binding is a token and membership
    /// alone decides them. Gives the number that it took, and whether any was new.
    pub(crate) fn insert_in_order(
        &mut self,
        frame: FrameIndex,
        input: Input,
        context: &mut Context,
    ) -> Result<(usize, bool)> {
        let (list, variables) = (self.frames.list(frame), self.frames.variables(frame) as usize);
        if !(1..=CHUNK).contains(&variables) || !self.answers.is_in_order(list) || !are_on() {
            return Ok((0, false));
        }
        let (before, mut bindings, mut done) =
            (self.answers.end(list), [Term::default(); CHUNK], 0);
        let mut outcome = Ok(());
        for tokens in input.0.chunks(CHUNK / variables * variables) {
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

    /// The short cut of `supply`, for a list without gaps that has nothing to retrieve.
    #[inline(always)]
    pub(super) fn plain_supply(&self, cursor: Cursor) -> Option<Supply> {
        let frame = frame_of(cursor)?;
        let list = self.frames.list(frame);
        if cursor.position < self.answers.plain_end(list)? {
            return Some(Supply::Ready);
        }
        let done = if self.frames.is_complete(frame) { Supply::Done } else { Supply::Wait };
        list.subscription().is_none_or(|it| self.has_retrieved_all(frame, it)).then_some(done)
    }

    /// The short cut of `read` by `Answers::read_one`.
    #[inline(always)]
    pub(crate) fn read_one(
        &self,
        cursor: Cursor,
        terms: &mut Terms,
        tokens: Output,
    ) -> Option<Batch> {
        let frame = frame_of(cursor)?;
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
    #[inline(always)]
    pub(crate) fn read_plain(
        &self,
        cursor: Cursor,
        most: u32,
        terms: &mut Terms,
        tokens: Output,
    ) -> Option<Reading> {
        let frame = frame_of(cursor)?;
        let list = (self.frames.list(frame), self.frames.variables(frame) as usize);
        match self.answers.read_plain(list, (cursor.position, most), terms, tokens) {
            Some(batch) => {
                Some(Reading::Answers(Batch { last: batch.last && self.is_final(frame), ..batch }))
            }
            None => {
                self.plain_supply(cursor).filter(|&it| it != Supply::Ready).map(Reading::Nothing)
            }
        }
    }
}
