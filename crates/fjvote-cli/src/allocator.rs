//! The system's allocator, ending with a plain message where it would abort with a trace, and its settings.
//!
//! A run's memory is worked out before it starts, but that is an estimate, and a limit can be met all the same.
//! The settings hold for the whole process, so the command alone changes them and no library does.

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use crate::console::BAD_DATA;

pub struct Plain;

// SAFETY: every call goes to the system's allocator unchanged, and what it returns is handed on or the process ends.
#[allow(unsafe_code)]
unsafe impl GlobalAlloc for Plain {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        or_exit(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        or_exit(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        or_exit(unsafe { System.realloc(pointer, layout, size) }, size)
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[inline]
fn or_exit(pointer: *mut u8, size: usize) -> *mut u8 {
    if pointer.is_null() { out_of_memory(size) } else { pointer }
}

/// It allocates nothing.
#[cold]
fn out_of_memory(size: usize) -> ! {
    static IS_TOLD: AtomicBool = AtomicBool::new(false);
    if IS_TOLD.swap(true, Ordering::Relaxed) {
        // Another thread is telling of it, and will end the process.
        std::thread::sleep(Duration::from_secs(1));
    } else {
        let megabytes = size.div_ceil(1_000_000);
        let mend = "raise the limit, or use a smaller network";
        _ = writeln!(std::io::stderr(), "error: the memory ran out, when {megabytes} MB more were needed; {mend}");
    }
    end_at_once()
}

/// An ordinary exit tidies up first. That allocates, and so would come back here and abort.
#[allow(unsafe_code)]
fn end_at_once() -> ! {
    // SAFETY: the call takes a plain number, and nothing runs after it.
    #[cfg(unix)]
    unsafe {
        libc::_exit(BAD_DATA.into())
    }
    #[cfg(not(unix))]
    std::process::exit(BAD_DATA.into())
}

/// From now on, hands every large array back to the system as it is freed. The allocator would keep those of up to
/// 32 MB for later, which saves page faults and can add a fifth to the peak of a run of some hundred MB.
#[allow(unsafe_code)]
pub fn release_at_once() {
    // SAFETY: the call takes plain numbers.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    unsafe {
        const LARGE_ARRAY: libc::c_int = 256 << 10;
        libc::mallopt(libc::M_MMAP_THRESHOLD, LARGE_ARRAY);
    }
    fjvote::graph::pages::release();
}

/// Under a limit on address space, keeps the allocator from reserving 64 MB of it for each thread. Call it before any
/// thread is started.
#[allow(unsafe_code)]
pub fn spare_address_space() {
    // SAFETY: the first call only fills in the limit, and the second takes plain numbers.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    unsafe {
        let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
        libc::getrlimit(libc::RLIMIT_AS, &raw mut limit);
        if limit.rlim_cur != libc::RLIM_INFINITY {
            libc::mallopt(libc::M_ARENA_MAX, 1);
        }
    }
}
