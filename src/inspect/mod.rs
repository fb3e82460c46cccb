//! Looking at tables: as text, as pictures and in numbers.

mod nodes;
mod show;
mod token_trie;

pub(crate) use nodes::count_trie_nodes;
pub use show::Format;
pub(crate) use show::show;

use crate::table::Table;
use crate::trie::FrameIndex;

/// The generators whose answers are their own, and in no store.
fn frames_with_own_answers(table: &Table) -> impl Iterator<Item = FrameIndex> {
    let frames = table.frames();
    let own = |&frame: &FrameIndex| table.store_read_by(frame).is_none();
    table.calls().listed(0).filter(|&frame| frames.was_generator(frame)).filter(own)
}
