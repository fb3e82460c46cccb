//! Tables that the engines of several threads share.

use super::*;
use crate::arena::Shared;
use crate::frozen::pool;
use crate::term::Host;

/// The complete subgoals that the engines of several threads share. Clones are the same pool.
///
/// Each thread has an engine of its own, whose tables [join](Engine::join) the pool. A subgoal that
/// one completes is a loader in all. A call of one that another thread is evaluating waits for it,
/// and gives [`Error::Busy`] every 20 ms: then call again.
///
/// ```
/// use stst::api::{Engine, Error, Mode, SharedPool, Role, Task, Value};
///
/// fn ask(pool: &SharedPool) -> Result<Role, Error> {
///     let mut engine = Engine::new()?;
///     let answer = engine.new_table(0, 1, Mode::Variant)?;
///     engine.join(answer, pool, 1)?;
///     let call = loop {
///         match engine.call(answer, &[Value::Variable(0).into()]) {
///             Err(Error::Busy) => continue,
///             call => break call?,
///         }
///     };
///     while let Task::RunClauses { frame, .. } = engine.next_task(call.generator)? {
///         engine.insert(frame, &[Value::Integer(42).into()])?;
///     }
///     Ok(call.role)
/// }
///
/// let pool = SharedPool::new()?;
/// let roles = std::thread::scope(|scope| {
///     [(); 4].map(|()| scope.spawn(|| ask(&pool))).map(|thread| thread.join().unwrap())
/// });
/// assert_eq!(roles.iter().filter(|&&role| role == Ok(Role::Generator)).count(), 1);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone)]
pub struct SharedPool(pub(crate) Shared<pool::SharedPool>);

impl SharedPool {
    /// An empty pool without hooks.
    pub fn new() -> Result<Self> {
        Self::with_hooks(())
    }

    /// An empty pool. It only holds and releases keys, on any thread.
    pub fn with_hooks(hooks: impl Hooks + 'static) -> Result<Self> {
        pool::SharedPool::new(Host::new(hooks)?).map(Self)
    }

    /// Limits the `bytes` of [`SharedPool::statistics`]. A subgoal that does not fit stays in its engine,
    /// whose completion gives [`Error::PoolFull`] once.
    pub fn set_memory_limit(&self, bytes: Option<usize>) {
        self.0.set_limit(bytes.unwrap_or(usize::MAX));
    }

    /// Abolishes every subgoal, for all engines.
    pub fn abolish(&self) {
        self.0.abolish(false);
    }

    /// Abolishes the subgoals of incremental tables. Call it after each change of a fact, once every
    /// engine is sure to hear of that change before its next call.
    pub fn facts_changed(&self) {
        self.0.abolish(true);
    }

    /// Its `tables`, `subgoals`, `answers` and `bytes`.
    pub fn statistics(&self) -> Statistics {
        let (tables, pool::Totals { subgoals, answers, bytes }) = self.0.totals();
        Statistics { tables: tables as u32, subgoals, answers, bytes, ..Statistics::default() }
    }
}

impl Engine {
    /// Makes an empty table share its subgoals with the tables that are configured alike and have
    /// joined the pool under the same `key`. Abolishing it then abolishes for all of them.
    pub fn join(&mut self, table: Table, pool: &SharedPool, key: u64) -> Result<()> {
        self.space.join(self.space.entry(table.0)?, &pool.0, key)
    }

    /// Makes a table private again. It keeps what it has.
    pub fn leave(&mut self, table: Table) -> Result<()> {
        self.space.leave(self.space.entry(table.0)?)
    }

    /// Before a call: drops the copies of what other threads have abolished.
    #[inline(always)]
    pub(crate) fn catch_up(&mut self) -> Result<()> {
        self.space.pool_time().map_or(Ok(()), |time| self.catch_up_to(time))
    }

    #[cold]
    fn catch_up_to(&mut self, time: u64) -> Result<()> {
        // An incremental subgoal that is running may have read facts from before that time.
        if self.dependencies.is_evaluating(&mut self.space) {
            return Ok(());
        }
        for entry in self.space.entries() {
            if self.space.is_behind_pool(entry) {
                self.mark_changed([entry].into_iter(), None, false)?;
                // Calls that were answered from an image have no node but that one.
                if self.space.declaration(entry).upkeep != Upkeep::Never {
                    self.dependencies.change_anything();
                }
                if !self.space.is_empty(entry) {
                    self.space.retire_table(entry)?;
                }
            }
        }
        self.space.caught_up(time);
        Ok(())
    }
}
