//! A trial solution: a seed set that moves add to and remove from, with the surrogate kept up to date.
//!
//! The objective is the mean of the scenarios' surrogates. Lifts overlap, so a user's column at the baseline gives only
//! an *estimate* of its gain. A *move* pushes the column again on top of the other seeds, and is exact as far as the
//! push goes. For that, each move also updates the direct lifts of the shortlisted users whom it reaches.

use fjvote_dynamics::engine::Seeding;
use fjvote_graph::{Cancelled, Monitor};
use rayon::prelude::*;

use crate::auto::approximation::Approximation;
use crate::auto::shortlist::Shortlist;
use crate::auto::surrogate::Lifts;
use crate::problem::constraints::{Constraints, Spending};
use crate::problem::pushes::Pushes;
use crate::problem::ranking::Ranked;
use crate::problem::target::State;

/// A walk that reaches a user with a smaller chance than this is left out of that user's direct lifts.
const LEAST_CHANCE: f32 = 2e-4;

/// A removal takes back this multiple of its lifts, so that rounding cannot leave a user just past a tie.
const REMOVED: f32 = -1.000_01;

/// A seed's neighbours are found from the users of whose gaps it closes this share.
const NEIGHBOUR_SHARE: f32 = 0.2;

/// Valuing a column costs this many entries besides its own.
const COLUMN_COST: usize = 12;

/// The fewest columns that one task values.
const TASK: usize = 256;

pub(super) struct Trial<'a> {
    pub constraints: &'a Constraints,
    pub shortlist: &'a Shortlist,
    pub approximations: Vec<Approximation<'a>>,
    monitor: &'a dyn Monitor,
    /// For each scenario: its pushes, and for each shortlisted user its direct lifts under the seeds as they are.
    pushes: Vec<Pushes<'a>>,
    direct_lifts: Vec<Vec<Vec<f32>>>,
    reach: usize,
    /// The seeds beyond the kept ones.
    pub chosen: Vec<u32>,
    kept_cost: f64,
    pub spending: Spending,
    pub smoothing: f64,
    /// For each shortlisted user, by how much its last addition gained more for its cost than its columns tell.
    corrections: Vec<f64>,
    /// The moves that can still be undone.
    moves: Vec<Move>,
    /// The edges and entries read so far.
    pub work: f64,
}

/// Adding or removing one seed.
pub(super) struct Move {
    pub place: u32,
    seeding: Seeding,
    /// In the objective. It is negative for a removal.
    pub gain: f64,
    /// One for each scenario.
    effects: Vec<Effect>,
}

/// What a move does in one scenario. Those of a removal have negative lifts.
struct Effect {
    lifts: Lifts,
    direct_lifts: Vec<f32>,
    arrivals: Vec<Arrival>,
    /// The edges and entries that finding it read.
    work: usize,
}

/// A walk from a shortlisted user meets the moved seed after so many steps, with this chance.
struct Arrival {
    position: usize,
    steps: usize,
    chance: f32,
}

impl<'a> Trial<'a> {
    /// At the `states` around which the scenarios were approximated. Their chosen seeds must be shortlisted.
    pub fn new(
        approximations: Vec<Approximation<'a>>,
        states: &[&State],
        shortlist: &'a Shortlist,
        budget: f64,
        reach: usize,
    ) -> Self {
        let problem = approximations[0].problem;
        let seeds = &states[0].seeds;
        let each = || approximations.iter().zip(states);
        let pushes: Vec<Pushes> =
            each().map(|(approximation, state)| Pushes::new(approximation.problem, state)).collect();
        let direct_lifts = |(approximation, state): (&Approximation, &&State)| {
            let of_user = |&place: &u32| approximation.direct_lifts(state, place, pushes[0].seeded[place as usize]);
            shortlist.places.par_iter().with_min_len(TASK).map(of_user).collect()
        };
        Self {
            constraints: problem.constraints,
            shortlist,
            monitor: problem.model.monitor,
            direct_lifts: each().map(direct_lifts).collect(),
            pushes,
            approximations,
            reach,
            chosen: seeds[problem.kept().len()..].to_vec(),
            kept_cost: problem.kept_cost(),
            spending: problem.constraints.spending(seeds, budget),
            smoothing: 0.0,
            corrections: vec![0.0; shortlist.places.len()],
            moves: Vec::new(),
            work: 0.0,
        }
    }

    /// The objective, up to a constant.
    pub fn value(&self, smoothing: f64) -> f64 {
        self.mean(|approximation| self.approximations[approximation].surrogate.value(smoothing))
    }

    /// The mean of a figure over the scenarios.
    pub fn mean(&self, figure: impl Fn(usize) -> f64) -> f64 {
        (0..self.approximations.len()).map(figure).sum::<f64>() / self.approximations.len() as f64
    }

    fn is_seed(&self, place: u32) -> bool {
        self.pushes[0].seeded[place as usize]
    }

    /// Whether a user is no seed, and can be paid for.
    pub fn may_add(&self, place: u32) -> bool {
        !self.is_seed(place) && self.constraints.may_add(place, self.spending)
    }

    fn position(&self, place: u32) -> usize {
        self.shortlist.position(place).expect("only shortlisted users are moved")
    }

    /// The gain of a user's baseline columns, scaled by what the seeds have left of its direct lifts.
    fn gain_of_columns(&self, place: u32, district: Option<u32>) -> f64 {
        let position = self.position(place);
        self.mean(|index| {
            let (approximation, direct_lifts) = (&self.approximations[index], &self.direct_lifts[index][position]);
            let scale = approximation.mean_direct_lift(direct_lifts);
            let lift = |lifted: u32, size: f32| if lifted == place { direct_lifts[0] } else { scale * size };
            approximation.surrogate.gain(&self.shortlist.columns(place)[index], (lift, scale), district, self.smoothing)
        })
    }

    fn estimate(&self, place: u32, district: Option<u32>) -> Ranked {
        let mut estimate = self.constraints.ranked(self.gain_of_columns(place, district), place);
        if district.is_none() {
            estimate.key += self.corrections[self.position(place)];
        }
        estimate
    }

    /// Corrects a user's later estimates by the error of this one, which is for the whole objective.
    pub fn correct(&mut self, estimate: Ranked, measured: Ranked) {
        let position = self.position(estimate.place);
        self.corrections[position] += measured.key - estimate.key;
    }

    /// The estimated gain for its cost of each of these users who may be added, in one `district` or in all.
    pub fn estimates(&mut self, places: &[u32], district: Option<u32>) -> Vec<Ranked> {
        let open: Vec<u32> = places.iter().copied().filter(|&place| self.may_add(place)).collect();
        let size = |&place: &u32| COLUMN_COST + self.shortlist.columns(place)[0].entries.len();
        let entries = self.approximations.len() * open.iter().map(size).sum::<usize>();
        self.work += (places.len() + entries) as f64;
        if entries < self.approximations[0].problem.model.limits.parallel_entries {
            return open.iter().map(|&place| self.estimate(place, district)).collect();
        }
        open.par_iter().with_min_len(TASK / 8).map(|&place| self.estimate(place, district)).collect()
    }

    /// The move that adds a user, or removes it if it is a seed.
    pub fn measure(&mut self, place: u32, district: Option<u32>) -> Result<Move, Cancelled> {
        self.monitor.check()?;
        let seeding = if self.is_seed(place) { Seeding::Remove } else { Seeding::Add };
        let effects: Vec<Effect> =
            (0..self.approximations.len()).into_par_iter().map(|index| self.push(index, place, seeding)).collect();
        self.work += effects.iter().map(|effect| effect.work).sum::<usize>() as f64;
        let mut measured = Move { place, seeding, gain: 0.0, effects };
        measured.gain = self.gain_of(&measured, district, self.smoothing);
        Ok(measured)
    }

    /// What a move that has been measured, and not yet made, gains at some smoothing.
    pub fn gain_of(&self, measured: &Move, district: Option<u32>, smoothing: f64) -> f64 {
        let as_measured = (|_, lift| lift, 1.0);
        self.mean(|index| {
            self.approximations[index].surrogate.gain(&measured.effects[index].lifts, as_measured, district, smoothing)
        })
    }

    fn push(&self, index: usize, place: u32, seeding: Seeding) -> Effect {
        let approximation = &self.approximations[index];
        let own = &self.direct_lifts[index][self.position(place)];
        let mut direct_lifts: Vec<f32> = own.iter().map(|lift| lift.max(0.0)).collect();
        let mut arrivals = Vec::new();
        let arrive = |listener: u32, steps: usize, chance: f32| {
            if chance >= LEAST_CHANCE
                && let Some(position) = self.shortlist.position(listener)
            {
                arrivals.push(Arrival { position, steps, chance });
            }
        };
        let column =
            self.pushes[index].effect(place, seeding, &direct_lifts, approximation.reach(place, self.reach), arrive);
        let work = column.work + 2 * column.lifts.len() + direct_lifts.len();
        let mut lifts = approximation.lifts(place, &direct_lifts, column);
        if seeding == Seeding::Remove {
            lifts.entries.iter_mut().for_each(|(_, lift)| *lift *= REMOVED);
            lifts.tail = -lifts.tail;
            direct_lifts.iter_mut().for_each(|lift| *lift = -*lift);
        }
        Effect { lifts, direct_lifts, arrivals, work }
    }

    pub fn make(&mut self, measured: Move) {
        self.apply(&measured, 1.0);
        self.moves.push(measured);
    }

    /// The number of moves made, to go back to.
    pub fn moves_made(&self) -> usize {
        self.moves.len()
    }

    /// Undoes the moves after the first `count`.
    pub fn undo_to(&mut self, count: usize) {
        for undone in self.moves.split_off(count).iter().rev() {
            self.apply(undone, -1.0);
        }
    }

    /// Keeps the moves made for good.
    pub fn keep(&mut self) {
        self.moves.clear();
    }

    /// `multiple` is 1 to make a move, and −1 to undo it.
    fn apply(&mut self, measured: &Move, multiple: f32) {
        let place = measured.place;
        let is_added = (measured.seeding == Seeding::Add) == (multiple > 0.0);
        for (index, Effect { lifts, direct_lifts, arrivals, .. }) in measured.effects.iter().enumerate() {
            let target = &{ self.approximations[index].problem }.model.target;
            self.approximations[index].surrogate.add(lifts, multiple);
            self.pushes[index].seeded[place as usize] = is_added;
            // A user who is lifted at some step has that much less deficit there for its own seeding to close. The
            // walk takes `steps`, so it brings the moved seed's direct lift of that many steps earlier.
            for &Arrival { position, steps, chance } in arrivals {
                let closed = multiple * chance * (1.0 - target.pass_through(self.shortlist.places[position])) as f32;
                let theirs = &mut self.direct_lifts[index][position];
                theirs.iter_mut().zip(&direct_lifts[steps..]).for_each(|(theirs, ours)| *theirs -= closed * ours);
            }
            self.work += (2 * lifts.entries.len() + arrivals.len() * (2 + direct_lifts.len() / 8)) as f64;
        }
        if is_added {
            self.chosen.push(place);
            self.spending.spent += self.constraints.cost(place);
        } else {
            self.chosen.retain(|&seed| seed != place);
            // Added up afresh, since taking a large cost off a sum can lose the small ones.
            self.spending.spent =
                self.chosen.iter().fold(self.kept_cost, |sum, &seed| sum + self.constraints.cost(seed));
            self.work += 2.0 * self.chosen.len() as f64;
        }
    }

    /// The shortlisted users who could take a removed seed's place: those whom it lifted much, and whom they hear.
    pub fn neighbours(&mut self, removal: &Move) -> Vec<u32> {
        let mut neighbours = Vec::new();
        for (approximation, effect) in self.approximations.iter().zip(&removal.effects) {
            let voters = &approximation.surrogate.voters;
            for &(place, lift) in &effect.lifts.entries {
                let loses = voters.share_of_gap(place, lift) >= NEIGHBOUR_SHARE
                    && voters.earns(place, lift).smoothed(self.smoothing) < 0.0;
                if loses || place == removal.place {
                    neighbours.push(place);
                    neighbours.extend(approximation.problem.model.layout().row(place as usize).0);
                }
            }
        }
        self.work += neighbours.len() as f64;
        neighbours.retain(|&place| self.shortlist.position(place).is_some());
        neighbours
    }
}
