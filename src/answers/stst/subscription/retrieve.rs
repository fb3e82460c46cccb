//! Incremental retrieval: bringing a subgoal's return list, or its pending index, up to date.

use super::{Extra, Pending, Progress, ReturnList, Subscriber, Subscription};
use crate::answers::stst::store::ShapeIndex;
use crate::arena::short_cuts;
use crate::error::Result;
use crate::index::Rows;
use crate::term::{Style, Symbols, Terms, all_ground, canonical, check_size};
use crate::trie::{FrameIndex, Row};

/// So few new rows are looked at directly, by a subgoal that has no index yet.
const FEW_ROWS: u32 = 8;

impl Subscriber<'_> {
    /// The paper's `collect_relevant_answers`: adds to the pending index the rows that match the
    /// template and are newer than those that were collected.
    #[inline]
    pub(super) fn collect_relevant_answers(&mut self, terms: &mut Terms) -> Result<()> {
        let now = self.store.trie().len();
        if self.subscription.progress.lags(now) && !self.alone {
            self.collect_newer(terms)?;
        }
        self.subscription.progress.collect_until(now);
        Ok(())
    }

    #[inline(never)]
    fn collect_newer(&mut self, terms: &Terms) -> Result<()> {
        let mut bindings = Symbols::new();
        for &row in self.candidates(terms)?.iter() {
            if self.template.unifies(terms, self.store.trie().row(row), &mut bindings)? {
                let extra = Extra::of(&mut self.subscription.extra, self.store.heap())?;
                extra.pending.insert(row, self.store.trie())?;
            }
            self.subscription.progress.collect_until(row.timestamp());
        }
        Ok(())
    }

    pub(super) fn remove_pending(&mut self, row: Row) {
        if let Some(extra) = &mut self.subscription.extra {
            extra.pending.remove(row, self.store.trie());
        }
    }

    /// The paper's conversion, for the answers: moves the pending ones to the return list, oldest
    /// first. The timestamp then serves a consumer as it is.
    pub(crate) fn return_pending(&mut self, terms: &mut Terms) -> Result<()> {
        let mut rows = Rows::new();
        self.subscription.pending_rows().try_for_each(|row| rows.push(row))?;
        rows.sort_unstable();
        rows.iter().try_for_each(|&row| self.admit(terms, row).map(|()| self.remove_pending(row)))
    }

    /// Gives a subgoal that is not evaluating every answer that the store has for it.
    #[inline]
    pub(crate) fn retrieve(&mut self, terms: &mut Terms) -> Result<()> {
        if self.subscription.pending().is_some() {
            self.return_pending(terms)?;
        }
        let now = self.store.trie().len();
        if self.subscription.progress.lags(now) && !self.alone {
            if self.template.is_ground() {
                self.retrieve_ground(terms)?;
            } else if !self.take_bucket(terms)? {
                self.admit_newer(terms)?;
            }
        }
        self.subscription.progress = Progress::at(now);
        Ok(())
    }

    #[inline(never)]
    fn retrieve_ground(&mut self, terms: &Terms) -> Result<()> {
        let mut found = self.store.trie().contains(self.template.symbols());
        if !found && !self.store.trie().is_ground() {
            for &row in self.candidates(terms)?.iter() {
                let row = self.store.trie().row(row);
                found = found || self.template.unifies(terms, row, &mut Symbols::new())?;
            }
        }
        if found {
            self.answer_yes();
        }
        Ok(())
    }

    /// Gives a new subscription the rows of a store that was made from its subgoal's answers.
    pub(crate) fn take_own_rows(&mut self) {
        let count = self.store.trie().len();
        self.subscription.progress = Progress::at(count);
        self.subscription.list = ReturnList::run(count);
    }

    /// Gives a ground subgoal its one answer.
    pub(super) fn answer_yes(&mut self) {
        self.subscription.list = ReturnList::run(1);
        self.close();
    }

    /// Makes the return list final, and frees what only adding to it needs.
    pub(crate) fn close(&mut self) {
        self.subscription.closed = true;
        self.subscription.extra.take_if(|extra| {
            extra.pending = Pending::new(self.store.heap());
            extra.seen.close()
        });
    }

    #[inline(never)]
    fn admit_newer(&mut self, terms: &mut Terms) -> Result<()> {
        for &row in self.candidates(terms)?.iter() {
            self.admit(terms, row)?;
            self.subscription.progress.collect_until(row.timestamp());
        }
        Ok(())
    }

    /// The short cut of `admit_newer`, if it applies. In a ground trie the rows of an exact bucket
    /// all match, and give different bindings, so they need no look.
    #[inline]
    fn take_bucket(&mut self, terms: &Terms) -> Result<bool> {
        if !self.store.trie().is_ground()
            || self.subscription.seen().is_some()
            || !short_cuts::are_on()
        {
            return Ok(false);
        }
        let Some(shape) = self.shape_if_worthwhile(terms)? else { return Ok(false) };
        let (subscription, (index, trie)) = (&mut *self.subscription, self.store.index_mut(shape));
        let (from, list) = (subscription.progress.uncollected(), &mut subscription.list);
        if index.probe().takes_all() {
            return list.append(from, trie.len() - from.0, self.tails).map(|()| true);
        }
        if !index.probe().is_exact() || index.is_unused() {
            return Ok(false);
        }
        let buckets = index.buckets(trie, terms)?;
        if let Some(bucket) = subscription.lookup.bucket(self.template, buckets, terms)? {
            list.append_bucket(shape, bucket, buckets.rows(bucket), from, self.tails)?;
        }
        Ok(true)
    }

    #[inline]
    fn shape_if_worthwhile(&mut self, terms: &Terms) -> Result<Option<ShapeIndex>> {
        let Subscription { lookup, progress, .. } = self.subscription;
        if !lookup.has_shape() && self.store.trie().len() - progress.uncollected().0 <= FEW_ROWS {
            return Ok(None);
        }
        lookup.shape(self.template, self.store, terms).map(Some)
    }

    /// Lists, oldest first, the rows that were not collected and may match. For a ground subgoal,
    /// which finds a ground row in the trie's levels, the open ones will do.
    fn candidates(&mut self, terms: &Terms) -> Result<Rows> {
        let (from, mut rows) = (self.subscription.progress.uncollected(), Rows::new());
        let Some(shape) = self.shape_if_worthwhile(terms)? else {
            self.store.trie().rows_since(from.0).try_for_each(|row| rows.push(row))?;
            return Ok(rows);
        };
        let (key, (index, trie)) = (self.template.key(terms)?, self.store.index_mut(shape));
        if !self.template.is_ground() {
            index.ground_rows(trie, terms, &key, from, &mut rows)?;
        }
        if !trie.is_ground() {
            index.open_rows(trie, terms, &key, from, &mut rows)?;
            rows.sort_distinct();
        }
        Ok(rows)
    }

    /// Adds a row to the return list, if it matches and gives bindings that the subgoal lacks.
    fn admit(&mut self, terms: &mut Terms, row: Row) -> Result<()> {
        let (trie, mut bindings) = (self.store.trie(), Symbols::new());
        if !self.template.unifies(terms, trie.row(row), &mut bindings)? {
            return Ok(());
        }
        let stored = all_ground(trie.row(row));
        if !stored {
            canonical(terms, &mut bindings)?;
        }
        check_size(terms, &bindings, Style::Usual)?;
        if self.subscription.has_seen(terms, &bindings)? {
            return Ok(());
        }
        if stored {
            return self.subscription.list.append(row, 1, self.tails);
        }
        if all_ground(&bindings) {
            // If the trie holds this very instance, the subgoal gets these bindings from that row.
            let mut instance = Symbols::new();
            self.template.instantiate(terms, &bindings, trie.width(), &mut instance)?;
            if trie.contains(&instance) {
                return Ok(());
            }
        }
        let Subscription { list, extra, .. } = self.subscription;
        let seen = &mut Extra::of(extra, self.store.heap())?.seen;
        list.append_with(self.tails, || seen.derive(terms, &bindings))
    }

    /// Has the store report this consuming subgoal whenever a row comes that may match it.
    #[inline]
    pub(crate) fn watch(&mut self, terms: &Terms, frame: FrameIndex) -> Result<()> {
        self.subscription.lookup.watch(self.template, self.store, terms, frame)
    }
}
