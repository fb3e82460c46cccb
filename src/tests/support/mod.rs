//! What the property tests and the fuzz target share. Of the library it uses only the exported
//! functions, their types, and the injection of allocation failures.

pub(crate) mod abolition;
pub(crate) mod aggregation;
pub(crate) mod choices;
pub(crate) mod doubts;
pub(crate) mod evaluator;
#[allow(unsafe_code)]
pub(crate) mod files;
pub(crate) mod forged;
#[allow(unsafe_code)]
pub(crate) mod host;
pub(crate) mod meaning;
pub(crate) mod misuse;
pub(crate) mod model;
pub(crate) mod optima;
pub(crate) mod program;
pub(crate) mod queries;
pub(crate) mod reading;
pub(crate) mod saved;
pub(crate) mod shapes;
pub(crate) mod terms;
mod user;
pub(crate) mod wakeups;
pub(crate) mod walk;
