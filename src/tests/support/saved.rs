//! Saves some subgoals of a random relation, and checks the calls on the file against the relation.

use super::choices::Choices;
use super::files::*;
use super::host::*;
use super::terms::*;
use super::user::{User, search};
use std::ptr;
use std::rc::Rc;

fn constant(choices: &mut Choices, range: usize) -> Term {
    let number = choices.below(range);
    match choices.below(12) {
        0 => Term::Float(number as u64),
        1 => Term::Blob(vec![7; number % 3]),
        2 => Term::Integer(i64::MIN + number as i64),
        3..=5 => Term::Atom(u64::from(b'a') + number as u64 % 26),
        _ => Term::Integer(number as i64 - 1),
    }
}

fn term(choices: &mut Choices, range: usize, open: usize, depth: usize) -> Term {
    if choices.percent(open) {
        Term::Variable(choices.below(3) as u32)
    } else if depth > 0 && choices.percent(30) {
        let arguments = (0..choices.below(3)).map(|_| term(choices, range, open, depth - 1));
        Term::Compound(u64::from(b'f'), arguments.collect())
    } else {
        constant(choices, range)
    }
}

pub(crate) fn tuple(choices: &mut Choices, arity: usize, range: usize, open: usize) -> Tuple {
    canonical(&(0..arity).map(|_| term(choices, range, open, 2)).collect::<Tuple>())
}

/// Puts variables in place of some subterms.
pub(crate) fn loosened(choices: &mut Choices, tuple: &[Term], chance: usize) -> Tuple {
    fn loosen(choices: &mut Choices, tuple: &[Term], chance: usize) -> Tuple {
        let each = tuple.iter().map(|term| match term {
            _ if choices.percent(chance) => Term::Variable(100 + choices.below(8) as u32),
            Term::Compound(name, arguments) => {
                Term::Compound(*name, loosen(choices, arguments, chance))
            }
            other => other.clone(),
        });
        each.collect()
    }
    canonical(&loosen(choices, tuple, chance))
}

pub(crate) fn most_general(arity: usize) -> Tuple {
    (0..arity as u32).map(Term::Variable).collect()
}

/// How often each outcome was seen, so that a test can tell that it reaches them all.
#[derive(Default)]
pub(crate) struct Outcomes {
    pub(crate) variants: u32,
    pub(crate) subsumed: u32,
    pub(crate) unsaved: u32,
    pub(crate) answers: usize,
    pub(crate) undefined: usize,
    pub(crate) failures: u32,
}

pub(crate) struct Relation {
    arity: usize,
    range: usize,
    facts: Vec<Tuple>,
    /// How many of the first facts are undefined.
    undefined: usize,
    /// The subgoals that were generators, and were completed.
    complete: Vec<Tuple>,
}

impl Relation {
    pub(crate) fn random(choices: &mut Choices, most_facts: usize) -> Self {
        let (arity, range) = (choices.below(4), choices.one_of([1, 2, 5]));
        let (open, bulk) = (choices.one_of([0, 0, 10]), &mut choices.fork());
        let facts = (0..choices.below(most_facts)).map(|_| tuple(bulk, arity, range, open));
        let facts: Vec<Tuple> = facts.collect();
        let undefined = choices.one_of([0, 0, facts.len().min(3), facts.len() / 2]);
        Self { arity, range, facts, undefined, complete: vec![] }
    }

    /// Calls recur, and so do their shapes.
    pub(crate) fn some_call(&self, choices: &mut Choices) -> Tuple {
        match (choices.below(8), choices.pick(&self.facts), choices.pick(&self.complete)) {
            (0, _, Some(saved)) => saved.clone(),
            (1, _, Some(saved)) => {
                let bindings = tuple(choices, variables(saved).len(), self.range + 1, 30);
                canonical(&instantiate(saved, &bindings))
            }
            (2..=6, Some(fact), _) => loosened(choices, fact, 40),
            _ => tuple(choices, self.arity, self.range + 1, 50),
        }
    }

    /// The answers that are true, or those that are not false.
    fn answers(&self, call: &[Term], undefined_too: bool) -> Answers {
        let (mut answers, first) =
            (Answers::default(), if undefined_too { 0 } else { self.undefined });
        let found = self.facts[first..].iter().filter_map(|fact| bindings_from(call, fact));
        found.for_each(|bindings| _ = answers.add(bindings));
        answers
    }

    fn evaluate(&mut self, user: &User, frame: FrameHandle, call: Tuple) {
        let (host, true_ones) = (&user.host, self.answers(&call, false));
        for answer in &self.answers(&call, true).list {
            let mut tokens = flatten(answer);
            tokens.extend(user.undefined.filter(|_| true_ones.position(answer).is_none()));
            assert!(retry!(host, stst_insert_answer(frame, tokens.as_ptr(), tokens.len())) >= 0);
        }
        if host.frame_info(frame).state == STST_EVALUATING {
            succeed!(host, stst_complete(frame));
        }
        self.complete.push(call);
    }

    fn check(&self, answers: &[(Tuple, bool)], call: &[Term]) {
        let covers = |one: &Answers, other: &Answers| other.list.iter().all(|it| one.cover(it));
        for undefined_too in [false, true] {
            let (mut read, expected) = (Answers::default(), self.answers(call, undefined_too));
            for (answer, _) in answers.iter().filter(|(_, undefined)| undefined_too || !undefined) {
                assert!(read.add(answer.clone()), "{call:?} repeats {answer:?}");
            }
            assert!(
                covers(&read, &expected) && covers(&expected, &read),
                "{call:?} gives {answers:?}"
            );
        }
    }

    /// Makes calls, and evaluates a few. The file has the subgoals that were complete at the start.
    fn use_table(
        &mut self,
        choices: &mut Choices,
        user: &User,
        (table, mode): (TableHandle, u32),
        calls: usize,
        seen: &mut Outcomes,
    ) {
        let saved = self.complete.len();
        for _ in 0..calls {
            let call = if choices.below(calls) == 1 {
                most_general(self.arity)
            } else {
                self.some_call(choices)
            };
            let info = search(&user.host, table, &user.tokens(choices, &call));
            let variant = self.complete[..saved].contains(&call);
            let subsumed = mode != STST_VARIANT
                && self.complete[..saved].iter().any(|old| subsumes(old, &call));
            seen.variants += u32::from(variant);
            seen.subsumed += u32::from(subsumed && !variant);
            if info.role == STST_GENERATOR {
                assert!(!variant && !subsumed, "{call:?} is saved");
                seen.unsaved += 1;
                if choices.below(calls) > 6 {
                    succeed!(user.host, stst_abandon(info.frame));
                    continue;
                }
                self.evaluate(user, info.frame, call.clone());
            }
            let answers = user.read(info.cursor, choices.one_of([0, 3, 64]));
            self.check(&answers, &call);
            seen.answers += answers.len();
            seen.undefined += answers.iter().filter(|(_, undefined)| *undefined).count();
            if choices.percent(5) {
                user.collect();
            }
        }
        // A compiled table has let go of its other subgoals.
        if user.host.statistics(table).compiled == 1 {
            self.complete.truncate(saved);
            self.complete.push(most_general(self.arity));
        }
    }
}

/// Computes a table and saves it; then, twice, attaches the file, makes calls and saves again.
pub(crate) fn check_saving(
    choices: &mut Choices,
    facts: usize,
    calls: usize,
    seen: &mut Outcomes,
) -> (Relation, Temporary) {
    let (mut relation, file) = (Relation::random(choices, facts), Temporary::new());
    let ledger = Rc::new(Ledger::default());
    for round in 0..3 {
        let user = User::new(Host::open(&ledger, choices.percent(20)), relation.undefined > 0);
        let (host, mode) = (&user.host, choices.one_of(MODES));
        let flags =
            choices.one_of([0, STST_FRAMELESS_LOADERS, STST_REFERENCES | STST_FRAMELESS_LOADERS])
                | choices.one_of([0, STST_LAZY_STST]);
        let table = if round == 0 {
            let table = host.new_table(relation.arity, mode);
            succeed!(host, stst_configure_table(table, flags, ptr::null()));
            table
        } else {
            let info = file.open(host).unwrap();
            let (table, _) = attach(host, info.file, 0, mode, flags).unwrap();
            succeed!(host, stst_close_file(info.file));
            table
        };
        relation.use_table(choices, &user, (table, mode), calls, seen);
        file.save(host, table).unwrap();
    }
    ledger.assert_balanced();
    seen.failures += ledger.failures.get();
    (relation, file)
}
