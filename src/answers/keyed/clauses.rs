//! What conditional answers rest on. A **clause** is a list of delayed literals that an answer was
//! found with. A delay is the host's handle, so an abolished one is only stale.

use crate::answers::Truth;
use crate::arena::{Buf, Heap};
use crate::error::Result;

#[derive(Clone, Copy)]
struct Clause {
    /// Its answer's position.
    answer: u32,
    start: u32,
    end: u32,
}

pub(crate) struct Clauses {
    /// In order of their literals, until they are finished.
    clauses: Buf<Clause>,
    literals: Buf<u64>,
}

fn key<'a>(clause: &Clause, literals: &'a [u64]) -> (u32, &'a [u64]) {
    (clause.answer, &literals[clause.start as usize..clause.end as usize])
}

impl Clauses {
    pub(super) fn new(heap: &Heap) -> Self {
        Self { clauses: Buf::new(heap), literals: Buf::new(heap) }
    }

    pub(super) fn reserve(&mut self, delays: &[u64]) -> Result<()> {
        self.literals.reserve_index(delays.len())?;
        self.clauses.reserve(usize::from(!delays.is_empty()))
    }

    pub(super) fn add_reserved(&mut self, answer: u32, delays: &[u64]) {
        let start = self.literals.len() as u32;
        self.literals.extend_reserved(delays);
        self.clauses.push_reserved(Clause { answer, start, end: self.literals.len() as u32 });
    }

    /// Each clause, with its answer's position.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (u32, &[u64])> {
        self.clauses.iter().map(|clause| key(clause, &self.literals))
    }

    /// The clauses of one answer, once they are finished.
    pub(crate) fn of(&self, answer: u32) -> impl Iterator<Item = &[u64]> {
        let first = self.clauses.partition_point(|clause| clause.answer < answer);
        let own = self.clauses[first..].iter().take_while(move |clause| clause.answer == answer);
        own.map(|clause| key(clause, &self.literals).1)
    }

    /// Takes the truth of each literal, in the order of `iter`. Only the undefined parts of
    /// undefined answers stay.
    pub(super) fn settle(&mut self, answer: impl Fn(u32) -> Truth, truths: &[Truth]) {
        let (mut kept, mut literals) = (0, 0);
        for nth in 0..self.clauses.len() {
            let (clause, start) = (self.clauses[nth], literals);
            let body = clause.start as usize..clause.end as usize;
            let is_undefined = answer(clause.answer) == Truth::Undefined;
            if !is_undefined || truths[body.clone()].contains(&Truth::False) {
                continue;
            }
            for at in body.filter(|&at| truths[at] == Truth::Undefined) {
                let literal = self.literals[at];
                if !self.literals[start..literals].contains(&literal) {
                    self.literals[literals] = literal;
                    literals += 1;
                }
            }
            self.clauses[kept] = Clause { start: start as u32, end: literals as u32, ..clause };
            kept += 1;
        }
        self.clauses.truncate(kept);
        self.literals.truncate(literals);
    }

    /// Drops the repeats, and orders the rest for `of`. No clause may follow.
    pub(super) fn finish(&mut self) {
        self.clauses.sort_unstable_by_key(|clause| key(clause, &self.literals));
        let mut previous = None;
        self.clauses.retain(|it| {
            let key = Some(key(&it, &self.literals));
            std::mem::replace(&mut previous, key) != key
        });
    }
}
