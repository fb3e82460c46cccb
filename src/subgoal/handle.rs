//! Checked handles, in 60 bits: kind (3), space tag (8), generation (12), index (27), offset (10).
//!
//! Frames and cursors are named through slots, whose generation grows each time one is released.

use super::cursor::SegmentIndex;
use crate::answers::TableIndex;
use crate::arena::{Heap, Idx, IndexVec, index_type};
use crate::error::{Error, Limit, Name, Result};
use crate::trie::FrameIndex;
use std::sync::atomic::{AtomicU64, Ordering};

/// The most table entries in a space. An abolished table that is still being read counts as one.
pub const STST_MAX_TABLES: u32 = 1048575;
/// The most subgoals in a space, and the most suspended consumers. A subgoal whose cursors have
/// read more than 1024 answers counts once more for each further 1024.
pub const STST_MAX_SUBGOALS: u32 = 134217727;

const OFFSET_BITS: u32 = 10;
pub(crate) const SEGMENT: u32 = 1 << OFFSET_BITS;
const INDEX_BITS: u32 = 27;
const GENERATION_SHIFT: u32 = OFFSET_BITS + INDEX_BITS;
const GENERATION_BITS: u32 = 12;
const LAST_GENERATION: u32 = (1 << GENERATION_BITS) - 1;
const TAG_SHIFT: u32 = GENERATION_SHIFT + GENERATION_BITS;
const KIND_SHIFT: u32 = TAG_SHIFT + 8;

/// In a slot's `owner`: no table.
const FREE: u32 = u32::MAX << GENERATION_BITS;
/// In a slot's `item`: a segment, not a frame.
const IS_SEGMENT: u32 = 1 << 31;

static SPACES_OPENED: AtomicU64 = AtomicU64::new(0);

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    File,
    Table,
    Frame,
    Cursor,
    Generator,
    Consumer,
    /// A cursor at the negation of a frame.
    Negation,
    Reference,
}

impl Kind {
    #[inline]
    pub(crate) fn names(self, handle: u64) -> bool {
        handle >> KIND_SHIFT == self as u64
    }

    fn name(self) -> Name {
        match self {
            Self::File => &"file",
            Self::Table => &"table entry",
            Self::Frame => &"subgoal frame",
            Self::Cursor | Self::Negation => &"cursor",
            Self::Reference => &"reference",
            Self::Generator => &"generator",
            Self::Consumer => &"dependency frame",
        }
    }
}

index_type! {
    pub(crate) struct SlotIndex;
}

#[derive(Clone, Copy)]
struct Slot {
    /// The table, then the generation.
    owner: u32,
    /// A frame or segment of that table, or one more than the next free slot.
    item: u32,
}

pub(crate) enum Item {
    Frame(FrameIndex),
    Segment(SegmentIndex),
}

pub(crate) struct Handles {
    /// Mixed into each handle: the tag, and more of the space's number over the generation.
    salt: u64,
    slots: IndexVec<SlotIndex, Slot>,
    free: Option<SlotIndex>,
}

impl Handles {
    pub(crate) fn new(heap: &Heap) -> Self {
        let number = SPACES_OPENED.fetch_add(1, Ordering::Relaxed);
        let salt = (number & 0xff) << TAG_SHIFT
            | (number >> 8 & u64::from(LAST_GENERATION)) << GENERATION_SHIFT;
        Self { salt, slots: IndexVec::new(heap), free: None }
    }

    /// `stamp` is kept modulo 2^22: its low bits are the generation, the others the offset.
    #[inline]
    pub(crate) fn make(&self, kind: Kind, index: impl Idx, stamp: u32) -> u64 {
        let generation = u64::from(stamp & LAST_GENERATION) << GENERATION_SHIFT;
        let offset = u64::from(stamp >> GENERATION_BITS & (SEGMENT - 1));
        ((kind as u64) << KIND_SHIFT | generation | (index.index() as u64) << OFFSET_BITS | offset)
            ^ self.salt
    }

    /// Checks a handle's kind and tag, and gives its index.
    #[inline]
    pub(crate) fn index<I: Idx>(&self, kind: Kind, handle: u64) -> Result<I> {
        if (handle ^ self.salt) >> TAG_SHIFT == (kind as u64) << 8 {
            Ok(Self::index_of(handle))
        } else {
            Err(Self::misfit(kind, handle))
        }
    }

    #[inline]
    pub(crate) fn index_of<I: Idx>(handle: u64) -> I {
        I::new((handle >> OFFSET_BITS) as usize & ((1 << INDEX_BITS) - 1))
    }

    #[cold]
    fn misfit(kind: Kind, handle: u64) -> Error {
        match handle {
            0 => Error::NullHandle(kind.name()),
            _ if kind.names(handle) => Error::Foreign(kind.name()),
            _ => Error::WrongKind(kind.name()),
        }
    }

    #[inline]
    pub(crate) fn of_slot(&self, kind: Kind, slot: SlotIndex, offset: u32) -> u64 {
        let generation = self.slots[slot].owner & LAST_GENERATION;
        self.make(kind, slot, generation | offset << GENERATION_BITS)
    }

    /// The table, the item and the offset of a frame or cursor.
    #[inline]
    pub(crate) fn open(&self, kind: Kind, handle: u64) -> Result<(TableIndex, Item, u32)> {
        let Some(&Slot { owner, item }) = self.slots.get(self.index(kind, handle)?) else {
            return Err(Error::Foreign(kind.name()));
        };
        let generation = ((handle ^ self.salt) >> GENERATION_SHIFT) as u32;
        if (generation ^ owner) & LAST_GENERATION != 0 || owner >= FREE {
            return Err(Error::Stale(kind.name()));
        }
        let item = match item.checked_sub(IS_SEGMENT) {
            None => Item::Frame(Idx::new(item as usize)),
            Some(segment) => Item::Segment(Idx::new(segment as usize)),
        };
        Ok((Idx::new((owner >> GENERATION_BITS) as usize), item, handle as u32 & (SEGMENT - 1)))
    }

    /// Every slot's index is below this.
    pub(crate) fn slots(&self) -> usize {
        self.slots.len()
    }

    /// Makes sure that the next `take` succeeds.
    #[inline]
    pub(crate) fn reserve(&mut self) -> Result<()> {
        if self.free.is_none() {
            if self.slots.len() >= STST_MAX_SUBGOALS as usize {
                return Err(Error::Limit(Limit::Subgoals));
            }
            self.free = Some(self.slots.push(Slot { owner: FREE, item: 0 })?);
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn take(&mut self, table: TableIndex, item: Item) -> SlotIndex {
        let index = self.free.expect("a slot was reserved");
        let slot = &mut self.slots[index];
        self.free = (slot.item as usize).checked_sub(1).map(Idx::new);
        slot.owner = (table.index() as u32) << GENERATION_BITS | slot.owner & LAST_GENERATION;
        slot.item = match item {
            Item::Frame(frame) => frame.index() as u32,
            Item::Segment(segment) => segment.index() as u32 + IS_SEGMENT,
        };
        index
    }

    /// A slot whose generations are used up is retired, so that no stale handle comes true again.
    pub(crate) fn release(&mut self, index: SlotIndex) {
        let slot = &mut self.slots[index];
        let generation = slot.owner & LAST_GENERATION;
        slot.owner = FREE | (generation + 1).min(LAST_GENERATION);
        if generation < LAST_GENERATION {
            slot.item = self.free.replace(index).map_or(0, |next| next.index() as u32 + 1);
        }
    }
}
