//! Tables this left-recursive program over a cyclic graph, with the calls of `stst.h`:
//!
//! ```prolog
//! path(X, Z) :- path(X, Y), edge(Y, Z).
//! path(X, Z) :- edge(X, Z).
//! ```
//!
//! Every call is `path(Node, Z)`, so an answer is one integer.

use std::ffi::CStr;
use std::{mem, ptr};

use stst::*;

type Outcome<T> = Result<T, String>;

struct Engine {
    space: *mut OpenSpace,
    path: TableHandle,
    edges: Vec<(u64, u64)>,
}

fn integer(value: u64) -> Token {
    Token { kind: STST_INTEGER, size: 0, value }
}

// SAFETY, in every call below: `space` is open until `drop`, and each other pointer is to a local
// of the length that is passed. The structs are plain numbers, so they may be zeroed.
impl Engine {
    fn new(edges: &[(u64, u64)]) -> Outcome<Self> {
        let mut engine = Engine { space: ptr::null_mut(), path: 0, edges: edges.to_vec() };
        if unsafe { stst_open(ptr::null(), &mut engine.space) } != STST_OK {
            return Err("cannot open a space".into());
        }
        let status =
            unsafe { stst_new_table_entry(engine.space, 0, 2, STST_VARIANT, &mut engine.path) };
        engine.check(status)?;
        Ok(engine)
    }

    fn check(&self, status: Status) -> Outcome<Status> {
        if status >= 0 {
            return Ok(status);
        }
        let mut text = [0; STST_MESSAGE_SIZE as _];
        let text =
            unsafe { CStr::from_ptr(stst_message(self.space, text.as_mut_ptr(), text.len())) };
        Err(text.to_string_lossy().into_owned())
    }

    /// Makes a tabled call. A generator does what the scheduler says, until its loop ends.
    fn call(&self, from: u64) -> Outcome<CursorHandle> {
        let goal = [integer(from), Token { kind: STST_VARIABLE, size: 0, value: 0 }];
        let (mut call, mut task): (CallInfo, TaskInfo) = unsafe { mem::zeroed() };
        self.check(unsafe { stst_call(self.space, self.path, goal.as_ptr(), 2, &mut call) })?;
        if call.role != STST_GENERATOR {
            return Ok(call.cursor);
        }
        loop {
            self.check(unsafe { stst_next_task(self.space, call.generator, &mut task) })?;
            match task.kind {
                STST_RUN_CLAUSES => self.run_clauses(from, &task)?,
                STST_RESUME => {
                    self.read(task.consumer, |middle| self.follow_edges(task.word, middle))?
                }
                STST_DROP => {}
                _ => return Ok(call.cursor),
            }
        }
    }

    fn run_clauses(&self, from: u64, task: &TaskInfo) -> Outcome<()> {
        // The first clause waits for its own answers. Its continuation needs only the frame.
        let cursor = self.call(from)?;
        self.check(unsafe {
            stst_suspend(self.space, task.generator, cursor, task.frame, ptr::null_mut())
        })?;
        self.follow_edges(task.frame, from)
    }

    fn follow_edges(&self, frame: FrameHandle, from: u64) -> Outcome<()> {
        for &(_, to) in self.edges.iter().filter(|edge| edge.0 == from) {
            self.check(unsafe { stst_insert_answer(self.space, frame, &integer(to), 1) })?;
        }
        Ok(())
    }

    fn read(&self, mut at: CursorHandle, mut each: impl FnMut(u64) -> Outcome<()>) -> Outcome<()> {
        let (mut answer, mut length) = (integer(0), 0);
        loop {
            let status =
                unsafe { stst_next_answer(self.space, &mut at, &mut answer, 1, &mut length) };
            if self.check(status)? != STST_OK {
                return Ok(());
            }
            each(answer.value)?;
        }
    }

    fn reachable(&self, from: u64) -> Outcome<Vec<u64>> {
        let mut nodes = Vec::new();
        self.read(self.call(from)?, |node| {
            nodes.push(node);
            Ok(())
        })?;
        Ok(nodes)
    }
}

impl Drop for Engine {
    fn drop(&mut self) {
        unsafe { stst_close(self.space) };
    }
}

const EDGES: [(u64, u64); 4] = [(1, 2), (2, 3), (3, 2), (4, 1)];

fn main() -> Outcome<()> {
    println!("{:?}", Engine::new(&EDGES)?.reachable(4)?);
    Ok(())
}

#[cfg(test)]
mod tests;
