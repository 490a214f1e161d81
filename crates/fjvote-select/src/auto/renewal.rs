//! One round of greedy on a sum of opinions, without a sweep between picks.
//!
//! The gain of s is Σⱼ Hⱼ·z\[t−j\](s), where Hⱼ is the weight of the walks that *first* reach s at step j.
//! The round starts from exact z and from the adjoint's aⱼ, which counts every visit. One backward push
//! from s then gives both corrections that s needs: the chance fₘ of returning after m steps, so that
//! Hⱼ = aⱼ − Σₘ fₘ·aⱼ₋ₘ, and the chance of meeting a seed picked in this round, which lowers z(s). The
//! push from each picked seed tells whose aⱼ it cuts off. With a threshold of 0 this is exact greedy.

use std::collections::BinaryHeap;

use fjvote_dynamics::engine::{BackwardPush, Visit};
use fjvote_graph::Cancelled;

use super::Batch;
use crate::bounds::GainBounds;
use crate::contest::State;
use crate::judge::Judge;

struct Round<'a> {
    judge: &'a Judge<'a>,
    state: &'a State,
    bounds: &'a GainBounds<'a>,
    push: BackwardPush,
    threshold: f32,
    seeded: Vec<bool>,
    /// For each speaker, 1 + its position on the shortlist, or 0.
    slots: Vec<u32>,
    /// For each slot, how walks from the picks reach it: the pick, the steps and the chance.
    shadows: Vec<Vec<(u32, u32, f32)>>,
    /// For each pick, its aⱼ when it was picked.
    picked: Vec<Vec<f64>>,
}

struct Estimate {
    gain: f64,
    visits: Vec<f64>,
    walks: Vec<Visit>,
}

/// The seeds of the state with more added, and what those are expected to gain.
pub(super) fn extend(
    judge: &Judge,
    state: &State,
    bounds: &GainBounds,
    batch: Batch,
    threshold: Option<f32>,
) -> Result<(Vec<u32>, f64), Cancelled> {
    let contest = judge.contest;
    let start = contest.total_cost(&state.seeds);
    let list = contest.shortlist((start, batch.budget), (8.0 * batch.cost, 2048), |place| bounds.of(place));
    let picks = if contest.has_costs() { list.len().saturating_sub(2048).max(64) as f64 / 8.0 } else { batch.cost };
    let mut round = Round {
        judge,
        state,
        bounds,
        push: BackwardPush::new(&contest.layout),
        // A few pushes for each pick, of about 2 / threshold edges each, in a small share of a sweep.
        threshold: threshold.unwrap_or((160.0 * picks / contest.sweep_work().max(4e7)).clamp(1e-6, 1e-2) as f32),
        seeded: contest.marks(&state.seeds),
        slots: vec![0; contest.layout.speakers()],
        shadows: vec![Vec::new(); list.len()],
        picked: Vec::new(),
    };
    for (slot, entry) in list.iter().enumerate().filter(|(_, entry)| (entry.place as usize) < contest.layout.speakers())
    {
        round.slots[entry.place as usize] = slot as u32 + 1;
    }
    // Users off the list gain no more than the last on it.
    let outside = list.last().filter(|_| list.len() > 2048).map_or(0.0, |last| last.key);
    let mut queue = BinaryHeap::from(list);
    let (mut seeds, mut spent, mut gain) = (state.seeds.clone(), start, 0.0);
    while spent - start < batch.cost.max(1e-100) && gain <= batch.gain {
        let Some(top) = queue.pop() else { break };
        if !contest.may_add(top.place, spent, batch.budget) {
            continue;
        }
        contest.monitor.check()?;
        let estimate = round.estimate(top.place);
        let entry = contest.ranked(contest.per_cost(estimate.gain, top.place).min(top.key), top.place);
        // A hair of slack keeps thousands of near ties from being pushed again at every pick.
        if queue.peek().is_some_and(|next| next.key * (1.0 - f64::from(round.threshold)) > entry.key) {
            queue.push(entry);
            continue;
        }
        if entry.key <= 0.0 || (entry.key < outside && spent - start >= batch.cost / 4.0) {
            break;
        }
        seeds.push(top.place);
        spent += contest.cost(top.place);
        gain += estimate.gain;
        round.pick(top.place, estimate);
    }
    Ok((seeds, gain))
}

impl Round<'_> {
    /// The deficit of a speaker at the start of the round, `back` steps before the horizon.
    fn deficit(&self, place: u32, back: usize) -> f64 {
        let trajectory = &self.state.trajectory;
        match back {
            0 => 1.0 - self.state.opinions[place as usize],
            _ if back > trajectory.horizon() => 0.0,
            _ => f64::from(trajectory.deficits(back.min(trajectory.depth()))[place as usize]),
        }
    }

    fn estimate(&mut self, place: u32) -> Estimate {
        let (contest, reach) = (self.judge.contest, self.bounds.visits.len());
        let walks = self.push.visits((&contest.layout, &contest.placed), place, reach, &self.seeded, self.threshold);
        let slot = self.slots.get(place as usize).map(|slot| *slot as usize - 1);
        let depth = if slot.is_some() { reach } else { 0 };

        let (mut returns, mut fall) = (vec![0.0; reach + 1], vec![0.0; depth + 1]);
        for walk in &walks {
            if walk.place == place {
                returns[walk.step as usize] = f64::from(walk.chance);
            } else if self.seeded[walk.place as usize] {
                for (back, fall) in fall.iter_mut().enumerate() {
                    *fall += f64::from(walk.chance) * self.deficit(walk.place, back + walk.step as usize);
                }
            }
        }
        for back in (0..depth).rev() {
            let later = (1..=reach).filter(|steps| back + steps <= self.state.trajectory.horizon());
            fall[back] += later.map(|steps| returns[steps] * fall[(back + steps).min(depth)]).sum::<f64>();
        }

        let mut visits = vec![self.judge.weight(place as usize)];
        visits.extend(self.bounds.visits[..depth].iter().map(|step| f64::from(step[place as usize])));
        for &(pick, steps, chance) in slot.iter().flat_map(|&slot| &self.shadows[slot]) {
            for (visits, through) in visits[steps as usize..].iter_mut().zip(&self.picked[pick as usize]) {
                *visits = (*visits - f64::from(chance) * through).max(0.0);
            }
        }
        let gain_at = |step: usize| {
            let first = visits[step] - (1..=step).map(|steps| returns[steps] * visits[step - steps]).sum::<f64>();
            first.max(0.0) * (self.deficit(place, step) - fall[step]).max(0.0)
        };
        Estimate { gain: (0..=depth).map(gain_at).sum(), visits, walks }
    }

    fn pick(&mut self, place: u32, estimate: Estimate) {
        self.seeded[place as usize] = true;
        for walk in estimate.walks {
            if let Some(slot) = self.slots[walk.place as usize].checked_sub(1) {
                self.shadows[slot as usize].push((self.picked.len() as u32, walk.step, walk.chance));
            }
        }
        self.picked.push(estimate.visits);
    }
}
