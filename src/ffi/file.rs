//! Saving tables, and attaching saved ones.

use super::boundary::{OpenSpace, array, enter, out, read_sized, write_sized};
use super::codec::{FileOptions, Hooks};
use super::types::*;
use crate::arena::{Boxed, Buf, boxed};
use crate::error::{Error, Result};
use crate::frozen::Codec;
use crate::space::files::{self, Choice};
use crate::term::Input;
use std::ffi::{CStr, OsStr, c_char};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::ptr;

/// A file of saved tables, from stst_open_file until stst_close_file.
pub type FileHandle = u64;

/// A table to save, and what the file is to call it. This struct never grows.
#[repr(C)]
pub struct NamedTable {
    pub table: TableHandle,
    /// UTF-8. NULL or "" for the host's default module.
    pub module: *const c_char,
    /// UTF-8. If NULL, `spell` is asked about the entry's name, as an atom.
    pub name: *const c_char,
}

/// A file that was opened. Its texts last until it is closed.
#[repr(C)]
pub struct FileInfo {
    pub size: u32,
    /// How many tables it holds.
    pub tables: u32,
    pub file: FileHandle,
    /// As they were given for saving, or "".
    pub host: *const c_char,
    pub fingerprint: *const c_char,
    /// 1 if the same kind of host saved it, both have a fingerprint, and those differ; else 0.
    pub other_program: u32,
    /// The version of its format.
    pub version: u32,
}

/// A table in a file. What it points to lasts until the file is closed.
#[repr(C)]
pub struct SavedTableInfo {
    pub size: u32,
    pub arity: u32,
    /// UTF-8. The module is "" for the default one.
    pub module: *const c_char,
    pub name: *const c_char,
    /// STST_VARIANT, STST_SUBSUMPTIVE or STST_RETROACTIVE.
    pub mode: u32,
    /// For stst_configure_table: STST_MODES_APART or 0, and NULL or a mode for each argument.
    pub flags: u32,
    pub argument_modes: *const u32,
    pub subgoals: u64,
    /// Over all its subgoals, and how many of those are undefined.
    pub answers: u64,
    pub undefined: u64,
}

unsafe fn text<'a>(start: *const c_char) -> Option<&'a [u8]> {
    // SAFETY: the caller's promise that it is null or ends with a NUL.
    (!start.is_null()).then(|| unsafe { CStr::from_ptr(start) }.to_bytes())
}

unsafe fn arguments<'a>(
    path: *const c_char,
    options: *const FileOptions,
) -> Result<(&'a Path, FileOptions)> {
    // SAFETY: the caller's promise for both.
    unsafe {
        let path = Path::new(OsStr::from_bytes(text(path).ok_or(Error::Null(&"path"))?));
        if options.is_null() {
            return Err(Error::Null(&"options"));
        }
        Ok((path, read_sized(options, size_of::<FileOptions>())?))
    }
}

/// Saves the complete subgoals of `count` tables, or of all if `tables` is NULL, with their answers
/// and indexes. An attached table keeps the subgoals of its file too. `*left_out` gets the number
/// of incomplete subgoals, unless it is NULL. The file is replaced in one step, and only if all
/// went well; whoever has the old one open reads on. docs/files.md says more.
/// Errors: STST_ERROR_FILE; STST_ERROR_TERM, which names what `spell` refused or misspelled.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_save_tables(
    space: *mut OpenSpace,
    path: *const c_char,
    tables: *const NamedTable,
    count: usize,
    options: *const FileOptions,
    left_out: *mut u64,
) -> Status {
    enter!(space, |engine| {
        let (space, (path, options)) = (&mut engine.space, arguments(path, options)?);
        let (mut hooks, mut choices) =
            (Hooks::new(&options, space.host().clone())?, Buf::new(space.work_heap()));
        if tables.is_null() {
            space
                .entries()
                .try_for_each(|entry| choices.push(Choice { entry, module: &[], name: None }))?;
        }
        for table in array(tables, if tables.is_null() { 0 } else { count }, &"tables")? {
            let (module, name) = (text(table.module).unwrap_or_default(), text(table.name));
            choices.push(Choice { entry: space.entry(table.table)?, module, name })?;
        }
        choices.iter().try_for_each(|choice| engine.before_saving(choice.entry))?;
        let space = &mut engine.space;
        choices.retain(|choice| !space.declaration(choice.entry).dynamic);
        let program = [options.host, options.fingerprint].map(|it| text(it).unwrap_or_default());
        let incomplete = files::save(space, path, &choices, &mut hooks, program.into())?;
        _ = out(left_out, &"left_out").map(|place| place.write(incomplete));
        Ok(STST_OK)
    })
}

/// Maps a file of saved tables, in time that does not depend on its size. Nothing may change the
/// file in place until it is closed and its tables are detached.
/// Errors: STST_ERROR_FILE and STST_ERROR_FORMAT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_open_file(
    space: *mut OpenSpace,
    path: *const c_char,
    options: *const FileOptions,
    info: *mut FileInfo,
) -> Status {
    enter!(space, |engine| {
        let (space, (path, options)) = (&mut engine.space, arguments(path, options)?);
        options.intern.ok_or(Error::Null(&"intern"))?;
        let hooks = boxed(Hooks::new(&options, space.host().clone())?, space.work_heap())?;
        let (hooks, heap) = Boxed::into_raw_with_allocator(hooks);
        let codec = Boxed::from_raw_in(hooks as *mut dyn Codec, heap);
        files::open(space, path, codec, |file, handle| {
            let (host, fingerprint) = (file.host()?, file.fingerprint()?);
            let ours = text(options.fingerprint).unwrap_or_default();
            let comparable = text(options.host).unwrap_or_default() == host.to_bytes()
                && !ours.is_empty()
                && !fingerprint.is_empty();
            let value = FileInfo {
                size: 0,
                tables: file.tables(),
                file: handle,
                host: host.as_ptr(),
                fingerprint: fingerprint.as_ptr(),
                other_program: u32::from(comparable && ours != fingerprint.to_bytes()),
                version: file.version(),
            };
            write_sized(info, value, &"info")
        })
    })
}

/// Describes one table of a file. They are numbered from 0. Errors: STST_ERROR_FORMAT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_get_saved_table(
    space: *mut OpenSpace,
    file: FileHandle,
    index: u32,
    saved: *mut SavedTableInfo,
) -> Status {
    enter!(space, |engine| {
        let (entry, modes) = files::describe(&mut engine.space, file, index)?;
        let value = SavedTableInfo {
            size: 0,
            arity: entry.arity,
            module: entry.module.as_ptr(),
            name: entry.name.as_ptr(),
            mode: entry.mode,
            flags: if entry.modes_apart { STST_MODES_APART } else { 0 },
            argument_modes: if modes.is_empty() { ptr::null() } else { modes.as_ptr() },
            subgoals: entry.subgoals,
            answers: entry.answers,
            undefined: entry.undefined,
        };
        write_sized(saved, value, &"saved")
    })
}

/// Makes an empty table answer from a saved one: the saved subgoals and, unless `table` is variant,
/// the calls that they subsume. Those are loaders, usually without a frame. Other calls are as
/// ever. Abolishing the table, or a pattern that unifies with a saved subgoal, empties and detaches
/// it. Until then its calls and reads may also give STST_ERROR_FORMAT, and STST_ERROR_TERM for what
/// `intern` refuses.
/// Errors: STST_ERROR_STATE if the table is not empty, or has another arity or other argument
/// modes; STST_ERROR_FORMAT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_attach_table(
    space: *mut OpenSpace,
    table: TableHandle,
    file: FileHandle,
    index: u32,
) -> Status {
    enter!(space, |engine| {
        let entry = engine.space.entry(table)?;
        engine.before_loading(entry)?;
        files::attach(&mut engine.space, entry, file, index, Input::from(&[][..]).blob)
            .map(|()| STST_OK)
    })
}

/// Ends a file's handle. Tables that are attached read on, and the last to be detached unmaps the
/// file and releases its keys. stst_close closes every file.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_close_file(space: *mut OpenSpace, file: FileHandle) -> Status {
    enter!(space, |engine| files::close(&mut engine.space, file).map(|()| STST_OK))
}
