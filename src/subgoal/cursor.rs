//! Cursors: a place among the answers of a call.
//!
//! A handle has no room for a whole position. So positions are split into **segments**, each with
//! a slot, and an offset. A frame's own name serves for its first positions.

use super::{FrameRef, Handles, OFFSETS, SEGMENT, SlotIndex};
use crate::answers::{TableIndex, View};
use crate::arena::{Heap, Idx, Set, Slab, hash, hash_pair, index_type};
use crate::error::Result;
use crate::trie::FrameIndex;

index_type! {
    /// A list of the file that is attached to a table.
    pub(crate) struct SavedListIndex;
}

/// What a cursor reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    /// A frame's answer return list.
    Frame(FrameIndex),
    /// One answer without bindings, unless the frame has a true one.
    Negation(FrameIndex),
    /// The rows with the key that the row at the position has.
    View(View),
    /// Likewise in a list of an attached file, for calls with so many variables.
    Saved { list: SavedListIndex, variables: u32 },
    /// One answer without bindings. Every miss shares the position after it.
    Yes,
}

impl Source {
    pub(crate) fn frame(self) -> Option<FrameIndex> {
        match self {
            Self::Frame(frame) | Self::Negation(frame) => Some(frame),
            Self::View(_) | Self::Saved { .. } | Self::Yes => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cursor {
    pub(crate) table: TableIndex,
    pub(crate) source: Source,
    pub(crate) position: u32,
}

impl Cursor {
    /// The frame that it reads, if it has one.
    pub(crate) fn frame(self) -> Option<FrameRef> {
        self.source.frame().map(|frame| FrameRef { table: self.table, frame })
    }
}

index_type! {
    pub(crate) struct SegmentIndex;
}

struct Segment {
    source: Source,
    first: u32,
    slot: SlotIndex,
}

fn hash_segment(source: Source, first: u32) -> u64 {
    let owner = match source {
        Source::Frame(frame) | Source::Negation(frame) => frame.index() as u64,
        Source::View(View { store, shape }) => {
            hash_pair(store.index() as u32, shape.index() as u32)
        }
        Source::Saved { list, .. } => list.index() as u64,
        Source::Yes => u64::MAX,
    };
    hash(owner.rotate_left(32) ^ u64::from(first))
}

pub(crate) struct Segments {
    segments: Slab<SegmentIndex, Segment>,
    known: Set<SegmentIndex>,
    /// The slot of `Source::Yes`, once it has one. Every true ground call may ask for it.
    yes: Option<SlotIndex>,
}

impl Segments {
    pub(crate) fn new(heap: &Heap) -> Self {
        Self { segments: Slab::new(heap), known: Set::new(heap), yes: None }
    }

    pub(crate) fn yes(&self) -> Option<SlotIndex> {
        self.yes
    }

    /// A segment's source and its first position.
    pub(crate) fn get(&self, segment: SegmentIndex) -> (Source, u32) {
        (self.segments[segment].source, self.segments[segment].first)
    }

    /// Makes its cursors stale.
    pub(crate) fn release_slots(&self, handles: &mut Handles) {
        self.segments.iter().for_each(|segment| handles.release(segment.slot));
    }

    fn find(&self, source: Source, first: u32) -> Option<SegmentIndex> {
        self.known.find(hash_segment(source, first), |it| self.get(it) == (source, first))
    }

    /// The slot of the segment that holds a cursor's position.
    pub(crate) fn slot(&mut self, cursor: Cursor, handles: &mut Handles) -> Result<SlotIndex> {
        let (source, first) = (cursor.source, cursor.position / SEGMENT * SEGMENT);
        if let Some(segment) = self.find(source, first) {
            return Ok(self.segments[segment].slot);
        }
        handles.reserve()?;
        let Self { segments, known, .. } = self;
        let segment = segments.reserve()?;
        let rehash = |old: SegmentIndex| hash_segment(segments[old].source, segments[old].first);
        known.insert(hash_segment(source, first), segment, rehash)?;
        let slot = handles.take_segment(cursor.table, segment);
        segments.insert(Segment { source, first, slot })?;
        if (source, first) == (Source::Yes, 0) {
            self.yes = Some(slot);
        }
        Ok(slot)
    }

    fn remove_segment(&mut self, segment: SegmentIndex, handles: &mut Handles) {
        let Segment { source, first, slot } = self.segments.remove(segment);
        self.known.remove(hash_segment(source, first), |other| other == segment);
        handles.release(slot);
    }

    /// Removes a frame's segments, whose positions go up to `end`.
    pub(crate) fn remove(&mut self, frame: FrameIndex, end: u32, handles: &mut Handles) {
        for first in (0..=end).step_by(SEGMENT as usize).filter(|_| end >= OFFSETS) {
            let segment = self.find(Source::Frame(frame), first);
            segment.into_iter().for_each(|segment| self.remove_segment(segment, handles));
        }
    }

    /// Removes the segments of the views that are gone.
    pub(crate) fn retain(&mut self, stays: impl Fn(View) -> bool, handles: &mut Handles) {
        for segment in (0..self.segments.end()).map(SegmentIndex::new) {
            let source = self.segments.get(segment).map(|segment| segment.source);
            if matches!(source, Some(Source::View(view)) if !stays(view)) {
                self.remove_segment(segment, handles);
            }
        }
        let Self { segments, known, .. } = self;
        segments.sort_free_places();
        known.shrink(|old| hash_segment(segments[old].source, segments[old].first));
    }
}
