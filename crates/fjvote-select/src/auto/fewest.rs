//! The cheapest win: grow until the target wins, then ask for less and less, while a floor rises from below.

use fjvote_graph::Cancelled;
use tracing::debug;

use crate::auto::effort::Effort;
use crate::auto::floor::{Advice, Floor};
use crate::auto::linear;
use crate::auto::plan::Plan;
use crate::auto::rank::Search;
use crate::auto::seats::{self, SeatProof, SeatSearch};
use crate::auto::tuning::{self, SETS_FOR_A_TRY, TRIES};
use crate::objective::criterion::Criterion;
use crate::objective::offers::Stepwise;
use crate::objective::seats::Seats;
use crate::problem::weights::Weights;
use crate::question::fits;
use crate::search::win::{self, PrefixRange};
use crate::search::{exhaustive, greedy, swaps};

/// A budget of costs is halved this often in search of the least at which given seeds win.
const HALVINGS: usize = 16;

pub(crate) struct Won {
    pub seeds: Vec<u32>,
    /// No seeds that cost less win.
    pub floor: f64,
}

/// The cheapest win so far and the floor under it, which close in on each other.
struct Descent<'a> {
    criterion: &'a Criterion<'a>,
    effort: Effort,
    won: Won,
}

/// Given that the kept seeds lose. If seeding everybody does too, so may the answer, but its floor holds.
pub(crate) fn win(criterion: &Criterion, effort: Effort) -> Result<Won, Cancelled> {
    let objective = &criterion.objective;
    let mut won = if let Some(weights) = objective.linear() {
        by_weights(criterion, weights, effort)?
    } else if let Some(score) = objective.stepwise() {
        debug!(%effort, "auto grows a win in rounds of pushes, since the score has thresholds");
        by_thresholds(criterion, score, effort)?
    } else if let Some(score) = objective.seats() {
        debug!(%effort, "auto grows a win district by district, since the score is seats");
        by_seats(criterion, score, effort)?
    } else {
        debug!("auto grows a win by exact greedy, since the score offers neither weights nor thresholds");
        let mut descent = Descent::new(criterion, by_greedy(criterion)?, effort)?;
        descent.descend(|seeds, _| Ok(seeds))?;
        descent.won
    };
    won.seeds = swaps::reorder(criterion, won.seeds)?;
    Ok(won)
}

fn by_greedy(criterion: &Criterion) -> Result<PrefixRange, Cancelled> {
    let problem = criterion.problem;
    let seeds = greedy::until(criterion, &|opinions| criterion.is_met_at(opinions))?;
    Ok(PrefixRange { seeds: problem.constraints.with_everybody(seeds), losing: problem.kept().len() })
}

fn by_weights(criterion: &Criterion, weights: Weights, effort: Effort) -> Result<Won, Cancelled> {
    let problem = criterion.problem;
    let range = if linear::affords_greedy(problem, f64::INFINITY) {
        debug!("auto grows a win by exact lazy greedy, since the graph is small");
        by_greedy(criterion)?
    } else {
        debug!("auto grows a win in rounds of backward pushes, since exact greedy would take too long");
        linear::grow_to_win(criterion, weights)?
    };
    let mut descent = Descent::new(criterion, range, effort)?;
    descent.raise_floor(linear::floor(criterion, weights, &descent.won.seeds)?);
    descent.descend(|seeds, budget| {
        // With equal costs, the first seeds of greedy are greedy's own answer.
        if problem.constraints.has_costs() {
            Ok(linear::select(criterion, weights, budget, Effort::Fast)?.seeds)
        } else {
            Ok(seeds)
        }
    })?;
    Ok(descent.won)
}

fn by_thresholds(criterion: &Criterion, score: &dyn Stepwise, effort: Effort) -> Result<Won, Cancelled> {
    let start = criterion.start();
    let search = Search::new(criterion, &start, f64::INFINITY, effort.plans()[0]);
    let mut descent = Descent::new(criterion, search.grow_to_win()?, effort)?;
    let mut floor = Floor::new(criterion, score, &start);
    for &plan in effort.plans() {
        let proof_plan = plan.scaled(tuning::FLOOR_SHARE);
        for proof in 0..plan.floor_proofs {
            if descent.is_settled() {
                break;
            }
            let advice = floor.raise(&descent.won.seeds, proof_plan)?;
            descent.raise_floor(floor.cost(descent.cost()));
            if proof == 0 && !descent.is_settled() {
                descent.follow(search, advice.as_ref(), plan)?;
            }
        }
    }
    Ok(descent.won)
}

fn by_seats(criterion: &Criterion, score: &Seats, effort: Effort) -> Result<Won, Cancelled> {
    let problem = criterion.problem;
    let start = criterion.start();
    let search = SeatSearch { criterion, score, start: &start, plan: effort.plans()[0] };
    let mut descent = Descent::new(criterion, search.grow_to_win()?, effort)?;
    let mut proofs: Vec<SeatProof> = Vec::new();
    for &plan in effort.plans() {
        let search = SeatSearch { plan, ..search };
        for proof in 0..plan.floor_proofs.min(tuning::SEAT_FLOOR_PROOFS) {
            let mut opening = None;
            if proof == 0 && !descent.is_settled() {
                // The search comes before the first proof, and goes on after it by that proof's dual values.
                let mut planned = search.opening(problem.constraints.just_below(descent.cost()))?;
                descent.bisect(|budget| planned.best_within(budget))?;
                opening = Some(planned);
            }
            if descent.is_settled() {
                break;
            }
            // A proof is tightest at its own budget, so the second is near the floor that the first gave.
            let highest = problem.constraints.just_below(descent.cost());
            let budget = if proof == 0 {
                highest
            } else {
                highest.min(descent.won.floor + tuning::FLOOR_STEP * (highest - descent.won.floor))
            };
            proofs.push(SeatProof::new(search, budget.max(problem.kept_cost()), &descent.won.seeds)?);
            descent.raise_floor(seats::floor(criterion, &start, &proofs, descent.cost()));
            if let Some(mut opening) = opening.filter(|_| !descent.is_settled()) {
                if let Some(duals) = proofs.last().and_then(|proof| proof.duals.as_ref())
                    && opening.search_parts(&descent.won.seeds, duals)?
                {
                    descent.bisect(|budget| Ok(opening.by_menus(budget)))?;
                }
                descent.descend(|seeds, budget| search.improve(seeds, budget))?;
            }
        }
    }
    Ok(descent.won)
}

impl<'a> Descent<'a> {
    fn new(criterion: &'a Criterion<'a>, range: PrefixRange, effort: Effort) -> Result<Self, Cancelled> {
        let problem = criterion.problem;
        // The kept seeds lose, so with equal costs it takes one more.
        let floor = problem.kept_cost() + f64::from(!problem.constraints.has_costs());
        let mut descent = Self { criterion, effort, won: Won { seeds: Vec::new(), floor } };
        descent.won.seeds = descent.tidy(range)?;
        if !criterion.is_monotone() && !criterion.is_met_by(&descent.won.seeds)? {
            // Nothing has won. What is left is to try among smaller sets, and to prove a floor under those.
            descent.won.seeds.truncate(problem.kept().len() + tuning::SEEDS_WITHOUT_A_WIN);
        }
        Ok(descent)
    }

    fn cost(&self) -> f64 {
        self.criterion.problem.constraints.total_cost(&self.won.seeds)
    }

    fn raise_floor(&mut self, floor: f64) {
        self.won.floor = self.won.floor.max(floor);
    }

    /// Whether nothing cheaper can win.
    fn is_settled(&self) -> bool {
        self.won.floor >= self.cost() || self.won.floor > self.criterion.problem.constraints.just_below(self.cost())
    }

    fn tidy(&self, range: PrefixRange) -> Result<Vec<u32>, Cancelled> {
        let tries = self.criterion.problem.affordable_sets() as usize;
        win::prune(self.criterion, win::shortest_prefix(self.criterion, range)?, tries)
    }

    /// Keeps these seeds, which must cost less than the best, if they win.
    fn consider(&mut self, seeds: Vec<u32>) -> Result<bool, Cancelled> {
        let wins = self.criterion.is_met_by(&seeds)?;
        if wins {
            self.won.seeds = self.tidy(PrefixRange { seeds, losing: self.criterion.problem.kept().len() })?;
        }
        Ok(wins)
    }

    /// Searches where the proof points.
    fn follow(&mut self, search: Search, advice: Option<&Advice>, plan: Plan) -> Result<(), Cancelled> {
        let problem = self.criterion.problem;
        let duals = advice.map(|advice| &advice.duals[..]);
        let search = Search { plan, duals, budget: problem.constraints.just_below(self.cost()), ..search };
        let thresholds = self.criterion.thresholds(search.start, search.start);
        if let Some(allocation) = search.divide(&thresholds, &self.won.seeds)? {
            self.bisect(|budget| Ok(allocation.seeds(budget)))?;
        }
        // Other starts are tried only when the best seeds cannot be cut, and then a few times at most.
        let mut explorations = plan.explorations;
        self.descend(|seeds, budget| {
            let search = Search { budget, ..search };
            let best = search.improve(search.attempt(seeds)?, tuning::FIRST_STREAM)?;
            if search.criterion.goal.is_met(&best.standing) || explorations == 0 {
                return Ok(best.state.seeds);
            }
            explorations -= 1;
            let mut rounded = advice.map_or(Vec::new(), |advice| advice.rounded.clone());
            while !rounded.is_empty() && !fits(problem.kept_cost() + problem.constraints.total_cost(&rounded), budget) {
                rounded.pop();
            }
            Ok(search.explore(best, &rounded, &|standing| search.criterion.goal.is_met(standing))?.state.seeds)
        })
    }

    /// Looks for the least budget at which `choose` gives seeds that win.
    fn bisect(&mut self, mut choose: impl FnMut(f64) -> Result<Vec<u32>, Cancelled>) -> Result<(), Cancelled> {
        let constraints = self.criterion.problem.constraints;
        let mut least = self.won.floor;
        for halving in 0..HALVINGS {
            let highest = constraints.just_below(self.cost());
            if least > highest || self.is_settled() {
                break;
            }
            let budget = if halving == 0 { highest } else { (least + highest) / 2.0 };
            if !self.consider(choose(budget)?)? {
                least = constraints.next_cost(budget);
            }
        }
        Ok(())
    }

    /// Asks for a little less than the best so far, and for more again if that was too little. `improve` is given the
    /// first seeds that fit a budget, and returns seeds that put the target as far ahead as it can.
    fn descend(
        &mut self,
        mut improve: impl FnMut(Vec<u32>, f64) -> Result<Vec<u32>, Cancelled>,
    ) -> Result<(), Cancelled> {
        let problem = self.criterion.problem;
        let constraints = problem.constraints;
        // The highest budget at which a try has failed.
        let mut failed = f64::NEG_INFINITY;
        // How much less to ask for: twice the last saving, and half as much after a failure.
        let mut cut: f64 = 0.0;
        let tries = (problem.affordable_sets() as usize / SETS_FOR_A_TRY).clamp(*TRIES.start(), *TRIES.end());
        for _ in 0..tries {
            let cost = self.cost();
            // No try goes more than halfway down to what has failed, or to the floor.
            let wanted = cost - cut.min((cost - failed.max(self.won.floor)) / 2.0);
            let wanted = if constraints.has_costs() { wanted } else { wanted.ceil() };
            let budget = wanted.min(constraints.just_below(cost));
            if self.is_settled() || budget <= failed || !fits(problem.kept_cost(), budget) {
                break;
            }
            // Trying every set settles a budget either way. Where there are too many, a failure proves nothing.
            let wins = match exhaustive::try_all(self.criterion, budget, self.effort.exhaustive_share())? {
                Some(all) if all.any_meets_goal => self.consider(swaps::reorder(self.criterion, all.best)?)?,
                Some(_) => {
                    self.raise_floor(constraints.next_cost(budget).min(cost));
                    // The next try may settle it altogether.
                    cut = 0.0;
                    false
                }
                None => {
                    let mut seeds = self.won.seeds.clone();
                    while !fits(constraints.total_cost(&seeds), budget) {
                        seeds.pop();
                    }
                    seeds = improve(seeds, budget)?;
                    if problem.affords(problem.model.layout().len() as f64) && !self.criterion.is_met_by(&seeds)? {
                        seeds = swaps::improve(self.criterion, seeds, budget)?;
                    }
                    self.consider(seeds)?
                }
            };
            debug!(best = cost, budget, wins, "auto tried for a cheaper win");
            if wins {
                cut = 2.0 * (cost - self.cost());
            } else {
                failed = budget;
                cut /= 2.0;
            }
        }
        Ok(())
    }
}
