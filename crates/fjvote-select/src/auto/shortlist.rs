//! The shortlist: the users whom the search considers as seeds, each with its column of lifts at the baseline.
//!
//! Columns are pushed once, and serve every start and every budget. They only rank the users. Before a user is added or
//! removed, its lifts are pushed again on top of the other seeds (`trial.rs`).

use fjvote_graph::{Cancelled, pages};
use rayon::prelude::*;

use crate::auto::approximation::Approximation;
use crate::auto::districts;
use crate::auto::surrogate::Lifts;
use crate::problem::constraints::{Length, Spending};
use crate::problem::pushes::Pushes;

/// The shortlist always has the most promising users who cost this many times what is to be spent.
const USERS_FOR_A_SEED: f64 = 3.0;

/// A column lists a lift if it closes this share of a gap. Smaller lifts go into its tail.
const LISTED_SHARE: f32 = 0.02;

/// In a close-knit group, a push reads more than this many edges for each user that it lifts.
const CLOSE_KNIT_ROUTES: usize = 3;

/// The most pushes that one task takes on. They are few, since some take far longer than others.
const TASK: usize = 4;

pub(super) struct Shortlist {
    pub places: Vec<u32>,
    /// For each place, 1 + its position in `places`, or 0.
    positions: Vec<u32>,
    /// For each position, a column in each scenario. It is that of a seed whose mean direct lift is 1.
    columns: Vec<Vec<Lifts>>,
    /// The entries in all columns.
    pub entries: usize,
    /// The most that a user who is not on it promises for its cost.
    pub best_left_out: f64,
    /// How many of the users are in small close-knit groups.
    pub close_knit: usize,
    /// The edges that pushes have read.
    pub work: f64,
}

/// What the shortlist is extended by.
pub(super) struct Screen<'a> {
    pub approximations: &'a [Approximation<'a>],
    /// For each place, about what it would earn as the next seed.
    pub promises: &'a [f32],
    pub spending: Spending,
    /// What the next seeds will cost together.
    pub cost: f64,
    /// The edges that one push may cover.
    pub reach: usize,
}

struct Pushed {
    column: Lifts,
    is_close_knit: bool,
    work: usize,
}

impl Shortlist {
    pub fn new(places: usize) -> Self {
        Self {
            places: Vec::new(),
            positions: pages::filled(0, places),
            columns: Vec::new(),
            entries: 0,
            best_left_out: 0.0,
            close_knit: 0,
            work: 0.0,
        }
    }

    #[inline]
    pub fn position(&self, place: u32) -> Option<usize> {
        self.positions[place as usize].checked_sub(1).map(|position| position as usize)
    }

    /// A shortlisted user's column in each scenario.
    #[inline]
    pub fn columns(&self, place: u32) -> &[Lifts] {
        &self.columns[self.positions[place as usize] as usize - 1]
    }

    /// Adds these `seeds` and the most promising users. It then goes on down the ranking until its pushes have read
    /// `work` edges in all, so on a small graph it holds everybody.
    pub fn extend(&mut self, screen: &Screen, seeds: &[u32], work: f64) -> Result<(), Cancelled> {
        let problem = screen.approximations[0].problem;
        let pushes: Vec<Pushes> = screen
            .approximations
            .iter()
            .map(|approximation| Pushes::new(approximation.problem, approximation.problem.baseline))
            .collect();
        let mut length = Length { cost: USERS_FOR_A_SEED * screen.cost, spare: problem.model.limits.spare_users };
        self.add(screen, &pushes, [seeds, &screen.best(length)].concat())?;
        while self.work < work && length.spare < self.positions.len() {
            // The next users are as many as the work pays for, but the list is at most doubled.
            let affordable = (work - self.work) / self.work.max(1.0) * self.places.len() as f64;
            length.spare += (affordable as usize / 2).min(self.places.len()).max(problem.model.limits.spare_users);
            self.add(screen, &pushes, screen.best(length))?;
        }
        let promise = |place: u32| if self.position(place).is_none() { screen.promises[place as usize] } else { 0.0 };
        let for_cost = |place: u32| problem.constraints.per_cost(promise(place).into(), place);
        let left_out = problem.constraints.most_valuable(screen.spending, 1, for_cost);
        self.best_left_out = left_out.first().map_or(0.0, |user| user.key);
        Ok(())
    }

    fn add(&mut self, screen: &Screen, pushes: &[Pushes], places: Vec<u32>) -> Result<(), Cancelled> {
        let first = self.places.len();
        for place in places {
            if self.position(place).is_none() && !pushes[0].seeded[place as usize] {
                self.places.push(place);
                self.positions[place as usize] = self.places.len() as u32;
            }
        }
        let columns = |&place: &u32| {
            screen.approximations[0].problem.model.monitor.check()?;
            let approximations = screen.approximations.iter().zip(pushes);
            Ok(approximations.map(|(approximation, pushes)| push(approximation, pushes, place, screen.reach)).collect())
        };
        let pushed: Vec<Vec<Pushed>> =
            self.places[first..].par_iter().with_max_len(TASK).map(columns).collect::<Result<_, _>>()?;
        for in_each_scenario in pushed {
            self.close_knit += usize::from(in_each_scenario[0].is_close_knit);
            self.entries += in_each_scenario.iter().map(|pushed| pushed.column.entries.len()).sum::<usize>();
            self.work += in_each_scenario.iter().map(|pushed| pushed.work).sum::<usize>() as f64;
            self.columns.push(in_each_scenario.into_iter().map(|pushed| pushed.column).collect());
        }
        Ok(())
    }
}

impl Screen<'_> {
    /// The best users by several rankings, since each ranking misses some.
    fn best(&self, length: Length) -> Vec<u32> {
        let Approximation { problem, surrogate, .. } = &self.approximations[0];
        let constraints = problem.constraints;
        let promise = |place: u32| f64::from(self.promises[place as usize]);
        let mut best = constraints.shortlist(self.spending, length, promise);
        let count = best.len();
        // The adjoint counts a walk each time that it returns, so a user in a small closed group can promise as much
        // as one in a large group. The size of the audience tells them apart.
        let listeners = |place: u32| problem.model.target.audience().size(place as usize) as f64;
        best.extend(
            constraints.most_valuable(self.spending, count, |place| promise(place).max(0.0).sqrt() * listeners(place)),
        );
        // The best promise for its cost can crowd out a dear seed that is worth more.
        if constraints.has_costs() {
            best.extend(constraints.most_valuable(self.spending, count / 8, promise));
        }
        let mut places: Vec<u32> = best.iter().map(|entry| entry.place).collect();
        if !surrogate.districts.is_empty() {
            let (districts, district_of) = (&surrogate.districts, surrogate.district_of);
            let local = districts::promising_users(districts, district_of, self.promises, constraints, self.spending);
            places.extend(local.into_iter().take(2 * count));
        }
        places
    }
}

/// A user's column at the baseline.
fn push(approximation: &Approximation, pushes: &Pushes, place: u32, reach: usize) -> Pushed {
    let Approximation { problem, surrogate, .. } = approximation;
    let direct_lifts = approximation.direct_lifts(problem.baseline, place, false);
    let per_unit = approximation.mean_direct_lift(&direct_lifts).max(f32::EPSILON).recip();
    // A plain sum needs no entries, since its tail is exact. It is pushed only to find the walks that return to the
    // user, and that is left to the move where the audience alone is beyond the reach.
    let needs_entries = !surrogate.is_plain_sum();
    if !needs_entries && problem.model.target.audience().size(place as usize) > reach {
        let column =
            Lifts::new(vec![(place, per_unit * direct_lifts[0])], approximation.gradient[place as usize].into());
        return Pushed { column, is_close_knit: false, work: reach };
    }
    let column = pushes.column(place, &direct_lifts, approximation.reach(place, reach));
    let work = column.work + column.lifts.len() + direct_lifts.len();
    // Its walks stay within the push's reach, and come to the same users by many ways.
    let is_close_knit = column.is_local && column.work > CLOSE_KNIT_ROUTES * column.lifts.len();
    let Lifts { entries, mut tail, .. } = approximation.lifts(place, &direct_lifts, column);
    let mut listed = Vec::new();
    for (lifted, lift) in entries {
        if lifted == place || (needs_entries && surrogate.voters.share_of_gap(lifted, lift) >= LISTED_SHARE) {
            listed.push((lifted, per_unit * lift));
        } else {
            tail += f64::from(surrogate.voters.slopes[lifted as usize] * lift);
        }
    }
    Pushed { column: Lifts::new(listed, f64::from(per_unit) * tail), is_close_knit, work }
}
