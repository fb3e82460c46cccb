//! The terms of one table, or of all the tables that hand out references.
//!
//! Once a compiled table is shared its dictionary is frozen, and later terms are numbered on from
//! there. A term stays until a collection finds it unmarked, or the trial that made it is undone.

use super::dictionary::{Compound, hash_compound, hash_open};
use super::*;
use crate::arena::{Buf, Heap, Shared};
use crate::error::Result;

const RECENT_BITS: u32 = 6;
/// A collection of less than this weight costs next to nothing.
const LIGHT: usize = 1 << 15;

pub(crate) struct Terms {
    frozen: Option<Shared<Dictionary>>,
    own: Dictionary,
    /// A few atoms and functors make up most tokens, and a hit here is a third of a look-up.
    recent: Buf<(Token, Term)>,
    /// During a trial, the terms that it has added.
    trial: Option<Buf<Term>>,
    references: Option<References>,
    /// How many collections there have been.
    epoch: u16,
    /// The weight that the last one left, that of the tables that have gone since, and that at
    /// which `has_doubled` next says yes.
    survived: usize,
    freed: usize,
    doubled: usize,
}

impl Terms {
    pub(crate) fn new(keys: Keys, references: Option<References>, heap: &Heap) -> Self {
        let (own, recent) = (Dictionary::new(keys, None, heap), Buf::new(heap));
        Self {
            frozen: None,
            own,
            recent,
            trial: None,
            references,
            epoch: 0,
            survived: 0,
            freed: 0,
            doubled: LIGHT,
        }
    }

    /// Terms that go on from a frozen dictionary.
    pub(crate) fn over(frozen: Shared<Dictionary>, keys: Keys, heap: &Heap) -> Self {
        let own = Dictionary::new(keys, Some(&frozen), heap);
        Self { frozen: Some(frozen), own, ..Self::new(keys, None, heap) }
    }

    /// Gives the dictionary to be shared. Terms keep their words.
    pub(crate) fn freeze(&mut self) -> Result<Shared<Dictionary>> {
        if let Some(frozen) = &self.frozen {
            return Ok(frozen.clone());
        }
        let next = Dictionary::new(*self.keys(), Some(&self.own), self.heap());
        let frozen = Shared::vacant()?.fill(std::mem::replace(&mut self.own, next));
        Ok(self.frozen.insert(frozen).clone())
    }

    pub(crate) fn keys(&self) -> &Keys {
        self.own.keys()
    }

    pub(crate) fn heap(&self) -> &Heap {
        self.own.heap()
    }

    pub(super) fn references(&self) -> Option<References> {
        self.references
    }

    pub(super) fn own(&self) -> &Dictionary {
        &self.own
    }

    #[inline]
    fn find<'a, T>(&'a self, find: impl Fn(&'a Dictionary) -> Option<T>) -> Option<T> {
        find(&self.own).or_else(|| find(self.frozen.as_ref()?))
    }

    #[inline]
    fn get<'a, T>(&'a self, get: impl Fn(&'a Dictionary) -> Option<T>) -> T {
        self.find(get).expect("a term of this dictionary")
    }

    /// The token of a functor, or of any term that is not compound.
    #[inline]
    pub(crate) fn token(&self, symbol: Term) -> Token {
        if symbol.0 < SMALL_INTEGERS {
            Token::new(STST_INTEGER, 0, symbol.0.into())
        } else if symbol.0 < VARIABLE {
            self.get(|dictionary| dictionary.constant(symbol.number()))
        } else {
            Token::new(STST_VARIABLE, 0, symbol.number().into())
        }
    }

    /// How many terms follow a symbol as its arguments.
    #[inline]
    pub(crate) fn arity(&self, symbol: Term) -> usize {
        if symbol.is_functor() { self.token(symbol).size as usize } else { 0 }
    }

    pub(super) fn bytes(&self, blob: Term) -> &[u8] {
        self.get(|dictionary| dictionary.bytes(blob.number()))
    }

    /// The functor and arguments of a ground compound term.
    #[inline]
    pub(crate) fn compound(&self, term: Term) -> (Term, &[Term]) {
        let (compound, arguments) = self.get(|dictionary| dictionary.compound(term.number()));
        (compound.functor, arguments)
    }

    /// The symbols of an open compound term. Any other term is its own only symbol.
    #[inline]
    pub(crate) fn symbols<'a>(&'a self, term: &'a Term) -> &'a [Term] {
        if term.is_open_compound() {
            self.get(|dictionary| dictionary.open(term.number())).1
        } else {
            std::slice::from_ref(term)
        }
    }

    /// The number of tokens when spelled out.
    #[inline]
    pub(crate) fn size(&self, symbols: &[Term]) -> u64 {
        let size = |term: &Term| match term.0 & TAG {
            COMPOUND => self.get(|dictionary| dictionary.compound(term.number())).0.size,
            OPEN => self.get(|dictionary| dictionary.open(term.number())).0.size,
            _ => 1,
        };
        symbols.iter().map(|term| u64::from(size(term))).sum()
    }

    /// Interns the checked token of an atom, a number or a functor.
    #[inline]
    pub(crate) fn constant(&mut self, token: &Token) -> Result<Term> {
        let mixed = (token.value ^ u64::from(token.size) << 32).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let place = (mixed >> (64 - RECENT_BITS)) as usize;
        match self.recent.get(place) {
            Some((recent, term)) if recent == token => Ok(*term),
            _ => self.look_up_constant(token, place),
        }
    }

    #[inline(never)]
    fn look_up_constant(&mut self, token: &Token, place: usize) -> Result<Term> {
        let tag = if token.kind == STST_FUNCTOR { FUNCTOR } else { CONSTANT };
        let Some(number) = self.find(|dictionary| dictionary.find_constant(token)) else {
            return self.add(tag, |own| own.add_constant(*token));
        };
        // Only speed depends on it.
        if self.recent.pad(1 << RECENT_BITS, Default::default()).is_ok() {
            self.recent[place] = (*token, Term(tag | number));
        }
        Ok(Term(tag | number))
    }

    pub(super) fn blob(&mut self, bytes: &[u8]) -> Result<Term> {
        match self.find(|dictionary| dictionary.find_blob(bytes)) {
            Some(number) => Ok(Term(CONSTANT | number)),
            None => self.add(CONSTANT, |own| own.add_blob(bytes)),
        }
    }

    /// Interns a functor applied to ground terms.
    #[inline]
    pub(super) fn apply(&mut self, functor: Term, arguments: &[Term]) -> Result<Term> {
        let hash = hash_compound(functor, arguments);
        match self.find(|dictionary| dictionary.find_compound(hash, functor, arguments)) {
            Some(number) => Ok(Term(COMPOUND | number)),
            None => self.add_compound(hash, functor, arguments),
        }
    }

    #[inline(never)]
    fn add_compound(&mut self, hash: u64, functor: Term, arguments: &[Term]) -> Result<Term> {
        let (size, epoch) = (saturated(1 + self.size(arguments)), self.epoch);
        self.add(COMPOUND, |own| own.add_compound(hash, (functor, arguments), size, epoch))
    }

    /// Interns the symbols of one open compound term, whose ground subterms are single words.
    pub(super) fn open(&mut self, symbols: &[Term]) -> Result<Term> {
        let hash = hash_open(symbols);
        if let Some(number) = self.find(|dictionary| dictionary.find_open(hash, symbols)) {
            return Ok(Term(OPEN | number));
        }
        let size = saturated(self.size(symbols));
        self.add(OPEN, |own| own.add_open(hash, symbols, size))
    }

    #[inline]
    fn add(&mut self, tag: u32, add: impl FnOnce(&mut Dictionary) -> Result<u32>) -> Result<Term> {
        self.trial.as_mut().map(|added| added.reserve(1)).transpose()?;
        let term = Term(tag | add(&mut self.own)?);
        self.trial.iter_mut().for_each(|added| added.push_reserved(term));
        Ok(term)
    }

    /// From here on, what is interned may yet be undone.
    pub(crate) fn begin_trial(&mut self) {
        self.trial = Some(Buf::new(self.heap()));
    }

    pub(crate) fn end_trial(&mut self, keep: bool) {
        if let Some(added) = self.trial.take().filter(|_| !keep) {
            added.iter().rev().for_each(|&term| self.own.undo(term));
            if added.iter().any(|term| !term.is_compound()) {
                self.recent.clear();
            }
        }
    }

    /// Notes that the host gets a reference to a ground compound term, and gives its epoch.
    pub(super) fn lend(&mut self, term: Term) -> u16 {
        let compound = self.own.compound_mut(term.number());
        compound.lent = true;
        compound.epoch
    }

    /// Notes that subgoals and answers of some weight have gone, and perhaps their terms with them.
    pub(crate) fn note_freed(&mut self, weight: usize) {
        self.freed += weight;
    }

    /// Says yes once each time that the dictionary has doubled.
    pub(crate) fn has_doubled(&mut self) -> bool {
        let (weight, limit) = (self.own.weight(), self.doubled);
        self.doubled = if weight < limit { limit } else { 2 * weight };
        weight >= limit
    }

    /// Whether a collection would pay, if tables of weight `in_use` must be marked.
    pub(crate) fn is_collection_due(&self, in_use: usize) -> bool {
        let (weight, cost) = (self.own.weight(), in_use + self.survived);
        let gain = weight.saturating_sub(self.survived) + self.freed;
        weight > 0 && self.frozen.is_none() && (2 * gain >= cost || cost < LIGHT)
    }

    /// Frees every term that is not marked.
    pub(crate) fn sweep(&mut self, marks: &Marks) {
        let (references, context) = (self.references, self.keys().context);
        self.own.sweep(marks, |number, compound: &Compound| {
            if let Some(references) = references.filter(|_| compound.lent) {
                references.release(context, number, compound.epoch);
            }
        });
        drop(self.recent.take());
        (self.epoch, self.survived) = (self.epoch.wrapping_add(1), self.own.weight());
        (self.freed, self.doubled) = (0, LIGHT.max(2 * self.survived));
    }
}

fn saturated(size: u64) -> u32 {
    u32::try_from(size).unwrap_or(u32::MAX)
}
