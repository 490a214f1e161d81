//! How seeds act on opinions. The paper's seed is *fully stubborn*: it holds the opinion 1 whatever it hears. This file
//! also allows partial persuasion, and seeds that work against the candidate.
//!
//! A seed of strength α is pulled toward a goal, which is 1 or 0: pull(b) = (1 − α)·b + α·goal.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use crate::error::Error;

/// What a seed's pull acts on.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Lever {
    /// Its opinion, at step 0 and again after each ordinary update. With strength 1 this is the paper's seed.
    #[default]
    Pin,
    /// Its initial opinion, once. Its stubbornness stays as it was, so the lifts of several seeds add up.
    Opinion,
}

/// Which way seeds are pulled.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum Side {
    /// Toward the opinion 1.
    #[default]
    For,
    /// Toward 0.
    Against,
}

/// How far seeds are moved, by which lever, and which way. The default is the paper's seed, which holds the opinion 1.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Persuasion {
    strength: Strength,
    lever: Lever,
    side: Side,
}

#[derive(Debug, Clone, PartialEq)]
enum Strength {
    Uniform(f64),
    ByUser(Arc<[f64]>),
}

impl Default for Strength {
    fn default() -> Self {
        Self::Uniform(1.0)
    }
}

impl Lever {
    /// Every lever.
    pub const ALL: &[Self] = &[Self::Pin, Self::Opinion];

    /// The name that the command takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Pin => "pin",
            Self::Opinion => "opinion",
        }
    }
}

impl fmt::Display for Lever {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Lever {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let found = Self::ALL.iter().find(|lever| lever.name().eq_ignore_ascii_case(text.trim()));
        found.copied().ok_or_else(|| Error::UnknownLever(text.to_owned()))
    }
}

impl Side {
    /// The opinion toward which seeds are pulled.
    #[doc(hidden)]
    #[inline]
    pub fn goal(self) -> f64 {
        match self {
            Self::For => 1.0,
            Self::Against => 0.0,
        }
    }

    /// 1 where seeds raise opinions, and −1 where they lower them.
    #[doc(hidden)]
    #[inline]
    pub fn sign(self) -> f64 {
        match self {
            Self::For => 1.0,
            Self::Against => -1.0,
        }
    }

    /// How far an opinion is from the goal.
    #[doc(hidden)]
    #[inline]
    pub fn deficit(self, opinion: f64) -> f64 {
        self.lift(opinion, self.goal())
    }

    /// How far an opinion or a score has moved the seeds' way.
    #[doc(hidden)]
    #[inline]
    pub fn lift(self, before: f64, after: f64) -> f64 {
        match self {
            Self::For => after - before,
            Self::Against => before - after,
        }
    }
}

impl Persuasion {
    /// Every seed is moved by this share of the way, from 0 to 1.
    pub fn uniform(strength: f64) -> Self {
        Self { strength: Strength::Uniform(strength), ..Self::default() }
    }

    /// Each user is moved by a share of its own.
    pub fn by_user(strengths: Vec<f64>) -> Self {
        Self { strength: Strength::ByUser(strengths.into()), ..Self::default() }
    }

    /// Sets the lever.
    #[must_use]
    pub fn with_lever(mut self, lever: Lever) -> Self {
        self.lever = lever;
        self
    }

    /// Sets which way seeds are pulled.
    #[must_use]
    pub fn with_side(mut self, side: Side) -> Self {
        self.side = side;
        self
    }

    /// The lever.
    #[inline]
    pub fn lever(&self) -> Lever {
        self.lever
    }

    /// Which way seeds are pulled.
    #[inline]
    pub fn side(&self) -> Side {
        self.side
    }

    /// The strength that all users have, unless each has its own.
    #[doc(hidden)]
    pub fn uniform_strength(&self) -> Option<f64> {
        match self.strength {
            Strength::Uniform(strength) => Some(strength),
            Strength::ByUser(_) => None,
        }
    }

    /// How far this user is moved as a seed.
    ///
    /// # Panics
    /// If strengths are by user, and this one has none.
    #[inline]
    pub fn strength(&self, user: u32) -> f64 {
        match &self.strength {
            Strength::Uniform(strength) => *strength,
            Strength::ByUser(strengths) => strengths[user as usize],
        }
    }

    /// Whether every seed holds the goal from step 0, whatever it hears.
    #[doc(hidden)]
    #[inline]
    pub fn is_fully_stubborn(&self) -> bool {
        self.lever == Lever::Pin && matches!(self.strength, Strength::Uniform(1.0))
    }

    /// Checks that each of so many users has a strength from 0 to 1.
    ///
    /// # Errors
    /// If a strength is out of range, or there is not one for each user.
    pub fn validate(&self, users: usize) -> Result<(), Error> {
        let is_wrong = |strength: &f64| !(0.0..=1.0).contains(strength);
        match &self.strength {
            Strength::Uniform(value) if is_wrong(value) => Err(Error::Strength { user: None, value: *value }),
            Strength::Uniform(_) => Ok(()),
            Strength::ByUser(all) if all.len() != users => Err(Error::Strengths { found: all.len(), users }),
            Strength::ByUser(all) => match all.iter().position(is_wrong) {
                Some(user) => Err(Error::Strength { user: Some(user as u32), value: all[user] }),
                None => Ok(()),
            },
        }
    }

    /// One pull on a seed's opinion.
    #[inline]
    pub(crate) fn pull(&self, user: u32, opinion: f64) -> f64 {
        let strength = self.strength(user);
        (1.0 - strength) * opinion + strength * self.side.goal()
    }

    /// The share of what a seed hears that it passes on: the chance that a reverse walk goes through it.
    #[doc(hidden)]
    #[inline]
    pub fn pass_through(&self, user: u32) -> f64 {
        match self.lever {
            Lever::Pin => 1.0 - self.strength(user),
            Lever::Opinion => 1.0,
        }
    }

    /// This persuasion for `count` renumbered users, each of whom stands for the user that `original` gives.
    #[doc(hidden)]
    #[must_use]
    pub fn renumbered(&self, count: usize, original: impl Fn(u32) -> u32) -> Self {
        let strength = match &self.strength {
            Strength::Uniform(strength) => Strength::Uniform(*strength),
            Strength::ByUser(all) => (0..count as u32).map(|user| all[original(user) as usize]).collect(),
        };
        Self { strength, ..*self }
    }
}

impl FromIterator<f64> for Strength {
    fn from_iter<I: IntoIterator<Item = f64>>(strengths: I) -> Self {
        Self::ByUser(strengths.into_iter().collect())
    }
}
