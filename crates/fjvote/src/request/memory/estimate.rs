//! The memory that a run adds to what has been read: so many bytes for each edge, user and lane.
//!
//! The figures are rounded from measured peaks, and do not list the arrays of any method. A *lane* is one campaign or
//! seed set in a sweep. A *speaker* is a user who influences somebody else; a sweep keeps its state only for those.

use fixedbitset::FixedBitSet;
use fjvote_analysis::{Method, RESULTS_HELD, SIDE_BY_SIDE, SIZE_FOR_PAIRED_ATTACKS, scenarios_in_a_batch};
use fjvote_graph::{Election, Influence};
use fjvote_select::{Effort, Lever, Persuasion, Question};
use fjvote_voting::Form;

use super::workload::{Work, Workload};

// Bytes for each edge.
/// A source and a weight, in a graph as it was read or as it is laid out for sweeps.
const EDGE_IN_A_GRAPH: f64 = 12.0;
/// A search also follows the edges from their sources.
const EDGE_IN_A_SEARCH: f64 = 8.0;
/// `rw` and `rs` have a table for drawing the steps of a walk.
const EDGE_FOR_WALKS: f64 = 8.0;
/// The proof on a rank score grows with the edges, up to [`USUAL_PROOF`].
const EDGE_IN_A_PROOF: f64 = 24.0;
/// Noise on the network collects and sorts the edges of each scenario.
const EDGE_IN_A_NOISY_COPY: f64 = 30.0;
/// Missing opinions are drawn along the ties both ways.
const EDGE_FOR_IMPUTING: f64 = 24.0;

// Bytes for each user.
/// An offset into the edges.
const USER_IN_A_GRAPH: f64 = 8.0;
/// The offset, and the user's position in the order of the sweep.
const USER_IN_A_LAYOUT: f64 = 16.0;
/// One opinion, or one stubbornness.
const OPINION: f64 = 8.0;
/// The target's campaign, its opinions at the horizon, and a gain.
const USER_IN_A_QUESTION: f64 = 40.0;
/// The same in a test scenario, which needs no gain.
const USER_IN_A_TEST: f64 = 24.0;
/// What `auto` keeps besides: its incumbent's opinions, a promise, and the space for pushes.
const USER_IN_A_LOCAL_SEARCH: f64 = 32.0;
/// What `dm`, `rw`, `rs` or the proof on a rank score keeps besides.
const USER_IN_A_SEARCH: f64 = 80.0;
/// Each threshold after the first, where a score rewards passing several rivals.
const USER_AT_A_THRESHOLD: f64 = 32.0;
/// A candidate's campaign and opinions in the order of the sweep, where every opinion is reported.
const USER_OF_A_REPORTED_CANDIDATE: f64 = 24.0;
/// A user's answer about one candidate with its predictors, where opinions are missing: once, and again in each draw.
const ANSWER_FOR_IMPUTING: f64 = 20.0;

// Bytes for each speaker.
/// The opinion before and after a step.
const SPEAKER_IN_A_LANE: f64 = 16.0;
/// A candidate's lane also has its own initial opinion and stubbornness.
const SPEAKER_IN_A_CANDIDATES_LANE: f64 = 32.0;
/// One step of a trajectory, which is the target's opinions on the way to the horizon.
const SPEAKER_AT_A_STEP: f64 = 4.0;

/// The bytes of the shortlist for each seed that is asked for, and for each user once everybody is on it.
const SEED: f64 = 5000.0;
const USER_IN_A_FULL_SHORTLIST: f64 = 600.0;

/// The lanes of the widest sweep.
const LANES: f64 = 8.0;
/// The steps that a trajectory keeps on a large network, however far the horizon is.
const MOST_STEPS: f64 = 64.0;
/// Seeds are explained without being asked only on small networks, where the lanes take no more than this.
const UNASKED_LANES: f64 = 64e6;

/// The bytes at which [`EDGE_IN_A_PROOF`] stops adding up.
const USUAL_PROOF: f64 = 150e6;
/// Where every seed moves most users, a proof takes this much for each pair of a speaker and a user.
const PAIR_IN_A_DENSE_PROOF: f64 = 100.0;
/// The most bytes that such a proof takes at the normal effort. The thorough effort takes twice as many.
const DENSE_PROOF: f64 = 600e6;
/// The share by which the course of the default search can raise the rest of the estimate.
const SEARCH_MARGIN: f64 = 0.2;

/// The freed arrays that an allocator keeps for later add about this share to a run's peak, up to so many bytes.
const KEPT_SHARE: f64 = 0.2;
const MOST_KEPT: f64 = 500e6;

/// The sizes that decide a run's memory.
#[derive(Debug, Clone, Copy)]
pub(super) struct Estimate<'a> {
    pub workload: Workload<'a>,
    pub threads: f64,
    pub users: f64,
    pub edges: f64,
    speakers: f64,
    candidates: f64,
    /// The most candidates that share a graph, and so a sweep.
    candidate_lanes: f64,
    /// The number of graphs that rivals have to themselves, and their edges in all.
    rival_graphs: f64,
    rival_edges: f64,
    /// The opinions that a user must pass for the target to earn points, or 0 on a sum of opinions.
    thresholds: f64,
    /// Whether the score counts head-to-head races or districts, for which even the fast effort takes several passes.
    counts_races: bool,
    /// Whether there are scenarios, and whether they draw opinions.
    has_scenarios: bool,
    imputes: bool,
    /// Whether the edges as they were read are freed once they are laid out.
    frees_edges: bool,
    /// Whether the allocator's freed arrays are counted.
    counts_freed_arrays: bool,
}

impl<'a> Estimate<'a> {
    /// Takes every user for a speaker, which can only raise the estimate.
    pub fn new(election: &Election, workload: Workload<'a>, frees_edges: bool) -> Self {
        let graph_of = |candidate: usize| election.campaigns()[candidate].influence();
        let target = workload.question.target();
        let groups = election.groups_by_influence();
        let rival_groups = groups.iter().filter(|group| !group.contains(&target));
        let largest_group = groups.iter().map(Vec::len).max().unwrap_or(1);
        let form = workload.question.rule().score().form(election.campaigns().len());
        let users = election.users().len() as f64;
        Self {
            workload,
            threads: rayon::current_num_threads() as f64,
            users,
            edges: graph_of(target).edge_count() as f64,
            speakers: users,
            candidates: election.campaigns().len() as f64,
            candidate_lanes: (largest_group.next_power_of_two() as f64).min(LANES),
            rival_graphs: rival_groups.clone().count() as f64,
            rival_edges: rival_groups.map(|group| graph_of(group[0]).edge_count() as f64).sum(),
            thresholds: thresholds(workload.question, election.campaigns().len()) as f64,
            counts_races: matches!(form, Form::Races | Form::Rounds) || workload.question.districts().is_some(),
            has_scenarios: workload.unknowns.call_for_scenarios(election),
            imputes: election.unknown_opinions() > 0,
            frees_edges,
            counts_freed_arrays: false,
        }
    }

    /// The same with the speakers of the target's graph counted, which takes a pass over its edges.
    pub fn with_speakers(self, influence: &Influence) -> Self {
        // A bit for each user stays in the cache where a byte would not.
        let mut speaks = FixedBitSet::with_capacity(influence.users());
        for to in 0..influence.users() as u32 {
            let others = influence.influencers(to).0.iter().filter(|&&from| from != to);
            others.for_each(|&from| speaks.insert(from as usize));
        }
        Self { speakers: speaks.count_ones(..) as f64, ..self }
    }

    /// The same in a process whose allocator keeps freed arrays for later.
    pub fn with_freed_arrays(self) -> Self {
        Self { counts_freed_arrays: true, ..self }
    }

    pub fn with_work(self, work: Work) -> Self {
        Self { workload: Workload { work, ..self.workload }, ..self }
    }

    pub fn with_one_planning_scenario(mut self) -> Self {
        self.workload.unknowns.counts.planned = Some(1);
        self
    }

    pub fn on_one_thread(self) -> Self {
        Self { threads: 1.0, ..self }
    }

    /// The same on a network with this share of the users and edges.
    pub fn scaled(self, share: f64) -> Self {
        Self {
            users: share * self.users,
            speakers: share * self.speakers,
            edges: share * self.edges,
            rival_edges: share * self.rival_edges,
            ..self
        }
    }

    /// What the run is expected to add at its peak, apart from its walks or reverse reachable sets.
    pub fn bytes(&self) -> f64 {
        let in_use = self.in_use();
        if self.counts_freed_arrays { in_use + (KEPT_SHARE * in_use).min(MOST_KEPT) } else { in_use }
    }

    /// The arrays that are in use at the peak.
    fn in_use(&self) -> f64 {
        let Self { users, edges, .. } = *self;
        let layout = EDGE_IN_A_GRAPH * edges + USER_IN_A_LAYOUT * users;
        let answering = self.searches() * (self.question() + self.search().max(self.explanation(layout)));
        // The stages come one after another, so only the largest counts.
        let stage = match self.workload.work {
            Work::Simulating => self.every_opinion(),
            _ if self.workload.extras.by_step => answering.max(self.every_opinion()),
            _ => answering.max(self.sweeping_candidates()),
        };
        if self.has_scenarios {
            let imputer = if self.imputes { EDGE_FOR_IMPUTING * edges + self.imputing() } else { 0.0 };
            return layout + imputer + self.planning(stage).max(self.testing(layout));
        }
        // The edges as they were read are freed only once the layout is whole.
        let freed = if self.frees_edges { EDGE_IN_A_GRAPH * edges + USER_IN_A_GRAPH * users } else { 0.0 };
        layout + (stage - freed).max(0.0)
    }

    /// What the run can add if the default search takes a costly course, which cannot be known beforehand.
    pub fn most_bytes(&self) -> f64 {
        let Some((Method::Auto, effort)) = self.workload.work.search() else { return self.bytes() };
        let largest_proof = match effort {
            _ if self.thresholds == 0.0 => 0.0,
            Effort::Fast => 0.0,
            Effort::Normal => DENSE_PROOF,
            _ => 2.0 * DENSE_PROOF,
        };
        let proof = largest_proof.min(PAIR_IN_A_DENSE_PROOF * self.speakers * self.users);
        (1.0 + SEARCH_MARGIN) * self.bytes() + self.searches() * proof
    }

    /// One row of opinions for each candidate.
    fn rows(&self) -> f64 {
        OPINION * self.users * self.candidates
    }

    fn rival_layouts(&self) -> f64 {
        EDGE_IN_A_GRAPH * self.rival_edges + USER_IN_A_LAYOUT * self.users * self.rival_graphs
    }

    /// The first sweep of all candidates. It lays out the rivals' own graphs one at a time.
    fn sweeping_candidates(&self) -> f64 {
        let lanes = SPEAKER_IN_A_CANDIDATES_LANE * self.speakers * self.candidate_lanes;
        lanes + self.rival_layouts() / self.rival_graphs.max(1.0)
    }

    /// What is held from the first sweep to the answer.
    fn question(&self) -> f64 {
        let for_edges = if self.workload.work.search().is_some() { EDGE_IN_A_SEARCH * self.edges } else { 0.0 };
        // For a reply, all candidates' opinions are kept apart from those of the side whose turn it is.
        let for_a_reply = if self.workload.has_reply { self.rows() + self.rival_layouts() } else { 0.0 };
        for_edges + USER_IN_A_QUESTION * self.users + self.rows() + self.trajectories() + for_a_reply
    }

    /// The trajectories that are held at the same time.
    fn trajectories(&self) -> f64 {
        let Workload { question, work, .. } = self.workload;
        let is_pinned = question.persuasion().lever() == Lever::Pin;
        // A firm seed holds its opinion whatever it hears.
        let is_firm = *question.persuasion() == Persuasion::uniform(1.0).with_side(question.side());
        let count = match work.search() {
            Some((Method::Auto, effort)) => {
                // Besides the trajectory without seeds, each of these holds one: a search that improves on its first
                // seeds, a search for a cheaper win, and seeds that are not firm, whose sweeps cannot be shortened.
                let improves = effort != Effort::Fast || self.counts_races;
                let further = [improves, matches!(work, Work::Winning(..)), !is_firm];
                1 + further.into_iter().filter(|&holds_one| holds_one).count()
            }
            _ => 1,
        };
        // A seed that is only partly pinned adds a different amount at each step, and that is kept too.
        let rows_at_a_step = if is_pinned && !is_firm { 2.0 } else { 1.0 };
        let steps = (question.horizon() as f64).min(MOST_STEPS);
        SPEAKER_AT_A_STEP * self.speakers * steps * rows_at_a_step * count as f64
    }

    /// What the method holds besides, while it chooses.
    fn search(&self) -> f64 {
        let Self { users, edges, thresholds, .. } = *self;
        let Some((method, effort)) = self.workload.work.search() else { return 0.0 };
        let for_thresholds = USER_AT_A_THRESHOLD * users * (thresholds - 1.0).max(0.0);
        let for_users = USER_IN_A_SEARCH * users + for_thresholds;
        let shortlist = (SEED * self.workload.seeds).min(USER_IN_A_FULL_SHORTLIST * users);
        match method {
            Method::Auto if thresholds == 0.0 || effort == Effort::Fast => {
                USER_IN_A_LOCAL_SEARCH * users + for_thresholds + shortlist
            }
            Method::Auto => for_users + shortlist + (EDGE_IN_A_PROOF * edges).min(USUAL_PROOF),
            Method::Dm | Method::GedT => for_users + self.lanes(),
            Method::Rw | Method::Rs => for_users + EDGE_FOR_WALKS * edges,
            // A centrality or a cascade takes little, and is gone before the seeds are scored.
            _ => 0.0,
        }
    }

    /// The widest sweep of seed sets.
    fn lanes(&self) -> f64 {
        SPEAKER_IN_A_LANE * self.speakers * LANES
    }

    /// Measuring each seed, and finding whose votes moved.
    fn explanation(&self, layout: f64) -> f64 {
        if matches!(self.workload.work, Work::Comparing(..)) {
            // A comparison explains nothing, and only scores with the seeds and without them.
            return 2.0 * SPEAKER_IN_A_LANE * self.speakers;
        }
        if !self.workload.extras.explains {
            return self.lanes().min(UNASKED_LANES);
        }
        // The target's graph is laid out once more, unless its layout took the place of its edges.
        let second_layout = if self.frees_edges { 0.0 } else { layout };
        self.lanes().max(second_layout + self.every_opinion())
    }

    /// Every user's opinion of every candidate, with all graphs laid out.
    fn every_opinion(&self) -> f64 {
        // To go step by step, all candidates are held at once, and otherwise only those of one sweep.
        let held = if self.workload.extras.by_step { self.candidates } else { self.candidate_lanes };
        let lanes = SPEAKER_IN_A_CANDIDATES_LANE * self.speakers * self.candidate_lanes;
        self.rival_layouts() + self.rows() + USER_OF_A_REPORTED_CANDIDATE * self.users * held + lanes
    }

    fn imputing(&self) -> f64 {
        if self.imputes { ANSWER_FOR_IMPUTING * self.users * self.candidates } else { 0.0 }
    }

    /// The values that one scenario has of its own.
    fn scenario(&self) -> f64 {
        let noise = self.workload.unknowns.noise;
        let rows = f64::from(self.imputes || noise.opinions > 0.0) + f64::from(noise.stubbornness > 0.0);
        rows * self.rows() + OPINION * self.users
    }

    /// `stage` is what the work takes in one scenario. `auto` holds a question for each of the others too.
    fn planning(&self, stage: f64) -> f64 {
        let others = match self.workload.work.search() {
            Some((Method::Auto, effort)) => {
                self.workload.unknowns.counts.planned_for(self.users + self.edges, effort) - 1
            }
            _ => 0,
        };
        let in_a_search = USER_IN_A_QUESTION * self.users * self.thresholds.max(1.0);
        // Their proofs run side by side.
        let proofs = (others as f64).min(self.threads - 1.0) * self.search();
        stage + proofs + self.scenario() + others as f64 * (self.scenario() + self.question() + in_a_search)
    }

    /// The test scenarios that are held at once.
    fn testing(&self, layout: f64) -> f64 {
        let noise = self.workload.unknowns.noise;
        let network = if noise.changes_network() {
            EDGE_IN_A_NOISY_COPY * self.edges + layout + self.rival_layouts()
        } else {
            0.0
        };
        let (batch, scoring) = if self.workload.work == Work::Simulating {
            // A simulation lays out every graph afresh, and each scenario's opinions wait to be added up.
            (1.0, layout + self.every_opinion() + RESULTS_HELD as f64 * self.rows())
        } else {
            let batch = scenarios_in_a_batch((self.users * self.candidates) as usize, noise) as f64;
            // Each scenario has a lane for each candidate, and one for the seeds.
            let in_lanes = Self { candidate_lanes: (batch * (self.candidate_lanes + 1.0)).min(LANES), ..*self };
            let questions = batch * (self.rows() + USER_IN_A_TEST * self.users);
            (batch, questions + in_lanes.sweeping_candidates().max(self.explanation(layout)))
        };
        let is_side_by_side = (self.edges + self.users) * self.candidates * batch * self.threads < SIDE_BY_SIDE as f64;
        let copies = if is_side_by_side { self.threads } else { 1.0 };
        copies * (batch * self.scenario() + network + scoring.max(self.imputing()))
    }

    /// How many searches run at once.
    fn searches(&self) -> f64 {
        let is_small = self.users + self.edges <= SIZE_FOR_PAIRED_ATTACKS;
        if self.workload.is_audit && is_small && !self.has_scenarios { self.threads.min(2.0) } else { 1.0 }
    }
}

/// How many thresholds each user has.
fn thresholds(question: &Question, candidates: usize) -> usize {
    match question.rule().score().form(candidates) {
        Form::Sum if question.districts().is_none() => 0,
        // There is one for each rank at which the points fall.
        Form::Points(by_rank) => by_rank.windows(2).filter(|pair| pair[0] > pair[1]).count().max(1),
        // In a race a user can be brought to a tie, and then past it.
        Form::Races => 2,
        // Those of the deciding round, of the final, and of a round that could be lost again.
        Form::Rounds => 6,
        Form::Sum | Form::Adopters(_) | Form::Other => 1,
    }
}

#[cfg(test)]
mod tests {
    use fjvote_voting::Score;

    use super::*;
    use crate::request::memory::Extras;

    /// The size of an election's snapshot and the estimate for choosing 100 seeds in it, together.
    fn peak([users, speakers, edges, candidates]: [f64; 4], score: Score, effort: Effort) -> f64 {
        let question = Question::new(0).with_score(score);
        let work = Work::Selecting(Method::Auto, effort);
        let estimate = Estimate {
            workload: Workload { seeds: 100.0, ..Workload::new(&question, work, Extras::default()) },
            threads: 2.0,
            users,
            edges,
            speakers,
            candidates,
            candidate_lanes: candidates.min(LANES),
            rival_graphs: 0.0,
            rival_edges: 0.0,
            thresholds: thresholds(&question, candidates as usize) as f64,
            counts_races: false,
            has_scenarios: false,
            imputes: false,
            frees_edges: true,
            counts_freed_arrays: false,
        };
        EDGE_IN_A_GRAPH * edges + USER_IN_A_GRAPH * users + 2.0 * estimate.rows() + estimate.bytes()
    }

    /// The peaks were measured on the election of `cargo xtask bench --only huge`.
    #[test]
    fn the_estimate_for_300_million_edges_is_a_little_above_the_measured_peak() {
        let huge = [30e6, 30e6, 300e6, 2.0];
        for (effort, measured) in [(Effort::Normal, 14.8e9), (Effort::Fast, 11.8e9)] {
            let expected = peak(huge, Score::Plurality, effort);
            assert!((measured..1.12 * measured).contains(&expected), "{effort:?}: {expected}");
        }
        // On the cumulative score, one batch filled the budget. The search then never recorded the second trajectory
        // for which the estimate must allow.
        let (measured, trajectory) = (12.6e9, SPEAKER_AT_A_STEP * huge[1] * 20.0);
        let expected = peak(huge, Score::Cumulative, Effort::Normal);
        assert!((measured..measured + trajectory).contains(&expected), "{expected}");
        assert!(peak(huge, Score::Plurality, Effort::Normal) < 18e9);
    }
}
