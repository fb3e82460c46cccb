//! Opening, closing and asking about a space.

use super::boundary::{self, OpenSpace, enter, out, write_sized};
use super::changing::{STST_REFRESH, STST_UPDATE};
use super::collect::STST_DUE;
use super::convert::*;
use super::hooks::CHooks;
use super::types::*;
use crate::api::Engine;
use std::ffi::c_char;

/// The version of the library, in the form of STST_VERSION.
#[unsafe(no_mangle)]
pub extern "C" fn stst_version() -> u32 {
    let part = |text: &str| text.parse::<u32>().unwrap_or(0);
    part(env!("CARGO_PKG_VERSION_MAJOR")) * 1_000_000
        + part(env!("CARGO_PKG_VERSION_MINOR")) * 1000
        + part(env!("CARGO_PKG_VERSION_PATCH"))
}

/// A fixed description of a status, for when there is no space to ask. Never NULL.
#[unsafe(no_mangle)]
pub extern "C" fn stst_status_text(status: Status) -> *const c_char {
    let text = match status {
        STST_OK => c"success",
        STST_REPEATED => c"repeated answer",
        STST_PRUNED => c"the generator no longer runs",
        STST_WAIT => c"no answer yet",
        STST_DONE => c"no more answers",
        STST_JOIN => c"the host must join the answer with the present one",
        STST_CONDITIONAL => c"conditional answer",
        STST_REFRESH => c"another subgoal must be evaluated first",
        STST_UPDATE => c"monotonic tables have work waiting",
        STST_DUE => c"a collection is due",
        STST_ERROR_ARGUMENT => c"null pointer or invalid argument",
        STST_ERROR_HANDLE => c"invalid handle",
        STST_ERROR_STALE => c"stale handle",
        STST_ERROR_TERM => c"malformed tokens",
        STST_ERROR_BUFFER => c"output buffer too small",
        STST_ERROR_STATE => c"frame or table in the wrong state",
        STST_ERROR_LIMIT => c"size limit exceeded",
        STST_ERROR_MEMORY => c"out of memory",
        STST_ERROR_REENTERED => c"a hook re-entered its space",
        STST_ERROR_INCOMPLETE => c"a subgoal cannot be completed here",
        STST_ERROR_WRITE => c"the write callback failed",
        STST_ERROR_INTERNAL => c"internal fault in stst",
        STST_ERROR_FILE => c"a file cannot be opened or written",
        STST_ERROR_FORMAT => c"not a readable file of saved tables",
        STST_ERROR_BUSY => c"another thread is evaluating the subgoal",
        STST_ERROR_POOL_FULL => c"out of memory for shared tables",
        _ => c"unknown status",
    };
    text.as_ptr()
}

/// Opens an empty space, which stst_close must release. `options` may be NULL.
/// Errors: STST_ERROR_ARGUMENT and STST_ERROR_MEMORY, which stst_status_text describes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_open(options: *const Options, space: *mut *mut OpenSpace) -> Status {
    boundary::detached(|| {
        // SAFETY: the header's conventions for pointers.
        let (hooks, space) = unsafe { (CHooks::read(options)?, out(space, &"space")?) };
        let serialized = hooks.0.flags & STST_SERIALIZED != 0;
        give(space, OpenSpace::open(Engine::with_hooks(hooks)?, serialized)?)
    })
}

/// Releases a space and all that it holds, in any state. No other thread may be using it, and
/// the pointer is then invalid. NULL is ignored. Continuations that are still suspended are not
/// reported: to hear of them, first stst_cut STST_QUERY and run its loop.
/// Errors: only STST_ERROR_REENTERED, which leaves the space open.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_close(space: *mut OpenSpace) -> Status {
    // SAFETY: the host passes an open space or null, and does not use it again.
    unsafe { OpenSpace::close(space) }
}

/// Describes the space's latest error, from whichever thread. Writes at most `capacity` bytes,
/// with a final NUL, and returns `text`; STST_MESSAGE_SIZE is always enough. A hook may call it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_message(
    space: *mut OpenSpace,
    text: *mut c_char,
    capacity: usize,
) -> *const c_char {
    // SAFETY: the header's conventions for pointers.
    unsafe { OpenSpace::copy_message(space, text, capacity) };
    text
}

/// Limits the `bytes` of stst_get_statistics; 0 means no limit, as at first. Calls and answers
/// that would pass it give STST_ERROR_MEMORY. Reading stored answers is never refused, and may
/// pass the limit by the indexes and return lists that it builds.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_set_memory_limit(space: *mut OpenSpace, bytes: u64) -> Status {
    enter!(space, |engine| {
        engine.set_memory_limit(usize::try_from(bytes).ok());
        Ok(STST_OK)
    })
}

/// Sets a soft bound on the `bytes` of stst_get_statistics; 0 means none, as at first. Past it a
/// collection is due, and stst_collect drops the complete subgoals that it is not given, the least
/// used first. A later call computes them again. It drops enough to come down to 70% of the budget.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_set_memory_budget(space: *mut OpenSpace, bytes: u64) -> Status {
    let bytes = (bytes != 0).then(|| usize::try_from(bytes).unwrap_or(usize::MAX));
    enter!(space, |engine| engine.set_memory_budget(bytes).map(ok))
}

/// Fills in the statistics of a table or of STST_ALL_TABLES, in time that grows only with the
/// number of tables.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_get_statistics(
    space: *mut OpenSpace,
    table: TableHandle,
    statistics: *mut Statistics,
) -> Status {
    enter!(space, |engine| write_sized(
        statistics,
        engine.statistics(one_or_all(table))?,
        &"statistics"
    ))
}

/// Counts the nodes, roots included, that the answer tries of a table or of STST_ALL_TABLES
/// would have with one node per token, as in the paper. It walks the tries.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_count_trie_nodes(
    space: *mut OpenSpace,
    table: TableHandle,
    nodes: *mut u64,
) -> Status {
    enter!(space, |engine| give(out(nodes, &"nodes")?, engine.count_trie_nodes(one_or_all(table))?))
}
