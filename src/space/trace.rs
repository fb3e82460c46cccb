//! Telling the host what happens, and naming subgoals in messages.

use super::Space;
use crate::answers::TableIndex;
use crate::error::Error;
use crate::handle::{Frame, unless_null};
use crate::subgoal::FrameRef;
use crate::table::{Call, Role};
use crate::term::{Happening, Line, Printer, Term, Trace};
use crate::trie::FrameIndex;
use std::fmt::{self, Write};

pub(super) type SubgoalText = Line<256>;

#[inline]
pub(super) fn trace(space: &Space, kind: Happening, at: FrameRef, producer: Option<FrameIndex>) {
    if space.traces {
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
    if space.traces {
        report_call(space, *call, tuple);
    }
}

#[cold]
fn report_call(space: &Space, call: Call, tuple: Option<&[Term]>) {
    let (table, frame) = (space.table(call.cursor.table), call.cursor.source.frame());
    let (kind, producer) = match call.role {
        Role::Generator if call.restarted => (Happening::Restart, None),
        Role::Generator => (Happening::Generator, None),
        Role::Consumer => (Happening::Consumer, frame.and_then(|it| table.frames().producer(it))),
        Role::Loader => (Happening::Loader, None),
    };
    let tuple = frame.map(|frame| table.calls().get(frame)).or(tuple).unwrap_or_default();
    report(space, kind, (call.cursor.table, frame), tuple, producer);
}

#[cold]
fn report(
    space: &Space,
    kind: Happening,
    (table, frame): (TableIndex, Option<FrameIndex>),
    call: &[Term],
    producer: Option<FrameIndex>,
) {
    let handle = |frame: Option<FrameIndex>| {
        unless_null(Frame, space.frame_handle(FrameRef { table, frame: frame? }))
    };
    let text_of = |producer| goal_text(space, table, space.table(table).calls().get(producer));
    let (subgoal_text, producer_text) =
        (goal_text(space, table, call), producer.map_or(Line::new(), text_of));
    space.host.trace(&Trace {
        what: kind,
        frame: handle(frame.filter(|_| !space.table(table).is_compiled())),
        producer: handle(producer),
        subgoal_text: subgoal_text.as_str(),
        producer_text: producer_text.as_str(),
    });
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

/// Writes an error's message, with what only the space knows.
pub(crate) fn explain(space: &Space, error: Error, message: &mut impl Write) -> fmt::Result {
    match (error, space.files.last_note()) {
        (Error::Blames(_), _) => write!(message, "{error}: {}", space.culprit.get().as_str()),
        (Error::File(_), Some(note)) => write!(message, "{note}"),
        (Error::Memory, _) => match space.heap().take_refusal() {
            Some(limit) => {
                write!(message, "{error}: the table space's limit of {limit} bytes is reached")?;
                name_hungry_tables(space, message)
            }
            None => write!(message, "{error}: the system refused an allocation"),
        },
        _ => write!(message, "{error}"),
    }
}

/// Names the table that was growing, and the largest.
fn name_hungry_tables(space: &Space, message: &mut impl Write) -> fmt::Result {
    let name = |table| {
        let mut text = Line::<160>::new();
        let arity = space.table(table).declaration().arity;
        _ = write!(text, "{}/{arity}", goal_text(space, table, &[]).as_str());
        text
    };
    let present = space.entries().map(|entry| space.table_of(entry));
    let (Some(growing), Some(largest)) =
        (space.tables.latest(), present.max_by_key(|&it| space.bytes_of(it)))
    else {
        return Ok(());
    };
    write!(message, " while {} was growing; the largest table is ", name(growing).as_str())?;
    write!(message, "{}, with {} bytes", name(largest).as_str(), space.bytes_of(largest))
}
