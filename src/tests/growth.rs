//! Seeded families of workloads, each run at two sizes. Ten times the size may take at most twice
//! the work and memory per unit. Nothing is timed: the library counts the rows, nodes and consumers
//! that it visits.

mod family;
mod frozen;
mod upkeep;

use super::support::host::*;
use super::support::terms::bindings_from;
use super::{for_seeds, seeded};
use crate::arena::work::STEPS;
use family::{Family, Order};
use std::ptr;
use std::rc::Rc;

const SMALL: usize = 120;

/// A family at one size, in a space of its own.
struct Run<'a> {
    family: &'a Family,
    host: Host,
    table: TableHandle,
    size: usize,
}

fn check_growth(modes: &[u32], seeds: u64, workload: impl Fn(&Run)) {
    let mut counted = 0;
    for_seeds(seeds, |seed| {
        let family = &Family::random(&mut seeded(seed), modes);
        let [small, large] = [SMALL, 10 * SMALL].map(|size| {
            let host = Host::open(&Rc::default(), false);
            let table = host.new_table(family.arity, family.mode);
            host.configure(table, family.flags, None);
            let (run, before) = (Run { family, host, table, size }, STEPS.get());
            workload(&run);
            [STEPS.get() - before, run.host.statistics(STST_ALL_TABLES).bytes]
        });
        for (what, (small, large)) in
            ["steps", "bytes"].into_iter().zip(small.into_iter().zip(large))
        {
            assert!(
                large <= 20 * (small + SMALL as u64),
                "{small}, then {large} {what}: {family:?}"
            );
        }
        counted += large[0];
    });
    assert!(counted > 0, "the library counts no steps");
}

impl Run<'_> {
    fn keys(&self, order: Order) -> impl Iterator<Item = usize> {
        (0..self.size).map(move |nth| order.key(nth, self.size))
    }

    fn produce(&self, producer: &CallInfo, key: usize) {
        assert_eq!(self.host.insert(producer.frame, &self.family.general_answer(key)), STST_OK);
    }

    /// Each shape is asked twice, since an index may wait for its second use.
    fn ask_other_shapes(&self) {
        for (shape, key) in (0..self.family.shapes).flat_map(|shape| [(shape, 1), (shape, 2)]) {
            let info =
                self.host.search(self.table, &self.family.other_call(shape, self.size + key));
            assert_eq!(self.host.answers(info.cursor).len(), 0);
            if info.role == STST_GENERATOR {
                succeed!(self.host, stst_complete(info.frame));
            }
        }
    }

    /// One call that has one answer, and one that has none.
    fn hit_and_miss(&self, key: usize) {
        for (key, count) in [(key, 1), (key + 2 * self.size, 0)] {
            let info = self.host.search(self.table, &self.family.call(key));
            assert_eq!(self.host.answers(info.cursor).len(), count, "{:?}", self.family);
        }
    }

    fn fill(&self) -> CallInfo {
        let producer = self.host.search(self.table, &self.family.general_call());
        self.keys(self.family.orders[0]).for_each(|key| self.produce(&producer, key));
        producer
    }

    fn retrieve(&self) {
        self.ask_other_shapes();
        self.keys(self.family.orders[1]).for_each(|key| self.hit_and_miss(key));
    }
}

const SUBSUMING: [u32; 2] = [STST_SUBSUMPTIVE, STST_RETROACTIVE];

#[test]
fn retrieving_from_a_complete_subgoal() {
    check_growth(&SUBSUMING, 40, |run| {
        let producer = run.fill();
        succeed!(run.host, stst_complete(producer.frame));
        run.retrieve();
    });
}

#[test]
fn retrieving_between_insertions() {
    check_growth(&SUBSUMING, 40, |run| {
        let producer = run.host.search(run.table, &run.family.general_call());
        run.ask_other_shapes();
        for key in run.keys(run.family.orders[0]) {
            run.produce(&producer, key);
            run.hit_and_miss(key);
        }
    });
}

#[test]
fn starting_generators_with_stored_answers() {
    check_growth(&[STST_RETROACTIVE], 30, |run| {
        let producer = run.fill();
        succeed!(run.host, stst_abandon(producer.frame));
        run.retrieve();
    });
}

/// Each resumption finds the next answer, as in a chain.
#[test]
fn waking_consumers() {
    check_growth(&SUBSUMING, 40, |run @ Run { family, host, .. }| {
        let producer = host.call(run.table, &family.general_call());
        assert_eq!(host.next_task(producer.generator).kind, STST_RUN_CLAUSES);
        let others = (0..family.shapes).map(|shape| (family.other_call(shape, run.size), run.size));
        for (call, key) in others.chain(run.keys(family.orders[0]).map(|it| (family.call(it), it)))
        {
            let cursor = host.call(run.table, &call).cursor;
            succeed!(host, stst_suspend(producer.generator, cursor, key as u64, ptr::null_mut()));
        }
        for key in run.keys(family.orders[1]) {
            run.produce(&producer, key);
            let task = std::iter::repeat_with(|| host.next_task(producer.generator))
                .find(|task| task.kind != STST_DROP);
            let resumed = task.filter(|task| task.kind == STST_RESUME).expect("a resumption");
            assert_eq!((resumed.word, host.answers(resumed.consumer).len()), (key as u64, 1));
        }
        let mut kinds = std::iter::repeat_with(|| host.next_task(producer.generator).kind);
        assert_eq!(kinds.find(|&kind| kind != STST_DROP), Some(STST_COMPLETED));
    });
}

#[test]
fn finding_subsumed_generators() {
    check_growth(&[STST_RETROACTIVE], 40, |run @ Run { family, host, .. }| {
        let start = |key| assert_eq!(host.call(run.table, &family.specific_call(key)).subsumed, 0);
        let subsume = |key| assert_eq!(host.call(run.table, &family.call(key)).subsumed, 1);
        if !family.interleaved {
            run.keys(family.orders[0]).for_each(start);
        }
        run.ask_other_shapes();
        for key in run.keys(family.orders[1]) {
            family.interleaved.then(|| start(key));
            subsume(key);
        }
    });
}

#[test]
fn finding_producers() {
    check_growth(&SUBSUMING, 40, |run @ Run { family, host, .. }| {
        let mut producers = vec![0; run.size];
        for key in run.keys(family.orders[0]) {
            producers[key] = host.search(run.table, &family.call(key)).frame;
        }
        run.ask_other_shapes();
        for key in run.keys(family.orders[1]) {
            assert_eq!(host.search(run.table, &family.specific_call(key)).producer, producers[key]);
        }
    });
}

/// Many generators of one table each find their own answer, and then find it again.
#[test]
fn inserting_through_many_generators() {
    check_growth(&MODES, 40, |run @ Run { family, host, .. }| {
        let mut frames = vec![0; run.size];
        run.ask_other_shapes();
        for key in run.keys(family.orders[0]) {
            frames[key] = host.search(run.table, &family.call(key)).frame;
        }
        for status in [STST_OK, STST_REPEATED] {
            for key in run.keys(family.orders[1]) {
                let bindings = bindings_from(&family.call(key), &family.answer(key));
                assert_eq!(host.insert(frames[key], &bindings.expect("a match")), status);
            }
        }
    });
}
