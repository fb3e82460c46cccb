//! Raw blocks. Small ones come from malloc. Large ones are mapped, so that they get huge pages,
//! grow without a copy, and go straight back to the system.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr;

pub(super) const HUGE_PAGE: usize = 2 << 20;

fn is_mapped(size: usize) -> bool {
    size > HUGE_PAGE / 2
}

/// What a block really occupies. Malloc adds a word, and rounds up.
pub(super) fn footprint(size: usize) -> usize {
    if is_mapped(size) {
        size.next_multiple_of(HUGE_PAGE)
    } else {
        (size + 8).next_multiple_of(16).max(32)
    }
}

fn or_null(mapping: *mut libc::c_void) -> *mut u8 {
    if mapping == libc::MAP_FAILED { ptr::null_mut() } else { mapping.cast() }
}

/// Gives null on failure. The size must not be 0.
pub(super) unsafe fn allocate(layout: Layout) -> *mut u8 {
    if !is_mapped(layout.size()) {
        // SAFETY: the caller's promise.
        return unsafe { System.alloc(layout) };
    }
    let length = footprint(layout.size());
    let (access, kind) = (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANON);
    // SAFETY: a fresh anonymous mapping touches no existing memory.
    let block = or_null(unsafe { libc::mmap(ptr::null_mut(), length, access, kind, -1, 0) });
    if !block.is_null() {
        use_huge_pages(block, layout.size(), true);
    }
    block
}

/// Says whether a block is to have huge pages, if it is mapped. Those would fill its holes again.
pub(super) fn use_huge_pages(_block: *mut u8, _size: usize, _huge: bool) {
    #[cfg(target_os = "linux")]
    if is_mapped(_size) {
        let advice = if _huge { libc::MADV_HUGEPAGE } else { libc::MADV_NOHUGEPAGE };
        // SAFETY: this advice changes no contents.
        unsafe { libc::madvise(_block.cast(), footprint(_size), advice) };
    }
}

/// Returns the whole pages among some bytes to the system, and counts their bytes. They then read as
/// zeros, which the caller must be free to write there.
pub(super) unsafe fn give_back(start: *mut u8, bytes: usize) -> usize {
    // SAFETY: it only asks.
    let page = unsafe { libc::sysconf(libc::_SC_PAGESIZE) } as usize;
    let skipped = start.align_offset(page);
    let whole = bytes.saturating_sub(skipped) / page * page;
    // SAFETY: the caller's promise. Other systems may keep the pages.
    let give = || unsafe { libc::madvise(start.add(skipped).cast(), whole, libc::MADV_DONTNEED) };
    if cfg!(target_os = "linux") && whole > 0 && give() == 0 { whole } else { 0 }
}

/// Has malloc return its free pages, where it can be asked to.
pub(super) fn trim() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: it touches no block that is in use.
    unsafe {
        libc::malloc_trim(0);
    }
}

/// The block must have come from this module with this layout.
pub(super) unsafe fn free(block: *mut u8, layout: Layout) {
    // SAFETY: the caller's promise; the size tells which way the block came.
    unsafe {
        if is_mapped(layout.size()) {
            libc::munmap(block.cast(), footprint(layout.size()));
        } else {
            System.dealloc(block, layout);
        }
    }
}

/// As `free` for `block` and `old`; `new` is no smaller and as aligned. On failure it gives null
/// and leaves the block alone.
pub(super) unsafe fn grow(block: *mut u8, old: Layout, new: Layout) -> *mut u8 {
    // SAFETY: the caller's promise.
    unsafe {
        if !is_mapped(new.size()) {
            return System.realloc(block, old, new.size());
        }
        #[cfg(target_os = "linux")]
        if is_mapped(old.size()) {
            let (from, to) = (footprint(old.size()), footprint(new.size()));
            return or_null(libc::mremap(block.cast(), from, to, libc::MREMAP_MAYMOVE));
        }
        let larger = allocate(new);
        if !larger.is_null() {
            ptr::copy_nonoverlapping(block, larger, old.size());
            free(block, old);
        }
        larger
    }
}
