//! One table as it is saved. Only its calls, and the answers of a few subgoals, wait in memory.

use super::Heading;
use super::output::Output;
use super::records::Records;
use crate::arena::{Buf, Heap};
use crate::error::{Error, Limit, Result};
use crate::frozen::encode::{Node, siblings, words};
use crate::frozen::format::*;
use crate::frozen::shape::{Pattern, Rows, Step, codes, index, leading_holes};
use crate::term::STST_VARIABLE;

/// Small subgoals share a group up to this many rows.
const GROUP_ROWS: usize = 1 << 16;

/// Rows, and a mark for each.
struct Group {
    columns: usize,
    words: Buf<Word>,
    marks: Buf<u8>,
}

impl Group {
    fn new(columns: usize, heap: &Heap) -> Self {
        Self { columns, words: Buf::new(heap), marks: Buf::new(heap) }
    }

    fn row(&self, row: u32) -> &[Word] {
        &self.words[row as usize * self.columns..][..self.columns]
    }

    /// If the marks are all `alike`, narrow rows are sorted where they lie.
    fn sort(&mut self, alike: bool) -> Result<()> {
        match self.columns {
            _ if self.marks.len() < 2 => {}
            1 if alike => self.words.sort_unstable(),
            2 if alike => self.words.as_chunks_mut::<2>().0.sort_unstable(),
            3 if alike => self.words.as_chunks_mut::<3>().0.sort_unstable(),
            columns => {
                let (mut order, mut sorted) =
                    (Buf::new(self.words.heap()), Self::new(columns, self.words.heap()));
                (0..self.marks.len() as u32).try_for_each(|row| order.push(row))?;
                order.sort_unstable_by_key(|&row| self.row(row));
                for &row in order.iter() {
                    sorted.words.extend(self.row(row))?;
                    sorted.marks.push(self.marks[row as usize])?;
                }
                *self = sorted;
            }
        }
        Ok(())
    }

    fn take_rows(&mut self, from: &mut Self) -> Result<()> {
        if self.marks.is_empty() {
            std::mem::swap(self, from);
            return Ok(());
        }
        self.words.extend(&from.words)?;
        self.marks.extend(&from.marks)?;
        from.words.reset();
        from.marks.reset();
        Ok(())
    }
}

struct WithCompounds<'a>(&'a Group, &'a [u64]);

impl Rows for WithCompounds<'_> {
    fn columns(&self) -> usize {
        self.0.columns
    }

    fn word(&self, row: u64, column: usize) -> Result<Word> {
        Ok(self.0.row(row as u32)[column])
    }

    fn part(&self, position: u64) -> Result<u64> {
        Ok(self.1[position as usize])
    }
}

/// The table's groups. At most one for each number of columns is still being filled.
struct Groups {
    /// Three numbers a group: its columns, and the offsets of its words and of its marks.
    catalogue: Buf<u64>,
    filling: Buf<(usize, Group)>,
}

impl Groups {
    /// The group that takes these answers.
    fn room_for(&mut self, new: &Group, output: &mut Output) -> Result<&mut (usize, Group)> {
        let last = self.filling.len().saturating_sub(1);
        if let Some(at) = self.filling.iter().position(|(_, old)| old.columns == new.columns) {
            if self.filling[at].1.marks.len() + new.marks.len() <= GROUP_ROWS {
                return Ok(&mut self.filling[at]);
            }
            self.filling.swap(at, last);
            self.write_last(output)?;
        }
        let (at, empty) = (self.filling.len(), Group::new(new.columns, self.filling.heap()));
        self.filling.push((self.catalogue.len() / 3, empty))?;
        self.catalogue.extend(&[new.columns as u64, 0, 0])?;
        Ok(&mut self.filling[at])
    }

    fn write_last(&mut self, output: &mut Output) -> Result<bool> {
        let Some((number, answers)) = self.filling.pop() else { return Ok(false) };
        self.catalogue[3 * number + 1] = output.numbers(&answers.words)?;
        self.catalogue[3 * number + 2] = output.numbers(&answers.marks)?;
        Ok(true)
    }
}

pub(super) struct NewTable {
    sorts: bool,
    calls: Records<Word>,
    /// `SUBGOAL_FIELDS` numbers for each call whose answers have all come.
    fields: Buf<u64>,
    /// The shapes of the calls that have variables.
    outlines: Records<u64>,
    groups: Groups,
    /// Three numbers an index: its subgoal, and the offsets of its shape and of its rows.
    indexes: Buf<u64>,
    answers: u64,
    undefined: u64,
    /// The answers of the latest subgoal, and the shapes to index them by.
    latest: Group,
    shapes: Buf<Buf<Step>>,
}

impl NewTable {
    pub(super) fn new(sorts: bool, heap: &Heap) -> Result<Self> {
        Ok(Self {
            sorts,
            calls: Records::new(hash_words, heap)?,
            fields: Buf::new(heap),
            outlines: Records::new(hash_words, heap)?,
            groups: Groups { catalogue: Buf::new(heap), filling: Buf::new(heap) },
            indexes: Buf::new(heap),
            answers: 0,
            undefined: 0,
            latest: Group::new(0, heap),
            shapes: Buf::new(heap),
        })
    }

    pub(super) fn start_subgoal(&mut self, nodes: &[Node], arity: usize) -> Result<bool> {
        if self.calls.len() != self.calls.intern(words(nodes, 0, arity))? {
            return Ok(false);
        }
        let variables = nodes.iter().filter(|node| node.token.kind == STST_VARIABLE);
        self.latest.columns =
            variables.map(|node| node.token.value + 1).max().unwrap_or(0) as usize;
        if self.latest.columns > 0 {
            let pattern = Pattern::of(nodes, siblings(nodes, 0, arity))?;
            self.outlines.intern(codes(pattern.steps()))?;
        }
        Ok(true)
    }

    pub(super) fn add_answer(&mut self, nodes: &[Node], undefined: bool) -> Result<()> {
        if self.latest.marks.len() as u64 == MOST_ROWS {
            return Err(Error::Limit(Limit::Answers));
        }
        self.answers += 1;
        self.undefined += u64::from(undefined);
        words(nodes, 0, self.latest.columns).try_for_each(|word| self.latest.words.push(word))?;
        self.latest.marks.push(if undefined { UNDEFINED as u8 } else { 0 })
    }

    pub(super) fn add_shape(&mut self, nodes: &[Node]) -> Result<()> {
        let pattern = Pattern::of(nodes, siblings(nodes, 0, self.latest.columns))?;
        let steps = pattern.trimmed();
        let sorted = if self.sorts { leading_holes(steps) } else { 0 };
        if sorted < steps.len() && !self.shapes.iter().any(|old| **old == *steps) {
            self.shapes.push(Buf::of(steps, self.shapes.heap())?)?;
        }
        Ok(())
    }

    /// Puts the latest subgoal's answers into a group, and indexes them.
    pub(super) fn end_subgoal(&mut self, compounds: &[u64], output: &mut Output) -> Result<()> {
        let latest = &mut self.latest;
        let mut flags = latest.marks.iter().fold(0, |flags, &mark| flags | u64::from(mark));
        if self.sorts {
            latest.sort(flags == 0)?;
        }
        if let Some(mark) = latest.marks.last_mut() {
            *mark |= LAST as u8;
        }
        if !latest.words.iter().all(|&word| is_ground(word)) {
            flags |= OPEN_ANSWERS;
        }
        let (number, group) = self.groups.room_for(latest, output)?;
        let (first, count) = (group.marks.len() as u64, latest.marks.len() as u64);
        group.take_rows(latest)?;
        self.fields.extend(&[*number as u64, first, count, flags])?;

        while let Some(steps) = self.shapes.pop() {
            if flags & OPEN_ANSWERS == 0 {
                let index = index(&steps, &WithCompounds(group, compounds), first..first + count)?;
                let subgoal = self.calls.len() as u64 - 1;
                let entry = [subgoal, output.array(codes(&steps))?, output.numbers(&index)?];
                self.indexes.extend(&entry)?;
            }
        }
        Ok(())
    }

    /// Writes the rest of the table, and gives its offset.
    pub(super) fn finish(mut self, heading: &Heading, output: &mut Output) -> Result<u64> {
        while self.groups.write_last(output)? {}
        let Self { calls, fields, outlines, .. } = self;
        let subgoals = (fields.chunks(SUBGOAL_FIELDS).enumerate())
            .flat_map(|(number, fields)| calls.get(number).iter().chain(fields).copied());

        let mut order = Buf::new(fields.heap());
        (0..outlines.len() as u64).try_for_each(|number| order.push(number))?;
        order.sort_unstable_by_key(|&number| outlines.get(number as usize));
        for number in order.iter_mut() {
            *number = output.numbers(outlines.get(*number as usize))?;
        }
        let table = [
            output.text(heading.module)?,
            output.text(heading.name)?,
            u64::from(heading.arity),
            u64::from(heading.mode),
            u64::from(heading.modes_apart),
            output.numbers(heading.argument_modes)?,
            self.answers,
            self.undefined,
            output.array(subgoals)?,
            output.directory(calls.len(), calls.hashes())?,
            output.numbers(&order)?,
            output.numbers(&self.groups.catalogue)?,
            output.numbers(&self.indexes)?,
        ];
        output.numbers(&table)
    }
}
