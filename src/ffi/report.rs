//! The report of what the tables are doing.

use super::boundary::{OpenSpace, enter, out, stated_size, write_sized};
use super::convert::*;
use super::types::*;
use crate::api::{Error, Row};
use crate::term::Line;
use std::ffi::{c_char, c_void};
use std::fmt::{self, Display, Write};

/// One table's sizes now, and its counts since it was last abolished.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct ReportRow {
    pub size: u32,
    pub arity: u32,
    pub table: TableHandle,
    /// The key of its name, and the host's word of it.
    pub name: u64,
    pub word: u64,
    /// For a shared table, these two are the pool's if it has more. A file's are not counted.
    pub subgoals: u64,
    pub answers: u64,
    /// Answers that were found again, and refused.
    pub repeated: u64,
    /// Calls that ran no clause of their own.
    pub hits: u64,
    /// With its share of the terms that tables with references have in common, and what a pool has.
    pub bytes: u64,
    pub reevaluations: u64,
    pub evictions: u64,
    /// Words parted by ", ", and a NUL: variant, subsumptive, retroactive or dynamic, and then any
    /// of moded, incremental, monotonic, shared, compiled and saved.
    pub kind: [c_char; 80],
    /// A sentence for the user, or "".
    pub advice: [c_char; 256],
}

fn text<const N: usize>(shown: Option<impl Display>) -> [c_char; N] {
    let mut line = Line::<N>::new();
    _ = shown.map(|shown| write!(line, "{shown}"));
    std::array::from_fn(|nth| line.as_str().as_bytes().get(nth).map_or(0, |&byte| byte as c_char))
}

impl From<&Row> for ReportRow {
    fn from(row: &Row) -> Self {
        Self {
            size: 0,
            arity: row.arity,
            table: row.table.0,
            name: row.name,
            word: row.word,
            subgoals: row.subgoals,
            answers: row.answers,
            repeated: row.repeated,
            hits: row.hits,
            bytes: row.bytes,
            reevaluations: row.reevaluations,
            evictions: row.evictions,
            kind: text(Some(row.kind)),
            advice: text(row.advice),
        }
    }
}

/// Gives the row of a table, or those of STST_ALL_TABLES, largest first. Set the `size` of the first
/// of `rows`. It takes time for the subgoals, and the memory limit does not refuse it.
/// Errors: STST_ERROR_BUFFER, with the number of rows needed in `*count`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_get_report(
    space: *mut OpenSpace,
    table: TableHandle,
    rows: *mut ReportRow,
    capacity: usize,
    count: *mut usize,
) -> Status {
    enter!(space, |engine| {
        let (count, table) = (out(count, &"count")?, one_or_all(table));
        let needed = *count.write(engine.statistics(table)?.tables as usize);
        if needed > capacity {
            return Err(Error::Buffer { needed: needed as u32 });
        }
        let size = if capacity == 0 { 0 } else { stated_size(rows, &"rows")? };
        for (nth, row) in engine.rows(table)?.iter().enumerate() {
            let place = rows.byte_add(nth * size);
            place.cast::<u32>().write(size as u32);
            write_sized(place, row.into(), &"rows")?;
        }
        Ok(STST_OK)
    })
}

/// Writes the report of all tables, through `write` as for stst_show_table. STST_TEXT has their rows,
/// largest first, and the advice. STST_DOT is a picture of which tables call which. The layout is
/// for people and may change.
///
/// `name` may be NULL. It gets a table's handle and word, and writes a name such as "lists:p/2" as
/// `name_key` does, or returns 0 to leave that to `name_key`. A long name is cut short.
///
/// A call's caller is the reader of stst_call_from. For stst_call it is the generator of the latest
/// task, which is right under local scheduling. stst_subgoal_search draws no arrow.
/// Errors: STST_ERROR_WRITE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_report(
    space: *mut OpenSpace,
    format: u32,
    name: Option<
        extern "C" fn(
            context: *mut c_void,
            table: TableHandle,
            word: u64,
            name: *mut c_char,
            capacity: usize,
        ) -> usize,
    >,
    write: Option<extern "C" fn(context: *mut c_void, text: *const c_char, length: usize) -> i32>,
    context: *mut c_void,
) -> Status {
    let name = |row: &Row, out: &mut dyn fmt::Write| {
        let mut bytes = [0u8; 256];
        let length = name.map_or(0, |it| {
            it(context, row.table.0, row.word, bytes.as_mut_ptr().cast(), bytes.len())
        });
        _ = bytes[..length.min(bytes.len() - 1)].utf8_chunks().try_for_each(|chunk| {
            write!(out, "{}{}", chunk.valid(), chunk.invalid().escape_ascii())
        });
        length > 0
    };
    enter!(space, |engine| engine.report(format_of(format)?, name, sink(write, context)?).map(ok))
}
