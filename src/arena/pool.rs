//! Many small arrays in one buffer, without an allocation or a pointer each.

use super::{Buf, Heap};
use crate::error::Result;

const NO_BLOCK: u32 = u32::MAX;

/// What a pool holds. A free block keeps the start of the next one in its first cell.
pub(crate) trait Cell: Copy + Default {
    fn from_word(word: u32) -> Self;
    fn word(self) -> u32;
}

/// Hands out blocks of 2^class cells.
pub(crate) struct Pool<T> {
    cells: Buf<T>,
    free: Buf<u32>,
}

/// A growing list in a pool.
#[derive(Clone, Copy, Default)]
pub(crate) struct Span {
    start: u32,
    len: u32,
    capacity: u32,
}

impl Span {
    pub(crate) fn len(self) -> u32 {
        self.len
    }
}

impl<T: Cell> Pool<T> {
    pub(crate) fn new(heap: &Heap) -> Self {
        Self { cells: Buf::new(heap), free: Buf::new(heap) }
    }

    /// Gives the start of a block of default cells.
    pub(crate) fn allocate(&mut self, class: u32) -> Result<u32> {
        if let Some(head) = self.free.get_mut(class as usize).filter(|head| **head != NO_BLOCK) {
            let start = *head;
            *head = self.cells[start as usize].word();
            self.block_mut(start, class).fill(T::default());
            return Ok(start);
        }
        self.append(1 << class)
    }

    fn append(&mut self, cells: usize) -> Result<u32> {
        let start = self.cells.reserve_index(cells)?;
        self.cells.pad(start as usize + cells, T::default()).map(|()| start)
    }

    pub(crate) fn release(&mut self, start: u32, class: u32) {
        // Without memory for the list, the block is only lost until the pool is dropped.
        if self.free.pad(class as usize + 1, NO_BLOCK).is_ok() {
            let next = std::mem::replace(&mut self.free[class as usize], start);
            self.cells[start as usize] = T::from_word(next);
        }
    }

    pub(crate) fn block(&self, start: u32, class: u32) -> &[T] {
        &self.cells[start as usize..][..1 << class]
    }

    #[inline(always)]
    pub(crate) fn block_mut(&mut self, start: u32, class: u32) -> &mut [T] {
        &mut self.cells[start as usize..][..1 << class]
    }

    pub(crate) fn list(&self, span: Span) -> &[T] {
        &self.cells[span.start as usize..][..span.len as usize]
    }

    pub(crate) fn add(&mut self, cells: &[T]) -> Result<Span> {
        let mut span = Span::default();
        self.extend(&mut span, cells).map(|()| span)
    }

    #[inline]
    pub(crate) fn reserve(&mut self, span: &mut Span, more: u32) -> Result<()> {
        if span.capacity - span.len < more { self.grow(span, span.len + more) } else { Ok(()) }
    }

    #[inline(never)]
    fn grow(&mut self, span: &mut Span, needed: u32) -> Result<()> {
        let capacity = needed.next_power_of_two();
        if span.capacity > 0 && (span.start + span.capacity) as usize == self.cells.len() {
            self.append((capacity - span.capacity) as usize)?;
        } else {
            let start = self.allocate(capacity.ilog2())?;
            let from = span.start as usize;
            self.cells.copy_within(from..from + span.len as usize, start as usize);
            self.discard(*span);
            span.start = start;
        }
        span.capacity = capacity;
        Ok(())
    }

    /// Lengthens a list by cells for which room was reserved, and gives them to be filled.
    #[inline]
    fn lengthen(&mut self, span: &mut Span, count: u32) -> &mut [T] {
        assert!(count <= span.capacity - span.len, "room was reserved");
        span.len += count;
        &mut self.cells[(span.start + span.len - count) as usize..][..count as usize]
    }

    /// Appends the cells of `count` consecutive words, for which room was reserved.
    #[inline]
    pub(crate) fn push_range(&mut self, span: &mut Span, first: T, count: u32) {
        let cells = self.lengthen(span, count).iter_mut().enumerate();
        cells.for_each(|(nth, cell)| *cell = T::from_word(first.word() + nth as u32));
    }

    pub(crate) fn extend(&mut self, span: &mut Span, cells: &[T]) -> Result<()> {
        self.reserve(span, cells.len() as u32)?;
        self.lengthen(span, cells.len() as u32).copy_from_slice(cells);
        Ok(())
    }

    /// Keeps the cells of a list that `keep` accepts.
    pub(crate) fn retain(&mut self, span: &mut Span, keep: impl Fn(T) -> bool) {
        let (cells, mut kept) = (&mut self.cells[span.start as usize..][..span.len as usize], 0);
        for nth in 0..cells.len() {
            cells[kept] = cells[nth];
            kept += usize::from(keep(cells[nth]));
        }
        span.len = kept as u32;
    }

    pub(crate) fn discard(&mut self, span: Span) {
        if span.capacity > 0 {
            self.release(span.start, span.capacity.ilog2());
        }
    }
}
