//! Telling the host what happens, and naming subgoals in messages.

use super::{FrameHandle, FrameRef, Space};
use crate::error::Error;
use crate::term::{Line, Printer};
use std::ffi::c_char;
use std::fmt::Write;

/// Event: a call became a generator.
pub const STST_EVENT_GENERATOR: u32 = 1;
/// Event: a call, or a restarted frame, became a consumer of `producer`.
pub const STST_EVENT_CONSUMER: u32 = 2;
/// Event: a call, or a restarted frame, became a loader.
pub const STST_EVENT_LOADER: u32 = 3;
/// Event: a generator was converted, and now takes its answers from `producer`.
pub const STST_EVENT_CONVERT: u32 = 4;
/// Event: an incomplete frame became a generator.
pub const STST_EVENT_RESTART: u32 = 5;
/// Event: a generator was completed.
pub const STST_EVENT_COMPLETE: u32 = 6;
/// Event: a generator was abandoned.
pub const STST_EVENT_ABANDON: u32 = 7;

/// What the trace hook hears. It and its strings last until the hook returns. Later releases may
/// add kinds, and fields at the end.
#[repr(C)]
pub struct Event {
    pub size: u32,
    /// One of the STST_EVENT_ constants.
    pub kind: u32,
    /// The frame that it is about; 0 for a call on a compiled table.
    pub frame: FrameHandle,
    /// The producer's frame, or 0.
    pub producer: FrameHandle,
    /// The subgoal as text, such as "r(1,A)". A long one is cut short.
    pub subgoal_text: *const c_char,
    /// The producer's subgoal as text, or "".
    pub producer_text: *const c_char,
}

type SubgoalText = Line<256>;

impl Space {
    #[inline(always)]
    pub(super) fn trace(&self, kind: u32, frame: FrameRef, producer: Option<u32>) {
        if self.host.trace.is_some() {
            self.report(kind, frame, producer);
        }
    }

    #[cold]
    fn report(&self, kind: u32, frame: FrameRef, producer: Option<u32>) {
        let Some(hook) = self.host.trace else { return };
        let subgoal = self.subgoal_text(frame);
        let producer = producer.map(|id| FrameRef { id, ..frame });
        let producer_text = producer.map_or(Line::new(), |producer| self.subgoal_text(producer));
        let event = Event {
            size: size_of::<Event>() as u32,
            kind,
            frame: if self.table(frame.table).is_compiled() { 0 } else { self.frame_handle(frame) },
            producer: producer.map_or(0, |producer| self.frame_handle(producer)),
            subgoal_text: subgoal.as_c_string(),
            producer_text: producer_text.as_c_string(),
        };
        hook(self.host.keys.context, &event);
    }

    #[cold]
    fn subgoal_text(&self, frame: FrameRef) -> SubgoalText {
        self.goal_text(frame.table, self.table(frame.table).call(frame.id))
    }

    #[cold]
    fn goal_text(&self, table: u32, arguments: &[crate::term::Term]) -> SubgoalText {
        let (table, mut text) = (self.table(table), Line::new());
        // A full line stops the printer, and says so with its dots.
        _ = Printer::new(&table.terms, &self.scratch.heap).goal(table.name, arguments, &mut text);
        text
    }

    /// Adds to an error's message what only the space knows.
    pub(crate) fn explain(&self, error: Error, message: &mut impl Write) {
        _ = match error {
            Error::NeverGenerator { table, id } | Error::Incomplete { table, id } => {
                message.write_str(self.subgoal_text(FrameRef { table, id }).as_str())
            }
            Error::Evaluating { table } => {
                let (name, table) = (self.goal_text(table, &[]), self.table(table));
                write!(message, "{}/{}", name.as_str(), table.arity)
            }
            Error::Memory => match self.heap().take_refusal() {
                Some(limit) => {
                    write!(message, ": the table space's limit of {limit} bytes is reached")
                }
                None => message.write_str(": the system refused an allocation"),
            },
            _ => Ok(()),
        };
    }
}
