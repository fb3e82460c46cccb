//! A table: one predicate's calls, frames and answers, composed.

mod answer;
mod call;
mod declaration;
mod entry;
mod saved;

pub(crate) use answer::{Reading, Supply};
pub(crate) use call::{Call, Horizon, Role};
pub use declaration::STST_MAX_ARITY;
pub(crate) use declaration::{Declaration, EntryIndex, Mode};
pub(crate) use entry::Table;
