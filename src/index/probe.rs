//! A shape, made ready to read the keys of many ground rows.

use crate::arena::{Buf, Heap, short_cuts, work};
use crate::error::Result;
use crate::term::{Shape, Symbols, Term, Terms, all_ground, digest, same};
use crate::trie::{AnswerTrie, Row};

pub(crate) struct Probe {
    symbols: Buf<Term>,
    holes: Buf<usize>,
    /// If so every row fits, and the holes are the key's columns.
    plain: bool,
}

impl Probe {
    pub(super) fn new(shape: Shape, heap: &Heap) -> Result<Self> {
        let mut holes = Buf::new(heap);
        shape.holes().try_for_each(|hole| holes.push(hole))?;
        Ok(Self { symbols: Buf::of(shape.symbols(), heap)?, holes, plain: shape.is_plain() })
    }

    pub(crate) fn shape(&self) -> Shape<'_> {
        Shape::from_symbols(&self.symbols)
    }

    /// Whether every row matches the calls of this shape.
    pub(crate) fn takes_all(&self) -> bool {
        self.plain && self.holes.is_empty()
    }

    /// Whether a bucket has just the rows of one key.
    pub(crate) fn is_exact(&self) -> bool {
        self.holes.len() <= 2
    }

    /// A ground call finds its row in the trie's levels, and the most general one needs the log.
    pub(super) fn needs_buckets(&self) -> bool {
        !self.plain || (1..self.symbols.len()).contains(&self.holes.len())
    }

    /// Says whether a row is ground and fits the shape, and if so gives its key.
    #[inline]
    pub(crate) fn key(&self, terms: &Terms, row: &[Term], key: &mut Symbols) -> Result<bool> {
        work::count(1);
        if !all_ground(row) {
            return Ok(false);
        }
        if !self.plain {
            return self.shape().fit(terms, row, key, &mut Symbols::new());
        }
        key.clear();
        self.holes.iter().try_for_each(|&column| key.push(row[column])).map(|()| true)
    }

    #[inline]
    pub(super) fn digest(&self, terms: &Terms, row: &[Term]) -> Result<Option<u64>> {
        if let (true, &[column]) = (self.plain, &*self.holes) {
            work::count(1);
            return Ok(all_ground(row).then(|| digest(&[row[column]])));
        }
        let mut key = Symbols::new();
        Ok(self.key(terms, row, &mut key)?.then(|| digest(&key)))
    }

    /// How many rows from `first` on surely share a key. Answers tend to come in such runs.
    #[inline]
    pub(super) fn run(&self, trie: &AnswerTrie, first: Row) -> u32 {
        let (true, &[column]) =
            (self.plain && trie.is_ground() && short_cuts::are_on(), &*self.holes)
        else {
            return 1;
        };
        let terms = &trie.log()[first.0 as usize * trie.width() + column..];
        terms.iter().step_by(trie.width()).take_while(|&&term| term == terms[0]).count() as u32
    }

    /// The first ground row from `from` on that has a key.
    pub(super) fn find(
        &self,
        trie: &AnswerTrie,
        terms: &Terms,
        key: &[Term],
        from: Row,
    ) -> Result<Option<Row>> {
        let mut found = Symbols::new();
        let first = self.holes.first().zip(key.first()).filter(|_| self.plain);
        for row in trie.rows_since(from.0) {
            work::count(1);
            let terms_of_row = trie.row(row);
            if first.is_none_or(|(&column, &term)| terms_of_row[column] == term)
                && self.key(terms, terms_of_row, &mut found)?
                && same(&found, key)
            {
                return Ok(Some(row));
            }
        }
        Ok(None)
    }
}
