//! The order of work under the modes min and max: the best answer of the whole component first.
//!
//! That is Knuth's generalisation of Dijkstra's algorithm. A subgoal's new answers wait in one queue,
//! and its consumers read only those that were **released**, one at a time when nothing else is left
//! to do. If no answer is better than those that it came from, each is final when it is released. Any
//! order gives the same result, so a component in which that is often untrue gives the order up.

use super::CompletionStack;
use crate::answers::ArgumentMode;
use crate::arena::{Buf, Heap, Idx, Pool, Slab, Span, Stack, index_type, work};
use crate::error::Result;
use crate::space::Space;
use crate::subgoal::{FrameRef, GeneratorIndex};
use crate::term::Symbols;
use crate::trie::Row;

index_type! {
    pub(super) struct RankingIndex;
}

/// The answers of one run of a subgoal, in the order in which its consumers get them.
struct Ranking {
    frame: FrameRef,
    /// Its generator's handle.
    run: u64,
    /// The variable that orders them, and 1 for min or -1 for max.
    variable: u32,
    sign: f32,
    /// The position after the answers that were queued.
    scanned: u32,
    released: Span,
    readers: u32,
    queued: u32,
}

#[derive(Clone, Copy)]
struct Entry {
    rank: f64,
    ranking: RankingIndex,
    position: u32,
}

/// The part of the queue that one loop must empty before it completes. It is a binary heap.
struct Region {
    leader: Option<GeneratorIndex>,
    start: usize,
    /// The rank that was released last, how many were, and how many better ones came after.
    latest: f64,
    releases: u64,
    inversions: u64,
}

impl Region {
    /// Otherwise best first can take exponential time, as for a longest path.
    fn pays(&self) -> bool {
        self.inversions <= 32 + self.releases / 4
    }
}

pub(super) struct Rankings {
    rankings: Slab<RankingIndex, Ranking>,
    by_generator: Buf<Option<RankingIndex>>,
    positions: Pool<Row>,
    queue: Buf<Entry>,
    regions: Buf<Region>,
}

/// The first variable of a frame with the mode min or max, unless its result depends on the order.
fn ordering(space: &Space, at: FrameRef) -> Result<Option<(u32, f32)>> {
    let (table, mut modes) = (space.table(at.table), Stack::new());
    let Some(declared) = table.declaration().modes.as_deref() else { return Ok(None) };
    declared.of_variables(space.terms(at.table), table.calls().get(at.frame), &mut modes)?;
    let signs = (0..).zip(modes.iter()).find_map(|(variable, mode)| match mode {
        ArgumentMode::Min => Some((variable, 1.0)),
        ArgumentMode::Max => Some((variable, -1.0)),
        _ => None,
    });
    Ok(signs.filter(|_| !modes.iter().any(|mode| mode.counts_twice())))
}

fn is_live(space: &Space, at: FrameRef, position: u32) -> bool {
    let table = space.table(at.table);
    table
        .answers()
        .next(table.frames().list(at.frame), position)
        .is_some_and(|it| it.position == position)
}

fn rise(heap: &mut [Entry], mut at: usize) {
    let entry = heap[at];
    while let Some(parent) =
        at.checked_sub(1).map(|it| it / 2).filter(|&it| heap[it].rank > entry.rank)
    {
        (heap[at], at) = (heap[parent], parent);
    }
    heap[at] = entry;
}

impl Rankings {
    pub(super) fn new(heap: &Heap) -> Self {
        let (rankings, positions) = (Slab::new(heap), Pool::new(heap));
        Self {
            rankings,
            by_generator: Buf::new(heap),
            positions,
            queue: Buf::new(heap),
            regions: Buf::new(heap),
        }
    }

    /// For when no consumer is left.
    pub(super) fn reset(&mut self) {
        if !self.by_generator.is_empty() {
            *self = Self::new(&self.queue.heap().clone());
        }
    }

    /// Makes the top region a loop's own. The loops inside it have ended, and leave it their entries.
    fn focus(&mut self, leader: Option<GeneratorIndex>) {
        let kept = self.regions.partition_point(|region| region.leader <= leader);
        let Some(first) = self.regions.get(kept).map(|inner| inner.start) else { return };
        match self.regions[..kept].last().filter(|own| own.leader == leader) {
            Some(&Region { start, .. }) => {
                (first..self.queue.len()).for_each(|at| rise(&mut self.queue[start..], at - start));
                self.regions.truncate(kept);
            }
            None => {
                self.regions[kept].leader = leader;
                self.focus(leader);
            }
        }
    }

    /// The ranking for one more consumer of a running subgoal, in a loop that is to complete it.
    pub(super) fn join(
        &mut self,
        space: &Space,
        stack: &CompletionStack,
        leader: Option<GeneratorIndex>,
        frame: FrameRef,
    ) -> Result<Option<RankingIndex>> {
        let generator = space.table(frame.table).frames().generator(frame.frame);
        let Some(generator) = generator.filter(|&it| Some(it) >= leader) else { return Ok(None) };
        self.focus(leader);
        match self.regions.last().filter(|own| own.leader == leader) {
            Some(own) if !own.pays() => return Ok(None),
            Some(_) => {}
            None => {
                let (start, latest) = (self.queue.len(), f64::NEG_INFINITY);
                self.regions.push(Region { leader, start, latest, releases: 0, inversions: 0 })?;
            }
        }
        let run = stack.handle(space, generator);
        self.by_generator.pad(generator.index() + 1, None)?;
        let is_ours =
            |it: &_| self.rankings.get(*it).is_some_and(|it| (it.run, it.frame) == (run, frame));
        let ranking = match self.by_generator[generator.index()].filter(is_ours) {
            Some(known) => known,
            None => {
                let Some((variable, sign)) = ordering(space, frame)? else { return Ok(None) };
                let (scanned, released, readers, queued) = (0, Span::default(), 0, 0);
                self.rankings.insert(Ranking {
                    frame,
                    run,
                    variable,
                    sign,
                    scanned,
                    released,
                    readers,
                    queued,
                })?
            }
        };
        self.by_generator[generator.index()] = Some(ranking);
        self.rankings[ranking].readers += 1;
        Ok(Some(ranking))
    }

    pub(super) fn leave(&mut self, ranking: RankingIndex) {
        self.rankings[ranking].readers -= 1;
        self.free_if_unused(ranking);
    }

    fn free_if_unused(&mut self, index: RankingIndex) {
        if let Ranking { readers: 0, queued: 0, released, .. } = self.rankings[index] {
            self.positions.discard(released);
            self.rankings.remove(index);
        }
    }

    /// The position of the next answer for a consumer that has passed so many, or the list's end.
    /// With `streak`, a lone consumer may take the best of the queue without waiting for its loop.
    pub(super) fn position(
        &mut self,
        space: &mut Space,
        stack: &CompletionStack,
        (index, passed): (RankingIndex, &mut u32),
        streak: bool,
    ) -> Result<u32> {
        self.scan(space, stack, index)?;
        let streak = streak && self.regions.last().is_some_and(Region::pays);
        loop {
            let Ranking { frame, released, readers, scanned, .. } = self.rankings[index];
            match self.positions.list(released).get(*passed as usize) {
                Some(&Row(position)) if is_live(space, frame, position) => return Ok(position),
                Some(_) => *passed += 1,
                None if streak
                    && readers == 1
                    && self.best().is_some_and(|it| it.ranking == index) =>
                {
                    self.release_best(space)?;
                }
                None => return Ok(scanned),
            }
        }
    }

    /// Queues a subgoal's new answers. Those that have no rank, or no loop to wait for, are released.
    fn scan(
        &mut self,
        space: &mut Space,
        stack: &CompletionStack,
        index: RankingIndex,
    ) -> Result<()> {
        let Self { rankings, positions, queue, regions, .. } = self;
        let (ranking, mut bindings) = (&mut rankings[index], Symbols::new());
        let FrameRef { table, frame } = ranking.frame;
        let generator = space.table(table).frames().generator(frame);
        let runs = generator.is_some_and(|it| stack.handle(space, it) == ranking.run);
        if !runs && ranking.queued > 0 {
            positions.reserve(&mut ranking.released, ranking.queued)?;
            for entry in
                queue.iter_mut().filter(|it| it.ranking == index && it.position != u32::MAX)
            {
                positions.push_range(&mut ranking.released, Row(entry.position), 1);
                entry.position = u32::MAX;
            }
        }
        let (table, context, _) = space.open(table);
        let (list, variables) = (table.frames().list(frame), table.frames().variables(frame));
        while let Some(next) = table.answers().next(list, ranking.scanned) {
            table.answers().bindings(
                list,
                variables,
                next.position,
                context.terms,
                &mut bindings,
            )?;
            let value = Some(bindings[ranking.variable as usize]).filter(|it| !it.is_compound());
            let rank =
                value.and_then(|it| context.terms.token(it).number()).filter(|it| !it.is_nan());
            match regions.last_mut().filter(|it| runs && it.pays()).zip(rank) {
                Some((region, value)) => {
                    let rank = value * f64::from(ranking.sign);
                    queue.push(Entry { rank, ranking: index, position: next.position })?;
                    let heap = &mut queue[region.start..];
                    rise(heap, heap.len() - 1);
                    region.inversions += u64::from(rank < region.latest);
                    ranking.queued += 1;
                }
                None => positions.extend(&mut ranking.released, &[Row(next.position)])?,
            }
            ranking.scanned = next.position + 1;
        }
        Ok(())
    }

    fn best(&self) -> Option<Entry> {
        self.queue.get(self.regions.last()?.start).copied()
    }

    /// Takes the best entry out of the top region. Gives its frame, if it was not superseded.
    fn release_best(&mut self, space: &Space) -> Result<Option<FrameRef>> {
        let Some(Entry { rank, ranking: index, position }) = self.best() else { return Ok(None) };
        let (ranking, top) = (&mut self.rankings[index], self.regions.len() - 1);
        let (frame, region) = (ranking.frame, &mut self.regions[top]);
        let is_wanted = ranking.readers > 0 && is_live(space, frame, position);
        if is_wanted {
            self.positions.extend(&mut ranking.released, &[Row(position)])?;
            (region.latest, region.releases) = (rank, region.releases + u64::from(region.pays()));
        }
        ranking.queued -= 1;
        let (last, start) = (self.queue.pop().expect("it has the best"), region.start);
        let (heap, mut at) = (&mut self.queue[start..], 0);
        while 2 * at + 1 < heap.len() {
            work::count(1);
            let child = 2 * at
                + 1
                + usize::from(
                    heap.get(2 * at + 2).is_some_and(|it| it.rank < heap[2 * at + 1].rank),
                );
            (heap[at], at) = (heap[child], child);
        }
        if let Some(place) = heap.get_mut(at) {
            *place = last;
            rise(heap, at);
        }
        self.free_if_unused(index);
        Ok(is_wanted.then_some(frame))
    }

    /// For a loop that has nothing else to do: releases its best answers, and wakes their consumers.
    /// Says whether there were any.
    #[inline]
    pub(super) fn release(
        &mut self,
        space: &mut Space,
        leader: Option<GeneratorIndex>,
    ) -> Result<bool> {
        if self.regions.last().is_none_or(|top| top.leader < leader) {
            return Ok(false);
        }
        self.focus(leader);
        let mut rank = None;
        let is_due = |this: &Self, best: &Entry, rank: Option<f64>| {
            rank.is_none_or(|rank| best.rank <= rank)
                || this.regions.last().is_some_and(|it| !it.pays())
        };
        while let Some(best) = self.best().filter(|best| is_due(self, best, rank)) {
            if let Some(FrameRef { table, frame }) = self.release_best(space)? {
                let (table, context, _) = space.open(table);
                table.frames_mut().touch(frame, context.news);
                rank = Some(best.rank);
            }
        }
        Ok(rank.is_some())
    }

    /// For a loop in which `release` has found nothing.
    #[inline]
    pub(super) fn end_loop(&mut self, leader: Option<GeneratorIndex>) {
        if self.regions.last().is_some_and(|top| top.leader == leader) {
            self.regions.pop();
        }
    }
}
