//! Saved answers that cannot be read in place are copied into the table. An undefined one needs a
//! frame for its delay to name, and open ones need unifying, which the table's indexes are for.

use super::*;
use crate::frozen::{HostTokens, Lender, PartIndex, Place, Subgoal};
use crate::table::{Call, Horizon, Role};
use crate::term::{Goal, Symbols, canonical, matches, unify};

/// Keeps a file's large terms in a table's dictionary.
pub(super) struct Keeper<'a> {
    pub(super) terms: &'a mut Terms,
    /// Whether its tokens go to the host, and are not inner ones.
    pub(super) for_host: bool,
}

impl Lender for Keeper<'_> {
    fn keep(&mut self, tokens: &[Token], file: &HostTokens) -> Result<u64> {
        let mut term = Symbols::new();
        inner::encode(self.terms, tokens, |blob, to| file.copy_blob(blob, to), &mut term)?;
        Ok(inner::reference(term[0]))
    }

    fn lend(&mut self, number: u64) -> Token {
        match self.for_host {
            true => inner::to_host(self.terms, number),
            false => Token::new(STST_REFERENCE, 0, number),
        }
    }
}

/// Reads calls and answers as terms of a table.
pub(super) struct Importer<'a> {
    table: TableIndex,
    reader: &'a mut Reader,
    part: PartIndex,
    /// Only a dictionary that lends tells the attachment when it is collected.
    lends: bool,
    next: Option<Place>,
}

/// Gathers what a read passes on. It may start again, at index 0.
fn gather(tokens: &mut Stack<Token>) -> impl FnMut(usize, Token) -> Result<()> {
    |index, token| {
        tokens.truncate(index);
        tokens.push(token)
    }
}

impl<'a> Importer<'a> {
    pub(super) fn new(
        space: &mut Space,
        (table, part): (TableIndex, PartIndex),
        Attachment { reader, .. }: &'a mut Attachment,
    ) -> Self {
        space.open(table).1.terms.keep_added();
        Self { table, reader, part, lends: space.tables.shares_terms(table), next: None }
    }

    /// Reads a subgoal's call, gives its number of variables, and turns to its answers.
    pub(super) fn start(
        &mut self,
        subgoal: &Subgoal,
        terms: &mut Terms,
        call: &mut Symbols,
    ) -> Result<u32> {
        let mut tokens = Stack::new();
        let keeper: &mut dyn Lender = &mut Keeper { terms, for_host: false };
        let variables =
            self.reader.read_call(subgoal, self.lends.then_some(keeper), gather(&mut tokens))?;
        inner::encode(terms, &tokens, |blob, to| self.reader.copy_blob(self.part, blob, to), call)?;
        self.next = self.reader.first(subgoal, variables as usize)?;
        Ok(variables)
    }

    /// Reads an answer, if there is one, and says whether it is undefined.
    pub(super) fn answer(
        &mut self,
        terms: &mut Terms,
        bindings: &mut Symbols,
    ) -> Result<Option<bool>> {
        let (Some(place), mut tokens) = (self.next, Stack::new()) else {
            return Ok(None);
        };
        let keeper: &mut dyn Lender = &mut Keeper { terms, for_host: false };
        let (answer, _) =
            self.reader.read(place, self.lends.then_some(keeper), gather(&mut tokens))?;
        inner::encode(
            terms,
            &tokens,
            |blob, to| self.reader.copy_blob(self.part, blob, to),
            bindings,
        )?;
        self.next = answer.next;
        Ok(Some(answer.undefined))
    }

    /// Gives a call a complete frame with the answers from `first` on.
    pub(super) fn answers(
        mut self,
        space: &mut Space,
        call: Goal,
        first: Option<Place>,
    ) -> Result<Call> {
        self.next = first;
        add_frame(space, self.table, call, |terms, bindings| self.answer(terms, bindings))
    }

    /// Gives a call a complete frame with what it has in common with each answer of its subsumer.
    pub(super) fn unifiers(
        mut self,
        space: &mut Space,
        call: Goal,
        subsumer: &Subgoal,
    ) -> Result<Call> {
        let (mut row, mut template) = (Symbols::new(), Symbols::new());
        let terms = space.open(self.table).1.terms;
        self.start(subsumer, terms, &mut row)?;
        if !matches(terms, &row, call.call, &mut template)? {
            return Err(self.reader.damaged(subsumer.part(), "a subgoal does not fit its outline"));
        }
        add_frame(space, self.table, call, |terms, bindings| {
            while let Some(undefined) = self.answer(terms, &mut row)? {
                bindings.clear();
                if unify(terms, Goal { call: &template, ..call }, &row, bindings)? {
                    return canonical(terms, bindings).map(|()| Some(undefined));
                }
            }
            Ok(None)
        })
    }

    /// Gives the table a saved subgoal as a complete generator, which then serves what it subsumes.
    pub(super) fn generator(mut self, space: &mut Space, subgoal: &Subgoal) -> Result<()> {
        let (table, mut tuple) = (self.table, Symbols::new());
        let variables = self.start(subgoal, space.open(table).1.terms, &mut tuple)?;
        let next = |terms: &mut _, row: &mut _| self.answer(terms, row).map(|it| it.is_some());
        add_generator(space, table, Goal { call: &tuple, variables }, next)
    }
}

/// Completes a call as a generator, with the true answers that `next` gives until it says no.
pub(in crate::space) fn add_generator(
    space: &mut Space,
    table: TableIndex,
    call: Goal,
    mut next: impl FnMut(&mut Terms, &mut Symbols) -> Result<bool>,
) -> Result<()> {
    let ((live, mut context, handles), mut row) = (space.open(table), Symbols::new());
    let call = live.subgoal_search(call, Horizon::closed(), handles, &mut context)?;
    let (Role::Generator, Some(at)) = (call.role, call.cursor.frame()) else { return Ok(()) };
    let mut fill = || {
        while next(context.terms, &mut row)? {
            live.insert_bindings(at.frame, &row, &crate::answers::Offer::TRUE, &mut context)?;
        }
        Ok(())
    };
    // The host never heard of this generator.
    let (filled, traces) = (fill(), std::mem::take(&mut space.traces));
    match filled {
        Ok(()) => space.complete(at),
        Err(_) => space.abandon(at),
    }
    space.traces = traces;
    filled
}

fn add_frame(
    space: &mut Space,
    table: TableIndex,
    call: Goal,
    next: impl FnMut(&mut Terms, &mut Symbols) -> Result<Option<bool>>,
) -> Result<Call> {
    space.negates = true;
    let (table, mut context, handles) = space.open(table);
    match table.calls().find(call.call) {
        Some(frame) => table.restart(frame, Horizon::closed(), handles, &mut context),
        None => table.add_complete(call, next, handles, &mut context),
    }
}
