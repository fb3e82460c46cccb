//! A table: one predicate's calls, frames and answers, composed.

mod answer;
mod call;
pub(crate) mod convert;
mod declaration;
mod entry;
pub(crate) mod saved;

pub(crate) use answer::{Reading, Supply};
pub(crate) use call::{Call, Horizon, Role};
pub use declaration::STST_MAX_ARITY;
pub(crate) use declaration::{Declaration, EntryIndex, Mode};
pub(crate) use entry::Table;
