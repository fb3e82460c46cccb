//! Freeing what was abolished, and the terms that nothing names any more.

use super::*;
use crate::trie::FrameIndex;

/// A table that is in use, and a frame of it if it is one that is used.
pub(crate) type Held = (TableIndex, Option<FrameIndex>);

/// `values` are the host's, and may be anything. `scheduled` is what the scheduler names.
pub(crate) fn collect(
    space: &mut Space,
    values: &[u64],
    mut scheduled: impl Iterator<Item = Held>,
) -> Result<()> {
    let mut held = Stack::<Held>::new();
    scheduled.try_for_each(|it| held.push(it))?;
    for &value in values {
        let cursor = space.locate(value).map(|cursor| (cursor.table, cursor.source.frame()));
        let frame = space.frame_ref(value).map(|at| (at.table, Some(at.frame)));
        cursor.or(frame).map_or(Ok(()), |it| held.push(it))?;
    }
    held.sort_distinct();
    let mut last = None;
    while let Some(index) = space.tables.after(last) {
        let table = space.table(*last.insert(index));
        let unused =
            held.binary_search_by_key(&index, |&(table, _)| table).is_err() && !table.is_busy();
        if unused && space.table_of(table.declaration().entry) != index {
            abolish::remove(space, index);
            continue;
        }
        let (host, (table, context, handles)) = (space.host.clone(), space.open(index));
        let is_held = |frame| held.binary_search(&(index, Some(frame))).is_ok();
        let freed =
            table.free_abolished(is_held, (handles, context.news), |word| host.release_word(word));
        context.terms.note_freed(freed);
        if freed > 0 {
            space.tables.collect_own(index)?;
        }
    }
    space.tables.collect_shared(Some(values))
}

/// Frees the terms of superseded answers. It is for each time that a moded table's terms double.
#[cold]
pub(super) fn collect_superseded(space: &mut Space, table: TableIndex) {
    // Without memory for the marks, they stay until the next time.
    _ = match space.tables.shares_terms(table) {
        true => space.tables.collect_shared(None),
        false => space.tables.collect_own(table),
    };
}
