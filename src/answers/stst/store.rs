//! A store: a time-stamped trie that several subgoals read, with its indexes. A subsumptive table
//! has one per generator, and a retroactive table has one in all.

use crate::answers::Context;
use crate::arena::{Boxed, Buf, Heap, IndexVec, Set, Shared, Span, boxed, index_type};
use crate::error::Result;
use crate::index::{Chain, Index, Links, Probe, get_or_make};
use crate::term::{Dictionary, Shape, Term, Terms, hash_terms, same};
use crate::trie::{AnswerTrie, FrameIndex};
use parking_lot::Mutex;

/// A chain takes memory for every row, whatever fits its shape. Past this many, the oldest goes.
const MOST_CHAINS: usize = 256;

index_type! {
    pub(crate) struct StoreIndex;
}

index_type! {
    /// An `Index` in its store.
    pub(crate) struct ShapeIndex;
}

/// The compiled STST once it is shared: frozen, reference-counted, and the only part of a space
/// that other threads see.
pub(crate) struct Compiled {
    dictionary: Shared<Dictionary>,
    trie: AnswerTrie,
    /// Built by whichever space asks first. A space locks this once per shape.
    chains: Mutex<Buf<(Buf<Term>, Shared<Chain>)>>,
    chain_heap: Heap,
}

impl Compiled {
    /// Takes the rows out of `trie`, unless it fails.
    pub(crate) fn new(
        dictionary: Shared<Dictionary>,
        trie: &mut AnswerTrie,
    ) -> Result<Shared<Self>> {
        let (vacant, chain_heap) = (Shared::vacant()?, Heap::new()?);
        let trie = std::mem::replace(trie, AnswerTrie::new(0, trie.heap()));
        Ok(vacant.fill(Self {
            dictionary,
            trie,
            chains: Mutex::new(Buf::new(&chain_heap)),
            chain_heap,
        }))
    }

    pub(crate) fn dictionary(&self) -> Shared<Dictionary> {
        self.dictionary.clone()
    }

    pub(crate) fn trie(&self) -> &AnswerTrie {
        &self.trie
    }

    pub(crate) fn chain_bytes(&self) -> usize {
        self.chain_heap.used()
    }

    fn chain(&self, probe: &Probe, terms: &Terms) -> Result<Shared<Chain>> {
        let (mut chains, symbols) = (self.chains.lock(), probe.shape().symbols());
        if let Some((_, chain)) = chains.iter().find(|(shape, _)| same(shape, symbols)) {
            return Ok(chain.clone());
        }
        let mut chain = Chain::new(&self.chain_heap);
        chain.catch_up(probe, (&self.trie, terms))?;
        let chain = Shared::new(chain)?;
        chains.push((Buf::of(symbols, &self.chain_heap)?, chain.clone()))?;
        if chains.len() > MOST_CHAINS {
            chains.rotate_left(1);
            chains.pop();
        }
        Ok(chain)
    }
}

/// Whether frames wait for a store's rows, and whether the scheduler is due to hear of new ones.
#[derive(Clone, Copy, PartialEq)]
enum Watched {
    Never,
    Quiet,
    Queued,
}

struct Indexes {
    all: IndexVec<ShapeIndex, Index>,
    by_shape: Set<ShapeIndex>,
    /// Those that have a chain, oldest first.
    chained: Buf<ShapeIndex>,
    watched: Buf<ShapeIndex>,
}

pub(crate) struct Store {
    /// Empty while `compiled` has the rows. Its heap serves the indexes.
    own: AnswerTrie,
    compiled: Option<Shared<Compiled>>,
    /// What all of its answers are instances of. Its variables are the trie's columns.
    spine: Span,
    indexes: Option<Boxed<Indexes>>,
    watched: Watched,
}

impl Store {
    pub(super) fn new(spine: Span, own: AnswerTrie, compiled: Option<Shared<Compiled>>) -> Self {
        Self { own, compiled, spine, indexes: None, watched: Watched::Never }
    }

    /// Gives a new, empty store its rows.
    pub(crate) fn fill_with(&mut self, trie: AnswerTrie) {
        self.own = trie;
    }

    pub(super) fn spine(&self) -> Span {
        self.spine
    }

    pub(super) fn heap(&self) -> &Heap {
        self.own.heap()
    }

    #[inline]
    pub(crate) fn trie(&self) -> &AnswerTrie {
        self.compiled.as_ref().map_or(&self.own, |compiled| &compiled.trie)
    }

    /// The trie, for rows that its watchers must hear of.
    #[inline(always)]
    pub(super) fn trie_to_fill(
        &mut self,
        me: StoreIndex,
        context: &mut Context,
    ) -> Result<&mut AnswerTrie> {
        if self.watched == Watched::Quiet {
            self.own.heap().exempt(|| context.news.queue_store(context.table, me))?;
            self.watched = Watched::Queued;
        }
        Ok(&mut self.own)
    }

    pub(crate) fn compiled(&self) -> Option<&Shared<Compiled>> {
        self.compiled.as_ref()
    }

    /// Freezes the trie, whose terms are in `dictionary`.
    pub(crate) fn share(&mut self, dictionary: Shared<Dictionary>) -> Result<Shared<Compiled>> {
        if self.compiled.is_none() {
            self.compiled = Some(Compiled::new(dictionary, &mut self.own)?);
        }
        Ok(self.compiled.clone().expect("it was just made"))
    }

    pub(crate) fn indexes(&self) -> impl Iterator<Item = &Index> {
        self.indexes.iter().flat_map(|indexes| indexes.all.iter())
    }

    pub(super) fn shape_count(&self) -> usize {
        self.indexes.as_ref().map_or(0, |indexes| indexes.all.len())
    }

    /// Finds or makes the index of a shape. It costs little until it is used.
    pub(super) fn shape(&mut self, shape: Shape) -> Result<ShapeIndex> {
        let (heap, symbols) = (self.own.heap(), shape.symbols());
        let Indexes { all, by_shape, .. } = get_or_make(&mut self.indexes, heap, || Indexes {
            all: IndexVec::new(heap),
            by_shape: Set::new(heap),
            chained: Buf::new(heap),
            watched: Buf::new(heap),
        })?;
        let is_it = |known| same(all[known].probe().shape().symbols(), symbols);
        if let Some(known) = by_shape.find(hash_terms(symbols), is_it) {
            return Ok(known);
        }
        let (new, probe) = (all.reserve()?, Probe::new(shape, heap)?);
        by_shape.insert(hash_terms(symbols), new, |old| hash_shape(&all[old]))?;
        Ok(all.push_reserved(Index::new(probe)))
    }

    #[inline]
    pub(super) fn index(&self, shape: ShapeIndex) -> &Index {
        &self.indexes.as_ref().expect("the store gave the shape").all[shape]
    }

    #[inline]
    pub(super) fn index_mut(&mut self, shape: ShapeIndex) -> (&mut Index, &AnswerTrie) {
        let index = &mut self.indexes.as_mut().expect("the store gave the shape").all[shape];
        (index, self.compiled.as_ref().map_or(&self.own, |compiled| &compiled.trie))
    }

    /// Gives an index a chain that has seen the whole log.
    pub(super) fn link(&mut self, shape: ShapeIndex, terms: &Terms) -> Result<()> {
        let Indexes { all, chained, .. } = &mut **self.indexes.as_mut().expect("it has a shape");
        let (links, probe) = all[shape].links_mut();
        if let Links::Scanned = links {
            chained.reserve(1)?;
            *links = match &self.compiled {
                Some(compiled) => Links::Shared(compiled.chain(probe, terms)?),
                None => Links::Own(boxed(Chain::new(self.own.heap()), self.own.heap())?),
            };
            chained.push_reserved(shape);
        }
        if let Links::Own(chain) = links {
            let trie = self.compiled.as_ref().map_or(&self.own, |compiled| &compiled.trie);
            chain.catch_up(probe, (trie, terms))?;
        }
        if chained.len() > MOST_CHAINS {
            *all[chained[0]].links_mut().0 = Links::Scanned;
            chained.rotate_left(1);
            chained.pop();
        }
        Ok(())
    }

    pub(super) fn watch(
        &mut self,
        shape: ShapeIndex,
        terms: &Terms,
        key: &[Term],
        frame: FrameIndex,
    ) -> Result<()> {
        let watched = &mut self.indexes.as_mut().expect("it has a shape").watched;
        if let Err(place) = watched.binary_search(&shape) {
            watched.push(shape)?;
            watched[place..].rotate_right(1);
        }
        if self.watched == Watched::Never {
            self.watched = Watched::Quiet;
        }
        let (index, trie) = self.index_mut(shape);
        index.watch((trie, terms), key, frame)
    }

    /// Whether every watcher has been told of the rows that concern it.
    pub(super) fn is_quiet(&self) -> bool {
        self.watched == Watched::Quiet
    }

    /// Reports the frames that the new rows may concern, as `Index::wake` does.
    pub(crate) fn wake(
        &mut self,
        terms: &Terms,
        mut wake: impl FnMut(FrameIndex) -> bool,
    ) -> Result<()> {
        let trie = self.compiled.as_ref().map_or(&self.own, |compiled| &compiled.trie);
        if let Some(Indexes { all, watched, .. }) = self.indexes.as_deref_mut() {
            watched.iter().try_for_each(|&shape| all[shape].wake((trie, terms), &mut wake))?;
        }
        self.watched = Watched::Quiet;
        Ok(())
    }

    /// Takes the same rows under a wider spine, and for each index its shape under that spine.
    /// `by_shape` must have come from `shape_set`.
    pub(super) fn widen(
        &mut self,
        spine: Span,
        trie: AnswerTrie,
        mut probes: Buf<Probe>,
        by_shape: Set<ShapeIndex>,
    ) {
        (self.spine, self.own) = (spine, trie);
        if let Some(indexes) = &mut self.indexes {
            for shape in indexes.all.indexes().rev() {
                indexes.all[shape].reshape(probes.pop().expect("one for each index"));
            }
            indexes.by_shape = by_shape;
        }
    }

    pub(super) fn shape_set(probes: &[Probe], heap: &Heap) -> Result<Set<ShapeIndex>> {
        let (mut set, hash) = (Set::new(heap), |probe: &Probe| hash_terms(probe.shape().symbols()));
        let shapes = probes
            .iter()
            .enumerate()
            .map(|(nth, probe)| (hash(probe), crate::arena::Idx::new(nth)));
        set.rebuild(probes.len(), shapes).map(|()| set)
    }
}

fn hash_shape(index: &Index) -> u64 {
    hash_terms(index.probe().shape().symbols())
}
