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

impl Table {
    /// Whether a complete frame has answers that no complete generator has too.
    pub(crate) fn is_worth_saving(&mut self, frame: FrameIndex, terms: &Terms) -> Result<bool> {
        if self.frames.was_generator(frame) || self.declaration.mode == Mode::Variant {
            return Ok(true);
        }
        let call = Symbols::of(self.calls.get(frame))?;
        Ok(self.find_producer(&call, Horizon::closed(), terms)?.is_none())
    }

    /// The store whose columns are a frame's variables, so that its shapes are the frame's too.
    pub(crate) fn matching_store(&self, frame: FrameIndex, terms: &Terms) -> Option<StoreIndex> {
        let (stores, call) = (self.answers.stores(), self.calls.get(frame));
        let store = match self.frames.list(frame).subscription() {
            Some(subscription) => stores.store_of(subscription),
            None => self.published.iter().find(|&(it, _)| it == frame)?.1?,
        };
        let spine = terms.all_symbols(stores.spine(store));
        spine.eq(terms.all_symbols(call)).then_some(store)
    }

    /// The store that has every answer, if the table is compiled.
    pub(crate) fn compiled_store(&self) -> Option<StoreIndex> {
        self.compiled.then(Stores::stst)
    }

    /// Makes a complete frame for a call that has none. `next` gives each answer, and whether it is
    /// undefined. A failure changes nothing.
    pub(crate) fn add_complete(
        &mut self,
        (call, variables): (&[Term], u32),
        mut next: impl FnMut(&mut Terms, &mut Symbols) -> Result<Option<bool>>,
        handles: &mut Handles,
        context: &mut Context,
    ) -> Result<Call> {
        let (mut list, mut bindings) = (List::Empty, Symbols::new());
        let mut fill = || {
            while let Some(undefined) = next(context.terms, &mut bindings)? {
                let delays = &LOST_DELAYS[..usize::from(undefined)];
                self.answers.insert_conditional(&mut list, &bindings, delays, context.terms)?;
            }
            self.settle_as_undefined(&mut list, variables)?;
            handles.reserve()?;
            self.calls.add(self.frames.reserve()?, call)?;
            self.frames.add(variables)
        };
        let frame = fill().inspect_err(|_| self.answers.remove(list))?;
        *self.frames.list_mut(frame) = list;
        self.frames.finish(frame, context.news);
        self.frames.set_slot(frame, handles.take(context.table, Item::Frame(frame)));
        self.restart(frame, Horizon::closed(), handles, context)
    }

    fn settle_as_undefined(&mut self, list: &mut List, variables: u32) -> Result<()> {
        let Some(conditional) = self.answers.conditional(*list) else { return Ok(()) };
        let (mut answers, mut literals) =
            (Stack::<Truth>::of(conditional.truths())?, Stack::<Truth>::new());
        answers
            .iter_mut()
            .filter(|it| **it == Truth::Unsettled)
            .for_each(|it| *it = Truth::Undefined);
        literals.pad(conditional.clauses().count(), Truth::False)?;
        self.answers.settle(list, variables, (&answers, &literals));
        Ok(())
    }
}
