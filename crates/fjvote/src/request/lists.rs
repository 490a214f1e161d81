//! Lists of users and amounts by user, each either in a table or matched to the users already.

use std::path::PathBuf;

use fjvote_io::{Amount, Location};

use super::error::Error;
use super::input::Loaded;

/// The cost or the persuasion of a user who cannot be a seed, and was given none. It affects no result.
const UNUSED_AMOUNT: f64 = 1.0;

/// Some of the users.
#[derive(Debug, Clone)]
pub enum UserList {
    /// A list or a table of their ids.
    Table(Location),
    /// Their positions in the election.
    Users(Vec<u32>),
}

impl UserList {
    pub(super) fn file(&self) -> Option<PathBuf> {
        match self {
            Self::Table(location) => location.path().map(PathBuf::from),
            Self::Users(_) => None,
        }
    }

    /// The users' positions. What was assumed in reading them is added to the notes of `input`.
    ///
    /// # Errors
    /// If the file cannot be read, or is faulty.
    pub fn resolve(&self, input: &mut Loaded) -> Result<Vec<u32>, Error> {
        match self {
            Self::Table(location) => {
                let _stage = tracing::info_span!("reading", users = %location).entered();
                let (users, notes) = input.dataset.read_users(location.clone(), &input.options)?;
                input.notes.extend(notes);
                Ok(users)
            }
            Self::Users(users) => Ok(users.clone()),
        }
    }
}

/// The users of a list that may be left out, which means nobody.
pub(super) fn users_or_nobody(list: Option<&UserList>, input: &mut Loaded) -> Result<Vec<u32>, Error> {
    match list {
        Some(list) => list.resolve(input),
        None => Ok(Vec::new()),
    }
}

/// A number for each user.
#[derive(Debug, Clone)]
pub enum Amounts {
    /// A table of ids and numbers.
    Table(Location),
    /// One for each user, by position. It is NaN for a user who is left out.
    Values(Vec<f64>),
}

impl Amounts {
    pub(super) fn file(&self) -> Option<PathBuf> {
        match self {
            Self::Table(location) => location.path().map(PathBuf::from),
            Self::Values(_) => None,
        }
    }

    /// A number for each user, which is NaN for one who is left out. What was assumed is added to the notes of `input`.
    ///
    /// # Errors
    /// If the table cannot be read, or is faulty.
    pub fn read(&self, amount: Amount, input: &mut Loaded) -> Result<Vec<f64>, Error> {
        match self {
            Self::Table(location) => {
                let _stage = tracing::info_span!("reading", amounts = %location).entered();
                let (amounts, notes) = input.dataset.read_amounts(location.clone(), amount, &input.options)?;
                input.notes.extend(notes);
                Ok(amounts)
            }
            Self::Values(values) => Ok(values.clone()),
        }
    }

    /// A number for every user. None of the `needed` ones may be left out.
    pub(super) fn resolve(
        &self,
        amount: Amount,
        needed: impl Fn(u32) -> bool,
        input: &mut Loaded,
    ) -> Result<Vec<f64>, Error> {
        let amounts = self.read(amount, input)?;
        let table = if let Self::Table(location) = self { location.to_string() } else { String::new() };
        amount.check_covers(&amounts, needed, input.dataset.users(), &table)?;
        Ok(amounts.into_iter().map(|amount| if amount.is_nan() { UNUSED_AMOUNT } else { amount }).collect())
    }
}
