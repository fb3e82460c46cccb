//! The analyses as relations of stst.

use crate::facts::{self, Id};
use stst::relations::{Facts, Program, Relation, Upkeep};

pub struct Analysis {
    pub program: Program<'static>,
    pub copy: Facts<Id, Id>,
    pub points: Relation<Id, Id>,
}

impl Analysis {
    /// The rules that both analyses have.
    fn new(facts: &facts::Facts, upkeep: Upkeep) -> Self {
        let mut program = Program::with_upkeep(upkeep);
        let (address, copy, points) = (program.facts(), program.facts(), program.relation());
        program.define(points, move |v, rule| {
            rule.include(address, v);
            rule.each(copy, v, move |w, rule| rule.include(points, w));
        });
        facts.address.iter().for_each(|&(v, o)| _ = program.insert(address, v, o));
        facts.copy.iter().for_each(|&(v, w)| _ = program.insert(copy, v, w));
        Self { program, copy, points }
    }

    pub fn of_pointers(facts: &facts::Facts, upkeep: Upkeep) -> Self {
        let Self { mut program, copy, points } = Self::new(facts, upkeep);
        let (load, store, stores) = (program.facts(), program.facts(), program.relation());
        let stored = program.index(stores, |_| ());
        program.define(points, move |v, rule| {
            rule.each(stored, v, move |w, rule| rule.include(points, w));
            rule.each(load, v, move |w, rule| {
                rule.each(points, w, move |p, rule| rule.include(points, p));
            });
        });
        program.define(stores, move |(), rule| {
            rule.each(store, (), move |(v, w): (Id, Id), rule| {
                rule.each(points, v, move |p, rule| rule.answer((p, w)));
            });
        });
        facts.load.iter().for_each(|&(v, w, _)| _ = program.insert(load, v, w));
        facts.store.iter().for_each(|&(v, w, _)| _ = program.insert(store, (), (v, w)));
        Self { program, copy, points }
    }

    pub fn of_fields(facts: &facts::Facts, upkeep: Upkeep) -> Self {
        let Self { mut program, copy, points } = Self::new(facts, upkeep);
        let (load, store, stores) = (program.facts(), program.facts(), program.relation());
        let (stored, field) = (program.index(stores, |&(_, f): &(Id, Id)| f), program.relation());
        program.define(points, move |v, rule| {
            rule.each(load, v, move |(w, f): (Id, Id), rule| {
                rule.each(points, w, move |p, rule| rule.include(field, (p, f)));
            });
        });
        program.define(field, move |place, rule| {
            rule.each(stored, place, move |w, rule| rule.include(points, w))
        });
        program.define(stores, move |f, rule| {
            rule.each(store, f, move |(v, w): (Id, Id), rule| {
                rule.each(points, v, move |p, rule| rule.answer(((p, f), w)));
            });
        });
        facts.load.iter().for_each(|&(v, w, f)| _ = program.insert(load, v, (w, f)));
        facts.store.iter().for_each(|&(v, w, f)| _ = program.insert(store, f, (v, w)));
        Self { program, copy, points }
    }
}
