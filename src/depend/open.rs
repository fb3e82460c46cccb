//! Recording reads while subgoals are evaluated.
//!
//! A node is **open** from the start of its generator until its whole component has stopped running.
//! Components are found by Gabow's path-based method, from the reads alone, so an engine with its own
//! completion algorithm has nothing more to tell. The leader of each keeps the reads of all its members.

use super::graph::{Kind, NodeIndex, Place, Validity};
use super::{Dependencies, Former};
use crate::arena::{Buf, Heap, Idx};
use crate::error::Result;
use crate::space::Space;

#[derive(Clone, Copy)]
struct Member {
    node: NodeIndex,
    /// The node of the subgoal's last evaluation, whose readers wait to hear if the answers differ.
    former: Option<NodeIndex>,
}

struct Component {
    leader: Place,
    /// The members before this one have stopped running.
    stopped: Place,
}

pub(super) struct Open {
    members: Buf<Member>,
    components: Buf<Component>,
}

impl Open {
    pub(super) fn new(heap: &Heap) -> Self {
        Self { members: Buf::new(heap), components: Buf::new(heap) }
    }

    /// Makes sure that a reader and the subgoal that it calls can be opened.
    #[inline]
    pub(super) fn reserve(&mut self) -> Result<()> {
        self.members.reserve(2).and(self.components.reserve(2))
    }

    /// The place that the next node will get.
    pub(super) fn end(&self) -> Place {
        Place::new(self.members.len())
    }

    /// How deep evaluations are nested.
    pub(super) fn depth(&self) -> usize {
        self.components.len()
    }

    pub(super) fn formers(&self) -> impl Iterator<Item = NodeIndex> {
        self.members.iter().filter_map(|member| member.former)
    }

    pub(super) fn node(&self, place: Place) -> NodeIndex {
        self.members[place.index()].node
    }

    /// The youngest node below the youngest component.
    pub(super) fn caller(&self) -> Option<NodeIndex> {
        Some(self.members[self.components.last()?.leader.index().checked_sub(1)?].node)
    }

    /// The nodes from a place on.
    pub(super) fn from(&self, place: Place) -> impl Iterator<Item = NodeIndex> {
        self.members[place.index()..].iter().map(|member| member.node)
    }

    #[inline]
    fn component_of(&self, place: Place) -> usize {
        match self.components.last() {
            Some(top) if top.leader <= place => self.components.len() - 1,
            _ => self.components.partition_point(|it| it.leader <= place) - 1,
        }
    }

    /// The places of the component that a place is in.
    pub(super) fn mates(&self, place: Place) -> impl Iterator<Item = Place> + use<> {
        let nth = self.component_of(place);
        (self.components[nth].leader.index()..self.end_of(nth)).map(Place::new)
    }

    #[inline]
    fn end_of(&self, nth: usize) -> usize {
        self.components.get(nth + 1).map_or(self.members.len(), |next| next.leader.index())
    }
}

impl Dependencies {
    /// Opens a node whose clauses are about to run, unless it is open. Room was reserved.
    #[inline]
    pub(super) fn open(&mut self, node: NodeIndex, former: Option<Former>) {
        if self.graph[node].place.is_some() {
            return;
        }
        let place = self.open.end();
        self.open.members.push_reserved(Member { node, former: former.map(|it| it.0) });
        self.open.components.push_reserved(Component { leader: place, stopped: place });
        let node = &mut self.graph[node];
        if node.validity == Validity::Suspect {
            node.validity = Validity::Stale;
        }
        node.place = Some(place);
    }

    /// Notes that a reader's clauses have read a node. Room was reserved.
    #[inline]
    pub(super) fn note_read(&mut self, reader: NodeIndex, read: NodeIndex) -> Result<()> {
        let keeper = match self.graph[reader].place {
            Some(place) => self.join(place, read),
            None => reader,
        };
        let keeper_of = |node: NodeIndex| match self.graph[node].place {
            Some(at) => self.open.node(self.open.components[self.open.component_of(at)].leader),
            None => node,
        };
        if keeper_of(read) != keeper
            && self.graph.readers(read).next().map(keeper_of) != Some(keeper)
        {
            self.graph.connect(keeper, reader, read)?;
        }
        if self.graph[read].validity != Validity::Valid {
            self.invalidate(reader);
        }
        if self.is_updating() {
            self.check_read_in_step(read);
        } else if self.graph[read].copied && !self.graph[reader].copied {
            self.graph.note_copied(reader);
        }
        Ok(())
    }

    /// Merges the components of a cycle that a read closes, and gives the reader's leader.
    #[inline]
    fn join(&mut self, reader: Place, read: NodeIndex) -> NodeIndex {
        let Open { members, components } = &mut self.open;
        if let Some(older) = self.graph[read].place.filter(|&older| older < reader) {
            let leader_of = |place| components.partition_point(|it| it.leader <= place) - 1;
            let first = leader_of(older);
            if first < leader_of(reader) {
                let leader = members[components[first].leader.index()].node;
                for younger in &components[first + 1..] {
                    self.graph.pass_reads(members[younger.leader.index()].node, leader);
                }
                components.truncate(first + 1);
            }
        }
        self.open.node(self.open.components[self.open.component_of(reader)].leader)
    }

    /// Closes the components that have stopped running. It cannot fail: one that there is no memory
    /// to close becomes stale.
    #[inline]
    pub(crate) fn settle(&mut self, space: &mut Space) {
        if !space.news().served.is_empty() {
            self.note_served(space);
        }
        while let Some(&Component { leader, .. }) = self.open.components.last()
            && !self.has_running_mate(space, leader)
        {
            space.exempt(|space| self.close(space, leader));
        }
    }

    pub(crate) fn is_evaluating(&mut self, space: &mut Space) -> bool {
        self.settle(space);
        self.open.depth() > 0
    }

    /// Whether any node runs in the component that a place is in.
    #[inline]
    pub(super) fn has_running_mate(&mut self, space: &Space, place: Place) -> bool {
        let nth = self.open.component_of(place);
        let (first, end) = (self.open.components[nth].stopped.index(), self.open.end_of(nth));
        let running = (first..end).find(|&at| self.is_running(space, self.open.members[at].node));
        self.open.components[nth].stopped = Place::new(running.unwrap_or(end));
        running.is_some()
    }

    fn close(&mut self, space: &mut Space, leader: Place) {
        let (places, first) = (self.open.mates(leader), self.open.node(leader));
        let is_valid = |it| self.graph[self.open.node(it)].validity == Validity::Valid;
        let valid = self.open.mates(leader).all(is_valid);
        if !valid || self.open.mates(leader).nth(1).is_some() && self.unite(leader).is_err() {
            self.open.mates(leader).for_each(|place| self.invalidate(self.open.node(place)));
            // Its ring names other members as readers, which may go before it does.
            self.graph.forget_reads(first);
        }
        for place in places {
            let Member { node, former } = self.open.members[place.index()];
            self.graph[node].place = None;
            former.into_iter().for_each(|former| self.succeed(space, former, node));
        }
        self.open.members.truncate(leader.index());
        self.open.components.pop();
        if leader.index() == 0 {
            self.open.members.reset();
            self.open.components.reset();
        }
    }

    /// Gives the reads of a component to a node of their own. So the graph has no cycle, and they
    /// are checked in the order in which they were made.
    fn unite(&mut self, leader: Place) -> Result<()> {
        let component = self.graph.add(Kind::Component, 0)?;
        self.graph.adopt_reads(self.open.node(leader), component, |it| it.place >= Some(leader));
        self.open.mates(leader).try_for_each(|place| {
            let member = self.open.node(place);
            self.graph.connect(member, member, component)
        })?;
        if self.open.from(leader).any(|member| self.graph[member].copied) {
            self.graph.note_copied(component);
        }
        Ok(())
    }

    /// The early cut-off: if a subgoal's answers have come out the same, its readers never hear of it.
    fn succeed(&mut self, space: &mut Space, former: NodeIndex, node: NodeIndex) {
        let frames = self.frame(space, former).zip(self.frame(space, node));
        if frames.is_some_and(|(_, new)| !space.is_complete(new)) {
            self.note_interrupted(former);
        }
        if self.graph[node].validity == Validity::Valid
            && frames.is_some_and(|(old, new)| space.have_same_answers(old, new) == Ok(true))
        {
            self.graph.pass_readers(former, node);
        }
        while self.graph.cut_reader(former).is_some() {}
        if !self.graph[former].on_path {
            self.graph.remove(former);
        }
    }
}
