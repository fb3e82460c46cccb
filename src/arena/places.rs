//! A hash set of indexes, whose keys lie in order in an array of the caller's. An entry is one word:
//! the index, and as much of its hash as fits. So a probe reads one line of the cache, where `Set`
//! reads two, and the set is a fifth smaller.

use super::{Buf, Heap, Idx, work};
use crate::error::Result;
use std::marker::PhantomData;

const LANES: usize = 16;
/// How many entries a line has on average, when the set is full.
const LOAD: usize = 13;

/// Its entries come first, and then zeros. Keys pass on to another line only from a full one.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Line([u32; LANES]);

impl Line {
    /// A bit for each entry that has some bits.
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    fn lanes(&self, mask: u32, bits: u32) -> u32 {
        use std::arch::x86_64::*;
        // SAFETY: every such processor has SSE2, and any 64 bytes are four vectors.
        unsafe {
            let (mask, bits) = (_mm_set1_epi32(mask as i32), _mm_set1_epi32(bits as i32));
            let [a, b, c, d] = std::mem::transmute::<[u32; LANES], [__m128i; 4]>(self.0);
            let has = |four| _mm_cmpeq_epi32(_mm_and_si128(four, mask), bits);
            let (low, high) = (_mm_packs_epi32(has(a), has(b)), _mm_packs_epi32(has(c), has(d)));
            _mm_movemask_epi8(_mm_packs_epi16(low, high)) as u32
        }
    }

    #[cfg(not(target_arch = "x86_64"))]
    fn lanes(&self, mask: u32, bits: u32) -> u32 {
        self.0.iter().rev().fold(0, |lanes, entry| lanes << 1 | u32::from(entry & mask == bits))
    }

    fn is_full(&self) -> bool {
        self.0[LANES - 1] != 0
    }
}

pub(crate) struct Places<I> {
    lines: Buf<Line>,
    /// The bits of an entry that are its hash. The others are its index plus 1; or 0, if it was
    /// removed from a full line.
    tag: u32,
    len: u32,
    /// How many more entries it takes.
    room: u32,
    index: PhantomData<I>,
}

impl<I: Idx> Places<I> {
    pub(crate) fn new(heap: &Heap) -> Self {
        Self { lines: Buf::new(heap), tag: 0, len: 0, room: 0, index: PhantomData }
    }

    pub(crate) fn len(&self) -> usize {
        self.len as usize
    }

    /// A hash's first line, and its tag. The keys of `hash_near` lie four to a line, and differ in
    /// the top bits of their tags.
    #[inline(always)]
    fn home(&self, hash: u64) -> (usize, u32) {
        ((hash >> 2) as usize & self.lines.len().wrapping_sub(1), (hash >> 28) as u32 & self.tag)
    }

    /// The line, the lane and the index of the entry that `is_it` accepts.
    #[inline(always)]
    fn probe(&self, hash: u64, is_it: impl Fn(I) -> bool) -> Option<(usize, usize, I)> {
        let ((mut at, tag), mut step) = (self.home(hash), 1);
        loop {
            let line = self.lines.get(at)?;
            let mut lanes = line.lanes(self.tag, tag);
            while lanes != 0 {
                let lane = lanes.trailing_zeros() as usize % LANES;
                let index = (line.0[lane] & !self.tag).checked_sub(1).map(|it| I::new(it as usize));
                if let Some(index) = index.filter(|&index| is_it(index)) {
                    return Some((at, lane, index));
                }
                lanes &= lanes - 1;
            }
            if !line.is_full() {
                return None;
            }
            work::count(1);
            step += 1;
            at = (at + step) & (self.lines.len() - 1);
        }
    }

    #[inline(always)]
    pub(crate) fn find(&self, hash: u64, is_it: impl Fn(I) -> bool) -> Option<I> {
        self.probe(hash, is_it).map(|(_, _, index)| index)
    }

    /// Adds an index that is not there, and is below `end`. A full set is built anew from `all` the
    /// old ones, which reads their keys in order.
    #[inline(always)]
    pub(crate) fn insert<A: Iterator<Item = (u64, I)>>(
        &mut self,
        hash: u64,
        index: I,
        end: usize,
        all: impl FnOnce() -> A,
    ) -> Result<()> {
        if self.room == 0 || end as u32 & self.tag != 0 {
            self.rebuild(end, all())?;
        }
        self.put(hash, index);
        (self.len, self.room) = (self.len + 1, self.room - 1);
        Ok(())
    }

    #[inline(always)]
    fn put(&mut self, hash: u64, index: I) {
        let ((mut at, tag), mut step) = (self.home(hash), 1);
        while self.lines[at].is_full() {
            step += 1;
            at = (at + step) & (self.lines.len() - 1);
        }
        // Not `lanes`, whose wide reads would wait for the entry that was written last.
        let line = &mut self.lines[at].0;
        let skip = |free: usize, step: usize| free + step * usize::from(line[free + step - 1] != 0);
        line[skip(skip(skip(skip(0, 8), 4), 2), 1)] = tag | (index.index() as u32 + 1);
    }

    /// Building reads all keys below `end`, so a set of few keys has room for more.
    fn lines_for(&self, end: usize) -> usize {
        (self.len() + self.len() / 2).max(end / 16).div_ceil(LOAD).next_power_of_two()
    }

    #[cold]
    #[inline(never)]
    fn rebuild(&mut self, end: usize, all: impl Iterator<Item = (u64, I)>) -> Result<()> {
        self.renew_lines(end).map(|()| self.fill(end, all))
    }

    /// Takes empty lines, for `len` indexes below `end`.
    fn renew_lines(&mut self, end: usize) -> Result<()> {
        let (count, mut lines) = (self.lines_for(end), Buf::new(self.lines.heap()));
        lines.pad(count, Line([0; LANES]))?;
        let indexes = (end + count * LANES).next_power_of_two();
        (self.lines, self.tag) = (lines, !(indexes - 1) as u32);
        Ok(())
    }

    fn fill(&mut self, end: usize, all: impl Iterator<Item = (u64, I)>) {
        work::count(end);
        self.room = (self.lines.len() * LOAD) as u32 - self.len;
        all.for_each(|(hash, index)| self.put(hash, index));
    }

    /// Whether most of its room is spare.
    fn is_sparse(&self, end: usize) -> bool {
        self.lines.len() > 2 * self.lines_for(end)
    }

    /// Gives back the room, if most of it is spare and there is memory for the move.
    pub(crate) fn shrink(&mut self, end: usize, all: impl Iterator<Item = (u64, I)>) {
        if self.is_sparse(end) {
            _ = self.rebuild(end, all);
        }
    }

    /// Keeps only `len` of its indexes, which are `all`, and shrinks.
    pub(crate) fn refill(&mut self, len: usize, end: usize, all: impl Iterator<Item = (u64, I)>) {
        self.len = len as u32;
        if len == 0 {
            return *self = Self::new(self.lines.heap());
        } else if !self.is_sparse(end) || self.renew_lines(end).is_err() {
            self.lines.fill(Line([0; LANES]));
        }
        self.fill(end, all);
    }

    pub(crate) fn remove(&mut self, hash: u64, index: I) {
        let Some((at, lane, _)) = self.probe(hash, |other| other == index) else { return };
        let line = &mut self.lines[at];
        self.len -= 1;
        if line.is_full() {
            line.0[lane] = self.tag;
        } else {
            line.0.copy_within(lane + 1.., lane);
            self.room += 1;
        }
    }
}
