//! The hooks of a C host.

use super::boundary::read_sized;
use super::types::*;
use crate::error::{Error, Result};
use crate::handle::{Reference, or_null};
use crate::term::{Hooks, Line, Symbol, Trace};
use std::cmp::Ordering;
use std::fmt::Write;

pub(super) struct CHooks(pub(super) Options);

// SAFETY: the context is only passed back, and the header says on which threads hooks run.
unsafe impl Send for CHooks {}
// SAFETY: as above.
unsafe impl Sync for CHooks {}

impl CHooks {
    /// `options` must be null, or readable for the size that it states.
    pub(super) unsafe fn read(options: *const Options) -> Result<Self> {
        // SAFETY: the caller's promise.
        let options =
            unsafe { read_sized(options, std::mem::offset_of!(Options, release_reference)) }?;
        if options.flags & !STST_SERIALIZED != 0 {
            return Err(Error::Unknown(&"option flag"));
        }
        Ok(Self(options))
    }
}

impl Hooks for CHooks {
    fn hold_key(&self, key: u64) {
        self.0.hold_key.inspect(|hook| hook(self.0.context, key));
    }

    fn release_key(&self, key: u64) {
        self.0.release_key.inspect(|hook| hook(self.0.context, key));
    }

    fn release_frame(&self, word: u64) {
        self.0.release_frame.inspect(|hook| hook(self.0.context, word));
    }

    fn release_reference(&self, reference: Reference) {
        self.0.release_reference.inspect(|hook| hook(self.0.context, reference.0));
    }

    fn name_key(&self, key: u64, name: &mut [u8]) -> Option<usize> {
        Some(self.0.name_key?(self.0.context, key, name.as_mut_ptr().cast(), name.len()))
    }

    fn compare(&self, left: Symbol, right: Symbol) -> Option<Ordering> {
        Some(self.0.compare?(self.0.context, &left.token(), &right.token()).cmp(&0))
    }

    fn traces(&self) -> bool {
        self.0.trace.is_some()
    }

    fn trace(&self, trace: &Trace) {
        let [subgoal, producer] = [trace.subgoal_text, trace.producer_text].map(|text| {
            let mut line = Line::<264>::new();
            _ = line.write_str(text);
            line
        });
        let event = Event {
            size: size_of::<Event>() as u32,
            kind: trace.what as u32,
            frame: or_null(trace.frame),
            producer: or_null(trace.producer),
            subgoal_text: subgoal.as_c_string(),
            producer_text: producer.as_c_string(),
        };
        self.0.trace.inspect(|hook| hook(self.0.context, &event));
    }
}
