//! Spending a budget on a board. Errands serve one district at a time, and a knapsack chooses among them. Greedy on part
//! credit finds the seeds that serve many districts a little. Trades then mix the two.

use std::collections::BinaryHeap;

use fjvote_graph::Cancelled;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Dxsm;

use crate::auto::effort::{self, CREDIT, SEAT_POWERS};
use crate::auto::knapsack::{Knapsack, Menu};
use crate::auto::local::board::Board;
use crate::problem::constraints::Purse;
use crate::problem::ranking::Ranked;
use crate::question::fits;

/// The most seeds that a trade drops at random.
const MOST_DROPPED: usize = 3;

/// Greedy values every prospect afresh this often.
const STAGES: usize = 4;

/// Part credit for seeds that only fill what is left of a budget.
const FILLING_CREDIT: f64 = 1e-3;

struct Spender<'b, 'a> {
    board: &'b mut Board<'a>,
    budget: f64,
    /// For each district, its errands and how often it had changed when they were found.
    known: Vec<Option<(usize, Menu)>>,
    /// Whether each district is within reach of the whole budget.
    is_within_reach: Vec<bool>,
}

impl Board<'_> {
    /// Seed sets within the budget, the one that is expected to be best first. They come from the board's own seeds, to
    /// which it then goes back. It reads about `work` entries, and each `stream` makes other choices.
    pub fn propose(&mut self, budget: f64, work: f64, stream: u64) -> Result<Vec<Vec<u32>>, Cancelled> {
        let limit = self.work + work as usize;
        let own = self.snapshot();
        let mut spender = Spender::new(self, budget);
        let mut outcomes = Vec::new();
        for power in [None].into_iter().chain(SEAT_POWERS.map(Some)) {
            spender.board.problem.model.monitor.check()?;
            spender.board.restore(&own);
            spender.prune();
            spender.fill(power, limit);
            outcomes.push((spender.board.seats, spender.board.snapshot()));
            // Both kinds of start are always tried.
            if power.is_some() && spender.board.work > limit {
                break;
            }
        }
        outcomes.sort_by(|(a, _), (b, _)| b.total_cmp(a));
        spender.board.restore(&outcomes[0].1);
        spender.trade(limit, stream)?;
        let mut sets = vec![spender.topped_up()];
        for (_, outcome) in outcomes {
            spender.board.restore(&outcome);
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
    fn new(board: &'b mut Board<'a>, budget: f64) -> Self {
        let count = board.districts.len();
        let mut spender = Self { board, budget, known: vec![None; count], is_within_reach: Vec::new() };
        let is_within_reach = |district: usize| {
            let course = &spender.board.districts[district].course;
            course.seats_at(0.0) > 0.0 || !spender.errands(district).0.is_empty()
        };
        spender.is_within_reach = (0..count).map(is_within_reach).collect();
        // The board can be too modest, so with nothing in reach it goes for what is nearest.
        if !spender.is_within_reach.contains(&true) {
            spender.is_within_reach.fill(true);
        }
        spender
    }

    fn purse(&self) -> Purse {
        Purse { spent: self.board.spent, budget: self.budget }
    }

    fn errands(&mut self, district: usize) -> &Menu {
        let changes = self.board.districts[district].changes;
        if self.known[district].as_ref().is_some_and(|(then, _)| *then != changes) {
            self.known[district] = None;
        }
        &self.known[district].get_or_insert_with(|| (changes, self.board.errands(district, self.budget))).1
    }

    /// Spends the rest of the budget: by errands alone, or first by greedy on this power of the progress.
    fn fill(&mut self, power: Option<i32>, limit: usize) {
        if let Some(power) = power {
            self.greedy(if power == 1 { 1.0 } else { 2.0 * CREDIT }, power);
            self.prune();
        }
        // Errands overlap, so a pass often costs less than was planned, and another can follow.
        while self.run_errands() {
            self.prune();
            if self.board.work > limit {
                break;
            }
        }
    }

    /// The errands that the knapsack chooses. Tells whether they gained.
    fn run_errands(&mut self) -> bool {
        let room = self.purse().room();
        let mut menus = Vec::new();
        for district in 0..self.known.len() {
            if self.is_within_reach[district] {
                let mut menu = self.errands(district).clone();
                menu.0.retain(|offer| fits(offer.cost, room));
                // The knapsack has only to say which districts, and how many seats of each.
                for offer in &mut menu.0 {
                    offer.seeds = vec![district as u32];
                }
                menus.extend((!menu.0.is_empty()).then_some(menu));
            }
        }
        let knapsack = Knapsack::new(menus, room, self.board.problem.constraints.grain);
        self.board.work += knapsack.size();
        let before = self.board.seats;
        for planned in knapsack.offers_within(room) {
            // Earlier errands may have done part of this one.
            let room = self.purse().room();
            let offers = &self.errands(planned.seeds[0] as usize).0;
            let offer = offers.iter().rfind(|offer| offer.earned <= planned.earned).or(offers.first());
            for slot in offer.filter(|offer| fits(offer.cost, room)).map_or(Vec::new(), |offer| offer.seeds.clone()) {
                if self.board.is_open(slot, self.purse()) {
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

    /// The seats that a prospect would turn, with this `credit` for its progress in the districts within reach.
    fn ranked(&mut self, slot: u32, credit: f64, power: i32) -> Ranked {
        let mut worth = 0.0;
        for piece in self.board.players[slot as usize].pieces.clone() {
            let district = self.board.pieces[piece].district as usize;
            let (course, earned) = (self.board.districts[district].course, self.board.districts[district].earned);
            if self.is_within_reach[district] && earned <= course.need() {
                let more = self.board.yield_of(piece);
                worth += course.seats_at(earned + more.sure) - course.seats_at(earned);
                worth += credit
                    * (course.progress(earned + more.sure, earned + more.hoped, power)
                        - course.progress(earned, earned, power));
            }
        }
        self.board.problem.constraints.ranked(worth, self.board.players[slot as usize].place)
    }

    /// Lazy greedy until the budget is spent.
    fn greedy(&mut self, credit: f64, power: i32) {
        let start = self.board.spent;
        for stage in 1..=STAGES {
            let end = start + (self.budget - start) * stage as f64 / STAGES as f64;
            if self.board.spent >= end && stage < STAGES {
                continue;
            }
            let open: Vec<u32> =
                (0..self.board.players.len() as u32).filter(|&slot| self.board.is_open(slot, self.purse())).collect();
            let mut queue: BinaryHeap<(Ranked, u32)> =
                open.into_iter().map(|slot| (self.ranked(slot, credit, power), slot)).collect();
            while (self.board.spent < end || stage == STAGES)
                && let Some((_, slot)) = queue.pop().filter(|(top, _)| top.key > 0.0)
            {
                if !self.board.is_open(slot, self.purse()) {
                    continue;
                }
                let fresh = self.ranked(slot, credit, power);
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
        self.greedy(FILLING_CREDIT, 2);
        self.board.seeds()
    }

    /// Drops some seeds, perhaps forces others in, and fills up again. A trade stays unless it loses seats or money.
    fn trade(&mut self, limit: usize, stream: u64) -> Result<(), Cancelled> {
        let mut rng = Pcg64Dxsm::seed_from_u64(stream);
        let all: f64 = self.board.districts.iter().map(|district| district.course.seats()).sum();
        let mut idle = 0;
        while idle < effort::PATIENCE
            && self.board.work < limit
            && self.board.seats < all
            && !self.board.players.is_empty()
        {
            self.board.problem.model.monitor.check()?;
            let (seats, spent, before) = (self.board.seats, self.board.spent, self.board.snapshot());
            for _ in 0..rng.random_range(1..=MOST_DROPPED) {
                self.drop_one(&mut rng);
            }
            let outsider = (rng.random::<f64>().powi(3) * self.board.players.len() as f64) as u32;
            if rng.random_bool(0.5) && self.board.is_open(outsider, self.purse()) {
                self.board.add(outsider);
            }
            let power = rng.random_bool(0.5).then(|| SEAT_POWERS[rng.random_range(0..SEAT_POWERS.len())]);
            self.fill(power, limit);
            self.prune();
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
