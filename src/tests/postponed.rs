//! Abolishing around running subgoals and with dependants, against a model of which subgoals exist.

use super::support::choices::Choices;
use super::{for_seeds, seeded};
use crate::api::Value::{Integer, Variable};
use crate::api::*;
use crate::arena::{fault::fail_after, work::STEPS};
use std::collections::{BTreeMap, BTreeSet};

/// A table's number, and the argument of a ground subgoal.
type Goal = (usize, i64);

struct World {
    engine: Engine,
    tables: Vec<Table>,
    /// The complete subgoals. One that is undefined has those that it rests on.
    complete: BTreeMap<Goal, Option<BTreeSet<Goal>>>,
    running: Vec<Goal>,
    /// Tables with a subgoal, or `None` for all of them, and whether dependants go too.
    postponed: Vec<(usize, Option<i64>, bool)>,
}

impl World {
    fn new(modes: &[Mode]) -> Self {
        let mut engine = Engine::new().unwrap();
        let tables = modes.iter().map(|&mode| engine.new_table(0, 1, mode).unwrap()).collect();
        Self { engine, tables, complete: BTreeMap::new(), running: vec![], postponed: vec![] }
    }

    fn call(&mut self, (table, number): Goal) -> Call {
        self.engine.call(self.tables[table], &[Integer(number).into()]).unwrap()
    }

    fn delay(&mut self, mut cursor: Cursor) -> Symbol<'static> {
        match self.engine.read(&mut cursor, 1, &mut Buffer::default()).unwrap() {
            Read::Conditional([delay]) => match delay.value() {
                Value::Delay(delay) => Value::Delay(delay).into(),
                other => panic!("{other:?}"),
            },
            other => panic!("{other:?}"),
        }
    }

    /// Evaluates a new subgoal. `body` gives what it rests on, which may be itself, or `None`.
    fn solve(&mut self, goal: Goal, body: impl FnOnce(&mut Self) -> Option<BTreeSet<Goal>>) {
        let Call { frame: Some(frame), generator, .. } = self.call(goal) else { panic!() };
        self.engine.next_task(generator).unwrap();
        self.running.push(goal);
        let rests_on = body(self);
        for &other in rests_on.iter().flatten().filter(|&&it| it != goal) {
            let cursor = self.call(other).cursor;
            let delay = self.delay(cursor);
            self.engine.insert(frame, &[delay]).unwrap();
        }
        if rests_on.as_ref().is_some_and(|all| all.contains(&goal)) {
            let negation = self.engine.call_negated(self.tables[goal.0], &[Integer(goal.1).into()]);
            self.engine.suspend(generator, negation.unwrap().cursor, 0).unwrap();
        }
        loop {
            match self.engine.next_task(generator).unwrap() {
                Task::Resume { consumer, .. } => {
                    let delay = self.delay(consumer.into());
                    self.engine.insert(frame, &[delay]).unwrap();
                }
                Task::Completed => break,
                _ => {}
            }
        }
        self.running.pop();
        self.complete.insert(goal, rests_on);
        if self.running.is_empty() {
            for (table, number, with_dependants) in std::mem::take(&mut self.postponed) {
                self.forget(table, number, with_dependants);
            }
        }
    }

    fn forget(&mut self, table: usize, number: Option<i64>, with_dependants: bool) {
        let is_chosen = |goal: &&Goal| goal.0 == table && number.is_none_or(|it| it == goal.1);
        let mut gone: Vec<Goal> = self.complete.keys().filter(is_chosen).copied().collect();
        while let Some(goal) = gone.pop() {
            self.complete.remove(&goal);
            for (&other, rests_on) in &mut self.complete {
                if rests_on.as_mut().is_some_and(|all| all.remove(&goal)) && with_dependants {
                    gone.push(other);
                }
            }
        }
    }

    fn abolish(&mut self, choices: &mut Choices, with_dependants: bool) {
        let table = choices.below(self.tables.len());
        let number = choices.percent(85).then(|| choices.below(12) as i64);
        let running = choices.one_of([Running::Defer, Running::Skip]);
        let how = Abolishing { exact: false, running, with_dependants };
        let pattern = number.map(|number| [Integer(number).into()]);
        let (handle, pattern) = (Some(self.tables[table]), pattern.as_ref().map(|it| &it[..]));
        // After a failure it can be done again, though dependants may be missed.
        fail_after((!with_dependants).then(|| choices.below(12) as u64));
        let outcome = self.engine.abolish_subgoals(handle, pattern, how);
        assert!(fail_after(None).is_none() || outcome.is_ok());
        outcome.or_else(|_| self.engine.abolish_subgoals(handle, pattern, how)).unwrap();
        self.forget(table, number, with_dependants);
        let is_chosen = |goal: &Goal| goal.0 == table && number.is_none_or(|it| it == goal.1);
        if running == Running::Defer && self.running.iter().any(is_chosen) {
            self.postponed.push((table, number, with_dependants));
        }
    }

    fn find(&mut self, table: usize, pattern: Value, exact: bool) -> usize {
        let mut count = 0;
        let found = |_| count += 1;
        self.engine.find_subgoals(self.tables[table], &[pattern.into()], exact, found).unwrap();
        count
    }

    fn wander(&mut self, choices: &mut Choices, steps: usize, with_dependants: bool) {
        for _ in 0..steps {
            let goal = (choices.below(self.tables.len()), choices.below(12) as i64);
            let exists = self.complete.contains_key(&goal) || self.running.contains(&goal);
            assert_eq!(
                self.find(goal.0, Integer(goal.1), choices.percent(50)),
                usize::from(exists)
            );
            let all = self.complete.keys().chain(&self.running).filter(|it| it.0 == goal.0).count();
            assert_eq!(self.find(goal.0, Variable(0), false), all);
            assert_eq!(self.find(goal.0, Variable(0), true), 0);
            if exists {
                self.abolish(choices, with_dependants);
                continue;
            }
            self.solve(goal, |world| {
                world.wander(choices, steps / 16, with_dependants);
                let undefined = world.complete.iter().filter(|it| it.1.is_some()).map(|it| *it.0);
                let some: BTreeSet<_> =
                    undefined.chain([goal]).filter(|_| choices.percent(20)).collect();
                Some(some).filter(|some| !some.is_empty())
            });
        }
    }
}

#[test]
fn the_subgoals_that_are_left_agree_with_a_model() {
    for_seeds(60, |seed| {
        let mut world = World::new(&[Mode::Variant, Mode::Subsumptive, Mode::Retroactive]);
        world.wander(&mut seeded(seed), 64, seed % 4 > 0);
    });
}

#[test]
fn abolishing_with_dependants_costs_what_it_takes() {
    let steps = |pairs: i64| {
        let (mut world, before) = (World::new(&[Mode::Variant; 2]), STEPS.get());
        let how = Abolishing { with_dependants: true, ..Abolishing::default() };
        for number in 0..2 * pairs {
            world.solve((0, number), |_| Some([(0, number)].into()));
            world.solve((1, number), |_| Some([(0, number)].into()));
            if number % 2 == 1 {
                let (table, pattern) = (Some(world.tables[0]), [Integer(number).into()]);
                world.engine.abolish_subgoals(table, Some(&pattern), how).unwrap();
            }
        }
        assert_eq!(world.find(1, Variable(0), false), pairs as usize);
        STEPS.get() - before
    };
    assert!(steps(1000) < 20 * steps(100));
}
