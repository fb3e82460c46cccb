//! A store: a time-stamped trie that several subgoals read, with its indexes. A subsumptive table
//! has one per generator, and a retroactive table has one in all.

use crate::answers::Context;
use crate::arena::{Boxed, Buf, Heap, index_type};
use crate::error::Result;
use crate::index::{ByShape, Index, Shaped, get_or_make};
use crate::term::{Shape, Symbols, Term, Terms, substitute};
use crate::trie::{AnswerTrie, FrameIndex};

index_type! {
    pub(crate) struct StoreIndex;
}

index_type! {
    /// An `Index` in its store.
    pub(crate) struct ShapeIndex;
}

/// Whether frames wait for a store's rows, and whether the scheduler is due to hear of new ones.
#[derive(Clone, Copy, PartialEq)]
enum Watched {
    Never,
    Quiet,
    Queued,
}

struct Indexes {
    by_shape: ByShape<ShapeIndex, Index>,
    /// Those that frames have watched, in order.
    watched: Buf<ShapeIndex>,
}

pub(crate) struct Store {
    own: AnswerTrie,
    /// What all of its answers are instances of. Its variables are the trie's columns.
    spine: Buf<Term>,
    indexes: Option<Boxed<Indexes>>,
    watched: Watched,
    /// The era in which it last served a call without a frame.
    pub(super) viewed: Option<u64>,
}

impl Store {
    pub(super) fn new(spine: Buf<Term>, own: AnswerTrie) -> Self {
        Self { own, spine, indexes: None, watched: Watched::Never, viewed: None }
    }

    /// Gives a new, empty store its rows.
    pub(crate) fn fill_with(&mut self, trie: AnswerTrie) {
        self.own = trie;
    }

    pub(super) fn spine(&self) -> &[Term] {
        &self.spine
    }

    pub(super) fn heap(&self) -> &Heap {
        self.own.heap()
    }

    #[inline]
    pub(crate) fn trie(&self) -> &AnswerTrie {
        &self.own
    }

    /// The trie, for rows that its watchers must hear of.
    #[inline]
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

    pub(crate) fn indexes(&self) -> impl Iterator<Item = &Index> {
        self.indexes.iter().flat_map(|indexes| indexes.by_shape.all().iter())
    }

    pub(super) fn shape_count(&self) -> usize {
        self.indexes.as_ref().map_or(0, |indexes| indexes.by_shape.all().len())
    }

    /// Finds or makes the index of a shape. It costs little until it is used.
    pub(super) fn shape(&mut self, shape: Shape) -> Result<ShapeIndex> {
        let heap = self.own.heap();
        let indexes = get_or_make(&mut self.indexes, heap, || Indexes {
            by_shape: ByShape::new(heap),
            watched: Buf::new(heap),
        })?;
        indexes.by_shape.find_or_make(shape, |heap| Index::new(shape, heap))
    }

    #[inline]
    pub(super) fn index(&self, shape: ShapeIndex) -> &Index {
        &self.indexes.as_ref().expect("the store gave a shape").by_shape.all()[shape]
    }

    #[inline]
    fn indexes_mut(&mut self) -> (&mut Indexes, &AnswerTrie) {
        (self.indexes.as_mut().expect("the store gave a shape"), &self.own)
    }

    #[inline]
    pub(super) fn index_mut(&mut self, shape: ShapeIndex) -> (&mut Index, &AnswerTrie) {
        let (indexes, trie) = self.indexes_mut();
        (indexes.by_shape.get_mut(shape), trie)
    }

    /// Gives an index a chain that has seen the whole log.
    pub(super) fn link(&mut self, shape: ShapeIndex, terms: &Terms) -> Result<()> {
        let (index, trie) = self.index_mut(shape);
        if index.chain().is_none() {
            index.link(trie.heap())?;
        }
        index.extend_chain(trie, terms)
    }

    pub(super) fn watch(
        &mut self,
        shape: ShapeIndex,
        terms: &Terms,
        key: &[Term],
        frame: FrameIndex,
        before: bool,
    ) -> Result<()> {
        let watched = &mut self.indexes_mut().0.watched;
        if let Err(place) = watched.binary_search(&shape) {
            watched.push(shape)?;
            watched[place..].rotate_right(1);
        }
        if self.watched == Watched::Never {
            self.watched = Watched::Quiet;
        }
        let (index, trie) = self.index_mut(shape);
        index.watch(trie, terms, key, frame, before)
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
        if self.watched != Watched::Never {
            let (Indexes { by_shape, watched, .. }, trie) = self.indexes_mut();
            watched.iter().try_for_each(|&it| by_shape.get_mut(it).wake(trie, terms, &mut wake))?;
            self.watched = Watched::Quiet;
        }
        Ok(())
    }

    /// Takes the same rows under a wider spine, in which its old columns are `columns`. Each index
    /// keeps its number. A failure changes nothing.
    pub(super) fn widen(
        &mut self,
        spine: Buf<Term>,
        trie: AnswerTrie,
        columns: &[Term],
        terms: &Terms,
    ) -> Result<()> {
        if let Some(Indexes { by_shape, .. }) = self.indexes.as_deref_mut() {
            let (mut wider, mut symbols) = (ByShape::new(trie.heap()), Symbols::new());
            for index in by_shape.all().iter() {
                substitute(terms, columns, index.shape().symbols(), &mut symbols)?;
                let shape = Shape::from_symbols(&symbols);
                wider.find_or_make(shape, |heap| Index::new(shape, heap))?;
            }
            for shape in by_shape.all().indexes() {
                wider.get_mut(shape).take_links(by_shape.get_mut(shape));
            }
            *by_shape = wider;
        }
        (self.spine, self.own) = (spine, trie);
        Ok(())
    }
}
