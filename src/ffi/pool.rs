//! Tables that the spaces of several threads share.

use super::boundary::{OpenSpace, detached, enter, out, write_sized};
use super::convert::*;
use super::hooks::CHooks;
use super::types::*;
use crate::api::{Error, Result, SharedPool, Statistics, Table};
use crate::arena::Shared;
use std::mem::ManuallyDrop;

/// The complete subgoals that the spaces of several threads share. Any thread may make the calls that
/// take one. Those without a space leave no message; stst_status_text describes their errors.
pub struct OpenPool {
    _opaque: (),
}

/// For stst_abolish_pool: only the subgoals of tables with STST_INCREMENTAL.
pub const STST_ONLY_INCREMENTAL: u32 = 1;

/// `pool` must be null or open.
unsafe fn borrow(pool: *mut OpenPool) -> Option<ManuallyDrop<SharedPool>> {
    // SAFETY: the caller's promise; the host's reference is not dropped.
    unsafe { Shared::from_raw(pool.cast()) }.map(|pool| ManuallyDrop::new(SharedPool(pool)))
}

/// As `borrow`, within the panic boundary.
unsafe fn with(pool: *mut OpenPool, body: impl FnOnce(&SharedPool) -> Result<Status>) -> Status {
    // SAFETY: the caller's promise.
    detached(|| body(&*unsafe { borrow(pool) }.ok_or(Error::Null(&"pool"))?))
}

/// Opens an empty pool, which stst_close_pool must release. `options` may be NULL. Of its hooks only
/// `hold_key` and `release_key` are used: on any thread, perhaps while the pool is locked, and until
/// the pool and every space that has joined it are closed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_open_pool(
    options: *const Options,
    pool: *mut *mut OpenPool,
) -> Status {
    detached(|| {
        // SAFETY: the header's conventions for pointers.
        let (hooks, pool) = unsafe { (CHooks::read(options)?, out(pool, &"pool")?) };
        give(pool, SharedPool::with_hooks(hooks)?.0.into_raw().cast::<OpenPool>())
    })
}

/// Gives up the pointer. The pool goes with the last space that has joined it. NULL is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_close_pool(pool: *mut OpenPool) {
    detached(|| {
        // SAFETY: the host passes an open pool or null, and does not use it again.
        drop(unsafe { borrow(pool) }.map(ManuallyDrop::into_inner));
        Ok(STST_OK)
    });
}

/// Makes an empty table share its subgoals with the tables of other spaces that have joined the pool
/// with the same `key`, which is any number, and have the same arity, mode and argument modes. Keys
/// of atoms and functors must mean the same in all. A NULL `pool` makes the table private again.
///
/// A subgoal that any of them completes is a loader in all, perhaps without a frame. A call of one
/// that another thread is evaluating waits, and gives STST_ERROR_BUSY every 20 ms: handle signals,
/// and call again. Where waiting would deadlock, or the other is cut, closed or dead, the call is a
/// generator. Abolishing the table, or some of it, does so for all; others see that from their next
/// call outside a shared or incremental evaluation. Their copies go with stst_collect.
/// Errors: STST_ERROR_STATE if the table is not empty, has joined, or is dynamic or monotonic; if
/// the space has joined another pool; and, for NULL, if the table is being evaluated.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_join_pool(
    space: *mut OpenSpace,
    table: TableHandle,
    pool: *mut OpenPool,
    key: u64,
) -> Status {
    enter!(space, |engine| match borrow(pool) {
        Some(pool) => engine.join(Table(table), &pool, key).map(ok),
        None => engine.leave(Table(table)).map(ok),
    })
}

/// Abolishes every subgoal of a pool, for all spaces. Their cursors read on. `flags` is 0 or
/// STST_ONLY_INCREMENTAL. A host that shares incremental tables must pass that after each change of
/// a fact, once every space is sure to get its stst_change before its next call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_abolish_pool(pool: *mut OpenPool, flags: u32) -> Status {
    let abolish = |pool: &SharedPool| {
        match flags {
            0 => pool.abolish(),
            STST_ONLY_INCREMENTAL => pool.facts_changed(),
            _ => return Err(Error::Unknown(&"flag")),
        }
        Ok(STST_OK)
    };
    // SAFETY: the host passes an open pool or null.
    unsafe { with(pool, abolish) }
}

/// Limits the `bytes` of stst_get_pool_statistics, to within one step of a buffer's growth; 0 means
/// no limit, as at first. A subgoal that does not fit is complete in its own space only, and the
/// stst_next_task or stst_complete that completes it gives STST_ERROR_POOL_FULL once.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_set_pool_limit(pool: *mut OpenPool, bytes: u64) -> Status {
    let limit = usize::try_from(bytes).ok().filter(|&bytes| bytes > 0);
    let set = |pool: &SharedPool| {
        pool.set_memory_limit(limit);
        Ok(STST_OK)
    };
    // SAFETY: the host passes an open pool or null.
    unsafe { with(pool, set) }
}

/// Fills in `tables`, `subgoals`, `answers` and `bytes` for what a pool has; the rest is 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_get_pool_statistics(
    pool: *mut OpenPool,
    statistics: *mut Statistics,
) -> Status {
    // SAFETY: the header's conventions for pointers.
    unsafe { with(pool, |pool| write_sized(statistics, pool.statistics(), &"statistics")) }
}
