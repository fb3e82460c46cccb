//! Retrieval by timestamp. An index serves all the calls of one shape on one trie, so that a call
//! visits only the rows that may match it, and only those newer than its timestamp.
//!
//! Each part is built when it is first needed, and catches up with the log when it is used:
//!
//! - `Buckets` sorts the ground rows by key, for frames, and says whom a new row concerns;
//! - `Layouts` does the same for rows with variables;
//! - `Chain` links the ground rows of each key, for cursors that have no frame.

mod buckets;
mod chain;
mod layouts;
mod probe;

pub(crate) use buckets::{BucketIndex, Buckets, newer};
pub(crate) use chain::{Chain, Links};
pub(crate) use probe::Probe;

use crate::arena::{Boxed, Heap, Stack, boxed};
use crate::error::Result;
use crate::term::{Term, Terms, all_ground, digest};
use crate::trie::{AnswerTrie, FrameIndex, Row};
use layouts::Layouts;

pub(crate) type Rows = Stack<Row>;

pub(crate) struct Index {
    probe: Probe,
    ground: Option<Boxed<Buckets>>,
    /// The timestamp up to which `ground` has seen the log.
    sorted: u32,
    open: Option<Boxed<Layouts>>,
    /// How many layouts its watchers have been told of.
    announced: u32,
    links: Links,
    /// Whether a call has used it. Building costs a few scans, so the first call just scans.
    used: bool,
}

impl Index {
    pub(crate) fn new(probe: Probe) -> Self {
        let links = Links::Scanned;
        Self { probe, ground: None, sorted: 0, open: None, announced: 0, links, used: false }
    }

    pub(crate) fn probe(&self) -> &Probe {
        &self.probe
    }

    /// For the same calls under a wider spine. The rows of each key, and so the links, stay.
    pub(crate) fn reshape(&mut self, probe: Probe) {
        let links = std::mem::replace(&mut self.links, Links::Scanned);
        *self = Self { links, ..Self::new(probe) };
    }

    pub(crate) fn links(&self) -> &Links {
        &self.links
    }

    pub(crate) fn links_mut(&mut self) -> (&mut Links, &Probe) {
        (&mut self.links, &self.probe)
    }

    pub(crate) fn is_unused(&self) -> bool {
        !self.used
    }

    pub(crate) fn is_built(&self) -> bool {
        self.ground.is_some() || !matches!(self.links, Links::Scanned)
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
        let layouts = get_or_make(&mut self.open, trie.heap(), || Layouts::new(trie))?;
        layouts.catch_up(self.probe.shape(), trie, terms).map(|()| Some(layouts))
    }

    /// Lists the ground rows after timestamp `since` that may have a key, by looking at them all.
    pub(crate) fn scan(
        &self,
        (trie, terms): (&AnswerTrie, &Terms),
        key: &[Term],
        since: u32,
        found: &mut Rows,
    ) -> Result<()> {
        let mut from = Row(since);
        while let Some(row) = self.probe.find(trie, terms, key, from)? {
            found.push(row)?;
            from = Row(row.timestamp());
        }
        Ok(())
    }

    /// As `scan`, from the key's bucket.
    pub(crate) fn ground_rows(
        &mut self,
        (trie, terms): (&AnswerTrie, &Terms),
        key: &[Term],
        since: u32,
        found: &mut Rows,
    ) -> Result<()> {
        if !self.probe.needs_buckets() {
            let mut rows = trie.rows_since(since).filter(|&row| all_ground(trie.row(row)));
            return rows.try_for_each(|row| found.push(row));
        }
        let buckets = self.buckets(trie, terms)?;
        found.extend(buckets.find(digest(key)).map_or(&[], |it| newer(buckets.rows(it), since)))
    }

    /// Lists, in no order, the rows with variables after timestamp `since` that may fit a key.
    pub(crate) fn open_rows(
        &mut self,
        (trie, terms): (&AnswerTrie, &Terms),
        key: &[Term],
        since: u32,
        found: &mut Rows,
    ) -> Result<()> {
        self.layouts(trie, terms)?.map_or(Ok(()), |layouts| layouts.rows(terms, key, since, found))
    }

    /// Changes when the watchers have to `watch` again.
    pub(crate) fn layout_count(&self) -> u32 {
        self.open.as_ref().map_or(0, |layouts| layouts.len())
    }

    /// Has `wake` report a frame whenever a row comes that may fit its key.
    pub(crate) fn watch(
        &mut self,
        (trie, terms): (&AnswerTrie, &Terms),
        key: &[Term],
        frame: FrameIndex,
    ) -> Result<()> {
        self.used = true;
        self.layouts(trie, terms)?;
        self.buckets(trie, terms)?;
        let buckets = self.ground.as_mut().expect("they were just made");
        let watched_layouts = buckets.watch_once(digest(key), frame)?;
        self.open.as_mut().map_or(Ok(()), |open| open.watch(terms, key, frame, watched_layouts))
    }

    /// Catches up, and reports the watchers of the new rows. One that `wake` says is complete is
    /// forgotten. A new layout concerns them all, since they must watch it too.
    pub(crate) fn wake(
        &mut self,
        (trie, terms): (&AnswerTrie, &Terms),
        mut wake: impl FnMut(FrameIndex) -> bool,
    ) -> Result<()> {
        if !self.ground.as_ref().is_some_and(|buckets| buckets.is_watched()) {
            return Ok(());
        }
        self.layouts(trie, terms)?.into_iter().for_each(|layouts| layouts.wake(&mut wake));
        let (layouts, announced) = (self.layout_count(), self.announced);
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
