//! Abolishing: at once, or so that the old answers can be read until `collect`.

use super::*;
use crate::arena::work;
use crate::subgoal::State;
use crate::term::{Goal, Symbols, encode};
use crate::trie::FrameIndex;
use std::fmt::Write;

#[derive(Clone, Copy)]
pub(crate) struct Abolition<'a> {
    pub(crate) pattern: Option<Input<'a>>,
    /// Whether only the pattern's variant goes, in a variant table.
    pub(crate) exact: bool,
    pub(crate) while_evaluating: bool,
}

impl Space {
    /// The error that a whole table is to blame for.
    pub(crate) fn blame_table(&self, blame: Blame, table: TableIndex) -> Error {
        let mut text = trace::goal_text(self, table, &[]);
        _ = write!(text, "/{}", self.table(table).declaration().arity);
        self.culprit.set(text);
        Error::Blames(blame)
    }
}

fn refusal(space: &Space, table: TableIndex) -> Error {
    space.blame_table(Blame::Evaluating, table)
}

/// An entry's table, or every present table that may hold something. It needs no memory.
fn tables_of(
    space: &mut Space,
    entry: Option<EntryIndex>,
) -> impl Fn(&Space, usize) -> Option<TableIndex> + use<> {
    for nth in (0..space.news.used.members().len()).rev().take_while(|_| entry.is_none()) {
        work::count(1);
        let table = space.news.used.members()[nth];
        let is_bare = || space.tables.is_empty(table) && space.table(table).heap().used() == 0;
        if !space.tables.is_present(table) || is_bare() {
            space.news.used.remove_nth(nth);
        }
    }
    move |space, nth| match entry {
        Some(entry) => (nth == 0).then(|| space.table_of(entry)),
        None => space.news.used.members().get(nth).copied(),
    }
}

/// Empties a table, or all, and makes their handles stale. It needs no memory.
pub(crate) fn abolish(space: &mut Space, entry: Option<EntryIndex>) -> Result<()> {
    let table = tables_of(space, entry);
    if let Some(busy) =
        (0..).map_while(|nth| table(space, nth)).find(|&it| space.table(it).is_busy())
    {
        return Err(refusal(space, busy));
    }
    for nth in 0.. {
        let Some(table) = table(space, nth) else { break };
        empty(space, table, space.table(table).declaration().clone());
    }
    space.heap.trim();
    Ok(())
}

/// Puts a new table in the place of one that is not busy. The caller may go on to fill it.
pub(super) fn empty(space: &mut Space, index: TableIndex, declaration: Declaration) {
    space.release_words(index);
    space.news.forget_table(index);
    space.news.used.insert(index);
    space.tables.get(index).release_slots(&mut space.handles);
    space.tables.renew(index, declaration);
}

/// Frees a table that is no entry's any more.
pub(super) fn remove(space: &mut Space, table: TableIndex) {
    empty(space, table, space.table(table).declaration().clone());
    space.tables.remove(table);
}

/// Lets new calls of a table, or of all, compute afresh. The memory limit does not refuse it, since
/// it frees memory.
pub(crate) fn abolish_subgoals(
    space: &mut Space,
    entry: Option<EntryIndex>,
    abolition: Abolition,
) -> Result<()> {
    space.exempt(|space| match entry.zip(abolition.pattern) {
        Some((entry, pattern)) => abolish_matching(space, entry, pattern, abolition),
        None => replace_tables(space, entry, abolition.while_evaluating),
    })
}

fn replace_tables(
    space: &mut Space,
    entry: Option<EntryIndex>,
    while_evaluating: bool,
) -> Result<()> {
    let (table, mut old, mut new) =
        (tables_of(space, entry), Stack::<TableIndex>::new(), Stack::<TableIndex>::new());
    for table in (0..).map_while(|nth| table(space, nth)).filter(|&it| !space.tables.is_empty(it)) {
        if !while_evaluating && space.table(table).frames().evaluating() > 0 {
            return Err(refusal(space, table));
        }
        old.push(table)?;
    }
    // So that no table is made and then not listed.
    new.extend(&old).map(|()| new.clear())?;
    let outcome = old.iter().try_for_each(|&old| {
        let declaration = space.table(old).declaration().clone();
        new.push(space.tables.add(declaration, &mut space.news)?)
    });
    for &table in new.iter() {
        if outcome.is_ok() { space.tables.promote(table) } else { remove(space, table) }
    }
    outcome
}

fn abolish_matching(
    space: &mut Space,
    entry: EntryIndex,
    pattern: Input,
    abolition: Abolition,
) -> Result<()> {
    let (index, exact) = (space.table_of(entry), abolition.exact);
    let matching = space.matching(entry, pattern, exact)?;
    let is_saved = |space: &mut _, pattern: Input| files::is_saved(space, index, pattern, exact);
    if space.table(index).is_compiled() || space.with_input(index, pattern, is_saved)? {
        return replace_tables(space, Some(entry), abolition.while_evaluating);
    }
    let is_evaluating = |&frame: &_| space.table(index).frames().state(frame) == State::Evaluating;
    if !abolition.while_evaluating && matching.iter().any(is_evaluating) {
        return Err(refusal(space, index));
    }
    space.abolish_frames(index, &matching)
}

impl Space {
    /// As `Table::matching`.
    pub(crate) fn matching(
        &mut self,
        entry: EntryIndex,
        pattern: Input,
        exact: bool,
    ) -> Result<Stack<FrameIndex>> {
        self.find_frames(entry, pattern, |table, goal, terms| table.matching(goal, exact, terms))
    }

    /// The listed frame that is a pattern's variant, if there is one.
    pub(crate) fn variant(
        &mut self,
        entry: EntryIndex,
        pattern: Input,
    ) -> Result<Stack<FrameIndex>> {
        self.find_frames(entry, pattern, |table, goal, _| {
            Stack::of(table.calls().find(goal.call).as_slice())
        })
    }

    fn find_frames(
        &mut self,
        entry: EntryIndex,
        pattern: Input,
        find: impl FnOnce(&mut Table, Goal, &mut Terms) -> Result<Stack<FrameIndex>>,
    ) -> Result<Stack<FrameIndex>> {
        let index = self.table_of(entry);
        self.with_input(index, pattern, |space, pattern| {
            space.look(index, |space| {
                let ((table, context, _), mut call) = (space.open(index), Symbols::new());
                let variables =
                    encode(context.terms, pattern, table.declaration().arity, &mut call)?;
                find(table, Goal { call: &call, variables }, context.terms)
            })
        })
    }

    /// Keeps new calls from finding some listed frames, in a table of any mode. They can be read
    /// until they are collected.
    pub(crate) fn abolish_frames(
        &mut self,
        index: TableIndex,
        frames: &[FrameIndex],
    ) -> Result<()> {
        if frames.is_empty() {
            return Ok(());
        }
        self.tables.littered.insert(index);
        self.exempt(|space| {
            let (table, context, _) = space.open(index);
            table.unlist(frames, context.terms)
        })
    }
}
