//! The values of moded programs: small integers, made by monotone formulas.

use super::choices::Choices;
use super::host::*;
use super::terms::*;

/// The names of the formulas.
const PLUS: u64 = 20;
const OR: u64 = 21;

/// Where `PLUS` stops, so that every recursion ends.
const CEILING: i64 = 12;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Aggregation {
    None,
    Min,
    Max,
    /// A lattice of sets of bits, which the host joins.
    Union,
    Sum,
}

fn integer(term: &Term) -> i64 {
    let Term::Integer(value) = term else { panic!("{term:?} is no value") };
    *value
}

impl Aggregation {
    pub(crate) const ALL: [Self; 5] = [Self::Min, Self::Max, Self::Union, Self::Sum, Self::None];

    /// The modes of a key and a value.
    pub(crate) fn modes(self) -> [u32; 2] {
        let mode = match self {
            Self::None => STST_MODE_INDEX,
            Self::Min => STST_MODE_MIN,
            Self::Max => STST_MODE_MAX,
            Self::Union => STST_MODE_LATTICE,
            Self::Sum => STST_MODE_SUM,
        };
        [STST_MODE_INDEX, mode]
    }

    /// The value of a clause's head, in terms of those of its body.
    pub(crate) fn formula(self, mut values: Tuple, choices: &mut Choices) -> Term {
        values.push(Term::Integer(choices.one_of([1, 0, 2, 4, 8])));
        Term::Compound(if self == Self::Union { OR } else { PLUS }, values)
    }

    pub(crate) fn join(self, old: &Term, new: &Term) -> Term {
        let (old, new) = (integer(old), integer(new));
        Term::Integer(match self {
            Self::Min => old.min(new),
            Self::Max => old.max(new),
            Self::Union => old | new,
            Self::Sum => old + new,
            Self::None => panic!("a plain table keeps every value"),
        })
    }
}

/// Replaces each formula by its value.
pub(crate) fn computed(tuple: &[Term]) -> Tuple {
    let compute = |term: &Term| match term {
        Term::Compound(PLUS, values) => {
            Term::Integer(CEILING.min(values.iter().map(integer).sum()))
        }
        Term::Compound(OR, values) => {
            Term::Integer(values.iter().map(integer).fold(0, |a, b| a | b))
        }
        other => other.clone(),
    };
    tuple.iter().map(compute).collect()
}
