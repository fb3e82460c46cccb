//! What rests on what, and what goes when a fact goes.
//!
//! An **item** is an answer or a waiting consumer. Resuming a consumer with an answer yields more
//! items, and each such yield is a **support**. An answer's **rank** says when it was derived, and a
//! consumer's is that of its youngest premise. A support **counts** if its premises are older than the
//! answer, which then cannot rest on itself. Every item has a support that counts, or is direct.

use super::goals::GoalIndex;
use super::rows::Row;
use crate::arena::{Buf, Heap, ShortHash, Slab, index_type, work};
use crate::error::Result;
use std::ops::{Index, IndexMut};

index_type! {
    pub(super) struct ItemIndex;
}

index_type! {
    struct SupportIndex;
}

#[derive(Clone, Copy)]
pub(super) enum Content {
    /// `direct` counts the times that its goal's clauses gave it without waiting, as facts do.
    Answer { row: Row, direct: u32, hash: ShortHash },
    /// The host's word for the rest of a clause of `owner`.
    Consumer { word: [u32; 2], owner: GoalIndex },
    /// The run of a goal's clauses, on which their first consumers rest.
    Run,
}

pub(super) struct Item {
    /// The goal that it answers, reads or runs.
    pub(super) goal: GoalIndex,
    pub(super) content: Content,
    /// Whether it has met the items that were joined before it.
    pub(super) joined: bool,
    /// Whether a better answer has taken its place. Once in doubt, it goes.
    pub(super) superseded: bool,
    /// Its neighbours in its goal's ring.
    previous: ItemIndex,
    next: ItemIndex,
    doubted: bool,
    rank: u64,
    counting: u32,
    first_support: Option<SupportIndex>,
    first_use: Option<SupportIndex>,
}

impl Item {
    pub(super) fn is_answer(&self) -> bool {
        matches!(self.content, Content::Answer { .. })
    }

    /// The goal whose clauses made it.
    pub(super) fn owner(&self) -> GoalIndex {
        if let Content::Consumer { owner, .. } = self.content { owner } else { self.goal }
    }

    pub(super) fn hash(&self) -> ShortHash {
        if let Content::Answer { hash, .. } = self.content { hash } else { ShortHash::of(0) }
    }
}

/// A consumer and the answer that it was resumed with, or a run alone.
#[derive(Clone, Copy)]
pub(super) struct Premises {
    pub(super) consumer: ItemIndex,
    pub(super) answer: Option<ItemIndex>,
}

/// The three lists that a support is in.
#[derive(Clone, Copy)]
enum Side {
    Consumer,
    Answer,
    Result,
}

#[derive(Clone, Copy)]
struct Link {
    item: Option<ItemIndex>,
    previous: Option<SupportIndex>,
    next: Option<SupportIndex>,
}

struct Support {
    links: [Link; 3],
    counts: bool,
}

impl Support {
    fn result(&self) -> ItemIndex {
        self.links[Side::Result as usize].item.expect("a support yields an item")
    }

    fn premises(&self) -> impl Iterator<Item = ItemIndex> + use<> {
        [self.links[0].item, self.links[1].item].into_iter().flatten()
    }
}

pub(super) struct Supports {
    items: Slab<ItemIndex, Item>,
    supports: Slab<SupportIndex, Support>,
    clock: u64,
    /// What the clock said when the agenda was last empty.
    settled: u64,
}

impl Supports {
    pub(super) fn new(heap: &Heap) -> Self {
        Self { items: Slab::new(heap), supports: Slab::new(heap), clock: 0, settled: 0 }
    }

    pub(super) fn items(&self) -> &Slab<ItemIndex, Item> {
        &self.items
    }

    pub(super) fn note_settled(&mut self) {
        self.settled = self.clock;
    }

    /// Whether an answer was derived since `note_settled`.
    pub(super) fn is_recent(&self, answer: ItemIndex) -> bool {
        self.items[answer].rank > self.settled
    }

    /// Of an item and the ways to it.
    pub(super) fn bytes(&self, item: &Item) -> usize {
        let next = |&it: &SupportIndex| self.supports[it].links[Side::Result as usize].next;
        size_of::<Item>()
            + std::iter::successors(item.first_support, next).count() * size_of::<Support>()
    }

    /// Makes sure that an item and a support can be added, and says which item it will be.
    pub(super) fn reserve(&mut self) -> Result<ItemIndex> {
        self.supports.reserve().and(self.items.reserve())
    }

    /// Adds an item, in a ring of its own. One without premises is as old as can be.
    pub(super) fn add(
        &mut self,
        goal: GoalIndex,
        content: Content,
        premises: Option<Premises>,
    ) -> Result<ItemIndex> {
        let item = self.reserve()?;
        self.items.insert(Item {
            goal,
            content,
            joined: false,
            superseded: false,
            previous: item,
            next: item,
            doubted: premises.is_some(),
            rank: 0,
            counting: 0,
            first_support: None,
            first_use: None,
        })?;
        if let Some(premises) = premises {
            let support = self.link(premises, item)?;
            self.believe(support);
        }
        Ok(item)
    }

    /// Notes one more way to an answer, which without premises is direct.
    pub(super) fn support(&mut self, premises: Option<Premises>, answer: ItemIndex) -> Result<()> {
        let Some(premises) = premises else {
            if let Content::Answer { direct, .. } = &mut self.items[answer].content {
                *direct = direct.saturating_add(1);
            }
            return Ok(());
        };
        // A clause may come to one answer in many ways, one after another.
        let is_same = |it: SupportIndex| {
            let [consumer, premise, _] = self.supports[it].links;
            (consumer.item, premise.item) == (Some(premises.consumer), premises.answer)
        };
        if !self.items[answer].first_support.is_some_and(is_same) {
            let support = self.link(premises, answer)?;
            self.recount(support);
        }
        Ok(())
    }

    fn head(&mut self, item: ItemIndex, side: Side) -> &mut Option<SupportIndex> {
        match side {
            Side::Result => &mut self.items[item].first_support,
            Side::Consumer | Side::Answer => &mut self.items[item].first_use,
        }
    }

    fn link(&mut self, premises: Premises, result: ItemIndex) -> Result<SupportIndex> {
        let items = [Some(premises.consumer), premises.answer, Some(result)];
        let links = items.map(|item| Link { item, previous: None, next: None });
        let support = self.supports.insert(Support { links, counts: false })?;
        for (side, item) in [Side::Consumer, Side::Answer, Side::Result].into_iter().zip(items) {
            let next = item.and_then(|item| self.head(item, side).replace(support));
            self.supports[support].links[side as usize].next = next;
            next.into_iter()
                .for_each(|it| self.supports[it].links[side as usize].previous = Some(support));
        }
        Ok(support)
    }

    fn unlink(&mut self, support: SupportIndex) {
        let result = self.supports[support].result();
        let Support { links, counts } = self.supports.remove(support);
        self.items[result].counting -= u32::from(counts);
        for (side, link) in [Side::Consumer, Side::Answer, Side::Result].into_iter().zip(links) {
            let Link { item: Some(item), previous, next } = link else { continue };
            next.into_iter()
                .for_each(|it| self.supports[it].links[side as usize].previous = previous);
            match previous {
                Some(previous) => self.supports[previous].links[side as usize].next = next,
                None => *self.head(item, side) = next,
            }
        }
    }

    /// The side on which an item is a premise.
    fn side_of(&self, item: ItemIndex) -> Side {
        if self.items[item].is_answer() { Side::Answer } else { Side::Consumer }
    }

    /// Takes away the supports in one of an item's lists.
    fn unlink_all(&mut self, item: ItemIndex, side: Side) {
        while let Some(support) = *self.head(item, side) {
            work::count(1);
            self.unlink(support);
        }
    }

    /// Takes away every way to an answer.
    pub(super) fn unsupport(
        &mut self,
        answer: ItemIndex,
        weakened: &mut Buf<ItemIndex>,
    ) -> Result<()> {
        if let Content::Answer { direct, .. } = &mut self.items[answer].content {
            *direct = 0;
        }
        self.unlink_all(answer, Side::Result);
        weakened.push(answer)
    }

    /// Lets an answer support only what its own goal's clauses made of it.
    pub(super) fn keep_only_own_uses(
        &mut self,
        answer: ItemIndex,
        weakened: &mut Buf<ItemIndex>,
    ) -> Result<()> {
        self.each(answer, Side::Answer, |this, support| {
            let result = this.supports[support].result();
            if this.items[result].owner() != this.items[answer].goal {
                weakened.push(result)?;
                this.unlink(support);
            }
            Ok(())
        })
    }

    /// Visits one of an item's lists.
    fn each(
        &mut self,
        item: ItemIndex,
        side: Side,
        mut visit: impl FnMut(&mut Self, SupportIndex) -> Result<()>,
    ) -> Result<()> {
        let mut next = *self.head(item, side);
        while let Some(support) = next {
            work::count(1);
            next = self.supports[support].links[side as usize].next;
            visit(self, support)?;
        }
        Ok(())
    }

    /// The rank of a support's youngest premise, unless one is in doubt.
    fn rank_of(&self, support: SupportIndex) -> Option<u64> {
        let mut premises = self.supports[support].premises().map(|it| &self.items[it]);
        premises.try_fold(0, |rank, premise| (!premise.doubted).then_some(premise.rank.max(rank)))
    }

    fn recount(&mut self, support: SupportIndex) {
        let (rank, result) = (self.rank_of(support), self.supports[support].result());
        let result = &mut self.items[result];
        let counts = rank.is_some_and(|rank| rank < result.rank || !result.is_answer());
        let counted = std::mem::replace(&mut self.supports[support].counts, counts);
        result.counting = result.counting + u32::from(counts) - u32::from(counted);
    }

    /// Takes a support's result out of doubt, if its premises are. Says whether it did.
    fn believe(&mut self, support: SupportIndex) -> bool {
        let (rank, result) = (self.rank_of(support), self.supports[support].result());
        let result = &mut self.items[result];
        let Some(rank) = rank.filter(|_| result.doubted && !result.superseded) else {
            return false;
        };
        self.clock += 1;
        result.rank = if result.is_answer() { self.clock } else { rank };
        result.doubted = false;
        self.recount(support);
        true
    }

    /// Puts an item in doubt, if nothing older supports it any more.
    fn doubt(&mut self, item: ItemIndex, doubted: &mut Buf<ItemIndex>) -> Result<()> {
        let it = &mut self.items[item];
        if !it.doubted
            && it.counting == 0
            && !matches!(it.content, Content::Answer { direct: 1.., .. })
        {
            doubted.push(item)?;
            it.doubted = true;
        }
        Ok(())
    }

    /// Finds what goes with some runs, and with answers that are no longer direct, and takes away its
    /// supports. The caller removes those items. After an error nothing here can be trusted.
    pub(super) fn retract(&mut self, weakened: &[ItemIndex]) -> Result<Buf<ItemIndex>> {
        let heap = self.items.heap();
        let (mut doubted, mut believed) = (Buf::new(heap), Buf::new(heap));
        weakened.iter().try_for_each(|&item| self.doubt(item, &mut doubted))?;
        for nth in 0.. {
            let Some(&item) = doubted.get(nth) else { break };
            self.each(item, self.side_of(item), |this, support| {
                this.recount(support);
                this.doubt(this.supports[support].result(), &mut doubted)
            })?;
        }
        let revive = |this: &mut Self, believed: &mut Buf<ItemIndex>, support| {
            if this.believe(support) {
                return believed.push(this.supports[support].result());
            }
            this.recount(support);
            Ok(())
        };
        for &item in doubted.iter() {
            self.each(item, Side::Result, |this, support| revive(this, &mut believed, support))?;
        }
        for nth in 0.. {
            let Some(&item) = believed.get(nth) else { break };
            for side in [Side::Result, self.side_of(item)] {
                self.each(item, side, |this, support| revive(this, &mut believed, support))?;
            }
        }
        doubted.retain(|item| self.items[item].doubted);
        for &item in doubted.iter() {
            self.unlink_all(item, Side::Result);
            self.unlink_all(item, self.side_of(item));
        }
        Ok(doubted)
    }

    /// Removes an item that `retract` gave.
    pub(super) fn remove(&mut self, item: ItemIndex) {
        self.items.remove(item);
    }

    /// Puts an item at the end of the ring that starts at `first`.
    pub(super) fn enter(&mut self, first: &mut Option<ItemIndex>, item: ItemIndex) {
        let next = *first.get_or_insert(item);
        let previous = std::mem::replace(&mut self.items[next].previous, item);
        self.items[previous].next = item;
        (self.items[item].previous, self.items[item].next) = (previous, next);
    }

    pub(super) fn leave(&mut self, first: &mut Option<ItemIndex>, item: ItemIndex) {
        let Item { previous, next, .. } = self.items[item];
        (self.items[previous].next, self.items[next].previous) = (next, previous);
        if *first == Some(item) {
            *first = (next != item).then_some(next);
        }
    }

    pub(super) fn ring(&self, first: Option<ItemIndex>) -> impl Iterator<Item = ItemIndex> {
        std::iter::successors(first, move |&item| self.after(first, item))
    }

    /// The item after one in the ring that starts at `first`.
    pub(super) fn after(&self, first: Option<ItemIndex>, item: ItemIndex) -> Option<ItemIndex> {
        Some(self.items[item].next).filter(|&next| Some(next) != first)
    }
}

impl Index<ItemIndex> for Supports {
    type Output = Item;

    fn index(&self, item: ItemIndex) -> &Item {
        &self.items[item]
    }
}

impl IndexMut<ItemIndex> for Supports {
    fn index_mut(&mut self, item: ItemIndex) -> &mut Item {
        &mut self.items[item]
    }
}
