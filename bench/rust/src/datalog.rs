//! The same analyses for the ascent crate.

use crate::facts::{Facts, Id};

/// An analysis that has run.
pub trait Solved {
    fn points(&self) -> &[(Id, Id)];
    /// Ascent can go on after an addition. A removal needs a new run.
    fn add_copy(&mut self, fact: (Id, Id));
}

macro_rules! analysis {
    ($function:ident, $name:ident, $($rules:tt)*) => {
        ascent::ascent! {
            struct $name;
            relation address(Id, Id);
            relation copy(Id, Id);
            relation load(Id, Id, Id);
            relation store(Id, Id, Id);
            relation points(Id, Id);
            points(v, o) <-- address(v, o);
            points(v, o) <-- copy(v, w), points(w, o);
            $($rules)*
        }

        impl Solved for $name {
            fn points(&self) -> &[(Id, Id)] {
                &self.points
            }

            fn add_copy(&mut self, fact: (Id, Id)) {
                self.copy.push(fact);
                self.run();
            }
        }

        pub fn $function(facts: &Facts) -> Box<dyn Solved> {
            let Facts { address, copy, load, store, .. } = facts.clone();
            let mut program = $name { address, copy, load, store, ..Default::default() };
            program.run();
            Box::new(program)
        }
    };
}

// Every rule joins two relations, which suits ascent best.
analysis! {
    of_pointers, Pointers,
    relation flow(Id, Id);
    flow(v, p) <-- load(v, w, _), points(w, p);
    flow(p, w) <-- store(v, w, _), points(v, p);
    points(v, o) <-- flow(v, w), points(w, o);
}

analysis! {
    of_fields, Fields,
    relation reads(Id, Id, Id);
    relation writes(Id, Id, Id);
    relation field(Id, Id, Id);
    reads(v, p, f) <-- load(v, w, f), points(w, p);
    writes(p, f, w) <-- store(v, w, f), points(v, p);
    field(p, f, o) <-- writes(p, f, w), points(w, o);
    points(v, o) <-- reads(v, p, f), field(p, f, o);
}
