//! Asking what is marked, and who read what.

use super::Dependencies;
use super::graph::{self, Kind, NodeIndex, Validity};
use crate::arena::{Idx, Stack};
use crate::error::Result;
use crate::space::Space;
use crate::subgoal::FrameRef;
use crate::table::EntryIndex;

impl Dependencies {
    /// Whether a change may have made a frame's answers wrong.
    pub(crate) fn is_marked(&self, space: &Space, at: FrameRef) -> bool {
        let node = self.node_at(space, at);
        node.is_some() && self.has_updates()
            || node.is_some_and(|node| self.graph[node].validity != Validity::Valid)
    }

    /// Retires whatever is marked in an entry's table, so that all that stays is valid.
    pub(crate) fn retire_marked(&mut self, space: &mut Space, entry: EntryIndex) -> Result<()> {
        self.settle(space);
        if self.has_updates() {
            self.clear_monotonic();
        }
        let table = space.table_of(entry);
        if let Some(whole) = self.entry(entry).whole {
            let is_marked = self.graph[whole].validity != Validity::Valid;
            return if is_marked { self.retire_table(space, entry) } else { Ok(()) };
        }
        for at in space.table(table).frames().all().map(|frame| FrameRef { table, frame }) {
            if self.is_marked(space, at) && space.is_listed(at) && space.is_complete(at) {
                space.retire(at)?;
            }
        }
        Ok(())
    }

    /// The frames that a frame has read, or that have read it. Those of one component all read each other.
    pub(crate) fn neighbours(
        &self,
        space: &Space,
        at: FrameRef,
        readers: bool,
    ) -> Result<Stack<u64>> {
        let (mut waiting, mut found) = (Stack::<NodeIndex>::new(), Stack::new());
        let Some(first) = self.node_at(space, at) else { return Ok(found) };
        let own =
            self.graph.reads(first).next().filter(|&it| self.graph[it].kind == Kind::Component);
        own.iter().flat_map(|&it| self.graph.readers(it)).try_for_each(|it| waiting.push(it))?;
        let mut add = |node| waiting.push(node);
        match readers {
            true => self.graph.readers(first).try_for_each(&mut add)?,
            false => self.graph.reads(own.unwrap_or(first)).try_for_each(&mut add)?,
        }
        while let Some(node) = waiting.pop() {
            match self.graph[node] {
                graph::Node { kind: Kind::Component, .. } if readers => {
                    self.graph.readers(node).try_for_each(|it| waiting.push(it))?;
                }
                graph::Node { kind: Kind::Table, subject, .. } => {
                    let table = space.table_of(Idx::new(subject as usize));
                    let frames =
                        space.table(table).frames().all().map(|frame| FrameRef { table, frame });
                    frames
                        .filter(|&at| space.is_listed(at))
                        .try_for_each(|at| found.push(space.frame_handle(at)))?;
                }
                graph::Node { subject, .. } if self.frame(space, node).is_some() => {
                    found.push(subject)?
                }
                _ => {}
            }
        }
        found.sort_distinct();
        Ok(found)
    }
}
