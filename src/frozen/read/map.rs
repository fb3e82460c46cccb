//! A mapped file or an image. Every byte is read through here: within bounds and, in a file, after
//! its block's checksum.

use crate::arena::{Boxed, Heap, Shared, boxed, work};
use crate::error::{Error, FileFault, Result};
use crate::frozen::format::*;
use crate::frozen::{Image, Origin};
use memmap2::{Mmap, MmapMut, MmapRaw};
use std::ffi::CStr;
use std::fs::OpenOptions;
use std::ops::Range;
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;
use std::ptr;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

/// Numbers of one width, all within the file.
#[derive(Clone, Copy)]
pub(super) struct Array {
    start: usize,
    length: u64,
    width: usize,
}

impl Array {
    pub(super) fn len(self) -> u64 {
        self.length
    }
}

enum Backing {
    /// With a flag for each block. Fresh pages are zero and cost nothing until they are touched, so
    /// opening does not depend on the file's size.
    File {
        _mapping: Mmap,
        _flags: MmapRaw,
        origin: Boxed<Origin>,
    },
    Image(Shared<Image>),
}

pub(super) struct Map {
    backing: Backing,
    /// Both lie in the backing. An image has no flags.
    bytes: *const [u8],
    checked: *const [AtomicU8],
    header: Header,
}

// SAFETY: its pointers stand for references into its backing, which any thread may have.
unsafe impl Send for Map where Backing: Send {}
// SAFETY: as above.
unsafe impl Sync for Map where Backing: Sync {}

impl Map {
    pub(super) fn open(path: &Path, origin: Origin, heap: &Heap) -> Result<Self> {
        let cannot_open = |error| origin.system("cannot open", error);
        // Without the flag, opening a named pipe would wait for a writer.
        let file = OpenOptions::new().read(true).custom_flags(libc::O_NONBLOCK).open(path);
        let file = file.map_err(cannot_open)?;
        if !file.metadata().map_err(cannot_open)?.is_file() {
            return Err(origin.irregular());
        }
        let cannot_map = |error| origin.system("cannot map", error);
        // SAFETY: saving replaces a file and never changes one. That nothing else changes a
        // mapped file in place is the one promise that docs/files.md asks of the user.
        let mapping = unsafe { Mmap::map(&file) }.map_err(cannot_map)?;
        let header = check_header(&mapping, &origin)?;
        let flags = MmapMut::map_anon(mapping.len().div_ceil(BLOCK)).map_err(cannot_map)?;
        let (bytes, flags) = (ptr::from_ref(&*mapping), MmapRaw::from(flags));
        let checked = ptr::slice_from_raw_parts(flags.as_mut_ptr().cast(), flags.len());
        let backing =
            Backing::File { _mapping: mapping, _flags: flags, origin: boxed(origin, heap)? };
        Ok(Self { backing, bytes, checked, header })
    }

    pub(super) fn of(image: Shared<Image>) -> Self {
        let header = Header { version: VERSION, end: image.bytes.len() as u64, root: image.root };
        Self { bytes: &*image.bytes, checked: &[], header, backing: Backing::Image(image) }
    }

    pub(super) fn image(&self) -> Option<&Shared<Image>> {
        if let Backing::Image(image) = &self.backing { Some(image) } else { None }
    }

    /// Nothing is wrong with an image, so there a forged cursor is to blame.
    #[cold]
    pub(super) fn fail(&self, report: impl FnOnce(&Origin) -> Error) -> Error {
        match &self.backing {
            Backing::File { origin, .. } => report(origin),
            Backing::Image(_) => Error::Foreign(&"cursor"),
        }
    }

    #[cold]
    pub(super) fn damaged(&self, what: impl std::fmt::Display) -> Error {
        self.fail(|origin| origin.damaged(what))
    }

    pub(super) fn header(&self) -> Header {
        self.header
    }

    #[inline]
    fn all(&self) -> &[u8] {
        // SAFETY: the backing keeps these bytes, in place and unchanged.
        unsafe { &*self.bytes }
    }

    #[inline]
    fn checked(&self) -> &[AtomicU8] {
        // SAFETY: the pages are ours, writable and initialised, and are reached only as atomics.
        unsafe { &*self.checked }
    }

    #[inline]
    fn is_checked(&self, block: usize) -> bool {
        self.checked().get(block).is_none_or(|flag| flag.load(Relaxed) != 0)
    }

    #[cold]
    fn compare_checksum(&self, block: usize) -> Result<()> {
        let (arrays, checksums) = self.all().split_at(self.header.end as usize);
        let range = HEADER_BYTES.max(block * BLOCK)..arrays.len().min((block + 1) * BLOCK);
        if crc32fast::hash(&arrays[range]).to_le_bytes() != checksums[4 * block..][..4] {
            let at = block * BLOCK;
            return Err(self.damaged(format_args!("wrong checksum of the block at byte {at}")));
        }
        self.checked()[block].store(1, Relaxed);
        Ok(())
    }

    /// `range` lies within the arrays.
    fn slice(&self, range: Range<usize>) -> Result<&[u8]> {
        work::count(1 + range.len() / 8);
        let blocks = range.start / BLOCK..range.end.div_ceil(BLOCK);
        blocks.filter(|&it| !self.is_checked(it)).try_for_each(|it| self.compare_checksum(it))?;
        Ok(&self.all()[range])
    }

    pub(super) fn array(&self, offset: u64) -> Result<Array> {
        let end = self.header.end;
        if (HEADER_BYTES as u64..=end - 8).contains(&offset) {
            let start = offset as usize + 8;
            let head = number(self.slice(start - 8..start)?);
            let (length, width) = (head >> 8, head & 0xff);
            if (1..=8).contains(&width) && length * width <= end - start as u64 {
                return Ok(Array { start, length, width: width as usize });
            }
        }
        Err(self.damaged(format_args!("no array at byte {offset}")))
    }

    #[inline]
    pub(super) fn get(&self, array: Array, index: u64) -> Result<u64> {
        let is_checked = |at: usize| self.is_checked(at / BLOCK);
        let at = array.start.wrapping_add((index as usize).wrapping_mul(array.width));
        if index < array.length && is_checked(at) && is_checked(at + array.width - 1) {
            return Ok(self.load(at, array.width));
        }
        self.check_and_get(array, index)
    }

    #[cold]
    fn check_and_get(&self, array: Array, index: u64) -> Result<u64> {
        self.numbers(array, index..index.saturating_add(1)).map(|mut one| one.next().unwrap_or(0))
    }

    /// Checks a stretch of an array once, to read it all.
    #[inline]
    pub(super) fn numbers(
        &self,
        array: Array,
        range: Range<u64>,
    ) -> Result<impl Iterator<Item = u64>> {
        if range.start >= array.length || range.end > array.length {
            return Err(self.damaged("a position is past the end of its array"));
        }
        let at = move |index: u64| array.start + index as usize * array.width;
        self.slice(at(range.start)..at(range.end))?;
        Ok(range.map(move |index| self.load(at(index), array.width)))
    }

    /// The bytes after the number are read too, and masked.
    #[inline]
    fn load(&self, at: usize, width: usize) -> u64 {
        match self.all()[at..].first_chunk() {
            Some(&eight) => u64::from_le_bytes(eight) & u64::MAX >> (64 - 8 * width),
            None => number(&self.all()[at..][..width]),
        }
    }

    /// `N` numbers in a row.
    #[inline]
    pub(super) fn fields<const N: usize>(&self, array: Array, first: u64) -> Result<[u64; N]> {
        let mut fields = [0; N];
        for (offset, field) in (0..).zip(&mut fields) {
            *field = self.get(array, first.saturating_add(offset))?;
        }
        Ok(fields)
    }

    /// Whether these numbers stand in an array from `first` on.
    pub(super) fn holds(
        &self,
        array: Array,
        first: u64,
        numbers: impl IntoIterator<Item = u64>,
    ) -> Result<bool> {
        for (offset, number) in (0..).zip(numbers) {
            if self.get(array, first.saturating_add(offset))? != number {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub(super) fn bytes(&self, array: Array, range: Range<u64>) -> Result<&[u8]> {
        if array.width != 1 || range.start > range.end || range.end > array.length {
            return Err(self.damaged("a text is outside its array"));
        }
        self.slice(array.start + range.start as usize..array.start + range.end as usize)
    }

    pub(super) fn text(&self, offset: u64) -> Result<&CStr> {
        let array = self.array(offset)?;
        CStr::from_bytes_with_nul(self.bytes(array, 0..array.length)?)
            .map_err(|_| self.damaged("a text does not end at its NUL"))
    }

    /// Finds the entry of a directory that `is_it` accepts.
    pub(super) fn find(
        &self,
        directory: Array,
        hash: u64,
        is_it: impl Fn(u64) -> Result<bool>,
    ) -> Result<Option<u64>> {
        for slot in probes(hash, directory.length) {
            match self.get(directory, slot)?.checked_sub(1) {
                Some(entry) if !is_it(entry)? => {}
                found => return Ok(found),
            }
        }
        Err(self.damaged("a directory has no free slot"))
    }
}

fn check_header(bytes: &[u8], origin: &Origin) -> Result<Header> {
    let refuse = |what: std::fmt::Arguments| Err(origin.fail(FileFault::Format, what));
    let length = bytes.len() as u64;
    if !MAGIC.starts_with(&bytes[..bytes.len().min(MAGIC.len())]) {
        return refuse(format_args!("not a file of saved tables"));
    }
    let Some(first) = bytes.first_chunk() else {
        return refuse(format_args!("the file is truncated: it has only {length} bytes"));
    };
    let header = Header::from_bytes(first);
    let whole = header.to_bytes() == *first;
    if header.version > VERSION {
        return refuse(format_args!(
            "the file is {}of a later version, {}; this release reads up to version {VERSION}",
            if whole { "" } else { "damaged, or " },
            header.version,
        ));
    }
    if !whole || header.version == 0 || header.end < HEADER_BYTES as u64 {
        return Err(origin.damaged("its header is wrong"));
    }
    match header.end.saturating_add(4 * header.end.div_ceil(BLOCK as u64)) {
        full if length < full => {
            refuse(format_args!("the file is truncated: it has {length} of its {full} bytes"))
        }
        full if length > full => Err(origin.damaged(format_args!("it goes on after byte {full}"))),
        _ => Ok(header),
    }
}

/// The first of `range` that is not `before`. Those that are come first.
pub(super) fn partition(
    mut range: Range<u64>,
    mut before: impl FnMut(u64) -> Result<bool>,
) -> Result<u64> {
    while !range.is_empty() {
        let middle = range.start + (range.end - range.start) / 2;
        range = if before(middle)? { middle + 1..range.end } else { range.start..middle };
    }
    Ok(range.start)
}
