//! Answers as the host sees them: from tokens, and through the handles of cursors.

use super::*;
use crate::answers::{Batch, Insertion, Offer, Truth, WatchIndex};
use crate::subgoal::{Cursor, Name, OFFSETS, SEGMENT, Source};
use crate::table::{Call, Demand, Reading, Supply};
use crate::term::{Output, Part, STST_DELAY, Symbols, encode};
use crate::trie::FrameIndex;

/// A cursor that has no answer left. In a table with STST_FRAMELESS_LOADERS or argument modes,
/// reading a complete call's last answer usually leaves this, so the host need not ask again.
pub const STST_END: u64 = 3;

/// The cursor before a frame's answers. If the host takes cursors that many calls share, a complete
/// call with no answer, or a ground one, gets such a cursor; `None` if that has no handle yet.
#[inline(always)]
pub(super) fn first_cursor(
    table: &Table,
    handles: &Handles,
    frame: FrameIndex,
    name: Name,
) -> Option<u64> {
    match table.frames().verdict(frame).filter(|_| table.declaration().is_frameless()) {
        None => Some(handles.of_name(Kind::Cursor, name, 0)),
        Some(false) => Some(STST_END),
        Some(true) => Some(handles.of_segment(table.segments().yes()?, 0)),
    }
}

impl Space {
    #[inline(always)]
    pub(crate) fn insert_answer(&mut self, frame: u64, input: Input) -> Result<Insertion> {
        if let Some((at, generation)) = self.handles.open_frame(frame)
            && let (table, mut context, _) = self.open(at.table)
            && table.calls().answers_to(at.frame, generation)
            && let Some(done) = table.insert_plain(at.frame, input, &mut context)?
        {
            if table.declaration().modes.is_some() && context.terms.has_doubled() {
                collect::collect_superseded(self, at.table);
            }
            return Ok(done);
        }
        self.insert_any(frame, input, &Offer::TRUE)
    }

    /// `offer` says whether the host has joined the answer's lattice arguments.
    #[inline(never)]
    pub(crate) fn insert_any(
        &mut self,
        frame: u64,
        input: Input,
        offer: &Offer,
    ) -> Result<Insertion> {
        let at = self.frame_ref(frame)?;
        self.with_input(at.table, input, |space, input| {
            space.note_length(Some(at), input);
            let ((input, delays), mut open) = (space.split_delays(input), Stack::new());
            if !space.is_running(at)? {
                return space.check_answers(at, input, 1).map(|()| Insertion::Pruned);
            }
            let mut offer = *offer;
            if !delays.is_empty() {
                offer.truth = negation::weigh(space, input.tokens().len(), delays, &mut open)?;
                offer.delays = &open;
                let Declaration { modes, conditional_modes, .. } =
                    space.table(at.table).declaration();
                if offer.truth == Truth::False {
                    return space.check_answers(at, input, 1).map(|()| Insertion::Repeated);
                } else if offer.truth != Truth::True && modes.is_some() && !conditional_modes {
                    return Err(space.blame(Blame::DelayedModes, at));
                }
            }
            let (table, mut context, _) = space.open(at.table);
            let part = Part::whole(table.frames().variables(at.frame) as usize);
            let (_, insertion) = table.insert(at.frame, input, part, &offer, &mut context)?;
            let (is_moded, is_true) =
                (table.declaration().modes.is_some(), offer.truth == Truth::True);
            if is_moded || part.count == 0 {
                space.after_insertion(at, part.count == 0 && is_true);
            }
            Ok(insertion)
        })
    }

    /// An answer's bindings, and the delays that follow them.
    fn split_delays<'a>(&self, input: Input<'a>) -> (Input<'a>, &'a [Token]) {
        let (bindings, delays) =
            if self.negates { input.split_delays() } else { (input, Input(&[])) };
        (bindings, delays.tokens())
    }

    #[inline]
    fn after_insertion(&mut self, at: FrameRef, ground: bool) {
        if ground {
            self.complete(at);
        } else if self.table(at.table).declaration().modes.is_some()
            && self.open(at.table).1.terms.has_doubled()
        {
            collect::collect_superseded(self, at.table);
        }
    }

    /// Checks answers that are not inserted.
    fn check_answers(&self, at: FrameRef, input: Input, count: usize) -> Result<()> {
        let variables = self.table(at.table).frames().variables(at.frame) as usize;
        let mut start = 0;
        for _ in (1..count).take_while(|_| variables > 0) {
            start = input.check(Part { from: start, count: variables, last: false }, self.lends)?;
        }
        input
            .check(Part { from: start, count: variables * count.min(1), last: true }, self.lends)
            .map(drop)
    }

    pub(crate) fn insert_answers(
        &mut self,
        at: FrameRef,
        input: Input,
        count: usize,
    ) -> Result<Insertion> {
        self.with_input(at.table, input, |space, input| {
            let (running, variables) =
                (space.is_running(at)?, space.table(at.table).frames().variables(at.frame));
            if !running || count == 0 || variables == 0 {
                space.check_answers(at, input, count)?;
                return match count {
                    _ if !running => Ok(Insertion::Pruned),
                    0 => Ok(Insertion::Repeated),
                    1.. => space.insert_any(space.frame_handle(at), input, &Offer::TRUE),
                };
            }
            space.note_length(Some(at).filter(|_| count == 1), input);
            space.insert_each(at, input, count, variables as usize)
        })
    }

    fn insert_each(
        &mut self,
        at: FrameRef,
        input: Input,
        count: usize,
        variables: usize,
    ) -> Result<Insertion> {
        let (mut start, mut done, mut new) = (0, 0, false);
        while done < count {
            let ((table, mut context, _), rest) = (self.open(at.table), &input.0[start..]);
            if count - done > 2 && (count - done).checked_mul(variables) == Some(rest.len()) {
                let (taken, any) = table.insert_in_order(at.frame, Input(rest), &mut context)?;
                (start, done, new) = (start + taken * variables, done + taken, new | any);
                if done == count {
                    break;
                }
            }
            done += 1;
            let (last, end) = (done == count, start + variables);
            let singles = input.0.get(start..end).filter(|_| !last || end == input.0.len());
            let insertion;
            (start, insertion) =
                match table.insert_plain(at.frame, Input(singles.unwrap_or(&[])), &mut context)? {
                    Some(insertion) => (end, insertion),
                    None => table.insert(
                        at.frame,
                        input,
                        Part { from: start, count: variables, last },
                        &Offer::TRUE,
                        &mut context,
                    )?,
                };
            if insertion == Insertion::Join {
                return Err(Error::State(&"answers that need a join must come one at a time"));
            }
            new |= insertion == Insertion::New;
            self.after_insertion(at, false);
        }
        Ok(Insertion::of(new))
    }

    /// Writes the answer that the host is to join a new one with. `None` if there is none.
    pub(crate) fn present_answer(
        &mut self,
        at: FrameRef,
        input: Input,
        tokens: Output,
    ) -> Result<Option<usize>> {
        if !self.is_running(at)? {
            return Ok(None);
        }
        self.with_input(at.table, input, |space, input| {
            let ((input, delays), mut open) = (space.split_delays(input), Stack::new());
            let truth = negation::weigh(space, input.tokens().len(), delays, &mut open)?;
            let ((table, context, _), mut bindings) = (space.open(at.table), Symbols::new());
            encode(
                context.terms,
                input,
                table.frames().variables(at.frame) as usize,
                &mut bindings,
            )?;
            let (list, offer) = (table.frames().list(at.frame), Offer { truth, ..Offer::TRUE });
            table.answers().present(list, &bindings, &offer, context.terms, tokens)
        })
    }

    /// What a handle other than STST_END names.
    #[inline(always)]
    pub(crate) fn locate(&self, handle: u64) -> Result<Cursor> {
        let kind = if Kind::Negation.names(handle) { Kind::Negation } else { Kind::Cursor };
        self.locate_kind(kind, handle).ok_or_else(|| self.handles.fault(kind, handle))
    }

    /// The same for one kind of cursor, without the reason for a failure.
    #[inline(always)]
    pub(crate) fn locate_kind(&self, kind: Kind, handle: u64) -> Option<Cursor> {
        let opened = self.handles.open(kind, handle)?;
        let (table, named) = (opened.table(), self.table(opened.table()));
        let Some((frame, position)) = opened.frame() else {
            let (segment, offset) = opened.segment()?;
            let (source, first) = named.segments().get(segment);
            return Some(Cursor { table, source, position: first + offset });
        };
        let source =
            if kind == Kind::Negation { Source::Negation(frame) } else { Source::Frame(frame) };
        named.calls().answers_to(frame, opened.generation()).then_some(Cursor {
            table,
            source,
            position,
        })
    }

    /// The handles of a call's frame, or 0, and of its cursor.
    #[inline(always)]
    pub(crate) fn call_handles(&mut self, call: &Call) -> Result<(u64, u64)> {
        let (cursor, table) = (call.cursor, self.table(call.cursor.table));
        let named = cursor.source.frame().filter(|_| !table.is_compiled());
        let Some(name) = named.and_then(|frame| table.calls().name(frame)) else {
            return Ok((0, self.cursor_handle(cursor)?));
        };
        let cursor = match cursor.source {
            Source::Frame(frame) => match first_cursor(table, &self.handles, frame, name) {
                Some(handle) => handle,
                None => self.segment_handle(Cursor { source: Source::Yes, ..cursor })?,
            },
            _ => self.cursor_handle(cursor)?,
        };
        Ok((self.handles.of_name(Kind::Frame, name, 0), cursor))
    }

    #[inline(never)]
    pub(crate) fn cursor_handle(&mut self, cursor: Cursor) -> Result<u64> {
        let kind =
            if let Source::Negation(_) = cursor.source { Kind::Negation } else { Kind::Cursor };
        let frame = cursor.source.frame().filter(|_| cursor.position < OFFSETS);
        match frame.and_then(|frame| self.table(cursor.table).calls().name(frame)) {
            Some(name) => Ok(self.handles.of_name(kind, name, cursor.position)),
            None => self.segment_handle(cursor),
        }
    }

    #[inline(never)]
    fn segment_handle(&mut self, cursor: Cursor) -> Result<u64> {
        if cursor.source == Source::Yes
            && cursor.position > 0
            && self.table(cursor.table).declaration().is_frameless()
        {
            return Ok(STST_END);
        }
        let slot = self.exempt(|space| {
            space.tables.open(cursor.table).0.segments_mut().slot(cursor, &mut space.handles)
        })?;
        Ok(self.handles.of_segment(slot, cursor.position % SEGMENT))
    }

    /// The handle of a cursor after a batch.
    #[inline(always)]
    pub(crate) fn advance(&mut self, handle: u64, cursor: Cursor, batch: &Batch) -> Result<u64> {
        match cursor.source {
            Source::Frame(_) | Source::Negation(_) if batch.last => Ok(STST_END),
            _ if batch.last => {
                self.segment_handle(Cursor { source: Source::Yes, position: 1, ..cursor })
            }
            _ if batch.next / OFFSETS == cursor.position / OFFSETS => {
                Ok(handle + u64::from(batch.next - cursor.position))
            }
            _ => self.cursor_handle(Cursor { position: batch.next, ..cursor }),
        }
    }

    #[inline]
    pub(crate) fn supply(&mut self, cursor: Cursor, inside: bool) -> Result<Supply> {
        let (table, mut context, _) = self.open(cursor.table);
        table.supply(cursor, inside, &mut context)
    }

    /// As `Table::read_one`.
    #[inline(always)]
    pub(crate) fn read_one(&mut self, cursor: Cursor, tokens: Output) -> Option<Batch> {
        let (table, context, _) = self.open(cursor.table);
        table.read_one(cursor, context.terms, tokens)
    }

    /// As `Table::read`. A conditional answer gets its delay, which is a cursor at that answer.
    #[inline(always)]
    pub(crate) fn read(&mut self, cursor: Cursor, how: Demand, tokens: Output) -> Result<Reading> {
        let (table, context, _) = self.open(cursor.table);
        match table.read_plain(cursor, how.most, context.terms, tokens) {
            Some(reading) => Ok(reading),
            None => self.read_any(cursor, how, tokens),
        }
    }

    #[inline(never)]
    fn read_any(&mut self, cursor: Cursor, how: Demand, tokens: Output) -> Result<Reading> {
        if let Cursor { source: Source::Saved { list, variables }, position, .. } = cursor
            && position < u32::MAX
        {
            return files::read(
                self,
                cursor.table,
                crate::frozen::Place { list, position },
                (variables as usize, how.most),
                tokens,
            );
        }
        let (table, mut context, _) = self.open(cursor.table);
        let mut reading = table.read(cursor, how, tokens, &mut context)?;
        if let Reading::Answers(batch @ Batch { conditional: true, .. }) = &mut reading {
            let delay = self.cursor_handle(Cursor { position: batch.next - 1, ..cursor })?;
            tokens[batch.tokens].write(Token::new(STST_DELAY, 0, delay));
            batch.tokens += 1;
        }
        Ok(reading)
    }

    #[inline]
    pub(crate) fn watch(&mut self, at: FrameRef) -> Result<WatchIndex> {
        let (table, mut context, _) = self.open(at.table);
        table.watch(at.frame, &mut context)
    }

    /// Queues the watch of every frame that the stores' new rows may concern.
    #[inline]
    pub(crate) fn spread_news(&mut self) -> Result<()> {
        while let Some((table, store)) = self.news.last_store() {
            let (table, mut context, _) = self.open(table);
            table.wake(store, &mut context)?;
            self.news.pop_store();
        }
        Ok(())
    }
}
