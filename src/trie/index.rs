//! Retrieval by timestamp. An index sorts a trie's rows into time-ordered buckets by what they
//! hold in the places that some subgoals bind, so a subgoal visits only new rows that may match.
//! It is built when a subgoal first needs it, and catches up with the log when it is read.

use super::AnswerTrie;
use crate::arena::{Buf, Heap, NONE, Pool, Set, Span, hash, hash_near};
use crate::error::Result;
use crate::term::{Term, Terms, all_ground};

const MOST_PROBES: usize = 6;
const DEEPEST: usize = 4;
/// Stands in a key where a row has a variable, and so may match anything.
const WILD: Term = Term::variable(0);

/// A place in a row: a column, then argument numbers.
#[derive(Clone, Copy, Default, PartialEq)]
struct Probe {
    column: u32,
    path: [u8; DEEPEST],
    depth: u8,
    /// Whether to take the functor there, rather than the whole term.
    functor: bool,
}

impl Probe {
    /// What a row holds here; `None` if it cannot match any subgoal that binds this place.
    #[inline(always)]
    fn read(&self, row: &[Term], terms: &Terms) -> Option<Term> {
        let mut term = row[self.column as usize];
        for &step in &self.path[..self.depth.into()] {
            if !term.is_compound() {
                return (!term.is_ground()).then_some(WILD);
            }
            term = *terms.compound(term).arguments.get(usize::from(step))?;
        }
        if self.functor && term.is_compound() {
            term = terms.head(term);
        }
        Some(if term.is_ground() { term } else { WILD })
    }
}

/// What an index sorts by.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Probes {
    probes: [Probe; MOST_PROBES],
    len: usize,
    /// For ground subgoals, which find a ground row in the trie's levels.
    open_rows_only: bool,
}

impl Probes {
    /// The places that an answer template binds, whole columns first.
    pub(crate) fn of(template: &[Term], terms: &Terms) -> Self {
        let mut probes = Self { open_rows_only: all_ground(template), ..Self::default() };
        let columns = || (0..).map(|column| Probe { column, ..Probe::default() }).zip(template);
        columns().filter(|(_, term)| term.is_ground()).for_each(|(probe, _)| probes.add(probe));
        columns().for_each(|(probe, &term)| probes.add_within(probe, term, terms));
        probes
    }

    fn add(&mut self, probe: Probe) {
        if self.len < MOST_PROBES {
            self.probes[self.len] = probe;
            self.len += 1;
        }
    }

    /// Recurses at most `DEEPEST` deep.
    fn add_within(&mut self, at: Probe, term: Term, terms: &Terms) {
        if !term.is_open_compound() || self.len == MOST_PROBES {
            return;
        }
        let (before, depth) = (self.len, usize::from(at.depth));
        if depth < DEEPEST {
            for (step, &argument) in (0..=u8::MAX).zip(terms.compound(term).arguments) {
                let mut below = Probe { depth: at.depth + 1, ..at };
                below.path[depth] = step;
                if argument.is_ground() {
                    self.add(below)
                } else {
                    self.add_within(below, argument, terms)
                }
            }
        }
        if self.len == before {
            self.add(Probe { functor: true, ..at });
        }
    }

    /// A single probe of a column, of which a trie can have only a few kinds.
    pub(crate) fn coarse(self) -> Self {
        let Probe { column, depth, functor, .. } = self.probes[0];
        let mut coarse = Self { open_rows_only: self.open_rows_only, ..Self::default() };
        if self.len > 0 {
            coarse.add(Probe { column, functor: functor || depth > 0, ..Probe::default() });
        }
        coarse
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Whether the ground rows in a template's bucket are exactly those that match it.
    pub(crate) fn decide(&self, template: &[Term], variables: u32) -> bool {
        let whole = |probe: &Probe| probe.depth == 0 && !probe.functor;
        !self.open_rows_only
            && self.len <= 2
            && self.probes[..self.len].iter().all(whole)
            && self.len + variables as usize == template.len()
            && !template.iter().any(|term| term.is_open_compound())
    }

    /// A row's key, with the probes in `blanked` made wild, and the set of its wild probes. Keys
    /// of up to two probes are exact; longer ones are hashes.
    #[inline(always)]
    fn key(&self, row: &[Term], terms: &Terms, blanked: u32) -> Option<(u64, u32)> {
        if self.len == 1 && blanked == 0 {
            let term = self.probes[0].read(row, terms)?;
            return Some((term.0.into(), (term == WILD).into()));
        }
        let (mut key, mut wild) = (0, 0);
        for (nth, probe) in self.probes[..self.len].iter().enumerate() {
            let term = if blanked >> nth & 1 != 0 { WILD } else { probe.read(row, terms)? };
            wild |= u32::from(term == WILD) << nth;
            key = if nth < 2 { key << 32 } else { hash(key) } ^ u64::from(term.0);
        }
        Some((key, wild))
    }
}

struct Bucket {
    key: u64,
    positions: Span,
    /// The table's list of frames that wait for this bucket.
    watchers: u32,
}

pub(crate) struct Index {
    pub(crate) probes: Probes,
    /// How many rows of the log have been sorted in.
    indexed: u32,
    /// Bit `n` says that some row's set of wild probes is `n`.
    wild_sets: u64,
    buckets: Buf<Bucket>,
    keys: Set,
    lists: Pool<1>,
}

impl Index {
    pub(crate) fn new(probes: Probes, trie: &AnswerTrie, heap: &Heap) -> Self {
        Self {
            probes,
            indexed: if probes.open_rows_only { trie.ground_rows() } else { 0 },
            wild_sets: 0,
            buckets: Buf::new(heap),
            keys: Set::new(heap),
            lists: Pool::new(heap),
        }
    }

    #[inline(always)]
    pub(crate) fn is_current(&self, trie: &AnswerTrie) -> bool {
        self.indexed == trie.len()
    }

    #[inline(always)]
    fn find(&self, key: u64) -> Option<u32> {
        self.keys.find(hash_near(key), |bucket| self.buckets[bucket as usize].key == key)
    }

    #[inline(never)]
    fn add(&mut self, key: u64) -> Result<u32> {
        let Self { buckets, keys, .. } = self;
        let bucket = buckets.reserve_index(1)?;
        keys.insert(hash_near(key), bucket, |old| hash_near(buckets[old as usize].key))?;
        buckets.push_reserved(Bucket { key, positions: Span::default(), watchers: NONE });
        Ok(bucket)
    }

    /// The bucket of the rows that hold what a template holds.
    pub(crate) fn bucket(&self, template: &[Term], terms: &Terms) -> Option<u32> {
        self.find(self.probes.key(template, terms, 0)?.0)
    }

    pub(crate) fn make_bucket(&mut self, template: &[Term], terms: &Terms) -> Result<u32> {
        let (key, _) = self.probes.key(template, terms, 0).expect("the probes fit the template");
        self.find(key).map_or_else(|| self.add(key), Ok)
    }

    pub(crate) fn watchers(&mut self, bucket: u32) -> &mut u32 {
        &mut self.buckets[bucket as usize].watchers
    }

    #[inline(always)]
    pub(crate) fn positions(&self, bucket: u32) -> &[u32] {
        self.lists.list(self.buckets[bucket as usize].positions)
    }

    /// Sorts in the new rows. `wake` gets the watchers of each bucket that a row falls in, and
    /// `None` for rows that may concern anyone.
    pub(crate) fn catch_up(
        &mut self,
        trie: &AnswerTrie,
        terms: &Terms,
        mut wake: impl FnMut(Option<&mut u32>),
    ) -> Result<()> {
        if self.probes.is_empty() && !self.is_current(trie) {
            self.indexed = trie.len();
            wake(None);
        }
        let (mut woke_all, mut guess) = (false, 0);
        while self.indexed < trie.len() {
            let (row, count) = (trie.row(self.indexed), self.run(trie));
            if let Some((key, wild)) = self.probes.key(row, terms, 0) {
                let keep = !self.probes.open_rows_only || !all_ground(row);
                // Keys tend to recur in the order in which they came.
                let guessed = self.buckets.get(guess as usize).is_some_and(|next| next.key == key);
                let found = if guessed { Some(guess) } else { self.find(key) };
                if let Some(bucket) =
                    if found.is_none() && keep { Some(self.add(key)?) } else { found }
                {
                    guess = bucket + 1;
                    let bucket = &mut self.buckets[bucket as usize];
                    wake(Some(&mut bucket.watchers));
                    if keep {
                        self.lists.reserve(&mut bucket.positions, count)?;
                        self.lists.push_range(&mut bucket.positions, self.indexed, count);
                        self.wild_sets |= 1 << wild;
                    }
                }
                if wild != 0 && !std::mem::replace(&mut woke_all, true) {
                    wake(None);
                }
            }
            self.indexed += count;
        }
        Ok(())
    }

    /// How many of the next rows surely share a bucket. Answers tend to come in such runs.
    #[inline(always)]
    fn run(&self, trie: &AnswerTrie) -> u32 {
        if self.probes.len != 1 || self.probes.open_rows_only {
            return 1;
        }
        let (width, left) = (trie.width(), trie.len() - self.indexed);
        let column =
            &trie.log()[self.indexed as usize * width + self.probes.probes[0].column as usize..];
        (1..left).find(|&nth| column[nth as usize * width] != column[0]).unwrap_or(left)
    }

    /// Lists, oldest first, the rows from position `since` on that may unify with a template.
    pub(crate) fn candidates(
        &self,
        template: &[Term],
        terms: &Terms,
        since: u32,
        found: &mut Buf<u32>,
    ) -> Result<()> {
        if self.probes.is_empty() {
            return (since..self.indexed).try_for_each(|position| found.push(position));
        }
        let mut sets = self.wild_sets;
        while sets != 0 {
            let key = self.probes.key(template, terms, sets.trailing_zeros());
            if let Some(bucket) = key.and_then(|(key, _)| self.find(key)) {
                found.extend(Self::newer(self.positions(bucket), since))?;
            }
            sets &= sets - 1;
        }
        if self.wild_sets > 1 {
            found.sort_unstable();
        }
        Ok(())
    }

    /// The end of a bucket, from position `since` on. It is usually short, so search from there.
    #[inline]
    pub(crate) fn newer(positions: &[u32], since: u32) -> &[u32] {
        let mut reach = 1;
        while reach <= positions.len() && positions[positions.len() - reach] >= since {
            reach *= 2;
        }
        let end = &positions[positions.len().saturating_sub(reach)..];
        &end[end.partition_point(|&position| position < since)..]
    }
}
