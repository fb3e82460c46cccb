//! Table entries: making, abolishing, showing and sharing them.

use super::boundary::{self, OpenSpace, array, enter, out};
use super::changing::{STST_DYNAMIC, STST_INCREMENTAL, STST_MONOTONIC};
use super::convert::*;
use super::types::*;
use crate::api::{ArgumentMode, CompiledTable, Configuration, Error, Mode, Result, Table, Upkeep};
use crate::arena::{Shared, Stack};
use crate::frozen::Image;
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
    enter!(space, |engine| {
        let table = out(table, &"table")?;
        let mode = match mode {
            STST_VARIANT => Mode::Variant,
            STST_SUBSUMPTIVE => Mode::Subsumptive,
            STST_RETROACTIVE => Mode::Retroactive,
            _ => return Err(Error::Unknown(&"tabling mode")),
        };
        give(table, engine.new_table(name, arity, mode)?)
    })
}

fn modes_of(codes: &[u32]) -> Result<Stack<ArgumentMode>> {
    use ArgumentMode::*;
    let mut modes = Stack::new();
    for code in codes {
        let mode =
            [Index, Min, Max, All, Sum, Last, First, Lattice].get(code.wrapping_sub(1) as usize);
        modes.push(*mode.ok_or(Error::Unknown(&"argument mode"))?)?;
    }
    Ok(modes)
}

/// Sets a table's flags and argument modes, which outlast abolishing. `flags` are any of the table
/// flags, such as STST_REFERENCES and STST_INCREMENTAL.
/// `argument_modes` is NULL, or has a STST_MODE_ constant for each argument.
///
/// With modes, a subgoal keeps one answer for each value of its index arguments. As in YapTab, the
/// min and max arguments are compared in turn, and a better answer replaces the whole of a worse
/// one; between equals, `all` keeps both, and sum, last, first and lattice make one value of two.
/// A variable of a call has the mode of the argument that it stands in. A reader skips what was
/// superseded, whose keys and blobs may go at the next insertion. Under the scheduler only
/// consumers inside the recursion see an answer before its subgoal is complete. A subgoal with
/// sum, last or lattice is restarted empty. In the subsuming modes, a call whose moded arguments
/// are free and are min, max or lattice loads from a complete, more general subgoal that has only
/// ground answers; any other is its own generator.
/// Errors: STST_ERROR_STATE if the table is not empty.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_configure_table(
    space: *mut OpenSpace,
    table: TableHandle,
    flags: u32,
    argument_modes: *const u32,
) -> Status {
    enter!(space, |engine| {
        let (arity, has) = (engine.arity(Table(table))?, |flag| flags & flag != 0);
        if flags & !STST_CONDITIONAL_MODES >= 2 * STST_DYNAMIC {
            return Err(Error::Unknown(&"table flag"));
        }
        let codes =
            array(argument_modes, if argument_modes.is_null() { 0 } else { arity }, &"modes")?;
        let configuration = Configuration {
            references: has(STST_REFERENCES),
            frameless_loaders: has(STST_FRAMELESS_LOADERS),
            open_negation: has(STST_OPEN_NEGATION),
            lazy_stst: has(STST_LAZY_STST),
            argument_modes: &modes_of(codes)?,
            conditional_modes: has(STST_CONDITIONAL_MODES),
            modes_apart: has(STST_MODES_APART),
            upkeep: match (has(STST_MONOTONIC), has(STST_INCREMENTAL)) {
                (true, _) => Upkeep::Monotonic,
                (_, true) => Upkeep::Incremental,
                _ => Upkeep::Never,
            },
            dynamic: has(STST_DYNAMIC),
        };
        engine.configure(Table(table), configuration).map(ok)
    })
}

/// Sets the host's word of a table entry or a frame. It starts as 0.
/// Errors: STST_ERROR_STATE for a frame that was released.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_set_word(space: *mut OpenSpace, handle: u64, word: u64) -> Status {
    enter!(space, |engine| engine.set_word(handle, word).map(ok))
}

/// Gets the host's word of a table entry or a frame; 0 for a frame that was released.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_get_word(
    space: *mut OpenSpace,
    handle: u64,
    word: *mut u64,
) -> Status {
    enter!(space, |engine| give(out(word, &"word")?, engine.word(handle)?))
}

/// Empties a table, or STST_ALL_TABLES, and frees the memory. Entries stay valid; their frames
/// and cursors go stale. Errors: STST_ERROR_STATE, and nothing is abolished, if one of the tables
/// has an evaluating generator, or a generator or consumer that the scheduler has not finished.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_abolish_table(space: *mut OpenSpace, table: TableHandle) -> Status {
    enter!(space, |engine| engine.abolish(one_or_all(table)).map(ok))
}

/// Writes a table, or STST_ALL_TABLES, as STST_TEXT or STST_DOT: the subgoal trie, each frame
/// with its state, timestamp, producer and pending answers, and the time-stamped tries. `write`
/// gets the text in pieces, and returns 0 to go on. The layout is for people and may change.
/// Errors: STST_ERROR_WRITE; STST_ERROR_LIMIT for a term that is too long to spell out.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_show_table(
    space: *mut OpenSpace,
    table: TableHandle,
    format: u32,
    write: Option<extern "C" fn(context: *mut c_void, text: *const c_char, length: usize) -> i32>,
    context: *mut c_void,
) -> Status {
    enter!(space, |engine| {
        let sink = sink(write, context)?;
        engine.show(one_or_all(table), format_of(format)?, sink).map(ok)
    })
}

/// Gives a reference to a compiled table, which stst_release_compiled must release. A retroactive
/// table is compiled once its most general subgoal, all distinct variables, is complete. The
/// reference is to a compact copy, which outlives abolishing and closing, and which any thread may
/// use. It holds all its terms, and they come back from it spelled out, never as references.
/// Errors: STST_ERROR_STATE if the table is not compiled.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_share_table(
    space: *mut OpenSpace,
    table: TableHandle,
    compiled: *mut *mut SharedTable,
) -> Status {
    enter!(space, |engine| give(
        out(compiled, &"compiled")?,
        engine.share(Table(table))?.0.into_raw().cast::<SharedTable>()
    ))
}

/// Makes an empty retroactive table answer every call from a compiled one, until it is abolished.
/// It takes its own reference, and copies the answers only if one has a variable, or to show them
/// or count their nodes. Threads query one compiled table at once by each adopting it into a space.
/// Keys must mean the same as in the space that made it.
/// Errors: STST_ERROR_STATE if the table is not empty, not retroactive, or of another arity.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_adopt_table(
    space: *mut OpenSpace,
    table: TableHandle,
    compiled: *mut SharedTable,
) -> Status {
    enter!(space, |engine| {
        let compiled = Shared::clone_raw(compiled.cast()).ok_or(Error::Null(&"compiled"))?;
        engine.adopt(Table(table), CompiledTable(compiled)).map(ok)
    })
}

/// Releases a reference from stst_share_table. NULL is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_release_compiled(compiled: *mut SharedTable) {
    boundary::detached(|| {
        // SAFETY: the host gives up a reference that `stst_share_table` made.
        drop(unsafe { Shared::<Image>::from_raw(compiled.cast()) });
        Ok(STST_OK)
    });
}
