//! The terms of one table, or of all the tables that hand out references.
//!
//! A term stays until a collection finds it unmarked, or the trial that made it is undone.

use super::bills::Bills;
use super::dictionary::{Compound, Dictionary};
use super::repeats::Repeats;
use super::*;
use crate::arena::{Buf, Heap, ShortHash, Spare, short_cuts};
use crate::error::Result;

const RECENT_BITS: u32 = 6;
/// A collection of less than this weight costs next to nothing.
const LIGHT: usize = 1 << 15;

const KNOWN: &str = "a term of this dictionary";

pub(crate) struct Terms {
    own: Dictionary,
    /// A few atoms and functors make up most tokens, and a hit here is a third of a look-up.
    recent: Buf<(Token, Term)>,
    repeats: Repeats,
    /// Whether a trial is on, and the terms that it has added.
    on_trial: bool,
    added: Buf<Term>,
    references: Option<References>,
    /// How many collections there have been.
    epoch: u16,
    /// The weight that the last one left, that of the tables that have gone since, and that at
    /// which `has_doubled` next says yes.
    survived: usize,
    freed: usize,
    doubled: usize,
    /// Whether a term was added since `has_doubled` was asked.
    grown: bool,
    pub(crate) bills: Bills,
}

impl Terms {
    pub(crate) fn new(host: Host, references: Option<References>, heap: &Heap) -> Self {
        let (own, recent) = (Dictionary::new(host, heap), Buf::new(heap));
        Self {
            own,
            recent,
            repeats: Repeats::new(heap),
            on_trial: false,
            added: Buf::new(heap),
            references,
            epoch: 0,
            survived: 0,
            freed: 0,
            doubled: LIGHT,
            grown: false,
            bills: Bills::new(heap),
        }
    }

    pub(crate) fn host(&self) -> &Host {
        self.own.host()
    }

    pub(crate) fn heap(&self) -> &Heap {
        self.own.heap()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.own.weight() == 0
    }

    pub(super) fn references(&self) -> Option<References> {
        self.references
    }

    pub(super) fn own(&self) -> &Dictionary {
        &self.own
    }

    /// The token of a functor, or of any term that is not compound.
    #[inline(always)]
    pub(crate) fn token(&self, symbol: Term) -> Token {
        if symbol.0 < SMALL_INTEGERS {
            Token::new(STST_INTEGER, 0, symbol.0.into())
        } else if symbol.0 < VARIABLE {
            self.own.constant(symbol.number()).expect(KNOWN)
        } else {
            Token::new(STST_VARIABLE, 0, symbol.number().into())
        }
    }

    /// Whether these terms are ground, and take one token each.
    #[inline]
    pub(crate) fn are_single(&self, tuple: &[Term]) -> bool {
        let limit = if self.references.is_some() { FUNCTOR } else { COMPOUND };
        tuple.iter().all(|term| term.0 < limit)
    }

    /// How many terms follow a symbol as its arguments.
    #[inline]
    pub(crate) fn arity(&self, symbol: Term) -> usize {
        let functor = symbol.is_functor().then(|| self.own.record(symbol.number()).expect(KNOWN));
        functor.map_or(0, |functor| functor.size as usize)
    }

    /// As `token`.
    pub(crate) fn symbol(&self, symbol: Term) -> Symbol<'_> {
        let blob = || Value::Blob(self.bytes(symbol)).into();
        Symbol::unless_blob(self.token(symbol)).unwrap_or_else(blob)
    }

    pub(crate) fn bytes(&self, blob: Term) -> &[u8] {
        self.own.bytes(blob.number()).expect(KNOWN)
    }

    /// The functor and arguments of a ground compound term.
    #[inline]
    pub(crate) fn compound(&self, term: Term) -> (Term, &[Term]) {
        let (compound, arguments) = self.own.compound(term.number()).expect(KNOWN);
        (compound.functor, arguments)
    }

    /// The symbols of an open compound term. Any other term is its own only symbol.
    #[inline]
    pub(crate) fn symbols(&self, term: Term) -> Unpacked<'_> {
        if term.is_open_compound() {
            self.own.open(term.number()).expect(KNOWN).1
        } else {
            Unpacked::only(term)
        }
    }

    /// The symbols of each term in turn.
    #[inline]
    pub(crate) fn all_symbols(&self, tuple: &[Term]) -> impl Iterator<Item = Term> {
        tuple.iter().flat_map(|&term| self.symbols(term))
    }

    pub(crate) fn append_symbols(&self, tuple: &[Term], symbols: &mut Symbols) -> Result<()> {
        self.all_symbols(tuple).try_for_each(|symbol| symbols.push(symbol))
    }

    /// The number of tokens when spelled out.
    #[inline(always)]
    pub(crate) fn size(&self, symbols: &[Term]) -> u64 {
        let mut size = symbols.len() as u64;
        for term in symbols.iter().filter(|term| term.is_compound()) {
            size += u64::from(match term.is_ground() {
                true => self.own.compound(term.number()).expect(KNOWN).0.size,
                false => self.own.open(term.number()).expect(KNOWN).0.size,
            }) - 1;
        }
        size
    }

    /// Interns the checked token of an atom, a number or a functor.
    #[inline]
    pub(crate) fn constant(&mut self, token: &Token) -> Result<Term> {
        self.known(token).map_or_else(|| self.add_constant(token), Ok)
    }

    /// The term of an atom, a number or a functor that is interned, which proves its token sound.
    #[inline]
    pub(super) fn known(&mut self, token: &Token) -> Option<Term> {
        match self.recent.get(recent_place(token)) {
            Some((it, term)) if it.is(token) && short_cuts::are_on() => Some(*term),
            _ => self.look_up(token),
        }
    }

    #[inline(never)]
    fn look_up(&mut self, token: &Token) -> Option<Term> {
        let term = Term(tag_of(token) | self.own.find_constant(token)?);
        // Only speed depends on it.
        if self.recent.pad(1 << RECENT_BITS, (Token::new(STST_INTEGER, 0, 0), Term(0))).is_ok() {
            self.recent[recent_place(token)] = (*token, term);
        }
        Some(term)
    }

    #[inline(never)]
    fn add_constant(&mut self, token: &Token) -> Result<Term> {
        self.add(tag_of(token), |own| own.add_constant(*token))
    }

    pub(super) fn blob(&mut self, bytes: &[u8]) -> Result<Term> {
        self.find_blob(bytes).map_or_else(|| self.add(CONSTANT, |own| own.add_blob(bytes)), Ok)
    }

    pub(super) fn find_blob(&self, bytes: &[u8]) -> Option<Term> {
        self.own.find_blob(bytes).map(|number| Term(CONSTANT | number))
    }

    pub(super) fn count(&self) -> usize {
        self.own.count()
    }

    /// As `Repeats::find`.
    #[inline]
    pub(super) fn repeated(&mut self, hash: ShortHash, tokens: &[Token]) -> Option<Term> {
        self.repeats.find(self, hash, tokens).inspect(|_| self.repeats.hits += 1)
    }

    /// As `Repeats::add`, unless the term may yet be taken back.
    pub(super) fn note_repeat(&mut self, term: Term, hash: ShortHash, is_new: bool) {
        if self.added.is_empty() {
            self.own.heap().limited(|| self.repeats.add(term, hash, is_new, self.own.count()));
        }
    }

    /// Interns a functor applied to ground terms.
    #[inline(always)]
    pub(super) fn apply(&mut self, functor: Term, arguments: &[Term]) -> Result<Term> {
        let found = self.find_compound(functor, arguments);
        found.map_or_else(|| self.add_compound(functor, arguments), Ok)
    }

    #[inline(always)]
    pub(super) fn find_compound(&self, functor: Term, arguments: &[Term]) -> Option<Term> {
        self.own.find_compound(functor, arguments).map(|number| Term(COMPOUND | number))
    }

    #[inline(never)]
    pub(super) fn add_compound(&mut self, functor: Term, arguments: &[Term]) -> Result<Term> {
        let (size, epoch) = (saturated(1 + self.size(arguments)), self.epoch);
        self.add(COMPOUND, |own| own.add_compound(functor, arguments, size, epoch))
    }

    /// Interns the symbols of one open compound term, whose ground subterms are single words.
    pub(super) fn open(&mut self, symbols: &[Term]) -> Result<Term> {
        if let Some(known) = self.find_open(symbols) {
            return Ok(known);
        }
        let size = saturated(self.size(symbols));
        self.add(OPEN, |own| own.add_open(symbols, size))
    }

    #[inline]
    pub(super) fn find_open(&self, symbols: &[Term]) -> Option<Term> {
        self.own.find_open(symbols).map(|number| Term(OPEN | number))
    }

    #[inline]
    fn add(&mut self, tag: u32, add: impl FnOnce(&mut Dictionary) -> Result<u32>) -> Result<Term> {
        self.added.reserve(self.on_trial.into())?;
        let before = self.own.weight();
        let term = Term(tag | add(&mut self.own)?);
        self.bills.add(self.own.weight() - before);
        self.grown = true;
        if self.on_trial {
            self.added.push_reserved(term);
        }
        Ok(term)
    }

    /// Runs something on their owner, and takes back the terms that it interns, unless it keeps them.
    #[inline]
    pub(crate) fn on_trial<O, R>(
        owner: &mut O,
        terms: impl Fn(&mut O) -> &mut Self,
        body: impl FnOnce(&mut O) -> R,
    ) -> R {
        terms(owner).on_trial = true;
        let result = body(owner);
        terms(owner).end_trial(false);
        result
    }

    /// Ends a trial, if one is on, since its terms are about to be stored.
    #[inline]
    pub(crate) fn keep_added(&mut self) {
        self.end_trial(true);
    }

    #[inline]
    fn end_trial(&mut self, keep: bool) {
        self.on_trial = false;
        if !self.added.is_empty() {
            self.forget_added(keep);
        }
    }

    #[inline(never)]
    fn forget_added(&mut self, keep: bool) {
        for &term in self.added.iter().rev().filter(|_| !keep) {
            self.own.undo(term);
            if !term.is_compound() {
                self.recent.clear();
            }
        }
        self.added.reset();
    }

    /// Notes that the host gets a reference to a ground compound term, and gives its epoch.
    #[inline]
    pub(super) fn lend(&mut self, term: Term) -> u16 {
        let compound = self.own.compound_mut(term.number());
        compound.lent = true;
        compound.epoch
    }

    /// Notes that subgoals and answers of some weight have gone, and perhaps their terms with them.
    pub(crate) fn note_freed(&mut self, weight: usize) {
        self.freed += weight;
    }

    /// About how many bytes of it a table has caused.
    pub(crate) fn share_of(&self, table: usize) -> usize {
        self.bills.share(table, self.own.weight())
    }

    /// Says yes once each time that the dictionary has doubled.
    #[inline]
    pub(crate) fn has_doubled(&mut self) -> bool {
        if !std::mem::take(&mut self.grown) {
            return false;
        }
        let (weight, limit) = (self.own.weight(), self.doubled);
        self.doubled = if weight < limit { limit } else { 2 * weight };
        weight >= limit
    }

    /// Whether a collection would pay, if tables of weight `in_use` must be marked.
    pub(crate) fn is_collection_due(&self, in_use: usize) -> bool {
        // A sweep passes the numbers that are free too.
        let numbers = self.own.ends().iter().sum::<u32>() as usize;
        let (weight, cost) = (self.own.weight(), in_use + self.survived + numbers);
        let gain = weight.saturating_sub(self.survived) + self.freed;
        weight > 0 && (2 * gain >= cost || cost < LIGHT)
    }

    /// Frees every term that is not marked.
    pub(crate) fn sweep(&mut self, marks: &Marks, spare: Spare) {
        let (references, host) = (self.references, self.host().clone());
        self.own.sweep(marks, spare, |number, compound: &Compound| {
            if let Some(references) = references.filter(|_| compound.lent) {
                references.release(&host, number, compound.epoch);
            }
        });
        self.repeats = Repeats::new(self.heap());
        drop((self.recent.take(), self.added.take()));
        (self.epoch, self.survived) = (self.epoch.wrapping_add(1), self.own.weight());
        (self.freed, self.doubled) = (0, LIGHT.max(2 * self.survived));
    }
}

fn tag_of(token: &Token) -> u32 {
    if token.kind == STST_FUNCTOR { FUNCTOR } else { CONSTANT }
}

#[inline]
fn recent_place(token: &Token) -> usize {
    let mixed = token.value.wrapping_add(token.size.into()).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mixed >> (64 - RECENT_BITS)) as usize
}

fn saturated(size: u64) -> u32 {
    u32::try_from(size).unwrap_or(u32::MAX)
}
