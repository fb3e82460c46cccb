//! A table with a file or an image attached asks that about each call first.

use super::import::{Importer, Keeper};
use super::*;
use crate::answers::Batch;
use crate::arena::{Set, hash_pair};
use crate::frozen::{Arrays, Found, Image, Lender, PartIndex, Place, Speller, Subgoal, Writer};
use crate::subgoal::{Cursor, Source};
use crate::table::{Call, Reading, Role};
use crate::term::{Goal, Output, Symbols, unify};

pub(in crate::space) struct Attachment {
    pub(super) reader: Reader,
    /// The part that stands for the whole table: a saved or a compiled one.
    whole: Option<PartIndex>,
    /// The parts that are subgoals from a pool, each with the hash of its call's record.
    pub(super) images: Set<(u64, PartIndex)>,
    /// The subgoals with open answers that the table has copied.
    imported: Set<(PartIndex, u64)>,
}

impl Attachment {
    /// The memory limit does not refuse it.
    pub(super) fn new(heap: &Heap) -> Result<Boxed<Self>> {
        let new = Self {
            reader: Reader::new(heap),
            whole: None,
            images: Set::new(heap),
            imported: Set::new(heap),
        };
        heap.exempt(|| boxed(new, heap))
    }

    pub(super) fn of(table: Arrays, heap: &Heap) -> Result<Boxed<Self>> {
        let mut new = Self::new(heap)?;
        new.whole = Some(heap.exempt(|| new.reader.add(table))?);
        Ok(new)
    }

    pub(super) fn adopted(&self) -> Option<&Shared<Image>> {
        self.reader.image(self.whole?)
    }

    pub(super) fn has_file(&self) -> bool {
        self.whole.is_some() && self.adopted().is_none()
    }

    /// The only subgoal of a compiled table that was adopted.
    pub(super) fn general(&self) -> Result<Subgoal> {
        self.whole
            .and_then(|part| self.reader.subgoals(part).next())
            .unwrap_or(Err(Error::Internal))
    }

    pub(in crate::space) fn forget_references(&mut self) {
        self.reader.forget_references();
    }

    pub(super) fn copy_to(&mut self, writer: &mut Writer, host: &mut dyn Speller) -> Result<()> {
        let mut parts = self.whole.into_iter().chain(self.images.iter().map(|(_, part)| part));
        parts.try_for_each(|part| self.reader.copy_to(part, writer, host))
    }
}

/// Runs `body` on a table's attachment, if it has one, with the space free to change.
pub(super) fn with<R>(
    space: &mut Space,
    table: TableIndex,
    body: impl FnOnce(&mut Space, &mut Attachment) -> Result<Option<R>>,
) -> Result<Option<R>> {
    let Some(mut attachment) = space.tables.attached(table).0.take() else { return Ok(None) };
    let result = body(space, &mut attachment);
    *space.tables.attached(table).0 = Some(attachment);
    result
}

/// Answers a call from the file, if it can. The call is given both as the host's tokens and as
/// terms, which are on trial.
#[inline(never)]
pub(in crate::space) fn search(
    space: &mut Space,
    table: TableIndex,
    input: Input,
    call: Goal,
) -> Result<Option<Call>> {
    let live = space.table(table);
    if live.is_compiled()
        || live.calls().find(call.call).is_some_and(|frame| live.frames().is_complete(frame))
    {
        return Ok(None);
    }
    with(space, table, |space, attachment| match attachment.whole {
        Some(part) => answer(space, attachment, (table, part), input, call),
        None => Ok(None),
    })
}

/// Answers a call from one part, if it can.
pub(super) fn answer(
    space: &mut Space,
    attachment: &mut Attachment,
    (table, part): (TableIndex, PartIndex),
    input: Input,
    call @ Goal { call: tuple, variables }: Goal,
) -> Result<Option<Call>> {
    let (terms, declaration) = (space.terms(table), space.table(table).declaration());
    let modes = declaration.modes.as_deref();
    let subsume = declaration.mode != Mode::Variant
        && modes.is_none_or(|it| it.may_be_subsumed(terms, tuple));
    let tokens = inner::from_host(terms, input)?;
    let reader = &mut attachment.reader;
    let found =
        space.heap.exempt(|| reader.find(part, &tokens, variables as usize, terms, subsume));
    match found? {
        Found::Nothing => Ok(None),
        Found::Answers { subgoal, first } => {
            if subgoal.has_undefined_answers()
                && space.heap.exempt(|| reader.any_undefined(first))?
            {
                return Importer::new(space, (table, part), attachment)
                    .answers(space, call, first)
                    .map(Some);
            }
            let (source, position) = match first {
                Some(Place { list, position }) if variables > 0 => {
                    (Source::Saved { list, variables }, position)
                }
                _ => (Source::Yes, u32::from(first.is_none())),
            };
            let cursor = Cursor { table, source, position };
            Ok(Some(Call::of(Role::Loader, variables, cursor)))
        }
        // The rows that match would need aggregating again, so the call is evaluated.
        Found::OpenAnswers(_) if modes.is_some() => Ok(None),
        Found::OpenAnswers(subgoal) if subgoal.has_undefined_answers() => {
            Importer::new(space, (table, part), attachment)
                .unifiers(space, call, &subgoal)
                .map(Some)
        }
        Found::OpenAnswers(subgoal) => {
            let hash =
                |(part, number): (PartIndex, u64)| hash_pair(part.index() as u32, number as u32);
            let name = (part, subgoal.number());
            if attachment.imported.find(hash(name), |known| known == name).is_none() {
                Importer::new(space, (table, part), attachment).generator(space, &subgoal)?;
                attachment.imported.insert(hash(name), name, hash)?;
            }
            Ok(None)
        }
    }
}

/// Writes the answers from a place on, while they fit, up to `most`.
#[inline(never)]
pub(in crate::space) fn read(
    space: &mut Space,
    table: TableIndex,
    mut place: Place,
    (variables, most): (usize, u32),
    tokens: Output,
) -> Result<Reading> {
    let (lends, (attachment, terms)) =
        (space.tables.shares_terms(table), space.tables.attached(table));
    let Attachment { reader, .. } = attachment.as_deref_mut().ok_or(Error::Foreign(&"cursor"))?;
    let mut keeper = Keeper { terms, for_host: true };
    let mut batch = Batch::of(place.position, 0, 0);
    space.heap.exempt(|| {
        while !batch.last && batch.answers < most {
            let (room, wanted) = (&mut tokens[batch.tokens..], (most - batch.answers) as usize);
            if batch.answers > 0 && room.len() < variables {
                break;
            }
            let (mut answers, mut next) = reader.read_constants(place, variables, wanted, room);
            let mut written = answers as usize * variables;
            if answers == 0 {
                let lender = lends.then_some(&mut keeper as &mut dyn Lender);
                let answer = reader.read(place, lender, |index, token| {
                    room.get_mut(index).map(|slot| slot.write(token));
                    Ok(())
                });
                (answers, written, next) = match answer {
                    Ok((answer, length)) if length <= room.len() => (1, length, answer.next),
                    _ if batch.answers > 0 => break,
                    unfit => return Err(Error::Buffer { needed: unfit?.1 as u32 }),
                };
            }
            place.position = next.map_or(u32::MAX, |next| next.position);
            (batch.answers, batch.tokens) = (batch.answers + answers, batch.tokens + written);
            (batch.next, batch.last) = (place.position, next.is_none());
        }
        Ok(Reading::Answers(batch))
    })
}

/// Whether a pattern may unify with a subgoal of the table's file. If `exact`, only its variant
/// counts in a variant table.
pub(in crate::space) fn is_saved(
    space: &mut Space,
    table: TableIndex,
    pattern: Input,
    exact: bool,
) -> Result<bool> {
    let declaration = space.table(table).declaration().clone();
    let (Some(attachment), terms) = space.tables.attached(table) else { return Ok(false) };
    let Some(part) = attachment.whole else { return Ok(false) };
    let exact = exact && declaration.mode == Mode::Variant;
    let met = Terms::on_trial(
        terms,
        |it| it,
        |terms| meets((&mut attachment.reader, part), terms, pattern, declaration.arity, exact),
    );
    // A subgoal that cannot be read must not keep the host from detaching the file.
    if let Err(Error::File(_) | Error::Limit(_)) = met { Ok(true) } else { met }
}

fn meets(
    (reader, part): (&mut Reader, PartIndex),
    terms: &mut Terms,
    pattern: Input,
    arity: usize,
    exact: bool,
) -> Result<bool> {
    let (mut tuple, mut call, mut tokens) = (Symbols::new(), Symbols::new(), Stack::<Token>::new());
    let variables = crate::term::encode(terms, pattern, arity, &mut tuple)?;
    if exact {
        let inner = &inner::from_host(terms, pattern)?;
        let found = reader.find(part, inner, variables as usize, terms, false)?;
        return Ok(!matches!(found, Found::Nothing));
    }
    for subgoal in reader.subgoals(part) {
        tokens.clear();
        reader.read_call(&subgoal?, None, |_, token| tokens.push(token))?;
        inner::encode(terms, &tokens, |blob, to| reader.copy_blob(part, blob, to), &mut call)?;
        if unify(terms, Goal { call: &tuple, variables }, &call, &mut Symbols::new())? {
            return Ok(true);
        }
    }
    Ok(false)
}
