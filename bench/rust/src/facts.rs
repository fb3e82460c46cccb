//! Made-up programs to analyse.

/// A variable, an object or a field.
pub type Id = u32;

/// The statements of a program.
#[derive(Clone, Default)]
pub struct Facts {
    pub variables: Id,
    /// `v = &o`
    pub address: Vec<(Id, Id)>,
    /// `v = w`
    pub copy: Vec<(Id, Id)>,
    /// `v = w.f`, or `v = *w`
    pub load: Vec<(Id, Id, Id)>,
    /// `v.f = w`, or `*v = w`
    pub store: Vec<(Id, Id, Id)>,
}

/// A number below `end` that looks random.
pub fn pick(seed: Id, nth: Id, end: Id) -> Id {
    let mix = |x: u64| (x ^ x >> 31).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((mix(mix(u64::from(seed) << 8 | u64::from(nth)) + 1) >> 32) % u64::from(end)) as Id
}

/// Any variable may flow to any other, so most lie in one large component.
pub fn tangled(variables: Id) -> Facts {
    let mut facts = Facts { variables, ..Facts::default() };
    for v in 0..variables {
        let [a, b] = [0, 1].map(|nth| pick(v, nth, variables));
        match v % 60 {
            _ if v % 3 == 0 => facts.address.push((v, a)),
            1 => facts.load.push((v, a, 0)),
            2 => facts.store.push((a, b, 0)),
            _ => facts.copy.extend([(v, a), (v, b)]),
        }
    }
    facts
}

/// Classes of 100 variables and 4 fields. Each also uses one class that is older.
pub fn layered(variables: Id) -> Facts {
    let mut facts = Facts { variables, ..Facts::default() };
    for v in 0..variables {
        let (class, older) = (v / 100, pick(v / 100, 9, (v / 100).max(1)));
        let [a, b, used] = [(0, class), (1, class), (2, older)]
            .map(|(nth, class)| (class * 100 + pick(v, nth, 100)).min(variables - 1));
        let field = class * 4 + pick(v, 3, 4);
        match pick(v, 4, 20) {
            0..3 => facts.address.push((v, v)),
            3..13 => facts.copy.extend([(v, a), (v, b)]),
            13..16 => facts.copy.extend([(v, a), (v, used)]),
            16..18 => facts.load.push((v, a, field)),
            _ => facts.store.push((a, b, field)),
        }
    }
    facts
}
