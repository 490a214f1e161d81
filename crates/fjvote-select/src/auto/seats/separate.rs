//! Districts that are made of small separate parts. Exact sweeps of each part find its best seeds for each cost, and a
//! knapsack over a district's parts finds the cheapest way to each of its steps.

use fjvote_graph::Cancelled;

use crate::auto::knapsack::{Best, Knapsack, Menu};
use crate::auto::local::course::Course;
use crate::auto::parts::divide::Division;
use crate::auto::parts::part::Aim;
use crate::objective::district_score::Rewards;
use crate::objective::seats::Seats;
use crate::problem::prepared::Problem;

pub(super) struct Separate<'a> {
    pub problem: Problem<'a>,
    pub score: &'a Seats<'a>,
    /// From before any seed was chosen.
    pub courses: &'a [Course],
    pub budget: f64,
}

impl Separate<'_> {
    /// A menu of seats for each district. None if few of the `chosen` seeds, and of the users with the most dual value, are
    /// in small parts.
    pub fn menus(&self, chosen: &[u32], duals: &[f32], work: f64) -> Result<Option<Vec<Menu>>, Cancelled> {
        let Self { problem, score, courses, budget } = *self;
        let course_at = |place: usize| &courses[score.district_of(place)];
        let Rewards::Stepwise(leads) = score.local_score.margin_rewards(&|place| course_at(place).rival) else {
            return Ok(None);
        };
        let thresholds = leads.scaled(|place| f64::from(course_at(place).seats() > 0.0));
        let enough = |place: u32| course_at(place as usize).need();
        let aim = Aim { enough: Some(&enough), ..Aim::new(problem, &thresholds, budget) };
        let Some(division) = Division::new(aim, chosen, duals, work)? else { return Ok(None) };

        // What a part across a border earns is not known by district.
        let mut by_district = vec![Vec::new(); courses.len()];
        for (places, menu) in division.menus() {
            let district = score.district_of(places[0] as usize);
            if places.iter().all(|&place| score.district_of(place as usize) == district) {
                by_district[district].push(menu.clone());
            }
        }
        let seats = |(parts, course): (Vec<Menu>, &Course)| {
            let mut menu = Menu::default();
            if !parts.is_empty() {
                let knapsack = Knapsack::new(parts, aim.spending.remaining(), problem.constraints.granularity);
                for Best { cost, earned } in course.steps.iter().filter_map(|step| knapsack.cheapest_above(step.need)) {
                    menu.consider(cost, course.seats_at(earned), || knapsack.chosen_within(cost));
                }
            }
            menu
        };
        Ok(Some(by_district.into_iter().zip(courses).map(seats).collect()))
    }
}
