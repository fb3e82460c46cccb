//! Retroactive conversion: a running generator becomes a consumer of a more general one.

use super::{Horizon, Table};
use crate::answers::Context;
use crate::arena::Stack;
use crate::error::{Error, Result};
use crate::subgoal::State;
use crate::term::{Symbols, Terms, matches};
use crate::trie::FrameIndex;

/// Why an evaluating frame cannot take a producer that subsumes it, if it cannot.
fn objection(table: &Table, frame: FrameIndex, producer: FrameIndex) -> Option<Error> {
    if [frame, producer].iter().any(|&it| table.frames().list(it).is_keyed()) {
        Some(Error::State(
            &"cannot convert: a subgoal with conditional answers keeps them to itself",
        ))
    } else if table.store_read_by(frame).is_none_or(|it| table.store_read_by(producer) != Some(it))
    {
        Some(Error::State(&"cannot convert: subgoals were abolished between the two calls"))
    } else if table.frames().is_orphaned(frame) && !table.frames().is_complete(producer) {
        Some(Error::State(
            &"cannot convert: a frame that lost its producer takes only a complete one",
        ))
    } else {
        None
    }
}

/// The generators that can be converted to this producer, in order.
pub(crate) fn subsumed_generators(
    table: &mut Table,
    producer: FrameIndex,
    horizon: Horizon,
    terms: &Terms,
) -> Result<Stack<FrameIndex>> {
    let frames = table.frames();
    if !table.declaration().has_stst()
        || frames.evaluating() == 0
        || frames.variables(producer) == 0
    {
        return Ok(Stack::new());
    }
    let mut subsumed = table.instances(producer, terms)?;
    subsumed.retain(|frame| {
        let within = horizon.admits(table.frames().generator(frame));
        within && frame != producer && objection(table, frame, producer).is_none()
    });
    Ok(subsumed)
}

pub(crate) fn can_produce(table: &Table, frame: FrameIndex) -> bool {
    table.frames().state(frame) == State::Evaluating || table.frames().is_complete(frame)
}

/// The paper's conversion of a generator into a consumer. The pending answers join the return
/// list, and from then on the frame retrieves by its timestamp, as any consumer does.
pub(crate) fn convert(
    table: &mut Table,
    frame: FrameIndex,
    producer: FrameIndex,
    context: &mut Context,
) -> Result<()> {
    if table.frames().state(frame) != State::Evaluating {
        return Err(Error::State(&"cannot convert: the frame is not an evaluating generator"));
    }
    if !can_produce(table, producer) {
        return Err(Error::State(
            &"cannot convert: the producer is neither evaluating nor complete",
        ));
    }
    let (general, specific) = (table.calls().get(producer), table.calls().get(frame));
    if frame == producer || !matches(context.terms, general, specific, &mut Symbols::new())? {
        return Err(Error::State(
            &"cannot convert: the producer is not more general than the frame",
        ));
    }
    objection(table, frame, producer).map_or(Ok(()), Err)?;

    table.return_pending(frame, context.terms)?;
    table.frames_mut().convert(frame, producer, context.news);
    Ok(())
}

/// Once the most general subgoal is complete, so is every other. Says whether this one had to
/// be converted. Its pending answers join the return list at the next retrieval.
pub(crate) fn complete_by(
    table: &mut Table,
    frame: FrameIndex,
    general: FrameIndex,
    context: &mut Context,
) -> bool {
    let evaluating = table.frames().state(frame) == State::Evaluating;
    if !table.frames().is_complete(frame) && table.reads_stst(frame) {
        table.frames_mut().convert(frame, general, context.news);
    }
    evaluating
}
