//! How far a subgoal has got in its store's log: the paper's timestamp, and the rows that were
//! collected. Those run ahead after the paper's case 3, which leaves the timestamp as it is.

use crate::trie::Row;

pub(super) struct Progress {
    timestamp: u32,
    /// Never less.
    collected: u32,
}

impl Progress {
    pub(super) fn at(timestamp: u32) -> Self {
        Self { timestamp, collected: timestamp }
    }

    pub(super) fn timestamp(&self) -> u32 {
        self.timestamp
    }

    /// The first row that was not collected.
    pub(super) fn uncollected(&self) -> Row {
        Row(self.collected)
    }

    /// Whether there are rows to collect, in a trie with this timestamp.
    pub(super) fn lags(&self, now: u32) -> bool {
        self.collected < now
    }

    pub(super) fn collect_until(&mut self, timestamp: u32) {
        self.collected = timestamp;
    }
}
