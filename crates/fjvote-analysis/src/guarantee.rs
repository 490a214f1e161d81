//! What a sampled or sandwiched answer used, and what it is really promised.

use std::f64::consts::E;
use std::sync::Arc;

use fjvote_select::{Sample, Sandwich, SandwichSet, Selection, SizeRule};
use fjvote_voting::outscores;
use fjvote_walks::{Sampling, WalkStore, sizes};
use serde::Serialize;

use crate::{Answer, Request};

/// A floor within this share of the cost has reached it. The search asks for a saving of half that.
const EQUAL_COSTS: f64 = 2e-9;

/// A gain within this share of its ceiling has reached it, if the score has too.
const EQUAL_GAINS: f64 = 1e-6;

/// The sizes that `rw` or `rs` used.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SampleSizes {
    /// θ, the sampled users; none for `rw`.
    pub theta: Option<u64>,
    /// How the size was settled: `per-user`, `given`, `loaded`, `optimum-test`, `inequality` or `doubling`.
    pub rule: &'static str,
    /// All the walks.
    pub walks: u64,
    /// The least and the greatest λ.
    pub walks_per_user: (u32, u32),
    /// Users whose λ hit the cap, and whom the guarantee does not cover.
    pub capped_users: u64,
    /// The least θ that meets the paper's inequality for a rank score, where one does.
    pub inequality_theta: Option<u64>,
    /// The estimate of μ* for Copeland.
    pub contest_margin: Option<f64>,
    /// About the bytes that the walks took.
    pub bytes: u64,
    /// The guarantee that holds for these sizes.
    pub guarantee: String,
}

/// How the sandwich's three sets did.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SandwichOutcome {
    /// Whose seeds were returned: `score`, `upper` or `lower`.
    pub winner: &'static str,
    /// F(S_F).
    pub score_set: f64,
    /// F(S_U).
    pub upper_set: f64,
    /// F(S_L), except for Copeland.
    pub lower_set: Option<f64>,
    /// UB(S_U).
    pub upper_bound: f64,
    /// F(S_U) / UB(S_U).
    pub ratio: f64,
    /// The same with the score without seeds taken off both.
    pub gain_ratio: f64,
    /// Whether S_U is the exact greedy set. Only then has the answer (1 − 1/e) × `ratio` of the best score.
    pub upper_set_is_greedy: bool,
}

impl SandwichOutcome {
    pub(crate) fn new(sandwich: &Sandwich, before: f64) -> Self {
        let ratio = |part: f64, whole: f64| if whole > 0.0 { part / whole } else { 1.0 };
        Self {
            winner: match sandwich.winner {
                SandwichSet::Score => "score",
                SandwichSet::Upper => "upper",
                SandwichSet::Lower => "lower",
            },
            score_set: sandwich.score_set,
            upper_set: sandwich.upper_set,
            lower_set: sandwich.lower_set,
            upper_bound: sandwich.upper_bound,
            ratio: ratio(sandwich.upper_set, sandwich.upper_bound),
            gain_ratio: ratio(sandwich.upper_set - before, sandwich.upper_bound - before),
            upper_set_is_greedy: sandwich.upper_set_is_greedy,
        }
    }
}

/// The k and the ρ that sized each λ.
struct Sizing {
    seeds: usize,
    rho: f64,
}

/// What is kept of the walks for stating their guarantee.
struct Sampled {
    /// Without the guarantee yet.
    sizes: SampleSizes,
    /// How many users the walks start at.
    starts: usize,
    /// None unless each λ was sized from the user's margin.
    sized_for: Option<Sizing>,
}

/// A selection whose walks have been summed up, and freed unless they are wanted.
pub(crate) struct Chosen {
    pub seeds: Vec<u32>,
    gain_ceiling: Option<f64>,
    score_ceiling: Option<f64>,
    is_best: bool,
    win_floor: Option<f64>,
    sandwich: Option<Sandwich>,
    sampled: Option<Sampled>,
    walks: Option<Arc<WalkStore>>,
}

impl Chosen {
    pub fn new(selection: Selection, keep_walks: bool) -> Self {
        let sampled = selection.sample.as_ref().map(|sample| Sampled {
            sizes: sizes_of(sample),
            starts: sample.store.starts(),
            sized_for: sample.store.sized_for().map(|(seeds, rho)| Sizing { seeds, rho }),
        });
        let walks = selection.sample.filter(|_| keep_walks).map(|sample| sample.store);
        Self {
            seeds: selection.seeds,
            gain_ceiling: selection.gain_ceiling,
            score_ceiling: selection.score_ceiling,
            is_best: selection.is_best,
            win_floor: selection.win_floor,
            sandwich: selection.sandwich,
            sampled,
            walks,
        }
    }

    /// Adds to the answer what the selection tells of itself.
    pub fn describe(self, answer: &mut Answer, sampling: &Sampling) {
        let before = answer.before.get(&answer.target).unwrap_or(0.0);
        let after = answer.after.get(&answer.target).unwrap_or(0.0);
        let cost = answer.cost.unwrap_or(answer.seeds.len() as f64);
        answer.gain_ceiling = self.gain_ceiling;
        answer.win_floor = self.win_floor;
        let reaches_score = self.score_ceiling.is_some_and(|bound| {
            // A fall is measured on the scale of the score before, since it may end at 0.
            if answer.oppose { !outscores(before + (after - bound), before) } else { !outscores(bound, after) }
        });
        // Beside one very heavy voter, the rounding of the score can hide all that the others could add.
        let reaches_gain = self.gain_ceiling.is_some_and(|ceiling| answer.gain >= ceiling * (1.0 - EQUAL_GAINS));
        let reaches_floor = answer.can_win == Some(true) && self.win_floor.is_some_and(|floor| is_reached(floor, cost));
        answer.optimal = self.is_best || (reaches_score && reaches_gain) || reaches_floor;
        answer.walks = self.walks;
        answer.sandwich = self.sandwich.map(|sandwich| SandwichOutcome::new(&sandwich, before));
        answer.sampling = self.sampled.map(|Sampled { sizes, starts, sized_for }| {
            let guarantee = match sized_for {
                Some(sized_for) => rank_guarantee(&sizes, starts, sized_for, answer.users),
                None => cumulative_guarantee(&sizes, answer, before, sampling),
            };
            SampleSizes { guarantee, ..sizes }
        });
    }
}

/// Whether a floor proves a cost to be the least.
pub(crate) fn is_reached(floor: f64, cost: f64) -> bool {
    floor >= cost * (1.0 - EQUAL_COSTS)
}

fn sizes_of(sample: &Sample) -> SampleSizes {
    SampleSizes {
        theta: sample.store.theta(),
        rule: match sample.rule {
            SizeRule::Given => "given",
            SizeRule::Loaded => "loaded",
            SizeRule::OptimumTest => "optimum-test",
            SizeRule::Inequality => "inequality",
            SizeRule::Doubling => "doubling",
            _ => "per-user",
        },
        walks: sample.store.walks(),
        walks_per_user: sample.store.walks_per_user(),
        capped_users: sample.store.capped_users(),
        inequality_theta: sample.inequality_theta,
        contest_margin: sample.contest_margin,
        bytes: sample.store.bytes(),
        guarantee: String::new(),
    }
}

fn cumulative_guarantee(used: &SampleSizes, answer: &Answer, before: f64, sampling: &Sampling) -> String {
    let Some(theta) = used.theta else {
        // Hoeffding's inequality, solved for the δ that the least λ gives.
        let (least_walks, _) = used.walks_per_user;
        let delta = ((2.0 / (1.0 - sampling.rho)).ln() / 2.0 / f64::from(least_walks)).sqrt();
        return format!(
            "For any one seed set, each user's estimate is within {delta:.3} of the truth with chance {}. \
             That bounds neither the score nor the gain.",
            sampling.rho
        );
    };
    if answer.request == Request::Win {
        return "The win is exact; nothing bounds how many fewer seeds might do.".into();
    }
    // The exact score of the seeds is a true lower bound on OPT.
    let after = before + answer.gain;
    let epsilon = sizes::epsilon(answer.users, answer.seeds.len(), after, theta as f64, sampling.ell);
    let share = (1.0 - 1.0 / E - epsilon).max(0.0);
    // OPT is at most after / share, so the best gain is at most that less the score before.
    let on_gain = if share > 0.0 { answer.gain / (after / share - before).max(1e-100) } else { 0.0 };
    format!(
        "The score is at least {share:.3} of the best (ε = {epsilon:.3}), except with chance n^-{}. \
         For the gain that proves {on_gain:.3} of the best.",
        sampling.ell
    )
}

fn rank_guarantee(used: &SampleSizes, starts: usize, Sizing { seeds, rho }: Sizing, users: usize) -> String {
    let covered = (starts as u64).saturating_sub(used.capped_users);
    let capped = if used.capped_users > 0 { "; the others hit the cap on λ" } else { "" };
    let score = match (used.theta, used.inequality_theta) {
        (Some(theta), Some(needed)) if theta >= needed.min(users as u64) => "θ meets the paper's inequality.",
        (Some(_), Some(_)) => "θ is below what the paper's inequality asks, so nothing bounds the score.",
        (Some(_), None) if used.rule != "loaded" => "No θ meets the paper's inequality, so nothing bounds the score.",
        _ => "Nothing bounds the score.",
    };
    format!(
        "For {covered} of the {starts} users walked from, the estimated rank is right with chance {rho}, \
         if the estimate of γ* for k = {seeds} is{capped}. {score}"
    )
}
