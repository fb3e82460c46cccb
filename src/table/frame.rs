//! Subgoal frames. What a cursor needs stays until the table is abolished; the rest, `Live`, goes
//! once the frame is complete and its return list is final.

use super::pending::Pending;
use super::return_list::ReturnList;
use crate::arena::{Boxed, Buf, Heap, NONE};
use crate::error::Result;
use crate::trie::SubgoalTrie;
use std::ops::{Index, IndexMut};

/// A subgoal frame. Abolishing its table makes it stale.
pub type FrameHandle = u64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct FrameRef {
    pub(crate) table: u32,
    pub(crate) id: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum State {
    /// New, or abandoned, or its producer was.
    Incomplete,
    Evaluating,
    Consuming,
    Complete,
}

pub(crate) struct Frame {
    pub(crate) state: State,
    pub(super) was_generator: bool,
    /// Whether the scheduler is to hear of its next change.
    pub(super) watched: bool,
    /// If the template's columns are all variables or ground, and few: those columns where a
    /// variable first occurs, a bit each. Otherwise 0.
    pub(super) flat: u8,
    pub(crate) variables: u32,
    /// Where the subgoal's arguments and its answer template start in the table's tuples.
    pub(super) call: u32,
    pub(super) template: u32,
    pub(super) store: u32,
    pub(crate) timestamp: u32,
    pub(crate) answers: ReturnList,
    /// `NONE` until a call of it has succeeded.
    pub(super) slot: u32,
    pub(super) live: u32,
    /// The scheduler's list of consumers that wait for this frame.
    pub(crate) waiting: u32,
}

pub(super) struct Live {
    /// In the subgoal trie. Links the free records too.
    pub(super) leaf: u32,
    /// The generator in whose list of consumers this frame is.
    pub(super) producer: u32,
    pub(super) first_consumer: u32,
    pub(super) next_consumer: u32,
    /// Rows before this have been looked at for the pending index. It runs ahead of the
    /// timestamp after case 3, which the paper leaves as it is.
    pub(super) collected: u32,
    /// The index and bucket that serve this frame's retrievals, once it has needed them.
    pub(super) index: u32,
    pub(super) bucket: u32,
    /// Whether that bucket's ground rows all match.
    pub(super) exact: bool,
    /// Whether it is among that bucket's watchers.
    pub(super) registered: bool,
    /// Whether it ever lost a producer.
    pub(super) orphaned: bool,
    /// The scheduler's generator for this run, while evaluating.
    pub(super) generator: u32,
    pub(super) pending: Option<Boxed<Pending>>,
    /// The bindings that the frame has had through open answers. Ground rows need no entry:
    /// different ones give different bindings.
    pub(super) seen: Option<Boxed<SubgoalTrie>>,
}

impl Live {
    fn new(leaf: u32) -> Self {
        Self {
            leaf,
            producer: NONE,
            first_consumer: NONE,
            next_consumer: NONE,
            collected: 0,
            index: NONE,
            bucket: NONE,
            exact: false,
            registered: false,
            orphaned: false,
            generator: NONE,
            pending: None,
            seen: None,
        }
    }

    pub(super) fn forget_index(&mut self) {
        (self.index, self.bucket, self.exact, self.registered) = (NONE, NONE, false, false);
    }
}

pub(super) struct Lives {
    records: Buf<Live>,
    free: u32,
    used: u32,
}

impl Lives {
    pub(super) fn new(heap: &Heap) -> Self {
        Self { records: Buf::new(heap), free: NONE, used: 0 }
    }

    pub(super) fn take(&mut self, leaf: u32) -> Result<u32> {
        let mut at = self.free;
        if let Some(record) = self.records.get_mut(at as usize) {
            self.free = std::mem::replace(record, Live::new(leaf)).leaf;
        } else {
            at = self.records.reserve_index(1)?;
            self.records.push_reserved(Live::new(leaf));
        }
        self.used += 1;
        Ok(at)
    }

    pub(super) fn release(&mut self, at: u32) {
        self[at] = Live::new(std::mem::replace(&mut self.free, at));
        self.used -= 1;
        if self.used == 0 {
            self.records.reset();
            self.free = NONE;
        }
    }

    #[inline(always)]
    pub(super) fn get(&self, at: u32) -> Option<&Live> {
        self.records.get(at as usize)
    }
}

impl Index<u32> for Lives {
    type Output = Live;

    #[inline(always)]
    fn index(&self, at: u32) -> &Live {
        &self.records[at as usize]
    }
}

impl IndexMut<u32> for Lives {
    #[inline(always)]
    fn index_mut(&mut self, at: u32) -> &mut Live {
        &mut self.records[at as usize]
    }
}
