//! Running the engine without the GIL, so that other threads go on and Ctrl-C stops it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use fjvote::Monitor;
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

pub type Failure = Box<dyn std::error::Error + Send + Sync>;

#[derive(Default)]
pub struct Interrupt(AtomicBool);

impl Monitor for Interrupt {
    fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// An `OSError` if the system is at fault and otherwise a `ValueError`, with the command's message.
pub fn exception(failure: impl Into<Failure>) -> PyErr {
    let failure = failure.into();
    match failure.downcast_ref::<fjvote::io::Error>().and_then(fjvote::io::Error::io_kind) {
        Some(kind) => std::io::Error::new(kind, failure.to_string()).into(),
        None => PyValueError::new_err(failure.to_string()),
    }
}

/// Each call has threads of its own, since those of a shared pool would not survive a fork.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    threads: Option<usize>,
    work: impl FnOnce(&Interrupt) -> Result<T, Failure> + Send + 'static,
) -> PyResult<T> {
    let (interrupt, (sender, mut receiver)) = (Arc::new(Interrupt::default()), channel());
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads.unwrap_or(0).min(1024))
        .panic_handler(drop)
        .build()
        .map_err(exception)?;
    let monitor = interrupt.clone();
    pool.spawn(move || drop(sender.send(work(&monitor))));
    loop {
        let receiver = &mut receiver;
        match py.detach(move || receiver.recv_timeout(Duration::from_millis(25))) {
            Ok(result) => return result.map_err(exception),
            Err(RecvTimeoutError::Disconnected) => return Err(PyRuntimeError::new_err("fjvote hit an internal error")),
            Err(RecvTimeoutError::Timeout) => {
                py.check_signals().inspect_err(|_| interrupt.0.store(true, Ordering::Relaxed))?
            }
        }
    }
}
