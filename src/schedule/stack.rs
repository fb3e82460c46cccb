//! The completion stack: generators, their loops, their leaders and their scopes.
//!
//! Components are found by Gabow's path-based method: a consumer of an older generator removes
//! every younger leader. A **scope** is the loop of a generator that was started for a caller who
//! cannot wait. Calls inside it do without the generators that run outside it.

use super::Owner;
use super::sweep::Sweep;
use crate::answers::ConsumerIndex;
use crate::arena::{Buf, Heap, Idx, IndexVec};
use crate::error::{Error, Result};
use crate::space::Space;
use crate::subgoal::{FrameRef, GeneratorIndex};
use crate::table::Horizon;
use std::ops::{Index, IndexMut};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Phase {
    /// Its clauses have not been handed out.
    Fresh,
    Looping,
    /// Its loop has ended, or it was restarted in another's.
    Returned,
}

/// One run of a subgoal's clauses.
pub(super) struct Generator {
    pub(super) frame: FrameRef,
    pub(super) serial: u64,
    /// The first consumer that is younger.
    base: ConsumerIndex,
    sweep: Sweep,
    pub(super) phase: Phase,
    /// Whether it depends on a clause that opened a scope around it. Taking it over would only
    /// find that out again.
    pub(super) entangled: bool,
    /// How often its clauses were run again, for an engine without continuations.
    pub(super) reruns: u32,
    /// How many open scopes its clauses have opened.
    scopes: u32,
}

struct Scope {
    root: GeneratorIndex,
    owner: Owner,
}

pub(super) struct CompletionStack {
    generators: IndexVec<GeneratorIndex, Generator>,
    /// The generators that depend on no older one, oldest first.
    leaders: Buf<GeneratorIndex>,
    /// The generators whose loops have not ended, outermost first.
    loops: Buf<GeneratorIndex>,
    scopes: Buf<Scope>,
    query_sweep: Sweep,
}

impl CompletionStack {
    pub(super) fn new(heap: &Heap) -> Self {
        let (leaders, loops, scopes) = (Buf::new(heap), Buf::new(heap), Buf::new(heap));
        Self {
            generators: IndexVec::new(heap),
            leaders,
            loops,
            scopes,
            query_sweep: Sweep::default(),
        }
    }

    pub(super) fn end(&self) -> GeneratorIndex {
        self.generators.end()
    }

    pub(super) fn frames(&self) -> impl Iterator<Item = FrameRef> {
        self.generators.iter().map(|generator| generator.frame)
    }

    /// Comes before a call is known to need it, so a full space must not refuse.
    #[inline]
    pub(super) fn reserve(&mut self, heap: &Heap) -> Result<()> {
        let mut reserve =
            || self.generators.reserve().and(self.leaders.reserve(1)).and(self.loops.reserve(1));
        reserve().or_else(|_| heap.exempt(reserve))
    }

    /// A fresh generator has a loop, and leads a component. A restarted one joins the youngest.
    #[inline]
    pub(super) fn push(
        &mut self,
        space: &mut Space,
        frame: FrameRef,
        phase: Phase,
        (serial, base): (u64, ConsumerIndex),
    ) -> GeneratorIndex {
        let generator = Generator {
            frame,
            serial,
            base,
            sweep: Sweep::default(),
            phase,
            entangled: false,
            reruns: 0,
            scopes: 0,
        };
        let (at, table) = (self.generators.push_reserved(generator), space.table_mut(frame.table));
        table.frames_mut().set_generator(frame.frame, at);
        table.pin();
        if phase == Phase::Fresh {
            self.leaders.push_reserved(at);
            self.loops.push_reserved(at);
        }
        at
    }

    /// Pops the generators from `first` on.
    #[inline]
    pub(super) fn pop(&mut self, space: &mut Space, first: GeneratorIndex) {
        self.close_scopes(first);
        self.generators
            .indexes_from(first)
            .for_each(|at| space.table_mut(self[at].frame.table).unpin());
        self.generators.truncate(first);
        for stack in [&mut self.leaders, &mut self.loops] {
            while stack.last().is_some_and(|&at| at >= first) {
                stack.pop();
            }
            if first.index() == 0 {
                stack.reset();
            }
        }
    }

    /// The generators from `first` on, youngest first.
    pub(super) fn members(
        &self,
        first: GeneratorIndex,
    ) -> impl Iterator<Item = GeneratorIndex> + use<> {
        self.generators.indexes_from(first).rev()
    }

    /// Whether an owner's clauses should still run.
    #[inline]
    pub(super) fn runs(&self, space: &Space, owner: Owner) -> bool {
        owner.is_none_or(|at| {
            let FrameRef { table, frame } = self[at].frame;
            space.table(table).frames().generator(frame) == Some(at)
        })
    }

    /// The generator that finds a frame's answers, if the frame is evaluating or consuming.
    #[inline]
    pub(super) fn producer(space: &Space, at: FrameRef) -> Result<Option<GeneratorIndex>> {
        let frames = space.table(at.table).frames();
        let unscheduled =
            Error::State(&"the scheduler cannot wait for a generator that stst_call did not start");
        frames
            .producer(at.frame)
            .map(|producer| frames.generator(producer).ok_or(unscheduled))
            .transpose()
    }

    /// Notes that the youngest component needs a frame's answers, and gives their generator.
    #[inline]
    pub(super) fn depend(
        &mut self,
        space: &Space,
        frame: FrameRef,
    ) -> Result<Option<GeneratorIndex>> {
        let producer = Self::producer(space, frame)?;
        while producer.is_some() && self.leaders.last().copied() > producer {
            self.leaders.pop();
        }
        Ok(producer)
    }

    pub(super) fn leads(&self, at: GeneratorIndex) -> bool {
        self.leaders.last() == Some(&at)
    }

    /// The innermost loop, unless it is that of `outer`.
    pub(super) fn loop_inside(&self, outer: Owner) -> Option<GeneratorIndex> {
        self.loops.last().copied().filter(|&inner| Some(inner) != outer)
    }

    /// Ends the innermost loop, whose generator an older one will complete.
    pub(super) fn leave_loop(&mut self, at: GeneratorIndex) {
        self[at].phase = Phase::Returned;
        self[at].entangled |= self.horizon().0 == Some(at);
        self.loops.pop();
        self.close_scopes(at);
    }

    /// The first generator and the first consumer that a loop is in charge of.
    #[inline]
    pub(super) fn extent(&self, owner: Owner) -> (GeneratorIndex, ConsumerIndex) {
        owner.map_or((Idx::new(0), Idx::new(0)), |at| (at, self[at].base))
    }

    /// No generator counts a consumer from this one on as older than itself.
    pub(super) fn top_base(&self) -> ConsumerIndex {
        self.generators.last().map_or(Idx::new(0), |generator| generator.base)
    }

    #[inline]
    pub(super) fn sweep(&mut self, owner: Owner) -> &mut Sweep {
        owner.map_or(&mut self.query_sweep, |at| &mut self.generators[at].sweep)
    }

    #[inline]
    pub(super) fn horizon(&self) -> Horizon {
        Horizon(self.scopes.last().map(|scope| scope.root))
    }

    pub(super) fn reserve_scope(&mut self) -> Result<()> {
        self.scopes.reserve(1)
    }

    pub(super) fn open_scope(&mut self, root: GeneratorIndex, owner: Owner) {
        owner.into_iter().for_each(|owner| self[owner].scopes += 1);
        self.scopes.push_reserved(Scope { root, owner });
    }

    #[inline]
    fn close_scopes(&mut self, first: GeneratorIndex) {
        while self.scopes.last().is_some_and(|scope| scope.root >= first) {
            self.scopes
                .pop()
                .and_then(|scope| scope.owner)
                .into_iter()
                .for_each(|owner| self[owner].scopes -= 1);
        }
    }

    /// Whether a call that needs this generator truly depends on a clause that cannot wait.
    pub(super) fn is_indispensable(&self, at: GeneratorIndex) -> bool {
        self[at].scopes > 0 || self[at].entangled
    }
}

impl Index<GeneratorIndex> for CompletionStack {
    type Output = Generator;

    fn index(&self, at: GeneratorIndex) -> &Generator {
        &self.generators[at]
    }
}

impl IndexMut<GeneratorIndex> for CompletionStack {
    fn index_mut(&mut self, at: GeneratorIndex) -> &mut Generator {
        &mut self.generators[at]
    }
}
