//! Incremental retrieval: bringing a frame's return list, or its pending index, up to date.

use super::pending::Pending;
use super::return_list::{BINDINGS, ReturnList};
use super::scratch::Scratch;
use super::source::Source;
use super::*;
use crate::arena::{NONE, boxed};
use crate::error::Result;
use crate::term::all_ground;
use crate::trie::SubgoalTrie;
use std::ops::ControlFlow;

impl Table {
    /// Gives a frame that is not evaluating every answer that the trie has for it.
    #[inline]
    pub(super) fn retrieve(&mut self, id: u32, scratch: &mut Scratch) -> Result<()> {
        if self.frame(id).variables == 0 {
            self.retrieve_ground(id, scratch)?;
        } else {
            if self.live(id).pending.is_some() {
                self.return_pending(id, scratch)?;
            }
            self.retrieve_newer(id, scratch)?;
        }
        if self.frame(id).state == State::Complete {
            self.close(id);
        }
        Ok(())
    }

    #[inline(never)]
    fn retrieve_ground(&mut self, id: u32, scratch: &mut Scratch) -> Result<()> {
        let (trie, since) = (self.trie(id), self.frame(id).timestamp);
        let now = trie.len();
        if since == now || self.frame(id).answers.len() > 0 {
            return Ok(());
        }
        let mut found = trie.has_prefix(self.template(id));
        if !found && !trie.is_ground() {
            let source = self.source(id, since)?;
            self.candidates(id, source, since, scratch)?;
            for nth in 0..scratch.positions.len() {
                found = found || self.unifies(id, scratch.positions[nth], scratch)?;
            }
        }
        self.frame_mut(id).timestamp = now;
        if found {
            self.frame_mut(id).answers = ReturnList::yes();
            self.finish(id);
        }
        Ok(())
    }

    #[inline]
    fn retrieve_newer(&mut self, id: u32, scratch: &mut Scratch) -> Result<()> {
        let (since, now) =
            (self.frame(id).timestamp.max(self.live(id).collected), self.trie(id).len());
        if since < now {
            let source = self.source(id, since)?;
            if !self.append_exactly(id, source, since)? {
                self.candidates(id, source, since, scratch)?;
                for nth in 0..scratch.positions.len() {
                    let position = scratch.positions[nth];
                    self.admit(id, position, scratch)?;
                    self.frame_mut(id).timestamp = position + 1;
                }
            }
        }
        self.frame_mut(id).timestamp = now;
        Ok(())
    }

    /// In a ground trie, most frames can take their bucket as it is, without a look at the rows.
    #[inline]
    fn append_exactly(&mut self, id: u32, source: Source, since: u32) -> Result<bool> {
        let Source::Index(index) = source else { return Ok(source == Source::Nothing) };
        let frame = &mut self.frames[id as usize];
        let (trie, live) = (self.stores.trie(frame.store), &mut self.lives[frame.live]);
        if !live.exact || !trie.is_ground() || live.seen.is_some() {
            return Ok(false);
        }
        let sorted = self.indexes.get(index);
        if sorted.probes.is_empty() {
            frame.answers.append(since, trie.len() - since, &mut self.lists)?;
            return Ok(true);
        }
        if live.bucket == NONE {
            let template = self.tuples.get(frame.template, trie.width());
            live.bucket = sorted.bucket(template, &self.terms).unwrap_or(NONE);
        }
        if live.bucket != NONE {
            let positions = sorted.positions(live.bucket);
            frame.answers.append_bucket((index, live.bucket), positions, since, &mut self.lists)?;
        }
        Ok(true)
    }

    /// Unifies a frame's template with a row, leaving the result in `scratch.bindings`.
    fn unifies(&mut self, id: u32, position: u32, scratch: &mut Scratch) -> Result<bool> {
        let Scratch { bindings, work, unifier, .. } = scratch;
        let frame = &self.frames[id as usize];
        let row = self.stores.trie(frame.store).row(position);
        let template = self.tuples.get(frame.template, row.len());
        if all_ground(row) {
            self.terms.matches(template, row, bindings, work)
        } else {
            unifier.unify(&mut self.terms, (template, frame.variables), row, bindings, work)
        }
    }

    /// Adds a row to the return list, if it matches and gives bindings that the frame lacks.
    #[inline(never)]
    fn admit(&mut self, id: u32, position: u32, scratch: &mut Scratch) -> Result<()> {
        if !self.unifies(id, position, scratch)? {
            return Ok(());
        }
        self.terms.checked_size(&scratch.bindings)?;
        if self.has_seen(id, scratch)? {
            return Ok(());
        }
        if all_ground(self.trie(id).row(position)) {
            return self.frames[id as usize].answers.append(position, 1, &mut self.lists);
        }
        if all_ground(&scratch.bindings) {
            // If the trie holds this very instance, the frame gets these bindings from that row.
            self.instantiate(id, scratch)?;
            if self.trie(id).has_prefix(&scratch.row) {
                return Ok(());
            }
        }
        let leaf = self.seen_leaf(id, scratch)?;
        let entry = BINDINGS | self.tuples.add(&scratch.bindings)?;
        self.frames[id as usize].answers.append(entry, 1, &mut self.lists)?;
        self.mark_seen(id, leaf);
        Ok(())
    }

    /// Makes `scratch.row` the row that `scratch.bindings` are for a frame.
    #[inline]
    pub(super) fn instantiate(&mut self, id: u32, scratch: &mut Scratch) -> Result<()> {
        let template = self.tuples.get(self.frame(id).template, self.trie(id).width());
        self.terms.substitute(template, &scratch.bindings, &mut scratch.row, &mut scratch.work)?;
        self.terms.checked_size(&scratch.row).map(drop)
    }

    /// Whether the frame has had bindings, through an open answer, that subsume `scratch.bindings`.
    #[inline]
    pub(super) fn has_seen(&self, id: u32, scratch: &mut Scratch) -> Result<bool> {
        let Some(seen) = &self.live(id).seen else { return Ok(false) };
        seen.subsuming(&scratch.bindings, &self.terms, &mut scratch.search, |_| {
            ControlFlow::Break(())
        })
    }

    /// Prepares to remember `scratch.bindings`; `mark_seen` then cannot fail.
    pub(super) fn seen_leaf(&mut self, id: u32, scratch: &mut Scratch) -> Result<u32> {
        let seen = match &mut self.lives[self.frames[id as usize].live].seen {
            Some(seen) => seen,
            none => none.insert(boxed(SubgoalTrie::new(&self.heap), &self.heap)?),
        };
        seen.leaf(&scratch.bindings, &self.terms, &mut scratch.work.terms)
    }

    pub(super) fn mark_seen(&mut self, id: u32, leaf: u32) {
        if let Some(seen) = &mut self.live_mut(id).seen {
            seen.set_value(leaf, 0);
        }
    }

    /// The paper's `collect_relevant_answers`, into the pending index.
    pub(super) fn collect_relevant_answers(
        &mut self,
        id: u32,
        scratch: &mut Scratch,
    ) -> Result<()> {
        let (since, now) =
            (self.frame(id).timestamp.max(self.live(id).collected), self.trie(id).len());
        if since < now {
            let source = self.source(id, since)?;
            self.candidates(id, source, since, scratch)?;
            for nth in 0..scratch.positions.len() {
                let position = scratch.positions[nth];
                if self.unifies(id, position, scratch)? {
                    let frame = &self.frames[id as usize];
                    let live = &mut self.lives[frame.live];
                    let pending = match &mut live.pending {
                        Some(pending) => pending,
                        none => none.insert(boxed(Pending::new(), &self.heap)?),
                    };
                    pending.insert(position, self.stores.trie(frame.store), &self.heap)?;
                    live.collected = position + 1;
                }
            }
            self.live_mut(id).collected = now;
        }
        Ok(())
    }

    pub(super) fn remove_pending(&mut self, id: u32, position: u32) {
        let frame = &self.frames[id as usize];
        let slot = &mut self.lives[frame.live].pending;
        slot.take_if(|pending| {
            pending.remove(position, self.stores.trie(frame.store));
            pending.len() == 0
        });
    }

    /// Moves the pending index to the return list, oldest first.
    pub(super) fn return_pending(&mut self, id: u32, scratch: &mut Scratch) -> Result<()> {
        let Some(pending) = &self.live(id).pending else { return Ok(()) };
        scratch.positions.clear();
        pending.iter().try_for_each(|position| scratch.positions.push(position))?;
        scratch.positions.sort_unstable();
        for nth in 0..scratch.positions.len() {
            let position = scratch.positions[nth];
            self.admit(id, position, scratch)?;
            self.remove_pending(id, position);
        }
        Ok(())
    }
}
