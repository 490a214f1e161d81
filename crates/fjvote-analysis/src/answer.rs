use std::sync::Arc;

use fjvote_walks::WalkStore;
use serde::{Serialize, Serializer};

use crate::{DistrictResult, GroupStandings, Move, Reply, SampleSizes, SandwichOutcome, Spreads, Uncertainty};

/// What was asked.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Request {
    /// The best seeds within a budget.
    Select,
    /// The fewest or cheapest seeds that win.
    Win,
    /// The outcome of given seeds.
    Score,
}

/// Seeds and their exact outcome, or with [`Answer::scenarios`] their mean outcome. The fields are the keys of the
/// command's JSON.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Answer {
    /// What was asked.
    pub request: Request,
    /// The candidate whose seeds these are.
    pub target: String,
    /// The name of the score.
    pub score: String,
    /// What the score counts, in a sentence.
    #[doc(hidden)]
    #[serde(skip)]
    pub score_meaning: &'static str,
    /// The step at which the vote is held.
    pub horizon: usize,
    /// If that step stands for the equilibrium, how far any opinion can be from its limit.
    pub equilibrium_error: Option<f64>,
    /// How close two opinions must be to tie.
    pub tie_tolerance: f64,
    /// Whether the seeds work against the target.
    pub oppose: bool,
    /// How far every seed is moved, unless each has a figure of its own.
    pub persuasion: Option<f64>,
    /// What that acts on: `pin` or `opinion`.
    pub lever: &'static str,
    /// The method that chose the seeds, or `given`.
    pub method: String,
    /// The seeds' ids: the kept ones, then the others in the order chosen.
    pub seeds: Vec<String>,
    /// The same seeds as users of the election.
    #[serde(skip)]
    pub seed_users: Vec<u32>,
    /// How many of the seeds were kept and not chosen.
    pub kept: usize,
    /// How many start out on the other side: preferring a rival, or if they are against the target, preferring that.
    pub converts: usize,
    /// The scores, or with districts the seats, when the target has no seeds.
    pub before: Standings,
    /// The scores with the seeds.
    pub after: Standings,
    /// The votes of those who remain in each round, with the seeds, if the whole election is counted in rounds. With
    /// scenarios, they are those of the one whose gain is the median.
    pub rounds: Option<Vec<Standings>>,
    /// The same without the seeds.
    pub rounds_before: Option<Vec<Standings>>,
    /// The score that a lone candidate must beat to win, if the rule has one.
    pub quota: Option<f64>,
    /// A rival's answer to the seeds, if one was asked for. All other fields are about the time before it.
    pub reply: Option<Reply>,
    /// The target's score after, minus that before. With `oppose` it is the fall.
    pub gain: f64,
    /// A proven bound on the gain of any seed set within the budget.
    pub gain_ceiling: Option<f64>,
    /// For a win: no allowed seed set that costs less wins. Without costs it is a number of seeds.
    pub win_floor: Option<f64>,
    /// Whether it is proven that no seeds within the budget gain more, or for a win that none win for less.
    pub optimal: bool,
    /// Whether the target's score is strictly the highest after, in more than half of the scenarios.
    pub wins: bool,
    /// Whether it was before.
    pub won_before: bool,
    /// The share of the scenarios that the target wins with the seeds. Where all is known it is 0 or 1.
    pub win_share: f64,
    /// The same without them.
    pub win_share_before: f64,
    /// What was not known, and how wide that makes the answer. None if all is known and there is no noise.
    pub scenarios: Option<Uncertainty>,
    /// Whether any seed set wins, or with `oppose` ends the win. None unless a win was asked for, and that is known.
    pub can_win: Option<bool>,
    /// The number of seeds, or the sum of costs, that was allowed.
    pub budget: Option<f64>,
    /// What the seeds cost together, if users have costs.
    pub cost: Option<f64>,
    /// What each seed costs, if users have costs.
    pub costs: Option<Vec<f64>>,
    /// Each seed's first choice by its initial opinions. It is None for a tie, and where those are not known.
    pub first_choices: Vec<Option<String>>,
    /// How many other users listen to each seed.
    pub audiences: Vec<usize>,
    /// Each seed's label, if users are grouped.
    pub seed_groups: Option<Vec<String>>,
    /// What each seed added to those before it. On a large network they are measured only if asked for.
    pub added: Vec<Option<f64>>,
    /// The exact gain of the first seeds, at each count that was measured.
    pub curve: Vec<CurvePoint>,
    /// What the gain drops by if each seed alone is left out. On a large network it is measured only if asked for.
    pub lost_without: Option<Vec<f64>>,
    /// Whose first choice the target became, or with `oppose` who took its place. On a large network it is counted only if asked for.
    pub moves: Option<Vec<Move>>,
    /// The attribute by which users were grouped.
    pub group_by: Option<String>,
    /// The result in each group, largest first.
    pub groups: Vec<GroupStandings>,
    /// The result in each district, if the score is seats.
    pub districts: Vec<DistrictResult>,
    /// The sizes that `rw` or `rs` used, and the guarantee that holds.
    pub sampling: Option<SampleSizes>,
    /// Their walks, if they were asked for, which can be saved for another k.
    #[serde(skip)]
    pub walks: Option<Arc<WalkStore>>,
    /// How the three sets did, where the paper's methods met a rank score.
    pub sandwich: Option<SandwichOutcome>,
    /// The spread under the cascade models. Set by whoever asked for it.
    pub spread: Option<Spreads>,
    /// How many users there are.
    pub users: usize,
    /// What else a reader should know.
    pub notes: Vec<String>,
    /// Where the time went.
    pub seconds: Seconds,
}

impl Answer {
    /// Whether the seeds do what they are for: the target wins, or with `oppose` it does not. Where a rival replies,
    /// it must win after that.
    pub fn succeeds(&self) -> bool {
        self.reply.as_ref().map_or(self.wins, |reply| reply.wins) != self.oppose
    }

    /// Whether the target has a rival or a quota to beat.
    #[doc(hidden)]
    pub fn can_be_lost(&self) -> bool {
        self.after.iter().len() > 1 || self.quota.is_some()
    }

    /// Whether every seed holds the opinion 1, or with `oppose` 0, whatever it hears.
    #[doc(hidden)]
    pub fn has_firm_seeds(&self) -> bool {
        self.persuasion == Some(1.0) && self.lever == fjvote_select::Lever::Pin.name()
    }
}

/// The gain of a prefix of the seeds.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CurvePoint {
    /// How many seeds.
    pub seeds: usize,
    /// Their gain.
    pub gain: f64,
}

/// Wall-clock times.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Seconds {
    /// Reading the input. Set by whoever read it.
    pub load: f64,
    /// Everything between loading and the final scoring: layout, the rivals' sweeps and the ceiling too.
    pub select: f64,
    /// The final exact scoring.
    pub evaluate: f64,
}

/// Each candidate's score, in the election's order. In JSON it is an object by name.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Standings(Vec<(String, f64)>);

impl Standings {
    pub(crate) fn new(election: &fjvote_graph::Election, scores: &[f64]) -> Self {
        Self(election.candidates().map(String::from).zip(scores.iter().copied()).collect())
    }

    /// For each round, those who take part in it.
    pub(crate) fn of_rounds(election: &fjvote_graph::Election, rounds: &fjvote_voting::Rounds) -> Vec<Self> {
        let remaining = |(name, votes): (&str, &Option<f64>)| Some((name.to_owned(), (*votes)?));
        rounds.iter().map(|votes| Self(election.candidates().zip(votes).filter_map(remaining).collect())).collect()
    }

    pub(crate) fn scores(&self) -> Vec<f64> {
        self.iter().map(|(_, score)| score).collect()
    }

    pub(crate) fn scores_mut(&mut self) -> impl Iterator<Item = &mut f64> {
        self.0.iter_mut().map(|(_, score)| score)
    }

    pub(crate) fn add(&mut self, other: &Self) {
        self.scores_mut().zip(other.iter()).for_each(|(sum, (_, score))| *sum += score);
    }

    /// The score of the candidate with this name.
    pub fn get(&self, candidate: &str) -> Option<f64> {
        self.iter().find(|&(name, _)| name == candidate).map(|(_, score)| score)
    }

    /// Each candidate with its score.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, f64)> {
        self.0.iter().map(|(name, score)| (name.as_str(), *score))
    }

    /// The candidate whose score is strictly the highest, if there is one.
    pub fn winner(&self) -> Option<&str> {
        let (name, _) = &self.0[fjvote_voting::winner(&self.scores())?];
        Some(name)
    }

    /// The rival of `target` with the highest score, unless it has none.
    pub fn best_rival(&self, target: &str) -> Option<(&str, f64)> {
        let rivals = self.iter().filter(|&(name, _)| name != target);
        rivals.reduce(|best @ (_, most), rival @ (_, score)| if score > most { rival } else { best })
    }
}

impl Serialize for Standings {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.iter())
    }
}
