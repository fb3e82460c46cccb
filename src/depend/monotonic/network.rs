//! Goals with their answers and consumers, and the work that waits.
//!
//! Each consumer meets each answer of its goal once: when the later of the two is **joined**.

use super::goals::{GoalIndex, Goals, Run};
use super::rows::Rows;
use super::supports::{Content, ItemIndex, Premises, Supports};
use crate::arena::{Buf, Heap, Idx, Set, hash, work};
use crate::error::Result;
use crate::table::EntryIndex;
use crate::term::{Host, Marks, Term, Terms, hash_terms};

/// It may name what has gone since, or another thing in its place.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Work {
    Run(GoalIndex),
    Join(ItemIndex),
}

/// What the host is to run. All that it derives or awaits rests on this.
#[derive(Clone, Copy)]
pub(super) enum Step {
    Run(GoalIndex),
    Resume { consumer: ItemIndex, answer: ItemIndex },
}

pub(super) struct Network {
    pub(super) terms: Terms,
    pub(super) goals: Goals,
    pub(super) supports: Supports,
    rows: Rows,
    answers: Set<ItemIndex>,
    /// First in, first out, so that an answer's first support is among its shortest.
    queue: Buf<Work>,
    head: usize,
    /// The item that is being joined, and the next that it is to meet.
    join: Option<(ItemIndex, ItemIndex)>,
    /// Runs and direct answers that are taken back, once no step rests on them.
    weakened: Buf<ItemIndex>,
    /// Goals whose answers have changed, and which have a `source`.
    pub(super) changed: Buf<GoalIndex>,
    /// The words of consumers that have gone. It has room for those of all others.
    dropped: Buf<u64>,
    consumers: usize,
    pub(super) round: u32,
}

pub(super) fn word_of([low, high]: [u32; 2]) -> u64 {
    u64::from(high) << 32 | u64::from(low)
}

fn hash_answer(goal: GoalIndex, row: &[Term]) -> u64 {
    hash_terms(row).wrapping_add(hash(goal.index() as u64))
}

fn row_of<'a>(
    goals: &Goals,
    supports: &'a Supports,
    rows: &'a Rows,
    item: ItemIndex,
) -> &'a [Term] {
    match &supports[item].content {
        Content::Answer { row, .. } => {
            rows.get(row, goals.all[supports[item].goal].variables as usize)
        }
        Content::Consumer { .. } | Content::Run => &[],
    }
}

impl Network {
    pub(super) fn new(host: Host, heap: &Heap) -> Self {
        Self {
            terms: Terms::new(host, None, heap),
            goals: Goals::new(heap),
            supports: Supports::new(heap),
            rows: Rows::new(heap),
            answers: Set::new(heap),
            queue: Buf::new(heap),
            head: 0,
            join: None,
            weakened: Buf::new(heap),
            changed: Buf::new(heap),
            dropped: Buf::new(heap),
            consumers: 0,
            round: 0,
        }
    }

    /// Drops every consumer, and forgets all else. It needs no memory.
    pub(super) fn clear(&mut self) {
        let mut dropped = self.dropped.take();
        for item in self.supports.items().iter() {
            if let Content::Consumer { word, .. } = item.content {
                dropped.push_reserved(word_of(word));
            }
        }
        let fresh = Self::new(self.terms.host().clone(), self.queue.heap());
        *self = Self { dropped, ..fresh };
    }

    /// The word of a consumer that has gone.
    pub(super) fn take_dropped(&mut self) -> Option<u64> {
        let word = self.dropped.pop();
        if word.is_none() && self.consumers == 0 {
            self.dropped.reset();
        }
        word
    }

    pub(super) fn has_dropped(&self) -> bool {
        !self.dropped.is_empty()
    }

    pub(super) fn has_work(&self) -> bool {
        self.head < self.queue.len() || !self.weakened.is_empty()
    }

    pub(super) fn row(&self, answer: ItemIndex) -> &[Term] {
        row_of(&self.goals, &self.supports, &self.rows, answer)
    }

    pub(super) fn answers(&self, goal: GoalIndex) -> impl Iterator<Item = ItemIndex> {
        let first = self.goals.all[goal].answers;
        std::iter::successors(first, move |&answer| self.supports.after(first, answer))
    }

    /// The goal whose clause a step runs.
    pub(super) fn owner(&self, step: Step) -> GoalIndex {
        match step {
            Step::Run(goal) => goal,
            Step::Resume { consumer, .. } => match self.supports[consumer].content {
                Content::Consumer { owner, .. } => owner,
                Content::Answer { .. } | Content::Run => unreachable!("only a consumer is resumed"),
            },
        }
    }

    fn is_due(&self, work: Work) -> bool {
        match work {
            Work::Run(goal) => self.goals.all.get(goal).is_some_and(|it| it.run == Run::Waiting),
            Work::Join(item) => self.supports.items().get(item).is_some_and(|it| !it.joined),
        }
    }

    /// Makes sure that work can be queued twice. Facts that come and go unasked must not fill the queue.
    fn reserve(&mut self) -> Result<()> {
        if self.queue.len() > 2 * (self.supports.items().len() + self.goals.all.len()) + 64 {
            let (mut queue, mut previous) = (self.queue.take(), None);
            queue.sort_unstable();
            queue.retain(|work| self.is_due(work) && previous.replace(work) != Some(work));
            (self.queue, self.head) = (queue, 0);
        }
        self.queue.reserve(2).and(self.changed.reserve(1))
    }

    /// Finds or adds a goal. A new one's clauses are due.
    pub(super) fn goal(
        &mut self,
        entry: (EntryIndex, bool),
        call: (&[Term], u32),
    ) -> Result<GoalIndex> {
        self.reserve()?;
        let (goal, is_new) = self.goals.find_or_add(&self.terms, entry, call)?;
        if is_new {
            self.queue_run(goal);
        }
        Ok(goal)
    }

    fn queue_run(&mut self, goal: GoalIndex) {
        (self.goals.all[goal].run, self.goals.all[goal].round) = (Run::Waiting, self.round);
        self.queue.push_reserved(Work::Run(goal));
    }

    fn note_changed(&mut self, goal: GoalIndex) -> Result<()> {
        match self.goals.all[goal].source {
            Some(_) if self.changed.last() != Some(&goal) => self.changed.push(goal),
            _ => Ok(()),
        }
    }

    fn find_answer(&self, goal: GoalIndex, row: &[Term]) -> Option<ItemIndex> {
        self.answers.find(hash_answer(goal, row), |it| {
            self.supports[it].goal == goal && self.row(it) == row
        })
    }

    /// Adds a way to an answer, which without premises is direct. Says whether the answer is new.
    pub(super) fn add_answer(
        &mut self,
        goal: GoalIndex,
        row: &[Term],
        premises: Option<Premises>,
    ) -> Result<bool> {
        if let Some(answer) = self.find_answer(goal, row) {
            match (premises, &mut self.supports[answer].content) {
                (None, Content::Answer { direct, .. }) => *direct = direct.saturating_add(1),
                _ => premises.map_or(Ok(()), |premises| self.supports.support(premises, answer))?,
            }
            return Ok(false);
        }
        self.reserve()?;
        let Self { goals, supports, rows, answers, .. } = self;
        let answer = supports.reserve()?;
        answers.reserve(|it| hash_answer(supports[it].goal, row_of(goals, supports, rows, it)))?;
        let content = Content::Answer { row: rows.add(row)?, direct: premises.is_none().into() };
        answers.replace_reserved(hash_answer(goal, row), answer, |_| false);
        supports.add(goal, content, premises)?;
        supports.enter(&mut goals.all[goal].answers, answer);
        self.queue.push_reserved(Work::Join(answer));
        self.note_changed(goal).map(|()| true)
    }

    /// Lets the rest of a step's clause wait for a goal's answers.
    pub(super) fn add_consumer(&mut self, goal: GoalIndex, step: Step, word: u64) -> Result<()> {
        let owner = self.owner(step);
        let premises = match (step, self.goals.all[owner].root) {
            (Step::Resume { consumer, answer }, _) => Premises { consumer, answer: Some(answer) },
            (Step::Run(_), Some(root)) => Premises { consumer: root, answer: None },
            (Step::Run(_), None) => {
                let root = self.supports.add(owner, Content::Run, None)?;
                self.supports[root].joined = true;
                Premises { consumer: *self.goals.all[owner].root.insert(root), answer: None }
            }
        };
        self.reserve().and(self.dropped.reserve(self.consumers + 1))?;
        let content = Content::Consumer { word: [word as u32, (word >> 32) as u32], owner };
        let consumer = self.supports.add(goal, content, Some(premises))?;
        self.supports.enter(&mut self.goals.all[goal].consumers, consumer);
        self.queue.push_reserved(Work::Join(consumer));
        self.consumers += 1;
        Ok(())
    }

    /// Takes back one direct way to an answer. Says whether there was one.
    pub(super) fn remove_answer(&mut self, goal: GoalIndex, row: &[Term]) -> Result<bool> {
        let Some(answer) = self.find_answer(goal, row) else { return Ok(false) };
        let Content::Answer { direct: direct @ 1.., .. } = &mut self.supports[answer].content
        else {
            return Ok(false);
        };
        *direct -= 1;
        self.weakened.push(answer).map(|()| true)
    }

    /// Takes back all that a goal's clauses gave. No step of its own may be running.
    fn withdraw(&mut self, goal: GoalIndex) -> Result<()> {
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
        self.withdraw(goal)?;
        self.reserve().map(|()| self.queue_run(goal))
    }

    /// Keeps the list of what was taken back from growing while nobody asks.
    pub(super) fn retract_if_many(&mut self) -> Result<()> {
        let many = self.weakened.len() > self.supports.items().len() / 4 + 64;
        if many { self.retract() } else { Ok(()) }
    }

    /// Removes what was taken back, and all that rested on it alone. No join may be under way.
    fn retract(&mut self) -> Result<()> {
        let mut unread = Buf::new(self.queue.heap());
        while !self.weakened.is_empty() {
            let gone = self.supports.retract(&self.weakened, self.queue.heap())?;
            self.weakened.reset();
            let first = unread.len();
            gone.iter().try_for_each(|&item| self.remove(item, &mut unread))?;
            unread[first..].iter().try_for_each(|&goal| self.withdraw(goal))?;
        }
        unread.iter().try_for_each(|&goal| self.goals.remove(&self.terms, goal))
    }

    /// A call of a dynamic predicate goes with its last consumer, so that memory stays level.
    fn remove(&mut self, item: ItemIndex, unread: &mut Buf<GoalIndex>) -> Result<()> {
        let index = self.supports[item].goal;
        match self.supports[item].content {
            Content::Answer { row, .. } => {
                self.note_changed(index)?;
                self.answers.remove(hash_answer(index, self.row(item)), |it| it == item);
                self.rows.remove(row, self.goals.all[index].variables as usize);
                self.supports.leave(&mut self.goals.all[index].answers, item);
            }
            Content::Consumer { word, .. } => {
                unread.reserve(1)?;
                self.dropped.push_reserved(word_of(word));
                self.consumers -= 1;
                let goal = &mut self.goals.all[index];
                self.supports.leave(&mut goal.consumers, item);
                if goal.dynamic && goal.consumers.is_none() && goal.clauses.is_none() {
                    unread.push_reserved(index);
                }
            }
            Content::Run => {}
        }
        self.supports.remove(item);
        Ok(())
    }

    /// The ring of the items that an item is to meet.
    fn partners(&self, item: ItemIndex) -> Option<ItemIndex> {
        let goal = &self.goals.all[self.supports[item].goal];
        if let Content::Answer { .. } = self.supports[item].content {
            goal.consumers
        } else {
            goal.answers
        }
    }

    pub(super) fn next_step(&mut self) -> Result<Option<Step>> {
        loop {
            work::count(1);
            if let Some((item, partner)) = self.join {
                self.join =
                    self.supports.after(self.partners(item), partner).map(|next| (item, next));
                let (consumer, answer) = match self.supports[item].content {
                    _ if !self.supports[partner].joined => continue,
                    Content::Answer { .. } => (partner, item),
                    Content::Consumer { .. } | Content::Run => (item, partner),
                };
                return Ok(Some(Step::Resume { consumer, answer }));
            }
            self.retract()?;
            let Some(&work) = self.queue.get(self.head) else {
                self.queue.reset();
                self.head = 0;
                return Ok(None);
            };
            self.head += 1;
            match work {
                _ if !self.is_due(work) => {}
                Work::Run(goal) => {
                    self.goals.all[goal].run = Run::Running;
                    return Ok(Some(Step::Run(goal)));
                }
                Work::Join(item) => {
                    self.supports[item].joined = true;
                    self.join = self.partners(item).map(|first| (item, first));
                }
            }
        }
    }

    /// Frees the terms that nothing names, if that would pay.
    pub(super) fn collect_terms(&mut self) -> Result<()> {
        let weight = 16 * (self.answers.len() + self.goals.all.len());
        if self.terms.has_doubled() && self.terms.is_collection_due(weight) {
            let mut marks = Marks::new(&self.terms)?;
            self.goals.mark(&self.terms, &mut marks)?;
            self.answers.iter().try_for_each(|answer| marks.add(&self.terms, self.row(answer)))?;
            self.terms.sweep(&marks);
        }
        Ok(())
    }
}
