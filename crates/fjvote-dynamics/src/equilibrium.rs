//! How many steps bring every opinion within a stated error of its limit.
//!
//! A reverse walk ends at a stubborn user, at one who hears nobody, or at a seed; or else it is caught in a *closed
//! group*, whose users have no stubbornness and hear only each other. So an opinion is off by no more than the chance
//! that its walk has done neither, plus the disagreement left within the closed groups. Both are computed. A closed
//! group never settles if it is periodic and its phases disagree.

use fjvote_graph::petgraph::algo::kosaraju_scc;
use fjvote_graph::petgraph::graph::DiGraph;
use fjvote_graph::{Campaign, Monitor};
use rayon::prelude::*;

use crate::engine::{Lane, Layout, Placed};
use crate::{Error, MAX_HORIZON};

/// A horizon that stands for the equilibrium.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settling {
    /// From this step on every opinion is within the error, with any prefix of the seeds.
    pub steps: usize,
    /// Whether that holds for any other seeds too. It does unless there is a closed group, which one seed would
    /// slowly convert.
    pub for_any_seeds: bool,
}

struct Group {
    /// Each with its phase, from 0 to the period.
    members: Vec<(u32, usize)>,
    period: usize,
}

/// The horizon at which this campaign's opinions are within `error` of their limit, or why there is none.
pub fn settling(campaign: &Campaign, seeds: &[u32], error: f64, monitor: &dyn Monitor) -> Result<Settling, Error> {
    crate::check(campaign.influence().users(), seeds, 0)?;
    monitor.progress("finding the equilibrium", 0, 0);
    let (layout, groups) = (Layout::new(campaign.influence()), closed_groups(campaign));
    let mut placed = Placed::new(&layout, campaign);
    let share = if groups.is_empty() { error } else { error / 2.0 };
    let mixing = mixing_steps((&layout, &placed), &groups, share, monitor)?;

    // With initial opinions of 0, the recurrence carries the chance that a walk is still going.
    placed.initial.fill(0.0);
    let mut order = vec![usize::MAX; layout.len()];
    seeds.iter().enumerate().rev().for_each(|(position, &seed)| order[seed as usize] = position);
    let mut going: Vec<f64> = (0..layout.len()).map(|place| f64::from(layout.listens(place))).collect();
    for group in &groups {
        // A group's first seed leaves it slower than any later prefix does.
        let first = group
            .members
            .iter()
            .filter(|member| order[member.0 as usize] < usize::MAX)
            .min_by_key(|member| order[member.0 as usize]);
        for &(user, _) in first.map_or(&group.members[..], std::slice::from_ref) {
            let place = layout.place(user) as usize;
            (placed.stubbornness[place], going[place]) = (1.0, 0.0);
        }
    }
    for steps in mixing..=MAX_HORIZON {
        if going.par_iter().with_min_len(1 << 14).all(|&chance| chance <= share) {
            return Ok(Settling { steps, for_any_seeds: groups.is_empty() });
        }
        monitor.check()?;
        going = layout.step_all(Lane { placed: &placed, seeds: &[] }, &going);
    }
    Err(Error::SlowEquilibrium)
}

fn mixing_steps(
    (layout, placed): (&Layout, &Placed),
    groups: &[Group],
    error: f64,
    monitor: &dyn Monitor,
) -> Result<usize, Error> {
    let mut opinions = placed.initial.clone();
    for steps in 0..=MAX_HORIZON {
        let mut settled = true;
        for group in groups {
            let mut phases = vec![(1.0f64, 0.0f64); group.period];
            for &(user, phase) in &group.members {
                let opinion = opinions[layout.place(user) as usize];
                phases[phase] = (phases[phase].0.min(opinion), phases[phase].1.max(opinion));
            }
            let (low, high) =
                phases.iter().fold((1.0f64, 0.0f64), |all, phase| (all.0.min(phase.0), all.1.max(phase.1)));
            if high - low > error && phases.iter().all(|phase| phase.1 - phase.0 <= error / 16.0) {
                return Err(Error::Periodic {
                    user: group.members[0].0,
                    users: group.members.len(),
                    period: group.period,
                });
            }
            settled &= high - low <= error;
        }
        if settled {
            return Ok(steps);
        }
        monitor.check()?;
        opinions = layout.step_all(Lane { placed, seeds: &[] }, &opinions);
    }
    Err(Error::SlowEquilibrium)
}

fn closed_groups(campaign: &Campaign) -> Vec<Group> {
    let influence = campaign.influence();
    let pliant = |user: u32| campaign.stubbornness()[user as usize] == 0.0 && influence.listens(user);
    let graph = DiGraph::<(), ()>::from_edges(
        influence.edges().filter(|edge| pliant(edge.0) && pliant(edge.1)).map(|edge| (edge.0, edge.1)),
    );
    let (mut component_of, mut depth) = (vec![usize::MAX; influence.users()], vec![usize::MAX; influence.users()]);
    let mut groups = Vec::new();
    for (number, component) in kosaraju_scc(&graph).into_iter().enumerate() {
        let users = || component.iter().map(|node| node.index() as u32);
        users().for_each(|user| component_of[user as usize] = number);
        if !users().all(|user| {
            pliant(user) && influence.influencers(user).0.iter().all(|&source| component_of[source as usize] == number)
        }) {
            continue;
        }
        // The period divides every edge's departure from the levels of a breadth-first search.
        let (mut queue, mut done, mut period) = (Vec::from_iter(users().min()), 0, 0);
        depth[queue[0] as usize] = 0;
        while let Some(&user) = queue.get(done) {
            done += 1;
            for &source in influence.influencers(user).0 {
                if depth[source as usize] == usize::MAX {
                    depth[source as usize] = depth[user as usize] + 1;
                    queue.push(source);
                }
                period = gcd(period, depth[user as usize] + 1 - depth[source as usize]);
            }
        }
        groups.push(Group {
            members: queue.into_iter().map(|user| (user, depth[user as usize] % period)).collect(),
            period,
        });
    }
    groups
}

fn gcd(a: usize, b: usize) -> usize {
    if b == 0 { a } else { gcd(b, a % b) }
}
