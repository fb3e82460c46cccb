//! A set of consumers that finds its nearest member in a few steps, however sparse it is.

use crate::answers::ConsumerIndex;
use crate::arena::{Buf, Heap, Idx};
use crate::error::Result;

/// Enough for `STST_MAX_SUBGOALS`.
const LEVELS: usize = 5;

/// A bit per consumer, and above that a bit per word that is not zero.
pub(super) struct Awake([Buf<u64>; LEVELS]);

impl Awake {
    pub(super) fn new(heap: &Heap) -> Self {
        Self(std::array::from_fn(|_| Buf::new(heap)))
    }

    #[inline]
    pub(super) fn make_room(&mut self, member: ConsumerIndex) -> Result<()> {
        if member.index() / 64 < self.0[0].len() {
            return Ok(());
        }
        // From the top, so that the lowest level's length vouches for the others.
        let mut levels = self.0.iter_mut().enumerate().rev();
        levels.try_for_each(|(level, words)| words.pad((member.index() >> (6 * level + 6)) + 1, 0))
    }

    /// The set must be empty.
    pub(super) fn reset(&mut self) {
        self.0.iter_mut().for_each(Buf::reset);
    }

    #[inline]
    pub(super) fn insert(&mut self, member: ConsumerIndex) {
        let mut at = member.index();
        for words in &mut self.0 {
            let before = words[at / 64];
            words[at / 64] |= 1 << (at % 64);
            if before != 0 {
                return;
            }
            at /= 64;
        }
    }

    #[inline]
    pub(super) fn remove(&mut self, member: ConsumerIndex) {
        let mut at = member.index();
        for words in &mut self.0 {
            words[at / 64] &= !(1 << (at % 64));
            if words[at / 64] != 0 {
                return;
            }
            at /= 64;
        }
    }

    #[inline]
    pub(super) fn contains(&self, member: ConsumerIndex) -> bool {
        self.0[0]
            .get(member.index() / 64)
            .is_some_and(|word| word >> (member.index() % 64) & 1 != 0)
    }

    /// The largest member among the first `count` consumers.
    #[inline]
    pub(super) fn last_of(&self, count: usize) -> Option<ConsumerIndex> {
        let mut end = count.min(64 * self.0[0].len());
        for (level, words) in self.0.iter().enumerate() {
            let last = end.checked_sub(1)?;
            let bits = words[last / 64] & u64::MAX >> (63 - last % 64);
            end = last / 64;
            if bits != 0 {
                let highest = |word: usize, bits: u64| 64 * word + bits.ilog2() as usize;
                let below = self.0[..level].iter().rev();
                return Some(Idx::new(
                    below.fold(highest(end, bits), |at, words| highest(at, words[at])),
                ));
            }
        }
        None
    }
}
