//! Which tables call which, for Graphviz. A small program is drawn whole. A large one stays readable
//! by having few arrows: a large recursion is one box, a call that a longer path implies is left out,
//! and only the largest caller of a table has an arrow to it, while the others name it in words.

use super::output::Output;
use super::profile::Profile;
use super::report::{Count, Name, Row};
use crate::arena::{Buf, Heap, Idx};
use crate::error::Result;
use crate::subgoal::Handles;
use crate::table::EntryIndex;
use std::fmt::{self, Write};
use std::iter::successors;

/// The largest so many tables are drawn.
const MOST_TABLES: usize = 512;
/// Up to so many arrows, every call has its own.
const FEW_ARROWS: usize = 60;
/// A recursion of more tables is one box.
const SMALL_RECURSION: usize = 8;
/// A table names so many of the calls that have no arrow.
const FEW_WORDS: usize = 3;
/// A longer path of arrows goes on in words, so that the picture is not a thin strip.
const LONGEST_PATH: usize = 8;
/// Names are cut into lines of so many characters.
const LINE: usize = 32;

/// Some of the tables that are drawn, by their place in the report.
#[derive(Clone, Copy, Default)]
struct Tables([u64; MOST_TABLES / 64]);

impl Tables {
    fn has(&self, table: usize) -> bool {
        self.0[table / 64] >> (table % 64) & 1 == 1
    }

    fn add(&mut self, table: usize) {
        self.0[table / 64] |= 1 << (table % 64);
    }

    fn add_all(&mut self, other: Self) {
        self.0.iter_mut().zip(other.0).for_each(|(word, more)| *word |= more);
    }

    fn iter(self) -> impl Iterator<Item = usize> + Clone {
        (0..MOST_TABLES).filter(move |&table| self.has(table))
    }
}

#[derive(Clone, Copy, Default)]
struct Node {
    calls: Tables,
    reaches: Tables,
    /// The tables that it reaches and that reach it, and itself. The first stands for them all.
    recursion: Tables,
    first: usize,
    /// The node that it is drawn as: itself, or the first of a large recursion.
    drawn_as: usize,
    arrows: Tables,
    /// The calls that are in words.
    words: Tables,
    /// For the first of a recursion: the first of one that has an arrow to it.
    above: Option<usize>,
}

pub(crate) struct Picture<'a> {
    rows: Buf<&'a Row>,
    nodes: Buf<Node>,
    left_out: usize,
    thinned: bool,
}

impl<'a> Picture<'a> {
    /// `all` has a row for each table entry, largest first.
    pub(crate) fn new(all: &'a [Row], profile: &Profile, heap: &Heap) -> Result<Self> {
        let (mut rows, mut nodes, mut places) = (Buf::new(heap), Buf::new(heap), Buf::new(heap));
        places.pad(all.len(), None)?;
        let used = all.iter().filter(|row| !row.is_unused());
        for row in used.clone().take(MOST_TABLES) {
            places[Handles::index_of::<EntryIndex>(row.table.0).index()] = Some(rows.len());
            rows.push(row)?;
        }
        nodes.pad(rows.len(), Node::default())?;
        for (caller, callee) in profile.edges() {
            if let (Some(caller), Some(callee)) = (places[caller.index()], places[callee.index()]) {
                nodes[caller].calls.add(callee);
            }
        }
        let thinned =
            nodes.iter().map(|node| node.calls.iter().count()).sum::<usize>() > FEW_ARROWS;
        let mut picture = Self { left_out: used.count() - rows.len(), rows, nodes, thinned };
        picture.find_recursions();
        picture.choose_arrows();
        if thinned {
            picture.choose_words();
        }
        Ok(picture)
    }

    fn find_recursions(&mut self) {
        let (nodes, all) = (&mut *self.nodes, 0..self.rows.len());
        nodes.iter_mut().for_each(|node| node.reaches = node.calls);
        for through in all.clone() {
            let more = nodes[through].reaches;
            nodes
                .iter_mut()
                .filter(|it| it.reaches.has(through))
                .for_each(|it| it.reaches.add_all(more));
        }
        for at in all {
            let (mut recursion, reaches) = (Tables::default(), nodes[at].reaches);
            reaches
                .iter()
                .filter(|&it| nodes[it].reaches.has(at))
                .chain([at])
                .for_each(|it| recursion.add(it));
            let first = recursion.iter().next().unwrap_or(at);
            let is_boxed = self.thinned && recursion.iter().count() > SMALL_RECURSION;
            nodes[at] =
                Node { recursion, first, drawn_as: if is_boxed { first } else { at }, ..nodes[at] };
        }
    }

    fn choose_arrows(&mut self) {
        let (nodes, all) = (&mut *self.nodes, 0..self.rows.len());
        for first in all {
            let members = nodes[first].recursion;
            if nodes[first].first != first {
                continue;
            }
            // What the recursion reaches by way of another.
            let mut implied = Tables::default();
            let outside =
                nodes[first].reaches.iter().filter(|&it| self.thinned && !members.has(it));
            for other in outside.map(|it| &nodes[it]) {
                other
                    .reaches
                    .iter()
                    .filter(|&it| !other.recursion.has(it))
                    .for_each(|it| implied.add(it));
            }
            for caller in members.iter() {
                for callee in nodes[caller].calls.iter().filter(|&it| !implied.has(it)) {
                    let (from, to) = (nodes[caller].drawn_as, nodes[callee].drawn_as);
                    if from != to || !is_box(nodes, from) {
                        nodes[from].arrows.add(to);
                    }
                }
            }
        }
    }

    fn choose_words(&mut self) {
        let (nodes, all) = (&mut *self.nodes, 0..self.rows.len());
        let is_caller = |nodes: &[Node], caller: usize, callee: usize| {
            nodes[caller].arrows.has(callee) && nodes[caller].first != nodes[callee].first
        };
        for callee in all.clone() {
            let largest = all.clone().find(|&caller| is_caller(nodes, caller, callee));
            let first = nodes[callee].first;
            nodes[first].above = nodes[first].above.or(largest.map(|it| nodes[it].first));
        }
        for callee in all.clone() {
            let depth = successors(nodes[nodes[callee].first].above, |&it| nodes[it].above).count();
            let mut arrows = usize::from(depth % LONGEST_PATH != 0);
            for caller in if is_box(nodes, callee) { 0..0 } else { all.clone() } {
                if is_caller(nodes, caller, callee) && std::mem::take(&mut arrows) == 0 {
                    nodes[caller].words.add(callee);
                }
            }
        }
    }

    pub(crate) fn write(
        &self,
        name: &mut dyn FnMut(&Row) -> Name,
        out: &mut Output,
    ) -> fmt::Result {
        writeln!(
            out,
            "digraph tables {{\n  graph [rankdir=LR, nodesep=0.15, ranksep=0.6, pack=16, fontname=Helvetica, labelloc=t, labeljust=l];"
        )?;
        writeln!(
            out,
            "  node [shape=box, style=\"rounded,filled\", fontname=Helvetica, fontsize=11, colorscheme=oranges9];"
        )?;
        writeln!(out, "  edge [color=gray40, arrowsize=0.7];")?;
        self.legend(out)?;
        for (at, node) in self.nodes.iter().enumerate().filter(|(at, node)| node.first == *at) {
            if is_box(&self.nodes, at) || node.recursion.iter().count() == 1 {
                self.node(at, name, out)?;
                continue;
            }
            writeln!(
                out,
                "  subgraph cluster_{at} {{\n  graph [label=\"\", style=\"rounded,dashed\", color=gray50];"
            )?;
            node.recursion.iter().try_for_each(|member| self.node(member, name, out))?;
            writeln!(out, "  }}")?;
        }
        for (at, node) in self.nodes.iter().enumerate() {
            node.arrows
                .iter()
                .filter(|&to| !node.words.has(to))
                .try_for_each(|to| writeln!(out, "  t{at} -> t{to};"))?;
        }
        writeln!(out, "}}")
    }

    fn legend(&self, out: &mut Output) -> fmt::Result {
        write!(
            out,
            "  label=\"An arrow leads to a table that was called. Darker tables take more memory.\\l"
        )?;
        if self.thinned {
            write!(
                out,
                "Other calls are in words. Those that a longer path implies are left out.\\l"
            )?;
        }
        if self.left_out > 0 {
            write!(out, "{} smaller tables are left out.\\l", Count(self.left_out as u64))?;
        }
        writeln!(out, "\";")
    }

    fn node(&self, at: usize, name: &mut dyn FnMut(&Row) -> Name, out: &mut Output) -> fmt::Result {
        let members = self.nodes[at].recursion.iter().filter(|&it| self.nodes[it].drawn_as == at);
        let sum =
            |figure: fn(&Row) -> u64| members.clone().map(|it| figure(self.rows[it])).sum::<u64>();
        let shade = 1 + (3 * sum(|row| row.bytes) / self.rows[0].bytes.max(1)).min(3);
        write!(out, "  t{at} [fillcolor={shade}, ")?;
        if self.rows[at].kind.dynamic {
            write!(out, "shape=cylinder, style=filled, ")?;
        }
        write!(out, "label=\"")?;
        let count = members.clone().count();
        if count > 1 {
            write!(out, "A recursion of {count} tables, largest first:\\l")?;
        }
        // A box grows as much in width as in height.
        let (width, mut column) = (LINE.max(6 * count.isqrt() + 4 * count / 10), 0);
        for (nth, member) in members.clone().enumerate() {
            let name = name(self.rows[member]);
            let fits = column + 2 + name.as_str().chars().count() <= width;
            if nth > 0 {
                out.write_str(if fits { ", " } else { ",\\l" })?;
                column = if fits { column + 2 } else { 0 };
            }
            for character in name.as_str().chars() {
                if column >= width {
                    out.write_str("\\l")?;
                    column = 0;
                }
                out.in_label(|out| out.write_char(character))?;
                column += 1;
            }
        }
        let (count, what) = match self.rows[at].kind.dynamic {
            true => (sum(|row| row.subgoals), "distinct call"),
            false => (sum(|row| row.answers), "answer"),
        };
        let (plural, bytes) = (if count == 1 { "" } else { "s" }, Count(sum(|row| row.bytes)));
        write!(out, "\\l{} {what}{plural}, {bytes} bytes\\l", Count(count))?;
        let words = self.nodes[at].words.iter();
        for callee in words.clone().take(FEW_WORDS) {
            let name = name(self.rows[callee]);
            let (short, more) = (name.prefix(2 * LINE), name.as_str().len() > 2 * LINE);
            out.in_label(|out| write!(out, "calls {short}{}", if more { "..." } else { "" }))?;
            out.write_str("\\l")?;
        }
        if let more @ 1.. = words.count().saturating_sub(FEW_WORDS) {
            write!(out, "and {more} more\\l")?;
        }
        writeln!(out, "\"];")
    }
}

/// Whether a node stands for a large recursion.
fn is_box(nodes: &[Node], at: usize) -> bool {
    nodes[at].recursion.iter().any(|other| other != at && nodes[other].drawn_as == at)
}
