//! Unifying a subgoal with an open answer, with the occurs check, in polynomial time.

use super::*;
use crate::arena::{Idx, Set, Stack, hash, work};
use crate::error::{Error, Limit, Result};

#[derive(Clone, Copy, Default)]
struct Slot {
    value: Option<Place>,
    /// How many symbols its value has, once that is known.
    length: Option<u64>,
    /// Its value is being measured, so meeting it again is a cycle.
    measuring: bool,
    /// If it stays free: its number in the result.
    number: Option<u32>,
}

struct Unifier<'a> {
    spelled: Spelled<'a>,
    /// Both sides number their variables from 0. Those from this place on are the row's.
    row: Place,
    /// The two sides' variables, interleaved.
    slots: Stack<Slot, 16>,
}

/// Says whether a template with so many variables unifies with a row. If so, `bindings` has the
/// symbols of what those variables stand for, with their own variables numbered afresh.
pub(crate) fn unify(
    terms: &Terms,
    Goal { call: template, variables }: Goal,
    row: &[Term],
    bindings: &mut Symbols,
) -> Result<bool> {
    work::count(1);
    let mut spelled = Spelled::new(terms);
    let ((asked, end), (row, _)) = (spelled.add(template)?, spelled.add(row)?);
    let mut unifier = Unifier { spelled, row, slots: Stack::new() };
    let mut pairs = Stack::new();
    let mut pair = (asked, row);
    while pair.0 != end {
        pairs.push(pair)?;
        pair = (unifier.spelled.after(pair.0), unifier.spelled.after(pair.1));
    }
    let slots = (0..variables as usize).map(|number| 2 * number);
    if !unifier.bind(pairs, terms)? {
        return Ok(false);
    }
    // Two parts of the row only ever meet through a variable of the template, so every cycle
    // lies under one of those.
    let mut total: u64 = 0;
    for slot in slots.clone() {
        let Some(length) = unifier.measure(slot)? else { return Ok(false) };
        total = total.saturating_add(length);
    }
    if total > STST_MAX_TOKENS as u64 {
        return Err(Error::Limit(Limit::Tokens));
    }
    bindings.clear();
    unifier.write(slots, bindings).map(|()| true)
}

impl Unifier<'_> {
    fn slot_of(&self, at: Place) -> Option<usize> {
        let number = self.spelled.symbol(at).as_variable()?;
        Some(2 * number as usize + usize::from(at >= self.row))
    }

    fn slot(&mut self, slot: usize) -> Result<&mut Slot> {
        self.slots.pad(slot + 1, Slot::default())?;
        Ok(&mut self.slots[slot])
    }

    fn bound(&self, at: Place) -> Option<(usize, Place)> {
        let slot = self.slot_of(at)?;
        Some((slot, self.slots.get(slot)?.value?))
    }

    /// Follows bindings, and shortens the chain for the next time.
    fn follow(&mut self, start: Place) -> Place {
        let (mut end, mut at) = (start, start);
        while let Some((_, value)) = self.bound(end) {
            end = value;
        }
        while let Some((slot, value)) = self.bound(at) {
            self.slots[slot].value = Some(end);
            at = value;
        }
        end
    }

    /// Tells compound subterms apart. A ground one may have many places.
    fn identity(&self, at: Place) -> u64 {
        let symbol = self.spelled.symbol(at);
        if symbol.is_ground() { symbol.0.into() } else { u64::from(FUNCTOR) + at.index() as u64 }
    }

    fn bind(&mut self, mut pairs: Stack<(Place, Place)>, terms: &Terms) -> Result<bool> {
        // Pairs reached through a binding. Skipping repeats bounds shared and cyclic bindings.
        let mut met = None;
        while let Some(pair) = pairs.pop() {
            let (left, right) = (self.follow(pair.0), self.follow(pair.1));
            let slots = (self.slot_of(left), self.slot_of(right));
            if let Some((slot, value)) = slots.1.zip(Some(left)).or(slots.0.zip(Some(right))) {
                if slots.0 != slots.1 {
                    self.slot(slot)?.value = Some(value);
                }
                continue;
            }
            let key = self.identity(left) << 32 | self.identity(right);
            if key >> 32 == key & u64::from(u32::MAX) {
                continue;
            }
            let ground = all_ground(&[left, right].map(|at| self.spelled.symbol(at)));
            let functor = self.spelled.functor(left).filter(|_| !ground);
            let Some(functor) = functor.filter(|&it| Some(it) == self.spelled.functor(right))
            else {
                return Ok(false);
            };
            if (left, right) != pair {
                let met = met.get_or_insert_with(|| Set::new(terms.heap()));
                if met.find(hash(key), |other| other == key).is_some() {
                    continue;
                }
                terms.heap().exempt(|| met.insert(hash(key), key, hash))?;
            }
            let mut pair = (self.spelled.enter(left)?, self.spelled.enter(right)?);
            for _ in 0..terms.arity(functor) {
                pairs.push(pair)?;
                pair = (self.spelled.after(pair.0), self.spelled.after(pair.1));
            }
        }
        Ok(true)
    }

    /// How many symbols a variable's value has; `None` if it holds itself.
    fn measure(&mut self, first: usize) -> Result<Option<u64>> {
        // For each variable on the way: the places left in its value, and the length so far.
        let mut open = Stack::<(usize, usize, usize, u64), 16>::new();
        let mut next = Some(first);
        loop {
            let length = match next.take().map(|slot| Ok((slot, *self.slot(slot)?))).transpose()? {
                Some((_, Slot { value: None, .. })) => 1,
                Some((_, Slot { length: Some(length), .. })) => length,
                Some((_, Slot { measuring: true, .. })) => return Ok(None),
                Some((slot, Slot { value: Some(value), .. })) => {
                    self.slots[slot].measuring = true;
                    let places = self.spelled.places(value);
                    open.push((slot, places.start, places.end, 0))?;
                    0
                }
                None => 1,
            };
            let Some(top) = open.last_mut() else { return Ok(Some(length)) };
            top.3 = top.3.saturating_add(length);
            if top.1 < top.2 {
                next = self.slot_of(Place::new(top.1));
                top.1 += 1;
            } else {
                self.slots[top.0].length = Some(top.3);
                next = open.pop().map(|(slot, ..)| slot);
            }
        }
    }

    /// Writes the values of variables that were measured.
    fn write(&mut self, slots: impl Iterator<Item = usize>, symbols: &mut Symbols) -> Result<()> {
        let (mut open, mut fresh) = (Stack::<(usize, usize), 16>::new(), 0..);
        for slot in slots {
            let mut next = Some(slot);
            loop {
                if let Some(Slot { value, number, .. }) = next.take().map(|at| &mut self.slots[at])
                {
                    if let Some(places) = value.map(|value| self.spelled.places(value)) {
                        open.push((places.start, places.end))?;
                    } else if let Some(known) = number.or_else(|| fresh.next()) {
                        *number = Some(known);
                        symbols.push(Term::variable(known))?;
                    }
                }
                let Some((at, end)) = open.pop() else { break };
                if at + 1 < end {
                    open.push((at + 1, end))?;
                }
                next = self.slot_of(Place::new(at));
                if next.is_none() {
                    symbols.push(self.spelled.symbol(Place::new(at)))?;
                }
            }
        }
        Ok(())
    }
}
