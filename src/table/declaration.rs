//! What the host has said about a tabled predicate. It outlasts abolishing.

use crate::answers::Modes;
use crate::arena::{Shared, index_type};

/// The largest arity of a tabled predicate.
pub const STST_MAX_ARITY: u32 = 65535;

index_type! {
    /// A table entry in its space.
    pub(crate) struct EntryIndex;
}

/// Which calls share a producer: identical ones, also an earlier more general one, or also a later.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Variant,
    Subsumptive,
    Retroactive,
}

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

#[derive(Clone)]
pub(crate) struct Declaration {
    pub(crate) entry: EntryIndex,
    pub(crate) name: u64,
    pub(crate) arity: usize,
    pub(crate) mode: Mode,
    pub(crate) references: bool,
    pub(crate) frameless: bool,
    pub(crate) open_negation: bool,
    pub(crate) lazy_stst: bool,
    pub(crate) conditional_modes: bool,
    pub(crate) modes: Option<Shared<Modes>>,
    pub(crate) upkeep: Upkeep,
    /// Whether it stands for a dynamic predicate, whose calls are its subgoals.
    pub(crate) dynamic: bool,
}

impl Declaration {
    pub(crate) fn new(entry: EntryIndex, name: u64, arity: usize, mode: Mode) -> Self {
        let [references, frameless, open_negation, lazy_stst] = [false; 4];
        Self {
            entry,
            name,
            arity,
            mode,
            references,
            frameless,
            open_negation,
            lazy_stst,
            conditional_modes: false,
            modes: None,
            upkeep: Upkeep::Never,
            dynamic: false,
        }
    }

    /// Whether its subgoals' answers lie in stores, where others can read them while they grow.
    pub(crate) fn has_stores(&self) -> bool {
        self.mode != Mode::Variant && self.modes.is_none()
    }

    pub(crate) fn has_stst(&self) -> bool {
        self.mode == Mode::Retroactive && self.modes.is_none()
    }

    /// Whether it follows changes subgoal by subgoal. A row of an STST has no owner.
    pub(crate) fn has_node_per_subgoal(&self) -> bool {
        self.upkeep != Upkeep::Never && !self.has_stst()
    }

    /// Whether the host takes loaders without frames, and STST_END.
    pub(crate) fn is_frameless(&self) -> bool {
        self.frameless || self.modes.is_some()
    }
}
