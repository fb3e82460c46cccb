//! What a change runs again, and what that costs, on worked examples.

use super::datalog::*;
use crate::api::*;
use crate::arena::work::STEPS;

pub(super) const UNARY: (u32, Mode) = (1, Mode::Variant);
pub(super) const BINARY: (u32, Mode) = (2, Mode::Variant);

pub(super) fn following(upkeep: Upkeep) -> Configuration<'static> {
    Configuration { upkeep, ..Default::default() }
}

pub(super) fn incremental() -> Configuration<'static> {
    following(Upkeep::Incremental)
}

/// 0: edge(X,Y). 1: path(X,Y), left-recursive.
pub(super) fn paths(mode: Mode, upkeep: Upkeep) -> Datalog {
    let mut program = Datalog::new();
    program.dynamic(2, upkeep);
    program.table((2, mode), following(upkeep), |goal| {
        let onward = |from: &[i64]| vec![call(0, &[from[0], FREE], answer)];
        vec![call(0, goal, answer), call(1, goal, onward)]
    });
    program
}

#[test]
fn a_change_runs_only_what_read_it_and_stops_at_equal_answers() {
    // 0: input(K,V). 1: parity(K,P). 2: twice(K,T).
    let mut program = Datalog::new();
    program.dynamic(2, Upkeep::Incremental);
    program.table(BINARY, incremental(), |goal| vec![call(0, goal, |it| answer(&[it[0] % 2]))]);
    program.table(BINARY, incremental(), |goal| vec![call(1, goal, |it| answer(&[it[0] * 2]))]);
    [[1, 3], [1, 4], [2, 6]].iter().for_each(|fact| program.assert(0, fact));
    let mut step = |change: fn(&mut Datalog)| {
        change(&mut program);
        ([1, 2].map(|key| program.ask(2, &[key, FREE]).concat()), program.runs[1..].to_vec())
    };
    assert_eq!(step(|_| {}), ([vec![0, 2], vec![0]], vec![2, 2]));
    assert_eq!(step(|it| it.assert(0, &[3, 1])), ([vec![0, 2], vec![0]], vec![2, 2]));
    // The same answers, in another order.
    let swap = |it: &mut Datalog| (it.retract(0, &[1, 3]), it.assert(0, &[1, 5])).1;
    assert_eq!(step(swap), ([vec![0, 2], vec![0]], vec![3, 2]));
    assert_eq!(step(|it| it.assert(0, &[2, 7])), ([vec![0, 2], vec![0, 2]], vec![4, 3]));
    assert_eq!(program.statistics().reevaluations, 3);
}

#[test]
fn subgoals_of_a_subsumptive_table_change_apart() {
    let mut program = paths(Mode::Subsumptive, Upkeep::Incremental);
    [[1, 2], [5, 6]].iter().for_each(|edge| program.assert(0, edge));
    assert_eq!([1, 5].map(|from| program.ask(1, &[from, FREE]).concat()), [[2], [6]]);
    assert_eq!((program.ask(1, &[1, 3]).len(), program.runs[1]), (0, 2));
    program.assert(0, &[2, 3]);
    assert_eq!((program.ask(1, &[5, FREE]).concat(), program.runs[1]), (vec![6], 2));
    assert_eq!((program.ask(1, &[1, 3]).len(), program.runs[1]), (1, 3));
}

#[test]
fn a_recursion_stays_if_what_it_read_comes_out_the_same() {
    // 0: edge. 1: link, a table over it. 2: path, right-recursive, around a ring.
    let mut program = Datalog::new();
    program.dynamic(2, Upkeep::Incremental);
    program.table(BINARY, incremental(), |goal| vec![call(0, goal, answer)]);
    program.table(BINARY, incremental(), |goal| {
        vec![call(1, goal, answer), call(1, goal, |next| vec![call(2, &[next[0], FREE], answer)])]
    });
    (0..5).for_each(|from| program.assert(0, &[from, (from + 1) % 5]));
    assert_eq!(program.ask(2, &[0, FREE]).len(), 5);
    program.assert(0, &[3, 4]);
    assert_eq!((program.ask(2, &[2, FREE]).len(), &program.runs[1..]), (5, &[6, 5][..]));
    program.retract(0, &[1, 2]);
    assert_eq!([0, 1, 2].map(|from| program.ask(2, &[from, FREE]).len()), [1, 0, 4]);
}

/// 0: flag(K). 1: inner(V), which throws unless flag 1 holds. 2: outer(V), behind the guard flag 0.
fn guarded() -> Datalog {
    let mut program = Datalog::new();
    program.dynamic(1, Upkeep::Incremental);
    program.table(UNARY, incremental(), |_| {
        vec![call(0, &[2], |_| vec![Step::Throw]), call(0, &[1], |_| answer(&[7]))]
    });
    program
        .table(UNARY, incremental(), |_| vec![call(0, &[0], |_| vec![call(1, &[FREE], answer)])]);
    [[0], [1]].iter().for_each(|flag| program.assert(0, flag));
    assert_eq!(program.ask(2, &[FREE]), [[7]]);
    program
}

#[test]
fn a_guard_that_has_become_false_protects_what_stood_behind_it() {
    let mut program = guarded();
    program.retract(0, &[0]);
    program.assert(0, &[2]);
    assert_eq!((program.ask(2, &[FREE]).len(), program.runs[1]), (0, 1));
}

#[test]
fn an_error_comes_through_the_clauses_above_it_and_leaves_the_tables_right() {
    let mut program = guarded();
    program.assert(0, &[2]);
    assert_eq!(program.start(Reader::Query, 2, &[FREE]), Err(Error::Write));
    assert_eq!(program.runs[2], 2);
    program.retract(0, &[2]);
    assert_eq!(program.ask(2, &[FREE]), [[7]]);
}

#[test]
fn a_chain_of_any_length_is_renewed_on_a_shallow_stack() {
    for fact_first in [false, true] {
        // 0: step(0,S). 1: total(N,T).
        let mut program = Datalog::new();
        program.dynamic(2, Upkeep::Incremental);
        program.table(BINARY, incremental(), move |goal| {
            let mut calls = [(1, [goal[0] - 1, FREE]), (0, [0, FREE])];
            calls.rotate_left(fact_first.into());
            let [(first, one), (second, other)] = calls;
            let add = move |left: &[i64]| {
                let left = left[0];
                vec![call(second, &other, move |right| answer(&[left + right[0]]))]
            };
            if goal[0] == 0 { answer(&[0]) } else { vec![call(first, &one, add)] }
        });
        program.assert(0, &[0, 1]);
        (0..=20_000).for_each(|length| assert_eq!(program.ask(1, &[length, FREE]), [[length]]));
        program.retract(0, &[0, 1]);
        program.assert(0, &[0, 3]);
        let before = STEPS.get();
        assert_eq!(
            (program.ask(1, &[20_000, FREE]), program.runs[1]),
            (vec![vec![60_000]], 40_001)
        );
        assert!(STEPS.get() - before < 100 * 20_000);
    }
}

#[test]
fn changing_what_a_running_subgoal_has_read_is_refused() {
    for upkeep in [Upkeep::Incremental, Upkeep::Monotonic] {
        let mut program = Datalog::new();
        program.dynamic(2, Upkeep::Incremental);
        program.table(BINARY, following(upkeep), |goal| {
            vec![call(0, goal, |it| {
                vec![Step::Assert(0, vec![it[0], 9]), Step::Answer(it.to_vec())]
            })]
        });
        [[1, 1], [2, 3]].iter().for_each(|fact| program.assert(0, fact));
        assert_eq!(program.ask(1, &[2, FREE]), [[3]]);
        let (error, mut message) =
            (program.start(Reader::Query, 1, &[1, FREE]).unwrap_err(), String::new());
        program.engine.explain(error, &mut message).unwrap();
        assert!(message.starts_with("cannot change") && message.ends_with("(1,A)"), "{message}");
        while program.ask(1, &[2, FREE]).len() == 1 {
            program.assert(0, &[2, 4]);
        }
    }
}

#[test]
fn a_reader_gets_the_rest_of_its_old_answers() {
    for (mode, upkeep) in ways() {
        let mut program = paths(mode, upkeep);
        (0..4).for_each(|from| program.assert(0, &[from, from + 1]));
        let mut cursor = program.start(Reader::Query, 1, &[0, FREE]).unwrap();
        assert!(program.next(&mut cursor).is_some());
        program.retract(0, &[1, 2]);
        assert_eq!(program.ask(1, &[0, FREE]), [[1]]);
        program.engine.collect(&[cursor.into()]).unwrap();
        assert_eq!(std::iter::from_fn(|| program.next(&mut cursor)).count(), 3);
    }
}

fn ways() -> impl Iterator<Item = (Mode, Upkeep)> {
    let modes = [Mode::Variant, Mode::Subsumptive, Mode::Retroactive];
    modes
        .into_iter()
        .map(|mode| (mode, Upkeep::Incremental))
        .chain([(Mode::Variant, Upkeep::Monotonic)])
}

#[test]
fn memory_stays_level_while_facts_come_and_go() {
    for ((mode, upkeep), asks) in ways().flat_map(|way| [(way, true), (way, false)]) {
        let mut program = paths(mode, upkeep);
        program.assert(0, &[0, 1]);
        program.ask(1, &[0, FREE]);
        let mut most = [0; 2];
        for round in 0..6000 {
            // Large integers are terms that the tables must let go of.
            let edge = [1, (1 << 40) + round];
            for (change, count) in [(Change::Added, 2), (Change::Removed, 1)] {
                program.change(0, &edge, change).unwrap();
                assert!(!asks || program.ask(1, &[0, FREE]).len() == count);
            }
            let most = &mut most[round as usize / 3000];
            *most = program.statistics().bytes.max(*most);
        }
        assert!(most[1] <= most[0] + most[0] / 8, "{most:?} for {mode:?}, {upkeep:?}, {asks}");
    }
}

#[test]
fn abolishing_all_gives_back_what_was_recorded() {
    for (mode, upkeep) in ways() {
        let mut program = paths(mode, upkeep);
        (0..300).for_each(|from| program.assert(0, &[from, from + 1]));
        (0..40)
            .for_each(|from| assert_eq!(program.ask(1, &[from, FREE]).len(), 300 - from as usize));
        program.engine.abolish(None).unwrap();
        program.update().unwrap();
        assert!(program.statistics().bytes < 20_000, "{:?} in {mode:?}", program.statistics());
    }
}
