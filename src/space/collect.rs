//! Freeing what was abolished, and the terms that nothing names any more.

use super::*;
use crate::term::Marks;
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
    for index in space.tables.indexes() {
        let Some(Tenant { table, .. }) = space.tables.get(index) else { continue };
        let unused =
            held.binary_search_by_key(&index, |&(table, _)| table).is_err() && !table.is_busy();
        if unused && space.table_of(table.declaration().entry) != index {
            abolish::remove(space, index);
            continue;
        }
        let (host, (table, context, handles)) = (space.host, space.open(index));
        let is_held = |frame| held.binary_search(&(index, Some(frame))).is_ok();
        let freed =
            table.free_abolished(is_held, (handles, context.news), |word| host.release_word(word));
        context.terms.note_freed(freed);
        if freed > 0 {
            collect_own(space, index)?;
        }
    }
    collect_shared(space, Some(values))
}

/// Frees the terms of superseded answers. It is for each time that a moded table's terms double.
#[cold]
pub(super) fn collect_superseded(space: &mut Space, table: TableIndex) {
    // Without memory for the marks, they stay until the next time.
    _ = match space.tables[table].terms {
        Some(_) => collect_own(space, table),
        None => collect_shared(space, None),
    };
}

fn collect_own(space: &mut Space, table: TableIndex) -> Result<()> {
    if let Tenant { table, terms: Some(terms), .. } = &mut space.tables[table]
        && terms.is_collection_due(table.weight())
    {
        let mut marks = Marks::new(terms)?;
        table.mark(terms, &mut marks)?;
        terms.sweep(&marks);
    }
    Ok(())
}

/// Without the host's values, every reference that it was ever given stays good.
fn collect_shared(space: &mut Space, values: Option<&[u64]>) -> Result<()> {
    let terms = &mut space.shared_terms;
    let sharing =
        || space.tables.iter().filter(|tenant| tenant.terms.is_none()).map(|tenant| &tenant.table);
    let in_use = sharing().map(Table::weight).sum();
    let all_goes = in_use == 0 && values.is_some_and(<[u64]>::is_empty);
    if !all_goes && !terms.is_collection_due(in_use) {
        return Ok(());
    }
    let mut marks = Marks::new(terms)?;
    sharing().try_for_each(|table| table.mark(terms, &mut marks))?;
    match values {
        Some(values) => values.iter().try_for_each(|&value| marks.add_held(terms, value))?,
        None => marks.add_lent(terms)?,
    }
    terms.sweep(&marks);
    for table in space.tables.indexes() {
        if space.tables.get(table).is_some() {
            space.tables[table].attachment.iter_mut().for_each(|it| it.forget_references());
        }
    }
    Ok(())
}
