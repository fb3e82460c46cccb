//! Abolishing single subgoals, and getting their memory back while the table is in use.
//!
//! An abolished frame is unlisted at once, and freed when nobody reads it. Rows of a store have no
//! owner, so they cannot go with it. Instead the STST is **sealed**: its readers stay with it, and
//! new generators fill a new one. Once a share of the table is garbage, `tidy` gives those that
//! are left a copy of their answers, and frees the stores. So each subgoal pays for one copy.

use super::Table;
use crate::answers::{Context, List, StoreIndex};
use crate::arena::{Buf, Idx, Stack, boxed, work};
use crate::error::{Error, Result};
use crate::subgoal::{Finder, Handles, State};
use crate::table::Mode;
use crate::term::{Goal, Marks, Symbols, Terms, unify};
use crate::trie::FrameIndex;

/// So few calls are looked at one by one.
const FEW_CALLS: usize = 16;

/// A subscription takes about as much room as so many answers.
const SUBSCRIPTION: u32 = 16;

/// What a collection must leave of a table.
pub(crate) trait Readers {
    fn read_frame(&self, frame: FrameIndex) -> bool;
    fn read_store(&self, store: StoreIndex) -> bool;
}

impl Table {
    /// The listed frames that unify with a pattern, in order. If `exact`, only its variant counts in
    /// a variant table.
    pub(crate) fn matching(
        &mut self,
        pattern: Goal,
        exact: bool,
        terms: &mut Terms,
    ) -> Result<Stack<FrameIndex>> {
        let (calls, heap) = (self.frames.calls(), self.words.heap());
        let all_alike = !self.has_readers_only && self.generators.are_all_like(pattern.call);
        if all_alike || exact && self.declaration.mode == Mode::Variant {
            return Stack::of(calls.find(pattern.call).as_slice());
        }
        // Making the index costs a few scans, so the first pattern just scans.
        if self.finder.is_none() && calls.listed_count() > FEW_CALLS && self.scanned {
            self.finder = Some(boxed(Finder::of(calls, heap)?, heap)?);
        }
        self.scanned = true;
        let (mut candidates, mut matching) = (Stack::new(), Stack::new());
        match &mut self.finder {
            Some(finder) => candidates = finder.candidates(pattern.call, calls, terms)?,
            None => calls.listed(0).try_for_each(|frame| candidates.push(frame))?,
        }
        for &frame in candidates.iter() {
            match unify(terms, pattern, calls.get(frame), &mut Symbols::new()) {
                Ok(false) => {}
                Ok(true) | Err(Error::Limit(_)) => matching.push(frame)?,
                Err(error) => return Err(error),
            }
        }
        Ok(matching)
    }

    /// Keeps new calls from finding some listed frames, or getting their answers.
    pub(crate) fn unlist(&mut self, frames: &[FrameIndex], terms: &Terms) -> Result<()> {
        self.abolished.extend(frames)?;
        work::count(frames.len());
        for &frame in frames {
            self.generators.remove(self.frames.calls().get(frame), terms);
            self.frames.unlist(frame);
        }
        self.answers.stores_mut().seal();
        Ok(())
    }

    pub(crate) fn has_abolished(&self) -> bool {
        !self.abolished.is_empty()
    }

    /// Frees the abolished frames that are not in use, and says whether there were any.
    pub(crate) fn collect(
        &mut self,
        readers: &impl Readers,
        handles: &mut Handles,
        context: &mut Context,
    ) -> bool {
        let (mut abolished, mut freed) = (self.abolished.take(), 0);
        work::count(abolished.len());
        abolished.retain(|frame| {
            let stays = readers.read_frame(frame) || self.frames.state(frame) == State::Evaluating;
            freed += if stays { 0 } else { self.free(frame, handles, context) };
            stays
        });
        abolished.shrink();
        self.abolished = abolished;
        self.garbage += freed;
        context.terms.note_freed(freed);
        if freed > 0 && 4 * self.garbage >= self.weight() {
            self.tidy(readers, handles, context);
        }
        freed > 0
    }

    /// Gives the weight that has gone.
    fn free(&mut self, frame: FrameIndex, handles: &mut Handles, context: &mut Context) -> usize {
        self.own_copy(frame);
        let list = self.frames.remove(frame, context.news);
        let weight = self.weight_of(1, self.answers.count(list).into());
        self.segments.remove(frame, self.answers.end(list), handles);
        self.answers.remove(list);
        self.answers.unpublish(frame);
        let word = self.words.get_mut(frame.index()).map_or(0, std::mem::take);
        context.terms.host().release_word(word);
        weight
    }

    /// Without memory, it only gives less back.
    fn tidy(&mut self, readers: &impl Readers, handles: &mut Handles, context: &mut Context) {
        (self.garbage, self.finder) = (0, None);
        self.generators.forget_search();
        if self.answers.stores().count() > 0 {
            _ = self.free_stores(readers, context);
        }
        self.segments.retain(|view| self.answers.stores().get(view.store).is_some(), handles);
        self.answers.sort_free_places();
        for frame in self.frames.all() {
            self.own_copy(frame);
            if let Some(moved) = self.answers.lower(self.frames.list(frame)) {
                self.frames.set_list(frame, moved);
            }
        }
        self.answers.sort_free_places();
        self.frames.shrink(handles);
        let words = self.words.iter().rposition(|&word| word != 0).map_or(0, |last| last + 1);
        self.words.truncate(words);
        self.words.shrink();
    }

    /// Frees each store whose readers can all leave it, if their copies take no more room.
    fn free_stores(&mut self, readers: &impl Readers, context: &mut Context) -> Result<()> {
        const STAYS: u32 = u32::MAX;
        let (stores, mut copies) = (self.answers.stores(), Buf::new(self.heap()));
        copies.pad(stores.end(), 0)?;
        let in_use = stores.all().filter(|&it| stores.is_pinned(it) || readers.read_store(it));
        in_use.chain(self.answers.published()).for_each(|store| copies[store.index()] = STAYS);
        for frame in self.frames.all() {
            let Some(store) = self.subscribed_to(frame) else { continue };
            let count = self.answers_to_take(frame, context)?;
            let more = count.map_or(STAYS, |count| count.saturating_sub(SUBSCRIPTION));
            copies[store.index()] = more.saturating_add(copies[store.index()]);
        }
        let goes = |table: &Self, store: StoreIndex| {
            copies[store.index()] <= table.answers.stores().trie(store).len()
        };
        for frame in self.frames.all() {
            if self.subscribed_to(frame).is_some_and(|store| goes(self, store)) {
                let (list, variables) = (self.frames.list(frame), self.frames.variables(frame));
                let own = self.answers.leave_store(list, variables, context.terms)?;
                self.frames.set_list(frame, own);
                self.finish_list(frame);
            }
        }
        let mut going = Stack::<StoreIndex>::new();
        self.answers
            .stores()
            .all()
            .filter(|&it| goes(self, it))
            .try_for_each(|it| going.push(it))?;
        self.answers.free_stores(&going, self.declaration.has_stores());
        Ok(())
    }

    /// How many answers a frame would take with it from its store. `None` if it is to stay.
    fn answers_to_take(&mut self, frame: FrameIndex, context: &mut Context) -> Result<Option<u32>> {
        let (list, state) = (self.frames.list(frame), self.frames.state(frame));
        let Some(index) = list.subscription() else { return Ok(None) };
        if self.frames.is_complete(frame) {
            match self.next(frame, self.answers.end(list), context) {
                Err(Error::Limit(_)) => return Ok(None),
                retrieved => _ = retrieved?,
            }
        }
        let stores = self.answers.stores();
        let (count, rows) = (stores.len(index), stores.trie(stores.store_of(index)).len());
        let can_leave = match state {
            // A store that is all one generator's own holds no garbage.
            State::Complete { was_generator } => {
                !was_generator || count < rows || rows <= SUBSCRIPTION
            }
            State::Consuming => false,
            _ => !self.frames.has_consumers(frame) && !stores.has_had_open(index),
        };
        Ok(can_leave.then_some(count))
    }

    /// The store that has a frame's answers.
    pub(crate) fn store_read_by(&self, frame: FrameIndex) -> Option<StoreIndex> {
        let copied = || self.frames.copied_at(frame).and(self.answers.stores().first_stst());
        self.subscribed_to(frame).or_else(copied)
    }

    /// Once the STST is sealed, an answer that was copied from it counts as its frame's own.
    pub(super) fn own_copy(&mut self, frame: FrameIndex) {
        if self.frames.copied_at(frame).is_some() {
            let list = self.frames.list(frame);
            self.answers.count_stored(self.answers.count(list));
            self.frames.set_list(frame, list);
        }
    }

    fn subscribed_to(&self, frame: FrameIndex) -> Option<StoreIndex> {
        self.frames.list(frame).subscription().map(|index| self.answers.stores().store_of(index))
    }

    /// Frees what only a generator needs, if the frame is complete.
    pub(super) fn finish_list(&mut self, frame: FrameIndex) {
        if self.frames.is_complete(frame) {
            self.finish(self.frames.list(frame));
        }
    }

    #[inline(always)]
    pub(super) fn finish(&mut self, list: List) {
        // A trie that is likely to become a store keeps its levels, which answer ground calls.
        if !(self.declaration.mode == Mode::Subsumptive && matches!(list, List::Own(_))) {
            self.answers.finish(list);
        }
    }

    fn weight_of(&self, frames: usize, answers: u64) -> usize {
        (8 * frames + answers as usize) * 4 * (1 + self.declaration.arity)
    }

    /// About how many bytes a collection must look at.
    pub(crate) fn weight(&self) -> usize {
        let calls = self.frames.calls();
        let frames = calls.listed_count() + self.abolished.len();
        self.weight_of(frames, self.answers.counts().answers()) + 8 * calls.end()
    }

    pub(crate) fn mark(&self, terms: &Terms, marks: &mut Marks) -> Result<()> {
        for frame in self.frames.all() {
            marks.add(terms, self.frames.calls().get(frame))?;
            self.answers.mark(self.frames.list(frame), terms, marks)?;
        }
        let mut shapes = self.finder.iter().flat_map(|finder| finder.symbols());
        shapes.try_for_each(|symbols| marks.add(terms, symbols))?;
        self.generators.mark(terms, marks)?;
        self.answers.stores().mark(terms, marks)
    }
}
