//! What saving asks of a table.

use super::{Horizon, Mode, Table};
use crate::answers::StoreIndex;
use crate::error::Result;
use crate::term::{Symbols, Terms};
use crate::trie::FrameIndex;

/// Whether a complete frame has answers that no complete generator has too.
pub(crate) fn is_worth_saving(table: &mut Table, frame: FrameIndex, terms: &Terms) -> Result<bool> {
    if table.frames().was_generator(frame) || table.declaration().mode == Mode::Variant {
        return Ok(true);
    }
    let call = Symbols::of(table.calls().get(frame))?;
    Ok(table.find_producer(&call, Horizon::closed(), terms)?.is_none())
}

/// The store whose columns are a frame's variables, so that its shapes are the frame's too.
pub(crate) fn matching_store(
    table: &Table,
    frame: FrameIndex,
    terms: &Terms,
) -> Option<StoreIndex> {
    let store = table.known_store(frame)??;
    let spine = terms.all_symbols(table.answers().stores().spine(store));
    spine.eq(terms.all_symbols(table.calls().get(frame))).then_some(store)
}
