use std::fmt;
use std::str::FromStr;

use crate::Error;

/// How opinions become a candidate's score. Parses from, and prints as, the command's names.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub enum Score {
    /// The sum of opinions.
    Cumulative,
    /// Users who rank the candidate first.
    #[default]
    Plurality,
    /// Users who rank it this well or better.
    Approval(usize),
    /// Points by rank, from the first; later ranks get 0. They lie in [0, 1] and never rise.
    Positional(Vec<f64>),
    /// Points that fall evenly from 1 for the first rank to 0 for the last.
    Borda,
    /// Rivals against whom more users prefer the candidate than the reverse.
    Copeland,
}

impl Score {
    /// The points that a user gives for each rank, if the score is a sum of such points.
    pub fn points_by_rank(&self, candidates: usize) -> Option<Vec<f64>> {
        let points = |rank: usize| match self {
            Self::Cumulative | Self::Copeland => None,
            Self::Plurality => Some(f64::from(rank == 0)),
            Self::Approval(ranks) => Some(f64::from(rank < *ranks)),
            Self::Positional(weights) => Some(weights.get(rank).copied().unwrap_or(0.0)),
            Self::Borda => Some((candidates - 1 - rank) as f64 / (candidates - 1).max(1) as f64),
        };
        (0..candidates).map(points).collect()
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        match self {
            Self::Approval(0) => Err(Error::Approval),
            Self::Positional(weights)
                if weights.is_empty()
                    || !weights.is_sorted_by(|a, b| a >= b)
                    || !weights.iter().all(|weight| (0.0..=1.0).contains(weight)) =>
            {
                Err(Error::Positional)
            }
            _ => Ok(()),
        }
    }
}

impl FromStr for Score {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let lower = text.trim().to_lowercase();
        let score = match lower.split_once(':').unwrap_or((&lower, "")) {
            ("cumulative", "") => Self::Cumulative,
            ("plurality", "") => Self::Plurality,
            ("borda", "") => Self::Borda,
            ("copeland", "") => Self::Copeland,
            ("approval", ranks) => Self::Approval(ranks.trim().parse().map_err(|_| Error::Approval)?),
            ("positional", weights) => {
                let weights = weights.split(',').map(|weight| weight.trim().parse());
                Self::Positional(weights.collect::<Result<_, _>>().map_err(|_| Error::Positional)?)
            }
            _ => return Err(Error::UnknownScore(text.to_owned())),
        };
        score.validate().map(|()| score)
    }
}

impl fmt::Display for Score {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Cumulative => f.write_str("cumulative"),
            Self::Plurality => f.write_str("plurality"),
            Self::Approval(ranks) => write!(f, "approval:{ranks}"),
            Self::Positional(weights) => {
                write!(f, "positional:{}", weights.iter().map(f64::to_string).collect::<Vec<_>>().join(","))
            }
            Self::Borda => f.write_str("borda"),
            Self::Copeland => f.write_str("copeland"),
        }
    }
}
