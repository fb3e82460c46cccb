//! A thread's number, by which others can tell that it has ended. No destructor is registered
//! for that, since the library may be unloaded before the thread ends.

use std::cell::Cell;

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Thread(libc::c_long);

impl Thread {
    pub(crate) fn current() -> Self {
        thread_local!(static NUMBER: Cell<libc::c_long> = const { Cell::new(0) });
        if NUMBER.get() == 0 {
            // SAFETY: the call has no arguments, and only gives a number.
            NUMBER.set(unsafe { libc::syscall(libc::SYS_gettid) });
        }
        Self(NUMBER.get())
    }

    pub(crate) fn has_ended(self) -> bool {
        // SAFETY: signal 0 is not sent; the call only looks for the thread in this process.
        let found = unsafe { libc::syscall(libc::SYS_tgkill, libc::getpid(), self.0, 0) } == 0;
        !found && std::io::Error::last_os_error().raw_os_error() == Some(libc::ESRCH)
    }
}
