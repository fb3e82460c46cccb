//! The answers of a moded subgoal.
//!
//! Rows lie in order of their stamps, with their columns in turn: index, ranked, all, joined. Live
//! rows differ in their index and `all` columns, and those of one index agree in the ranked ones.
//! About half of the rows at most are superseded.

use super::check_stamp;
use super::keyed::Keyed;
use super::modes::{ArgumentMode, Modes, Turn};
use super::rows::Rows;
use crate::answers::{Batch, Insertion};
use crate::arena::{Buf, Heap};
use crate::error::Result;
use crate::term::{Output, Style, Symbols, Term, Terms};
use crate::term::{all_ground, compare, emit, emit_single, renumber, same};
use crate::trie::Row;
use std::cmp::Ordering;

pub(crate) struct Aggregate {
    /// For each column: its variable, and that one's mode.
    columns: Buf<(u32, ArgumentMode)>,
    /// Where the ranked columns end.
    ranked: usize,
    /// The last column's mode, if the others are the index, the columns are the variables in order,
    /// and the library joins. Most subgoals are so.
    plain: Option<ArgumentMode>,
    rows: Rows,
    /// The newest row of each index.
    groups: Keyed,
    /// With `all` columns: each live row, and for each row the one before it in its group.
    members: Keyed,
    elders: Buf<Option<Row>>,
    stamps: u32,
}

impl Aggregate {
    pub(crate) fn new(variables: &[ArgumentMode], modes: &Modes, heap: &Heap) -> Result<Self> {
        let mut columns = Buf::new(heap);
        (0..).zip(variables).try_for_each(|(variable, &mode)| columns.push((variable, mode)))?;
        columns.sort_unstable_by_key(|&(variable, mode)| (modes.turn(mode), variable));
        let end = |turn| columns.partition_point(|&(_, mode)| modes.turn(mode) <= turn);
        let [index, ranked, all] = [Turn::Index, Turn::Ranked, Turn::All].map(end);
        let in_order = (0..).zip(columns.iter()).all(|(nth, &(variable, _))| nth == variable);
        let last = columns.last().filter(|_| in_order && index + 1 == columns.len());
        let joins = |mode: &ArgumentMode| !mode.keeps_all() && *mode != ArgumentMode::Lattice;
        Ok(Self {
            ranked,
            plain: last.map(|&(_, mode)| mode).filter(joins),
            rows: Rows::new(columns.len(), heap),
            groups: Keyed::new(index, heap),
            members: Keyed::new(all, heap),
            elders: Buf::new(heap),
            stamps: 0,
            columns,
        })
    }

    fn emptied(&self) -> Result<Self> {
        let heap = self.columns.heap();
        Ok(Self {
            columns: Buf::of(&self.columns, heap)?,
            rows: Rows::new(self.columns.len(), heap),
            groups: self.groups.emptied(),
            members: self.members.emptied(),
            elders: Buf::new(heap),
            ..*self
        })
    }

    pub(crate) fn len(&self) -> u32 {
        self.rows.live_count()
    }

    pub(crate) fn end(&self) -> u32 {
        self.stamps
    }

    pub(crate) fn terms(&self) -> &[Term] {
        self.rows.terms()
    }

    fn has_all(&self) -> bool {
        self.members.columns() > self.ranked
    }

    pub(crate) fn restart(&mut self) -> Result<()> {
        if self.columns.iter().any(|(_, mode)| mode.starts_empty()) {
            *self = self.emptied()?;
        }
        Ok(())
    }

    /// Makes it anew from its live rows.
    #[cold]
    fn compact(&mut self) -> Result<()> {
        let mut fresh = self.emptied()?;
        for row in self.rows.live(0) {
            fresh.reserve(self.rows.get(row))?;
            fresh.append(self.rows.get(row), self.rows.stamp(row));
        }
        *self = fresh;
        Ok(())
    }

    /// Frees what only inserting needs.
    pub(crate) fn finish(&mut self) {
        self.rows.retain_live();
        (self.groups, self.members) = (self.groups.emptied(), self.members.emptied());
        drop(self.elders.take());
    }

    #[inline]
    fn reserve(&mut self, new: &[Term]) -> Result<()> {
        self.rows.reserve()?;
        if self.has_all() {
            self.members.reserve(new)?;
            self.elders.reserve(1)?;
        }
        self.groups.reserve(new)
    }

    #[inline]
    fn append(&mut self, new: &[Term], stamp: u32) {
        let row = self.rows.push_reserved(new, stamp);
        let elder = self.groups.put(row, &self.rows);
        if self.has_all() {
            self.members.put(row, &self.rows);
            let is_equal = |&it: &Row| same(&self.rows.get(it)[..self.ranked], &new[..self.ranked]);
            self.elders.push_reserved(elder.filter(is_equal));
        }
    }

    /// An answer's bindings as a row. Its index is numbered alone, whatever variables the rest has.
    #[inline]
    fn row_of(&self, terms: &mut Terms, bindings: &[Term], row: &mut Symbols) -> Result<()> {
        row.pad(self.columns.len(), Term::default())?;
        for (term, &(variable, _)) in row.iter_mut().zip(self.columns.iter()) {
            *term = bindings[variable as usize];
        }
        if all_ground(bindings) { Ok(()) } else { renumber(terms, row) }
    }

    /// Whether the ranked columns of `new` are better (less), or worse.
    fn rank(&self, terms: &Terms, new: &[Term], old: &[Term]) -> Result<Ordering> {
        for column in self.groups.columns()..self.ranked {
            match (compare(terms, new[column], old[column])?, self.columns[column].1) {
                (Ordering::Equal, _) => {}
                (order, ArgumentMode::Max) => return Ok(order.reverse()),
                (order, _) => return Ok(order),
            }
        }
        Ok(Ordering::Equal)
    }

    /// The row that one of equal rank is joined with.
    fn rival(&self, group: Row, new: &mut [Term]) -> Option<Row> {
        let ranked = self.groups.columns()..self.ranked;
        new[ranked.clone()].copy_from_slice(&self.rows.get(group)[ranked]);
        if !self.has_all() {
            return Some(group);
        }
        self.members.find(new, &self.rows).map(|it| it.row).filter(|&row| self.rows.is_live(row))
    }

    #[inline]
    pub(crate) fn insert(
        &mut self,
        terms: &mut Terms,
        bindings: &[Term],
        joined: bool,
    ) -> Result<Insertion> {
        if self.rows.are_mostly_superseded()
            || self.groups.is_too_fine()
            || self.members.is_too_fine()
        {
            self.compact()?;
        }
        // The short cut for a `plain` subgoal: a ground answer is its own row, has one rival at
        // most, and mostly either loses to that or replaces it as it is.
        if let (Some(mode), Some(&new)) = (self.plain, bindings.last())
            && all_ground(bindings)
        {
            let Some(rival) = self.groups.find(bindings, &self.rows) else {
                return self.add(bindings, None, None);
            };
            match mode.join(terms, rival.next, new)? {
                value if value == rival.next => return Ok(Insertion::Repeated),
                value if value == new => return self.add(bindings, Some(rival.row), None),
                _ => {}
            }
        }
        self.insert_any(terms, bindings, joined)
    }

    #[inline(never)]
    fn insert_any(
        &mut self,
        terms: &mut Terms,
        bindings: &[Term],
        joined: bool,
    ) -> Result<Insertion> {
        let mut new = Symbols::new();
        self.row_of(terms, bindings, &mut new)?;
        let (mut beaten, mut rival) = (None, None);
        if let Some(group) = self.groups.find(&new, &self.rows).map(|it| it.row) {
            match self.rank(terms, &new, self.rows.get(group))? {
                Ordering::Greater => return Ok(Insertion::Repeated),
                Ordering::Less => beaten = Some(group),
                Ordering::Equal => rival = self.rival(group, &mut new),
            }
        }
        if let Some(old) = rival.map(|rival| self.rows.get(rival)) {
            let rest = self.members.columns()..old.len();
            if !joined && self.columns.iter().any(|&(_, mode)| mode == ArgumentMode::Lattice) {
                return Ok(Insertion::Join);
            }
            for column in rest {
                new[column] = self.columns[column].1.join(terms, old[column], new[column])?;
            }
            renumber(terms, &mut new)?;
            if same(&new, old) {
                return Ok(Insertion::Repeated);
            }
        }
        self.add(&new, rival, beaten)
    }

    /// Adds a row in place of its `rival`, and of the group whose newest row is `beaten`.
    fn add(
        &mut self,
        new: &[Term],
        rival: Option<Row>,
        mut beaten: Option<Row>,
    ) -> Result<Insertion> {
        check_stamp(self.stamps)?;
        self.reserve(new)?;
        if let Some(rival) = rival {
            self.rows.supersede(rival);
        }
        while let Some(row) = beaten {
            self.rows.supersede(row);
            beaten = self.elders.get(row.0 as usize).copied().flatten();
        }
        self.append(new, self.stamps);
        self.stamps += 1;
        Ok(Insertion::New)
    }

    /// The row that the host is to join an answer with.
    pub(crate) fn present(&self, terms: &mut Terms, bindings: &[Term]) -> Result<Option<Row>> {
        let mut new = Symbols::new();
        self.row_of(terms, bindings, &mut new)?;
        Ok(self.groups.find(&new, &self.rows).and_then(|group| self.rival(group.row, &mut new)))
    }

    /// The first live row at a position or later, and its stamp.
    #[inline]
    pub(crate) fn next(&self, position: u32) -> Option<(Row, u32)> {
        self.rows.live(position).next().map(|row| (row, self.rows.stamp(row)))
    }

    /// The short cut of `read` for one answer of a `plain` subgoal that is not complete, if its
    /// bindings take a token each and its value is not compound. Gives the position after it.
    #[inline(never)]
    pub(crate) fn read_plain(&self, at: u32, terms: &mut Terms, tokens: Output) -> Option<u32> {
        let (row, _) = self.plain.and(self.next(at))?;
        let bindings = Some(self.rows.get(row)).filter(|it| !it[it.len() - 1].is_compound())?;
        for (token, &term) in tokens.iter_mut().zip(bindings) {
            token.write(emit_single(terms, term)?);
        }
        Some(self.rows.pass(row))
    }

    /// Writes the answers from a position on, while they fit, up to `most`. There is one. Until
    /// it is `complete` they come one at a time: running with one may supersede the next.
    #[inline(never)]
    pub(crate) fn read(
        &self,
        (mut at, most): (u32, u32),
        complete: bool,
        terms: &mut Terms,
        tokens: Output,
    ) -> Result<Batch> {
        let (rows, mut bindings) = (self.rows.live(at).map(|row| row.0), Symbols::new());
        let batch = Batch::fill(rows, if complete { most } else { 1 }, tokens, |row, tokens| {
            let row = Row(row);
            // A reference would keep a value that may be about to be superseded.
            let values = &self.rows.get(row)[self.groups.columns()..];
            let spelled = !complete && values.iter().any(|term| term.is_compound());
            let style = if spelled { Style::Spelled } else { Style::Usual };
            let written = match self.plain {
                Some(_) => emit(terms, self.rows.get(row), style, tokens)?,
                None => {
                    self.bindings(terms, row, &mut bindings)?;
                    emit(terms, &bindings, style, tokens)?
                }
            };
            at = self.rows.pass(row);
            Ok(written)
        })?;
        Ok(Batch { next: at, ..batch })
    }

    #[inline]
    pub(crate) fn bindings(
        &self,
        terms: &mut Terms,
        row: Row,
        bindings: &mut Symbols,
    ) -> Result<()> {
        let row = self.rows.get(row);
        bindings.pad(row.len(), Term::default())?;
        for (&(variable, _), &term) in self.columns.iter().zip(row) {
            bindings[variable as usize] = term;
        }
        if all_ground(row) { Ok(()) } else { renumber(terms, bindings) }
    }
}
