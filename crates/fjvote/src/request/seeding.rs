//! What being a seed does to a user.

use std::path::PathBuf;

use fjvote_io::Amount;
use fjvote_select::{Lever, Persuasion, Side};

use super::error::Error;
use super::input::Loaded;
use super::lists::Amounts;

/// A [`Persuasion`] as a user puts it.
#[derive(Debug, Clone, Default)]
pub struct Seeding {
    /// How far a seed is moved, if not all the way.
    pub persuasion: Option<Strength>,
    /// What that acts on.
    pub lever: Lever,
    /// Whether the seeds work against the target.
    pub oppose: bool,
}

/// How far a seed is moved, from 0 to 1.
#[derive(Debug, Clone)]
pub enum Strength {
    /// The same for all.
    Uniform(f64),
    /// For each user.
    ByUser(Amounts),
}

impl Seeding {
    pub(super) fn check(&self) -> Result<(), Error> {
        match self.persuasion {
            Some(Strength::Uniform(strength)) => Persuasion::uniform(strength).validate(0).map_err(Error::setting),
            Some(Strength::ByUser(_)) | None => Ok(()),
        }
    }

    pub(super) fn file(&self) -> Option<PathBuf> {
        match &self.persuasion {
            Some(Strength::ByUser(amounts)) => amounts.file(),
            Some(Strength::Uniform(_)) | None => None,
        }
    }

    pub(super) fn resolve(&self, may_be_seed: impl Fn(u32) -> bool, input: &mut Loaded) -> Result<Persuasion, Error> {
        let persuasion = match &self.persuasion {
            None => Persuasion::default(),
            Some(Strength::Uniform(strength)) => Persuasion::uniform(*strength),
            Some(Strength::ByUser(amounts)) => {
                Persuasion::by_user(amounts.resolve(Amount::Persuasion, may_be_seed, input)?)
            }
        };
        Ok(persuasion.with_lever(self.lever).with_side(if self.oppose { Side::Against } else { Side::For }))
    }
}
