//! When a collection is worth its cost.
//!
//! Only the host knows which cursors it holds, so only it can collect. Listing them costs it about
//! what it did the last time. A collection is due once there is that much garbage, or there is any
//! and the space has grown by that much: one subgoal may hold large terms. Whatever it costs, it is
//! due before the space has used half of the room that the last one left below the limit.

use super::Space;

/// So little garbage does not pay for a collection, unless the host has abolished it itself.
const LITTLE: usize = 256;
/// The bytes that are taken for one subgoal's worth.
const SUBGOAL: usize = 64;

#[derive(Default)]
pub(crate) struct Collector {
    /// How many frames and values the last collection was to keep, and the bytes that it left.
    cost: usize,
    bytes: usize,
    abolished: usize,
}

impl Collector {
    pub(crate) fn note_abolished(&mut self) {
        self.abolished += 8;
    }

    #[inline]
    pub(crate) fn is_due(&self, space: &Space) -> bool {
        let (garbage, least) =
            (space.garbage + self.abolished, if self.abolished > 0 { 1 } else { LITTLE });
        let grown = || space.heap.used().saturating_sub(self.bytes) / SUBGOAL;
        let nears = |limit: usize| {
            grown() * SUBGOAL > (limit.saturating_sub(self.bytes) / 2).max(limit / 32)
        };
        space.budget().is_some_and(|it| it.is_exceeded(space))
            || garbage > 0
                && (garbage + grown() >= self.cost.max(least)
                    || space.heap.limit().is_some_and(nears))
    }

    pub(crate) fn note_collected(&mut self, space: &mut Space, cost: usize) {
        (self.cost, self.bytes, self.abolished, space.garbage) = (cost, space.heap.used(), 0, 0);
    }
}
