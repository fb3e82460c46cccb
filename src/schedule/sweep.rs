//! The order in which a loop visits its consumers. Any order is correct; this one makes each
//! resumption carry many answers.
//!
//! A sweep goes from the youngest awake consumer to the oldest, and visits none twice, so answers
//! gather meanwhile. Within a sweep, a consumer that was just woken goes first, so a batch runs
//! down a chain of consumers and merges with the batches ahead of it. For the same reason a
//! consumer lets the one that last woke it go first.

use super::awake::Awake;
use crate::answers::ConsumerIndex;
use crate::arena::{Buf, Heap, Idx, IndexVec};
use crate::error::Result;

/// How many waiting consumers to look past, upstream, for one that is awake.
const LOOK_BACK: u32 = 16;

/// Where one loop is.
#[derive(Default)]
pub(super) struct Sweep {
    /// How many consumers it has yet to pass.
    left: u32,
    round: u32,
    /// The consumer of its latest task.
    resumed: Option<ConsumerIndex>,
}

impl Sweep {
    pub(super) fn resume(&mut self, consumer: ConsumerIndex) {
        self.resumed = Some(consumer);
    }

    pub(super) fn take_resumed(&mut self) -> Option<ConsumerIndex> {
        self.resumed.take()
    }
}

#[derive(Default)]
struct Trace {
    /// The sweep that last visited the consumer.
    round: u32,
    /// The consumer whose resumption last woke it.
    feeder: Option<ConsumerIndex>,
}

/// All of this is only a hint.
pub(super) struct Order {
    traces: IndexVec<ConsumerIndex, Trace>,
    /// The consumers that woke most recently.
    woken: Buf<ConsumerIndex>,
    rounds: u32,
}

impl Order {
    pub(super) fn new(heap: &Heap) -> Self {
        Self { traces: IndexVec::new(heap), woken: Buf::new(heap), rounds: 0 }
    }

    #[inline]
    pub(super) fn make_room(&mut self, consumer: ConsumerIndex) -> Result<()> {
        if consumer == self.traces.end() {
            self.traces.push(Trace::default())?;
        }
        Ok(())
    }

    pub(super) fn truncate(&mut self, end: ConsumerIndex) {
        self.traces.truncate(end);
        if end.index() == 0 {
            self.woken.reset();
        }
    }

    #[inline]
    pub(super) fn note_woken(&mut self, consumer: ConsumerIndex, feeder: Option<ConsumerIndex>) {
        self.traces[consumer].feeder = feeder;
        _ = self.woken.push(consumer);
    }

    /// Queues a consumer behind the chain of those that woke it, if any of those is due.
    fn queue_feeders(&mut self, first: ConsumerIndex, round: u32, awake: &Awake) -> bool {
        let (mut next, mut waiting, mut kept) = (Some(first), 0, 0);
        while let Some(at) = next
            && self.traces.get(at).is_some_and(|trace| trace.round != round)
            && waiting < LOOK_BACK
            && self.woken.push(at).is_ok()
        {
            (waiting, kept) =
                if awake.contains(at) { (0, self.woken.len()) } else { (waiting + 1, kept) };
            // Taken, so that a cycle ends the walk. The next wake-up sets it again.
            next = self.traces[at].feeder.take();
        }
        self.woken.truncate(kept);
        kept > 0
    }

    /// `None` if no consumer from `base` on is awake.
    #[inline]
    pub(super) fn next(
        &mut self,
        sweep: &mut Sweep,
        base: ConsumerIndex,
        awake: &Awake,
    ) -> Option<ConsumerIndex> {
        let ours = |&consumer: &ConsumerIndex| consumer >= base;
        let chosen = loop {
            let consumer = if let Some(woken) = self.woken.pop() {
                woken
            } else if let Some(older) = awake.last_of(sweep.left as usize).filter(ours) {
                sweep.left = older.index() as u32;
                // Without a feeder the walk would queue only this consumer.
                if self.traces[older].feeder.is_some()
                    && self.queue_feeders(older, sweep.round, awake)
                {
                    continue;
                }
                older
            } else {
                let youngest = awake.last_of(usize::MAX).filter(ours)?;
                self.rounds = self.rounds.wrapping_add(1);
                (sweep.left, sweep.round) = (youngest.index() as u32, self.rounds);
                break youngest;
            };
            if ours(&consumer)
                && awake.contains(consumer)
                && self.traces[consumer].round != sweep.round
            {
                break consumer;
            }
        };
        self.traces[chosen].round = sweep.round;
        Some(chosen)
    }
}
