//! What a table counts about its answers.

use super::Insertion;

/// The paper's four cases of insertion.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Case {
    InOrder,
    OnlyUnconsidered,
    Past,
    AfterOthers,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Counts {
    answers: u64,
    cases: [u64; 4],
    /// Those of the case `Past` that were no repeats.
    pending_found: u64,
    peak_pending: u64,
}

impl Counts {
    pub(crate) fn answers(&self) -> u64 {
        self.answers
    }

    pub(crate) fn cases(&self) -> [u64; 4] {
        self.cases
    }

    pub(crate) fn repeats(&self) -> u64 {
        self.cases[Case::Past as usize] - self.pending_found
    }

    pub(super) fn count_pending_found(&mut self) {
        self.pending_found += 1;
    }

    pub(crate) fn peak_pending(&self) -> u64 {
        self.peak_pending
    }

    pub(super) fn count(&mut self, case: Case, hits: u32) {
        self.cases[case as usize] += u64::from(hits);
    }

    pub(super) fn add_answers(&mut self, count: u32) {
        self.answers += u64::from(count);
    }

    /// For a list that had `before` answers, and now has `after`.
    pub(super) fn recount(&mut self, before: u32, after: u32) {
        self.answers = (self.answers + u64::from(after)).saturating_sub(before.into());
    }

    /// Counts answers that were each case 1 or a repeat.
    pub(super) fn count_in_order(&mut self, added: u32, offered: u32) {
        self.add_answers(added);
        self.count(Case::InOrder, added);
        self.count(Case::Past, offered - added);
    }

    /// Counts an answer of a keyed or moded list, which had `before` answers and now has `after`.
    pub(super) fn count_change(&mut self, insertion: Insertion, before: u32, after: u32) {
        match insertion {
            Insertion::New => self.count(Case::InOrder, 1),
            Insertion::Repeated => self.count(Case::Past, 1),
            Insertion::Join | Insertion::Pruned => {}
        }
        self.recount(before, after);
    }

    pub(super) fn note_pending(&mut self, pending: usize) {
        self.peak_pending = self.peak_pending.max(pending as u64);
    }
}
