//! Keyed rows: the answers of a subgoal that has argument modes, or has had a conditional answer.
//! They are the subgoal's own in every table mode, since a later answer or completion changes them.
//!
//! Each row gets the next **stamp**, and a cursor's position is a stamp. So the list only grows for
//! its readers, who skip what was superseded or proved false, while that memory is reused.
//!
//! A row has its columns in turn: index, ranked, all, joined. Live rows differ in their index and
//! `all` columns, and those of one index agree in the ranked ones. Without modes, all are index.
//!
//! A conditional answer must not supersede a true one. So at the first such answer, moded rows get
//! one more index column, their **league**. True answers compete in one league and undefined ones
//! in another. Each unsettled answer has a league to itself, until `merge` sends it to one of those.

mod clauses;
mod insert;
mod keys;
mod rows;

use super::modes::{ArgumentMode, Turn};
use super::{Batch, Next, Truth};
use crate::arena::{Boxed, Buf, Heap};
use crate::error::{Error, Result};
use crate::term::{Output, Style, Symbols, Term, Terms, all_ground, emit, renumber};
use crate::trie::Row;
use clauses::Clauses;
use keys::Keys;
use rows::Rows;

/// In place of a column's variable.
const LEAGUE: u32 = u32::MAX;

/// Where each kind of column ends.
#[derive(Clone, Copy)]
struct Ends {
    index: usize,
    ranked: usize,
    all: usize,
}

/// The newest row of each index; and, with `all` columns, of each index and those.
struct Newest {
    groups: Keys,
    members: Keys,
}

pub(crate) struct Keyed {
    /// For each column: its variable, and that one's mode.
    columns: Buf<(u32, ArgumentMode)>,
    ends: Ends,
    /// The last column's mode, if the others are the index, the columns are the variables in order,
    /// and the library joins. Most moded subgoals are so.
    plain: Option<ArgumentMode>,
    rows: Rows,
    stamps: u32,
    /// A few rows are searched one by one.
    newest: Option<Boxed<Newest>>,
    /// With `all` columns: for each row, the one before it in its group.
    elders: Buf<Option<Row>>,
    /// From the first conditional answer on.
    clauses: Option<Clauses>,
    /// Whether `merge` has work to do.
    unmerged: bool,
}

impl Keyed {
    /// Takes the mode of each variable, and the first stamp.
    pub(super) fn new(
        modes: impl Iterator<Item = ArgumentMode>,
        apart: bool,
        stamps: u32,
        heap: &Heap,
    ) -> Result<Self> {
        let mut columns = Buf::new(heap);
        (0..).zip(modes).try_for_each(|column| columns.push(column))?;
        columns.sort_unstable_by_key(|&(variable, mode)| (mode.turn(apart), variable));
        let end = |turn| columns.partition_point(|&(_, mode)| mode.turn(apart) <= turn);
        let [index, ranked, all] = [Turn::Index, Turn::Ranked, Turn::All].map(end);
        Ok(Self::of(columns, Ends { index, ranked, all }, stamps))
    }

    fn of(columns: Buf<(u32, ArgumentMode)>, ends: Ends, stamps: u32) -> Self {
        let in_order = (0..).zip(columns.iter()).all(|(nth, &(variable, _))| nth == variable);
        let last = columns.last().filter(|_| in_order && ends.index + 1 == columns.len());
        let joins = |mode: &ArgumentMode| !mode.keeps_all() && *mode != ArgumentMode::Lattice;
        let (plain, heap) = (last.map(|&(_, mode)| mode).filter(joins), columns.heap());
        let (rows, elders) = (Rows::new(columns.len(), heap), Buf::new(heap));
        let (newest, clauses, unmerged) = (None, None, false);
        Self { columns, ends, plain, rows, stamps, newest, elders, clauses, unmerged }
    }

    /// One with no rows and no clauses, which goes on with the stamps.
    fn emptied(&self) -> Result<Self> {
        Ok(Self::of(Buf::of(&self.columns, self.heap())?, self.ends, self.stamps))
    }

    /// Takes the rows of another, and keeps its own clauses.
    fn replace_rows(&mut self, other: Self) {
        *self = Self { clauses: self.clauses.take(), unmerged: self.unmerged, ..other };
    }

    fn heap(&self) -> &Heap {
        self.columns.heap()
    }

    pub(crate) fn is_moded(&self) -> bool {
        self.ends.index < self.columns.len()
    }

    pub(super) fn is_ground(&self) -> bool {
        self.columns.is_empty()
    }

    fn has_leagues(&self) -> bool {
        self.columns.first().is_some_and(|&(variable, _)| variable == LEAGUE)
    }

    pub(super) fn len(&self) -> u32 {
        self.rows.len() - self.rows.count(Truth::False)
    }

    pub(super) fn end(&self) -> u32 {
        self.stamps
    }

    pub(super) fn terms(&self) -> &[Term] {
        self.rows.terms()
    }

    pub(crate) fn has_true_answer(&self) -> bool {
        self.rows.count(Truth::True) > 0
    }

    /// Those of a subgoal that has had a conditional answer.
    pub(crate) fn clauses(&self) -> Option<&Clauses> {
        self.clauses.as_ref()
    }

    /// The truth of each row.
    pub(crate) fn truths(&self) -> impl Iterator<Item = Truth> {
        self.rows.all().map(|row| self.rows.truth(row))
    }

    /// The live row at exactly a position.
    pub(crate) fn row_at(&self, position: u32) -> Option<Row> {
        self.rows.live(position).next().filter(|&row| self.rows.stamp(row) == position)
    }

    /// A new run finds its clauses again. The old ones may rest on subgoals that nobody completes.
    pub(super) fn restart(&mut self) -> Result<()> {
        if self.columns.iter().any(|(_, mode)| mode.starts_empty()) {
            self.replace_rows(self.emptied()?);
        }
        self.clauses = self.clauses.take().map(|_| Clauses::new(self.heap()));
        Ok(())
    }

    /// Takes the truth of each row, and of each literal in the order of the clauses.
    pub(super) fn settle(&mut self, rows: &[Truth], literals: &[Truth]) {
        let Some(mut clauses) = self.clauses.take() else { return };
        let truth = |position| self.row_at(position).map_or(Truth::False, |it| rows[it.0 as usize]);
        clauses.settle(truth, literals);
        self.clauses = Some(clauses);
        self.rows.all().zip(rows).for_each(|(row, &truth)| self.rows.set_truth(row, truth));
    }

    /// Frees what only inserting needs.
    pub(super) fn finish(&mut self) {
        self.rows.retain_live();
        self.clauses.iter_mut().for_each(Clauses::finish);
        (self.newest, _) = (None, self.elders.take());
    }

    /// The first answer at a position or later.
    #[inline]
    pub(super) fn next(&self, position: u32) -> Option<Next> {
        let row = self.rows.live(position).next()?;
        let (position, truth) = (self.rows.stamp(row), self.rows.truth(row));
        Some(Next { position, truth, interim: self.is_moded() || truth == Truth::Unsettled })
    }

    /// The next answer of a `plain` subgoal, and the position after it.
    #[inline]
    pub(crate) fn next_plain(&self, position: u32) -> Option<(&[Term], u32)> {
        let row = self.plain.and(self.rows.live(position).next())?;
        Some((self.rows.get(row), self.rows.pass(row)))
    }

    /// Writes the answers from a position on, while they fit, up to `most`. There is one. One that
    /// is not true comes alone, and leaves room for its delay. So do moded ones until they are
    /// `complete`: running with one may supersede the next.
    #[inline(never)]
    pub(super) fn read(
        &self,
        (mut at, most): (u32, u32),
        complete: bool,
        terms: &mut Terms,
        tokens: Output,
    ) -> Result<Batch> {
        let is_true = |&row: &Row| self.rows.truth(row) == Truth::True;
        let (mut rows, mut bindings) = (self.rows.live(at).peekable(), Symbols::new());
        let conditional = !rows.peek().is_some_and(is_true);
        let (interim, room) = (self.is_moded() && !complete, u32::from(conditional));
        let rows = rows.take_while(|row| conditional || is_true(row)).map(|row| row.0);
        let most = if conditional || interim { 1 } else { most };
        let batch = Batch::fill(rows, most, tokens, |row, tokens| {
            // A reference would keep a value that may be about to be superseded.
            let values = &self.rows.get(Row(row))[self.ends.index..];
            let spelled = interim && values.iter().any(|term| term.is_compound());
            let tuple = match self.plain {
                Some(_) => self.rows.get(Row(row)),
                None => self.bindings(terms, Row(row), &mut bindings).map(|()| &*bindings)?,
            };
            match emit(terms, tuple, if spelled { Style::Spelled } else { Style::Usual }, tokens) {
                Ok(written) if written + room as usize > tokens.len() => {
                    Err(Error::Buffer { needed: written as u32 + room })
                }
                Err(Error::Buffer { needed }) => Err(Error::Buffer { needed: needed + room }),
                written => written.inspect(|_| at = self.rows.pass(Row(row))),
            }
        })?;
        Ok(Batch { next: at, conditional, ..batch })
    }

    #[inline]
    pub(super) fn bindings(&self, terms: &mut Terms, row: Row, out: &mut Symbols) -> Result<()> {
        let (row, first) = (self.rows.get(row), usize::from(self.has_leagues()));
        out.pad(row.len() - first, Term::default())?;
        for (&(variable, _), &term) in self.columns.iter().zip(row).skip(first) {
            out[variable as usize] = term;
        }
        if all_ground(row) || !self.is_moded() { Ok(()) } else { renumber(terms, out) }
    }
}
