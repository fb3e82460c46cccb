//! Strings of numbers, each kept once, end to end.

use crate::arena::{Buf, Heap, Set, work};
use crate::error::Result;

pub(super) struct Records<T> {
    elements: Buf<T>,
    /// Where each record starts, and where the last one ends.
    starts: Buf<u64>,
    numbers: Set<usize>,
    hash: fn(&[T]) -> u64,
}

fn record<'a, T>(elements: &'a [T], starts: &[u64], number: usize) -> &'a [T] {
    &elements[starts[number] as usize..starts[number + 1] as usize]
}

impl<T: Copy + PartialEq> Records<T> {
    pub(super) fn new(hash: fn(&[T]) -> u64, heap: &Heap) -> Result<Self> {
        let starts = Buf::of(&[0], heap)?;
        Ok(Self { elements: Buf::new(heap), starts, numbers: Set::new(heap), hash })
    }

    pub(super) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub(super) fn elements(&self) -> &[T] {
        &self.elements
    }

    pub(super) fn starts(&self) -> &[u64] {
        &self.starts
    }

    pub(super) fn get(&self, number: usize) -> &[T] {
        record(&self.elements, &self.starts, number)
    }

    /// Each record's hash and number.
    pub(super) fn hashes(&self) -> impl Iterator<Item = (u64, u64)> {
        (0..self.len()).map(|number| ((self.hash)(self.get(number)), number as u64))
    }

    /// Gives a record's number. A new one gets the next.
    pub(super) fn intern(&mut self, mut new: impl Iterator<Item = T>) -> Result<usize> {
        let (start, number) = (self.elements.len(), self.len());
        new.try_for_each(|element| self.elements.push(element))?;
        // The set takes its slot from the low bits, and the file's hash is best in the high ones.
        let (new, hash) = (&self.elements[start..], |it| crate::arena::hash((self.hash)(it)));
        let wanted = hash(new);
        work::count(new.len());
        if let Some(number) = self.numbers.find(wanted, |number| self.get(number) == new) {
            self.elements.truncate(start);
            return Ok(number);
        }
        self.starts.push(self.elements.len() as u64)?;
        let rehash = |old| hash(record(&self.elements, &self.starts, old));
        self.numbers.insert(wanted, number, rehash).map(|()| number)
    }
}
