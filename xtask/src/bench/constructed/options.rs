//! `select` beside the optimum, with partial persuasion, against the target, and for seats.

use anyhow::{Context, Result, ensure};
use fjvote::graph::Silent;
use fjvote::report::Table;
use fjvote::select::{Contest, Limits, Network, Optimizer};
use fjvote::{Budget, Lever, Side};

use super::election::Constructed;
use super::families::Family;
use super::piece::{Measure, Run};

/// The elections for each variant.
const CASES: u64 = 32;

/// The best seeds of a chain are known only if they are firm.
const WITHOUT_CHAINS: [Family; 4] = [Family::Groups, Family::Cliques, Family::Stars, Family::NearTies];

#[derive(Clone, Copy)]
struct Variant {
    name: &'static str,
    strength: f64,
    lever: Lever,
    side: Side,
    in_seats: bool,
}

const FIRM: Variant = Variant { name: "", strength: 1.0, lever: Lever::Pin, side: Side::For, in_seats: false };

const VARIANTS: [Variant; 6] = [
    Variant { name: "persuasion 0.3", strength: 0.3, ..FIRM },
    Variant { name: "lever opinion", lever: Lever::Opinion, ..FIRM },
    Variant { name: "oppose", side: Side::Against, ..FIRM },
    Variant { name: "districts", in_seats: true, ..FIRM },
    Variant { name: "districts, oppose", in_seats: true, side: Side::Against, ..FIRM },
    Variant { name: "districts, persuasion 0.3", in_seats: true, strength: 0.3, ..FIRM },
];

/// The gain over the best gain, and the best gain over the ceiling.
struct Shares {
    gain: f64,
    ceiling: f64,
}

/// It is an error if the ceiling is false, or the answer is better than the optimum.
fn trial(variant: Variant, case: u64, most_users: usize, limits: Limits) -> Result<Shares> {
    let Variant { strength, lever, side, in_seats, .. } = variant;
    let families = if strength == 1.0 && lever == Lever::Pin { &Family::ALL[..] } else { &WITHOUT_CHAINS };
    let mut constructed = Constructed::new(families[(case / 2) as usize % families.len()], case, 200..=most_users)?;
    constructed.run = Run { strength, lever, side, ..constructed.run };
    let Constructed { election, seeds, .. } = &constructed;
    let mut question = constructed.question();
    let optimum = if in_seats {
        let (districts, gains) = constructed.seats(case / 3, *seeds)?;
        question = question.with_districts(districts);
        gains
    } else {
        constructed.optimum(Measure::Votes, *seeds)
    };
    let network = Network::with_limits(election.campaigns()[0].influence(), limits, &Silent);
    let contest = Contest::on(&network, election, &question, &Silent)?;
    let selection = contest.select(&Optimizer::Auto, Budget::Seeds(*seeds))?;
    let scores = contest.target_scores([&[][..], &selection.seeds])?;
    let gain = side.lift(scores[0], scores[1]);
    let best = f64::from(optimum[*seeds] - optimum[0]);
    let ceiling = selection.gain_ceiling.context("there is no ceiling")?;
    ensure!(gain <= best && best <= ceiling, "the gain is {gain}, the optimum {best} and the ceiling {ceiling}");
    if gain < best {
        eprintln!("{}, case {case}: {gain} of {best}", variant.name);
    }
    let share = |part: f64, whole: f64| if whole > 0.0 { part / whole } else { 1.0 };
    Ok(Shares { gain: share(gain, best), ceiling: share(best, ceiling) })
}

fn trials(variant: Variant, cases: u64, most_users: usize, limits: Limits) -> Result<Vec<Shares>> {
    let run =
        |case| trial(variant, case, most_users, limits).with_context(|| format!("in case {case} of {}", variant.name));
    (0..cases).map(run).collect()
}

pub fn options_table() -> Result<Table> {
    let mut table = Table::new(["option", "gain of optimum, mean", "least", "optimal in", "optimum of ceiling, mean"]);
    for variant in VARIANTS {
        let all = trials(variant, CASES, 20_000, Limits::default())?;
        let mean = |figure: fn(&Shares) -> f64| all.iter().map(figure).sum::<f64>() / all.len() as f64;
        let row = [
            variant.name.to_owned(),
            format!("{:.4}", mean(|shares| shares.gain)),
            format!("{:.4}", all.iter().map(|shares| shares.gain).fold(1.0, f64::min)),
            format!("{} of {}", all.iter().filter(|shares| shares.gain == 1.0).count(), all.len()),
            format!("{:.4}", mean(|shares| shares.ceiling)),
        ];
        eprintln!("{}", row.join(" "));
        table.push(row);
    }
    Ok(table)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn answers_are_near_the_optimum_with_every_option() {
        for variant in VARIANTS {
            let gains: Vec<f64> =
                trials(variant, 6, 300, Limits::default()).unwrap().iter().map(|shares| shares.gain).collect();
            assert!(
                gains.iter().all(|&gain| gain >= 0.85) && gains.iter().sum::<f64>() >= 0.99 * 6.0,
                "{}: {gains:?}",
                variant.name
            );
            trials(variant, 6, 300, Limits::as_if_large()).unwrap();
        }
    }
}
