use std::time::Instant;

use super::error::Error;
use super::files::Files;
use super::input::Input;
use super::memory;
use super::task::{FrontEnd, Job, Task};

/// All that a user asked for.
#[derive(Debug)]
pub struct Request<T> {
    /// The data.
    pub input: Input,
    /// What to do with it.
    pub task: T,
    /// The command line or the call, for the foot of a report.
    pub call: String,
}

/// Checks a request and carries it out.
///
/// The settings and the names of the outputs are checked before anything is read. The notes of reading are told, and
/// the memory is checked, before the long work. `show` gets the outcome before any file is written, so that a failed
/// write does not lose it.
///
/// # Errors
/// If a setting is wrong, a file is faulty or cannot be read or written, the run will not fit in memory, the question
/// has no answer on this data, the front end cancels the work, or `show` fails.
pub fn run<T: Task>(
    request: Request<T>,
    front_end: &dyn FrontEnd,
    show: impl FnOnce(&T::Outcome) -> Result<(), Error>,
) -> Result<T::Outcome, Error> {
    let Request { input, task, call } = request;

    task.check()?;
    let mut files = Files { inputs: input.files(), outputs: Vec::new() };
    task.list_files(&mut files);
    files.check()?;
    tracing::debug!(inputs = ?files.inputs, outputs = ?files.outputs, "the request passed its checks");

    let mut input = input.load(front_end)?;
    let start = Instant::now();
    let prepared = task.prepare(&mut input)?;
    input.seconds += start.elapsed().as_secs_f64();
    front_end.notes(&input.notes);

    let workload = task.workload(&prepared, &input);
    // Scenarios are drawn along the edges as they were read.
    let has_scenarios = workload
        .zip(input.dataset.election().ok())
        .is_some_and(|(workload, election)| workload.unknowns.call_for_scenarios(election));
    let lets_edges_go = task.only_sweeps() && input.is_sole_holder() && !has_scenarios;
    let expected_bytes = match workload {
        Some(workload) => memory::check(input.dataset.election()?, workload, lets_edges_go, front_end)?,
        None => 0.0,
    };
    let start = Instant::now();
    if lets_edges_go {
        input.lay_out(front_end);
    }
    let job = Job { input, front_end, call, layout_seconds: start.elapsed().as_secs_f64(), expected_bytes };
    let outcome = tracing::info_span!("running").in_scope(|| task.answer(&prepared, &job))?;

    // The work may have taken long, so the files are written even if the outcome cannot be shown.
    let shown = show(&outcome);
    let written = task.write(&prepared, &outcome, &job);
    shown?;
    written?;
    Ok(outcome)
}
