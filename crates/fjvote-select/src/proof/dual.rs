//! From a dual bound to ceilings and floors, by the fractional knapsack.
//!
//! Every proof ends in a *dual bound*: a constant and a *dual value* for each user, such that
//!
//! ```text
//! reward(S) ≤ constant + Σ over s in S of dual(s)
//! ```
//!
//! for every seed set S within the budget. The largest right-hand side that the budget allows is a ceiling on the
//! reward. The least budget at which it reaches a given reward is a floor on the cost.

use crate::problem::prepared::Problem;

/// Halving a range of budgets this often leaves only rounding.
const BISECTIONS: usize = 60;

/// An upper bound on the reward, as a function of the budget.
pub(crate) struct BoundByBudget {
    /// The largest budget for which the bound holds.
    pub budget: f64,
    /// Each point bounds the reward of seeds of that cost, kept ones included. Cost and reward both rise along the
    /// list, and between two points the bound is linear.
    points: Vec<Point>,
    /// No seed set earns more than this.
    most: f64,
    granularity: Granularity,
}

#[derive(Clone, Copy)]
struct Point {
    cost: f64,
    earned: f64,
}

/// An amount of which everything earned is a whole multiple, if there is one.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Granularity(pub Option<f64>);

impl Granularity {
    /// A multiple that is this near a whole number is taken to be whole.
    pub const TOLERANCE: f64 = 1e-12;

    /// The largest multiple of the granularity that is within this bound.
    pub fn round_down(self, bound: f64) -> f64 {
        match self.0 {
            Some(granularity) => ((bound / granularity * (1.0 + 2.0 * Self::TOLERANCE)).floor() * granularity).max(0.0),
            None => bound,
        }
    }
}

impl BoundByBudget {
    /// From a dual bound that holds within this budget. No seed set may earn more than `most`.
    pub fn new(
        problem: Problem,
        budget: f64,
        constant: f64,
        dual: impl Fn(u32) -> f64 + Sync,
        most: f64,
        granularity: Granularity,
    ) -> Self {
        let constraints = problem.constraints;
        let knapsack = constraints.knapsack(constraints.spending(problem.kept(), budget), &dual);
        let mut last = Point { cost: problem.kept_cost(), earned: constant + knapsack.overlooked };
        let mut points = vec![last];
        for entry in knapsack.listed {
            last = Point { cost: last.cost + constraints.cost(entry.place), earned: last.earned + dual(entry.place) };
            points.push(last);
        }
        Self { budget, points, most, granularity }
    }

    /// An upper bound on the reward of any seeds within this budget.
    pub fn at(&self, budget: f64) -> f64 {
        if budget > self.budget {
            return f64::INFINITY;
        }
        let budget = crate::question::with_tolerance(budget);
        let paid = self.points.partition_point(|point| point.cost <= budget);
        let last = self.points[paid.saturating_sub(1)];
        // The next user is paid for in part.
        let part = match self.points.get(paid) {
            Some(next) if paid > 0 => (next.earned - last.earned) * ((budget - last.cost) / (next.cost - last.cost)),
            _ => 0.0,
        };
        self.granularity.round_down((last.earned + part).min(self.most))
    }
}

/// A floor, found by bisection: a cost below which no seeds win. `could_win` must be true of every budget within which
/// some seeds win, and the kept seeds alone must lose. `known` is the cost of seeds that win.
pub(crate) fn least_budget(problem: Problem, known: f64, could_win: impl Fn(f64) -> bool) -> f64 {
    let is_count = !problem.constraints.has_costs();
    let mut losing = problem.kept_cost();
    if !is_count && could_win(losing) {
        return losing;
    }
    let mut open = known;
    for _ in 0..BISECTIONS {
        let middle = if is_count { ((losing + open) / 2.0).floor() } else { (losing + open) / 2.0 };
        if middle <= losing || middle >= open {
            break;
        }
        if could_win(middle) { open = middle } else { losing = middle }
    }
    problem.constraints.next_cost(losing).min(known)
}
