//! Forgetting the nodes that nothing reads and no call can find.

use super::Dependencies;
use super::graph::{Kind, NodeIndex};
use crate::arena::work;
use crate::space::Space;
use crate::subgoal::FrameRef;

/// So small a graph is not worth a sweep.
const SMALL: usize = 1024;

impl Dependencies {
    /// Whether as much has been added or abolished as the last sweep left.
    #[inline]
    pub(crate) fn is_sweep_due(&self) -> bool {
        self.graph.size() + self.abolished > 2 * self.swept + SMALL
    }

    /// How much the last sweep left, which the next will visit again.
    pub(crate) fn swept(&self) -> usize {
        self.swept
    }

    /// Drops the reads of a node that is stale for good, and counts it towards the next sweep.
    pub(super) fn note_abolished(&mut self, node: NodeIndex) {
        let before = self.graph.size();
        if self.graph[node].place.is_none() {
            self.graph.forget_reads(node);
        }
        // What it read may go too.
        self.abolished += 4 * (1 + before - self.graph.size());
    }

    /// So that even a small graph goes with its tables.
    pub(super) fn note_emptied(&mut self) {
        self.abolished += SMALL;
    }

    /// What has read an evicted subgoal stays valid, and keeps its node. Monotonic goals go only once
    /// they alone would fill the budget.
    pub(crate) fn after_eviction(&mut self, space: &mut Space) {
        self.sweep(space);
        self.bound_monotonic(space.budget().map_or(usize::MAX, |budget| budget.aim()));
    }

    /// The frames that are yet to be compared with their successors.
    pub(crate) fn held(&self, space: &Space) -> impl Iterator<Item = FrameRef> {
        self.open.formers().filter_map(|former| self.frame(space, former))
    }

    fn is_garbage(&self, space: &Space, index: NodeIndex) -> bool {
        let node = &self.graph[index];
        let is_wanted = match node.kind {
            Kind::Subgoal => self.frame(space, index).is_some_and(|at| space.is_listed(at)),
            Kind::Facts | Kind::Component => false,
            Kind::Table | Kind::Source | Kind::Clauses => true,
        };
        !is_wanted
            && !node.on_path
            && node.place.is_none()
            && self.graph.readers(index).next().is_none()
    }

    /// Calls of dynamic predicates that go leave their frames for the next collection.
    pub(crate) fn sweep(&mut self, space: &mut Space) {
        self.settle(space);
        self.end_walks(0);
        for entry in space.entries().take(self.entries.len()) {
            let is_closed = |whole| self.graph[whole].place.is_none();
            if self.entry(entry).whole.is_some_and(is_closed) && space.is_empty(entry) {
                self.detach_whole(entry);
            }
        }
        // No walk is on, so the flag is free to keep these.
        self.open.formers().for_each(|former| self.graph[former].on_path = true);
        let mut last = None;
        while let Some(next) = self.graph.after(last) {
            work::count(1);
            if self.is_garbage(space, *last.insert(next)) {
                self.forget(space, next);
            }
        }
        self.open.formers().for_each(|former| self.graph[former].on_path = false);
        if let Some(unread) = self.anything.take_if(|it| self.graph.readers(*it).next().is_none()) {
            self.graph.remove(unread);
        }
        if self.graph.size() == 0 {
            self.by_slot.reset();
        }
        (self.swept, self.abolished) = (self.graph.size(), 0);
    }

    /// Removes a node, and those that only it has read.
    fn forget(&mut self, space: &mut Space, first: NodeIndex) {
        self.graph[first].link = None;
        let mut waiting = Some(first);
        while let Some(node) = waiting {
            waiting = self.graph[node].link;
            while let Some(read) = self.graph.forget_read(node) {
                if let Some(read) = read.filter(|&read| self.is_garbage(space, read)) {
                    self.graph[read].link = waiting.replace(read);
                }
            }
            let call = self.frame(space, node).filter(|_| self.graph[node].kind == Kind::Facts);
            // Without memory the frame stays, and gets a new node when it is called.
            _ = call.filter(|&at| space.is_listed(at)).map(|at| space.retire(at));
            self.graph.remove(node);
        }
    }
}
