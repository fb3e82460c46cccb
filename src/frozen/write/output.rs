//! Writes arrays, for a file or for an image.

use super::target::Target;
use crate::arena::{Buf, Heap, work};
use crate::error::Result;
use crate::frozen::format::*;

const BUFFER_BYTES: usize = 64 * BLOCK;

pub(super) struct Output {
    /// `None` for an image, which stays in the buffer.
    pub(super) target: Option<Target>,
    /// The bytes that the target has not been given.
    pub(super) buffer: Buf<u8>,
}

impl Output {
    pub(super) fn new(target: Option<Target>, heap: &Heap) -> Result<Self> {
        Ok(Self { target, buffer: Buf::of(&[0; HEADER_BYTES], heap)? })
    }

    /// Writes an array in the least width that holds its numbers, and gives its offset.
    pub(super) fn array(&mut self, numbers: impl Iterator<Item = u64> + Clone) -> Result<u64> {
        let (length, bits) = numbers.clone().fold((0, 1), |(count, or), n| (count + 1, or | n));
        let width = bits.ilog2() as usize / 8 + 1;
        let offset = self.position();
        work::count(length as usize);
        self.put(length << 8 | width as u64, 8)?;
        for number in numbers {
            self.put(number, width)?;
        }
        Ok(offset)
    }

    pub(super) fn numbers<T: Copy + Into<u64>>(&mut self, numbers: &[T]) -> Result<u64> {
        self.array(numbers.iter().map(|&number| number.into()))
    }

    pub(super) fn text(&mut self, text: &[u8]) -> Result<u64> {
        self.array(text.iter().chain(&[0]).map(|&byte| u64::from(byte)))
    }

    /// Writes the directory of `count` entries, each given with its hash.
    pub(super) fn directory(
        &mut self,
        count: usize,
        entries: impl Iterator<Item = (u64, u64)>,
    ) -> Result<u64> {
        let mut slots = Buf::new(self.buffer.heap());
        slots.pad(count + count / 2 + 1, 0)?;
        for (hash, entry) in entries {
            let free = probes(hash, slots.len() as u64).find(|&slot| slots[slot as usize] == 0);
            slots[free.expect("more slots than entries") as usize] = entry + 1;
        }
        self.numbers(&slots)
    }

    fn position(&self) -> u64 {
        self.target.as_ref().map_or(0, Target::written) + self.buffer.len() as u64
    }

    #[inline]
    fn put(&mut self, number: u64, width: usize) -> Result<()> {
        let end = self.buffer.len() + width;
        self.buffer.extend(&number.to_le_bytes())?;
        self.buffer.truncate(end);
        if end >= BUFFER_BYTES
            && let Some(target) = &mut self.target
        {
            target.write(&self.buffer[..BUFFER_BYTES])?;
            self.buffer.copy_within(BUFFER_BYTES.., 0);
            self.buffer.truncate(end - BUFFER_BYTES);
        }
        Ok(())
    }
}
