//! The shared subgoals of one predicate, and the claims on those that are being evaluated.
//! A call is named by its record, and a claim only by that record's hash.

use super::shard::{Published, Shard, Totals};
use super::{Label, SharedPool};
use crate::arena::{Set, Thread, hash_bytes};
use crate::error::{Error, Result};
use parking_lot::RwLock;
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};

const SHARDS: usize = 8;
/// In place of the one pattern that all subgoals have: there are none yet, or they differ.
const UNSEEN: u64 = u64::MAX;
const MIXED: u64 = u64::MAX - 1;

#[derive(Clone, Copy)]
struct Claim {
    hash: u64,
    owner: Thread,
    awaited: bool,
}

struct Guarded {
    subgoals: Shard,
    claims: Set<Claim>,
}

/// Apart in memory, so that threads which use different ones do not slow each other.
#[repr(align(128))]
struct Locked(RwLock<Guarded>);

/// What a shelf has for a call.
pub(crate) enum Offer<R> {
    Published(R),
    /// The caller is to evaluate it, and has the claim.
    Claimed,
    /// The same, but the claim is that of a thread which it cannot wait for.
    Unclaimed,
}

/// A **pattern** describes a call whose arguments are each ground or a new variable, and has a bit
/// for each variable.
pub(crate) struct Shelf {
    label: Label,
    cleared: AtomicU64,
    pattern: AtomicU64,
    /// The first few patterns of the images that may serve more specific calls, and then zeros.
    general: [AtomicU64; 8],
    shards: [Locked; SHARDS],
}

impl Shelf {
    pub(super) fn new(label: Label, pool: &SharedPool) -> Self {
        let shard = |_| {
            let (subgoals, claims) =
                (Shard::new(&pool.host, &pool.heap, &pool.image_bytes), Set::new(&pool.work_heap));
            Locked(RwLock::new(Guarded { subgoals, claims }))
        };
        let (cleared, pattern) = (AtomicU64::new(pool.now()), AtomicU64::new(UNSEEN));
        Self {
            label,
            cleared,
            pattern,
            general: Default::default(),
            shards: std::array::from_fn(shard),
        }
    }

    pub(crate) fn label(&self) -> Label {
        self.label
    }

    /// Whether nothing has been abolished since a time.
    #[inline]
    pub(crate) fn is_as_at(&self, time: u64) -> bool {
        self.cleared.load(SeqCst) <= time
    }

    pub(crate) fn totals(&self) -> Totals {
        self.shards.iter().map(|shard| shard.0.read().subgoals.totals()).sum()
    }

    pub(crate) fn general_patterns(&self) -> impl Iterator<Item = u64> {
        self.general.iter().map(|pattern| pattern.load(SeqCst)).take_while(|&it| it != 0)
    }

    pub(crate) fn add_general_pattern(&self, pattern: u64) {
        let takes = |it: &AtomicU64| it.compare_exchange(0, pattern, SeqCst, SeqCst);
        _ = self.general.iter().any(|it| takes(it).err().is_none_or(|other| other == pattern));
    }

    fn shard(&self, hash: u64) -> &RwLock<Guarded> {
        &self.shards[(hash >> 32) as usize % SHARDS].0
    }

    /// Gives what `take` makes of a call's answers, which cannot go meanwhile.
    pub(crate) fn find<R>(&self, call: &[u8], take: impl FnOnce(Published) -> R) -> Option<R> {
        let hash = hash_bytes(call);
        self.shard(hash).read().subgoals.find(hash, call).map(take)
    }

    /// Visits the record of every call.
    pub(crate) fn each_call(&self, mut visit: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
        self.shards.iter().try_for_each(|it| it.0.read().subgoals.calls().try_for_each(&mut visit))
    }

    /// As `find`, but claims a call that is not here, or waits a while for the thread that has.
    pub(crate) fn ask<R>(
        &self,
        pool: &SharedPool,
        call: &[u8],
        mut take: impl FnMut(Published) -> R,
    ) -> Result<Offer<R>> {
        let hash = hash_bytes(call);
        loop {
            if let Some(taken) = self.find(call, &mut take) {
                return Ok(Offer::Published(taken));
            }
            let mut shard = self.shard(hash).write();
            if shard.subgoals.find(hash, call).is_some() {
                continue;
            }
            if shard.claims.find(hash, |it| it.hash == hash).is_none() {
                let claim = Claim { hash, owner: Thread::current(), awaited: false };
                return shard.claims.insert(hash, claim, |it| it.hash).map(|()| Offer::Claimed);
            }
            drop(shard);
            let owner = || {
                let mut shard = self.shard(hash).write();
                let claim = shard.claims.find_mut(hash, |it| it.hash == hash)?;
                claim.awaited = true;
                Some(claim.owner)
            };
            if !pool.waits.wait(self.name_of(hash), owner)? {
                return Ok(Offer::Unclaimed);
            }
        }
    }

    fn name_of(&self, hash: u64) -> u64 {
        hash ^ std::ptr::from_ref(self).addr() as u64
    }

    /// Ends a claim, and wakes those who wait for it.
    pub(crate) fn release(&self, pool: &SharedPool, hash: u64) {
        let mut shard = self.shard(hash).write();
        let claim = shard.claims.find(hash, |it| it.hash == hash);
        shard.claims.remove(hash, |it| it.hash == hash);
        drop(shard);
        if claim.is_some_and(|claim| claim.awaited) {
            pool.waits.wake(self.name_of(hash));
        }
    }

    /// Adds a subgoal that was computed as at a time, unless that is too old. Says whether the
    /// shelf has it now.
    pub(crate) fn publish(
        &self,
        pool: &SharedPool,
        (call, pattern): (&[u8], Option<u64>),
        answers: Published,
        time: u64,
    ) -> Result<bool> {
        let hash = hash_bytes(call);
        let shard = &mut self.shard(hash).write().subgoals;
        // First the pattern, then the time: `remove` takes them the other way round.
        let pattern = pattern.unwrap_or(MIXED);
        let joined = |old| {
            (old != pattern && old != MIXED).then_some(if old == UNSEEN { pattern } else { MIXED })
        };
        _ = self.pattern.fetch_update(SeqCst, SeqCst, joined);
        if !self.is_as_at(time) {
            return Ok(false);
        }
        if shard.find(hash, call).is_none() {
            if !pool.has_room_for(call.len() + answers.size()) {
                return Err(Error::PoolFull);
            }
            shard.add(hash, call, answers)?;
        }
        Ok(true)
    }

    pub(crate) fn clear(&self, time: u64) {
        self.remove(time, None, |_| true);
        self.pattern.store(UNSEEN, SeqCst);
    }

    /// Removes the calls that `goes` picks. If that is known to be `only` one whenever all have a
    /// pattern, or in any case, the others are not looked at.
    pub(crate) fn remove(
        &self,
        time: u64,
        only: Option<(&[u8], Option<u64>)>,
        mut goes: impl FnMut(&[u8]) -> bool,
    ) {
        // From here on nothing is published: no space is as at this time before the clock shows it.
        self.cleared.store(time, SeqCst);
        let pattern = self.pattern.load(SeqCst);
        match only {
            _ if pattern == UNSEEN => {}
            Some((call, like)) if like.is_none_or(|it| it == pattern) => {
                let hash = hash_bytes(call);
                self.shard(hash).write().subgoals.remove(hash, call);
            }
            _ => self.shards.iter().for_each(|it| it.0.write().subgoals.remove_if(&mut goes)),
        }
    }
}
