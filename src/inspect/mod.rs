//! Looking at tables: as text, as pictures and in numbers.

mod advice;
mod nodes;
mod output;
mod picture;
mod profile;
mod report;
mod show;
mod token_trie;

pub use advice::Advice;
pub(crate) use advice::advise;
pub(crate) use nodes::count_trie_nodes;
pub(crate) use output::Output;
pub(crate) use picture::Picture;
pub(crate) use profile::Profile;
pub use report::{Kind, Row};
pub(crate) use report::{Name, write_report};
pub use show::Format;
pub(crate) use show::show;

use crate::table::{Mode, Table};
use crate::trie::FrameIndex;

fn mode_name(mode: Mode) -> &'static str {
    match mode {
        Mode::Variant => "variant",
        Mode::Subsumptive => "subsumptive",
        Mode::Retroactive => "retroactive",
    }
}

/// The generators whose answers are their own, and in no store.
fn frames_with_own_answers(table: &Table) -> impl Iterator<Item = FrameIndex> {
    let frames = table.frames();
    let own = |&frame: &FrameIndex| table.store_read_by(frame).is_none();
    table.calls().listed(0).filter(|&frame| frames.was_generator(frame)).filter(own)
}
