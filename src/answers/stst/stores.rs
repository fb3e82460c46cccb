//! A table's stores and subscriptions, and which subgoal reads which store.
//!
//! A store's spine subsumes the calls of all its subscriptions.

use super::load::{self, Loaded, View};
use super::spine::common_spine;
use super::store::{Store, StoreIndex};
use super::subscription::{Pools, Subscriber, Subscription};
use super::template::Template;
use crate::answers::{Batch, Context, Plain};
use crate::arena::{Buf, Heap, Slab, Stack, index_type};
use crate::error::Result;
use crate::index::Shaped;
use crate::term::{self, Goal, Marks, Output, Style, Symbols, Term, Terms};
use crate::trie::{AnswerTrie, Row};

index_type! {
    pub(crate) struct SubscriptionIndex;
}

pub(crate) struct Stores {
    stores: Slab<StoreIndex, Store>,
    subscriptions: Slab<SubscriptionIndex, Subscription>,
    pools: Pools,
    /// The store that the new generators of a retroactive table fill.
    stst: Option<StoreIndex>,
    /// The spine of the one that was sealed last, which the next starts with.
    spine: Buf<Term>,
    /// How often subgoals were abolished.
    era: u64,
}

impl Stores {
    pub(crate) fn new(heap: &Heap) -> Self {
        Self {
            stores: Slab::new(heap),
            subscriptions: Slab::new(heap),
            pools: Pools::new(heap),
            stst: None,
            spine: Buf::new(heap),
            era: 0,
        }
    }

    pub(crate) fn stst(&self) -> Option<StoreIndex> {
        self.stst
    }

    /// Whether there is no store, and no subgoal was ever abolished.
    pub(crate) fn are_pristine(&self) -> bool {
        self.count() == 0 && self.era == 0
    }

    /// The STST, while it has the answers of every generator that had no conditional one.
    pub(crate) fn first_stst(&self) -> Option<StoreIndex> {
        self.stst.filter(|_| self.era == 0)
    }

    /// Subgoals were abolished, so no new generator may start with the answers that are stored.
    pub(crate) fn seal(&mut self) {
        self.era += 1;
        if let Some(spine) =
            self.stst.take().and_then(|it| Buf::of(self.spine(it), self.spine.heap()).ok())
        {
            self.spine = spine;
        }
    }

    /// Whether a store is to stay whoever reads it. A host need not hold a cursor that it got
    /// after it last abolished.
    pub(crate) fn is_pinned(&self, store: StoreIndex) -> bool {
        self.stst == Some(store) || self.stores[store].viewed == Some(self.era)
    }

    /// Whether a subgoal has read nothing but the STST, which so has all its answers.
    pub(crate) fn is_at_home(&self, index: SubscriptionIndex) -> bool {
        self.stst == Some(self.store_of(index)) && !self.subscriptions[index].has_moved()
    }

    pub(crate) fn has_had_open(&self, index: SubscriptionIndex) -> bool {
        self.subscriptions[index].seen().is_some()
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = StoreIndex> {
        self.stores.indexes()
    }

    /// Every store's number is below this.
    pub(crate) fn end(&self) -> usize {
        self.stores.end()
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

    pub(crate) fn get_mut(&mut self, store: StoreIndex) -> Option<&mut Store> {
        self.stores.get_mut(store)
    }

    pub(crate) fn spine(&self, store: StoreIndex) -> &[Term] {
        self.stores[store].spine()
    }

    pub(crate) fn add(&mut self, spine: &[Term], trie: AnswerTrie) -> Result<StoreIndex> {
        self.stores.insert(Store::new(Buf::of(spine, self.spine.heap())?, trie))
    }

    pub(crate) fn add_stst(&mut self, spine: &[Term], trie: AnswerTrie) -> Result<StoreIndex> {
        self.add(spine, trie).map(|store| *self.stst.insert(store))
    }

    pub(crate) fn unsubscribe(&mut self, index: SubscriptionIndex) {
        self.subscriptions.remove(index).discard(&mut self.pools);
    }

    /// Removes stores that no subgoal reads.
    pub(crate) fn remove(&mut self, stores: &[StoreIndex]) {
        stores.iter().for_each(|&store| drop(self.stores.remove(store)));
        self.stores.sort_free_places();
        let is_gone = |store| self.stores.get(store).is_none();
        self.subscriptions.iter_mut().for_each(|it| it.forget_own_store(is_gone));
        if self.subscriptions.len() == 0 {
            self.pools = Pools::new(self.spine.heap());
        }
    }

    /// As `Slab::sort_free_places`, and `Slab::lower`.
    pub(crate) fn sort_free_places(&mut self) {
        self.subscriptions.sort_free_places();
    }

    pub(crate) fn lower(&mut self, index: SubscriptionIndex) -> Option<SubscriptionIndex> {
        self.subscriptions.lower(index)
    }

    /// Lets a subgoal read a store. It may have read another before.
    pub(crate) fn subscribe(
        &mut self,
        old: Option<SubscriptionIndex>,
        store: StoreIndex,
        goal: Goal,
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
            return self.subscriptions.insert(subscription);
        };
        let left = &self.stores[self.store_of(old)];
        self.subscriptions[old].move_to(store, template, left, &mut self.pools, terms).map(|()| old)
    }

    /// The store that a generator outside the STST fills: its own. `added` counts the
    /// answers that it gains. What the subgoal read from a lost producer are repeats for it, so its
    /// consumers need them there.
    pub(crate) fn own_store(
        &mut self,
        old: SubscriptionIndex,
        Goal { call, variables }: Goal,
        added: &mut u32,
        context: &mut Context,
    ) -> Result<StoreIndex> {
        let heap = self.stores.heap().clone();
        if self.reads_own(old, call) {
            return Ok(self.store_of(old));
        }
        let store = match *self.subscriptions[old].own_store(&heap)? {
            Some(store) => store,
            None => self.add(call, AnswerTrie::new(variables, &heap))?,
        };
        *self.subscriptions[old].own_store(&heap)? = Some(store);
        let mut bindings = Symbols::new();
        for at in 0..self.len(old) {
            self.bindings(old, at, context.terms, &mut bindings)?;
            *added +=
                u32::from(self.stores[store].trie_to_fill(store, context)?.insert(&bindings)?);
        }
        Ok(store)
    }

    /// One that has moved remembers its own store instead.
    fn reads_own(&self, index: SubscriptionIndex, call: &[Term]) -> bool {
        let store = self.store_of(index);
        self.stst != Some(store)
            && !self.subscriptions[index].has_moved()
            && self.spine(store) == call
    }

    /// Before a subgoal leaves for another store: notes its own, if that is the one that it reads.
    pub(crate) fn remember_own_store(
        &mut self,
        index: SubscriptionIndex,
        call: &[Term],
    ) -> Result<()> {
        let store = self.store_of(index);
        if self.reads_own(index, call) {
            *self.subscriptions[index].own_store(self.stores.heap())? = Some(store);
        }
        Ok(())
    }

    /// Makes the STST, or widens its spine, so that it can hold a generator's answers. Says
    /// whether it was widened, after which its consumers must watch it anew.
    pub(crate) fn fit_spine(&mut self, call: &[Term], terms: &mut Terms) -> Result<bool> {
        let sealed = if self.spine.is_empty() { call } else { &self.spine };
        let (old, mut spine) = (self.stst.map_or(sealed, |it| self.spine(it)), Symbols::new());
        if self.stst.is_some()
            && (old.len() == call.len() || term::matches(terms, old, call, &mut spine)?)
        {
            return Ok(false);
        }
        spine.clear();
        let trie = AnswerTrie::new(common_spine(terms, old, call, &mut spine)?, self.stores.heap());
        match self.stst {
            None => self.add_stst(&spine, trie).map(|_| false),
            Some(stst) => self.rewrite(stst, &spine, trie, terms).map(|()| true),
        }
    }

    /// Rewrites the rows, templates and shapes for a wider spine. Rows keep their timestamps.
    fn rewrite(
        &mut self,
        stst: StoreIndex,
        spine: &[Term],
        mut trie: AnswerTrie,
        terms: &mut Terms,
    ) -> Result<()> {
        let Self { stores, subscriptions, pools, .. } = self;
        let (store, mut symbols, mut row) = (&mut stores[stst], Symbols::new(), Symbols::new());
        let old = Goal { call: store.spine(), variables: store.trie().width() as u32 };
        let columns = Template::of(terms, spine, old, &mut symbols)?.symbols();
        for old in store.trie().rows() {
            term::substitute(terms, columns, old, &mut row)?;
            term::canonical(terms, &mut row)?;
            trie.insert(&row)?;
        }
        let (mut readers, mut targets) = (Stack::<SubscriptionIndex>::new(), Buf::new(trie.heap()));
        let mut all = subscriptions.indexes().filter(|&it| subscriptions[it].store() == stst);
        all.try_for_each(|index| readers.push(index))?;
        drop(all);
        for &index in readers.iter() {
            targets.push(subscriptions[index].widened(columns, &trie, store, pools, terms)?)?;
        }
        store.widen(Buf::of(spine, trie.heap())?, trie, columns, terms)?;
        for &index in readers.iter().rev() {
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
        goal: Goal,
        terms: &mut Terms,
    ) -> Result<Option<Loaded>> {
        let (mut symbols, shapes) = (Symbols::new(), self.stores[store].shape_count());
        let template = Template::of(terms, self.spine(store), goal, &mut symbols)?;
        let loaded = load::load(store, &mut self.stores[store], terms, template);
        self.stores[store].viewed = Some(self.era);
        if self.stores[store].shape_count() > shapes {
            // A new shape is kept, and may hold the call's functors.
            terms.keep_added();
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
        marks.add(terms, &self.spine)?;
        for store in self.stores.iter() {
            let own = [store.trie().log(), store.spine()];
            let indexed = store.indexes().flat_map(|index| index.symbols());
            own.into_iter().chain(indexed).try_for_each(|symbols| marks.add(terms, symbols))?;
        }
        self.subscriptions.iter().try_for_each(|it| it.mark(&self.pools, terms, marks))
    }
}
