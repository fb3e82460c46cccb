//! The paper's operation new answer.

use super::Table;
use crate::answers::{Context, Insertion, List, Offer, Truth};
use crate::error::Result;
use crate::term::{Encoder, Form, Input, Part, Symbols, Term, Terms, all_ground};
use crate::trie::FrameIndex;

impl Table {
    /// Inserts, for an evaluating frame, the answer that is a part of some tokens. Gives its end.
    #[inline(always)]
    pub(crate) fn insert(
        &mut self,
        frame: FrameIndex,
        input: Input,
        part: Part,
        offer: &Offer,
        context: &mut Context,
    ) -> Result<(usize, Insertion)> {
        let is_packed =
            matches!(self.frames.list(frame), List::Packed(_)) && offer.truth == Truth::True;
        let (form, mut bindings) =
            (if is_packed { Form::Symbols } else { Form::Tuple }, Symbols::new());
        let end = Encoder::new(input, part, form).encode(context.terms, &mut bindings)?;
        Ok((end, self.insert_bindings(frame, &bindings, offer, context)?))
    }

    #[inline(never)]
    pub(crate) fn insert_bindings(
        &mut self,
        frame: FrameIndex,
        bindings: &[Term],
        offer: &Offer,
        context: &mut Context,
    ) -> Result<Insertion> {
        let conditional = offer.truth != Truth::True;
        // Only a subscription knows which answers a more general one makes repeats.
        if self.declaration.has_stores() && !conditional && !all_ground(bindings) {
            self.give_store(frame, context)?;
        }
        let running = self.frames.running(frame).expect("the frame is evaluating");
        let (list, alone) = (&mut *running.list, self.generators.are_all_alike());
        // A repeat may make a conditional answer true.
        let stirs = self.answers.conditional(*list).is_some();
        let insertion = self.answers.insert(list, bindings, offer, alone, context);
        let orphans = conditional && list.is_keyed();
        if stirs || insertion == Ok(Insertion::New) {
            running.touch(context.news);
        }
        // Those who consume from it could not tell a conditional answer from a true one.
        if orphans {
            self.frames.orphan_consumers(frame, context.news);
        }
        insertion
    }

    /// As `Answers::settle`.
    pub(crate) fn settle(&mut self, frame: FrameIndex, rows: &[Truth], literals: &[Truth]) {
        self.answers.settle(self.frames.list_mut(frame).0, rows, literals);
    }

    /// As `Answers::merge`.
    pub(crate) fn merge(&mut self, frame: FrameIndex, terms: &mut Terms) -> Result<()> {
        self.answers.merge(self.frames.list(frame), terms)
    }

    /// Moves a frame's pending answers to its return list.
    pub(crate) fn return_pending(&mut self, frame: FrameIndex, terms: &mut Terms) -> Result<()> {
        let Some(subscription) = self.frames.list(frame).subscription() else { return Ok(()) };
        self.answers.stores_mut().subscriber(subscription, false).return_pending(terms)
    }
}
