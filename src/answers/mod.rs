//! A table's answers. Each subgoal has a `List`, whose positions never change their meaning, and
//! `Answers` owns whatever does not fit into the list itself.

mod batch;
mod best;
mod counts;
mod insert;
mod keyed;
mod modes;
mod news;
mod packed;
mod read;
mod stst;
mod well_founded;

pub(crate) use batch::Batch;
pub(crate) use counts::Counts;
pub(crate) use insert::Offer;
pub(crate) use keyed::Keyed;
pub use modes::ArgumentMode;
pub(crate) use modes::Modes;
pub(crate) use news::{ConsumerIndex, Context, News, Served, TableIndex, WatchIndex};
pub(crate) use read::Next;
pub(crate) use stst::{Loaded, StoreIndex, Stores, SubscriptionIndex, View};
pub(crate) use well_founded::{AtomIndex, Literal, Program};

use crate::arena::{Cell, Heap, Idx, Set, Slab, Stack, hash, index_type};
use crate::error::Result;
use crate::term::{Goal, Marks, STST_FLOAT, STST_INTEGER, Symbols, Term, Terms, Token};
use crate::trie::{AnswerTrie, FrameIndex};
use batch::{Entries, Plain};
use best::Best;
use counts::Case;
use packed::Packed;

index_type! {
    pub(crate) struct TrieIndex;
}

index_type! {
    pub(crate) struct PackedIndex;
}

index_type! {
    pub(crate) struct KeyedIndex;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Truth {
    True,
    False,
    Undefined,
    /// Its component is not complete.
    Unsettled,
}

/// A subgoal's answers. A tag of its own is cheaper to test than one that hides in `Best`.
#[derive(Clone, Copy, Default)]
#[repr(u8)]
pub(crate) enum List {
    #[default]
    Empty,
    /// One answer of at most two bindings. Most memoised calls need no more.
    Single([Term; 2]),
    /// One answer that is a large integer or a float, which so needs no place in the dictionary.
    Number {
        float: bool,
        bits: [u32; 2],
    },
    Best(Best),
    /// The log of a variant subgoal's own trie.
    Own(TrieIndex),
    /// In place of that, once it is long and gets a compound term with a variable.
    Packed(PackedIndex),
    /// Rows of a store, in a subsumptive or retroactive table.
    Subscribed(SubscriptionIndex),
    /// In a table with stores, only those of a subgoal that has had a conditional answer.
    Keyed(KeyedIndex),
}

impl List {
    /// As a complete frame keeps it: a kind below 16, and two words. `Empty` is all zeros.
    #[inline(always)]
    pub(crate) fn pack(self) -> (u32, [u32; 2]) {
        let place = |kind, index: usize| (kind, [index as u32, 0]);
        match self {
            Self::Empty => (0, [0; 2]),
            Self::Single(only) => (1, only.map(Term::word)),
            Self::Number { float, bits } => (2 + u32::from(float), bits),
            Self::Best(best) => (4 + best.len(), [best.value().map_or(0, Term::word), best.end()]),
            Self::Own(index) => place(6, index.index()),
            Self::Packed(index) => place(7, index.index()),
            Self::Subscribed(index) => place(8, index.index()),
            Self::Keyed(index) => place(9, index.index()),
        }
    }

    #[inline(always)]
    pub(crate) fn unpack(kind: u32, words @ [first, second]: [u32; 2]) -> Self {
        match kind {
            1 => Self::Single(words.map(Term::from_word)),
            2 | 3 => Self::Number { float: kind == 3, bits: words },
            4 | 5 => {
                Self::Best(Best::complete((kind == 5).then_some(Term::from_word(first)), second))
            }
            6 => Self::Own(Idx::new(first as usize)),
            7 => Self::Packed(Idx::new(first as usize)),
            8 => Self::Subscribed(Idx::new(first as usize)),
            9 => Self::Keyed(Idx::new(first as usize)),
            _ => Self::Empty,
        }
    }

    pub(crate) fn subscription(self) -> Option<SubscriptionIndex> {
        if let Self::Subscribed(subscription) = self { Some(subscription) } else { None }
    }

    /// Whether a packed list has an answer, if nothing more is to be said of the answers.
    #[inline(always)]
    pub(crate) fn verdict(kind: u32, variables: u32) -> Option<bool> {
        (kind == 0 || kind == 1 && variables == 0).then_some(kind == 1)
    }

    pub(crate) fn is_keyed(self) -> bool {
        matches!(self, Self::Keyed(_))
    }

    pub(crate) fn number(self) -> Option<Token> {
        let Self::Number { float, bits: [low, high] } = self else { return None };
        let kind = if float { STST_FLOAT } else { STST_INTEGER };
        Some(Token::new(kind, 0, u64::from(high) << 32 | u64::from(low)))
    }

    /// Gives a number its term, for operations that work on terms.
    fn intern(&mut self, terms: &mut Terms) -> Result<()> {
        if let Some(token) = self.number() {
            *self = Self::Single([terms.constant(&token)?, Term::default()]);
        }
        Ok(())
    }
}

/// What became of an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Insertion {
    New,
    Repeated,
    /// The host must join it with the present answer.
    Join,
    /// Its generator no longer runs.
    Pruned,
}

pub(crate) struct Answers {
    tries: Slab<TrieIndex, AnswerTrie>,
    packed: Slab<PackedIndex, Packed>,
    stores: Stores,
    keyed: Slab<KeyedIndex, Keyed>,
    /// With argument modes: the store made of each complete subgoal that has served as a producer,
    /// if its answers are ground.
    published: Set<(FrameIndex, Option<StoreIndex>)>,
    counts: Counts,
    heap: Heap,
}

impl Answers {
    pub(crate) fn new(heap: &Heap) -> Self {
        Self {
            tries: Slab::new(heap),
            packed: Slab::new(heap),
            stores: Stores::new(heap),
            keyed: Slab::new(heap),
            published: Set::new(heap),
            counts: Counts::default(),
            heap: heap.clone(),
        }
    }

    pub(crate) fn counts(&self) -> &Counts {
        &self.counts
    }

    pub(crate) fn stores(&self) -> &Stores {
        &self.stores
    }

    pub(crate) fn stores_mut(&mut self) -> &mut Stores {
        &mut self.stores
    }

    /// Counts answers that came into a store by another road than insertion.
    pub(crate) fn count_stored(&mut self, answers: u32) {
        self.counts.add_answers(answers);
    }

    /// The rows of a list that has had a conditional answer.
    pub(crate) fn conditional(&self, list: List) -> Option<&Keyed> {
        let List::Keyed(index) = list else { return None };
        Some(&self.keyed[index]).filter(|keyed| keyed.clauses().is_some())
    }

    /// Prepares a list that is its subgoal's own for a run of the clauses.
    #[inline(always)]
    pub(crate) fn begin(
        &mut self,
        list: &mut List,
        call: &[Term],
        modes: Option<&Modes>,
        terms: &Terms,
    ) -> Result<()> {
        match (*list, modes) {
            (List::Empty, None) => Ok(()),
            (List::Empty, Some(modes)) => match modes.of_only_variable(call) {
                Some(mode) => {
                    *list = List::Best(Best::new(mode));
                    Ok(())
                }
                None => self.begin_moded(list, call, modes, terms),
            },
            _ => self.restart(list),
        }
    }

    #[inline(never)]
    fn begin_moded(
        &mut self,
        list: &mut List,
        call: &[Term],
        modes: &Modes,
        terms: &Terms,
    ) -> Result<()> {
        let mut variables = Stack::new();
        modes.of_variables(terms, call, &mut variables)?;
        *list = match *variables {
            _ if variables.iter().all(|mode| mode.keeps_all()) => List::Empty,
            [only] => List::Best(Best::new(only)),
            _ => {
                let keyed = Keyed::new(variables.iter().copied(), modes.is_apart(), 0, &self.heap)?;
                List::Keyed(self.keyed.insert(keyed)?)
            }
        };
        Ok(())
    }

    #[inline(never)]
    fn restart(&mut self, list: &mut List) -> Result<()> {
        let before = self.count(*list);
        match list {
            List::Best(best) => best.restart(),
            List::Keyed(index) => self.keyed[*index].restart()?,
            _ => return Ok(()),
        }
        self.counts.recount(before, self.count(*list));
        Ok(())
    }

    /// What `publish` gave for a frame.
    pub(crate) fn published_for(&self, frame: FrameIndex) -> Option<Option<StoreIndex>> {
        self.published.find(hash_frame(frame), |(it, _)| it == frame).map(|(_, store)| store)
    }

    /// Copies a complete moded subgoal's answers into a store, unless one is open: the rows that
    /// match a call would need aggregating again.
    pub(crate) fn publish(
        &mut self,
        frame: FrameIndex,
        list: List,
        Goal { call, variables }: Goal,
        terms: &mut Terms,
    ) -> Result<Option<StoreIndex>> {
        self.published.reserve(|(frame, _)| hash_frame(frame))?;
        let trie = self.to_trie(list, variables, terms, &self.heap)?;
        let store = trie.is_ground().then(|| self.stores.add(call, trie)).transpose()?;
        self.published.replace_reserved(hash_frame(frame), (frame, store), |_| false);
        Ok(store)
    }

    pub(crate) fn published(&self) -> impl Iterator<Item = StoreIndex> {
        self.published.iter().filter_map(|(_, store)| store)
    }

    pub(crate) fn unpublish(&mut self, frame: FrameIndex) {
        self.published.remove(hash_frame(frame), |(it, _)| it == frame);
    }

    /// Moves a generator's own answers into a store, where others can read them.
    pub(crate) fn give_store(
        &mut self,
        list: &mut List,
        goal: Goal,
        terms: &mut Terms,
    ) -> Result<()> {
        // A trie of its own moves only once nothing can fail.
        let first = match *list {
            List::Own(index) => self.tries[index].reopen().map(|()| List::Empty)?,
            other => other,
        };
        let store =
            self.stores.add(goal.call, self.to_trie(first, goal.variables, terms, &self.heap)?)?;
        let subscription = self.stores.subscribe(None, store, goal, terms)?;
        match (std::mem::replace(list, List::Subscribed(subscription)), self.stores.get_mut(store))
        {
            (List::Own(trie), Some(store)) => store.fill_with(self.tries.remove(trie)),
            (copied, _) => self.free(copied),
        }
        self.stores.subscriber(subscription, false).take_own_rows();
        Ok(())
    }

    /// Ends a subscription, and gives a list of its own with the same answers.
    pub(crate) fn leave_store(
        &mut self,
        list: List,
        variables: u32,
        terms: &mut Terms,
    ) -> Result<List> {
        let trie = self.to_trie(list, variables, terms, &self.heap)?;
        let (count, term) = (trie.len(), |nth| trie.log().get(nth).copied().unwrap_or_default());
        let own = match count {
            0 => List::Empty,
            1 if variables <= 2 => List::Single([term(0), term(1)]),
            _ => List::Own(self.tries.insert(trie)?),
        };
        self.free(list);
        self.counts.add_answers(count);
        Ok(own)
    }

    /// Ends a subscription that has at most one binding in all, and gives a copy that is not counted.
    pub(crate) fn copy_small(
        &mut self,
        list: List,
        variables: u32,
        terms: &mut Terms,
    ) -> Option<List> {
        let mut only = Symbols::new();
        let copy = match self.end(list) {
            0 => List::Empty,
            1 if variables <= 1 && self.bindings(list, variables, 0, terms, &mut only).is_ok() => {
                List::Single([only.first().copied().unwrap_or_default(), Term::default()])
            }
            _ => return None,
        };
        self.free(list);
        Some(copy)
    }

    /// Frees stores that nobody reads. Their rows are `counted` unless they were copies.
    pub(crate) fn free_stores(&mut self, stores: &[StoreIndex], counted: bool) {
        for &store in stores.iter().filter(|_| counted) {
            self.counts.recount(self.stores.trie(store).len(), 0);
        }
        self.stores.remove(stores);
    }

    /// As `Slab::sort_free_places`.
    pub(crate) fn sort_free_places(&mut self) {
        self.tries.sort_free_places();
        self.packed.sort_free_places();
        self.keyed.sort_free_places();
        self.stores.sort_free_places();
        self.published.shrink(|(frame, _)| hash_frame(frame));
    }

    /// As `Slab::lower`.
    pub(crate) fn lower(&mut self, list: List) -> Option<List> {
        match list {
            List::Own(index) => self.tries.lower(index).map(List::Own),
            List::Packed(index) => self.packed.lower(index).map(List::Packed),
            List::Keyed(index) => self.keyed.lower(index).map(List::Keyed),
            List::Subscribed(index) => self.stores.lower(index).map(List::Subscribed),
            _ => None,
        }
    }

    /// Copies a generator's own answers, which are ground, into an STST that is being made. No
    /// other subgoal of it has an answer that matches.
    pub(crate) fn copy_to_stst(
        &self,
        list: List,
        goal: Goal,
        stores: &mut Stores,
        context: &mut Context,
    ) -> Result<SubscriptionIndex> {
        let stst = stores.stst().expect("its spine was fitted");
        let index = stores.subscribe(None, stst, goal, context.terms)?;
        let (mut subscriber, mut bindings) = (stores.subscriber(index, true), Symbols::new());
        for at in 0..self.end(list) {
            self.bindings(list, goal.variables, at, context.terms, &mut bindings)?;
            insert::into_store(&mut subscriber, &bindings, &mut Counts::default(), context)?;
        }
        Ok(index)
    }

    /// Frees what only a generator needs. Its answers are all in its list.
    #[inline(always)]
    pub(crate) fn finish(&mut self, list: List) {
        match list {
            List::Own(index) => self.tries[index].finish(),
            List::Packed(index) => self.packed[index].finish(),
            List::Subscribed(index) => self.stores.subscriber(index, false).close(),
            List::Keyed(index) => self.keyed[index].finish(),
            _ => {}
        }
    }

    /// Gives conditional answers their truth, as `Keyed::settle` does.
    pub(crate) fn settle(&mut self, list: &mut List, rows: &[Truth], literals: &[Truth]) {
        let (List::Keyed(index), before) = (*list, self.count(*list)) else { return };
        self.keyed[index].settle(rows, literals);
        self.counts.recount(before, self.keyed[index].len());
        self.simplify_ground(list);
    }

    /// As `Keyed::merge`.
    pub(crate) fn merge(&mut self, list: List, terms: &mut Terms) -> Result<()> {
        let (List::Keyed(index), before) = (list, self.count(list)) else { return Ok(()) };
        self.keyed[index]
            .merge(terms)
            .map(|()| self.counts.recount(before, self.keyed[index].len()))
    }

    /// A ground subgoal that is true or false needs no rows.
    fn simplify_ground(&mut self, list: &mut List) {
        let List::Keyed(index) = *list else { return };
        *list = match &self.keyed[index] {
            keyed if !keyed.is_ground() => return,
            keyed if keyed.has_true_answer() => List::Single(Default::default()),
            keyed if keyed.len() == 0 => List::Empty,
            _ => return,
        };
        self.keyed.remove(index);
    }

    /// Frees the answers of a subgoal that is gone. The rows of a store stay.
    pub(crate) fn remove(&mut self, list: List) {
        self.counts.recount(if list.subscription().is_some() { 0 } else { self.count(list) }, 0);
        self.free(list);
    }

    /// Frees a list whose answers are now in another.
    pub(crate) fn free(&mut self, list: List) {
        match list {
            List::Own(index) => drop(self.tries.remove(index)),
            List::Packed(index) => drop(self.packed.remove(index)),
            List::Keyed(index) => drop(self.keyed.remove(index)),
            List::Subscribed(index) => self.stores.unsubscribe(index),
            _ => {}
        }
    }

    /// The answers of a list, as a trie of their own.
    pub(crate) fn to_trie(
        &self,
        list: List,
        variables: u32,
        terms: &mut Terms,
        heap: &Heap,
    ) -> Result<AnswerTrie> {
        if let List::Own(index) = list {
            return self.tries[index].copy(heap);
        }
        let (mut trie, mut bindings, mut position) =
            (AnswerTrie::new(variables, heap), Symbols::new(), 0);
        while let Some(next) = self.next(list, position) {
            self.bindings(list, variables, next.position, terms, &mut bindings)?;
            trie.insert(&bindings)?;
            position = next.position + 1;
        }
        Ok(trie)
    }

    /// Marks the terms of a list that is in no store.
    pub(crate) fn mark(&self, list: List, terms: &Terms, marks: &mut Marks) -> Result<()> {
        match list {
            List::Single(bindings) => marks.add(terms, &bindings),
            List::Best(best) => marks.add(terms, best.value().as_slice()),
            List::Own(index) => marks.add(terms, self.tries[index].log()),
            List::Packed(index) => (0..self.end(list)).try_for_each(|at| {
                let mut symbols = Symbols::new();
                self.packed[index].symbols(at, &mut symbols)?;
                marks.add(terms, &symbols)
            }),
            List::Keyed(index) => marks.add(terms, self.keyed[index].terms()),
            List::Empty | List::Number { .. } | List::Subscribed(_) => Ok(()),
        }
    }
}

fn hash_frame(frame: FrameIndex) -> u64 {
    hash(frame.index() as u64)
}
