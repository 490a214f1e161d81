use std::ops::Range;

use rayon::prelude::*;

use crate::{Error, Score};

/// Opinions this close are tied, unless [`Rule::with_tie_tolerance`] says otherwise.
pub const DEFAULT_TIE_TOLERANCE: f64 = 1e-9;

/// Users are counted in blocks of this size, merged in order, so sums do not depend on threads.
const BLOCK: usize = 4096;

/// A score with its tie tolerance.
#[derive(Debug, Clone, PartialEq)]
pub struct Rule {
    score: Score,
    tie_tolerance: f64,
}

impl Default for Rule {
    fn default() -> Self {
        Self::new(Score::default())
    }
}

impl Rule {
    /// This score with the default tolerance.
    pub fn new(score: Score) -> Self {
        Self { score, tie_tolerance: DEFAULT_TIE_TOLERANCE }
    }

    /// Sets how close two opinions must be to tie.
    #[must_use]
    pub fn with_tie_tolerance(mut self, tolerance: f64) -> Self {
        self.tie_tolerance = tolerance;
        self
    }

    /// The score.
    pub fn score(&self) -> &Score {
        &self.score
    }

    /// The tie tolerance.
    pub fn tie_tolerance(&self) -> f64 {
        self.tie_tolerance
    }

    /// Checks that the rule makes sense for this many candidates.
    pub fn validate(&self, candidates: usize) -> Result<(), Error> {
        self.score.validate()?;
        if !(0.0..1.0).contains(&self.tie_tolerance) {
            return Err(Error::Tolerance(self.tie_tolerance));
        }
        if candidates < 2 && self.score != Score::Cumulative {
            return Err(Error::NoRival(self.score.clone()));
        }
        Ok(())
    }

    /// Whether a user prefers the candidate with the first opinion to the one with the second.
    #[inline]
    pub fn beats(&self, opinion: f64, other: f64) -> bool {
        opinion - other > self.tie_tolerance
    }

    /// A user's rank for a candidate, from 1. `opinions` has one row a candidate.
    pub fn rank(&self, opinions: &[impl AsRef<[f64]>], candidate: usize, user: usize) -> usize {
        let own = opinions[candidate].as_ref()[user];
        // A candidate does not beat itself, which is the 1.
        opinions.iter().filter(|other| !self.beats(own, other.as_ref()[user])).count()
    }

    /// Every candidate's score. `opinions` has one row a candidate; without `voter_weights` each user counts 1.
    ///
    /// Takes O(users × candidates²) time, and O(users × candidates) for the cumulative score.
    pub fn tally(&self, opinions: &[impl AsRef<[f64]>], voter_weights: Option<&[f64]>) -> Result<Vec<f64>, Error> {
        self.validate(opinions.len())?;
        let ballots = Ballots::new(opinions, voter_weights)?;
        let count = opinions.len();
        let score = |candidate: usize| match (&self.score, self.score.points_by_rank(count)) {
            (_, Some(points)) => {
                let users = ballots.rank_counts(self, candidate);
                // Whole points first, so that equal Borda scores come out equal.
                if self.score == Score::Borda {
                    users.iter().rev().zip(0..).map(|(users, whole)| users * f64::from(whole)).sum::<f64>()
                        / (count - 1) as f64
                } else {
                    users.iter().zip(points).map(|(users, points)| users * points).sum()
                }
            }
            (Score::Copeland, _) => {
                let contests = ballots.contests(self, candidate);
                contests.chunks(2).filter(|sides| outscores(sides[0], sides[1])).count() as f64
            }
            _ => {
                ballots.sums(1, |users, sum| sum[0] = ballots.weighted(users, |user| ballots.rows[candidate][user]))[0]
            }
        };
        Ok((0..count).map(score).collect())
    }

    /// How many users give `candidate` each rank, from the first.
    pub fn rank_counts(
        &self,
        opinions: &[impl AsRef<[f64]>],
        voter_weights: Option<&[f64]>,
        candidate: usize,
    ) -> Result<Vec<f64>, Error> {
        Ok(Ballots::new(opinions, voter_weights)?.rank_counts(self, candidate))
    }
}

/// Whether one score is strictly higher than another, beyond the rounding of their sums (one part in 10¹²).
pub fn outscores(score: f64, other: f64) -> bool {
    score - other > 1e-12 * score.abs()
}

/// The candidate whose score is strictly higher than every other, if there is one.
pub fn winner(scores: &[f64]) -> Option<usize> {
    let best = (0..scores.len()).max_by(|&a, &b| scores[a].total_cmp(&scores[b]))?;
    (0..scores.len()).all(|other| other == best || outscores(scores[best], scores[other])).then_some(best)
}

struct Ballots<'a> {
    rows: Vec<&'a [f64]>,
    weights: Option<&'a [f64]>,
    users: usize,
}

impl<'a> Ballots<'a> {
    fn new(opinions: &'a [impl AsRef<[f64]>], weights: Option<&'a [f64]>) -> Result<Self, Error> {
        let rows: Vec<&[f64]> = opinions.iter().map(AsRef::as_ref).collect();
        let users = rows.first().map_or(0, |row| row.len());
        if rows.iter().chain(&weights).any(|row| row.len() != users) {
            return Err(Error::Ragged);
        }
        Ok(Self { rows, weights, users })
    }

    fn sums(&self, width: usize, block: impl Fn(Range<usize>, &mut [f64]) + Sync) -> Vec<f64> {
        let mut parts = vec![0.0; self.users.div_ceil(BLOCK) * width];
        let each = |(index, part): (usize, &mut [f64])| block(index * BLOCK..self.users.min((index + 1) * BLOCK), part);
        parts.par_chunks_mut(width).enumerate().for_each(each);
        (0..width).map(|column| parts.iter().skip(column).step_by(width).fold(0.0, |sum, part| sum + part)).collect()
    }

    fn weighted(&self, users: Range<usize>, value: impl Fn(usize) -> f64) -> f64 {
        match self.weights {
            Some(weights) => users.map(|user| weights[user] * value(user)).sum(),
            None => users.map(value).sum(),
        }
    }

    fn rank_counts(&self, rule: &Rule, candidate: usize) -> Vec<f64> {
        self.sums(self.rows.len(), |users, counts| {
            let own = &self.rows[candidate][users.clone()];
            let mut ranks = vec![0usize; own.len()];
            for (_, row) in self.rows.iter().enumerate().filter(|&(rival, _)| rival != candidate) {
                for ((rank, &own), &other) in ranks.iter_mut().zip(own).zip(&row[users.clone()]) {
                    *rank += usize::from(!rule.beats(own, other));
                }
            }
            for (user, rank) in users.zip(ranks) {
                counts[rank] += self.weights.map_or(1.0, |weights| weights[user]);
            }
        })
    }

    /// For each other candidate in turn: the users who prefer `candidate`, then those who prefer the other.
    fn contests(&self, rule: &Rule, candidate: usize) -> Vec<f64> {
        let own = self.rows[candidate];
        self.sums(2 * self.rows.len(), |users, sides| {
            for (other, sides) in self.rows.iter().zip(sides.chunks_mut(2)) {
                sides[0] = self.weighted(users.clone(), |user| f64::from(rule.beats(own[user], other[user])));
                sides[1] = self.weighted(users.clone(), |user| f64::from(rule.beats(other[user], own[user])));
            }
        })
    }
}
