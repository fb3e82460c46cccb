//! Subgoal frames: their states, who produces for whom, and the handles that name them.

mod calls;
mod cursor;
mod finder;
mod frames;
mod generators;
mod handle;
mod running;

pub(crate) use calls::Calls;
pub(crate) use cursor::{Cursor, SavedListIndex, Segments, Source};
pub(crate) use finder::Finder;
pub(crate) use frames::{FrameRef, Frames, GeneratorIndex, State};
pub(crate) use generators::Generators;
pub(crate) use handle::{Handles, Kind, Name, OFFSETS, SEGMENT, SlotIndex, slot_of};
pub use handle::{STST_MAX_SUBGOALS, STST_MAX_TABLES};
