//! Saved answers that cannot be read in place are copied into the table. An undefined one needs a
//! frame for its delay to name, and open ones need unifying, which the table's indexes are for.

use super::attachment::Keeper;
use super::*;
use crate::file::{Lender, Place, Subgoal};
use crate::table::{Call, Horizon, Role};
use crate::term::{STST_VARIABLE, Symbols, Term, canonical, matches, unify};

/// Reads calls and answers as terms of a table.
struct Importer<'a> {
    attachment: &'a mut Attachment,
    /// Only a dictionary that lends tells the attachment when it is collected.
    lends: bool,
    tokens: Stack<Token>,
    next: Option<Place>,
}

impl<'a> Importer<'a> {
    fn new(space: &mut Space, attachment: &'a mut Attachment, table: TableIndex) -> Self {
        space.open(table).1.terms.end_trial(true);
        Self {
            attachment,
            lends: space.tables[table].terms.is_none(),
            tokens: Stack::new(),
            next: None,
        }
    }

    /// Interns what `read` passes on. It may start again, at index 0.
    fn intern<R>(
        &mut self,
        terms: &mut Terms,
        tuple: &mut Symbols,
        read: impl FnOnce(
            &mut Attachment,
            Option<&mut dyn Lender>,
            &mut dyn FnMut(usize, Token) -> Result<()>,
        ) -> Result<R>,
    ) -> Result<R> {
        let (blob, tokens) = (self.attachment.blob, &mut self.tokens);
        let mut keeper = Keeper { terms, blob, for_host: false };
        tokens.clear();
        let outcome =
            read(self.attachment, self.lends.then_some(&mut keeper), &mut |index, token| {
                tokens.truncate(index);
                tokens.push(token)
            })?;
        inner::encode(terms, Input { tokens, blob }, tuple).map(|()| outcome)
    }

    /// Reads a subgoal's call, gives its number of variables, and turns to its answers.
    fn start(&mut self, subgoal: &Subgoal, terms: &mut Terms, call: &mut Symbols) -> Result<u32> {
        self.intern(terms, call, |it, lender, emit| {
            it.saved.read_call(subgoal.number(), lender, emit)
        })?;
        let numbers = self.tokens.iter().filter(|token| token.kind == STST_VARIABLE);
        let variables = numbers.map(|token| token.value as u32 + 1).max().unwrap_or(0);
        self.next = self.attachment.saved.first(subgoal, variables as usize)?;
        Ok(variables)
    }

    /// Reads an answer, if there is one, and says whether it is undefined.
    fn answer(&mut self, terms: &mut Terms, bindings: &mut Symbols) -> Result<Option<bool>> {
        let Some(place) = self.next else { return Ok(None) };
        let answer =
            self.intern(terms, bindings, |it, lender, emit| it.saved.read(place, lender, emit))?;
        self.next = answer.next;
        Ok(Some(answer.undefined))
    }
}

fn add_frame(
    space: &mut Space,
    table: TableIndex,
    call: (&[Term], u32),
    next: impl FnMut(&mut Terms, &mut Symbols) -> Result<Option<bool>>,
) -> Result<Call> {
    space.negates = true;
    let (table, mut context, handles) = space.open(table);
    match table.calls().find(call.0) {
        Some(frame) => table.restart(frame, Horizon::closed(), handles, &mut context),
        None => table.add_complete(call, next, handles, &mut context),
    }
}

/// Gives a call a complete frame with the answers from `first` on.
pub(super) fn answers(
    space: &mut Space,
    attachment: &mut Attachment,
    table: TableIndex,
    call: (&[Term], u32),
    first: Option<Place>,
) -> Result<Call> {
    let mut importer = Importer { next: first, ..Importer::new(space, attachment, table) };
    add_frame(space, table, call, |terms, bindings| importer.answer(terms, bindings))
}

/// Gives a call a complete frame with what it has in common with each answer of its subsumer.
pub(super) fn unifiers(
    space: &mut Space,
    attachment: &mut Attachment,
    table: TableIndex,
    call: (&[Term], u32),
    subsumer: &Subgoal,
) -> Result<Call> {
    let mut importer = Importer::new(space, attachment, table);
    let (terms, mut row, mut template) =
        (space.open(table).1.terms, Symbols::new(), Symbols::new());
    importer.start(subsumer, terms, &mut row)?;
    if !matches(terms, &row, call.0, &mut template)? {
        return Err(importer.attachment.saved.damaged("a subgoal does not fit its outline"));
    }
    add_frame(space, table, call, |terms, bindings| {
        while let Some(undefined) = importer.answer(terms, &mut row)? {
            bindings.clear();
            if unify(terms, (&template, call.1), &row, bindings)? {
                return canonical(terms, bindings).map(|()| Some(undefined));
            }
        }
        Ok(None)
    })
}

/// Gives the table a saved subgoal as a complete generator, which then serves what it subsumes.
pub(super) fn generator(
    space: &mut Space,
    attachment: &mut Attachment,
    table: TableIndex,
    subgoal: &Subgoal,
) -> Result<()> {
    let (mut importer, mut tuple) = (Importer::new(space, attachment, table), Symbols::new());
    let (live, mut context, handles) = space.open(table);
    let variables = importer.start(subgoal, context.terms, &mut tuple)?;
    let call =
        live.subgoal_search((&tuple, variables), Horizon::closed(), handles, &mut context)?;
    let (Role::Generator, Some(frame)) = (call.role, call.cursor.source.frame()) else {
        return Ok(());
    };
    let mut fill = || {
        while importer.answer(context.terms, &mut tuple)?.is_some() {
            live.insert_bindings(frame, &tuple, false, &mut context)?;
        }
        Ok(())
    };
    // The host never heard of this generator.
    let (filled, hook) = (fill(), space.host.trace.take());
    match filled {
        Ok(()) => space.complete(FrameRef { table, frame }),
        Err(_) => space.abandon(FrameRef { table, frame }),
    }
    space.host.trace = hook;
    filled
}
