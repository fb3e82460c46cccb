//! Telling the scheduler which frames may have changed, so that it polls no others.
//!
//! A watched frame is reported once, when it gets an answer or changes state. A consumer learns
//! of answers from the index that serves it, which catches up when the scheduler next asks.

use super::frame::Frame;
use super::store::Held;
use super::*;
use crate::arena::{Buf, Heap, NONE};
use crate::error::Result;

/// A link in the list of an index's or a bucket's watchers.
struct Watcher {
    frame: u32,
    next: u32,
}

pub(super) struct Watches {
    watchers: Buf<Watcher>,
    /// Has room for all watched frames, so that reporting one cannot fail.
    changed: Buf<u32>,
    watched: usize,
    /// Indexes with watchers that are behind their log. Has room for all indexes.
    behind: Buf<u32>,
    /// Whether the space's list of tables with news has this one.
    pub(super) listed: bool,
}

impl Watches {
    pub(super) fn new(heap: &Heap) -> Self {
        Self {
            watchers: Buf::new(heap),
            changed: Buf::new(heap),
            watched: 0,
            behind: Buf::new(heap),
            listed: false,
        }
    }

    #[inline(always)]
    pub(super) fn has_news(&self) -> bool {
        !self.changed.is_empty() || !self.behind.is_empty()
    }

    /// Whether every watched frame with something new has been touched.
    #[inline(always)]
    pub(super) fn is_current(&self) -> bool {
        self.behind.is_empty()
    }

    pub(super) fn forget_indexes(&mut self) {
        self.watchers.clear();
        self.behind.clear();
    }

    #[inline(always)]
    fn touch(&mut self, id: u32, frame: &mut Frame) {
        if frame.watched {
            frame.watched = false;
            self.watched -= 1;
            self.changed.push_reserved(id);
        }
    }

    /// Touches a list's frames, and unlinks those that are complete.
    #[inline]
    fn touch_all(&mut self, first: &mut u32, frames: &mut [Frame]) {
        let (mut previous, mut at) = (NONE, *first);
        while let Some(&Watcher { frame, next }) = self.watchers.get(at as usize) {
            self.touch(frame, &mut frames[frame as usize]);
            if frames[frame as usize].state != State::Complete {
                previous = at;
            } else if previous == NONE {
                *first = next;
            } else {
                self.watchers[previous as usize].next = next;
            }
            at = next;
        }
    }

    fn link(&mut self, first: &mut u32, frame: u32) {
        let next = std::mem::replace(first, self.watchers.len() as u32);
        self.watchers.push_reserved(Watcher { frame, next });
    }
}

impl Table {
    #[inline(always)]
    pub(super) fn touch(&mut self, id: u32) {
        self.watches.touch(id, &mut self.frames[id as usize]);
    }

    /// Notes that a store has new rows.
    #[inline(always)]
    pub(super) fn touch_store(&mut self, store: u32) {
        let mut index = self.stores.all[store as usize].first_index;
        while let Some(entry) = self.indexes.0.get_mut(index as usize) {
            if entry.armed {
                entry.armed = false;
                self.watches.behind.push_reserved(index);
            }
            index = entry.next;
        }
    }

    #[inline(always)]
    pub(super) fn catch_up(&mut self, index: u32) -> Result<()> {
        let trie = self.stores.trie(self.indexes.0[index as usize].store);
        if self.indexes.get(index).is_current(trie) { Ok(()) } else { self.sort_in(index) }
    }

    #[inline(never)]
    fn sort_in(&mut self, index: u32) -> Result<()> {
        let entry = &mut self.indexes.0[index as usize];
        let trie = self.stores.trie(entry.store);
        match &mut entry.held {
            Held::Own(index) => index.catch_up(trie, &self.terms, |bucket| {
                self.watches.touch_all(bucket.unwrap_or(&mut entry.watchers), &mut self.frames);
            }),
            Held::Shared(_) => Ok(()),
        }
    }

    /// The frame is evaluating or consuming, and has no answer to retrieve.
    #[inline]
    fn watch(&mut self, id: u32) -> Result<()> {
        if self.frame(id).state == State::Consuming && !self.live(id).registered {
            self.register(id)?;
        }
        if !self.frame(id).watched {
            self.watches.changed.reserve(self.watches.watched + 1)?;
            self.watches.watched += 1;
            self.frame_mut(id).watched = true;
        }
        Ok(())
    }

    fn register(&mut self, id: u32) -> Result<()> {
        let index = self.current_index(id)?;
        self.watches.watchers.reserve_index(2)?;
        self.watches.behind.reserve(self.indexes.0.len() - self.watches.behind.len())?;
        let template = self.tuples.get(self.frame(id).template, self.trie(id).width());
        let (entry, live) =
            (&mut self.indexes.0[index as usize], &mut self.lives[self.frames[id as usize].live]);
        if let Held::Own(sorted) = &mut entry.held
            && !sorted.probes.is_empty()
        {
            live.bucket = sorted.make_bucket(template, &self.terms)?;
            self.watches.link(sorted.watchers(live.bucket), id);
        }
        // One that has had watchers is armed already, or is waiting in `behind` to be.
        entry.armed |= !std::mem::replace(&mut entry.ever_watched, true);
        self.watches.link(&mut entry.watchers, id);
        live.registered = true;
        Ok(())
    }

    #[inline]
    fn next_changed(&mut self) -> Result<Option<u32>> {
        while let Some(&index) = self.watches.behind.last() {
            self.catch_up(index)?;
            self.watches.behind.pop();
            self.indexes.0[index as usize].armed = true;
        }
        Ok(self.watches.changed.pop())
    }
}

impl Space {
    #[inline]
    pub(crate) fn watch(&mut self, frame: FrameRef) -> Result<()> {
        self.change(frame.table, |table, _| table.watch(frame.id))
    }

    /// A watched frame that may have changed.
    #[inline]
    pub(crate) fn next_changed(&mut self) -> Result<Option<FrameRef>> {
        while let Some(&table) = self.news.last() {
            let entry = &mut self.tables[table as usize];
            if let Some(id) = entry.next_changed()? {
                return Ok(Some(FrameRef { table, id }));
            }
            entry.watches.listed = false;
            self.news.pop();
        }
        Ok(None)
    }
}
