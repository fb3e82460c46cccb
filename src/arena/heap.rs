//! An allocator that counts its bytes. A table's heap also counts towards its space's, which
//! holds the limit.

use super::{Shared, fault, pages};
use crate::error::Result;
use allocator_api2::alloc::{AllocError, Allocator, Layout};
use std::ptr::NonNull;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

/// Atomic, because the last user of an image frees it on any thread.
#[derive(Default)]
struct Meter {
    used: AtomicUsize,
    parent: Option<Heap>,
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

    pub(crate) fn set_limit(&self, bytes: usize) {
        self.0.limit.store(bytes, Relaxed);
    }

    /// Lifts the limit, or restores it, and says how it was.
    pub(crate) fn set_exempt(&self, exempt: bool) -> bool {
        let top = self.parent().unwrap_or(&self.0);
        let before = top.exempt.load(Relaxed);
        top.exempt.store(exempt, Relaxed);
        before
    }

    /// Runs something that the memory limit must not refuse.
    pub(crate) fn exempt<R>(&self, body: impl FnOnce() -> R) -> R {
        let before = self.set_exempt(true);
        let result = body();
        self.set_exempt(before);
        result
    }

    /// The limit, if it was the limit that refused the latest failed allocation.
    pub(crate) fn take_refusal(&self) -> Option<usize> {
        self.0.refused.swap(false, Relaxed).then(|| self.0.limit.load(Relaxed))
    }

    fn parent(&self) -> Option<&Meter> {
        self.0.parent.as_ref().map(|parent| &*parent.0)
    }

    fn charge(&self, bytes: usize, allocate: impl FnOnce() -> *mut u8) -> Option<NonNull<u8>> {
        let top = self.parent().unwrap_or(&self.0);
        let limit = top.limit.load(Relaxed);
        if limit != 0 {
            let over = top.used.load(Relaxed).saturating_add(bytes) > limit;
            top.refused.store(over && !top.exempt.load(Relaxed), Relaxed);
            if top.refused.load(Relaxed) {
                return None;
            }
        }
        let block = if fault::strikes() { None } else { NonNull::new(allocate()) }?;
        for meter in [Some(&*self.0), self.parent()].into_iter().flatten() {
            meter.used.fetch_add(bytes, Relaxed);
        }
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
        for meter in [Some(&*self.0), self.parent()].into_iter().flatten() {
            meter.used.fetch_sub(pages::footprint(layout.size()), Relaxed);
        }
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
