//! What the paper says of the seeds that its methods find.

use super::{named_counts, of_methods};
use crate::reproduce::findings::said;
use crate::reproduce::verdict::{Check, Outcome};

/// Gains that differ by less than this share are level.
const ROUNDING: f64 = 1e-9;

/// One method at one score and budget, beside the best of the baselines.
#[derive(Clone, Copy)]
pub struct Match {
    pub gain: f64,
    pub baseline: f64,
    /// Whether nobody could gain more than the baseline, as where it wins every race.
    pub is_saturated: bool,
}

/// Each of the paper's methods is judged on its own. A case counts unless the two are level where they could not differ.
/// One that cannot be told, since the method or a baseline did not run, is None.
pub fn outperforms(method: &str, cases: &[Option<Match>]) -> Check {
    let matches: Vec<Match> = cases.iter().flatten().copied().collect();
    let (mut ahead, mut level, mut behind) = (0, 0, 0);
    for &Match { gain, baseline, is_saturated } in &matches {
        let is_level = (gain - baseline).abs() <= ROUNDING * baseline;
        match (is_level, gain > baseline) {
            (true, _) if is_saturated || baseline == 0.0 => {}
            (true, _) => level += 1,
            (false, true) => ahead += 1,
            (false, false) => behind += 1,
        }
    }
    let outcome = match ahead + level + behind {
        _ if matches.is_empty() => Outcome::Skipped,
        0 => Outcome::Uninformative,
        cases => (ahead == cases).into(),
    };
    let unrun = cases.len() - matches.len();
    let ours = format!(
        "ahead in {ahead} cases, level in {level}, behind in {behind}; it or a baseline did not run in {unrun}"
    );
    let text =
        format!("{method} gains more than every baseline, but for ged-t on the cumulative score, where that is dm");
    of_methods(text, "in every case", ours, outcome)
}

/// The gains are for each k.
pub fn sketches_are_accurate(rs: &[Option<f64>], dm: &[Option<f64>]) -> Check {
    let both: Vec<(f64, f64)> = rs.iter().zip(dm).filter_map(|(&rs, &dm)| rs.zip(dm)).collect();
    let least = both.iter().filter(|&&(_, dm)| dm > 0.0).map(|(rs, dm)| rs / dm).reduce(f64::min);
    let outcome = match least {
        Some(share) => (share >= 0.95).into(),
        None if both.is_empty() => Outcome::Skipped,
        None => Outcome::Uninformative,
    };
    let text = "rs has 95% of the gain of dm on the cumulative score, at every k where both ran";
    of_methods(text, "comparable", said(least), outcome)
}

/// `counts` are for dm, rw and rs. Equal counts do not bear it out. The claim names only what was compared.
pub fn rougher_needs_more(counts: [Option<f64>; 3]) -> Check {
    let ran: Vec<f64> = counts.into_iter().flatten().collect();
    let outcome = match ran[..] {
        [] | [_] => Outcome::Skipped,
        [0.0, .., 0.0] => Outcome::Uninformative,
        _ => ran.is_sorted_by(|a, b| a < b).into(),
    };
    let text = match counts {
        [Some(_), Some(_), None] => "To win, rw needs more seeds than dm",
        [None, Some(_), Some(_)] => "To win, rs needs more seeds than rw",
        [Some(_), None, Some(_)] => "To win, rs needs more seeds than dm",
        _ => "To win, rw needs more seeds than dm, and rs more than rw",
    };
    of_methods(text, "yes", named_counts(counts), outcome)
}

/// The spread of rw's seeds over that of IMM's, under each of the two models.
pub fn spread(shares: [Option<f64>; 2]) -> Check {
    let ours = format!("{} (IC), {} (LT)", said(shares[0]), said(shares[1]));
    let is_met = shares[0].zip(shares[1]).map(|(ic, lt)| ic.min(lt) > 0.8);
    of_methods("rw's seeds for the cumulative score have over 0.8 of IMM's spread", "over 0.8", ours, is_met)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::reproduce::claims::assert_both_ways;

    fn case(gain: f64, baseline: f64) -> Option<Match> {
        Some(Match { gain, baseline, is_saturated: false })
    }

    #[test]
    fn a_count_of_seeds_has_its_method() {
        assert_eq!(rougher_needs_more([None, Some(25.0), Some(0.0)]).ours, "rw 25, rs 0");
        assert_eq!(rougher_needs_more([Some(3.0), Some(4.0), None]).text, "To win, rw needs more seeds than dm");
        assert_eq!(rougher_needs_more([None; 3]).ours, "not run");
    }

    #[test]
    fn each_comes_out_both_ways() {
        assert_both_ways(
            outperforms("rs", &[case(5.0, 4.0)]),
            outperforms("rs", &[case(5.0, 4.0), case(999.0, 1000.0)]),
        );
        assert_both_ways(
            outperforms("rs", &[case(5.0, 4.0), case(0.0, 0.0)]),
            outperforms("rs", &[case(5.0, 4.0), case(4.0, 4.0)]),
        );
        assert_both_ways(
            sketches_are_accurate(&[Some(96.0), Some(1.0)], &[Some(100.0), None]),
            sketches_are_accurate(&[Some(96.0), Some(188.0)], &[Some(100.0), Some(200.0)]),
        );
        assert_both_ways(rougher_needs_more([None, Some(3.0), Some(4.0)]), rougher_needs_more([Some(3.0); 3]));
        assert_both_ways(spread([Some(0.9); 2]), spread([Some(0.9), Some(0.7)]));
    }

    #[test]
    fn a_tie_at_nothing_or_at_everything_is_no_win() {
        let saturated = Some(Match { gain: 1.0, baseline: 1.0, is_saturated: true });
        assert_eq!(outperforms("rw", &[case(0.0, 0.0), saturated]).outcome, Outcome::Uninformative);
        assert_eq!(outperforms("dm", &[None]).outcome, Outcome::Skipped);
        assert_eq!(sketches_are_accurate(&[Some(0.0)], &[Some(0.0)]).outcome, Outcome::Uninformative);
        assert_eq!(rougher_needs_more([Some(0.0); 3]).outcome, Outcome::Uninformative);
    }
}
