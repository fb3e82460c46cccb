//! The lists that a table's calls have needed: for each shape one per group, and one per subgoal
//! whose rows were too many to scan. They never go, since cursors name them.

use super::Answer;
use super::catalogue::{Arrays, PartIndex, Subgoal};
use super::list::List;
use super::terms::Terms;
use crate::arena::{self, Buf, Heap, Idx, IndexVec, Set};
use crate::error::{Error, Result};
use crate::frozen::format::Word;
use crate::frozen::shape::{Matcher, Step, codes};
use crate::subgoal::SavedListIndex;

/// Scanning this many rows costs no more than finding them in an index.
const SHORT_SCAN: u64 = 16;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Place {
    pub(crate) list: SavedListIndex,
    /// Below 2^30.
    pub(crate) position: u32,
}

#[derive(Clone, Copy, PartialEq)]
enum Owner {
    Group(PartIndex, u64),
    Subgoal(PartIndex, u64),
}

fn hash_list(owner: Owner, steps: &[Step]) -> u64 {
    let (Owner::Group(part, number) | Owner::Subgoal(part, number)) = owner;
    codes(steps).fold(arena::hash(number ^ (part.index() as u64) << 32), |sum, code| {
        arena::hash(sum ^ code)
    })
}

pub(super) struct Lists {
    lists: IndexVec<SavedListIndex, (Owner, List)>,
    known: Set<SavedListIndex>,
    /// The lists of subgoals, by their owner alone.
    owned: Set<SavedListIndex>,
    /// At the answer being read, and at the rows after it.
    matchers: [Matcher; 2],
}

impl Lists {
    pub(super) fn new(heap: &Heap) -> Self {
        let matchers = [Matcher::new(heap), Matcher::new(heap)];
        Self { lists: IndexVec::new(heap), known: Set::new(heap), owned: Set::new(heap), matchers }
    }

    pub(super) fn heap(&self) -> &Heap {
        self.lists.heap()
    }

    /// The part and the list of a place, which may have come from a cursor that was tampered with.
    #[inline]
    pub(super) fn get(&self, place: Place) -> Result<(PartIndex, &List)> {
        let known = self.lists.get(place.list).filter(|it| u64::from(place.position) < it.1.len());
        let (Owner::Group(part, _) | Owner::Subgoal(part, _), list) =
            known.ok_or(Error::Foreign(&"cursor"))?;
        Ok((*part, list))
    }

    fn find_or_make(
        &mut self,
        owner: Owner,
        steps: &[Step],
        make: impl FnOnce(Buf<Step>) -> Result<List>,
    ) -> Result<SavedListIndex> {
        let (Self { lists, known, owned, .. }, hash) = (self, hash_list(owner, steps));
        if let Some(old) =
            known.find(hash, |it| lists[it].0 == owner && lists[it].1.steps() == steps)
        {
            return Ok(old);
        }
        let (list, index) = (make(Buf::of(steps, lists.heap())?)?, lists.reserve()?);
        let by_owner = |old: SavedListIndex| hash_list(lists[old].0, &[]);
        owned.reserve(by_owner)?;
        known.insert(hash, index, |old| hash_list(lists[old].0, lists[old].1.steps()))?;
        if let Owner::Subgoal(..) = owner {
            owned.replace_reserved(hash_list(owner, &[]), index, |_| false);
        }
        Ok(lists.push_reserved((owner, list)))
    }

    /// The first answer of a subgoal that has this trimmed shape and these keys.
    pub(super) fn first(
        &mut self,
        table: &Arrays,
        subgoal: &Subgoal,
        variables: usize,
        steps: &[Step],
        keys: &[Word],
    ) -> Result<Option<Place>> {
        let (terms, owner) = (table.file().terms(), Owner::Group(subgoal.part(), subgoal.group()));
        let mut list = self.find_or_make(owner, steps, |steps| List::new(table, subgoal, steps))?;
        let stretch = self.lists[list].1.stretch(subgoal, variables, keys, terms)?;
        let (mut start, scan) = (stretch.start, stretch.end - stretch.start);
        if scan == 0 {
            return Ok(None);
        }
        if scan > SHORT_SCAN && !self.lists[list].1.is_flat() {
            let owner = Owner::Subgoal(subgoal.part(), subgoal.number());
            let own =
                self.find_or_make(owner, steps, |steps| List::saved(table, subgoal, steps))?;
            if self.lists[own].1.spares(scan, subgoal, terms)? {
                (list, start) =
                    (own, self.lists[own].1.start_of(keys, &mut self.matchers[0], terms)?);
            }
        }
        let found = self.lists[list].1.seek(start, keys, &mut self.matchers[0], terms)?;
        Ok(found.map(|position| Place { list, position: position as u32 }))
    }

    /// The answer at a place that `get` accepts, with the words of its bindings.
    #[inline]
    pub(super) fn read(&mut self, place: Place, terms: &Terms) -> Result<(Answer, &[Word])> {
        let list = &self.lists[place.list].1;
        let (undefined, next) = list.read(place.position.into(), &mut self.matchers, terms)?;
        let next = next.map(|next| Place { position: next as u32, ..place });
        Ok((Answer { undefined, next }, self.matchers[0].bindings()))
    }

    /// Passes on the shape of each index that a subgoal has, saved or built, as its codes.
    pub(super) fn each_shape(
        &self,
        table: &Arrays,
        subgoal: &Subgoal,
        mut take: impl FnMut(&mut dyn Iterator<Item = u64>) -> Result<()>,
    ) -> Result<()> {
        if subgoal.count() <= SHORT_SCAN {
            return Ok(());
        }
        for index in table.indexes(subgoal)? {
            let [shape, _] = index?;
            take(&mut table.file().terms().map().numbers(shape, 0..shape.len())?)?;
        }
        let owner = Owner::Subgoal(subgoal.part(), subgoal.number());
        let candidates = self.owned.candidates(hash_list(owner, &[])).map(|it| &self.lists[it]);
        let mut built = candidates
            .inspect(|_| arena::work::count(1))
            .filter(|(it, list)| *it == owner && list.is_built());
        built.try_for_each(|(_, list)| take(&mut codes(list.steps())))
    }
}
