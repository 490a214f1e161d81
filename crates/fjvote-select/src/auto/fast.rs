//! The fast effort on points by rank: one sketch, the exact sweep that will score its seeds, and a rough proof.

use fjvote_graph::Cancelled;
use tracing::debug;

use crate::auto::rank::Search;
use crate::auto::tuning;
use crate::objective::thresholds::Thresholds;
use crate::proof::rank::one_pass::OnePassBound;
use crate::search::found::Found;
use crate::search::swaps;

/// Seeds, and the exact opinions under them.
struct Swept {
    seeds: Vec<u32>,
    opinions: Vec<f64>,
    earned: f64,
}

pub(super) enum Outcome {
    Done(Found),
    /// The proof shows little for these seeds, and the graph is small enough for the loop of search and proof.
    Doubtful(Vec<u32>),
}

pub(super) fn select(search: Search, thresholds: &Thresholds) -> Result<Outcome, Cancelled> {
    let Search { criterion, start, unit, budget, .. } = search;
    let problem = criterion.problem;
    let sweep = |seeds: Vec<u32>| {
        let opinions = problem.model.target.opinions(&seeds)?;
        Ok::<_, Cancelled>(Swept { earned: thresholds.earned(&problem.baseline.opinions, &opinions), seeds, opinions })
    };
    let or_better =
        |best: Swept, seeds: Vec<u32>| sweep(seeds).map(|other| if other.earned > best.earned { other } else { best });

    let proposal = search.at_once()?;
    let mut best = sweep(proposal.seeds)?;
    let is_full = problem.constraints.is_nearly_full(&best.seeds, budget, tuning::FILLED_SHARE);
    debug!(expected = proposal.expected, earned = best.earned, is_full, "auto swept the seeds of one sketch");
    if !is_full || best.earned < tuning::TRUSTED_SHARE * proposal.expected {
        best = or_better(best, search.in_small_rounds()?.state.seeds)?;
    }
    let proof = OnePassBound::new(problem, thresholds, unit, &best.opinions, best.earned)?;
    let ceiling = proof.ceiling(problem, thresholds, budget);
    let is_small = search.rounds() >= tuning::ROUNDS_OF_A_SMALL_GRAPH;
    if is_small && best.earned < tuning::DOUBTFUL_SHARE * ceiling {
        return Ok(Outcome::Doubtful(best.seeds));
    }
    if is_small && best.earned < ceiling {
        debug!("auto exchanges seeds by the proof's credits, since the graph is small");
        let search = Search { duals: Some(&proof.duals), ..search };
        let seeds = search.improve(search.attempt(best.seeds.clone())?, tuning::FIRST_STREAM)?.state.seeds;
        best = or_better(best, seeds)?;
    }
    drop(proof);
    if best.earned < tuning::VERY_POOR_SHARE * ceiling {
        debug!("auto tries the seeds for the cumulative score, since the gain is far below the ceiling");
        best = or_better(best, search.seeds_for_cumulative()?)?;
    }
    problem.model.target.remember(&best.seeds, best.opinions);
    Ok(Outcome::Done(Found::new(swaps::without_idle(criterion, best.seeds)?, Some(start.value() + ceiling))))
}
