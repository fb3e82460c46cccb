//! Each row of "What each call costs" in `docs/guarantees.md`: so many operations on so large a
//! space take steps in proportion. And memory comes back, or is used again.

use super::{Run, check_growth};
use crate::arena::work::STEPS;
use crate::tests::support::host::*;
use crate::tests::support::terms::{Term, Tuple, canonical};
use std::ptr;
use std::rc::Rc;

const FLAGS: [u32; 3] =
    [0, STST_REFERENCES | STST_FRAMELESS_LOADERS, STST_FRAMELESS_LOADERS | STST_LAZY_STST];

/// Runs a workload with a table p/2 of each kind, at two sizes.
fn check_linear(workload: impl Fn(&Host, TableHandle, u64)) {
    for (mode, flags) in MODES.into_iter().flat_map(|mode| FLAGS.map(|flags| (mode, flags))) {
        let [small, large] = [600, 6000].map(|size| {
            let (host, table) = open(mode, flags);
            let before = STEPS.get();
            workload(&host, table, size);
            (STEPS.get() - before) / size
        });
        assert!(
            large <= 2 * small + 2,
            "{small}, then {large} steps each: mode {mode}, flags {flags}"
        );
    }
}

fn open(mode: u32, flags: u32) -> (Host, TableHandle) {
    let host = Host::open(&Rc::default(), false);
    let table = host.new_table(2, mode);
    host.configure(table, flags, None);
    (host, table)
}

fn key(n: u64) -> Term {
    Term::Compound(1, vec![Term::Atom(n + 2000)])
}

fn call(n: u64) -> Tuple {
    vec![key(n), Term::Variable(0)]
}

/// Completes a subgoal with some answers, whose terms are its own.
fn solve(host: &Host, table: TableHandle, n: u64, answers: u64) -> CallInfo {
    let info = host.search(table, &call(n));
    assert_eq!(info.role, STST_GENERATOR);
    for nth in 0..answers {
        let blob = Term::Blob(n.to_le_bytes().to_vec());
        host.insert(info.frame, &[Term::Compound(2, vec![blob, Term::Float(n + nth)])]);
    }
    succeed!(host, stst_complete(info.frame));
    info
}

fn drop_subgoal(host: &Host, table: TableHandle, n: u64, held: &[u64]) {
    assert_eq!(host.abolish_subgoals(table, Some(&call(n)), 0), STST_OK);
    succeed!(host, stst_collect(held.as_ptr(), held.len()));
}

fn bytes(host: &Host) -> u64 {
    host.statistics(STST_ALL_TABLES).bytes
}

#[test]
fn abolishing_and_collecting_each_subgoal() {
    check_linear(|host, table, size| {
        (0..size).for_each(|n| _ = solve(host, table, n, 1 + n % 3));
        (0..size).for_each(|n| drop_subgoal(host, table, n + size, &[]));
        (0..size - 1).for_each(|n| drop_subgoal(host, table, n, &[]));
        // The survivor has the highest numbers, which later collections must not pass each time.
        for n in 0..size {
            solve(host, table, n % 2, 1);
            drop_subgoal(host, table, n % 2, &[]);
        }
    });
}

#[test]
fn abolishing_among_calls_of_many_shapes() {
    check_growth(&MODES, 30, |run @ Run { family, host, table, .. }| {
        let solve = |key| {
            let info = host.search(*table, &family.call(key));
            succeed!(host, stst_complete(info.frame));
        };
        run.ask_other_shapes();
        run.keys(family.orders[0]).for_each(solve);
        for key in run.keys(family.orders[1]).flat_map(|key| [key, 0]) {
            assert_eq!(host.abolish_subgoals(*table, Some(&family.specific_call(key)), 0), STST_OK);
            host.collect(&[]);
            solve(key);
        }
    });
}

#[test]
fn abolishing_all_of_many_tables() {
    check_linear(|host, table, size| {
        (0..size)
            .for_each(|_| host.configure(host.new_table(1, STST_VARIANT), STST_REFERENCES, None));
        for n in 0..size {
            solve(host, table, n, 1);
            match n % 2 {
                0 => succeed!(host, stst_abolish_table(STST_ALL_TABLES)),
                _ => assert_eq!(host.abolish_subgoals(STST_ALL_TABLES, None, 0), STST_OK),
            }
            succeed!(host, stst_collect(ptr::null(), 0));
        }
    });
}

#[test]
fn collecting_nothing_under_many_readers() {
    check_linear(|host, table, size| {
        let held: Vec<_> = (0..size).map(|n| solve(host, table, n, 1).cursor).collect();
        (0..size).for_each(|_| succeed!(host, stst_collect(held.as_ptr(), held.len())));
    });
}

#[test]
fn listing_describing_and_counting() {
    check_linear(|host, table, size| {
        (0..size).for_each(|n| _ = solve(host, table, n, 1));
        for frame in host.subgoals(table) {
            assert_eq!(host.answers(host.frame_info(frame).cursor).len(), 1);
            assert_eq!(host.search(table, &host.subgoal(frame)).frame, frame);
            succeed!(host, stst_set_word(frame, 0));
            assert_eq!(host.statistics(table).subgoals, size);
        }
        succeed!(host, stst_count_trie_nodes(table, &mut 0));
    });
}

#[test]
fn improving_and_reading_moded_answers() {
    check_linear(|host, table, size| {
        host.configure(table, 0, Some(&[STST_MODE_INDEX, STST_MODE_MAX]));
        let mut info = host.search(table, &[Term::Variable(0), Term::Variable(1)]);
        for n in 0..4 * size {
            assert_eq!(host.insert(info.frame, &[key(n % size), key(n)]), STST_OK);
            assert!(host.next_answer(&mut info.cursor).is_ok());
        }
    });
}

#[test]
fn asking_in_many_shapes_in_turn() {
    let [few, many] = [200, 400].map(|shapes| {
        let (host, rows) = (Host::open(&Rc::default(), false), 100);
        let table = host.new_table(9, STST_RETROACTIVE);
        let general = host.search(table, &(0..9).map(Term::Variable).collect::<Tuple>());
        (0..rows).for_each(|n| _ = host.insert(general.frame, &vec![Term::Integer(n); 9]));
        succeed!(host, stst_complete(general.frame));
        let round = || {
            let before = STEPS.get();
            for mask in 1..=shapes {
                let term = |nth| {
                    if mask >> nth & 1 == 1 { Term::Integer(rows) } else { Term::Variable(nth) }
                };
                host.search(table, &canonical(&(0..9).map(term).collect::<Tuple>()));
            }
            (STEPS.get() - before) / shapes
        };
        [round(), round(), round()][2]
    });
    assert!(many <= few + 1, "{few}, then {many} steps a call");
}

#[test]
fn memory_comes_back_whichever_subgoal_survives() {
    const SIZE: u64 = 12_000;
    for (mode, flags) in MODES.into_iter().zip(FLAGS).chain([(STST_RETROACTIVE, 0)]) {
        for survivor in [0, SIZE - 1] {
            let (host, table) = open(mode, flags);
            (0..SIZE).for_each(|n| _ = solve(&host, table, n, 1 + n % 2));
            for n in (0..SIZE).filter(|&n| n != survivor) {
                assert_eq!(host.abolish_subgoals(table, Some(&call(n)), 0), STST_OK);
            }
            host.collect(&[]);
            assert!(bytes(&host) <= 8 * SIZE, "{} bytes: mode {mode}, flags {flags}", bytes(&host));
            assert_eq!(
                host.answers(host.search(table, &call(survivor)).cursor).len() as u64,
                1 + survivor % 2
            );
            (SIZE..2 * SIZE).for_each(|n| _ = solve(&host, table, n, 1));
            succeed!(host, stst_abolish_table(table));
            assert_eq!(host.statistics(table).bytes, 0);
        }
    }
}

/// A window of subgoals moves on, under one generator that runs all the while.
#[test]
fn memory_is_used_again_while_a_table_is_in_use() {
    for (mode, flags) in MODES.into_iter().flat_map(|mode| FLAGS.map(|flags| (mode, flags))) {
        let ((host, table), mut peaks) = (open(mode, flags), [0; 2]);
        let outer = host.search(table, &[Term::Integer(0), Term::Variable(0)]);
        for n in 0..8000 {
            solve(&host, table, n, 1 + n % 3);
            // A more specific call makes its producer give it a store.
            host.answers(host.search(table, &[key(n), Term::Integer(0)]).cursor);
            host.insert(outer.frame, &[Term::Integer(n as i64 % 50)]);
            if n >= 300 {
                drop_subgoal(&host, table, n - 300, &[outer.cursor]);
            }
            if mode == STST_VARIANT {
                let specific = host.search(table, &[key(n), Term::Integer(0)]);
                succeed!(host, stst_complete(specific.frame));
            }
            let peak = &mut peaks[usize::from(n >= 2500)];
            *peak = bytes(&host).max(*peak);
        }
        assert!(4 * peaks[1] <= 5 * peaks[0], "{peaks:?} bytes: mode {mode}, flags {flags}");
        assert_eq!(host.answers(outer.cursor).len(), 50);
    }
}
