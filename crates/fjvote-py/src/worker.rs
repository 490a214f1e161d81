//! Running the engine without the GIL, so that other threads go on and Ctrl-C stops it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use fjvote::Monitor;
use fjvote::request::{FrontEnd, Spelling};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::exception::{Failure, exception};

/// A larger count is cut to this, which is the most that the command takes.
const MOST_THREADS: usize = 1024;

/// How long the calling thread waits for the result before it looks for Ctrl-C again.
const TIME_BETWEEN_LOOKS: Duration = Duration::from_millis(25);

/// The engine's monitor. It shows nothing, and cancels the work once a signal has raised an exception in Python.
#[derive(Default)]
pub struct Interrupt(AtomicBool);

impl Monitor for Interrupt {
    fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

impl FrontEnd for Interrupt {
    fn spelling(&self) -> Spelling {
        Spelling::Keyword
    }
}

/// Each call has threads of its own, since those of a shared pool would not survive a fork.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    threads: Option<usize>,
    work: impl FnOnce(&Interrupt) -> Result<T, Failure> + Send + 'static,
) -> PyResult<T> {
    let interrupt = Arc::new(Interrupt::default());
    let (sender, mut receiver) = channel();
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads.unwrap_or(0).min(MOST_THREADS))
        // Without a handler a panic would abort Python. With one it drops the sender, which is an error below.
        .panic_handler(drop)
        .build()
        .map_err(exception)?;
    let monitor = interrupt.clone();
    pool.spawn(move || drop(sender.send(work(&monitor))));
    loop {
        let receiver = &mut receiver;
        match py.detach(move || receiver.recv_timeout(TIME_BETWEEN_LOOKS)) {
            Ok(result) => return result.map_err(exception),
            Err(RecvTimeoutError::Disconnected) => return Err(PyRuntimeError::new_err("fjvote hit an internal error")),
            Err(RecvTimeoutError::Timeout) => {
                py.check_signals().inspect_err(|_| interrupt.0.store(true, Ordering::Relaxed))?
            }
        }
    }
}
