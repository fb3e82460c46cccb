//! Monotonic tables, in which a change costs what it changes.
//!
//! Their subgoals are evaluated in a `Network` of their own, which never completes: it keeps every
//! consumer, and what each answer rests on. A caller from outside gets a frame with a copy of the
//! answers, which is an incremental subgoal like any other. So is a monotonic one that is called
//! where the network cannot serve, and that is the fallback for everything.
//!
//! What a step calls without awaiting it never rests on such a copy. An answer could otherwise rest on
//! itself, or on its own negation, without the network seeing it.

mod agenda;
mod forget;
mod goals;
mod moded;
mod network;
mod retract;
mod rows;
mod supports;
mod update;

pub(crate) use update::Update;

use super::graph::{Kind, NodeIndex, Place};
use super::{Dependencies, Reader, Share};
use crate::arena::{Heap, Idx, Stack};
use crate::error::Result;
use crate::space::Space;
use crate::subgoal::FrameRef;
use crate::table::{EntryIndex, Mode, Upkeep};
use crate::term::{self, Copier, Host, Input, Symbols, all_ground, encode, matches};
use goals::{GoalIndex, Run};
use network::{Network, Step};

/// What has happened to a dynamic predicate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    /// It has one fact more.
    Added,
    /// It has one fact less.
    Removed,
    /// Anything else, to the clauses whose heads unify with a pattern.
    Other,
}

pub(super) struct Monotonic {
    network: Network,
    /// Whether the host is in the loop of `next_update`.
    updating: bool,
    /// The open nodes before this one were there when that loop began.
    outer: Option<Place>,
    /// Whether a call waits for an update, which would be lost on it if the goals were cleared.
    awaited: bool,
    /// The clause whose call asked for the update, and the entry that it called.
    caller: Option<(Reader, EntryIndex)>,
    /// The size that the network is yet to be brought under.
    bound: Option<usize>,
    /// The network's least size since it was last known to have no unread goal.
    swept: usize,
    step: Option<Step>,
    /// Whether the step did not fit the host's array, and is to be given again.
    undelivered: bool,
}

impl Monotonic {
    pub(super) fn new(host: Host, heap: &Heap) -> Self {
        Self {
            network: Network::new(host, heap),
            updating: false,
            outer: None,
            awaited: false,
            caller: None,
            bound: None,
            swept: 0,
            step: None,
            undelivered: false,
        }
    }

    pub(super) fn add_shares(&self, shares: &mut [Share]) {
        let Network { goals, supports, .. } = &self.network;
        for goal in goals.all.iter() {
            shares[goal.entry.index()].goals += 1;
            shares[goal.entry.index()].bytes += size_of_val(goal);
        }
        for item in supports.items().iter() {
            let share = &mut shares[goals.all[item.owner()].entry.index()];
            share.answers += u64::from(item.is_answer() && !item.superseded);
            share.bytes += supports.bytes(item);
        }
    }
}

impl Dependencies {
    #[inline]
    pub(crate) fn is_updating(&self) -> bool {
        self.monotonic.updating
    }

    /// Whether answers may be about to change.
    #[inline]
    pub(crate) fn has_updates(&self) -> bool {
        self.monotonic.network.has_work() || self.marks.clauses.is_some()
    }

    /// Whether the host should run the loop of `next_update` now.
    #[inline]
    pub(crate) fn is_update_due(&self) -> bool {
        !self.is_updating() && (self.has_updates() || !self.monotonic.network.dropped.is_empty())
    }

    /// A reader's call of an entry is put off until the host has run an update.
    pub(crate) fn note_put_off(&mut self, reader: Option<Reader>, entry: EntryIndex) {
        self.monotonic.caller = reader.map(|reader| (reader, entry));
    }

    /// After an exception from an update. The clause that waited for it may catch that, and what led
    /// to it is forgotten, so the clause may rest on any fact.
    pub(super) fn note_raised(&mut self, space: &mut Space) {
        let Some((Reader(reader), entry)) = self.monotonic.caller.take() else { return };
        let anything = self.anything(space, entry);
        if self.graph.get(reader).is_some() && self.is_running(space, reader) {
            let noted = anything.and_then(|anything| {
                self.open(reader, None);
                self.note_read(reader, anything)
            });
            noted.unwrap_or_else(|_| self.invalidate(reader));
        }
    }

    /// Whether the network can serve an entry.
    #[inline]
    pub(crate) fn is_monotonic(&self, space: &Space, entry: EntryIndex) -> bool {
        let (declaration, known) = (space.declaration(entry), self.entry(entry));
        declaration.upkeep == Upkeep::Monotonic
            && declaration.mode == Mode::Variant
            && declaration.modes.as_deref().is_none_or(moded::can_be_kept_up)
            && !known.demoted
            && known.whole.is_none()
    }

    /// Copies a goal's answers into an evaluating frame, and completes that. Says whether it could:
    /// a goal that is new needs an update first.
    pub(crate) fn copy_answers(&mut self, space: &mut Space, at: FrameRef) -> Result<bool> {
        self.keep_to_bound();
        let (network, table) = (&mut self.monotonic.network, space.table(at.table));
        let mut call = Symbols::of(table.calls().get(at.frame))?;
        Copier::new(space.terms(at.table), &mut network.terms).copy_all(&mut call)?;
        let call = term::Goal { call: &call, variables: table.frames().variables(at.frame) };
        let goal = network.goal(table.declaration(), call)?;
        let source = self.node_for(goal, Kind::Source)?;
        self.monotonic.awaited = self.monotonic.network.has_work();
        if self.monotonic.awaited {
            return Ok(false);
        }
        self.graph[source].copied = true;
        if let Some(Reader(reader)) = self.reader(space, at) {
            self.note_read(reader, source)?;
        }
        let network = &self.monotonic.network;
        space.fill(at, &network.terms, network.answers(goal)).map(|()| true)
    }

    /// Before a step's call uses a node: makes it stale if it rests on a copy.
    #[inline]
    pub(super) fn refuse_copy(&mut self, node: NodeIndex) {
        if self.is_updating() && self.graph[node].copied {
            self.give_up_walks();
            self.invalidate(node);
        }
    }

    /// A subgoal that runs outside the update may yet come to rest on a copy.
    pub(super) fn check_read_in_step(&mut self, read: NodeIndex) {
        if self.graph[read].place.is_some_and(|place| Some(place) < self.monotonic.outer) {
            self.give_up_step();
        }
    }

    /// A goal's node of the kind `Source` or `Clauses`.
    fn node_for(&mut self, goal: GoalIndex, kind: Kind) -> Result<NodeIndex> {
        let known = &mut self.monotonic.network.goals.all[goal];
        let node = if kind == Kind::Source { &mut known.source } else { &mut known.clauses };
        node.map_or_else(|| Ok(*node.insert(self.graph.add(kind, goal.index() as u64)?)), Ok)
    }

    /// Passes on a change to a monotonic entry's clauses. Whatever goes wrong, nothing stale stays.
    pub(crate) fn change_monotonic(
        &mut self,
        space: &mut Space,
        entry: EntryIndex,
        head: Option<Input>,
        change: Change,
    ) {
        let passed = match space.declaration(entry) {
            it if it.upkeep != Upkeep::Monotonic => true,
            it if it.dynamic && !self.monotonic.network.goals.has_called(entry) => true,
            _ => self.pass_on(space, entry, head, change) == Ok(true),
        };
        if !passed {
            self.give_up_step();
            self.clear_monotonic();
        }
    }

    /// Says whether it could: a goal cannot be run again while a step may rest on it.
    fn pass_on(
        &mut self,
        space: &mut Space,
        entry: EntryIndex,
        head: Option<Input>,
        change: Change,
    ) -> Result<bool> {
        let Monotonic { network, updating, .. } = &mut self.monotonic;
        if !*updating {
            network.retract_if_many()?;
            network.prune_agenda();
            network.collect_terms()?;
        }
        let (mut fact, mut row) = (Symbols::new(), Symbols::new());
        let goals = network.matching(space, entry, head, &mut fact)?;
        let is_ground = head.is_some() && all_ground(&fact);
        let is_fact = is_ground && change != Change::Other && space.declaration(entry).dynamic;
        for &goal in goals.iter() {
            let run = network.goals.all[goal].run;
            let passed = run == Run::Waiting
                || is_ground
                    && !matches(&network.terms, network.goals.call(goal), &fact, &mut row)?
                || is_fact
                    && match change {
                        Change::Added => network.add_answer(goal, &row, None).map(|_| true)?,
                        _ => run == Run::Done && network.remove_answer(goal, &row)?,
                    };
            if !passed {
                if *updating {
                    return Ok(false);
                }
                network.reset(goal)?;
                self.entries[entry.index()].fallbacks += 1;
            }
        }
        Ok(true)
    }

    /// Makes the table of the clause that is running an incremental one.
    pub(crate) fn give_up_step(&mut self) {
        self.monotonic.step.into_iter().for_each(|step| self.demote(step.owner));
    }

    /// Makes a goal's table an incremental one for good, and starts afresh.
    fn demote(&mut self, goal: GoalIndex) {
        let entry = &mut self.entries[self.monotonic.network.goals.all[goal].entry.index()];
        (entry.demoted, entry.fallbacks) = (true, entry.fallbacks + 1);
        self.clear_monotonic();
    }
}

impl Network {
    /// The goals of an entry that may unify with a head, which is left in `encoded`; or all.
    fn matching(
        &mut self,
        space: &mut Space,
        entry: EntryIndex,
        head: Option<Input>,
        encoded: &mut Symbols,
    ) -> Result<Stack<GoalIndex>> {
        let arity = space.declaration(entry).arity;
        let variables = head.map(|head| self.encode(space, head, arity, encoded)).transpose()?;
        let head = variables.map(|variables| term::Goal { call: encoded, variables });
        self.goals.matching(&mut self.terms, space.declaration(entry), head)
    }

    /// Gives the number of variables.
    #[inline]
    fn encode(
        &mut self,
        space: &mut Space,
        input: Input,
        count: usize,
        out: &mut Symbols,
    ) -> Result<u32> {
        space.spelled(input, true, |_, input| encode(&mut self.terms, input, count, out))
    }
}
