//! Surviving a library that panics on a damaged file.

use crate::error::Error;

thread_local! {
    static GUARDED: std::cell::Cell<bool> = const { std::cell::Cell::new(false) };
}

/// Whether a panic on this thread will be caught and reported as a damaged file. A panic hook can keep quiet then.
#[doc(hidden)]
pub fn is_guarded() -> bool {
    GUARDED.get()
}

/// Runs a library's reader, turning its panic on a damaged file into an error.
pub(super) fn guarded<T>(name: &str, read: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    let was_guarded = GUARDED.replace(true);
    let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(read));
    GUARDED.set(was_guarded);
    result.unwrap_or_else(|_| Err(Error::new(name, "the file is damaged; export it again")))
}
