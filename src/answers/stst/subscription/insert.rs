//! The paper's `stst_insert_answer`, and its short cut for a batch.

use super::{Extra, Progress, Subscriber};
use crate::answers::stst::template::bind;
use crate::answers::{Case, Context, Counts};
use crate::arena::{Stack, short_cuts};
use crate::error::Result;
use crate::term::{Symbols, Term, all_ground};
use crate::trie::Row;

/// What `answer_check_insert` found. The paper reads this off the leaf's timestamp.
#[derive(Clone, Copy)]
enum Leaf {
    /// The row was not in the trie.
    Added(Row),
    /// Another subgoal stored it, and this one has not had it.
    Pending(Row),
    /// This subgoal has had it.
    Returned,
}

impl Subscriber<'_> {
    /// The paper's figure. Says whether the answer is new to the subgoal.
    ///
    /// The leaves of the trie are bits, with no timestamp. So the answers that the figure collects
    /// in case 4 are collected first, and an old row is known by its place among them.
    #[inline]
    pub(crate) fn stst_insert_answer(
        &mut self,
        bindings: &[Term],
        counts: &mut Counts,
        context: &mut Context,
    ) -> Result<bool> {
        if self.subscription.has_seen(context.terms, bindings)? {
            counts.count(Case::Past, 1);
            return Ok(false);
        }
        self.collect_relevant_answers(context.terms)?;
        let (frame_ts, old_ts) = (self.subscription.timestamp(), self.store.trie().len());
        let leaf = self.answer_check_insert(bindings, context)?;
        let new_ts = self.store.trie().len();

        let (case, row) = match leaf {
            // Case 1: an incremental answer by the same subgoal.
            Leaf::Added(row) if frame_ts == old_ts => (Case::InOrder, Some(row)),
            // Case 2: the only answer that this subgoal has not considered.
            Leaf::Pending(row) if row.timestamp() == new_ts && frame_ts + 1 == new_ts => {
                (Case::OnlyUnconsidered, Some(row))
            }
            // Case 3: an answer with a past timestamp, which is new if it is pending.
            Leaf::Pending(row) if row.timestamp() <= frame_ts => (Case::Past, Some(row)),
            Leaf::Returned => (Case::Past, None),
            // Case 4: others have inserted answers, and those that are relevant stay pending.
            Leaf::Added(row) | Leaf::Pending(row) => (Case::AfterOthers, Some(row)),
        };
        counts.count(case, 1);
        let Some(row) = row else { return Ok(false) };
        match leaf {
            Leaf::Pending(_) => self.remove_pending(row),
            _ => counts.add_answers(1),
        }
        if case != Case::Past {
            self.subscription.progress = Progress::at(new_ts);
            self.subscription.pending().inspect(|pending| counts.note_pending(pending.len()));
        } else {
            counts.count_pending_found();
        }
        self.subscription.list.append_reserved(row, 1, self.tails);
        Ok(true)
    }

    /// Finds the answer's row or adds it, and makes room for it in the return list.
    #[inline]
    fn answer_check_insert(&mut self, bindings: &[Term], context: &mut Context) -> Result<Leaf> {
        let mut answer = Symbols::new();
        let Self { subscription, template, store, tails, .. } = self;
        template.instantiate(context.terms, bindings, store.trie().width(), &mut answer)?;
        let mut seen = None;
        if !all_ground(bindings) {
            let extra = Extra::of(&mut subscription.extra, store.heap())?;
            seen = Some(extra.seen.reserve(context.terms, bindings)?);
        }
        let pending =
            subscription.pending().and_then(|pending| pending.find(&answer, store.trie()));
        let row = pending.unwrap_or(Row(store.trie().len()));
        subscription.list.reserve(row, 1, tails)?;
        let leaf = match pending {
            Some(_) => Leaf::Pending(row),
            None if store.trie_to_fill(subscription.store, context)?.insert(&answer)? => {
                Leaf::Added(row)
            }
            None => return Ok(Leaf::Returned),
        };
        if let (Some(seen), Some(extra)) = (seen, &mut subscription.extra) {
            extra.seen.add_reserved(seen);
        }
        Ok(leaf)
    }

    /// The short cut of `stst_insert_answer` for ground bindings, if it applies. With nothing to
    /// collect, nothing pending and no open answers, a row in the trie is one that the subgoal has
    /// had, and a new one is case 1 or case 4.
    #[inline(never)]
    pub(crate) fn insert_plain(
        &mut self,
        bindings: &[Term],
        counts: &mut Counts,
        context: &mut Context,
    ) -> Result<Option<bool>> {
        let (subscription, old_ts) = (&mut *self.subscription, self.store.trie().len());
        if subscription.template.columns() == 0
            || !short_cuts::are_on()
            || subscription.extra.is_some()
            || subscription.progress.lags(old_ts) && !self.alone
        {
            return Ok(None);
        }
        subscription.list.reserve(Row(old_ts), 1, self.tails)?;
        let trie = self.store.trie_to_fill(subscription.store, context)?;
        let bound = |column| bind(column, bindings);
        let new = match *self.template.symbols() {
            [a] => trie.insert(&[bound(a)])?,
            [a, b] => trie.insert(&[bound(a), bound(b)])?,
            [a, b, c] => trie.insert(&[bound(a), bound(b), bound(c)])?,
            [a, b, c, d] => trie.insert(&[bound(a), bound(b), bound(c), bound(d)])?,
            _ => return Ok(None),
        };
        if !new {
            counts.count(Case::Past, 1);
            return Ok(Some(false));
        }
        let in_order = subscription.timestamp() == old_ts;
        counts.count(if in_order { Case::InOrder } else { Case::AfterOthers }, 1);
        counts.add_answers(1);
        subscription.progress = Progress::at(old_ts + 1);
        subscription.list.append_reserved(Row(old_ts), 1, self.tails);
        Ok(Some(true))
    }

    /// A ground subgoal's one answer is always new to it, so it needs no pending index.
    pub(crate) fn insert_ground(
        &mut self,
        counts: &mut Counts,
        context: &mut Context,
    ) -> Result<()> {
        let trie = self.store.trie_to_fill(self.subscription.store, context)?;
        let unconsidered = trie.len() - self.subscription.timestamp();
        let added = trie.insert(self.template.symbols())?;
        let case = match (unconsidered, added) {
            (0, _) => Case::InOrder,
            (1, false) => Case::OnlyUnconsidered,
            _ => Case::AfterOthers,
        };
        counts.count(case, 1);
        counts.add_answers(added.into());
        self.subscription.progress = Progress::at(trie.len());
        self.answer_yes();
        Ok(())
    }

    /// Whether membership alone decides its ground answers: it has considered every row, and has
    /// nothing pending and no open answers. Each is then case 1, or a repeat.
    pub(crate) fn is_in_order(&self) -> bool {
        self.template.is_flat(self.store.trie().width())
            && self.subscription.has_had_all(self.store)
            && self.subscription.seen().is_none()
    }

    /// As `stst_insert_answer` for many ground answers, end to end, if it `is_in_order`.
    pub(crate) fn insert_in_order(
        &mut self,
        answers: &mut [Term],
        counts: &mut Counts,
        context: &mut Context,
    ) -> Result<()> {
        let (variables, width) = (self.template.variables(), self.template.symbols().len());
        let (count, mut whole) = (answers.len() / variables, Stack::<Term, 512>::new());
        // With a variable in every column, bindings are rows already.
        let rows = if variables == width {
            answers
        } else {
            whole.pad(count * width, Term::default())?;
            for (column, &term) in self.template.symbols().iter().enumerate() {
                for (row, bindings) in
                    whole.chunks_exact_mut(width).zip(answers.chunks_exact(variables))
                {
                    row[column] = bind(term, bindings);
                }
            }
            &mut whole
        };
        let (subscription, first) = (&mut *self.subscription, Row(self.store.trie().len()));
        subscription.list.reserve(first, count as u32, self.tails)?;
        let trie = self.store.trie_to_fill(subscription.store, context)?;
        let outcome = trie.insert_all(rows);
        let added = trie.len() - first.0;
        if added > 0 {
            subscription.list.append_reserved(first, added, self.tails);
            subscription.progress = Progress::at(trie.len());
        }
        counts.count_in_order(added, count as u32);
        outcome
    }
}
