//! Writing a file or an image. After an error a writer can only be dropped, which leaves the target as it was.

mod output;
mod records;
mod table;
mod target;

use super::encode::{Dictionary, Encoder, Memo, Owner};
use super::format::{hash_bytes, hash_words};
use super::{Image, Note, Origin, STST_SPELL_LIST, STST_SPELL_NAME, Speller, Symbol};
use crate::arena::{Buf, Heap, Shared};
use crate::error::{FileFault, Result};
use crate::term::{Host, STST_ATOM, STST_FUNCTOR, Token, Value};
use output::Output;
use records::Records;
use std::path::Path;
use table::NewTable;
use target::Target;

/// What a table is called, and how it was declared.
pub(crate) struct Heading<'a> {
    pub(crate) module: &'a [u8],
    pub(crate) name: &'a [u8],
    pub(crate) arity: u32,
    pub(crate) mode: u32,
    pub(crate) modes_apart: bool,
    /// Empty for a plain table.
    pub(crate) argument_modes: &'a [u32],
}

/// The terms that the writer was last given from one source, and what it knows of that source's
/// keys and references.
pub(crate) struct Feed {
    /// The symbols of atoms and functors.
    spelled: Memo<Token, u64>,
    encoder: Encoder,
}

impl Feed {
    pub(crate) fn new(heap: &Heap) -> Self {
        Self { spelled: Memo::new(heap), encoder: Encoder::new(heap) }
    }
}

/// A dictionary that has every term, by adding it.
struct Adding<'a> {
    symbols: &'a mut Records<u8>,
    compounds: &'a mut Records<u64>,
    speller: &'a mut dyn Speller,
    owner: &'a dyn Owner,
    spelled: &'a mut Memo<Token, u64>,
    target: Option<&'a Target>,
}

impl Dictionary for Adding<'_> {
    fn owner(&self) -> &dyn Owner {
        self.owner
    }

    fn symbol(&mut self, token: Token) -> Result<u64> {
        if let Some(number) = self.spelled.get(token) {
            return Ok(number);
        }
        let bytes = &mut [0; 8];
        let symbol =
            savable(Symbol::of(self.owner.symbol(token), bytes, self.speller)?, self.target)?;
        let number = self.symbols.intern(symbol.to_record()?.iter().copied())? as u64;
        if matches!(token.kind, STST_ATOM | STST_FUNCTOR) {
            self.spelled.insert(token, number)?;
        }
        Ok(number)
    }

    fn compound(&mut self, record: &[u64]) -> Result<u64> {
        let number = self.compounds.intern(record.iter().copied())?;
        Ok(self.compounds.starts()[number])
    }
}

/// An image takes any symbol.
fn savable<'a>(symbol: Symbol<'a>, target: Option<&Target>) -> Result<Symbol<'a>> {
    let Some(origin) = target.map(Target::origin) else { return Ok(symbol) };
    let why = match symbol.kind {
        _ if symbol.is_valid() => return Ok(symbol),
        0 => "it has a meaning only in this process",
        _ => "its text is not the UTF-8, or the digits, that a file needs",
    };
    Err(origin.fail(FileFault::Term, format_args!("cannot save {symbol}: {why}")))
}

/// Takes, for each table, each subgoal with its answers, and then the table's heading.
pub(crate) struct Writer {
    output: Output,
    /// The symbols and compound terms of all tables.
    symbols: Records<u8>,
    compounds: Records<u64>,
    table: NewTable,
    tables: Buf<u64>,
    answers: u64,
}

impl Writer {
    pub(crate) fn create(path: &Path, note: &Note, heap: &Heap) -> Result<Self> {
        Self::new(Some(Target::create(path, Origin::new(path, note), heap)?), heap)
    }

    pub(crate) fn in_memory(heap: &Heap) -> Result<Self> {
        Self::new(None, heap)
    }

    fn new(target: Option<Target>, heap: &Heap) -> Result<Self> {
        Ok(Self {
            symbols: Records::new(hash_bytes, heap)?,
            compounds: Records::new(hash_words, heap)?,
            table: NewTable::new(target.is_some(), heap)?,
            tables: Buf::new(heap),
            answers: 0,
            output: Output::new(target, heap)?,
        })
    }

    pub(crate) fn heap(&self) -> &Heap {
        self.tables.heap()
    }

    /// Puts whole terms into a feed, for one of the calls below to take.
    pub(crate) fn encode(
        &mut self,
        feed: &mut Feed,
        speller: &mut dyn Speller,
        owner: &dyn Owner,
        tokens: &[Token],
    ) -> Result<()> {
        let (Self { symbols, compounds, output, .. }, Feed { spelled, encoder }) = (self, feed);
        let target = output.target.as_ref();
        encoder.encode(tokens, &mut Adding { symbols, compounds, speller, owner, spelled, target })
    }

    /// Spells the key that names a table.
    pub(crate) fn name(&self, speller: &mut dyn Speller, key: u64) -> Result<Buf<u8>> {
        let mut symbol = speller.spell(Value::Atom(key).into())?;
        if symbol.kind == STST_SPELL_LIST {
            symbol = Symbol { kind: STST_SPELL_NAME, arity: None, text: b"[]" };
        } else if symbol.kind != STST_SPELL_NAME || symbol.text.contains(&0) {
            symbol.kind = 0;
        }
        Buf::of(savable(symbol, self.output.target.as_ref())?.text, self.heap())
    }

    /// Says whether the call is new to the table. If so its answers follow, then `end_subgoal`.
    pub(crate) fn start_subgoal(&mut self, call: &Feed, arity: usize) -> Result<bool> {
        self.table.start_subgoal(call.encoder.nodes(), arity)
    }

    pub(crate) fn add_answer(&mut self, bindings: &Feed, undefined: bool) -> Result<()> {
        self.answers += 1;
        self.table.add_answer(bindings.encoder.nodes(), undefined)
    }

    /// Asks for an index for the calls that bind the subgoal's variables as `example` does, but
    /// for its ground parts.
    pub(crate) fn add_index(&mut self, example: &Feed) -> Result<()> {
        self.table.add_shape(example.encoder.nodes())
    }

    pub(crate) fn end_subgoal(&mut self) -> Result<()> {
        self.table.end_subgoal(self.compounds.elements(), &mut self.output)
    }

    pub(crate) fn end_table(&mut self, heading: &Heading) -> Result<()> {
        for text in [heading.module, heading.name] {
            savable(
                Symbol { kind: STST_SPELL_NAME, arity: None, text },
                self.output.target.as_ref(),
            )?;
        }
        let next = NewTable::new(self.output.target.is_some(), self.heap())?;
        let table = std::mem::replace(&mut self.table, next);
        self.tables.push(table.finish(heading, &mut self.output)?)
    }

    pub(crate) fn commit(mut self, host: &[u8], fingerprint: &[u8]) -> Result<()> {
        let root = self.root(host, fingerprint)?;
        let mut target = self.output.target.expect("it was created for a file");
        target.write(&self.output.buffer)?;
        target.commit(root)
    }

    /// Ends an image, which lies in `heap` and holds its keys.
    pub(crate) fn freeze(mut self, host: &Host, heap: &Heap) -> Result<Shared<Image>> {
        let (root, mut held, vacant) = (self.root(&[], &[])?, Buf::new(heap), Shared::vacant()?);
        let symbols =
            (0..self.symbols.len()).filter_map(|it| Symbol::from_record(self.symbols.get(it)));
        symbols.filter_map(Symbol::key).try_for_each(|key| held.push(key))?;
        let bytes = Buf::of(&self.output.buffer, heap)?;
        held.iter().for_each(|&key| host.hold_key(key));
        Ok(vacant.fill(Image { bytes, root, held, answers: self.answers, host: host.clone() }))
    }

    fn root(&mut self, host: &[u8], fingerprint: &[u8]) -> Result<u64> {
        let Self { output, symbols, compounds, tables, .. } = self;
        let positions = compounds.hashes().map(|(hash, n)| (hash, compounds.starts()[n as usize]));
        let root = [
            output.text(host)?,
            output.text(fingerprint)?,
            output.numbers(symbols.elements())?,
            output.numbers(symbols.starts())?,
            output.directory(symbols.len(), symbols.hashes())?,
            output.numbers(compounds.elements())?,
            output.directory(compounds.len(), positions)?,
            output.numbers(tables)?,
        ];
        output.numbers(&root)
    }
}
