//! The report: a row of figures for each table, and those rows as text.

use super::Advice;
use super::output::Output;
use crate::handle::Table;
use crate::table::Mode;
use crate::table::Upkeep;
use crate::term::Line;
use std::fmt::{self, Write};

/// What kind of table a row is about. It is shown as `variant, incremental, shared` and the like.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Kind {
    /// As it was declared.
    pub mode: Mode,
    /// Likewise.
    pub upkeep: Upkeep,
    /// It has argument modes.
    pub moded: bool,
    /// It stands for a dynamic predicate, whose calls are its subgoals.
    pub dynamic: bool,
    /// It has joined a pool.
    pub shared: bool,
    /// Its most general subgoal is complete, and answers every call.
    pub compiled: bool,
    /// It reads from a file, whose contents are not counted.
    pub saved: bool,
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(if self.dynamic { "dynamic" } else { super::mode_name(self.mode) })?;
        let more = [
            (self.moded, "moded"),
            (self.upkeep == Upkeep::Incremental, "incremental"),
            (self.upkeep == Upkeep::Monotonic, "monotonic"),
            (self.shared, "shared"),
            (self.compiled, "compiled"),
            (self.saved, "saved"),
        ];
        more.iter().filter(|it| it.0).try_for_each(|(_, name)| write!(f, ", {name}"))
    }
}

/// One table's sizes now, and its counts since it was last abolished.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Row {
    /// The table entry.
    pub table: Table,
    /// The key of its name.
    pub name: u64,
    /// The number of its arguments.
    pub arity: u32,
    /// The host's word of it.
    pub word: u64,
    /// What it is.
    pub kind: Kind,
    /// For a shared table, these two are the pool's if it has more.
    pub subgoals: u64,
    /// Answers stored.
    pub answers: u64,
    /// Answers that were found again, and refused.
    pub repeated: u64,
    /// Calls that ran no clause of their own.
    pub hits: u64,
    /// Its memory, with its share of the terms that tables have in common, and what a pool has of it.
    pub bytes: u64,
    /// Subgoals evaluated again after a change.
    pub reevaluations: u64,
    /// Subgoals dropped for the memory budget.
    pub evictions: u64,
    /// What the figures suggest.
    pub advice: Option<Advice>,
}

/// A table's name, as the host writes it.
pub(crate) type Name = Line<200>;

/// A number with commas.
#[derive(Clone, Copy)]
pub(super) struct Count(pub(super) u64);

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (mut text, top) = (Line::<32>::new(), self.0.max(1).ilog10() / 3);
        write!(text, "{}", self.0 / 1000u64.pow(top))?;
        (0..top)
            .rev()
            .try_for_each(|nth| write!(text, ",{:03}", self.0 / 1000u64.pow(nth) % 1000))?;
        f.pad(text.as_str())
    }
}

const HEADS: [&str; 7] =
    ["Bytes", "Subgoals", "Answers", "Repeated", "Hits", "Re-evaluations", "Evictions"];

impl Row {
    fn figures(&self) -> [u64; HEADS.len()] {
        [
            self.bytes,
            self.subgoals,
            self.answers,
            self.repeated,
            self.hits,
            self.reevaluations,
            self.evictions,
        ]
    }

    /// Whether it has nothing to show.
    pub(super) fn is_unused(&self) -> bool {
        self.figures()[1..].iter().all(|&figure| figure == 0) && !self.kind.saved
    }
}

/// Names come last, so that no name can spoil the columns. `bytes` are those of the whole space.
pub(crate) fn write_report(
    rows: &[Row],
    bytes: u64,
    name: &mut dyn FnMut(&Row) -> Name,
    out: &mut Output,
) -> fmt::Result {
    let used = || rows.iter().filter(|row| !row.is_unused());
    let mut sums = [0; HEADS.len()];
    used().for_each(|row| sums.iter_mut().zip(row.figures()).for_each(|(sum, it)| *sum += it));
    let unused = rows.len() - used().count();
    if unused == rows.len() {
        return writeln!(out, "No table has been called, or all have been abolished.");
    }
    sums[0] = sums[0].max(bytes);
    let width = |nth: usize| HEADS[nth].len().max(sums[nth].max(1).ilog10() as usize * 4 / 3 + 1);
    let columns = |figures: [u64; HEADS.len()], out: &mut Output| {
        (0..HEADS.len())
            .try_for_each(|nth| write!(out, "{:>1$}  ", Count(figures[nth]), width(nth)))
    };
    (0..HEADS.len()).try_for_each(|nth| write!(out, "{:>1$}  ", HEADS[nth], width(nth)))?;
    writeln!(out, "Table")?;
    for row in used() {
        columns(row.figures(), out)?;
        writeln!(out, "{} ({})", name(row).as_str(), row.kind)?;
    }
    columns(sums, out)?;
    write!(out, "in all, with the space's own memory")?;
    match unused {
        0 => writeln!(out)?,
        1 => writeln!(out, "; 1 other table is empty")?,
        _ => writeln!(out, "; {} other tables are empty", Count(unused as u64))?,
    }
    for (nth, (row, advice)) in used().filter_map(|row| Some((row, row.advice?))).enumerate() {
        writeln!(out, "{}{}: {advice}", if nth == 0 { "\n" } else { "" }, name(row).as_str())?;
    }
    Ok(())
}
