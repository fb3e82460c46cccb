//! Abolishing for all spaces. Each drops its copies at its next call outside an evaluation.

use super::*;
use crate::term::{encode, unify};

/// Removes from the pool what was just abolished from a table, or from all.
pub(crate) fn abolish(
    space: &mut Space,
    entry: Option<EntryIndex>,
    pattern: Option<Input>,
    exact: bool,
) {
    let Some(member) = space.pooled.as_ref() else { return };
    let Some(entry) = entry else {
        let shelves = member.shelves.iter().flatten();
        return member.pool.tick(|time| shelves.for_each(|shelf| shelf.clear(time)));
    };
    let Some(shelf) = member.shelf(entry).cloned() else { return };
    let Some(pattern) = pattern else { return member.pool.tick(|time| shelf.clear(time)) };
    let (pool, table) = (member.pool.clone(), space.table_of(entry));
    files::forget_images(space, table);
    pool.tick(|time| {
        let removed = space.with_input(table, pattern, |space, pattern| {
            space.look(table, |space| remove(space, table, &shelf, (pattern, exact), time))
        });
        // Without memory to choose, more goes than was asked.
        removed.unwrap_or_else(|_| shelf.clear(time));
    });
}

fn remove(
    space: &mut Space,
    table: TableIndex,
    shelf: &Shelf,
    (pattern, exact): (Input, bool),
    time: u64,
) -> Result<()> {
    let (table, terms) = space.tables.open(table);
    let (declaration, mut tuple, mut record) = (table.declaration(), Symbols::new(), Record::new());
    let variables = encode(terms, pattern, declaration.arity, &mut tuple)?;
    spell_call(terms, &tuple, &mut record)?;
    let only = match exact && declaration.mode == Mode::Variant {
        true => Some((&*record, None)),
        false => pattern_of(&tuple).map(|like| (&*record, Some(like))),
    };
    let mut unifies = |call: &[u8]| {
        let mut other = Symbols::new();
        intern(terms, call, &mut other)?;
        unify(terms, Goal { call: &tuple, variables }, &other, &mut Symbols::new())
    };
    shelf.remove(time, only, |call| unifies(call).unwrap_or(true));
    Ok(())
}
