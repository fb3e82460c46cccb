//! The scheduler: which consumer to resume, which subgoal to restart, and when a component is
//! complete. Batched and local scheduling differ only in when the engine reads a generator's
//! cursor, so one protocol serves both.
//!
//! Generators and consumers each lie on a stack, in order of creation. Components are found by
//! Gabow's path-based method: a consumer of an older generator removes every younger leader. A
//! leader's loop serves the consumers that are younger than it, whoever owns them.

mod awake;
mod consumer;
mod generator;
mod sweep;
mod task;

use crate::arena::{Buf, Heap, NONE};
use awake::Awake;
use consumer::Consumer;
use generator::Generator;
use sweep::Sweep;

pub(crate) use task::Task;

/// A generator's handle, or `None` for the query.
pub(crate) type Owner = Option<u64>;

/// The query, in place of a position on the completion stack.
const QUERY: u32 = NONE;

pub(crate) struct Scheduler {
    /// The completion stack.
    generators: Buf<Generator>,
    /// The generators that depend on no older one, oldest first.
    leaders: Buf<u32>,
    /// The generators whose loops have not ended, outermost first.
    loops: Buf<u32>,
    /// The dependency frames.
    consumers: Buf<Consumer>,
    /// The consumers that may have something to do.
    awake: Awake,
    /// The list of consumers whose end the engine has yet to hear of.
    dropped: u32,
    /// The consumers that woke most recently; only a hint.
    woken: Buf<u32>,
    query_sweep: Sweep,
    /// Counts generators and consumers, to order them and to check their handles.
    clock: u64,
}

impl Scheduler {
    pub(crate) fn new(heap: &Heap) -> Self {
        Self {
            generators: Buf::new(heap),
            leaders: Buf::new(heap),
            loops: Buf::new(heap),
            consumers: Buf::new(heap),
            awake: Awake::new(heap),
            dropped: NONE,
            woken: Buf::new(heap),
            query_sweep: Sweep::default(),
            clock: 0,
        }
    }

    pub(crate) fn mark(&self) -> u64 {
        self.clock
    }

    fn tick(&mut self) -> u64 {
        self.clock += 1;
        self.clock
    }
}
