//! Sets of tuples: the answers of a trie, the calls of a table, and patterns to look up by instance.

mod answer;
mod calls;
mod leaves;
mod levels;
mod pattern;

pub use answer::STST_MAX_ANSWERS;
pub(crate) use answer::{AnswerTrie, Row, check_room};
pub(crate) use calls::{Calls, FrameIndex};
pub(crate) use leaves::{Blocks, Leaves};
pub(crate) use pattern::{NodeIndex as Leaf, PatternTrie};
