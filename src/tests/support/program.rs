//! Random tabled programs.

use super::aggregation::Aggregation;
use super::choices::Choices;
use super::terms::*;

pub(crate) const ARITY: usize = 2;

/// Clauses and queries number their variables below this.
const VARIABLES: u32 = 100;

const WRAPPER: u64 = 7;
const KEY: u64 = 8;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Control {
    Plain,
    /// Cut at the first solution. It shares no variable, so the cut keeps the program's meaning.
    Once,
    /// Of a lower stratum. It shares no variable either, or only those that are ground by then.
    Not,
    /// Well-founded negation, of each ground instance in turn.
    Negated,
    /// Well-founded negation of a call that shares no variable: it has no answer.
    Unanswered,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Stratified,
    /// With loops through negation.
    Looping,
    /// A predicate has a key and a value, which each of the two strata aggregates in its own way.
    Moded,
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

    /// The clause once for each of some instances of its first goal.
    pub(crate) fn specialised(&self, instances: Vec<Tuple>) -> impl Iterator<Item = Self> {
        instances.into_iter().filter_map(|it| self.unified(&self.body[0].arguments, &it))
    }
}

#[derive(Debug)]
pub(crate) struct Program {
    /// The clauses of each predicate.
    pub(crate) predicates: Vec<Vec<Clause>>,
    pub(crate) kind: Kind,
    /// The predicates before this one call no others, and may be negated by them.
    pub(crate) lower: usize,
    aggregations: [Aggregation; 2],
    constants: usize,
    /// Chances, in percent.
    open: usize,
    compound: usize,
    cuts: usize,
    negations: usize,
}

impl Program {
    pub(crate) fn random(choices: &mut Choices, kind: Kind) -> Self {
        let count = 1 + choices.below(4);
        let mut program = Self {
            predicates: vec![vec![]; count],
            kind,
            lower: choices.below(count),
            aggregations: [Aggregation::None; 2],
            constants: choices.one_of([2, 3, 3, 5]),
            open: choices.one_of([0, 0, 20]),
            compound: choices.one_of([0, 0, 25, 90]),
            cuts: choices.one_of([0, 15, 40]),
            negations: choices.one_of([0, 20, 50]),
        };
        let mut lengths = [0, 0, 0, 1, 2, 2, 3];
        if kind == Kind::Looping {
            (program.lower, program.constants) = (0, choices.one_of([1, 2, 2, 3]));
            lengths = [0, 1, 1, 1, 2, 2, 3];
        } else if kind == Kind::Moded {
            (program.open, program.compound) = (0, 0);
            program.aggregations = [(); 2].map(|()| choices.one_of(Aggregation::ALL));
        }
        for predicate in 0..count {
            for _ in 0..1 + choices.below(8) {
                let goals = choices.one_of(lengths);
                let clause = program.clause(choices, predicate, goals);
                // A sum has no meaning in a recursion.
                let is_peer =
                    |goal: &Goal| program.stratum(goal.predicate) == program.stratum(predicate);
                if program.aggregation(predicate) != Aggregation::Sum
                    || !clause.body.iter().any(is_peer)
                {
                    program.predicates[predicate].push(clause);
                }
            }
        }
        program
    }

    fn stratum(&self, predicate: usize) -> usize {
        usize::from(predicate >= self.lower)
    }

    pub(crate) fn aggregation(&self, predicate: usize) -> Aggregation {
        self.aggregations[self.stratum(predicate)]
    }

    /// Variables 4 and 5 stand only under a functor, and others never do, so terms stay shallow.
    fn term(&self, choices: &mut Choices, open: usize, first_variable: u32) -> Term {
        let wrapped = choices.percent(self.compound);
        let term = match choices.percent(open) {
            true if wrapped => Term::Variable(first_variable + 4 + choices.below(2) as u32),
            true => Term::Variable(first_variable + choices.below(4) as u32),
            false => Term::Integer(choices.below(self.constants) as i64),
        };
        if wrapped { Term::Compound(WRAPPER, vec![term]) } else { term }
    }

    fn body(&self, choices: &mut Choices, caller: usize, goals: u32) -> Vec<Goal> {
        let (mut body, count) = (vec![], self.predicates.len());
        for nth in 1..=goals {
            let predicate = choices.below(if caller < self.lower { self.lower } else { count });
            let looping = self.kind == Kind::Looping;
            let negatable =
                !looping && (caller == count || predicate < self.lower && caller >= self.lower);
            let (control, first_variable) = match choices.percent(self.cuts) {
                true if looping && choices.percent(30) => (Control::Unanswered, 10 * nth),
                true => (Control::Once, 10 * nth),
                false if looping && choices.percent(45) => (Control::Negated, 0),
                false if negatable && choices.percent(self.negations) => (Control::Not, 10 * nth),
                false => (Control::Plain, 0),
            };
            let open = if control == Control::Negated { 40 } else { 75 };
            let ground = if control == Control::Not && self.open == 0 {
                shared_arguments(&body)
            } else {
                vec![]
            };
            let argument = |_| match choices.pick(&ground) {
                Some(term) if choices.percent(80) => term.clone(),
                _ => self.term(choices, open, first_variable),
            };
            body.push(Goal { control, predicate, arguments: (0..ARITY).map(argument).collect() });
        }
        body
    }

    fn clause(&self, choices: &mut Choices, predicate: usize, goals: u32) -> Clause {
        let mut body = self.body(choices, predicate, goals);
        let bound = shared_arguments(&body);
        let argument = |_| match choices.pick(&bound) {
            Some(term) if !choices.percent(20) => term.clone(),
            _ => self.term(choices, self.open, 0),
        };
        let head = (0..ARITY).map(argument).collect();
        if self.kind != Kind::Moded {
            return Clause { head, body };
        }
        let value = self.aggregation(predicate).formula(add_values(&mut body), choices);
        Clause { head: vec![Term::Compound(KEY, head), value], body }
    }

    pub(crate) fn query(&self, choices: &mut Choices) -> Clause {
        let goals = 1 + choices.below(3) as u32;
        let mut body = self.body(choices, self.predicates.len(), goals);
        if self.kind == Kind::Moded {
            add_values(&mut body);
        }
        // `instances` must see which variables stand under a functor.
        let shared = shared_arguments(&body);
        Clause { head: if self.kind == Kind::Looping { shared } else { variables(&shared) }, body }
    }

    /// With loops through negation, a tuple means its ground instances. Otherwise it is left open.
    pub(crate) fn instances(&self, tuple: &[Term]) -> Vec<Tuple> {
        let Some(first) = variables(tuple).pop().filter(|_| self.kind == Kind::Looping) else {
            return vec![canonical(tuple)];
        };
        let mut values: Tuple = (0..self.constants as i64).map(Term::Integer).collect();
        if self.compound > 0 && tuple.contains(&first) {
            values.extend(values.clone().into_iter().map(|it| Term::Compound(WRAPPER, vec![it])));
        }
        let bind = |value: Term| {
            let mut binding = Substitution::default();
            assert!(binding.unify(std::slice::from_ref(&first), &[value]));
            self.instances(&binding.apply(tuple))
        };
        values.into_iter().flat_map(bind).collect()
    }
}

fn shared_arguments(body: &[Goal]) -> Tuple {
    let shares = |goal: &&Goal| matches!(goal.control, Control::Plain | Control::Negated);
    body.iter().filter(shares).flat_map(|goal| goal.arguments.clone()).collect()
}

/// Makes each goal's arguments its key, and adds a free value. Gives the values that get bound.
fn add_values(body: &mut [Goal]) -> Tuple {
    for (goal, number) in body.iter_mut().zip(50..) {
        let key = Term::Compound(KEY, std::mem::take(&mut goal.arguments));
        goal.arguments = vec![key, Term::Variable(number)];
    }
    shared_arguments(body).into_iter().skip(1).step_by(ARITY).collect()
}
