//! The calls of monotonic tables and dynamic predicates.
//!
//! A goal is hashed by its shape and its key. So a fact finds the goals that it answers with one
//! probe for each shape in which its predicate has been called.

use super::rows::{Row, Rows};
use super::supports::ItemIndex;
use crate::arena::{Buf, Heap, Idx, Set, ShortHash, Slab, Stack, hash, index_type, work};
use crate::depend::graph::NodeIndex;
use crate::error::{Error, Result};
use crate::table::{Declaration, EntryIndex};
use crate::term::{
    self, Marks, Shape, Symbols, Term, Terms, all_ground, digest, hash_terms, unify,
};

index_type! {
    pub(in crate::depend) struct GoalIndex;
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Run {
    Waiting,
    Running,
    Done,
    /// It has lost an answer under an argument mode, and is about to be reset.
    Bereft,
    /// It is about to be forgotten.
    Doomed,
}

pub(super) struct Goal {
    pub(super) entry: EntryIndex,
    pub(super) variables: u32,
    /// The update in which its clauses were last due to run.
    pub(super) round: u32,
    pub(super) answers: Option<ItemIndex>,
    pub(super) consumers: Option<ItemIndex>,
    /// The item of the run of its clauses, once something rests on that.
    pub(super) root: Option<ItemIndex>,
    /// What the frames that copy its answers read, and the reader of what its clauses cannot await.
    pub(super) source: Option<NodeIndex>,
    pub(super) clauses: Option<NodeIndex>,
    pub(super) run: Run,
    pub(super) moded: bool,
    /// Whether its superseded answers are parts of its present ones.
    pub(super) accumulates: bool,
    /// How often it has been bereft since its first run of this update.
    pub(super) losses: u8,
    arity: u16,
    call: Row,
}

pub(super) struct Goals {
    pub(super) all: Slab<GoalIndex, Goal>,
    known: Set<(ShortHash, GoalIndex)>,
    rows: Rows,
    /// For each dynamic predicate, the shapes of its calls.
    shapes: Buf<Buf<Buf<Term>>>,
}

fn hash_of(entry: EntryIndex, shape: &[Term], key: &[Term]) -> ShortHash {
    ShortHash::of(hash(hash_terms(shape) ^ hash(digest(key) ^ (entry.index() as u64) << 44)))
}

fn hash_call(
    terms: &Terms,
    entry: EntryIndex,
    call: &[Term],
    shape: &mut Symbols,
) -> Result<ShortHash> {
    let mut key = Symbols::new();
    Ok(hash_of(entry, Shape::split(terms, call, shape, &mut key)?.symbols(), &key))
}

impl Goals {
    pub(super) fn new(heap: &Heap) -> Self {
        Self {
            all: Slab::new(heap),
            known: Set::new(heap),
            rows: Rows::new(heap),
            shapes: Buf::new(heap),
        }
    }

    pub(super) fn call(&self, goal: GoalIndex) -> &[Term] {
        self.rows.get(&self.all[goal].call, self.all[goal].arity.into())
    }

    pub(super) fn find_or_add(
        &mut self,
        terms: &Terms,
        of: &Declaration,
        call: term::Goal,
    ) -> Result<GoalIndex> {
        let (entry, term::Goal { call, variables }) = (of.entry, call);
        let mut shape = Symbols::new();
        let hash = hash_call(terms, entry, call, &mut shape)?;
        let is_it =
            |(it, goal)| it == hash && self.all[goal].entry == entry && self.call(goal) == call;
        if let Some((_, goal)) = self.known.find(hash.widen(), is_it) {
            return Ok(goal);
        }
        if of.dynamic {
            self.add_shape(entry, &shape)?;
        }
        let rehash = |(hash, _): (ShortHash, _)| hash.widen();
        let goal = self.known.reserve(rehash).and(self.all.reserve())?;
        let (arity, call) = (call.len() as u16, self.rows.add(call)?);
        self.known.insert(hash.widen(), (hash, goal), rehash)?;
        self.all.insert(Goal {
            entry,
            variables,
            round: 0,
            answers: None,
            consumers: None,
            root: None,
            source: None,
            clauses: None,
            run: Run::Done,
            moded: of.modes.is_some(),
            accumulates: false,
            losses: 0,
            arity,
            call,
        })
    }

    fn add_shape(&mut self, entry: EntryIndex, shape: &[Term]) -> Result<()> {
        while self.shapes.len() <= entry.index() {
            self.shapes.push(Buf::new(self.shapes.heap()))?;
        }
        let shapes = &mut self.shapes[entry.index()];
        if !shapes.iter().any(|known| **known == *shape) {
            shapes.push(Buf::of(shape, shapes.heap())?)?;
        }
        Ok(())
    }

    /// Whether a dynamic predicate has ever been awaited.
    pub(super) fn has_called(&self, entry: EntryIndex) -> bool {
        self.shapes.get(entry.index()).is_some_and(|shapes| !shapes.is_empty())
    }

    pub(super) fn remove(&mut self, terms: &Terms, goal: GoalIndex) -> Result<()> {
        let hash = hash_call(terms, self.all[goal].entry, self.call(goal), &mut Symbols::new())?;
        self.known.remove(hash.widen(), |(_, it)| it == goal);
        let Goal { call, arity, .. } = self.all.remove(goal);
        self.rows.remove(call, arity.into());
        Ok(())
    }

    /// The goals of an entry that may unify with a head, or all. Only a fact has an index.
    pub(super) fn matching(
        &self,
        terms: &mut Terms,
        &Declaration { entry, dynamic, .. }: &Declaration,
        head: Option<term::Goal>,
    ) -> Result<Stack<GoalIndex>> {
        let (mut found, mut key, mut bindings) = (Stack::new(), Symbols::new(), Symbols::new());
        if let Some(fact) = head.map(|it| it.call).filter(|it| dynamic && all_ground(it)) {
            for shape in self.shapes.get(entry.index()).into_iter().flat_map(|it| it.iter()) {
                if !Shape::from_symbols(shape).fit(terms, fact, &mut key, &mut bindings)? {
                    continue;
                }
                let hash = hash_of(entry, shape, &key);
                let mut same = self
                    .known
                    .candidates(hash.widen())
                    .filter(|it| it.0 == hash && self.all[it.1].entry == entry);
                same.try_for_each(|(_, goal)| found.push(goal))?;
            }
            found.sort_distinct();
            return Ok(found);
        }
        for (_, goal) in self.known.iter().filter(|&(_, goal)| self.all[goal].entry == entry) {
            work::count(1);
            match head.map_or(Ok(true), |head| unify(terms, head, self.call(goal), &mut bindings)) {
                Ok(false) => {}
                Ok(true) | Err(Error::Limit(_)) => found.push(goal)?,
                Err(error) => return Err(error),
            }
        }
        found.sort_distinct();
        Ok(found)
    }

    pub(super) fn mark(&self, terms: &Terms, marks: &mut Marks) -> Result<()> {
        self.known.iter().try_for_each(|(_, goal)| marks.add(terms, self.call(goal)))?;
        self.shapes.iter().flat_map(|it| it.iter()).try_for_each(|shape| marks.add(terms, shape))
    }
}
