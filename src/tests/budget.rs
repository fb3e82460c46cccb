//! What a memory budget drops, and what it keeps.

use super::datalog::*;
use crate::api::*;

const BUDGET: usize = 200_000;
const MODES: [Mode; 3] = [Mode::Variant, Mode::Subsumptive, Mode::Retroactive];

/// Integers so large are terms of the dictionary.
fn large(key: i64) -> i64 {
    (1 << 40) + key
}

/// 0: offer(Key, Price), with three answers.
fn offers(mode: Mode, configuration: Configuration) -> Datalog {
    let mut program = Datalog::new();
    program.table((2, mode), configuration, |goal| {
        (0..3).map(|nth| Step::Answer(vec![goal[0] + nth])).collect()
    });
    program.engine.set_memory_budget(Some(BUDGET)).unwrap();
    program
}

#[test]
fn new_questions_stay_within_the_budget_and_popular_ones_stay() {
    let least = Configuration {
        argument_modes: &[ArgumentMode::Index, ArgumentMode::Min],
        ..Default::default()
    };
    let shared = Configuration { references: true, frameless_loaders: true, ..Default::default() };
    for (mode, configuration) in
        MODES.into_iter().flat_map(|it| [(it, Configuration::default()), (it, least), (it, shared)])
    {
        let (mut program, mut most) = (offers(mode, configuration), 0);
        for question in 0..20_000 {
            let key = large(if question % 2 == 0 { question % 100 } else { question });
            assert_eq!(program.ask(0, &[key, FREE])[0], [key]);
            most = program.statistics().bytes.max(most);
        }
        let Statistics { evictions, recomputations, subgoals, .. } = program.statistics();
        assert!(most < 2 * BUDGET as u64, "{most} bytes in {mode:?}, {configuration:?}");
        assert_eq!((program.runs[0], evictions + subgoals), (10_050, 10_050), "{mode:?}");
        assert!(evictions > 0 && recomputations <= 2, "{recomputations}");
    }
}

#[test]
fn what_was_dropped_is_computed_again_and_counted() {
    let mut program = offers(Mode::Variant, Configuration::default());
    let mut first = program.start(Reader::Query, 0, &[0, FREE]).unwrap();
    program.held.push(first.into());
    while program.statistics().evictions == 0 {
        program.ask(0, &[program.runs[0] as i64, FREE]);
    }
    let runs = program.runs[0];
    assert_eq!(program.next(&mut first), Some(vec![0]));
    assert_eq!((program.ask(0, &[0, FREE]).len(), program.runs[0]), (3, runs));
    (1..=20).for_each(|key| assert_eq!(program.ask(0, &[key, FREE])[2], [key + 2]));
    assert_eq!(program.runs[0], runs + 20);
    assert!((12..=20).contains(&program.statistics().recomputations));
}

#[test]
fn one_long_evaluation_stays_within_the_budget() {
    let mut program = offers(Mode::Variant, Configuration::default());
    let last = |it: &[i64]| if it[0] == 30_001 { answer(it) } else { vec![] };
    program.table((1, Mode::Variant), Configuration::default(), move |_| {
        (0..30_000).map(|key| call(0, &[key, FREE], last)).collect()
    });
    program.engine.set_memory_limit(Some(2 * BUDGET));
    assert_eq!(program.ask(1, &[FREE]), [[30_001]]);
}

#[test]
fn collections_grow_rarer_as_the_host_lists_more() {
    let collections = |held: usize| {
        let mut program = offers(Mode::Variant, Configuration::default());
        // A subgoal that is being read keeps the space over its budget.
        program.table((1, Mode::Variant), Configuration::default(), |_| {
            (0..50_000).map(|key| Step::Answer(vec![large(key)])).collect()
        });
        let reading = program.start(Reader::Query, 1, &[FREE]).unwrap();
        program.held = vec![0; held];
        program.held.push(reading.into());
        let evictions = (0..2000).map(|key| {
            program.ask(0, &[key, FREE]);
            program.statistics().evictions
        });
        evictions.collect::<std::collections::HashSet<_>>().len()
    };
    let (few, many) = (collections(100), collections(10_000));
    assert!(few > 3 * many, "{few} and {many}");
}

#[test]
fn what_rests_on_a_dropped_subgoal_still_follows_its_facts() {
    let ways = MODES.map(|mode| (mode, Upkeep::Incremental));
    for (mode, upkeep) in ways.into_iter().chain([(Mode::Variant, Upkeep::Monotonic)]) {
        // 0: price(K,P). 1: cost(K,P). 2: total(P), of key 0.
        let (mut program, following) =
            (Datalog::new(), Configuration { upkeep, ..Default::default() });
        program.dynamic(2, upkeep);
        program.table((2, mode), following, |goal| vec![call(0, goal, answer)]);
        program.table((1, Mode::Variant), following, |_| vec![call(1, &[0, FREE], answer)]);
        program.engine.set_memory_budget(Some(BUDGET)).unwrap();
        program.assert(0, &[0, 5]);
        let mut most = 0;
        for key in 1..10_000 {
            assert_eq!(
                (program.ask(2, &[FREE]), program.ask(1, &[large(key), FREE]).len()),
                (vec![vec![5]], 0)
            );
            most = program.statistics().bytes.max(most);
        }
        assert!(most < 3 * BUDGET as u64, "{most} bytes for {mode:?}, {upkeep:?}");
        assert!(upkeep == Upkeep::Monotonic || program.runs[2] == 1);
        program.assert(0, &[0, 6]);
        assert_eq!(program.ask(2, &[FREE]), [[5], [6]]);
    }
}
