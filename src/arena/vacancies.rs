//! The free records of a buffer whose records never move. Once most are free, the pages that hold
//! nothing else go back to the system, and stop counting.

use super::{Buf, Heap, work};
use crate::error::Result;

/// So many bytes of a run that was given back start to count again at a time.
const STEP: usize = 1 << 14;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Vacancy {
    Taken,
    Free,
    /// Free, and all zeros.
    Blank,
}

/// What becomes of a buffer's free records, and of the room at its end.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Spare {
    GiveBack,
    /// The buffer is about to fill again.
    Keep,
}

#[derive(Clone, Copy)]
struct Run {
    start: u32,
    end: u32,
    /// How many bytes do not count until it is used.
    given_back: usize,
}

pub(crate) struct Vacancies {
    /// The last is used first.
    runs: Buf<Run>,
    record_bytes: usize,
}

impl Vacancies {
    pub(crate) fn new(heap: &Heap) -> Self {
        Self { runs: Buf::new(heap), record_bytes: 0 }
    }

    /// The record that `take` will remove, if there is one.
    #[inline(always)]
    pub(crate) fn next(&mut self) -> Result<Option<u32>> {
        self.runs.last().copied().map_or(Ok(None), |run| self.first_of(run))
    }

    fn first_of(&mut self, Run { start, end, given_back }: Run) -> Result<Option<u32>> {
        let later = (end - start - 1) as usize * self.record_bytes;
        if given_back > later {
            let (bytes, last) = (given_back.min(STEP.max(given_back - later)), self.runs.len() - 1);
            self.runs.heap().count(bytes)?;
            self.runs[last].given_back -= bytes;
        }
        Ok(Some(start))
    }

    /// It must follow `next`.
    #[inline]
    pub(crate) fn take(&mut self) -> Option<u32> {
        let run = self.runs.last_mut()?;
        let record = run.start;
        run.start += 1;
        if run.start == run.end {
            self.runs.pop();
        }
        Some(record)
    }

    /// Without memory for the list, the record waits for the next survey.
    pub(crate) fn put(&mut self, record: u32) {
        match self.runs.last_mut() {
            Some(run) if run.start == record + 1 => run.start = record,
            Some(run) if run.end == record => run.end += 1,
            _ => _ = self.runs.push(Run { start: record, end: record + 1, given_back: 0 }),
        }
    }

    /// Finds the free records anew, each `stride` elements long, and drops the blank ones at the end.
    pub(crate) fn survey<T: Copy>(
        &mut self,
        buffer: &mut Buf<T>,
        stride: usize,
        spare: Spare,
        vacancy: impl Fn(usize, &[T]) -> Vacancy,
    ) {
        let of = |buffer: &[T], nth: usize| vacancy(nth, &buffer[nth * stride..][..stride]);
        let count = buffer.len() / stride;
        work::count(count);
        let used = (0..count).rfind(|&nth| of(buffer, nth) != Vacancy::Blank);
        let mut end = used.map_or(0, |last| last + 1);
        *self = Self::new(buffer.heap());
        self.record_bytes = stride * size_of::<T>();
        buffer.truncate(end * stride);
        if spare == Spare::GiveBack {
            buffer.shrink();
        }
        let blank = (0..end).filter(|&nth| of(buffer, nth) == Vacancy::Blank);
        let is_sparse = spare == Spare::GiveBack && 2 * blank.count() > end;
        buffer.use_huge_pages(!is_sparse);
        while end > 0 {
            let kind = of(buffer, end - 1);
            let start = (0..end).rfind(|&nth| of(buffer, nth) != kind).map_or(0, |nth| nth + 1);
            if kind != Vacancy::Taken && self.runs.reserve(1).is_ok() {
                let hollow = is_sparse && kind == Vacancy::Blank;
                let given_back =
                    if hollow { buffer.give_back(start * stride..end * stride) } else { 0 };
                self.runs.push_reserved(Run { start: start as u32, end: end as u32, given_back });
            }
            end = start;
        }
        // The buffer grows into its spare room only after the last vacancy is taken.
        if let Some(last) = self.runs.first_mut().filter(|_| is_sparse) {
            last.given_back += buffer.give_back_room();
        }
    }
}

impl Drop for Vacancies {
    /// The buffer is counted whole when it is freed.
    fn drop(&mut self) {
        self.runs.heap().add(self.runs.iter().map(|run| run.given_back).sum());
    }
}
