//! Working memory for one operation. A short one lies on the machine's stack. The memory limit
//! does not cover a long one, so that a full space can still be read.

use super::fault;
use crate::error::{Error, Result};
use smallvec::SmallVec;
use std::ops::{Deref, DerefMut};

pub(crate) struct Stack<T, const N: usize = 32>(SmallVec<[T; N]>);

impl<T: Copy, const N: usize> Stack<T, N> {
    #[inline]
    pub(crate) fn new() -> Self {
        Self(SmallVec::new())
    }

    pub(crate) fn of(values: &[T]) -> Result<Self> {
        let mut stack = Self::new();
        stack.extend(values).map(|()| stack)
    }

    #[inline]
    fn reserve(&mut self, more: usize) -> Result<()> {
        if self.0.capacity() - self.0.len() < more { self.grow(more) } else { Ok(()) }
    }

    #[cold]
    fn grow(&mut self, more: usize) -> Result<()> {
        if fault::strikes() {
            return Err(Error::Memory);
        }
        self.0.try_reserve(more).map_err(|_| Error::Memory)
    }

    #[inline]
    pub(crate) fn push(&mut self, value: T) -> Result<()> {
        self.reserve(1).map(|()| self.0.push(value))
    }

    #[inline]
    pub(crate) fn extend(&mut self, values: &[T]) -> Result<()> {
        self.reserve(values.len()).map(|()| self.0.extend_from_slice(values))
    }

    /// Pads the stack to at least `len` elements.
    #[inline]
    pub(crate) fn pad(&mut self, len: usize, value: T) -> Result<()> {
        let old = self.len();
        if len > old {
            self.reserve(len - old)?;
            // SAFETY: the room is there, and is filled before it counts. `resize` would check
            // for room at each element.
            unsafe {
                let start = self.0.as_mut_ptr();
                (old..len).for_each(|at| start.add(at).write(value));
                self.0.set_len(len);
            }
        }
        Ok(())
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

    pub(crate) fn retain(&mut self, mut keep: impl FnMut(T) -> bool) {
        self.0.retain(|value| keep(*value));
    }

    /// Sorts, and keeps one of each value.
    pub(crate) fn sort_distinct(&mut self)
    where
        T: Ord,
    {
        self.0.sort_unstable();
        self.0.dedup();
    }
}

impl<T, const N: usize> Deref for Stack<T, N> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T, const N: usize> DerefMut for Stack<T, N> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}
