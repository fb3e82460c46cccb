//! Typed indexes, and the vectors that take only their own type.

use super::{Buf, Heap, work};
use crate::error::Result;
use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

pub(crate) trait Idx: Copy + Ord {
    fn new(index: usize) -> Self;
    fn index(self) -> usize;
}

/// Declares a type of indexes below 2^31. Its top bit is set, so an `Option` of one is still four bytes.
macro_rules! index_type {
    ($(#[$doc:meta])* $visibility:vis struct $name:ident;) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        $visibility struct $name(std::num::NonZeroU32);

        impl $crate::arena::Idx for $name {
            fn new(index: usize) -> Self {
                Self(const { std::num::NonZeroU32::new(1 << 31).unwrap() } | index as u32)
            }

            fn index(self) -> usize {
                (self.0.get() & !(1 << 31)) as usize
            }
        }
    };
}
pub(crate) use index_type;

pub(crate) struct IndexVec<I, T>(Buf<T>, PhantomData<I>);

impl<I: Idx, T> IndexVec<I, T> {
    pub(crate) fn new(heap: &Heap) -> Self {
        Self(Buf::new(heap), PhantomData)
    }

    pub(crate) fn heap(&self) -> &Heap {
        self.0.heap()
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    /// The index that the next element will get.
    pub(crate) fn end(&self) -> I {
        I::new(self.len())
    }

    /// Makes sure that the next `push_reserved` succeeds.
    pub(crate) fn reserve(&mut self) -> Result<I> {
        self.0.reserve_index(1).map(|_| self.end())
    }

    pub(crate) fn push_reserved(&mut self, value: T) -> I {
        let index = self.end();
        self.0.push_reserved(value);
        index
    }

    #[inline]
    pub(crate) fn push(&mut self, value: T) -> Result<I> {
        self.reserve().map(|_| self.push_reserved(value))
    }

    pub(crate) fn get(&self, index: I) -> Option<&T> {
        self.0.get(index.index())
    }

    pub(crate) fn last(&self) -> Option<&T> {
        self.0.last()
    }

    /// Drops the elements from `end` on. If none is left, a large buffer goes too.
    pub(crate) fn truncate(&mut self, end: I) {
        if end.index() == 0 { self.0.reset() } else { self.0.truncate(end.index()) }
    }

    pub(crate) fn indexes_from(&self, first: I) -> impl DoubleEndedIterator<Item = I> + use<I, T> {
        (first.index()..self.len()).map(I::new)
    }

    pub(crate) fn indexes(&self) -> impl DoubleEndedIterator<Item = I> + use<I, T> {
        self.indexes_from(I::new(0))
    }

    pub(crate) fn iter(&self) -> std::slice::Iter<'_, T> {
        self.0.iter()
    }
}

impl<I: Idx, T> Index<I> for IndexVec<I, T> {
    type Output = T;

    fn index(&self, index: I) -> &T {
        &self.0[index.index()]
    }
}

impl<I: Idx, T> IndexMut<I> for IndexVec<I, T> {
    fn index_mut(&mut self, index: I) -> &mut T {
        &mut self.0[index.index()]
    }
}

enum Entry<I, T> {
    Used(T),
    Free(Option<I>),
}

/// An `IndexVec` whose elements can be removed. Their indexes are used again.
pub(crate) struct Slab<I, T> {
    entries: IndexVec<I, Entry<I, T>>,
    free: Option<I>,
    used: u32,
}

impl<I: Idx, T> Slab<I, T> {
    pub(crate) fn new(heap: &Heap) -> Self {
        Self { entries: IndexVec::new(heap), free: None, used: 0 }
    }

    pub(crate) fn len(&self) -> usize {
        self.used as usize
    }

    /// Makes sure that the next `insert` succeeds, and says which index it will give.
    pub(crate) fn reserve(&mut self) -> Result<I> {
        self.free.map_or_else(|| self.entries.reserve(), Ok)
    }

    #[inline(always)]
    pub(crate) fn insert(&mut self, value: T) -> Result<I> {
        let index = self.reserve()?;
        if self.free.is_none() {
            self.entries.push_reserved(Entry::Used(value));
        } else if let Entry::Free(next) =
            std::mem::replace(&mut self.entries[index], Entry::Used(value))
        {
            self.free = next;
        }
        self.used += 1;
        Ok(index)
    }

    #[inline]
    pub(crate) fn remove(&mut self, index: I) -> T {
        let freed = Entry::Free(self.free.replace(index));
        let Entry::Used(value) = std::mem::replace(&mut self.entries[index], freed) else {
            unreachable!("an element is removed once")
        };
        self.used -= 1;
        if self.used == 0 {
            self.entries.truncate(I::new(0));
            self.free = None;
        }
        value
    }

    pub(crate) fn get(&self, index: I) -> Option<&T> {
        match self.entries.get(index)? {
            Entry::Used(value) => Some(value),
            Entry::Free(_) => None,
        }
    }

    /// The first index in use after one, or of all.
    pub(crate) fn next_used(&self, after: Option<I>) -> Option<I> {
        let first = I::new(after.map_or(0, |index| index.index() + 1));
        self.entries.indexes_from(first).find(|&index| self.get(index).is_some())
    }

    /// Every index is below this.
    pub(crate) fn end(&self) -> usize {
        self.entries.len()
    }

    pub(crate) fn heap(&self) -> &Heap {
        self.entries.heap()
    }

    /// Has the lowest free indexes used first, and gives back the room of those at the end.
    pub(crate) fn sort_free_places(&mut self) {
        let end = self.indexes().next_back().map_or(0, |last| last.index() + 1);
        self.entries.0.truncate(end);
        self.entries.0.shrink();
        self.free = None;
        for index in self.entries.indexes().rev() {
            if let Entry::Free(next) = &mut self.entries[index] {
                *next = self.free.replace(index);
            }
        }
    }

    /// Moves an element to the first free index, if that is lower. Its old index is lost until the
    /// free places are sorted.
    pub(crate) fn lower(&mut self, index: I) -> Option<I> {
        let place = self.free.filter(|&free| free < index)?;
        self.entries.0.swap(place.index(), index.index());
        let Entry::Free(next) = self.entries[index] else { unreachable!("the place was free") };
        self.free = next;
        Some(place)
    }

    pub(crate) fn indexes(&self) -> impl DoubleEndedIterator<Item = I> {
        work::count(self.end());
        self.entries.indexes().filter(|&index| self.get(index).is_some())
    }

    pub(crate) fn get_mut(&mut self, index: I) -> Option<&mut T> {
        self.get(index)?;
        Some(&mut self[index])
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &T> {
        self.indexes().map(|index| &self[index])
    }

    pub(crate) fn iter_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.entries
            .0
            .iter_mut()
            .filter_map(|it| if let Entry::Used(it) = it { Some(it) } else { None })
    }
}

impl<I: Idx, T> Index<I> for Slab<I, T> {
    type Output = T;

    #[inline]
    fn index(&self, index: I) -> &T {
        self.get(index).expect("an element that is in use")
    }
}

impl<I: Idx, T> IndexMut<I> for Slab<I, T> {
    #[inline(always)]
    fn index_mut(&mut self, index: I) -> &mut T {
        match &mut self.entries[index] {
            Entry::Used(value) => value,
            Entry::Free(_) => unreachable!("an element that is in use"),
        }
    }
}

/// Some indexes, in the order in which they came.
pub(crate) struct IndexSet<I> {
    members: Buf<I>,
    is_member: Buf<bool>,
}

impl<I: Idx> IndexSet<I> {
    pub(crate) fn new(heap: &Heap) -> Self {
        Self { members: Buf::new(heap), is_member: Buf::new(heap) }
    }

    /// Makes sure that an index can be inserted from now on.
    pub(crate) fn reserve(&mut self, index: I) -> Result<()> {
        self.members.reserve((index.index() + 1).saturating_sub(self.members.len()))?;
        self.is_member.pad(index.index() + 1, false)
    }

    #[inline]
    pub(crate) fn insert(&mut self, index: I) {
        if !std::mem::replace(&mut self.is_member[index.index()], true) {
            self.members.push_reserved(index);
        }
    }

    pub(crate) fn members(&self) -> &[I] {
        &self.members
    }

    /// The last member takes its place.
    pub(crate) fn remove_nth(&mut self, nth: usize) {
        let last = self.members.len() - 1;
        self.is_member[self.members[nth].index()] = false;
        self.members.swap(nth, last);
        self.members.pop();
    }
}
