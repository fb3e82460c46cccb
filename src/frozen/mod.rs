//! Tables that never change again: in a file, or in an image that threads share. Both have one
//! layout, one writer and one reader. This layer speaks only tokens, and knows nothing of how a
//! space keeps its tables, so that the format (docs/files.md) can outlast any layout in memory.
//!
//! - **word**: a term as the file names it. Equal terms are equal words.
//! - **symbol**: a constant or a functor, stored once by its spelling.
//! - **group**: the answers of some subgoals that have equally many variables, a row each.
//! - **shape**: terms with a hole in place of each ground part. What fills the holes is the **keys**.

mod encode;
mod format;
mod image;
mod origin;
pub(crate) mod pool;
mod read;
mod shape;
pub(crate) mod spelling;
mod write;

pub(crate) use encode::Owner;
pub(crate) use image::Image;
pub(crate) use origin::Note;
pub(crate) use read::{
    Arrays, Codec, Entry, File, Found, HostTokens, Lender, PartIndex, Place, Reader, Subgoal,
};
pub(crate) use spelling::*;
pub(crate) use write::{Feed, Heading, Writer};

use origin::Origin;
