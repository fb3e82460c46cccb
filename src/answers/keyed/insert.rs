//! How a new answer competes with keyed rows.

use super::keys::Entry;
use super::*;
use crate::answers::{Insertion, Offer};
use crate::arena::{Cell, boxed, hash, short_cuts};
use crate::term::{compare, hash_terms, same};
use crate::trie::check_room;
use std::cmp::Ordering;

const FEW_ROWS: u32 = 8;

/// The leagues of true and of undefined answers, and the first of the others.
const TRUE: u32 = 0;
const UNDEFINED: u32 = 1;
const ALONE: u32 = 2;

#[derive(Clone, Copy)]
enum Contest {
    /// It adds nothing.
    Lost,
    /// It is that row.
    Drawn(Row),
    /// The host must join it with that row.
    Join(Row),
    Won(Victory),
}

#[derive(Clone, Copy, Default)]
struct Victory {
    /// The row that it was joined with.
    rival: Option<Row>,
    /// The newest row of its index, if that has a worse rank; and if it has the same.
    beaten: Option<Row>,
    elder: Option<Row>,
}

impl Keyed {
    #[inline]
    pub(in crate::answers) fn insert(
        &mut self,
        terms: &mut Terms,
        bindings: &[Term],
        offer: &Offer,
    ) -> Result<Insertion> {
        let is_too_fine = |it: &Newest| it.groups.is_too_fine() || it.members.is_too_fine();
        if self.rows.len() > 2 * self.len() + 16 || self.newest.as_deref().is_some_and(is_too_fine)
        {
            self.rebuild(false)?;
        }
        // The short cut for a `plain` subgoal: a ground answer is its own row, has one rival at
        // most, and mostly either loses to that or replaces it as it is.
        if let (Some(mode), Some(&new), Truth::True) = (self.plain, bindings.last(), offer.truth)
            && all_ground(bindings)
            && short_cuts::are_on()
        {
            let rival = self.group(bindings);
            let value = rival.map_or(Ok(new), |rival| mode.join(terms, rival.next, new))?;
            if rival.is_some_and(|rival| rival.next == value) {
                return Ok(Insertion::Repeated);
            } else if value == new {
                let victory = Victory { rival: rival.map(|it| it.row), ..Victory::default() };
                return self
                    .add(bindings, victory, self.stamps, Truth::True)
                    .map(|_| Insertion::New);
            }
        }
        self.insert_any(terms, bindings, offer)
    }

    #[inline(never)]
    fn insert_any(
        &mut self,
        terms: &mut Terms,
        bindings: &[Term],
        offer: &Offer,
    ) -> Result<Insertion> {
        if offer.truth != Truth::True && self.clauses.is_none() {
            if self.is_moded() {
                self.rebuild(true)?;
            }
            self.clauses = Some(Clauses::new(self.heap()));
        }
        self.clauses.as_mut().map(|clauses| clauses.reserve(offer.delays)).transpose()?;
        self.unmerged = self.has_leagues();
        // Without modes an answer has one row, which may yet come true.
        let truth =
            if self.is_moded() || offer.delays.is_empty() { offer.truth } else { Truth::Unsettled };
        let mut new = Symbols::new();
        let (row, insertion) = match self.enter(terms, bindings, offer, &mut new)? {
            Contest::Lost => return Ok(Insertion::Repeated),
            Contest::Join(_) => return Ok(Insertion::Join),
            Contest::Drawn(row) => (row, Insertion::Repeated),
            Contest::Won(victory) => (self.add(&new, victory, self.stamps, truth)?, Insertion::New),
        };
        if truth == Truth::True {
            self.rows.set_truth(row, truth);
        } else if let Some(clauses) = self.clauses.as_mut().filter(|_| !offer.delays.is_empty())
            && self.rows.truth(row) != Truth::True
        {
            clauses.add_reserved(self.rows.stamp(row), offer.delays);
        }
        Ok(insertion)
    }

    /// The row that the host is to join an answer with.
    pub(in crate::answers) fn present(
        &self,
        terms: &mut Terms,
        bindings: &[Term],
        offer: &Offer,
    ) -> Result<Option<Row>> {
        let mut new = Symbols::new();
        if let Contest::Join(row) = self.enter(terms, bindings, offer, &mut new)? {
            return Ok(Some(row));
        }
        Ok(self.group(&new).and_then(|group| self.rival(group.row, &mut new)))
    }

    /// Makes an answer's row, and holds its contest. A conditional one meets the true ones too.
    fn enter(
        &self,
        terms: &mut Terms,
        bindings: &[Term],
        offer: &Offer,
        new: &mut Symbols,
    ) -> Result<Contest> {
        // The index is numbered alone, whatever variables the rest has.
        for &(variable, _) in self.columns.iter() {
            new.push(bindings.get(variable as usize).copied().unwrap_or(Term::from_word(TRUE)))?;
        }
        if self.is_moded() {
            renumber(terms, new)?;
        }
        if offer.truth == Truth::True || !self.is_moded() {
            return self.contest(terms, new, offer.joined);
        }
        let against_true = self.contest(terms, &mut Symbols::of(new)?, offer.joined)?;
        let among_peers = match (against_true, offer.truth) {
            (Contest::Lost | Contest::Drawn(_), _) => return Ok(Contest::Lost),
            _ if !self.has_leagues() => return Ok(against_true),
            (_, Truth::Undefined) => {
                new[0] = Term::from_word(UNDEFINED);
                self.contest(terms, new, offer.joined)?
            }
            _ => self.set_apart(new),
        };
        Ok(match (against_true, among_peers) {
            (Contest::Join(_), Contest::Won(_) | Contest::Drawn(_)) => against_true,
            _ => among_peers,
        })
    }

    /// Gives a row a league that only an equal row has; or none, if a sum would count both.
    fn set_apart(&self, new: &mut [Term]) -> Contest {
        let sums = self.columns.iter().any(|&(_, mode)| mode == ArgumentMode::Sum);
        let hash = if sums { hash(self.stamps.into()) } else { hash_terms(&new[1..]) };
        let mut league = ALONE + (hash >> 41) as u32;
        loop {
            new[0] = Term::from_word(league);
            match self.group(new).map(|it| it.row).filter(|&row| self.rows.is_live(row)) {
                None => return Contest::Won(Victory::default()),
                Some(row) if !sums && same(self.rows.get(row), new) => return Contest::Drawn(row),
                Some(_) => league += 1,
            }
        }
    }

    /// Lets a row meet those of its index. If it wins, it holds the values that were joined.
    fn contest(&self, terms: &mut Terms, new: &mut Symbols, joined: bool) -> Result<Contest> {
        let group = self.group(new).map(|it| it.row).filter(|&row| self.rows.is_live(row));
        let Some(group) = group else { return Ok(Contest::Won(Victory::default())) };
        for column in self.ends.index..self.ends.ranked {
            let order = compare(terms, new[column], self.rows.get(group)[column])?;
            match (order, self.columns[column].1 == ArgumentMode::Max) {
                (Ordering::Equal, _) => {}
                (Ordering::Less, true) | (Ordering::Greater, false) => return Ok(Contest::Lost),
                _ => {
                    return Ok(Contest::Won(Victory { beaten: Some(group), ..Victory::default() }));
                }
            }
        }
        let victory = Victory { rival: self.rival(group, new), beaten: None, elder: Some(group) };
        let Some(rival) = victory.rival else { return Ok(Contest::Won(victory)) };
        if !joined && self.columns.iter().any(|&(_, mode)| mode == ArgumentMode::Lattice) {
            return Ok(Contest::Join(rival));
        }
        let old = self.rows.get(rival);
        let equal = same(new, old);
        for column in self.ends.all..old.len() {
            new[column] = self.columns[column].1.join(terms, old[column], new[column])?;
        }
        if self.is_moded() {
            renumber(terms, new)?;
        }
        Ok(match (same(new, old), equal) {
            (true, true) => Contest::Drawn(rival),
            (true, false) => Contest::Lost,
            (false, _) => Contest::Won(victory),
        })
    }

    fn has_all(&self) -> bool {
        self.ends.all > self.ends.ranked
    }

    /// The newest row that starts with a key.
    fn scan(&self, key: &[Term]) -> Option<Entry> {
        let row = self.rows.all().rfind(|&row| same(&self.rows.get(row)[..key.len()], key))?;
        Some(Entry::of(row, key.len(), &self.rows))
    }

    /// The newest row with a row's index.
    #[inline]
    fn group(&self, row: &[Term]) -> Option<Entry> {
        match &self.newest {
            Some(newest) => newest.groups.find(row, &self.rows),
            None => self.scan(&row[..self.ends.index]),
        }
    }

    /// The row that one of equal rank is joined with.
    fn rival(&self, group: Row, new: &mut [Term]) -> Option<Row> {
        let ranked = self.ends.index..self.ends.ranked;
        new[ranked.clone()].copy_from_slice(&self.rows.get(group)[ranked]);
        let member = match &self.newest {
            _ if !self.has_all() => return Some(group),
            Some(newest) => newest.members.find(new, &self.rows),
            None => self.scan(&new[..self.ends.all]),
        };
        member.map(|it| it.row).filter(|&row| self.rows.is_live(row))
    }

    /// Adds a row in place of those that it has won against. A failure changes no answer.
    fn add(&mut self, new: &[Term], victory: Victory, stamp: u32, truth: Truth) -> Result<Row> {
        check_room(stamp)?;
        let has_all = self.has_all();
        if self.newest.is_none() && self.rows.len() >= FEW_ROWS {
            let keys = |columns| Keys::new(columns, self.heap());
            self.index(Newest { groups: keys(self.ends.index), members: keys(self.ends.all) })?;
        }
        self.rows.reserve()?;
        self.elders.reserve(has_all.into())?;
        self.newest.as_mut().map(|newest| newest.reserve(new, has_all)).transpose()?;
        let elders = |row: &Row| self.elders.get(row.0 as usize).copied().flatten();
        for row in std::iter::successors(victory.beaten, elders).chain(victory.rival) {
            self.rows.set_truth(row, Truth::False);
        }
        let row = self.rows.push_reserved(new, stamp, truth);
        if has_all {
            self.elders.push_reserved(victory.elder);
        }
        self.newest.iter_mut().for_each(|newest| newest.put(row, &self.rows, has_all));
        self.stamps = self.stamps.max(stamp + 1);
        Ok(row)
    }

    #[cold]
    fn index(&mut self, mut newest: Newest) -> Result<()> {
        for row in self.rows.all() {
            newest.reserve(self.rows.get(row), self.has_all())?;
            newest.put(row, &self.rows, self.has_all());
        }
        boxed(newest, self.heap()).map(|newest| self.newest = Some(newest))
    }

    /// Makes it anew from its live rows, with a column for their `leagues` if that is asked for.
    #[cold]
    fn rebuild(&mut self, leagues: bool) -> Result<()> {
        let (more, mut columns) = (usize::from(leagues), Buf::new(self.heap()));
        columns.extend(&[(LEAGUE, ArgumentMode::Index)][..more])?;
        columns.extend(&self.columns)?;
        let Ends { index, ranked, all } = self.ends;
        let ends = Ends { index: index + more, ranked: ranked + more, all: all + more };
        let mut fresh = Self::of(columns, ends, self.stamps);
        if let Some(Newest { groups, members }) = self.newest.as_deref().filter(|_| !leagues) {
            fresh.index(Newest { groups: groups.emptied(), members: members.emptied() })?;
        }
        let mut new = Symbols::of(&[Term::from_word(TRUE)][..more])?;
        for row in self.rows.live(0) {
            new.truncate(more);
            new.extend(self.rows.get(row))?;
            let elder = fresh.has_all().then(|| fresh.group(&new)).flatten().map(|it| it.row);
            let victory = Victory { elder, ..Victory::default() };
            fresh.add(&new, victory, self.rows.stamp(row), self.rows.truth(row))?;
        }
        self.replace_rows(fresh);
        Ok(())
    }

    /// Lets the rows that were just settled compete in their leagues. Winners keep their positions.
    /// Nobody is there to join two values of a lattice, so both stay. A failure changes nothing.
    pub(in crate::answers) fn merge(&mut self, terms: &mut Terms) -> Result<()> {
        if !self.unmerged {
            return Ok(());
        }
        let mut fresh = self.emptied()?;
        for row in self.rows.live(0) {
            let (mut new, truth) = (Symbols::of(self.rows.get(row))?, self.rows.truth(row));
            new[0] = Term::from_word(if truth == Truth::True { TRUE } else { UNDEFINED });
            let contest = match fresh.contest(terms, &mut new, false)? {
                Contest::Join(old) if same(fresh.rows.get(old), &new) => Contest::Lost,
                Contest::Join(_) => fresh.set_apart(&mut new),
                contest => contest,
            };
            if let Contest::Won(victory) = contest {
                fresh.add(&new, victory, self.rows.stamp(row), truth)?;
            }
        }
        fresh.join_undefined_with_true(terms)?;
        self.unmerged = false;
        self.replace_rows(fresh);
        Ok(())
    }

    /// An undefined answer says what the value would be if it were true, and goes if that is no news.
    fn join_undefined_with_true(&mut self, terms: &mut Terms) -> Result<()> {
        for row in self.rows.all() {
            if self.rows.truth(row) != Truth::Undefined {
                continue;
            }
            let mut new = Symbols::of(self.rows.get(row))?;
            new[0] = Term::from_word(TRUE);
            match self.contest(terms, &mut new, true)? {
                Contest::Won(_) => self.rows.get_mut(row)[1..].copy_from_slice(&new[1..]),
                _ => self.rows.set_truth(row, Truth::False),
            }
        }
        Ok(())
    }
}

impl Newest {
    #[inline]
    fn reserve(&mut self, row: &[Term], has_all: bool) -> Result<()> {
        self.groups.reserve(row)?;
        if has_all { self.members.reserve(row) } else { Ok(()) }
    }

    #[inline]
    fn put(&mut self, row: Row, rows: &Rows, has_all: bool) {
        self.groups.put(row, rows);
        if has_all {
            self.members.put(row, rows);
        }
    }
}
