//! The memory that a run will need, worked out from its sizes before it starts.
//!
//! The figures are the bytes of the arrays that live at the same time, for each user, speaker or edge. The benchmark's
//! `memory` section sets the estimate beside the measured peak.

use fjvote_analysis::Method;
use fjvote_graph::Election;
use fjvote_io::memory::{Bytes, Room};
use fjvote_report::number;
use fjvote_select::{Effort, Question};
use fjvote_voting::Form;

use super::error::Error;
use super::spelling::Spelling;

const MOST_LANES: f64 = 8.0;

/// A large graph's trajectory has so many steps at most, and about so many where long walks are left out.
const TRAJECTORY_STEPS: f64 = 64.0;
const COMMON_WALK_STEPS: f64 = 12.0;

/// The lifts in a proof's columns, rows and their copies, for each edge and at most.
const PROOF_FOR_AN_EDGE: f64 = 24.0;
const LARGEST_PROOF: f64 = 150e6;

/// What a task does with the election.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Work {
    /// It sweeps every candidate, and no more.
    Scoring,
    /// It chooses seeds within a budget.
    Selecting(Method, Effort),
    /// It looks for a win, which keeps more sweeps at hand.
    Winning(Method, Effort),
}

/// Refuses a run whose memory cannot be had, and otherwise returns the bytes that it is expected to add.
pub(super) fn check(
    election: &Election,
    question: &Question,
    work: Work,
    lets_edges_go: bool,
    spelling: Spelling,
) -> Result<f64, Error> {
    let mut footprint = Footprint::new(election, question, work, lets_edges_go);
    // Counting the speakers takes a pass over the edges, so it is done only where it could matter.
    if Room::short_of(footprint.bytes()).is_some() || tracing::enabled!(tracing::Level::DEBUG) {
        footprint = footprint.with_speakers(election, question);
    }
    tracing::debug!(megabytes = (footprint.bytes() / 1e6).round(), "worked out the memory that the run will add");
    footprint.check(spelling).map(|()| footprint.bytes())
}

/// The sizes that decide a run's memory.
#[derive(Debug, Clone, Copy)]
struct Footprint {
    work: Work,
    users: f64,
    speakers: f64,
    edges: f64,
    candidates: f64,
    horizon: f64,
    /// The thresholds of each user, or 0 on a sum.
    thresholds: f64,
    threads: f64,
    /// Whether the edges as they were read are let go once they are laid out.
    lets_edges_go: bool,
}

impl Footprint {
    fn new(election: &Election, question: &Question, work: Work, lets_edges_go: bool) -> Self {
        let influence = election.campaigns()[question.target()].influence();
        let rivals = election.campaigns().len() - 1;
        let thresholds = match question.rule().score().form(rivals + 1) {
            Form::Sum if question.districts().is_none() => 0,
            Form::Points(by_rank) => by_rank.windows(2).filter(|pair| pair[0] > pair[1]).count().max(1),
            Form::Races => 2,
            Form::Sum | Form::Other => 1,
        };
        Self {
            work,
            users: influence.users() as f64,
            speakers: influence.users() as f64,
            edges: influence.edge_count() as f64,
            candidates: rivals as f64 + 1.0,
            horizon: question.horizon() as f64,
            thresholds: thresholds as f64,
            threads: rayon::current_num_threads() as f64,
            lets_edges_go,
        }
    }

    /// The same with the speakers counted, where until now everybody was taken for one.
    fn with_speakers(self, election: &Election, question: &Question) -> Self {
        let influence = election.campaigns()[question.target()].influence();
        let mut speaks = vec![false; influence.users()];
        for (from, to, _) in influence.edges() {
            speaks[from as usize] |= from != to;
        }
        Self { speakers: speaks.iter().filter(|&&speaks| speaks).count() as f64, ..self }
    }

    /// The most that the run adds to what has been read, apart from its walks or sets if it samples.
    fn bytes(&self) -> f64 {
        let Self { users, speakers, edges, candidates, .. } = *self;
        let layout = 16.0 * users + 12.0 * edges;
        let let_go = if self.lets_edges_go { 8.0 * users + 12.0 * edges } else { 0.0 };
        let rivals = if self.thresholds > 0.0 { 8.0 * users * (candidates - 1.0) } else { 0.0 };
        // The terms and two states of every lane.
        let first_sweep = 32.0 * speakers * candidates.min(MOST_LANES);
        // The target's campaign by place, and its state without seeds.
        let model = 16.0 * users + self.state() + rivals;
        layout + (6.0 * users).max(first_sweep.max(model + self.search()) - let_go)
    }

    /// One state: the opinions at the horizon, and the speakers' deficits on the way there.
    fn state(&self) -> f64 {
        let is_short = self.thresholds == 0.0 || matches!(self.work, Work::Selecting(Method::Auto, Effort::Fast));
        8.0 * self.users
            + 4.0 * self.speakers * self.horizon.min(if is_short { COMMON_WALK_STEPS } else { TRAJECTORY_STEPS })
    }

    fn search(&self) -> f64 {
        let Self { users, speakers, edges, thresholds, threads, .. } = *self;
        let (method, effort, states) = match self.work {
            Work::Scoring => return 8.0 * users + 48.0 * speakers,
            Work::Selecting(method, effort) => (method, effort, 1.0),
            Work::Winning(method, effort) => (method, effort, 2.0),
        };
        let audience = 8.0 * edges + 24.0 * speakers;
        // The thresholds' bars, and for a sketch the marks, the lists and each thread's push.
        let bars = if self.candidates > 2.0 { 8.0 * users * thresholds } else { 0.0 };
        let sketch = users * (16.0 * thresholds + 9.0 + 8.0 * threads) + 8.0 * speakers;
        let proof = 22.0 * users + 30.0 * speakers + (PROOF_FOR_AN_EDGE * edges).min(LARGEST_PROOF);
        match method {
            // The adjoint keeps as many steps as a state does.
            Method::Auto if thresholds == 0.0 => audience + self.state() * (states + f64::from(effort != Effort::Fast)),
            Method::Auto if effort == Effort::Fast && states == 1.0 => audience + bars + sketch,
            Method::Auto => audience + bars + sketch + proof + states * self.state(),
            // Eight lanes and their rows, and the queue.
            Method::Dm | Method::GedT => audience + bars + 108.0 * users + 128.0 * speakers,
            // The tables for drawing steps, the gains, and the sandwich's cover.
            Method::Rw | Method::Rs => audience + bars + 8.0 * edges + users * (56.0 + 8.0 * thresholds),
            _ => 8.0 * edges + 48.0 * users,
        }
    }

    /// Refuses the run if the memory cannot be had.
    fn check(&self, spelling: Spelling) -> Result<(), Error> {
        let needed = self.bytes();
        let Some(room) = Room::short_of(needed) else { return Ok(()) };
        let mut mends: Vec<String> = Vec::new();
        for (setting, lighter) in self.lighter() {
            if lighter.bytes() <= room.left {
                mends.push(format!(
                    "{} would fit in {}",
                    spelling.respell(setting),
                    Bytes(room.used + lighter.bytes())
                ));
            }
        }
        // What has been read shrinks with the network too.
        let share = (room.used + room.left) / (room.used + needed);
        let about = |count: f64| number(two_digits(0.9 * share * count));
        mends.push(format!("a network of about {} users and {} edges would fit", about(self.users), about(self.edges)));
        Err(room.refuse("", "this run", needed, &mends.join(", and ")).into())
    }

    /// Settings that take less memory, each with the footprint that it leads to.
    fn lighter(&self) -> Vec<(&'static str, Self)> {
        let fast = Self { work: Work::Selecting(Method::Auto, Effort::Fast), ..*self };
        match self.work {
            Work::Selecting(Method::Auto, Effort::Fast) | Work::Scoring | Work::Winning(..) => Vec::new(),
            Work::Selecting(Method::Auto, _) => vec![("`effort` fast", fast)],
            Work::Selecting(..) => vec![("`method` auto with `effort` fast", fast)],
        }
    }
}

/// Rounded down to its first two digits.
fn two_digits(count: f64) -> f64 {
    let unit = 10f64.powf((count.max(10.0).log10() - 1.0).floor());
    (count / unit).floor() * unit
}
