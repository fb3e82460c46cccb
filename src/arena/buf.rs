//! A vector and a box whose every allocation can fail.

use super::Heap;
use super::pages::{self, HUGE_PAGE};
use crate::error::{Error, Limit, Result};
use allocator_api2::{boxed::Box, vec::Vec};
use std::ops::{Deref, DerefMut, Range};

pub(crate) type Boxed<T> = Box<T, Heap>;

pub(crate) fn boxed<T>(value: T, heap: &Heap) -> Result<Boxed<T>> {
    const { assert!(size_of::<T>() > 0, "the heap would free what it never allocated") };
    Box::try_new_in(value, heap.clone()).map_err(|_| Error::Memory)
}

pub(crate) struct Buf<T>(Vec<T, Heap>);

impl<T> Buf<T> {
    pub(crate) fn new(heap: &Heap) -> Self {
        Self(Vec::new_in(heap.clone()))
    }

    pub(crate) fn heap(&self) -> &Heap {
        self.0.allocator()
    }

    #[inline]
    fn room(&self) -> usize {
        self.0.capacity() - self.0.len()
    }

    #[inline]
    pub(crate) fn reserve(&mut self, more: usize) -> Result<()> {
        if self.room() < more { self.grow(more) } else { Ok(()) }
    }

    /// Small buffers double. Mapped ones grow without a copy, so they can afford small steps.
    #[cold]
    fn grow(&mut self, more: usize) -> Result<()> {
        let needed = self.len().saturating_add(more).saturating_mul(size_of::<T>());
        let present = self.0.capacity() * size_of::<T>();
        let mut bytes =
            needed.max(if present < HUGE_PAGE / 2 { 2 * present } else { present + present / 16 });
        if bytes > HUGE_PAGE / 2 {
            bytes = bytes.checked_next_multiple_of(HUGE_PAGE).ok_or(Error::Memory)?;
        }
        let capacity = bytes.max(24) / size_of::<T>();
        self.0.try_reserve_exact(capacity - self.len()).map_err(|_| Error::Memory)
    }

    /// Makes room for `more` elements, and gives the first one's index. Indexes stay below 2^31.
    #[inline]
    pub(crate) fn reserve_index(&mut self, more: usize) -> Result<u32> {
        if self.len() + more > i32::MAX as usize {
            return Err(Error::Limit(Limit::Terms));
        }
        self.reserve(more).map(|()| self.len() as u32)
    }

    #[inline]
    pub(crate) fn push(&mut self, value: T) -> Result<()> {
        self.reserve(1).map(|()| self.push_reserved(value))
    }

    /// For the second half of a change that must not fail midway.
    #[inline(always)]
    pub(crate) fn push_reserved(&mut self, value: T) {
        assert!(self.0.push_within_capacity(value).is_ok(), "room was reserved");
    }

    #[inline]
    pub(crate) fn pop(&mut self) -> Option<T> {
        self.0.pop()
    }

    #[inline]
    pub(crate) fn truncate(&mut self, len: usize) {
        self.0.truncate(len);
    }

    #[inline]
    pub(crate) fn clear(&mut self) {
        self.0.clear();
    }

    pub(crate) fn take(&mut self) -> Self {
        std::mem::replace(self, Self::new(self.heap()))
    }

    /// Gives back the room, if most of it is spare and there is memory for the move.
    pub(crate) fn shrink(&mut self) {
        let mut smaller = Self::new(self.heap());
        if self.room() > 2 * self.len() && smaller.reserve(self.len()).is_ok() {
            smaller.0.append(&mut self.0);
            *self = smaller;
        }
    }

    /// Empties the buffer, and frees it unless it is small enough to be worth keeping.
    pub(crate) fn reset(&mut self) {
        if self.0.capacity() * size_of::<T>() > 4096 { drop(self.take()) } else { self.clear() }
    }
}

impl<T: Copy> Buf<T> {
    pub(crate) fn of(values: &[T], heap: &Heap) -> Result<Self> {
        let mut buffer = Self::new(heap);
        buffer.extend(values).map(|()| buffer)
    }

    pub(super) fn use_huge_pages(&mut self, huge: bool) {
        pages::use_huge_pages(self.0.as_mut_ptr().cast(), self.0.capacity() * size_of::<T>(), huge);
    }

    /// Returns the pages of elements that are all zeros to the system. Gives the bytes that no
    /// longer count.
    pub(super) fn give_back(&mut self, range: Range<usize>) -> usize {
        // SAFETY: the compiler refuses this constant unless zeros are a `T`.
        let _: T = const { unsafe { std::mem::zeroed() } };
        let elements = &mut self.0[range];
        // SAFETY: the elements are ours, and may be zeros.
        let bytes =
            unsafe { pages::give_back(elements.as_mut_ptr().cast(), size_of_val(elements)) };
        self.heap().subtract(bytes);
        bytes
    }

    /// As `give_back`, for the room after the elements.
    pub(super) fn give_back_room(&mut self) -> usize {
        let room = self.0.spare_capacity_mut();
        // SAFETY: the room is ours, and holds nothing.
        let bytes = unsafe { pages::give_back(room.as_mut_ptr().cast(), size_of_val(room)) };
        self.heap().subtract(bytes);
        bytes
    }

    pub(crate) fn retain(&mut self, mut keep: impl FnMut(T) -> bool) {
        self.0.retain(|&value| keep(value));
    }

    #[inline]
    pub(crate) fn extend(&mut self, values: &[T]) -> Result<()> {
        self.reserve(values.len()).map(|()| self.extend_reserved(values))
    }

    #[inline(always)]
    pub(crate) fn extend_reserved(&mut self, values: &[T]) {
        assert!(self.room() >= values.len(), "room was reserved");
        let len = self.len();
        // SAFETY: the room is there, and is not part of the borrowed `values`.
        unsafe {
            self.0.as_mut_ptr().add(len).copy_from_nonoverlapping(values.as_ptr(), values.len());
            self.0.set_len(len + values.len());
        }
    }

    /// As `extend_reserved`, where a call to memcpy would cost more than the copy.
    #[inline(always)]
    pub(crate) fn extend_short(&mut self, values: &[T]) {
        for &value in values {
            self.push_reserved(value);
        }
    }

    /// Pads the buffer to at least `len` elements.
    #[inline]
    pub(crate) fn pad(&mut self, len: usize, value: T) -> Result<()> {
        if len > self.len() {
            self.reserve(len - self.len())?;
            self.0.resize(len, value);
        }
        Ok(())
    }
}

impl<T> Deref for Buf<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T> DerefMut for Buf<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}
