//! Opinions that are not known, by predictive mean matching, as in multiple imputation.
//!
//! A user without an answer takes the whole row of a respondent who stands in a like place. So drawn rows are like those
//! that people really gave, whether opinions are labels or numbers. If the network says nothing about opinions, this
//! is a plain draw from the respondents.
//!
//! 1. The respondents' opinions are smoothed over the ties. A respondent's own smoothed value leaves its answer out.
//! 2. Each scenario resamples the respondents, and matches users to them on the smoothed values.
//! 3. That leaves neighbours who did not answer less alike than real neighbours are. So a few rounds of chained
//!    equations follow, in which users are matched again on what their neighbours think in the scenario so far.
//! 4. A resample cannot hold a view that no respondent has, so a small unanimous survey would give certainty. By
//!    Laplace's rule of succession, one silent user in n + 2 therefore differs from its donor, if n users answered.

use fjvote_graph::{Cancelled, Election, Monitor};
use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64Dxsm;
use serde::Serialize;

use crate::donors::Donors;
use crate::error::Error;
use crate::neighbours::Neighbours;
use crate::random::for_each_row;

/// The respondents are left out of the smoothing in this many groups.
const FOLDS: usize = 5;

/// The rounds of chained equations, and the share of the users that each draws again. Neighbours who were always drawn
/// together would only trade their opinions.
const ROUNDS: usize = 6;
const REDRAWN_SHARE: f64 = 0.5;

/// A user who gave some answers takes the others from the one whose answers are nearest, among this many donors from a
/// group of at least `WIDE_GROUP`.
const COMPARED: usize = 16;
const WIDE_GROUP: usize = 40;

/// Donors may lack answers too. After so many of one group, the next comes from a wider one.
const DONORS_OF_A_GROUP: usize = 4;

/// Root mean square errors in predicting each respondent's opinions without its own answer.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Imputation {
    /// From the respondents who stand in a like place.
    pub error: f64,
    /// From all other respondents.
    pub error_without_network: f64,
}

/// Its arrays have a row for each user, with a value for each candidate.
#[derive(Debug)]
pub(crate) struct Imputer {
    candidates: usize,
    /// NaN where there is none.
    answers: Vec<f64>,
    smoothed: Vec<f32>,
    /// The users who gave any answer.
    respondents: Vec<u32>,
    /// For each candidate: all answers about it, and their mean.
    answers_about: Vec<Vec<f64>>,
    means: Vec<f64>,
    neighbours: Neighbours,
}

impl Imputer {
    pub fn new(election: &Election, monitor: &dyn Monitor) -> Result<Self, Error> {
        let (campaigns, users) = (election.campaigns(), election.users().len());
        let mut answers_about: Vec<Vec<f64>> = Vec::new();
        for campaign in campaigns {
            let given: Vec<f64> = campaign.opinions().iter().copied().filter(|opinion| !opinion.is_nan()).collect();
            if given.is_empty() {
                return Err(Error::NoRespondent(campaign.name().to_owned()));
            }
            answers_about.push(given);
        }
        let row = |user: usize| campaigns.iter().map(move |campaign| campaign.opinions()[user]);
        // Where candidates have weights of their own, the fullest network serves them all.
        let graphs = campaigns.iter().map(|campaign| campaign.influence());
        let fullest = graphs.max_by_key(|graph| graph.edge_count()).unwrap_or(campaigns[0].influence());
        let mut imputer = Self {
            candidates: campaigns.len(),
            answers: (0..users).flat_map(row).collect(),
            smoothed: Vec::new(),
            respondents: (0..users as u32).filter(|&user| row(user as usize).any(|answer| !answer.is_nan())).collect(),
            means: answers_about.iter().map(|given| given.iter().sum::<f64>() / given.len() as f64).collect(),
            answers_about,
            neighbours: Neighbours::new(fullest)?,
        };
        imputer.smoothed = imputer.smooth(monitor)?;
        Ok(imputer)
    }

    fn answers_of(&self, user: usize) -> &[f64] {
        &self.answers[user * self.candidates..][..self.candidates]
    }

    fn is_silent(&self, user: usize) -> bool {
        self.answers_of(user).iter().all(|answer| answer.is_nan())
    }

    fn centred(&self, rows: &[f64]) -> Vec<f32> {
        rows.iter().zip(self.means.iter().cycle()).map(|(value, mean)| (value - mean) as f32).collect()
    }

    /// Every user's smoothed values, none of which has seen that user's own answers.
    fn smooth(&self, monitor: &dyn Monitor) -> Result<Vec<f32>, Cancelled> {
        let (width, centred) = (self.candidates, self.centred(&self.answers));
        let mut fold_of = vec![None; self.answers.len() / width];
        // Users are often numbered in the order of their ties, so a fold takes every fifth respondent.
        self.respondents
            .iter()
            .enumerate()
            .for_each(|(position, &user)| fold_of[user as usize] = Some(position % FOLDS));
        let mut smoothed = vec![0.0; centred.len()];
        for left_out in (0..FOLDS).map(Some).chain([None]) {
            monitor.progress("preparing the scenarios", left_out.unwrap_or(FOLDS) as u64, FOLDS as u64 + 1);
            let is_fixed =
                |user: usize, candidate: usize| fold_of[user] != left_out && !self.answers_of(user)[candidate].is_nan();
            let without = self.neighbours.smooth(&centred, width, is_fixed, monitor)?;
            let rows = smoothed.chunks_mut(width).zip(without.chunks(width)).zip(&fold_of);
            rows.filter(|(_, fold)| **fold == left_out).for_each(|((row, without), _)| row.copy_from_slice(without));
        }
        Ok(smoothed)
    }

    /// Everybody's opinions in one scenario, with a vector for each candidate.
    pub fn draw(&self, rng: &mut Pcg64Dxsm, monitor: &dyn Monitor) -> Result<Vec<Vec<f64>>, Cancelled> {
        let width = self.candidates;
        let resample: Vec<u32> =
            self.respondents.iter().filter_map(|_| self.respondents.choose(rng).copied()).collect();
        let mut rows = self.answers.clone();
        let donors = Donors::new(resample.clone(), &self.smoothed, width);
        for_each_row(&mut rows, width, rng, |user, row, rng| self.complete(user, row, &donors, rng));
        for _ in 0..ROUNDS {
            monitor.check()?;
            let means = self.neighbours.means(&self.centred(&rows), width);
            let donors = Donors::new(resample.clone(), &means, 2 * width);
            for_each_row(&mut rows, width, rng, |user, row, rng| {
                if rng.random_bool(REDRAWN_SHARE) {
                    self.complete(user, row, &donors, rng);
                }
            });
        }
        // The share who differ is itself unknown. This is a draw from Beta(1, n + 1), by inversion.
        let differing_share = 1.0 - rng.random::<f64>().powf(1.0 / (self.respondents.len() + 1) as f64);
        for_each_row(&mut rows, width, rng, |user, row, rng| {
            if self.is_silent(user) && rng.random_bool(differing_share) {
                match row {
                    [only] => *only = 1.0 - *only,
                    _ => row.rotate_left(rng.random_range(1..width)),
                }
            }
        });
        Ok((0..width).map(|candidate| rows.iter().skip(candidate).step_by(width).copied().collect()).collect())
    }

    /// Sets a user's row to its own answers, and takes those that it lacks from donors.
    fn complete(&self, user: usize, row: &mut [f64], donors: &Donors, rng: &mut Pcg64Dxsm) {
        let own = self.answers_of(user);
        row.copy_from_slice(own);
        let has_gap = |row: &[f64]| row.iter().any(|value| value.is_nan());
        if !has_gap(row) {
            return;
        }
        let (compared, least_group) =
            if self.is_silent(user) { (1, 0) } else { (COMPARED, WIDE_GROUP.min(self.respondents.len())) };
        for group in donors.like(user).filter(|group| group.len() >= least_group) {
            for _ in 0..DONORS_OF_A_GROUP {
                let drawn =
                    (0..compared).filter_map(|_| group.choose(rng)).map(|&donor| self.answers_of(donor as usize));
                let useful = drawn
                    .filter(|theirs| row.iter().zip(*theirs).any(|(ours, theirs)| ours.is_nan() && !theirs.is_nan()));
                let Some(nearest) = useful.min_by(|a, b| distance(own, a).total_cmp(&distance(own, b))) else {
                    continue;
                };
                row.iter_mut()
                    .zip(nearest)
                    .filter(|(ours, _)| ours.is_nan())
                    .for_each(|(ours, theirs)| *ours = *theirs);
                if !has_gap(row) {
                    return;
                }
            }
        }
        // So few have answered about these candidates that no donor had.
        for (ours, given) in row.iter_mut().zip(&self.answers_about).filter(|(ours, _)| ours.is_nan()) {
            *ours = given[rng.random_range(0..given.len())];
        }
    }

    pub fn errors(&self) -> Option<Imputation> {
        let donors = Donors::new(self.respondents.clone(), &self.smoothed, self.candidates);
        let error = self.leave_one_out_error(donors.leaves())?;
        Some(Imputation {
            error,
            error_without_network: self.leave_one_out_error([&self.respondents[..]].into_iter())?,
        })
    }

    /// The error of predicting each answer by the mean of the others in its group.
    fn leave_one_out_error<'a>(&self, groups: impl Iterator<Item = &'a [u32]>) -> Option<f64> {
        let (mut squares, mut predicted) = (0.0, 0);
        for (group, candidate) in groups.flat_map(|group| (0..self.candidates).map(move |candidate| (group, candidate)))
        {
            let given = || {
                group.iter().map(|&user| self.answers_of(user as usize)[candidate]).filter(|answer| !answer.is_nan())
            };
            let (sum, count) = (given().sum::<f64>(), given().count());
            if count > 1 {
                squares += given().map(|answer| (answer - (sum - answer) / (count - 1) as f64).powi(2)).sum::<f64>();
                predicted += count;
            }
        }
        (predicted > 0).then(|| (squares / predicted as f64).sqrt())
    }
}

/// The mean squared difference of the answers that both gave, or the largest possible if there are none.
fn distance(ours: &[f64], theirs: &[f64]) -> f64 {
    let squares =
        || ours.iter().zip(theirs).map(|(ours, theirs)| (ours - theirs).powi(2)).filter(|square| !square.is_nan());
    match squares().count() {
        0 => 1.0,
        shared => squares().sum::<f64>() / shared as f64,
    }
}
