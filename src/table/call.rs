//! The tabled subgoal call: finding a frame, and giving it a producer or making it one.

use super::entry::Generators;
use super::handle::Item;
use super::return_list::BINDINGS;
use super::scratch::Scratch;
use super::*;
use crate::arena::{NONE, Span};
use crate::error::Result;
use crate::term::{Input, Term};
use crate::trie::AnswerTrie;
use std::ops::ControlFlow;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Generator,
    Consumer,
    Loader,
}

#[derive(Clone, Copy)]
pub(crate) struct Call {
    pub(crate) frame: FrameRef,
    pub(crate) role: Role,
    /// How many generators a new one subsumes; `Space::subsumed` names them.
    pub(crate) subsumed: u32,
}

/// See `Frame::flat`.
pub(super) fn flat_columns(template: &[Term]) -> u8 {
    if template.len() > u8::BITS as usize || template.iter().any(|term| term.is_open_compound()) {
        return 0;
    }
    let mut columns: u8 = 0;
    for (column, term) in template.iter().enumerate() {
        columns |= u8::from(term.as_variable() == Some(columns.count_ones())) << column;
    }
    columns
}

impl Table {
    #[inline(always)]
    fn find_frame(&mut self, input: Input, scratch: &mut Scratch) -> Result<u32> {
        self.recurring.meaning(input.tokens).map_or_else(|| self.look_up(input, scratch), Ok)
    }

    #[inline(never)]
    fn look_up(&mut self, input: Input, scratch: &mut Scratch) -> Result<u32> {
        let (variables, frames) = (input.check_all(self.arity)?, self.frames.len() as u32);
        self.terms.encode(input, &mut scratch.held)?;
        let id = if self.is_compiled() {
            self.find_loader(variables, scratch)?
        } else {
            self.find_variant(variables, scratch)?
        };
        if id < frames {
            // Only speed depends on it.
            _ = self.note_recurrence(id, input);
        }
        Ok(id)
    }

    /// Many calls come just twice, and keeping those would cost memory and save nothing.
    fn note_recurrence(&mut self, id: u32, input: Input) -> Result<()> {
        self.called_twice.pad(id as usize + 1, false)?;
        if std::mem::replace(&mut self.called_twice[id as usize], true) {
            self.recurring.remember(id, input.tokens)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn find_variant(&mut self, variables: u32, scratch: &mut Scratch) -> Result<u32> {
        let leaf = self.subgoals.leaf(&scratch.held, &self.terms, &mut scratch.work.terms)?;
        if let Some(id) = self.subgoals.value(leaf) {
            return Ok(id);
        }
        let id = self.add_frame(&scratch.held, variables, leaf)?;
        self.subgoals.set_value(leaf, id);
        Ok(id)
    }

    /// A frame that subsumes this one: a complete one if there is any, else an evaluating one.
    fn find_producer(&self, id: u32, scratch: &mut Scratch) -> Result<Option<u32>> {
        match self.generators {
            _ if self.mode == Mode::Variant => Ok(None),
            Generators::Many => self.search_for_producer(id, scratch),
            Generators::Only(only) if self.can_produce(only) => {
                Ok(self.subsumes(only, id, scratch)?.then_some(only))
            }
            _ => Ok(None),
        }
    }

    #[inline]
    pub(super) fn subsumes(&self, general: u32, id: u32, scratch: &mut Scratch) -> Result<bool> {
        let Scratch { bindings, work, .. } = scratch;
        self.terms.matches(self.call(general), self.call(id), bindings, work)
    }

    fn search_for_producer(&self, id: u32, scratch: &mut Scratch) -> Result<Option<u32>> {
        let mut best = None;
        self.subgoals.subsuming(self.call(id), &self.terms, &mut scratch.search, |other| {
            match self.frame(other).state {
                State::Complete => {
                    best = Some(other);
                    return ControlFlow::Break(());
                }
                State::Evaluating => best = best.or(Some(other)),
                State::Consuming | State::Incomplete => {}
            }
            ControlFlow::Continue(())
        })?;
        Ok(best)
    }

    /// Gives an incomplete frame a producer, or makes it a generator.
    #[inline(never)]
    fn start(&mut self, id: u32, scratch: &mut Scratch) -> Result<()> {
        scratch.subsumed.clear();
        if let Some(producer) = self.find_producer(id, scratch)? {
            self.move_to_store(id, self.frame(producer).store, scratch)?;
            self.attach(id, producer);
            return Ok(());
        }
        let store = self.store_to_fill(id, scratch)?;
        self.move_to_store(id, store, scratch)?;
        // The reuse of stored answers, which may complete a ground call.
        self.retrieve(id, scratch)?;
        if self.frame(id).state == State::Incomplete {
            self.find_subsumed(id, scratch)?;
            self.begin_evaluating(id);
        }
        Ok(())
    }

    /// The store that a frame inserts into as a generator.
    fn store_to_fill(&mut self, id: u32, scratch: &mut Scratch) -> Result<u32> {
        if self.mode == Mode::Retroactive {
            return self.fit_spine(id, scratch).map(|()| 0);
        }
        let frame = self.frame(id);
        let (call, variables, store) = (frame.call, frame.variables, frame.store);
        if store != NONE && self.stores.all[store as usize].spine == call {
            return Ok(store);
        }
        // What it read from a lost producer are repeats for it, so its consumers need them here.
        let mut trie = AnswerTrie::new(variables);
        for at in 0..frame.answers.len() {
            self.bindings(id, at, scratch)?;
            trie.insert(&scratch.bindings, &self.heap)?;
        }
        let answers = trie.len();
        let store = self.stores.add(call, trie)?;
        self.counts.answers += u64::from(answers);
        Ok(store)
    }

    /// The answer template of a frame whose subgoal is an instance of `spine`.
    pub(super) fn make_template(
        &mut self,
        id: u32,
        spine: u32,
        scratch: &mut Scratch,
    ) -> Result<u32> {
        let (call, variables) = (self.frame(id).call, self.frame(id).variables);
        if spine == call {
            return self.tuples.distinct_variables(variables);
        }
        let (spine, template) = (self.tuples.get(spine, self.arity), &mut scratch.bindings);
        let fits = self.terms.matches(spine, self.call(id), template, &mut scratch.work)?;
        assert!(fits, "a store's spine subsumes its subgoals");
        self.tuples.add_unless_at(template, call)
    }

    pub(super) fn set_template(&mut self, id: u32, template: u32) {
        self.frame_mut(id).template = template;
        self.frame_mut(id).flat = flat_columns(self.template(id));
    }

    /// Only in a subsumptive table can a frame already be in another store.
    pub(super) fn move_to_store(
        &mut self,
        id: u32,
        store: u32,
        scratch: &mut Scratch,
    ) -> Result<()> {
        if self.frame(id).store == store {
            return Ok(());
        }
        let template = self.make_template(id, self.stores.all[store as usize].spine, scratch)?;
        // Positions and timestamps belong to the old trie. Bindings mean the same anywhere.
        let mut entries = Span::default();
        for at in 0..self.frame(id).answers.len() {
            self.bindings(id, at, scratch)?;
            let leaf = self.seen_leaf(id, scratch)?;
            self.mark_seen(id, leaf);
            self.lists.push(&mut entries, BINDINGS | self.tuples.add(&scratch.bindings)?)?;
        }
        let frame = &mut self.frames[id as usize];
        frame.answers.replace(entries, &mut self.lists);
        (frame.store, frame.timestamp) = (store, 0);
        let live = &mut self.lives[frame.live];
        (live.collected, live.pending) = (0, None);
        live.forget_index();
        self.set_template(id, template);
        Ok(())
    }
}

impl Space {
    #[inline(always)]
    pub(crate) fn subgoal_search(&mut self, table: u32, input: Input) -> Result<Call> {
        let id = self.tables[table as usize].find_frame(input, &mut self.scratch)?;
        self.restart(FrameRef { table, id })
    }

    /// Starts a frame if it is incomplete, and says what a call of it is.
    #[inline(always)]
    pub(crate) fn restart(&mut self, frame: FrameRef) -> Result<Call> {
        let table = self.table(frame.table);
        let (state, named) = (table.frame(frame.id).state, table.frame(frame.id).slot != NONE);
        if state == State::Incomplete || !named {
            return self.start(frame);
        }
        Ok(self.reader(frame))
    }

    #[inline(always)]
    fn reader(&self, frame: FrameRef) -> Call {
        let table = self.table(frame.table);
        let complete = table.frame(frame.id).state == State::Complete;
        if self.host.trace.is_some() {
            let event = if complete { STST_EVENT_LOADER } else { STST_EVENT_CONSUMER };
            self.trace(event, frame, table.producer(frame.id));
        }
        Call { frame, role: if complete { Role::Loader } else { Role::Consumer }, subsumed: 0 }
    }

    /// A frame gets its handle last, so the host never holds one that is half made.
    #[inline(never)]
    fn start(&mut self, frame: FrameRef) -> Result<Call> {
        let table = self.table(frame.table);
        let (state, named) = (table.frame(frame.id).state, table.frame(frame.id).slot != NONE);
        let again = state == State::Incomplete
            && (table.frame(frame.id).was_generator || table.live(frame.id).orphaned);
        if !named {
            self.handles.reserve()?;
        }
        if state == State::Incomplete {
            self.change(frame.table, |table, scratch| table.start(frame.id, scratch))?;
        }
        let table = &mut self.tables[frame.table as usize];
        if !named {
            table.frame_mut(frame.id).slot = self.handles.take(frame.table, Item::Frame(frame.id));
        }
        if table.frame(frame.id).state != State::Evaluating {
            return Ok(self.reader(frame));
        }
        table.counts.restarts += u64::from(again);
        self.trace(if again { STST_EVENT_RESTART } else { STST_EVENT_GENERATOR }, frame, None);
        Ok(Call { frame, role: Role::Generator, subsumed: self.scratch.subsumed.len() as u32 })
    }
}
