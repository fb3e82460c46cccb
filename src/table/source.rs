//! Where a retrieval looks for a frame's newer rows: in the log itself, or in an index.

use super::scratch::Scratch;
use super::store::{Held, IndexEntry};
use super::*;
use crate::arena::NONE;
use crate::error::Result;
use crate::trie::{Index, Probes};

/// So few new rows are looked at directly, by a frame that has no index yet.
const FEW_ROWS: u32 = 8;
/// Building an index costs about as much as scanning its rows this many times.
const SCANS_PER_INDEX: u64 = 4;
/// Each index costs time and memory per answer. Past this many, a trie gets only coarse ones.
const MOST_INDEXES: usize = 16;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Source {
    /// No row can match.
    Nothing,
    Log,
    /// The rows of a ground log that agree with the template in this column.
    Column(usize),
    /// It is current.
    Index(u32),
}

impl Table {
    #[inline(always)]
    pub(super) fn source(&mut self, id: u32, since: u32) -> Result<Source> {
        if self.live(id).index == NONE
            && let Some(source) = self.source_without_index(id, since)
        {
            return Ok(source);
        }
        self.current_index(id).map(Source::Index)
    }

    #[inline(never)]
    fn source_without_index(&mut self, id: u32, since: u32) -> Option<Source> {
        let (frame, trie, template) = (self.frame(id), self.trie(id), self.template(id));
        let rows = trie.len() - since;
        if rows <= FEW_ROWS {
            return Some(Source::Log);
        }
        let column =
            template.iter().position(|term| term.is_ground()).filter(|_| trie.is_ground())?;
        let bound = template.iter().take_while(|term| term.is_ground()).count();
        if bound > 0 && !trie.has_prefix(&template[..bound]) {
            return Some(Source::Nothing);
        }
        // A consumer will need an index to wake it. Others scan until one would have paid.
        let unindexed = self.stores.all[frame.store as usize].first_index == NONE;
        let scanned = self.scanned + u64::from(rows);
        (unindexed
            && frame.state != State::Consuming
            && scanned <= SCANS_PER_INDEX * self.counts.answers)
            .then(|| {
                self.scanned = scanned;
                Source::Column(column)
            })
    }

    /// Lists in `scratch.positions`, oldest first, the rows from `since` on that may match.
    #[inline(never)]
    pub(super) fn candidates(
        &self,
        id: u32,
        source: Source,
        since: u32,
        scratch: &mut Scratch,
    ) -> Result<()> {
        let (trie, template, found) = (self.trie(id), self.template(id), &mut scratch.positions);
        let mut newer = since..trie.len();
        found.clear();
        match source {
            Source::Nothing => Ok(()),
            Source::Log => newer.try_for_each(|position| found.push(position)),
            Source::Column(column) => {
                let (log, width, wanted) = (&trie.log()[column..], trie.width(), template[column]);
                newer
                    .filter(|&at| log[at as usize * width] == wanted)
                    .try_for_each(|at| found.push(at))
            }
            Source::Index(index) => {
                self.indexes.get(index).candidates(template, &self.terms, since, found)
            }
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
}
