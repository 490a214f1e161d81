//! What makes one outcome better than another, whatever the score: a higher score, a win (constructive control), or the
//! winner's defeat (destructive control).

use fjvote_dynamics::Side;

use crate::objective::standing::{Candidate, Counted, Merit, OpenRace, Overtaking, Passing, Standing};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Goal {
    /// The target's score moved as far as possible in the seeds' direction.
    Gain,
    /// The target ahead of every rival.
    Win,
    /// Anybody level with this candidate, or ahead.
    Unseat(Candidate),
    /// The target as far ahead of its best rival as possible. It is `Win` without an end.
    Lead,
    /// This candidate's lead over the best of the others as small as possible. It is `Unseat` without an end.
    CutLead(Candidate),
}

impl Goal {
    /// What success means for seeds on this side.
    pub fn success(side: Side) -> Self {
        match side {
            Side::For => Self::Win,
            Side::Against => Self::Unseat(Candidate::Target),
        }
    }

    /// Whose scores must be counted to judge the goal.
    pub fn counted(self) -> Counted {
        match self {
            Self::Gain => Counted::Target,
            Self::Win | Self::Unseat(_) | Self::Lead | Self::CutLead(_) => Counted::Everybody,
        }
    }

    /// The overtaking that the goal involves with one other candidate. A win takes all such overtakings, and an
    /// unseating any one.
    fn overtaking(self, other: Candidate) -> Option<Overtaking> {
        match self {
            Self::Gain => None,
            Self::Win | Self::Lead => {
                Some(Overtaking { behind: Candidate::Target, ahead: other, passing: Passing::Beating })
            }
            Self::Unseat(winner) | Self::CutLead(winner) => {
                Some(Overtaking { behind: other, ahead: winner, passing: Passing::Tying })
            }
        }
    }

    /// The candidate who is in all the goal's overtakings.
    fn subject(self) -> Candidate {
        match self {
            Self::Gain | Self::Win | Self::Lead => Candidate::Target,
            Self::Unseat(winner) | Self::CutLead(winner) => winner,
        }
    }

    pub fn overtakings(self, standing: &Standing) -> impl Iterator<Item = Overtaking> + use<> {
        standing.others(self.subject()).filter_map(move |other| self.overtaking(other))
    }

    /// The overtaking on which the goal now depends.
    pub fn deciding(self, standing: &Standing) -> Option<Overtaking> {
        self.overtaking(standing.best_other(self.subject())?)
    }

    /// The shortfall in the deciding overtaking.
    pub fn shortfall(self, standing: &Standing) -> f64 {
        self.deciding(standing).map_or(0.0, |overtaking| standing.distance(overtaking).shortfall())
    }

    /// Closing that by this much is too little. Without such an overtaking, nothing is ever enough.
    pub fn still_needed(self, standing: &Standing) -> f64 {
        self.deciding(standing).map_or(f64::INFINITY, |overtaking| standing.distance(overtaking).too_little())
    }

    /// Whether it can be met at all.
    pub fn has_an_end(self) -> bool {
        matches!(self, Self::Win | Self::Unseat(_))
    }

    /// Whether there is nothing more to ask for.
    pub fn is_met(self, standing: &Standing) -> bool {
        match self {
            Self::Gain | Self::Lead | Self::CutLead(_) => false,
            Self::Win => standing.is_won_by(Candidate::Target),
            Self::Unseat(winner) => !standing.is_won_by(winner),
        }
    }

    /// Whether the goal might be met if no overtaking's shortfall fell by more than `closing` gives for it. This is
    /// never false where the goal can be met.
    pub fn could_be_met(self, baseline: &Standing, closing: impl Fn(Overtaking) -> f64) -> bool {
        let could_pass = |overtaking: Overtaking| closing(overtaking) > baseline.distance(overtaking).too_little();
        match self {
            Self::Gain | Self::Lead | Self::CutLead(_) => false,
            Self::Win => self.overtakings(baseline).all(could_pass),
            Self::Unseat(_) => self.overtakings(baseline).any(could_pass),
        }
    }

    /// How good a standing is, before ties are broken.
    pub fn primary_merit(self, standing: &Standing) -> f64 {
        match self {
            Self::Gain => standing.value(),
            Self::Win | Self::Unseat(_) | Self::Lead | Self::CutLead(_) => -self.shortfall(standing),
        }
    }

    pub fn merit(self, standing: &Standing) -> Merit {
        Merit::new(self.primary_merit(standing), &self.open_races(standing), standing)
    }

    /// The mean merit of one seed set's standings in several scenarios.
    pub fn mean_merit(self, standings: &[Standing]) -> Merit {
        Merit::mean(standings.iter().map(|standing| self.merit(standing)))
    }

    pub fn is_met_in_all(self, standings: &[Standing]) -> bool {
        standings.iter().all(|standing| self.is_met(standing))
    }

    /// The open races in the order in which to go for them, which is closest first but for one case.
    pub fn open_races(self, standing: &Standing) -> Vec<OpenRace> {
        let mut open = standing.open_races();
        // The race with the rival to unseat takes a point from that rival, so it goes first unless closer races are
        // enough.
        if let Candidate::Rival(winner) = self.subject()
            && let Some(position) = open.iter().position(|open| open.race == winner)
            && standing.races[winner].is_lost()
            && standing.score + (position as f64) < standing.rivals[winner]
        {
            open[..=position].rotate_right(1);
        }
        open
    }
}
