//! Table entries: making, abolishing, showing and sharing them.

use super::boundary::{self, OpenSpace, enter, out};
use super::types::*;
use crate::arena::Shared;
use crate::error::Error;
use crate::table::{Compiled, Format, Mode};
use std::ffi::{c_char, c_void};

/// A reference to a compiled table, which belongs to no space.
pub struct SharedTable {
    _opaque: (),
}

/// Makes a table entry for a predicate. `name` is a key, held until the space closes, and only
/// shown: the host remembers which entry is whose. `mode` is STST_VARIANT, STST_SUBSUMPTIVE or
/// STST_RETROACTIVE. Errors: STST_ERROR_LIMIT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_new_table_entry(
    space: *mut OpenSpace,
    name: u64,
    arity: u32,
    mode: u32,
    table: *mut TableHandle,
) -> Status {
    enter!(space, |state| {
        let table = out(table, &"table")?;
        let mode = match mode {
            STST_VARIANT => Mode::Variant,
            STST_SUBSUMPTIVE => Mode::Subsumptive,
            STST_RETROACTIVE => Mode::Retroactive,
            _ => return Err(Error::Unknown(&"tabling mode")),
        };
        let id = state.space.new_table_entry(name, arity, mode)?;
        table.write(state.space.handles.table(id));
        Ok(STST_OK)
    })
}

/// Sets the host's word of a table entry or a frame. It starts as 0.
/// Errors: STST_ERROR_STATE for a frame that was released.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_set_word(space: *mut OpenSpace, handle: u64, word: u64) -> Status {
    enter!(space, |state| state.space.set_word(handle, word).map(|()| STST_OK))
}

/// Gets the host's word of a table entry or a frame; 0 for a frame that was released.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_get_word(
    space: *mut OpenSpace,
    handle: u64,
    word: *mut u64,
) -> Status {
    enter!(space, |state| {
        out(word, &"word")?.write(state.space.word(handle)?);
        Ok(STST_OK)
    })
}

/// Empties a table, or STST_ALL_TABLES, and frees the memory. Entries stay valid; their frames
/// and cursors go stale. Errors: STST_ERROR_STATE, and nothing is abolished, if one of the tables
/// has an evaluating generator, or a generator or consumer that the scheduler has not finished.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_abolish_table(space: *mut OpenSpace, table: TableHandle) -> Status {
    enter!(space, |state| {
        let tables = state.tables(table)?;
        state.space.abolish(tables).map(|()| STST_OK)
    })
}

/// Writes a table, or STST_ALL_TABLES, as STST_TEXT or STST_DOT: the subgoal trie, each frame
/// with its state, timestamp, producer and pending answers, and the time-stamped tries. `write`
/// gets the text in pieces, and returns 0 to go on. The layout is for people and may change.
/// Errors: STST_ERROR_WRITE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_show_table(
    space: *mut OpenSpace,
    table: TableHandle,
    format: u32,
    write: Option<extern "C" fn(context: *mut c_void, text: *const c_char, length: usize) -> i32>,
    context: *mut c_void,
) -> Status {
    enter!(space, |state| {
        let write = write.ok_or(Error::Null(&"write"))?;
        let format = match format {
            STST_TEXT => Format::Text,
            STST_DOT => Format::Dot,
            _ => return Err(Error::Unknown(&"format")),
        };
        let tables = state.tables(table)?;
        let mut sink = |text: &[u8]| write(context, text.as_ptr().cast(), text.len()) == 0;
        state.space.show(tables, format, &mut sink).map(|()| STST_OK)
    })
}

/// Gives a reference to a compiled table, which stst_release_compiled must release. A retroactive
/// table is compiled once its most general subgoal, all distinct variables, is complete. The
/// reference outlives abolishing and closing, and any thread may use it.
/// Errors: STST_ERROR_STATE if the table is not compiled.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_share_table(
    space: *mut OpenSpace,
    table: TableHandle,
    compiled: *mut *mut SharedTable,
) -> Status {
    enter!(space, |state| {
        let compiled = out(compiled, &"compiled")?;
        let id = state.space.handles.table_id(table)?;
        compiled.write(state.space.share(id)?.into_raw().cast());
        Ok(STST_OK)
    })
}

/// Makes an empty retroactive table answer every call from a compiled one, until it is abolished.
/// Nothing is copied, and the table takes its own reference. Threads query one compiled table at
/// once by each adopting it into a space. Keys must mean the same as in the space that made it.
/// Errors: STST_ERROR_STATE if the table is not empty, not retroactive, or of another arity.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_adopt_table(
    space: *mut OpenSpace,
    table: TableHandle,
    compiled: *mut SharedTable,
) -> Status {
    enter!(space, |state| {
        let id = state.space.handles.table_id(table)?;
        let compiled = Shared::<Compiled>::clone_raw(compiled.cast());
        state.space.adopt(id, compiled.ok_or(Error::Null(&"compiled"))?).map(|()| STST_OK)
    })
}

/// Releases a reference from stst_share_table. NULL is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_release_compiled(compiled: *mut SharedTable) {
    boundary::detached(|| {
        // SAFETY: the host gives up a reference that `stst_share_table` made.
        drop(unsafe { Shared::<Compiled>::from_raw(compiled.cast()) });
        Ok(STST_OK)
    });
}
