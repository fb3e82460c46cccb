//! Tuples that come and go one at a time. Their owners know their lengths.

use crate::arena::{Cell, Heap, Pool};
use crate::error::Result;
use crate::term::Term;

const INLINE: usize = 2;

/// A short tuple, or where a longer one starts.
#[derive(Clone, Copy)]
pub(super) struct Row([Term; INLINE]);

pub(super) struct Rows(Pool<Term>);

fn class_of(length: usize) -> u32 {
    length.next_power_of_two().ilog2()
}

impl Rows {
    pub(super) fn new(heap: &Heap) -> Self {
        Self(Pool::new(heap))
    }

    pub(super) fn add(&mut self, tuple: &[Term]) -> Result<Row> {
        let mut row = [Term::default(); INLINE];
        if tuple.len() <= INLINE {
            row[..tuple.len()].copy_from_slice(tuple);
        } else {
            let start = self.0.allocate(class_of(tuple.len()))?;
            self.0.block_mut(start, class_of(tuple.len()))[..tuple.len()].copy_from_slice(tuple);
            row[0] = Term::from_word(start);
        }
        Ok(Row(row))
    }

    pub(super) fn get<'a>(&'a self, row: &'a Row, length: usize) -> &'a [Term] {
        let cells =
            if length <= INLINE { &row.0 } else { self.0.block(row.0[0].word(), class_of(length)) };
        &cells[..length]
    }

    pub(super) fn remove(&mut self, row: Row, length: usize) {
        if length > INLINE {
            self.0.release(row.0[0].word(), class_of(length));
        }
    }
}
