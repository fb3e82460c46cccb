//! When a collection is worth its cost.
//!
//! Only the host knows which cursors it holds, so only it can collect. Listing them costs it about
//! what it did the last time, and a collection is due once there is that much garbage.

use super::Space;

/// So little garbage does not pay for a collection, unless the host has abolished it itself.
const LITTLE: usize = 256;

#[derive(Default)]
pub(crate) struct Collector {
    /// How many frames and values the last collection was to keep.
    cost: usize,
    abolished: usize,
}

impl Collector {
    pub(crate) fn note_abolished(&mut self) {
        self.abolished += 8;
    }

    #[inline]
    pub(crate) fn is_due(&self, space: &Space) -> bool {
        let least = if self.abolished > 0 { 1 } else { LITTLE };
        space.garbage + self.abolished >= self.cost.max(least)
    }

    pub(crate) fn note_collected(&mut self, space: &mut Space, cost: usize) {
        (self.cost, self.abolished, space.garbage) = (cost, 0, 0);
    }
}
