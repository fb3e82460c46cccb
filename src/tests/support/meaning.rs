//! What a program means, by bottom-up evaluation and the alternating fixpoint.

use super::aggregation::{Aggregation, computed};
use super::program::*;
use super::terms::*;
use std::collections::HashMap;

/// The facts of each predicate.
type Facts = Vec<Answers>;

/// A fact that is possible but not sure is undefined.
pub(crate) struct Meaning {
    pub(crate) sure: Facts,
    pub(crate) possible: Facts,
}

impl Meaning {
    pub(crate) fn of(program: &Program) -> Self {
        let mut sure = vec![Answers::default(); program.predicates.len()];
        loop {
            let possible = least_model(program, &sure);
            if program.kind != Kind::Looping {
                return Self { sure: possible.clone(), possible };
            }
            let next = least_model(program, &possible);
            if next.iter().map(Answers::len).eq(sure.iter().map(Answers::len)) {
                return Self { sure, possible };
            }
            sure = next;
        }
    }

    /// The sure solutions of a query, and the possible ones.
    pub(crate) fn solutions(&self, program: &Program, query: &Clause) -> [Answers; 2] {
        [(&self.sure, &self.possible), (&self.possible, &self.sure)].map(|(facts, assumed)| {
            let mut found = Answers::default();
            World { program, facts, assumed }.solve(query, &mut |it| _ = found.add(it));
            found
        })
    }
}

struct World<'a> {
    program: &'a Program,
    facts: &'a [Answers],
    /// What well-founded negation takes to be true.
    assumed: &'a [Answers],
}

impl World<'_> {
    /// Gives the head of each derivation.
    fn solve(&self, clause: &Clause, found: &mut dyn FnMut(Tuple)) {
        let Some(goal) = clause.body.first() else {
            return self.program.instances(&computed(&clause.head)).into_iter().for_each(found);
        };
        let (facts, assumed) = (&self.facts[goal.predicate], &self.assumed[goal.predicate]);
        let holds = |facts: &Answers| facts.list.iter().any(|fact| clause.resolved(fact).is_some());
        let rests = match goal.control {
            Control::Plain => facts.list.iter().filter_map(|fact| clause.resolved(fact)).collect(),
            Control::Negated => {
                let mut instances = self.program.instances(&goal.arguments);
                instances.retain(|instance| !assumed.cover(instance));
                clause.specialised(instances).map(|ground| ground.rest()).collect()
            }
            Control::Once if holds(facts) => vec![clause.rest()],
            Control::Not if !holds(facts) => vec![clause.rest()],
            Control::Unanswered if !holds(assumed) => vec![clause.rest()],
            _ => vec![],
        };
        rests.iter().for_each(|rest| self.solve(rest, found));
    }

    /// What one round makes of a predicate's facts. Aggregates are computed afresh.
    fn consequences(&self, predicate: usize) -> Answers {
        let (aggregation, mut heads) = (self.program.aggregation(predicate), vec![]);
        for clause in &self.program.predicates[predicate] {
            self.solve(clause, &mut |head| heads.push(head));
        }
        if aggregation == Aggregation::None {
            let mut found = self.facts[predicate].clone();
            heads.into_iter().for_each(|head| _ = found.cover(&head) || found.add(head));
            return found;
        }
        let (mut values, mut found) = (HashMap::<&Term, Term>::new(), Answers::default());
        for head in &heads {
            let old =
                values.entry(&head[0]).and_modify(|old| *old = aggregation.join(old, &head[1]));
            old.or_insert_with(|| head[1].clone());
        }
        heads
            .iter()
            .for_each(|head| _ = found.add(vec![head[0].clone(), values[&head[0]].clone()]));
        found
    }
}

fn least_model(program: &Program, assumed: &[Answers]) -> Facts {
    let mut facts = vec![Answers::default(); program.predicates.len()];
    for stratum in [0..program.lower, program.lower..program.predicates.len()] {
        let mut changing = true;
        while std::mem::take(&mut changing) {
            for predicate in stratum.clone() {
                let found = World { program, facts: &facts, assumed }.consequences(predicate);
                changing |= found.list.iter().any(|fact| facts[predicate].position(fact).is_none());
                facts[predicate] = found;
            }
        }
    }
    facts
}
