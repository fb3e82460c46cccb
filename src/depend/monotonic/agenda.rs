//! The work that waits, and its order.
//!
//! It is first in, first out, so that an answer's first support is among its shortest. Answers under
//! min and max wait apart, and the best are released when nothing else is left, so that few are
//! superseded after they were joined. Where many are, as on a longest path, all are released.

use super::goals::GoalIndex;
use super::supports::ItemIndex;
use crate::arena::{Buf, Heap, work};
use crate::error::Result;

/// One in so many ranked answers is released at a time, which pays for selecting them.
const RELEASED_PART: usize = 16;

/// It may name what has gone since, or another thing in its place.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Work {
    Run(GoalIndex),
    Join(ItemIndex),
}

#[derive(Clone, Copy)]
struct Ranked {
    /// Less is better.
    rank: f64,
    work: Work,
}

pub(super) struct Agenda {
    queue: Buf<Work>,
    head: usize,
    ranked: Buf<Ranked>,
    /// Since it was last empty: how many answers were released, and how many of those in vain.
    released: usize,
    pub(super) wasted: usize,
}

impl Agenda {
    pub(super) fn new(heap: &Heap) -> Self {
        Self { queue: Buf::new(heap), head: 0, ranked: Buf::new(heap), released: 0, wasted: 0 }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.head == self.queue.len() && self.ranked.is_empty()
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = Work> {
        self.queue[self.head..].iter().copied().chain(self.ranked.iter().map(|it| it.work))
    }

    /// Makes sure that one piece of work can be pushed.
    #[inline]
    pub(super) fn reserve(&mut self, is_ranked: bool) -> Result<()> {
        if is_ranked { self.ranked.reserve(1) } else { self.queue.reserve(1) }
    }

    #[inline]
    pub(super) fn push_reserved(&mut self, work: Work, rank: Option<f64>) {
        match rank {
            Some(rank) => self.ranked.push_reserved(Ranked { rank, work }),
            None => self.queue.push_reserved(work),
        }
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Result<Option<Work>> {
        if self.head == self.queue.len() {
            self.head = 0;
            self.queue.reset();
            self.release()?;
        }
        Ok(self.queue.get(self.head).copied().inspect(|_| self.head += 1))
    }

    fn release(&mut self) -> Result<()> {
        let count = self.ranked.len();
        if count == 0 {
            (self.released, self.wasted) = (0, 0);
            self.ranked.reset();
            return Ok(());
        }
        work::count(count);
        let pays = self.wasted <= 32 + self.released / 4;
        let kept = if pays { count - count.div_ceil(RELEASED_PART) } else { 0 };
        self.ranked.select_nth_unstable_by(kept, |left, right| right.rank.total_cmp(&left.rank));
        self.ranked[kept..].iter().try_for_each(|it| self.queue.push(it.work))?;
        self.ranked.truncate(kept);
        self.released += if pays { count - kept } else { 0 };
        Ok(())
    }

    /// Keeps only what is due, if the queue has more than `most`.
    pub(super) fn prune(&mut self, most: usize, is_due: impl Fn(Work) -> bool) {
        if self.queue.len() > most {
            let mut previous = None;
            self.queue.sort_unstable();
            self.queue.retain(|work| is_due(work) && previous.replace(work) != Some(work));
            self.head = 0;
        }
    }
}
