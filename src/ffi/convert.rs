//! Between the values of the safe interface and those of the ABI.

use super::types::*;
use crate::api::*;
use crate::handle::or_null;
use std::ffi::{c_char, c_void};
use std::mem::MaybeUninit;

#[inline]
pub(super) fn owner(generator: GeneratorHandle) -> Option<Generator> {
    (generator != STST_QUERY).then_some(Generator(generator))
}

pub(super) fn one_or_all(table: TableHandle) -> Option<Table> {
    (table != STST_ALL_TABLES).then_some(Table(table))
}

pub(super) fn ok((): ()) -> Status {
    STST_OK
}

pub(super) fn ok_unless_pruned(runs: bool) -> Status {
    if runs { STST_OK } else { STST_PRUNED }
}

pub(super) fn format_of(format: u32) -> Result<Format> {
    match format {
        STST_TEXT => Ok(Format::Text),
        STST_DOT => Ok(Format::Dot),
        _ => Err(Error::Unknown(&"format")),
    }
}

/// The host's callback for text.
pub(super) fn sink(
    write: Option<extern "C" fn(*mut c_void, *const c_char, usize) -> i32>,
    context: *mut c_void,
) -> Result<impl FnMut(&[u8]) -> bool> {
    let write = write.ok_or(Error::Null(&"write"))?;
    Ok(move |text: &[u8]| write(context, text.as_ptr().cast(), text.len()) == 0)
}

pub(super) fn insertion_status(insertion: Insertion) -> Status {
    match insertion {
        Insertion::New => STST_OK,
        Insertion::Repeated => STST_REPEATED,
        Insertion::Pruned => STST_PRUNED,
        Insertion::Join => STST_JOIN,
    }
}

/// Writes a call's one result.
#[inline(always)]
pub(super) fn give<T>(place: &mut MaybeUninit<T>, value: impl Into<T>) -> Result<Status> {
    place.write(value.into());
    Ok(STST_OK)
}

/// Says how much room an output that was too small needs.
#[cold]
pub(super) fn tell_needed(error: &Error, length: &mut MaybeUninit<usize>) {
    if let Error::Buffer { needed } = *error {
        length.write(needed as usize);
    }
}

/// Gives the length of what was written, or of what would not fit.
#[inline(always)]
pub(super) fn give_length(
    length: &mut MaybeUninit<usize>,
    symbols: Result<&[Symbol]>,
) -> Result<Status> {
    let symbols = symbols.inspect_err(|error| tell_needed(error, length))?;
    give(length, symbols.len())
}

/// An array of the host's that is being filled. It counts what does not fit too.
pub(super) struct Listing<'a, T> {
    places: &'a mut [MaybeUninit<T>],
    needed: usize,
}

impl<'a, T> Listing<'a, T> {
    pub(super) fn new(places: &'a mut [MaybeUninit<T>]) -> Self {
        Self { places, needed: 0 }
    }

    pub(super) fn push(&mut self, value: impl Into<T>) {
        self.places.get_mut(self.needed).map(|place| place.write(value.into()));
        self.needed += 1;
    }

    pub(super) fn finish(self, count: &mut MaybeUninit<usize>) -> Result<Status> {
        let needed = *count.write(self.needed);
        let fits = needed <= self.places.len();
        if fits { Ok(STST_OK) } else { Err(Error::Buffer { needed: needed as u32 }) }
    }
}

impl From<Call> for CallInfo {
    #[inline(always)]
    fn from(call: Call) -> Self {
        Self {
            role: match call.role {
                Role::Generator => STST_GENERATOR,
                Role::Consumer => STST_CONSUMER,
                Role::Loader => STST_LOADER,
            },
            variables: call.variables,
            frame: or_null(call.frame),
            producer: or_null(call.producer),
            cursor: call.cursor.0,
            generator: or_null(call.generator),
            subsumed: call.subsumed.into(),
        }
    }
}

impl From<Task> for TaskInfo {
    #[inline(always)]
    fn from(task: Task) -> Self {
        let of_kind = |kind| Self { kind, ..Self::default() };
        match task {
            Task::RunClauses {
                frame: Frame(frame),
                variables,
                generator: Generator(generator),
                word,
            } => Self { variables, frame, generator, word, ..of_kind(STST_RUN_CLAUSES) },
            Task::Resume { consumer: Consumer(consumer), frame, variables, owner, word } => {
                let (frame, generator) = (or_null(frame), owner.map_or(STST_QUERY, u64::from));
                Self { kind: STST_RESUME, variables, frame, generator, consumer, word }
            }
            Task::Drop { consumer: Consumer(consumer), word } => {
                Self { consumer, word, ..of_kind(STST_DROP) }
            }
            Task::Completed => of_kind(STST_COMPLETED),
            Task::Return => of_kind(STST_RETURN),
        }
    }
}

impl From<Subgoal> for FrameInfo {
    fn from(subgoal: Subgoal) -> Self {
        let Subgoal { variables, timestamp, answers, pending, .. } = subgoal;
        let (state, producer) = (subgoal.state as u32, or_null(subgoal.producer));
        let (table, cursor, size, reserved) = (subgoal.table.0, subgoal.cursor.0, 0, 0);
        Self {
            size,
            state,
            table,
            producer,
            cursor,
            variables,
            reserved,
            timestamp,
            answers,
            pending,
            stale: subgoal.stale.into(),
        }
    }
}

impl From<Literal> for LiteralInfo {
    fn from(Literal { clause, frame, answer, delay }: Literal) -> Self {
        let (negated, answer) = (answer.is_none().into(), or_null(answer));
        Self { clause, negated, frame: frame.0, answer, delay: delay.0 }
    }
}
