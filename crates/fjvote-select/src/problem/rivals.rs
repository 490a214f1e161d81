//! The rivals' opinions at the horizon. The target's seeds do not move them, so they are swept once.

use fjvote_dynamics::engine::{CampaignLane, Layout};
use fjvote_graph::{Campaign, Cancelled, Election, Monitor};

use crate::problem::network::Network;
use crate::problem::target;
use crate::problem::weights::Weights;
use crate::question::Question;

/// What a score needs to know of each rival.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Detail {
    /// The weighted sum of the opinions of the rival, which spares a row of memory for each rival.
    Sum,
    /// Everybody's opinion of the rival.
    Opinions,
}

/// In the candidates' order, without the target.
#[derive(Default)]
pub(crate) struct Rivals {
    /// Each rival's weighted sum of opinions.
    pub sums: Vec<f64>,
    /// Each rival's opinions by place. Empty unless [`Detail::Opinions`] was asked for.
    pub opinions: Vec<Vec<f64>>,
}

struct Rival {
    candidate: usize,
    sum: f64,
    opinions: Option<Vec<f64>>,
}

/// A rival's campaign, and its seeds as places.
struct Seeded<'a> {
    candidate: usize,
    campaign: &'a Campaign,
    seeds: Vec<u32>,
}

pub(crate) struct RivalSweeps<'a> {
    pub election: &'a Election,
    pub question: &'a Question,
    /// The target's network, by whose places everything is returned.
    pub home: &'a Network,
    pub weights: Weights<'a>,
    pub detail: Detail,
    pub monitor: &'a dyn Monitor,
}

/// The rivals swept so far, and those on the target's graph that did not fill a set of lanes.
pub(crate) struct Unfinished<'a> {
    swept: Vec<Rival>,
    left_over: Vec<Seeded<'a>>,
}

impl Unfinished<'_> {
    /// The rivals that are left over, to be swept beside the target.
    pub fn lanes(&self) -> Vec<CampaignLane<'_>> {
        lanes_of(&self.left_over)
    }
}

impl<'a> RivalSweeps<'a> {
    /// Sweeps one rival at a time, in the least memory.
    pub fn one_by_one(&self) -> Result<Rivals, Cancelled> {
        Ok(in_order(self.in_lanes(1)?.swept))
    }

    /// Sweeps the rivals `lanes` at a time, except for the few left over that can share the target's sweep.
    pub fn in_lanes(&self, lanes: usize) -> Result<Unfinished<'a>, Cancelled> {
        let target = self.question.target();
        let mut unfinished = Unfinished { swept: Vec::new(), left_over: Vec::new() };
        for mut group in self.election.groups_by_influence() {
            let away = (!group.contains(&target))
                .then(|| Layout::with_tuning(self.election.campaigns()[group[0]].influence(), self.home.limits.tuning));
            if away.is_none() {
                group.retain(|&candidate| candidate != target);
                unfinished.left_over =
                    self.place(&self.home.layout, &group.split_off(group.len() - group.len() % lanes));
            }
            for candidates in group.chunks(lanes) {
                self.report(&unfinished);
                let swept = match &away {
                    Some(layout) => self.sweep_away(layout, candidates)?,
                    None => self.sweep_at_home(candidates)?,
                };
                unfinished.swept.extend(swept);
            }
        }
        self.report(&unfinished);
        Ok(unfinished)
    }

    /// All the rivals. It takes a row of opinions for each of the [`Unfinished::lanes`].
    pub fn finish(&self, mut unfinished: Unfinished, rows: impl Iterator<Item = Vec<f64>>) -> Rivals {
        let rivals = unfinished.left_over.iter().zip(rows).map(|(seeded, row)| self.rival(seeded.candidate, row));
        unfinished.swept.extend(rivals);
        in_order(unfinished.swept)
    }

    fn report(&self, unfinished: &Unfinished) {
        let candidates = self.election.campaigns().len();
        self.monitor.progress("sweeping the candidates", unfinished.swept.len() as u64, candidates as u64);
    }

    fn sweep_at_home(&self, candidates: &[usize]) -> Result<Vec<Rival>, Cancelled> {
        let layout = &self.home.layout;
        let seeded = self.place(layout, candidates);
        let horizon = self.question.horizon();
        if self.detail == Detail::Opinions {
            let rows = layout.sweep(&lanes_of(&seeded), horizon, self.monitor)?;
            return Ok(candidates.iter().zip(rows).map(|(&candidate, row)| self.rival(candidate, row)).collect());
        }
        // The sums are taken block by block, so that the rows never exist.
        let sums = layout.measure(&lanes_of(&seeded), horizon, self.monitor, |final_opinions| {
            target::totals(final_opinions, layout.len(), 0.0, |places, opinions| {
                self.weights.block_sum(places, opinions)
            })
        })?;
        Ok(candidates.iter().zip(sums).map(|(&candidate, sum)| Rival { candidate, sum, opinions: None }).collect())
    }

    /// Sweeps rivals that have a graph of their own.
    fn sweep_away(&self, layout: &Layout, candidates: &[usize]) -> Result<Vec<Rival>, Cancelled> {
        let seeded = self.place(layout, candidates);
        let rows = layout.sweep(&lanes_of(&seeded), self.question.horizon(), self.monitor)?;
        let at_home = rows.into_iter().map(|row| self.home.layout.to_places(&layout.to_users(&row)));
        Ok(candidates.iter().zip(at_home).map(|(&candidate, row)| self.rival(candidate, row)).collect())
    }

    fn place(&self, layout: &Layout, candidates: &[usize]) -> Vec<Seeded<'a>> {
        let place = |&candidate: &usize| Seeded {
            candidate,
            campaign: &self.election.campaigns()[candidate],
            seeds: layout.places(&self.question.rival_seeds(candidate)),
        };
        candidates.iter().map(place).collect()
    }

    fn rival(&self, candidate: usize, opinions: Vec<f64>) -> Rival {
        let sum = self.weights.sum(&opinions);
        Rival { candidate, sum, opinions: (self.detail == Detail::Opinions).then_some(opinions) }
    }
}

fn lanes_of<'a>(seeded: &'a [Seeded]) -> Vec<CampaignLane<'a>> {
    seeded.iter().map(|rival| CampaignLane { campaign: rival.campaign, seeds: &rival.seeds }).collect()
}

fn in_order(mut swept: Vec<Rival>) -> Rivals {
    swept.sort_by_key(|rival| rival.candidate);
    let mut rivals = Rivals::default();
    for rival in swept {
        rivals.sums.push(rival.sum);
        rivals.opinions.extend(rival.opinions);
    }
    rivals
}
