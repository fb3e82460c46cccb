//! The answers of a subgoal that has had a conditional one.
//!
//! They are the subgoal's own, in every mode, so no other subgoal takes a conditional answer for a
//! true one. Each has one position, whatever its truth. An answer that is not true or false has
//! **clauses**: the lists of delayed literals that it was found with.

use crate::arena::{Buf, Heap, Set};
use crate::error::{Error, Limit, Result};
use crate::term::{Term, hash_terms, same};
use crate::trie::STST_MAX_ANSWERS;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Truth {
    True,
    False,
    Undefined,
    /// Its component is not complete.
    Unsettled,
}

#[derive(Clone, Copy)]
struct Clause {
    answer: u32,
    start: u32,
    end: u32,
}

pub(crate) struct Conditional {
    width: usize,
    bindings: Buf<Term>,
    positions: Set,
    truths: Buf<Truth>,
    trues: u32,
    /// Once it is settled, in order of their answers.
    clauses: Buf<Clause>,
    /// The delays, as the host's handles, so that an abolished one is only stale.
    literals: Buf<u64>,
}

impl Conditional {
    pub(super) fn new(width: usize, heap: &Heap) -> Self {
        Self {
            width,
            bindings: Buf::new(heap),
            positions: Set::new(heap),
            truths: Buf::new(heap),
            trues: 0,
            clauses: Buf::new(heap),
            literals: Buf::new(heap),
        }
    }

    pub(crate) fn truths(&self) -> &[Truth] {
        &self.truths
    }

    pub(crate) fn has_true_answer(&self) -> bool {
        self.trues > 0
    }

    pub(super) fn terms(&self) -> &[Term] {
        &self.bindings
    }

    pub(super) fn bindings(&self, at: u32) -> &[Term] {
        &self.bindings[at as usize * self.width..][..self.width]
    }

    /// The first answer at a position or later that is not false.
    pub(super) fn next(&self, position: u32) -> Option<(u32, Truth)> {
        let later = (position..).zip(self.truths.get(position as usize..)?);
        later.map(|(at, &truth)| (at, truth)).find(|&(_, truth)| truth != Truth::False)
    }

    fn find(&self, bindings: &[Term]) -> Option<u32> {
        if self.width == 0 {
            return self.truths.first().map(|_| 0);
        }
        self.positions.find(hash_terms(bindings), |at| same(self.bindings(at), bindings))
    }

    /// Says whether the bindings are new. Without delays they are true from now on.
    pub(super) fn insert(&mut self, bindings: &[Term], delays: &[u64]) -> Result<bool> {
        let known = self.find(bindings);
        let answer = known.unwrap_or(self.truths.len() as u32);
        if self.truths.get(answer as usize) == Some(&Truth::True) {
            return Ok(false);
        }
        let start = self.literals.reserve_index(delays.len())?;
        self.clauses.reserve(usize::from(!delays.is_empty()))?;
        if known.is_none() {
            self.add(bindings)?;
        }
        if delays.is_empty() {
            (self.truths[answer as usize], self.trues) = (Truth::True, self.trues + 1);
        } else {
            self.literals.extend_reserved(delays);
            self.clauses.push_reserved(Clause { answer, start, end: self.literals.len() as u32 });
        }
        Ok(known.is_none())
    }

    fn add(&mut self, new: &[Term]) -> Result<()> {
        let Self { width, bindings, positions, truths, .. } = self;
        if truths.len() >= STST_MAX_ANSWERS as usize {
            return Err(Error::Limit(Limit::Answers));
        }
        bindings.reserve(new.len())?;
        let at = truths.reserve_index(1)?;
        if *width > 0 {
            let rehash = |old: u32| hash_terms(&bindings[old as usize * *width..][..*width]);
            positions.insert(hash_terms(new), at, rehash)?;
        }
        bindings.extend_reserved(new);
        truths.push_reserved(Truth::Unsettled);
        Ok(())
    }

    /// A new run finds its clauses again. The old ones may rest on subgoals that nobody completes.
    pub(super) fn restart(&mut self) {
        self.clauses.reset();
        self.literals.reset();
    }

    fn body(&self, clause: &Clause) -> &[u64] {
        &self.literals[clause.start as usize..clause.end as usize]
    }

    /// Each clause, with its answer.
    pub(crate) fn clauses(&self) -> impl Iterator<Item = (u32, &[u64])> {
        self.clauses.iter().map(|clause| (clause.answer, self.body(clause)))
    }

    /// The clauses of one answer of a subgoal that is settled.
    pub(crate) fn residual(&self, answer: u32) -> impl Iterator<Item = &[u64]> {
        let first = self.clauses.partition_point(|clause| clause.answer < answer);
        let own = self.clauses[first..].iter().take_while(move |clause| clause.answer == answer);
        own.map(|clause| self.body(clause))
    }

    /// Takes the truth of each answer, and then of each literal in the order of `clauses`. Only
    /// the undefined parts stay. Gives the number of false answers.
    pub(super) fn settle(&mut self, answers: &[Truth], literals: &[Truth]) -> u32 {
        self.truths.copy_from_slice(answers);
        self.trues = answers.iter().filter(|&&truth| truth == Truth::True).count() as u32;
        let mut kept = 0;
        for clause in self.clauses.iter_mut() {
            let (body, start) = (clause.start as usize..clause.end as usize, kept);
            let open = answers[clause.answer as usize] == Truth::Undefined;
            if open && !literals[body.clone()].contains(&Truth::False) {
                for at in body.filter(|&at| literals[at] == Truth::Undefined) {
                    let literal = self.literals[at];
                    if !self.literals[start..kept].contains(&literal) {
                        self.literals[kept] = literal;
                        kept += 1;
                    }
                }
            }
            (clause.start, clause.end) = (start as u32, kept as u32);
        }
        self.literals.truncate(kept);
        let literals = &self.literals;
        let key = |clause: &Clause| {
            (clause.answer, &literals[clause.start as usize..clause.end as usize])
        };
        self.clauses.sort_unstable_by_key(key);
        let mut previous = None;
        self.clauses.retain(|it| it.start < it.end && previous.replace(key(&it)) != Some(key(&it)));
        self.positions = Set::new(self.truths.heap());
        answers.iter().filter(|&&truth| truth == Truth::False).count() as u32
    }
}
