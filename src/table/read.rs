//! Cursors, and loading answers through them.

use super::entry::Segment;
use super::frame::Frame;
use super::handle::{Item, SEGMENT};
use super::return_list::{BINDINGS, Entries};
use super::scratch::Scratch;
use super::*;
use crate::arena::{NONE, hash_pair};
use crate::error::Result;
use crate::term::{Term, Terms, Token};
use std::mem::MaybeUninit;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Supply {
    Ready,
    Wait,
    Done,
}

#[derive(Clone, Copy)]
pub(crate) struct Batch {
    pub(crate) supply: Supply,
    pub(crate) answers: u32,
    pub(crate) tokens: usize,
}

type Tokens<'a> = &'a mut [MaybeUninit<Token>];

/// The rows of a frame with a flat template, and what it takes to load them.
#[derive(Clone, Copy)]
struct FlatRows<'a> {
    log: &'a [Term],
    width: usize,
    /// See `Frame::flat`.
    columns: u8,
    terms: &'a Terms,
}

impl FlatRows<'_> {
    /// Loads one entry, if its bindings are single tokens. `tokens` has room for just those.
    #[inline(always)]
    fn load_one(self, entry: u32, tokens: Tokens) -> bool {
        let (row, mut columns) = (entry as usize * self.width, self.columns);
        // An entry that is not a position lies beyond any log.
        tokens.iter_mut().all(|token| {
            let term = self.log.get(row + columns.trailing_zeros() as usize);
            columns &= columns.wrapping_sub(1);
            term.and_then(|&term| self.terms.single_token(term))
                .map(|value| token.write(value))
                .is_some()
        })
    }

    /// As `load_one` for as many entries as fit; counts them.
    #[inline(never)]
    fn load<const VARIABLES: usize>(self, entries: Entries, tokens: Tokens) -> u32 {
        let answers = tokens.as_chunks_mut::<VARIABLES>().0;
        let mut left = self.columns;
        let columns = [(); VARIABLES].map(|()| {
            let column = left.trailing_zeros() as usize;
            left &= left - 1;
            column
        });
        let load = |entry: u32, tokens: &mut [MaybeUninit<Token>; VARIABLES]| {
            let row = entry as usize * self.width;
            for (token, column) in tokens.iter_mut().zip(columns) {
                token.write(self.terms.single_token(*self.log.get(row + column)?)?);
            }
            Some(())
        };
        let loaded = match entries {
            Entries::Run(run) => run.zip(answers).map_while(|(entry, to)| load(entry, to)).count(),
            Entries::Listed(list) => {
                list.iter().zip(answers).map_while(|(&entry, to)| load(entry, to)).count()
            }
        };
        loaded as u32
    }
}

impl Table {
    /// Puts the bindings of a frame's answer in `scratch.bindings`.
    pub(super) fn bindings(&self, id: u32, at: u32, scratch: &mut Scratch) -> Result<()> {
        let frame = self.frame(id);
        scratch.bindings.clear();
        match frame.answers.from(at, &self.indexes, &self.lists).first() {
            _ if frame.variables == 0 => Ok(()),
            entry @ BINDINGS.. => {
                scratch.bindings.extend(self.tuples.get(entry - BINDINGS, frame.variables as usize))
            }
            position => {
                let row = self.trie(id).row(position);
                if frame.flat != 0 {
                    let columns =
                        (0..).zip(row).filter(|(column, _)| frame.flat >> column & 1 != 0);
                    return columns
                        .into_iter()
                        .try_for_each(|(_, &term)| scratch.bindings.push(term));
                }
                self.terms
                    .matches(self.template(id), row, &mut scratch.bindings, &mut scratch.work)
                    .map(drop)
            }
        }
    }

    #[inline(always)]
    fn flat_rows(&self, frame: &Frame) -> FlatRows<'_> {
        let trie = self.stores.trie(frame.store);
        FlatRows { log: trie.log(), width: trie.width(), columns: frame.flat, terms: &self.terms }
    }

    /// The short cut for one answer that is there already and whose bindings are single tokens.
    /// Gives their number.
    #[inline(always)]
    pub(crate) fn load_quickly(&self, id: u32, at: u32, tokens: Tokens) -> Option<usize> {
        let frame = self.frame(id);
        let tokens = tokens
            .get_mut(..frame.variables as usize)
            .filter(|_| frame.flat != 0 && at < frame.answers.len())?;
        let entry = frame.answers.from(at, &self.indexes, &self.lists).first();
        self.flat_rows(frame).load_one(entry, tokens).then_some(tokens.len())
    }

    /// Loads answers for as long as their bindings are single tokens. There is one at `at`.
    #[inline(always)]
    fn load_flat(&self, frame: &Frame, at: u32, tokens: Tokens) -> u32 {
        let (rows, entries) =
            (self.flat_rows(frame), frame.answers.from(at, &self.indexes, &self.lists));
        match frame.variables {
            _ if frame.flat == 0 => 0,
            1 => rows.load::<1>(entries, tokens),
            2 => rows.load::<2>(entries, tokens),
            3 => rows.load::<3>(entries, tokens),
            _ => 0,
        }
    }

    /// Loads the answer at `at`, and more while they fit, up to `most`.
    #[inline(never)]
    fn load_any(
        &self,
        id: u32,
        at: u32,
        tokens: Tokens,
        most: u32,
        scratch: &mut Scratch,
    ) -> Result<Batch> {
        let mut batch = Batch { supply: Supply::Ready, answers: 0, tokens: 0 };
        while batch.answers < most.min(self.frame(id).answers.len() - at) {
            let written = self.bindings(id, at + batch.answers, scratch).and_then(|()| {
                self.terms.emit(
                    &scratch.bindings,
                    &mut tokens[batch.tokens..],
                    &mut scratch.work.terms,
                )
            });
            match written {
                Ok(written) => batch.tokens += written,
                Err(error) if batch.answers == 0 => return Err(error),
                Err(_) => break,
            }
            batch.answers += 1;
        }
        Ok(batch)
    }

    /// May err towards no. The frame is consuming.
    #[inline(always)]
    fn has_retrieved_all(&self, frame: &Frame) -> bool {
        frame.watched && self.watches.is_current()
            || frame.timestamp == self.stores.trie(frame.store).len()
                && self.lives[frame.live].pending.is_none()
    }

    fn segment(&mut self, frame: u32, first: u32, handles: &mut Handles) -> Result<u32> {
        let Self { segments, segment_numbers, .. } = self;
        let is_it =
            |at: u32| (segments[at as usize].frame, segments[at as usize].first) == (frame, first);
        if let Some(at) = segment_numbers.find(hash_pair(frame, first), is_it) {
            return Ok(segments[at as usize].slot);
        }
        handles.reserve()?;
        let at = segments.reserve_index(1)?;
        segment_numbers.insert(hash_pair(frame, first), at, |old| {
            hash_pair(segments[old as usize].frame, segments[old as usize].first)
        })?;
        let slot = handles.take(self.id, Item::Segment(at));
        segments.push_reserved(Segment { frame, first, slot });
        Ok(slot)
    }
}

impl Space {
    #[inline]
    pub(crate) fn first_cursor(&self, frame: FrameRef) -> u64 {
        self.handles.of_slot(Kind::Cursor, self.table(frame.table).frame(frame.id).slot, 0)
    }

    /// A cursor's frame, and its position in the return list.
    #[inline(always)]
    pub(crate) fn locate(&self, cursor: u64) -> Result<(FrameRef, u32)> {
        let (table, item, offset) = self.handles.open(Kind::Cursor, cursor)?;
        Ok(match item {
            Item::Frame(id) => (FrameRef { table, id }, offset),
            Item::Segment(at) => {
                let segment = &self.table(table).segments[at as usize];
                (FrameRef { table, id: segment.frame }, segment.first + offset)
            }
        })
    }

    /// The cursor `count` answers after one that is at `position`.
    #[inline(always)]
    pub(crate) fn advance(
        &mut self,
        cursor: u64,
        frame: FrameRef,
        position: u32,
        count: u32,
    ) -> Result<u64> {
        if position % SEGMENT + count < SEGMENT {
            return Ok(cursor + u64::from(count));
        }
        self.far_cursor(frame, position + count)
    }

    #[inline(never)]
    fn far_cursor(&mut self, frame: FrameRef, position: u32) -> Result<u64> {
        let offset = position % SEGMENT;
        let slot = self.exempt(|space| {
            space.tables[frame.table as usize].segment(
                frame.id,
                position - offset,
                &mut space.handles,
            )
        })?;
        Ok(self.handles.of_slot(Kind::Cursor, slot, offset))
    }

    /// Whether a frame has an answer at a position, after retrieving those that are due.
    #[inline(always)]
    pub(crate) fn supply(&mut self, at: FrameRef, position: u32) -> Result<Supply> {
        let table = self.table(at.table);
        let frame = table.frame(at.id);
        if position < frame.answers.len() {
            return Ok(Supply::Ready);
        }
        match frame.state {
            State::Evaluating => Ok(Supply::Wait),
            State::Complete if frame.live == NONE => Ok(Supply::Done),
            State::Consuming if table.has_retrieved_all(frame) => Ok(Supply::Wait),
            _ => self.retrieve(at, position),
        }
    }

    #[inline(never)]
    fn retrieve(&mut self, at: FrameRef, position: u32) -> Result<Supply> {
        self.exempt(|space| {
            space.change(at.table, |table, scratch| table.retrieve(at.id, scratch))
        })?;
        let frame = self.table(at.table).frame(at.id);
        Ok(match frame.state {
            _ if position < frame.answers.len() => Supply::Ready,
            State::Complete => Supply::Done,
            _ => Supply::Wait,
        })
    }

    /// Loads answers from a position on: one if `most` is 1, otherwise as many as is convenient.
    #[inline(always)]
    pub(crate) fn read(
        &mut self,
        at: FrameRef,
        position: u32,
        tokens: Tokens,
        most: u32,
    ) -> Result<Batch> {
        let supply = self.supply(at, position)?;
        if supply != Supply::Ready {
            return Ok(Batch { supply, answers: 0, tokens: 0 });
        }
        let table = &self.tables[at.table as usize];
        let frame = table.frame(at.id);
        match if most > 1 { table.load_flat(frame, position, tokens) } else { 0 } {
            0 => table.load_any(at.id, position, tokens, most, &mut self.scratch),
            answers => {
                Ok(Batch { supply, answers, tokens: answers as usize * frame.variables as usize })
            }
        }
    }

    pub(crate) fn subgoal(&mut self, frame: FrameRef, tokens: Tokens) -> Result<usize> {
        let table = &self.tables[frame.table as usize];
        table.terms.emit(table.call(frame.id), tokens, &mut self.scratch.work.terms)
    }
}
