//! The constants and plain structs of the ABI.

pub use crate::api::Statistics;
use crate::term::Token;
use std::ffi::{c_char, c_void};

/// What a call returns: STST_OK, another outcome above 0, or an error below 0.
pub type Status = i32;
/// A table entry. It lasts as long as its space.
pub type TableHandle = u64;
/// A subgoal frame. Abolishing its table makes it stale.
pub type FrameHandle = u64;
/// A position in a frame's answers. Copy it or forget it freely; abolishing makes it stale.
pub type CursorHandle = u64;
/// A dependency frame: a suspended consumer, until it is dropped. It is read like a cursor, but
/// the scheduler keeps its position, so copies share it.
pub type ConsumerHandle = CursorHandle;
/// One run of a subgoal's clauses under the scheduler.
pub type GeneratorHandle = u64;

/// Success. From stst_insert_answer: the answer is new.
pub const STST_OK: i32 = 0;
/// The frame already has this answer or, unless its table is variant, a more general one.
pub const STST_REPEATED: i32 = 1;
/// The generator was converted, completed or abandoned meanwhile. Fail; nothing is lost.
pub const STST_PRUNED: i32 = 2;
/// No unread answer now, but the frame is not complete.
pub const STST_WAIT: i32 = 3;
/// No unread answer, and the frame is complete.
pub const STST_DONE: i32 = 4;
/// From stst_insert_answer, under STST_MODE_LATTICE: nothing was stored, because the host must
/// first join the answer with the present one. See stst_present_answer.
pub const STST_JOIN: i32 = 5;
/// From reading: an answer, followed by one STST_DELAY token on which it rests.
pub const STST_CONDITIONAL: i32 = 6;
/// A null pointer, an unknown constant, or a struct with a wrong size.
pub const STST_ERROR_ARGUMENT: i32 = -1;
/// A handle that is null, of the wrong kind, or from another space.
pub const STST_ERROR_HANDLE: i32 = -2;
/// A handle to something that is gone.
pub const STST_ERROR_STALE: i32 = -3;
/// Tokens that are not the expected number of well-formed terms, or terms that do not suit the call.
pub const STST_ERROR_TERM: i32 = -4;
/// An output array that is too small. The call says how much it needs and changes nothing.
pub const STST_ERROR_BUFFER: i32 = -5;
/// A frame or table that is in the wrong state for the call.
pub const STST_ERROR_STATE: i32 = -6;
/// One of the STST_MAX_ limits would be passed.
pub const STST_ERROR_LIMIT: i32 = -7;
/// The space's memory limit was reached, or the system has no memory.
pub const STST_ERROR_MEMORY: i32 = -8;
/// A hook called into the space that was calling it.
pub const STST_ERROR_REENTERED: i32 = -9;
/// A negation or a condition depends on a subgoal that cannot be completed there.
pub const STST_ERROR_INCOMPLETE: i32 = -10;
/// The host's write callback reported a failure.
pub const STST_ERROR_WRITE: i32 = -11;
/// A fault in the library. The space refuses every later call but stst_close; please report it.
pub const STST_ERROR_INTERNAL: i32 = -12;
/// The system refused to open or write a file. The message has the path and the reason.
pub const STST_ERROR_FILE: i32 = -13;
/// A file that is not one of saved tables, or is truncated, damaged or of a later version.
pub const STST_ERROR_FORMAT: i32 = -14;
/// Another thread is still evaluating a shared subgoal. Handle signals, and make the call again.
pub const STST_ERROR_BUSY: i32 = -15;
/// A complete subgoal could not be shared, because of the pool's limit.
pub const STST_ERROR_POOL_FULL: i32 = -16;

/// Mode: a call reuses an identical call.
pub const STST_VARIANT: u32 = 1;
/// Mode: a call reuses an earlier, more general call.
pub const STST_SUBSUMPTIVE: u32 = 2;
/// Mode: a call reuses a more general call, earlier or later.
pub const STST_RETROACTIVE: u32 = 3;

/// Role: the call's clauses must be run.
pub const STST_GENERATOR: u32 = 1;
/// Role: a running generator produces the call's answers.
pub const STST_CONSUMER: u32 = 2;
/// Role: the call's answers are complete.
pub const STST_LOADER: u32 = 3;

/// Frame state: a generator whose clauses are running.
pub const STST_EVALUATING: u32 = 1;
/// Frame state: subsumed by, or converted to, a producer that is evaluating.
pub const STST_CONSUMING: u32 = 2;
/// Frame state: abandoned, or its producer was. Nobody seeks its answers until it is restarted.
pub const STST_INCOMPLETE: u32 = 3;
/// Frame state: all answers have been found.
pub const STST_COMPLETE: u32 = 4;
/// Frame state: complete, and released because its table was compiled. Its cursors still work.
pub const STST_COMPILED: u32 = 5;

/// Task: run the clauses of `frame`, on behalf of `generator`.
pub const STST_RUN_CLAUSES: u32 = 1;
/// Task: read `consumer` like a cursor, and run the continuation in `word` with each answer.
pub const STST_RESUME: u32 = 2;
/// Task: the continuation in `word` will not be resumed again. Free it.
pub const STST_DROP: u32 = 3;
/// Task: the generator and all those started since are complete. Its loop ends.
pub const STST_COMPLETED: u32 = 4;
/// Task: an older generator leads this component and will finish it. This loop ends.
pub const STST_RETURN: u32 = 5;

/// Format: indented text.
pub const STST_TEXT: u32 = 1;
/// Format: a Graphviz digraph.
pub const STST_DOT: u32 = 2;

/// Option flag: take a lock in every call, so that any thread may make it.
pub const STST_SERIALIZED: u32 = 1;

/// Table flag: hand out each ground compound term as one STST_REFERENCE token. Such tables of a
/// space share their terms, and hold each key once between them.
pub const STST_REFERENCES: u32 = 1;
/// Table flag: a call that a complete subgoal subsumes may be a loader without a frame, which
/// leaves no record. A cursor may become STST_END, and loaders may share their cursors.
pub const STST_FRAMELESS_LOADERS: u32 = 2;
/// Table flag: join each argument with the mode min or max on its own, as SWI-Prolog does.
pub const STST_MODES_APART: u32 = 4;
/// Table flag: stst_call_negated takes a call with variables, as "it has no answer".
pub const STST_OPEN_NEGATION: u32 = 8;
/// Table flag: a retroactive table makes its STST only once two calls could share an answer. While
/// they differ only in ground arguments and have ground answers, each keeps its own, at the cost of
/// a variant table. Only timestamps, insertion cases and pictures show the difference.
pub const STST_LAZY_STST: u32 = 16;
/// Table flag: a table with argument modes takes conditional answers. None supersedes a true one.
/// For each index a complete subgoal has its true answer, and an undefined one if the undefined
/// answers would change that. Give stst_present_answer and stst_insert_joined the delays too.
pub const STST_CONDITIONAL_MODES: u32 = 512;

/// Argument mode: answers that differ here are kept apart.
pub const STST_MODE_INDEX: u32 = 1;
/// Argument mode: keep the least.
pub const STST_MODE_MIN: u32 = 2;
/// Argument mode: keep the greatest.
pub const STST_MODE_MAX: u32 = 3;
/// Argument mode: keep every value that comes with the best min and max arguments.
pub const STST_MODE_ALL: u32 = 4;
/// Argument mode: add up integers or floats.
pub const STST_MODE_SUM: u32 = 5;
/// Argument mode: keep the latest.
pub const STST_MODE_LAST: u32 = 6;
/// Argument mode: keep the earliest.
pub const STST_MODE_FIRST: u32 = 7;
/// Argument mode: the host makes one value of two. It serves for partial orders too.
pub const STST_MODE_LATTICE: u32 = 8;

/// Abolishing flag: in a variant table, only the subgoal that is the pattern's variant.
pub const STST_EXACT_SUBGOAL: u32 = 1;
/// Abolishing flag: let a subgoal that is evaluating run on, for the callers that it has.
pub const STST_WHILE_EVALUATING: u32 = 2;
/// Abolishing flag: a subgoal that is evaluating goes when the scheduler's outermost loop ends.
pub const STST_WHEN_COMPLETE: u32 = 8;
/// Abolishing flag: a subgoal that is evaluating stays.
pub const STST_ONLY_COMPLETE: u32 = 16;
/// Abolishing flag: complete subgoals whose undefined answers rest on one that goes, go too.
pub const STST_WITH_DEPENDANTS: u32 = 32;

/// In place of a generator: the query, which is outside every tabled clause.
pub const STST_QUERY: u64 = 1;
/// In place of a table entry, where a call allows it: every table of the space.
pub const STST_ALL_TABLES: u64 = 2;

/// Event: a call became a generator.
pub const STST_EVENT_GENERATOR: u32 = 1;
/// Event: a call, or a restarted frame, became a consumer of `producer`.
pub const STST_EVENT_CONSUMER: u32 = 2;
/// Event: a call, or a restarted frame, became a loader.
pub const STST_EVENT_LOADER: u32 = 3;
/// Event: a generator was converted, and now takes its answers from `producer`.
pub const STST_EVENT_CONVERT: u32 = 4;
/// Event: an incomplete frame became a generator.
pub const STST_EVENT_RESTART: u32 = 5;
/// Event: a generator was completed.
pub const STST_EVENT_COMPLETE: u32 = 6;
/// Event: a generator was abandoned.
pub const STST_EVENT_ABANDON: u32 = 7;

/// What the trace hook hears. It and its strings last until the hook returns. Later releases may
/// add kinds, and fields at the end.
#[repr(C)]
pub struct Event {
    pub size: u32,
    /// One of the STST_EVENT_ constants.
    pub kind: u32,
    /// The frame that it is about; 0 for a call that has none.
    pub frame: FrameHandle,
    /// The producer's frame, or 0.
    pub producer: FrameHandle,
    /// The subgoal as text, such as "r(1,A)". A long one is cut short.
    pub subgoal_text: *const c_char,
    /// The producer's subgoal as text, or "".
    pub producer_text: *const c_char,
}

/// How to open a space. Every field but `size` may be zero.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Options {
    pub size: u32,
    /// 0 or STST_SERIALIZED.
    pub flags: u32,
    /// The first argument of every hook.
    pub context: *mut c_void,
    /// A table now holds this atom or functor key, so the host must not reuse it. Holds are
    /// counted: several tables may hold one key, and each hold gets its own release.
    pub hold_key: Option<extern "C" fn(context: *mut c_void, key: u64)>,
    /// Ends one hold. A shared compiled table ends its holds when its last user lets go, on that
    /// user's thread, perhaps after the space has closed.
    pub release_key: Option<extern "C" fn(context: *mut c_void, key: u64)>,
    /// A frame whose word is not 0 was released: its table was compiled, abolished or closed.
    pub release_frame: Option<extern "C" fn(context: *mut c_void, word: u64)>,
    /// Names a key for messages, traces and stst_show_table: writes at most `capacity` bytes of
    /// UTF-8 and returns the name's full length, as snprintf does. A NUL is optional. A name that
    /// does not fit is asked for again. Without this hook keys are shown as numbers.
    pub name_key: Option<
        extern "C" fn(context: *mut c_void, key: u64, name: *mut c_char, capacity: usize) -> usize,
    >,
    /// Reports calls, conversions, restarts, completions and abandoned generators.
    pub trace: Option<extern "C" fn(context: *mut c_void, event: *const Event)>,
    /// stst_collect has freed a term that the host was given a reference to. Its index may be used
    /// again from now on.
    pub release_reference: Option<extern "C" fn(context: *mut c_void, reference: u64)>,
    /// The host's order of terms, for the modes min and max. It gets the first two symbols, in
    /// prefix order, in which two terms differ, unless both are integers, and returns a number
    /// below, at or above 0. Without this hook only numbers can be compared.
    pub compare:
        Option<extern "C" fn(context: *mut c_void, left: *const Token, right: *const Token) -> i32>,
}

/// What a call turned out to be. This struct never grows.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct CallInfo {
    /// STST_GENERATOR, STST_CONSUMER or STST_LOADER.
    pub role: u32,
    /// The number of the call's variables, and so of terms in each answer.
    pub variables: u32,
    /// The call's frame; 0 if its table is compiled, and for a loader that has none.
    pub frame: FrameHandle,
    /// The generator that finds the answers, perhaps `frame` itself; 0 for a loader.
    pub producer: FrameHandle,
    /// The position before the first answer. A generator may start with stored answers.
    pub cursor: CursorHandle,
    /// From stst_call, for a generator: what to pass to stst_next_task. Otherwise 0.
    pub generator: GeneratorHandle,
    /// How many evaluating generators this new one subsumes. stst_call has converted them.
    pub subsumed: u64,
}

/// A frame as it is now.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct FrameInfo {
    pub size: u32,
    /// STST_EVALUATING, STST_CONSUMING, STST_INCOMPLETE, STST_COMPLETE or STST_COMPILED.
    pub state: u32,
    pub table: TableHandle,
    /// The frame itself while evaluating, its producer while consuming, otherwise 0.
    pub producer: FrameHandle,
    /// The position before the first answer.
    pub cursor: CursorHandle,
    /// The number of the subgoal's variables.
    pub variables: u32,
    /// 0.
    pub reserved: u32,
    /// The newest answer of the trie that the frame has considered; answers count from 1.
    pub timestamp: u64,
    /// The length of the answer return list. A consumer's grows when it is read.
    pub answers: u64,
    /// The size of the pending answer index: matching answers that others stored first.
    pub pending: u64,
    /// 1 if a change may have made its answers wrong, so that the next call will check; else 0.
    pub stale: u64,
}

/// What the engine must do next. Fields that a kind does not mention are 0. This struct never
/// grows, and a later kind of task comes only to an engine that asks for it.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct TaskInfo {
    /// STST_RUN_CLAUSES, STST_RESUME, STST_DROP, STST_COMPLETED or STST_RETURN.
    pub kind: u32,
    /// Running or resuming: the number of variables of `frame`.
    pub variables: u32,
    /// Running: the subgoal to solve and insert into. Resuming: the subgoal whose answers are
    /// read; the continuation itself must know the frame that it inserts into.
    pub frame: FrameHandle,
    /// Running or resuming: the owner of the code that is about to run.
    pub generator: GeneratorHandle,
    /// Resuming or dropping: the dependency frame, as stst_suspend gave it.
    pub consumer: ConsumerHandle,
    /// Running: the word of the table entry. Resuming or dropping: the word of stst_suspend.
    pub word: u64,
}

/// One literal of a residual program. This struct never grows.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct LiteralInfo {
    /// 0 for the literal that was asked about. Otherwise the number of its clause, from 1.
    pub clause: u32,
    /// 1 for the negation of the subgoal, and 0 for an answer of it.
    pub negated: u32,
    /// The subgoal, which stst_get_subgoal gives.
    pub frame: FrameHandle,
    /// A cursor at the answer; 0 for a negation.
    pub answer: CursorHandle,
    /// The literal as a delay, to ask about in turn.
    pub delay: u64,
}
