//! An upper bound for the multiple-choice knapsack: the most seats for each cost, with at most one choice from each
//! district.
//!
//! Dynamic programming keeps the Pareto front of (cost, seats), and adds one district at a time. A front that grows too
//! long is coarsened, always upward.

/// After each district the front is coarsened if it has more points than both `FEWEST_POINTS` and that district's share
/// of `ALL_POINTS`. This bounds the work.
const FEWEST_POINTS: usize = 64;
const ALL_POINTS: usize = 1 << 22;

/// Covers the rounding of sums of costs.
const COST_MARGIN: f64 = 1.0 + 1e-11;

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct ParetoPoint {
    pub cost: f64,
    pub seats: f64,
}

/// Each point costs more and has more seats than the one before.
pub(super) struct ParetoFront(Vec<ParetoPoint>);

impl ParetoFront {
    /// At most one of each district's `choices` is taken. The front holds for costs up to `most`.
    pub fn new(choices: &[Vec<ParetoPoint>], most: f64) -> Self {
        let longest = (ALL_POINTS / choices.len().max(1)).max(FEWEST_POINTS);
        let mut points = vec![ParetoPoint::default()];
        for choices in choices.iter().filter(|choices| !choices.is_empty()) {
            // Every point so far is joined with each choice of this district, and also stays as it is.
            let known = points.len();
            for choice in choices {
                let with = |point: &ParetoPoint| ParetoPoint {
                    cost: point.cost + choice.cost,
                    seats: point.seats + choice.seats,
                };
                let within: Vec<ParetoPoint> =
                    points[..known].iter().map(with).take_while(|point| point.cost <= most * COST_MARGIN).collect();
                points.extend(within);
            }
            // A point is dominated, and dropped, if one that costs no more has as many seats.
            points.sort_by(|a, b| a.cost.total_cmp(&b.cost).then(b.seats.total_cmp(&a.seats)));
            points.dedup_by(|next, last| next.seats <= last.seats);
            if points.len() > longest {
                // Two points become one with the lower cost and the higher number of seats, which can only raise the
                // bound.
                points =
                    points.chunks(2).map(|pair| ParetoPoint { cost: pair[0].cost, ..pair[pair.len() - 1] }).collect();
            }
        }
        Self(points)
    }

    pub fn seats_within(&self, cost: f64) -> f64 {
        let reached = self.0.partition_point(|point| point.cost <= cost * COST_MARGIN);
        self.0[reached.saturating_sub(1)].seats
    }
}
