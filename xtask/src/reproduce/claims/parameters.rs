//! What the paper says of t, θ, ε, ρ and μ.

use super::{by_ratio, of_dataset, of_methods};
use crate::reproduce::findings::{ratio, said};
use crate::reproduce::verdict::{Check, Outcome};

/// A gain has settled once it stays within this share of the last.
const SETTLED: f64 = 0.02;

pub fn horizon_settles(at_20: Option<f64>, at_30: Option<f64>) -> Check {
    let ours = format!("by {}%", said(ratio(at_30, at_20).map(|ratio| 100.0 * (ratio - 1.0).abs())));
    let outcome = by_ratio(at_30, at_20, |ratio| (ratio - 1.0).abs() < 0.01);
    of_dataset("The score changes by under 1% from t = 20 to t = 30", "nearly the same", ours, outcome)
}

/// How the gain goes as θ grows.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Course {
    /// From this θ on, for two values at least, it is near the last.
    Settles(f64),
    StillMoves,
    /// It is near the last from the very first, so it cannot be seen to settle.
    Flat,
    Skipped,
}

impl Course {
    pub fn of(thetas: &[f64], gains: &[Option<f64>]) -> Self {
        let Some(gains) = gains.iter().copied().collect::<Option<Vec<f64>>>() else { return Self::Skipped };
        let last = gains[gains.len() - 1];
        match gains.iter().rposition(|gain| (gain - last).abs() > SETTLED * last) {
            None => Self::Flat,
            Some(unsettled) if unsettled + 2 < gains.len() => Self::Settles(thetas[unsettled + 1]),
            Some(_) => Self::StillMoves,
        }
    }

    fn said(self) -> String {
        match self {
            Self::Settles(theta) => format!("at θ = {}", said(theta)),
            Self::StillMoves => "it still moves at the largest θ".into(),
            Self::Flat => "it is the same at every θ".into(),
            Self::Skipped => said(None),
        }
    }

    fn outcome(self, test: impl Fn(f64) -> bool) -> Outcome {
        match self {
            Self::Settles(theta) => test(theta).into(),
            Self::StillMoves => Outcome::Against,
            Self::Flat => Outcome::Uninformative,
            Self::Skipped => Outcome::Skipped,
        }
    }
}

/// Every θ that is tried is below n.
pub fn theta_settles(score: &str, course: Course) -> Check {
    let text = format!("The {score} gain settles, within 2%, at a θ below n");
    of_methods(text, "yes", course.said(), course.outcome(|_| true))
}

pub fn theta_is_the_papers(score: &str, power: i32, course: Course) -> Check {
    let text = format!("The θ at which the {score} gain settles, within 4 times");
    of_dataset(
        text,
        &format!("2^{power}"),
        course.said(),
        course.outcome(|theta| (theta.log2() - f64::from(power)).abs() <= 2.0),
    )
}

/// `courses` are for several k and t.
pub fn theta_carries_over(score: &str, courses: &[Course]) -> Check {
    let settled = |course: &Course| if let Course::Settles(theta) = course { Some(*theta) } else { None };
    let thetas: Vec<f64> = courses.iter().filter_map(settled).collect();
    let (least, most) = (thetas.iter().copied().reduce(f64::min), thetas.iter().copied().reduce(f64::max));
    let unsettled = courses.iter().filter(|&&course| course == Course::StillMoves).count();
    let outcome = match thetas.len() {
        _ if courses.iter().all(|&course| course == Course::Skipped) => Outcome::Skipped,
        0 => Outcome::Uninformative,
        _ if unsettled > 0 => Outcome::Against,
        1 => Outcome::Uninformative,
        _ => by_ratio(most, least, |range| range <= 4.0),
    };
    let range = least.zip(most).map(|(least, most)| format!(", from {} to {}", said(least), said(most)));
    let ours = format!(
        "{} of {} curves have such a θ{}; {unsettled} still move",
        thetas.len(),
        courses.len(),
        range.unwrap_or_default()
    );
    of_methods(
        format!("That θ for the {score} score is within 4 times for every k and t"),
        "less sensitive",
        ours,
        outcome,
    )
}

pub fn epsilon_matters(at_tenth: Option<f64>, at_fifth: Option<f64>) -> Check {
    let ours = format!("{} of it is kept", said(ratio(at_fifth, at_tenth)));
    of_methods(
        "The gain falls by over 5% from ε = 0.1 to 0.2",
        "a drastic fall",
        ours,
        by_ratio(at_fifth, at_tenth, |kept| kept < 0.95),
    )
}

/// `gains` are at ρ = 0.75, 0.9 and 0.95. It is one claim, since a gain that never moves has not levelled off. One that
/// is as good as auto's from the start has no room to rise.
pub fn rho_levels_off([low, usual, high]: [Option<f64>; 3], auto: Option<f64>) -> Check {
    let rises = format!("{} times, and then {} times", said(ratio(usual, low)), said(ratio(high, usual)));
    let ours = format!("{rises}; at ρ = 0.75 it is {} of auto's", said(ratio(low, auto)));
    let has_room = ratio(auto, low).is_none_or(|room| room > 1.0 + SETTLED);
    let outcome = match by_ratio(usual, low, |rise| rise > 1.0 + SETTLED) {
        Outcome::For => by_ratio(high, usual, |change| (change - 1.0).abs() < SETTLED),
        Outcome::Against if !has_room => Outcome::Uninformative,
        other => other,
    };
    of_methods(
        "The gain rises by over 2% from ρ = 0.75 to 0.9, and changes by less up to 0.95",
        "a sharp rise, then none",
        ours,
        outcome,
    )
}

/// Our cap on λ is not the paper's. Where it holds the walks back, a claim on ρ that fails may do so for that alone.
/// `capped_share` is the share of the walks that are from users at the cap.
pub fn unless_capped(check: Check, capped_share: Option<f64>) -> Check {
    match capped_share {
        Some(share) if share > 0.5 && check.outcome == Outcome::Against => {
            let ours = format!("{}; our cap on λ fixes {}% of the walks", check.ours, said(100.0 * share));
            Check { ours, outcome: Outcome::Uninformative, ..check }
        }
        _ => check,
    }
}

/// It goes by the gain, since most of a score is there whatever the weights.
pub fn mu_hardly_matters(score: &str, gains: &[Option<f64>]) -> Check {
    let gains: Vec<f64> = gains.iter().copied().collect::<Option<_>>().unwrap_or_default();
    let (least, most) = (gains.iter().copied().reduce(f64::min), gains.iter().copied().reduce(f64::max));
    let ours = format!("by {}%", said(ratio(least, most).map(|kept| 100.0 * (1.0 - kept))));
    of_methods(
        format!("μ changes the {score} gain by under 10%"),
        "a small difference",
        ours,
        by_ratio(least, most, |kept| kept > 0.9),
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::reproduce::claims::assert_both_ways;

    #[test]
    fn each_comes_out_both_ways() {
        use Course::{Settles, StillMoves};
        assert_both_ways(horizon_settles(Some(1000.0), Some(1005.0)), horizon_settles(Some(1000.0), Some(1020.0)));
        assert_both_ways(theta_settles("plurality", Settles(64.0)), theta_settles("plurality", StillMoves));
        assert_both_ways(
            theta_is_the_papers("copeland", 15, Settles(8192.0)),
            theta_is_the_papers("copeland", 15, Settles(64.0)),
        );
        let carried = |courses: &[Course]| theta_carries_over("plurality", courses);
        assert_both_ways(carried(&[Settles(64.0), Settles(256.0)]), carried(&[Settles(64.0), Settles(1024.0)]));
        assert_eq!(carried(&[Settles(64.0), Settles(64.0), StillMoves]).outcome, Outcome::Against);
        assert_both_ways(epsilon_matters(Some(100.0), Some(80.0)), epsilon_matters(Some(100.0), Some(99.0)));
        let rho = |gains: [f64; 3], auto: f64| rho_levels_off(gains.map(Some), Some(auto));
        assert_both_ways(rho([80.0, 100.0, 101.0], 110.0), rho([80.0, 100.0, 110.0], 110.0));
        assert_eq!(rho([100.0; 3], 110.0).outcome, Outcome::Against);
        assert_eq!(rho([100.0; 3], 101.0).outcome, Outcome::Uninformative);
        let capped = |share: f64| unless_capped(rho([100.0; 3], 110.0), Some(share)).outcome;
        assert_eq!([capped(0.1), capped(0.9)], [Outcome::Against, Outcome::Uninformative]);
        assert_eq!(carried(&[Course::Skipped; 2]).outcome, Outcome::Skipped);
        assert_both_ways(
            mu_hardly_matters("plurality", &[95.0, 100.0].map(Some)),
            mu_hardly_matters("plurality", &[80.0, 100.0].map(Some)),
        );
    }

    #[test]
    fn a_constant_series_is_not_seen_to_settle() {
        let course = |gains: [f64; 4]| Course::of(&[1.0, 2.0, 4.0, 8.0], &gains.map(Some));
        assert_eq!(course([50.0, 90.0, 99.0, 100.0]), Course::Settles(4.0));
        assert_eq!(course([50.0, 100.0, 90.0, 100.0]), Course::StillMoves);
        assert_eq!((course([3.0; 4]), course([0.0; 4])), (Course::Flat, Course::Flat));
        assert_eq!(theta_settles("copeland", Course::Flat).outcome, Outcome::Uninformative);
        assert_eq!(Course::of(&[1.0, 2.0], &[Some(1.0), None]), Course::Skipped);
    }
}
