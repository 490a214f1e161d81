//! Convergence to the equilibrium: how many steps bring every opinion within a stated error of its limit.
//!
//! A reverse walk ends at a stubborn user, at one who hears nobody, or at a seed; or else it is caught in a *closed
//! group*, whose users have no stubbornness and hear only each other. So an opinion is off by no more than the chance
//! that its walk has done neither, plus the disagreement left within the closed groups. Both terms are computed. A
//! closed group never settles if it is periodic and its phases disagree.

use fjvote_graph::{Campaign, Cancelled, Monitor};
use rayon::prelude::*;

use crate::closed::{Group, Member, Walk, closed_groups};
use crate::engine::{Lane, Layout, PLACES_IN_TASK, Placed};
use crate::{Error, Lever, MAX_HORIZON, Persuasion};

/// The edges that may be read to find the slowest seed in the closed groups: a few seconds.
const MEETING_WORK: f64 = 3e9;

/// A group is taken to go round for ever once each phase agrees this many times more closely than the error, while the
/// phases disagree. From then on the phases mostly just hand their opinions on.
const PHASE_AGREEMENT: f64 = 16.0;

const STAGE: &str = "finding the equilibrium";

/// The position in a list of seeds of a user who is not in it.
const NO_SEED: usize = usize::MAX;

/// A horizon that stands for the equilibrium.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settling {
    /// From this step on every opinion is within the error, with any prefix of the seeds.
    pub steps: usize,
    /// Whether the error bound holds for any other seeds too. It does unless there is a closed group, which one seed
    /// would slowly convert.
    pub for_any_seeds: bool,
}

/// The horizon at which this campaign's opinions are within `error` of their limit, or why there is none.
///
/// # Errors
/// If a value is not known, a seed is not a user, opinions go round for ever or take more than [`MAX_HORIZON`] steps,
/// or the monitor cancels the work.
pub fn settling(campaign: &Campaign, seeds: &[u32], error: f64, monitor: &dyn Monitor) -> Result<Settling, Error> {
    campaign.check_complete()?;
    pinned(campaign, &Persuasion::default(), seeds, error, monitor)
}

/// The steps that just this seed set needs.
///
/// # Errors
/// As [`settling`], except that the seeds are not checked.
///
/// # Panics
/// If a seed is not a user. It may also if the persuasion is not valid.
pub fn settling_for_set(
    campaign: &Campaign,
    persuasion: &Persuasion,
    seeds: &[u32],
    error: f64,
    monitor: &dyn Monitor,
) -> Result<usize, Error> {
    Ok(settling(&seeded(campaign, persuasion, seeds), &[], error, monitor)?.steps)
}

/// The steps that this set and the empty one need. With [`Lever::Pin`] those steps serve every prefix of the set too.
///
/// # Errors
/// As [`settling`].
///
/// # Panics
/// With [`Lever::Opinion`], as [`settling_for_set`].
pub fn settling_for_prefixes(
    campaign: &Campaign,
    persuasion: &Persuasion,
    seeds: &[u32],
    error: f64,
    monitor: &dyn Monitor,
) -> Result<usize, Error> {
    match persuasion.lever() {
        Lever::Pin => Ok(pinned(campaign, persuasion, seeds, error, monitor)?.steps),
        Lever::Opinion => {
            let unseeded = settling(campaign, &[], error, monitor)?.steps;
            Ok(unseeded.max(settling_for_set(campaign, persuasion, seeds, error, monitor)?))
        }
    }
}

/// A campaign without seeds that updates as `campaign` does with `seeds`.
///
/// # Panics
/// As [`settling_for_set`].
pub fn seeded(campaign: &Campaign, persuasion: &Persuasion, seeds: &[u32]) -> Campaign {
    if seeds.is_empty() {
        return campaign.clone();
    }
    let mut opinions = campaign.opinions().to_vec();
    let mut stubbornness = campaign.stubbornness().to_vec();
    for &seed in seeds {
        let initial = campaign.opinions()[seed as usize];
        let own = if campaign.influence().listens(seed) { campaign.stubbornness()[seed as usize] } else { 1.0 };
        // A pin is more stubbornness, with an anchor between the goal and the user's own.
        let seed_stubbornness = 1.0 - persuasion.pass_through(seed) * (1.0 - own);
        opinions[seed as usize] = match persuasion.lever() {
            Lever::Pin if seed_stubbornness > 0.0 => {
                (persuasion.pull(seed, own * initial) / seed_stubbornness).min(1.0)
            }
            Lever::Pin | Lever::Opinion => persuasion.pull(seed, initial).min(1.0),
        };
        if persuasion.lever() == Lever::Pin {
            stubbornness[seed as usize] = seed_stubbornness;
        }
    }
    Campaign::new(campaign.name(), campaign.influence().clone(), opinions, stubbornness).expect("all lie in [0, 1]")
}

/// The horizon for every prefix of seeds that are pinned: the steps in which nearly all walks end or are caught in a
/// closed group, plus the steps in which the closed groups come to agree.
fn pinned(
    campaign: &Campaign,
    persuasion: &Persuasion,
    seeds: &[u32],
    error: f64,
    monitor: &dyn Monitor,
) -> Result<Settling, Error> {
    crate::check(campaign.influence().users(), seeds, 0)?;
    monitor.progress(STAGE, 0, 0);
    let layout = Layout::new(campaign.influence());
    let groups = closed_groups(campaign);
    let mut placed = Placed::new(&layout, campaign);
    // With closed groups, the two parts of the error get half each.
    let share = if groups.is_empty() { error } else { error / 2.0 };
    let mixing = mixing_steps(&layout, &placed, &groups, share, monitor)?;

    // With initial opinions of 0, the recurrence carries the chance that a walk is still going.
    placed.initial.fill(0.0);
    // Each user's first position among the seeds. A seed of strength 0 is as none.
    let mut order = vec![NO_SEED; layout.len()];
    for (position, &seed) in seeds.iter().enumerate().rev().filter(|(_, seed)| persuasion.strength(**seed) > 0.0) {
        order[seed as usize] = position;
    }
    let mut going: Vec<f64> = (0..layout.len()).map(|place| f64::from(layout.listens(place))).collect();
    for group in &groups {
        // Without a seed, a walk counts as ended at any member, since `mixing` covers the rest. With seeds the walk
        // must be stopped at one of them, which takes longest under the prefix that has only the group's first seed.
        let position = |member: &Member| order[member.user as usize];
        let seeded_members = group.members.iter().filter(|&member| position(member) < NO_SEED);
        let first = seeded_members.min_by_key(|&member| position(member));
        let pass_through = first.map_or(0.0, |member| persuasion.pass_through(member.user));
        let stops = first.map_or(&group.members[..], std::slice::from_ref);
        for &Member { user, .. } in stops {
            let place = layout.place(user) as usize;
            placed.stubbornness[place] = 1.0 - pass_through;
            going[place] = pass_through;
        }
    }
    for steps in mixing..=MAX_HORIZON {
        let highest = going.par_iter().with_min_len(PLACES_IN_TASK).copied().reduce(|| 0.0, f64::max);
        if highest <= share {
            return Ok(Settling { steps, for_any_seeds: groups.is_empty() });
        }
        report(monitor, highest, share)?;
        going = layout.step_all(Lane { placed: &placed, seeds: &[] }, &going);
    }
    Err(Error::SlowEquilibrium)
}

/// A member of a closed group who may be a seed.
struct PossibleSeed<'a> {
    /// The reverse walk within its group.
    walk: &'a Walk,
    /// Its position among the group's members.
    position: usize,
    /// The chance that a walk goes through it once it is a seed.
    pass_through: f64,
}

/// A horizon at which opinions are within `error` of their limit under *any* set of the users who `may_be_seed`. None
/// if that horizon would be past the longest horizon, or take too long to find.
///
/// Seeds outside the closed groups only end walks sooner. Within a closed group, more seeds are met sooner than any one
/// of them, so it is enough to wait for the slowest single seed. Changed initial opinions end no walk, but their
/// effects add up, so each change must have spread evenly through its group, to within its share of the error.
///
/// # Errors
/// As [`settling`].
pub fn settling_for_any(
    campaign: &Campaign,
    persuasion: &Persuasion,
    may_be_seed: &(dyn Fn(u32) -> bool + Sync),
    error: f64,
    monitor: &dyn Monitor,
) -> Result<Option<usize>, Error> {
    let unseeded = settling(campaign, &[], error, monitor)?;
    if unseeded.for_any_seeds {
        return Ok(Some(unseeded.steps));
    }
    let unseeded = match persuasion.lever() {
        Lever::Pin => unseeded,
        Lever::Opinion => settling(campaign, &[], error / 2.0, monitor)?,
    };
    let groups = closed_groups(campaign);
    let walks: Vec<Walk> = groups.iter().map(|group| Walk::new(group, campaign.influence())).collect();
    let mut seeds: Vec<PossibleSeed> = Vec::new();
    for (group, walk) in groups.iter().zip(&walks) {
        let users = group.members.iter().map(|member| member.user).enumerate();
        let movable = users.filter(|&(_, user)| may_be_seed(user) && persuasion.strength(user) > 0.0);
        seeds.extend(movable.map(|(position, user)| PossibleSeed {
            walk,
            position,
            pass_through: persuasion.pass_through(user),
        }));
    }
    let step_work: f64 = seeds.iter().map(|seed| seed.walk.edges() as f64).sum();
    let most_steps = ((MEETING_WORK / step_work) as usize).min(MAX_HORIZON);
    // A cancelled search ends as one that took too long does, and is told apart afterwards.
    let steps = |&PossibleSeed { walk, position, pass_through }: &PossibleSeed| match persuasion.lever() {
        Lever::Pin => walk.meeting_steps(position, pass_through, error / 2.0, most_steps, monitor).ok()?,
        Lever::Opinion => walk.spreading_steps(position, error / 2.0 / seeds.len() as f64, most_steps, monitor).ok()?,
    };
    let slowest = seeds.par_iter().map(steps).try_reduce(|| 0, |a, b| Some(a.max(b)));
    monitor.check()?;
    Ok(slowest.map(|slowest| unseeded.steps + slowest).filter(|&steps| steps <= MAX_HORIZON))
}

/// The lowest and the highest of some opinions.
#[derive(Clone, Copy)]
struct Span {
    low: f64,
    high: f64,
}

impl Span {
    /// The span of no opinions. Joining it to another span leaves that span as it is.
    const EMPTY: Self = Self { low: 1.0, high: 0.0 };

    fn join(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    fn width(self) -> f64 {
        self.high - self.low
    }
}

/// The steps after which, without seeds, the members of each closed group agree to within `error`.
fn mixing_steps(
    layout: &Layout,
    placed: &Placed,
    groups: &[Group],
    error: f64,
    monitor: &dyn Monitor,
) -> Result<usize, Error> {
    let mut opinions = placed.initial.clone();
    for steps in 0..=MAX_HORIZON {
        let mut widest: f64 = 0.0;
        for group in groups {
            let mut phases = vec![Span::EMPTY; group.period];
            for &Member { user, phase } in &group.members {
                let opinion = opinions[layout.place(user) as usize];
                phases[phase] = phases[phase].join(Span { low: opinion, high: opinion });
            }
            let disagreement = phases.iter().copied().fold(Span::EMPTY, Span::join).width();
            if disagreement > error && phases.iter().all(|phase| phase.width() <= error / PHASE_AGREEMENT) {
                return Err(Error::Periodic {
                    user: group.members[0].user,
                    users: group.members.len(),
                    period: group.period,
                });
            }
            widest = widest.max(disagreement);
        }
        if widest <= error {
            return Ok(steps);
        }
        report(monitor, widest, error)?;
        opinions = layout.step_all(Lane { placed, seeds: &[] }, &opinions);
    }
    Err(Error::SlowEquilibrium)
}

/// Reports the progress in per cent, and asks whether to go on. What is `left` falls from 1 to the `error` by about the
/// same factor in each step, so its logarithm measures the time.
fn report(monitor: &dyn Monitor, left: f64, error: f64) -> Result<(), Cancelled> {
    monitor.progress(STAGE, (100.0 * left.ln() / error.ln()) as u64, 100);
    monitor.check()
}
