//! Which thread waits for which. A wait that would close a circle is refused, so there is none.

use crate::arena::{Buf, Heap, Thread};
use crate::error::{Error, Result};
use parking_lot::{Condvar, Mutex};
use std::time::{Duration, Instant};

/// How long a call waits before it lets the host handle its signals.
const PATIENCE: Duration = Duration::from_millis(20);

#[derive(Clone, Copy)]
struct Wait {
    waiter: Thread,
    owner: Thread,
    claim: u64,
}

pub(super) struct Waits {
    waits: Mutex<Buf<Wait>>,
    released: Condvar,
}

impl Waits {
    pub(super) fn new(heap: &Heap) -> Self {
        Self { waits: Mutex::new(Buf::new(heap)), released: Condvar::new() }
    }

    /// Waits for the end of a claim, whose `owner` is asked for once `wake` cannot be missed. Says
    /// whether it has ended; if not, it never would.
    pub(super) fn wait(&self, claim: u64, owner: impl FnOnce() -> Option<Thread>) -> Result<bool> {
        let (mut waits, waiter) = (self.waits.lock(), Thread::current());
        let Some(owner) = owner() else { return Ok(true) };
        let next =
            |&thread: &Thread| waits.iter().find(|it| it.waiter == thread).map(|it| it.owner);
        if std::iter::successors(Some(owner), next).any(|it| it == waiter) || owner.has_ended() {
            return Ok(false);
        }
        waits.push(Wait { waiter, owner, claim })?;
        let deadline = Instant::now() + PATIENCE;
        while waits.iter().any(|it| it.waiter == waiter) {
            if self.released.wait_until(&mut waits, deadline).timed_out() {
                waits.retain(|it| it.waiter != waiter);
                return Err(Error::Busy);
            }
        }
        Ok(true)
    }

    /// The waits end here, and not when their threads next run, or they could seem to close a circle.
    pub(super) fn wake(&self, claim: u64) {
        self.waits.lock().retain(|it| it.claim != claim);
        self.released.notify_all();
    }
}
