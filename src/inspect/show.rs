//! A table as text or as Graphviz DOT, with its tries drawn as in the paper: a node per token.

use super::token_trie::TokenTrie;
use super::{Output, frames_with_own_answers, mode_name};
use crate::answers::{TableIndex, Truth};
use crate::arena::{Buf, Heap, Idx, Stack};
use crate::error::Result;
use crate::space::{Space, files::thaw};
use crate::subgoal::State;
use crate::table::{EntryIndex, Table};
use crate::term::{Printer, Symbols, Term, Terms, substitute};
use crate::trie::{AnswerTrie, FrameIndex};
use std::fmt::{self, Write};

/// Deeper nodes are indented no further, or a long list would take quadratic space.
const DEEPEST_INDENT: usize = 40;

/// How a table is shown: as indented text, or as a Graphviz digraph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Text,
    Dot,
}

struct Drawing<'a, 'b> {
    table: &'a Table,
    terms: &'a Terms,
    /// The answers that are in no store, in order of their frames.
    own: &'a [(FrameIndex, AnswerTrie)],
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

    fn check<T>(&mut self, result: Result<T>) -> std::result::Result<T, fmt::Error> {
        result.inspect_err(|&error| self.out.error = Some(error)).or(Err(fmt::Error))
    }

    fn symbol(&mut self, symbol: Term) -> fmt::Result {
        self.printer.symbol(symbol, self.out)?;
        if symbol.is_functor() { write!(self.out, "/{}", self.terms.arity(symbol)) } else { Ok(()) }
    }

    /// Tells the nodes of one table from those of another.
    fn number(&self) -> usize {
        self.table.declaration().entry.index()
    }

    fn table(&mut self) -> fmt::Result {
        let (table, declaration, t) = (self.table, self.table.declaration(), self.number());
        self.dot(format_args!("subgraph cluster_{t} {{"))?;
        self.item(0, format_args!("graph ["), |this| {
            this.out.write_str("table ")?;
            this.printer.key(declaration.name, this.out)?;
            let mode = mode_name(declaration.mode);
            write!(this.out, "/{}, {mode}", declaration.arity)?;
            if let Some(modes) = &declaration.modes {
                write!(this.out, ", modes {:?}", modes.arguments())?;
            }
            this.out.write_str(if table.is_compiled() { ", compiled" } else { "" })
        })?;
        if !table.is_compiled() && table.calls().listed_count() > 0 {
            self.subgoal_trie()?;
            table.calls().listed(0).try_for_each(|frame| self.frame(frame))?;
        }
        let stores = table.answers().stores();
        for store in stores.all().filter(|_| declaration.has_stores()) {
            // An STST's answers are whole, so its rows get their spine back.
            let spine = (stores.stst() == Some(store)).then(|| stores.spine(store));
            self.answer_trie(store.index(), stores.trie(store), spine)?;
        }
        for (frame, trie) in self.own {
            self.answer_trie(self.trie_number(*frame).unwrap_or_default(), trie, None)?;
        }
        self.dot(format_args!("}}"))
    }

    fn trie_number(&self, frame: FrameIndex) -> Option<usize> {
        let stores = self.table.answers().stores();
        let own = self.own.binary_search_by_key(&frame, |&(frame, _)| frame).ok();
        let shared = self.table.store_read_by(frame).map(Idx::index);
        shared.or(own.map(|nth| stores.end() + nth))
    }

    fn subgoal_trie(&mut self) -> fmt::Result {
        let (calls, t, mut trie) =
            (self.table.calls(), self.number(), self.check(TokenTrie::new(self.heap))?);
        for frame in calls.listed(0) {
            self.check(trie.add(self.terms, calls.get(frame), frame.index()))?;
        }
        for (at, node) in trie.nodes() {
            self.item(1 + node.depth, format_args!("s{t}_{at} ["), |this| {
                match at {
                    0 => this.out.write_str("subgoal trie"),
                    _ => this.symbol(node.symbol),
                }?;
                if node.is_leaf() && this.format == Format::Text {
                    write!(this.out, " -> frame {}", node.mark)?;
                }
                Ok(())
            })?;
            if let Some(parent) = node.parent {
                self.dot(format_args!("s{t}_{} -> s{t}_{at};", parent.index()))?;
            }
            if node.is_leaf() {
                self.dot(format_args!("s{t}_{at} -> f{t}_{};", node.mark))?;
            }
        }
        Ok(())
    }

    fn frame(&mut self, frame: FrameIndex) -> fmt::Result {
        let (t, id) = (self.number(), frame.index());
        self.item(1, format_args!("f{t}_{id} [shape=box, "), |this| this.facts(frame))?;
        if let Some(producer) = self.table.frames().producer(frame).filter(|&it| it != frame) {
            let (to, style) = (producer.index(), "style=dashed, constraint=false, label=producer");
            self.dot(format_args!("f{t}_{id} -> f{t}_{to} [{style}];"))?;
        }
        self.trie_number(frame).map_or(Ok(()), |trie| {
            self.dot(format_args!("f{t}_{id} -> a{t}_{trie}_0 [style=dotted];"))
        })
    }

    fn facts(&mut self, frame: FrameIndex) -> fmt::Result {
        let (table, list) = (self.table, self.table.frames().list(frame));
        write!(self.out, "frame {}: ", frame.index())?;
        self.printer.goal(table.declaration().name, table.calls().get(frame), self.out)?;
        self.next_fact()?;
        match (table.frames().state(frame), table.frames().producer(frame)) {
            (State::Consuming, Some(producer)) => {
                write!(self.out, "consuming from frame {}", producer.index())
            }
            (State::Evaluating, _) => self.out.write_str("evaluating"),
            (State::Complete { .. }, _) => self.out.write_str("complete"),
            _ => self.out.write_str("incomplete"),
        }?;
        self.next_fact()?;
        let (timestamp, answers) = (table.timestamp(frame), table.answers().count(list));
        write!(self.out, "timestamp {timestamp}, answers {answers}")?;
        let in_stst = table.reads_stst(frame);
        if let Some(trie) = self.trie_number(frame).filter(|_| !in_stst) {
            write!(self.out, " in trie {trie}")?;
        }
        let mut pending = Stack::<u32>::new();
        self.check(table.pending(frame).try_for_each(|row| pending.push(row.timestamp())))?;
        pending.sort_unstable();
        self.timestamps("pending", pending.iter().copied())?;
        let truths = table.answers().conditional(list).into_iter().flat_map(|list| list.truths());
        let shown = (1..).zip(truths.filter(|&truth| truth != Truth::False));
        let conditional = shown.filter(|&(_, truth)| truth != Truth::True);
        self.timestamps("conditional", conditional.map(|(nth, _)| nth))
    }

    fn timestamps(&mut self, title: &str, timestamps: impl Iterator<Item = u32>) -> fmt::Result {
        for (nth, timestamp) in timestamps.enumerate() {
            if nth == 0 {
                self.next_fact()?;
                self.out.write_str(title)?;
            }
            write!(self.out, " @{timestamp}")?;
        }
        Ok(())
    }

    fn answer_trie(
        &mut self,
        number: usize,
        answers: &AnswerTrie,
        spine: Option<&[Term]>,
    ) -> fmt::Result {
        let (t, mut trie, mut whole) =
            (self.number(), self.check(TokenTrie::new(self.heap))?, Symbols::new());
        self.check((1..).zip(answers.rows()).try_for_each(|(timestamp, row)| {
            let Some(spine) = spine else { return trie.add(self.terms, row, timestamp) };
            substitute(self.terms, spine, row, &mut whole)?;
            trie.add(self.terms, &whole, timestamp)
        }))?;
        for (at, node) in trie.nodes() {
            self.item(1 + node.depth, format_args!("a{t}_{number}_{at} ["), |this| {
                match (at, spine) {
                    (0, Some(_)) => this.out.write_str("answer trie"),
                    (0, None) => write!(this.out, "answer trie {number}"),
                    _ => this.symbol(node.symbol),
                }?;
                write!(this.out, " @{}", node.mark)
            })?;
            if let Some(parent) = node.parent {
                self.dot(format_args!("a{t}_{number}_{} -> a{t}_{number}_{at};", parent.index()))?;
            }
        }
        Ok(())
    }
}

fn own_answers(space: &mut Space, table: TableIndex) -> Result<Buf<(FrameIndex, AnswerTrie)>> {
    let (heap, (table, context, _)) = (space.work_heap().clone(), space.open(table));
    let mut own = Buf::new(&heap);
    for frame in frames_with_own_answers(table) {
        let (list, variables) = (table.frames().list(frame), table.frames().variables(frame));
        own.push((frame, table.answers().to_trie(list, variables, context.terms, &heap)?))?;
    }
    Ok(own)
}

pub(crate) fn show(
    space: &mut Space,
    entries: impl Iterator<Item = EntryIndex>,
    format: Format,
    sink: &mut dyn FnMut(&[u8]) -> bool,
) -> Result<()> {
    let mut out = Output::new(sink);
    let finish = |drawn, out: &Output| out.finish(drawn);
    let (opening, closing) =
        if format == Format::Dot { ("digraph stst {\n", "}\n") } else { ("", "") };
    finish(out.write_str(opening), &out)?;
    for entry in entries {
        let index = space.table_of(entry);
        thaw(space, index)?;
        space.look(index, |space| {
            let own = &own_answers(space, index)?;
            let (table, terms, heap) = (space.table(index), space.terms(index), space.work_heap());
            let printer = Printer::new(terms);
            finish(
                Drawing { table, terms, own, format, heap, printer, out: &mut out }.table(),
                &out,
            )
        })?;
    }
    finish(out.write_str(closing), &out)
}
