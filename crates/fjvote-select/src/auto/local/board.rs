//! A sketch for seats. Each prospect's column is cut into a piece for each district, so that one district can be planned
//! for at the cost of its own pieces alone.
//!
//! Columns are not pushed again here. Overlap is allowed for by one scale: a prospect loses what seeds upstream have taken
//! of its own lift, or what passes through seeds downstream, whichever is more. In a close-knit group those are one thing.

use std::ops::Range;

use fjvote_graph::Cancelled;

use crate::auto::local::course::Course;
use crate::auto::local::listing::Listing;
use crate::auto::local::marks::Marks;
use crate::auto::local::prospect::{Follower, LARGEST_SCALE, Prospect};
use crate::auto::local::screen::Scope;
use crate::auto::local::sketch::Sketch;
use crate::auto::tuning::PROGRESS_CREDIT;
use crate::objective::district_score::Rewards;
use crate::objective::seats::Seats;
use crate::problem::constraints::Spending;
use crate::problem::prepared::Problem;

/// Reading a piece costs this many entries besides its own.
const PIECE_OVERHEAD: usize = 4;

/// Going through so many slots, or so many followers, costs as much as reading one entry.
const SLOTS_FOR_AN_ENTRY: usize = 4;
const FOLLOWERS_FOR_AN_ENTRY: usize = 2;

/// A prospect's position is its *slot*. Earnings are in the marks' unit.
pub(in crate::auto) struct Board<'a> {
    pub(super) problem: Problem<'a>,
    pub(super) districts: Vec<District>,
    pub(super) players: Vec<Player>,
    pub(super) pieces: Vec<Piece>,
    /// The pieces' lifts.
    entries: Vec<(u32, f32)>,
    marks: Marks,
    fixed: &'a [u32],
    /// The slots of the other seeds, in order.
    pub(super) chosen: Vec<u32>,
    pub(super) spent: f64,
    /// What all the districts give.
    pub seats: f64,
    /// The entries read so far.
    pub work: usize,
}

pub(super) struct District {
    pub course: Course,
    /// Since the state.
    pub earned: f64,
    pub pieces: Vec<u32>,
    /// How often what it has earned has been changed.
    pub changes: usize,
}

/// A prospect as a board holds it: its column is in the pieces.
pub(super) struct Player {
    pub place: u32,
    pub cost: f64,
    pub pieces: Range<usize>,
    /// The multiple of its column that is in the marks, while it is a seed.
    pub applied: Option<f32>,
    was_seed: bool,
    /// The prospects that it lifts, and those that lift it, each with the share that such a one loses by this seed.
    downstream: Vec<Follower>,
    upstream: Vec<Follower>,
    /// The shares that it has lost in those two ways.
    closed: f32,
    stopped: f32,
}

/// What one prospect does in one district.
pub(super) struct Piece {
    pub slot: u32,
    pub district: u32,
    entries: Range<usize>,
    /// What it earns apart from those: on a linear gauge all, and otherwise its part of what the push dropped.
    linear: f64,
}

/// What a piece would earn.
#[derive(Clone, Copy)]
pub(super) struct Yield {
    pub sure: f64,
    /// With progress for users who come near a threshold.
    pub hoped: f64,
}

impl<'a> Board<'a> {
    /// The `courses` are from the scope's state.
    pub fn new(scope: Scope<'a>, score: &Seats, courses: &[Course]) -> Result<Self, Cancelled> {
        let Scope { problem, state, fixed, .. } = scope;
        let district_of = score.districts.of_users();
        let course_at = |place: usize| &courses[district_of[place] as usize];
        let matters = |place: usize| f64::from(course_at(place).seats() > 0.0);
        let measure = score.local_score.margin_rewards(&|place| course_at(place).rival);
        let is_linear = matches!(measure, Rewards::Linear(_));
        let marks = match &measure {
            Rewards::Linear(weights) => {
                Marks::linear(district_of.len(), weights.unit(), |place| matters(place) * weights.at(place))
            }
            Rewards::Stepwise(thresholds) => {
                let unit = problem.model.voter_weights().unit();
                Marks::new(&thresholds.scaled(matters), state, unit, scope.moves(), scope.near_share)
            }
        };
        drop(measure);
        let courses: Vec<Course> = courses.iter().map(|course| course.normalized(marks.unit)).collect();
        let listing = Listing { scope, marks: &marks, district_of, courses: &courses, is_linear };
        let screen = scope.screen(&marks, |diffuse| listing.list(diffuse))?;
        // The sketch serves only to push the columns, so none of its thresholds decides anything.
        let deciding = 0;
        let Sketch { marks, prospects, chosen, spent, .. } = Sketch::of_screen(scope, marks, screen, deciding)?;

        let district = |course: Course| District { course, earned: 0.0, pieces: Vec::new(), changes: 0 };
        let mut board = Self {
            problem,
            seats: courses.iter().map(|course| course.seats_at(0.0)).sum(),
            districts: courses.into_iter().map(district).collect(),
            players: Vec::new(),
            pieces: Vec::new(),
            entries: Vec::new(),
            marks,
            fixed: &state.seeds[..fixed],
            chosen,
            spent,
            work: 0,
        };
        for prospect in &prospects {
            board.enter(prospect, district_of, is_linear);
        }
        // Each follower learns who is upstream of it, and what share of that one's column passes through it.
        for (slot, prospect) in (0..).zip(&prospects) {
            for follower in &prospect.effect.followers {
                let through = follower.share * prospects[follower.slot as usize].effect.mass;
                let share = (through / prospect.effect.mass.max(f32::MIN_POSITIVE)).min(1.0);
                board.players[follower.slot as usize].upstream.push(Follower { slot, share });
            }
        }
        Ok(board)
    }

    /// Makes a prospect a player, with a piece for each district that it lifts and that has seats to give.
    fn enter(&mut self, prospect: &Prospect, district_of: &[u32], is_linear: bool) {
        let slot = self.players.len() as u32;
        let first = self.pieces.len();
        let mut lifts = prospect.effect.lifts.clone();
        lifts.retain(|&(place, _)| self.districts[district_of[place as usize] as usize].course.seats() > 0.0);
        lifts.sort_unstable_by_key(|&(place, _)| (district_of[place as usize], place));
        let at_density = |lifts: &[(u32, f32)]| {
            lifts.iter().map(|&(place, lift)| f64::from(self.marks.density(place) * lift)).sum::<f64>()
        };
        // What the push dropped is taken to go where the rest went.
        let seen = at_density(&lifts).max(f64::MIN_POSITIVE);
        for lifts in lifts.chunk_by(|&(a, _), &(b, _)| district_of[a as usize] == district_of[b as usize]) {
            let district = district_of[lifts[0].0 as usize];
            let start = self.entries.len();
            let mut linear = prospect.tail * (at_density(lifts) / seen);
            if is_linear {
                linear += at_density(lifts);
            } else {
                self.entries.extend(lifts);
            }
            self.districts[district as usize].pieces.push(self.pieces.len() as u32);
            self.pieces.push(Piece { slot, district, entries: start..self.entries.len(), linear });
        }
        self.players.push(Player {
            place: prospect.place,
            cost: prospect.cost,
            pieces: first..self.pieces.len(),
            applied: prospect.was_seed.then_some(1.0),
            was_seed: prospect.was_seed,
            downstream: prospect.effect.followers.clone(),
            upstream: Vec::new(),
            closed: 0.0,
            stopped: 0.0,
        });
    }

    /// The seeds that it holds now.
    pub fn seeds(&self) -> Vec<u32> {
        self.fixed.iter().copied().chain(self.places(&self.chosen)).collect()
    }

    pub(super) fn places(&self, slots: &[u32]) -> Vec<u32> {
        slots.iter().map(|&slot| self.players[slot as usize].place).collect()
    }

    /// What is spent whichever seeds are chosen.
    pub(super) fn fixed_cost(&self) -> f64 {
        self.problem.constraints.total_cost(self.fixed)
    }

    /// Whether a prospect is no seed, and can be paid for from this budget.
    pub(super) fn is_open(&self, slot: u32, spending: Spending) -> bool {
        let player = &self.players[slot as usize];
        player.applied.is_none() && self.problem.constraints.may_add(player.place, spending)
    }

    /// The multiple of its column that adding a prospect now would apply.
    #[inline]
    pub(super) fn scale(&self, slot: u32) -> f32 {
        let Player { closed, stopped, was_seed, .. } = self.players[slot as usize];
        let lost = if closed.abs() >= stopped.abs() { closed } else { stopped };
        if was_seed { 1.0 } else { (1.0 - lost).clamp(0.0, LARGEST_SCALE) }
    }

    pub(super) fn size(&self, piece: usize) -> usize {
        PIECE_OVERHEAD + self.pieces[piece].entries.len() * self.marks.width
    }

    /// What adding a piece would earn. The caller counts its size as work.
    #[inline]
    pub(super) fn yield_of(&self, piece: usize) -> Yield {
        let piece = &self.pieces[piece];
        let scale = self.scale(piece.slot);
        let mut sure = f64::from(scale) * piece.linear;
        let mut progress = 0.0;
        for &(place, lift) in &self.entries[piece.entries.clone()] {
            let worth = self.marks.worth(place, lift * scale);
            sure += f64::from(worth.passed);
            progress += f64::from(worth.progress);
        }
        Yield { sure, hoped: sure + PROGRESS_CREDIT * progress }
    }

    /// Puts a multiple of a piece into the marks, and returns what that earns.
    pub(super) fn shift(&mut self, piece: usize, scale: f32) -> f64 {
        self.work += self.size(piece);
        let piece = &self.pieces[piece];
        let mut earned = f64::from(scale) * piece.linear;
        for &(place, lift) in &self.entries[piece.entries.clone()] {
            for mark in self.marks.of_mut(place) {
                earned += mark.shift(lift * scale);
            }
        }
        earned
    }

    /// Lets the other prospects know of a multiple of a seed.
    pub(super) fn overlap(&mut self, slot: u32, scale: f32) {
        let downstream = std::mem::take(&mut self.players[slot as usize].downstream);
        let upstream = std::mem::take(&mut self.players[slot as usize].upstream);
        for follower in &downstream {
            self.players[follower.slot as usize].closed += follower.share * scale;
        }
        for leader in &upstream {
            self.players[leader.slot as usize].stopped += leader.share * scale;
        }
        self.work += (downstream.len() + upstream.len()) / FOLLOWERS_FOR_AN_ENTRY;
        self.players[slot as usize].downstream = downstream;
        self.players[slot as usize].upstream = upstream;
    }

    fn shift_all(&mut self, slot: u32, scale: f32) {
        for piece in self.players[slot as usize].pieces.clone() {
            let earned = self.shift(piece, scale);
            let district = &mut self.districts[self.pieces[piece].district as usize];
            self.seats +=
                district.course.seats_at(district.earned + earned) - district.course.seats_at(district.earned);
            district.earned += earned;
            district.changes += 1;
        }
        self.overlap(slot, scale);
    }

    pub(super) fn add(&mut self, slot: u32) {
        self.apply(slot, self.scale(slot));
    }

    pub(super) fn apply(&mut self, slot: u32, scale: f32) {
        self.shift_all(slot, scale);
        self.players[slot as usize].applied = Some(scale);
        self.spent += self.players[slot as usize].cost;
        self.chosen.push(slot);
    }

    /// Takes out exactly what was put in.
    pub(super) fn remove(&mut self, slot: u32) {
        let Some(scale) = self.players[slot as usize].applied.take() else { return };
        self.shift_all(slot, -scale);
        self.chosen.retain(|&other| other != slot);
        // Added up afresh, since taking a large cost off a sum can lose the small ones.
        self.spent = self.chosen.iter().fold(self.fixed_cost(), |sum, &slot| sum + self.players[slot as usize].cost);
        self.work += self.chosen.len() / SLOTS_FOR_AN_ENTRY;
    }

    /// Whether the seats would stay without this seed.
    pub(super) fn is_spare(&mut self, slot: u32) -> bool {
        let Some(scale) = self.players[slot as usize].applied else { return false };
        self.players[slot as usize].pieces.clone().all(|piece| {
            let District { course, earned, .. } = self.districts[self.pieces[piece].district as usize];
            if course.seats_at(earned) == 0.0 {
                return true;
            }
            let lost = self.shift(piece, -scale);
            self.shift(piece, scale);
            course.seats_at(earned + lost) == course.seats_at(earned)
        })
    }

    /// The chosen seeds as they are, to go back to: each one's slot, and the multiple of its column that is applied.
    pub(super) fn snapshot(&self) -> Vec<(u32, f32)> {
        self.chosen.iter().filter_map(|&slot| Some((slot, self.players[slot as usize].applied?))).collect()
    }

    pub(super) fn restore(&mut self, snapshot: &[(u32, f32)]) {
        let mut wanted = vec![None; self.players.len()];
        for &(slot, scale) in snapshot {
            wanted[slot as usize] = Some(scale);
        }
        for slot in self.chosen.clone() {
            if self.players[slot as usize].applied != wanted[slot as usize] {
                self.remove(slot);
            }
        }
        for &(slot, scale) in snapshot {
            if self.players[slot as usize].applied.is_none() {
                self.apply(slot, scale);
            }
        }
        self.chosen = snapshot.iter().map(|&(slot, _)| slot).collect();
        self.work += self.players.len() / SLOTS_FOR_AN_ENTRY;
    }
}
