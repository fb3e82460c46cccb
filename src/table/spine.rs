//! The spine of a retroactive table: the functors that all its subgoals share, which the STST
//! stores once. With `path(f(A),f(B))` as its spine, an answer is the row `A, B`, just as in a
//! subsumptive table, and whole answers cost no more than bindings.

use super::pending::Pending;
use super::scratch::Scratch;
use super::*;
use crate::arena::{Buf, NONE, boxed};
use crate::error::Result;
use crate::term::{Term, Terms};
use crate::trie::AnswerTrie;

/// A spine only ever loses functors, so this also bounds how often the rows are rewritten.
const MOST_FUNCTORS: u32 = 8;
const LARGEST_ARITY: usize = 4;

#[derive(Default)]
struct Builder {
    functors: u32,
    columns: u32,
}

impl Builder {
    /// Keeps the functors of `old` that `call` has too. Those of a ground term are likely to be
    /// data, and are kept only if they add no column. Recurses at most `MOST_FUNCTORS` deep.
    fn common(&mut self, old: Term, call: Term, terms: &mut Terms) -> Result<Term> {
        if (old.is_open_compound() || old.is_compound() && terms.compound(old).arguments.len() == 1)
            && terms.head(old) == terms.head(call)
            && self.functors < MOST_FUNCTORS
        {
            let (functor, arity) = (terms.head(old), terms.compound(old).arguments.len());
            if let Some(arguments) = [Term::default(); LARGEST_ARITY].get_mut(..arity) {
                self.functors += 1;
                for (nth, argument) in arguments.iter_mut().enumerate() {
                    let (old, call) =
                        (terms.compound(old).arguments[nth], terms.compound(call).arguments[nth]);
                    *argument = self.common(old, call, terms)?;
                }
                return terms.apply(functor, arguments);
            }
        }
        self.columns += 1;
        Ok(Term::variable(self.columns - 1))
    }
}

impl Table {
    /// Makes the STST, or widens its spine, so that it can hold a generator's answers.
    pub(super) fn fit_spine(&mut self, id: u32, scratch: &mut Scratch) -> Result<()> {
        let call = self.frame(id).call;
        let old = self.stores.all.first().map(|store| store.spine);
        let (spine, arguments) =
            (self.tuples.get(old.unwrap_or(call), self.arity), self.tuples.get(call, self.arity));
        if old.is_some()
            && self.terms.matches(spine, arguments, &mut scratch.bindings, &mut scratch.work)?
        {
            return Ok(());
        }
        let mut builder = Builder::default();
        scratch.row.clear();
        for (&old, &argument) in spine.iter().zip(arguments) {
            scratch.row.push(builder.common(old, argument, &mut self.terms)?)?;
        }
        let (spine, trie) = (self.tuples.add(&scratch.row)?, AnswerTrie::new(builder.columns));
        match old {
            None => self.stores.add(spine, trie).map(drop),
            Some(old) => self.rewrite(old, spine, trie, scratch),
        }
    }

    /// Rewrites the rows for a more general spine. Their positions, the timestamps, stay.
    fn rewrite(
        &mut self,
        old: u32,
        spine: u32,
        mut trie: AnswerTrie,
        scratch: &mut Scratch,
    ) -> Result<()> {
        let Self { terms, tuples, arity, .. } = self;
        let mut columns = Buf::new(&scratch.heap);
        terms.matches(
            tuples.get(spine, *arity),
            tuples.get(old, *arity),
            &mut columns,
            &mut scratch.work,
        )?;
        for row in self.stores.all[0].trie.rows() {
            terms.substitute(&columns, row, &mut scratch.row, &mut scratch.work)?;
            trie.insert(&scratch.row, &self.heap)?;
        }
        let mut changes = Buf::new(&scratch.heap);
        for id in 0..self.frames.len() as u32 {
            if self.frame(id).store == NONE {
                continue;
            }
            let mut pending = None;
            if let Some(old) =
                self.lives.get(self.frame(id).live).and_then(|live| live.pending.as_ref())
            {
                let new = pending.insert(boxed(Pending::new(), &self.heap)?);
                old.iter().try_for_each(|position| new.insert(position, &trie, &self.heap))?;
            }
            self.frames[id as usize].answers.detach(&self.indexes, &mut self.lists)?;
            changes.push((id, self.make_template(id, spine, scratch)?, pending))?;
        }

        let store = &mut self.stores.all[0];
        (store.trie, store.spine, store.first_index) = (trie, spine, NONE);
        self.indexes.0.clear();
        self.watches.forget_indexes();
        while let Some((id, template, pending)) = changes.pop() {
            self.set_template(id, template);
            if self.frame(id).live != NONE {
                self.live_mut(id).pending = pending;
                self.live_mut(id).forget_index();
                // Its consumers will watch the new indexes.
                self.touch(id);
            }
        }
        Ok(())
    }

    /// The nodes of this table's answer tries, as the paper counts them.
    pub(super) fn count_trie_nodes(&self, scratch: &mut Scratch) -> Result<u64> {
        let (mut nodes, mut before) = (0, Buf::new(&scratch.heap));
        for (store, spine) in (0..).zip(self.stores.all.iter().map(|store| store.spine)) {
            before.clear();
            // The other modes store bindings alone.
            if self.mode == Mode::Retroactive {
                before.push(0)?;
                let spine = self.tuples.get(spine, self.arity);
                self.terms.walk(
                    spine,
                    &mut scratch.work.terms,
                    |_| false,
                    |symbol| {
                        if symbol.as_variable().is_some() {
                            return before.push(0);
                        }
                        before.last_mut().into_iter().for_each(|tokens| *tokens += 1);
                        Ok(())
                    },
                )?;
            }
            nodes +=
                1 + self.stores.trie(store).count_nodes(&self.terms, &before, &scratch.heap)?;
        }
        Ok(nodes)
    }
}
