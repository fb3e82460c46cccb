//! The limits on tables. Those on terms and answers are in `term::token` and `trie::answer`.

/// The largest arity of a tabled predicate.
pub const STST_MAX_ARITY: u32 = 65535;
/// The most table entries in a space.
pub const STST_MAX_TABLES: u32 = 1048575;
/// The most subgoals in a space, and the most suspended consumers. Each 1024 answers read from
/// one subgoal count as one more subgoal.
pub const STST_MAX_SUBGOALS: u32 = 134217727;
