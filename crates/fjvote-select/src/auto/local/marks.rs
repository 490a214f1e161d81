//! Where every user stands toward every threshold, in the form that columns are added to.

use fjvote_graph::pages;
use rayon::prelude::*;

use crate::objective::standing::Passing;
use crate::objective::thresholds::Thresholds;
use crate::problem::target::State;

/// Lifts in f32 cannot tell a tie from a narrow lead, and ties are far more common. So a gap is moved by this share:
/// up where a tie is not enough, and down where it is.
const TIE_SHARE: f64 = 2e-6;

/// Smaller gaps than this are not told apart in the density.
const LEAST_NEAR_GAP: f64 = 1e-7;

/// Without thresholds, pushes go by this in place of a near gap.
const SMALL_LIFT: f64 = 1e-4;

/// Stands for a gap of 0, where it is divided by.
const NO_GAP: f32 = 1e-30;

/// The fewest places that one task takes on.
const TASK: usize = 1 << 12;

/// One user and one threshold.
#[derive(Clone, Copy, Default)]
pub(super) struct Mark {
    /// Negative once passed.
    pub gap: f64,
    /// In the unit of the largest.
    pub reward: f32,
    /// What a small lift is expected to earn at this user, for each unit. Held by its first mark.
    density: f32,
}

impl Mark {
    /// Moves it by a lift, and returns what that earns or loses.
    #[inline]
    pub fn shift(&mut self, lift: f32) -> f64 {
        let was_passed = self.gap < 0.0;
        self.gap -= f64::from(lift);
        f64::from(self.reward) * (f64::from(self.gap < 0.0) - f64::from(was_passed))
    }
}

/// What a lift earns.
#[derive(Clone, Copy, Default)]
pub(super) struct Worth {
    /// The rewards of the thresholds that it passes.
    pub passed: f32,
    /// For the others, the reward times the square of the share of the gap that it closes.
    pub progress: f32,
}

/// Which way opinions may move from the state.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Moves {
    Up,
    /// Seeds may go too, so the users just past a threshold count.
    BothWays,
}

pub(super) struct Marks {
    marks: Vec<Mark>,
    /// The marks of each place.
    pub width: usize,
    pub unit: f64,
    /// The gap within which users count as near a threshold.
    pub near: f64,
}

impl Marks {
    /// Users count as near a threshold within the gap that holds `near_share` of all that is left to earn.
    pub fn new(thresholds: &Thresholds, state: &State, unit: f64, moves: Moves, near_share: f64) -> Self {
        let width = thresholds.list.len();
        let near = thresholds.near_gap(&state.opinions, near_share).max(LEAST_NEAR_GAP);
        // How much a user just past a threshold counts in the density, and one just short of it.
        let (if_passed, if_open) = match moves {
            Moves::Up => (0.0, 1.0),
            Moves::BothWays => (0.5, 0.5),
        };
        let mut marks = pages::par_collect(state.opinions.len() * width, |_| Mark::default());
        marks.par_chunks_mut(width.max(1)).with_min_len(TASK).enumerate().for_each(|(place, marks)| {
            let max_lift = thresholds.model.target.max_lift(state, place);
            let gaps = thresholds.list.iter().zip(thresholds.gaps(place, state.opinions[place]));
            let mut density = 0.0;
            for (mark, (threshold, gap)) in marks.iter_mut().zip(gaps) {
                // A gap grows in size if a tie would not change its sign: it is open and needs a lead, or passed and a
                // tie keeps it so.
                let grows = gap.is_passed() == (threshold.passing == Passing::Tying);
                let size = gap.size * if grows { 1.0 + TIE_SHARE } else { 1.0 - TIE_SHARE };
                // The cap leaves room for products of a reward in f32.
                let reward = (gap.reward / unit).min(f64::from(f32::MAX).sqrt());
                *mark = Mark { gap: size, reward: reward as f32, density: 0.0 };
                // Over all gaps, this density adds up to the reward.
                let weight = if gap.is_passed() { if_passed } else { if_open };
                density += f64::from(gap.size <= max_lift) * weight * reward * near / (gap.size.abs() + near).powi(2);
            }
            marks[0].density = density as f32;
        });
        Self { marks, width, unit, near }
    }

    /// No threshold, and lifts that earn at these densities, each times the unit.
    pub fn linear(places: usize, unit: f64, weight: impl Fn(usize) -> f64 + Sync) -> Self {
        let mark = |place: usize| Mark { gap: f64::INFINITY, reward: 0.0, density: (weight(place) / unit) as f32 };
        Self { marks: pages::par_collect(places, mark), width: 1, unit, near: SMALL_LIFT }
    }

    #[inline]
    pub fn of(&self, place: u32) -> &[Mark] {
        &self.marks[place as usize * self.width..][..self.width]
    }

    #[inline]
    pub fn of_mut(&mut self, place: u32) -> &mut [Mark] {
        &mut self.marks[place as usize * self.width..][..self.width]
    }

    #[inline]
    pub fn prefetch(&self, place: usize) {
        pages::prefetch(&self.marks, place * self.width);
    }

    #[inline]
    pub fn density(&self, place: u32) -> f32 {
        self.of(place).first().map_or(0.0, |mark| mark.density)
    }

    /// The gap of a user's next threshold.
    #[inline]
    pub fn next_gap(&self, place: u32) -> f64 {
        let open = self.of(place).iter().filter(|mark| mark.gap >= 0.0 && mark.reward > 0.0);
        open.fold(f64::INFINITY, |least, mark| least.min(mark.gap))
    }

    /// It has no branch, since which way one would go is anybody's guess.
    #[inline]
    pub fn worth(&self, place: u32, lift: f32) -> Worth {
        let mut worth = Worth::default();
        for mark in self.of(place) {
            let reward = f32::from(mark.gap >= 0.0) * mark.reward;
            let passes = f32::from(f64::from(lift) > mark.gap);
            let share = (lift / (mark.gap as f32).abs().max(NO_GAP)).min(1.0);
            worth.passed += passes * reward;
            worth.progress += (1.0 - passes) * reward * share * share;
        }
        worth
    }

    /// The rewards that a user holds only because of this lift.
    #[inline]
    pub fn loss(&self, place: u32, lift: f32) -> f32 {
        let undone = |mark: &Mark| f32::from((mark.gap < 0.0) & (mark.gap + f64::from(lift) >= 0.0)) * mark.reward;
        self.of(place).iter().map(undone).sum()
    }
}
