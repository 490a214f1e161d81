//! Closed groups: users who have no stubbornness and hear only each other. They are the closed communicating classes of
//! the reverse walk's Markov chain. This file finds them and their periods, and bounds hitting and mixing times within
//! them.

use fjvote_graph::petgraph::algo::kosaraju_scc;
use fjvote_graph::petgraph::graph::DiGraph;
use fjvote_graph::{Campaign, Cancelled, Influence, Monitor};

/// The component, or the depth, of a user whom the search has not come to.
const UNSEEN: usize = usize::MAX;

/// Walks are followed until no more than this share has missed the seed. The bound for smaller shares follows by
/// repeating those steps.
const FOLLOWED_SHARE: f64 = 1e-3;

pub(crate) struct Group {
    pub members: Vec<Member>,
    /// The greatest common divisor of the lengths of the group's cycles.
    pub period: usize,
}

pub(crate) struct Member {
    pub user: u32,
    /// From 0 to below the period. Each step of a reverse walk leads to the next phase.
    pub phase: usize,
}

/// Where a reverse walk goes within a group, by position among the members.
pub(crate) struct Walk {
    rows: Vec<Vec<(usize, f64)>>,
}

impl Walk {
    pub fn new(group: &Group, influence: &Influence) -> Self {
        let positions: std::collections::HashMap<u32, usize> =
            group.members.iter().enumerate().map(|(position, member)| (member.user, position)).collect();
        let row = |member: &Member| {
            let (sources, weights) = influence.influencers(member.user);
            let total: f64 = weights.iter().sum();
            sources.iter().zip(weights).map(|(source, weight)| (positions[source], weight / total)).collect()
        };
        Self { rows: group.members.iter().map(row).collect() }
    }

    pub fn edges(&self) -> usize {
        self.rows.iter().map(Vec::len).sum()
    }

    /// Steps after which a walk from any member has been stopped at the position `seed`, except with chance `error`. At
    /// each visit to the seed the walk goes on with the chance `pass_through`. None if finding that out takes more than
    /// `most_steps`.
    pub fn meeting_steps(
        &self,
        seed: usize,
        pass_through: f64,
        error: f64,
        most_steps: usize,
        monitor: &dyn Monitor,
    ) -> Result<Option<usize>, Cancelled> {
        // For each member, the chance that its walk has not been stopped so far.
        let mut missed = vec![1.0; self.rows.len()];
        missed[seed] = pass_through;
        for steps in 1..=most_steps {
            monitor.check()?;
            missed = self.step(&missed);
            missed[seed] *= pass_through;
            let worst = missed.iter().copied().fold(0.0, f64::max);
            if worst <= FOLLOWED_SHARE.max(error) {
                // Wherever a walk is after so many steps, it misses the seed again with the chance `worst` at most.
                let repeats = (error.ln() / worst.ln()).ceil().max(1.0);
                // A visit at step 0 counts too, so the next repeat must begin one step after this one ends. The extra
                // step makes no difference where no walk passes through the seed.
                let length = steps + usize::from(pass_through > 0.0);
                return Ok(Some(length * repeats as usize));
            }
        }
        Ok(None)
    }

    /// Steps after which a change of 1 in this member's initial opinion has moved all members alike, to within `error`.
    pub fn spreading_steps(
        &self,
        seed: usize,
        error: f64,
        most_steps: usize,
        monitor: &dyn Monitor,
    ) -> Result<Option<usize>, Cancelled> {
        let mut moved = vec![0.0; self.rows.len()];
        moved[seed] = 1.0;
        for steps in 1..=most_steps {
            monitor.check()?;
            moved = self.step(&moved);
            let least = moved.iter().copied().fold(1.0, f64::min);
            if moved.iter().all(|value| value - least <= error) {
                return Ok(Some(steps));
            }
        }
        Ok(None)
    }

    fn step(&self, values: &[f64]) -> Vec<f64> {
        self.rows.iter().map(|row| row.iter().map(|&(next, chance)| chance * values[next]).sum()).collect()
    }
}

/// The strongly connected components of the users without stubbornness that hear nobody outside themselves.
pub(crate) fn closed_groups(campaign: &Campaign) -> Vec<Group> {
    let influence = campaign.influence();
    let is_unanchored = |user: u32| campaign.stubbornness()[user as usize] == 0.0 && influence.listens(user);
    let pairs = influence.edges().map(|(from, to, _)| (from, to));
    let graph = DiGraph::<(), ()>::from_edges(pairs.filter(|&(from, to)| is_unanchored(from) && is_unanchored(to)));
    let mut component_of = vec![UNSEEN; influence.users()];
    let mut depth = vec![UNSEEN; influence.users()];
    let mut groups = Vec::new();
    for (number, component) in kosaraju_scc(&graph).into_iter().enumerate() {
        let users = || component.iter().map(|node| node.index() as u32);
        users().for_each(|user| component_of[user as usize] = number);
        let is_inside = |&source: &u32| component_of[source as usize] == number;
        let is_closed = users().all(|user| is_unanchored(user) && influence.influencers(user).0.iter().all(is_inside));
        if !is_closed {
            continue;
        }
        // The period divides every edge's departure from the levels of a breadth-first search.
        let mut queue = Vec::from_iter(users().min());
        let mut done = 0;
        let mut period = 0;
        depth[queue[0] as usize] = 0;
        while let Some(&user) = queue.get(done) {
            done += 1;
            for &source in influence.influencers(user).0 {
                if depth[source as usize] == UNSEEN {
                    depth[source as usize] = depth[user as usize] + 1;
                    queue.push(source);
                }
                period = gcd(period, depth[user as usize] + 1 - depth[source as usize]);
            }
        }
        groups.push(Group {
            members: queue.into_iter().map(|user| Member { user, phase: depth[user as usize] % period }).collect(),
            period,
        });
    }
    groups
}

fn gcd(a: usize, b: usize) -> usize {
    if b == 0 { a } else { gcd(b, a % b) }
}
