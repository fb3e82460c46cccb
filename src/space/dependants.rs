//! Which subgoals have undefined answers that rest on which.
//!
//! Few programs ask, so the index is made at the first question and kept up only from then on. It
//! names frames by their handles, and may have some that are gone.

use super::*;
use crate::arena::{Buf, Set, hash, work};

#[derive(Clone, Copy)]
struct Link {
    dependant: u64,
    older: Option<u32>,
}

pub(super) struct Dependants {
    /// A subgoal, and its newest link.
    lists: Set<(u64, u32)>,
    links: Buf<Link>,
    /// At how many links the index is dropped, and with it those that are gone. 0 if there is none.
    room: usize,
}

impl Dependants {
    pub(super) fn new(heap: &Heap) -> Self {
        Self { lists: Set::new(heap), links: Buf::new(heap), room: 0 }
    }

    fn add(&mut self, subgoal: u64, dependant: u64) -> Result<()> {
        let (newest, key) = (self.links.reserve_index(1)?, hash(subgoal));
        let older = self.lists.find_mut(key, |(it, _)| it == subgoal).map(|list| &mut list.1);
        let older = older.map(|older| std::mem::replace(older, newest));
        self.links.push_reserved(Link { dependant, older });
        older.map_or_else(|| self.lists.insert(key, (subgoal, newest), |it| hash(it.0)), |_| Ok(()))
    }

    fn of(&self, subgoal: u64) -> impl Iterator<Item = u64> {
        let link = |nth: u32| self.links[nth as usize];
        let newest = self.lists.find(hash(subgoal), |(it, _)| it == subgoal).map(|it| link(it.1));
        std::iter::successors(newest, move |it| it.older.map(link)).map(|it| it.dependant)
    }
}

impl Space {
    pub(crate) fn has_negated(&self) -> bool {
        self.negates
    }

    fn take_dependants(&mut self) -> Dependants {
        std::mem::replace(&mut self.dependants, Dependants::new(&self.work_heap))
    }

    fn add_links(&self, index: &mut Dependants, at: FrameRef) -> Result<()> {
        let mut added = Ok(());
        residual(self, Delay { subgoal: at, answer: None }, |_, delay| {
            work::count(1);
            if let (Ok(()), Ok(delay)) = (added, Delay::of(self, delay)) {
                added = index.add(self.frame_handle(delay.subgoal), self.frame_handle(at));
            }
        });
        added
    }

    /// Keeps the index up, if there is one, with subgoals that were just settled.
    pub(super) fn note_settled(&mut self, frames: &[FrameRef]) {
        if self.dependants.room == 0 {
            return;
        }
        let mut index = self.take_dependants();
        if frames.iter().all(|&at| self.add_links(&mut index, at).is_ok())
            && index.links.len() < index.room
        {
            self.dependants = index;
        }
    }

    fn index_dependants(&mut self) -> Result<()> {
        let (mut index, mut cost) = (self.take_dependants(), self.entries().len());
        for table in (0..self.entries().len()).map(|nth| self.table_of(EntryIndex::new(nth))) {
            for frame in self.table(table).calls().listed(0) {
                work::count(1);
                cost += 1;
                self.add_links(&mut index, FrameRef { table, frame })?;
            }
        }
        self.dependants = Dependants { room: 2 * index.links.len() + cost, ..index };
        Ok(())
    }

    /// The complete, listed subgoals whose undefined answers rest on some frames, at any distance.
    pub(crate) fn dependants_of(
        &mut self,
        frames: impl Iterator<Item = FrameRef>,
    ) -> Result<Stack<FrameRef>> {
        let (mut waiting, mut found) = (Stack::<u64>::new(), Stack::new());
        for at in frames.filter(|&at| negation::conditional(self, at).is_some()) {
            waiting.push(self.frame_handle(at))?;
        }
        if !waiting.is_empty() && self.dependants.room == 0 {
            self.index_dependants()?;
        }
        let mut seen = Set::<u64>::new(&self.work_heap);
        while let Some(subgoal) = waiting.pop() {
            for dependant in self.dependants.of(subgoal) {
                work::count(1);
                let Ok(at) = self.frame_ref(dependant) else { continue };
                let is_new = seen.find(hash(dependant), |it| it == dependant).is_none();
                if is_new && self.is_listed(at) && self.is_complete(at) {
                    seen.insert(hash(dependant), dependant, hash)?;
                    waiting.push(dependant).and_then(|()| found.push(at))?;
                }
            }
        }
        Ok(found)
    }
}
