//! What can go wrong, and the words for it. Errors are small and never allocate.

use std::fmt;

/// What a call of the safe interface gives.
pub type Result<T> = std::result::Result<T, Error>;

/// A thin pointer, to keep `Result` small on the fast paths.
pub(crate) type Name = &'static &'static str;

/// One of the `STST_MAX_` limits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    Tokens,
    Blob,
    Arity,
    Tables,
    Subgoals,
    Answers,
    Terms,
    Sum,
}

/// What kind of thing went wrong with a file. `explain` has the words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileFault {
    /// With the system's number for the reason, or 0.
    System(i32),
    Format,
    Term,
}

/// What is wrong with a table or a subgoal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Blame {
    NeverGenerator,
    Evaluating,
    /// A fact was changed that it has read, while it is running.
    Changed,
    Incomplete,
    NotGround,
    CountsTwice,
    DelayedModes,
}

/// Why a call failed. [`Engine::explain`](crate::api::Engine::explain) also names the subgoal, file or
/// limit that caused it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    Null(Name),
    Unknown(Name),
    StructSize(Name),
    NullHandle(Name),
    WrongKind(Name),
    Foreign(Name),
    Stale(Name),
    Ended(Name),
    Truncated { missing: u32, wanted: u32 },
    Surplus { index: u32, wanted: u32 },
    Token { index: u32, fault: Name },
    Variable { index: u32, next: u32 },
    Buffer { needed: u32 },
    State(Name),
    Value(Name),
    Collected,
    Blames(Blame),
    Limit(Limit),
    File(FileFault),
    Memory,
    Busy,
    PoolFull,
    Reentered,
    Write,
    Internal,
}

impl std::error::Error for Error {}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Tokens => "a call or answer has more than STST_MAX_TOKENS tokens",
            Self::Blob => "a blob has more than STST_MAX_BLOB bytes",
            Self::Arity => "the arity is above STST_MAX_ARITY",
            Self::Tables => "the space has STST_MAX_TABLES table entries",
            Self::Subgoals => "the space has STST_MAX_SUBGOALS subgoals or consumers",
            Self::Answers => "an answer trie has STST_MAX_ANSWERS answers",
            Self::Terms => "a table has STST_MAX_TERMS terms, or its lists hold 2^31 entries",
            Self::Sum => "a sum of integers needs more than 64 bits",
        })
    }
}

impl fmt::Display for Blame {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::NeverGenerator => "the frame was never a generator",
            Self::Evaluating => "cannot abolish a table that is being evaluated",
            Self::Changed => "cannot change what a subgoal rests on while it is being evaluated",
            Self::Incomplete => {
                "a negation, condition or cut depends on a tabled subgoal that cannot be completed here"
            }
            Self::NotGround => "cannot negate a call that is not ground",
            Self::CountsTwice => {
                "running the clauses again would count answers twice under the mode sum or last"
            }
            Self::DelayedModes => {
                "without STST_CONDITIONAL_MODES, a table with argument modes cannot hold a conditional answer"
            }
        })
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Null(name) => write!(f, "`{name}` is a null pointer"),
            Self::Unknown(what) => write!(f, "unknown {what}"),
            Self::StructSize(name) => write!(f, "the `size` of `{name}` is not set to its sizeof"),
            Self::NullHandle(kind) => write!(f, "null handle where a {kind} is expected"),
            Self::WrongKind(kind) => write!(f, "wrong kind of handle where a {kind} is expected"),
            Self::Foreign(kind) => write!(f, "the {kind} handle belongs to another space"),
            Self::Stale(kind) => write!(f, "stale {kind}: its table was abolished"),
            Self::Ended(what) => write!(f, "stale handle: the {what} has ended"),
            Self::Truncated { missing, wanted } => write!(
                f,
                "truncated tokens or wrong arity: {wanted} terms are expected, \
                 and at least {missing} tokens are missing"
            ),
            Self::Surplus { index, wanted } => write!(
                f,
                "too many tokens or wrong arity: the {wanted} expected terms end before token {index}"
            ),
            Self::Token { index, fault } => write!(f, "token {index} {fault}"),
            Self::Variable { index, next } => write!(
                f,
                "token {index} has a bad variable number: variables are numbered in order of \
                 first occurrence, so the next new one is {next}"
            ),
            Self::Buffer { needed } => {
                write!(f, "the output buffer is too small: {needed} elements are needed")
            }
            Self::State(why) | Self::Value(why) => f.write_str(why),
            Self::Collected => f.write_str("stale reference: its term was collected"),
            Self::Blames(blame) => write!(f, "{blame}"),
            Self::Limit(limit) => write!(f, "limit exceeded: {limit}"),
            Self::File(_) => f.write_str("a file of saved tables cannot be used"),
            Self::Memory => f.write_str("out of table memory"),
            Self::Busy => f.write_str("another thread is evaluating this subgoal: call again"),
            Self::PoolFull => {
                f.write_str("out of memory for shared tables: the pool's limit is reached")
            }
            Self::Reentered => f.write_str("a hook re-entered the space that was calling it"),
            Self::Write => f.write_str("the write callback reported a failure"),
            Self::Internal => f.write_str("internal fault in stst: the space can only be closed"),
        }
    }
}
