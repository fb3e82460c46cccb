//! What monotonic tables pass on, keep and forget, on worked examples.

use super::datalog::*;
use super::upkeep::{BINARY, UNARY, following, incremental, paths};
use super::{for_seeds, seeded};
use crate::api::*;
use crate::arena::work::STEPS;
use std::collections::BTreeMap;

fn monotonic() -> Configuration<'static> {
    following(Upkeep::Monotonic)
}

#[test]
fn a_monotonic_change_costs_the_same_on_ten_times_the_data() {
    // A tree with links both ways, so that every part that is cut off supports itself in a cycle.
    let costs = [1 << 9, 10 << 9].map(|size| {
        let mut program = paths(Mode::Variant, Upkeep::Monotonic);
        program.dynamic(1, Upkeep::Monotonic);
        program.table(UNARY, monotonic(), |_| {
            let watch = |node: &[i64]| {
                let node = node[0];
                vec![call(2, &[node], move |_| answer(&[node]))]
            };
            vec![call(1, &[1, FREE], watch)]
        });
        (2..size)
            .flat_map(|it| [[it / 2, it], [it, it / 2]])
            .for_each(|edge| program.assert(0, &edge));
        program.assert(2, &[size - 1]);
        assert_eq!(program.ask(3, &[FREE]), [[size - 1]]);
        let before = (STEPS.get(), program.resumptions);
        let edge = [(size - 1) / 16, (size - 1) / 8];
        program.retract(0, &edge);
        assert_eq!((program.ask(3, &[FREE]).len(), program.resumptions), (0, before.1));
        program.assert(0, &edge);
        program.assert(0, &edge);
        program.retract(0, &edge);
        assert_eq!(program.ask(3, &[FREE]), [[size - 1]]);
        assert_eq!(program.statistics().fallbacks, 0);
        STEPS.get() - before.0 + program.resumptions - before.1
    });
    assert!(costs[1] <= 2 * costs[0], "{costs:?}");
}

#[test]
fn a_monotonic_answer_does_not_rest_on_itself_through_another_kind_of_table() {
    // 0: fact. 1: p(X), from a fact or from q. 2: q(X), incremental, from p.
    let mut program = Datalog::new();
    program.dynamic(2, Upkeep::Monotonic);
    program.table(UNARY, monotonic(), |goal| {
        vec![call(0, &[0, goal[0]], answer), call(0, &[1, 1], |_| vec![call(2, &[FREE], answer)])]
    });
    program.table(UNARY, incremental(), |goal| vec![call(1, goal, answer)]);
    program.assert(0, &[0, 5]);
    assert_eq!(program.ask(2, &[FREE]), [[5]]);
    program.assert(0, &[1, 1]);
    assert_eq!(program.ask(1, &[FREE]), [[5]]);
    program.retract(0, &[0, 5]);
    assert_eq!((program.ask(1, &[FREE]).len(), program.ask(2, &[FREE]).len()), (0, 0));
    assert!(program.statistics().fallbacks > 0);
}

/// 0: road(From,To,Length). 1: cost(To,min), from node 1. 2: far(To), at a cost over 9. 3: worst(max).
fn costs() -> Datalog {
    let mut program = Datalog::new();
    let moded = |argument_modes| Configuration { argument_modes, ..monotonic() };
    program.dynamic(3, Upkeep::Monotonic);
    program.table(BINARY, moded(&[ArgumentMode::Index, ArgumentMode::Min]), |goal| {
        let onward = |from: &[i64]| {
            let cost = from[1];
            vec![call(0, &[from[0], FREE, FREE], move |to| answer(&[to[0], cost + to[1]]))]
        };
        vec![Step::Answer(vec![1, 0]), call(1, goal, onward)]
    });
    let far = |it: &[i64]| if it[1] > 9 { answer(&it[..1]) } else { vec![] };
    program.table(UNARY, monotonic(), move |_| vec![call(1, &[FREE, FREE], far)]);
    program.table(UNARY, moded(&[ArgumentMode::Max]), |_| {
        vec![call(1, &[FREE, FREE], |it| answer(&it[1..]))]
    });
    program
}

#[test]
fn a_shorter_road_costs_the_same_on_ten_times_the_data() {
    let costs = [1 << 8, 10 << 8].map(|size| {
        let mut program = costs();
        for to in 2..size {
            program.assert(0, &[to / 2, to, if to == (size - 1) / 8 { 10 } else { 0 }]);
            program.assert(0, &[to, to / 2, 1]);
        }
        assert_eq!(program.ask(2, &[FREE]).len(), 15);
        let before = STEPS.get() + program.resumptions;
        program.assert(0, &[1, (size - 1) / 4, 9]);
        assert_eq!(program.ask(2, &[FREE]).len(), 8);
        // It is on no shortest path.
        program.retract(0, &[2, 1, 1]);
        assert_eq!((program.ask(2, &[FREE]).len(), program.statistics().fallbacks), (8, 0));
        STEPS.get() + program.resumptions - before
    });
    assert!(costs[1] <= 2 * costs[0], "{costs:?}");
}

#[test]
fn shortest_paths_follow_roads_that_come_and_go() {
    for_seeds(40, |seed| {
        let (mut choices, mut program, mut roads) = (seeded(seed), costs(), vec![]);
        for _ in 0..50 {
            if seed % 2 == 1 && roads.len() > 8 && choices.percent(40) {
                let road: [i64; 3] = roads.swap_remove(choices.below(roads.len()));
                program.retract(0, &road);
            } else {
                roads.push([8, 8, 12].map(|most| choices.below(most) as i64));
                program.assert(0, &roads[roads.len() - 1]);
            }
            let mut best = BTreeMap::from([(1, 0)]);
            for &[from, to, length] in roads.iter().cycle().take(8 * roads.len()) {
                if let Some(cost) = best.get(&from).map(|it| it + length) {
                    best.insert(to, best.get(&to).map_or(cost, |&old| cost.min(old)));
                }
            }
            let far = best.iter().filter(|it| *it.1 > 9).map(|it| *it.0);
            let expected = [
                best.iter().flat_map(|it| [*it.0, *it.1]).collect(),
                far.collect(),
                Vec::from_iter(best.values().copied().max()),
            ];
            let asked = choices.below(3);
            assert_eq!(
                program.ask(1 + asked, &[FREE; 2][asked.min(1)..]).concat(),
                expected[asked]
            );
        }
        assert!(seed % 2 == 1 || program.runs[1] == 1);
        assert!((1..4).all(|it| program.engine.is_monotonic(program.handle(it)) == Ok(true)));
    });
}

#[test]
fn memory_stays_level_while_roads_get_shorter() {
    let mut program = costs();
    (2..20).for_each(|from| program.assert(0, &[from, from + 1, 1]));
    program.assert(0, &[1, 2, 1 << 40]);
    let [early, late] = [0, 2000].map(|first| {
        let bytes = ((1 << 40) - first - 1999..=(1 << 40) - first).rev().map(|length| {
            program.assert(0, &[1, 2, length - 1]);
            assert_eq!(program.ask(2, &[FREE]).len(), 19);
            program.retract(0, &[1, 2, length]);
            program.statistics().bytes
        });
        bytes.max().unwrap()
    });
    assert!(late <= early + early / 8 && program.runs[1] == 1, "{early} and then {late}");
}

#[test]
fn subgoals_that_nothing_calls_any_more_are_forgotten() {
    // 0: edge. 1: path, right-recursive, so that each node has a subgoal.
    let mut program = Datalog::new();
    program.dynamic(2, Upkeep::Monotonic);
    program.table(BINARY, monotonic(), |goal| {
        vec![call(0, goal, answer), call(0, goal, |next| vec![call(1, &[next[0], FREE], answer)])]
    });
    let [early, late] = [1..1000, 1000..2000].map(|nodes| {
        let bytes = nodes.map(|node| {
            let edges = [[0, node], [node, node]];
            edges.iter().for_each(|edge| program.assert(0, edge));
            assert_eq!(program.ask(1, &[0, FREE]), [[node]]);
            program.retract(0, &edges[0]);
            program.statistics().bytes
        });
        bytes.max().unwrap()
    });
    assert!(late <= early + early / 8, "{early} and then {late}");
}

/// As `paths`, along a chain. 2: checked(X,Y), as path, but it throws at node 99.
fn checked_paths() -> Datalog {
    let mut program = paths(Mode::Variant, Upkeep::Monotonic);
    let check = |it: &[i64]| if it[0] == 99 { vec![Step::Throw] } else { answer(it) };
    program.table(BINARY, monotonic(), move |goal| vec![call(1, goal, check)]);
    [[1, 2], [2, 3], [5, 6]].iter().for_each(|edge| program.assert(0, edge));
    assert_eq!([1, 5].map(|from| program.ask(2, &[from, FREE]).len()), [2, 1]);
    program
}

#[test]
fn an_exception_forgets_only_what_the_change_had_yet_to_reach() {
    let mut program = checked_paths();
    program.assert(0, &[6, 99]);
    assert_eq!(program.start(Reader::Query, 2, &[5, FREE]), Err(Error::Write));
    assert_eq!((program.ask(2, &[1, FREE]).len(), &program.runs[1..]), (2, &[2, 2][..]));
    assert_eq!(program.start(Reader::Query, 2, &[5, FREE]), Err(Error::Write));
    program.retract(0, &[6, 99]);
    assert_eq!(program.ask(2, &[5, FREE]), [[6]]);
}

#[test]
fn abolishing_a_subgoal_forgets_only_what_rests_on_it() {
    let mut program = checked_paths();
    let pattern = [Value::Integer(5).into(), Value::Variable(0).into()];
    let table = Some(program.handle(1));
    program.engine.abolish_subgoals(table, Some(&pattern), Abolishing::default()).unwrap();
    program.assert(0, &[3, 4]);
    assert_eq!((program.ask(2, &[1, FREE]).len(), &program.runs[1..]), (3, &[2, 2][..]));
    assert_eq!((program.ask(2, &[5, FREE]).len(), &program.runs[1..]), (1, &[3, 3][..]));
}

#[test]
fn retracts_that_were_settled_unasked_still_reach_the_callers() {
    for count in 100..160 {
        let mut program = paths(Mode::Variant, Upkeep::Monotonic);
        program.table(UNARY, monotonic(), |_| vec![call(0, &[0, FREE], answer)]);
        (0..count).for_each(|to| program.assert(0, &[0, to]));
        assert_eq!(program.ask(2, &[FREE]).len(), count as usize);
        (0..count).for_each(|to| program.retract(0, &[0, to]));
        program.assert(0, &[7, 7]);
        assert_eq!(program.ask(2, &[FREE]).len(), 0);
    }
}

#[test]
fn the_report_gives_each_table_its_part_of_what_was_recorded() {
    for upkeep in [Upkeep::Incremental, Upkeep::Monotonic] {
        let mut program = paths(Mode::Variant, upkeep);
        program.table(UNARY, following(upkeep), |_| vec![call(1, &[0, FREE], |_| answer(&[0]))]);
        (0..4000).for_each(|from| program.assert(0, &[from, from + 1]));
        assert_eq!(program.ask(2, &[FREE]), [[0]]);
        let rows = program.engine.rows(None).unwrap();
        let path = rows.iter().find(|row| row.word == 1).unwrap();
        assert_eq!((path.subgoals, path.answers), (1, 4000));
        let (listed, all) = (rows.iter().map(|row| row.bytes).sum(), program.statistics().bytes);
        assert!((all / 2..all).contains(&listed), "{listed} of {all}");
    }
}

#[test]
fn the_best_answers_go_first_unless_that_is_in_vain() {
    let (mut program, mut choices, side) = (costs(), seeded(1), 40);
    for (from, step) in (1..=side * side).flat_map(|from| [1, -1, side, -side].map(|it| (from, it)))
    {
        program.assert(0, &[from, (from + step).max(1), choices.below(100) as i64]);
    }
    program.ask(3, &[FREE]);
    // Each node is resumed twice, and each road once.
    assert!(program.resumptions < 7 * (side * side) as u64, "{}", program.resumptions);

    // Along these negative roads, best first takes 2^30 steps.
    let mut program = costs();
    for (from, gain) in (1..60).step_by(2).zip((1..31).rev().map(|power| 1 << power)) {
        let roads =
            [[from, from + 2, 0], [from, from + 1, 2 * gain], [from + 1, from + 2, -3 * gain]];
        roads.iter().for_each(|road| program.assert(0, road));
    }
    assert!(program.ask(1, &[FREE, FREE]).contains(&vec![61, 2 - (1 << 31)]));
    assert!(program.resumptions < 10_000, "{}", program.resumptions);
}

#[test]
fn a_call_that_runs_again_passes_on_only_the_difference() {
    let mut program = paths(Mode::Variant, Upkeep::Monotonic);
    (0..100).for_each(|from| program.assert(0, &[from, from + 1]));
    assert_eq!(program.ask(1, &[0, FREE]).len(), 100);
    let before = program.resumptions;
    program.change(0, &[1, 200], Change::Other).unwrap();
    assert_eq!((program.ask(1, &[0, FREE]).len(), program.resumptions - before), (101, 2));
}

#[test]
fn a_budget_takes_old_questions_before_what_they_all_rest_on() {
    // 2: probe(K), which reads one large subgoal and one fact of its own.
    let mut program = paths(Mode::Variant, Upkeep::Monotonic);
    program.table(UNARY, monotonic(), |goal| {
        vec![call(1, &[0, FREE], |_| vec![]), call(0, &[-2 - goal[0], FREE], |_| answer(&[]))]
    });
    (0..20).for_each(|from| program.assert(0, &[from, from + 1]));
    program.engine.set_memory_budget(Some(400_000)).unwrap();
    for key in 0..5000 {
        assert_eq!(program.ask(2, &[key]).len(), 0);
        program.ask(1, &[0, FREE]);
        assert!(program.statistics().bytes < 1_000_000);
    }
    assert!(program.statistics().evictions > 0 && program.runs[1] == 1, "{:?}", program.runs);
}
