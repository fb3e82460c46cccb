//! Sets of tuples: the answers of a trie, and patterns to look up by instance.

mod answer;
mod leaves;
mod levels;
mod pattern;

pub use answer::STST_MAX_ANSWERS;
pub(crate) use answer::{AnswerTrie, Row, check_room};
pub(crate) use leaves::{Blocks, Leaves};
pub(crate) use pattern::{NodeIndex as Leaf, PatternTrie};

crate::arena::index_type! {
    /// A subgoal frame in its table.
    pub(crate) struct FrameIndex;
}
