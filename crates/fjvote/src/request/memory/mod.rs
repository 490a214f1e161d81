//! The check, before a run starts, that its memory can be had, and the advice where it cannot.
//!
//! The benchmark's `options` section sets the estimate beside the measured peak.

mod estimate;
mod workload;

use fjvote_analysis::Method;
use fjvote_graph::Election;
use fjvote_io::memory::{Bytes, Room};
use fjvote_report::number;

use super::error::Error;
use super::spelling::Spelling;
use super::task::FrontEnd;
use estimate::Estimate;
pub use workload::{Extras, Work, Workload};

/// A lighter setting is offered only if it fits with this to spare, since its figure is an estimate too.
const SPARE_SHARE: f64 = 1.1;
const SPARE_BYTES: f64 = 8e6;

/// About the address space of the program and its threads, before anything is read.
const PROGRAM_BYTES: f64 = 25e6;

/// In the search for a network that would fit, each is this share of the one before.
const SHRINKING: f64 = 0.9;

/// Memory counts as short unless there is room for twice the most that the run could take, or for this much more.
const AMPLE_SPARE: f64 = 500e6;

/// Refuses a run whose memory cannot be had, and otherwise returns the bytes that it is expected to add. The front end
/// is cautioned if those can be had, and the most that the run could take cannot.
pub(super) fn check(
    election: &Election,
    workload: Workload,
    frees_edges: bool,
    front_end: &dyn FrontEnd,
) -> Result<f64, Error> {
    let mut estimate = Estimate::new(election, workload, frees_edges);
    // The limits are read once, for the most that the run could take.
    let room = Room::short_of(estimate.most_bytes() + estimate.most_bytes().min(AMPLE_SPARE));
    // Counting the speakers takes a pass over the edges, so it is done only where it could matter.
    if room.is_some() || tracing::enabled!(tracing::Level::DEBUG) {
        estimate = estimate.with_speakers(election.campaigns()[workload.question.target()].influence());
    }
    tracing::debug!(
        megabytes = (estimate.bytes() / 1e6).round(),
        most = (estimate.most_bytes() / 1e6).round(),
        "worked out the memory that the run will add"
    );
    let Some(room) = room else { return Ok(estimate.bytes()) };

    if !front_end.release_freed_arrays() {
        estimate = estimate.with_freed_arrays();
    }
    let (needed, most) = (estimate.bytes(), estimate.most_bytes());
    if !room.is_short_of(most) {
        return Ok(needed);
    }
    let mends = what_would_fit(estimate, room, front_end.spelling());
    let at_most = format!("its search can take up to {}", Bytes(room.used + most));
    if room.is_short_of(needed) {
        let advice = if most > needed { format!("{at_most}; {mends}") } else { mends };
        return Err(room.refuse("", "this run", needed, &advice).into());
    }
    let (expected, limit) = (Bytes(room.used + needed), Bytes(room.used + room.left));
    front_end.caution(format!(
        "this run should fit in {expected} of memory, but {at_most} and there are only {limit}. If it runs out, {mends}"
    ));
    Ok(needed)
}

fn what_would_fit(estimate: Estimate, room: Room, spelling: Spelling) -> String {
    let fits = |bytes: f64| SPARE_SHARE * bytes + SPARE_BYTES <= room.left;
    let mut mends: Vec<String> = Vec::new();
    for (setting, lighter) in lighter(estimate) {
        // A setting that the run has already is no mend.
        if lighter.most_bytes() >= estimate.most_bytes() || !fits(lighter.bytes()) {
            continue;
        }
        let mut mend = format!("{} would fit in {}", spelling.respell(setting), Bytes(room.used + lighter.bytes()));
        if !fits(lighter.most_bytes()) {
            mend += &format!(" unless its search takes more (up to {})", Bytes(room.used + lighter.most_bytes()));
        }
        mends.push(mend);
    }
    mends.push(smaller_network(estimate, room, spelling));
    mends.join(", and ")
}

/// Names the largest network that fits whatever course its search takes.
fn smaller_network(estimate: Estimate, room: Room, spelling: Spelling) -> String {
    // The default effort spends the most on small networks, so shrinking one is sure to help only at the fast effort.
    let fast = estimate.with_work(estimate.workload.work.at_fast_effort());
    let setting = if fast.workload.work == estimate.workload.work {
        String::new()
    } else {
        spelling.respell(" with `effort` fast")
    };
    // What has been read shrinks with the network too, but not the program itself.
    let read = (room.used - PROGRAM_BYTES).max(0.0);
    let fits = |share: f64| share * read + SPARE_SHARE * fast.scaled(share).most_bytes() <= read + room.left;
    let mut share = SHRINKING;
    while !fits(share) && share * estimate.users > 1.0 {
        share *= SHRINKING;
    }
    let about = |count: f64| number(two_digits(share * count));
    let (users, edges) = (about(estimate.users), about(estimate.edges));
    format!("a network of about {users} users and {edges} edges would fit{setting}")
}

/// Settings that may take less memory, each with the estimate that it leads to.
fn lighter(estimate: Estimate) -> Vec<(&'static str, Estimate)> {
    let fast = |work: Work| estimate.with_work(work.at_fast_effort());
    let mut settings = match estimate.workload.work {
        Work::Selecting(Method::Auto, _) | Work::Winning(..) => vec![("`effort` fast", fast(estimate.workload.work))],
        Work::Selecting(_, effort) => {
            vec![("`method` auto with `effort` fast", fast(Work::Selecting(Method::Auto, effort)))]
        }
        Work::Comparing(_, effort) => {
            vec![("`methods` auto with `effort` fast", fast(Work::Comparing(Method::Auto, effort)))]
        }
        Work::Simulating | Work::Scoring => Vec::new(),
    };
    settings.push(("`scenarios` 1", estimate.with_one_planning_scenario()));
    settings.push(("`threads` 1", estimate.on_one_thread()));
    settings
}

/// Rounded down to its first two digits.
fn two_digits(count: f64) -> f64 {
    let unit = 10f64.powf((count.max(10.0).log10() - 1.0).floor());
    (count / unit).floor() * unit
}
