//! Where a candidate stands, in words.

use fjvote_analysis::Standings;

use crate::format::{named, number};

/// A score within this share of another is level with it, as in the count that finds the winner.
const SCORE_ROUNDING: f64 = 1e-12;

/// The end of a sentence about the target's score: its distance from the best rival, or from a lone candidate's quota.
pub(crate) fn place(standings: &Standings, target: &str, quota: Option<f64>) -> String {
    if let Some(quota) = quota {
        return format!(", and a win takes more than half of the {} voters", number(2.0 * quota));
    }
    let Some((rival, theirs)) = standings.best_rival(target) else { return String::new() };
    let rival = named(rival);
    match standings.get(target).unwrap_or_default() - theirs {
        lead if standings.winner() == Some(target) => format!(", which is {} ahead of {rival}", number(lead)),
        lead if lead < -SCORE_ROUNDING * theirs => format!(", which is {} behind {rival}", number(-lead)),
        _ => format!(", which is level with {rival}"),
    }
}
