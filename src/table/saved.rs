//! What saving takes from a table, and the frames that a file gives it.

use super::{Call, Horizon, Mode, Table};
use crate::answers::{Context, List, StoreIndex, Stores, Truth};
use crate::arena::Stack;
use crate::error::Result;
use crate::subgoal::{Handles, Item};
use crate::term::{Symbols, Term, Terms};
use crate::trie::FrameIndex;

/// Stands for the delays of an answer that a file says is undefined. It is no handle.
const LOST_DELAYS: [u64; 1] = [0];

/// Whether a complete frame has answers that no complete generator has too.
pub(crate) fn is_worth_saving(table: &mut Table, frame: FrameIndex, terms: &Terms) -> Result<bool> {
    if table.frames.was_generator(frame) || table.declaration.mode == Mode::Variant {
        return Ok(true);
    }
    let call = Symbols::of(table.calls.get(frame))?;
    Ok(table.find_producer(&call, Horizon::closed(), terms)?.is_none())
}

/// The store whose columns are a frame's variables, so that its shapes are the frame's too.
pub(crate) fn matching_store(
    table: &Table,
    frame: FrameIndex,
    terms: &Terms,
) -> Option<StoreIndex> {
    let (stores, call) = (table.answers.stores(), table.calls.get(frame));
    let store = match table.frames.list(frame).subscription() {
        Some(subscription) => stores.store_of(subscription),
        None => table.published.iter().find(|&(it, _)| it == frame)?.1?,
    };
    let spine = terms.all_symbols(stores.spine(store));
    spine.eq(terms.all_symbols(call)).then_some(store)
}

/// The store that has every answer, if the table is compiled.
pub(crate) fn compiled_store(table: &Table) -> Option<StoreIndex> {
    table.compiled.then(Stores::stst)
}

/// Makes a complete frame for a call that has none. `next` gives each answer, and whether it is
/// undefined. A failure changes nothing.
pub(crate) fn add_complete(
    table: &mut Table,
    (call, variables): (&[Term], u32),
    mut next: impl FnMut(&mut Terms, &mut Symbols) -> Result<Option<bool>>,
    handles: &mut Handles,
    context: &mut Context,
) -> Result<Call> {
    let (mut list, mut bindings) = (List::Empty, Symbols::new());
    let mut fill = || {
        while let Some(undefined) = next(context.terms, &mut bindings)? {
            let delays = &LOST_DELAYS[..usize::from(undefined)];
            table.answers.insert_conditional(&mut list, &bindings, delays, context.terms)?;
        }
        settle_as_undefined(table, &mut list, variables)?;
        handles.reserve()?;
        table.calls.add(table.frames.reserve()?, call)?;
        table.frames.add(variables)
    };
    let frame = fill().inspect_err(|_| table.answers.remove(list))?;
    *table.frames.list_mut(frame) = list;
    table.frames.finish(frame, context.news);
    table.frames.set_slot(frame, handles.take(context.table, Item::Frame(frame)));
    table.restart(frame, Horizon::closed(), handles, context)
}

fn settle_as_undefined(table: &mut Table, list: &mut List, variables: u32) -> Result<()> {
    let Some(conditional) = table.answers.conditional(*list) else { return Ok(()) };
    let (mut answers, mut literals) =
        (Stack::<Truth>::of(conditional.truths())?, Stack::<Truth>::new());
    answers.iter_mut().filter(|it| **it == Truth::Unsettled).for_each(|it| *it = Truth::Undefined);
    literals.pad(conditional.clauses().count(), Truth::False)?;
    table.answers.settle(list, variables, (&answers, &literals));
    Ok(())
}
