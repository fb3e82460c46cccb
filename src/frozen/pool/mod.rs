//! A pool: the complete subgoals that the spaces of several threads share. It is all that they have
//! in common, and what it has published never changes.
//!
//! - **shelf**: the subgoals of one predicate.
//! - **record**: a call or some answers as bytes. A small subgoal is published as one, and a
//!   large one as an `Image`.
//! - **claim**: a note that a thread is evaluating a subgoal. It only saves work: whoever
//!   completes a subgoal first publishes it.
//! - **clock**: counts abolitions. What was computed from the state at some time may be published,
//!   or kept, only while its shelf has not been cleared since.
//!
//! Locks are taken in the order: the list of shelves, the waits, a shelf's shards.

pub(crate) mod record;
mod shard;
mod shelf;
mod waits;

pub(crate) use shard::{Published, Totals};
pub(crate) use shelf::{Offer, Shelf};

use crate::arena::{Buf, Heap, Set, Shared, hash};
use crate::error::Result;
use crate::term::Host;
use parking_lot::Mutex;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::SeqCst};
use waits::Waits;

/// Which tables share a shelf: those with the host's same key, that are declared alike.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Label {
    pub(crate) key: u64,
    /// A hash of the declaration.
    pub(crate) declared: u64,
    pub(crate) incremental: bool,
}

struct Shelves {
    all: Buf<Shared<Shelf>>,
    by_key: Set<usize>,
    incremental: Buf<Shared<Shelf>>,
}

pub(crate) struct SharedPool {
    host: Host,
    /// For the records that are published, and for all else.
    heap: Heap,
    work_heap: Heap,
    /// The bytes of the images on its shelves. One that was abolished does not count, though a space
    /// that is idle may keep it for long.
    image_bytes: Shared<AtomicUsize>,
    limit: AtomicUsize,
    clock: AtomicU64,
    shelves: Mutex<Shelves>,
    waits: Waits,
}

impl SharedPool {
    pub(crate) fn new(host: Host) -> Result<Shared<Self>> {
        let work_heap = Heap::new()?;
        let (all, incremental) = (Buf::new(&work_heap), Buf::new(&work_heap));
        let shelves = Mutex::new(Shelves { all, by_key: Set::new(&work_heap), incremental });
        let (clock, waits) = (AtomicU64::new(0), Waits::new(&work_heap));
        let (image_bytes, limit) =
            (Shared::new(AtomicUsize::new(0))?, AtomicUsize::new(usize::MAX));
        Shared::new(Self {
            host,
            heap: Heap::new()?,
            work_heap,
            image_bytes,
            limit,
            clock,
            shelves,
            waits,
        })
    }

    pub(crate) fn host(&self) -> &Host {
        &self.host
    }

    pub(crate) fn work_heap(&self) -> &Heap {
        &self.work_heap
    }

    pub(crate) fn set_limit(&self, bytes: usize) {
        self.limit.store(bytes, SeqCst);
    }

    fn bytes(&self) -> usize {
        self.heap.used() + self.image_bytes.load(SeqCst)
    }

    fn has_room_for(&self, bytes: usize) -> bool {
        self.bytes() + bytes <= self.limit.load(SeqCst)
    }

    #[inline]
    pub(crate) fn now(&self) -> u64 {
        self.clock.load(SeqCst)
    }

    /// Finds or makes a shelf. It lasts as long as the pool.
    pub(crate) fn shelf(&self, label: Label) -> Result<Shared<Shelf>> {
        let Shelves { all, by_key, incremental } = &mut *self.shelves.lock();
        if let Some(at) = by_key.find(hash(label.key), |at| all[at].label() == label) {
            return Ok(all[at].clone());
        }
        let shelf = Shared::new(Shelf::new(label, self))?;
        all.reserve(1).and_then(|()| incremental.reserve(1))?;
        by_key.insert(hash(label.key), all.len(), |at| hash(all[at].label().key))?;
        all.push_reserved(shelf.clone());
        if label.incremental {
            incremental.push_reserved(shelf.clone());
        }
        Ok(shelf)
    }

    /// Gives `clear` the next time. The clock shows it only afterwards, so whoever reads that time
    /// finds every shelf cleared.
    pub(crate) fn tick<R>(&self, clear: impl FnOnce(u64) -> R) -> R {
        self.tick_with(|_, time| clear(time))
    }

    fn tick_with<R>(&self, clear: impl FnOnce(&Shelves, u64) -> R) -> R {
        let (shelves, time) = (self.shelves.lock(), self.now() + 1);
        let result = clear(&shelves, time);
        self.clock.store(time, SeqCst);
        result
    }

    pub(crate) fn abolish(&self, only_incremental: bool) {
        self.tick_with(|shelves, time| {
            let chosen = if only_incremental { &shelves.incremental } else { &shelves.all };
            chosen.iter().for_each(|shelf| shelf.clear(time));
        });
    }

    /// Past a budget, clears the largest shelves until half of it is free. A space that has opened
    /// an image lets go of it only when the whole shelf is cleared.
    pub(crate) fn keep_within(&self, budget: usize) {
        if self.bytes() <= budget {
            return;
        }
        self.tick_with(|shelves, time| {
            let weigh = |shelf: &Shared<Shelf>| shelf.totals().bytes;
            let mut least = shelves.all.iter().map(weigh).max().unwrap_or(0);
            while least > 0 && self.bytes() > budget / 2 {
                least /= 2;
                shelves.all.iter().filter(|it| weigh(it) > least).for_each(|it| it.clear(time));
            }
        });
    }

    /// The number of shelves, and what they hold.
    pub(crate) fn totals(&self) -> (usize, Totals) {
        let shelves = &self.shelves.lock().all;
        let sum = shelves.iter().map(|shelf| shelf.totals()).sum();
        (shelves.len(), Totals { bytes: self.bytes() as u64, ..sum })
    }
}
