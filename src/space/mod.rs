//! A space: its tables, the handles into them, its open files, and its memory.

mod abolish;
mod answer;
mod budget;
mod call;
mod collect;
mod collector;
mod dependants;
pub(crate) mod files;
mod negation;
pub(crate) mod pooled;
mod retire;
mod runaway;
mod tables;
mod trace;

pub(crate) use abolish::{Abolition, abolish, abolish_subgoals};
pub use answer::STST_END;
pub(crate) use call::{Hit, Request};
pub(crate) use collect::{Held, collect};
pub(crate) use collector::Collector;
pub(crate) use negation::{Delay, residual, settle};
pub(crate) use trace::explain;

use crate::answers::{Context, News, TableIndex};
use crate::arena::{Heap, Idx, Stack};
use crate::error::{Blame, Error, Limit, Result};
use crate::subgoal::{FrameRef, Handles, Kind};
use crate::table::{Declaration, EntryIndex, Mode, STST_MAX_ARITY, Table};
use crate::term::{
    Happening, Hooks, Host, Input, References, STST_REFERENCE, Symbol, Terms, Token, spell_out,
};
use std::cell::Cell;
use tables::Tables;
use trace::SubgoalText;

pub(crate) struct Space {
    host: Host,
    /// Whether the host hears of calls and completions.
    traces: bool,
    heap: Heap,
    /// For working memory, which the limit does not cover.
    work_heap: Heap,
    handles: Handles,
    tables: Tables,
    news: News,
    files: files::Files,
    pooled: Option<pooled::Membership>,
    dependants: dependants::Dependants,
    /// Whether the host has asked for references, and for a negation.
    lends: bool,
    negates: bool,
    /// About how many subgoals' worth was retired since the last collection.
    garbage: usize,
    budget: Option<crate::arena::Boxed<budget::Budget>>,
    streak: runaway::Streak,
    /// The table or subgoal that the latest `Error::Blames` is about.
    culprit: Cell<SubgoalText>,
}

impl Space {
    pub(crate) fn new(hooks: impl Hooks + 'static) -> Result<Self> {
        let (heap, work_heap) = (Heap::new()?, Heap::new()?);
        let handles = Handles::new(&heap);
        let mark = handles.make(Kind::Reference, EntryIndex::new(0), 0);
        let host = Host::new(hooks)?;
        Ok(Self {
            traces: host.traces(),
            handles,
            tables: Tables::new(host.clone(), Some(References::new(mark)), &heap),
            news: News::new(&heap),
            files: files::Files::new(&work_heap),
            pooled: None,
            dependants: dependants::Dependants::new(&work_heap),
            lends: false,
            negates: false,
            garbage: 0,
            budget: None,
            streak: runaway::Streak::default(),
            culprit: Cell::new(SubgoalText::new()),
            host,
            heap,
            work_heap,
        })
    }

    pub(crate) fn host(&self) -> &Host {
        &self.host
    }

    pub(crate) fn heap(&self) -> &Heap {
        &self.heap
    }

    pub(crate) fn work_heap(&self) -> &Heap {
        &self.work_heap
    }

    pub(crate) fn handles(&self) -> &Handles {
        &self.handles
    }

    pub(crate) fn news(&mut self) -> &mut News {
        &mut self.news
    }

    pub(crate) fn shared_terms(&mut self) -> &mut Terms {
        self.tables.shared_terms()
    }

    /// Runs something that the memory limit must not refuse.
    #[inline]
    pub(crate) fn exempt<R>(&mut self, body: impl FnOnce(&mut Self) -> R) -> R {
        Heap::exempt_in(self, Self::heap, body)
    }

    /// As `Terms::on_trial`, for a table's terms.
    #[inline]
    fn on_trial<R>(&mut self, table: TableIndex, body: impl FnOnce(&mut Self) -> R) -> R {
        Terms::on_trial(self, |space| space.tables.open(table).1, body)
    }

    /// Runs something that only looks at a table. The terms that it interns are taken back.
    pub(crate) fn look<R>(&mut self, table: TableIndex, body: impl FnOnce(&mut Self) -> R) -> R {
        self.on_trial(table, |space| space.exempt(body))
    }

    pub(crate) fn new_table_entry(
        &mut self,
        name: u64,
        arity: u32,
        mode: Mode,
    ) -> Result<EntryIndex> {
        if arity > STST_MAX_ARITY {
            return Err(Error::Limit(Limit::Arity));
        }
        self.tables
            .add_entry(name, arity as usize, mode, &mut self.news)
            .inspect(|_| self.host.hold_key(name))
    }

    /// Replaces the declaration of an entry whose table is empty.
    pub(crate) fn declare(&mut self, declaration: Declaration) -> Result<()> {
        let table = self.table_of(declaration.entry);
        if !self.tables.is_empty(table) {
            return Err(Error::State(&"only an empty table can be configured: abolish it first"));
        }
        if self.is_pooled(declaration.entry) {
            return Err(Error::State(&"a shared table must leave its pool to be configured"));
        }
        self.lends |= declaration.references;
        abolish::empty(self, table, declaration);
        Ok(())
    }

    pub(crate) fn entries(&self) -> impl ExactSizeIterator<Item = EntryIndex> + use<> {
        (0..self.tables.entry_count()).map(EntryIndex::new)
    }

    pub(crate) fn entry_handle(&self, entry: EntryIndex) -> u64 {
        self.handles.make(Kind::Table, entry, 0)
    }

    #[inline]
    pub(crate) fn entry(&self, handle: u64) -> Result<EntryIndex> {
        let entry: EntryIndex = self.handles.index(Kind::Table, handle)?;
        let known = entry.index() < self.tables.entry_count() && handle == self.entry_handle(entry);
        if known { Ok(entry) } else { Err(Error::Foreign(&"table entry")) }
    }

    /// An entry's present table.
    #[inline]
    pub(crate) fn table_of(&self, entry: EntryIndex) -> TableIndex {
        self.tables.present(entry)
    }

    #[inline]
    pub(crate) fn table(&self, table: TableIndex) -> &Table {
        self.tables.get(table)
    }

    #[inline]
    pub(crate) fn table_mut(&mut self, table: TableIndex) -> &mut Table {
        self.tables.open(table).0
    }

    pub(crate) fn is_attached(&self, table: TableIndex) -> bool {
        self.tables.attachment(table).is_some()
    }

    pub(crate) fn bytes_of(&self, table: TableIndex) -> usize {
        self.tables.bytes(table)
    }

    pub(crate) fn terms(&self, table: TableIndex) -> &Terms {
        self.tables.terms(table)
    }

    /// A table, with all that an operation on it may need.
    #[inline]
    pub(crate) fn open(&mut self, index: TableIndex) -> (&mut Table, Context<'_>, &mut Handles) {
        let (table, terms) = self.tables.open(index);
        (table, Context { table: index, terms, news: &mut self.news }, &mut self.handles)
    }

    /// Runs `body` on the host's tokens. A table with terms of its own gets references spelled out.
    #[inline]
    fn with_input<R>(
        &mut self,
        table: TableIndex,
        input: Input,
        body: impl FnOnce(&mut Self, Input) -> Result<R>,
    ) -> Result<R> {
        self.check_length(input)?;
        self.spelled(input, !self.tables.shares_terms(table), body)
    }

    /// Runs `body` on the host's tokens, with any references spelled out if that is `needed`.
    #[inline]
    pub(crate) fn spelled<R>(
        &mut self,
        input: Input,
        needed: bool,
        body: impl FnOnce(&mut Self, Input) -> Result<R>,
    ) -> Result<R> {
        let (mut bytes, spelled): (_, Stack<Symbol>);
        let mut symbols = input.0;
        if needed && self.lends && input.tokens().iter().any(|token| token.kind == STST_REFERENCE) {
            bytes = Stack::new();
            spelled = spell_out(self.tables.shared_terms(), input, &mut bytes)?;
            symbols = &spelled;
        }
        body(self, Input(symbols))
    }

    #[inline]
    pub(crate) fn frame_handle(&self, FrameRef { table, frame }: FrameRef) -> u64 {
        let name = self.table(table).calls().name(frame);
        name.map_or(0, |name| self.handles.of_name(Kind::Frame, name, 0))
    }

    #[inline(always)]
    pub(crate) fn frame_ref(&self, handle: u64) -> Result<FrameRef> {
        match self.handles.open_frame(handle) {
            Some((at, generation))
                if self.table(at.table).calls().answers_to(at.frame, generation) =>
            {
                Ok(at)
            }
            _ => Err(self.handles.fault(Kind::Frame, handle)),
        }
    }

    /// The word of the entry that a table is, or was, of.
    pub(crate) fn table_word(&self, table: TableIndex) -> u64 {
        self.tables.word(self.table(table).declaration().entry)
    }

    pub(crate) fn word(&self, handle: u64) -> Result<u64> {
        if Kind::Table.names(handle) {
            return Ok(self.tables.word(self.entry(handle)?));
        }
        self.frame_ref(handle).map(|at| self.table(at.table).word(at.frame))
    }

    pub(crate) fn set_word(&mut self, handle: u64, word: u64) -> Result<()> {
        if Kind::Table.names(handle) {
            return self.entry(handle).map(|entry| self.tables.set_word(entry, word));
        }
        let at = self.frame_ref(handle)?;
        if self.table(at.table).is_compiled() {
            return Err(Error::State(&"the frame was released when its table was compiled"));
        }
        self.table_mut(at.table).set_word(at.frame, word)
    }

    fn release_words(&mut self, table: TableIndex) {
        self.tables.open(table).0.release_words(|word| self.host.release_word(word));
    }

    /// The error that a subgoal is to blame for.
    #[cold]
    pub(crate) fn blame(&self, blame: Blame, at: FrameRef) -> Error {
        self.culprit.set(trace::goal_text(
            self,
            at.table,
            self.table(at.table).calls().get(at.frame),
        ));
        Error::Blames(blame)
    }

    /// Drops the tables, and tells the host of all that it must release.
    pub(crate) fn close(&mut self) {
        let mut table = None;
        while let Some(next) = self.tables.after(table) {
            self.release_words(*table.insert(next));
        }
        for entry in self.entries() {
            self.host.release_key(self.table(self.table_of(entry)).declaration().name);
        }
        self.tables = Tables::new(self.host.clone(), None, &self.heap);
        (self.files, self.pooled) = (files::Files::new(&self.work_heap), None);
    }
}
