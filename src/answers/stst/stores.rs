//! A table's stores and subscriptions, and which subgoal reads which store.
//!
//! A store's spine subsumes the calls of all its subscriptions.

use super::load::{self, Loaded, View};
use super::spine::common_spine;
use super::store::{Store, StoreIndex};
use super::subscription::{Pools, Subscriber, Subscription};
use super::template::Template;
use crate::answers::{Batch, Context, Plain};
use crate::arena::{Buf, Heap, Idx, IndexVec, Pool, index_type};
use crate::error::Result;
use crate::index::Shaped;
use crate::term::{self, Marks, Output, Style, Symbols, Term, Terms};
use crate::trie::{AnswerTrie, Row};

index_type! {
    pub(crate) struct SubscriptionIndex;
}

pub(crate) struct Stores {
    stores: IndexVec<StoreIndex, Store>,
    subscriptions: IndexVec<SubscriptionIndex, Subscription>,
    spines: Pool<Term>,
    pools: Pools,
}

impl Stores {
    pub(crate) fn new(heap: &Heap) -> Self {
        Self {
            stores: IndexVec::new(heap),
            subscriptions: IndexVec::new(heap),
            spines: Pool::new(heap),
            pools: Pools::new(heap),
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
        self.spines.list(self.stores[store].spine())
    }

    pub(crate) fn add(&mut self, spine: &[Term], trie: AnswerTrie) -> Result<StoreIndex> {
        self.stores.reserve()?;
        Ok(self.stores.push_reserved(Store::new(self.spines.add(spine)?, trie)))
    }

    /// Lets a subgoal read a store. Only in a subsumptive table can it have read another before.
    pub(crate) fn subscribe(
        &mut self,
        old: Option<SubscriptionIndex>,
        store: StoreIndex,
        goal: (&[Term], u32),
        terms: &mut Terms,
    ) -> Result<SubscriptionIndex> {
        if let Some(old) = old.filter(|&old| self.store_of(old) == store) {
            return Ok(old);
        }
        let mut symbols = Symbols::new();
        let template = Template::of(terms, self.spine(store), goal, &mut symbols)?;
        let Some(old) = old else {
            self.subscriptions.reserve()?;
            let subscription = Subscription::new(store, template, &mut self.pools)?;
            return Ok(self.subscriptions.push_reserved(subscription));
        };
        let left = &self.stores[self.store_of(old)];
        self.subscriptions[old].move_to(store, template, left, &mut self.pools, terms).map(|()| old)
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
        let store = match *self.subscriptions[old].own_store(&heap)? {
            Some(store) => store,
            None => self.add(call, AnswerTrie::new(variables, &heap))?,
        };
        *self.subscriptions[old].own_store(&heap)? = Some(store);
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
            *self.subscriptions[index].own_store(self.stores.heap())? = Some(store);
        }
        Ok(())
    }

    /// Makes the STST, or widens its spine, so that it can hold a generator's answers. Says
    /// whether it was widened, after which its consumers must watch it anew.
    pub(crate) fn fit_spine(&mut self, call: &[Term], terms: &mut Terms) -> Result<bool> {
        let old = self.stores.get(Self::stst()).map(|store| self.spines.list(store.spine()));
        let mut spine = Symbols::new();
        if let Some(old) = old
            && (old.len() == call.len() || term::matches(terms, old, call, &mut spine)?)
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
        let Self { stores, subscriptions, spines, pools } = self;
        let (store, mut symbols, mut row) =
            (&mut stores[Self::stst()], Symbols::new(), Symbols::new());
        let old = (spines.list(store.spine()), store.trie().width() as u32);
        let columns = Template::of(terms, spine, old, &mut symbols)?.symbols();
        for old in store.trie().rows() {
            term::substitute(terms, columns, old, &mut row)?;
            term::canonical(terms, &mut row)?;
            trie.insert(&row)?;
        }
        let mut targets = Buf::new(trie.heap());
        for index in subscriptions.indexes() {
            targets.push(subscriptions[index].widened(columns, &trie, store, pools, terms)?)?;
        }
        store.widen(spines.add(spine)?, trie, columns, terms)?;
        for index in subscriptions.indexes().rev() {
            subscriptions[index].retarget(targets.pop().expect("one for each"), pools);
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn subscriber(&mut self, index: SubscriptionIndex, alone: bool) -> Subscriber<'_> {
        let subscription = &mut self.subscriptions[index];
        subscription.with(&mut self.stores[subscription.store()], &mut self.pools, alone)
    }

    #[inline]
    fn with_store(&self, index: SubscriptionIndex) -> (&Subscription, &Store) {
        (&self.subscriptions[index], &self.stores[self.store_of(index)])
    }

    pub(crate) fn store_of(&self, index: SubscriptionIndex) -> StoreIndex {
        self.subscriptions[index].store()
    }

    /// The length of the return list.
    pub(crate) fn len(&self, index: SubscriptionIndex) -> u32 {
        self.subscriptions[index].len()
    }

    pub(crate) fn timestamp(&self, index: SubscriptionIndex) -> u32 {
        self.subscriptions[index].timestamp()
    }

    pub(crate) fn is_closed(&self, index: SubscriptionIndex) -> bool {
        self.subscriptions[index].is_closed()
    }

    /// Whether retrieving would add nothing. A subgoal that is `waited_for` and has not been woken
    /// need not look. May err towards no.
    #[inline(always)]
    pub(crate) fn has_retrieved_all(
        &self,
        index: SubscriptionIndex,
        waited_for: impl Fn() -> bool,
    ) -> bool {
        let (subscription, store) = self.with_store(index);
        subscription.has_had_all(store) || store.is_quiet() && waited_for()
    }

    /// The pending answers that the paper would have: those up to the timestamp.
    pub(crate) fn pending(&self, index: SubscriptionIndex) -> impl Iterator<Item = Row> {
        let subscription = &self.subscriptions[index];
        subscription.pending_rows().filter(|row| row.timestamp() <= subscription.timestamp())
    }

    /// The bindings of one answer of a return list, as a tuple.
    pub(crate) fn bindings(
        &self,
        index: SubscriptionIndex,
        at: u32,
        terms: &mut Terms,
        bindings: &mut Symbols,
    ) -> Result<()> {
        let (subscription, store) = self.with_store(index);
        subscription.bindings(at, store, &self.pools, terms, bindings)
    }

    /// Writes the answers from `at` on, while they fit, up to `most`. There is one at `at`.
    #[inline]
    pub(crate) fn read(
        &self,
        index: SubscriptionIndex,
        terms: &mut Terms,
        (at, most): (u32, u32),
        tokens: Output,
    ) -> Result<Batch> {
        let ((subscription, store), mut symbols) = (self.with_store(index), Symbols::new());
        Batch::fill(at..subscription.len(), most, tokens, |at, tokens| {
            subscription.symbols(at, store, &self.pools, terms, &mut symbols)?;
            term::emit(terms, &symbols, Style::Usual, tokens)
        })
    }

    /// As `Answers::plain`.
    #[inline]
    pub(crate) fn plain(&self, index: SubscriptionIndex, at: u32) -> Option<(Plain<'_>, u32)> {
        let subscription = &self.subscriptions[index];
        if at >= subscription.len() {
            return None;
        }
        let plain = subscription.plain(at, &self.stores[subscription.store()], &self.pools)?;
        Some((plain, subscription.len()))
    }

    /// Serves a call without a frame, if it can.
    pub(crate) fn load(
        &mut self,
        store: StoreIndex,
        goal: (&[Term], u32),
        terms: &mut Terms,
    ) -> Result<Option<Loaded>> {
        let (mut symbols, shapes) = (Symbols::new(), self.stores[store].shape_count());
        let template = Template::of(terms, self.spine(store), goal, &mut symbols)?;
        let loaded = load::load(store, &mut self.stores[store], terms, template);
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
        (first, most): (Row, u32),
        tokens: Output,
    ) -> Result<Batch> {
        load::read(&self.stores[view.store], view.shape, terms, first, most, tokens)
    }

    /// The number of variables of the calls that a view serves.
    pub(crate) fn view_variables(&self, view: View) -> u32 {
        let symbols = self.stores[view.store].index(view.shape).shape().symbols();
        symbols.iter().filter_map(|symbol| symbol.as_variable()).max().map_or(0, |last| last + 1)
    }

    pub(crate) fn mark(&self, terms: &Terms, marks: &mut Marks) -> Result<()> {
        for store in self.stores.iter() {
            let own = [store.trie().log(), self.spines.list(store.spine())];
            let indexed = store.indexes().flat_map(|index| index.symbols());
            own.into_iter().chain(indexed).try_for_each(|symbols| marks.add(terms, symbols))?;
        }
        self.subscriptions.iter().try_for_each(|it| it.mark(&self.pools, terms, marks))
    }
}
