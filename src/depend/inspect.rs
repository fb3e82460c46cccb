//! Asking what is marked, and who read what.

use super::Dependencies;
use super::graph::{self, Kind, NodeIndex, Validity};
use crate::arena::{Buf, Idx, Stack};
use crate::error::Result;
use crate::space::Space;
use crate::subgoal::FrameRef;
use crate::table::EntryIndex;

/// An entry's part of the graph, and of the network of monotonic goals.
#[derive(Clone, Copy, Default)]
pub(crate) struct Share {
    pub(crate) goals: u64,
    pub(crate) answers: u64,
    pub(crate) bytes: usize,
}

impl Dependencies {
    /// Whether a change may have made a frame's answers wrong.
    #[inline]
    pub(crate) fn is_stale(&mut self, space: &mut Space, at: FrameRef) -> bool {
        if self.is_marked(space, at) {
            self.settle(space);
            return self.is_marked(space, at);
        }
        false
    }

    #[inline]
    fn is_marked(&self, space: &Space, at: FrameRef) -> bool {
        let Some(node) = self.node_at(space, at) else { return false };
        let is_valid = |it: NodeIndex| self.graph[it].validity == Validity::Valid;
        let is_unchanged = |edge| self.graph.read(edge).is_some_and(is_valid);
        // All that a suspect has read may have come out the same since.
        let is_cleared = || {
            self.graph[node].validity == Validity::Suspect
                && self.graph.ring(node).all(is_unchanged)
        };
        self.has_updates() || !(is_valid(node) || is_cleared())
    }

    /// What each entry has here, by its number. It takes time for all that was recorded.
    pub(crate) fn shares(&self, space: &Space) -> Result<Buf<Share>> {
        let mut shares = Buf::new(space.work_heap());
        shares.pad(space.entries().len(), Share::default())?;
        for node in std::iter::successors(self.graph.after(None), |&it| self.graph.after(Some(it)))
        {
            // A component counts for one of its members.
            let members = self.graph.readers(node).take(1);
            if let Some(at) = [node].into_iter().chain(members).find_map(|it| self.frame(space, it))
            {
                shares[space.table(at.table).declaration().entry.index()].bytes +=
                    self.graph.bytes(node);
            }
        }
        self.monotonic.add_shares(&mut shares);
        Ok(shares)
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
