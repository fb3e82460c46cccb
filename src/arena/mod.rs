//! Memory. Every container here is metered, and reports a failed allocation instead of aborting.
//! The rest of the crate allocates through nothing else.

mod buf;
mod heap;
mod pages;
mod pool;
mod set;
mod shared;

pub(crate) use buf::{Boxed, Buf, boxed};
pub(crate) use heap::Heap;
pub(crate) use pool::{Pool, Span};
pub(crate) use set::{Set, hash, hash_near, hash_pair, hash_words};
pub(crate) use shared::Shared;

/// The absent index.
pub(crate) const NONE: u32 = u32::MAX;

/// Lets tests fail the nth allocation of their thread.
#[cfg(test)]
pub(crate) mod fault {
    use std::cell::Cell;

    thread_local!(static COUNTDOWN: Cell<Option<u64>> = const { Cell::new(None) });

    /// Fails one allocation, after `skip` more have succeeded. Gives the countdown that it replaces.
    pub(crate) fn fail_after(skip: Option<u64>) -> Option<u64> {
        COUNTDOWN.replace(skip)
    }

    pub(super) fn strikes() -> bool {
        fail_after(COUNTDOWN.get().and_then(|skip| skip.checked_sub(1))) == Some(0)
    }
}

#[cfg(not(test))]
mod fault {
    pub(super) fn strikes() -> bool {
        false
    }
}
