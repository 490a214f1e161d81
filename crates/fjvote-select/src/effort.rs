//! How hard `auto` tries: the choice that a caller has.

use std::fmt;
use std::str::FromStr;

use crate::error::Error;

/// How much `auto` spends on its search and its proof. It is counted in work and not in seconds, so answers repeat.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Effort {
    /// A good answer with a rough proof.
    Fast,
    /// An answer near the best, with a proof that says how near.
    #[default]
    Normal,
    /// The same, and then many times more, with branching on seeds.
    Thorough,
}

impl Effort {
    /// Every effort, from the least.
    pub const ALL: &[Self] = &[Self::Fast, Self::Normal, Self::Thorough];

    /// The name that the command takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Fast => "fast",
            Self::Normal => "normal",
            Self::Thorough => "thorough",
        }
    }
}

impl fmt::Display for Effort {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Effort {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let found = Self::ALL.iter().find(|effort| effort.name().eq_ignore_ascii_case(text.trim()));
        found.copied().ok_or_else(|| Error::UnknownEffort(text.to_owned()))
    }
}
