//! Checked handles, in 60 bits: kind (3), space tag (8), generation (12), index (27), offset (10).
//!
//! Frames and cursors are named through slots, each for a `PAGE` of indexes: the frames of a page,
//! or the positions of a segment. A slot's generation grows each time it is released.

use super::FrameRef;
use super::cursor::SegmentIndex;
use crate::answers::TableIndex;
use crate::arena::{Heap, Idx, IndexVec, index_type};
use crate::error::{self, Error, Limit, Result};
use crate::trie::FrameIndex;
use std::sync::atomic::{AtomicU64, Ordering};

/// The most table entries in a space. An abolished table that is still being read counts as one.
pub const STST_MAX_TABLES: u32 = 1048575;
/// The most subgoals in a space, and the most suspended consumers. A table takes room for 32 at a time,
/// and so does a subgoal whose cursors read more than 1024 answers, for each 32768.
pub const STST_MAX_SUBGOALS: u32 = 134217727;

const OFFSET_BITS: u32 = 10;
/// How many positions a frame's own cursors have, and a segment's.
pub(crate) const OFFSETS: u32 = 1 << OFFSET_BITS;
pub(crate) const SEGMENT: u32 = OFFSETS * PAGE as u32;
pub(super) const PAGE: usize = 32;
const INDEX_BITS: u32 = 27;
const GENERATION_SHIFT: u32 = OFFSET_BITS + INDEX_BITS;
const GENERATION_BITS: u32 = 12;
pub(super) const LAST_GENERATION: u32 = (1 << GENERATION_BITS) - 1;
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

    fn name(self) -> error::Name {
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
    /// A page of frames or a segment of that table, or one more than the next free slot.
    item: u32,
}

/// A frame's or a cursor's handle, with the slot that it names.
#[derive(Clone, Copy)]
pub(crate) struct Opened {
    slot: Slot,
    /// Without the salt.
    bits: u64,
}

impl Opened {
    #[inline(always)]
    pub(crate) fn table(self) -> TableIndex {
        Idx::new((self.slot.owner >> GENERATION_BITS) as usize)
    }

    /// Only a frame's table knows whether it is the frame's.
    #[inline(always)]
    pub(crate) fn generation(self) -> u32 {
        (self.bits >> GENERATION_SHIFT) as u32 & LAST_GENERATION
    }

    /// Its frame and its offset, if it names a page.
    #[inline(always)]
    pub(crate) fn frame(self) -> Option<(FrameIndex, u32)> {
        let (page, nth) = (self.slot.item as usize, (self.bits >> OFFSET_BITS) as usize % PAGE);
        let is_page = page < (1 << INDEX_BITS) / PAGE;
        is_page.then(|| (Idx::new(page * PAGE + nth), self.bits as u32 % OFFSETS))
    }

    /// Its segment and its offset, if it names one and is not stale.
    #[inline(always)]
    pub(crate) fn segment(self) -> Option<(SegmentIndex, u32)> {
        let segment = Idx::new(self.slot.item.checked_sub(IS_SEGMENT)? as usize);
        let is_fresh = self.slot.owner & LAST_GENERATION == self.generation();
        is_fresh.then_some((segment, self.bits as u32 % SEGMENT))
    }
}

/// An index and a generation, as a handle has them.
#[derive(Clone, Copy)]
pub(crate) struct Name(u64);

impl Name {
    #[inline]
    pub(super) fn new(slot: SlotIndex, nth: usize, generation: u32) -> Self {
        let index = (slot.index() * PAGE + nth) as u64;
        Self(u64::from(generation) << GENERATION_SHIFT | index << OFFSET_BITS)
    }
}

pub(crate) struct Handles {
    /// Mixed into each handle: the tag, and more of the space's number over the generation.
    salt: u64,
    slots: IndexVec<SlotIndex, Slot>,
    free: Option<SlotIndex>,
}

/// A small number for a frame's handle, below `Handles::slots`, which no other frame has meanwhile.
#[inline]
pub(crate) fn slot_of(frame: u64) -> usize {
    Handles::index_of::<SlotIndex>(frame).index()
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
        let offset = u64::from(stamp >> GENERATION_BITS & (OFFSETS - 1));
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
    pub(crate) fn of_name(&self, kind: Kind, name: Name, offset: u32) -> u64 {
        ((kind as u64) << KIND_SHIFT | (name.0 + u64::from(offset))) ^ self.salt
    }

    /// The cursor at an offset in a segment.
    #[inline]
    pub(crate) fn of_segment(&self, slot: SlotIndex, offset: u32) -> u64 {
        let name = Name::new(slot, 0, self.slots[slot].owner & LAST_GENERATION);
        self.of_name(Kind::Cursor, name, offset)
    }

    /// `None` unless a handle is of this kind and space, and its slot is in use.
    #[inline(always)]
    pub(crate) fn open(&self, kind: Kind, handle: u64) -> Option<Opened> {
        let bits =
            Some(handle ^ self.salt).filter(|bits| bits >> TAG_SHIFT == (kind as u64) << 8)?;
        let slot = *self.slots.get(Self::slot_of(handle))?;
        (slot.owner < FREE).then_some(Opened { slot, bits })
    }

    /// The frame that a handle names, if it is still of the generation that comes with it.
    #[inline(always)]
    pub(crate) fn open_frame(&self, handle: u64) -> Option<(FrameRef, u32)> {
        let opened = self.open(Kind::Frame, handle)?;
        let (frame, 0) = opened.frame()? else { return None };
        Some((FrameRef { table: opened.table(), frame }, opened.generation()))
    }

    #[inline(always)]
    fn slot_of(handle: u64) -> SlotIndex {
        Idx::new(Self::index_of::<SlotIndex>(handle).index() / PAGE)
    }

    /// Why a handle names no frame, or no cursor.
    #[cold]
    pub(crate) fn fault(&self, kind: Kind, handle: u64) -> Error {
        match self.index::<SlotIndex>(kind, handle) {
            Err(error) => error,
            Ok(_) if self.slots.get(Self::slot_of(handle)).is_none() => Error::Foreign(kind.name()),
            Ok(_) if kind == Kind::Frame && !(handle as u32).is_multiple_of(OFFSETS) => {
                Error::WrongKind(kind.name())
            }
            Ok(_) => Error::Stale(kind.name()),
        }
    }

    /// The index in every frame's handle is below this, and so is the next frame's.
    pub(crate) fn slots(&self) -> usize {
        (self.slots.len() + 1) * PAGE
    }

    /// Makes sure that the next `take` succeeds.
    pub(super) fn reserve(&mut self) -> Result<()> {
        if self.free.is_none() {
            if self.slots.len() * PAGE >= STST_MAX_SUBGOALS as usize {
                return Err(Error::Limit(Limit::Subgoals));
            }
            self.free = Some(self.slots.push(Slot { owner: FREE, item: 0 })?);
        }
        Ok(())
    }

    fn take(&mut self, table: TableIndex, item: u32) -> SlotIndex {
        let index = self.free.expect("a slot was reserved");
        let slot = &mut self.slots[index];
        self.free = (slot.item as usize).checked_sub(1).map(Idx::new);
        slot.owner = (table.index() as u32) << GENERATION_BITS | slot.owner & LAST_GENERATION;
        slot.item = item;
        index
    }

    pub(super) fn take_segment(&mut self, table: TableIndex, segment: SegmentIndex) -> SlotIndex {
        self.take(table, segment.index() as u32 + IS_SEGMENT)
    }

    /// Gives the slot, and the generation that its frames start with.
    #[cold]
    pub(super) fn take_page(&mut self, table: TableIndex, page: usize) -> Result<(SlotIndex, u16)> {
        let slot = self.reserve().map(|()| self.take(table, page as u32))?;
        Ok((slot, (self.slots[slot].owner & LAST_GENERATION) as u16))
    }

    pub(super) fn release(&mut self, index: SlotIndex) {
        self.release_after(index, self.slots[index].owner & LAST_GENERATION);
    }

    /// Takes the latest generation that its handles have had. A slot whose generations are used up
    /// is retired, so that no stale handle comes true again.
    pub(super) fn release_after(&mut self, index: SlotIndex, generation: u32) {
        let slot = &mut self.slots[index];
        slot.owner = FREE | (generation + 1).min(LAST_GENERATION);
        if generation < LAST_GENERATION {
            slot.item = self.free.replace(index).map_or(0, |next| next.index() as u32 + 1);
        }
    }
}
