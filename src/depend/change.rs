//! Marking what a change may affect. It runs no clause and needs no memory.

use super::Dependencies;
use super::graph::{Kind, NodeIndex, Place, Validity};
use crate::arena::{Idx, work};
use crate::error::{Blame, Result};
use crate::space::Space;
use crate::subgoal::FrameRef;
use crate::table::EntryIndex;
use crate::trie::FrameIndex;

/// The lists of `Node::link`.
#[derive(Default)]
pub(super) struct Marks {
    /// Nodes whose readers are yet to be marked.
    spreading: Option<NodeIndex>,
    /// Marked nodes of the kind `Clauses`.
    pub(super) clauses: Option<NodeIndex>,
    clauses_before: Option<NodeIndex>,
    /// The oldest open node that the latest change has reached.
    open: Option<Place>,
}

impl Dependencies {
    fn mark(&mut self, node: NodeIndex) {
        work::count(1);
        match self.graph[node].place {
            _ if self.graph[node].validity != Validity::Valid => {}
            None => self.mark_as(node, Validity::Suspect),
            // Its mates have read it without an edge.
            Some(place) => {
                for mate in self.open.mates(place) {
                    self.marks.open = Some(self.marks.open.map_or(mate, |it| it.min(mate)));
                    self.mark_as(self.open.node(mate), Validity::Stale);
                }
            }
        }
    }

    fn mark_as(&mut self, node: NodeIndex, validity: Validity) {
        let marked = &mut self.graph[node];
        if std::mem::replace(&mut marked.validity, validity) == Validity::Valid {
            let is_clauses = marked.kind == Kind::Clauses;
            let list = if is_clauses { &mut self.marks.clauses } else { &mut self.marks.spreading };
            marked.link = list.replace(node);
        }
    }

    fn spread(&mut self) {
        while let Some(node) = self.marks.spreading {
            self.marks.spreading = self.graph[node].link;
            let mut edge = None;
            while let Some((next, reader)) = self.graph.next_reader(node, edge) {
                self.mark(reader);
                edge = Some(next);
            }
        }
    }

    /// Makes a node stale.
    pub(super) fn invalidate(&mut self, node: NodeIndex) {
        self.mark(node);
        self.graph[node].validity = Validity::Stale;
        self.spread();
    }

    /// Tells a node's readers that what they read has changed.
    pub(super) fn touch(&mut self, node: NodeIndex) {
        if self.graph.readers(node).next().is_some() {
            self.give_up_walks();
        }
        while let Some(reader) = self.graph.cut_reader(node) {
            self.mark(reader);
        }
        self.spread();
    }

    /// The clauses behind a node have changed.
    fn change_node(&mut self, node: NodeIndex) {
        if self.graph[node].kind == Kind::Facts {
            return self.touch(node);
        }
        self.give_up_walks();
        // A component is its members' first read. They have read each other.
        let first =
            self.graph.reads(node).next().filter(|&it| self.graph[it].kind == Kind::Component);
        for stale in first.into_iter().chain([node]) {
            self.invalidate(stale);
            self.note_abolished(stale);
        }
    }

    /// Marks what rests on some frames of an entry's table, or on any.
    pub(crate) fn change(
        &mut self,
        space: &Space,
        entry: EntryIndex,
        frames: Option<&[FrameIndex]>,
    ) {
        let table = space.table_of(entry);
        if frames.is_none() && !space.declaration(entry).dynamic && !space.is_empty(entry) {
            self.note_emptied();
        }
        if let Some(whole) = self.entry(entry).whole {
            return self.change_node(whole);
        }
        let mut change = |frame| {
            let node = self.node_of(space.frame_handle(FrameRef { table, frame }));
            node.into_iter().for_each(|node| self.change_node(node));
        };
        match frames {
            Some(frames) => frames.iter().copied().for_each(change),
            None => space.table(table).frames().all().for_each(&mut change),
        }
    }

    /// Starts a change that `end_change` is to judge.
    pub(crate) fn begin_change(&mut self, space: &mut Space) {
        self.settle(space);
        (self.marks.open, self.marks.clauses_before) = (None, self.marks.clauses);
    }

    /// Marks what was loaded from elsewhere, and so may rest on any fact.
    pub(crate) fn change_anything(&mut self) {
        self.anything.into_iter().for_each(|node| self.touch(node));
    }

    /// It is an error if the change has reached a subgoal that is running.
    pub(crate) fn end_change(&mut self, space: &Space) -> Result<()> {
        self.change_anything();
        // Steps that change what steps have read could run each other again for ever.
        if self.marks.clauses != self.marks.clauses_before {
            self.give_up_step();
        }
        let Some(place) = self.marks.open.take() else { return Ok(()) };
        let mut reached =
            self.open.from(place).filter(|&it| self.graph[it].validity != Validity::Valid);
        let Some(node) = reached.find(|&node| self.is_running(space, node)) else { return Ok(()) };
        Err(match self.frame(space, node) {
            Some(at) => space.blame(Blame::Changed, at),
            None => {
                let entry = Idx::new(self.graph[node].subject as usize);
                space.blame_table(Blame::Changed, space.table_of(entry))
            }
        })
    }
}
