//! Abolishing: at once, or so that the old answers can be read until `collect`.

use super::*;
use crate::answers::Truth;
use crate::subgoal::State;
use crate::table::{Horizon, Role};
use crate::term::{Symbols, encode, unify};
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

/// Empties tables, and makes their handles stale. It needs no memory.
pub(crate) fn abolish(
    space: &mut Space,
    entries: impl Iterator<Item = EntryIndex> + Clone,
) -> Result<()> {
    if let Some(busy) =
        entries.clone().map(|it| space.table_of(it)).find(|&it| space.table(it).is_busy())
    {
        return Err(refusal(space, busy));
    }
    for entry in entries {
        let table = space.table_of(entry);
        empty(space, table, space.table(table).declaration().clone());
    }
    Ok(())
}

/// Puts a new table in the place of one that is not busy.
pub(super) fn empty(space: &mut Space, index: TableIndex, declaration: Declaration) {
    space.release_words(index);
    space.news.forget_table(index);
    space.tables.get(index).release_slots(&mut space.handles);
    space.tables.renew(index, declaration);
}

/// Frees a table that is no entry's any more.
pub(super) fn remove(space: &mut Space, table: TableIndex) {
    empty(space, table, space.table(table).declaration().clone());
    space.tables.remove(table);
}

/// Lets new calls compute afresh. The memory limit does not refuse it, since it frees memory.
pub(crate) fn abolish_subgoals(
    space: &mut Space,
    mut entries: impl Iterator<Item = EntryIndex> + Clone,
    abolition: Abolition,
) -> Result<()> {
    space.exempt(|space| {
        let Some(pattern) = abolition.pattern else {
            return replace_tables(space, entries, abolition.while_evaluating);
        };
        entries.try_for_each(|entry| {
            let table = space.table_of(entry);
            space.with_input(table, pattern, |space, pattern| {
                abolish_matching(space, table, pattern, abolition)
            })
        })
    })
}

fn replace_tables(
    space: &mut Space,
    entries: impl Iterator<Item = EntryIndex>,
    while_evaluating: bool,
) -> Result<()> {
    let mut replaced = Stack::<(TableIndex, Option<TableIndex>)>::new();
    for table in entries.map(|entry| space.table_of(entry)).filter(|&it| !space.tables.is_empty(it))
    {
        if !while_evaluating && space.table(table).frames().evaluating() > 0 {
            return Err(refusal(space, table));
        }
        replaced.push((table, None))?;
    }
    let outcome = replaced.iter_mut().try_for_each(|(old, new)| {
        space.tables.add(space.table(*old).declaration().clone()).map(|table| *new = Some(table))
    });
    for new in replaced.iter().filter_map(|&(_, new)| new) {
        replace_or_remove(space, new, outcome.is_ok());
    }
    outcome
}

fn replace_or_remove(space: &mut Space, new: TableIndex, replace: bool) {
    if replace { space.tables.promote(new) } else { remove(space, new) }
}

fn abolish_matching(
    space: &mut Space,
    index: TableIndex,
    pattern: Input,
    abolition: Abolition,
) -> Result<()> {
    if files::is_saved(space, index, pattern, abolition.exact)? {
        let entry = space.table(index).declaration().entry;
        return replace_tables(space, [entry].into_iter(), abolition.while_evaluating);
    }
    let (table, context, _) = space.open(index);
    context.terms.begin_trial();
    let matching = matching_frames(table, context.terms, pattern, abolition.exact);
    context.terms.end_trial(false);
    let matching = matching?;
    let is_evaluating = |&frame: &FrameIndex| table.frames().state(frame) == State::Evaluating;
    if !abolition.while_evaluating && matching.iter().any(is_evaluating) {
        return Err(refusal(space, index));
    }
    if matching.is_empty() && !table.is_compiled() {
        return Ok(());
    }
    if table.declaration().mode == Mode::Variant {
        return table.abolish_frames(&matching);
    }
    // Subgoals share stores, so the table is made anew from those that stay.
    let declaration = table.declaration().clone();
    let (new, traces) = (space.tables.add(declaration)?, std::mem::take(&mut space.traces));
    let stays = |frame: &FrameIndex| matching.binary_search(frame).is_err();
    let mut frames = space.table(index).frames().all().filter(stays);
    let copied =
        frames.try_for_each(|frame| copy_subgoal(space, FrameRef { table: index, frame }, new));
    let copied = copied.and_then(|()| files::carry_over(space, index, new));
    space.traces = traces;
    replace_or_remove(space, new, copied.is_ok());
    copied
}

/// The listed frames that go with a pattern, in order.
pub(super) fn matching_frames(
    table: &Table,
    terms: &mut Terms,
    pattern: Input,
    exact: bool,
) -> Result<Stack<FrameIndex>> {
    let (mut tuple, mut matching, calls) = (Symbols::new(), Stack::new(), table.calls());
    let variables = encode(terms, pattern, table.declaration().arity, &mut tuple)?;
    if table.declaration().mode == Mode::Variant
        && (exact || table.generators().are_all_like(&tuple))
    {
        calls.find(&tuple).map(|frame| matching.push(frame)).transpose()?;
        return Ok(matching);
    }
    for frame in calls.listed(0) {
        match unify(terms, (&tuple, variables), calls.get(frame), &mut Symbols::new()) {
            Ok(false) => {}
            Ok(true) | Err(Error::Limit(_)) => matching.push(frame)?,
            Err(error) => return Err(error),
        }
    }
    Ok(matching)
}

/// Gives another table a complete generator with its answers, if those are all true.
fn copy_subgoal(space: &mut Space, from: FrameRef, to: TableIndex) -> Result<()> {
    let table = space.table(from.table);
    if table.is_compiled()
        || table.frames().state(from.frame) != (State::Complete { was_generator: true })
        || table
            .answers()
            .conditional(table.frames().list(from.frame))
            .is_some_and(|list| list.truths().any(|it| it == Truth::Undefined))
    {
        return Ok(());
    }
    let mut tuple = Symbols::of(table.calls().get(from.frame))?;
    let variables = table.frames().variables(from.frame);
    space.tables.carry(from.table, to, &mut tuple)?;
    let (table, mut context, handles) = space.open(to);
    let call =
        table.subgoal_search((&tuple, variables), Horizon::default(), handles, &mut context)?;
    let (Role::Generator, Some(frame)) = (call.role, call.cursor.source.frame()) else {
        return Ok(());
    };
    let mut position = 0;
    loop {
        let (table, mut context, _) = space.open(from.table);
        let Some(next) = table.next(from.frame, position, &mut context)? else { break };
        let list = table.frames().list(from.frame);
        table.answers().bindings(list, variables, next.position, context.terms, &mut tuple)?;
        space.tables.carry(from.table, to, &mut tuple)?;
        let (table, mut context, _) = space.open(to);
        table.insert_bindings(frame, &tuple, &crate::answers::Offer::TRUE, &mut context)?;
        position = next.position + 1;
    }
    space.complete(FrameRef { table: to, frame });
    Ok(())
}
