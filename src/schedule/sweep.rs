//! The order in which a loop visits its consumers. Any order is correct; this one makes each
//! resumption carry many answers.
//!
//! A sweep goes from the youngest awake consumer to the oldest, and visits none twice, so answers
//! gather meanwhile. Within a sweep, a consumer that was just woken goes first, so a batch runs
//! down a chain of consumers and merges with the batches ahead of it. For the same reason a
//! consumer lets the one that last woke it go first.

use super::*;

/// How many waiting consumers to look past, upstream, for one that is awake.
const LOOK_BACK: u32 = 16;

#[derive(Default)]
pub(super) struct Sweep {
    /// It has yet to pass the consumers below this.
    end: u32,
    round: u32,
    pub(super) resumed: Option<u32>,
}

impl Scheduler {
    #[inline]
    pub(super) fn sweep(&mut self, at: u32) -> &mut Sweep {
        self.generators
            .get_mut(at as usize)
            .map_or(&mut self.query_sweep, |generator| &mut generator.sweep)
    }

    #[inline]
    fn is_awake(&self, consumer: u32) -> bool {
        self.consumers.get(consumer as usize).is_some_and(Consumer::is_awake)
    }

    /// The consumer of a loop's latest task, if it is still there.
    #[inline]
    pub(super) fn take_resumed(&mut self, at: u32) -> Option<u32> {
        self.sweep(at).resumed.take().filter(|&consumer| self.is_awake(consumer))
    }

    /// Queues a consumer behind the chain of those that woke it, if any of those is due.
    #[inline]
    fn queue_feeders(&mut self, first: u32, round: u32) -> bool {
        let (mut at, mut waiting, mut kept) = (first, 0, 0);
        while let Some(consumer) = self.consumers.get_mut(at as usize)
            && consumer.round != round
            && waiting < LOOK_BACK
            && self.woken.push(at).is_ok()
        {
            (waiting, kept) =
                if consumer.is_awake() { (0, self.woken.len()) } else { (waiting + 1, kept) };
            // Taken, so that a cycle ends the walk. The next wake-up sets it again.
            at = std::mem::replace(&mut consumer.feeder, NONE);
        }
        self.woken.truncate(kept);
        kept > 0
    }

    /// `None` if none of a loop's consumers is awake.
    #[inline]
    pub(super) fn next_to_visit(&mut self, at: u32) -> Option<u32> {
        let base = self.extent(at).1;
        let Sweep { mut end, mut round, .. } = *self.sweep(at);
        let chosen = loop {
            let consumer = if let Some(woken) = self.woken.pop() {
                woken
            } else if let Some(older) = self.awake.before(end).filter(|&older| older >= base) {
                end = older;
                // Without a feeder the walk would queue only this consumer.
                if self.consumers[older as usize].feeder != NONE && self.queue_feeders(older, round)
                {
                    continue;
                }
                older
            } else {
                end = self.awake.before(NONE).filter(|&youngest| youngest >= base)?;
                round = self.tick() as u32;
                break end;
            };
            if consumer >= base
                && self.is_awake(consumer)
                && self.consumers[consumer as usize].round != round
            {
                break consumer;
            }
        };
        self.consumers[chosen as usize].round = round;
        *self.sweep(at) = Sweep { end, round, resumed: None };
        Some(chosen)
    }
}
