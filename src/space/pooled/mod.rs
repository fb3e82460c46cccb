//! A space's side of a pool. A table that has joined one asks it about each new call, and publishes
//! what it completes. What the table has itself is a cache, as at one time of the pool's clock.

mod abolish;
mod fetch;
mod publish;

pub(crate) use self::abolish::abolish;
pub(super) use fetch::{fetch_all, search};

use super::*;
use crate::arena::{Buf, Set, Shared, hash, hash_pair};
use crate::frozen::pool::record::{self, Record};
use crate::frozen::pool::{Label, SharedPool, Shelf, Totals};
use crate::table::Upkeep;
use crate::term::{self, Goal, STST_MAX_TOKENS, Symbols, Term, canonical, walk};

/// A generator of a table that has joined.
#[derive(Clone, Copy)]
struct Evaluation {
    at: FrameRef,
    entry: EntryIndex,
    /// The hash of its call's record, if this space has claimed that.
    claim: Option<u64>,
}

fn hash_frame(at: FrameRef) -> u64 {
    hash_pair(at.table.index() as u32, at.frame.index() as u32)
}

pub(super) struct Membership {
    pool: Shared<SharedPool>,
    /// By entry.
    shelves: Buf<Option<Shared<Shelf>>>,
    /// The time up to which the space has heard of abolitions. It stands still during an evaluation,
    /// so that none mixes old answers with new and publishes the result.
    since: u64,
    evaluations: Set<Evaluation>,
    /// Whether the pool's limit has kept a subgoal out, and the host is yet to be told.
    refused: bool,
}

impl Membership {
    #[inline]
    fn shelf(&self, entry: EntryIndex) -> Option<&Shared<Shelf>> {
        self.shelves.get(entry.index())?.as_ref()
    }

    fn release(&self, entry: EntryIndex, claim: Option<u64>) {
        if let (Some(shelf), Some(claim)) = (self.shelf(entry), claim) {
            shelf.release(&self.pool, claim);
        }
    }
}

impl Drop for Membership {
    fn drop(&mut self) {
        self.evaluations.iter().for_each(|it| self.release(it.entry, it.claim));
    }
}

const JOINED: &str = "the table has joined a pool";

fn label(declaration: &Declaration, key: u64) -> Label {
    let flags =
        [declaration.arity as u32, declaration.mode as u32, files::is_apart(declaration).into()];
    let numbers = flags.into_iter().chain(files::mode_numbers(declaration));
    let declared = numbers.fold(0, |sum, number| hash(sum ^ u64::from(number)));
    Label { key, declared, incremental: declaration.upkeep != Upkeep::Never }
}

impl Space {
    /// Makes an empty table share with those that have joined the pool under the same key.
    pub(crate) fn join(
        &mut self,
        entry: EntryIndex,
        pool: &Shared<SharedPool>,
        key: u64,
    ) -> Result<()> {
        let declaration = self.declaration(entry);
        if declaration.dynamic || declaration.upkeep == Upkeep::Monotonic {
            return Err(Error::State(
                &"a dynamic or monotonic table cannot be shared: make it incremental",
            ));
        } else if !self.is_empty(entry) || self.is_pooled(entry) {
            return Err(Error::State(&"only an empty table that is in no pool can join one"));
        } else if self.pooled.as_ref().is_some_and(|it| !std::ptr::eq(&*it.pool, &**pool)) {
            return Err(Error::State(&"the tables of a space can join only one pool"));
        }
        let (shelf, heap) = (pool.shelf(label(declaration, key))?, &self.work_heap);
        let Membership { shelves, .. } = self.pooled.get_or_insert_with(|| Membership {
            pool: pool.clone(),
            shelves: Buf::new(heap),
            since: pool.now(),
            evaluations: Set::new(heap),
            refused: false,
        });
        (shelves.len()..=entry.index()).try_for_each(|_| shelves.push(None))?;
        shelves[entry.index()] = Some(shelf);
        Ok(())
    }

    /// The table keeps what it has read, and the pool what was published.
    pub(crate) fn leave(&mut self, entry: EntryIndex) -> Result<()> {
        let Some(member) = &mut self.pooled else { return Ok(()) };
        if member.evaluations.iter().any(|it| it.entry == entry) {
            return Err(Error::State(&"a table that is being evaluated cannot leave its pool"));
        }
        member.shelves.get_mut(entry.index()).map(Option::take);
        Ok(())
    }

    #[inline]
    pub(crate) fn is_pooled(&self, entry: EntryIndex) -> bool {
        self.pooled.as_ref().is_some_and(|member| member.shelf(entry).is_some())
    }

    /// What the pool has of a table that has joined.
    pub(crate) fn pooled_totals(&self, entry: EntryIndex) -> Option<Totals> {
        Some(self.pooled.as_ref()?.shelf(entry)?.totals())
    }

    /// The pool's time, if the space is behind it and free to catch up.
    #[inline(always)]
    pub(crate) fn pool_time(&self) -> Option<u64> {
        let member = self.pooled.as_ref()?;
        let now = member.pool.now();
        (now != member.since && member.evaluations.len() == 0).then_some(now)
    }

    /// Whether something was abolished of which a table may still have a copy.
    pub(crate) fn is_behind_pool(&self, entry: EntryIndex) -> bool {
        let is_behind =
            |it: &Membership| it.shelf(entry).is_some_and(|shelf| !shelf.is_as_at(it.since));
        self.pooled.as_ref().is_some_and(is_behind)
    }

    /// Notes that no table is behind, with `time` read before that was seen to.
    pub(crate) fn caught_up(&mut self, time: u64) {
        self.pooled.as_mut().expect(JOINED).since = time;
    }

    /// Fails once after the pool's limit has kept a subgoal out.
    #[inline]
    pub(crate) fn check_pool(&mut self) -> Result<()> {
        match &mut self.pooled {
            Some(member) if member.refused => (member.refused = false, Err(Error::PoolFull)).1,
            _ => Ok(()),
        }
    }
}

/// Appends a tuple to a record, unless it has more than `most` tokens.
fn spell(terms: &Terms, tuple: &[Term], most: usize, to: &mut Record) -> Result<bool> {
    if terms.size(tuple) > most as u64 {
        return Ok(false);
    }
    walk(terms, tuple, |symbol| record::add(to, terms.symbol(symbol)))?;
    record::end_tuple(to).map(|()| true)
}

/// A call's record, unless it is too long to be spelled out, and so to be shared.
fn spell_call(terms: &Terms, call: &[Term], to: &mut Record) -> Result<bool> {
    to.clear();
    spell(terms, call, STST_MAX_TOKENS, to)
}

/// A call's pattern, as `Shelf` has it.
fn pattern_of(call: &[Term]) -> Option<u64> {
    (0..).zip(call).try_fold(0u64, |pattern, (nth, term)| match term.as_variable() {
        Some(number) => (number == pattern.count_ones() && nth < 60).then(|| pattern | 1 << nth),
        None => term.is_ground().then_some(pattern),
    })
}

/// Interns the tuples of a record, end to end, and counts them.
fn intern(terms: &mut Terms, bytes: &[u8], all: &mut Symbols) -> Result<usize> {
    let (mut tuple, mut count) = (Symbols::new(), 0);
    for symbol in record::symbols(bytes) {
        if let Some(symbol) = symbol {
            tuple.push(term::intern(terms, symbol)?)?;
            continue;
        }
        canonical(terms, &mut tuple)?;
        all.extend(&tuple)?;
        tuple.clear();
        count += 1;
    }
    Ok(count)
}
