//! Telling the host what happens, and naming subgoals in messages.

use super::Space;
use crate::answers::TableIndex;
use crate::error::Error;
use crate::subgoal::FrameRef;
use crate::table::{Call, Role};
use crate::term::{Line, Printer, Term};
use crate::trie::FrameIndex;
use std::ffi::c_char;
use std::fmt::Write;

/// A subgoal frame. Abolishing its table makes it stale.
pub type FrameHandle = u64;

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
    /// The frame that it is about; 0 for a call that has none.
    pub frame: FrameHandle,
    /// The producer's frame, or 0.
    pub producer: FrameHandle,
    /// The subgoal as text, such as "r(1,A)". A long one is cut short.
    pub subgoal_text: *const c_char,
    /// The producer's subgoal as text, or "".
    pub producer_text: *const c_char,
}

pub(super) type SubgoalText = Line<256>;

#[inline]
pub(super) fn trace(space: &Space, kind: u32, at: FrameRef, producer: Option<FrameIndex>) {
    if space.host.trace.is_some() {
        report(
            space,
            kind,
            (at.table, Some(at.frame)),
            space.table(at.table).calls().get(at.frame),
            producer,
        );
    }
}

/// `tuple` is needed for a call that has no frame.
#[inline]
pub(super) fn trace_call(space: &Space, call: &Call, tuple: Option<&[Term]>) {
    if space.host.trace.is_some() {
        report_call(space, *call, tuple);
    }
}

#[cold]
fn report_call(space: &Space, call: Call, tuple: Option<&[Term]>) {
    let (table, frame) = (space.table(call.cursor.table), call.cursor.source.frame());
    let (kind, producer) = match call.role {
        Role::Generator if call.restarted => (STST_EVENT_RESTART, None),
        Role::Generator => (STST_EVENT_GENERATOR, None),
        Role::Consumer => (STST_EVENT_CONSUMER, frame.and_then(|it| table.frames().producer(it))),
        Role::Loader => (STST_EVENT_LOADER, None),
    };
    let tuple = frame.map(|frame| table.calls().get(frame)).or(tuple).unwrap_or_default();
    report(space, kind, (call.cursor.table, frame), tuple, producer);
}

#[cold]
fn report(
    space: &Space,
    kind: u32,
    (table, frame): (TableIndex, Option<FrameIndex>),
    call: &[Term],
    producer: Option<FrameIndex>,
) {
    let Some(hook) = space.host.trace else { return };
    let handle = |frame: Option<FrameIndex>| {
        frame.map_or(0, |frame| space.frame_handle(FrameRef { table, frame }))
    };
    let text_of = |producer| goal_text(space, table, space.table(table).calls().get(producer));
    let (subgoal_text, producer_text) =
        (goal_text(space, table, call), producer.map_or(Line::new(), text_of));
    let event = Event {
        size: size_of::<Event>() as u32,
        kind,
        frame: handle(frame.filter(|_| !space.table(table).is_compiled())),
        producer: handle(producer),
        subgoal_text: subgoal_text.as_c_string(),
        producer_text: producer_text.as_c_string(),
    };
    hook(space.host.keys.context, &event);
}

#[cold]
pub(super) fn goal_text(space: &Space, table: TableIndex, call: &[Term]) -> SubgoalText {
    let mut text = Line::new();
    // A full line stops the printer, and says so with its dots.
    _ = Printer::new(space.terms(table)).goal(
        space.table(table).declaration().name,
        call,
        &mut text,
    );
    text
}

/// Adds to an error's message what only the space knows.
pub(crate) fn explain(space: &Space, error: Error, message: &mut impl Write) {
    _ = match error {
        Error::Blames(_) => message.write_str(space.culprit.get().as_str()),
        Error::File(_) => space.files.last_note().map_or(Ok(()), |note| write!(message, "{note}")),
        Error::Memory => match space.heap().take_refusal() {
            Some(limit) => write!(message, ": the table space's limit of {limit} bytes is reached"),
            None => message.write_str(": the system refused an allocation"),
        },
        _ => Ok(()),
    };
}
