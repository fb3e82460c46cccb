//! The safe interface for a Prolog engine, or anything else that runs clauses of its own.
//!
//! An [`Engine`] owns the tables and the scheduler. The C functions only convert and call it, so
//! `include/stst.h` states the same protocol at greater length. A tabled goal is evaluated so:
//!
//! 1. [`Engine::call`]. If the call has a generator, repeat [`Engine::next_task`] until it ends.
//! 2. [`Engine::read`] the call's cursor. At [`Read::Wait`], [`Engine::suspend`] what was to follow.
//!
//! ```
//! use stst::api::{Buffer, Engine, Mode, Read, Task, Value};
//!
//! // digit(0). digit(1).
//! let mut engine = Engine::new()?;
//! let digit = engine.new_table(0, 1, Mode::Variant)?;
//! let mut call = engine.call(digit, &[Value::Variable(0).into()])?;
//! while let Task::RunClauses { frame, .. } = engine.next_task(call.generator)? {
//!     engine.insert(frame, &[Value::Integer(0).into()])?;
//!     engine.insert(frame, &[Value::Integer(1).into()])?;
//! }
//! let mut buffer = Buffer::default();
//! let Read::Answers { symbols, .. } = engine.read(&mut call.cursor, 1, &mut buffer)? else {
//!     panic!("no answer");
//! };
//! assert_eq!(symbols[0].value(), Value::Integer(0));
//! # Ok::<(), stst::api::Error>(())
//! ```
//!
//! An error loses no answer, and leaves the engine usable. [`Engine::explain`] names its cause.

mod answer;
mod call;
mod changing;
mod collect;
mod file;
mod forward;
mod frame;
mod negation;
mod pool;
mod postponed;
#[allow(unsafe_code)]
mod read;
mod report;
mod schedule;
mod statistics;
mod table;
#[allow(unsafe_code)]
mod update;

pub use crate::answers::{ArgumentMode, Insertion};
pub use crate::depend::Change;
pub use crate::error::{Blame, Error, FileFault, Limit, Result};
pub use crate::frozen::spelling::Symbol as Spelled;
pub use crate::handle::{Consumer, Cursor, Delay, File, Frame, Generator, Reference, Table};
pub use crate::inspect::{Advice, Format, Kind, Row};
pub use crate::table::{Mode, Role, Upkeep};
pub use crate::term::{Buffer, Happening, Hooks, Room, Symbol, Trace, Value};
pub use call::Call;
pub use changing::{Attempt, Calling, Reader};
pub use collect::{Abolishing, Running};
pub use file::{Named, Opened, Saved, Signature, Speller};
pub use forward::Forwarded;
pub use frame::{FrameState, Subgoal};
pub use negation::Literal;
pub use pool::SharedPool;
pub use read::{Peek, Read};
pub use schedule::{Mark, Task};
pub use statistics::Statistics;
pub use table::{CompiledTable, Configuration};
pub use update::Update;

use crate::arena::{Idx, Set};
use crate::depend::Dependencies;
use crate::inspect::Profile;
use crate::schedule::Scheduler;
use crate::space::{Collector, Space, explain};
use crate::table::EntryIndex;
use std::fmt;

/// A table space and its scheduler.
pub struct Engine {
    space: Space,
    scheduler: Scheduler,
    dependencies: Dependencies,
    collector: Collector,
    limit: Option<usize>,
    profile: Profile,
    postponed: Set<postponed::Postponed>,
}

impl Engine {
    /// An engine without tables or hooks.
    pub fn new() -> Result<Self> {
        Self::with_hooks(())
    }

    /// An engine without tables.
    pub fn with_hooks(hooks: impl Hooks + 'static) -> Result<Self> {
        let space = Space::new(hooks)?;
        let (scheduler, dependencies) = (Scheduler::new(space.heap()), Dependencies::new(&space));
        Ok(Self {
            profile: Profile::new(space.work_heap()),
            postponed: Set::new(space.work_heap()),
            space,
            scheduler,
            dependencies,
            collector: Collector::default(),
            limit: None,
        })
    }

    /// Limits the `bytes` of [`Engine::statistics`]. Calls and answers that would pass the limit
    /// give [`Error::Memory`]. Reading stored answers is never refused.
    pub fn set_memory_limit(&mut self, bytes: Option<usize>) {
        // Some bytes are counted only under a limit, and a budget must see those too.
        self.space.heap().set_limit(bytes.or(self.space.budget().map(|_| usize::MAX)).unwrap_or(0));
        self.limit = bytes;
    }

    /// Writes the message of the latest error, with the subgoal, file or limit that caused it.
    pub fn explain(&self, error: Error, message: &mut impl fmt::Write) -> fmt::Result {
        explain(&self.space, error, message)
    }

    /// One entry, or all.
    fn entries(
        &self,
        table: Option<Table>,
    ) -> Result<impl Iterator<Item = EntryIndex> + Clone + use<>> {
        let numbers = match table {
            None => 0..self.space.entries().len(),
            Some(table) => self.space.entry(table.0).map(|it| it.index()..it.index() + 1)?,
        };
        Ok(numbers.map(EntryIndex::new))
    }

    /// Runs the hooks that dropping would, while the engine is still whole.
    pub(crate) fn close(&mut self) {
        self.dependencies.clear_monotonic();
        self.space.close();
    }
}

impl Drop for Engine {
    fn drop(&mut self) {
        self.close();
    }
}
