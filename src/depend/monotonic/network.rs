//! Goals with their answers and consumers.
//!
//! Each consumer meets each answer of its goal once: when the later of the two is **joined**.

use super::agenda::{Agenda, Work};
use super::goals::{GoalIndex, Goals, Run};
use super::rows::Rows;
use super::supports::{Content, ItemIndex, Premises, Supports};
use crate::arena::{Buf, Heap, Idx, Set, ShortHash, Spare, hash, work};
use crate::error::Result;
use crate::table::Declaration;
use crate::term::{self, Host, Marks, Term, Terms, hash_terms};

/// An item that is being joined, and the next that it is to meet.
#[derive(Clone, Copy)]
struct Join {
    item: ItemIndex,
    partner: ItemIndex,
}

/// What the host is to run. All that it derives or awaits rests on this.
#[derive(Clone, Copy)]
pub(super) struct Step {
    /// The goal whose clauses run, or go on.
    pub(super) owner: GoalIndex,
    pub(super) resumes: Option<Resumption>,
}

#[derive(Clone, Copy)]
pub(super) struct Resumption {
    pub(super) word: u64,
    consumer: ItemIndex,
    pub(super) answer: ItemIndex,
}

impl Step {
    pub(super) fn premises(self) -> Option<Premises> {
        self.resumes.map(|it| Premises { consumer: it.consumer, answer: Some(it.answer) })
    }
}

pub(super) struct Network {
    pub(super) terms: Terms,
    pub(super) goals: Goals,
    pub(super) supports: Supports,
    pub(super) rows: Rows,
    /// Those that are not superseded, by their goal and index arguments.
    pub(super) answers: Set<ItemIndex>,
    pub(super) agenda: Agenda,
    join: Option<Join>,
    /// Items that have lost a support, and go if no other is left, once no step rests on them.
    pub(super) weakened: Buf<ItemIndex>,
    /// Goals that were reset. They run before that, so what they find again is never taken back.
    pub(super) reruns: Buf<GoalIndex>,
    /// Answers that were superseded in this update. Some may have gone.
    pub(super) superseded: Buf<ItemIndex>,
    /// Goals with argument modes that have lost an answer, and must run again.
    pub(super) bereft: Buf<GoalIndex>,
    /// The answer that the host was last asked to join.
    pub(super) offered: Buf<Term>,
    /// Goals whose answers have changed, and which have a `source`.
    pub(super) changed: Buf<GoalIndex>,
    /// The words of consumers that have gone. It has room for those of all others.
    pub(super) dropped: Buf<u64>,
    pub(super) consumers: usize,
    /// Whether a consumer has gone since the last sweep, so that a goal may be unread.
    pub(super) has_orphans: bool,
    pub(super) round: u32,
}

pub(super) fn word_of([low, high]: [u32; 2]) -> u64 {
    u64::from(high) << 32 | u64::from(low)
}

pub(super) fn hash_key(goal: GoalIndex, key: &[Term]) -> ShortHash {
    ShortHash::of(hash_terms(key).wrapping_add(hash(goal.index() as u64)))
}

fn is_due(goals: &Goals, supports: &Supports, work: Work) -> bool {
    match work {
        Work::Run(goal) => goals.all.get(goal).is_some_and(|it| it.run == Run::Waiting),
        Work::Join(item) => supports.items().get(item).is_some_and(|it| !it.joined),
    }
}

/// What a new answer is filed under.
#[derive(Clone, Copy)]
pub(super) struct Key {
    pub(super) hash: ShortHash,
    /// Its place in the agenda, under min or max.
    pub(super) rank: Option<f64>,
}

impl Network {
    pub(super) fn new(host: Host, heap: &Heap) -> Self {
        Self {
            terms: Terms::new(host, None, heap),
            goals: Goals::new(heap),
            supports: Supports::new(heap),
            rows: Rows::new(heap),
            answers: Set::new(heap),
            agenda: Agenda::new(heap),
            join: None,
            weakened: Buf::new(heap),
            reruns: Buf::new(heap),
            superseded: Buf::new(heap),
            bereft: Buf::new(heap),
            offered: Buf::new(heap),
            changed: Buf::new(heap),
            dropped: Buf::new(heap),
            consumers: 0,
            has_orphans: false,
            round: 0,
        }
    }

    pub(super) fn heap(&self) -> &Heap {
        self.changed.heap()
    }

    pub(super) fn size(&self) -> usize {
        self.supports.items().len() + self.goals.all.len()
    }

    /// Drops every consumer, and forgets all else. It needs no memory.
    pub(super) fn clear(&mut self) {
        let mut dropped = self.dropped.take();
        for item in self.supports.items().iter() {
            if let Content::Consumer { word, .. } = item.content {
                dropped.push_reserved(word_of(word));
            }
        }
        let fresh = Self::new(self.terms.host().clone(), self.heap());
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

    pub(super) fn has_work(&self) -> bool {
        !self.agenda.is_empty()
            || self.weakened.len() + self.changed.len() > 0
            || self.superseded.len() + self.bereft.len() > 0
    }

    pub(super) fn row(&self, answer: ItemIndex) -> &[Term] {
        let answer = &self.supports[answer];
        match &answer.content {
            Content::Answer { row, .. } => {
                self.rows.get(row, self.goals.all[answer.goal].variables as usize)
            }
            Content::Consumer { .. } | Content::Run => &[],
        }
    }

    pub(super) fn answers(&self, goal: GoalIndex) -> impl Iterator<Item = &[Term]> {
        let ring = self.supports.ring(self.goals.all[goal].answers);
        ring.filter(|&it| !self.supports[it].superseded).map(|it| self.row(it))
    }

    /// Gives up the work that waits, and gives the goals that it leaves unfinished, or their callees.
    pub(super) fn take_work(&mut self) -> Result<Buf<GoalIndex>> {
        let mut unfinished = self.bereft.take();
        let due = self.agenda.iter().filter(|&work| is_due(&self.goals, &self.supports, work));
        for work in due.chain(self.join.map(|join| Work::Join(join.item))) {
            unfinished.push(match work {
                Work::Run(goal) => goal,
                Work::Join(item) => self.supports[item].owner(),
            })?;
        }
        let superseded = self.superseded.iter().filter_map(|&it| self.supports.items().get(it));
        superseded.map(|it| it.goal).try_for_each(|goal| unfinished.push(goal))?;
        (self.agenda, self.join) = (Agenda::new(self.heap()), None);
        self.superseded.reset();
        Ok(unfinished)
    }

    /// Facts that come and go unasked must not fill the agenda.
    pub(super) fn prune_agenda(&mut self) {
        self.agenda.prune(2 * self.size() + 64, |work| is_due(&self.goals, &self.supports, work));
    }

    /// Finds or adds a goal. A new one's clauses are due.
    pub(super) fn goal(&mut self, of: &Declaration, call: term::Goal) -> Result<GoalIndex> {
        self.agenda.reserve(false)?;
        let known = self.goals.all.len();
        let goal = self.goals.find_or_add(&self.terms, of, call)?;
        if self.goals.all.len() > known {
            self.queue_run(goal)?;
        }
        Ok(goal)
    }

    pub(super) fn queue_run(&mut self, goal: GoalIndex) -> Result<()> {
        self.agenda.reserve(false)?;
        self.agenda.push_reserved(Work::Run(goal), None);
        (self.goals.all[goal].run, self.goals.all[goal].round) = (Run::Waiting, self.round);
        Ok(())
    }

    pub(super) fn note_changed(&mut self, goal: GoalIndex) -> Result<()> {
        match self.goals.all[goal].source {
            Some(_) if self.changed.last() != Some(&goal) => self.changed.push(goal),
            _ => Ok(()),
        }
    }

    #[inline]
    pub(super) fn find_answer(
        &self,
        goal: GoalIndex,
        hash: ShortHash,
        has_key: impl Fn(&[Term]) -> bool,
    ) -> Option<ItemIndex> {
        self.answers
            .find(hash.widen(), |it| self.supports[it].goal == goal && has_key(self.row(it)))
    }

    /// Adds a way to an answer, which without premises is direct. Says whether the answer is new.
    pub(super) fn add_answer(
        &mut self,
        goal: GoalIndex,
        row: &[Term],
        premises: Option<Premises>,
    ) -> Result<bool> {
        let hash = hash_key(goal, row);
        match self.find_answer(goal, hash, |it| it == row) {
            Some(answer) => self.supports.support(premises, answer).map(|()| false),
            None => {
                self.add_new_answer(goal, Key { hash, rank: None }, row, premises).map(|()| true)
            }
        }
    }

    pub(super) fn add_new_answer(
        &mut self,
        goal: GoalIndex,
        Key { hash, rank }: Key,
        row: &[Term],
        premises: Option<Premises>,
    ) -> Result<()> {
        self.agenda.reserve(rank.is_some()).and(self.changed.reserve(1))?;
        let Self { goals, supports, rows, answers, .. } = self;
        let answer = supports.reserve()?;
        answers.reserve(|it| supports[it].hash().widen())?;
        let direct = premises.is_none().into();
        supports.add(goal, Content::Answer { row: rows.add(row)?, direct, hash }, premises)?;
        answers.insert(hash.widen(), answer, |it| supports[it].hash().widen())?;
        supports.enter(&mut goals.all[goal].answers, answer);
        self.agenda.push_reserved(Work::Join(answer), rank);
        self.note_changed(goal)
    }

    /// Lets the rest of a step's clause wait for a goal's answers.
    pub(super) fn add_consumer(&mut self, goal: GoalIndex, step: Step, word: u64) -> Result<()> {
        let Step { owner, .. } = step;
        let premises = step.premises().map_or_else(|| self.root(owner), Ok)?;
        self.agenda.reserve(false).and(self.dropped.reserve(self.consumers + 1))?;
        let content = Content::Consumer { word: [word as u32, (word >> 32) as u32], owner };
        let consumer = self.supports.add(goal, content, Some(premises))?;
        self.supports.enter(&mut self.goals.all[goal].consumers, consumer);
        self.agenda.push_reserved(Work::Join(consumer), None);
        self.consumers += 1;
        Ok(())
    }

    /// What the first consumers of a goal's clauses rest on.
    fn root(&mut self, goal: GoalIndex) -> Result<Premises> {
        let root = &mut self.goals.all[goal].root;
        let consumer = root.map_or_else(|| self.supports.add(goal, Content::Run, None), Ok)?;
        (*root, self.supports[consumer].joined) = (Some(consumer), true);
        Ok(Premises { consumer, answer: None })
    }

    /// The ring of the items that an item is to meet.
    fn partners(&self, item: ItemIndex) -> Option<ItemIndex> {
        let (item, goals) = (&self.supports[item], &self.goals.all);
        if item.is_answer() { goals[item.goal].consumers } else { goals[item.goal].answers }
    }

    /// The step in which an item meets its partner, if it is to.
    fn meet(&mut self, Join { item, partner }: Join) -> Option<Step> {
        let next = self.supports.after(self.partners(item), partner);
        self.join = next.map(|partner| Join { item, partner });
        let (consumer, answer) =
            if self.supports[item].is_answer() { (partner, item) } else { (item, partner) };
        let Content::Consumer { word, owner } = self.supports[consumer].content else {
            unreachable!("only a consumer meets an answer")
        };
        let resumes = Some(Resumption { word: word_of(word), consumer, answer });
        (self.supports[partner].joined && !self.supports[answer].superseded)
            .then_some(Step { owner, resumes })
    }

    fn next_work(&mut self) -> Result<Option<Work>> {
        if let Some(goal) = self.reruns.pop() {
            return Ok(Some(Work::Run(goal)));
        }
        self.retract()?;
        if !self.bereft.is_empty() {
            return Ok(None);
        }
        self.agenda.pop()?.map_or_else(|| self.drop_superseded().map(|()| None), |it| Ok(Some(it)))
    }

    /// `None` also if some goals are `bereft`, which must be seen to first.
    pub(super) fn next_step(&mut self) -> Result<Option<Step>> {
        loop {
            work::count(1);
            if let Some(join) = self.join {
                match self.meet(join) {
                    None => continue,
                    step => return Ok(step),
                }
            }
            let Some(work) = self.next_work()? else { return Ok(None) };
            match work {
                _ if !is_due(&self.goals, &self.supports, work) => {}
                Work::Run(owner) => {
                    self.goals.all[owner].run = Run::Running;
                    return Ok(Some(Step { owner, resumes: None }));
                }
                Work::Join(item) => {
                    self.supports[item].joined = true;
                    let first = self.partners(item).filter(|_| !self.supports[item].superseded);
                    self.join = first.map(|partner| Join { item, partner });
                }
            }
        }
    }

    /// Frees the terms that nothing names, if that would pay.
    pub(super) fn collect_terms(&mut self) -> Result<()> {
        if self.terms.has_doubled() && self.terms.is_collection_due(16 * self.size()) {
            let (mut marks, mut items) =
                (Marks::new(&self.terms)?, self.supports.items().indexes());
            self.goals.mark(&self.terms, &mut marks)?;
            items.try_for_each(|item| marks.add(&self.terms, self.row(item)))?;
            self.terms.sweep(&marks, Spare::GiveBack);
        }
        Ok(())
    }
}
