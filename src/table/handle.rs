//! Checked handles, in 60 bits: kind (3), space tag (8), generation (12), index (27), offset (10).
//!
//! A cursor's position would not fit. It is split into a segment of 1024 answers, which has a
//! slot as a frame does, and an offset.

use super::STST_MAX_SUBGOALS;
use crate::arena::{Buf, Heap, NONE};
use crate::error::{Error, Limit, Name, Result};
use std::sync::atomic::{AtomicU64, Ordering};

const OFFSET_BITS: u32 = 10;
pub(super) const SEGMENT: u32 = 1 << OFFSET_BITS;
const INDEX_BITS: u32 = 27;
const GENERATION_SHIFT: u32 = OFFSET_BITS + INDEX_BITS;
const GENERATION_BITS: u32 = 12;
const LAST_GENERATION: u32 = (1 << GENERATION_BITS) - 1;
const TAG_SHIFT: u32 = GENERATION_SHIFT + GENERATION_BITS;
const KIND_SHIFT: u32 = TAG_SHIFT + 8;

/// In a slot's `owner`: no table.
const FREE: u32 = NONE << GENERATION_BITS;
/// In a slot's `item`: a segment, not a frame.
const IS_SEGMENT: u32 = 1 << 31;

static SPACES_OPENED: AtomicU64 = AtomicU64::new(0);

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Table = 1,
    Frame,
    Cursor,
    Generator,
    Consumer,
}

impl Kind {
    #[inline(always)]
    pub(crate) fn names(self, handle: u64) -> bool {
        handle >> KIND_SHIFT == self as u64
    }

    fn name(self) -> Name {
        match self {
            Self::Table => &"table entry",
            Self::Frame => &"subgoal frame",
            Self::Cursor => &"cursor",
            Self::Generator => &"generator",
            Self::Consumer => &"dependency frame",
        }
    }
}

#[derive(Clone, Copy)]
struct Slot {
    /// The table, then the generation.
    owner: u32,
    /// A frame or segment of that table, or the next free slot.
    item: u32,
}

pub(super) enum Item {
    Frame(u32),
    Segment(u32),
}

pub(crate) struct Handles {
    /// Mixed into each handle: the tag, and more of the space's number over the generation.
    salt: u64,
    slots: Buf<Slot>,
    free: u32,
    pub(super) tables: u32,
}

impl Handles {
    pub(super) fn new(heap: &Heap) -> Self {
        let number = SPACES_OPENED.fetch_add(1, Ordering::Relaxed);
        let salt = (number & 0xff) << TAG_SHIFT
            | (number >> 8 & u64::from(LAST_GENERATION)) << GENERATION_SHIFT;
        Self { salt, slots: Buf::new(heap), free: NONE, tables: 0 }
    }

    /// `stamp` is kept modulo 2^22: its low bits are the generation, the others the offset.
    #[inline(always)]
    pub(crate) fn make(&self, kind: Kind, index: u32, stamp: u32) -> u64 {
        let generation = u64::from(stamp & LAST_GENERATION) << GENERATION_SHIFT;
        let offset = u64::from(stamp >> GENERATION_BITS & (SEGMENT - 1));
        ((kind as u64) << KIND_SHIFT | generation | u64::from(index) << OFFSET_BITS | offset)
            ^ self.salt
    }

    /// Checks a handle's kind and tag, and gives its index.
    #[inline(always)]
    pub(crate) fn index(&self, kind: Kind, handle: u64) -> Result<u32> {
        if (handle ^ self.salt) >> TAG_SHIFT == (kind as u64) << 8 {
            Ok(Self::index_of(handle))
        } else {
            Err(Self::misfit(kind, handle))
        }
    }

    #[inline(always)]
    pub(crate) fn index_of(handle: u64) -> u32 {
        (handle >> OFFSET_BITS) as u32 & ((1 << INDEX_BITS) - 1)
    }

    #[cold]
    fn misfit(kind: Kind, handle: u64) -> Error {
        match handle {
            0 => Error::NullHandle(kind.name()),
            _ if kind.names(handle) => Error::Foreign(kind.name()),
            _ => Error::WrongKind(kind.name()),
        }
    }

    pub(crate) fn table(&self, id: u32) -> u64 {
        self.make(Kind::Table, id, 0)
    }

    #[inline(always)]
    pub(crate) fn table_id(&self, handle: u64) -> Result<u32> {
        let id = self.index(Kind::Table, handle)?;
        if id < self.tables && handle == self.table(id) {
            Ok(id)
        } else {
            Err(Error::Foreign(Kind::Table.name()))
        }
    }

    #[inline(always)]
    pub(super) fn of_slot(&self, kind: Kind, slot: u32, offset: u32) -> u64 {
        self.make(
            kind,
            slot,
            self.slots[slot as usize].owner & LAST_GENERATION | offset << GENERATION_BITS,
        )
    }

    /// The table, the item and the offset of a frame or cursor.
    #[inline(always)]
    pub(super) fn open(&self, kind: Kind, handle: u64) -> Result<(u32, Item, u32)> {
        let index = self.index(kind, handle)?;
        let Some(&Slot { owner, item }) = self.slots.get(index as usize) else {
            return Err(Error::Foreign(kind.name()));
        };
        let generation = ((handle ^ self.salt) >> GENERATION_SHIFT) as u32;
        if (generation ^ owner) & LAST_GENERATION != 0 || owner >= FREE {
            return Err(Error::Stale(kind.name()));
        }
        let item =
            if item < IS_SEGMENT { Item::Frame(item) } else { Item::Segment(item - IS_SEGMENT) };
        Ok((owner >> GENERATION_BITS, item, handle as u32 & (SEGMENT - 1)))
    }

    /// Makes sure that the next `take` succeeds.
    pub(super) fn reserve(&mut self) -> Result<()> {
        if self.free == NONE {
            if self.slots.len() >= STST_MAX_SUBGOALS as usize {
                return Err(Error::Limit(Limit::Subgoals));
            }
            self.slots.push(Slot { owner: FREE, item: NONE })?;
            self.free = self.slots.len() as u32 - 1;
        }
        Ok(())
    }

    pub(super) fn take(&mut self, table: u32, item: Item) -> u32 {
        let (index, slot) = (self.free, &mut self.slots[self.free as usize]);
        self.free = slot.item;
        slot.owner = table << GENERATION_BITS | slot.owner & LAST_GENERATION;
        slot.item = match item {
            Item::Frame(frame) => frame,
            Item::Segment(segment) => segment + IS_SEGMENT,
        };
        index
    }

    /// A slot whose generations are used up is retired, so that no stale handle comes true again.
    pub(super) fn release(&mut self, index: u32) {
        let slot = &mut self.slots[index as usize];
        let generation = slot.owner & LAST_GENERATION;
        slot.owner = FREE | (generation + 1).min(LAST_GENERATION);
        if generation < LAST_GENERATION {
            slot.item = std::mem::replace(&mut self.free, index);
        }
    }
}
