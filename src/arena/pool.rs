//! Many small arrays in one buffer, without an allocation or a pointer each.

use super::{Buf, Heap, NONE};
use crate::error::Result;

/// Hands out blocks of 2^class cells of `N` words. Free blocks link through their first word.
pub(crate) struct Pool<const N: usize> {
    cells: Buf<[u32; N]>,
    free: Buf<u32>,
}

impl<const N: usize> Pool<N> {
    pub(crate) fn new(heap: &Heap) -> Self {
        Self { cells: Buf::new(heap), free: Buf::new(heap) }
    }

    /// Gives the start of a zeroed block.
    pub(crate) fn allocate(&mut self, class: u32) -> Result<u32> {
        if let Some(head) = self.free.get_mut(class as usize).filter(|head| **head != NONE) {
            let start = *head;
            *head = self.cells[start as usize][0];
            self.block_mut(start, class).fill([0; N]);
            return Ok(start);
        }
        self.append(1 << class)
    }

    fn append(&mut self, cells: usize) -> Result<u32> {
        let start = self.cells.reserve_index(cells)?;
        self.cells.pad(start as usize + cells, [0; N]).map(|()| start)
    }

    pub(crate) fn release(&mut self, start: u32, class: u32) {
        // Without memory for the list, the block is only lost until the pool is dropped.
        if self.free.pad(class as usize + 1, NONE).is_ok() {
            self.cells[start as usize][0] =
                std::mem::replace(&mut self.free[class as usize], start);
        }
    }

    #[inline(always)]
    pub(crate) fn block(&self, start: u32, class: u32) -> &[[u32; N]] {
        &self.cells[start as usize..][..1 << class]
    }

    #[inline(always)]
    pub(crate) fn block_mut(&mut self, start: u32, class: u32) -> &mut [[u32; N]] {
        &mut self.cells[start as usize..][..1 << class]
    }
}

/// A growing list of words in a `Pool<1>`.
#[derive(Clone, Copy, Default)]
pub(crate) struct Span {
    start: u32,
    len: u32,
    capacity: u32,
}

impl Span {
    #[inline(always)]
    pub(crate) fn len(self) -> u32 {
        self.len
    }
}

impl Pool<1> {
    #[inline(always)]
    pub(crate) fn list(&self, span: Span) -> &[u32] {
        self.cells[span.start as usize..][..span.len as usize].as_flattened()
    }

    #[inline(always)]
    pub(crate) fn reserve(&mut self, span: &mut Span, more: u32) -> Result<()> {
        if span.capacity - span.len < more { self.grow(span, span.len + more) } else { Ok(()) }
    }

    #[inline(never)]
    fn grow(&mut self, span: &mut Span, needed: u32) -> Result<()> {
        let capacity = needed.next_power_of_two();
        if (span.start + span.capacity) as usize == self.cells.len() {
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

    #[inline(always)]
    pub(crate) fn push_reserved(&mut self, span: &mut Span, word: u32) {
        assert!(span.len < span.capacity, "room was reserved");
        self.cells[(span.start + span.len) as usize] = [word];
        span.len += 1;
    }

    /// Appends `count` consecutive numbers, for which room was reserved.
    #[inline(always)]
    pub(crate) fn push_range(&mut self, span: &mut Span, first: u32, count: u32) {
        assert!(count <= span.capacity - span.len, "room was reserved");
        let cells = &mut self.cells[(span.start + span.len) as usize..][..count as usize];
        cells.iter_mut().enumerate().for_each(|(nth, cell)| *cell = [first + nth as u32]);
        span.len += count;
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, span: &mut Span, word: u32) -> Result<()> {
        self.reserve(span, 1).map(|()| self.push_reserved(span, word))
    }

    pub(crate) fn discard(&mut self, span: Span) {
        if span.capacity > 0 {
            self.release(span.start, span.capacity.ilog2());
        }
    }
}
