//! The pending answer index: matching answers that others stored and this generator has yet to
//! find. It is keyed by row, so the trie needs no timestamp in its leaves.

use crate::arena::{Heap, Set};
use crate::error::Result;
use crate::term::{Term, hash_terms, same};
use crate::trie::AnswerTrie;

const SHORT: usize = 8;

/// Positions in the log.
pub(super) enum Pending {
    List { positions: [u32; SHORT], len: usize },
    Hashed(Set),
}

impl Pending {
    pub(super) fn new() -> Self {
        Self::List { positions: [0; SHORT], len: 0 }
    }

    pub(super) fn len(&self) -> usize {
        match self {
            Self::List { len, .. } => *len,
            Self::Hashed(set) => set.len(),
        }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = u32> {
        let (list, set) = match self {
            Self::List { positions, len } => (&positions[..*len], None),
            Self::Hashed(set) => (&[][..], Some(set)),
        };
        list.iter().copied().chain(set.into_iter().flat_map(Set::iter))
    }

    pub(super) fn find(&self, row: &[Term], trie: &AnswerTrie) -> Option<u32> {
        let is_it = |position| same(trie.row(position), row);
        match self {
            Self::List { positions, len } => {
                positions[..*len].iter().copied().find(|&at| is_it(at))
            }
            Self::Hashed(set) => set.find(hash_terms(row), is_it),
        }
    }

    pub(super) fn insert(&mut self, position: u32, trie: &AnswerTrie, heap: &Heap) -> Result<()> {
        let hash = |position| hash_terms(trie.row(position));
        match self {
            Self::List { positions, len } if *len < SHORT => {
                positions[*len] = position;
                *len += 1;
            }
            Self::List { positions, .. } => {
                let mut set = Set::new(heap);
                positions
                    .iter()
                    .chain([&position])
                    .try_for_each(|&at| set.insert(hash(at), at, hash))?;
                *self = Self::Hashed(set);
            }
            Self::Hashed(set) => set.insert(hash(position), position, hash)?,
        }
        Ok(())
    }

    pub(super) fn remove(&mut self, position: u32, trie: &AnswerTrie) {
        match self {
            Self::List { positions, len } => {
                if let Some(at) = positions[..*len].iter().position(|&other| other == position) {
                    *len -= 1;
                    positions[at] = positions[*len];
                }
            }
            Self::Hashed(set) => {
                set.remove(hash_terms(trie.row(position)), |other| other == position)
            }
        }
    }
}
