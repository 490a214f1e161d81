//! The search for seats. Boards propose seeds, and sweeps accept or reject them.

use fjvote_graph::Cancelled;
use tracing::debug;

use crate::auto::batch::Batch;
use crate::auto::knapsack::{Knapsack, Menu};
use crate::auto::local::board::Board;
use crate::auto::local::course::Course;
use crate::auto::local::errands::List;
use crate::auto::local::screen::Scope;
use crate::auto::plan::Plan;
use crate::auto::seats::exact::Exact;
use crate::auto::seats::separate::Separate;
use crate::auto::tuning;
use crate::objective::criterion::Criterion;
use crate::objective::seats::Seats;
use crate::objective::standing::Standing;
use crate::problem::constraints::NEXT_TO_NOTHING;
use crate::problem::target::State;
use crate::proof::rank::columns::LANE_SPEED;
use crate::search::win::PrefixRange;

/// The seed sets whose standings are held at a time.
const PROBES_AT_A_TIME: usize = 64;

#[derive(Clone, Copy)]
pub(in crate::auto) struct SeatSearch<'a> {
    pub criterion: &'a Criterion<'a>,
    pub score: &'a Seats<'a>,
    /// The standing before any seed was chosen.
    pub start: &'a Standing,
    pub plan: Plan,
}

/// What is known before any seed is chosen, for one budget and all smaller ones.
pub(in crate::auto) struct Opening<'a> {
    search: SeatSearch<'a>,
    budget: f64,
    courses: Vec<Course>,
    board: Board<'a>,
    /// For each district, what its seats cost on their own. They are empty where no sweeps could be spared to measure that.
    menus: Vec<Menu>,
}

/// The search for the shortest prefix of a list that gives all its district's seats.
struct Probe {
    list: List,
    menu: Menu,
    /// A length that is too short, the next to try, and one that is enough or beyond the list.
    short: usize,
    next: usize,
    enough: usize,
}

impl<'a> SeatSearch<'a> {
    pub fn opening(self, budget: f64) -> Result<Opening<'a>, Cancelled> {
        let _stage = tracing::info_span!("planning for each district").entered();
        let problem = self.criterion.problem;
        problem.model.monitor.progress("planning for each district", 0, 0);
        let courses = Course::all(self.score, self.criterion.goal, self.start, self.start);
        let mut board = Board::new(self.scope(problem.baseline, budget), self.score, &courses)?;
        let counting = tuning::COUNT_COST * (problem.model.layout().len() * self.score.local_score.width()) as f64;
        let set_work = problem.set_work() / LANE_SPEED + counting;
        let affordable = (self.plan.parts.on(problem) / (tuning::PROBES_FOR_A_LIST * set_work)) as usize;
        let mut menus = Vec::new();
        if affordable >= tuning::FEWEST_LISTS.min(courses.len()) {
            menus = self.measure(board.lists(budget), &courses, affordable)?;
            let exact = Exact { criterion: self.criterion, start: self.start, courses: &courses, budget };
            let more = exact.menus(problem.affordable_sets() as usize)?;
            menus.iter_mut().zip(more.into_iter().flatten()).for_each(|(known, more)| known.merge(more));
        }
        Ok(Opening { search: self, budget, courses, board, menus })
    }

    /// Around a state whose chosen seeds may all go.
    fn scope<'b>(&self, state: &'b State, budget: f64) -> Scope<'b>
    where
        'a: 'b,
    {
        let problem = self.criterion.problem;
        let push_work = tuning::SEAT_PUSHES * self.plan.pushes.on(problem).max(problem.model.limits.push_work);
        let batch = Batch::all(budget, problem.kept_cost());
        Scope {
            problem,
            state,
            fixed: problem.kept().len(),
            batch,
            duals: None,
            push_work,
            near_share: tuning::NEAR_SHARE,
        }
    }

    fn board_work(&self) -> f64 {
        tuning::BOARD_WORK * self.plan.exchanges.on(self.criterion.problem)
    }

    /// A menu for each district: by exact sweeps for the most promising `count` lists, and for the others as the board expects.
    fn measure(&self, mut lists: Vec<List>, courses: &[Course], count: usize) -> Result<Vec<Menu>, Cancelled> {
        let problem = self.criterion.problem;
        let promise =
            |list: &List| list.expected.0.last().map_or(0.0, |offer| offer.earned / offer.cost.max(NEXT_TO_NOTHING));
        lists.sort_by(|a, b| promise(b).total_cmp(&promise(a)));
        let unmeasured = lists.split_off(count.min(lists.len()));
        debug!(measured = lists.len(), others = unmeasured.len(), "auto sweeps the seeds for each district on its own");
        let probe = |list: List| Probe {
            menu: Menu::default(),
            short: 0,
            next: list.length.max(1),
            enough: list.places.len() + 1,
            list,
        };
        let mut probes: Vec<Probe> = lists.into_iter().map(probe).collect();
        for round in 0.. {
            let mut open: Vec<&mut Probe> = probes.iter_mut().filter(|probe| probe.enough - probe.short > 1).collect();
            if open.is_empty() {
                break;
            }
            for open in open.chunks_mut(PROBES_AT_A_TIME) {
                let sets: Vec<Vec<u32>> =
                    open.iter().map(|probe| [problem.kept(), &probe.list.places[..probe.next]].concat()).collect();
                for (probe, standing) in open.iter_mut().zip(self.criterion.standings_of(&sets)?) {
                    let district = probe.list.district;
                    let seats =
                        courses[district].seats_between(&self.start.districts[district], &standing.districts[district]);
                    let seeds = &probe.list.places[..probe.next];
                    probe.menu.consider(problem.constraints.total_cost(seeds), seats, || seeds.to_vec());
                    probe.narrow(seats >= courses[district].seats(), round);
                }
            }
        }
        let mut menus = vec![Menu::default(); courses.len()];
        for probe in probes {
            menus[probe.list.district] = probe.menu;
        }
        for list in unmeasured {
            menus[list.district] = list.expected;
        }
        Ok(menus)
    }

    /// Seeds that meet the goal, from larger and larger budgets.
    pub fn grow_to_win(self) -> Result<PrefixRange, Cancelled> {
        let problem = self.criterion.problem;
        let losing = problem.kept().len();
        let everybody = problem.constraints.with_everybody(problem.kept().to_vec());
        let most = problem.constraints.total_cost(&everybody);
        // At first, what the first round toward any win may spend.
        let mut remaining = Batch::toward(problem, &[], 0.0).cost;
        loop {
            let budget = most.min(problem.kept_cost() + remaining);
            let seeds = self.opening(budget)?.best_within(budget)?;
            // A board can misjudge a little in every district, and then more budget would not help it.
            let seeds = self.improve(seeds, budget)?;
            if self.criterion.is_met_by(&seeds)? {
                return Ok(PrefixRange { seeds, losing });
            }
            if budget >= most {
                return Ok(PrefixRange { seeds: problem.constraints.with_everybody(seeds), losing });
            }
            remaining *= 1.0 + tuning::BATCH_GROWTH;
        }
    }

    /// Improves seeds until they meet the goal, or sweeps confirm no more gain.
    pub fn improve(&self, seeds: Vec<u32>, budget: f64) -> Result<Vec<u32>, Cancelled> {
        self.improve_until(seeds, budget, &|standing| self.criterion.goal.is_met(standing))
    }

    /// How many rounds of [`SeatSearch::improve_until`] the plan pays for.
    pub fn affordable_rounds(&self) -> usize {
        let problem = self.criterion.problem;
        let round_work = problem.sweep_work() + tuning::SKETCH_COST * problem.model.layout().len() as f64;
        (self.plan.rounds.on(problem) / round_work) as usize
    }

    /// Each round draws a board around the latest seeds, where what they have earned is known exactly.
    pub fn improve_until(
        &self,
        mut best: Vec<u32>,
        budget: f64,
        is_enough: &dyn Fn(&Standing) -> bool,
    ) -> Result<Vec<u32>, Cancelled> {
        let Criterion { problem, objective, goal } = self.criterion;
        let rounds = self.affordable_rounds().clamp(1, self.plan.most_rounds);
        let mut state = problem.model.target.state(best.clone())?;
        let mut now = objective.standing(&state.opinions);
        let mut reached = now.clone();
        let mut failures = 0;
        for round in 0..rounds as u64 {
            if is_enough(&reached) || failures == self.plan.failures {
                break;
            }
            problem.model.monitor.progress("improving the seeds", round, rounds as u64);
            let courses = Course::all(self.score, *goal, &now, self.start);
            // The first stream is the opening's.
            let stream = 1 + round;
            let scope = self.scope(&state, budget);
            let sets = Board::new(scope, self.score, &courses)?.propose(budget, self.board_work(), stream)?;
            state = problem.model.target.state(self.pick(sets)?)?;
            now = objective.standing(&state.opinions);
            debug!(
                round,
                best = goal.primary_merit(&reached),
                found = goal.primary_merit(&now),
                "auto drew a board around its seeds"
            );
            failures += 1;
            if goal.merit(&now).beats(&goal.merit(&reached)) {
                // Coming nearer to a seat is kept, but only a seat resets the count.
                failures = if goal.primary_merit(&now) > goal.primary_merit(&reached) { 0 } else { failures };
                best.clone_from(&state.seeds);
                reached = now.clone();
            } else if failures % 2 == 0 {
                // A proposal that fell short has had one round of its own, in which to mend what was misjudged.
                state = problem.model.target.state(best.clone())?;
                now = reached.clone();
            }
        }
        Ok(best)
    }

    /// The best by exact sweeps. Where those are dear, it is the better of the first two.
    fn pick(&self, mut sets: Vec<Vec<u32>>) -> Result<Vec<u32>, Cancelled> {
        if !self.criterion.problem.affords(sets.len() as f64) {
            sets.truncate(2);
        }
        if sets.len() == 1 { Ok(sets.remove(0)) } else { self.criterion.best_set(sets) }
    }
}

impl Probe {
    /// The board is seldom off by much, so the steps from its guess start at 1 and double.
    fn narrow(&mut self, is_enough: bool, round: u32) {
        if is_enough {
            self.enough = self.next
        } else {
            self.short = self.next
        }
        let step = 2usize.saturating_pow(round).min((self.enough - self.short) / 2);
        self.next = if is_enough { self.enough - step } else { self.short + step };
    }
}

impl Opening<'_> {
    /// The best seeds that are found within a budget, the kept ones first.
    pub fn best_within(&mut self, budget: f64) -> Result<Vec<u32>, Cancelled> {
        let mut sets = self.board.propose(budget, self.search.board_work(), tuning::FIRST_STREAM)?;
        if !self.menus.is_empty() {
            sets.insert(0, self.by_menus(budget));
        }
        self.search.pick(sets)
    }

    /// The districts that a knapsack chooses, as if no seed served two.
    pub fn by_menus(&self, budget: f64) -> Vec<u32> {
        let problem = self.search.criterion.problem;
        let menus = self.menus.iter().filter(|menu| !menu.0.is_empty()).cloned().collect();
        let remaining = problem.constraints.spending(problem.kept(), budget).remaining();
        Knapsack::new(menus, remaining, problem.constraints.granularity).seeds(problem, budget)
    }

    /// Adds to the menus what small separate parts offer, in the order of a proof's `duals`. Tells whether such parts
    /// matter, to those or to these `seeds`.
    pub fn search_parts(&mut self, seeds: &[u32], duals: &[f32]) -> Result<bool, Cancelled> {
        let SeatSearch { criterion, score, plan, .. } = self.search;
        let problem = criterion.problem;
        let separate = Separate { problem, score, courses: &self.courses, budget: self.budget };
        let Some(menus) = separate.menus(&seeds[problem.kept().len()..], duals, plan.parts.on(problem))? else {
            return Ok(false);
        };
        if self.menus.is_empty() {
            // No sweeps could be spared, so every menu is the board's.
            self.menus = self.search.measure(self.board.lists(self.budget), &self.courses, 0)?;
        }
        for (known, more) in self.menus.iter_mut().zip(menus) {
            known.merge(more);
        }
        Ok(true)
    }
}
