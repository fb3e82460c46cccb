//! Incremental tables: who read what, and what a change has made of it.
//!
//! A change only marks. A call of a marked subgoal verifies it, and if it proves stale, evaluates it
//! into a new frame, so that old cursors read on. Nothing here knows of the scheduler.

mod change;
mod graph;
mod inspect;
mod monotonic;
mod open;
mod sweep;
mod verify;

pub(crate) use inspect::Share;
pub use monotonic::Change;
pub(crate) use monotonic::Update;

use crate::answers::Served;
use crate::arena::{Buf, Idx};
use crate::error::{Error, Result};
use crate::space::Space;
use crate::subgoal::{FrameRef, State, slot_of};
use crate::table::{Call, EntryIndex, Role, Upkeep};
use change::Marks;
use graph::{Graph, Kind, NodeIndex, Validity};
use monotonic::Monotonic;
use open::Open;
use verify::Walks;

#[derive(Clone, Copy, Default)]
pub(crate) struct Entry {
    /// The one node of a table whose subgoals share answers, or were loaded.
    whole: Option<NodeIndex>,
    /// Whether it is monotonic, but has proved to need what only incremental tables can do.
    demoted: bool,
    pub(crate) reevaluations: u64,
    /// How often a monotonic table could not pass a change on.
    pub(crate) fallbacks: u64,
}

/// A node whose clauses are running.
#[derive(Clone, Copy)]
pub(crate) struct Reader(NodeIndex);

/// The node of a subgoal that was retired, for the evaluation that takes its place.
pub(crate) struct Former(NodeIndex);

/// Whether a call may use what its table has.
pub(crate) enum Verdict {
    Valid,
    Stale,
    /// It cannot be told before this other subgoal, which is stale, has been evaluated again.
    First(FrameRef),
}

pub(crate) struct Dependencies {
    graph: Graph,
    /// By the slot of a frame's handle. A node there is the frame's only if it names the frame too.
    by_slot: Buf<Option<NodeIndex>>,
    entries: Buf<Entry>,
    /// Every change touches it.
    anything: Option<NodeIndex>,
    open: Open,
    walks: Walks,
    marks: Marks,
    monotonic: Monotonic,
    /// The graph's size after the last sweep, and how much of it may have gone since.
    swept: usize,
    abolished: usize,
}

impl Dependencies {
    pub(crate) fn new(space: &Space) -> Self {
        let heap = space.heap();
        Self {
            graph: Graph::new(heap),
            by_slot: Buf::new(heap),
            entries: Buf::new(heap),
            anything: None,
            open: Open::new(heap),
            walks: Walks::new(heap),
            marks: Marks::default(),
            monotonic: Monotonic::new(space.host().clone(), heap),
            swept: 0,
            abolished: 0,
        }
    }

    pub(crate) fn is_unused(&self) -> bool {
        self.entries.is_empty()
    }

    #[inline]
    pub(crate) fn entry(&self, entry: EntryIndex) -> Entry {
        self.entries.get(entry.index()).copied().unwrap_or_default()
    }

    #[inline]
    fn node_of(&self, frame: u64) -> Option<NodeIndex> {
        let node = (*self.by_slot.get(slot_of(frame))?)?;
        let names_it = |it: &graph::Node| it.subject == frame && it.kind.has_frame();
        self.graph.get(node).is_some_and(names_it).then_some(node)
    }

    /// The node that stands for a frame.
    #[inline]
    fn node_at(&self, space: &Space, at: FrameRef) -> Option<NodeIndex> {
        let entry = space.table(at.table).declaration().entry;
        match self.entry(entry).whole {
            Some(whole) => (space.table_of(entry) == at.table).then_some(whole),
            None => self.node_of(space.frame_handle(at)),
        }
    }

    /// A node's frame, unless that was collected.
    #[inline]
    fn frame(&self, space: &Space, node: NodeIndex) -> Option<FrameRef> {
        let node = &self.graph[node];
        node.kind.has_frame().then(|| space.frame_ref(node.subject).ok()).flatten()
    }

    #[inline]
    fn is_running(&self, space: &Space, node: NodeIndex) -> bool {
        match self.graph[node] {
            graph::Node { kind: Kind::Table, subject, .. } => {
                space.table(space.table_of(Idx::new(subject as usize))).frames().evaluating() > 0
            }
            _ => self
                .frame(space, node)
                .is_some_and(|at| matches!(space.state(at), State::Evaluating | State::Consuming)),
        }
    }

    /// Gets ready for a call of an entry, so that `record` cannot fail. A full space can be read.
    #[inline]
    pub(crate) fn prepare(&mut self, space: &mut Space, entry: EntryIndex) -> Result<()> {
        self.settle(space);
        self.reserve(space, entry)
    }

    #[inline]
    pub(crate) fn reserve(&mut self, space: &Space, entry: EntryIndex) -> Result<()> {
        let slots = space.handles().slots() + 1;
        let mut reserve = || {
            self.entries.pad(entry.index() + 1, Entry::default())?;
            self.by_slot.pad(slots, None)?;
            self.open.reserve()?;
            self.graph.reserve()
        };
        reserve().or_else(|_| space.heap().exempt(reserve))
    }

    /// The reader that a frame's clauses are, unless they have stopped or their table is opaque.
    #[inline]
    pub(crate) fn reader(&self, space: &Space, at: FrameRef) -> Option<Reader> {
        self.node_at(space, at).filter(|_| space.state(at) == State::Evaluating).map(Reader)
    }

    /// Before a call: verifies a table that counts as one node, and replaces it if it is stale. Gives
    /// a subgoal that must be evaluated first.
    #[inline]
    pub(crate) fn verify_table(
        &mut self,
        space: &mut Space,
        entry: EntryIndex,
    ) -> Result<Option<FrameRef>> {
        let is_closed = |whole| self.graph[whole].place.is_none();
        if self.entry(entry).whole.is_some_and(is_closed) && space.evict_doomed(entry)? {
            self.detach_whole(entry);
        }
        if let Some(whole) = self.entry(entry).whole {
            self.refuse_copy(whole);
            match self.judge(space, whole)? {
                Verdict::Valid => return Ok(None),
                Verdict::First(other) => return Ok(Some(other)),
                Verdict::Stale => {
                    self.retire_table(space, entry)?;
                    self.count_reevaluation(space, entry);
                }
            }
        }
        if space.declaration(entry).has_stst() {
            self.add_whole(space, entry)?;
        }
        Ok(None)
    }

    fn add_whole(&mut self, space: &mut Space, entry: EntryIndex) -> Result<NodeIndex> {
        self.prepare(space, entry)?;
        let whole = self.graph.add(Kind::Table, entry.index() as u64)?;
        self.entries[entry.index()].whole = Some(whole);
        self.prepare(space, entry).map(|()| whole)
    }

    fn retire_table(&mut self, space: &mut Space, entry: EntryIndex) -> Result<()> {
        space.retire_table(entry)?;
        self.forget_whole(entry);
        Ok(())
    }

    fn forget_whole(&mut self, entry: EntryIndex) {
        self.detach_whole(entry).into_iter().for_each(|whole| self.invalidate(whole));
    }

    /// Keeps a table's node only for its readers.
    fn detach_whole(&mut self, entry: EntryIndex) -> Option<NodeIndex> {
        let whole = self.entries.get_mut(entry.index())?.whole.take()?;
        self.graph[whole].kind = Kind::Component;
        Some(whole)
    }

    /// Notes that an empty table is about to get answers from elsewhere, which may rest on any fact.
    pub(crate) fn load(&mut self, space: &mut Space, entry: EntryIndex) -> Result<()> {
        let anything = self.anything(space, entry)?;
        self.forget_whole(entry);
        let whole = self.add_whole(space, entry)?;
        self.graph.connect(whole, whole, anything)
    }

    fn anything(&mut self, space: &mut Space, entry: EntryIndex) -> Result<NodeIndex> {
        self.prepare(space, entry)?;
        let anything = self.anything.map_or_else(|| self.graph.add(Kind::Source, 0), Ok)?;
        self.anything = Some(anything);
        self.prepare(space, entry).map(|()| anything)
    }

    /// A node whose component is running is used as it is. Its readers become stale with it.
    #[inline]
    fn judge(&mut self, space: &mut Space, node: NodeIndex) -> Result<Verdict> {
        if self.graph[node].validity == Validity::Valid
            || self.is_running(space, node)
            || self.graph[node].place.is_some_and(|place| self.has_running_mate(space, place))
        {
            return Ok(Verdict::Valid);
        }
        Ok(match space.exempt(|space| self.verify(space, node))? {
            Some(other) => Verdict::First(other),
            None if self.graph[node].validity == Validity::Valid => Verdict::Valid,
            None => Verdict::Stale,
        })
    }

    /// After a call: whether it may use what it has found. If not, the stale frames are retired, but
    /// for the call's own, which the caller must first stop if it has started it.
    #[inline]
    pub(crate) fn verify_call(&mut self, space: &mut Space, call: &Call) -> Result<Verdict> {
        let served = space.news().served.last().copied();
        let node = call.cursor.frame().and_then(|at| self.node_of(space.frame_handle(at)));
        node.into_iter().for_each(|node| self.refuse_copy(node));
        match (node.filter(|&node| self.graph[node].validity != Validity::Valid), served) {
            (None, None) => Ok(Verdict::Valid),
            (Some(node), None) if call.role != Role::Generator => self.judge(space, node),
            // It was cut short, and would go on from answers that may be stale.
            (Some(_), _) => Ok(Verdict::Stale),
            (None, Some(served)) => self.verify_producer(space, served),
        }
    }

    fn verify_producer(&mut self, space: &mut Space, served: Served) -> Result<Verdict> {
        let Served { table, frame, producer } = served;
        let producer = FrameRef { table, frame: producer };
        let Some(node) = self.node_of(space.frame_handle(producer)) else {
            return Ok(Verdict::Valid);
        };
        self.refuse_copy(node);
        let verdict = self.judge(space, node)?;
        match verdict {
            Verdict::Valid => {}
            Verdict::Stale => space.retire(producer)?,
            Verdict::First(_) => {
                frame.map_or(Ok(()), |frame| space.retire(FrameRef { table, frame }))?
            }
        }
        Ok(verdict)
    }

    /// Lets frames rest on the producers that they were given. One that cannot becomes stale.
    #[cold]
    fn note_served(&mut self, space: &mut Space) {
        while let Some(Served { table, frame, producer }) = space.news().served.pop() {
            let Some(at) =
                frame.map(|frame| FrameRef { table, frame }).filter(|&at| space.is_listed(at))
            else {
                continue;
            };
            let (own, read) =
                (space.frame_handle(at), space.frame_handle(FrameRef { table, frame: producer }));
            let noted =
                self.reserve(space, space.table(table).declaration().entry).and_then(|()| {
                    let own = self.node_of(own).map_or_else(|| self.add(Kind::Subgoal, own), Ok)?;
                    self.open(own, None);
                    self.note_read(own, self.node_of(read).ok_or(Error::Collected)?)
                });
            if noted.is_err()
                && let Some(own) = self.node_of(own)
            {
                self.invalidate(own);
            }
        }
    }

    pub(crate) fn count_reevaluation(&mut self, space: &Space, entry: EntryIndex) {
        let counts = &mut self.entries[entry.index()];
        counts.reevaluations += 1;
        counts.fallbacks += u64::from(space.declaration(entry).upkeep == Upkeep::Monotonic);
    }

    /// An entry was declared anew.
    pub(crate) fn forget_entry(&mut self, entry: EntryIndex) {
        self.forget_whole(entry);
        self.entries.get_mut(entry.index()).map(std::mem::take);
    }

    /// Keeps new calls from finding a stale subgoal.
    pub(crate) fn retire(&mut self, space: &mut Space, at: FrameRef) -> Result<Option<Former>> {
        space.retire(at)?;
        let Some(node) = self.node_of(space.frame_handle(at)) else { return Ok(None) };
        self.invalidate(node);
        // An open one keeps the reads of its mates. A sweep will free it.
        let former = self.graph[node].place.is_none().then_some(Former(node));
        former.iter().for_each(|_| self.graph.forget_reads(node));
        Ok(former)
    }

    /// Notes a call that `prepare` came before, and that was verified.
    #[inline]
    pub(crate) fn record(
        &mut self,
        space: &mut Space,
        reader: Option<Reader>,
        call: &Call,
        former: Option<Former>,
    ) -> Result<()> {
        let entry = space.table(call.cursor.table).declaration().entry;
        let served =
            space.news().served.last().filter(|_| self.entry(entry).whole.is_none()).copied();
        let producer = served.map(|it| FrameRef { table: it.table, frame: it.producer });
        let frame = call.cursor.frame().or(producer).map(|at| space.frame_handle(at));
        let starts = call.role == Role::Generator || served.is_some_and(|it| it.frame.is_some());
        let node = match (self.entry(entry).whole.or(frame.and_then(|it| self.node_of(it))), frame)
        {
            (Some(node), _) => node,
            (None, Some(frame)) if starts => self.add(Kind::Subgoal, frame)?,
            (None, frame) => self.imported(space, entry, frame)?,
        };
        // The reader comes first: a generator that the scheduler has restarted is not yet open.
        if let Some(Reader(reader)) = reader.filter(|it| self.graph[it.0].kind != Kind::Clauses) {
            self.open(reader, None);
        }
        if starts {
            self.open(node, former);
        }
        let noted = reader.map_or(Ok(()), |Reader(reader)| self.note_read(reader, node));
        if served.is_some() {
            self.note_served(space);
        }
        noted
    }

    /// The node for a call that got its answers without a generator of this space.
    #[cold]
    fn imported(
        &mut self,
        space: &mut Space,
        entry: EntryIndex,
        frame: Option<u64>,
    ) -> Result<NodeIndex> {
        let anything = self.anything(space, entry)?;
        let Some(frame) = frame else { return Ok(anything) };
        let node = self.add(Kind::Subgoal, frame)?;
        self.graph.connect(node, node, anything)?;
        self.prepare(space, entry).map(|()| node)
    }

    #[inline]
    fn add(&mut self, kind: Kind, frame: u64) -> Result<NodeIndex> {
        let node = self.graph.add(kind, frame)?;
        self.by_slot[slot_of(frame)] = Some(node);
        Ok(node)
    }

    /// Notes a call of a dynamic predicate, after `prepare`.
    #[inline]
    pub(crate) fn record_facts(&mut self, Reader(reader): Reader, frame: u64) -> Result<()> {
        let node = self.node_of(frame).map_or_else(|| self.add(Kind::Facts, frame), Ok)?;
        if self.graph[reader].kind != Kind::Clauses {
            self.open(reader, None);
        }
        self.note_read(reader, node)
    }
}
