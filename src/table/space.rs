//! A space: its table entries, their handles, and its memory.

use super::handle::{Handles, Item};
use super::repeat::Repeater;
use super::scratch::Scratch;
use super::*;
use crate::arena::{Buf, Heap, NONE};
use crate::error::{Error, Limit, Result};
use crate::term::Keys;
use std::ffi::c_void;
use std::ops::Range;

/// The host's hooks.
#[derive(Clone, Copy)]
pub(crate) struct Host {
    pub(crate) keys: Keys,
    pub(crate) release_frame: Option<extern "C" fn(*mut c_void, u64)>,
    pub(crate) trace: Option<extern "C" fn(*mut c_void, *const Event)>,
}

pub(crate) struct Space {
    pub(super) host: Host,
    heap: Heap,
    pub(crate) handles: Handles,
    pub(super) tables: Buf<Table>,
    /// The tables with news for the scheduler. Has room for all.
    pub(super) news: Buf<u32>,
    pub(super) scratch: Scratch,
    pub(super) repeater: Option<Repeater>,
}

impl Space {
    pub(crate) fn new(host: Host) -> Result<Self> {
        let (heap, scratch) = (Heap::new()?, Scratch::new(&Heap::new()?));
        Ok(Self {
            host,
            handles: Handles::new(&heap),
            tables: Buf::new(&heap),
            news: Buf::new(&heap),
            scratch,
            repeater: None,
            heap,
        })
    }

    pub(crate) fn heap(&self) -> &Heap {
        &self.heap
    }

    pub(crate) fn set_memory_limit(&self, bytes: u64) {
        self.heap.set_limit(usize::try_from(bytes).unwrap_or(usize::MAX));
    }

    /// Runs something that the memory limit must not refuse.
    #[inline(always)]
    pub(crate) fn exempt<R>(&mut self, body: impl FnOnce(&mut Self) -> R) -> R {
        let before = self.heap.set_exempt(true);
        let result = body(self);
        self.heap.set_exempt(before);
        result
    }

    /// The bytes that belong to no table.
    pub(crate) fn overhead(&self) -> u64 {
        self.heap.used().saturating_sub(self.tables.iter().map(|table| table.heap.used()).sum())
            as u64
    }

    pub(crate) fn new_table_entry(&mut self, name: u64, arity: u32, mode: Mode) -> Result<u32> {
        let id = self.tables.len() as u32;
        if arity > STST_MAX_ARITY {
            return Err(Error::Limit(Limit::Arity));
        }
        if id >= STST_MAX_TABLES {
            return Err(Error::Limit(Limit::Tables));
        }
        self.news.reserve(self.tables.len() + 1 - self.news.len())?;
        self.tables.push(Table::new(
            id,
            (name, arity as usize, mode),
            self.host.keys,
            &self.heap.child()?,
        ))?;
        self.handles.tables += 1;
        self.host.keys.hold(name);
        Ok(id)
    }

    pub(crate) fn all_tables(&self) -> Range<u32> {
        0..self.tables.len() as u32
    }

    #[inline(always)]
    pub(crate) fn table(&self, id: u32) -> &Table {
        &self.tables[id as usize]
    }

    #[inline(always)]
    pub(crate) fn table_mut(&mut self, id: u32) -> &mut Table {
        &mut self.tables[id as usize]
    }

    /// Runs something that changes a table, and passes on its news, even if it then fails.
    #[inline(always)]
    pub(super) fn change<R>(
        &mut self,
        id: u32,
        body: impl FnOnce(&mut Table, &mut Scratch) -> R,
    ) -> R {
        self.repeater = None;
        let table = &mut self.tables[id as usize];
        let result = body(table, &mut self.scratch);
        if !table.watches.listed && table.watches.has_news() {
            table.watches.listed = true;
            self.news.push_reserved(id);
        }
        result
    }

    #[inline]
    pub(crate) fn frame_handle(&self, frame: FrameRef) -> u64 {
        self.handles.of_slot(Kind::Frame, self.table(frame.table).frame(frame.id).slot, 0)
    }

    #[inline(always)]
    pub(crate) fn frame_ref(&self, handle: u64) -> Result<FrameRef> {
        match self.handles.open(Kind::Frame, handle)? {
            (table, Item::Frame(id), 0) => Ok(FrameRef { table, id }),
            _ => Err(Error::WrongKind(&"subgoal frame")),
        }
    }

    pub(crate) fn generator_ref(&self, handle: u64) -> Result<FrameRef> {
        let frame = self.frame_ref(handle)?;
        self.check_was_generator(frame).map(|()| frame)
    }

    pub(super) fn check_was_generator(&self, FrameRef { table, id }: FrameRef) -> Result<()> {
        if self.table(table).frame(id).was_generator {
            Ok(())
        } else {
            Err(Error::NeverGenerator { table, id })
        }
    }

    pub(crate) fn word(&self, handle: u64) -> Result<u64> {
        if Kind::Table.names(handle) {
            return Ok(self.table(self.handles.table_id(handle)?).word);
        }
        let frame = self.frame_ref(handle)?;
        Ok(self.table(frame.table).words.get(frame.id as usize).copied().unwrap_or(0))
    }

    pub(crate) fn set_word(&mut self, handle: u64, word: u64) -> Result<()> {
        if Kind::Table.names(handle) {
            self.table_mut(self.handles.table_id(handle)?).word = word;
            return Ok(());
        }
        let frame = self.frame_ref(handle)?;
        let table = self.table_mut(frame.table);
        if table.is_compiled() {
            return Err(Error::State(&"the frame was released when its table was compiled"));
        }
        table.words.pad(frame.id as usize + 1, 0)?;
        table.words[frame.id as usize] = word;
        Ok(())
    }

    pub(super) fn release_frames(&mut self, table: u32) {
        let words = self.table_mut(table).words.take();
        if let Some(hook) = self.host.release_frame {
            words
                .iter()
                .filter(|&&word| word != 0)
                .for_each(|&word| hook(self.host.keys.context, word));
        }
    }

    pub(crate) fn count_trie_nodes(&mut self, table: u32) -> Result<u64> {
        self.tables[table as usize].count_trie_nodes(&mut self.scratch)
    }

    pub(crate) fn abolish(&mut self, tables: Range<u32>) -> Result<()> {
        let busy = |&id: &u32| self.table(id).counts.evaluating > 0 || self.table(id).pins > 0;
        if let Some(table) = tables.clone().find(busy) {
            return Err(Error::Evaluating { table });
        }
        for id in tables {
            self.release_frames(id);
            let table = &mut self.tables[id as usize];
            let slots = table.frames.iter().map(|frame| frame.slot).filter(|&slot| slot != NONE);
            let slots = slots.chain(table.segments.iter().map(|segment| segment.slot));
            slots.rev().for_each(|slot| self.handles.release(slot));
            // Others may still share the compiled part, which then stops counting here. Holding
            // it meanwhile keeps them from freeing it.
            let (compiled, heap) = (table.stores.compiled.take(), table.heap.clone());
            table.empty(&heap);
            if compiled.is_some()
                && let Ok(fresh) = self.heap.child()
            {
                table.empty(&fresh);
                heap.detach();
            }
        }
        self.scratch = Scratch::new(&self.scratch.heap);
        Ok(())
    }

    /// Drops the tables, and tells the host of all that it must release.
    pub(crate) fn close(&mut self) {
        self.all_tables().for_each(|id| self.release_frames(id));
        while let Some(table) = self.tables.pop() {
            self.host.keys.release(table.name);
        }
    }
}
