//! Writes blocks and their checksums beside the target, which is replaced only by a whole file.

use crate::arena::{Buf, Heap};
use crate::error::Result;
use crate::frozen::Origin;
use crate::frozen::format::*;
use std::ffi::OsStr;
use std::fs::{self, File, Metadata, Permissions};
use std::io::{self, ErrorKind, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{FileExt, MetadataExt, OpenOptionsExt, PermissionsExt, fchown};
use std::path::Path;

/// As many as Linux follows.
const MAX_LINKS: usize = 40;

pub(super) struct Target {
    origin: Origin,
    file: File,
    target: Buf<u8>,
    /// Empty once the file has taken the target's name.
    temporary: Buf<u8>,
    written: u64,
    checksums: Buf<u8>,
}

fn as_path(bytes: &[u8]) -> &Path {
    Path::new(OsStr::from_bytes(bytes))
}

/// Up to and with the last slash.
fn directory_of(path: &[u8]) -> &[u8] {
    &path[..path.iter().rposition(|&byte| byte == b'/').map_or(0, |slash| slash + 1)]
}

impl Target {
    pub(super) fn create(path: &Path, origin: Origin, heap: &Heap) -> Result<Self> {
        let old = match fs::metadata(path) {
            Ok(old) if !old.is_file() => return Err(origin.irregular()),
            // A loop, or a link that the system forbids this user to follow.
            Err(error) if error.kind() != ErrorKind::NotFound && path.is_symlink() => {
                return Err(origin.system("cannot follow the link", error));
            }
            old => old.ok(),
        };
        let target = follow_links(path, &origin, heap)?;
        // Whoever opens a file keeps it open, so a replacement starts out private.
        let mode = old.as_ref().map_or(0o666, |old| old.mode() & 0o600);
        let (file, temporary) = create_beside(&target, mode, &origin)?;
        let output =
            Self { origin, file, target, temporary, written: 0, checksums: Buf::new(heap) };
        if let Some(old) = old {
            keep_access(&output.file, &old);
        }
        Ok(output)
    }

    pub(super) fn origin(&self) -> &Origin {
        &self.origin
    }

    pub(super) fn written(&self) -> u64 {
        self.written
    }

    /// Takes whole blocks, but for the last. The first starts with room for the header.
    pub(super) fn write(&mut self, bytes: &[u8]) -> Result<()> {
        for (number, block) in bytes.chunks(BLOCK).enumerate() {
            let skip = if self.written == 0 && number == 0 { HEADER_BYTES } else { 0 };
            self.checksums.extend(&crc32fast::hash(&block[skip..]).to_le_bytes())?;
        }
        self.file.write_all(bytes).map_err(|error| self.origin.system("cannot write", error))?;
        self.written += bytes.len() as u64;
        Ok(())
    }

    /// Ends the file, waits until it is on the disk, and gives it the target's name.
    pub(super) fn commit(mut self, root: u64) -> Result<()> {
        let header = Header { version: VERSION, end: self.written, root };
        (self.file.write_all(&self.checksums))
            .and_then(|()| self.file.write_all_at(&header.to_bytes(), 0))
            .and_then(|()| self.file.sync_all())
            .map_err(|error| self.origin.system("cannot write", error))?;
        fs::rename(as_path(&self.temporary), as_path(&self.target))
            .map_err(|error| self.origin.system("cannot replace", error))?;
        self.temporary.clear();
        // If this fails, a power cut may bring back the old file, which is whole too.
        let directory = Some(directory_of(&self.target)).filter(|name| !name.is_empty());
        _ = File::open(as_path(directory.unwrap_or(b"."))).and_then(|file| file.sync_all());
        Ok(())
    }
}

/// The name at the end of a chain of links, whether or not a file has it yet.
fn follow_links(path: &Path, origin: &Origin, heap: &Heap) -> Result<Buf<u8>> {
    let mut name = Buf::of(path.as_os_str().as_bytes(), heap)?;
    for _ in 0..=MAX_LINKS {
        let Ok(next) = fs::read_link(as_path(&name)) else { return Ok(name) };
        name.truncate(if next.is_absolute() { 0 } else { directory_of(&name).len() });
        name.extend(next.as_os_str().as_bytes())?;
    }
    Err(origin.system("cannot follow the link", io::Error::from_raw_os_error(libc::ELOOP)))
}

/// Gives `file` the owner, group and permissions of `old`, as far as this user and file system can.
fn keep_access(file: &File, old: &Metadata) {
    let mut mode = old.mode() & 0o777;
    if fchown(file, None, Some(old.gid())).is_err() {
        // Under another group, people pass between "group" and "others": keep what both had.
        let both = mode >> 3 & mode & 0o7;
        mode = mode & 0o700 | both << 3 | both;
    }
    _ = file.set_permissions(Permissions::from_mode(mode));
    _ = fchown(file, Some(old.uid()), None);
}

fn create_beside(target: &Buf<u8>, mode: u32, origin: &Origin) -> Result<(File, Buf<u8>)> {
    let mut attempt = 0u32;
    loop {
        let mut name = [0; 32];
        _ = write!(&mut name[..], ".stst-{:08x}-{attempt:08x}.partial", std::process::id());
        let mut path = Buf::of(directory_of(target), target.heap())?;
        path.extend(&name[..31])?;
        match File::options().write(true).create_new(true).mode(mode).open(as_path(&path)) {
            Ok(file) => return Ok((file, path)),
            Err(error) if error.kind() == ErrorKind::AlreadyExists && attempt < u32::MAX => {
                attempt += 1;
            }
            Err(error) => return Err(origin.system("cannot create a file beside it", error)),
        }
    }
}

impl Drop for Target {
    fn drop(&mut self) {
        if !self.temporary.is_empty() {
            _ = fs::remove_file(as_path(&self.temporary));
        }
    }
}
