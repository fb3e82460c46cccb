//! The words for a fault in a file. An `Error` is too small to hold a path or a name.

use crate::arena::Shared;
use crate::error::{Error, FileFault, Result};
use crate::term::Line;
use parking_lot::Mutex;
use std::fmt::{self, Write};
use std::io;
use std::path::Path;

/// The text of the latest `Error::File`, shared by a space and its files.
#[derive(Clone)]
pub(crate) struct Note(Shared<Mutex<Line<448>>>);

impl Note {
    pub(crate) fn new() -> Result<Self> {
        Shared::new(Mutex::new(Line::new())).map(Self)
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.0.lock().as_str())
    }
}

/// The file that errors are about.
pub(crate) struct Origin {
    note: Note,
    path: Line<256>,
}

impl Origin {
    pub(crate) fn new(path: &Path, note: &Note) -> Self {
        let mut origin = Self { note: note.clone(), path: Line::new() };
        _ = write!(origin.path, "{}", path.display());
        origin
    }

    #[cold]
    pub(crate) fn fail(&self, fault: FileFault, what: impl fmt::Display) -> Error {
        let mut line = Line::new();
        _ = write!(line, "{}: {what}", self.path.as_str());
        *self.note.0.lock() = line;
        Error::File(fault)
    }

    #[cold]
    pub(super) fn damaged(&self, what: impl fmt::Display) -> Error {
        self.fail(FileFault::Format, format_args!("the file is damaged: {what}"))
    }

    #[cold]
    pub(super) fn system(&self, what: &str, error: io::Error) -> Error {
        self.fail(FileFault::System(error.raw_os_error().unwrap_or(libc::EIO)), what)
    }

    #[cold]
    pub(super) fn irregular(&self) -> Error {
        self.fail(FileFault::System(0), "not a regular file")
    }
}
