//! `select` and `win` beside the optimum.

use anyhow::{Context, Result, ensure};
use fjvote::Budget;
use fjvote::graph::Silent;
use fjvote::report::Table;
use fjvote::select::{Contest, Limits, Network, Optimizer};

use super::election::Constructed;
use super::families::Family;
use super::piece::Measure;

/// The elections of each family.
const CASES: u64 = 48;

/// Each is a share, and 1 at best.
struct Trial {
    /// The gain over the best gain, and the best gain over the ceiling.
    gain: f64,
    ceiling: f64,
    /// The fewest seeds that win over those found, and the floor over the fewest.
    win: f64,
    floor: f64,
}

/// It is an error if a proof is false, or an answer is better than the optimum.
fn trial(constructed: &Constructed, limits: Limits) -> Result<Trial> {
    let Constructed { election, seeds, .. } = constructed;
    let network = Network::with_limits(election.campaigns()[0].influence(), limits, &Silent);
    let contest = Contest::on(&network, election, &constructed.question(), &Silent)?;
    let share = |part: f64, whole: f64| if whole > 0.0 { part / whole } else { 1.0 };

    let selection = contest.select(&Optimizer::Auto, Budget::Seeds(*seeds))?;
    let scores = contest.target_scores([&[][..], &selection.seeds])?;
    let optimum = constructed.optimum(Measure::Votes, *seeds);
    ensure!(scores[0] == f64::from(optimum[0]), "the score without seeds is {}, not {}", scores[0], optimum[0]);
    let gain = scores[1] - scores[0];
    let best = f64::from(optimum[*seeds] - optimum[0]);
    let ceiling = selection.gain_ceiling.context("there is no ceiling")?;
    ensure!(gain <= best && best <= ceiling, "the gain is {gain}, the optimum {best} and the ceiling {ceiling}");

    let win = contest.win(&Optimizer::Auto)?.context("seeding everybody wins, yet no win was found")?;
    let leads = constructed.optimum(Measure::Lead, win.seeds.len());
    let fewest = leads.iter().position(|&lead| lead > 0).context("the seeds found cannot win")? as f64;
    let floor = win.win_floor.context("there is no floor")?;
    ensure!(floor <= fewest, "{fewest} seeds win, below the floor of {floor}");
    Ok(Trial {
        gain: share(gain, best),
        ceiling: share(best, ceiling),
        win: share(fewest, win.seeds.len() as f64),
        floor: share(floor, fewest),
    })
}

fn mean(trials: &[Trial], figure: fn(&Trial) -> f64) -> f64 {
    trials.iter().map(figure).sum::<f64>() / trials.len() as f64
}

fn least(trials: &[Trial], figure: fn(&Trial) -> f64) -> f64 {
    trials.iter().map(figure).fold(1.0, f64::min)
}

fn row(name: &str, trials: &[Trial]) -> Vec<String> {
    let shares = [
        mean(trials, |trial| trial.gain),
        least(trials, |trial| trial.gain),
        mean(trials, |trial| trial.ceiling),
        1.0 / least(trials, |trial| trial.win),
        mean(trials, |trial| trial.floor),
    ];
    [name.to_owned(), trials.len().to_string()].into_iter().chain(shares.map(|share| format!("{share:.4}"))).collect()
}

pub fn table() -> Result<Table> {
    let mut table = Table::new([
        "family",
        "elections",
        "gain of optimum, mean",
        "least",
        "optimum of ceiling, mean",
        "win over fewest, most",
        "floor of fewest, mean",
    ]);
    let mut all = Vec::new();
    for family in Family::ALL {
        let first = all.len();
        for case in 0..CASES {
            let constructed = Constructed::new(family, case, 200..=20_000)?;
            all.push(
                trial(&constructed, Limits::default())
                    .with_context(|| format!("in case {case} of {}", family.name()))?,
            );
        }
        let row = row(family.name(), &all[first..]);
        eprintln!("{}", row.join(" "));
        table.push(row);
    }
    table.push(row("all", &all));
    Ok(table)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn trials(limits: Limits) -> Vec<Trial> {
        let cases = Family::ALL.into_iter().flat_map(|family| (0..2).map(move |case| (family, case)));
        let run = |(family, case)| {
            trial(&Constructed::new(family, case, 200..=300).unwrap(), limits)
                .unwrap_or_else(|error| panic!("{}: {error}", family.name()))
        };
        cases.map(run).collect()
    }

    #[test]
    fn answers_are_near_the_optimum_and_proofs_are_true() {
        let trials = trials(Limits::default());
        assert!(least(&trials, |trial| trial.gain) >= 0.9 && mean(&trials, |trial| trial.gain) >= 0.995);
        assert!(least(&trials, |trial| trial.win) >= 1.0 / 1.05);
    }

    #[test]
    fn proofs_are_true_on_the_paths_of_large_graphs() {
        // Those limits also cut every list to a user or two, which no graph has to put up with, however large.
        trials(Limits::as_if_large());
        let Limits { spare_prospects, push_work, part_users, gap_sample, .. } = Limits::default();
        let trials = trials(Limits { spare_prospects, push_work, part_users, gap_sample, ..Limits::as_if_large() });
        assert!(least(&trials, |trial| trial.gain) >= 0.9, "{}", least(&trials, |trial| trial.gain));
    }
}
