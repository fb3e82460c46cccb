//! Argument modes. A goal has one present answer for each index, and a better one **supersedes** it.
//!
//! What rested on the old answer goes only when the update has nothing else to do. By then the better
//! one has led to better ones in turn, so on a shortest path no present answer is lost. A goal that
//! does lose one runs again.
//!
//! The join of two answers may be neither, as with sets. Such a goal **accumulates**: its superseded
//! answers stay as parts of the present one, with what its own clauses made of them.

use super::goals::GoalIndex;
use super::network::{Key, Network, Step, hash_key};
use super::supports::ItemIndex;
use crate::answers::{ArgumentMode, Insertion, Modes};
use crate::arena::{ShortHash, Stack};
use crate::error::Result;
use crate::term::{Symbols, Term, Terms};

/// Whether the result is the same in any order of the answers, and with any of them twice.
pub(super) fn can_be_kept_up(modes: &Modes) -> bool {
    use ArgumentMode::*;
    modes.arguments().iter().all(|mode| matches!(mode, Index | Min | Max | Lattice))
}

fn is_ranked(mode: ArgumentMode) -> bool {
    matches!(mode, ArgumentMode::Min | ArgumentMode::Max)
}

/// The modes of a goal's variables.
pub(super) struct Columns {
    modes: Stack<ArgumentMode>,
    apart: bool,
}

impl Columns {
    fn key<'a>(&'a self, row: &'a [Term]) -> impl Iterator<Item = Term> {
        row.iter().zip(&*self.modes).filter(|it| *it.1 == ArgumentMode::Index).map(|it| *it.0)
    }

    pub(super) fn has_open_value(&self, row: &[Term]) -> bool {
        row.iter()
            .zip(&*self.modes)
            .any(|(it, &mode)| mode != ArgumentMode::Index && !it.is_ground())
    }

    /// By the first value under min or max, if that is a number.
    fn rank(&self, terms: &Terms, row: &[Term]) -> Option<f64> {
        let (value, &mode) = row.iter().zip(&*self.modes).find(|it| is_ranked(*it.1))?;
        let number = (!value.is_compound()).then(|| terms.token(*value))?.number()?;
        Some(if mode == ArgumentMode::Min { number } else { -number })
    }

    /// The column that decides between two rows, where min and max are compared in turn.
    fn deciding(&self, old: &[Term], new: &[Term]) -> Option<usize> {
        (0..old.len()).find(|&at| !self.apart && is_ranked(self.modes[at]) && old[at] != new[at])
    }
}

impl Network {
    pub(super) fn columns(&self, goal: GoalIndex, of: &Modes) -> Result<Columns> {
        let mut modes = Stack::new();
        of.of_variables(&self.terms, self.goals.call(goal), &mut modes)?;
        Ok(Columns { modes, apart: of.is_apart() })
    }

    /// The hash of a row's index, and the answer that it competes with.
    pub(super) fn rival(
        &self,
        goal: GoalIndex,
        columns: &Columns,
        row: &[Term],
    ) -> Result<(ShortHash, Option<ItemIndex>)> {
        let mut key = Symbols::new();
        columns.key(row).try_for_each(|term| key.push(term))?;
        let hash = hash_key(goal, &key);
        Ok((hash, self.find_answer(goal, hash, |it| columns.key(it).eq(key.iter().copied()))))
    }

    /// Lets a step's answer compete. If it is `joined`, the host has made it of the one `offered`.
    pub(super) fn compete(
        &mut self,
        step: Step,
        columns: &Columns,
        row: &[Term],
        joined: bool,
    ) -> Result<Insertion> {
        let (goal, premises) = (step.owner, step.premises());
        let (hash, rival) = self.rival(goal, columns, row)?;
        let key = Key { hash, rank: columns.rank(&self.terms, row) };
        let Some(rival) = rival else {
            return self.add_new_answer(goal, key, row, premises).map(|()| Insertion::New);
        };
        let (old, mut best) = (Symbols::of(self.row(rival))?, Symbols::of(row)?);
        if let Some(at) = columns.deciding(&old, row) {
            if columns.modes[at].join(&mut self.terms, old[at], row[at])? == old[at] {
                return Ok(Insertion::Repeated);
            }
        } else if !joined && columns.modes.contains(&ArgumentMode::Lattice) {
            self.offered.clear();
            return self.offered.extend(row).map(|()| Insertion::Join);
        } else {
            for (at, mode) in columns.modes.iter().enumerate() {
                best[at] = mode.join(&mut self.terms, old[at], row[at])?;
            }
        }
        let was_derived = *best == *if joined { &self.offered } else { row };
        if *best == *old {
            if was_derived {
                self.supports.support(premises, rival)?;
            }
            return Ok(Insertion::Repeated);
        }
        self.superseded.reserve(1)?;
        self.add_new_answer(goal, key, &best, premises)?;
        self.answers.remove(hash.widen(), |it| it == rival);
        self.superseded.push_reserved(rival);
        self.supports[rival].superseded = true;
        self.agenda.wasted +=
            usize::from(self.supports[rival].joined && self.supports.is_recent(rival));
        self.goals.all[goal].accumulates |= !was_derived;
        Ok(Insertion::New)
    }

    /// Takes back what was superseded, and what other goals have made of it.
    pub(super) fn drop_superseded(&mut self) -> Result<()> {
        while let Some(answer) = self.superseded.pop() {
            match self.supports.items().get(answer).filter(|it| it.superseded).map(|it| it.goal) {
                Some(goal) if self.goals.all[goal].accumulates => {
                    self.supports.keep_only_own_uses(answer, &mut self.weakened)?
                }
                Some(_) => self.supports.unsupport(answer, &mut self.weakened)?,
                None => {}
            }
        }
        self.superseded.reset();
        self.supports.note_settled();
        Ok(())
    }
}
