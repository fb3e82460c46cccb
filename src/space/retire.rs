//! A subgoal's answers can be retired: new calls no longer find them, while old cursors read on, and
//! they can be compared with those that take their place.

use super::*;
use crate::answers::{Offer, Truth};
use crate::arena::Set;
use crate::subgoal::State;
use crate::table::{Call, Horizon, Role};
use crate::term::{Copier, Goal, Symbols, Term, encode, hash_terms};

impl Space {
    #[inline]
    pub(crate) fn declaration(&self, entry: EntryIndex) -> &Declaration {
        self.table(self.table_of(entry)).declaration()
    }

    pub(crate) fn is_empty(&self, entry: EntryIndex) -> bool {
        self.tables.is_empty(self.table_of(entry))
    }

    #[inline]
    pub(crate) fn state(&self, at: FrameRef) -> State {
        self.table(at.table).frames().state(at.frame)
    }

    #[inline]
    pub(crate) fn is_complete(&self, at: FrameRef) -> bool {
        self.table(at.table).frames().is_complete(at.frame)
    }

    /// Whether a call would find this frame.
    pub(crate) fn is_listed(&self, at: FrameRef) -> bool {
        let table = self.table(at.table);
        self.table_of(table.declaration().entry) == at.table && table.calls().is_listed(at.frame)
    }

    /// Whether a more general subgoal would serve a frame's call.
    pub(crate) fn is_subsumed(&mut self, at: FrameRef) -> Result<bool> {
        let (table, context, _) = self.open(at.table);
        let call = Symbols::of(table.calls().get(at.frame))?;
        Ok(table.find_producer(&call, Horizon::default(), context.terms)?.is_some())
    }

    /// Retires a listed frame.
    pub(crate) fn retire(&mut self, at: FrameRef) -> Result<()> {
        self.abolish_frames(at.table, &[at.frame])?;
        let table = self.table(at.table);
        self.garbage += 1 + table.answers().count(table.frames().list(at.frame)) as usize / 8;
        Ok(())
    }

    pub(crate) fn retire_table(&mut self, entry: EntryIndex) -> Result<()> {
        let whole = Abolition { pattern: None, exact: false, while_evaluating: true };
        self.garbage += 8 + self.table(self.table_of(entry)).heap().used() / 64;
        abolish_subgoals(self, Some(entry), whole)
    }

    /// Makes the call of a frame that was retired.
    pub(crate) fn call_again(&mut self, at: FrameRef, horizon: Horizon) -> Result<Call> {
        let (table, mut context, handles) = self.open(at.table);
        let call = Symbols::of(table.calls().get(at.frame))?;
        let variables = table.frames().variables(at.frame);
        let call = table.subgoal_search(
            Goal { call: &call, variables },
            horizon,
            handles,
            &mut context,
        )?;
        trace::trace_call(self, &call, None);
        Ok(call)
    }

    /// The handle of a frame without answers, which stands for a call of a dynamic predicate. `None`
    /// is the most general call.
    #[inline]
    pub(crate) fn name_call(&mut self, entry: EntryIndex, input: Option<Input>) -> Result<u64> {
        let (index, mut call) = (self.table_of(entry), Symbols::new());
        let arity = self.table(index).declaration().arity;
        let variables = match input {
            Some(input) => self.with_input(index, input, |space, input| {
                encode(space.open(index).1.terms, input, arity, &mut call)
            })?,
            None => (0..arity as u32)
                .try_for_each(|nth| call.push(Term::variable(nth)))
                .map(|()| arity as u32)?,
        };
        let (table, mut context, handles) = self.open(index);
        let call = table.subgoal_search(
            Goal { call: &call, variables },
            Horizon::default(),
            handles,
            &mut context,
        )?;
        let at = call.cursor.frame().expect("a call of a variant table has a frame");
        if call.role == Role::Generator {
            table.complete(at.frame, &mut context);
        }
        Ok(self.frame_handle(at))
    }

    /// Completes an evaluating frame with answers from other terms.
    pub(crate) fn fill<'a>(
        &mut self,
        at: FrameRef,
        terms: &Terms,
        rows: impl Iterator<Item = &'a [Term]>,
    ) -> Result<()> {
        let (table, mut context, _) = self.open(at.table);
        for row in rows {
            let mut row = Symbols::of(row)?;
            Copier::new(terms, context.terms).copy_all(&mut row)?;
            table.insert_bindings(at.frame, &row, &Offer::TRUE, &mut context)?;
        }
        self.complete(at);
        Ok(())
    }

    /// Visits a frame's answers for as long as `visit` agrees and they are true. Says if that was all.
    pub(super) fn all_answers(
        &mut self,
        at: FrameRef,
        mut visit: impl FnMut(&Terms, &[Term]) -> Result<bool>,
    ) -> Result<bool> {
        let ((table, mut context, _), mut row) = (self.open(at.table), Symbols::new());
        let (variables, mut position) = (table.frames().variables(at.frame), 0);
        while let Some(next) = table.next(at.frame, position, &mut context)? {
            let list = table.frames().list(at.frame);
            table.answers().bindings(list, variables, next.position, context.terms, &mut row)?;
            if next.truth != Truth::True || !visit(context.terms, &row)? {
                return Ok(false);
            }
            position = next.position + 1;
        }
        Ok(true)
    }

    /// Whether two complete frames of one call have the same answers, in any order. Undefined answers
    /// always differ, since those that rest on them name the old frame.
    pub(crate) fn have_same_answers(&mut self, old: FrameRef, new: FrameRef) -> Result<bool> {
        if old.table != new.table || !self.is_complete(old) || !self.is_complete(new) {
            return Ok(false);
        }
        let width = self.table(old.table).frames().variables(old.frame) as usize;
        let (mut rows, mut count, mut seen) = (Symbols::new(), 0, 0);
        if !self.all_answers(old, |_, row| rows.extend(row).map(|()| (count += 1, true).1))? {
            return Ok(false);
        }
        let row = |nth: u32| &rows[nth as usize * width..][..width];
        // Usually the order is the same too, and the set is never made.
        let (mut set, mut ordered) = (Set::new(&self.work_heap), true);
        let all_known = self.all_answers(new, |_, answer| {
            if ordered && (seen >= count || row(seen) != answer) {
                set.rebuild(count as usize, (seen..count).map(|nth| (hash_terms(row(nth)), nth)))?;
                ordered = false;
            }
            seen += 1;
            Ok(ordered || set.find(hash_terms(answer), |nth| row(nth) == answer).is_some())
        })?;
        Ok(all_known && seen == count)
    }
}
