//! The memory that a run will need, worked out from its sizes before it starts.
//!
//! The benchmark's `memory` section sets the estimate beside the measured peak.

mod arrays;
mod workload;

use fjvote_analysis::Method;
use fjvote_graph::{Election, pages};
use fjvote_io::memory::{Bytes, Room};
use fjvote_report::number;

use super::error::Error;
use super::spelling::Spelling;
use super::task::FrontEnd;
use arrays::Footprint;
pub use workload::{Extras, Work, Workload};

/// A lighter setting is offered only if it fits with this to spare, since its figure is an estimate too.
const SPARE_SHARE: f64 = 1.15;
const SPARE_BYTES: f64 = 8e6;

/// About the address space of the program and its threads, before anything is read.
const PROGRAM_BYTES: f64 = 25e6;

/// In the search for a network that would fit, each is this share of the one before.
const SHRINKING: f64 = 0.9;

/// The most that a run can take is told only if it is this many times the figure.
const NOTABLY_MORE: f64 = 1.1;

/// The freed arrays that the allocator keeps for later stay below this, and below the run's own need.
const MOST_KEPT: f64 = 500e6;

/// Refuses a run whose memory cannot be had, and otherwise returns the bytes that it is expected to add. The front end
/// is cautioned if those can be had, and the most that the run could take cannot.
pub(super) fn check(
    election: &Election,
    workload: &Workload,
    lets_edges_go: bool,
    front_end: &dyn FrontEnd,
) -> Result<f64, Error> {
    let spelling = front_end.spelling();
    let mut footprint = Footprint::new(election, workload, lets_edges_go);
    // The limits are read once, for the most that the run could take.
    let room = Room::short_of(with_freed_arrays(footprint.most_bytes()));
    // Counting the speakers takes a pass over the edges, so it is done only where it could matter.
    if room.is_some() || tracing::enabled!(tracing::Level::DEBUG) {
        footprint = footprint.with_speakers(election, workload.question);
    }
    let (needed, most) = (footprint.bytes(), footprint.most_bytes());
    tracing::debug!(
        megabytes = (needed / 1e6).round(),
        most = (most / 1e6).round(),
        "worked out the memory that the run will add"
    );
    let Some(room) = room else { return Ok(needed) };
    // The figures count only arrays that are in use, so where memory is short no others may be kept.
    if room.is_short_of(with_freed_arrays(most)) {
        pages::release_at_once();
    }
    let at_most = Bytes(room.used + most);
    if room.is_short_of(needed) {
        let caution =
            if is_uncertain(footprint) { format!("its search can take up to {at_most}; ") } else { String::new() };
        return Err(room
            .refuse("", "this run", needed, &(caution + &what_would_fit(footprint, room, spelling)))
            .into());
    }
    if room.is_short_of(most) && is_uncertain(footprint) {
        let (expected, limit) = (Bytes(room.used + needed), Bytes(room.used + room.left));
        let mends = what_would_fit(footprint, room, spelling);
        front_end.caution(format!(
            "this run should fit in {expected} of memory, but its search can take up to {at_most} and there are only {limit}. If it runs out, {mends}"
        ));
    }
    Ok(needed)
}

fn with_freed_arrays(needed: f64) -> f64 {
    needed + needed.min(MOST_KEPT)
}

/// Whether the memory depends much on the course that the search takes.
fn is_uncertain(footprint: Footprint) -> bool {
    footprint.most_bytes() > NOTABLY_MORE * footprint.bytes()
}

fn what_would_fit(footprint: Footprint, room: Room, spelling: Spelling) -> String {
    let fits = |bytes: f64| SPARE_SHARE * bytes + SPARE_BYTES <= room.left;
    let mut mends: Vec<String> = Vec::new();
    for (setting, lighter) in lighter(footprint) {
        // A setting that the run has already is no mend.
        if lighter.most_bytes() >= footprint.most_bytes() || !fits(lighter.bytes()) {
            continue;
        }
        let mut mend = format!("{} would fit in {}", spelling.respell(setting), Bytes(room.used + lighter.bytes()));
        if !fits(lighter.most_bytes()) {
            mend += &format!(" unless its search takes more (up to {})", Bytes(room.used + lighter.most_bytes()));
        }
        mends.push(mend);
    }
    mends.push(smaller_network(footprint, room, spelling));
    mends.join(", and ")
}

/// Names the largest network that fits whatever course its search takes.
fn smaller_network(footprint: Footprint, room: Room, spelling: Spelling) -> String {
    // The default effort spends the most on small networks, so shrinking one is sure to help only at the fast effort.
    let fast = footprint.with_work(footprint.work.at_fast_effort());
    let setting = if fast.work == footprint.work { String::new() } else { spelling.respell(" with `effort` fast") };
    // What has been read shrinks with the network too, but not the program itself.
    let read = (room.used - PROGRAM_BYTES).max(0.0);
    let fits = |share: f64| share * read + SPARE_SHARE * fast.scaled(share).most_bytes() <= read + room.left;
    let mut share = SHRINKING;
    while !fits(share) && share * footprint.users > 1.0 {
        share *= SHRINKING;
    }
    let about = |count: f64| number(two_digits(share * count));
    let (users, edges) = (about(footprint.users), about(footprint.edges));
    format!("a network of about {users} users and {edges} edges would fit{setting}")
}

/// Settings that may take less memory, each with the footprint that it leads to.
fn lighter(footprint: Footprint) -> Vec<(&'static str, Footprint)> {
    let fast = |work: Work| footprint.with_work(work.at_fast_effort());
    let mut settings = match footprint.work {
        Work::Selecting(Method::Auto, _) | Work::Winning(..) => vec![("`effort` fast", fast(footprint.work))],
        Work::Selecting(_, effort) => {
            vec![("`method` auto with `effort` fast", fast(Work::Selecting(Method::Auto, effort)))]
        }
        Work::Comparing(_, effort) => {
            vec![("`methods` auto with `effort` fast", fast(Work::Comparing(Method::Auto, effort)))]
        }
        Work::Simulating | Work::Scoring | Work::Stressing => Vec::new(),
    };
    settings.push(("`threads` 1", footprint.on_one_thread()));
    settings
}

/// Rounded down to its first two digits.
fn two_digits(count: f64) -> f64 {
    let unit = 10f64.powf((count.max(10.0).log10() - 1.0).floor());
    (count / unit).floor() * unit
}
