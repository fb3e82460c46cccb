//! The compiled STST: frozen, reference-counted, and the only part of a space that others share.

use super::scratch::Scratch;
use super::*;
use crate::arena::{Buf, Heap, NONE, Shared};
use crate::error::{Error, Result};
use crate::term::{Dictionary, Spellings, Terms, hash_terms, same};
use crate::trie::{AnswerTrie, Index, Probes, SubgoalTrie};
use parking_lot::Mutex;

pub(crate) struct Compiled {
    dictionary: Shared<Dictionary>,
    pub(super) trie: AnswerTrie,
    /// Built on demand by whichever space asks first. A space locks this once per index.
    indexes: Mutex<Buf<Shared<Index>>>,
    index_heap: Heap,
}

impl Compiled {
    pub(super) fn index_bytes(&self) -> usize {
        self.index_heap.used()
    }

    pub(super) fn index(&self, probes: Probes, terms: &Terms) -> Result<Shared<Index>> {
        let mut indexes = self.indexes.lock();
        if let Some(index) = indexes.iter().find(|index| index.probes == probes) {
            return Ok(index.clone());
        }
        let mut index = Index::new(probes, &self.trie, &self.index_heap);
        index.catch_up(&self.trie, terms, |_| {})?;
        let index = Shared::new(index)?;
        indexes.push(index.clone()).map(|()| index)
    }
}

impl Table {
    /// Freezes the dictionary and the trie, and drops the subgoal trie. All frames are complete.
    fn compile(&mut self) -> Result<()> {
        let (dictionary, compiled, index_heap) =
            (Shared::vacant()?, Shared::vacant()?, Heap::new()?);
        let dictionary = dictionary.fill(self.terms.take_dictionary());
        self.terms.build_on(dictionary.clone());
        let trie = std::mem::replace(&mut self.stores.all[0].trie, AnswerTrie::new(0));
        let indexes = Mutex::new(Buf::new(&index_heap));
        self.stores.compiled =
            Some(compiled.fill(Compiled { dictionary, trie, indexes, index_heap }));
        self.subgoals = SubgoalTrie::new(&self.heap);
        self.recurring = Spellings::new(&self.heap);
        Ok(())
    }

    /// A cursor is one word, so a call on a compiled table still needs a record of its arguments.
    /// Equal calls share one.
    pub(super) fn find_loader(&mut self, variables: u32, scratch: &mut Scratch) -> Result<u32> {
        let hash = hash_terms(&scratch.held);
        let id = match self.loaders.find(hash, |id| same(self.call(id), &scratch.held)) {
            Some(id) => id,
            None => {
                let id = self.add_frame(&scratch.held, variables, NONE)?;
                self.finish(id);
                let Self { loaders, frames, tuples, arity, .. } = self;
                loaders.insert(hash, id, |old| {
                    hash_terms(tuples.get(frames[old as usize].call, *arity))
                })?;
                id
            }
        };
        self.move_to_store(id, 0, scratch).map(|()| id)
    }
}

impl Space {
    /// Once the most general subgoal is complete, so is every other.
    pub(super) fn retire_frames(&mut self, general: FrameRef) {
        for id in 0..self.table(general.table).frames.len() as u32 {
            let frame = self.table(general.table).frame(id);
            match frame.state {
                State::Evaluating => {
                    self.change(general.table, |table, _| table.convert(id, general.id));
                    self.trace(STST_EVENT_CONVERT, FrameRef { id, ..general }, Some(general.id));
                }
                State::Incomplete if frame.store != NONE => {
                    self.change(general.table, |table, _| table.finish(id))
                }
                _ => {}
            }
        }
        // Without memory the table stays as it is, which is only slower. Sharing tries again.
        _ = self.compile(general.table);
    }

    fn compile(&mut self, table: u32) -> Result<()> {
        self.tables[table as usize].compile()?;
        self.release_frames(table);
        Ok(())
    }

    pub(crate) fn share(&mut self, table: u32) -> Result<Shared<Compiled>> {
        if self.table(table).compilable && !self.table(table).is_compiled() {
            self.compile(table)?;
        }
        let compiled = self.table(table).stores.compiled.clone();
        compiled.ok_or(Error::State(&"the table is not compiled: it is not retroactive, or its most general subgoal is not complete"))
    }

    pub(crate) fn adopt(&mut self, table: u32, compiled: Shared<Compiled>) -> Result<()> {
        let table = &mut self.tables[table as usize];
        if table.mode != Mode::Retroactive || table.arity != compiled.trie.width() {
            return Err(Error::State(
                &"only a retroactive table of the same arity can adopt a compiled one",
            ));
        }
        if table.frames.iter().any(|frame| frame.slot != NONE) || table.is_compiled() {
            return Err(Error::State(
                &"only an empty table can adopt a compiled one: abolish it first",
            ));
        }
        // A call that failed may have left a frame, and terms which the adopted dictionary would renumber.
        table.empty(&table.heap.clone());
        let spine = table.tuples.distinct_variables(table.arity as u32)?;
        table.stores.add(spine, AnswerTrie::new(0))?;
        table.terms.build_on(compiled.dictionary.clone());
        table.counts.answers = compiled.trie.len().into();
        table.stores.compiled = Some(compiled);
        Ok(())
    }
}
