//! Freeing what was abolished, and the terms that nothing names any more.

use super::*;
use crate::answers::StoreIndex;
use crate::arena::{Spare, work};
use crate::subgoal::Source;
use crate::table::Readers;
use crate::trie::FrameIndex;

/// A table that is in use, and a frame of it if it is one that is used.
pub(crate) type Held = (TableIndex, Option<FrameIndex>);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Use {
    Frame(FrameIndex),
    Store(StoreIndex),
    /// A cursor of the scheduler that has no frame, and may read any store.
    Stores,
    Table,
}

/// All that is in use, in order, as one table sees it.
struct Uses<'a>(TableIndex, &'a [(TableIndex, Use)]);

impl Uses<'_> {
    fn has(&self, what: Use) -> bool {
        self.1.binary_search(&(self.0, what)).is_ok()
    }
}

impl Readers for Uses<'_> {
    fn read_frame(&self, frame: FrameIndex) -> bool {
        self.has(Use::Frame(frame))
    }

    fn read_store(&self, store: StoreIndex) -> bool {
        self.has(Use::Store(store)) || self.has(Use::Stores)
    }
}

/// `values` are the host's, and may be anything. `scheduled` is what the scheduler names.
pub(crate) fn collect(
    space: &mut Space,
    values: &[u64],
    scheduled: impl Iterator<Item = Held>,
) -> Result<()> {
    // What stays is moved to smaller buffers before the large ones go.
    space.exempt(|space| {
        if !space.tables.littered.members().is_empty() {
            collect_tables(space, &uses(space, values, scheduled)?)?;
        }
        space.tables.collect_shared(Some(values), &space.news, Spare::GiveBack)
    })?;
    space.heap.trim();
    Ok(())
}

fn uses(
    space: &Space,
    values: &[u64],
    scheduled: impl Iterator<Item = Held>,
) -> Result<Stack<(TableIndex, Use)>> {
    let mut uses = Stack::new();
    let mut delays = Stack::<u64>::new();
    for (table, frame) in scheduled {
        uses.push((table, frame.map_or(Use::Stores, Use::Frame)))?;
    }
    uses.sort_distinct();
    // Until an answer is settled, it matters what became of those that it rests on.
    for &(table, what) in uses.iter().filter(|_| space.negates) {
        let Use::Frame(frame) = what else { continue };
        negation::unsettled(space, FrameRef { table, frame })
            .try_for_each(|it| delays.extend(it))?;
    }
    for &value in values.iter().chain(&*delays) {
        let cursor = space.locate(value).map(|cursor| match cursor.source {
            Source::View(view) => (cursor.table, Use::Store(view.store)),
            source => (cursor.table, source.frame().map_or(Use::Table, Use::Frame)),
        });
        let frame = space.frame_ref(value).map(|at| (at.table, Use::Frame(at.frame)));
        cursor.or(frame).map_or(Ok(()), |it| uses.push(it))?;
    }
    work::count(uses.len());
    uses.sort_distinct();
    Ok(uses)
}

fn collect_tables(space: &mut Space, uses: &[(TableIndex, Use)]) -> Result<()> {
    for nth in (0..space.tables.littered.members().len()).rev() {
        work::count(1);
        let index = space.tables.littered.members()[nth];
        let is_present = space.tables.is_present(index);
        let is_held = uses.binary_search_by_key(&index, |&(table, _)| table).is_ok();
        if !is_present && !is_held && !space.table(index).is_busy() {
            space.tables.littered.remove_nth(nth);
            abolish::remove(space, index);
            continue;
        }
        let (table, mut context, handles) = space.open(index);
        if table.collect(&Uses(index, uses), handles, &mut context) {
            space.tables.collect_own(index, Spare::GiveBack)?;
        }
        if is_present && !space.table(index).has_abolished() {
            space.tables.littered.remove_nth(nth);
        }
    }
    Ok(())
}

/// Frees the terms of superseded answers. It is for each time that a moded table's terms double.
#[cold]
pub(super) fn collect_superseded(space: &mut Space, table: TableIndex) {
    // Without memory for the marks, they stay until the next time.
    _ = match space.tables.shares_terms(table) {
        true => space.tables.collect_shared(None, &space.news, Spare::Keep),
        false => space.tables.collect_own(table, Spare::Keep),
    };
}
