//! Tabling: a recursive question is answered once, kept, and ends even on cycles.
//!
//! ```
//! use stst::relations::Program;
//!
//! let mut program = Program::new();
//! let depends = program.facts::<&str, &str>();
//! let needs = program.relation::<&str, &str>();
//! program.define(needs, move |package, rule| {
//!     rule.include(depends, package);
//!     rule.each(depends, package, move |other, rule| rule.include(needs, other));
//! });
//! for (package, other) in [("app", "http"), ("http", "tls"), ("tls", "http")] {
//!     program.insert(depends, package, other);
//! }
//!
//! let mut found = program.query(needs, "app")?;
//! found.sort();
//! assert_eq!(found, ["http", "tls"]);
//!
//! program.remove(depends, "http", "tls");
//! assert_eq!(program.query(needs, "app")?, ["http"]);
//! # Ok::<(), stst::relations::Error>(())
//! ```
//!
//! - [`relations`] is for Rust programs, as above.
//! - [`api`] is the table space and scheduler below that, for an engine that runs its own clauses.
//! - The crate's root has the C ABI of `include/stst.h`, which converts and calls [`api`].
//!
//! # Inside
//!
//! The design follows Cruz and Rocha, "Single Time-Stamped Tries for Retroactive Call Subsumption"
//! (2011). `docs/architecture.md` says where and why it departs from the paper.
//!
//! Imports point leftwards only: `arena` ← `term` ← `trie` ← `index` ← `answers` ← `subgoal` ←
//! `table`, `frozen` ← `space` ← `depend`, `schedule`, `inspect` ← `api` ← `ffi`,
//! `relations`.
//!
//! # Glossary
//!
//! - **term**: one word that names an interned Prolog term, so that equal terms are equal words.
//! - **spine**: the structure that all answers of a trie share, stored once. Its variables are
//!   the trie's **columns**.
//! - **row**: an answer as a trie stores it, one term per column.
//! - **log**: a trie's rows in order of insertion. Row `n` has timestamp `n + 1`.
//! - **answer template**: a subgoal as one term per column, to be unified with rows.
//! - **bindings**: an answer as the host sees it, one term per variable of the subgoal.
//! - **open**: holding a variable; the opposite of ground.

#![deny(unsafe_code)]

// In the order of the header; the blank lines keep rustfmt from sorting them.
#[allow(unsafe_code)]
mod ffi;

mod term;

mod trie;

mod index;

mod answers;

mod subgoal;

mod table;

mod frozen;

mod space;

mod depend;

mod schedule;

mod inspect;

pub mod api;

pub mod relations;

#[cfg(doctest)]
#[doc = include_str!("../docs/rust.md")]
struct Manual;

#[allow(unsafe_code)]
mod arena;
mod error;
mod handle;
#[cfg(test)]
mod tests;

pub use ffi::boundary::{OpenSpace, STST_MESSAGE_SIZE};
pub use ffi::{answer::*, changing::*, collect::*, frame::*, join::*, negation::*};
pub use ffi::{
    codec::{FileOptions, Spelling},
    file::*,
};
pub use ffi::{pool::*, report::*, schedule::*, space::*, table::*, types::*, update::*};
pub use frozen::spelling::{STST_SPELL_BIG_INTEGER, STST_SPELL_LIST, STST_SPELL_NAME};
pub use frozen::spelling::{STST_SPELL_OTHER, STST_SPELL_RATIONAL, STST_SPELL_STRING};
pub use space::STST_END;
pub use subgoal::{STST_MAX_SUBGOALS, STST_MAX_TABLES};
pub use table::STST_MAX_ARITY;
pub use term::token::*;
pub use trie::STST_MAX_ANSWERS;
