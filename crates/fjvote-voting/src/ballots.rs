//! Everybody's opinions, and the counts that scores are made of.

use std::ops::Range;

use rayon::prelude::*;

use crate::blocks::{self, Total};

/// The fewest users that one task takes on.
const TASK: usize = 1 << 12;

/// Two scores that differ by no more than this share may differ only by the rounding of their sums.
const SCORE_ROUNDING: f64 = 1e-12;

/// Whether one score is strictly higher than another, beyond the rounding of their sums (one part in 10¹²).
pub fn outscores(score: f64, other: f64) -> bool {
    score - other > SCORE_ROUNDING * score.abs()
}

/// The candidate whose score is strictly higher than every other, if there is one.
pub fn winner(scores: &[f64]) -> Option<usize> {
    let best = (0..scores.len()).max_by(|&a, &b| scores[a].total_cmp(&scores[b]))?;
    (0..scores.len()).all(|other| other == best || outscores(scores[best], scores[other])).then_some(best)
}

#[inline]
pub(crate) fn beats(opinion: f64, other: f64, tie_tolerance: f64) -> bool {
    opinion - other > tie_tolerance
}

/// One candidate against one rival, head to head.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Race {
    /// The weight of the users who prefer the candidate.
    pub ours: f64,
    /// The weight of those who prefer the rival.
    pub theirs: f64,
}

impl Race {
    /// Whether the candidate wins it.
    pub fn is_won(self) -> bool {
        outscores(self.ours, self.theirs)
    }

    /// Whether the rival does.
    pub fn is_lost(self) -> bool {
        outscores(self.theirs, self.ours)
    }

    /// How far the candidate is ahead.
    pub fn lead(self) -> f64 {
        self.ours - self.theirs
    }
}

impl Total for Race {
    fn add(&mut self, next: Self) {
        self.ours += next.ours;
        self.theirs += next.theirs;
    }
}

/// One row of opinions a candidate, all of one length.
pub(crate) struct Ballots<'a> {
    rows: Vec<&'a [f64]>,
    weights: Option<&'a [f64]>,
    tie_tolerance: f64,
    users: usize,
}

impl<'a> Ballots<'a> {
    /// None unless every row, and the weights, have one value for each user.
    pub fn new(opinions: &'a [impl AsRef<[f64]>], weights: Option<&'a [f64]>, tie_tolerance: f64) -> Option<Self> {
        let rows: Vec<&[f64]> = opinions.iter().map(AsRef::as_ref).collect();
        let users = rows.first().map_or(0, |row| row.len());
        let is_even = rows.iter().chain(&weights).all(|row| row.len() == users);
        is_even.then_some(Self { rows, weights, tie_tolerance, users })
    }

    pub fn candidates(&self) -> usize {
        self.rows.len()
    }

    /// A score for each candidate.
    pub fn each(&self, score: impl Fn(usize) -> f64) -> Vec<f64> {
        (0..self.candidates()).map(score).collect()
    }

    /// The weighted sum of the opinions of a candidate.
    pub fn opinion_sum(&self, candidate: usize) -> f64 {
        blocks::sum(self.users, 0.0, |users| self.weighted(users, |user| self.rows[candidate][user]))
    }

    /// The weight of the users whose opinion of a candidate beats this level.
    pub fn above(&self, candidate: usize, level: f64) -> f64 {
        let is_above = |user: usize| f64::from(beats(self.rows[candidate][user], level, self.tie_tolerance));
        blocks::sum(self.users, 0.0, |users| self.weighted(users, is_above))
    }

    /// Every candidate's first choices, where only the `remaining` stand. `choices` keeps each user's from one round to
    /// the next, since it holds for as long as that candidate remains.
    pub fn votes_among(&self, remaining: &[usize], choices: &mut Vec<Option<u32>>) -> Vec<f64> {
        let remains: Vec<bool> = (0..self.candidates()).map(|candidate| remaining.contains(&candidate)).collect();
        choices.resize(self.users, None);
        choices.par_iter_mut().with_min_len(TASK).enumerate().for_each(|(user, choice)| {
            if choice.is_none_or(|candidate| !remains[candidate as usize]) {
                *choice = self.first_choice(remaining, user);
            }
        });
        blocks::sum_each(self.users, vec![0.0; self.candidates()], |user, votes| {
            if let Some(candidate) = choices[user] {
                votes[candidate as usize] += self.weights.map_or(1.0, |weights| weights[user]);
            }
        })
    }

    /// The candidate who beats all the others among these, for one user.
    fn first_choice(&self, among: &[usize], user: usize) -> Option<u32> {
        let (mut best, mut highest, mut second) = (0, f64::NEG_INFINITY, f64::NEG_INFINITY);
        for &candidate in among {
            let opinion = self.rows[candidate][user];
            second = second.max(opinion.min(highest));
            if opinion > highest {
                (best, highest) = (candidate, opinion);
            }
        }
        beats(highest, second, self.tie_tolerance).then_some(best as u32)
    }

    /// The weight of the users who give the candidate each rank, from the first.
    pub fn rank_counts(&self, candidate: usize) -> Vec<f64> {
        let zero = vec![0.0; self.candidates()];
        blocks::sum(self.users, zero.clone(), |users| {
            let own = &self.rows[candidate][users.clone()];
            let mut ranks = vec![0usize; own.len()];
            for rival in self.rivals_of(candidate) {
                for ((rank, &own), &other) in ranks.iter_mut().zip(own).zip(&rival[users.clone()]) {
                    *rank += usize::from(!beats(own, other, self.tie_tolerance));
                }
            }
            let mut counts = zero.clone();
            for (user, rank) in users.zip(ranks) {
                counts[rank] += self.weights.map_or(1.0, |weights| weights[user]);
            }
            counts
        })
    }

    /// The candidate's points, where each rank is worth so many.
    pub fn points(&self, candidate: usize, by_rank: &[f64]) -> f64 {
        self.rank_counts(candidate).iter().zip(by_rank).map(|(users, points)| users * points).sum()
    }

    /// The candidate against each rival in turn.
    pub fn races(&self, candidate: usize) -> Vec<Race> {
        let own = self.rows[candidate];
        blocks::sum(self.users, vec![Race::default(); self.candidates() - 1], |users| {
            let prefer = |first: &[f64], second: &[f64]| {
                self.weighted(users.clone(), |user| f64::from(beats(first[user], second[user], self.tie_tolerance)))
            };
            self.rivals_of(candidate)
                .map(|rival| Race { ours: prefer(own, rival), theirs: prefer(rival, own) })
                .collect()
        })
    }

    fn rivals_of(&self, candidate: usize) -> impl Iterator<Item = &'a [f64]> {
        self.rows[..candidate].iter().chain(&self.rows[candidate + 1..]).copied()
    }

    fn weighted(&self, users: Range<usize>, value: impl Fn(usize) -> f64) -> f64 {
        match self.weights {
            Some(weights) => users.map(|user| weights[user] * value(user)).sum(),
            None => users.map(value).sum(),
        }
    }
}
