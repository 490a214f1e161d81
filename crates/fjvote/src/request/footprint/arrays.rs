//! The bytes of the arrays that live at the same time, for each user, speaker or edge.

use fixedbitset::FixedBitSet;
use fjvote_analysis::{Method, SIDE_BY_SIDE, Unasked};
use fjvote_dynamics::engine::{DirectLiftKind, MAX_LANES, Tuning};
use fjvote_graph::Election;
use fjvote_select::{Effort, Question, Scorer};
use fjvote_voting::Form;

use super::workload::{Extras, Work, Workload};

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

/// One lift of a proof at the moment when it is in a column, in that turned round, and in a row that is being built.
const LIFT: f64 = 40.0;

/// A user on the list of a round on a sum: its entry in the queue, and the walks that reach it through the picks.
const LISTED: f64 = 40.0;
/// A prospect in a sketch, apart from its direct lifts and its column, and one entry of that column. Both are measured.
const PROSPECT: f64 = 500.0;
const PROSPECT_LIFT: f64 = 24.0;

/// A search that starts again in smaller rounds holds the state of one round while it makes that of the next.
const STATES_OF_ROUNDS: f64 = 2.0;

/// The figures that `rw` and `rs` hold for each user besides those for its thresholds: its part of the tables for
/// drawing steps, its gain, and the sandwich's worths, hops and counts of paths.
const SAMPLING_FIGURES: f64 = 7.0;
/// Those of exact greedy: a gain, the round in which it was measured, two for an entry in the queue, and the opinion now.
const QUEUE_FIGURES: f64 = 5.0;

/// The sizes that decide a run's memory.
#[derive(Debug, Clone, Copy)]
pub(super) struct Footprint {
    pub work: Work,
    extras: Extras,
    seeds: f64,
    pub users: f64,
    speakers: f64,
    pub edges: f64,
    candidates: f64,
    /// The lanes of the widest sweep of candidates that share a graph.
    candidate_lanes: f64,
    /// The bytes of the layouts of the rivals' own graphs.
    other_layouts: OtherLayouts,
    direct_lifts: DirectLiftKind,
    horizon: f64,
    /// The steps that most walks take.
    common_steps: f64,
    /// The thresholds of each user, or 0 on a sum.
    thresholds: f64,
    /// The races that the target is in on Copeland, and otherwise 0.
    races: f64,
    has_districts: bool,
    threads: f64,
    /// Whether the edges as they were read are let go once they are laid out.
    lets_edges_go: bool,
}

#[derive(Debug, Clone, Copy, Default)]
struct OtherLayouts {
    largest: f64,
    all: f64,
}

/// Each user's place and each place's user, and the rows.
fn layout(users: f64, edges: f64) -> f64 {
    (2.0 * NARROW + WIDE) * users + EDGE * edges
}

impl Footprint {
    pub fn new(election: &Election, workload: &Workload, lets_edges_go: bool) -> Self {
        let &Workload { question, work, extras, seeds } = workload;
        let influence = election.campaigns()[question.target()].influence();
        let rivals = election.campaigns().len() - 1;
        let form = question.rule().score().form(rivals + 1);
        let races = if matches!(form, Form::Races) { rivals } else { 0 };
        let thresholds = match form {
            Form::Sum if question.districts().is_none() => 0,
            Form::Points(by_rank) => by_rank.windows(2).filter(|pair| pair[0] > pair[1]).count().max(1),
            Form::Races => 2,
            Form::Sum | Form::Other => 1,
        };
        let stubbornness = election.campaigns()[question.target()].stubbornness();
        // With the mean stubbornness everywhere, the share of the walks that take j steps is onward^j.
        let onward = 1.0 - stubbornness.iter().sum::<f64>() / stubbornness.len().max(1) as f64;
        let common_steps = (LEFT_SHARE.ln() / onward.ln()).abs().ceil() + 1.0;
        let groups = election.groups_by_influence();
        let largest_group = groups.iter().map(Vec::len).max().unwrap_or(1);
        let mut other_layouts = OtherLayouts::default();
        for group in groups.iter().filter(|group| !group.contains(&question.target())) {
            let graph = election.campaigns()[group[0]].influence();
            let bytes = layout(graph.users() as f64, graph.edge_count() as f64);
            other_layouts.largest = other_layouts.largest.max(bytes);
            other_layouts.all += bytes;
        }
        Self {
            work,
            extras,
            seeds,
            users: influence.users() as f64,
            speakers: influence.users() as f64,
            edges: influence.edge_count() as f64,
            candidates: rivals as f64 + 1.0,
            candidate_lanes: largest_group.next_power_of_two().min(MAX_LANES) as f64,
            other_layouts,
            direct_lifts: DirectLiftKind::of(question.persuasion()),
            horizon: question.horizon() as f64,
            common_steps: if question.voter_weights().is_some() { f64::INFINITY } else { common_steps },
            thresholds: thresholds as f64,
            races: races as f64,
            has_districts: question.districts().is_some(),
            threads: rayon::current_num_threads() as f64,
            lets_edges_go,
        }
    }

    /// The same with the speakers counted, where until now everybody was taken for one.
    pub fn with_speakers(self, election: &Election, question: &Question) -> Self {
        let influence = election.campaigns()[question.target()].influence();
        // A bit for each user stays in the cache where a byte would not.
        let mut speaks = FixedBitSet::with_capacity(influence.users());
        for to in 0..influence.users() as u32 {
            let others = influence.influencers(to).0.iter().filter(|&&from| from != to);
            others.for_each(|&from| speaks.insert(from as usize));
        }
        Self { speakers: speaks.count_ones(..) as f64, ..self }
    }

    pub fn with_work(self, work: Work) -> Self {
        Self { work, ..self }
    }

    pub fn on_one_thread(self) -> Self {
        Self { threads: 1.0, ..self }
    }

    /// The same on a network of this share of the users and edges.
    pub fn scaled(self, share: f64) -> Self {
        let OtherLayouts { largest, all } = self.other_layouts;
        Self {
            users: share * self.users,
            speakers: share * self.speakers,
            edges: share * self.edges,
            other_layouts: OtherLayouts { largest: share * largest, all: share * all },
            ..self
        }
    }

    /// [`Footprint::bytes`], and what only some networks and opinions make `auto` take: a search that has to start
    /// again, and a proof in which every seed lifts many.
    pub fn most_bytes(&self) -> f64 {
        let Some((Method::Auto, effort)) = self.work.search() else { return self.bytes() };
        // Only fully stubborn seeds have shortened sweeps.
        let steps = if self.direct_lifts == DirectLiftKind::AsDeficits { self.common_steps } else { f64::INFINITY };
        let rounds = STATES_OF_ROUNDS * self.state_of(steps).min(self.state());
        if self.thresholds == 0.0 {
            return self.bytes() + rounds;
        }
        let lifts = effort.most_lifts(self.users + self.edges, self.sweep_work(), self.users * self.speakers);
        let further_lifts = (LIFT * lifts - self.usual_lifts()).max(0.0);
        // The proof's dual values can name as many prospects again.
        self.bytes() + rounds.max(further_lifts + self.prospects())
    }

    /// What the run adds at its peak to what has been read, apart from its walks or sets if it samples.
    pub fn bytes(&self) -> f64 {
        let Self { users, edges, candidates, .. } = *self;
        // A key for each user, and a few single bytes that it is made from.
        let sort_keys = 1.5 * NARROW * users;
        let let_go = if self.lets_edges_go { WIDE * users + EDGE * edges } else { 0.0 };
        let answering = match self.work {
            Work::Simulating if self.extras.timeline => 0.0,
            Work::Simulating => self.all_opinions(),
            _ => self.first_sweep().max(self.model() + self.audience() + self.search().max(self.explaining())),
        };
        // Beside the layout, the peak is that of the largest stage. The edges as read are let go after the sorting.
        let once = layout(users, edges) + sort_keys.max(answering.max(self.timeline()) - let_go);
        if self.work != Work::Stressing {
            return once;
        }
        // Each draw has a noisy copy of the election: the edges, an offset for each user, and every campaign.
        let copy = EDGE_BEING_SORTED * edges + (WIDE + 2.0 * WIDE * candidates) * users + self.other_layouts.all;
        let is_small = (edges + users) * candidates * self.threads < SIDE_BY_SIDE as f64;
        (copy + once) * if is_small { self.threads } else { 1.0 }
    }

    /// The rows and edges that one sweep reads.
    fn sweep_work(&self) -> f64 {
        (self.speakers + self.edges) * self.horizon
    }

    /// The rows of this many rivals, if the score needs them.
    fn rival_rows(&self, rivals: f64) -> f64 {
        if self.thresholds > 0.0 { WIDE * self.users * rivals.max(0.0) } else { 0.0 }
    }

    /// The two terms and the two states of every lane, beside the rivals that were swept before.
    fn first_sweep(&self) -> f64 {
        let lanes = 4.0 * WIDE * self.speakers * self.candidate_lanes;
        lanes + self.other_layouts.largest + self.rival_rows(self.candidates - 1.0 - self.candidate_lanes)
    }

    /// The target's campaign by place, its state without seeds, and the rivals.
    fn model(&self) -> f64 {
        2.0 * WIDE * self.users + self.state() + self.rival_rows(self.candidates - 1.0)
    }

    /// A listener and a weight for each edge. Each speaker has two offsets and two chances.
    fn audience(&self) -> f64 {
        let bytes = 2.0 * NARROW * self.edges + 2.0 * (WIDE + NARROW) * self.speakers;
        if self.work.search().is_some() { bytes } else { 0.0 }
    }

    /// What is measured once the seeds are known, while the model is still held.
    fn explaining(&self) -> f64 {
        if matches!(self.work, Work::Comparing(..)) {
            return 0.0;
        }
        let unasked = Unasked::at_most(self.sweep_work(), self.candidates as usize);
        let lanes = Scorer::lanes_after_a_search(self.speakers as usize) as f64;
        let curve = if self.extras.curve || unasked.curve { 2.0 * WIDE * self.speakers * lanes } else { 0.0 };
        // The target's graph is laid out once more, unless its layout took the place of its edges.
        let second_layout = if self.lets_edges_go { 0.0 } else { layout(self.users, self.edges) };
        let moves = if self.extras.moves || unasked.moves { second_layout + self.all_opinions() } else { 0.0 };
        curve.max(moves)
    }

    /// Every graph laid out and a row for each candidate. Each lane has a campaign by place, its sweep and its row.
    fn all_opinions(&self) -> f64 {
        let lane = 3.0 * WIDE * self.users + 4.0 * WIDE * self.speakers;
        self.other_layouts.all + WIDE * self.users * self.candidates + lane * self.candidate_lanes
    }

    /// Every graph laid out, and one step. Each candidate has its campaign, and its opinions by place and by user.
    fn timeline(&self) -> f64 {
        let campaign = 2.0 * WIDE * self.users;
        let opinions = 2.0 * WIDE * self.users;
        // The step that is being taken has a state, a row by place and a row by user.
        let step = 3.0 * WIDE * self.users;
        let bytes = self.other_layouts.all + self.candidates * (campaign + opinions) + step;
        match self.work {
            _ if !self.extras.timeline => 0.0,
            Work::Simulating => bytes,
            // A report shows whose votes moved too.
            _ => bytes.max(self.all_opinions()),
        }
    }

    /// The steps that a state keeps apart. It keeps `wanted`, or more if they take little room.
    fn steps(&self, wanted: f64) -> f64 {
        let tuning = Tuning::default();
        let affordable = tuning.trajectory_entries as f64 / self.speakers.max(1.0);
        self.horizon.min(affordable.max(wanted.min(tuning.trajectory_steps as f64)))
    }

    /// One state: the opinions at the horizon, and the speakers' deficits and direct lifts on the way there.
    fn state(&self) -> f64 {
        let is_fast =
            self.work.search() == Some((Method::Auto, Effort::Fast)) && !matches!(self.work, Work::Winning(..));
        self.state_of(if is_fast { self.common_steps } else { f64::INFINITY })
    }

    /// The same where it is to keep so many steps apart.
    fn state_of(&self, wanted_steps: f64) -> f64 {
        let steps = self.steps(wanted_steps);
        let direct_lifts = match self.direct_lifts {
            DirectLiftKind::AsDeficits => 0.0,
            DirectLiftKind::ByStep => steps,
            DirectLiftKind::Anchored => 2.0,
        };
        WIDE * self.users + NARROW * self.speakers * (steps + direct_lifts)
    }

    /// The lifts of a proof on most networks. Those of the fast effort are too few to count.
    fn usual_lifts(&self) -> f64 {
        match self.work.search() {
            Some((_, Effort::Fast)) => 0.0,
            _ => (PROOF_FOR_AN_EDGE * self.edges).min(LARGEST_PROOF),
        }
    }

    /// A sketch's prospects. Each has its direct lifts, and a lift for each of its listeners at least.
    fn prospects(&self) -> f64 {
        let listeners = self.edges / self.speakers.max(1.0);
        let each = PROSPECT + NARROW * self.steps(f64::INFINITY) + PROSPECT_LIFT * listeners;
        each * (Effort::PROSPECTS_FOR_A_SEED * self.seeds).min(self.users)
    }

    /// What the method, or the scoring, holds beside the layout, the model and the audience.
    fn search(&self) -> f64 {
        let Self { users, speakers, edges, thresholds, threads, .. } = *self;
        // Two states of so many lanes, and a row of opinions from each.
        let sweep = |lanes: f64| lanes * WIDE * (2.0 * speakers + users);
        let Some((method, effort)) = self.work.search() else { return sweep(2.0) };
        let is_winning = matches!(self.work, Work::Winning(..));
        // The rival's opinion at each threshold. With one rival, that is its row, which the model has already.
        let bars = if self.candidates > 2.0 { WIDE * users * thresholds } else { 0.0 };
        // A mark for each threshold; the slots and the promises; a push for each thread; the adjoint's two results.
        let marks = users * (2.0 * WIDE * thresholds + 2.0 * NARROW + WIDE * threads) + 2.0 * NARROW * speakers;
        let sketch = marks + self.prospects();
        // The shares, dual values and positions, and a sum; the cells, slopes and remainders; the lifts.
        let proof = (3.0 * NARROW + WIDE) * users + 4.0 * WIDE * speakers + self.usual_lifts();
        // The walks at each speaker after each step, and the gains.
        let adjoint = NARROW * speakers * self.common_steps.min(self.steps(f64::INFINITY)) + 2.0 * NARROW * users;
        let listed = LISTED * (Effort::LISTED_FOR_A_SEED * self.seeds).min(users);
        let queue = QUEUE_FIGURES * WIDE * users;
        let sampling = WIDE * edges + WIDE * users * (thresholds.max(self.races) + SAMPLING_FIGURES);
        // A fast selection on a sum or on points is one pass, with no state of its own and a rough proof.
        let is_one_pass = effort == Effort::Fast && !is_winning && self.races == 0.0 && !self.has_districts;
        // Any other search holds the state of its best seeds, and one for a win also that of a try for a cheaper.
        let tries_for_cheaper = is_winning && effort != Effort::Fast;
        let further_states = f64::from(u8::from(!is_one_pass) + u8::from(tries_for_cheaper)) * self.state();
        // Only fully stubborn seeds have shortened sweeps. With others, a whole new state is made while the last one is held.
        let next_state = if self.direct_lifts == DirectLiftKind::AsDeficits { 0.0 } else { self.state() };
        match method {
            Method::Auto if thresholds == 0.0 => adjoint + listed + further_states,
            Method::Auto if is_one_pass => bars + sketch,
            Method::Auto => bars + sketch + proof.max(next_state) + further_states,
            Method::Dm | Method::GedT => bars + queue + sweep(LANES),
            Method::Rw | Method::Rs => bars + sampling,
            // A ranking or a cascade takes less than this, and is gone before the scoring.
            _ => sweep(2.0),
        }
    }
}
