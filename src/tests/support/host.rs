//! A host of the C ABI: an open space, the hooks that it calls, and terms as tokens.

use super::terms::{Term, Tuple};
use crate::ffi::boundary::OpenSpace;
pub(crate) use crate::ffi::{answer::*, frame::*, schedule::*, space::*, table::*, types::*};
pub(crate) use crate::ffi::{changing::*, collect::*, join::*, negation::*, update::*};
pub(crate) use crate::ffi::{pool::*, report::*};
pub(crate) use crate::space::STST_END;
pub(crate) use crate::term::{
    STST_ATOM, STST_BLOB, STST_DELAY, STST_FLOAT, STST_FUNCTOR, STST_INTEGER, STST_REFERENCE,
    STST_VARIABLE, Token,
};
use std::cell::{Cell, RefCell};
use std::collections::{HashMap, HashSet};
use std::ffi::{CStr, c_void};
use std::ptr;
use std::rc::Rc;

pub(crate) const MODES: [u32; 3] = [STST_VARIANT, STST_SUBSUMPTIVE, STST_RETROACTIVE];

pub(crate) type Caller =
    unsafe extern "C" fn(*mut OpenSpace, TableHandle, *const Token, usize, *mut CallInfo) -> Status;

/// Calls an exported function on a host's space, once.
macro_rules! attempt {
    ($host:expr, $function:ident($($argument:expr),*)) => {{
        #[allow(unsafe_code)]
        // SAFETY: the space is open, and callers pass pointers that are null or valid.
        let status = unsafe { $function($host.space.cast(), $($argument),*) };
        $host.note(status)
    }};
}
pub(crate) use attempt;

/// As `attempt`, but calls again after an injected allocation failure.
macro_rules! retry {
    ($($call:tt)*) => {
        match attempt!($($call)*) {
            STST_ERROR_MEMORY => attempt!($($call)*),
            status => status,
        }
    };
}
pub(crate) use retry;

/// As `retry`, for a call that must give STST_OK.
macro_rules! succeed {
    ($host:expr, $($call:tt)*) => {{
        let status = retry!($host, $($call)*);
        assert_eq!(status, STST_OK, "{}", $host.message());
    }};
}
pub(crate) use succeed;

/// What the hooks have heard. Spaces that share compiled tables share one.
#[derive(Default)]
pub(crate) struct Ledger {
    holds: RefCell<HashMap<u64, u32>>,
    /// The words of the frames that have yet to be released.
    pub(crate) words: RefCell<HashSet<u64>>,
    /// The references that were read, and have yet to be released.
    lent: RefCell<HashSet<u64>>,
    /// A hook cannot unwind, so it only counts a release of what was not held.
    stray_releases: Cell<u32>,
    /// How many calls gave STST_ERROR_MEMORY.
    pub(crate) failures: Cell<u32>,
}

impl Ledger {
    fn of<'a>(context: *mut c_void) -> &'a Self {
        // SAFETY: each space and each shared table keeps the ledger of its hooks alive.
        unsafe { &*context.cast() }
    }

    extern "C" fn hold_key(context: *mut c_void, key: u64) {
        *Self::of(context).holds.borrow_mut().entry(key).or_default() += 1;
    }

    extern "C" fn release_key(context: *mut c_void, key: u64) {
        let ledger = Self::of(context);
        match ledger.holds.borrow_mut().get_mut(&key) {
            Some(holds @ 1..) => *holds -= 1,
            _ => ledger.stray_releases.update(|count| count + 1),
        }
    }

    extern "C" fn release_frame(context: *mut c_void, word: u64) {
        let ledger = Self::of(context);
        if !ledger.words.borrow_mut().remove(&word) {
            ledger.stray_releases.update(|count| count + 1);
        }
    }

    extern "C" fn release_reference(context: *mut c_void, reference: u64) {
        Self::of(context).lent.borrow_mut().remove(&reference);
    }

    extern "C" fn compare(_: *mut c_void, left: *const Token, right: *const Token) -> i32 {
        // A blob's value is an address, which would differ from run to run.
        let rank = |it: &Token| (it.kind, it.size, (it.kind != STST_BLOB).then_some(it.value));
        // SAFETY: the library passes two tokens.
        unsafe { rank(&*left).cmp(&rank(&*right)) as i32 }
    }

    extern "C" fn trace(_: *mut c_void, _: *const Event) {}

    fn held(&self, key: u64) -> u64 {
        assert!(self.holds.borrow().get(&key) > Some(&0), "key {key} came back but is not held");
        key
    }

    /// For when all spaces are closed and all shared tables released.
    pub(crate) fn assert_balanced(&self) {
        assert_eq!(self.stray_releases.get(), 0, "releases of what was not held");
        assert!(self.holds.borrow().values().all(|&holds| holds == 0), "keys are still held");
        assert!(self.words.borrow().is_empty(), "frames were never released");
    }
}

/// The tokens point into the tuple's blobs.
pub(crate) fn flatten(tuple: &[Term]) -> Vec<Token> {
    let mut tokens = vec![];
    flatten_into(tuple, &|_| None, &mut tokens);
    tokens
}

fn flatten_into(tuple: &[Term], reference: &dyn Fn(&Term) -> Option<u64>, out: &mut Vec<Token>) {
    for term in tuple {
        let (kind, size, value, arguments) = match term {
            Term::Variable(number) => (STST_VARIABLE, 0, u64::from(*number), &[][..]),
            Term::Atom(key) => (STST_ATOM, 0, *key, &[][..]),
            Term::Integer(value) => (STST_INTEGER, 0, *value as u64, &[][..]),
            Term::Float(bits) => (STST_FLOAT, 0, *bits, &[][..]),
            Term::Delay(delay) => (STST_DELAY, 0, *delay, &[][..]),
            Term::Blob(bytes) => {
                (STST_BLOB, bytes.len(), bytes.as_ptr().expose_provenance() as u64, &[][..])
            }
            Term::Compound(key, arguments) => match reference(term) {
                Some(reference) => (STST_REFERENCE, 0, reference, &[][..]),
                None => (STST_FUNCTOR, arguments.len(), *key, &arguments[..]),
            },
        };
        out.push(Token { kind, size: size as u32, value });
        flatten_into(arguments, reference, out);
    }
}

pub(crate) struct Host {
    pub(crate) space: *mut c_void,
    pub(crate) ledger: Rc<Ledger>,
    /// The latest reference to each term that came as one.
    references: RefCell<HashMap<Term, u64>>,
    /// How often a term could be handed back as a reference.
    pub(crate) handed_back: Cell<u64>,
}

impl Host {
    fn options(ledger: &Rc<Ledger>, traced: bool) -> Options {
        Options {
            size: size_of::<Options>() as u32,
            flags: 0,
            context: Rc::as_ptr(ledger).cast_mut().cast(),
            hold_key: Some(Ledger::hold_key),
            release_key: Some(Ledger::release_key),
            release_frame: Some(Ledger::release_frame),
            name_key: None,
            release_reference: Some(Ledger::release_reference),
            compare: Some(Ledger::compare),
            trace: traced.then_some(Ledger::trace),
        }
    }

    pub(crate) fn open(ledger: &Rc<Ledger>, traced: bool) -> Self {
        let options = Self::options(ledger, traced);
        let mut space = ptr::null_mut();
        // SAFETY: both pointers are valid.
        let mut open = || unsafe { stst_open(&options, &mut space) };
        match open() {
            STST_ERROR_MEMORY => assert_eq!(open(), STST_OK),
            status => assert_eq!(status, STST_OK),
        }
        Self {
            space: space.cast(),
            ledger: ledger.clone(),
            references: RefCell::default(),
            handed_back: Cell::new(0),
        }
    }

    /// Every status passes through here.
    pub(crate) fn note(&self, status: Status) -> Status {
        assert_ne!(status, STST_ERROR_INTERNAL);
        assert!(status >= 0 || !self.message().is_empty(), "error {status} has no message");
        self.ledger.failures.update(|count| count + u32::from(status == STST_ERROR_MEMORY));
        status
    }

    pub(crate) fn failures(&self) -> u32 {
        self.ledger.failures.get()
    }

    pub(crate) fn message(&self) -> String {
        let mut text = [0; 512];
        // SAFETY: the space is open, and the message ends with a NUL within the buffer.
        let text =
            unsafe { CStr::from_ptr(stst_message(self.space.cast(), text.as_mut_ptr(), 512)) };
        text.to_str().expect("messages are UTF-8").to_owned()
    }

    pub(crate) fn new_table(&self, arity: usize, mode: u32) -> TableHandle {
        let mut table = 0;
        succeed!(
            self,
            stst_new_table_entry(1000 + u64::from(mode), arity as u32, mode, &mut table)
        );
        table
    }

    pub(crate) fn configure(&self, table: TableHandle, flags: u32, modes: Option<&[u32]>) {
        succeed!(
            self,
            stst_configure_table(table, flags, modes.map_or(ptr::null(), <[_]>::as_ptr))
        );
    }

    /// As `flatten`, but two in three of the terms that the host has references to go as those.
    pub(crate) fn tokens(&self, tuple: &[Term]) -> Vec<Token> {
        let reference = |term: &Term| {
            let reference = self.reference_to(term)?;
            self.handed_back.update(|count| count + 1);
            (!self.handed_back.get().is_multiple_of(3)).then_some(reference)
        };
        let mut tokens = vec![];
        flatten_into(tuple, &reference, &mut tokens);
        tokens
    }

    fn reference_to(&self, term: &Term) -> Option<u64> {
        let reference = *self.references.borrow().get(term)?;
        self.ledger.lent.borrow().contains(&reference).then_some(reference)
    }

    /// The term of a reference.
    fn follow(&self, reference: u64) -> Term {
        let fill = |tokens: &mut [Token], length: &mut usize| {
            retry!(self, stst_open_reference(reference, tokens.as_mut_ptr(), tokens.len(), length))
        };
        let (status, mut terms) = self.receive(2, fill);
        assert_eq!((status, terms.len()), (STST_OK, 1));
        let term = terms.remove(0);
        let known = self.reference_to(&term);
        assert!(known.is_none_or(|known| known == reference), "two references to {term:?}");
        self.ledger.lent.borrow_mut().insert(reference);
        self.references.borrow_mut().insert(term.clone(), reference);
        term
    }

    /// Collects all but `held` and the references to small terms, which must stay good.
    pub(crate) fn collect(&self, held: &[u64]) {
        let is_small = |term: &&Term| flatten(std::slice::from_ref(term)).len() <= 3;
        let small: Tuple = self.references.borrow().keys().filter(is_small).cloned().collect();
        let kept: Vec<_> =
            small.iter().filter_map(|term| Some((self.reference_to(term)?, term))).collect();
        let held: Vec<_> = kept.iter().map(|it| it.0).chain(held.iter().copied()).collect();
        succeed!(self, stst_collect(held.as_ptr(), held.len()));
        for (reference, term) in kept {
            assert_eq!(self.reference_to(term), Some(reference), "a held reference was released");
            assert_eq!(&self.follow(reference), term);
        }
    }

    /// Without a pattern, the whole table.
    pub(crate) fn abolish_subgoals(
        &self,
        table: TableHandle,
        pattern: Option<&[Term]>,
        flags: u32,
    ) -> Status {
        let tokens = self.tokens(pattern.unwrap_or_default());
        let start = pattern.map_or(ptr::null(), |_| tokens.as_ptr());
        retry!(self, stst_abolish_subgoals(table, start, tokens.len(), flags))
    }

    pub(crate) fn subgoals(&self, table: TableHandle) -> HashSet<FrameHandle> {
        let (mut frames, mut frame) = (HashSet::new(), 0);
        while retry!(self, stst_next_subgoal(table, &mut frame)) == STST_OK {
            assert!(frames.insert(frame), "a subgoal was listed twice");
        }
        frames
    }

    fn call_with(&self, function: Caller, table: TableHandle, call: &[Term]) -> CallInfo {
        let (tokens, mut info) = (self.tokens(call), CallInfo::default());
        succeed!(self, function(table, tokens.as_ptr(), tokens.len(), &mut info));
        info
    }

    pub(crate) fn call(&self, table: TableHandle, call: &[Term]) -> CallInfo {
        self.call_with(stst_call, table, call)
    }

    pub(crate) fn negate(&self, table: TableHandle, call: &[Term]) -> CallInfo {
        self.call_with(stst_call_negated, table, call)
    }

    pub(crate) fn search(&self, table: TableHandle, call: &[Term]) -> CallInfo {
        self.call_with(stst_subgoal_search, table, call)
    }

    pub(crate) fn next_task(&self, generator: GeneratorHandle) -> TaskInfo {
        let mut task = TaskInfo::default();
        succeed!(self, stst_next_task(generator, &mut task));
        task
    }

    /// Gives STST_OK, STST_REPEATED, STST_PRUNED or STST_JOIN.
    pub(crate) fn insert(&self, frame: FrameHandle, bindings: &[Term]) -> Status {
        let tokens = self.tokens(bindings);
        let status = retry!(self, stst_insert_answer(frame, tokens.as_ptr(), tokens.len()));
        assert!(status >= 0, "{}", self.message());
        status
    }

    /// As `insert`, but answers STST_JOIN with what `join` makes of the present answer.
    pub(crate) fn insert_joining(
        &self,
        frame: FrameHandle,
        bindings: &[Term],
        join: impl FnOnce(Tuple) -> Tuple,
    ) -> Status {
        let new = self.tokens(bindings);
        let status = match frame {
            STST_UPDATE_RUN => retry!(self, stst_derive(new.as_ptr(), new.len())),
            _ => self.insert(frame, bindings),
        };
        if status != STST_JOIN {
            assert!(status >= 0, "{}", self.message());
            return status;
        }
        let fill = |tokens: &mut [Token], length: &mut usize| {
            let (start, room) = (tokens.as_mut_ptr(), tokens.len());
            retry!(self, stst_present_answer(frame, new.as_ptr(), new.len(), start, room, length))
        };
        let (status, present) = self.receive(1, fill);
        assert_eq!(status, STST_OK);
        let joined = join(present);
        let tokens = self.tokens(&joined);
        let status = retry!(self, stst_insert_joined(frame, tokens.as_ptr(), tokens.len()));
        assert!(status == STST_OK || status == STST_REPEATED, "{}", self.message());
        status
    }

    pub(crate) fn statistics(&self, table: TableHandle) -> Statistics {
        let mut all = Statistics { size: size_of::<Statistics>() as u32, ..Statistics::default() };
        succeed!(self, stst_get_statistics(table, &mut all));
        all
    }

    pub(crate) fn frame_info(&self, frame: FrameHandle) -> FrameInfo {
        let mut info = FrameInfo { size: size_of::<FrameInfo>() as u32, ..FrameInfo::default() };
        succeed!(self, stst_get_frame_info(frame, &mut info));
        info
    }

    pub(crate) fn subgoal(&self, frame: FrameHandle) -> Tuple {
        let fill = |tokens: &mut [Token], length: &mut usize| {
            retry!(self, stst_get_subgoal(frame, tokens.as_mut_ptr(), tokens.len(), length))
        };
        let (status, subgoal) = self.receive(0, fill);
        assert_eq!(status, STST_OK);
        subgoal
    }

    /// One answer, with its delay if it has one, or STST_WAIT or STST_DONE.
    pub(crate) fn next_answer(&self, cursor: &mut CursorHandle) -> Result<Tuple, Status> {
        let fill = |tokens: &mut [Token], length: &mut usize| {
            retry!(self, stst_next_answer(cursor, tokens.as_mut_ptr(), tokens.len(), length))
        };
        match self.receive(4, fill) {
            (STST_OK | STST_CONDITIONAL, answer) => Ok(answer),
            (status, _) => Err(status),
        }
    }

    pub(crate) fn answers(&self, mut cursor: CursorHandle) -> Vec<Tuple> {
        std::iter::from_fn(|| self.next_answer(&mut cursor).ok()).collect()
    }

    pub(crate) fn next_answers(
        &self,
        cursor: &mut CursorHandle,
        capacity: usize,
    ) -> Result<Vec<Tuple>, Status> {
        let mut count = 0;
        let fill = |tokens: &mut [Token], length: &mut usize| {
            let (start, room) = (tokens.as_mut_ptr(), tokens.len());
            retry!(self, stst_next_answers(cursor, start, room, length, &mut count))
        };
        match self.receive(capacity, fill) {
            (STST_OK, terms) => {
                assert!(count > 0 && terms.len() % count == 0, "{count} answers in {terms:?}");
                let each = terms.len() / count;
                Ok((0..count).map(|nth| terms[nth * each..][..each].to_vec()).collect())
            }
            (status, _) => Err(status),
        }
    }

    /// Lets `fill` write tokens, with exactly the room that it asks for if `capacity` is too small.
    pub(crate) fn receive(
        &self,
        capacity: usize,
        mut fill: impl FnMut(&mut [Token], &mut usize) -> Status,
    ) -> (Status, Tuple) {
        let (mut tokens, mut length) = (vec![Token::default(); capacity], 0);
        let mut status = fill(&mut tokens, &mut length);
        if status == STST_ERROR_BUFFER {
            assert!(length > capacity);
            tokens.resize(length, Token::default());
            status = fill(&mut tokens, &mut length);
            assert!(matches!(status, STST_OK | STST_CONDITIONAL) && length == tokens.len());
        }
        if !matches!(status, STST_OK | STST_CONDITIONAL) {
            return (status, vec![]);
        }
        let terms = self.parse(&tokens[..length]);
        assert_eq!(status == STST_CONDITIONAL, matches!(terms.last(), Some(Term::Delay(_))));
        (status, terms)
    }

    /// Reads back tokens that the library has just written.
    pub(crate) fn parse(&self, tokens: &[Token]) -> Tuple {
        let mut stack = Vec::new();
        for &Token { kind, size, value } in tokens.iter().rev() {
            let term = match (kind, size as usize) {
                (STST_VARIABLE, 0) => Term::Variable(value as u32),
                (STST_ATOM, 0) => Term::Atom(self.ledger.held(value)),
                (STST_INTEGER, 0) => Term::Integer(value as i64),
                (STST_FLOAT, 0) => Term::Float(value),
                (STST_REFERENCE, 0) => self.follow(value),
                (STST_DELAY, 0) => Term::Delay(value),
                (STST_BLOB, 0) => Term::Blob(vec![]),
                (STST_BLOB, length) => {
                    let start = ptr::with_exposed_provenance(value as usize);
                    // SAFETY: the library's blobs last until their table is abolished.
                    Term::Blob(unsafe { std::slice::from_raw_parts(start, length) }.to_vec())
                }
                (STST_FUNCTOR, arity) => {
                    let arguments = stack.drain(stack.len() - arity..).rev().collect();
                    Term::Compound(self.ledger.held(value), arguments)
                }
                _ => panic!("a malformed token of kind {kind} and size {size}"),
            };
            stack.push(term);
        }
        stack.reverse();
        stack
    }

    pub(crate) fn share(&self, table: TableHandle) -> Result<Compiled, Status> {
        let mut reference = ptr::null_mut();
        match retry!(self, stst_share_table(table, &mut reference)) {
            STST_OK => Ok(Compiled { reference, _ledger: self.ledger.clone() }),
            status => Err(status),
        }
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        // SAFETY: the space is open, and this was its only owner.
        let status = unsafe { stst_close(self.space.cast()) };
        assert!(status == STST_OK || std::thread::panicking());
    }
}

/// A reference to a compiled table.
pub(crate) struct Compiled {
    pub(crate) reference: *mut SharedTable,
    _ledger: Rc<Ledger>,
}

impl Drop for Compiled {
    fn drop(&mut self) {
        // SAFETY: the reference came from `stst_share_table`, and is released once.
        unsafe { stst_release_compiled(self.reference) }
    }
}

/// A pool that holds its keys in a ledger, which must outlive it and the spaces that join it.
pub(crate) struct Pool(pub(crate) *mut OpenPool);

impl Pool {
    pub(crate) fn open(ledger: &Rc<Ledger>) -> Self {
        let mut pool = ptr::null_mut();
        // SAFETY: both pointers are valid.
        assert_eq!(unsafe { stst_open_pool(&Host::options(ledger, false), &mut pool) }, STST_OK);
        Self(pool)
    }

    pub(crate) fn abolish_and_limit(&self, flags: u32, limit: u64) -> Status {
        // SAFETY: the pool is open.
        unsafe { stst_abolish_pool(self.0, flags).min(stst_set_pool_limit(self.0, limit)) }
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        // SAFETY: the pool is open, and is closed once.
        unsafe { stst_close_pool(self.0) }
    }
}
