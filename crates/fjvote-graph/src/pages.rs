//! Making random access to large arrays cheap: huge pages spare faults and TLB misses, and prefetching hides the wait.

/// The bytes of a page and of a huge one, on most machines.
const PAGE: usize = 4 << 10;
const HUGE_PAGE: usize = 2 << 20;

/// The bytes that one prefetch brings in.
const CACHE_LINE: usize = 64;

/// Light work on fewer items than this is not worth handing to another thread.
pub(crate) const LEAST_FOR_A_THREAD: usize = 1 << 14;

/// `vec![value; len]`. A zero value leaves the pages untouched, so the threads that fill them share the faults.
pub fn filled<T: Clone>(value: T, len: usize) -> Vec<T> {
    let mut values = vec![value; len];
    advise(&mut values);
    values
}

/// `Vec::with_capacity(capacity)`.
pub fn with_capacity<T>(capacity: usize) -> Vec<T> {
    let mut values = Vec::with_capacity(capacity);
    advise(&mut values);
    values
}

/// Collects an iterator of known length.
pub fn collect<T>(items: impl ExactSizeIterator<Item = T>) -> Vec<T> {
    let mut values = with_capacity(items.len());
    values.extend(items);
    values
}

/// Collects `item(0)`, ..., `item(len - 1)` in parallel.
pub fn par_collect<T: Send>(len: usize, item: impl Fn(usize) -> T + Sync + Send) -> Vec<T> {
    use rayon::prelude::*;
    let mut values = with_capacity(len);
    values.par_extend((0..len).into_par_iter().with_min_len(LEAST_FOR_A_THREAD).map(item));
    values
}

/// Writes a zero into each page of zeroed memory, on all threads, so that one thread can then fill them without a fault.
/// In a virtual machine the first touch of a page can take many times as long as filling it.
pub(crate) fn touch_zeroed(bytes: &mut [u8]) {
    use rayon::prelude::*;
    // A single huge page cannot be shared out.
    if bytes.len() > HUGE_PAGE {
        bytes.par_chunks_mut(PAGE).with_min_len(HUGE_PAGE / PAGE).for_each(|page| page[0] = 0);
    }
}

/// Hands freed memory back to the system, so that what one stage left does not add to the peak of the next. It
/// changes no setting of the allocator, which belongs to the program that hosts the library.
#[allow(unsafe_code)]
pub fn release() {
    // SAFETY: this touches only memory that is already free.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    unsafe {
        libc::malloc_trim(0);
    }
}

/// Asks for `values[index]` to be brought into the cache. An index out of range is harmless.
#[inline(always)]
pub fn prefetch<T>(values: &[T], index: usize) {
    prefetch_address(values.as_ptr().wrapping_add(index).cast());
}

/// The same for a value that is needed only after about a hundred other reads. It goes to the second level of the
/// cache, which can wait for several times as many lines at once as the first.
#[inline(always)]
#[allow(unsafe_code, unused_variables)]
pub fn prefetch_early<T>(values: &[T], index: usize) {
    // SAFETY: as for `prefetch_address`.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T1 }>(
            values.as_ptr().wrapping_add(index).cast(),
        );
    }
}

/// As [`prefetch`], for every cache line of a large item.
#[inline(always)]
pub fn prefetch_lines<T>(values: &[T], index: usize) {
    for line in (0..size_of::<T>()).step_by(CACHE_LINE) {
        prefetch_address(values.as_ptr().wrapping_add(index).cast::<i8>().wrapping_add(line));
    }
}

#[inline(always)]
#[allow(unsafe_code, unused_variables)]
fn prefetch_address(address: *const i8) {
    // SAFETY: a prefetch reads nothing, whatever the address, and SSE is part of x86-64.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address);
    }
}

#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn advise<T>(values: &mut Vec<T>) {
    let address = values.as_mut_ptr() as usize;
    let start = address.next_multiple_of(HUGE_PAGE);
    let end = (address + values.capacity() * size_of::<T>()) / HUGE_PAGE * HUGE_PAGE;
    if start < end {
        // SAFETY: the range lies inside the vector's allocation, and this advice changes no contents.
        unsafe { libc::madvise(start as *mut libc::c_void, end - start, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
fn advise<T>(_values: &mut Vec<T>) {}
