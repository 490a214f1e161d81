use crate::ballots::Ballots;
use crate::definition::{Definition, Form};

pub(crate) struct Borda;

/// r − 1 points for the first rank, and one fewer for each after it.
fn whole_points(candidates: usize) -> Vec<f64> {
    (0..candidates).rev().map(|points| points as f64).collect()
}

impl Definition for Borda {
    fn usage(&self) -> &'static str {
        "borda"
    }

    fn meaning(&self) -> &'static str {
        "Points by each person's ranking."
    }

    fn form(&self, candidates: usize) -> Form {
        let most = candidates.saturating_sub(1).max(1) as f64;
        Form::Points(whole_points(candidates).iter().map(|points| points / most).collect())
    }

    fn count(&self, ballots: &Ballots) -> Vec<f64> {
        let points = whole_points(ballots.candidates());
        ballots.each(|candidate| {
            // Whole points are added first, from the last rank up, so that equal scores come out equal.
            let counts = ballots.rank_counts(candidate);
            let total: f64 = counts.iter().zip(&points).rev().map(|(users, points)| users * points).sum();
            total / points[0]
        })
    }
}
