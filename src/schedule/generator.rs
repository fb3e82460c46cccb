//! The completion stack: starting generators, finding leaders, completing and cutting.

use super::*;
use crate::error::{Error, Result};
use crate::table::{Call, FrameRef, Kind, Role, Space};
use crate::term::Input;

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
    /// The number of consumers that are older.
    pub(super) base: u32,
    pub(super) sweep: Sweep,
    pub(super) phase: Phase,
}

impl Scheduler {
    #[inline]
    pub(crate) fn call(
        &mut self,
        space: &mut Space,
        table: u32,
        input: Input,
    ) -> Result<(Call, u64)> {
        self.reserve_generator(space)?;
        let call = space.subgoal_search(table, input)?;
        if call.role != Role::Generator {
            return Ok((call, 0));
        }
        let at = self.push_generator(space, call, Phase::Fresh);
        self.leaders.push_reserved(at);
        self.loops.push_reserved(at);
        Ok((call, self.generator_handle(space, at)))
    }

    /// Comes before the call is known to need it, so a full space must not refuse.
    #[inline]
    pub(super) fn reserve_generator(&mut self, space: &mut Space) -> Result<()> {
        space.exempt(|_| {
            self.generators.reserve(1).and(self.leaders.reserve(1)).and(self.loops.reserve(1))
        })
    }

    pub(super) fn push_generator(&mut self, space: &mut Space, call: Call, phase: Phase) -> u32 {
        let (at, serial, frame) = (self.generators.len() as u32, self.tick(), call.frame);
        self.generators.push_reserved(Generator {
            frame,
            serial,
            base: self.consumers.len() as u32,
            sweep: Sweep::default(),
            phase,
        });
        let table = space.table_mut(frame.table);
        table.set_generator(frame.id, at);
        table.pins += 1;
        for nth in 0..call.subsumed as usize {
            // Without memory for this, the subsumed generator just runs on.
            _ = space.convert(space.subsumed(frame, nth), frame);
        }
        at
    }

    #[inline]
    pub(super) fn generator_handle(&self, space: &Space, at: u32) -> u64 {
        space.handles.make(Kind::Generator, at, self.generators[at as usize].serial as u32)
    }

    /// The position of a generator that is still on the stack, or `QUERY`.
    #[inline]
    pub(super) fn find(&self, space: &Space, owner: Owner) -> Result<Option<u32>> {
        let Some(handle) = owner else { return Ok(Some(QUERY)) };
        let at = space.handles.index(Kind::Generator, handle)?;
        Ok((at < self.generators.len() as u32 && self.generator_handle(space, at) == handle)
            .then_some(at))
    }

    #[inline]
    pub(super) fn runs(&self, space: &Space, at: u32) -> bool {
        self.generators.get(at as usize).is_none_or(|generator| {
            space.table(generator.frame.table).generator(generator.frame.id) == Some(at)
        })
    }

    /// The position of a generator whose clauses should still run, or `QUERY`.
    #[inline(always)]
    pub(crate) fn running(&self, space: &Space, owner: Owner) -> Result<Option<u32>> {
        Ok(self.find(space, owner)?.filter(|&at| self.runs(space, at)))
    }

    /// Notes that the youngest component needs a frame's answers.
    #[inline(always)]
    pub(super) fn depend(&mut self, space: &Space, frame: FrameRef) -> Result<()> {
        let table = space.table(frame.table);
        if let Some(producer) = table.producer(frame.id) {
            let at = table.generator(producer).ok_or(Error::State(
                &"the scheduler cannot wait for a generator that stst_call did not start",
            ))?;
            while self.leaders.last().is_some_and(|&leader| leader > at) {
                self.leaders.pop();
            }
        }
        Ok(())
    }

    /// The first generator and the first consumer that a loop is in charge of.
    #[inline]
    pub(super) fn extent(&self, at: u32) -> (u32, u32) {
        self.generators.get(at as usize).map_or((0, 0), |generator| (at, generator.base))
    }

    /// Completes the component that `at` leads, and drops its consumers.
    pub(super) fn complete(&mut self, space: &mut Space, at: u32) {
        let (first, base) = self.extent(at);
        for member in (first..self.generators.len() as u32).rev() {
            if self.runs(space, member) {
                space.complete(self.generators[member as usize].frame);
            }
        }
        for consumer in base..self.consumers.len() as u32 {
            self.end_consumer(space, consumer);
        }
    }

    pub(crate) fn cut(&mut self, space: &mut Space, owner: Owner) -> Result<()> {
        if let Some(at) = self.find(space, owner)?
            && self
                .generators
                .get(at as usize)
                .is_none_or(|generator| generator.phase != Phase::Returned)
        {
            self.abandon(space, at);
        }
        Ok(())
    }

    pub(super) fn abandon(&mut self, space: &mut Space, at: u32) {
        let (first, base) = self.extent(at);
        for consumer in base..self.consumers.len() as u32 {
            if at == QUERY || (first..QUERY).contains(&self.consumers[consumer as usize].owner) {
                self.end_consumer(space, consumer);
            }
        }
        for member in (first..self.generators.len() as u32).rev() {
            if self.runs(space, member) {
                space.abandon(self.generators[member as usize].frame);
            }
        }
        self.pop_generators(space, first);
    }

    pub(super) fn pop_generators(&mut self, space: &mut Space, first: u32) {
        for generator in &self.generators[first as usize..] {
            space.table_mut(generator.frame.table).pins -= 1;
        }
        self.generators.truncate(first as usize);
        for stack in [&mut self.leaders, &mut self.loops] {
            while stack.last().is_some_and(|&at| at >= first) {
                stack.pop();
            }
        }
        if first == 0 {
            self.generators.reset();
            self.leaders.reset();
            self.loops.reset();
        }
        self.trim_consumers();
    }
}
