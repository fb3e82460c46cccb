//! Numbers records densely, and finds them again. A record keeps its number until it is removed.

use super::STST_MAX_TERMS;
use crate::arena::{Buf, Heap, Idx, Places, Spare, Vacancies, Vacancy, index_type, work};
use crate::error::{Error, Limit, Result};

pub(super) trait Record: Copy {
    /// All zeros.
    const FREE: Self;
    fn is_free(&self) -> bool;
}

index_type! {
    struct Number;
}

pub(super) struct Interner<R> {
    records: Buf<R>,
    places: Places<Number>,
    free: Vacancies,
}

fn hashed<R: Record>(all: &[R], hash: impl Fn(&R) -> u64) -> impl Iterator<Item = (u64, Number)> {
    let used = all.iter().enumerate().filter(|(_, record)| !record.is_free());
    used.map(move |(place, record)| (hash(record), Number::new(place)))
}

impl<R: Record> Interner<R> {
    pub(super) fn new(heap: &Heap) -> Self {
        Self { records: Buf::new(heap), places: Places::new(heap), free: Vacancies::new(heap) }
    }

    pub(super) fn len(&self) -> usize {
        self.places.len()
    }

    /// Every number is below this.
    pub(super) fn end(&self) -> u32 {
        self.records.len() as u32
    }

    pub(super) fn get(&self, number: u32) -> Option<&R> {
        self.records.get(number as usize)
    }

    pub(super) fn get_mut(&mut self, number: u32) -> &mut R {
        &mut self.records[number as usize]
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (u32, &R)> {
        (0..).zip(self.records.iter()).filter(|(_, record)| !record.is_free())
    }

    pub(super) fn iter_mut(&mut self) -> impl Iterator<Item = &mut R> {
        self.records.iter_mut().filter(|record| !record.is_free())
    }

    #[inline(always)]
    pub(super) fn find(&self, hash: u64, is_it: impl Fn(&R) -> bool) -> Option<u32> {
        work::count(1);
        let is_it = |place: Number| self.records.get(place.index()).is_some_and(&is_it);
        self.places.find(hash, is_it).map(|place| place.index() as u32)
    }

    #[inline]
    pub(super) fn add(&mut self, hash: u64, record: R, rehash: impl Fn(&R) -> u64) -> Result<u32> {
        let place = match self.free.next()? {
            Some(place) => place,
            None if self.end() >= STST_MAX_TERMS => return Err(Error::Limit(Limit::Terms)),
            None => self.records.reserve_index(1)?,
        };
        let all = || hashed(&self.records, rehash);
        self.places.insert(hash, Number::new(place as usize), self.records.len() + 1, all)?;
        match self.free.take() {
            Some(_) => self.records[place as usize] = record,
            None => self.records.push_reserved(record),
        }
        Ok(place)
    }

    /// Undoes the latest `add` that is not undone yet.
    pub(super) fn undo(&mut self, place: u32, hash: u64) {
        self.places.remove(hash, Number::new(place as usize));
        if place + 1 == self.end() {
            self.records.pop();
        } else {
            self.records[place as usize] = R::FREE;
            self.free.put(place);
        }
    }

    /// Removes the records that `keep` refuses. `reindex` must follow.
    pub(super) fn sweep(&mut self, spare: Spare, mut keep: impl FnMut(u32, &R) -> bool) {
        for (number, record) in (0..).zip(self.records.iter_mut()) {
            if !record.is_free() && !keep(number, record) {
                *record = R::FREE;
            }
        }
        let vacancy = |_, it: &[R]| if it[0].is_free() { Vacancy::Blank } else { Vacancy::Taken };
        self.free.survey(&mut self.records, 1, spare, vacancy);
    }

    /// Finds the records that a sweep has left. Without memory it only gives less back.
    pub(super) fn reindex(&mut self, rehash: impl Fn(&R) -> u64) {
        self.places.refill(self.iter().count(), self.records.len(), hashed(&self.records, rehash));
    }
}
