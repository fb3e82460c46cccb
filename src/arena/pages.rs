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
    #[cfg(target_os = "linux")]
    if !block.is_null() {
        // SAFETY: only advice, about our own mapping.
        unsafe { libc::madvise(block.cast(), length, libc::MADV_HUGEPAGE) };
    }
    block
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
