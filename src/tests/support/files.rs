//! A host's side of saved tables: its spellings, a file of its own, and the calls on it.

use super::host::*;
pub(crate) use crate::ffi::{codec::*, file::*};
use crate::frozen::{STST_SPELL_NAME, STST_SPELL_OTHER};
use std::cell::Cell;
use std::ffi::{CString, c_void};
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::{env, fs, process, ptr, slice};

thread_local!(static NAME: Cell<[u8; 8]> = const { Cell::new([0; 8]) });

/// A key is the bytes of its name, and a blob is its own text.
extern "C" fn spell(_: *mut c_void, token: *const Token, spelling: *mut Spelling) -> i32 {
    // SAFETY: the library passes valid pointers.
    let (token, spelling) = unsafe { (*token, &mut *spelling) };
    if token.kind == STST_BLOB {
        spelling.kind = STST_SPELL_OTHER;
        spelling.text = ptr::with_exposed_provenance(token.value as usize);
        spelling.length = token.size as usize;
    } else {
        NAME.set(token.value.to_le_bytes());
        spelling.text = NAME.with(Cell::as_ptr).cast();
        spelling.length = 8 - token.value.leading_zeros() as usize / 8;
    }
    0
}

extern "C" fn intern(_: *mut c_void, spelling: *const Spelling, token: *mut Token) -> i32 {
    // SAFETY: the library passes valid pointers, and a text of the stated length.
    let (spelling, token, text) = unsafe {
        (
            &*spelling,
            &mut *token,
            slice::from_raw_parts((*spelling).text.cast::<u8>(), (*spelling).length),
        )
    };
    let key = text.iter().rev().fold(0, |key, &byte| key << 8 | u64::from(byte));
    *token = match (spelling.kind, spelling.compound) {
        (STST_SPELL_NAME, 0) => Token::new(STST_ATOM, 0, key),
        (STST_SPELL_NAME, _) => Token::new(STST_FUNCTOR, spelling.arity as u32, key),
        _ => Token::new(STST_BLOB, text.len() as u32, text.as_ptr().expose_provenance() as u64),
    };
    0
}

pub(crate) fn file_options() -> FileOptions {
    FileOptions {
        size: size_of::<FileOptions>() as u32,
        flags: 0,
        context: ptr::null_mut(),
        spell: Some(spell),
        intern: Some(intern),
        host: c"tests".as_ptr(),
        fingerprint: ptr::null(),
    }
}

/// The name of a file, which is removed with it.
pub(crate) struct Temporary {
    path: PathBuf,
    pub(crate) name: CString,
}

impl Temporary {
    pub(crate) fn new() -> Self {
        static COUNT: AtomicU64 = AtomicU64::new(0);
        // Saving syncs, which takes no time in memory.
        let memory = PathBuf::from("/dev/shm");
        let name = format!("stst-{}-{}", process::id(), COUNT.fetch_add(1, Relaxed));
        let mut paths =
            [memory, env::temp_dir()].into_iter().map(|directory| directory.join(&name));
        let path = paths.find(|path| fs::write(path, "").is_ok()).expect("a directory for files");
        Self { name: CString::new(path.as_os_str().as_encoded_bytes()).unwrap(), path }
    }

    pub(crate) fn holding(bytes: &[u8]) -> Self {
        let file = Self::new();
        fs::write(&file.path, bytes).unwrap();
        file
    }

    pub(crate) fn bytes(&self) -> Vec<u8> {
        fs::read(&self.path).unwrap()
    }

    /// Gives the number of subgoals left out.
    pub(crate) fn save(&self, host: &Host, table: TableHandle) -> Result<u64, Status> {
        let (named, mut left_out) =
            (NamedTable { table, module: ptr::null(), name: c"p".as_ptr() }, 0);
        match retry!(
            host,
            stst_save_tables(self.name.as_ptr(), &named, 1, &file_options(), &mut left_out)
        ) {
            STST_OK => Ok(left_out),
            status => Err(status),
        }
    }

    pub(crate) fn open(&self, host: &Host) -> Result<FileInfo, Status> {
        let mut info = sized::<FileInfo>();
        match retry!(host, stst_open_file(self.name.as_ptr(), &file_options(), &mut info)) {
            STST_OK => Ok(info),
            status => Err(status),
        }
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        _ = fs::remove_file(&self.path);
    }
}

/// For `FileInfo` and `SavedTableInfo`.
pub(crate) fn sized<T>() -> T {
    let mut value = std::mem::MaybeUninit::<T>::zeroed();
    // SAFETY: both structs start with their size, and zero is a valid value of every field.
    unsafe {
        value.as_mut_ptr().cast::<u32>().write(size_of::<T>() as u32);
        value.assume_init()
    }
}

/// Attaches a file's table to a new entry, and gives that and its arity.
pub(crate) fn attach(
    host: &Host,
    file: FileHandle,
    index: u32,
    mode: u32,
    flags: u32,
) -> Result<(TableHandle, usize), Status> {
    let mut saved = sized::<SavedTableInfo>();
    let succeeded = |status| if status == STST_OK { Ok(()) } else { Err(status) };
    succeeded(retry!(host, stst_get_saved_table(file, index, &mut saved)))?;
    let table = host.new_table(saved.arity as usize, mode);
    succeeded(retry!(
        host,
        stst_configure_table(table, flags | saved.flags, saved.argument_modes)
    ))?;
    succeeded(retry!(host, stst_attach_table(table, file, index)))?;
    Ok((table, saved.arity as usize))
}
