//! On a small graph, a beam search by exact sweeps for each district. A gauge follows one lead, and this sees them all:
//! a district may be cheaper to turn by another race, or by another rival.

use std::collections::BTreeSet;

use fjvote_graph::Cancelled;

use crate::auto::knapsack::Menu;
use crate::auto::local::course::Course;
use crate::auto::tuning::{DISTRICT_BEAM, DISTRICT_HELPERS};
use crate::objective::criterion::Criterion;
use crate::objective::goal::Goal;
use crate::objective::standing::{Merit, Standing};
use crate::question::fits;

pub(super) struct Exact<'a> {
    pub criterion: &'a Criterion<'a>,
    /// The standing and the courses before any seed was chosen.
    pub start: &'a Standing,
    pub courses: &'a [Course],
    pub budget: f64,
}

impl Exact<'_> {
    /// A menu of seats for each district, from sweeping no more than so many seed sets. None if every user alone is more.
    pub fn menus(&self, mut sets_left: usize) -> Result<Option<Vec<Menu>>, Cancelled> {
        let problem = self.criterion.problem;
        let open: Vec<u32> = problem.constraints.open_places(problem.kept(), self.budget).take(sets_left + 1).collect();
        if open.len() > sets_left {
            return Ok(None);
        }
        sets_left -= open.len();
        let alone = self.standings(open.iter().map(std::slice::from_ref))?;
        let mut menus = vec![Menu::default(); self.courses.len()];
        let mut districts: Vec<usize> =
            (0..menus.len()).filter(|&district| self.courses[district].seats() > 0.0).collect();
        districts.sort_by(|&a, &b| self.courses[b].seats().total_cmp(&self.courses[a].seats()));
        for district in districts {
            let before = self.merit(district, self.start);
            let gain = |(standing, &place): (&Standing, &u32)| {
                let gain = self.merit(district, standing).gain_since(&before, 0.0);
                gain.has_a_gain().then(|| (gain.map(|level| problem.constraints.per_cost(level, place)), place))
            };
            let helpers = best(alone.iter().zip(&open).filter_map(gain).collect(), DISTRICT_HELPERS);
            menus[district] = self.search(district, &helpers, &mut sets_left)?;
        }
        Ok(Some(menus))
    }

    /// Adds one of the `helpers` at a time to the most promising sets.
    fn search(&self, district: usize, helpers: &[u32], sets_left: &mut usize) -> Result<Menu, Cancelled> {
        let problem = self.criterion.problem;
        let course = &self.courses[district];
        let mut menu = Menu::default();
        let mut beam = vec![Vec::new()];
        while !beam.is_empty() {
            let known =
                menu.0.last().filter(|offer| offer.earned >= course.seats()).map_or(f64::INFINITY, |offer| offer.cost);
            let mut sets = BTreeSet::new();
            for (set, &helper) in beam.iter().flat_map(|set| helpers.iter().map(move |helper| (set, helper))) {
                let mut larger: Vec<u32> = [&set[..], &[helper]].concat();
                let cost = problem.constraints.total_cost(&larger);
                if !set.contains(&helper) && cost < known && fits(problem.kept_cost() + cost, self.budget) {
                    larger.sort_unstable();
                    sets.insert(larger);
                }
            }
            let Some(left) = sets_left.checked_sub(sets.len()) else { break };
            *sets_left = left;
            let mut unfinished = Vec::new();
            for (standing, set) in self.standings(sets.iter().map(Vec::as_slice))?.iter().zip(sets) {
                let seats = course.seats_between(&self.start.districts[district], &standing.districts[district]);
                menu.consider(problem.constraints.total_cost(&set), seats, || set.clone());
                if seats < course.seats() {
                    unfinished.push((self.merit(district, standing), set));
                }
            }
            beam = best(unfinished, DISTRICT_BEAM);
        }
        Ok(menu)
    }

    /// With the kept seeds and each of these sets.
    fn standings<'b>(&self, sets: impl Iterator<Item = &'b [u32]>) -> Result<Vec<Standing>, Cancelled> {
        let kept = self.criterion.problem.kept();
        self.criterion.standings_of(&sets.map(|set| [kept, set].concat()).collect::<Vec<_>>())
    }

    /// How near one district is to going the seeds' way.
    fn merit(&self, district: usize, standing: &Standing) -> Merit {
        Goal::success(standing.side).merit(&standing.districts[district])
    }
}

/// The `count` items with the most merit, best first. Merits that differ by rounding are equal, so they cannot be sorted.
fn best<T>(mut items: Vec<(Merit, T)>, count: usize) -> Vec<T> {
    let take = || {
        let first =
            (0..items.len()).reduce(|best, next| if items[next].0.beats(&items[best].0) { next } else { best })?;
        Some(items.remove(first).1)
    };
    std::iter::from_fn(take).take(count).collect()
}
