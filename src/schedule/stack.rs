//! The completion stack: generators, their loops, their leaders and their scopes.
//!
//! Components are found by Gabow's path-based method: a consumer of an older generator removes
//! every younger leader. A **scope** is the loop of a generator that was started for a caller who
//! cannot wait. Calls inside it do without the generators that run outside it.

use super::sweep::Sweep;
use super::{Owner, OwnerHandle};
use crate::answers::ConsumerIndex;
use crate::arena::{Buf, Heap, Idx, IndexVec};
use crate::error::{Error, Result};
use crate::space::Space;
use crate::subgoal::{FrameRef, GeneratorIndex, Kind};
use crate::table::Horizon;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Phase {
    /// Its clauses have not been handed out.
    Fresh,
    Looping,
    /// Its loop has ended, or it was restarted in another's.
    Returned,
}

/// One run of a subgoal's clauses.
struct Generator {
    frame: FrameRef,
    /// Tells its handle from those of earlier ones in the same place.
    serial: u32,
    /// The first consumer that is younger.
    base: ConsumerIndex,
    sweep: Sweep,
    phase: Phase,
    /// Whether it depends on a clause that opened a scope around it. Taking it over would only
    /// find that out again.
    entangled: bool,
    /// How often its clauses were run again, for an engine without continuations.
    reruns: u32,
    /// How many open scopes its clauses have opened.
    scopes: u32,
    caller: Owner,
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
    /// Whose clause the engine is running, if its scheduling is local.
    pub(super) active: Owner,
}

impl CompletionStack {
    pub(super) fn new(heap: &Heap) -> Self {
        let (leaders, loops, scopes) = (Buf::new(heap), Buf::new(heap), Buf::new(heap));
        let (generators, query_sweep) = (IndexVec::new(heap), Sweep::default());
        Self { generators, leaders, loops, scopes, query_sweep, active: None }
    }

    pub(super) fn end(&self) -> GeneratorIndex {
        self.generators.end()
    }

    pub(super) fn frames(&self) -> impl Iterator<Item = FrameRef> {
        self.generators.iter().map(|generator| generator.frame)
    }

    pub(super) fn frame(&self, at: GeneratorIndex) -> FrameRef {
        self.generators[at].frame
    }

    #[inline]
    pub(super) fn handle(&self, space: &Space, at: GeneratorIndex) -> u64 {
        space.handles().make(Kind::Generator, at, self.generators[at].serial)
    }

    /// The query, or a generator that is still on the stack.
    #[inline]
    fn find(&self, space: &Space, owner: OwnerHandle) -> Result<Option<Owner>> {
        let Some(handle) = owner else { return Ok(Some(None)) };
        let at = space.handles().index(Kind::Generator, handle)?;
        Ok((at < self.end() && self.handle(space, at) == handle).then_some(Some(at)))
    }

    /// The query, or a generator whose clauses should still run.
    #[inline]
    pub(super) fn running(&self, space: &Space, owner: OwnerHandle) -> Result<Option<Owner>> {
        Ok(self.find(space, owner)?.filter(|&owner| self.runs(space, owner)))
    }

    /// The query, or a generator whose loop has not ended.
    #[inline]
    pub(super) fn looping(&self, space: &Space, owner: OwnerHandle) -> Result<Option<Owner>> {
        let has_loop = |at| self.generators[at].phase != Phase::Returned;
        Ok(self.find(space, owner)?.filter(|owner| owner.is_none_or(has_loop)))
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
        serial: u64,
        base: ConsumerIndex,
    ) -> GeneratorIndex {
        let generator = Generator {
            frame,
            serial: serial as u32,
            base,
            sweep: Sweep::default(),
            phase,
            entangled: false,
            reruns: 0,
            scopes: 0,
            caller: self.active,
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
        self.active = self.generators.get(first).and_then(|generator| generator.caller);
        self.close_scopes(first);
        self.members(first).for_each(|at| space.table_mut(self.frame(at).table).unpin());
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
    pub(super) fn members(&self, first: GeneratorIndex) -> impl Iterator<Item = GeneratorIndex> {
        self.generators.indexes_from(first).rev()
    }

    /// Completes or abandons, by `stop`, those of them that still run.
    #[inline]
    pub(super) fn stop(
        &self,
        space: &mut Space,
        first: GeneratorIndex,
        stop: impl Fn(&mut Space, FrameRef),
    ) {
        for member in self.members(first) {
            if self.runs(space, Some(member)) {
                stop(space, self.frame(member));
            }
        }
    }

    /// Whether an owner's clauses should still run.
    #[inline]
    pub(super) fn runs(&self, space: &Space, owner: Owner) -> bool {
        owner.is_none_or(|at| {
            let FrameRef { table, frame } = self.frame(at);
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

    /// Starts a generator's loop, and says whether this is the first time.
    pub(super) fn begin_loop(&mut self, at: GeneratorIndex) -> bool {
        std::mem::replace(&mut self.generators[at].phase, Phase::Looping) == Phase::Fresh
    }

    /// The number of the present run of a generator's clauses.
    pub(super) fn run(&self, at: GeneratorIndex) -> u64 {
        self.generators[at].reruns.into()
    }

    pub(super) fn rerun(&mut self, at: GeneratorIndex) {
        self.generators[at].reruns = self.generators[at].reruns.wrapping_add(1);
    }

    /// The innermost loop, unless it is that of `outer`.
    pub(super) fn loop_inside(&self, outer: Owner) -> Option<GeneratorIndex> {
        self.loops.last().copied().filter(|&inner| Some(inner) != outer)
    }

    /// Ends the innermost loop, whose generator an older one will complete.
    pub(super) fn leave_loop(&mut self, at: GeneratorIndex) {
        self.generators[at].phase = Phase::Returned;
        self.generators[at].entangled |= self.horizon().0 == Some(at);
        self.active = self.generators[at].caller;
        self.loops.pop();
        self.close_scopes(at);
    }

    /// The first generator and the first consumer that a loop is in charge of.
    #[inline]
    pub(super) fn extent(&self, owner: Owner) -> (GeneratorIndex, ConsumerIndex) {
        owner.map_or((Idx::new(0), Idx::new(0)), |at| (at, self.generators[at].base))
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
        if let Some(owner) = owner {
            self.generators[owner].scopes += 1;
        }
        self.scopes.push_reserved(Scope { root, owner });
    }

    #[inline]
    fn close_scopes(&mut self, first: GeneratorIndex) {
        while let Some(&Scope { owner, .. }) = self.scopes.last().filter(|it| it.root >= first) {
            self.scopes.pop();
            if let Some(owner) = owner {
                self.generators[owner].scopes -= 1;
            }
        }
    }

    /// Notes that an owner depends on a clause that cannot wait.
    pub(super) fn entangle(&mut self, owner: Owner) {
        if let Some(owner) = owner {
            self.generators[owner].entangled = true;
        }
    }

    /// Whether a call that needs this generator truly depends on a clause that cannot wait.
    pub(super) fn is_indispensable(&self, at: GeneratorIndex) -> bool {
        self.generators[at].scopes > 0 || self.generators[at].entangled
    }
}
