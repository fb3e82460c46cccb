//! Who read what.
//!
//! A node's reads form a ring, in the order in which they were made. An edge whose read has changed
//! is **cut**: it leaves that node's readers, and stays in the ring to say so. Every reader of a node
//! that is not valid is not valid either.

use crate::arena::{Heap, Slab, index_type, work};
use crate::error::Result;
use std::ops::{Index, IndexMut};

index_type! {
    pub(super) struct NodeIndex;
}

index_type! {
    pub(super) struct EdgeIndex;
}

index_type! {
    /// A place on the stack of open nodes.
    pub(super) struct Place;
}

/// What a node stands for, and so what its `subject` is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// A subgoal, by its frame's handle. The node outlives the frame for as long as it has readers.
    Subgoal,
    /// A call of a dynamic predicate, by its frame's handle.
    Facts,
    /// The present table of an entry, by its number, if its subgoals share answers.
    Table,
    /// The reads of subgoals that were evaluated together. Each of those reads only this node.
    Component,
    /// Something that others read, and that its owner says has changed.
    Source,
    /// The clauses of a monotonic subgoal, by its number. Nothing reads it.
    Clauses,
}

impl Kind {
    pub(super) fn has_frame(self) -> bool {
        matches!(self, Self::Subgoal | Self::Facts)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Validity {
    Valid,
    /// Something that it rests on has changed, which may yet prove not to matter.
    Suspect,
    /// It must be evaluated again. A node never leaves this state; a new one takes its place.
    Stale,
}

pub(super) struct Node {
    pub(super) subject: u64,
    pub(super) kind: Kind,
    pub(super) validity: Validity,
    pub(super) on_path: bool,
    /// Whether it rests on a copy of a monotonic goal's answers. Its readers do too.
    pub(super) copied: bool,
    pub(super) place: Option<Place>,
    /// The next node of a list of work, so that marking needs no memory.
    pub(super) link: Option<NodeIndex>,
    last_read: Option<EdgeIndex>,
    first_reader: Option<EdgeIndex>,
}

struct Edge {
    reader: NodeIndex,
    read: Option<NodeIndex>,
    next_read: EdgeIndex,
    previous_reader: Option<EdgeIndex>,
    next_reader: Option<EdgeIndex>,
}

pub(super) struct Graph {
    nodes: Slab<NodeIndex, Node>,
    edges: Slab<EdgeIndex, Edge>,
}

impl Graph {
    pub(super) fn new(heap: &Heap) -> Self {
        Self { nodes: Slab::new(heap), edges: Slab::new(heap) }
    }

    pub(super) fn size(&self) -> usize {
        self.nodes.len() + self.edges.len()
    }

    pub(super) fn get(&self, node: NodeIndex) -> Option<&Node> {
        self.nodes.get(node)
    }

    pub(super) fn after(&self, node: Option<NodeIndex>) -> Option<NodeIndex> {
        self.nodes.next_used(node)
    }

    /// Makes sure that one node and one edge can be added.
    #[inline]
    pub(super) fn reserve(&mut self) -> Result<()> {
        self.nodes.reserve().and(self.edges.reserve()).map(drop)
    }

    pub(super) fn add(&mut self, kind: Kind, subject: u64) -> Result<NodeIndex> {
        self.nodes.insert(Node {
            subject,
            kind,
            validity: Validity::Valid,
            on_path: false,
            copied: false,
            place: None,
            link: None,
            last_read: None,
            first_reader: None,
        })
    }

    /// Removes a node that has no readers.
    pub(super) fn remove(&mut self, node: NodeIndex) {
        self.forget_reads(node);
        self.nodes.remove(node);
    }

    /// Adds an edge to the ring of `keeper`, which is the reader or the leader of its component.
    #[inline]
    pub(super) fn connect(
        &mut self,
        keeper: NodeIndex,
        reader: NodeIndex,
        read: NodeIndex,
    ) -> Result<()> {
        let edge = self.edges.reserve()?;
        let (previous_reader, next_reader) = (None, None);
        self.edges.insert(Edge {
            reader,
            read: None,
            next_read: edge,
            previous_reader,
            next_reader,
        })?;
        self.attach(edge, read);
        self.append(keeper, edge);
        Ok(())
    }

    #[inline]
    fn attach(&mut self, edge: EdgeIndex, read: NodeIndex) {
        let next = self.nodes[read].first_reader.replace(edge);
        next.into_iter().for_each(|next| self.edges[next].previous_reader = Some(edge));
        let edge = &mut self.edges[edge];
        (edge.read, edge.previous_reader, edge.next_reader) = (Some(read), None, next);
    }

    fn cut(&mut self, edge: EdgeIndex) {
        let Some(read) = self.edges[edge].read.take() else { return };
        let Edge { previous_reader, next_reader, .. } = self.edges[edge];
        next_reader.into_iter().for_each(|next| self.edges[next].previous_reader = previous_reader);
        match previous_reader {
            Some(previous) => self.edges[previous].next_reader = next_reader,
            None => self.nodes[read].first_reader = next_reader,
        }
    }

    /// Puts the ring that ends in `last` after a node's reads.
    #[inline]
    fn append(&mut self, node: NodeIndex, last: EdgeIndex) {
        if let Some(before) = self.nodes[node].last_read.replace(last) {
            let first = self.edges[before].next_read;
            self.edges[before].next_read =
                std::mem::replace(&mut self.edges[last].next_read, first);
        }
    }

    /// Gives one node's ring to another, after its own.
    pub(super) fn pass_reads(&mut self, from: NodeIndex, to: NodeIndex) {
        self.nodes[from].last_read.take().into_iter().for_each(|last| self.append(to, last));
    }

    /// Takes the first edge out of a node's ring.
    fn pop_read(&mut self, node: NodeIndex) -> Option<EdgeIndex> {
        work::count(1);
        let last = self.nodes[node].last_read?;
        let first = self.edges[last].next_read;
        self.edges[last].next_read = std::mem::replace(&mut self.edges[first].next_read, first);
        self.nodes[node].last_read.take_if(|_| first == last);
        Some(first)
    }

    /// Makes `to` the reader in each edge of `from`'s ring, but drops those that read an `inner` node.
    pub(super) fn adopt_reads(
        &mut self,
        from: NodeIndex,
        to: NodeIndex,
        inner: impl Fn(&Node) -> bool,
    ) {
        while let Some(edge) = self.pop_read(from) {
            if self.edges[edge].read.is_some_and(|read| inner(&self.nodes[read])) {
                self.cut(edge);
                self.edges.remove(edge);
            } else {
                self.edges[edge].reader = to;
                self.append(to, edge);
            }
        }
    }

    pub(super) fn forget_reads(&mut self, node: NodeIndex) {
        while self.forget_read(node).is_some() {}
    }

    /// Drops a node's first edge, and gives what it read.
    pub(super) fn forget_read(&mut self, node: NodeIndex) -> Option<Option<NodeIndex>> {
        let edge = self.pop_read(node)?;
        let read = self.read(edge);
        self.cut(edge);
        self.edges.remove(edge);
        Some(read)
    }

    /// Cuts the edge of one of a node's readers, and gives that reader.
    pub(super) fn cut_reader(&mut self, node: NodeIndex) -> Option<NodeIndex> {
        work::count(1);
        let edge = self.nodes[node].first_reader?;
        self.cut(edge);
        Some(self.edges[edge].reader)
    }

    pub(super) fn pass_readers(&mut self, from: NodeIndex, to: NodeIndex) {
        while let Some(edge) = self.nodes[from].first_reader {
            work::count(1);
            self.cut(edge);
            self.attach(edge, to);
        }
        if self.nodes[to].copied {
            self.note_copied(to);
        }
    }

    /// The edge of a node's ring after one, or its first.
    #[inline]
    pub(super) fn next_read(&self, node: NodeIndex, after: Option<EdgeIndex>) -> Option<EdgeIndex> {
        let last = self.nodes[node].last_read.filter(|&last| Some(last) != after)?;
        Some(self.edges[after.unwrap_or(last)].next_read)
    }

    /// `None` if the edge is cut.
    #[inline]
    pub(super) fn read(&self, edge: EdgeIndex) -> Option<NodeIndex> {
        self.edges[edge].read
    }

    pub(super) fn ring(&self, node: NodeIndex) -> impl Iterator<Item = EdgeIndex> {
        std::iter::successors(self.next_read(node, None), move |&it| self.next_read(node, Some(it)))
    }

    pub(super) fn reads(&self, node: NodeIndex) -> impl Iterator<Item = NodeIndex> {
        self.ring(node).filter_map(|edge| self.read(edge))
    }

    /// Of a node and its ring.
    pub(super) fn bytes(&self, node: NodeIndex) -> usize {
        size_of::<Node>() + self.ring(node).count() * size_of::<Edge>()
    }

    /// The edge among a node's readers after one, or the latest, and its reader.
    #[inline]
    pub(super) fn next_reader(
        &self,
        node: NodeIndex,
        after: Option<EdgeIndex>,
    ) -> Option<(EdgeIndex, NodeIndex)> {
        let edge = after.map_or(self.nodes[node].first_reader, |it| self.edges[it].next_reader)?;
        Some((edge, self.edges[edge].reader))
    }

    /// Sets `copied` in a node and in all that rests on it.
    pub(super) fn note_copied(&mut self, first: NodeIndex) {
        let (mut waiting, mut edge) = (None, None);
        let mut node = Some(first);
        self.nodes[first].copied = true;
        while let Some(read) = node {
            match self.next_reader(read, edge) {
                Some((next, reader)) => {
                    edge = Some(next);
                    if !std::mem::replace(&mut self.nodes[reader].copied, true) {
                        self.nodes[reader].link = waiting.replace(reader);
                    }
                }
                None => {
                    (node, edge, waiting) =
                        (waiting, None, waiting.and_then(|it| self.nodes[it].link))
                }
            }
        }
    }

    /// The latest first.
    #[inline]
    pub(super) fn readers(&self, node: NodeIndex) -> impl Iterator<Item = NodeIndex> {
        let next = move |&(edge, _): &_| self.next_reader(node, Some(edge));
        std::iter::successors(self.next_reader(node, None), next).map(|(_, reader)| reader)
    }
}

impl Index<NodeIndex> for Graph {
    type Output = Node;

    #[inline]
    fn index(&self, node: NodeIndex) -> &Node {
        &self.nodes[node]
    }
}

impl IndexMut<NodeIndex> for Graph {
    #[inline]
    fn index_mut(&mut self, node: NodeIndex) -> &mut Node {
        &mut self.nodes[node]
    }
}
