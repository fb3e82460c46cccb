//! An allocator that counts its bytes. A table's heap also counts towards its space's, which
//! holds the limit.

use super::{Shared, fault, pages};
use crate::error::{Error, Result};
use allocator_api2::alloc::{AllocError, Allocator, Layout};
use std::ptr::NonNull;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

/// Atomic, because the last user of an image frees it on any thread.
#[derive(Default)]
struct Meter {
    used: AtomicUsize,
    parent: Option<Heap>,
    /// The most that was used since the last `trim`.
    peak: AtomicUsize,
    /// 0 for none.
    limit: AtomicUsize,
    exempt: AtomicBool,
    refused: AtomicBool,
}

#[derive(Clone)]
pub(crate) struct Heap(Shared<Meter>);

impl Heap {
    pub(crate) fn new() -> Result<Self> {
        Shared::new(Meter::default()).map(Self)
    }

    pub(crate) fn child(&self) -> Result<Self> {
        Shared::new(Meter { parent: Some(self.clone()), ..Meter::default() }).map(Self)
    }

    pub(crate) fn used(&self) -> usize {
        self.0.used.load(Relaxed)
    }

    pub(crate) fn limit(&self) -> Option<usize> {
        Some(self.top().limit.load(Relaxed)).filter(|&bytes| bytes > 0)
    }

    pub(crate) fn has_limit(&self) -> bool {
        self.limit().is_some()
    }

    pub(crate) fn set_limit(&self, bytes: usize) {
        self.0.limit.store(bytes, Relaxed);
    }

    /// Lifts the limit, or restores it, and says how it was.
    #[inline]
    fn set_exempt(&self, exempt: bool) -> bool {
        let before = self.top().exempt.load(Relaxed);
        self.top().exempt.store(exempt, Relaxed);
        before
    }

    /// Runs something that the memory limit must not refuse.
    #[inline]
    pub(crate) fn exempt<R>(&self, body: impl FnOnce() -> R) -> R {
        Self::exempt_in(&mut &*self, |heap| heap, |_| body())
    }

    /// The same, for something that changes the heap's owner.
    #[inline]
    pub(crate) fn exempt_in<O, R>(
        owner: &mut O,
        heap: impl Fn(&O) -> &Self,
        body: impl FnOnce(&mut O) -> R,
    ) -> R {
        let before = heap(owner).set_exempt(true);
        let result = body(owner);
        heap(owner).set_exempt(before);
        result
    }

    /// Runs something optional under the limit, even inside `exempt`.
    pub(crate) fn limited<R>(&self, body: impl FnOnce() -> R) -> R {
        let before = self.set_exempt(false);
        (body(), self.set_exempt(before)).0
    }

    /// Once most of what it ever held is free, has malloc return its free pages to the system.
    pub(crate) fn trim(&self) {
        const WORTHWHILE: usize = 4 << 20;
        if self.0.peak.load(Relaxed) > 2 * self.used() + WORTHWHILE {
            self.0.peak.store(self.used(), Relaxed);
            pages::trim();
        }
    }

    /// The limit, if it was the limit that refused the latest failed allocation.
    pub(crate) fn take_refusal(&self) -> Option<usize> {
        self.0.refused.swap(false, Relaxed).then(|| self.0.limit.load(Relaxed))
    }

    #[inline]
    fn top(&self) -> &Meter {
        self.0.parent.as_ref().map_or(&self.0, |parent| &parent.0)
    }

    fn meters(&self) -> impl Iterator<Item = &Meter> {
        [Some(self), self.0.parent.as_ref()].into_iter().flatten().map(|heap| &*heap.0)
    }

    pub(super) fn add(&self, bytes: usize) {
        self.meters().for_each(|meter| _ = meter.used.fetch_add(bytes, Relaxed));
    }

    pub(crate) fn subtract(&self, bytes: usize) {
        self.meters().for_each(|meter| _ = meter.used.fetch_sub(bytes, Relaxed));
    }

    /// Counts bytes that no allocation stands for, unless they would pass the limit.
    pub(crate) fn count(&self, bytes: usize) -> Result<()> {
        self.charge(bytes, || NonNull::dangling().as_ptr()).map(drop).ok_or(Error::Memory)
    }

    fn charge(&self, bytes: usize, allocate: impl FnOnce() -> *mut u8) -> Option<NonNull<u8>> {
        let top = self.top();
        let (limit, used) = (top.limit.load(Relaxed), top.used.load(Relaxed).saturating_add(bytes));
        if limit != 0 {
            top.refused.store(used > limit && !top.exempt.load(Relaxed), Relaxed);
            if top.refused.load(Relaxed) {
                return None;
            }
        }
        let block = if fault::strikes() { None } else { NonNull::new(allocate()) }?;
        self.add(bytes);
        top.peak.store(top.peak.load(Relaxed).max(used), Relaxed);
        Some(block)
    }
}

type Block = std::result::Result<NonNull<[u8]>, AllocError>;

fn block(start: Option<NonNull<u8>>, layout: Layout) -> Block {
    start.map(|start| NonNull::slice_from_raw_parts(start, layout.size())).ok_or(AllocError)
}

// SAFETY: blocks come from `pages`, whatever clone of the heap asks, and last until freed.
unsafe impl Allocator for Heap {
    fn allocate(&self, layout: Layout) -> Block {
        assert!(layout.size() > 0, "the containers do not allocate nothing");
        // SAFETY: the size is not 0.
        let allocate = || unsafe { pages::allocate(layout) };
        block(self.charge(pages::footprint(layout.size()), allocate), layout)
    }

    unsafe fn deallocate(&self, start: NonNull<u8>, layout: Layout) {
        self.subtract(pages::footprint(layout.size()));
        // SAFETY: the trait's contract.
        unsafe { pages::free(start.as_ptr(), layout) }
    }

    unsafe fn grow(&self, start: NonNull<u8>, old: Layout, new: Layout) -> Block {
        assert!(old.align() == new.align(), "a vector keeps its alignment");
        // SAFETY: the trait's contract, and the assertion.
        let grow = || unsafe { pages::grow(start.as_ptr(), old, new) };
        block(self.charge(pages::footprint(new.size()) - pages::footprint(old.size()), grow), new)
    }
}
