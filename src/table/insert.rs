//! The paper's `stst_insert_answer`, which serves every mode, and its short cuts.

use super::frame::Frame;
use super::return_list::ReturnList;
use super::scratch::Scratch;
use super::*;
use crate::error::{Error, Result};
use crate::term::{Input, Term, Token, all_ground};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Insertion {
    Pruned,
    Repeated,
    New,
}

impl Insertion {
    fn of(new: bool) -> Self {
        if new { Self::New } else { Self::Repeated }
    }
}

/// The paper's four cases, as indexes of `Counts::cases`.
#[derive(Clone, Copy, PartialEq)]
enum Case {
    InOrder,
    OnlyUnconsidered,
    Past,
    AfterOthers,
}

/// Runs `$body` with `$width` as a constant, for the widths that have short cuts.
macro_rules! with_width {
    ($value:expr, |$width:ident| $body:expr, $otherwise:expr) => {
        with_width!($value, |$width| $body, $otherwise, 1 2 3 4)
    };
    ($value:expr, |$width:ident| $body:expr, $otherwise:expr, $($known:literal)*) => {
        match $value {
            $($known => {
                const $width: usize = $known;
                $body
            })*
            _ => $otherwise,
        }
    };
}

/// How many answers of a batch are interned before they are inserted.
const CHUNK: usize = 128;

impl Table {
    /// Whether membership alone decides an evaluating frame's ground answers: it has considered
    /// every row, and has nothing pending and no open answers. That is case 1, or a repeat.
    #[inline(always)]
    fn is_in_order(&self, frame: &Frame) -> bool {
        let (trie, live) = (&self.stores.all[frame.store as usize].trie, &self.lives[frame.live]);
        frame.timestamp == trie.len() && live.pending.is_none() && live.seen.is_none()
    }

    /// The width of a frame's rows if `count` answers in so many tokens can take the short cuts
    /// for atomic bindings; otherwise 0.
    #[inline(always)]
    fn in_order_width(&self, id: u32, tokens: usize, count: usize) -> usize {
        let frame = self.frame(id);
        let fits = frame.flat != 0 && count.checked_mul(frame.variables as usize) == Some(tokens);
        if fits && frame.state == State::Evaluating && self.is_in_order(frame) {
            self.stores.all[frame.store as usize].trie.width()
        } else {
            0
        }
    }

    #[inline(always)]
    fn insert_in_order(&mut self, id: u32, row: &[Term]) -> Result<bool> {
        let frame = &mut self.frames[id as usize];
        frame.answers.reserve(frame.timestamp, 1, &mut self.lists)?;
        if self.stores.all[frame.store as usize].trie.insert(row, &self.heap)? {
            return Ok(self.account_in_order(id, 1));
        }
        self.count_repeat();
        Ok(false)
    }

    #[inline(always)]
    pub(super) fn count_repeat(&mut self) {
        self.counts.cases[Case::Past as usize] += 1;
    }

    /// Gives the frame the rows that its trie has gained, out of `offered`.
    #[inline(always)]
    fn account_in_order(&mut self, id: u32, offered: usize) -> bool {
        let frame = &mut self.frames[id as usize];
        let store = frame.store;
        let added = self.stores.all[store as usize].trie.len() - frame.timestamp;
        self.counts.cases[Case::Past as usize] += offered as u64 - u64::from(added);
        if added > 0 {
            frame.answers.append_reserved(frame.timestamp, added, &mut self.lists);
            frame.timestamp += added;
            self.counts.cases[Case::InOrder as usize] += u64::from(added);
            self.counts.answers += u64::from(added);
            self.touch(id);
            self.touch_store(store);
        }
        added > 0
    }

    /// Gives `None`, and inserts nothing, unless all the bindings are atoms or numbers.
    #[inline(always)]
    fn insert_one_in_order<const WIDTH: usize>(
        &mut self,
        id: u32,
        tokens: &[Token],
    ) -> Result<Option<bool>> {
        let (template, mut row) =
            (self.tuples.get(self.frame(id).template, WIDTH), [Term::default(); WIDTH]);
        // Unrolled by hand: left as a loop, the row lives in memory and is slow to read back.
        macro_rules! bind {
            ($($column:literal)*) => {$(
                if let Some(term) = row.get_mut($column) {
                    *term = match template[$column].as_variable() {
                        None => template[$column],
                        Some(number) => match self.terms.atomic(tokens[number as usize])? {
                            Some(binding) => binding,
                            None => return Ok(None),
                        },
                    };
                }
            )*};
        }
        bind!(0 1 2 3);
        self.insert_in_order(id, &row).map(Some)
    }

    /// Inserts answers up to the first that is not atomic. Gives their number, and whether any
    /// was new. Working a chunk at a time keeps each loop tight, and lets cache misses overlap.
    #[inline(always)]
    fn insert_many_in_order<const WIDTH: usize>(
        &mut self,
        id: u32,
        tokens: &[Token],
        scratch: &mut Scratch,
    ) -> Result<(usize, bool)> {
        let variables = self.frame(id).variables as usize;
        scratch.chunk.pad(2 * CHUNK * WIDTH, Term::default())?;
        let (bindings, rows) = scratch.chunk.split_at_mut(CHUNK * WIDTH);
        let (mut done, mut new) = (0, false);
        for tokens in tokens.chunks(CHUNK * variables) {
            let atomic = self.terms.atomics(tokens, variables, bindings)?;
            let frame = &mut self.frames[id as usize];
            // With a variable in every column, bindings are rows already.
            let rows = if variables == WIDTH {
                bindings[..atomic].as_chunks_mut::<WIDTH>().0
            } else {
                let rows = &mut rows.as_chunks_mut::<WIDTH>().0[..atomic / variables];
                for (column, &term) in self.tuples.get(frame.template, WIDTH).iter().enumerate() {
                    for (row, bindings) in rows.iter_mut().zip(bindings.chunks_exact(variables)) {
                        row[column] =
                            term.as_variable().map_or(term, |number| bindings[number as usize]);
                    }
                }
                rows
            };
            frame.answers.reserve(frame.timestamp, rows.len() as u32, &mut self.lists)?;
            let outcome = self.stores.all[frame.store as usize].trie.insert_all(rows, &self.heap);
            new |= self.account_in_order(id, rows.len());
            outcome?;
            done += rows.len();
            if atomic < tokens.len() {
                break;
            }
        }
        Ok((done, new))
    }

    /// Inserts a checked answer for an evaluating frame, and says whether it is new to the frame.
    fn stst_insert_answer(
        &mut self,
        id: u32,
        answer: Input,
        scratch: &mut Scratch,
    ) -> Result<bool> {
        self.terms.encode_answer(answer, &mut scratch.bindings, &mut scratch.work)?;
        if self.is_in_order(self.frame(id)) && all_ground(&scratch.bindings) {
            self.instantiate(id, scratch)?;
            return self.insert_in_order(id, &scratch.row);
        }
        if self.has_seen(id, scratch)? {
            self.count_repeat();
            return Ok(false);
        }
        let remember = self.mode != Mode::Variant && !all_ground(&scratch.bindings);
        let leaf = remember.then(|| self.seen_leaf(id, scratch)).transpose()?;
        self.instantiate(id, scratch)?;
        self.collect_relevant_answers(id, scratch)?;

        let (frame, row) = (&mut self.frames[id as usize], &*scratch.row);
        let (store, pending) = (frame.store, &self.lives[frame.live].pending);
        let trie = &mut self.stores.all[store as usize].trie;
        let (timestamp, old) = (frame.timestamp, trie.len());
        let stored = pending.as_ref().and_then(|pending| pending.find(row, trie));
        let position = stored.unwrap_or(old);
        frame.answers.reserve(position, 1, &mut self.lists)?;
        let new = stored.is_some() || trie.insert(row, &self.heap)?;
        let case = match stored {
            _ if !new || position < timestamp => Case::Past,
            None if timestamp == old => Case::InOrder,
            Some(_) if timestamp + 1 == old => Case::OnlyUnconsidered,
            _ => Case::AfterOthers,
        };
        self.counts.cases[case as usize] += 1;
        if !new {
            return Ok(false);
        }

        frame.answers.append_reserved(position, 1, &mut self.lists);
        if case != Case::Past {
            frame.timestamp = trie.len();
        }
        if stored.is_some() {
            self.remove_pending(id, position);
        } else {
            self.counts.answers += 1;
            self.touch_store(store);
        }
        if case == Case::AfterOthers {
            let pending = self.live(id).pending.as_ref().map_or(0, |pending| pending.len());
            self.counts.peak_pending = self.counts.peak_pending.max(pending as u64);
        }
        if let Some(leaf) = leaf {
            self.mark_seen(id, leaf);
        }
        self.touch(id);
        Ok(true)
    }

    /// A ground subgoal's one answer is always new to it, so it needs no pending index.
    fn insert_ground(&mut self, id: u32) -> Result<()> {
        let frame = &mut self.frames[id as usize];
        let (store, trie) = (frame.store, &mut self.stores.all[frame.store as usize].trie);
        let unconsidered = trie.len() - frame.timestamp;
        let added = trie.insert(self.tuples.get(frame.template, trie.width()), &self.heap)?;
        let case = match (unconsidered, added) {
            (0, _) => Case::InOrder,
            (1, false) => Case::OnlyUnconsidered,
            _ => Case::AfterOthers,
        };
        (frame.answers, frame.timestamp) = (ReturnList::yes(), trie.len());
        self.counts.cases[case as usize] += 1;
        self.counts.answers += u64::from(added);
        self.touch_store(store);
        Ok(())
    }
}

impl Space {
    #[inline(always)]
    pub(crate) fn insert_answer(&mut self, frame: FrameRef, input: Input) -> Result<Insertion> {
        let quick = self.change(
            frame.table,
            #[inline(always)]
            |table, _| {
                with_width!(
                    table.in_order_width(frame.id, input.tokens.len(), 1),
                    |WIDTH| table.insert_one_in_order::<WIDTH>(frame.id, input.tokens),
                    Ok(None)
                )
            },
        )?;
        match quick {
            Some(false) => {
                self.note_repeat(frame);
                Ok(Insertion::Repeated)
            }
            Some(true) => Ok(Insertion::New),
            None => self.insert_each(frame, input, 0, 1),
        }
    }

    pub(crate) fn insert_answers(
        &mut self,
        frame: FrameRef,
        input: Input,
        count: usize,
    ) -> Result<Insertion> {
        let (done, new) = self.change(frame.table, |table, scratch| {
            with_width!(
                table.in_order_width(frame.id, input.tokens.len(), count),
                |WIDTH| table.insert_many_in_order::<WIDTH>(frame.id, input.tokens, scratch),
                Ok((0, false))
            )
        })?;
        if done == count && done > 0 {
            return Ok(Insertion::of(new));
        }
        let start = done * self.table(frame.table).frame(frame.id).variables as usize;
        let rest = self.insert_each(frame, input, start, count - done)?;
        Ok(if new { Insertion::New } else { rest })
    }

    /// Inserts `count` answers, which must be all the tokens from `start` on.
    #[inline(never)]
    fn insert_each(
        &mut self,
        frame: FrameRef,
        input: Input,
        mut start: usize,
        count: usize,
    ) -> Result<Insertion> {
        self.check_was_generator(frame)?;
        let described = self.table(frame.table).frame(frame.id);
        let (variables, evaluating) = (described.variables, described.state == State::Evaluating);
        let surplus = |end: usize| Error::Surplus { index: end as u32, wanted: variables };
        let mut new = false;
        if (variables == 0 || count == 0) && start < input.tokens.len() {
            return Err(surplus(start));
        }
        if variables == 0 && count > 0 && evaluating {
            self.change(frame.table, |table, _| table.insert_ground(frame.id))?;
            new = self.complete(frame);
        }
        for left in (0..count).rev().take_while(|_| variables > 0) {
            let (end, _) = input.check(start, variables as usize)?;
            if left == 0 && end < input.tokens.len() {
                return Err(surplus(end));
            }
            let answer = Input { tokens: &input.tokens[start..end], ..input };
            if evaluating {
                new |= self.change(frame.table, |table, scratch| {
                    table.stst_insert_answer(frame.id, answer, scratch)
                })?;
            }
            start = end;
        }
        Ok(if evaluating { Insertion::of(new) } else { Insertion::Pruned })
    }
}
