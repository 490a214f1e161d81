//! Seats: a score is counted within each district, and its strict winner takes all the district's seats.

use std::collections::HashMap;

use rayon::prelude::*;

use crate::ballots::winner;
use crate::{Error, Rule};

/// The most seats that a district may have. Sums of them stay exact.
const MAX_SEATS: f64 = 1e9;

/// Which district each user votes in, and the seats of each.
///
/// ```
/// use fjvote_voting::{Districts, Rule};
///
/// let districts = Districts::new(["north", "north", "south"]).with_seats(vec![2.0, 3.0])?;
/// let opinions = [[0.9, 0.8, 0.1], [0.2, 0.2, 0.7]];
/// assert_eq!(districts.tally(&Rule::default(), &opinions, None)?, [2.0, 3.0]);
/// # Ok::<(), fjvote_voting::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Districts {
    names: Vec<String>,
    seats: Vec<f64>,
    of_user: Vec<u32>,
}

impl Districts {
    /// From the name of each user's district. The districts are in order of first appearance, with one seat each.
    pub fn new(names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let mut positions: HashMap<String, u32> = HashMap::new();
        let mut districts = Self { names: Vec::new(), seats: Vec::new(), of_user: Vec::new() };
        for name in names {
            let name = name.as_ref();
            let position = positions.get(name).copied().unwrap_or_else(|| {
                positions.insert(name.to_owned(), districts.len() as u32);
                districts.names.push(name.to_owned());
                districts.len() as u32 - 1
            });
            districts.of_user.push(position);
        }
        districts.seats = vec![1.0; districts.len()];
        districts
    }

    /// Sets the seats of each district, in their order. They are whole numbers, from 0 up.
    ///
    /// # Errors
    /// If one is not, or is above 10⁹, or there is not one for each district.
    pub fn with_seats(mut self, seats: Vec<f64>) -> Result<Self, Error> {
        if seats.len() != self.len() {
            return Err(Error::SeatsLength { found: seats.len(), districts: self.len() });
        }
        if let Some(wrong) = seats.iter().position(|seats| !(0.0..=MAX_SEATS).contains(seats) || seats.fract() != 0.0) {
            return Err(Error::Seats { district: self.names[wrong].clone(), seats: seats[wrong] });
        }
        self.seats = seats;
        Ok(self)
    }

    /// How many districts there are.
    pub fn len(&self) -> usize {
        self.names.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.names.is_empty()
    }

    /// Each district's name.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// Each district's seats.
    pub fn seats(&self) -> &[f64] {
        &self.seats
    }

    /// The position of each user's district.
    pub fn of_users(&self) -> &[u32] {
        &self.of_user
    }

    /// The same districts for users in another order, each of which stands for the one that `original` gives.
    #[doc(hidden)]
    #[must_use]
    pub fn renumbered(&self, original: impl Fn(u32) -> u32) -> Self {
        let of_user = (0..self.of_user.len() as u32).map(|user| self.of_user[original(user) as usize]).collect();
        Self { names: self.names.clone(), seats: self.seats.clone(), of_user }
    }

    /// For each district, every candidate's score among its users. The arguments are those of [`Rule::tally`].
    ///
    /// # Errors
    /// As [`Rule::tally`], and if the opinions are of another number of users.
    pub fn scores(
        &self,
        rule: &Rule,
        opinions: &[impl AsRef<[f64]>],
        voter_weights: Option<&[f64]>,
    ) -> Result<Vec<Vec<f64>>, Error> {
        rule.validate(opinions.len())?;
        if rule.needs_majority(opinions.len()) {
            return Err(Error::LoneInDistricts);
        }
        self.count_each(opinions, voter_weights, |opinions, weights| rule.tally(opinions, weights))
    }

    /// What `count` makes of the opinions and the voter weights of each district's users.
    ///
    /// # Errors
    /// If `count` fails, or the opinions are of another number of users.
    #[doc(hidden)]
    pub fn count_each<T: Send>(
        &self,
        opinions: &[impl AsRef<[f64]>],
        voter_weights: Option<&[f64]>,
        count: impl Fn(&[Vec<f64>], Option<&[f64]>) -> Result<T, Error> + Sync,
    ) -> Result<Vec<T>, Error> {
        let rows: Vec<&[f64]> = opinions.iter().map(AsRef::as_ref).collect();
        if rows.iter().chain(&voter_weights).any(|row| row.len() != self.of_user.len()) {
            return Err(Error::Ragged);
        }
        let mut members = vec![Vec::new(); self.len()];
        for (user, &district) in (0u32..).zip(&self.of_user) {
            members[district as usize].push(user);
        }
        let in_district = |members: &Vec<u32>| {
            let among = |values: &[f64]| members.iter().map(|&user| values[user as usize]).collect::<Vec<f64>>();
            let local: Vec<Vec<f64>> = rows.iter().map(|row| among(row)).collect();
            count(&local, voter_weights.map(among).as_deref())
        };
        members.par_iter().map(in_district).collect()
    }

    /// Every candidate's seats. A tie in a district gives its seats to nobody.
    ///
    /// # Errors
    /// As [`Districts::scores`].
    pub fn tally(
        &self,
        rule: &Rule,
        opinions: &[impl AsRef<[f64]>],
        voter_weights: Option<&[f64]>,
    ) -> Result<Vec<f64>, Error> {
        Ok(self.seats_won(&self.scores(rule, opinions, voter_weights)?, opinions.len()))
    }

    /// The same from what [`Districts::scores`] gave for so many candidates.
    #[doc(hidden)]
    pub fn seats_won(&self, scores: &[Vec<f64>], candidates: usize) -> Vec<f64> {
        let mut won = vec![0.0; candidates];
        for (scores, seats) in scores.iter().zip(&self.seats) {
            if let Some(winner) = winner(scores) {
                won[winner] += seats;
            }
        }
        won
    }
}
