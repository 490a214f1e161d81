//! Counting in rounds, between which the candidates with the fewest votes drop out.
//!
//! In each round a user votes for the remaining candidate whom it prefers to all the others, or for nobody if its best
//! are tied. The last round is between two candidates.

use crate::ballots::{Ballots, outscores};

/// The candidates in the last round.
const FINALISTS: usize = 2;

/// How many candidates drop out after a round.
#[derive(Clone, Copy)]
pub(crate) enum Dropping {
    AllButFinalists,
    One,
}

/// The course of a count in rounds.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Rounds(Vec<Vec<Option<f64>>>);

impl Rounds {
    pub(crate) fn count(ballots: &Ballots, dropping: Dropping) -> Self {
        let mut remaining: Vec<usize> = (0..ballots.candidates()).collect();
        let mut choices = Vec::new();
        let mut rounds: Vec<Vec<Option<f64>>> = Vec::new();
        loop {
            let votes = ballots.votes_among(&remaining, &mut choices);
            rounds.push(
                (0..votes.len()).map(|candidate| remaining.contains(&candidate).then(|| votes[candidate])).collect(),
            );
            if remaining.len() <= FINALISTS {
                return Self(rounds);
            }
            let staying = match dropping {
                Dropping::AllButFinalists => FINALISTS,
                Dropping::One => remaining.len() - 1,
            };
            while remaining.len() > staying {
                let last = last_placed(&remaining, &rounds);
                remaining.retain(|&candidate| candidate != last);
            }
        }
    }

    /// For each round, every candidate's votes. A candidate who has dropped out has None.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[Option<f64>]> {
        self.0.iter().map(Vec::as_slice)
    }

    /// Each candidate's votes in the last round that it takes part in.
    ///
    /// Votes never fall from one round to the next, so the highest score is that of the last one left. If the final is
    /// level, no score is the highest.
    pub fn scores(&self) -> Vec<f64> {
        let last_votes = |candidate: usize| self.0.iter().rev().find_map(|votes| votes[candidate]).unwrap_or_default();
        (0..self.0.first().map_or(0, Vec::len)).map(last_votes).collect()
    }
}

/// The one with the fewest votes in the latest round. Those who are level are separated by the round before, and failing
/// that it is the one listed last.
fn last_placed(remaining: &[usize], rounds: &[Vec<Option<f64>>]) -> usize {
    let mut level = remaining.to_vec();
    for round in rounds.iter().rev().take(2) {
        let votes = |candidate: usize| round[candidate].unwrap_or_default();
        let fewest = level.iter().map(|&candidate| votes(candidate)).fold(f64::INFINITY, f64::min);
        level.retain(|&candidate| !outscores(votes(candidate), fewest));
    }
    level[level.len() - 1]
}
