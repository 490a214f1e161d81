//! What was not known, and how wide that makes an answer.

use fjvote_scenarios::{Imputation, Noise};
use serde::{Serialize, Serializer};

use crate::districts::lead;
use crate::draws::Draws;
use crate::{Analysis, Standings};

/// A fresh scenario falls below an interval with at most this chance, and above it with the same.
const TAIL: f64 = 0.05;

/// The spread of a result over fresh scenarios. The fields are the keys under `scenarios` in the command's JSON.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Uncertainty {
    /// How many scenarios the seeds were chosen on. It is 0 for seeds that were given.
    pub planned: usize,
    /// How many fresh ones they were judged on.
    pub tested: usize,
    /// The users who lack an opinion.
    pub unknown_opinions: usize,
    /// The users who lack a stubbornness.
    pub unknown_stubbornness: usize,
    /// The range that was given for the level of that stubbornness.
    pub stubbornness_range: Option<(f64, f64)>,
    /// How the known values were disturbed.
    pub noise: Noise,
    /// The interval of the seeds' gain.
    pub gain: Interval,
    /// The interval of each candidate's score without the seeds.
    pub before: Intervals,
    /// The same with them.
    pub after: Intervals,
    /// The share of the scenarios that the target wins with the seeds. For an audit it is the winner's, under the attack.
    pub win_chance: f64,
    /// The same without the seeds.
    pub win_chance_before: f64,
    /// For a win or an audit: the share of the scenarios in which the seeds were to succeed.
    pub chance: Option<f64>,
    /// For a win or an audit: the share of the scenarios in which some prefix of the recruiting order succeeds.
    pub best_chance: Option<f64>,
    /// The interval of what the shortest such prefix costs. In a scenario without one, the cost is infinite.
    pub cost: Option<Interval>,
    /// The seeds' mean gain on the planning scenarios.
    pub planning_gain: Option<f64>,
    /// A proven bound on any seeds' mean gain there.
    pub planning_ceiling: Option<f64>,
    /// How well the network predicts the respondents' opinions, if some are missing.
    pub imputation: Option<Imputation>,
    /// The figures of each test scenario.
    pub values: Values,
}

/// The 5th and the 95th percentile. In JSON it is a pair.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Interval(pub f64, pub f64);

/// An interval for each candidate, in the election's order. In JSON it is an object by name.
#[derive(Debug, Clone, PartialEq)]
pub struct Intervals(Vec<(String, Interval)>);

/// One figure for each test scenario, in the order drawn.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Values {
    /// The target's score with the seeds.
    pub score: Vec<f64>,
    /// The seeds' gain.
    pub gain: Vec<f64>,
    /// That score less the best rival's, or less a lone candidate's quota.
    pub lead: Vec<f64>,
}

/// Every candidate's score in each test scenario.
#[derive(Clone, Default)]
pub(crate) struct Tallies(pub Vec<Vec<f64>>);

impl Interval {
    pub(crate) fn of(mut values: Vec<f64>) -> Self {
        values.sort_by(f64::total_cmp);
        let left_out = tail_count(values.len());
        Self(values[left_out], values[values.len() - 1 - left_out])
    }
}

/// How many of so many values an interval leaves out at each end. A further value lies below the i-th smallest of n with
/// the chance i / (n + 1).
fn tail_count(values: usize) -> usize {
    ((TAIL * (values + 1) as f64) as usize).saturating_sub(1)
}

/// It is counted from the first value, so that the mean of equal values is exactly that value.
pub(crate) fn mean(values: &[f64]) -> f64 {
    values[0] + values.iter().map(|value| value - values[0]).sum::<f64>() / values.len() as f64
}

/// The position of the median.
pub(crate) fn median(values: &[f64]) -> usize {
    let mut positions: Vec<usize> = (0..values.len()).collect();
    positions.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
    positions[values.len() / 2]
}

impl Intervals {
    /// The interval of the candidate with this name.
    pub fn get(&self, candidate: &str) -> Option<Interval> {
        self.0.iter().find(|(name, _)| name == candidate).map(|&(_, interval)| interval)
    }
}

impl Serialize for Intervals {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, interval)| (name, interval)))
    }
}

impl Tallies {
    fn of(&self, candidate: usize) -> Vec<f64> {
        self.0.iter().map(|scores| scores[candidate]).collect()
    }
}

impl Analysis<'_> {
    /// The share of the scenarios that a candidate wins.
    pub(crate) fn win_share(&self, tallies: &Tallies, candidate: usize) -> f64 {
        tallies.0.iter().filter(|scores| self.winner(scores) == Some(candidate)).count() as f64 / tallies.0.len() as f64
    }

    /// The first of the candidates who win most often, if anybody ever wins.
    pub(crate) fn usual_winner(&self, tallies: &Tallies) -> Option<usize> {
        let shares = (0..tallies.0[0].len()).rev().map(|candidate| (candidate, self.win_share(tallies, candidate)));
        shares.max_by(|(_, a), (_, b)| a.total_cmp(b)).filter(|&(_, share)| share > 0.0).map(|(candidate, _)| candidate)
    }

    pub(crate) fn mean_standings(&self, tallies: &Tallies) -> Standings {
        let means: Vec<f64> =
            (0..self.election.campaigns().len()).map(|candidate| mean(&tallies.of(candidate))).collect();
        Standings::new(self.election, &means)
    }

    /// The intervals for some seeds, from every candidate's scores without and with them. The chances of winning are those
    /// of the candidate `judged`.
    pub(crate) fn uncertainty(&self, draws: &Draws, before: &Tallies, after: &Tallies, judged: usize) -> Uncertainty {
        let target = self.question.target();
        let intervals = |tallies: &Tallies| {
            let named = self.election.candidates().enumerate();
            Intervals(named.map(|(candidate, name)| (name.to_owned(), Interval::of(tallies.of(candidate)))).collect())
        };
        let gain = |(before, after): (f64, f64)| self.question.side().lift(before, after);
        let quota = self.question.quota(self.election).unwrap_or(0.0);
        let values = Values {
            score: after.of(target),
            gain: before.of(target).into_iter().zip(after.of(target)).map(gain).collect(),
            lead: after.0.iter().map(|scores| lead(scores, target) - quota).collect(),
        };
        Uncertainty {
            planned: 0,
            tested: draws.tested,
            unknown_opinions: self.election.unknown_opinions(),
            unknown_stubbornness: self.election.unknown_stubbornness(),
            stubbornness_range: self.election.stubbornness_range(),
            noise: self.noise,
            gain: Interval::of(values.gain.clone()),
            before: intervals(before),
            after: intervals(after),
            win_chance: self.win_share(after, judged),
            win_chance_before: self.win_share(before, judged),
            chance: None,
            best_chance: None,
            cost: None,
            planning_gain: None,
            planning_ceiling: None,
            imputation: draws.scenarios.imputation(),
            values,
        }
    }
}
