//! The sentences and the table of a comparison, which the terminal and the page share.

use fjvote_analysis::Comparison;

use crate::format::{change, named, number, percent, signed};
use crate::{Table, scenarios, summary};

/// A gain within this share of the best is as good, but for rounding.
const EQUAL_GAINS: f64 = 1e-9;

/// Which methods gain most at the largest budget.
pub(crate) fn verdict(comparison: &Comparison) -> String {
    let k = comparison.rows.iter().map(|trial| trial.k).fold(0.0, f64::max);
    let trials = || {
        comparison
            .rows
            .iter()
            .filter(|trial| trial.k == k)
            .filter_map(|trial| Some((trial.method.as_str(), trial.gain?)))
    };
    let Some(best) = trials().map(|(_, gain)| gain).reduce(f64::max) else { return "No method finished.".into() };
    let leaders: Vec<String> = trials()
        .filter(|&(_, gain)| gain >= best - EQUAL_GAINS * best.abs())
        .map(|(method, _)| named(method))
        .collect();
    format!(
        "At k = {}, the largest {} for {} is {}, by the {} {}.",
        number(k),
        summary::mean(change(comparison.oppose), comparison.scenarios.is_some()),
        named(&comparison.target),
        number(best),
        if leaders.len() == 1 { "method" } else { "methods" },
        leaders.join(", ")
    )
}

/// The heading of the column that says whether the target wins with a method's seeds.
pub(crate) fn wins_heading(comparison: &Comparison) -> &'static str {
    if comparison.oppose { "still wins" } else { "wins" }
}

/// What was not known, and the score from which the gains are counted.
pub(crate) fn sentences(comparison: &Comparison) -> Vec<String> {
    let unknowns = comparison.scenarios.iter().map(|uncertainty| scenarios::unknowns(uncertainty, comparison.users));
    unknowns.chain([without_seeds(comparison)]).collect()
}

fn without_seeds(comparison: &Comparison) -> String {
    format!(
        "For {} without seeds, the {} at step {} is {}.",
        named(&comparison.target),
        summary::measure(&comparison.score, comparison.in_seats, comparison.scenarios.is_some()),
        number(comparison.horizon as f64),
        number(comparison.before)
    )
}

/// Each trial, with its gain as a share of the best at its budget.
pub(crate) fn trials(comparison: &Comparison) -> Table {
    let (change, wins) = (change(comparison.oppose), wins_heading(comparison));
    let shown = if comparison.oppose { number } else { signed };
    let mut table = Table::new(["k", "method", "score", change, "in 9 of 10", "of best", wins, "seconds", "skipped"]);
    for trial in &comparison.rows {
        let best = comparison
            .rows
            .iter()
            .filter(|other| other.k == trial.k)
            .filter_map(|other| other.gain)
            .fold(0.0, f64::max);
        table.push([
            number(trial.k),
            trial.method.clone(),
            trial.score.map(number).unwrap_or_default(),
            trial.gain.map(shown).unwrap_or_default(),
            trial.scenarios.as_ref().map(|uncertainty| scenarios::range(uncertainty.gain)).unwrap_or_default(),
            trial.gain.filter(|_| best > 0.0).map(|gain| percent(gain / best)).unwrap_or_default(),
            match &trial.scenarios {
                Some(uncertainty) => percent(uncertainty.win_chance),
                None => trial.wins.map(|wins| if wins { "yes" } else { "no" }).unwrap_or_default().into(),
            },
            trial.seconds.map(|seconds| format!("{seconds:.3}")).unwrap_or_default(),
            trial.skipped.clone().unwrap_or_default(),
        ]);
    }
    table.without_empty_columns()
}
