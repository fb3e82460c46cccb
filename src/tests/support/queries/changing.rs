//! Queries between changes to a random program's clauses, judged by its meaning from nothing.

use super::*;

/// Each table gets one of `upkeeps`.
pub(crate) fn check_changes(
    choices: &mut Choices,
    trial: Trial,
    upkeeps: &[u32],
    rounds: usize,
    tally: &mut Tally,
) {
    let mut session = Session::new(choices, trial, upkeeps);
    let mut dynamic = |upkeeps: &[u32]| {
        let table = session.host.new_table(ARITY, STST_VARIANT);
        let flags = upkeeps[choices.below(upkeeps.len())] | choices.one_of([0, STST_REFERENCES]);
        session.host.configure(table, STST_DYNAMIC | flags, None);
        table
    };
    let (facts, rules) = session.tables.iter().map(|_| (dynamic(upkeeps), dynamic(&[0]))).unzip();
    session.dynamics = Some(Dynamics { facts, rules, ..Dynamics::default() });
    succeed!(session.host, stst_set_memory_budget(choices.one_of([0, 0, 0, 1, 8000])));
    let queries = [(); 3].map(|()| session.program.query(choices));
    let mut removed = vec![];
    for _ in 0..rounds {
        let throws = if choices.percent(8) { 1 + choices.below(20) as u64 } else { 0 };
        let manner = Manner { demands: true, throws, ..random_manner(choices, trial) };
        session.check_query(choices.pick(&queries).expect("three"), manner, tally);
        for _ in 0..choices.one_of([0, 1, 1, 1, 2, 4]) {
            session.change(choices, &mut removed, tally);
        }
        match choices.below(20) {
            0 => session.abolish(choices),
            1..6 => session.host.collect(&[]),
            _ => {}
        }
    }
    let statistics = session.host.statistics(STST_ALL_TABLES);
    tally.reevaluations += statistics.reevaluations;
    tally.fallbacks += statistics.fallbacks;
    succeed!(session.host, stst_abolish_table(STST_ALL_TABLES));
    session.update(tally);
    let kept = session.dynamics.take().expect("they were made").kept.into_inner();
    assert!(kept.iter().all(Option::is_none), "continuations were never dropped");
    session.close(tally);
}

impl Session {
    /// Takes a clause away, or puts one back, or makes it twice.
    fn change(
        &mut self,
        choices: &mut Choices,
        removed: &mut Vec<(usize, Clause)>,
        tally: &mut Tally,
    ) {
        let predicate = choices.below(self.tables.len());
        let clauses = &mut self.program.predicates[predicate];
        let (predicate, clause, added) = if !removed.is_empty() && choices.percent(50) {
            let (predicate, clause) = removed.swap_remove(choices.below(removed.len()));
            self.program.predicates[predicate].push(clause.clone());
            (predicate, clause, true)
        } else if !clauses.is_empty() {
            let (nth, added) = (choices.below(clauses.len()), choices.percent(15));
            let clause = clauses[nth].clone();
            if added {
                clauses.push(clause.clone())
            } else {
                removed.push((predicate, clauses.remove(nth)))
            }
            (predicate, clause, added)
        } else {
            return;
        };
        self.meaning.take();
        let dynamics = self.dynamics.as_ref().expect("they were made");
        let (table, change) = match (clause.body.is_empty(), added) {
            (false, _) => (dynamics.rules[predicate], STST_CHANGED),
            (true, _) if choices.percent(10) => (dynamics.facts[predicate], STST_CHANGED),
            (true, true) => (dynamics.facts[predicate], STST_ADDED),
            (true, false) => (dynamics.facts[predicate], STST_REMOVED),
        };
        let mut head = clause.head;
        if self.program.kind == Kind::Moded {
            head[1] = Term::Variable(99);
        }
        let tokens = self.host.tokens(&canonical(&head));
        let status = attempt!(self.host, stst_change(table, tokens.as_ptr(), tokens.len(), change));
        assert!(status == STST_OK || status == STST_UPDATE, "{}", self.host.message());
        if status == STST_UPDATE && choices.percent(50) {
            self.update(tally);
        }
    }

    fn update(&self, tally: &mut Tally) {
        let manner = Manner {
            batched: false,
            demands: true,
            reruns: false,
            wanted: 1,
            abolishes: 0,
            throws: 0,
        };
        assert_eq!(self.evaluator(manner, tally).update(), Ok(()));
    }
}
