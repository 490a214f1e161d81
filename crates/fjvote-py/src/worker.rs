//! Running the engine without the GIL, so that other threads go on and Ctrl-C stops it.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use fjvote::Monitor;
use fjvote::request::{FrontEnd, MOST_THREADS, Progress, Spelling};
use pyo3::exceptions::{PyRuntimeError, PyRuntimeWarning};
use pyo3::prelude::*;

use crate::exception::{Failure, exception};

/// How long the calling thread waits for the result before it looks for Ctrl-C again.
const TIME_BETWEEN_LOOKS: Duration = Duration::from_millis(25);

/// The calling thread, as the engine sees it.
pub struct Caller {
    /// A signal or a warning has raised an exception in Python.
    has_left: AtomicBool,
    cautions: Sender<String>,
    progress: Mutex<Progress>,
}

impl Caller {
    /// Uses the progress, unless another thread is doing that.
    fn with_progress<T>(&self, work: impl FnOnce(&mut Progress, Instant) -> T) -> Option<T> {
        self.progress.try_lock().ok().map(|mut progress| work(&mut progress, Instant::now()))
    }

    fn log_progress(&self, py: Python<'_>) -> PyResult<()> {
        if let Some(line) = self.with_progress(Progress::line_for_a_log).flatten() {
            py.import("logging")?.call_method1("getLogger", ("fjvote",))?.call_method1("info", ("%s", line))?;
        }
        Ok(())
    }
}

impl Monitor for Caller {
    fn progress(&self, stage: &str, done: u64, total: u64) {
        self.with_progress(|progress, now| progress.stage(stage, done, total, now));
    }

    fn part_done(&self, done: u64, total: u64) {
        self.with_progress(|progress, now| progress.step(done, total, now));
    }

    fn is_cancelled(&self) -> bool {
        self.has_left.load(Ordering::Relaxed)
    }
}

impl FrontEnd for Caller {
    fn spelling(&self) -> Spelling {
        Spelling::Keyword
    }

    fn caution(&self, caution: String) {
        // This fails only if the caller has left.
        self.cautions.send(caution).ok();
    }
}

/// Each call has threads of its own, since those of a shared pool would not survive a fork.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    threads: Option<usize>,
    work: impl FnOnce(&Caller) -> Result<T, Failure> + Send + 'static,
) -> PyResult<T> {
    let (caution_sender, cautions) = channel();
    let progress = Mutex::new(Progress::new(Instant::now()));
    let caller = Arc::new(Caller { has_left: AtomicBool::new(false), cautions: caution_sender, progress });
    let (sender, mut receiver) = channel();
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads.unwrap_or(0).min(MOST_THREADS.into()))
        // Without a handler a panic would abort Python. With one it drops the sender, which is an error below.
        .panic_handler(drop)
        .build()
        .map_err(exception)?;
    let monitor = caller.clone();
    pool.spawn(move || drop(sender.send(work(&monitor))));
    loop {
        let receiver = &mut receiver;
        let received = py.detach(move || receiver.recv_timeout(TIME_BETWEEN_LOOKS));
        let attended = warn(py, &cautions).and_then(|()| caller.log_progress(py)).and_then(|()| py.check_signals());
        attended.inspect_err(|_| caller.has_left.store(true, Ordering::Relaxed))?;
        match received {
            Ok(result) => return result.map_err(exception),
            Err(RecvTimeoutError::Disconnected) => return Err(PyRuntimeError::new_err("fjvote hit an internal error")),
            Err(RecvTimeoutError::Timeout) => {}
        }
    }
}

/// Issues a warning for each caution so far. It fails if the program's filters make that an error.
fn warn(py: Python<'_>, cautions: &Receiver<String>) -> PyResult<()> {
    for caution in cautions.try_iter() {
        py.import("warnings")?.call_method1("warn", (caution, py.get_type::<PyRuntimeWarning>()))?;
    }
    Ok(())
}
