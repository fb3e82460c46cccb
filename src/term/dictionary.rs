//! Interning: a table numbers its constants and compound terms densely as they arrive.

use super::forms::Forms;
use super::*;
use crate::arena::{Buf, Heap, Set, Shared, hash, hash_words};
use crate::error::{Error, Limit, Result};
use std::ffi::{c_char, c_void};

/// The host's hooks for its atom and functor keys.
#[derive(Clone, Copy)]
pub(crate) struct Keys {
    pub(crate) context: *mut c_void,
    pub(crate) hold: Option<extern "C" fn(*mut c_void, u64)>,
    pub(crate) release: Option<extern "C" fn(*mut c_void, u64)>,
    pub(crate) name: Option<extern "C" fn(*mut c_void, u64, *mut c_char, usize) -> usize>,
}

impl Keys {
    pub(crate) fn hold(&self, key: u64) {
        self.hold.inspect(|hook| hook(self.context, key));
    }

    pub(crate) fn release(&self, key: u64) {
        self.release.inspect(|hook| hook(self.context, key));
    }
}

fn is_key(token: &Token) -> bool {
    matches!(token.kind, STST_ATOM | STST_FUNCTOR)
}

#[inline(always)]
fn hash_token(token: Token) -> u64 {
    hash(token.value ^ (u64::from(token.size) << 40 | u64::from(token.kind) << 56))
}

/// 0 if the token is an integer that is its own term.
#[inline(always)]
fn not_small(token: &Token) -> u64 {
    (u64::from(token.size) << 32 | u64::from(token.kind)) ^ u64::from(STST_INTEGER)
        | (token.value / u64::from(SMALL_INTEGERS))
}

fn hash_bytes(bytes: &[u8]) -> u64 {
    let word = |chunk: &[u8]| chunk.iter().fold(0, |word, &byte| word << 8 | u32::from(byte));
    hash_words(bytes.len() as u64, bytes.chunks(4).map(word))
}

#[inline(always)]
fn hash_compound(functor: Term, arguments: &[Term]) -> u64 {
    hash_words(functor.0.into(), arguments.iter().map(|argument| argument.0))
}

/// A compound term, one level deep.
#[derive(Clone, Copy)]
pub(crate) struct Compound<'a> {
    /// Its number of tokens, or `u32::MAX` if it has more.
    pub(crate) size: u32,
    pub(crate) functor: Term,
    pub(crate) arguments: &'a [Term],
}

#[inline(always)]
fn compound_at<'a>(cells: &'a [Term], ends: &[u32], number: u32) -> Compound<'a> {
    let start = if number == 0 { 0 } else { ends[number as usize - 1] };
    let cells = &cells[start as usize..ends[number as usize] as usize];
    Compound { size: cells[0].0, functor: cells[1], arguments: &cells[2..] }
}

pub(crate) struct Dictionary {
    keys: Keys,
    /// As the host gets them back, so a blob's token points at our copy.
    constants: Buf<Token>,
    constant_numbers: Set,
    /// The bytes of each blob, and its number among the constants.
    blobs: Buf<(Buf<u8>, u32)>,
    blob_numbers: Set,
    /// For each compound term: its size, its functor, its arguments.
    cells: Buf<Term>,
    ends: Buf<u32>,
    compound_numbers: Set,
}

impl Dictionary {
    fn new(keys: Keys, heap: &Heap) -> Self {
        Self {
            keys,
            constants: Buf::new(heap),
            constant_numbers: Set::new(heap),
            blobs: Buf::new(heap),
            blob_numbers: Set::new(heap),
            cells: Buf::new(heap),
            ends: Buf::new(heap),
            compound_numbers: Set::new(heap),
        }
    }

    #[inline(always)]
    fn find_constant(&self, token: Token) -> Option<u32> {
        self.constant_numbers
            .find(hash_token(token), |number| self.constants[number as usize] == token)
    }

    fn find_blob(&self, hash: u64, bytes: &[u8]) -> Option<u32> {
        let blob = self.blob_numbers.find(hash, |blob| *self.blobs[blob as usize].0 == *bytes)?;
        Some(self.blobs[blob as usize].1)
    }

    #[inline(always)]
    fn find_compound(&self, hash: u64, functor: Term, arguments: &[Term]) -> Option<u32> {
        self.compound_numbers.find(hash, |number| {
            let stored = compound_at(&self.cells, &self.ends, number);
            stored.functor == functor && same(stored.arguments, arguments)
        })
    }
}

impl Drop for Dictionary {
    fn drop(&mut self) {
        if self.keys.release.is_some() {
            for token in self.constants.iter().filter(|token| is_key(token)) {
                self.keys.release(token.value);
            }
        }
    }
}

/// A table's terms. Once the table is compiled its dictionary is frozen and shared, and the terms
/// of later calls are numbered on from there.
pub(crate) struct Terms {
    frozen: Option<Shared<Dictionary>>,
    own: Dictionary,
    first_constant: u32,
    first_compound: u32,
    /// Lists, and the arguments of one call, repeat a functor.
    latest_functor: (Token, Term),
    pub(super) forms: Forms,
}

fn next_number(first: u32, count: usize) -> Result<u32> {
    let number = first + count as u32;
    if number < STST_MAX_TERMS { Ok(number) } else { Err(Error::Limit(Limit::Terms)) }
}

impl Terms {
    pub(crate) fn new(keys: Keys, heap: &Heap) -> Self {
        Self {
            frozen: None,
            own: Dictionary::new(keys, heap),
            first_constant: 0,
            first_compound: 0,
            latest_functor: Default::default(),
            forms: Forms::new(heap),
        }
    }

    pub(crate) fn keys(&self) -> &Keys {
        &self.own.keys
    }

    /// Changes whenever a compound term is added.
    pub(super) fn compounds(&self) -> usize {
        self.own.ends.len()
    }

    /// Takes out the dictionary, which must come back through `build_on`.
    pub(crate) fn take_dictionary(&mut self) -> Dictionary {
        let empty = Dictionary::new(self.own.keys, self.own.cells.heap());
        std::mem::replace(&mut self.own, empty)
    }

    pub(crate) fn build_on(&mut self, frozen: Shared<Dictionary>) {
        drop(self.take_dictionary());
        self.first_constant = frozen.constants.len() as u32;
        self.first_compound = frozen.ends.len() as u32;
        self.frozen = Some(frozen);
    }

    /// The dictionary that holds a number, and the number there.
    #[inline(always)]
    fn home(&self, number: u32, first: u32) -> (&Dictionary, u32) {
        match &self.frozen {
            Some(frozen) if number < first => (frozen, number),
            _ => (&self.own, number - first),
        }
    }

    #[inline(always)]
    fn find(&self, first: u32, find: impl Fn(&Dictionary) -> Option<u32>) -> Option<u32> {
        if let Some(frozen) = &self.frozen
            && let Some(number) = find(frozen)
        {
            return Some(number);
        }
        find(&self.own).map(|number| first + number)
    }

    /// The token of a functor, or of any term that is not compound.
    #[inline(always)]
    pub(crate) fn token(&self, symbol: Term) -> Token {
        if symbol.0 < SMALL_INTEGERS {
            Token::new(STST_INTEGER, 0, symbol.0.into())
        } else if symbol.is_ground() {
            let (dictionary, number) = self.home(symbol.number(), self.first_constant);
            dictionary.constants[number as usize]
        } else {
            Token::new(STST_VARIABLE, 0, symbol.number().into())
        }
    }

    /// The token of a term that is not compound.
    #[inline(always)]
    pub(crate) fn single_token(&self, term: Term) -> Option<Token> {
        (term.0 < SMALL_INTEGERS || !term.is_compound()).then(|| self.token(term))
    }

    #[inline(always)]
    pub(crate) fn compound(&self, term: Term) -> Compound<'_> {
        let (dictionary, number) = self.home(term.number(), self.first_compound);
        compound_at(&dictionary.cells, &dictionary.ends, number)
    }

    /// A term's first symbol: its functor, or itself.
    #[inline(always)]
    pub(crate) fn head(&self, term: Term) -> Term {
        if term.is_compound() { self.compound(term).functor } else { term }
    }

    /// A tuple's number of tokens.
    #[inline(always)]
    pub(crate) fn size(&self, tuple: &[Term]) -> u64 {
        let mut size = 0;
        for &term in tuple {
            size += if term.is_compound() { self.compound(term).size.into() } else { 1 };
        }
        size
    }

    /// Interns an atom or a number; gives `None` for any other token, well-formed or not.
    #[inline(always)]
    pub(crate) fn atomic(&mut self, token: Token) -> Result<Option<Term>> {
        if not_small(&token) == 0 {
            return Ok(Some(Term(token.value as u32)));
        }
        if token.size != 0 || !matches!(token.kind, STST_ATOM..=STST_FLOAT) {
            return Ok(None);
        }
        self.constant(token).map(|number| Some(Term(CONSTANT | number)))
    }

    /// As `atomic`, but gives `None` for a token that is not interned yet.
    #[inline(always)]
    pub(crate) fn known_atomic(&self, token: &Token) -> Option<Term> {
        if not_small(token) == 0 {
            Some(Term(token.value as u32))
        } else {
            self.known_constant(token)
        }
    }

    #[inline(never)]
    fn known_constant(&self, &token: &Token) -> Option<Term> {
        let number =
            self.find(self.first_constant, |dictionary| dictionary.find_constant(token))?;
        (token.kind != STST_FUNCTOR).then_some(Term(CONSTANT | number))
    }

    /// Interns tokens for as long as they are atoms or numbers, and counts them. A token often
    /// equals the one `stride` before it, which is in the same place of the previous answer.
    #[inline(never)]
    pub(crate) fn atomics(
        &mut self,
        tokens: &[Token],
        stride: usize,
        terms: &mut [Term],
    ) -> Result<usize> {
        let terms = &mut terms[..tokens.len()];
        if tokens.first().is_some_and(|first| not_small(first) == 0) {
            let mut others = 0;
            for (term, token) in terms.iter_mut().zip(tokens) {
                *term = Term(token.value as u32);
                others |= not_small(token);
            }
            if others == 0 {
                return Ok(tokens.len());
            }
        }
        for (at, &token) in tokens.iter().enumerate() {
            terms[at] = match at.checked_sub(stride) {
                Some(before) if tokens[before] == token => terms[before],
                _ => match self.atomic(token)? {
                    Some(term) => term,
                    None => return Ok(at),
                },
            };
        }
        Ok(tokens.len())
    }

    #[inline(always)]
    pub(super) fn functor(&mut self, token: Token) -> Result<Term> {
        if self.latest_functor.0 != token {
            self.latest_functor = (token, Term(FUNCTOR | self.constant(token)?));
        }
        Ok(self.latest_functor.1)
    }

    #[inline(always)]
    fn constant(&mut self, token: Token) -> Result<u32> {
        let known = self.find(
            self.first_constant,
            #[inline(always)]
            |dictionary| dictionary.find_constant(token),
        );
        known.map_or_else(|| self.add_constant(token), Ok)
    }

    #[inline(never)]
    fn add_constant(&mut self, token: Token) -> Result<u32> {
        let Dictionary { keys, constants, constant_numbers, .. } = &mut self.own;
        let number = next_number(self.first_constant, constants.len())?;
        let own = constants.reserve_index(1)?;
        constant_numbers
            .insert(hash_token(token), own, |old| hash_token(constants[old as usize]))?;
        constants.push_reserved(token);
        if is_key(&token) {
            keys.hold(token.value);
        }
        Ok(number)
    }

    pub(super) fn blob(&mut self, bytes: &[u8]) -> Result<Term> {
        let hash = hash_bytes(bytes);
        if let Some(number) =
            self.find(self.first_constant, |dictionary| dictionary.find_blob(hash, bytes))
        {
            return Ok(Term(CONSTANT | number));
        }
        let Dictionary { constants, blobs, blob_numbers, .. } = &mut self.own;
        let number = next_number(self.first_constant, constants.len())?;
        let mut copy = Buf::new(blobs.heap());
        copy.extend(bytes)?;
        let (own, blob) = (constants.reserve_index(1)?, blobs.reserve_index(1)?);
        blob_numbers.insert(hash, blob, |old| hash_bytes(&blobs[old as usize].0))?;
        let address = copy.as_ptr().expose_provenance() as u64;
        constants.push_reserved(Token::new(STST_BLOB, bytes.len() as u32, address));
        blobs.push_reserved((copy, own));
        Ok(Term(CONSTANT | number))
    }

    #[inline(always)]
    pub(crate) fn apply(&mut self, functor: Term, arguments: &[Term]) -> Result<Term> {
        let tag = arguments.iter().fold(COMPOUND, |tag, argument| tag | argument.0 & OPEN);
        let hash = hash_compound(functor, arguments);
        let known = self.find(
            self.first_compound,
            #[inline(always)]
            |dictionary| dictionary.find_compound(hash, functor, arguments),
        );
        let number = known.map_or_else(|| self.add_compound(hash, functor, arguments), Ok)?;
        Ok(Term(tag | number))
    }

    #[inline(never)]
    fn add_compound(&mut self, hash: u64, functor: Term, arguments: &[Term]) -> Result<u32> {
        let size = u32::try_from(1 + self.size(arguments)).unwrap_or(u32::MAX);
        let Dictionary { cells, ends, compound_numbers, .. } = &mut self.own;
        let number = next_number(self.first_compound, ends.len())?;
        cells.reserve_index(2 + arguments.len())?;
        let own = ends.reserve_index(1)?;
        compound_numbers.insert(hash, own, |old| {
            let old = compound_at(cells, ends, old);
            hash_compound(old.functor, old.arguments)
        })?;
        cells.extend_reserved(&[Term(size), functor]);
        cells.extend_reserved(arguments);
        ends.push_reserved(cells.len() as u32);
        Ok(number)
    }
}
