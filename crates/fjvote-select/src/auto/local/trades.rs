//! Spending a budget on a board. Errands serve one district at a time, and a knapsack chooses among them. Greedy on part
//! dual value finds the seeds that serve many districts a little. Trades then mix the two.

use std::collections::BinaryHeap;

use fjvote_graph::Cancelled;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Dxsm;
use rayon::prelude::*;

use crate::auto::knapsack::{Knapsack, Menu};
use crate::auto::local::board::{Board, District};
use crate::auto::tuning::{self, PROGRESS_CREDIT, SEAT_POWERS};
use crate::problem::constraints::Spending;
use crate::problem::ranking::Ranked;
use crate::question::fits;

/// The most seeds that a trade drops at random.
const MOST_DROPPED: usize = 3;

/// Greedy values every prospect afresh this often.
const STAGES: usize = 4;

/// The prospects that one task values.
const TASK: usize = 64;

/// Progress in a greedy start: where progress counts in proportion, and where it goes by a higher power.
const PROPORTIONAL_PROGRESS_CREDIT: f64 = 1.0;
const POWERED_PROGRESS_CREDIT: f64 = 2.0 * PROGRESS_CREDIT;

/// Progress for seeds that only fill what is left of a budget.
const FILLING_PROGRESS_CREDIT: f64 = 1e-3;

/// The power of the progress by which those seeds are chosen.
const FILLING_POWER: i32 = 2;

/// How a budget is spent.
#[derive(Clone, Copy)]
enum Approach {
    ByErrands,
    /// Greedy on this power of the progress, and then errands.
    GreedyFirst {
        power: i32,
    },
}

/// What an approach led to.
struct Outcome {
    seats: f64,
    snapshot: Vec<(u32, f32)>,
}

/// A board, and what is known of its errands under one budget.
struct Spender<'b, 'a> {
    board: &'b mut Board<'a>,
    budget: f64,
    /// The board's work at which to stop trying more.
    limit: usize,
    /// The districts, most promising first.
    order: Vec<usize>,
    /// For each district, the errands that were last found.
    known: Vec<Option<Errands>>,
    /// Whether each district may be within reach of the whole budget.
    is_within_reach: Vec<bool>,
}

#[derive(Clone)]
struct Errands {
    menu: Menu,
    /// How often the district had changed when they were found, and the most that they were allowed to cost.
    changes: usize,
    remaining: f64,
}

impl Board<'_> {
    /// Seed sets within the budget, the one that is expected to be best first. They come from the board's own seeds, to
    /// which it then goes back. It reads about `work` entries, and each `stream` makes other choices.
    pub fn propose(&mut self, budget: f64, work: f64, stream: u64) -> Result<Vec<Vec<u32>>, Cancelled> {
        let limit = self.work + work as usize;
        let own = self.snapshot();
        let mut spender = Spender::new(self, budget, limit);
        let mut outcomes: Vec<Outcome> = Vec::new();
        let greedy = SEAT_POWERS.map(|power| Approach::GreedyFirst { power });
        for approach in [Approach::ByErrands].into_iter().chain(greedy) {
            spender.board.problem.model.monitor.check()?;
            spender.board.restore(&own);
            spender.prune();
            spender.fill(approach);
            outcomes.push(Outcome { seats: spender.board.seats, snapshot: spender.board.snapshot() });
            // Both kinds of start are always tried.
            if matches!(approach, Approach::GreedyFirst { .. }) && spender.board.work > limit {
                break;
            }
        }
        // Trades go on from the best. The board may misjudge, so the others are proposed too.
        outcomes.sort_by(|a, b| b.seats.total_cmp(&a.seats));
        spender.board.restore(&outcomes[0].snapshot);
        spender.trade(stream)?;
        let mut sets = vec![spender.topped_up()];
        for outcome in outcomes {
            spender.board.restore(&outcome.snapshot);
            let seeds = spender.topped_up();
            if !sets.contains(&seeds) {
                sets.push(seeds);
            }
        }
        self.restore(&own);
        Ok(sets)
    }
}

impl<'b, 'a> Spender<'b, 'a> {
    fn new(board: &'b mut Board<'a>, budget: f64, limit: usize) -> Self {
        let count = board.districts.len();
        let promises: Vec<f64> = (0..count).map(|district| board.promise(district, budget)).collect();
        let mut order: Vec<usize> = (0..count).collect();
        order.sort_by(|&a, &b| promises[b].total_cmp(&promises[a]));
        let remaining = Spending { spent: board.fixed_cost(), budget }.remaining();
        let mut spender =
            Self { board, budget, limit, order, known: vec![None; count], is_within_reach: vec![true; count] };
        for (district, menu) in spender.menus(remaining) {
            spender.is_within_reach[district] =
                !menu.0.is_empty() || spender.board.districts[district].course.seats_at(0.0) > 0.0;
        }
        // The board can be too modest, so with nothing in reach it goes for what is nearest.
        if !spender.is_within_reach.contains(&true) {
            spender.is_within_reach.fill(true);
        }
        spender
    }

    fn spending(&self) -> Spending {
        Spending { spent: self.board.spent, budget: self.budget }
    }

    /// Those that cost no more than this.
    fn errands(&mut self, district: usize, remaining: f64) -> Menu {
        let changes = self.board.districts[district].changes;
        let known =
            self.known[district].take().filter(|known| known.changes == changes && known.remaining >= remaining);
        let budget = self.budget.min(self.board.fixed_cost() + remaining);
        let known = known.unwrap_or_else(|| Errands { menu: self.board.errands(district, budget), changes, remaining });
        let mut menu = self.known[district].insert(known).menu.clone();
        menu.0.retain(|offer| fits(offer.cost, remaining));
        menu
    }

    /// The errands of the districts within reach. Once the work is spent, it stops with enough to fill the room a few
    /// times over.
    fn menus(&mut self, remaining: f64) -> Vec<(usize, Menu)> {
        let mut menus = Vec::new();
        let mut tried = 0.0;
        for district in self.order.clone() {
            if self.board.work > self.limit && tried >= tuning::ROOMS_OF_ERRANDS * remaining {
                break;
            }
            if self.is_within_reach[district] {
                let menu = self.errands(district, remaining);
                let District { course, earned, .. } = self.board.districts[district];
                // A district that has seats left to give, and no errand, counts as one that takes the whole room.
                let in_vain = if earned <= course.need() && course.seats() > 0.0 { remaining } else { 0.0 };
                tried += menu.0.last().map_or(in_vain, |offer| offer.cost);
                menus.push((district, menu));
            }
        }
        menus.sort_by_key(|&(district, _)| district);
        menus
    }

    /// Spends the rest of the budget.
    fn fill(&mut self, approach: Approach) {
        if let Approach::GreedyFirst { power } = approach {
            let progress_credit = if power == 1 { PROPORTIONAL_PROGRESS_CREDIT } else { POWERED_PROGRESS_CREDIT };
            self.greedy(progress_credit, power);
            self.prune();
        }
        // Errands overlap, so a pass often costs less than was planned, and another can follow.
        while self.run_errands() {
            self.prune();
            if self.board.work > self.limit {
                break;
            }
        }
    }

    /// The errands that the knapsack chooses. Tells whether they gained.
    fn run_errands(&mut self) -> bool {
        let remaining = self.spending().remaining();
        let mut menus = Vec::new();
        for (district, mut menu) in self.menus(remaining) {
            // The knapsack has only to say which districts, and how many seats of each.
            for offer in &mut menu.0 {
                offer.seeds = vec![district as u32];
            }
            menus.extend((!menu.0.is_empty()).then_some(menu));
        }
        let knapsack = Knapsack::new(menus, remaining, self.board.problem.constraints.granularity);
        self.board.work += knapsack.size();
        let before = self.board.seats;
        for planned in knapsack.offers_within(remaining) {
            // Earlier errands may have done part of this one.
            let offers = self.errands(planned.seeds[0] as usize, self.spending().remaining()).0;
            let offer = offers.iter().rfind(|offer| offer.earned <= planned.earned).or(offers.first());
            for slot in offer.map_or(Vec::new(), |offer| offer.seeds.clone()) {
                if self.board.is_open(slot, self.spending()) {
                    self.board.add(slot);
                }
            }
        }
        self.board.seats > before
    }

    /// Drops the seeds that no seat depends on, latest first.
    fn prune(&mut self) {
        for slot in self.board.chosen.clone().into_iter().rev() {
            if self.board.is_spare(slot) {
                self.board.remove(slot);
            }
        }
    }

    /// The seats that a prospect would turn, with this dual value for its progress in the districts within reach.
    /// With it comes the work that it took.
    fn ranked(&self, slot: u32, progress_credit: f64, power: i32) -> (Ranked, usize) {
        let mut worth = 0.0;
        let mut work = 0;
        for piece in self.board.players[slot as usize].pieces.clone() {
            let district = self.board.pieces[piece].district as usize;
            let District { course, earned, .. } = self.board.districts[district];
            if self.is_within_reach[district] && earned <= course.need() {
                work += self.board.size(piece);
                let more = self.board.yield_of(piece);
                worth += course.seats_at(earned + more.sure) - course.seats_at(earned);
                worth += progress_credit
                    * (course.progress(earned + more.sure, earned + more.hoped, power)
                        - course.progress(earned, earned, power));
            }
        }
        (self.board.problem.constraints.ranked(worth, self.board.players[slot as usize].place), work)
    }

    /// Lazy greedy until the budget is spent.
    fn greedy(&mut self, progress_credit: f64, power: i32) {
        let start = self.board.spent;
        for stage in 1..=STAGES {
            let end = start + (self.budget - start) * stage as f64 / STAGES as f64;
            if self.board.spent >= end && stage < STAGES {
                continue;
            }
            let open: Vec<u32> = (0..self.board.players.len() as u32)
                .filter(|&slot| self.board.is_open(slot, self.spending()))
                .collect();
            let values: Vec<(Ranked, usize)> =
                open.par_iter().with_min_len(TASK).map(|&slot| self.ranked(slot, progress_credit, power)).collect();
            self.board.work += values.iter().map(|(_, work)| work).sum::<usize>();
            let mut queue: BinaryHeap<(Ranked, u32)> = values.into_iter().map(|(ranked, _)| ranked).zip(open).collect();
            while (self.board.spent < end || stage == STAGES)
                && let Some((_, slot)) = queue.pop().filter(|(top, _)| top.key > 0.0)
            {
                if !self.board.is_open(slot, self.spending()) {
                    continue;
                }
                let (fresh, work) = self.ranked(slot, progress_credit, power);
                self.board.work += work;
                if fresh.key > 0.0 && queue.peek().is_none_or(|(next, _)| fresh.key >= next.key) {
                    self.board.add(slot);
                } else {
                    queue.push((fresh, slot));
                }
            }
        }
    }

    /// The seeds, with what is left of the budget spent on the nearest districts, which a sweep may find turned after all.
    fn topped_up(&mut self) -> Vec<u32> {
        self.greedy(FILLING_PROGRESS_CREDIT, FILLING_POWER);
        self.board.seeds()
    }

    /// Drops some seeds, perhaps forces others in, and fills up again. A trade stays unless it loses seats or money.
    fn trade(&mut self, stream: u64) -> Result<(), Cancelled> {
        let mut rng = Pcg64Dxsm::seed_from_u64(stream);
        let all: f64 = self.board.districts.iter().map(|district| district.course.seats()).sum();
        let mut idle = 0;
        while idle < tuning::PATIENCE
            && self.board.work < self.limit
            && self.board.seats < all
            && !self.board.players.is_empty()
        {
            self.board.problem.model.monitor.check()?;
            let seats = self.board.seats;
            let spent = self.board.spent;
            let before = self.board.snapshot();
            for _ in 0..rng.random_range(1..=MOST_DROPPED) {
                self.drop_one(&mut rng);
            }
            // The cube favours the first slots, which promise most.
            let outsider = (rng.random::<f64>().powi(3) * self.board.players.len() as f64) as u32;
            if rng.random_bool(0.5) && self.board.is_open(outsider, self.spending()) {
                self.board.add(outsider);
            }
            let approach = if rng.random_bool(0.5) {
                Approach::GreedyFirst { power: SEAT_POWERS[rng.random_range(0..SEAT_POWERS.len())] }
            } else {
                Approach::ByErrands
            };
            self.fill(approach);
            self.prune();
            // With equal seats it is better if it costs less, and worse if it costs more, beyond rounding.
            let is_better = self.board.seats > seats || (self.board.seats == seats && !fits(spent, self.board.spent));
            idle = if is_better { 0 } else { idle + 1 };
            if self.board.seats < seats || (self.board.seats == seats && !fits(self.board.spent, spent)) {
                self.board.restore(&before);
            }
        }
        Ok(())
    }

    /// With it go the seeds that paid only together with it.
    fn drop_one(&mut self, rng: &mut Pcg64Dxsm) {
        if !self.board.chosen.is_empty() {
            self.board.remove(self.board.chosen[rng.random_range(0..self.board.chosen.len())]);
            self.prune();
        }
    }
}
