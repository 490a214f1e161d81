//! Lists of users and amounts by user, each either in a file or already in memory.

use std::path::PathBuf;

use super::error::Error;
use super::input::Loaded;

/// The cost, the weight or the persuasion of a user who was given none.
const DEFAULT_AMOUNT: f64 = 1.0;

/// Some of the users.
#[derive(Debug, Clone)]
pub enum UserList {
    /// A file of their ids.
    File(PathBuf),
    /// Their positions in the election.
    Users(Vec<u32>),
}

impl UserList {
    pub(super) fn file(&self) -> Option<PathBuf> {
        match self {
            Self::File(path) => Some(path.clone()),
            Self::Users(_) => None,
        }
    }

    /// The users' positions. What was assumed in reading them is added to the notes of `input`.
    ///
    /// # Errors
    /// If the file cannot be read, or is faulty.
    pub fn resolve(&self, input: &mut Loaded) -> Result<Vec<u32>, Error> {
        match self {
            Self::File(path) => {
                let _stage = tracing::info_span!("reading", users = %path.display()).entered();
                let (users, notes) = input.dataset.read_users(path, &input.options)?;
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
    File(PathBuf),
    /// One entry for each user, by position, which is `None` if the user was given no number.
    Values(Vec<Option<f64>>),
}

/// What [`Amounts`] measure.
#[derive(Debug, Clone, Copy)]
pub enum AmountKind {
    /// What a user costs as a seed.
    Cost,
    /// How much a user's vote counts.
    VoterWeight,
    /// How far a user is moved as a seed, from 0 to 1.
    Persuasion,
}

impl AmountKind {
    /// The word in messages, which also heads the column in a table.
    fn noun(self) -> &'static str {
        match self {
            Self::Cost => "cost",
            Self::VoterWeight => "weight",
            Self::Persuasion => "persuasion",
        }
    }
}

impl Amounts {
    pub(super) fn file(&self) -> Option<PathBuf> {
        match self {
            Self::File(path) => Some(path.clone()),
            Self::Values(_) => None,
        }
    }

    /// A number for every user. Those who were given none get 1, and a note added to `input` counts them.
    ///
    /// # Errors
    /// If the file cannot be read, or is faulty.
    pub fn resolve(&self, kind: AmountKind, input: &mut Loaded) -> Result<Vec<f64>, Error> {
        let noun = kind.noun();
        match self {
            Self::File(path) => {
                let _stage = tracing::info_span!("reading", amounts = %path.display()).entered();
                let (amounts, notes) = match kind {
                    AmountKind::Cost | AmountKind::VoterWeight => {
                        input.dataset.read_amounts(path, noun, DEFAULT_AMOUNT, &input.options)?
                    }
                    AmountKind::Persuasion => input.dataset.read_shares(path, noun, DEFAULT_AMOUNT, &input.options)?,
                };
                input.notes.extend(notes);
                Ok(amounts)
            }
            Self::Values(values) => {
                let missing = values.iter().filter(|value| value.is_none()).count();
                if missing > 0 {
                    let users = if missing == 1 { "user" } else { "users" };
                    input.notes.push(format!("{missing} {users} without a {noun} got {DEFAULT_AMOUNT}"));
                }
                Ok(values.iter().map(|value| value.unwrap_or(DEFAULT_AMOUNT)).collect())
            }
        }
    }
}
