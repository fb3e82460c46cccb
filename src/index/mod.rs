//! Retrieval by timestamp. An index serves all the calls of one shape on one trie, so that a call
//! visits only the rows that may match it, and only those newer than its timestamp.
//!
//! Each part is built when it is first needed, and catches up with the log when it is used:
//!
//! - `Buckets` sorts the ground rows by key, for frames, and says whom a new row concerns;
//! - `Layouts` does the same for rows with variables;
//! - `Chain` links the ground rows of each key, for cursors that have no frame.

mod buckets;
mod by_shape;
mod chain;
mod layouts;
mod probe;

pub(crate) use buckets::{BucketIndex, Buckets, newer};
pub(crate) use by_shape::{ByShape, Shaped};
pub(crate) use chain::Chain;
pub(crate) use layouts::{LayoutIndex, Layouts};
pub(crate) use probe::Probe;

use crate::arena::{Boxed, Heap, Idx, Stack, boxed};
use crate::error::Result;
use crate::term::{Shape, Symbols, Term, Terms, all_ground, digest};
use crate::trie::{AnswerTrie, FrameIndex, Row};

pub(crate) type Rows = Stack<Row>;

pub(crate) struct Index {
    probe: Probe,
    ground: Option<Boxed<Buckets>>,
    /// The timestamp up to which `ground` has seen the log.
    sorted: u32,
    open: Option<Boxed<Layouts>>,
    /// The first layout that its watchers have not been told of.
    announced: LayoutIndex,
    /// Leads from one row of a key to the next. Without it the same rows are found by scanning.
    links: Option<Boxed<Chain>>,
    /// Whether a call has used it. Building costs a few scans, so the first call just scans.
    used: bool,
}

impl Shaped for Index {
    fn shape(&self) -> Shape<'_> {
        self.probe.shape()
    }
}

impl Index {
    pub(crate) fn new(shape: Shape, heap: &Heap) -> Result<Self> {
        let (probe, announced, links) = (Probe::new(shape, heap)?, Idx::new(0), None);
        Ok(Self { probe, ground: None, sorted: 0, open: None, announced, links, used: false })
    }

    pub(crate) fn probe(&self) -> &Probe {
        &self.probe
    }

    pub(crate) fn is_unused(&self) -> bool {
        !self.used
    }

    pub(crate) fn is_built(&self) -> bool {
        self.ground.is_some() || self.chain().is_some()
    }

    pub(crate) fn is_first_use(&mut self) -> bool {
        !std::mem::replace(&mut self.used, true)
    }

    pub(crate) fn symbols(&self) -> impl Iterator<Item = &[Term]> {
        let layouts = self.open.iter().flat_map(|layouts| layouts.symbols());
        layouts.chain([self.probe.shape().symbols()])
    }

    /// The buckets of the ground rows, caught up with the log.
    #[inline]
    pub(crate) fn buckets(&mut self, trie: &AnswerTrie, terms: &Terms) -> Result<&mut Buckets> {
        if self.ground.is_none() && !self.probe.needs_buckets() {
            self.sorted = trie.len();
        }
        let buckets = get_or_make(&mut self.ground, trie.heap(), || Buckets::new(trie.heap()))?;
        while self.sorted < trie.len() {
            let first = Row(self.sorted);
            let count = self.probe.run(trie, first);
            match self.probe.digest(terms, trie.row(first))? {
                Some(digest) if self.probe.needs_buckets() => buckets.add(digest, first, count)?,
                Some(digest) => buckets.stir(digest)?,
                None => {}
            }
            self.sorted += count;
        }
        Ok(buckets)
    }

    /// The rows of a bucket that `buckets` has given.
    pub(crate) fn bucket(&self, bucket: BucketIndex) -> &[Row] {
        self.ground.as_ref().map_or(&[], |buckets| buckets.rows(bucket))
    }

    fn layouts(&mut self, trie: &AnswerTrie, terms: &Terms) -> Result<Option<&mut Layouts>> {
        if trie.is_ground() {
            return Ok(None);
        }
        let layouts = get_or_make(&mut self.open, trie.heap(), || {
            Layouts::new(trie.ground_until(), trie.heap())
        })?;
        layouts.catch_up(self.probe.shape(), trie, terms).map(|()| Some(layouts))
    }

    /// Lists the ground rows from a row on that may have a key.
    pub(crate) fn ground_rows(
        &mut self,
        trie: &AnswerTrie,
        terms: &Terms,
        key: &[Term],
        mut from: Row,
        found: &mut Rows,
    ) -> Result<()> {
        if self.is_first_use() {
            while let Some(row) = self.probe.find(trie, terms, key, from)? {
                found.push(row)?;
                from = Row(row.timestamp());
            }
            Ok(())
        } else if self.probe.needs_buckets() {
            found.extend(newer(self.buckets(trie, terms)?.rows_of(digest(key)), from))
        } else {
            let mut rows = trie.rows_since(from.0).filter(|&row| all_ground(trie.row(row)));
            rows.try_for_each(|row| found.push(row))
        }
    }

    /// Lists, in no order, the rows with variables from a row on that may fit a key.
    pub(crate) fn open_rows(
        &mut self,
        trie: &AnswerTrie,
        terms: &Terms,
        key: &[Term],
        from: Row,
        found: &mut Rows,
    ) -> Result<()> {
        self.layouts(trie, terms)?.map_or(Ok(()), |layouts| layouts.rows(terms, key, from, found))
    }

    pub(crate) fn chain(&self) -> Option<&Chain> {
        self.links.as_deref()
    }

    /// Makes an empty chain.
    pub(crate) fn link(&mut self, heap: &Heap) -> Result<()> {
        boxed(Chain::new(heap), heap).map(|chain| self.links = Some(chain))
    }

    /// From the index of the same calls under a narrower spine, whose keys have the same rows.
    pub(crate) fn take_links(&mut self, old: &mut Self) {
        std::mem::swap(&mut self.links, &mut old.links);
    }

    pub(crate) fn extend_chain(&mut self, trie: &AnswerTrie, terms: &Terms) -> Result<()> {
        let Some(chain) = &mut self.links else { return Ok(()) };
        chain.catch_up(&self.probe, trie, terms)
    }

    /// The oldest ground row with a key.
    pub(crate) fn first(
        &self,
        trie: &AnswerTrie,
        terms: &Terms,
        key: &[Term],
    ) -> Result<Option<Row>> {
        let Some(chain) = self.chain() else { return self.probe.find(trie, terms, key, Row(0)) };
        match chain.newest(&self.probe, trie, terms, key)? {
            Some(newest) => Ok(chain.next(newest)),
            None => self.probe.find(trie, terms, key, chain.end()),
        }
    }

    /// The next ground row with the key that this one has.
    #[inline]
    pub(crate) fn after(&self, trie: &AnswerTrie, terms: &Terms, row: Row) -> Result<Option<Row>> {
        let mut from = Row(row.timestamp());
        if let Some(chain) = self.chain() {
            match chain.next(row) {
                Some(next) if next > row => return Ok(Some(next)),
                _ => from = from.max(chain.end()),
            }
        }
        let mut key = Symbols::new();
        if from.0 == trie.len() || !self.probe.key(terms, trie.row(row), &mut key)? {
            return Ok(None);
        }
        self.probe.find(trie, terms, &key, from)
    }

    /// Changes when the watchers have to `watch` again.
    pub(crate) fn next_layout(&self) -> LayoutIndex {
        self.open.as_ref().map_or(Idx::new(0), |layouts| layouts.end())
    }

    /// Has `wake` report a frame whenever a row comes that may fit its key. A frame that has not
    /// watched `before` may have the number of one that did.
    pub(crate) fn watch(
        &mut self,
        trie: &AnswerTrie,
        terms: &Terms,
        key: &[Term],
        frame: FrameIndex,
        before: bool,
    ) -> Result<()> {
        self.used = true;
        self.layouts(trie, terms)?;
        self.buckets(trie, terms)?;
        let buckets = self.ground.as_mut().expect("they were just made");
        let unwatched = buckets.watch(digest(key), frame)?;
        *unwatched = if before { *unwatched } else { Idx::new(0) };
        self.open.as_mut().map_or(Ok(()), |open| open.watch(terms, key, frame, unwatched))
    }

    /// Catches up, and reports the watchers of the new rows. One that `wake` says is complete is
    /// forgotten. A new layout concerns them all, since they must watch it too.
    pub(crate) fn wake(
        &mut self,
        trie: &AnswerTrie,
        terms: &Terms,
        mut wake: impl FnMut(FrameIndex) -> bool,
    ) -> Result<()> {
        if !self.ground.as_ref().is_some_and(|buckets| buckets.is_watched()) {
            return Ok(());
        }
        if let Some(layouts) = self.layouts(trie, terms)? {
            layouts.wake(&mut wake);
        }
        let (layouts, announced) = (self.next_layout(), self.announced);
        let buckets = self.buckets(trie, terms)?;
        buckets.wake(&mut wake);
        if layouts > announced {
            buckets.watchers().for_each(|frame| _ = wake(frame));
            self.announced = layouts;
        }
        Ok(())
    }
}

pub(crate) fn get_or_make<'a, T>(
    place: &'a mut Option<Boxed<T>>,
    heap: &Heap,
    make: impl FnOnce() -> T,
) -> Result<&'a mut T> {
    Ok(match place {
        Some(present) => present,
        None => place.insert(boxed(make(), heap)?),
    })
}
