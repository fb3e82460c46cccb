//! Monotonic tables, in which a change costs what it changes.
//!
//! Their subgoals are evaluated in a `Network` of their own, which never completes: it keeps every
//! consumer, and what each answer rests on. A caller from outside gets a frame with a copy of the
//! answers, which is an incremental subgoal like any other. So is a monotonic one that is called
//! where the network cannot serve, and that is the fallback for everything.
//!
//! What a step calls without awaiting it never rests on such a copy. An answer could otherwise rest on
//! itself, or on its own negation, without the network seeing it.

mod goals;
mod network;
mod rows;
mod supports;
mod update;

pub(crate) use update::Update;

use super::graph::{Kind, NodeIndex, Place};
use super::{Dependencies, Reader};
use crate::arena::{Heap, Idx};
use crate::error::Result;
use crate::space::Space;
use crate::subgoal::FrameRef;
use crate::table::{EntryIndex, Mode, Upkeep};
use crate::term::{Copier, Host, Input, Symbols, all_ground, encode, matches};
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
    too_large: bool,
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
            too_large: false,
            step: None,
            undelivered: false,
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
        !self.is_updating() && (self.has_updates() || self.monotonic.network.has_dropped())
    }

    /// Has all goals forgotten if they take more than some bytes, but not while a call needs them.
    pub(super) fn bound_monotonic(&mut self, bytes: usize) {
        let Monotonic { network, too_large, .. } = &mut self.monotonic;
        *too_large = 128 * (network.supports.items().len() + network.goals.all.len()) > bytes;
        self.clear_if_too_large();
    }

    fn clear_if_too_large(&mut self) {
        if let Monotonic { too_large: true, updating: false, awaited: false, .. } = self.monotonic {
            self.clear_monotonic();
        }
    }

    /// Whether the network can serve an entry.
    #[inline]
    pub(crate) fn is_monotonic(&self, space: &Space, entry: EntryIndex) -> bool {
        let (declaration, known) = (space.declaration(entry), self.entry(entry));
        declaration.upkeep == Upkeep::Monotonic
            && declaration.mode == Mode::Variant
            && declaration.modes.is_none()
            && !known.demoted
            && known.whole.is_none()
    }

    /// Copies a goal's answers into an evaluating frame, and completes that. Says whether it could:
    /// a goal that is new needs an update first.
    pub(crate) fn copy_answers(&mut self, space: &mut Space, at: FrameRef) -> Result<bool> {
        self.clear_if_too_large();
        let (network, table) = (&mut self.monotonic.network, space.table(at.table));
        let (entry, variables) = (table.declaration().entry, table.frames().variables(at.frame));
        let mut call = Symbols::of(table.calls().get(at.frame))?;
        Copier::new(space.terms(at.table), &mut network.terms).copy_all(&mut call)?;
        let goal = network.goal((entry, false), (&call, variables))?;
        self.monotonic.awaited = network.has_work();
        if self.monotonic.awaited {
            return Ok(false);
        }
        let source = self.node_for(goal, Kind::Source)?;
        self.graph[source].copied = true;
        if let Some(Reader(reader)) = self.reader(space, at) {
            self.note_read(reader, source)?;
        }
        let network = &self.monotonic.network;
        space
            .fill(at, &network.terms, network.answers(goal).map(|it| network.row(it)))
            .map(|()| true)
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
            it if !it.dynamic => false,
            _ if !self.monotonic.network.goals.has_called(entry) => true,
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
            network.collect_terms()?;
        }
        let (mut fact, mut row, arity) =
            (Symbols::new(), Symbols::new(), space.declaration(entry).arity);
        let encoded =
            |head| space.spelled(head, |head| encode(&mut network.terms, head, arity, &mut fact));
        let head = head.map(encoded).transpose()?.map(|variables| (&*fact, variables));
        let is_fact = change != Change::Other && head.is_some_and(|(fact, _)| all_ground(fact));
        for &goal in network.goals.matching(&mut network.terms, entry, head)?.iter() {
            let run = network.goals.all[goal].run;
            let passed = run == Run::Waiting
                || is_fact
                    && matches(&network.terms, network.goals.call(goal), &fact, &mut row)?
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

    /// Makes the table of the clause that is running an incremental one for good, and starts afresh.
    pub(crate) fn give_up_step(&mut self) {
        if let Some(step) = self.monotonic.step {
            let network = &self.monotonic.network;
            let entry = &mut self.entries[network.goals.all[network.owner(step)].entry.index()];
            (entry.demoted, entry.fallbacks) = (true, entry.fallbacks + 1);
            self.clear_monotonic();
        }
    }

    /// Forgets every goal, and marks the copies of their answers. It needs no memory.
    pub(crate) fn clear_monotonic(&mut self) {
        let mut last = None;
        while let Some(goal) = self.monotonic.network.goals.all.next_used(last) {
            let goal = &self.monotonic.network.goals.all[*last.insert(goal)];
            let (source, clauses) = (goal.source, goal.clauses);
            source.into_iter().for_each(|source| self.touch(source));
            source.into_iter().chain(clauses).for_each(|node| self.graph.remove(node));
        }
        self.monotonic.network.clear();
        self.monotonic.too_large = false;
        (self.marks.clauses, self.monotonic.step, self.monotonic.undelivered) = (None, None, false);
    }
}
