//! The calls of monotonic tables and dynamic predicates.
//!
//! A goal is hashed by its shape and its key. So a fact finds the goals that it answers with one
//! probe for each shape in which its predicate has been called.

use super::rows::{Row, Rows};
use super::supports::ItemIndex;
use crate::arena::{Buf, Heap, Idx, Set, ShortHash, Slab, Stack, hash, index_type, work};
use crate::depend::graph::NodeIndex;
use crate::error::{Error, Result};
use crate::table::EntryIndex;
use crate::term::{
    self, Marks, Shape, Symbols, Term, Terms, all_ground, digest, hash_terms, matches, unify,
};

index_type! {
    pub(in crate::depend) struct GoalIndex;
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Run {
    Waiting,
    Running,
    Done,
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
    pub(super) dynamic: bool,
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

    /// Gives a call's goal, and says whether it is new.
    pub(super) fn find_or_add(
        &mut self,
        terms: &Terms,
        (entry, dynamic): (EntryIndex, bool),
        (call, variables): (&[Term], u32),
    ) -> Result<(GoalIndex, bool)> {
        let mut shape = Symbols::new();
        let hash = hash_call(terms, entry, call, &mut shape)?;
        let is_it =
            |(it, goal)| it == hash && self.all[goal].entry == entry && self.call(goal) == call;
        if let Some((_, goal)) = self.known.find(hash.widen(), is_it) {
            return Ok((goal, false));
        }
        if dynamic {
            self.add_shape(entry, &shape)?;
        }
        let rehash = |(hash, _): (ShortHash, _)| hash.widen();
        let goal = self.known.reserve(rehash).and(self.all.reserve())?;
        let (arity, call) = (call.len() as u16, self.rows.add(call)?);
        self.known.insert(hash.widen(), (hash, goal), rehash)?;
        let ([answers, consumers, root], [source, clauses]) = ([None; 3], [None; 2]);
        let (round, run) = (0, Run::Done);
        let new = Goal {
            entry,
            variables,
            round,
            answers,
            consumers,
            root,
            source,
            clauses,
            run,
            dynamic,
            arity,
            call,
        };
        self.all.insert(new).map(|goal| (goal, true))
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

    /// The goals of a dynamic predicate that unify with a head, or all. Only a ground head has an index.
    pub(super) fn matching(
        &self,
        terms: &mut Terms,
        entry: EntryIndex,
        head: Option<(&[Term], u32)>,
    ) -> Result<Stack<GoalIndex>> {
        let (mut found, mut key, mut bindings) = (Stack::new(), Symbols::new(), Symbols::new());
        if let Some((fact, _)) = head.filter(|(head, _)| all_ground(head)) {
            for shape in self.shapes[entry.index()].iter() {
                if !Shape::from_symbols(shape).fit(terms, fact, &mut key, &mut bindings)? {
                    continue;
                }
                for (_, goal) in self.known.candidates(hash_of(entry, shape, &key).widen()) {
                    if self.all[goal].entry == entry
                        && matches(terms, self.call(goal), fact, &mut bindings)?
                    {
                        found.push(goal)?;
                    }
                }
            }
            found.sort_distinct();
            return Ok(found);
        }
        for (_, goal) in self.known.iter().filter(|&(_, goal)| self.all[goal].entry == entry) {
            work::count(1);
            let head = head.map(|(call, variables)| term::Goal { call, variables });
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
