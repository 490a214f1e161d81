//! What an objective offers beyond being counted. A method asks for what it needs, and falls back or refuses.

use crate::objective::count::Evaluate;
use crate::objective::standing::Standing;
use crate::objective::thresholds::{Threshold, Thresholds};
use crate::problem::weights::Weights;

/// A score as the optimizers see it. Nothing has a default, so a new objective has to say what it offers.
pub(crate) trait Objective: Evaluate {
    /// Whether every score is a whole number.
    fn is_whole(&self) -> bool;

    /// The weights, if the score is a weighted sum of opinions and so submodular.
    fn linear(&self) -> Option<Weights<'_>>;

    /// The thresholds, if the score moves only when a user's opinion passes one.
    fn stepwise(&self) -> Option<&dyn Stepwise>;
}

/// A score that is made of thresholds.
pub(crate) trait Stepwise: Sync {
    /// All of its thresholds.
    fn earnings(&self) -> Earnings<'_>;

    /// The ones to work toward for a higher score. `start` is the standing before any seed was chosen.
    fn toward(&self, now: &Standing, start: &Standing) -> Thresholds<'_>;

    /// The threshold at which a rival loses points, if it has any to lose. Everybody must be counted.
    fn setback(&self, rival: usize) -> Option<Threshold<'_>>;

    /// Thresholds whose rewards are the rise in the target's lead over a rival. What is `needed` is the shortfall at the
    /// `start`. This and the next two need everybody to be counted.
    fn lead_over(&self, rival: usize, start: &Standing) -> Thresholds<'_>;

    /// Whether the target might win if none of those leads rose by more than this. It is never false where it can.
    fn could_win(&self, start: &Standing, rises: &[f64]) -> bool;

    /// The rivals whose leads are worth bounding, the likeliest to bar a win first. `short` is the standing under seeds
    /// that fall a little short.
    fn obstacles(&self, start: &Standing, short: &Standing) -> Vec<usize>;

    /// The paper's two submodular bounds, where the target has these opinions without chosen seeds.
    fn envelope(&self, opinions: &[f64]) -> Envelope;
}

/// How passing thresholds raises the score.
pub(crate) enum Earnings<'a> {
    /// By their rewards.
    Points(Thresholds<'a>),
    /// Each set's rewards add to the lead in one of the standing's races, and each race won is a point.
    Races(Vec<Thresholds<'a>>),
}

/// With N(S) the users within `horizon` hops of the seeds, the score is at most `upper_factor` · |N(S) ∪ favourable|,
/// and at least `lower_factor` · the sum of the favourable users' opinions.
pub(crate) struct Envelope {
    /// Each place's voter weight if it is favourable, and otherwise 0.
    pub favourable: Vec<f64>,
    pub upper_factor: f64,
    pub lower_factor: Option<f64>,
}
