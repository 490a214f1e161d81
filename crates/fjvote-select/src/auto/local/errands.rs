//! An *errand* is the cheapest seeds that are found to take one district to one of its steps, from a board as it stands.

use std::collections::BinaryHeap;

use crate::auto::knapsack::Menu;
use crate::auto::local::board::{Board, District};
use crate::auto::tuning::{LIST_OVERSHOOT, SMALL_DISTRICT};
use crate::problem::constraints::Spending;

/// A prospect that would only nearly finish an errand counts for this share of one that does.
const UNFINISHED_SHARE: f64 = 0.999;

/// Seeds for one district to be judged by exact sweeps, a prefix at a time.
pub(in crate::auto) struct List {
    pub district: usize,
    pub places: Vec<u32>,
    /// What the board expects: its offers, and how many of the places it takes for all the seats.
    pub expected: Menu,
    pub length: usize,
}

/// A piece that is in the marks for the time of a trial.
#[derive(Clone, Copy)]
struct Tried {
    piece: usize,
    scale: f32,
}

/// Pieces added to one district alone, and taken out again at the end.
struct Trial<'b, 'a> {
    board: &'b mut Board<'a>,
    district: usize,
    spending: Spending,
    tried: Vec<Tried>,
    earned: f64,
}

impl Board<'_> {
    /// The errand to each step that a district has yet to reach, as offers of slots. None costs more than the budget
    /// leaves beside the fixed seeds.
    pub(super) fn errands(&mut self, district: usize, budget: f64) -> Menu {
        let District { course, earned, .. } = self.districts[district];
        let mut menu = Menu::default();
        for step in course.steps.iter().filter(|step| step.seats > 0.0 && earned <= step.need) {
            let mut trial = Trial::new(self, district, budget);
            if trial.reach(step.need) {
                trial.prune(step.need);
                let gain = course.seats_at(trial.earned) - course.seats_at(earned);
                let slots = trial.slots();
                menu.consider(slots.iter().map(|&slot| trial.board.players[slot as usize].cost).sum(), gain, || slots);
            }
        }
        menu
    }

    /// About the seats that a district gives for their cost, if all its seeds did as well as the best.
    pub(super) fn promise(&mut self, district: usize, budget: f64) -> f64 {
        let course = self.districts[district].course;
        let pieces = self.districts[district].pieces.clone();
        let mut trial = Trial::new(self, district, budget);
        let best = pieces.into_iter().map(|piece| trial.key(piece as usize, course.need())).max().unwrap_or(0);
        course.seats() * f64::from_bits(best) / (course.need() - trial.earned).max(f64::EPSILON)
    }

    /// A list for each district that the board has prospects for.
    pub fn lists(&mut self, budget: f64) -> Vec<List> {
        let mut lists = Vec::new();
        for district in 0..self.districts.len() {
            let need = self.districts[district].course.need();
            let mut expected = self.errands(district, budget);
            for offer in &mut expected.0 {
                offer.seeds = self.places(&offer.seeds);
            }
            let mut trial = Trial::new(self, district, budget);
            if trial.reach(need) {
                trial.prune(need);
            }
            let length = trial.tried.len();
            trial.reach(LIST_OVERSHOOT * need.max(trial.earned));
            let places = trial.board.places(&trial.slots());
            if !places.is_empty() {
                lists.push(List { district, places, expected, length });
            }
        }
        lists
    }
}

impl<'b, 'a> Trial<'b, 'a> {
    fn new(board: &'b mut Board<'a>, district: usize, budget: f64) -> Self {
        let spending = Spending { spent: board.fixed_cost(), budget };
        Self { earned: board.districts[district].earned, board, district, spending, tried: Vec::new() }
    }

    fn slots(&self) -> Vec<u32> {
        self.tried.iter().map(|tried| self.board.pieces[tried.piece].slot).collect()
    }

    fn put_in(&mut self, tried: Tried) {
        let slot = self.board.pieces[tried.piece].slot;
        self.earned += self.board.shift(tried.piece, tried.scale);
        self.board.overlap(slot, tried.scale);
        self.board.players[slot as usize].applied = Some(tried.scale);
        self.spending.spent += self.board.players[slot as usize].cost;
    }

    fn take_out(&mut self, tried: Tried) {
        let slot = self.board.pieces[tried.piece].slot;
        self.earned += self.board.shift(tried.piece, -tried.scale);
        self.board.overlap(slot, -tried.scale);
        self.board.players[slot as usize].applied = None;
        self.spending.spent -= self.board.players[slot as usize].cost;
    }

    /// What a piece brings toward a need, for its cost, as bits that sort. More than is lacking counts for nothing.
    fn key(&mut self, piece: usize, need: f64) -> u64 {
        let slot = self.board.pieces[piece].slot;
        if !self.board.is_open(slot, self.spending) {
            return 0;
        }
        let lacking = (need - self.earned).max(f64::EPSILON * need.abs()).max(f64::EPSILON);
        self.board.work += self.board.size(piece);
        let earns = self.board.yield_of(piece);
        let brings =
            if self.earned + earns.sure > need { lacking } else { earns.hoped.clamp(0.0, UNFINISHED_SHARE * lacking) };
        self.board.problem.constraints.per_cost(brings, self.board.players[slot as usize].place).abs().to_bits()
    }

    /// Adds pieces by lazy greedy until more than the need is earned, and tells whether it is.
    fn reach(&mut self, need: f64) -> bool {
        let pieces: Vec<usize> =
            self.board.districts[self.district].pieces.iter().map(|&piece| piece as usize).collect();
        let is_small = pieces.iter().map(|&piece| self.board.size(piece)).sum::<usize>() <= SMALL_DISTRICT;
        let mut queue = BinaryHeap::new();
        // Of equal pieces the earlier goes first, since the prospects that promise most in all are listed first.
        let entry = |key: u64, piece: usize| (key, std::cmp::Reverse(piece));
        let mut picks = 0usize;
        while self.earned <= need {
            // Thresholds make worths rise too, so now and then all are measured afresh.
            if picks == 0 || picks.is_power_of_two() || (is_small && picks < SMALL_DISTRICT.isqrt()) {
                queue = pieces.iter().map(|&piece| entry(self.key(piece, need), piece)).collect();
            }
            let piece = loop {
                // A key of 0 at the top means that no piece helps.
                let Some((1.., std::cmp::Reverse(piece))) = queue.pop() else { return false };
                let key = self.key(piece, need);
                if key > 0 && queue.peek().is_none_or(|&(next, _)| key >= next) {
                    break piece;
                }
                queue.push(entry(key, piece));
            };
            let tried = Tried { piece, scale: self.board.scale(self.board.pieces[piece].slot) };
            self.put_in(tried);
            self.tried.push(tried);
            picks += 1;
        }
        true
    }

    /// Leaves out the pieces that later ones have made needless. Without costs the last is the weakest, so there are few.
    fn prune(&mut self, need: f64) {
        for position in (0..self.tried.len().saturating_sub(1)).rev() {
            let tried = self.tried[position];
            self.take_out(tried);
            if self.earned > need {
                self.tried.remove(position);
            } else {
                self.put_in(tried);
            }
        }
    }
}

impl Drop for Trial<'_, '_> {
    fn drop(&mut self) {
        while let Some(tried) = self.tried.pop() {
            self.take_out(tried);
        }
    }
}
