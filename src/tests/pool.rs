//! Engines that share tables find what a search of the graph finds, while its edges come, tables
//! are abolished and allocations fail.

use super::allocation::fail_each_allocation;
use super::support::choices::Choices;
use super::{for_seeds, seeded};
use crate::api::*;
use parking_lot::RwLock;
use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicI64, AtomicUsize, Ordering::SeqCst};

#[derive(Clone, Default)]
struct Holds(Arc<AtomicI64>);

impl Hooks for Holds {
    fn hold_key(&self, _: u64) {
        self.0.fetch_add(1, SeqCst);
    }

    fn release_key(&self, _: u64) {
        self.0.fetch_sub(1, SeqCst);
    }
}

/// Nodes are atoms with keys so large that a few dozen answers make an image.
fn atom(node: usize) -> Symbol<'static> {
    Value::Atom(!(node as u64)).into()
}

fn node(symbol: Symbol) -> usize {
    let Value::Atom(key) = symbol.value() else { panic!("{symbol:?} is no node") };
    !key as usize
}

struct World {
    pool: SharedPool,
    holds: Holds,
    nodes: usize,
    mode: Mode,
    upkeep: Upkeep,
    /// Whether the odd nodes' table is shared too.
    all_shared: bool,
    edges: RwLock<Vec<(usize, usize)>>,
    /// How many of the edges the pool has been told of.
    announced: AtomicUsize,
    failures: AtomicUsize,
}

impl World {
    fn new(choices: &mut Choices, most: usize) -> Self {
        let (nodes, holds, failures) =
            (2 + choices.below(most), Holds::default(), AtomicUsize::new(0));
        let edges: Vec<_> =
            (0..nodes + choices.below(nodes)).map(|_| random_edge(choices, nodes)).collect();
        Self {
            pool: insist(&failures, || SharedPool::with_hooks(holds.clone())),
            holds,
            nodes,
            mode: choices.one_of([Mode::Variant, Mode::Subsumptive, Mode::Retroactive]),
            upkeep: choices.one_of([Upkeep::Never, Upkeep::Incremental]),
            all_shared: choices.percent(50),
            announced: edges.len().into(),
            edges: RwLock::new(edges),
            failures,
        }
    }

    fn add_edge(&self, edge: (usize, usize)) {
        let count = {
            let mut edges = self.edges.write();
            edges.push(edge);
            edges.len()
        };
        self.pool.facts_changed();
        self.announced.fetch_max(count, SeqCst);
    }

    fn reach(&self, from: usize, edges: usize) -> BTreeSet<usize> {
        let (edges, mut found, mut waiting) =
            (&self.edges.read()[..edges], BTreeSet::new(), vec![from]);
        while let Some(at) = waiting.pop() {
            waiting
                .extend(edges.iter().filter(|it| it.0 == at && found.insert(it.1)).map(|it| it.1));
        }
        found
    }

    /// Gives the number of calls that ran out of memory.
    fn finish(self) -> u32 {
        drop(self.pool);
        assert_eq!(self.holds.0.load(SeqCst), 0);
        self.failures.into_inner() as u32
    }
}

fn random_edge(choices: &mut Choices, nodes: usize) -> (usize, usize) {
    (choices.below(nodes), choices.below(nodes))
}

fn insist<T>(failures: &AtomicUsize, mut attempt: impl FnMut() -> Result<T>) -> T {
    loop {
        match attempt() {
            Ok(value) => return value,
            Err(Error::Memory) => _ = failures.fetch_add(1, SeqCst),
            Err(error) => assert_eq!(error, Error::Busy),
        }
    }
}

/// Evaluates reach(X,Y) :- edge(X,Z), (Y = Z ; reach(Z,Y)), with a table for each parity of X.
struct Member<'a> {
    world: &'a World,
    engine: Engine,
    reach: [Table; 2],
    edge: Table,
    /// How many of the edges its engine has been told of.
    heard: usize,
}

impl<'a> Member<'a> {
    fn new(world: &'a World, references: bool) -> Self {
        let World { failures, upkeep, mode, .. } = world;
        let mut engine = insist(failures, || Engine::with_hooks(world.holds.clone()));
        let [even, odd, edge] = [*mode, *mode, Mode::Variant]
            .map(|mode| insist(failures, || engine.new_table(0, 2, mode)));
        for (key, table) in (0..).zip([even, odd, edge]) {
            let configuration = Configuration {
                references,
                upkeep: *upkeep,
                dynamic: table == edge,
                ..Default::default()
            };
            insist(failures, || engine.configure(table, configuration));
            if table == even || table == odd && world.all_shared {
                insist(failures, || engine.join(table, &world.pool, key));
            }
        }
        Self { world, engine, reach: [even, odd], edge, heard: world.edges.read().len() }
    }

    fn hear(&mut self) {
        for &(from, to) in &self.world.edges.read()[self.heard..] {
            let heard =
                self.engine.change(Some(self.edge), Some(&[atom(from), atom(to)]), Change::Added);
            assert!(matches!(heard, Ok(_) | Err(Error::Blames(Blame::Changed))), "{heard:?}");
            self.heard += 1;
        }
    }

    fn solve(&mut self, owner: Option<Generator>, from: usize) -> Result<Vec<usize>> {
        let (reader, goal) = (
            owner.map_or(Reader::Query, Reader::Generator),
            [atom(from), Value::Variable(0).into()],
        );
        let call = loop {
            self.hear();
            match self.engine.call_from(reader, self.reach[from % 2], &goal, Calling::default()) {
                Ok(Attempt::Called(call)) => break self.run(call).map(|()| call)?,
                Ok(Attempt::Refresh(other)) => self.run(other)?,
                Ok(Attempt::Update) | Err(Error::Busy) => {}
                Err(error) => return Err(error),
            }
        };
        let (mut found, buffer) = (vec![], &mut Buffer::default());
        let Some(mut cursor) = self.engine.run_again(owner, call.cursor)? else { return Ok(found) };
        while let Read::Answers { symbols, .. } = self.engine.read(&mut cursor, 7, buffer)? {
            found.extend(symbols.iter().copied().map(node));
        }
        Ok(found)
    }

    fn run(&mut self, call: Call) -> Result<()> {
        while let Some(own) = call.generator
            && let Task::RunClauses { frame, generator, .. } = self.engine.next_task(Some(own))?
        {
            let from = node(self.engine.subgoal(frame, &mut Buffer::default())?[0]);
            let pattern = [atom(from), Value::Variable(0).into()];
            self.engine.read_facts(Reader::Generator(generator), self.edge, Some(&pattern))?;
            let edges: Vec<_> =
                self.world.edges.read().iter().filter(|it| it.0 == from).copied().collect();
            for (_, next) in edges {
                for to in self.solve(Some(generator), next)?.into_iter().chain([next]) {
                    self.engine.insert(frame, &[atom(to)])?;
                }
            }
        }
        Ok(())
    }

    fn step(&mut self, choices: &mut Choices) {
        let (world, from) = (self.world, choices.below(self.world.nodes));
        let (table, how) = (Some(self.reach[from % 2]), Abolishing::default());
        let pattern = [atom(from), Value::Variable(0).into()];
        match choices.below(16) {
            0 => world.pool.abolish(),
            1 => insist(&world.failures, || self.engine.abolish_subgoals(table, None, how)),
            2 => {
                insist(&world.failures, || self.engine.abolish_subgoals(table, Some(&pattern), how))
            }
            3 => insist(&world.failures, || self.engine.collect(&[])),
            4 | 5 if world.upkeep != Upkeep::Never => {
                world.add_edge(random_edge(choices, world.nodes))
            }
            _ => {
                let least = world.reach(from, world.announced.load(SeqCst));
                let found = insist(&world.failures, || {
                    self.solve(None, from).or_else(|error| self.engine.cut(None).and(Err(error)))
                });
                let (set, edges) =
                    (BTreeSet::from_iter(found.iter().copied()), world.edges.read().len());
                assert!(
                    set.len() == found.len() && least.is_subset(&set),
                    "{found:?} for {least:?}"
                );
                assert!(set.is_subset(&world.reach(from, edges)));
            }
        }
    }
}

fn take_turns(choices: &mut Choices, nodes: usize, steps: usize) -> u32 {
    let world = World::new(choices, nodes);
    let mut members = [false, true].map(|references| Member::new(&world, references));
    (0..steps).for_each(|_| members[choices.below(2)].step(choices));
    drop(members);
    world.finish()
}

#[test]
fn engines_that_take_turns() {
    for_seeds(60, |seed| _ = take_turns(&mut seeded(seed), 60, 40));
}

#[test]
fn a_failed_allocation_loses_nothing() {
    for_seeds(3, |seed| fail_each_allocation(|| take_turns(&mut seeded(seed), 4, 10)));
}

#[test]
fn engines_on_threads() {
    for_seeds(20, |seed| {
        let choices = &mut seeded(seed);
        let world = World::new(choices, 60);
        std::thread::scope(|scope| {
            for references in [false, true, false] {
                let (mut member, mut choices) = (Member::new(&world, references), choices.fork());
                scope.spawn(move || (0..40).for_each(|_| member.step(&mut choices)));
            }
        });
        world.finish();
    });
}
