//! What a subgoal frame knows about its answers in a store: the paper's answer template,
//! timestamp, answer return list and pending answer index.
//!
//! Every row that was collected and matches the template is in the return list, is pending, or
//! gives bindings that the frame has had. The list never has the same bindings twice.

mod insert;
mod retrieve;

use super::lookup::Lookup;
use super::pending::Pending;
use super::progress::Progress;
use super::return_list::{Entry, ReturnList};
use super::seen::Seen;
use super::store::{Store, StoreIndex};
use super::template::{KeptTemplate, Template};
use crate::answers::Plain;
use crate::arena::{Boxed, Heap, Pool};
use crate::error::Result;
use crate::index::get_or_make;
use crate::term::{Marks, Symbols, Term, Terms, canonical};
use crate::trie::{AnswerTrie, Row};

/// What few subscriptions need.
struct Extra {
    pending: Pending,
    seen: Seen,
    /// In a subsumptive table: the store that it filled, while it reads another.
    own_store: Option<StoreIndex>,
}

impl Extra {
    fn of<'a>(place: &'a mut Option<Boxed<Self>>, heap: &Heap) -> Result<&'a mut Self> {
        let new = || Self { pending: Pending::new(heap), seen: Seen::new(heap), own_store: None };
        get_or_make(place, heap, new)
    }
}

pub(super) struct Subscription {
    store: StoreIndex,
    template: KeptTemplate,
    progress: Progress,
    list: ReturnList,
    lookup: Lookup,
    /// Whether the list is final.
    closed: bool,
    /// Whether it has read another store, and so may have answers that this one lacks.
    moved: bool,
    extra: Option<Boxed<Extra>>,
}

/// The templates of a table's subscriptions, and the tails of their return lists.
pub(super) struct Pools {
    templates: Pool<Term>,
    tails: Pool<Row>,
}

impl Pools {
    pub(super) fn new(heap: &Heap) -> Self {
        Self { templates: Pool::new(heap), tails: Pool::new(heap) }
    }
}

/// One subgoal together with its store, for the length of an operation.
pub(crate) struct Subscriber<'a> {
    subscription: &'a mut Subscription,
    template: Template<'a>,
    store: &'a mut Store,
    tails: &'a mut Pool<Row>,
    /// Whether no other subgoal can have stored an answer that matches it.
    alone: bool,
}

/// What a subscription needs for other rows: those of another store, or under a wider spine.
pub(super) struct Target(KeptTemplate, Pending);

impl Subscription {
    pub(super) fn new(store: StoreIndex, template: Template, pools: &mut Pools) -> Result<Self> {
        let template = KeptTemplate::new(template, &mut pools.templates)?;
        let (progress, list, lookup) = (Progress::at(0), ReturnList::run(0), Lookup::default());
        Ok(Self {
            store,
            template,
            progress,
            list,
            lookup,
            closed: false,
            moved: false,
            extra: None,
        })
    }

    #[inline]
    pub(super) fn with<'a>(
        &'a mut self,
        store: &'a mut Store,
        pools: &'a mut Pools,
        alone: bool,
    ) -> Subscriber<'a> {
        let template = self.template.get(&pools.templates);
        Subscriber { subscription: self, template, store, tails: &mut pools.tails, alone }
    }

    pub(super) fn store(&self) -> StoreIndex {
        self.store
    }

    pub(super) fn len(&self) -> u32 {
        self.list.len()
    }

    pub(super) fn timestamp(&self) -> u32 {
        self.progress.timestamp()
    }

    pub(super) fn is_closed(&self) -> bool {
        self.closed
    }

    pub(super) fn has_moved(&self) -> bool {
        self.moved
    }

    pub(super) fn discard(mut self, pools: &mut Pools) {
        self.template.discard(&mut pools.templates);
        self.list.replace(ReturnList::run(0), &mut pools.tails);
    }

    pub(super) fn forget_own_store(&mut self, is_gone: impl Fn(StoreIndex) -> bool) {
        self.extra.iter_mut().for_each(|extra| _ = extra.own_store.take_if(|it| is_gone(*it)));
    }

    pub(super) fn own_store(&mut self, heap: &Heap) -> Result<&mut Option<StoreIndex>> {
        Ok(&mut Extra::of(&mut self.extra, heap)?.own_store)
    }

    pub(super) fn pending_rows(&self) -> impl Iterator<Item = Row> {
        self.extra.iter().flat_map(|extra| extra.pending.iter())
    }

    fn pending(&self) -> Option<&Pending> {
        self.extra.as_ref().map(|extra| &extra.pending).filter(|pending| pending.len() > 0)
    }

    pub(super) fn seen(&self) -> Option<&Seen> {
        self.extra.as_ref().map(|extra| &extra.seen).filter(|seen| !seen.is_empty())
    }

    /// Whether it has had bindings, through an open answer, that subsume these.
    #[inline]
    fn has_seen(&self, terms: &Terms, bindings: &[Term]) -> Result<bool> {
        self.seen().map_or(Ok(false), |seen| seen.subsumes(terms, bindings))
    }

    /// Whether it has considered every row, and has nothing pending.
    #[inline]
    pub(super) fn has_had_all(&self, store: &Store) -> bool {
        self.timestamp() == store.trie().len() && self.pending().is_none()
    }

    /// The symbols of the bindings of one answer of the return list.
    #[inline]
    pub(super) fn symbols(
        &self,
        at: u32,
        store: &Store,
        pools: &Pools,
        terms: &Terms,
        bindings: &mut Symbols,
    ) -> Result<()> {
        let template = self.template.get(&pools.templates);
        bindings.clear();
        match (self.list.get(at, store, &pools.tails), &self.extra) {
            // A ground subgoal's one answer names no row.
            _ if template.is_ground() => Ok(()),
            (Entry::Stored(row), _) => template.bindings(terms, store.trie().row(row), bindings),
            (Entry::Derived(at), Some(extra)) => {
                bindings.extend(extra.seen.derived(at, template.variables()))
            }
            (Entry::Derived(_), None) => unreachable!("derived bindings are kept"),
        }
    }

    /// As `symbols`, as a tuple.
    pub(super) fn bindings(
        &self,
        at: u32,
        store: &Store,
        pools: &Pools,
        terms: &mut Terms,
        bindings: &mut Symbols,
    ) -> Result<()> {
        self.symbols(at, store, pools, terms, bindings)?;
        let is_tuple = bindings.len() == self.template.get(&pools.templates).variables();
        if is_tuple { Ok(()) } else { canonical(terms, bindings) }
    }

    /// The answers from `at` on, of which there is one, if their bindings are whole columns.
    #[inline]
    pub(super) fn plain<'a>(
        &self,
        at: u32,
        store: &'a Store,
        pools: &'a Pools,
    ) -> Option<Plain<'a>> {
        let columns = self.template.columns();
        if columns == 0 {
            return None;
        }
        let (trie, entries) = (store.trie(), self.list.entries(at, store, &pools.tails));
        Some(Plain { log: trie.log(), width: trie.width(), columns, entries })
    }

    /// Leaves `old` for another store. Rows and timestamps belong to one store, but bindings mean
    /// the same anywhere, so the list keeps its answers as derived ones.
    pub(super) fn move_to(
        &mut self,
        store: StoreIndex,
        template: Template,
        old: &Store,
        pools: &mut Pools,
        terms: &mut Terms,
    ) -> Result<()> {
        let (mut list, mut bindings) = (ReturnList::run(0), Symbols::new());
        for at in 0..self.len() {
            self.bindings(at, old, pools, terms, &mut bindings)?;
            let entry = self.list.get(at, old, &pools.tails);
            list.append_with(&mut pools.tails, || match entry {
                Entry::Stored(_) => {
                    Extra::of(&mut self.extra, old.heap())?.seen.derive(terms, &bindings)
                }
                derived => Ok(derived),
            })?;
        }
        let template = KeptTemplate::new(template, &mut pools.templates)?;
        self.retarget(Target(template, Pending::new(old.heap())), pools);
        self.list.replace(list, &mut pools.tails);
        (self.store, self.progress, self.moved) = (store, Progress::at(0), true);
        Ok(())
    }

    /// Prepares for a wider spine, in which the old columns are `columns` and the rows are `trie`.
    pub(super) fn widened(
        &mut self,
        columns: &[Term],
        trie: &AnswerTrie,
        old: &Store,
        pools: &mut Pools,
        terms: &mut Terms,
    ) -> Result<Target> {
        let (mut pending, mut symbols) = (Pending::new(trie.heap()), Symbols::new());
        self.pending_rows().try_for_each(|row| pending.insert(row, trie))?;
        self.list.detach(old, &mut pools.tails)?;
        let template = self.template.get(&pools.templates).widened(terms, columns, &mut symbols)?;
        Ok(Target(KeptTemplate::new(template, &mut pools.templates)?, pending))
    }

    pub(super) fn retarget(&mut self, Target(template, pending): Target, pools: &mut Pools) {
        self.template.replace(template, &mut pools.templates);
        self.lookup.reset();
        if let Some(extra) = &mut self.extra {
            extra.pending = pending;
        }
    }

    pub(super) fn mark(&self, pools: &Pools, terms: &Terms, marks: &mut Marks) -> Result<()> {
        marks.add(terms, self.template.get(&pools.templates).symbols())?;
        self.extra.as_ref().map_or(Ok(()), |extra| extra.seen.mark(terms, marks))
    }
}
