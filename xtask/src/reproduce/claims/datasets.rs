//! Figures that the paper gives for its example and its datasets.

use super::{by_ratio, is_near, named_counts, of_dataset, of_methods};
use crate::datasets::synthetic::PaperDataset;
use crate::reproduce::findings::{ratio, said};
use crate::reproduce::verdict::{Check, Outcome};

/// The case study's voters for the target, without seeds and with them.
pub const VOTERS: [f64; 2] = [13_990.0, 46_433.0];

/// Of those who change their minds, the percentages nearer to the target, nearer to the rival, and as near to both.
pub const DISTANCES: [f64; 3] = [14.5, 10.2, 75.3];

const CASE_STUDY_USERS: f64 = 63_910.0;

fn listed(figures: &[Option<f64>]) -> String {
    figures.iter().map(|&figure| said(figure)).collect::<Vec<_>>().join(", ")
}

fn are_near(ours: &[Option<f64>], paper: &[f64]) -> Option<bool> {
    let each: Option<Vec<bool>> = ours.iter().zip(paper).map(|(ours, &paper)| Some(is_near((*ours)?, paper))).collect();
    each.map(|each| !each.contains(&false))
}

pub fn example(equal: usize, printed: usize) -> Check {
    of_methods(
        "The example's scores are those printed",
        &format!("{printed} scores"),
        format!("{equal} equal"),
        equal == printed,
    )
}

/// The paper's own files must have its very counts, and a dataset made again from the source must come near.
pub fn size(paper: &PaperDataset, users: usize, edges: usize, is_own: bool) -> Check {
    let sizes = |users: usize, edges: usize| format!("{} users, {} edges", said(users as f64), said(edges as f64));
    let (test, is_met) = if is_own {
        ("exactly", (users, edges) == (paper.users, paper.edges))
    } else {
        ("within 20%", is_near(users as f64, paper.users as f64) && is_near(edges as f64, paper.edges as f64))
    };
    of_dataset(
        format!("The size of {}, {test}", paper.name),
        &sizes(paper.users, paper.edges),
        sizes(users, edges),
        is_met,
    )
}

/// No seeds are involved, so only the rounding of ties can move this.
pub fn voters_without_seeds(voters: f64, users: f64) -> Check {
    let is_met = (voters / users - VOTERS[0] / CASE_STUDY_USERS).abs() <= 0.005;
    let ours = format!("{} ({}%)", said(voters), said(100.0 * voters / users));
    of_dataset("The target's share of the vote without seeds, within half a point", "13,990 (21.8%)", ours, is_met)
}

/// `before` and `after` are the target's shares of the vote. The paper's seeds are by a random method, so better ones do
/// not refute it. A share that is that high without seeds tells nothing.
pub fn share_with_seeds(before: f64, after: f64) -> Check {
    let bar = 0.95 * VOTERS[1] / CASE_STUDY_USERS;
    let outcome = if before >= bar { Outcome::Uninformative } else { (after >= bar).into() };
    let text = "With 100 seeds, rs raises that share to the paper's, less 5% of it at most";
    of_dataset(text, "46,433 (72.7%)", format!("{}%", said(100.0 * after)), outcome)
}

pub fn distances(percentages: [f64; 3]) -> Check {
    let text = "Most who change their minds are as far from one candidate as from the other";
    let outcome = if percentages[2].is_nan() { Outcome::Uninformative } else { (percentages[2] > 50.0).into() };
    of_dataset(text, "75.3%", format!("{}%", said(percentages[2])), outcome)
}

pub fn degree_share(score: &str, paper: f64, degree: Option<f64>, rw: Option<f64>) -> Check {
    let text = format!("The {score} score of degree's seeds over that of rw's, within 20%");
    of_dataset(text, &said(paper), said(ratio(degree, rw)), by_ratio(degree, rw, |share| is_near(share, paper)))
}

pub fn seeds_to_win(paper: [f64; 3], ours: [Option<f64>; 3]) -> Check {
    let (ran, printed): (Vec<Option<f64>>, Vec<f64>) =
        ours.into_iter().zip(paper).filter(|pair| pair.0.is_some()).unzip();
    let is_met = are_near(&ran, &printed).filter(|_| !ran.is_empty());
    let text = "The seeds needed to win, within 20% for each method that ran";
    of_dataset(text, &named_counts(paper.map(Some)), named_counts(ours), is_met)
}

pub fn variants_overlap(share: Option<f64>) -> Check {
    let text = "The overlap of the seeds for plurality and 2-approval, within 20%";
    of_dataset(text, "0.8", said(share), share.map(|share| is_near(share, 0.8)))
}

pub fn horizons_overlap(shares: [Option<f64>; 3]) -> Check {
    let text = "The overlap of the seeds at t = 5, 10 and 20 with those at 30, within 20%";
    of_dataset(text, "0.42, 0.48, 0.61", listed(&shares), are_near(&shares, &[0.42, 0.48, 0.61]))
}

pub fn still_changing(percent: f64) -> Check {
    of_dataset(
        "Over 1% of users still change by over 0.1% at step 20",
        "a significant share",
        format!("{}%", said(percent)),
        percent > 1.0,
    )
}

pub fn sandwich(score: &str, ratios: &[f64]) -> Check {
    let above = |bar: f64| ratios.iter().filter(|&&ratio| ratio >= bar).count();
    let ours = format!("0.7 in {} of {} trials, and 0.8 in {}", above(0.7), ratios.len(), above(0.8));
    let is_met = 10 * above(0.7) >= 9 * ratios.len() && 10 * above(0.8) >= 4 * ratios.len();
    of_dataset(
        format!("The sandwich's ratio on the {score} score reaches 0.7 in 90% of trials, and 0.8 in 40%"),
        "0.7 in 90%, and 0.8 in about half",
        ours,
        (!ratios.is_empty()).then_some(is_met),
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::datasets::synthetic::paper_dataset;
    use crate::reproduce::claims::assert_both_ways;

    #[test]
    fn each_comes_out_both_ways() {
        let dblp = paper_dataset("dblp").unwrap();
        assert_both_ways(example(18, 18), example(17, 18));
        assert_both_ways(size(dblp, 63_910, 2_847_120, true), size(dblp, 63_910, 2_847_121, true));
        assert_both_ways(size(dblp, 70_000, 3_000_000, false), size(dblp, 90_000, 3_000_000, false));
        assert_both_ways(voters_without_seeds(13_990.0, 63_910.0), voters_without_seeds(15_000.0, 63_910.0));
        assert_both_ways(share_with_seeds(0.2, 0.7), share_with_seeds(0.2, 0.68));
        assert_both_ways(distances(DISTANCES), distances([40.0, 30.0, 30.0]));
        assert_both_ways(
            degree_share("plurality", 0.5, Some(55.0), Some(100.0)),
            degree_share("plurality", 0.5, Some(9.0), Some(10.0)),
        );
        let printed = [17.0, 21.0, 24.0];
        assert_both_ways(
            seeds_to_win(printed, [None, Some(20.0), Some(25.0)]),
            seeds_to_win(printed, [Some(9.0), Some(20.0), Some(25.0)]),
        );
        assert_both_ways(variants_overlap(Some(0.75)), variants_overlap(Some(0.5)));
        assert_both_ways(horizons_overlap([0.4, 0.5, 0.6].map(Some)), horizons_overlap([0.4, 0.5, 1.0].map(Some)));
        assert_both_ways(still_changing(12.0), still_changing(0.0));
        assert_both_ways(sandwich("plurality", &[0.7, 0.8]), sandwich("plurality", &[0.9, 0.9, 0.6]));
        assert_eq!(sandwich("plurality", &[0.7; 10]).outcome, Outcome::Against);
    }

    #[test]
    fn nothing_follows_from_nothing() {
        assert_eq!(share_with_seeds(0.8, 0.9).outcome, Outcome::Uninformative);
        assert_eq!(seeds_to_win([17.0; 3], [None; 3]).outcome, Outcome::Skipped);
        assert_eq!(sandwich("copeland", &[]).outcome, Outcome::Skipped);
        assert_eq!(distances([f64::NAN; 3]).outcome, Outcome::Uninformative);
        assert_eq!(degree_share("plurality", 0.5, Some(0.0), Some(0.0)).outcome, Outcome::Uninformative);
    }
}
