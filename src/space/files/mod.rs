//! A space's side of frozen tables: its open files, and the tables that those or images are
//! attached to.

mod attachment;
mod compiled;
mod images;
mod import;
mod save;

pub(super) use attachment::{Attachment, is_saved, read, search};
pub(crate) use compiled::{adopt, adopted_answers, share, thaw};
pub(super) use images::{ask_image, forget_images, has_image, image_of, open_image};
pub(super) use import::add_generator;
pub(crate) use save::{Choice, save};

use super::*;
use crate::arena::{Boxed, Buf, Shared, boxed};
use crate::frozen::{Codec, Entry, File, Note, Owner, Reader};
use crate::term::{Symbol, inner};
use std::path::Path;

/// A file that the host has a handle to.
struct Open {
    handle: u64,
    file: Shared<File>,
    /// The argument modes that the host was shown, by table.
    shown: Buf<Option<Buf<u32>>>,
}

pub(super) struct Files {
    open: Buf<Open>,
    opened: u32,
    /// Made when a file is first used.
    note: Option<Note>,
}

impl Files {
    pub(super) fn new(heap: &Heap) -> Self {
        Self { open: Buf::new(heap), opened: 0, note: None }
    }

    /// The words for the latest `Error::File`.
    pub(super) fn last_note(&self) -> Option<&Note> {
        self.note.as_ref()
    }

    fn note(&mut self) -> Result<Note> {
        let note = self.note.take().map_or_else(Note::new, Ok)?;
        Ok(self.note.insert(note).clone())
    }

    fn find(&self, handles: &Handles, handle: u64) -> Result<usize> {
        handles.index::<EntryIndex>(Kind::File, handle)?;
        self.open
            .iter()
            .position(|open| open.handle == handle)
            .ok_or(Error::Ended(&"use of the file"))
    }
}

/// Whether a table reads from a file.
pub(crate) fn has_file(space: &Space, table: TableIndex) -> bool {
    space.tables.attachment(table).is_some_and(Attachment::has_file)
}

impl Owner for Terms {
    fn open(&self, reference: u64, tokens: &mut Buf<Token>) -> Result<()> {
        inner::open(self, reference, tokens)
    }

    fn symbol(&self, token: Token) -> Symbol<'_> {
        inner::symbol(self, token)
    }
}

/// Gives the file and its handle.
pub(crate) fn open<'a>(
    space: &'a mut Space,
    path: &Path,
    codec: Boxed<dyn Codec>,
) -> Result<(&'a File, u64)> {
    let Space { files, handles, heap, .. } = space;
    let file = File::open(path, codec, &files.note()?, heap)?;
    files.open.reserve(1)?;
    files.opened = files.opened.wrapping_add(1);
    // Index 1 keeps it apart from the constants that stand in for handles.
    let handle =
        handles.make(Kind::File, EntryIndex::new(1 + (files.opened >> 22) as usize), files.opened);
    file.host().and(file.fingerprint())?;
    files.open.push_reserved(Open { handle, file, shown: Buf::new(files.open.heap()) });
    Ok((&files.open[files.open.len() - 1].file, handle))
}

pub(crate) fn close(space: &mut Space, handle: u64) -> Result<()> {
    let (at, open) = (space.files.find(&space.handles, handle)?, &mut space.files.open);
    open[at..].rotate_left(1);
    open.pop();
    Ok(())
}

/// A table's entry and its argument modes, which last until the file is closed.
pub(crate) fn describe(space: &mut Space, handle: u64, index: u32) -> Result<(Entry<'_>, &[u32])> {
    let at = space.files.find(&space.handles, handle)?;
    let Open { file, shown, .. } = &mut space.files.open[at];
    let mut entry = File::entry(file, index, shown.heap())?;
    (shown.len()..=index as usize).try_for_each(|_| shown.push(None))?;
    let modes = shown[index as usize].get_or_insert_with(|| entry.argument_modes.take());
    Ok((entry, modes))
}

/// The numbers of a declaration's argument modes, as `stst.h` and the file have them.
pub(super) fn mode_numbers(declaration: &Declaration) -> impl Iterator<Item = u32> {
    declaration.modes.iter().flat_map(|modes| modes.arguments()).map(|&mode| mode as u32 + 1)
}

pub(super) fn is_apart(declaration: &Declaration) -> bool {
    declaration.modes.as_ref().is_some_and(|modes| modes.is_apart())
}

pub(crate) fn attach(space: &mut Space, table: EntryIndex, handle: u64, index: u32) -> Result<()> {
    let file = space.files.open[space.files.find(&space.handles, handle)?].file.clone();
    let (saved, at) = (File::entry(&file, index, &space.work_heap)?, space.table_of(table));
    let declaration = space.table(at).declaration().clone();
    let moded = saved.argument_modes.iter().filter(|&&mode| mode != 1).count();
    if !space.tables.is_empty(at) {
        return Err(Error::State(&"cannot attach to a table that is not empty: abolish it first"));
    } else if saved.arity as usize != declaration.arity {
        return Err(Error::State(&"cannot attach a saved table of another arity"));
    } else if !mode_numbers(&declaration).eq(saved.argument_modes.iter().copied())
        || moded > 1 && saved.modes_apart != is_apart(&declaration)
    {
        return Err(Error::State(
            &"cannot attach a table that was saved with other argument modes",
        ));
    }
    // A call that failed may have left a frame.
    abolish::empty(space, at, declaration);
    *space.tables.attached(at).0 = Some(Attachment::of(saved.table, space.table(at).heap())?);
    Ok(())
}
