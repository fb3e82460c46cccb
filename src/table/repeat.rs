//! The shortest path of all. Most of what a join derives is a repeat, for the same generator and
//! with the same prefix as the answer before it.

use super::*;
use crate::term::{Term, Token};

/// The widest rows that have short cuts.
pub(super) const WIDEST: usize = 4;

/// A generator whose latest answer was a repeat, decided by membership alone. Any change to any
/// table forgets it, so its handle needs no second check.
#[derive(Clone, Copy)]
pub(super) struct Repeater {
    handle: u64,
    table: u32,
    store: u32,
    variables: usize,
    width: usize,
    template: [Term; WIDEST],
}

impl Repeater {
    #[inline(always)]
    fn repeats<const WIDTH: usize>(&self, table: &Table, tokens: &[Token]) -> Option<bool> {
        let bound = |column: usize| match self.template[column].as_variable() {
            _ if column >= WIDTH => Some(Term::default()),
            Some(number) => table.terms.known_atomic(tokens.get(number as usize)?),
            None => Some(self.template[column]),
        };
        let row = [bound(0)?, bound(1)?, bound(2)?, bound(3)?];
        Some(table.stores.all.get(self.store as usize)?.trie.has_near_latest(&row[..WIDTH]))
    }
}

impl Space {
    /// The frame is evaluating, in order, and has a flat template of at most `WIDEST` columns.
    #[inline]
    pub(super) fn note_repeat(&mut self, at: FrameRef) {
        let (handle, table) = (self.frame_handle(at), self.table(at.table));
        let (frame, columns) = (table.frame(at.id), table.template(at.id));
        self.repeater = Some(Repeater {
            handle,
            table: at.table,
            store: frame.store,
            variables: frame.variables as usize,
            width: columns.len(),
            template: std::array::from_fn(|column| {
                columns.get(column).copied().unwrap_or_default()
            }),
        });
    }

    /// Says whether an answer is surely a repeat, and if so counts it.
    #[inline(always)]
    pub(crate) fn repeats_quickly(&mut self, frame: u64, tokens: &[Token]) -> bool {
        let Some(known) = &self.repeater else { return false };
        if known.handle != frame || known.variables != tokens.len() {
            return false;
        }
        let table = &mut self.tables[known.table as usize];
        let repeats = match known.width {
            1 => known.repeats::<1>(table, tokens),
            2 => known.repeats::<2>(table, tokens),
            3 => known.repeats::<3>(table, tokens),
            _ => known.repeats::<WIDEST>(table, tokens),
        };
        repeats == Some(true) && {
            table.count_repeat();
            true
        }
    }
}
