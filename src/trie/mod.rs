//! The tries: of answers, in every mode, and of subgoals.

mod answer;
mod index;
mod leaves;
mod levels;
mod subgoal;

pub(crate) use answer::AnswerTrie;
pub(crate) use index::{Index, Probes};
pub(crate) use subgoal::{Search, SubgoalTrie};
