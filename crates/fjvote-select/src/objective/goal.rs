//! What makes one outcome better than another, whatever the score.

use crate::objective::offers::Stepwise;
use crate::objective::standing::{Counted, Merit, Standing};
use crate::objective::thresholds::Thresholds;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Goal {
    /// The highest score for the target.
    Raise,
    /// A lead over the best rival.
    Win,
}

impl Goal {
    /// Whose scores it takes.
    pub fn counted(self) -> Counted {
        match self {
            Self::Raise => Counted::Target,
            Self::Win => Counted::Everybody,
        }
    }

    pub fn merit(self, standing: &Standing) -> Merit {
        let value = match self {
            Self::Raise => standing.score,
            Self::Win => -standing.shortfall(),
        };
        Merit::new(value, standing)
    }

    /// Whether there is nothing more to ask for.
    pub fn is_met(self, standing: &Standing) -> bool {
        match self {
            Self::Raise => false,
            Self::Win => standing.wins(),
        }
    }

    /// What to work toward from `now`. `start` is the standing before any seed was chosen.
    pub fn thresholds<'a>(self, score: &'a dyn Stepwise, now: &Standing, start: &Standing) -> Thresholds<'a> {
        let mut thresholds = score.toward(now, start);
        match self {
            Self::Raise => {}
            // Catching up with the leader also costs the leader points.
            Self::Win => {
                if let Some(setback) = now.leader().and_then(|leader| score.setback(leader.rival)) {
                    thresholds.list.push(setback);
                    thresholds.hold_until(now.shortfall());
                }
            }
        }
        thresholds
    }
}
