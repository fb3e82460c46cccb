//! The one panic boundary, the lock, the re-entry guard, and the checks on raw pointers.

use super::types::*;
use crate::api::{CompiledTable, Engine, Symbol};
use crate::arena;
use crate::error::{Blame, Error, FileFault, Name, Result};
use crate::term::{Line, Token};
use parking_lot::ReentrantMutex;
use std::cell::{Cell, UnsafeCell};
use std::ffi::{CStr, c_char};
use std::fmt::Write;
use std::mem::MaybeUninit;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::{ptr, slice};

/// Room for any message, with its NUL.
pub const STST_MESSAGE_SIZE: usize = 512;

type Message = Line<STST_MESSAGE_SIZE>;

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Idle,
    Busy,
    Broken,
}

/// A table space and its scheduler.
pub struct OpenSpace {
    /// Re-entrant, so that a hook that calls back gets an error and not a deadlock.
    lock: Option<ReentrantMutex<()>>,
    phase: Cell<Phase>,
    engine: UnsafeCell<Engine>,
    message: Cell<Message>,
}

// A serialized space passes its engine from thread to thread, and a compiled table is shared.
const _: () = {
    const fn is_send<T: Send>() {}
    is_send::<Engine>();
    is_send::<&CompiledTable>();
};

/// Runs the body of an exported function with the space's engine.
macro_rules! enter {
    ($space:expr, |$engine:ident| $body:expr) => {
        // SAFETY: the host keeps the header's conventions: each pointer is null, or valid for its
        // stated length and apart from the others, and one thread at a time uses a plain space.
        unsafe { OpenSpace::enter($space, |$engine| $body) }
    };
}
pub(super) use enter;

impl OpenSpace {
    pub(super) fn open(engine: Engine, serialized: bool) -> Result<*mut Self> {
        // The C library links its own copy of std, so this silences no panic of the host's.
        #[cfg(all(feature = "c-library", not(test)))]
        {
            static QUIET: std::sync::Once = std::sync::Once::new();
            QUIET.call_once(|| std::panic::set_hook(Box::new(|_| {})));
        }
        let open = Self {
            lock: serialized.then(|| ReentrantMutex::new(())),
            phase: Cell::new(Phase::Idle),
            engine: UnsafeCell::new(engine),
            message: Cell::new(Message::new()),
        };
        Ok(arena::Shared::new(open)?.into_raw().cast())
    }

    pub(super) unsafe fn close(space: *mut Self) -> Status {
        // SAFETY: the caller's promise.
        let Some(open) = (unsafe { Self::from_raw(space) }) else { return STST_OK };
        {
            let _guard = open.lock.as_ref().map(ReentrantMutex::lock);
            if open.phase.replace(Phase::Busy) == Phase::Busy {
                return open.refuse();
            }
        }
        detached(|| {
            // SAFETY: the phase keeps hooks out. They run here, while the space is still whole.
            unsafe { &mut *open.engine.get() }.close();
            Ok(STST_OK)
        });
        detached(|| {
            // SAFETY: `open` made this reference, and the host gives it up.
            drop(unsafe { arena::Shared::<Self>::from_raw(space.cast()) });
            Ok(STST_OK)
        })
    }

    #[inline]
    unsafe fn from_raw<'a>(space: *mut Self) -> Option<&'a Self> {
        // SAFETY: the caller's promise that it is null or came from `open`.
        unsafe { arena::Shared::borrow_raw(space.cast()) }
    }

    #[inline]
    pub(super) unsafe fn enter(
        space: *mut Self,
        body: impl FnOnce(&mut Engine) -> Result<Status>,
    ) -> Status {
        // SAFETY: the caller's promise.
        let Some(open) = (unsafe { Self::from_raw(space) }) else { return STST_ERROR_ARGUMENT };
        let _guard = open.lock.as_ref().map(lock);
        if open.phase.get() != Phase::Idle {
            return open.refuse();
        }
        open.phase.set(Phase::Busy);
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            // SAFETY: the lock or the host keeps other threads out, and the phase keeps hooks out.
            let engine = unsafe { &mut *open.engine.get() };
            body(engine).unwrap_or_else(|error| open.fail(engine, error))
        }));
        match outcome {
            Ok(status) => {
                open.phase.set(Phase::Idle);
                status
            }
            Err(_) => {
                open.phase.set(Phase::Broken);
                open.refuse()
            }
        }
    }

    #[cold]
    fn fail(&self, engine: &Engine, error: Error) -> Status {
        let mut message = Message::new();
        _ = engine.explain(error, &mut message);
        if let Error::File(FileFault::System(number @ 1..)) = error {
            add_reason(number, &mut message);
        }
        self.message.set(message);
        status_of(error)
    }

    #[cold]
    fn refuse(&self) -> Status {
        let error =
            if self.phase.get() == Phase::Busy { Error::Reentered } else { Error::Internal };
        let mut message = Message::new();
        _ = write!(message, "{error}");
        self.message.set(message);
        status_of(error)
    }

    pub(super) unsafe fn copy_message(space: *mut Self, text: *mut c_char, capacity: usize) {
        let mut message = Message::new();
        // SAFETY: the caller's promise.
        match unsafe { Self::from_raw(space) } {
            Some(open) => {
                let _guard = open.lock.as_ref().map(lock);
                message = open.message.get();
            }
            None => _ = write!(message, "{}", Error::Null(&"space")),
        }
        if !text.is_null() && capacity > 0 {
            let bytes = message.prefix(capacity - 1);
            // SAFETY: the host gave `capacity` bytes, and `bytes` is shorter.
            unsafe {
                ptr::copy_nonoverlapping(bytes.as_ptr(), text.cast(), bytes.len());
                text.add(bytes.len()).write(0);
            }
        }
    }
}

/// The system's words for an error's number. Those of `io::Error` would allocate.
fn add_reason(number: i32, message: &mut Message) {
    let mut text = [0u8; 128];
    // SAFETY: the buffer has that length.
    unsafe { libc::strerror_r(number, text.as_mut_ptr().cast(), text.len()) };
    if let Ok(Ok(reason)) = CStr::from_bytes_until_nul(&text).map(CStr::to_str) {
        _ = write!(message, ": {reason}");
    }
}

/// Out of line, so that spaces without a lock carry none of its code.
#[inline(never)]
fn lock(mutex: &ReentrantMutex<()>) -> parking_lot::ReentrantMutexGuard<'_, ()> {
    mutex.lock()
}

/// The panic boundary of a call that has no space to leave a message in.
pub(super) fn detached(body: impl FnOnce() -> Result<Status>) -> Status {
    catch_unwind(AssertUnwindSafe(body)).unwrap_or(Err(Error::Internal)).unwrap_or_else(status_of)
}

fn status_of(error: Error) -> Status {
    use Error::*;
    match error {
        Null(_) | Unknown(_) | StructSize(_) => STST_ERROR_ARGUMENT,
        NullHandle(_) | WrongKind(_) | Foreign(_) => STST_ERROR_HANDLE,
        Stale(_) | Ended(_) | Collected => STST_ERROR_STALE,
        Truncated { .. } | Surplus { .. } | Token { .. } | Variable { .. } => STST_ERROR_TERM,
        Value(_) | Blames(Blame::NotGround) => STST_ERROR_TERM,
        Blames(Blame::Incomplete) => STST_ERROR_INCOMPLETE,
        Buffer { .. } => STST_ERROR_BUFFER,
        State(_) | Blames(_) => STST_ERROR_STATE,
        Limit(_) => STST_ERROR_LIMIT,
        File(FileFault::System(_)) => STST_ERROR_FILE,
        File(FileFault::Format) => STST_ERROR_FORMAT,
        File(FileFault::Term) => STST_ERROR_TERM,
        Memory => STST_ERROR_MEMORY,
        Busy => STST_ERROR_BUSY,
        PoolFull => STST_ERROR_POOL_FULL,
        Reentered => STST_ERROR_REENTERED,
        Write => STST_ERROR_WRITE,
        Internal => STST_ERROR_INTERNAL,
    }
}

/// A place for one result.
#[inline]
pub(super) unsafe fn out<'a, T>(place: *mut T, name: Name) -> Result<&'a mut MaybeUninit<T>> {
    // SAFETY: the caller's promise that it is null or writable.
    unsafe { place.cast::<MaybeUninit<T>>().as_mut() }.ok_or(Error::Null(name))
}

/// The most elements that a slice can have. Longer claims are cut to it, never trusted.
const fn longest<T>() -> usize {
    isize::MAX as usize / size_of::<T>()
}

/// A place for an array of results.
#[inline]
pub(super) unsafe fn output<'a, T>(
    start: *mut T,
    capacity: usize,
    name: Name,
) -> Result<&'a mut [MaybeUninit<T>]> {
    if start.is_null() {
        return if capacity == 0 { Ok(&mut []) } else { Err(Error::Null(name)) };
    }
    // SAFETY: the caller's promise that it is writable for `capacity` elements.
    Ok(unsafe { slice::from_raw_parts_mut(start.cast(), capacity.min(longest::<T>())) })
}

#[inline]
pub(super) unsafe fn input<'a>(start: *const Token, length: usize) -> Result<&'a [Symbol<'a>]> {
    // SAFETY: the caller's promise, which covers the bytes of blobs. A symbol is a token.
    unsafe { array(start.cast(), length, &"tokens") }
}

/// An array of the host's.
#[inline]
pub(super) unsafe fn array<'a, T>(start: *const T, length: usize, name: Name) -> Result<&'a [T]> {
    if start.is_null() {
        return if length == 0 { Ok(&[]) } else { Err(Error::Null(name)) };
    }
    // SAFETY: the caller's promise that it is readable for `length` elements.
    Ok(unsafe { slice::from_raw_parts(start, length.min(longest::<T>())) })
}

/// The size that the host put first in a struct that may grow. It may be older and smaller than
/// ours, or newer and larger.
pub(super) unsafe fn stated_size<T>(start: *const T, name: Name) -> Result<usize> {
    // SAFETY: the caller's promise that it is null or starts with a `u32`.
    let size = *unsafe { start.cast::<u32>().as_ref() }.ok_or(Error::Null(name))? as usize;
    let plausible = size > 0 && size <= 4096 && size.is_multiple_of(align_of::<T>());
    if plausible { Ok(size) } else { Err(Error::StructSize(name)) }
}

/// Reads a struct of options. Zero is a valid value of each of its fields. Those from
/// `added` on came together, so a struct that is too short for all of them has none.
pub(super) unsafe fn read_sized<T>(start: *const T, added: usize) -> Result<T> {
    let mut options = MaybeUninit::<T>::zeroed();
    // SAFETY: the caller's promise that it is null or readable for the size that it states. Zero
    // is a valid value of every field.
    unsafe {
        if !start.is_null() {
            let bytes = slice::from_raw_parts(start.cast::<u8>(), stated_size(start, &"options")?);
            let (known, newer) = bytes.split_at(if bytes.len() < size_of::<T>() {
                added.min(bytes.len())
            } else {
                size_of::<T>()
            });
            if newer.iter().any(|&byte| byte != 0) {
                return Err(Error::Unknown(&"option"));
            }
            ptr::copy_nonoverlapping(known.as_ptr(), options.as_mut_ptr().cast(), known.len());
        }
        Ok(options.assume_init())
    }
}

/// Fills in the fields that both sides know, and leaves `size` as it is.
pub(super) unsafe fn write_sized<T>(start: *mut T, value: T, name: Name) -> Result<Status> {
    const SKIP: usize = size_of::<u32>();
    // SAFETY: the caller's promise that it is null or writable for the size that it states.
    unsafe {
        let size = stated_size(start, name)?.min(size_of::<T>());
        let source = ptr::from_ref(&value).cast::<u8>();
        ptr::copy_nonoverlapping(source.add(SKIP), start.cast::<u8>().add(SKIP), size - SKIP);
    }
    Ok(STST_OK)
}
