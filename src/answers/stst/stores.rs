//! A table's stores and subscriptions, and which subgoal reads which store.
//!
//! A store's spine subsumes the calls of all its subscriptions.

use super::Subscriber;
use super::load::{self, Loaded, View};
use super::pending::Pending;
use super::return_list::Entry;
use super::spine::common_spine;
use super::store::{Compiled, Store, StoreIndex};
use super::subscription::Subscription;
use crate::answers::{Batch, Context, Plain};
use crate::arena::{Buf, Heap, Idx, IndexVec, Pool, Shared, Span, index_type};
use crate::error::Result;
use crate::index::Probe;
use crate::term::{Marks, Output, Shape, Symbols, Term, Terms, canonical, matches, substitute};
use crate::trie::{AnswerTrie, Row};

index_type! {
    pub(crate) struct SubscriptionIndex;
}

pub(crate) struct Stores {
    stores: IndexVec<StoreIndex, Store>,
    subscriptions: IndexVec<SubscriptionIndex, Subscription>,
    /// Spines and templates.
    symbols: Pool<Term>,
    /// The tails of return lists.
    tails: Pool<Row>,
}

impl Stores {
    pub(crate) fn new(heap: &Heap) -> Self {
        Self {
            stores: IndexVec::new(heap),
            subscriptions: IndexVec::new(heap),
            symbols: Pool::new(heap),
            tails: Pool::new(heap),
        }
    }

    /// The only store of a retroactive table.
    pub(crate) fn stst() -> StoreIndex {
        StoreIndex::new(0)
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = StoreIndex> + use<> {
        self.stores.indexes()
    }

    pub(crate) fn get(&self, store: StoreIndex) -> Option<&Store> {
        self.stores.get(store)
    }

    pub(crate) fn count(&self) -> usize {
        self.stores.len()
    }

    pub(crate) fn trie(&self, store: StoreIndex) -> &AnswerTrie {
        self.stores[store].trie()
    }

    pub(crate) fn get_mut(&mut self, store: StoreIndex) -> &mut Store {
        &mut self.stores[store]
    }

    pub(crate) fn spine(&self, store: StoreIndex) -> &[Term] {
        self.symbols.list(self.stores[store].spine())
    }

    pub(crate) fn add(&mut self, spine: &[Term], trie: AnswerTrie) -> Result<StoreIndex> {
        self.stores.reserve()?;
        Ok(self.stores.push_reserved(Store::new(self.symbols.add(spine)?, trie, None)))
    }

    pub(crate) fn adopt(&mut self, compiled: Shared<Compiled>) -> Result<()> {
        let mut spine = Symbols::new();
        (0..compiled.trie().width() as u32)
            .try_for_each(|number| spine.push(Term::variable(number)))?;
        let own = AnswerTrie::new(0, self.stores.heap());
        self.stores.push(Store::new(self.symbols.add(&spine)?, own, Some(compiled))).map(drop)
    }

    /// The answer template of a call, which is an instance of `spine`.
    fn template(
        terms: &Terms,
        spine: &[Term],
        call: &[Term],
        template: &mut Symbols,
    ) -> Result<()> {
        // The usual spine is the distinct variables.
        if spine.len() == call.len()
            && (0..).zip(spine).all(|(nth, &term)| term == Term::variable(nth))
        {
            template.clear();
            return call
                .iter()
                .try_for_each(|term| terms.symbols(*term).try_for_each(|it| template.push(it)));
        }
        let fits = matches(terms, spine, call, template)?;
        assert!(fits, "a store's spine subsumes its subgoals");
        Ok(())
    }

    /// Lets a subgoal read a store. Only in a subsumptive table can it have read another before.
    pub(crate) fn subscribe(
        &mut self,
        old: Option<SubscriptionIndex>,
        store: StoreIndex,
        (call, variables): (&[Term], u32),
        terms: &mut Terms,
    ) -> Result<SubscriptionIndex> {
        if let Some(old) = old.filter(|&old| self.store_of(old) == store) {
            return Ok(old);
        }
        let mut template = Symbols::new();
        Self::template(terms, self.spine(store), call, &mut template)?;
        let Some(old) = old else {
            self.subscriptions.reserve()?;
            let mut subscription = Subscription::new(store, variables);
            subscription.set_template(self.symbols.add(&template)?, &mut self.symbols);
            return Ok(self.subscriptions.push_reserved(subscription));
        };
        let entries = self.derive_all(old, terms)?;
        let template = self.symbols.add(&template)?;
        let (subscription, heap) = (&mut self.subscriptions[old], self.stores.heap());
        subscription.list.replace(entries, &mut self.tails);
        subscription.set_template(template, &mut self.symbols);
        (subscription.store, subscription.timestamp, subscription.collected) = (store, 0, 0);
        subscription.extra.iter_mut().for_each(|extra| extra.pending = Pending::new(heap));
        subscription.forget_index();
        Ok(old)
    }

    /// A list of a subgoal's answers that names no row. Rows and timestamps belong to one store,
    /// but bindings mean the same anywhere.
    fn derive_all(&mut self, index: SubscriptionIndex, terms: &mut Terms) -> Result<Span> {
        let (mut entries, mut bindings, heap) =
            (Span::default(), Symbols::new(), self.stores.heap().clone());
        for at in 0..self.len(index) {
            self.bindings(index, at, terms, &mut bindings)?;
            let subscription = &mut self.subscriptions[index];
            let mut entry =
                subscription.list.get(at, &self.stores[subscription.store], &self.tails);
            if let Entry::Stored(_) = entry {
                let leaf = subscription.seen_leaf(terms, &bindings, &heap)?;
                subscription.mark_seen(leaf);
                entry = subscription.derive(&bindings, &heap)?;
            }
            self.tails.extend(&mut entries, &[entry.word()])?;
        }
        Ok(entries)
    }

    /// The store that a generator of a subsumptive table fills: its own. Gives it, and how many
    /// answers that gained. What the subgoal read from a lost producer are repeats for it, so its
    /// consumers need them there.
    pub(crate) fn own_store(
        &mut self,
        old: SubscriptionIndex,
        (call, variables): (&[Term], u32),
        context: &mut Context,
    ) -> Result<(StoreIndex, u32)> {
        let heap = self.stores.heap().clone();
        if self.spine(self.store_of(old)) == call {
            return Ok((self.store_of(old), 0));
        }
        let store = match self.subscriptions[old].extra(&heap)?.own_store {
            Some(store) => store,
            None => self.add(call, AnswerTrie::new(variables, &heap))?,
        };
        self.subscriptions[old].extra(&heap)?.own_store = Some(store);
        let (mut bindings, mut added) = (Symbols::new(), 0);
        for at in 0..self.len(old) {
            self.bindings(old, at, context.terms, &mut bindings)?;
            added += u32::from(self.stores[store].trie_to_fill(store, context)?.insert(&bindings)?);
        }
        Ok((store, added))
    }

    /// Before a subgoal leaves for another store: notes its own, if that is the one that it reads.
    pub(crate) fn remember_own_store(
        &mut self,
        index: SubscriptionIndex,
        call: &[Term],
    ) -> Result<()> {
        let store = self.store_of(index);
        if self.spine(store) == call {
            self.subscriptions[index].extra(self.stores.heap())?.own_store = Some(store);
        }
        Ok(())
    }

    /// Makes the STST, or widens its spine, so that it can hold a generator's answers. Says
    /// whether it was widened, after which its consumers must watch it anew.
    pub(crate) fn fit_spine(&mut self, call: &[Term], terms: &mut Terms) -> Result<bool> {
        let old = self.stores.get(Self::stst()).map(|store| self.symbols.list(store.spine()));
        let mut spine = Symbols::new();
        if let Some(old) = old
            && (old.len() == call.len() || matches(terms, old, call, &mut spine)?)
        {
            return Ok(false);
        }
        spine.clear();
        let columns = common_spine(terms, old.unwrap_or(call), call, &mut spine)?;
        let trie = AnswerTrie::new(columns, self.stores.heap());
        match old {
            None => self.add(&spine, trie).map(|_| false),
            Some(_) => self.rewrite(&spine, trie, terms).map(|()| true),
        }
    }

    /// Rewrites the rows, templates and shapes for a wider spine. Rows keep their timestamps.
    fn rewrite(&mut self, spine: &[Term], mut trie: AnswerTrie, terms: &mut Terms) -> Result<()> {
        let Self { stores, subscriptions, symbols, tails } = self;
        let (store, mut columns, mut rewritten) =
            (&mut stores[Self::stst()], Symbols::new(), Symbols::new());
        Self::template(terms, spine, symbols.list(store.spine()), &mut columns)?;
        for row in store.trie().rows() {
            substitute(terms, &columns, row, &mut rewritten)?;
            canonical(terms, &mut rewritten)?;
            trie.insert(&rewritten)?;
        }
        let (heap, mut probes, mut changes) =
            (trie.heap(), Buf::new(trie.heap()), Buf::new(trie.heap()));
        for index in store.indexes() {
            substitute(terms, &columns, index.probe().shape().symbols(), &mut rewritten)?;
            probes.push(Probe::new(Shape::from_symbols(&rewritten), heap)?)?;
        }
        for index in subscriptions.indexes() {
            let (subscription, mut pending) = (&mut subscriptions[index], Pending::new(heap));
            let mut rows = subscription.pending().into_iter().flat_map(Pending::iter);
            rows.try_for_each(|row| pending.insert(row, &trie))?;
            drop(rows);
            subscription.list.detach(store, tails)?;
            substitute(terms, &columns, symbols.list(subscription.template), &mut rewritten)?;
            canonical(terms, &mut rewritten)?;
            let mut template = Symbols::new();
            terms.append_symbols(&rewritten, &mut template)?;
            changes.push((symbols.add(&template)?, pending))?;
        }
        let (spine, by_shape) = (symbols.add(spine)?, Store::shape_set(&probes, heap)?);

        store.widen(spine, trie, probes, by_shape);
        for index in subscriptions.indexes().rev() {
            let (template, pending) = changes.pop().expect("one for each subscription");
            let subscription = &mut subscriptions[index];
            subscription.set_template(template, symbols);
            if let Some(extra) = &mut subscription.extra {
                extra.pending = pending;
            }
            subscription.forget_index();
        }
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn subscriber(&mut self, index: SubscriptionIndex, alone: bool) -> Subscriber<'_> {
        let subscription = &mut self.subscriptions[index];
        let (template, store) =
            (self.symbols.list(subscription.template), &mut self.stores[subscription.store]);
        Subscriber { subscription, template, store, tails: &mut self.tails, alone }
    }

    pub(crate) fn store_of(&self, index: SubscriptionIndex) -> StoreIndex {
        self.subscriptions[index].store
    }

    /// The length of the return list.
    pub(crate) fn len(&self, index: SubscriptionIndex) -> u32 {
        self.subscriptions[index].list.len()
    }

    pub(crate) fn timestamp(&self, index: SubscriptionIndex) -> u32 {
        self.subscriptions[index].timestamp
    }

    pub(crate) fn is_closed(&self, index: SubscriptionIndex) -> bool {
        self.subscriptions[index].closed
    }

    /// Whether retrieving would add nothing. A subgoal that is `waited_for` and has not been woken
    /// need not look. May err towards no.
    #[inline(always)]
    pub(crate) fn has_retrieved_all(
        &self,
        index: SubscriptionIndex,
        waited_for: impl Fn() -> bool,
    ) -> bool {
        let subscription = &self.subscriptions[index];
        let store = &self.stores[subscription.store];
        subscription.timestamp == store.trie().len() && subscription.pending().is_none()
            || store.is_quiet() && waited_for()
    }

    /// The pending answers that the paper would have: those up to the timestamp.
    pub(crate) fn pending(&self, index: SubscriptionIndex) -> impl Iterator<Item = Row> {
        let subscription = &self.subscriptions[index];
        let rows = subscription.pending().into_iter().flat_map(Pending::iter);
        rows.filter(|row| row.timestamp() <= subscription.timestamp)
    }

    /// The bindings of one answer of a return list, as a tuple.
    pub(crate) fn bindings(
        &self,
        index: SubscriptionIndex,
        at: u32,
        terms: &mut Terms,
        bindings: &mut Symbols,
    ) -> Result<()> {
        let subscription = &self.subscriptions[index];
        let (template, store) =
            (self.symbols.list(subscription.template), &self.stores[subscription.store]);
        subscription.bindings(
            subscription.list.get(at, store, &self.tails),
            (template, store),
            terms,
            bindings,
        )?;
        if bindings.len() > subscription.variables as usize {
            canonical(terms, bindings)
        } else {
            Ok(())
        }
    }

    #[inline]
    pub(crate) fn read(
        &self,
        index: SubscriptionIndex,
        terms: &mut Terms,
        range: (u32, u32),
        tokens: Output,
    ) -> Result<Batch> {
        let subscription = &self.subscriptions[index];
        let (template, store) =
            (self.symbols.list(subscription.template), &self.stores[subscription.store]);
        subscription.read((template, store, &self.tails), terms, range, tokens)
    }

    /// As `Answers::plain`.
    #[inline(always)]
    pub(crate) fn plain(&self, index: SubscriptionIndex, at: u32) -> Option<(Plain<'_>, u32)> {
        let Subscription { store, columns, list, .. } = &self.subscriptions[index];
        if *columns == 0 || at >= list.len() {
            return None;
        }
        let store = &self.stores[*store];
        let (trie, entries) = (store.trie(), list.entries(at, store, &self.tails));
        Some((
            Plain { log: trie.log(), width: trie.width(), columns: *columns, entries },
            list.len(),
        ))
    }

    /// Serves a call without a frame, if it can.
    pub(crate) fn load(
        &mut self,
        store: StoreIndex,
        (call, variables): (&[Term], u32),
        terms: &mut Terms,
    ) -> Result<Option<Loaded>> {
        let (mut template, shapes) = (Symbols::new(), self.stores[store].shape_count());
        Self::template(terms, self.spine(store), call, &mut template)?;
        let loaded = load::load((store, &mut self.stores[store]), terms, (&template, variables));
        if self.stores[store].shape_count() > shapes {
            // A new shape is kept, and may hold the call's functors.
            terms.end_trial(true);
        }
        loaded
    }

    pub(crate) fn read_view(
        &self,
        view: View,
        terms: &mut Terms,
        range: (Row, u32),
        tokens: Output,
    ) -> Result<Batch> {
        load::read(&self.stores[view.store], view.shape, terms, range, tokens)
    }

    /// The number of variables of the calls that a view serves.
    pub(crate) fn view_variables(&self, view: View) -> u32 {
        let symbols = self.stores[view.store].index(view.shape).probe().shape().symbols();
        symbols.iter().filter_map(|symbol| symbol.as_variable()).max().map_or(0, |last| last + 1)
    }

    pub(crate) fn mark(&self, terms: &Terms, marks: &mut Marks) -> Result<()> {
        for store in self.stores.iter() {
            let own = [store.trie().log(), self.symbols.list(store.spine())];
            let indexed = store.indexes().flat_map(|index| index.symbols());
            own.into_iter().chain(indexed).try_for_each(|symbols| marks.add(terms, symbols))?;
        }
        for subscription in self.subscriptions.iter() {
            marks.add(terms, self.symbols.list(subscription.template))?;
            if let Some(extra) = &subscription.extra {
                marks.add(terms, &extra.derived)?;
                extra.seen.symbols().try_for_each(|symbol| marks.add(terms, &[symbol]))?;
            }
        }
        Ok(())
    }
}
