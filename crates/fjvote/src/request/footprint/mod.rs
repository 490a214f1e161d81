//! The memory that a run will need, worked out from its sizes before it starts.
//!
//! The benchmark's `memory` section sets the estimate beside the measured peak.

mod arrays;
mod workload;

use fjvote_analysis::Method;
use fjvote_graph::{Election, pages};
use fjvote_io::memory::{Bytes, Room};
use fjvote_report::number;
use fjvote_select::Effort;

use super::error::Error;
use super::spelling::Spelling;
use arrays::Footprint;
pub use workload::{Extras, Work, Workload};

/// A lighter setting is offered only if it fits with this to spare, since its figure is an estimate too.
const SPARE_SHARE: f64 = 1.15;
const SPARE_BYTES: f64 = 8e6;

/// A smaller network is offered at this share of the size that would just fit, for the same reason.
const OFFERED_SHARE: f64 = 0.9;

/// The freed arrays that the allocator keeps for later stay below this, and below the run's own need.
const MOST_KEPT: f64 = 500e6;

/// Refuses a run whose memory cannot be had, and otherwise returns the bytes that it is expected to add.
pub(super) fn check(
    election: &Election,
    workload: &Workload,
    lets_edges_go: bool,
    spelling: Spelling,
) -> Result<f64, Error> {
    let mut footprint = Footprint::new(election, workload, lets_edges_go);
    // The limits are read once, for the most that the run could take.
    let room = Room::short_of(with_freed_arrays(footprint.bytes()));
    let short_of = |bytes: f64| room.filter(|room| room.is_short_of(bytes));
    // Counting the speakers takes a pass over the edges, so it is done only where it could matter.
    if room.is_some() || tracing::enabled!(tracing::Level::DEBUG) {
        footprint = footprint.with_speakers(election, workload.question);
    }
    let needed = footprint.bytes();
    tracing::debug!(megabytes = (needed / 1e6).round(), "worked out the memory that the run will add");
    // The figure counts only arrays that are in use, so where memory is short no others may be kept.
    if short_of(with_freed_arrays(needed)).is_some() {
        pages::release_at_once();
    }
    match short_of(needed) {
        Some(room) => Err(room.refuse("", "this run", needed, &what_would_fit(footprint, room, spelling)).into()),
        None => Ok(needed),
    }
}

fn with_freed_arrays(needed: f64) -> f64 {
    needed + needed.min(MOST_KEPT)
}

fn what_would_fit(footprint: Footprint, room: Room, spelling: Spelling) -> String {
    let mut mends: Vec<String> = Vec::new();
    for (setting, lighter) in lighter(footprint) {
        if SPARE_SHARE * lighter.bytes() + SPARE_BYTES <= room.left {
            mends.push(format!("{} would fit in {}", spelling.respell(setting), Bytes(room.used + lighter.bytes())));
        }
    }
    // What has been read shrinks with the network too.
    let share = (room.used + room.left) / (room.used + footprint.bytes());
    let about = |count: f64| number(two_digits(OFFERED_SHARE * share * count));
    let (users, edges) = (about(footprint.users), about(footprint.edges));
    mends.push(format!("a network of about {users} users and {edges} edges would fit"));
    mends.join(", and ")
}

/// Settings that may take less memory, each with the footprint that it leads to.
fn lighter(footprint: Footprint) -> Vec<(&'static str, Footprint)> {
    let selecting = footprint.with_work(Work::Selecting(Method::Auto, Effort::Fast));
    let comparing = footprint.with_work(Work::Comparing(Method::Auto, Effort::Fast));
    let mut settings = match footprint.work {
        Work::Selecting(Method::Auto, _) => vec![("`effort` fast", selecting)],
        Work::Selecting(..) => vec![("`method` auto with `effort` fast", selecting)],
        Work::Comparing(..) => vec![("`methods` auto with `effort` fast", comparing)],
        Work::Simulating | Work::Scoring | Work::Stressing | Work::Winning(..) => Vec::new(),
    };
    settings.push(("`threads` 1", footprint.on_one_thread()));
    settings
}

/// Rounded down to its first two digits.
fn two_digits(count: f64) -> f64 {
    let unit = 10f64.powf((count.max(10.0).log10() - 1.0).floor());
    (count / unit).floor() * unit
}
