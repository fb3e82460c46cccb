//! The memory budget: which subgoals a collection drops, to be computed again if they are called.
//!
//! A subgoal's **worth** is the time of its last call, on a clock that counts generators. Each hit
//! adds about one lifetime of an unused subgoal, up to a few. So what is new stays, as a recursion
//! needs, and what is popular outlasts a stream of questions that are asked once.

use super::collect::Held;
use super::*;
use crate::arena::{Buf, boxed, hash, hash_bytes, work};
use crate::subgoal::{State, slot_of};
use crate::table::{Role, Upkeep};
use crate::term::{STST_BLOB, walk};

/// How many lifetimes a subgoal can have in hand.
const LIVES: u32 = 4;
/// Victims are chosen by a histogram of their worth, with so many bars.
const BARS: usize = 1024;
/// A collection aims at this share of the budget, so that the next is some way off.
const AIM: f64 = 0.7;
/// How many symbols of a call tell whether it was evicted before.
const SIGNATURE: usize = 32;

#[derive(Clone, Copy, Default)]
pub(crate) struct Evictions {
    /// That of the subgoals that serve calls without frames.
    worth: u32,
    /// The time of the table's latest call.
    latest: u32,
    /// Whether the table is to go as a whole, and was busy.
    doomed: bool,
    pub(crate) count: u64,
    pub(crate) recomputations: u64,
}

pub(crate) struct Budget {
    bytes: usize,
    clock: u32,
    lifetime: u32,
    /// By the slot of a frame's handle; 0 until it is first called.
    worths: Buf<u32>,
    entries: Buf<Evictions>,
    /// Signatures of evicted calls, each at the place of its hash. Later ones overwrite them.
    evicted: Buf<u16>,
    /// While the last eviction has not brought the bytes down, the next waits for either of these.
    next_clock: u32,
    next_bytes: usize,
}

/// A subgoal, or a table that goes as a whole: a compiled one, or one that counts as one for changes.
#[derive(Clone, Copy)]
struct Candidate {
    held: Held,
    worth: u32,
    bytes: f64,
}

impl Space {
    pub(crate) fn set_budget(&mut self, bytes: Option<usize>) -> Result<()> {
        let entries = Buf::of(self.budget.as_ref().map_or(&[], |it| &it.entries), &self.work_heap)?;
        let (worths, evicted) = (Buf::new(&self.heap), Buf::new(&self.heap));
        let [clock, lifetime, next_clock] = [0; 3];
        let new = |bytes| Budget {
            bytes,
            clock,
            lifetime,
            worths,
            entries,
            evicted,
            next_clock,
            next_bytes: 0,
        };
        self.budget = bytes.map(new).map(|it| boxed(it, &self.work_heap)).transpose()?;
        Ok(())
    }

    pub(crate) fn budget(&self) -> Option<&Budget> {
        self.budget.as_deref()
    }

    fn with_budget<R>(&mut self, body: impl FnOnce(&mut Budget, &mut Self) -> R) -> Option<R> {
        let mut budget = self.budget.take()?;
        let result = body(&mut budget, self);
        self.budget = Some(budget);
        Some(result)
    }

    /// Notes a call and its frame's handle, or 0.
    #[inline(always)]
    pub(crate) fn note_use(&mut self, table: TableIndex, frame: u64, role: Role) {
        if self.budget.is_some() {
            self.with_budget(|budget, space| budget.note_call(space, table, frame, role));
        }
    }

    /// Retires subgoals for a collection to free, if the budget is exceeded. Says whether it was.
    /// `values` and `scheduled` are as for that collection.
    pub(crate) fn evict(&mut self, values: &[u64], scheduled: &[Held]) -> Result<bool> {
        if !self.budget().is_some_and(|budget| budget.is_exceeded(self)) {
            return Ok(false);
        }
        let mut held = Stack::<Held>::of(scheduled)?;
        for &value in values {
            let cursor = self.locate(value).map(|cursor| (cursor.table, cursor.source.frame()));
            let frame = self.frame_ref(value).map(|at| (at.table, Some(at.frame)));
            cursor.or(frame).map_or(Ok(()), |it| held.push(it))?;
        }
        held.sort_distinct();
        self.with_budget(|budget, space| budget.evict(space, &held)).transpose().map(|_| true)
    }

    /// Before a call: retires a table that was chosen while it was busy. Says whether it did.
    #[inline]
    pub(crate) fn evict_doomed(&mut self, entry: EntryIndex) -> Result<bool> {
        let table = self.table(self.table_of(entry));
        if !self.budget().is_some_and(|budget| budget.of(entry).doomed) || table.is_busy() {
            return Ok(false);
        }
        let subgoals = table.calls().listed_count().max(1) as u64;
        self.retire_table(entry)?;
        for evictions in self.budget.iter_mut().map(|it| &mut it.entries[entry.index()]) {
            (evictions.doomed, evictions.count) = (false, evictions.count + subgoals);
        }
        Ok(true)
    }

    /// Freed memory is reused at once, but goes back in waves. So the bytes may not have fallen.
    /// Unless they grow, the next collection waits for calls that pay for the `visits` of this one.
    pub(crate) fn note_evicted(&mut self, visits: usize) {
        let used = self.heap.used();
        if let Some(budget) = &mut self.budget {
            let paid = budget.clock.saturating_add(u32::try_from(visits / 8).unwrap_or(u32::MAX));
            budget.next_clock = budget.next_clock.max(paid);
            budget.next_bytes =
                used + (budget.bytes / 8).max(used.saturating_sub(budget.bytes) / 4);
        }
    }
}

impl Budget {
    /// What a collection tries to come down to.
    pub(crate) fn aim(&self) -> usize {
        (self.bytes as f64 * AIM) as usize
    }

    pub(crate) fn bytes(&self) -> usize {
        self.bytes
    }

    pub(crate) fn of(&self, entry: EntryIndex) -> Evictions {
        self.entries.get(entry.index()).copied().unwrap_or_default()
    }

    #[inline]
    pub(crate) fn is_exceeded(&self, space: &Space) -> bool {
        let used = space.heap.used();
        used > self.bytes && (self.clock >= self.next_clock || used > self.next_bytes)
    }

    /// Without memory for this, the subgoal counts as old.
    #[inline(never)]
    fn note_call(&mut self, space: &Space, table: TableIndex, frame: u64, role: Role) {
        let (entry, slot) = (space.table(table).declaration().entry, slot_of(frame));
        if self
            .worths
            .pad(slot + 1, 0)
            .and(self.entries.pad(entry.index() + 1, Evictions::default()))
            .is_err()
        {
            return;
        }
        self.entries[entry.index()].latest = self.clock;
        let worth = if frame == 0 {
            &mut self.entries[entry.index()].worth
        } else {
            &mut self.worths[slot]
        };
        if frame == 0 || *worth != 0 && role != Role::Generator {
            let lifetime = if self.lifetime == 0 { self.clock } else { self.lifetime };
            let most = self.clock.saturating_add(lifetime.saturating_mul(LIVES));
            *worth = self.clock.max(*worth).saturating_add(lifetime).min(most);
            return;
        }
        self.clock = self.clock.saturating_add(1);
        *worth = self.clock;
        if let Some((place, signature)) =
            space.frame_ref(frame).ok().and_then(|at| self.signature(space, at))
            && self.evicted[place] == signature
        {
            self.evicted[place] = 0;
            self.entries[entry.index()].recomputations += 1;
        }
    }

    /// It is made of tokens, since the words of an evicted call's terms go to others.
    fn signature(&self, space: &Space, at: FrameRef) -> Option<(usize, u16)> {
        let (table, terms) = (space.table(at.table), space.terms(at.table));
        let (call, places) =
            (table.calls().get(at.frame), Some(self.evicted.len()).filter(|&it| it > 0)?);
        let (mut sum, mut left) =
            (hash(terms.size(call) << 24 ^ table.declaration().entry.index() as u64), SIGNATURE);
        _ = walk(terms, call, |symbol| {
            let Token { kind, size, value } = terms.token(symbol);
            let value = if kind == STST_BLOB { hash_bytes(terms.bytes(symbol)) } else { value };
            (sum, left) = (hash(hash(sum ^ u64::from(size)) ^ value), left - 1);
            if left > 0 { Ok(()) } else { Err(Error::Limit(Limit::Tokens)) }
        });
        Some(((sum >> 16) as usize % places, sum as u16 | 1))
    }

    /// Visits what could be evicted. A table's bytes are shared out by the number of answers.
    fn candidates(
        &self,
        space: &Space,
        mut visit: impl FnMut(Candidate) -> Result<()>,
    ) -> Result<()> {
        for entry in space.entries().filter(|&entry| !space.declaration(entry).dynamic) {
            let (index, Evictions { worth: shared, latest, .. }) =
                (space.table_of(entry), self.of(entry));
            let table = space.table(index);
            let (frames, bytes) = (table.frames(), table.heap().used() as f64);
            if table.is_compiled()
                || table.declaration().upkeep != Upkeep::Never && table.declaration().has_stst()
            {
                if !space.tables.is_empty(index) && space.tables.attachment(index).is_none() {
                    visit(Candidate { held: (index, None), worth: shared.max(latest), bytes })?;
                }
                continue;
            }
            let weight = |frames: usize, answers: u64| (8 * frames) as f64 + answers as f64;
            let unit =
                bytes / weight(table.calls().listed_count(), table.answers().counts().answers());
            for frame in table.calls().listed(0) {
                work::count(1);
                if matches!(frames.state(frame), State::Evaluating | State::Consuming) {
                    continue;
                }
                let slot = slot_of(space.frame_handle(FrameRef { table: index, frame }));
                let own = self.worths.get(slot).copied().unwrap_or(0);
                let serves = frames.was_generator(frame) && table.known_store(frame).is_some();
                let bytes = unit * weight(1, table.answers().count(frames.list(frame)).into());
                visit(Candidate {
                    held: (index, Some(frame)),
                    worth: if serves { own.max(shared) } else { own },
                    bytes,
                })?;
            }
        }
        Ok(())
    }

    /// The least worthy candidates that are not held, in order, until their share of all makes up
    /// for the excess. Also gives how many others there are.
    fn choose(&self, space: &Space, held: &[Held]) -> Result<(Buf<Held>, usize)> {
        // A table in use always has a reader, so one that goes whole does not wait for that.
        let is_held = |it: Held| it.1.is_some() && held.binary_search(&it).is_ok();
        let span =
            u64::from(self.clock) + u64::from(self.lifetime.max(self.clock)) * u64::from(LIVES) + 1;
        let bar =
            |it: &Candidate| ((u64::from(it.worth) * BARS as u64 / span) as usize).min(BARS - 1);
        let (mut bars, mut total, mut count) = ([0.0; BARS], 0.0, 0);
        self.candidates(space, |it| {
            (total, count) = (total + it.bytes, count + 1);
            bars[bar(&it)] += if is_held(it.held) { 0.0 } else { it.bytes };
            Ok(())
        })?;
        // Each bar becomes the bytes that are to go from it.
        let mut excess = total * (1.0 - self.aim() as f64 / space.heap.used() as f64);
        for bytes in &mut bars {
            (*bytes, excess) =
                (if excess > *bytes { f64::INFINITY } else { excess }, excess - *bytes);
        }
        let mut victims = Buf::new(&space.work_heap);
        self.candidates(space, |it| {
            if bars[bar(&it)] > 0.0 && !is_held(it.held) {
                bars[bar(&it)] -= it.bytes;
                victims.push(it.held)?;
            }
            Ok(())
        })?;
        victims.sort_unstable();
        spare_residuals(space, &mut victims)?;
        let others = count - victims.len();
        Ok((victims, others))
    }

    /// `held` is in order.
    fn evict(&mut self, space: &mut Space, held: &[Held]) -> Result<()> {
        let (victims, others) = self.choose(space, held)?;
        space.exempt(|space| {
            self.entries.pad(space.entries().len(), Evictions::default())?;
            self.evicted.pad(self.bytes / 64 + 1, 0)
        })?;
        let mut count = 0;
        for &(table, frame) in victims.iter() {
            let entry = space.table(table).declaration().entry;
            let subgoals = frame.map_or(space.table(table).calls().listed_count().max(1), |_| 1);
            match frame.map(|frame| FrameRef { table, frame }) {
                Some(at) => {
                    self.signature(space, at)
                        .into_iter()
                        .for_each(|(place, it)| self.evicted[place] = it);
                    self.worths.get_mut(slot_of(space.frame_handle(at))).map(std::mem::take);
                    space.retire(at)?;
                }
                None if space.table(table).is_busy() => {
                    self.entries[entry.index()].doomed = true;
                    continue;
                }
                None => space.retire_table(entry)?,
            }
            self.entries[entry.index()].count += subgoals as u64;
            count += subgoals;
        }
        self.lifetime = (count + others) as u32;
        // Only differences matter, and the clock must not run out.
        let past = self.clock.saturating_sub(self.lifetime.saturating_mul(LIVES));
        let shared = self.entries.iter_mut().flat_map(|it| [&mut it.worth, &mut it.latest]);
        for worth in self.worths.iter_mut().chain(shared).filter(|it| **it != 0) {
            *worth = worth.saturating_sub(past).max(1);
        }
        self.clock -= past;
        self.next_clock =
            self.clock.saturating_add(count.max((others + held.len()) / 4).max(1) as u32);
        Ok(())
    }
}

/// Takes out of the victims, which are in order, those that an undefined answer of another subgoal
/// rests on. So a residual program stays whole.
fn spare_residuals(space: &Space, victims: &mut Buf<Held>) -> Result<()> {
    if !space.negates {
        return Ok(());
    }
    let (mut spared, mut waiting) = (Buf::new(&space.work_heap), Buf::new(&space.work_heap));
    spared.pad(victims.len(), false)?;
    let victim = |at: FrameRef| {
        let find = |frame| victims.binary_search(&(at.table, frame)).ok();
        find(Some(at.frame)).or_else(|| find(None))
    };
    let frames_of =
        |table| space.table(table).calls().listed(0).map(move |frame| FrameRef { table, frame });
    let stayers = space.entries().flat_map(|entry| frames_of(space.table_of(entry)));
    for stayer in stayers.filter(|&at| victim(at).is_none()) {
        let mut next = Some(stayer);
        while let Some(at) = next {
            let table = space.table(at.table);
            let clauses = table
                .answers()
                .conditional(table.frames().list(at.frame))
                .and_then(|it| it.clauses());
            for &delay in clauses.iter().flat_map(|it| it.iter()).flat_map(|(_, body)| body) {
                let Ok(Delay { subgoal, .. }) = Delay::of(space, delay) else { continue };
                match victim(subgoal).filter(|&nth| !std::mem::replace(&mut spared[nth], true)) {
                    Some(nth) if victims[nth].1.is_none() => {
                        frames_of(subgoal.table).try_for_each(|at| waiting.push(at))?
                    }
                    Some(_) => waiting.push(subgoal)?,
                    None => {}
                }
            }
            next = waiting.pop();
        }
    }
    let mut spared = spared.iter();
    victims.retain(|_| spared.next() == Some(&false));
    Ok(())
}
