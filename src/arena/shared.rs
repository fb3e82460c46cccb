//! A reference-counted pointer. `Arc` would do, but it aborts when memory runs out.

use super::fault;
use crate::error::{Error, Result};
use allocator_api2::boxed::Box;
use std::mem::{ManuallyDrop, MaybeUninit};
use std::ops::Deref;
use std::ptr::NonNull;
use std::sync::atomic::{AtomicUsize, Ordering};

struct Counted<T> {
    count: AtomicUsize,
    value: T,
}

pub(crate) struct Shared<T>(NonNull<Counted<T>>);

// SAFETY: as for `Arc`: the count is atomic, and any thread may read or drop the value.
unsafe impl<T: Send + Sync> Send for Shared<T> {}
// SAFETY: as above.
unsafe impl<T: Send + Sync> Sync for Shared<T> {}

/// Room for a value, so that a failure comes before the value is moved and cannot lose it.
pub(crate) struct Vacant<T>(Box<MaybeUninit<Counted<T>>>);

impl<T> Vacant<T> {
    pub(crate) fn fill(self, value: T) -> Shared<T> {
        let counted = Box::leak(self.0).write(Counted { count: AtomicUsize::new(1), value });
        Shared(NonNull::from(counted))
    }
}

impl<T> Shared<T> {
    pub(crate) fn vacant() -> Result<Vacant<T>> {
        if fault::strikes() {
            return Err(Error::Memory);
        }
        Box::try_new_uninit().map(Vacant).map_err(|_| Error::Memory)
    }

    pub(crate) fn new(value: T) -> Result<Self> {
        Ok(Self::vacant()?.fill(value))
    }

    pub(crate) fn into_raw(self) -> *mut () {
        ManuallyDrop::new(self).0.as_ptr().cast()
    }

    /// Takes back the reference of `into_raw`. `raw` must be null or such a reference.
    pub(crate) unsafe fn from_raw(raw: *mut ()) -> Option<Self> {
        NonNull::new(raw.cast()).map(Self)
    }

    /// As `from_raw`, but leaves the raw reference valid.
    pub(crate) unsafe fn clone_raw(raw: *mut ()) -> Option<Self> {
        // SAFETY: the caller's promise; the borrowed reference is not dropped.
        (*ManuallyDrop::new(unsafe { Self::from_raw(raw) })).clone()
    }

    /// As `from_raw`, but only borrows; the raw reference must outlive the result.
    #[inline]
    pub(crate) unsafe fn borrow_raw<'a>(raw: *mut ()) -> Option<&'a T> {
        // SAFETY: the caller's promise.
        unsafe { raw.cast::<Counted<T>>().as_ref() }.map(|counted| &counted.value)
    }

    #[inline]
    fn counted(&self) -> &Counted<T> {
        // SAFETY: this reference keeps the allocation alive.
        unsafe { self.0.as_ref() }
    }
}

impl<T> Deref for Shared<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        &self.counted().value
    }
}

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        self.counted().count.fetch_add(1, Ordering::Relaxed);
        Self(self.0)
    }
}

impl<T> Drop for Shared<T> {
    fn drop(&mut self) {
        if self.counted().count.fetch_sub(1, Ordering::Release) == 1 {
            // Not a fence, which ThreadSanitizer cannot see.
            self.counted().count.load(Ordering::Acquire);
            // SAFETY: this was the last reference to what `fill` leaked from a box.
            drop(unsafe { Box::from_raw(self.0.as_ptr()) });
        }
    }
}
