//! Memory. Every container here is metered, and reports a failed allocation instead of aborting.
//! The rest of the crate allocates through nothing else.

mod buf;
mod heap;
mod index;
mod pages;
mod places;
mod pool;
mod set;
mod shared;
mod stack;
mod thread;
mod vacancies;

pub(crate) use buf::{Boxed, Buf, boxed};
pub(crate) use heap::Heap;
pub(crate) use index::{Idx, IndexSet, IndexVec, Slab, index_type};
pub(crate) use places::Places;
pub(crate) use pool::{Cell, Pool, Span};
pub(crate) use set::{Set, ShortHash, hash, hash_bytes, hash_near, hash_pair};
pub(crate) use shared::Shared;
pub(crate) use stack::Stack;
pub(crate) use thread::Thread;
pub(crate) use vacancies::{Spare, Vacancies, Vacancy};

/// Counts steps of the loops that could grow too fast, so that tests can bound them without a
/// clock. Outside tests it does nothing.
pub(crate) mod work {
    #[cfg(test)]
    thread_local!(pub(crate) static STEPS: std::cell::Cell<u64> = const { std::cell::Cell::new(0) });

    #[inline]
    pub(crate) fn count(_steps: usize) {
        #[cfg(test)]
        STEPS.set(STEPS.get() + _steps as u64);
    }
}

/// Lets tests turn off the short cuts of their thread, since those may change no result.
pub(crate) mod short_cuts {
    #[cfg(test)]
    thread_local!(pub(crate) static ON: std::cell::Cell<bool> = const { std::cell::Cell::new(true) });

    #[inline]
    pub(crate) fn are_on() -> bool {
        #[cfg(test)]
        return ON.get();
        #[cfg(not(test))]
        true
    }
}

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
