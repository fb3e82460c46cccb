//! Incremental retrieval: bringing a subgoal's return list, or its pending index, up to date.

use super::Subscriber;
use super::return_list::{Entry, ReturnList};
use super::store::ShapeIndex;
use crate::arena::work;
use crate::error::Result;
use crate::index::Rows;
use crate::term::{
    Shape, Style, Symbols, Terms, all_ground, canonical, check_size, digest, matches, unify,
};
use crate::trie::{FrameIndex, Row};

/// So few new rows are looked at directly, by a subgoal that has no index yet.
const FEW_ROWS: u32 = 8;

impl Subscriber<'_> {
    /// The paper's `collect_relevant_answers`: adds to the pending index the rows that match the
    /// template and are newer than those that were collected.
    #[inline]
    pub(super) fn collect_relevant_answers(&mut self, terms: &mut Terms) -> Result<()> {
        let now = self.store.trie().len();
        if self.subscription.collected < now && !self.alone {
            self.collect_newer(terms)?;
        }
        self.subscription.collected = now;
        Ok(())
    }

    #[inline(never)]
    fn collect_newer(&mut self, terms: &Terms) -> Result<()> {
        let mut bindings = Symbols::new();
        for &row in self.candidates(terms)?.iter() {
            if self.unifies(terms, row, &mut bindings)? {
                self.subscription
                    .extra(self.store.heap())?
                    .pending
                    .insert(row, self.store.trie())?;
            }
            self.subscription.collected = row.timestamp();
        }
        Ok(())
    }

    pub(super) fn remove_pending(&mut self, row: Row) {
        let trie = self.store.trie();
        self.subscription.extra.iter_mut().for_each(|extra| extra.pending.remove(row, trie));
    }

    /// The paper's conversion, for the answers: moves the pending ones to the return list, oldest
    /// first. The timestamp then serves a consumer as it is.
    pub(crate) fn return_pending(&mut self, terms: &mut Terms) -> Result<()> {
        let Some(pending) = self.subscription.pending() else { return Ok(()) };
        let mut rows = Rows::new();
        pending.iter().try_for_each(|row| rows.push(row))?;
        rows.sort_unstable();
        rows.iter().try_for_each(|&row| self.admit(terms, row).map(|()| self.remove_pending(row)))
    }

    /// Gives a subgoal that is not evaluating every answer that the store has for it.
    #[inline]
    pub(crate) fn retrieve(&mut self, terms: &mut Terms) -> Result<()> {
        if self.subscription.extra.is_some() {
            self.return_pending(terms)?;
        }
        let now = self.store.trie().len();
        if self.subscription.collected < now && !self.alone {
            if self.subscription.variables == 0 {
                self.retrieve_ground(terms)?;
            } else if !self.take_bucket(terms)? {
                self.admit_newer(terms)?;
            }
        }
        (self.subscription.timestamp, self.subscription.collected) = (now, now);
        Ok(())
    }

    #[inline(never)]
    fn retrieve_ground(&mut self, terms: &Terms) -> Result<()> {
        let mut found = self.store.trie().contains(self.template);
        if !found && !self.store.trie().is_ground() {
            for &row in self.candidates(terms)?.iter() {
                found = found || self.unifies(terms, row, &mut Symbols::new())?;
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
        (self.subscription.timestamp, self.subscription.collected) = (count, count);
        self.subscription.list = ReturnList::run(count);
    }

    pub(super) fn answer_yes(&mut self) {
        self.subscription.list = ReturnList::yes();
        self.subscription.close(self.store.heap());
    }

    #[inline(never)]
    fn admit_newer(&mut self, terms: &mut Terms) -> Result<()> {
        for &row in self.candidates(terms)?.iter() {
            self.admit(terms, row)?;
            self.subscription.collected = row.timestamp();
        }
        Ok(())
    }

    /// The short cut of `admit_newer`, if it applies. In a ground trie the rows of an exact bucket
    /// all match, and give different bindings, so they need no look.
    #[inline]
    fn take_bucket(&mut self, terms: &Terms) -> Result<bool> {
        if !self.store.trie().is_ground() || self.subscription.seen().is_some() {
            return Ok(false);
        }
        let Some(shape) = self.shape_if_worthwhile(terms)? else { return Ok(false) };
        let (subscription, (index, trie)) = (&mut *self.subscription, self.store.index_mut(shape));
        let since = subscription.collected;
        if index.probe().takes_all() {
            return subscription
                .list
                .append(Row(since), trie.len() - since, self.tails)
                .map(|()| true);
        }
        if !index.probe().is_exact() || index.is_unused() {
            return Ok(false);
        }
        let buckets = index.buckets(trie, terms)?;
        if subscription.bucket.is_none() {
            subscription.bucket = buckets.find(digest(&key_of(terms, self.template)?));
        }
        if let Some(bucket) = subscription.bucket {
            subscription.list.append_bucket(
                (shape, bucket),
                buckets.rows(bucket),
                since,
                self.tails,
            )?;
        }
        Ok(true)
    }

    #[inline]
    fn shape_if_worthwhile(&mut self, terms: &Terms) -> Result<Option<ShapeIndex>> {
        let few = self.store.trie().len() - self.subscription.collected <= FEW_ROWS;
        match self.subscription.shape {
            None if !few => self.shape(terms).map(Some),
            shape => Ok(shape),
        }
    }

    fn shape(&mut self, terms: &Terms) -> Result<ShapeIndex> {
        if let Some(shape) = self.subscription.shape {
            return Ok(shape);
        }
        let mut symbols = Symbols::new();
        let shape = Shape::split(terms, self.template, &mut symbols, &mut Symbols::new())?;
        Ok(*self.subscription.shape.insert(self.store.shape(shape)?))
    }

    /// Lists, oldest first, the rows that were not collected and may match. For a ground subgoal,
    /// which finds a ground row in the trie's levels, the open ones will do.
    fn candidates(&mut self, terms: &Terms) -> Result<Rows> {
        let (since, mut rows) = (self.subscription.collected, Rows::new());
        let Some(shape) = self.shape_if_worthwhile(terms)? else {
            return self
                .store
                .trie()
                .rows_since(since)
                .try_for_each(|row| rows.push(row))
                .map(|()| rows);
        };
        let (key, (index, trie)) = (key_of(terms, self.template)?, self.store.index_mut(shape));
        if self.subscription.variables > 0 {
            match index.is_first_use() {
                true => index.scan((trie, terms), &key, since, &mut rows)?,
                false => index.ground_rows((trie, terms), &key, since, &mut rows)?,
            }
        }
        if !trie.is_ground() {
            index.open_rows((trie, terms), &key, since, &mut rows)?;
            rows.sort_distinct();
        }
        Ok(rows)
    }

    /// Unifies the template with a row, and gives the symbols of the bindings.
    fn unifies(&self, terms: &Terms, row: Row, bindings: &mut Symbols) -> Result<bool> {
        work::count(1);
        let row = self.store.trie().row(row);
        if all_ground(row) {
            matches(terms, self.template, row, bindings)
        } else {
            unify(terms, (self.template, self.subscription.variables), row, bindings)
        }
    }

    /// Adds a row to the return list, if it matches and gives bindings that the subgoal lacks.
    fn admit(&mut self, terms: &mut Terms, row: Row) -> Result<()> {
        let mut bindings = Symbols::new();
        if !self.unifies(terms, row, &mut bindings)? {
            return Ok(());
        }
        let stored = all_ground(self.store.trie().row(row));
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
            self.instantiate(terms, &bindings, &mut instance)?;
            if self.store.trie().contains(&instance) {
                return Ok(());
            }
        }
        let (subscription, heap) = (&mut *self.subscription, self.store.heap());
        let leaf = subscription.seen_leaf(terms, &bindings, heap)?;
        let entry: Entry = subscription.derive(&bindings, heap)?;
        subscription.list.append(entry.word(), 1, self.tails)?;
        subscription.mark_seen(leaf);
        Ok(())
    }

    /// Has the store report this consuming subgoal whenever a row comes that may match it.
    #[inline]
    pub(crate) fn watch(&mut self, terms: &Terms, frame: FrameIndex) -> Result<()> {
        let shape = self.shape(terms)?;
        if self.subscription.watching != 1 + self.store.index(shape).layout_count() {
            self.store.watch(shape, terms, &key_of(terms, self.template)?, frame)?;
            self.subscription.watching = 1 + self.store.index(shape).layout_count();
        }
        Ok(())
    }
}

fn key_of(terms: &Terms, template: &[crate::term::Term]) -> Result<Symbols> {
    let mut key = Symbols::new();
    Shape::split(terms, template, &mut Symbols::new(), &mut key)?;
    Ok(key)
}
