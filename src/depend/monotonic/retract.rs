//! Taking answers and consumers out of the network. No host code runs for it.

use super::goals::{GoalIndex, Run};
use super::network::{Network, hash_key, word_of};
use super::supports::{Content, ItemIndex};
use crate::arena::work;
use crate::error::Result;
use crate::term::Term;

impl Network {
    /// Takes back one direct way to an answer. Says whether there was one.
    pub(super) fn remove_answer(&mut self, goal: GoalIndex, row: &[Term]) -> Result<bool> {
        let found = self.find_answer(goal, hash_key(goal, row), |it| it == row);
        let Some(answer) = found else { return Ok(false) };
        let Content::Answer { direct: direct @ 1.., .. } = &mut self.supports[answer].content
        else {
            return Ok(false);
        };
        *direct -= 1;
        self.weakened.push(answer).map(|()| true)
    }

    /// Takes back all that a goal's clauses gave. No step of its own may be running.
    pub(super) fn withdraw(&mut self, goal: GoalIndex) -> Result<()> {
        let first = self.goals.all[goal].answers;
        let mut next = first;
        while let Some(answer) = next {
            work::count(1);
            next = self.supports.after(first, answer);
            if let Content::Answer { direct: direct @ 1.., .. } = &mut self.supports[answer].content
            {
                *direct = 0;
                self.weakened.push(answer)?;
            }
        }
        self.weakened.extend(self.goals.all[goal].root.take().as_slice())
    }

    /// Has a goal's clauses run again, from nothing.
    pub(super) fn reset(&mut self, goal: GoalIndex) -> Result<()> {
        // Under a mode the old answers would beat the new.
        if !self.goals.all[goal].moded {
            self.reruns.push(goal)?;
        }
        self.withdraw(goal).and_then(|()| self.queue_run(goal))
    }

    /// Keeps the list of what was taken back from growing while nobody asks.
    pub(super) fn retract_if_many(&mut self) -> Result<()> {
        if self.weakened.len() > self.size() / 4 + 64 { self.retract() } else { Ok(()) }
    }

    /// Removes what was taken back, and all that rested on it alone. No join may be under way.
    #[inline]
    pub(super) fn retract(&mut self) -> Result<()> {
        if self.weakened.is_empty() {
            return Ok(());
        }
        let gone = self.supports.retract(&self.weakened)?;
        self.weakened.reset();
        gone.iter().try_for_each(|&item| self.remove(item))
    }

    fn remove(&mut self, item: ItemIndex) -> Result<()> {
        let (index, superseded) = (self.supports[item].goal, self.supports[item].superseded);
        let goal = &mut self.goals.all[index];
        match self.supports[item].content {
            Content::Answer { row, hash, .. } => {
                // What it had beaten was not kept.
                if goal.moded && goal.run == Run::Done && (goal.accumulates || !superseded) {
                    self.bereft.push(index)?;
                    goal.run = Run::Bereft;
                }
                self.answers.remove(hash.widen(), |it| it == item);
                self.rows.remove(row, goal.variables as usize);
                self.supports.leave(&mut goal.answers, item);
                self.note_changed(index)?;
            }
            Content::Consumer { word, .. } => {
                self.dropped.push_reserved(word_of(word));
                (self.consumers, self.has_orphans) = (self.consumers - 1, true);
                self.supports.leave(&mut goal.consumers, item);
            }
            Content::Run => {}
        }
        self.supports.remove(item);
        Ok(())
    }
}
