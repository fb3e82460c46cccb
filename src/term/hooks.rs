//! What the library tells its host, and asks of it.

use super::Symbol;
use crate::arena::Shared;
use crate::error::{Error, Result};
use crate::handle::{Frame, Reference};
use allocator_api2::{boxed::Box, unsize_box};
use std::cmp::Ordering;
use std::ops::Deref;

/// A host's hooks. Each runs inside the call that causes it, and by default does nothing.
///
/// A shared table releases its keys on the thread of its last user, hence `Send + Sync`.
#[allow(unused_variables)]
pub trait Hooks: Send + Sync {
    /// A table holds this atom or functor key, so the host must not reuse it. Holds are counted.
    fn hold_key(&self, key: u64) {}

    /// Ends one hold.
    fn release_key(&self, key: u64) {}

    /// A frame whose word is not 0 was released.
    fn release_frame(&self, word: u64) {}

    /// A collection has freed a term that the host was given a reference to.
    fn release_reference(&self, reference: Reference) {}

    /// Names a key for messages: writes what fits of its UTF-8, and gives the full length.
    fn name_key(&self, key: u64, name: &mut [u8]) -> Option<usize> {
        None
    }

    /// The host's order of terms, for the modes min and max. It gets the first two symbols in
    /// which two terms differ, unless both are integers. `None` lets only numbers be compared.
    fn compare(&self, left: Symbol, right: Symbol) -> Option<Ordering> {
        None
    }

    /// Whether to call `trace`. It is asked once.
    fn traces(&self) -> bool {
        false
    }

    /// Reports what happens to subgoals.
    fn trace(&self, trace: &Trace) {}
}

impl Hooks for () {}

/// What happened to a subgoal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Happening {
    /// A call became a generator.
    Generator = 1,
    /// A call, or a restarted frame, became a consumer.
    Consumer,
    /// A call, or a restarted frame, became a loader.
    Loader,
    /// A generator was converted, and takes its answers from a producer.
    Convert,
    /// An incomplete frame became a generator.
    Restart,
    /// A generator was completed.
    Complete,
    /// A generator was abandoned.
    Abandon,
}

/// What [`Hooks::trace`] hears.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Trace<'a> {
    /// What happened.
    pub what: Happening,
    /// The subgoal's frame, if it has one.
    pub frame: Option<Frame>,
    /// Its producer, if that is another.
    pub producer: Option<Frame>,
    /// The subgoal as text, such as `r(1,A)`. A long one is cut short.
    pub subgoal_text: &'a str,
    /// Likewise its producer, or nothing.
    pub producer_text: &'a str,
}

/// The hooks, as all that a space makes share them.
#[derive(Clone)]
pub(crate) struct Host(Shared<Box<dyn Hooks>>);

impl Host {
    pub(crate) fn new(hooks: impl Hooks + 'static) -> Result<Self> {
        let hooks: Box<dyn Hooks> = unsize_box!(Box::try_new(hooks).or(Err(Error::Memory))?);
        Shared::new(hooks).map(Self)
    }

    pub(crate) fn release_word(&self, word: u64) {
        if word != 0 {
            self.release_frame(word);
        }
    }
}

impl Deref for Host {
    type Target = dyn Hooks;

    #[inline]
    fn deref(&self) -> &Self::Target {
        &**self.0
    }
}
