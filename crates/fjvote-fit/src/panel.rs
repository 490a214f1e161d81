//! What is given: one candidate's network and answers.

use fjvote_graph::Influence;

use crate::error::Error;

/// The same users' opinions of one candidate, wave after wave.
#[derive(Debug, Clone, Copy)]
pub struct Panel<'a> {
    pub(crate) candidate: &'a str,
    influence: &'a Influence,
    pub(crate) waves: usize,
    opinions: &'a [f64],
}

impl<'a> Panel<'a> {
    /// `opinions` has the first user's in each of the `waves`, then the second's, and so on. NaN is no answer. Users
    /// beyond those of the network hear nobody.
    ///
    /// # Errors
    /// If there are fewer than two waves, a user lacks a place in some, or an opinion is outside [0, 1].
    pub fn new(candidate: &'a str, influence: &'a Influence, waves: usize, opinions: &'a [f64]) -> Result<Self, Error> {
        if waves < 2 {
            return Err(Error::TooFewWaves);
        }
        if !opinions.len().is_multiple_of(waves) || opinions.len() / waves < influence.users() {
            return Err(Error::Length { opinions: opinions.len(), waves, users: influence.users() });
        }
        match opinions.iter().position(|opinion| !opinion.is_nan() && !(0.0..=1.0).contains(opinion)) {
            Some(index) => Err(Error::Opinion { opinion: opinions[index], user: index / waves, wave: index % waves }),
            None => Ok(Self { candidate, influence, waves, opinions }),
        }
    }

    pub(crate) fn users(&self) -> usize {
        self.opinions.len() / self.waves
    }

    /// One user's, by wave.
    #[inline]
    pub(crate) fn answers(&self, user: usize) -> &'a [f64] {
        &self.opinions[user * self.waves..][..self.waves]
    }

    /// The first answer that a user gave, which stands for b₀. NaN if it gave none.
    pub(crate) fn first_answer(&self, user: usize) -> f64 {
        self.answers(user).iter().copied().find(|answer| !answer.is_nan()).unwrap_or(f64::NAN)
    }

    /// A user's influencers with their weights, unless it hears nobody else.
    pub(crate) fn influencers(&self, user: usize) -> Option<(&'a [u32], &'a [f64])> {
        let listens = user < self.influence.users() && self.influence.listens(user as u32);
        listens.then(|| self.influence.influencers(user as u32))
    }
}
