//! The most seats for each cost, where every district has costs of its own: a multiple-choice knapsack, bounded from above.

/// After each district the staircase is thinned if it is longer than that district's share of `ALL_STAIRS`, and than
/// `FEWEST_STAIRS`. That bounds the work.
const FEWEST_STAIRS: usize = 64;
const ALL_STAIRS: usize = 1 << 22;

/// Covers the rounding of sums of costs.
const COST_MARGIN: f64 = 1.0 + 1e-11;

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Stair {
    pub cost: f64,
    pub seats: f64,
}

/// Each stair costs more and has more seats than the one before.
pub(super) struct Staircase(Vec<Stair>);

impl Staircase {
    /// At most one of each district's `choices` is taken. It holds for costs up to `most`.
    pub fn new(choices: &[Vec<Stair>], most: f64) -> Self {
        let longest = (ALL_STAIRS / choices.len().max(1)).max(FEWEST_STAIRS);
        let mut stairs = vec![Stair::default()];
        for choices in choices.iter().filter(|choices| !choices.is_empty()) {
            // Every stair so far is joined with each choice of this district, and also stays as it is.
            let known = stairs.len();
            for choice in choices {
                let with = |stair: &Stair| Stair { cost: stair.cost + choice.cost, seats: stair.seats + choice.seats };
                let within: Vec<Stair> =
                    stairs[..known].iter().map(with).take_while(|stair| stair.cost <= most * COST_MARGIN).collect();
                stairs.extend(within);
            }
            // A stair goes if one that costs no more has as many seats.
            stairs.sort_by(|a, b| a.cost.total_cmp(&b.cost).then(b.seats.total_cmp(&a.seats)));
            stairs.dedup_by(|next, last| next.seats <= last.seats);
            if stairs.len() > longest {
                // Two stairs become one with the lower cost and the more seats, which can only raise the bound.
                stairs = stairs.chunks(2).map(|pair| Stair { cost: pair[0].cost, ..pair[pair.len() - 1] }).collect();
            }
        }
        Self(stairs)
    }

    pub fn seats_within(&self, cost: f64) -> f64 {
        let reached = self.0.partition_point(|stair| stair.cost <= cost * COST_MARGIN);
        self.0[reached.saturating_sub(1)].seats
    }
}
