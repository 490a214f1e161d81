use crate::ballots::{self, Ballots};
use crate::{Error, Form, Rounds, Score};

/// Opinions this close are tied, unless [`Rule::with_tie_tolerance`] says otherwise.
pub const DEFAULT_TIE_TOLERANCE: f64 = 1e-9;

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
    ///
    /// # Errors
    /// If the score's parameters or the tie tolerance are out of range, or the score compares candidates and there is
    /// only one.
    pub fn validate(&self, candidates: usize) -> Result<(), Error> {
        self.score.definition().validate()?;
        if !(0.0..1.0).contains(&self.tie_tolerance) {
            return Err(Error::Tolerance(self.tie_tolerance));
        }
        if candidates < 2 && self.score.form(candidates).compares_candidates() {
            return Err(Error::NoRival(self.score.clone()));
        }
        Ok(())
    }

    /// Whether a user prefers the candidate with the first opinion to the one with the second.
    #[inline]
    pub fn beats(&self, opinion: f64, other: f64) -> bool {
        ballots::beats(opinion, other, self.tie_tolerance)
    }

    /// A user's rank for a candidate, from 1. `opinions` has one row a candidate.
    ///
    /// # Panics
    /// If there is no such candidate, or a row has no such user.
    pub fn rank(&self, opinions: &[impl AsRef<[f64]>], candidate: usize, user: usize) -> usize {
        let own = opinions[candidate].as_ref()[user];
        // A candidate does not beat itself, which is the 1.
        opinions.iter().filter(|other| !self.beats(own, other.as_ref()[user])).count()
    }

    /// The candidate whom a user prefers to all others, if there is one.
    ///
    /// # Panics
    /// If a row has no such user.
    pub fn first_choice(&self, opinions: &[impl AsRef<[f64]>], user: usize) -> Option<usize> {
        let best =
            (0..opinions.len()).max_by(|&a, &b| opinions[a].as_ref()[user].total_cmp(&opinions[b].as_ref()[user]))?;
        (self.rank(opinions, best, user) == 1).then_some(best)
    }

    /// Every candidate's score. `opinions` has one row a candidate; without `voter_weights` each user counts 1.
    ///
    /// Takes O(users × candidates²) time, and O(users × candidates) for the cumulative score.
    ///
    /// # Errors
    /// As [`Rule::validate`], and if the rows and the weights differ in length.
    pub fn tally(&self, opinions: &[impl AsRef<[f64]>], voter_weights: Option<&[f64]>) -> Result<Vec<f64>, Error> {
        self.validate(opinions.len())?;
        Ok(self.score.definition().count(&self.ballots(opinions, voter_weights)?))
    }

    /// The votes in each round, if the score is counted in rounds. The arguments are those of [`Rule::tally`].
    ///
    /// # Errors
    /// As [`Rule::tally`].
    pub fn rounds(
        &self,
        opinions: &[impl AsRef<[f64]>],
        voter_weights: Option<&[f64]>,
    ) -> Result<Option<Rounds>, Error> {
        self.validate(opinions.len())?;
        let ballots = self.ballots(opinions, voter_weights)?;
        Ok(self.score.definition().dropping().map(|dropping| Rounds::count(&ballots, dropping)))
    }

    /// Whether so many candidates are one alone, who needs more than half of the voters to win.
    pub fn needs_majority(&self, candidates: usize) -> bool {
        candidates == 1 && matches!(self.score.form(candidates), Form::Adopters(_))
    }

    /// How many users give `candidate` each rank, from the first.
    ///
    /// # Errors
    /// If there is no such candidate, or the rows and the weights differ in length.
    pub fn rank_counts(
        &self,
        opinions: &[impl AsRef<[f64]>],
        voter_weights: Option<&[f64]>,
        candidate: usize,
    ) -> Result<Vec<f64>, Error> {
        if candidate >= opinions.len() {
            return Err(Error::UnknownCandidate { candidate, candidates: opinions.len() });
        }
        Ok(self.ballots(opinions, voter_weights)?.rank_counts(candidate))
    }

    fn ballots<'a>(
        &self,
        opinions: &'a [impl AsRef<[f64]>],
        voter_weights: Option<&'a [f64]>,
    ) -> Result<Ballots<'a>, Error> {
        Ballots::new(opinions, voter_weights, self.tie_tolerance).ok_or(Error::Ragged)
    }
}
