//! A table: one predicate's calls, frames and answers, composed.

pub(crate) mod convert;
mod declaration;
mod entry;
pub(crate) mod saved;

pub(crate) use declaration::{Declaration, EntryIndex};
pub use declaration::{Mode, STST_MAX_ARITY, Upkeep};
pub use entry::Role;
pub(crate) use entry::{Call, Demand, Horizon, Readers, Reading, Standing, Supply, Table};
