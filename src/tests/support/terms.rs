//! Terms as plain trees, with textbook unification. Nothing here is shared with the library.

use std::collections::{BTreeMap, HashMap};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Term {
    Variable(u32),
    Atom(u64),
    Integer(i64),
    Float(u64),
    Blob(Vec<u8>),
    Compound(u64, Tuple),
    /// Only after the bindings of a conditional answer.
    Delay(u64),
}

pub(crate) type Tuple = Vec<Term>;

/// Replaces each variable, from left to right.
pub(crate) fn map_variables(tuple: &[Term], replace: &mut impl FnMut(u32) -> Term) -> Tuple {
    let map = |term: &Term| match term {
        Term::Variable(number) => replace(*number),
        Term::Compound(name, arguments) => Term::Compound(*name, map_variables(arguments, replace)),
        constant => constant.clone(),
    };
    tuple.iter().map(map).collect()
}

/// The distinct variables, in order of first occurrence.
pub(crate) fn variables(tuple: &[Term]) -> Tuple {
    fn collect(tuple: &[Term], found: &mut Tuple) {
        for term in tuple {
            match term {
                Term::Variable(_) if !found.contains(term) => found.push(term.clone()),
                Term::Compound(_, arguments) => collect(arguments, found),
                _ => {}
            }
        }
    }
    let mut found = Vec::new();
    collect(tuple, &mut found);
    found
}

/// Numbers the variables as the ABI does, so that variants are equal.
pub(crate) fn canonical(tuple: &[Term]) -> Tuple {
    let mut numbers = BTreeMap::new();
    map_variables(tuple, &mut |old| {
        let next = numbers.len() as u32;
        Term::Variable(*numbers.entry(old).or_insert(next))
    })
}

pub(crate) fn shifted(tuple: &[Term], by: u32) -> Tuple {
    map_variables(tuple, &mut |number| Term::Variable(number + by))
}

/// The whole answer that some bindings make of a call.
pub(crate) fn instantiate(call: &[Term], bindings: &[Term]) -> Tuple {
    map_variables(call, &mut |number| bindings[number as usize].clone())
}

#[derive(Clone, Default)]
pub(crate) struct Substitution(BTreeMap<u32, Term>);

impl Substitution {
    pub(crate) fn apply(&self, tuple: &[Term]) -> Tuple {
        map_variables(tuple, &mut |number| match self.0.get(&number) {
            Some(value) => self.apply(std::slice::from_ref(value)).remove(0),
            None => Term::Variable(number),
        })
    }

    /// With the occurs check.
    pub(crate) fn unify(&mut self, lefts: &[Term], rights: &[Term]) -> bool {
        lefts.iter().zip(rights).all(|(left, right)| {
            match &self.apply(&[left.clone(), right.clone()])[..] {
                [left, right] if left == right => true,
                [variable @ Term::Variable(number), value]
                | [value, variable @ Term::Variable(number)] => {
                    !variables(std::slice::from_ref(value)).contains(variable)
                        && self.0.insert(*number, value.clone()).is_none()
                }
                [Term::Compound(f, lefts), Term::Compound(g, rights)] => {
                    f == g && lefts.len() == rights.len() && self.unify(lefts, rights)
                }
                _ => false,
            }
        })
    }
}

/// The bindings that a whole answer gives to a canonical call, if they unify.
pub(crate) fn bindings_from(call: &[Term], answer: &[Term]) -> Option<Tuple> {
    let (asked, mut unifier) = (variables(call), Substitution::default());
    let unifies = unifier.unify(call, &shifted(answer, asked.len() as u32));
    unifies.then(|| canonical(&unifier.apply(&asked)))
}

pub(crate) fn subsumes(general: &[Term], specific: &[Term]) -> bool {
    fn fits<'a>(
        general: &[Term],
        specific: &'a [Term],
        bound: &mut BTreeMap<u32, &'a Term>,
    ) -> bool {
        general.iter().zip(specific).all(|pair| match pair {
            (Term::Variable(number), term) => *bound.entry(*number).or_insert(term) == term,
            (Term::Compound(f, general), Term::Compound(g, specific)) => {
                f == g && general.len() == specific.len() && fits(general, specific, bound)
            }
            (general, specific) => general == specific,
        })
    }
    fits(general, specific, &mut BTreeMap::new())
}

/// The nodes of a trie with one node per token, root included.
pub(crate) fn trie_nodes(tuples: impl Iterator<Item = Tuple>) -> u64 {
    type Edges = HashMap<(usize, Term, usize), usize>;
    fn descend(mut node: usize, tuple: &[Term], edges: &mut Edges) -> usize {
        for term in tuple {
            let (symbol, arguments) = match term {
                Term::Compound(name, arguments) => (Term::Compound(*name, vec![]), &arguments[..]),
                other => (other.clone(), &[][..]),
            };
            let next = edges.len() + 1;
            node = *edges.entry((node, symbol, arguments.len())).or_insert(next);
            node = descend(node, arguments, edges);
        }
        node
    }
    let mut edges = Edges::new();
    tuples.for_each(|tuple| _ = descend(0, &tuple, &mut edges));
    edges.len() as u64 + 1
}

/// Distinct canonical tuples, in order of arrival.
#[derive(Clone, Default)]
pub(crate) struct Answers {
    pub(crate) list: Vec<Tuple>,
    positions: HashMap<Tuple, usize>,
    open: Vec<usize>,
}

impl Answers {
    pub(crate) fn len(&self) -> usize {
        self.list.len()
    }

    pub(crate) fn position(&self, tuple: &[Term]) -> Option<usize> {
        self.positions.get(tuple).copied()
    }

    /// Says whether the tuple is new.
    pub(crate) fn add(&mut self, tuple: Tuple) -> bool {
        if self.positions.contains_key(&tuple) {
            return false;
        }
        if !variables(&tuple).is_empty() {
            self.open.push(self.len());
        }
        self.positions.insert(tuple.clone(), self.len());
        self.list.push(tuple);
        true
    }

    /// Whether one of them subsumes the tuple.
    pub(crate) fn cover(&self, tuple: &[Term]) -> bool {
        self.positions.contains_key(tuple)
            || self.open.iter().any(|&open| subsumes(&self.list[open], tuple))
    }
}
