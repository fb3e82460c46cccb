//! The subgoals of a shelf that lie behind one lock. Their records lie end to end, and hold
//! their keys.

use super::record;
use crate::arena::{Buf, Heap, Idx, Set, Shared, Slab, hash_bytes, index_type, work};
use crate::error::Result;
use crate::frozen::Image;
use crate::term::Host;
use std::iter::Sum;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

index_type! {
    struct ImageIndex;
}

/// The answers of a subgoal.
#[derive(Clone, Copy)]
pub(crate) enum Published<'a> {
    Small(&'a [u8]),
    Large(&'a Shared<Image>),
}

impl Published<'_> {
    pub(super) fn size(self) -> usize {
        match self {
            Self::Small(bytes) => bytes.len(),
            Self::Large(image) => image.size(),
        }
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Totals {
    pub(crate) subgoals: u64,
    pub(crate) answers: u64,
    pub(crate) bytes: u64,
}

impl Sum for Totals {
    fn sum<I: Iterator<Item = Self>>(all: I) -> Self {
        all.fold(Self::default(), |sum, it| Self {
            subgoals: sum.subgoals + it.subgoals,
            answers: sum.answers + it.answers,
            bytes: sum.bytes + it.bytes,
        })
    }
}

/// Marks an image's index, in place of a length.
const LARGE: u32 = 1 << 31;

/// Where a call's record is, and the length of the answers that follow it.
#[derive(Clone, Copy, PartialEq)]
struct Slot {
    start: u32,
    call: u32,
    answers: u32,
}

impl Slot {
    fn call(self, bytes: &[u8]) -> &[u8] {
        &bytes[self.start as usize..][..self.call as usize]
    }

    fn image(self) -> Option<ImageIndex> {
        self.answers.checked_sub(LARGE).map(|index| ImageIndex::new(index as usize))
    }

    fn range(self) -> Range<usize> {
        let answers = if self.image().is_some() { 0 } else { self.answers };
        self.start as usize..(self.start + self.call + answers) as usize
    }
}

pub(super) struct Shard {
    host: Host,
    bytes: Buf<u8>,
    slots: Set<Slot>,
    images: Slab<ImageIndex, Shared<Image>>,
    answers: u64,
    /// Those of its own images, and of all the pool's.
    image_bytes: usize,
    all_image_bytes: Shared<AtomicUsize>,
    /// The bytes of records that were removed.
    garbage: usize,
}

impl Shard {
    pub(super) fn new(host: &Host, heap: &Heap, all_image_bytes: &Shared<AtomicUsize>) -> Self {
        let (bytes, slots, images) = (Buf::new(heap), Set::new(heap), Slab::new(heap));
        Self {
            host: host.clone(),
            bytes,
            slots,
            images,
            answers: 0,
            image_bytes: 0,
            all_image_bytes: all_image_bytes.clone(),
            garbage: 0,
        }
    }

    pub(super) fn totals(&self) -> Totals {
        let bytes = self.bytes.len() + self.slots.len() * size_of::<Slot>() + self.image_bytes;
        Totals { subgoals: self.slots.len() as u64, answers: self.answers, bytes: bytes as u64 }
    }

    fn slot(&self, hash: u64, call: &[u8]) -> Option<Slot> {
        self.slots.find(hash, |slot| slot.call(&self.bytes) == call)
    }

    fn published(&self, slot: Slot) -> Published<'_> {
        match slot.image() {
            Some(image) => Published::Large(&self.images[image]),
            None => Published::Small(&self.bytes[slot.range()][slot.call as usize..]),
        }
    }

    pub(super) fn find(&self, hash: u64, call: &[u8]) -> Option<Published<'_>> {
        self.slot(hash, call).map(|slot| self.published(slot))
    }

    pub(super) fn calls(&self) -> impl Iterator<Item = &[u8]> {
        self.slots.iter().map(|slot| slot.call(&self.bytes))
    }

    /// Adds a call that is not here. A failure changes nothing.
    pub(super) fn add(&mut self, hash: u64, call: &[u8], answers: Published) -> Result<()> {
        let (small, mark) = match answers {
            Published::Small(bytes) => (bytes, bytes.len() as u32),
            Published::Large(_) => (&[][..], LARGE | self.images.reserve()?.index() as u32),
        };
        let start = self.bytes.reserve_index(call.len() + small.len())?;
        let slot = Slot { start, call: call.len() as u32, answers: mark };
        self.slots.insert(hash, slot, |old| hash_bytes(old.call(&self.bytes)))?;
        [call, small].iter().for_each(|bytes| self.bytes.extend_reserved(bytes));
        if let Published::Large(image) = answers {
            self.images.insert(image.clone())?;
            self.image_bytes += image.size();
            self.all_image_bytes.fetch_add(image.size(), SeqCst);
        }
        self.answers += count(answers);
        record::keys(&self.bytes[slot.range()]).for_each(|key| self.host.hold_key(key));
        Ok(())
    }

    pub(super) fn remove(&mut self, hash: u64, call: &[u8]) {
        if let Some(slot) = self.slot(hash, call) {
            self.slots.remove(hash, |other| other == slot);
            self.release(slot);
            self.compact();
        }
    }

    pub(super) fn remove_if(&mut self, mut goes: impl FnMut(&[u8]) -> bool) {
        let mut slots = std::mem::replace(&mut self.slots, Set::new(self.bytes.heap()));
        slots.retain(|slot| {
            work::count(1);
            let goes = goes(slot.call(&self.bytes));
            if goes {
                self.release(slot);
            }
            !goes
        });
        self.slots = slots;
        self.compact();
    }

    fn release(&mut self, slot: Slot) {
        self.answers -= count(self.published(slot));
        if let Some(image) = slot.image().map(|image| self.images.remove(image)) {
            self.image_bytes -= image.size();
            self.all_image_bytes.fetch_sub(image.size(), SeqCst);
        }
        record::keys(&self.bytes[slot.range()]).for_each(|key| self.host.release_key(key));
        self.garbage += slot.range().len();
    }

    /// Gives back the room of removed records, once that is most, if there is memory for the move.
    fn compact(&mut self) {
        if self.garbage > 0 && self.slots.len() == 0 {
            *self = Self::new(&self.host, self.bytes.heap(), &self.all_image_bytes);
        }
        if 2 * self.garbage <= self.bytes.len() {
            return;
        }
        let (mut bytes, mut slots) = (Buf::new(self.bytes.heap()), Set::new(self.bytes.heap()));
        let mut keep = |slot: Slot| {
            work::count(1);
            let moved = Slot { start: bytes.len() as u32, ..slot };
            bytes.extend(&self.bytes[slot.range()])?;
            let hash = |slot: Slot| hash_bytes(slot.call(&bytes));
            slots.insert(hash(moved), moved, hash)
        };
        if self.slots.iter().try_for_each(&mut keep).is_ok() {
            (self.bytes, self.slots, self.garbage) = (bytes, slots, 0);
        }
    }
}

fn count(answers: Published) -> u64 {
    match answers {
        Published::Small(bytes) => record::symbols(bytes).filter(Option::is_none).count() as u64,
        Published::Large(image) => image.answers(),
    }
}

impl Drop for Shard {
    fn drop(&mut self) {
        let keys = self.slots.iter().flat_map(|slot| record::keys(&self.bytes[slot.range()]));
        keys.for_each(|key| self.host.release_key(key));
    }
}
