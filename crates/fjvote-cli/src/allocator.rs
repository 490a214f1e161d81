//! The system's allocator, ending with a plain message where it would abort with a trace.
//!
//! A run's memory is worked out before it starts, but that is an estimate, and a limit can be met all the same.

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
