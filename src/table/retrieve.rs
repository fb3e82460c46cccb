//! Incremental retrieval: bringing a frame's return list, or its pending index, up to date.

use super::pending::Pending;
use super::return_list::{BINDINGS, ReturnList};
use super::scratch::Scratch;
use super::store::{Held, IndexEntry};
use super::*;
use crate::arena::{NONE, boxed};
use crate::error::Result;
use crate::term::all_ground;
use crate::trie::{Index, Probes, SubgoalTrie};
use std::ops::ControlFlow;

/// So few new rows are looked at directly, by a frame that has no index yet.
const FEW_ROWS: u32 = 8;
/// Each index costs time and memory per answer. Past this many, a trie gets only coarse ones.
const MOST_INDEXES: usize = 16;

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
            self.candidates(id, since, scratch)?;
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
        if since < now && !self.append_exactly(id, since)? {
            self.candidates(id, since, scratch)?;
            for nth in 0..scratch.positions.len() {
                let position = scratch.positions[nth];
                self.admit(id, position, scratch)?;
                self.frame_mut(id).timestamp = position + 1;
            }
        }
        self.frame_mut(id).timestamp = now;
        Ok(())
    }

    /// In a ground trie, most frames can take their bucket as it is, without a look at the rows.
    #[inline]
    fn append_exactly(&mut self, id: u32, since: u32) -> Result<bool> {
        if !self.trie(id).is_ground()
            || self.live(id).seen.is_some()
            || !self.wants_index(id, since)
        {
            return Ok(false);
        }
        let index = self.current_index(id)?;
        let (now, live) = (self.trie(id).len(), self.live(id));
        if !live.exact {
            return Ok(false);
        }
        let (sorted, mut bucket) = (self.indexes.get(index), live.bucket);
        if sorted.probes.is_empty() {
            return self.frames[id as usize]
                .answers
                .append(since, now - since, &mut self.lists)
                .map(|()| true);
        }
        if bucket == NONE {
            let Some(found) = sorted.bucket(self.template(id), &self.terms) else {
                return Ok(true);
            };
            bucket = found;
            self.lives[self.frames[id as usize].live].bucket = bucket;
        }
        let answers = &mut self.frames[id as usize].answers;
        answers
            .append_bucket((index, bucket), sorted.positions(bucket), since, &mut self.lists)
            .map(|()| true)
    }

    #[inline]
    fn wants_index(&self, id: u32, since: u32) -> bool {
        self.live(id).index != NONE
            || self.trie(id).len() - since > FEW_ROWS && !self.cannot_match(id)
    }

    /// Whether the trie's own levels show that no row starts as the template does.
    fn cannot_match(&self, id: u32) -> bool {
        let (trie, template) = (self.trie(id), self.template(id));
        let bound = template.iter().take_while(|term| term.is_ground()).count();
        bound > 0 && trie.is_ground() && !trie.has_prefix(&template[..bound])
    }

    /// Lists in `scratch.positions`, oldest first, the rows from `since` on that may match.
    #[inline(never)]
    fn candidates(&mut self, id: u32, since: u32, scratch: &mut Scratch) -> Result<()> {
        scratch.positions.clear();
        let mut rows = since..self.trie(id).len();
        if self.wants_index(id, since) {
            let index = self.current_index(id)?;
            self.indexes.get(index).candidates(
                self.template(id),
                &self.terms,
                since,
                &mut scratch.positions,
            )
        } else if rows.len() <= FEW_ROWS as usize {
            rows.try_for_each(|position| scratch.positions.push(position))
        } else {
            Ok(())
        }
    }

    /// The index that serves a frame, caught up with the log.
    #[inline]
    pub(super) fn current_index(&mut self, id: u32) -> Result<u32> {
        if self.live(id).index == NONE {
            self.choose_index(id)?;
        }
        let index = self.live(id).index;
        self.catch_up(index).map(|()| index)
    }

    #[inline(never)]
    fn choose_index(&mut self, id: u32) -> Result<()> {
        let (store, template) = (self.frame(id).store, self.template(id));
        let first = self.stores.all[store as usize].first_index;
        let find = |probes| {
            self.indexes.chain(first).find(|&index| self.indexes.get(index).probes == probes)
        };
        let mut probes = Probes::of(template, &self.terms);
        let mut found = find(probes);
        if found.is_none() && self.indexes.chain(first).count() >= MOST_INDEXES {
            probes = probes.coarse();
            found = find(probes);
        }
        let exact = probes.decide(template, self.frame(id).variables);
        let index = match found {
            Some(index) => index,
            None => {
                let index = self.indexes.0.reserve_index(1)?;
                let held = match &self.stores.compiled {
                    Some(compiled) => Held::Shared(compiled.index(probes, &self.terms)?),
                    None => Held::Own(Index::new(probes, self.stores.trie(store), &self.heap)),
                };
                self.indexes.0.push_reserved(IndexEntry {
                    held,
                    store,
                    next: first,
                    watchers: NONE,
                    ever_watched: false,
                    armed: false,
                });
                self.stores.all[store as usize].first_index = index;
                index
            }
        };
        let live = self.live_mut(id);
        (live.index, live.exact) = (index, exact);
        Ok(())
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
        self.terms.substitute(template, &scratch.bindings, &mut scratch.row, &mut scratch.work)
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
            self.candidates(id, since, scratch)?;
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
