//! Relations give what a naive fixpoint gives, under each upkeep and after any changes.

use super::{for_seeds, seeded};
use crate::arena::work::STEPS;
use crate::relations::*;
use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

const UPKEEPS: [Upkeep; 3] = [Upkeep::Never, Upkeep::Incremental, Upkeep::Monotonic];

type Pairs = BTreeSet<(u32, u32)>;

fn of(pairs: &Pairs, key: u32) -> impl Iterator<Item = u32> {
    pairs.range((key, 0)..=(key, u32::MAX)).map(|pair| pair.1)
}

fn sorted<V: Ord>(values: Result<Vec<V>, Error>) -> Vec<V> {
    let mut values = values.unwrap();
    values.sort();
    values
}

fn naive_points([address, copy, load, store]: &[Pairs; 4]) -> Pairs {
    let mut points = address.clone();
    loop {
        let old = points.clone();
        let loaded = load.iter().flat_map(|&(v, w)| of(&old, w).map(move |p| (v, p)));
        let stored = store.iter().flat_map(|&(v, w)| of(&old, v).map(move |p| (p, w)));
        for (to, from) in copy.iter().copied().chain(loaded).chain(stored) {
            points.extend(of(&old, from).map(|object| (to, object)));
        }
        if points == old {
            return points;
        }
    }
}

/// The fewest copies between each variable and an address.
fn naive_depths([address, copy, ..]: &[Pairs; 4]) -> BTreeMap<u32, u64> {
    let mut depths: BTreeMap<_, _> = address.iter().map(|&(v, _)| (v, 0)).collect();
    for depth in 0..copy.len() as u64 {
        for &(v, w) in copy {
            if depths.get(&w) == Some(&depth) {
                depths.entry(v).or_insert(depth + 1);
            }
        }
    }
    depths
}

#[test]
fn a_pointer_analysis_follows_its_facts() {
    for_seeds(60, |seed| {
        let choices = &mut seeded(seed);
        let mut program = Program::with_upkeep(UPKEEPS[seed as usize % 3]);
        program.set_memory_budget((seed % 4 == 0).then_some(1));
        let [address, copy, load] = [(); 3].map(|()| program.facts::<u32, u32>());
        let (store, points, stores) = (program.facts(), program.relation(), program.relation());
        let (stored, depth, named) =
            (program.index(stores, |&p| p % 2), program.least(), program.least());
        let summary = program.relation();
        program.define(points, move |v: u32, rule| {
            rule.include(address, v);
            rule.each(copy, v, move |w, rule| rule.include(points, w));
            rule.each(stored, v, move |w, rule| rule.include(points, w));
        });
        program.define(points, move |v, rule| {
            rule.each(load, v, move |w, rule| {
                rule.each(points, w, move |p, rule| rule.include(points, p));
            });
        });
        program.define(stores, move |parity, rule| {
            rule.each(store, (), move |(v, w): (u32, u32), rule| {
                rule.each(points, v, move |p, rule| {
                    if p % 2 == parity {
                        rule.answer((p, w))
                    }
                });
            });
        });
        program.define(depth, move |v: u32, rule| {
            rule.each(address, v, |_, rule| rule.answer(0u64));
            rule.each(copy, v, move |w, rule| rule.each(depth, w, |n, rule| rule.answer(n + 1)));
        });
        program.define(named, move |v: u32, rule| {
            rule.each(points, v, |object, rule| rule.answer(format!("{object:03}")));
        });
        program.define(summary, move |v: u32, rule| {
            rule.collect(points, v, |all, rule| rule.answer(all.len() as i64));
            rule.unless(copy, v, |rule| rule.answer(-1));
            rule.each(depth, v, |n, rule| rule.answer(-2 - n as i64));
        });

        let (mut facts, size) = (<[Pairs; 4]>::default(), choices.one_of([4, 8, 14]));
        for _ in 0..100 {
            let kind = choices.one_of([0, 0, 1, 1, 1, 2, 3]);
            let mut fact = (choices.below(size) as u32, choices.below(size) as u32);
            let adds = choices.percent(60);
            if !adds && choices.percent(80) {
                fact = *facts[kind].range(fact..).next().unwrap_or(&fact);
            }
            let changed = match ([address, copy, load].get(kind), adds) {
                (Some(&facts), true) => program.insert(facts, fact.0, fact.1),
                (Some(&facts), false) => program.remove(facts, fact.0, fact.1),
                (None, true) => program.insert(store, (), fact),
                (None, false) => program.remove(store, (), fact),
            };
            assert_eq!(
                changed,
                if adds { facts[kind].insert(fact) } else { facts[kind].remove(&fact) }
            );
            if choices.percent(50) {
                continue;
            }
            let v = choices.below(size) as u32;
            let objects = || of(&naive_points(&facts), v).collect::<Vec<_>>();
            let fewest = naive_depths(&facts).get(&v).copied();
            match choices.below(6) {
                0 => assert_eq!(sorted(program.query(depth, v)), fewest.as_slice()),
                1 => {
                    let first = objects().first().map(|object| format!("{object:03}"));
                    assert_eq!(sorted(program.query(named, v)), first.as_slice());
                }
                2 => {
                    let alone = of(&facts[1], v).next().is_none().then_some(-1);
                    let expected =
                        [fewest.map(|n| -2 - n as i64), alone, Some(objects().len() as i64)];
                    assert!(expected.into_iter().flatten().eq(sorted(program.query(summary, v))));
                }
                3 => assert!(of(&facts[1], v).eq(sorted(program.query(copy, v)))),
                _ => assert_eq!(sorted(program.query(points, v)), objects()),
            }
        }
    });
}

/// The ends that each node leads to.
fn reach<'a>(
    upkeep: Upkeep,
    length: u32,
    runs: &'a Cell<u32>,
) -> (Program<'a>, Facts<u32, u32>, Relation<u32, u32>) {
    let mut program = Program::with_upkeep(upkeep);
    let (edge, end, reach) = (program.facts(), program.facts(), program.relation());
    (0..length).for_each(|node| _ = program.insert(edge, node, node + 1));
    program.insert(end, length, 7);
    program.define(reach, move |node, rule| {
        assert!(runs.replace(runs.get().wrapping_add(1)) != u32::MAX - 1, "a fault in a rule");
        rule.include(end, node);
        rule.each(edge, node, move |next, rule| rule.include(reach, next));
    });
    (program, end, reach)
}

#[test]
fn depth_has_no_limit() {
    for upkeep in UPKEEPS {
        let runs = Cell::new(0);
        let (mut program, end, reach) = reach(upkeep, 100_000, &runs);
        assert_eq!(program.query(reach, 99_990), Ok(vec![7]));
        assert_eq!(runs.get(), 11, "only what the question needs is evaluated");
        assert_eq!(program.query(reach, 0), Ok(vec![7]));
        program.insert(end, 100_000, 8);
        program.remove(end, 100_000, 7);
        assert_eq!(program.query(reach, 0), Ok(vec![8]));
    }
}

#[test]
fn a_change_costs_what_it_affects() {
    for upkeep in [Upkeep::Incremental, Upkeep::Monotonic] {
        let [small, large] = [1000, 10_000].map(|length| {
            let runs = Cell::new(0);
            let (mut program, end, reach) = reach(upkeep, length, &runs);
            program.query(reach, 0).unwrap();
            let cost = |end_node| {
                let before = STEPS.get() + u64::from(runs.get());
                program.insert(end, 5, end_node);
                assert!(program.query(reach, 0).unwrap().contains(&end_node));
                STEPS.get() + u64::from(runs.get()) - before
            };
            // The first two changes pay for an index of the calls.
            [8, 9, 10, 11].map(cost)[2..].iter().sum::<u64>()
        });
        assert!(large <= 2 * small, "{upkeep:?}: {small} steps, then {large}");
    }
}

#[test]
fn shortest_paths_follow_each_road_about_once() {
    let (followed, side) = (&Cell::new(0), 40i32);
    let mut program = Program::new();
    let distance = program.least::<(i32, i32), i32>();
    program.define(distance, move |(x, y), rule| {
        if (x, y) == (0, 0) {
            rule.answer(0);
        }
        let near = [(x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)];
        for from in near.into_iter().filter(|it| it.0.min(it.1) >= 0 && it.0.max(it.1) < side) {
            rule.each(distance, from, move |so_far, rule| {
                followed.set(followed.get() + 1);
                rule.answer(
                    so_far + if x == y || x == y + 1 { 1 } else { 2 + (x * 7 + y * 13) % 9 },
                );
            });
        }
    });
    assert_eq!(program.query(distance, (side - 1, side - 1)), Ok(vec![2 * (side - 1)]));
    assert!(followed.get() < 6 * side * side, "{} roads", followed.get());
}

#[test]
fn a_panic_and_the_memory_limit_leave_a_program_usable() {
    for upkeep in UPKEEPS {
        let runs = Cell::new(u32::MAX - 50);
        let (mut program, end, reach) = reach(upkeep, 3000, &runs);
        assert!(catch_unwind(AssertUnwindSafe(|| program.query(reach, 0))).is_err());
        program.insert(end, 20, 8);
        program.set_memory_limit(Some(50_000));
        let refusal = program.query(reach, 0).unwrap_err().to_string();
        assert!(refusal.contains("limit of 50000 bytes"), "{refusal}");
        assert!(program.report().contains(file!()), "{}", program.report());
        program.set_memory_limit(None);
        assert_eq!(sorted(program.query(reach, 0)), [7, 8]);
    }
}

#[test]
fn a_budget_bounds_the_tables() {
    for upkeep in UPKEEPS {
        let mut program = Program::with_upkeep(upkeep);
        let halvings = program.relation::<u32, u32>();
        program.define(halvings, move |n, rule| match n {
            1 => rule.answer(0),
            _ => rule.each(halvings, n / 2, |count, rule| rule.answer(count + 1)),
        });
        program.set_memory_budget(Some(200_000));
        for n in 1..20_000u32 {
            assert_eq!(program.query(halvings, n), Ok(vec![n.ilog2()]));
        }
        let bytes = program.statistics().bytes;
        assert!(bytes < 400_000, "{upkeep:?}: {bytes} bytes");
    }
}

#[test]
fn a_budget_lets_go_of_values() {
    for upkeep in UPKEEPS {
        let mut program = Program::with_upkeep(upkeep);
        let (suffix, longer) = (program.facts::<(), &str>(), program.relation::<Rc<str>, String>());
        program.define(longer, move |word, rule| {
            rule.each(suffix, (), move |end, rule| rule.answer(format!("{word}{end}")));
        });
        program.insert(suffix, (), "th");
        program.set_memory_budget(Some(20_000));
        let first = Rc::<str>::from("first");
        program.query(longer, first.clone()).unwrap();
        for n in 0..3000 {
            assert_eq!(program.query(longer, n.to_string().into()), Ok(vec![format!("{n}th")]));
        }
        assert_eq!(Rc::strong_count(&first), 1, "{upkeep:?}");
    }
}

#[test]
fn a_loop_through_negation_is_an_error() {
    for upkeep in UPKEEPS {
        let mut program = Program::with_upkeep(upkeep);
        let (moves, wins) = (program.facts::<char, char>(), program.relation::<char, ()>());
        program.define(wins, move |from, rule| {
            rule.each(moves, from, move |to, rule| rule.unless(wins, to, |rule| rule.answer(())));
        });
        _ = [('a', 'b'), ('b', 'c'), ('c', 'a')].map(|(from, to)| program.insert(moves, from, to));
        assert_eq!(program.query(wins, 'a'), Err(Error::NotStratified));
        program.remove(moves, 'c', 'a');
        assert_eq!(['a', 'b', 'c'].map(|it| program.query(wins, it).unwrap().len()), [0, 1, 0]);
    }
}

#[test]
fn integers_keep_their_order_and_joins_see_values() {
    let mut program = Program::new();
    let (unsigned, signed) = (program.greatest::<(), u64>(), program.least::<(), i64>());
    program.define(unsigned, |(), rule| _ = [3, 1 << 63, u64::MAX, 4].map(|it| rule.answer(it)));
    program.define(signed, |(), rule| _ = [3, i64::MIN, -1].map(|it| rule.answer(it)));
    assert_eq!(program.query(unsigned, ()), Ok(vec![u64::MAX]));
    assert_eq!(program.query(signed, ()), Ok(vec![i64::MIN]));

    let seen = program.lattice(|old: BTreeSet<u8>, new| &old | &new);
    program.define(seen, move |node: u8, rule| {
        rule.answer([node].into());
        rule.include(seen, (node + 1) % 4);
    });
    assert_eq!(program.query(seen, 2), Ok(vec![[0, 1, 2, 3].into()]));
    program.define(seen, |_, rule| rule.answer([9].into()));
    assert_eq!(program.query(seen, 2), Ok(vec![[0, 1, 2, 3, 9].into()]));
}

#[test]
#[should_panic(expected = "another program")]
fn a_relation_of_another_program_is_refused() {
    let (mut one, mut other) = (Program::new(), Program::new());
    let [_, foreign] = [&mut one, &mut other].map(|it| it.relation::<u8, u8>());
    _ = one.query(foreign, 0);
}
