//! Runs queries of a random program on the small engine, and judges them by the program's meaning.

mod changing;

pub(crate) use changing::check_changes;

use super::choices::Choices;
use super::evaluator::{Dynamics, Evaluator, Exit, Manner, Tally};
use super::host::*;
use super::meaning::Meaning;
use super::program::*;
use super::terms::*;
use std::cell::OnceCell;
use std::collections::HashSet;
use std::rc::Rc;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Trial<'a> {
    pub(crate) kind: Kind,
    /// Each table gets one of these.
    pub(crate) modes: &'a [u32],
    pub(crate) batched: bool,
    /// Whether subgoals are abolished while they are evaluated.
    pub(crate) abolishes: bool,
}

struct Session {
    host: Host,
    program: Program,
    meaning: OnceCell<Meaning>,
    tables: Vec<TableHandle>,
    dynamics: Option<Dynamics>,
    /// Whether a residual program may have lost literals.
    abolished: bool,
}

fn random_manner(choices: &mut Choices, trial: Trial) -> Manner {
    Manner {
        batched: trial.batched,
        demands: trial.kind != Kind::Stratified || choices.percent(75),
        reruns: !trial.batched && choices.percent(20),
        wanted: if choices.percent(30) { 1 + choices.below(3) } else { usize::MAX },
        abolishes: if trial.abolishes { 1 + choices.below(5) } else { 0 },
        throws: 0,
    }
}

/// Runs some queries, one after another, in one space.
pub(crate) fn check_program(choices: &mut Choices, trial: Trial, tally: &mut Tally) {
    let mut session = Session::new(choices, trial, &[0]);
    for _ in 0..1 + choices.below(5) {
        let manner = random_manner(choices, trial);
        session.check_query(&session.program.query(choices), manner, tally);
        if choices.percent(25) {
            session.abolish(choices);
        }
    }
    succeed!(session.host, stst_abolish_table(STST_ALL_TABLES));
    session.close(tally);
}

impl Session {
    /// Each table gets one of `upkeeps` among its flags.
    fn new(choices: &mut Choices, trial: Trial, upkeeps: &[u32]) -> Self {
        let program = Program::random(choices, trial.kind);
        let host = Host::open(&Rc::default(), choices.percent(10));
        let table = |predicate| {
            let table = host.new_table(ARITY, trial.modes[choices.below(trial.modes.len())]);
            let flags = choices.one_of([0, STST_REFERENCES])
                | choices.one_of([0, STST_FRAMELESS_LOADERS])
                | choices.one_of([0, STST_LAZY_STST])
                | upkeeps[choices.below(upkeeps.len())];
            let modes = program.aggregation(predicate).modes();
            host.configure(table, flags | STST_OPEN_NEGATION, Some(&modes));
            table
        };
        let tables = (0..program.predicates.len()).map(table).collect();
        Self {
            host,
            program,
            meaning: OnceCell::new(),
            tables,
            dynamics: None,
            abolished: trial.abolishes,
        }
    }

    fn close(self, tally: &mut Tally) {
        let ledger = self.host.ledger.clone();
        tally.failures += self.host.failures();
        drop(self);
        ledger.assert_balanced();
    }

    fn evaluator<'a>(&'a self, manner: Manner, tally: &'a mut Tally) -> Evaluator<'a> {
        Evaluator::new(
            &self.host,
            &self.program,
            &self.tables,
            self.dynamics.as_ref(),
            manner,
            tally,
        )
    }

    fn check_query(&self, query: &Clause, manner: Manner, tally: &mut Tally) {
        let Self { host, program, .. } = self;
        let meaning = self.meaning.get_or_init(|| Meaning::of(program));
        let mut evaluator = self.evaluator(manner, tally);
        let (outcome, solutions) = (evaluator.query(query), evaluator.solutions);
        let mut found = [Answers::default(), Answers::default()];
        for (solution, delays) in &solutions {
            for instance in program.instances(solution) {
                _ = delays.is_empty() && found[0].add(instance.clone());
                found[1].add(instance);
            }
        }
        let case = || format!("of {query:?}\nin {program:?}\nwith {manner:?}");
        let expected = meaning.solutions(program, query);
        for ((found, expected), truth) in found.iter().zip(expected).zip(["sure", "possible"]) {
            let wrong = found.list.iter().find(|solution| !expected.cover(solution));
            assert_eq!(wrong, None, "a wrong {truth} solution {}", case());
            let lost = expected.list.iter().find(|it| outcome.is_ok() && !found.cover(it));
            assert_eq!(lost, None, "a lost {truth} solution {}", case());
        }
        // Under local scheduling a lower stratum is always complete when it returns.
        let may_refuse = manner.batched && !manner.demands;
        assert!(may_refuse || outcome != Err(Exit::Incomplete), "a refusal {}", case());

        let delays: Tuple = solutions.into_iter().flat_map(|(_, delays)| delays).collect();
        tally.undefined += delays.len() as u64;
        if manner.abolishes == 0 {
            self.check_residual_program(meaning, delays);
        }
        let statistics = host.statistics(STST_ALL_TABLES);
        assert_eq!(statistics.evaluating, 0);
        tally.conversions += statistics.conversions;
        tally.restarts += statistics.restarts;
    }

    fn abolish(&mut self, choices: &mut Choices) {
        let Goal { predicate, arguments, .. } = self.program.query(choices).body.remove(0);
        let (host, table) = (&self.host, self.tables[predicate]);
        if choices.percent(50) {
            assert_eq!(host.abolish_subgoals(table, Some(&canonical(&arguments)), 0), STST_OK);
        } else {
            succeed!(host, stst_abolish_table(table));
        }
        host.collect(&[]);
        self.abolished = true;
    }

    /// Every literal that a solution rests on, however indirectly, is undefined, and has clauses.
    fn check_residual_program(&self, meaning: &Meaning, mut delays: Tuple) {
        let (host, mut seen) = (&self.host, HashSet::new());
        while let Some(Term::Delay(delay)) = delays.pop() {
            if !seen.insert(delay) {
                continue;
            }
            let mut count = 0;
            let status =
                retry!(host, stst_get_residual(delay, std::ptr::null_mut(), 0, &mut count));
            assert_eq!(status, STST_ERROR_BUFFER, "{}", host.message());
            let mut literals = vec![LiteralInfo::default(); count];
            succeed!(host, stst_get_residual(delay, literals.as_mut_ptr(), count, &mut count));
            assert_eq!((literals[0].clause, literals[0].delay), (0, delay));
            self.check_undefined(meaning, &literals[0]);
            let steps = || literals.windows(2).map(|two| two[1].clause.wrapping_sub(two[0].clause));
            let whole = count > 1 && literals[1].clause == 1 && steps().all(|step| step <= 1);
            assert!(whole || self.abolished, "a residual program has gaps in {:?}", self.program);
            delays.extend(literals[1..].iter().map(|literal| Term::Delay(literal.delay)));
        }
    }

    fn check_undefined(&self, meaning: &Meaning, literal: &LiteralInfo) {
        let (table, call) =
            (self.host.frame_info(literal.frame).table, self.host.subgoal(literal.frame));
        let predicate = self.tables.iter().position(|&other| other == table).expect("a table");
        let (sure, possible) = (&meaning.sure[predicate], &meaning.possible[predicate]);
        let undefined = if literal.negated == 1 {
            let instances = self.program.instances(&call);
            instances.iter().any(|it| possible.cover(it))
                && !instances.iter().any(|it| sure.cover(it))
        } else {
            let mut answer = self.host.next_answer(&mut { literal.answer }).expect("an answer");
            assert_eq!(answer.pop(), Some(Term::Delay(literal.delay)));
            // Another answer may make an instance of this one true.
            self.program.instances(&instantiate(&call, &answer)).iter().all(|it| possible.cover(it))
        };
        assert!(undefined, "a delay on {call:?} of {predicate} in {:?}", self.program);
    }
}
