//! The table space: table entries, subgoal frames, and the paper's algorithms on them.
//!
//! An operation that can fail first does what changes no meaning (interning, reserving, catching
//! up an index) and commits last, so an error leaves every answer in place.

mod call;
mod compiled;
mod convert;
mod entry;
mod frame;
mod handle;
mod insert;
mod limits;
mod pending;
mod read;
mod repeat;
mod retrieve;
mod return_list;
mod scratch;
mod show;
mod source;
mod space;
mod spine;
mod store;
mod trace;
mod watch;

pub(crate) use call::{Call, Role};
pub(crate) use compiled::Compiled;
pub(crate) use entry::{Mode, Table};
pub(crate) use frame::{FrameHandle, FrameRef, State};
pub(crate) use handle::{Handles, Kind};
pub(crate) use insert::Insertion;
pub(crate) use limits::*;
pub(crate) use read::Supply;
pub(crate) use show::Format;
pub(crate) use space::{Host, Space};
pub(crate) use trace::*;
