//! Random tabled programs, and their meaning by bottom-up evaluation.

use super::choices::Choices;
use super::terms::*;

pub(crate) const ARITY: usize = 2;

/// Clauses and queries number their variables below this.
const VARIABLES: u32 = 100;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Control {
    Plain,
    /// Cut at the first solution. It shares no variable, so the cut keeps the program's meaning.
    Once,
    /// Of a lower stratum, and sharing no variable either.
    Not,
}

#[derive(Clone, Debug)]
pub(crate) struct Goal {
    pub(crate) control: Control,
    pub(crate) predicate: usize,
    pub(crate) arguments: Tuple,
}

/// A clause, a query, or what is left of one: `head` is what a solution of `body` gives.
#[derive(Clone, Debug)]
pub(crate) struct Clause {
    pub(crate) head: Tuple,
    pub(crate) body: Vec<Goal>,
}

impl Clause {
    /// Unifies some of its terms with a tuple that has variables of its own.
    pub(crate) fn unified(&self, terms: &[Term], other: &[Term]) -> Option<Self> {
        let mut unifier = Substitution::default();
        if !unifier.unify(terms, &shifted(other, VARIABLES)) {
            return None;
        }
        let arguments = self.body.iter().flat_map(|goal| &goal.arguments);
        let all: Tuple = self.head.iter().chain(arguments).cloned().collect();
        let mut all = canonical(&unifier.apply(&all)).into_iter();
        let head = all.by_ref().take(self.head.len()).collect();
        let goal = |goal: &Goal| Goal { arguments: all.by_ref().take(ARITY).collect(), ..*goal };
        Some(Self { head, body: self.body.iter().map(goal).collect() })
    }

    /// What is left once the first goal has matched a whole answer.
    pub(crate) fn resolved(&self, answer: &[Term]) -> Option<Self> {
        self.unified(&self.body[0].arguments, answer).map(|clause| clause.rest())
    }

    pub(crate) fn rest(&self) -> Self {
        Self { head: self.head.clone(), body: self.body[1..].to_vec() }
    }

    /// Adds its solutions over some facts, but for those that are subsumed.
    pub(crate) fn solve(&self, facts: &[Answers], found: &mut Answers) {
        let Some(goal) = self.body.first() else {
            let head = canonical(&self.head);
            if !found.cover(&head) {
                found.add(head);
            }
            return;
        };
        let mut rests = facts[goal.predicate].list.iter().filter_map(|fact| self.resolved(fact));
        match goal.control {
            Control::Plain => rests.for_each(|rest| rest.solve(facts, found)),
            control if rests.next().is_some() == (control == Control::Once) => {
                self.rest().solve(facts, found);
            }
            _ => {}
        }
    }
}

#[derive(Debug)]
pub(crate) struct Program {
    /// The clauses of each predicate.
    pub(crate) predicates: Vec<Vec<Clause>>,
    /// The predicates before this one call no others, and may be negated by them.
    lower: usize,
    constants: usize,
    /// Chances, in percent.
    open: usize,
    compound: usize,
    cuts: usize,
}

impl Program {
    pub(crate) fn random(choices: &mut Choices) -> Self {
        let count = 1 + choices.below(4);
        let mut program = Self {
            predicates: vec![vec![]; count],
            lower: choices.below(count),
            constants: choices.one_of([2, 3, 3, 5]),
            open: choices.one_of([0, 0, 20]),
            compound: choices.one_of([0, 0, 25, 90]),
            cuts: choices.one_of([0, 15, 40]),
        };
        for predicate in 0..count {
            for _ in 0..1 + choices.below(8) {
                let goals = choices.one_of([0, 0, 0, 1, 2, 2, 3]);
                let clause = program.clause(choices, predicate, goals);
                program.predicates[predicate].push(clause);
            }
        }
        program
    }

    /// Variables 4 and 5 stand only under a functor, and others never do, so terms stay shallow.
    fn term(&self, choices: &mut Choices, open: usize, first_variable: u32) -> Term {
        let wrapped = choices.percent(self.compound);
        let term = match choices.percent(open) {
            true if wrapped => Term::Variable(first_variable + 4 + choices.below(2) as u32),
            true => Term::Variable(first_variable + choices.below(4) as u32),
            false => Term::Integer(choices.below(self.constants) as i64),
        };
        if wrapped { Term::Compound(7, vec![term]) } else { term }
    }

    fn body(&self, choices: &mut Choices, caller: usize, goals: u32) -> Vec<Goal> {
        let goal = |nth: u32| {
            let callable = if caller < self.lower { self.lower } else { self.predicates.len() };
            let predicate = choices.below(callable);
            let negatable = predicate < self.lower && caller >= self.lower;
            let (control, first_variable) = match choices.percent(self.cuts) {
                true if negatable && choices.percent(50) => (Control::Not, 10 * nth),
                true => (Control::Once, 10 * nth),
                false => (Control::Plain, 0),
            };
            let arguments = (0..ARITY).map(|_| self.term(choices, 75, first_variable)).collect();
            Goal { control, predicate, arguments }
        };
        (1..=goals).map(goal).collect()
    }

    fn clause(&self, choices: &mut Choices, predicate: usize, goals: u32) -> Clause {
        let body = self.body(choices, predicate, goals);
        let bound = shared_arguments(&body);
        let argument = |_| match choices.pick(&bound) {
            Some(term) if !choices.percent(20) => term.clone(),
            _ => self.term(choices, self.open, 0),
        };
        Clause { head: (0..ARITY).map(argument).collect(), body }
    }

    pub(crate) fn query(&self, choices: &mut Choices) -> Clause {
        let goals = 1 + choices.below(3) as u32;
        let body = self.body(choices, self.predicates.len(), goals);
        Clause { head: variables(&shared_arguments(&body)), body }
    }

    /// The facts of each predicate.
    pub(crate) fn meaning(&self) -> Vec<Answers> {
        let mut facts = vec![Answers::default(); self.predicates.len()];
        for stratum in [0..self.lower, self.lower..self.predicates.len()] {
            let mut growing = true;
            while std::mem::take(&mut growing) {
                for predicate in stratum.clone() {
                    let mut found = facts[predicate].clone();
                    self.predicates[predicate]
                        .iter()
                        .for_each(|clause| clause.solve(&facts, &mut found));
                    growing |= found.len() > facts[predicate].len();
                    facts[predicate] = found;
                }
            }
        }
        facts
    }
}

fn shared_arguments(body: &[Goal]) -> Tuple {
    let plain = body.iter().filter(|goal| goal.control == Control::Plain);
    plain.flat_map(|goal| goal.arguments.clone()).collect()
}
