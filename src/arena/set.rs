//! A hash set of small values, usually indexes, whose keys the caller keeps elsewhere.

use super::Heap;
use crate::error::{Error, Result};
use hashbrown::HashTable;

#[inline]
pub(crate) fn hash(word: u64) -> u64 {
    let product = u128::from(word ^ 0x243f_6a88_85a3_08d3) * 0x9e37_79b9_7f4a_7c15;
    (product >> 64) as u64 ^ product as u64
}

/// Keeps eight consecutive words in neighbouring slots. Terms are numbered densely and often met
/// in order, so that saves most cache misses. The set's tags, the top bits, still differ.
#[inline]
pub(crate) fn hash_near(word: u64) -> u64 {
    hash(word >> 3).wrapping_add((word & 7) * (1 << 57 | 1))
}

/// For a trie's edge, or any other pair.
#[inline]
pub(crate) fn hash_pair(high: u32, low: u32) -> u64 {
    hash_near(u64::from(high) << 32 | u64::from(low))
}

/// The part of a hash that a set uses, to keep beside a value so that growing reads no key.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct ShortHash(u32);

impl ShortHash {
    pub(crate) const fn of(hash: u64) -> Self {
        Self((hash >> 57 << 25 | hash & ((1 << 25) - 1)) as u32)
    }

    pub(crate) fn widen(self) -> u64 {
        u64::from(self.0) << 32 | u64::from(self.0)
    }
}

#[inline]
pub(crate) fn hash_bytes(bytes: &[u8]) -> u64 {
    let (words, rest) = bytes.as_chunks();
    let last = match bytes.last_chunk() {
        Some(&last) => u64::from_le_bytes(last),
        None => rest.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)),
    };
    let mix = |sum, &word| hash(sum ^ u64::from_le_bytes(word));
    hash(words.iter().fold(hash(bytes.len() as u64), mix) ^ last)
}

pub(crate) struct Set<T = u32>(HashTable<T, Heap>);

impl<T: Copy> Set<T> {
    pub(crate) fn new(heap: &Heap) -> Self {
        Self(HashTable::new_in(heap.clone()))
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether most of its room is spare.
    pub(crate) fn is_sparse(&self) -> bool {
        self.0.allocation_size() > 8 * (self.len() + 4) * (size_of::<T>() + 1)
    }

    #[inline(always)]
    pub(crate) fn find(&self, hash: u64, is_it: impl Fn(T) -> bool) -> Option<T> {
        self.0.find(hash, |&value| is_it(value)).copied()
    }

    /// The values that may have this hash.
    pub(crate) fn candidates(&self, hash: u64) -> impl Iterator<Item = T> {
        self.0.iter_hash(hash).copied()
    }

    /// Adds a value that is not there. `rehash` is asked about the old values only.
    #[inline]
    pub(crate) fn insert(&mut self, hash: u64, value: T, rehash: impl Fn(T) -> u64) -> Result<()> {
        self.reserve(&rehash)?;
        self.0.insert_unique(hash, value, |&old| rehash(old));
        Ok(())
    }

    /// As `insert`, for values whose keys lie in order in a large array. A full set is built anew
    /// from `all` the old values, which reads that array in order and not at random.
    #[inline]
    pub(crate) fn insert_or_rebuild<I: Iterator<Item = (u64, T)>>(
        &mut self,
        hash: u64,
        value: T,
        all: impl FnOnce() -> I,
    ) -> Result<()> {
        if self.0.len() == self.0.capacity() {
            self.rebuild(2 * self.len().max(1), all())?;
        }
        self.0.insert_unique(hash, value, |_| unreachable!("there is room"));
        Ok(())
    }

    #[cold]
    pub(crate) fn rebuild(
        &mut self,
        capacity: usize,
        all: impl Iterator<Item = (u64, T)>,
    ) -> Result<()> {
        let mut larger = HashTable::new_in(self.0.allocator().clone());
        let no_rehash = |_: &T| unreachable!("there is room");
        larger.try_reserve(capacity, no_rehash).map_err(|_| Error::Memory)?;
        all.for_each(|(hash, value)| _ = larger.insert_unique(hash, value, no_rehash));
        self.0 = larger;
        Ok(())
    }

    /// Makes room for one more value.
    pub(crate) fn reserve(&mut self, rehash: impl Fn(T) -> u64) -> Result<()> {
        self.0.try_reserve(1, |&old| rehash(old)).map_err(|_| Error::Memory)
    }

    /// Puts a value in place of the one that `is_it` accepts, and gives that; or else adds it.
    pub(crate) fn replace_reserved(
        &mut self,
        hash: u64,
        value: T,
        is_it: impl Fn(T) -> bool,
    ) -> Option<T> {
        let old = self.find_mut(hash, is_it).map(|old| std::mem::replace(old, value));
        if old.is_none() {
            self.0.insert_unique(hash, value, |_| unreachable!("room was reserved"));
        }
        old
    }

    #[inline]
    pub(crate) fn find_mut(&mut self, hash: u64, is_it: impl Fn(T) -> bool) -> Option<&mut T> {
        self.0.find_mut(hash, |&value| is_it(value))
    }

    /// Gives back the room, if most of it is spare and there is memory for the move.
    pub(crate) fn shrink(&mut self, hash: impl Fn(T) -> u64) {
        let mut smaller = Self::new(self.0.allocator());
        if self.is_sparse()
            && smaller.rebuild(self.len(), self.iter().map(|it| (hash(it), it))).is_ok()
        {
            *self = smaller;
        }
    }

    pub(crate) fn retain(&mut self, mut keep: impl FnMut(T) -> bool) {
        self.0.retain(|value| keep(*value));
    }

    pub(crate) fn remove(&mut self, hash: u64, is_it: impl Fn(T) -> bool) {
        if let Ok(entry) = self.0.find_entry(hash, |&value| is_it(value)) {
            entry.remove();
        }
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = T> {
        self.0.iter().copied()
    }
}
