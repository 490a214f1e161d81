//! The shape of every proof here: a constant and a dual value for each user, whose sum over a seed set is at least what
//! that set earns. The best sum within a budget is a ceiling, and the least budget for a given sum is a floor.

use crate::problem::prepared::Problem;

/// Halving a range of budgets this often leaves only rounding.
const BISECTIONS: usize = 60;

/// What seeds can earn, by the budget.
pub(crate) struct BoundByBudget {
    /// The largest budget for which it holds.
    pub budget: f64,
    /// At least what seeds earn that cost this much, kept ones included. Both rise, and between two points it is linear.
    points: Vec<Point>,
    /// Nothing earns more than this.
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
    /// A multiple that is this near a whole number is taken for one.
    pub const TOLERANCE: f64 = 1e-12;

    /// The most that can be earned under this bound.
    pub fn round_down(self, bound: f64) -> f64 {
        match self.0 {
            Some(granularity) => ((bound / granularity * (1.0 + 2.0 * Self::TOLERANCE)).floor() * granularity).max(0.0),
            None => bound,
        }
    }
}

impl BoundByBudget {
    /// From a dual bound that holds within this budget, where nothing earns more than `most`.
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

    /// At least what any seeds within this budget earn.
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

/// A cost below which no seeds win. `could_win` must never deny a budget within which some do, and the kept seeds alone
/// must lose. `known` is the cost of seeds that win.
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
