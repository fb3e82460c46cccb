//! A table as text or as Graphviz DOT, with its tries drawn as in the paper: a node per token.

use super::*;
use crate::arena::{Buf, Heap, NONE, Set, hash_pair};
use crate::error::{Error, Result};
use crate::term::{Printer, STST_FUNCTOR, Term};
use std::fmt::{self, Write};
use std::ops::Range;

/// Deeper nodes are indented no further, or a long list would take quadratic space.
const DEEPEST_INDENT: usize = 40;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Format {
    Text,
    Dot,
}

struct Node {
    parent: u32,
    symbol: Term,
    depth: usize,
    /// The newest tuple through this node.
    mark: u32,
    first_child: u32,
    last_child: u32,
    sibling: u32,
}

/// Builds a token trie from marked tuples; node 0 is its root.
fn token_trie<'a>(
    table: &Table,
    tuples: impl Iterator<Item = (u32, &'a [Term])>,
    heap: &Heap,
) -> Result<Buf<Node>> {
    let node = |parent, symbol, depth| Node {
        parent,
        symbol,
        depth,
        mark: 0,
        first_child: NONE,
        last_child: NONE,
        sibling: NONE,
    };
    let key = |parent: u32, symbol: Term| hash_pair(parent, symbol.0);
    let (mut nodes, mut edges, mut stack) = (Buf::new(heap), Set::new(heap), Buf::new(heap));
    nodes.push(node(NONE, Term::default(), 0))?;
    for (mark, tuple) in tuples {
        let mut at = 0;
        nodes[0].mark = mark;
        table.terms.walk(
            tuple,
            &mut stack,
            |_| false,
            |symbol| {
                let edge =
                    |child: u32| (nodes[child as usize].parent, nodes[child as usize].symbol);
                at = match edges.find(key(at, symbol), |child| edge(child) == (at, symbol)) {
                    Some(child) => child,
                    None => {
                        let child = nodes.len() as u32;
                        edges
                            .insert(key(at, symbol), child, |old| key(edge(old).0, edge(old).1))?;
                        nodes.push(node(at, symbol, nodes[at as usize].depth + 1))?;
                        match std::mem::replace(&mut nodes[at as usize].last_child, child) {
                            NONE => nodes[at as usize].first_child = child,
                            elder => nodes[elder as usize].sibling = child,
                        }
                        child
                    }
                };
                nodes[at as usize].mark = mark;
                Ok(())
            },
        )?;
    }
    Ok(nodes)
}

/// The node after `at` in prefix order.
fn successor(nodes: &[Node], at: u32) -> Option<u32> {
    let ancestors =
        std::iter::successors(nodes.get(at as usize), |node| nodes.get(node.parent as usize));
    let mut next =
        std::iter::once(nodes[at as usize].first_child).chain(ancestors.map(|node| node.sibling));
    next.find(|&node| node != NONE)
}

/// The host's callback. Within a DOT label it escapes what would end or change the label.
struct Output<'a> {
    sink: &'a mut dyn FnMut(&[u8]) -> bool,
    in_label: bool,
    failed: bool,
}

impl Write for Output<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for piece in text.split_inclusive(['"', '\\', '&']) {
            let (plain, escaped) = match piece.as_bytes() {
                [plain @ .., b'"'] if self.in_label => (plain, "\\\""),
                [plain @ .., b'\\'] if self.in_label => (plain, "\\\\"),
                [plain @ .., b'&'] if self.in_label => (plain, "&amp;"),
                plain => (plain, ""),
            };
            for part in [plain, escaped.as_bytes()] {
                self.failed = self.failed || !part.is_empty() && !(self.sink)(part);
            }
        }
        if self.failed { Err(fmt::Error) } else { Ok(()) }
    }
}

struct Drawing<'a, 'b> {
    table: &'a Table,
    format: Format,
    heap: &'a Heap,
    printer: Printer<'a>,
    out: &'a mut Output<'b>,
}

impl Drawing<'_, '_> {
    /// One line of text, or one DOT statement that starts with `statement` and has it as its label.
    fn item(
        &mut self,
        indent: usize,
        statement: fmt::Arguments,
        label: impl FnOnce(&mut Self) -> fmt::Result,
    ) -> fmt::Result {
        match self.format {
            Format::Text => write!(self.out, "{:1$}", "", 2 * indent.min(DEEPEST_INDENT))?,
            Format::Dot => write!(self.out, "  {statement}label=\"")?,
        }
        self.out.in_label = self.format == Format::Dot;
        label(self)?;
        self.out.in_label = false;
        self.out.write_str(if self.format == Format::Dot { "\"];\n" } else { "\n" })
    }

    fn dot(&mut self, statement: fmt::Arguments) -> fmt::Result {
        if self.format == Format::Dot { writeln!(self.out, "  {statement}") } else { Ok(()) }
    }

    /// Separates the facts of a label.
    fn next_fact(&mut self) -> fmt::Result {
        self.out.write_str(if self.format == Format::Dot { "\n" } else { ", " })
    }

    fn symbol(&mut self, symbol: Term) -> fmt::Result {
        self.printer.symbol(symbol, self.out)?;
        let token = self.table.terms.token(symbol);
        if token.kind == STST_FUNCTOR { write!(self.out, "/{}", token.size) } else { Ok(()) }
    }

    fn table(&mut self) -> fmt::Result {
        let (table, t) = (self.table, self.table.id);
        self.dot(format_args!("subgraph cluster_{t} {{"))?;
        self.item(0, format_args!("graph ["), |this| {
            this.out.write_str("table ")?;
            this.printer.key(table.name, this.out)?;
            let mode = match table.mode {
                Mode::Variant => "variant",
                Mode::Subsumptive => "subsumptive",
                Mode::Retroactive => "retroactive",
            };
            write!(
                this.out,
                "/{}, {mode}{}",
                table.arity,
                if table.is_compiled() { ", compiled" } else { "" }
            )
        })?;
        let frames = 0..table.subgoals() as u32;
        if !frames.is_empty() {
            self.subgoal_trie(frames.clone())?;
        }
        frames.into_iter().try_for_each(|id| self.frame(id))?;
        (0..table.stores.all.len() as u32).try_for_each(|store| self.answer_trie(store))?;
        self.dot(format_args!("}}"))
    }

    fn subgoal_trie(&mut self, frames: Range<u32>) -> fmt::Result {
        let (table, t) = (self.table, self.table.id);
        let nodes = token_trie(table, frames.map(|id| (id, table.call(id))), self.heap)
            .map_err(|_| fmt::Error)?;
        for at in std::iter::successors(Some(0), |&at| successor(&nodes, at)) {
            let node = &nodes[at as usize];
            let leaf = node.first_child == NONE;
            self.item(1 + node.depth, format_args!("s{t}_{at} ["), |this| {
                if at == 0 {
                    this.out.write_str("subgoal trie")
                } else {
                    this.symbol(node.symbol)
                }?;
                if leaf && this.format == Format::Text {
                    write!(this.out, " -> frame {}", node.mark)
                } else {
                    Ok(())
                }
            })?;
            if at != 0 {
                self.dot(format_args!("s{t}_{} -> s{t}_{at};", node.parent))?;
            }
            if leaf {
                self.dot(format_args!("s{t}_{at} -> f{t}_{};", node.mark))?;
            }
        }
        Ok(())
    }

    fn frame(&mut self, id: u32) -> fmt::Result {
        let (table, t, frame) = (self.table, self.table.id, self.table.frame(id));
        let mut pending = Buf::new(self.heap);
        table
            .pending(id)
            .try_for_each(|position| pending.push(position + 1))
            .map_err(|_| fmt::Error)?;
        pending.sort_unstable();
        self.item(1, format_args!("f{t}_{id} [shape=box, "), |this| {
            write!(this.out, "frame {id}: ")?;
            this.printer.goal(table.name, table.call(id), this.out)?;
            this.next_fact()?;
            match frame.state {
                State::Incomplete => this.out.write_str("incomplete"),
                State::Evaluating => this.out.write_str("evaluating"),
                State::Consuming => {
                    write!(this.out, "consuming from frame {}", table.live(id).producer)
                }
                State::Complete => this.out.write_str("complete"),
            }?;
            this.next_fact()?;
            write!(this.out, "timestamp {}, answers {}", frame.timestamp, frame.answers.len())?;
            if table.mode != Mode::Retroactive && frame.store != NONE {
                write!(this.out, " in trie {}", frame.store)?;
            }
            if !pending.is_empty() {
                this.next_fact()?;
                this.out.write_str("pending")?;
            }
            pending.iter().try_for_each(|timestamp| write!(this.out, " @{timestamp}"))
        })?;
        if let Some(producer) = table.producer(id).filter(|&producer| producer != id) {
            self.dot(format_args!(
                "f{t}_{id} -> f{t}_{producer} [style=dashed, constraint=false, label=producer];"
            ))?;
        }
        if frame.store != NONE {
            self.dot(format_args!("f{t}_{id} -> a{t}_{}_0 [style=dotted];", frame.store))?;
        }
        Ok(())
    }

    /// A retroactive table's answers are whole, so its rows get their spine back.
    fn answer_nodes(&self, store: u32) -> Result<Buf<Node>> {
        let (table, trie) = (self.table, self.table.stores.trie(store));
        if table.mode != Mode::Retroactive || table.arity == 0 {
            return token_trie(table, (1..).zip(trie.rows()), self.heap);
        }
        let (mut whole, mut stack) = (Buf::new(self.heap), Buf::new(self.heap));
        let spine = table.tuples.get(table.stores.all[store as usize].spine, table.arity);
        for row in trie.rows() {
            table.terms.walk(
                spine,
                &mut stack,
                |_| false,
                |symbol| {
                    whole.push(symbol.as_variable().map_or(symbol, |column| row[column as usize]))
                },
            )?;
        }
        token_trie(table, (1..).zip(whole.chunks(table.terms.size(spine) as usize)), self.heap)
    }

    fn answer_trie(&mut self, store: u32) -> fmt::Result {
        let (nodes, t) = (self.answer_nodes(store).map_err(|_| fmt::Error)?, self.table.id);
        for at in std::iter::successors(Some(0), |&at| successor(&nodes, at)) {
            let node = &nodes[at as usize];
            self.item(1 + node.depth, format_args!("a{t}_{store}_{at} ["), |this| {
                match (at, this.table.mode) {
                    (0, Mode::Retroactive) => this.out.write_str("answer trie"),
                    (0, _) => write!(this.out, "answer trie {store}"),
                    _ => this.symbol(node.symbol),
                }?;
                write!(this.out, " @{}", node.mark)
            })?;
            if at != 0 {
                self.dot(format_args!("a{t}_{store}_{} -> a{t}_{store}_{at};", node.parent))?;
            }
        }
        Ok(())
    }
}

impl Space {
    pub(crate) fn show(
        &self,
        tables: Range<u32>,
        format: Format,
        sink: &mut dyn FnMut(&[u8]) -> bool,
    ) -> Result<()> {
        let (mut output, heap) =
            (Output { sink, in_label: false, failed: false }, &self.scratch.heap);
        let draw = || {
            let (opening, closing) =
                if format == Format::Dot { ("digraph stst {\n", "}\n") } else { ("", "") };
            output.write_str(opening)?;
            for table in tables.map(|id| self.table(id)) {
                Drawing {
                    table,
                    format,
                    heap,
                    printer: Printer::new(&table.terms, heap),
                    out: &mut output,
                }
                .table()?;
            }
            output.write_str(closing)
        };
        let outcome = { draw }();
        outcome.map_err(|fmt::Error| if output.failed { Error::Write } else { Error::Memory })
    }
}
