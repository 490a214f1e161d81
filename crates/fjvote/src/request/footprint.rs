//! The memory that a run will need, worked out from its sizes before it starts.
//!
//! The figures are the bytes of the arrays that live at the same time, for each user, speaker or edge. The benchmark's
//! `memory` section sets the estimate beside the measured peak.

use fjvote_analysis::Method;
use fjvote_dynamics::engine::{MAX_LANES, Tuning};
use fjvote_graph::Election;
use fjvote_io::memory::{Bytes, Room};
use fjvote_report::number;
use fjvote_select::{Effort, Question};
use fjvote_voting::Form;

use super::error::Error;
use super::spelling::Spelling;

/// The bytes of an opinion or an offset.
const WIDE: f64 = 8.0;
/// Those of a deficit or a user's number.
const NARROW: f64 = 4.0;
/// Those of a user's number with a weight.
const EDGE: f64 = WIDE + NARROW;

/// An edge on its way into an election takes this much while it is collected and sorted.
const EDGE_BEING_SORTED: f64 = 30.0;

const LANES: f64 = MAX_LANES as f64;

/// Walks are followed until about this share of them is left.
const LEFT_SHARE: f64 = 1e-3;

/// The bytes of the lifts in a proof's columns, rows and their copies, for each edge. It is measured, not derived.
const PROOF_FOR_AN_EDGE: f64 = 24.0;
/// The most that they take on any network, which is measured too.
const LARGEST_PROOF: f64 = 150e6;

/// A lighter setting is offered only if it fits with this to spare, since its figure is an estimate too.
const SPARE_SHARE: f64 = 1.15;
const SPARE_BYTES: f64 = 8e6;

/// A smaller network is offered at this share of the size that would just fit, for the same reason.
const OFFERED_SHARE: f64 = 0.9;

/// `stress` gives each thread a noisy election of its own while all of them have fewer entries than this.
const SIDE_BY_SIDE: f64 = (1 << 26) as f64;

/// What a task does with the election.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Work {
    /// It sweeps every candidate, and no more.
    Scoring,
    /// It does that on noisy copies too.
    Stressing,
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
    /// The steps that most walks take.
    common_steps: f64,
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
        let stubbornness = election.campaigns()[question.target()].stubbornness();
        // With the mean stubbornness everywhere, the share of the walks that take j steps is onward^j.
        let onward = 1.0 - stubbornness.iter().sum::<f64>() / stubbornness.len().max(1) as f64;
        let common_steps = (LEFT_SHARE.ln() / onward.ln()).abs().ceil() + 1.0;
        Self {
            work,
            users: influence.users() as f64,
            speakers: influence.users() as f64,
            edges: influence.edge_count() as f64,
            candidates: rivals as f64 + 1.0,
            horizon: question.horizon() as f64,
            common_steps: if question.voter_weights().is_some() { f64::INFINITY } else { common_steps },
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
        // Each user's place and each place's user, and the rows. Their sort keys go before anything else comes.
        let layout = (2.0 * NARROW + WIDE) * users + EDGE * edges;
        let keys = 1.5 * NARROW * users;
        let let_go = if self.lets_edges_go { WIDE * users + EDGE * edges } else { 0.0 };
        // The two terms and the two states of every lane.
        let first_sweep = 4.0 * WIDE * speakers * candidates.min(LANES);
        let rivals = if self.thresholds > 0.0 { WIDE * users * (candidates - 1.0) } else { 0.0 };
        // The target's campaign by place, and its state without seeds.
        let model = 2.0 * WIDE * users + self.state() + rivals;
        // Beside the layout, the peak is that of the largest stage: sorting, the first sweep, or the search. The edges
        // as read are let go after the first of those.
        let once = layout + keys.max(first_sweep.max(model + self.search()) - let_go);
        if self.work != Work::Stressing {
            return once;
        }
        let copy = EDGE_BEING_SORTED * edges + (WIDE + 2.0 * WIDE * candidates) * users;
        let is_small = (edges + users) * candidates * self.threads < SIDE_BY_SIDE;
        (copy + once) * if is_small { self.threads } else { 1.0 }
    }

    /// The steps that a state keeps apart. It keeps `wanted`, or more if they take little room.
    fn steps(&self, wanted: f64) -> f64 {
        let tuning = Tuning::default();
        let affordable = tuning.trajectory_entries as f64 / self.speakers.max(1.0);
        self.horizon.min(affordable.max(wanted.min(tuning.trajectory_steps as f64)))
    }

    /// One state: the opinions at the horizon, and the speakers' deficits on the way there.
    fn state(&self) -> f64 {
        let is_fast = self.work == Work::Selecting(Method::Auto, Effort::Fast);
        WIDE * self.users + NARROW * self.speakers * self.steps(if is_fast { self.common_steps } else { f64::INFINITY })
    }

    /// What the method, or the scoring, holds beside the layout and the model.
    fn search(&self) -> f64 {
        let Self { users, speakers, edges, thresholds, threads, .. } = *self;
        // Two states of so many lanes, and a row of opinions from each.
        let sweep = |lanes: f64| lanes * WIDE * (2.0 * speakers + users);
        let (method, effort, states) = match self.work {
            Work::Scoring | Work::Stressing => return sweep(2.0),
            Work::Selecting(method, effort) => (method, effort, 1.0),
            Work::Winning(method, effort) => (method, effort, 2.0),
        };
        // A listener and a weight for each edge. Each speaker has two offsets and two chances.
        let audience = 2.0 * NARROW * edges + 2.0 * (WIDE + NARROW) * speakers;
        // The rival's opinion at each threshold. With one rival, that is its row, which the model has already.
        let bars = if self.candidates > 2.0 { WIDE * users * thresholds } else { 0.0 };
        // A mark for each threshold; the slots and the promises; a push for each thread; the adjoint's two results.
        let sketch = users * (2.0 * WIDE * thresholds + 2.0 * NARROW + WIDE * threads) + 2.0 * NARROW * speakers;
        // The shares, credits and positions, and a sum; the cells, slopes and remainders; the lifts.
        let proof =
            (3.0 * NARROW + WIDE) * users + 4.0 * WIDE * speakers + (PROOF_FOR_AN_EDGE * edges).min(LARGEST_PROOF);
        // The walks at each speaker after each step, and the gains.
        let adjoint = NARROW * speakers * self.common_steps.min(self.steps(f64::INFINITY)) + 2.0 * NARROW * users;
        // A gain, the round in which it was measured, an entry in the queue, and the opinions now.
        let queue = 5.0 * WIDE * users;
        // The tables for drawing steps, the gains, and the sandwich's worths, hops and counts of paths.
        let sampling = WIDE * edges + WIDE * users * (thresholds + 7.0);
        // The states beside the model's. Only a fast selection has none, and its rough proof is not counted either.
        let further_count = if effort == Effort::Fast { states - 1.0 } else { states };
        let further_states = further_count * self.state();
        let own = match method {
            Method::Auto if thresholds == 0.0 => adjoint + further_states,
            Method::Auto if further_states == 0.0 => bars + sketch,
            Method::Auto => bars + sketch + proof + further_states,
            Method::Dm | Method::GedT => bars + queue + sweep(LANES),
            Method::Rw | Method::Rs => bars + sampling,
            // A ranking or a cascade takes less than this, and is gone before the scoring.
            _ => sweep(2.0),
        };
        audience + own
    }

    /// Refuses the run if the memory cannot be had.
    fn check(&self, spelling: Spelling) -> Result<(), Error> {
        let needed = self.bytes();
        let Some(room) = Room::short_of(needed) else { return Ok(()) };
        let mut mends: Vec<String> = Vec::new();
        for (setting, lighter) in self.lighter() {
            if SPARE_SHARE * lighter.bytes() + SPARE_BYTES <= room.left {
                mends.push(format!(
                    "{} would fit in {}",
                    spelling.respell(setting),
                    Bytes(room.used + lighter.bytes())
                ));
            }
        }
        // What has been read shrinks with the network too.
        let share = (room.used + room.left) / (room.used + needed);
        let about = |count: f64| number(two_digits(OFFERED_SHARE * share * count));
        mends.push(format!("a network of about {} users and {} edges would fit", about(self.users), about(self.edges)));
        Err(room.refuse("", "this run", needed, &mends.join(", and ")).into())
    }

    /// Settings that take less memory, each with the footprint that it leads to.
    fn lighter(&self) -> Vec<(&'static str, Self)> {
        let fast = Self { work: Work::Selecting(Method::Auto, Effort::Fast), ..*self };
        match self.work {
            Work::Selecting(Method::Auto, Effort::Fast) | Work::Scoring | Work::Stressing | Work::Winning(..) => {
                Vec::new()
            }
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
