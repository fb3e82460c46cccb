//! Finding out whether a suspect subgoal must be evaluated again.
//!
//! A **walk** goes through a node's reads in their order, and stops at the first that has changed.
//! So it evaluates only what the node's clauses would still call: a guard that has become false
//! protects what stood behind it. The host evaluates each stale subgoal on the way and then repeats
//! its call, at which the walk goes on. Walks nest, as those evaluations make calls of their own.

use super::Dependencies;
use super::graph::{EdgeIndex, Kind, NodeIndex, Validity};
use crate::arena::{Buf, Heap, work};
use crate::error::Result;
use crate::space::Space;
use crate::subgoal::FrameRef;

/// From this depth of nested evaluations on, a walk renews all of a node's reads before the node.
/// The host's stacks then stay shallow, however long a chain is whose every link has changed.
const DEEP: usize = 100;

#[derive(Clone, Copy)]
struct Step {
    node: NodeIndex,
    /// The last read that was dealt with.
    passed: Option<EdgeIndex>,
    changed: bool,
}

pub(super) struct Walks {
    path: Buf<Step>,
    /// Where each walk starts in the path.
    starts: Buf<usize>,
}

impl Walks {
    pub(super) fn new(heap: &Heap) -> Self {
        Self { path: Buf::new(heap), starts: Buf::new(heap) }
    }
}

impl Dependencies {
    /// Makes a node valid or stale, unless it gives a subgoal that must be evaluated first.
    pub(super) fn verify(
        &mut self,
        space: &mut Space,
        target: NodeIndex,
    ) -> Result<Option<FrameRef>> {
        let Walks { path, starts } = &mut self.walks;
        if self.graph[target].on_path {
            let Some(nth) = starts.iter().rposition(|&start| path[start].node == target) else {
                // It reads what is being evaluated, and that has come to read it.
                self.graph[target].validity = Validity::Stale;
                return Ok(None);
            };
            // Those inside it were left by an exception.
            self.end_walks(nth + 1);
        } else if self.graph[target].validity == Validity::Suspect {
            starts.reserve(1)?;
            path.reserve(1)?;
            starts.push_reserved(path.len());
            self.enter(target)?;
        } else {
            return Ok(None);
        }
        let first = self.walk(space)?;
        if first.is_none() {
            self.end_walks(self.walks.starts.len() - 1);
        }
        Ok(first)
    }

    fn enter(&mut self, node: NodeIndex) -> Result<()> {
        self.walks.path.push(Step { node, passed: None, changed: false })?;
        self.graph[node].on_path = true;
        Ok(())
    }

    fn walk(&mut self, space: &mut Space) -> Result<Option<FrameRef>> {
        let (start, deep) =
            (self.walks.starts[self.walks.starts.len() - 1], self.open.depth() > DEEP);
        while let Some(top) = self.walks.path.len().checked_sub(1).filter(|&top| top >= start) {
            work::count(1);
            let Step { node, passed, mut changed } = self.walks.path[top];
            let undecided = self.graph[node].validity == Validity::Suspect;
            let goes_on = undecided && (deep || !changed);
            let Some(edge) = goes_on.then(|| self.graph.next_read(node, passed)).flatten() else {
                let valid = undecided && !changed;
                self.graph[node].validity = if valid { Validity::Valid } else { Validity::Stale };
                self.graph[node].on_path = false;
                self.walks.path.pop();
                continue;
            };
            match self.graph.read(edge).map(|read| (read, &self.graph[read])) {
                Some((_, it)) if it.validity == Validity::Valid => {}
                Some((read, it)) if !it.on_path && it.place.is_none() => {
                    if it.validity == Validity::Suspect {
                        self.enter(read)?;
                        continue;
                    }
                    let frame = self.frame(space, read).filter(|_| it.kind == Kind::Subgoal);
                    match frame.filter(|&at| space.is_complete(at) && space.is_listed(at)) {
                        Some(at) if !space.is_subsumed(at)? => return Ok(Some(at)),
                        _ => changed = true,
                    }
                }
                _ => changed = true,
            }
            self.walks.path[top] = Step { node, passed: Some(edge), changed };
        }
        Ok(None)
    }

    /// If the innermost walk has asked for a subgoal, and that has raised an error, all on its path
    /// are evaluated from the top. The error then meets any clause that would catch it.
    pub(super) fn note_interrupted(&mut self, asked: NodeIndex) {
        let Walks { path, starts } = &self.walks;
        let Some((&start, top)) = starts.last().zip(path.last()) else { return };
        if self.graph.next_read(top.node, top.passed).and_then(|it| self.graph.read(it))
            == Some(asked)
        {
            path[start..].iter().for_each(|step| self.graph[step.node].validity = Validity::Stale);
            // The caller may catch it too, and has not yet recorded its call.
            self.open.caller().into_iter().for_each(|caller| self.invalidate(caller));
        }
    }

    /// Ends all but the outermost `kept` walks. The next call of a target starts again.
    pub(super) fn end_walks(&mut self, kept: usize) {
        let Walks { path, starts } = &mut self.walks;
        let Some(&start) = starts.get(kept) else { return };
        path[start..].iter().for_each(|step| self.graph[step.node].on_path = false);
        path.truncate(start);
        starts.truncate(kept);
        if kept == 0 {
            path.reset();
            starts.reset();
        }
    }

    /// After a change, what the walks have passed proves nothing. Starting them again might never
    /// end, if it is their own evaluations that make changes.
    pub(super) fn give_up_walks(&mut self) {
        for &start in self.walks.starts.iter() {
            self.graph[self.walks.path[start].node].validity = Validity::Stale;
        }
        self.end_walks(0);
    }
}
