//! A table space for Prolog engines, after Cruz and Rocha, "Single Time-Stamped Tries for
//! Retroactive Call Subsumption" (2011). Its interface is the C ABI of `include/stst.h`, whose
//! functions, structs and constants a Rust host finds here. `docs/architecture.md` says where and
//! why the design departs from the paper.
//!
//! Imports point leftwards only: `arena` ← `term` ← `trie` ← `index` ← `answers` ← `subgoal` ←
//! `table`, `frozen` ← `space` ← `schedule`, `inspect` ← `api` ← `ffi`.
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

#[allow(unsafe_code)]
mod arena;
mod error;
mod handle;
#[cfg(test)]
mod tests;
mod upkeep;

pub use ffi::boundary::{OpenSpace, STST_MESSAGE_SIZE};
pub use ffi::{answer::*, changing::*, collect::*, frame::*, join::*, negation::*};
pub use ffi::{
    codec::{FileOptions, Spelling},
    file::*,
};
pub use ffi::{schedule::*, space::*, table::*, types::*, update::*};
pub use frozen::spelling::*;
pub use space::STST_END;
pub use subgoal::{STST_MAX_SUBGOALS, STST_MAX_TABLES};
pub use table::STST_MAX_ARITY;
pub use term::token::*;
pub use trie::STST_MAX_ANSWERS;
