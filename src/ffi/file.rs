//! Saving tables, and attaching saved ones.

use super::boundary::{OpenSpace, array, enter, out, read_sized, write_sized};
use super::codec::{CSpeller, FileOptions};
use super::convert::ok;
use super::types::*;
use crate::api::{Error, File, Named, Result, Signature, Table};
use crate::arena::Stack;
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

unsafe fn text<'a>(start: *const c_char) -> Option<&'a CStr> {
    // SAFETY: the caller's promise that it is null or ends with a NUL.
    (!start.is_null()).then(|| unsafe { CStr::from_ptr(start) })
}

unsafe fn arguments<'a>(
    path: *const c_char,
    options: *const FileOptions,
) -> Result<(&'a Path, FileOptions, Signature<'a>)> {
    // SAFETY: the caller's promise for both.
    unsafe {
        let path = Path::new(OsStr::from_bytes(text(path).ok_or(Error::Null(&"path"))?.to_bytes()));
        if options.is_null() {
            return Err(Error::Null(&"options"));
        }
        let options: FileOptions = read_sized(options, size_of::<FileOptions>())?;
        let [host, fingerprint] =
            [options.host, options.fingerprint].map(|it| text(it).unwrap_or_default());
        Ok((path, options, Signature { host, fingerprint }))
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
        let ((path, options, signature), mut named) =
            (arguments(path, options)?, Stack::<Named>::new());
        for it in array(tables, if tables.is_null() { 0 } else { count }, &"tables")? {
            let [module, name] = [it.module, it.name].map(|it| text(it).map(CStr::to_bytes));
            named.push(Named {
                table: Table(it.table),
                module: module.unwrap_or_default(),
                name,
            })?;
        }
        let named = (!tables.is_null()).then_some(&named[..]);
        let incomplete = engine.save(path, named, CSpeller::new(&options)?, signature)?;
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
        let (path, options, ours) = arguments(path, options)?;
        options.intern.ok_or(Error::Null(&"intern"))?;
        let opened = engine.open_file(path, CSpeller::new(&options)?)?;
        let (file, theirs) = (opened.file, opened.signature);
        let value = FileInfo {
            size: 0,
            tables: opened.tables,
            file: file.0,
            host: theirs.host.as_ptr(),
            fingerprint: theirs.fingerprint.as_ptr(),
            other_program: ours.is_other_program(theirs).into(),
            version: opened.version,
        };
        write_sized(info, value, &"info").inspect_err(|_| _ = engine.close_file(file))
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
        let entry = engine.saved_table(File(file), index)?;
        let modes = entry.argument_modes;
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
    enter!(space, |engine| engine.attach(Table(table), File(file), index).map(ok))
}

/// Ends a file's handle. Tables that are attached read on, and the last to be detached unmaps the
/// file and releases its keys. stst_close closes every file.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_close_file(space: *mut OpenSpace, file: FileHandle) -> Status {
    enter!(space, |engine| engine.close_file(File(file)).map(ok))
}
