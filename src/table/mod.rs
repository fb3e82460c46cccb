//! A table: one predicate's calls, frames and answers, composed.

pub(crate) mod convert;
mod declaration;
mod entry;
pub(crate) mod saved;

pub use declaration::STST_MAX_ARITY;
pub(crate) use declaration::{Declaration, EntryIndex, Mode};
pub(crate) use entry::{Call, Horizon, Reading, Role, Supply, Table};
