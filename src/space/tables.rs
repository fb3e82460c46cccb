//! The table entries of a space, their tables, and where each table has its terms.
//!
//! Each entry has one present table. An abolished one lives on, under its own index, for as long
//! as the host may read it. A table's terms are its own, or those that all tables with references
//! share.

use super::files::Attachment;
use crate::answers::{News, TableIndex};
use crate::arena::{Boxed, Heap, Idx, IndexSet, IndexVec, Slab, Spare, Stack, work};
use crate::error::{Error, Limit, Result};
use crate::subgoal::STST_MAX_TABLES;
use crate::table::{Declaration, EntryIndex, Mode, Table};
use crate::term::{Host, Marks, References, Terms};

struct Entry {
    table: TableIndex,
    word: u64,
}

struct Tenant {
    table: Table,
    terms: Option<Terms>,
    attachment: Option<Boxed<Attachment>>,
}

impl Tenant {
    fn new(declaration: Declaration, host: Host, heap: &Heap) -> Self {
        let terms = (!declaration.references).then(|| Terms::new(host, None, heap));
        Self { table: Table::new(declaration, heap), terms, attachment: None }
    }
}

#[derive(Clone, Copy, Default)]
struct Marking {
    weight: usize,
    tables: usize,
}

pub(super) struct Tables {
    entries: IndexVec<EntryIndex, Entry>,
    tenants: Slab<TableIndex, Tenant>,
    shared_terms: Terms,
    /// The tables that were abolished, and those with frames that were.
    pub(super) littered: IndexSet<TableIndex>,
    /// What marking the shared terms would cost, when that was last worked out.
    marking: Marking,
}

impl Tables {
    pub(super) fn new(host: Host, references: Option<References>, heap: &Heap) -> Self {
        let shared_terms = Terms::new(host, references, heap);
        Self {
            entries: IndexVec::new(heap),
            tenants: Slab::new(heap),
            shared_terms,
            littered: IndexSet::new(heap),
            marking: Marking::default(),
        }
    }

    pub(super) fn entry_count(&self) -> usize {
        self.entries.len()
    }

    pub(super) fn add_entry(
        &mut self,
        name: u64,
        arity: usize,
        mode: Mode,
        news: &mut News,
    ) -> Result<EntryIndex> {
        let entry = self.entries.reserve()?;
        let table = self.add(Declaration::new(entry, name, arity, mode), news)?;
        Ok(self.entries.push_reserved(Entry { table, word: 0 }))
    }

    pub(super) fn word(&self, entry: EntryIndex) -> u64 {
        self.entries[entry].word
    }

    pub(super) fn set_word(&mut self, entry: EntryIndex, word: u64) {
        self.entries[entry].word = word;
    }

    #[inline]
    pub(super) fn present(&self, entry: EntryIndex) -> TableIndex {
        self.entries[entry].table
    }

    /// Makes a table its entry's present one, and leaves the old one to be collected.
    pub(super) fn promote(&mut self, table: TableIndex) {
        let present = &mut self.entries[self.tenants[table].table.declaration().entry].table;
        self.littered.insert(std::mem::replace(present, table));
    }

    pub(super) fn is_present(&self, table: TableIndex) -> bool {
        self.exists(table) && self.present(self.get(table).declaration().entry) == table
    }

    /// Adds a table that is not yet its entry's.
    pub(super) fn add(&mut self, declaration: Declaration, news: &mut News) -> Result<TableIndex> {
        let index = self.tenants.reserve()?;
        if index.index() >= STST_MAX_TABLES as usize {
            return Err(Error::Limit(Limit::Tables));
        }
        self.littered.reserve(index).and_then(|()| news.used.reserve(index))?;
        self.shared_terms.bills.reserve(index.index())?;
        let heap = self.entries.heap().child()?;
        self.tenants.insert(Tenant::new(declaration, self.shared_terms.host().clone(), &heap))
    }

    /// Puts a new table in the place of one that no handle names any more. It needs no memory.
    pub(super) fn renew(&mut self, index: TableIndex, declaration: Declaration) {
        let Tenant { table, terms, .. } = &self.tenants[index];
        if terms.is_none() {
            self.shared_terms.note_freed(table.weight());
            self.shared_terms.bills.clear(index.index());
        }
        let (host, heap) = (self.shared_terms.host().clone(), table.heap().clone());
        self.tenants[index] = Tenant::new(declaration, host, &heap);
    }

    /// Removes a table that was just renewed, and is no entry's.
    pub(super) fn remove(&mut self, table: TableIndex) {
        self.tenants.remove(table);
    }

    /// The first table after one, or of all, whether present or abolished.
    pub(super) fn after(&self, table: Option<TableIndex>) -> Option<TableIndex> {
        self.tenants.next_used(table)
    }

    fn exists(&self, table: TableIndex) -> bool {
        self.tenants.get(table).is_some()
    }

    #[inline]
    pub(super) fn get(&self, table: TableIndex) -> &Table {
        &self.tenants[table].table
    }

    /// A table and its terms.
    #[inline]
    pub(super) fn open(&mut self, table: TableIndex) -> (&mut Table, &mut Terms) {
        self.shared_terms.bills.payer = table.index();
        let Tenant { table, terms, .. } = &mut self.tenants[table];
        (table, terms.as_mut().unwrap_or(&mut self.shared_terms))
    }

    /// The table that was last worked on, if it is still there.
    pub(super) fn latest(&self) -> Option<TableIndex> {
        Some(TableIndex::new(self.shared_terms.bills.payer)).filter(|&table| self.exists(table))
    }

    /// Its own, and its share of the terms in common.
    pub(super) fn bytes(&self, table: TableIndex) -> usize {
        self.get(table).heap().used() + self.shared_terms.share_of(table.index())
    }

    pub(super) fn is_empty(&self, table: TableIndex) -> bool {
        self.get(table).is_empty() && self.attachment(table).is_none()
    }

    pub(super) fn terms(&self, table: TableIndex) -> &Terms {
        self.tenants[table].terms.as_ref().unwrap_or(&self.shared_terms)
    }

    pub(super) fn shared_terms(&mut self) -> &mut Terms {
        &mut self.shared_terms
    }

    #[inline]
    pub(super) fn shares_terms(&self, table: TableIndex) -> bool {
        self.tenants[table].terms.is_none()
    }

    #[inline]
    pub(super) fn attachment(&self, table: TableIndex) -> Option<&Attachment> {
        self.tenants[table].attachment.as_deref()
    }

    /// The place of a table's attachment, and the table's terms.
    pub(super) fn attached(
        &mut self,
        table: TableIndex,
    ) -> (&mut Option<Boxed<Attachment>>, &mut Terms) {
        let Tenant { attachment, terms, .. } = &mut self.tenants[table];
        (attachment, terms.as_mut().unwrap_or(&mut self.shared_terms))
    }

    /// Makes a new table spell its terms out, whatever was declared.
    pub(super) fn give_own_terms(&mut self, index: TableIndex) {
        let Tenant { table, terms, .. } = &mut self.tenants[index];
        *terms = Some(Terms::new(self.shared_terms.host().clone(), None, table.heap()));
    }

    /// Frees the terms of its own that a table no longer names, if that would pay.
    pub(super) fn collect_own(&mut self, table: TableIndex, spare: Spare) -> Result<()> {
        if let Tenant { table, terms: Some(terms), .. } = &mut self.tenants[table]
            && terms.is_collection_due(table.weight())
        {
            let mut marks = Marks::new(terms)?;
            table.mark(terms, &mut marks)?;
            terms.sweep(&marks, spare);
        }
        Ok(())
    }

    /// Likewise the shared terms. Without the host's values, every reference that it was ever
    /// given stays good.
    pub(super) fn collect_shared(
        &mut self,
        values: Option<&[u64]>,
        news: &News,
        spare: Spare,
    ) -> Result<()> {
        let is_due = |terms: &Terms, Marking { weight, tables }| {
            let all_goes = weight == 0 && values.is_some_and(<[u64]>::is_empty);
            all_goes && !terms.is_empty() || terms.is_collection_due(weight + 64 * tables)
        };
        if !is_due(&self.shared_terms, self.marking) {
            return Ok(());
        }
        let (mut sharing, used) = (Stack::<TableIndex>::new(), news.used.members());
        let all = used.iter().chain(self.littered.members()).filter(|&&table| self.exists(table));
        all.filter(|&&table| self.shares_terms(table))
            .try_for_each(|&table| sharing.push(table))?;
        sharing.sort_distinct();
        let weight = sharing.iter().map(|&table| self.get(table).weight()).sum();
        self.marking = Marking { weight, tables: used.len() + self.littered.members().len() };
        work::count(self.marking.tables);
        let (terms, tenants) = (&mut self.shared_terms, &mut self.tenants);
        if !is_due(terms, self.marking) {
            return Ok(());
        }
        let mut marks = Marks::new(terms)?;
        sharing.iter().try_for_each(|&table| tenants[table].table.mark(terms, &mut marks))?;
        match values {
            Some(values) => values.iter().try_for_each(|&value| marks.add_held(terms, value))?,
            None => marks.add_lent(terms)?,
        }
        terms.sweep(&marks, spare);
        for &table in sharing.iter() {
            tenants[table].attachment.iter_mut().for_each(|it| it.forget_references());
        }
        Ok(())
    }
}
