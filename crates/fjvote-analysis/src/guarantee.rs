//! What a sampled or sandwiched answer used, and what it is really promised.

use std::f64::consts::E;

use fjvote_select::{Sample, SandwichSet, Selection, SizeRule};
use fjvote_walks::{Sampling, sizes};
use serde::Serialize;

use crate::{Answer, Request};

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

/// Adds what the selection tells of itself.
pub(crate) fn describe(answer: &mut Answer, selection: Selection, sampling: &Sampling) {
    let before = answer.before.get(&answer.target).unwrap_or(0.0);
    let ratio = |part: f64, whole: f64| if whole > 0.0 { part / whole } else { 1.0 };
    answer.gain_ceiling = selection.gain_ceiling;
    answer.sandwich = selection.sandwich.map(|sandwich| SandwichOutcome {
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
    });
    let Some(sample) = selection.sample else { return };
    answer.sampling = Some(SampleSizes {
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
        guarantee: guarantee(answer, &sample, sampling, before + answer.gain),
    });
    answer.walks = Some(sample.store);
}

fn guarantee(answer: &Answer, sample: &Sample, sampling: &Sampling, after: f64) -> String {
    let (store, seeds) = (&sample.store, answer.seeds.len());
    match (store.sized_for(), store.theta()) {
        (None, None) => {
            let delta = ((2.0 / (1.0 - sampling.rho)).ln() / 2.0 / f64::from(store.walks_per_user().0)).sqrt();
            format!(
                "For any one seed set, each user's estimate is within {delta:.3} of the truth with chance {}. That bounds neither the score nor the gain.",
                sampling.rho
            )
        }
        (None, Some(_)) if answer.request == Request::Win => {
            "The win is exact; nothing bounds how many fewer seeds might do.".into()
        }
        (None, Some(theta)) => {
            // The exact score of the seeds is a true lower bound on OPT.
            let epsilon = sizes::epsilon(answer.users, seeds, after, theta as f64, sampling.ell);
            let share = (1.0 - 1.0 / E - epsilon).max(0.0);
            let on_gain =
                if share > 0.0 { answer.gain / (after / share - (after - answer.gain)).max(1e-100) } else { 0.0 };
            format!(
                "The score is at least {share:.3} of the best (ε = {epsilon:.3}), except with chance n^-{}. For the gain that proves {on_gain:.3} of the best.",
                sampling.ell
            )
        }
        (Some((sized_for, rho)), theta) => {
            let covered = store.starts() as u64 - store.capped_users();
            let mut text = format!(
                "For {covered} of the {} users walked from, the estimated rank is right with chance {rho}, if the estimate of γ* for k = {sized_for} is; the others hit the cap on λ.",
                store.starts()
            );
            text += match (theta, sample.inequality_theta) {
                (Some(theta), Some(needed)) if theta >= needed.min(answer.users as u64) => {
                    " θ meets the paper's inequality."
                }
                (Some(_), Some(_)) => " θ is below what the paper's inequality asks, so nothing bounds the score.",
                (Some(_), None) if sample.rule != SizeRule::Loaded => {
                    " No θ meets the paper's inequality, so nothing bounds the score."
                }
                _ => " Nothing bounds the score.",
            };
            text
        }
    }
}
