//! Which users deserve a push when the score is seats. The most promising of all would be in a few districts, so every
//! district that could be cheap gets a list of its own.

use fjvote_graph::pages;
use rayon::prelude::*;

use crate::auto::local::course::Course;
use crate::auto::local::marks::Marks;
use crate::auto::local::screen::{Diffuse, Scope};
use crate::auto::tuning::{self, NEEDS_PROMISED, SPARE_IN_A_DISTRICT};
use crate::problem::constraints::NEXT_TO_NOTHING;

/// What a seed promises, as estimated without a push.
#[derive(Clone, Copy)]
struct Promise {
    /// In all districts, in the marks' unit.
    earned: f32,
    /// The district where it does most, and the share of that district's need that it would meet.
    home: u32,
    share: f32,
}

pub(super) struct Listing<'a> {
    pub scope: Scope<'a>,
    pub marks: &'a Marks,
    pub district_of: &'a [u32],
    pub courses: &'a [Course],
    /// Whether lifts earn at the marks' density, and not at thresholds.
    pub is_linear: bool,
}

/// One district's users, best first.
struct Local {
    places: Vec<u32>,
    /// About its seats for their cost.
    value: f64,
}

impl Listing<'_> {
    /// Each user once, and none who is a seed.
    pub fn list(&self, diffuse: &Diffuse) -> Vec<u32> {
        let Scope { problem, state, fixed, batch, push_work, .. } = self.scope;
        let constraints = problem.constraints;
        let spending = constraints.spending(&state.seeds[..fixed], batch.budget);
        let seeds = constraints.most_seeds(spending);
        let promises = pages::par_collect(self.district_of.len(), |place| self.promise(place, diffuse));
        let mut list = self.scope.shortlist(&promises.iter().map(|promise| promise.earned).collect::<Vec<f32>>());
        let mut is_taken = constraints.mask(&[&state.seeds[..], &list].concat());

        let mut by_home = vec![Vec::new(); self.courses.len()];
        for (place, promise) in
            (0..).zip(&promises).filter(|(place, promise)| promise.share > 0.0 && constraints.may_add(*place, spending))
        {
            by_home[promise.home as usize].push(place);
        }
        let local = |(places, course): (Vec<u32>, &Course)| self.local(places, course, &promises, seeds);
        let mut locals: Vec<Local> = by_home.into_par_iter().zip(self.courses).map(local).collect();
        locals.sort_by(|a, b| b.value.total_cmp(&a.value));
        let most = list.len() + tuning::SEAT_PROSPECTS * seeds + (push_work / tuning::EDGES_FOR_A_PROSPECT) as usize;
        for local in locals {
            if list.len() >= most {
                break;
            }
            list.extend(
                local.places.into_iter().filter(|&place| !std::mem::replace(&mut is_taken[place as usize], true)),
            );
        }
        list
    }

    /// The share of a district's need, from no chosen seed, that so much would meet.
    #[inline]
    fn share(&self, district: u32, earned: f32) -> f32 {
        let course = &self.courses[district as usize];
        (earned / ((course.need() + course.banked) as f32).max(f32::MIN_POSITIVE)).min(1.0)
    }

    /// The home is by Boyer and Moore's vote, which finds a district that has most of the whole if there is one.
    fn promise(&self, place: usize, diffuse: &Diffuse) -> Promise {
        let mut home = self.district_of[place];
        let mut majority = 0.0;
        let mut at_home = 0.0;
        let mut direct = 0.0;
        let further = self.scope.promise(place, self.marks, diffuse, |lifted, lift, at_thresholds| {
            let earned = if self.is_linear { self.marks.density(lifted) * lift } else { at_thresholds };
            let district = self.district_of[lifted as usize];
            let share = self.share(district, earned);
            direct += earned;
            if district == home {
                majority += share;
                at_home += earned;
            } else if share > majority {
                majority = share - majority;
                home = district;
                at_home = earned;
            } else {
                majority -= share;
            }
        });
        let further_at_home = if direct > 0.0 { further * (at_home / direct) } else { further };
        Promise { earned: direct + further, home, share: self.share(home, at_home + further_at_home) }
    }

    /// Enough of these users to promise the need a few times over, where the budget buys so many `seeds`.
    fn local(&self, mut places: Vec<u32>, course: &Course, promises: &[Promise], seeds: usize) -> Local {
        let Scope { problem, .. } = self.scope;
        let constraints = problem.constraints;
        let best_first =
            |&place: &u32| std::cmp::Reverse(constraints.ranked(promises[place as usize].share.into(), place));
        let most = (NEEDS_PROMISED as usize * seeds).saturating_add(SPARE_IN_A_DISTRICT);
        if places.len() > most {
            places.select_nth_unstable_by_key(most, best_first);
            places.truncate(most);
        }
        places.sort_unstable_by_key(best_first);
        // Promises are shares of the need, so the district's cost is that of the users who promise the first whole one.
        let mut promised = 0.0;
        let mut cost = 0.0;
        let mut length = 0;
        while length < places.len() && promised < NEEDS_PROMISED {
            cost += if promised < 1.0 { constraints.cost(places[length]) } else { 0.0 };
            promised += promises[places[length] as usize].share;
            length += 1;
        }
        places.truncate(length + SPARE_IN_A_DISTRICT);
        Local { places, value: course.seats() * f64::from(promised.min(1.0)) / cost.max(NEXT_TO_NOTHING) }
    }
}
