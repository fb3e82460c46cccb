//! Forgetting goals: those that were abolished, left unfinished or are no longer called, or all.
//! The goals that read them go too. A later call evaluates them from nothing.

use super::goals::{GoalIndex, Run};
use super::network::Network;
use super::*;
use crate::arena::{Buf, work};

/// What an item or a goal takes, with its supports.
const ITEM_BYTES: usize = 128;

impl Network {
    /// The goals whose clauses await a goal.
    fn readers(&self, goal: GoalIndex) -> impl Iterator<Item = GoalIndex> {
        self.supports.ring(self.goals.all[goal].consumers).map(|it| self.supports[it].owner())
    }

    /// The goals that no wanted source leads to.
    fn unread(&self, is_wanted: impl Fn(NodeIndex) -> bool) -> Result<Buf<GoalIndex>> {
        let (mut calls, mut reached) = (Buf::new(self.heap()), Buf::new(self.heap()));
        let (goals, mut is_reached) = (&self.goals.all, Buf::new(self.heap()));
        is_reached.pad(goals.end(), false)?;
        for goal in goals.indexes() {
            self.readers(goal).try_for_each(|reader| calls.push((reader, goal)))?;
            goals[goal]
                .source
                .filter(|&it| is_wanted(it))
                .map_or(Ok(()), |_| reached.push(goal))?;
        }
        work::count(calls.len());
        calls.sort_unstable();
        while let Some(goal) = reached.pop() {
            if !std::mem::replace(&mut is_reached[goal.index()], true) {
                let own = calls[calls.partition_point(|it| it.0 < goal)..].iter();
                own.take_while(|it| it.0 == goal).try_for_each(|it| reached.push(it.1))?;
            }
        }
        let mut unread = goals.indexes().filter(|goal| !is_reached[goal.index()]);
        unread.try_for_each(|goal| reached.push(goal)).map(|()| reached)
    }
}

impl Dependencies {
    /// No step may be running. After an error all goals must be cleared.
    fn forget_goals(&mut self, mut waiting: Buf<GoalIndex>) -> Result<()> {
        self.reset_stale_goals()?;
        let mut doomed = Buf::new(waiting.heap());
        while let Some(goal) = waiting.pop() {
            let network = &mut self.monotonic.network;
            if std::mem::replace(&mut network.goals.all[goal].run, Run::Doomed) != Run::Doomed {
                doomed.push(goal)?;
                network.readers(goal).try_for_each(|reader| waiting.push(reader))?;
                network.withdraw(goal)?;
            }
        }
        if doomed.len() == self.monotonic.network.goals.all.len() {
            self.clear_monotonic();
            return Ok(());
        }
        let network = &mut self.monotonic.network;
        network.retract()?;
        for listed in [&mut network.bereft, &mut network.reruns] {
            listed.retain(|goal| network.goals.all[goal].run != Run::Doomed);
        }
        self.reset_stale_goals()?;
        doomed.iter().try_for_each(|&goal| {
            self.remove_nodes(goal);
            let network = &mut self.monotonic.network;
            network.goals.remove(&network.terms, goal)
        })
    }

    /// Marks the copies of a goal's answers.
    fn remove_nodes(&mut self, goal: GoalIndex) {
        let goal = &mut self.monotonic.network.goals.all[goal];
        let (source, clauses) = (goal.source.take(), goal.clauses.take());
        source.into_iter().for_each(|source| self.touch(source));
        source.into_iter().chain(clauses).for_each(|node| self.graph.remove(node));
    }

    /// Forgets every goal. It needs no memory.
    pub(crate) fn clear_monotonic(&mut self) {
        let mut last = None;
        while let Some(goal) = self.monotonic.network.goals.all.next_used(last) {
            self.remove_nodes(*last.insert(goal));
        }
        let Monotonic { network, step, undelivered, .. } = &mut self.monotonic;
        network.clear();
        (self.marks.clauses, *step, *undelivered) = (None, None, false);
    }

    /// Forgets the goals of one entry that unify with a pattern, or all goals.
    pub(crate) fn abolish_monotonic(
        &mut self,
        space: &mut Space,
        entry: Option<EntryIndex>,
        pattern: Option<Input>,
    ) {
        if entry.is_some_and(|entry| space.declaration(entry).upkeep != Upkeep::Monotonic) {
            return;
        }
        let forgotten = entry.filter(|_| !self.is_updating()).map(|entry| {
            let network = &mut self.monotonic.network;
            let goals = network.matching(space, entry, pattern, &mut Symbols::new())?;
            let goals = Buf::of(&goals, network.heap())?;
            self.forget_goals(goals)
        });
        if forgotten != Some(Ok(())) {
            self.give_up_step();
            self.clear_monotonic();
        }
    }

    /// Ends the host's loop early. Work that was left might raise the same error in any later call.
    pub(crate) fn cut_update(&mut self, space: &mut Space) {
        if std::mem::take(&mut self.monotonic.updating) && self.forget_unfinished().is_err() {
            self.clear_monotonic();
        }
        self.note_raised(space);
    }

    fn forget_unfinished(&mut self) -> Result<()> {
        self.reset_stale_goals()?;
        let Monotonic { network, step, undelivered, .. } = &mut self.monotonic;
        let mut unfinished = network.take_work()?;
        step.take().map_or(Ok(()), |step| unfinished.push(step.owner))?;
        (*undelivered, network.round) = (false, network.round.wrapping_add(1));
        self.forget_goals(unfinished)
    }

    /// Forgets the unread goals once the network has doubled. Until then a fact may bring them back.
    pub(super) fn sweep_goals(&mut self) -> Result<()> {
        let Monotonic { network, swept, .. } = &mut self.monotonic;
        if network.has_orphans && network.size() > 2 * *swept + 64 {
            let unread = network.unread(|_| true)?;
            self.forget_goals(unread)?;
            self.monotonic.network.has_orphans = false;
        }
        let Monotonic { network, swept, .. } = &mut self.monotonic;
        *swept = network.size().min(if network.has_orphans { *swept } else { usize::MAX });
        Ok(())
    }

    /// Has goals forgotten if they take more than some bytes, but not while a call needs them.
    pub(in crate::depend) fn bound_monotonic(&mut self, bytes: usize) {
        self.monotonic.bound = Some(bytes / ITEM_BYTES);
        self.keep_to_bound();
    }

    /// First go those whose answers have no copy any more, and then all.
    pub(super) fn keep_to_bound(&mut self) {
        let Monotonic { network, bound, updating: false, awaited: false, .. } = &mut self.monotonic
        else {
            return;
        };
        let Some(bound) = bound.take().filter(|&bound| network.size() > bound) else { return };
        let unread = network.unread(|source| self.graph.readers(source).next().is_some());
        let forgotten = unread.and_then(|unread| self.forget_goals(unread));
        if forgotten.is_err() || self.monotonic.network.size() > bound {
            self.clear_monotonic();
        }
    }
}
