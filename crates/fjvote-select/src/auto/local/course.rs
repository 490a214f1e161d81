//! What one district needs and gives, as the search for seats sees it.

use fjvote_dynamics::Side;

use crate::objective::goal::Goal;
use crate::objective::seats::{Seats, Step};
use crate::objective::standing::{Candidate, Standing};

/// Lifts in f32 cannot tell a tie from a narrow lead. So a need is moved by this share of itself, and by its square
/// times a voter's weight: down for a tie, and up for a lead.
const NEED_MARGIN: f64 = 1e-6;

#[derive(Debug, Clone, Copy)]
pub(in crate::auto) struct Course {
    /// Whom the target is measured against.
    pub rival: usize,
    /// Reaching a tie, and passing it. A need is from the state, so it is negative once met. Seats are what the goal gains.
    pub steps: [Step; 2],
    /// What the state's chosen seeds have earned.
    pub banked: f64,
}

impl Course {
    /// One for each district, from the standing `now`. `start` is the standing before any seed was chosen.
    pub fn all(score: &Seats, goal: Goal, now: &Standing, start: &Standing) -> Vec<Self> {
        let overtaking = goal.deciding(now);
        let least = NEED_MARGIN * score.model.voter_weights().unit();
        let course = |((now, start), &seats): ((&Standing, &Standing), &f64)| {
            if start.rivals.is_empty() {
                return Self { rival: 0, steps: Default::default(), banked: 0.0 };
            }
            let deciding_margin = score.local_score.deciding_margin(now);
            let rival = Candidate::Rival(deciding_margin.rival);
            // A tie takes the seats from their holder, and a lead gives them to the other side.
            let (tie_counts, lead_counts) = match now.side {
                Side::For => (
                    overtaking.is_some_and(|overtaking| start.is_won_by(overtaking.ahead)),
                    !start.is_won_by(Candidate::Target),
                ),
                Side::Against => {
                    let goes_to_chaser =
                        overtaking.is_some_and(|overtaking| overtaking.behind == rival) && !start.is_won_by(rival);
                    (start.is_won_by(Candidate::Target), goes_to_chaser)
                }
            };
            let margin = NEED_MARGIN * (deciding_margin.shortfall.abs() + least);
            let tie = Step { need: deciding_margin.shortfall - margin, seats: seats * f64::from(tie_counts) };
            let lead = Step { need: deciding_margin.shortfall + margin, seats: seats * f64::from(lead_counts) };
            let banked = (score.local_score.deciding_margin(start).shortfall - deciding_margin.shortfall).max(0.0);
            Self { rival: deciding_margin.rival, steps: [tie, lead], banked }
        };
        now.districts.iter().zip(&start.districts).zip(score.districts.seats()).map(course).collect()
    }

    /// With needs in this unit.
    pub fn normalized(self, unit: f64) -> Self {
        Self {
            steps: self.steps.map(|step| Step { need: step.need / unit, ..step }),
            banked: self.banked / unit,
            ..self
        }
    }

    /// All that it can give.
    pub fn seats(&self) -> f64 {
        let [tie, lead] = self.steps;
        tie.seats + lead.seats
    }

    /// What that takes.
    pub fn need(&self) -> f64 {
        let [tie, lead] = self.steps;
        if lead.seats > 0.0 { lead.need } else { tie.need }
    }

    /// What it gives once so much is earned.
    #[inline]
    pub fn seats_at(&self, earned: f64) -> f64 {
        self.steps.iter().filter(|step| earned > step.need).map(|step| step.seats).sum()
    }

    /// Progress for the steps that so much does not reach, where `hoped` would be earned if near misses counted too.
    #[inline]
    pub fn progress(&self, earned: f64, hoped: f64, power: i32) -> f64 {
        let share =
            |step: &Step| ((hoped + self.banked) / (step.need + self.banked).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
        self.steps
            .iter()
            .filter(|step| step.seats > 0.0 && earned <= step.need)
            .map(|step| step.seats * (1..power).fold(share(step), |product, _| product * share(step)))
            .sum()
    }

    /// What it gives, exactly, where the district has gone from one standing to another.
    pub fn seats_between(&self, start: &Standing, now: &Standing) -> f64 {
        let taker = if now.side == Side::For { Candidate::Target } else { Candidate::Rival(self.rival) };
        let is_lost = start.winner().is_none_or(|holder| !now.is_won_by(holder));
        let [tie, lead] = self.steps;
        tie.seats * f64::from(is_lost) + lead.seats * f64::from(now.is_won_by(taker))
    }
}
