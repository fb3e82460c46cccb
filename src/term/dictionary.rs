//! A dictionary: the constants, ground compound terms and open terms that have been interned.
//!
//! Equal terms have one number. Each atom and functor key is held for as long as it is here.

use super::interner::{Interner, Record};
use super::keys::Keys;
use super::*;
use crate::arena::{
    Buf, Heap, Idx, ShortHash, Slab, Spare, hash, hash_bytes, hash_near, index_type,
};
use crate::error::Result;

index_type! {
    /// In place of the address, in the token of a blob that is stored.
    struct BlobIndex;
}

type Blobs = Slab<BlobIndex, Buf<u8>>;

impl Record for Token {
    const FREE: Self = Self::new(0, 0, 0);

    fn is_free(&self) -> bool {
        self.kind == 0
    }
}

/// A ground compound term.
#[derive(Clone, Copy)]
pub(super) struct Compound {
    pub(super) functor: Term,
    /// The arguments; or, if there are more than two, their start and number in the cells.
    arguments: [Term; 2],
    /// Its number of tokens, or `u32::MAX` if it has more.
    pub(super) size: u32,
    /// How many collections came before it. A reference holds this, and so goes stale.
    pub(super) epoch: u16,
    /// The arity, or 3 for any more.
    few: u8,
    /// Whether the host may have a reference to it.
    pub(super) lent: bool,
}

impl Compound {
    #[inline]
    fn arguments<'a>(&'a self, cells: &'a [Term]) -> &'a [Term] {
        let [start, len] = self.arguments.map(|word| word.0 as usize);
        self.arguments.get(..self.few.into()).unwrap_or_else(|| &cells[start..][..len])
    }
}

impl Record for Compound {
    const FREE: Self =
        Self { functor: Term(0), arguments: [Term(0); 2], size: 0, epoch: 0, few: 0, lent: false };

    fn is_free(&self) -> bool {
        self.size == 0
    }
}

/// An open compound term: packed symbols in the strings.
#[derive(Clone, Copy)]
pub(super) struct Open {
    start: u32,
    len: u32,
    pub(super) size: u32,
    hash: ShortHash,
}

impl Open {
    #[inline]
    fn bytes<'a>(&self, strings: &'a [u8]) -> &'a [u8] {
        &strings[self.start as usize..][..self.len as usize]
    }

    fn wide_hash(&self) -> u64 {
        self.hash.widen()
    }
}

impl Record for Open {
    const FREE: Self = Self { start: 0, len: 0, size: 0, hash: ShortHash::of(0) };

    fn is_free(&self) -> bool {
        self.len == 0
    }
}

fn hash_token(token: &Token) -> u64 {
    hash_near(token.value ^ (u64::from(token.size) << 40 | u64::from(token.kind) << 56))
}

fn hash_constant(token: &Token, blobs: &Blobs) -> u64 {
    match token.kind {
        STST_BLOB => hash_bytes(&blobs[BlobIndex::new(token.value as usize)]),
        _ => hash_token(token),
    }
}

fn pair(high: Term, low: Term) -> u64 {
    u64::from(high.0) << 32 | u64::from(low.0)
}

#[inline(always)]
fn hash_compound(functor: Term, arguments: &[Term]) -> u64 {
    let seed = u64::from(functor.0).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    match *arguments {
        [head, tail] => hash_near(seed ^ pair(head, tail)),
        [only] => hash_near(seed ^ u64::from(only.0)),
        [first, second, third] => hash_near(hash(seed ^ pair(first, second)) ^ u64::from(third.0)),
        _ => hash_terms(arguments) ^ seed,
    }
}

pub(crate) struct Dictionary {
    keys: Keys,
    constants: Interner<Token>,
    blobs: Blobs,
    blob_bytes: usize,
    compounds: Interner<Compound>,
    opens: Interner<Open>,
    cells: Buf<Term>,
    strings: Buf<u8>,
}

impl Dictionary {
    pub(super) fn new(host: Host, heap: &Heap) -> Self {
        Self {
            keys: Keys::new(host, heap),
            constants: Interner::new(heap),
            blobs: Slab::new(heap),
            blob_bytes: 0,
            compounds: Interner::new(heap),
            opens: Interner::new(heap),
            cells: Buf::new(heap),
            strings: Buf::new(heap),
        }
    }

    pub(super) fn host(&self) -> &Host {
        &self.keys.host
    }

    pub(super) fn heap(&self) -> &Heap {
        self.cells.heap()
    }

    pub(super) fn ends(&self) -> [u32; 3] {
        [self.constants.end(), self.compounds.end(), self.opens.end()]
    }

    pub(super) fn count(&self) -> usize {
        self.constants.len() + self.compounds.len() + self.opens.len()
    }

    /// About how many bytes its terms take.
    pub(super) fn weight(&self) -> usize {
        24 * self.count()
            + size_of_val(&*self.cells)
            + self.strings.len()
            + self.blob_bytes
            + self.keys.bytes
    }

    #[inline]
    pub(super) fn constant(&self, number: u32) -> Option<Token> {
        let token = *self.constants.get(number)?;
        if token.kind != STST_BLOB {
            return Some(token);
        }
        Some(Token { value: self.bytes(number)?.as_ptr().expose_provenance() as u64, ..token })
    }

    /// As `constant`, but a blob's token has no address.
    #[inline]
    pub(super) fn record(&self, number: u32) -> Option<&Token> {
        self.constants.get(number)
    }

    #[inline(never)]
    pub(super) fn bytes(&self, number: u32) -> Option<&[u8]> {
        Some(&self.blobs[BlobIndex::new(self.constants.get(number)?.value as usize)])
    }

    #[inline]
    pub(super) fn compound(&self, number: u32) -> Option<(&Compound, &[Term])> {
        self.compounds.get(number).map(|compound| (compound, compound.arguments(&self.cells)))
    }

    pub(super) fn compound_mut(&mut self, number: u32) -> &mut Compound {
        self.compounds.get_mut(number)
    }

    pub(super) fn lent(&self) -> impl Iterator<Item = Term> {
        let lent = self.compounds.iter().filter(|(_, compound)| compound.lent);
        lent.map(|(number, _)| Term(COMPOUND | number))
    }

    #[inline]
    pub(super) fn open(&self, number: u32) -> Option<(&Open, Unpacked<'_>)> {
        self.opens.get(number).map(|open| (open, Unpacked::new(open.bytes(&self.strings))))
    }

    #[inline]
    pub(super) fn find_constant(&self, token: &Token) -> Option<u32> {
        self.constants.find(hash_token(token), |known| known == token)
    }

    pub(super) fn find_blob(&self, bytes: &[u8]) -> Option<u32> {
        self.constants.find(hash_bytes(bytes), |known| {
            known.kind == STST_BLOB && *self.blobs[BlobIndex::new(known.value as usize)] == *bytes
        })
    }

    #[inline(always)]
    pub(super) fn find_compound(&self, functor: Term, terms: &[Term]) -> Option<u32> {
        let hash = || hash_compound(functor, terms);
        let (hash, few) = match *terms {
            [head, tail] => (hash(), [head, tail]),
            [only] => (hash(), [only, Term::default()]),
            _ => return self.find_wide(functor, terms),
        };
        self.compounds.find(hash, |known| known.arguments == few && known.functor == functor)
    }

    #[inline(never)]
    fn find_wide(&self, functor: Term, terms: &[Term]) -> Option<u32> {
        self.compounds.find(hash_compound(functor, terms), |known| {
            known.functor == functor && same(known.arguments(&self.cells), terms)
        })
    }

    #[inline]
    pub(super) fn find_open(&self, symbols: &[Term]) -> Option<u32> {
        let hash = ShortHash::of(hash_terms(symbols));
        let is_it = |known: &Open| {
            known.hash == hash
                && Unpacked::new(known.bytes(&self.strings)).eq(symbols.iter().copied())
        };
        self.opens.find(hash.widen(), is_it)
    }

    pub(super) fn add_constant(&mut self, token: Token) -> Result<u32> {
        let rehash = |known: &Token| hash_constant(known, &self.blobs);
        let hash = rehash(&token);
        let number = self.constants.add(hash, token, rehash)?;
        if matches!(token.kind, STST_ATOM | STST_FUNCTOR) {
            self.keys.hold(&token).inspect_err(|_| self.constants.undo(number, hash))?;
        }
        Ok(number)
    }

    pub(super) fn add_blob(&mut self, bytes: &[u8]) -> Result<u32> {
        let blob = self.blobs.insert(Buf::of(bytes, self.heap())?)?;
        let token = Token::new(STST_BLOB, bytes.len() as u32, blob.index() as u64);
        self.blob_bytes += bytes.len();
        self.add_constant(token).inspect_err(|_| _ = self.blobs.remove(blob))
    }

    #[inline]
    pub(super) fn add_compound(
        &mut self,
        functor: Term,
        terms: &[Term],
        size: u32,
        epoch: u16,
    ) -> Result<u32> {
        let arguments = match terms.len() {
            ..=2 => [0, 1].map(|nth| terms.get(nth).copied().unwrap_or_default()),
            arity => [self.cells.reserve_index(arity)?, arity as u32].map(Term),
        };
        let few = terms.len().min(3) as u8;
        let compound = Compound { functor, arguments, size, epoch, few, lent: false };
        let rehash = |known: &Compound| hash_compound(known.functor, known.arguments(&self.cells));
        let number = self.compounds.add(hash_compound(functor, terms), compound, rehash)?;
        if terms.len() > 2 {
            self.cells.extend_reserved(terms);
        }
        Ok(number)
    }

    pub(super) fn add_open(&mut self, symbols: &[Term], size: u32) -> Result<u32> {
        let (hash, len) = (ShortHash::of(hash_terms(symbols)), packed_length(symbols));
        let start = self.strings.reserve_index(len)?;
        self.strings.pad(start as usize + len, 0)?;
        pack(symbols, &mut self.strings[start as usize..]);
        let len = len as u32;
        let number = self.opens.add(hash.widen(), Open { start, len, size, hash }, Open::wide_hash);
        number.inspect_err(|_| self.strings.truncate(start as usize))
    }

    /// Removes the term that was added last.
    pub(super) fn undo(&mut self, term: Term) {
        let number = term.number();
        if term.is_ground_compound() {
            let compound = *self.compounds.get_mut(number);
            let arguments = compound.arguments(&self.cells);
            let cells = if arguments.len() > 2 { arguments.len() } else { 0 };
            self.compounds.undo(number, hash_compound(compound.functor, arguments));
            self.cells.truncate(self.cells.len() - cells);
        } else if term.is_open_compound() {
            let open = *self.opens.get_mut(number);
            self.strings.truncate(open.start as usize);
            self.opens.undo(number, open.wide_hash());
        } else {
            let token = *self.constants.get_mut(number);
            self.blob_bytes -= if token.kind == STST_BLOB { token.size as usize } else { 0 };
            self.constants.undo(number, hash_constant(&token, &self.blobs));
            release(&token, &mut self.keys, &mut self.blobs);
        }
    }

    /// Frees every term that is not marked. `freed` hears of each ground compound one first.
    pub(super) fn sweep(
        &mut self,
        marks: &Marks,
        spare: Spare,
        mut freed: impl FnMut(u32, &Compound),
    ) {
        self.compounds.sweep(spare, |number, compound| {
            let keep = marks.has(Term(COMPOUND | number));
            if !keep {
                freed(number, compound);
            }
            keep
        });
        self.opens.sweep(spare, |number, _| marks.has(Term(OPEN | number)));
        self.constants.sweep(spare, |number, token| {
            let keep = marks.has(Term(CONSTANT | number));
            if !keep {
                release(token, &mut self.keys, &mut self.blobs);
            }
            keep
        });
        // Without memory, the cells of freed terms stay until the next sweep.
        _ = self.compact_cells().and_then(|()| self.compact_strings());
        self.blobs.sort_free_places();
        for token in self.constants.iter_mut().filter(|token| token.kind == STST_BLOB) {
            let lower = self.blobs.lower(BlobIndex::new(token.value as usize));
            token.value = lower.map_or(token.value, |place| place.index() as u64);
        }
        self.blobs.sort_free_places();
        self.blob_bytes = self.blobs.iter().map(|blob| blob.len()).sum();
        self.constants.reindex(|known| hash_constant(known, &self.blobs));
        self.compounds.reindex(|known| hash_compound(known.functor, known.arguments(&self.cells)));
        self.opens.reindex(Open::wide_hash);
    }

    fn compact_cells(&mut self) -> Result<()> {
        let wide = self.compounds.iter().filter(|(_, compound)| compound.few > 2);
        let mut cells = Buf::new(self.heap());
        cells.reserve(wide.map(|(_, compound)| compound.arguments[1].0 as usize).sum())?;
        for compound in self.compounds.iter_mut().filter(|compound| compound.few > 2) {
            let start = Term(cells.len() as u32);
            cells.extend_reserved(compound.arguments(&self.cells));
            compound.arguments[0] = start;
        }
        self.cells = cells;
        Ok(())
    }

    fn compact_strings(&mut self) -> Result<()> {
        let mut strings = Buf::new(self.heap());
        strings.reserve(self.opens.iter().map(|(_, open)| open.len as usize).sum())?;
        for open in self.opens.iter_mut() {
            let start = strings.len() as u32;
            strings.extend_reserved(open.bytes(&self.strings));
            open.start = start;
        }
        self.strings = strings;
        Ok(())
    }
}

fn release(token: &Token, keys: &mut Keys, blobs: &mut Blobs) {
    match token.kind {
        STST_ATOM | STST_FUNCTOR => keys.release(token),
        STST_BLOB => _ = blobs.remove(BlobIndex::new(token.value as usize)),
        _ => {}
    }
}

impl Drop for Dictionary {
    fn drop(&mut self) {
        self.constants
            .iter()
            .for_each(|(_, token)| release(token, &mut self.keys, &mut self.blobs));
    }
}
