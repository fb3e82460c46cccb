//! What the tables are doing: a row for each, as data, as text or as a picture.

use super::*;
use crate::arena::Buf;
use crate::depend::Share;
use crate::inspect::{self, Name, Output, Picture};
use crate::subgoal::FrameRef;
use crate::term::Printer;
use std::cmp::Reverse;
use std::fmt::Write;
use std::ops::Deref;

impl Engine {
    /// The rows of all tables, largest first, or of one. It takes time for their subgoals, and the
    /// memory limit does not refuse it.
    pub fn rows(&self, table: Option<Table>) -> Result<impl Deref<Target = [Row]> + use<>> {
        let mut rows = Buf::new(self.space.work_heap());
        let shares = self.dependencies.shares(&self.space)?;
        self.entries(table)?.try_for_each(|it| rows.push(self.row(it, shares[it.index()])?))?;
        rows.sort_unstable_by_key(|row| (Reverse(row.bytes), row.table.0));
        Ok(rows)
    }

    fn row(&self, entry: EntryIndex, share: Share) -> Result<Row> {
        let (space, table) = (&self.space, Table(self.space.entry_handle(entry)));
        let (index, declaration) = (space.table_of(entry), space.declaration(entry));
        let (own, pooled) = (self.statistics(Some(table))?, space.pooled_totals(entry));
        let kind = Kind {
            mode: declaration.mode,
            upkeep: declaration.upkeep,
            moded: declaration.modes.is_some(),
            dynamic: declaration.dynamic,
            shared: pooled.is_some(),
            compiled: own.compiled > 0,
            saved: crate::space::files::has_file(space, index),
        };
        let pooled = pooled.unwrap_or_default();
        let row = Row {
            table,
            name: declaration.name,
            arity: declaration.arity as u32,
            word: space.table_word(index),
            kind,
            subgoals: own.subgoals.max(own.compiled).max(pooled.subgoals).max(share.goals),
            answers: own.answers.max(pooled.answers).max(share.answers),
            repeated: space.table(index).answers().counts().repeats(),
            hits: space.table(index).usage.hits,
            bytes: (space.bytes_of(index) + share.bytes) as u64 + pooled.bytes,
            reevaluations: own.reevaluations,
            evictions: own.evictions,
            advice: None,
        };
        Ok(Row { advice: inspect::advise(space, index, &row, own.recomputations)?, ..row })
    }

    /// Writes the report of all tables: as [`Format::Text`] their rows and the advice, and as
    /// [`Format::Dot`] a picture of which call which. `write` gets it in pieces, and says whether to
    /// go on. `name` may write a table's name and give true; otherwise that is its key's and its arity.
    ///
    /// ```
    /// use stst::api::{Engine, Format, Mode, Value};
    ///
    /// let mut engine = Engine::new()?;
    /// let square = engine.new_table(0, 1, Mode::Variant)?;
    /// let frame = engine.subgoal_search(square, &[Value::Integer(4).into()])?.frame.unwrap();
    /// engine.insert(frame, &[])?;
    ///
    /// let mut text = vec![];
    /// let write = |piece: &[u8]| (text.extend(piece), true).1;
    /// engine.report(Format::Text, |_, name| name.write_str("square/1").is_ok(), write)?;
    /// assert!(String::from_utf8(text).unwrap().contains("square/1: this table was never hit"));
    /// # Ok::<(), stst::api::Error>(())
    /// ```
    pub fn report(
        &self,
        format: Format,
        mut name: impl FnMut(&Row, &mut dyn Write) -> bool,
        mut write: impl FnMut(&[u8]) -> bool,
    ) -> Result<()> {
        let (rows, mut out) = (self.rows(None)?, Output::new(&mut write));
        let name = &mut |row: &Row| {
            let mut text = Name::new();
            if !name(row, &mut Printable(&mut text)) && text.as_str().is_empty() {
                let terms = self.space.terms(self.space.table_of(EntryIndex::new(0)));
                _ = Printer::new(terms)
                    .key(row.name, &mut text)
                    .and_then(|()| write!(text, "/{}", row.arity));
            }
            text
        };
        let written = match format {
            Format::Text => {
                inspect::write_report(&rows, self.space.heap().used() as u64, name, &mut out)
            }
            Format::Dot => {
                Picture::new(&rows, &self.profile, self.space.work_heap())?.write(name, &mut out)
            }
        };
        out.finish(written)
    }

    #[inline(always)]
    pub(super) fn entry_of(&self, frame: Option<FrameRef>) -> Option<EntryIndex> {
        frame.map(|at| self.space.table(at.table).declaration().entry)
    }

    #[inline(always)]
    pub(super) fn caller(&self, reader: Reader) -> Option<EntryIndex> {
        match reader {
            Reader::Query => None,
            Reader::Generator(it) if it == Generator::update() => self.profile.updating,
            Reader::Generator(it) => self.entry_of(self.scheduler.frame(&self.space, it.0).ok()?),
            Reader::Frame(frame) => self.entry_of(self.space.frame_ref(frame.0).ok()),
        }
    }

    /// Counts a call whose caller the host has named.
    #[inline]
    pub(super) fn note_call(&mut self, reader: Reader, callee: EntryIndex, is_hit: bool) {
        let (caller, callee) = (self.caller(reader), self.space.table_of(callee));
        self.profile.note_call(&mut self.space, caller, callee, is_hit);
    }
}

/// Escapes the characters that would break a line.
struct Printable<'a>(&'a mut Name);

impl Write for Printable<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        text.chars().try_for_each(|it| match it.is_control() {
            true => write!(self.0, "{}", it.escape_default()),
            false => self.0.write_char(it),
        })
    }
}
