//! How tables meet changing facts.

/// What a table does when the facts that it rests on change.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Upkeep {
    /// Nothing: it keeps its answers, and its reads are not recorded.
    #[default]
    Never,
    /// The subgoals that the change can affect are evaluated again, when they are next called.
    Incremental,
    /// As incremental, but single facts are passed on from answer to answer.
    Monotonic,
}
