//! The Copeland score: the number of *races*, or pairwise majority contests, that the target wins. The lead in one race
//! is a sum of rewards, with two thresholds for each user.

use std::ops::Range;

use fjvote_dynamics::Side;
use fjvote_graph::pages;
use fjvote_voting::Race;

use crate::objective::count::{Count, Evaluate};
use crate::objective::goal::Goal;
use crate::objective::offers::{Lead, Objective, SandwichBounds, ScoreThresholds, Stepwise};
use crate::objective::standing::{Candidate, Counted, Distance, OpenRace, Overtaking, Passing, Standing};
use crate::objective::thresholds::{Threshold, Thresholds};
use crate::problem::model::Model;

/// The open races, after the closest, that a search also works toward.
const FURTHER_RACES: usize = 2;

/// What a vote counts for in one of those further races, if the race is as close as the closest. A vote counts for less
/// in a race that is further off.
const FURTHER_REWARD: f64 = 0.5;

/// What a vote counts for in a race that the seeds have won and could lose again.
const DEFENDED_REWARD: f64 = 0.25;

/// Stands for a total voter weight of 0, where it is divided by.
const NO_VOTERS: f64 = 1e-300;

pub(crate) struct Races<'a> {
    model: &'a Model<'a>,
    /// The races that each rival wins against other rivals. Empty unless everybody is counted.
    among_rivals: Vec<f64>,
}

impl<'a> Races<'a> {
    pub fn new(model: &'a Model<'a>, counted: Counted) -> Self {
        let among_rivals = match counted {
            Counted::Target => Vec::new(),
            // The rule refuses a lone rival, which has no race but the target's.
            Counted::Everybody => {
                model.rule().tally(&model.rivals.opinions, model.voter_weights().0).unwrap_or_else(|_| vec![0.0])
            }
        };
        Self { model, among_rivals }
    }
}

/// The two thresholds of a race: out of preferring one of the two, and into preferring the other.
pub(crate) fn thresholds<'a>(model: &'a Model, rival: usize, reward: f64) -> [Threshold<'a>; 2] {
    let levels = &model.rivals.opinions[rival];
    [Passing::Tying, Passing::Beating].map(|passing| Threshold::for_voters(model, levels, passing, reward))
}

/// The target's race with each rival, where it has these opinions.
pub(crate) fn count(model: &Model, opinions: &[f64]) -> Vec<Race> {
    Races::new(model, Counted::Target).standing(opinions).races
}

impl Count for Races<'_> {
    /// One for each rival.
    type Tally = Vec<Race>;

    fn model(&self) -> &Model<'_> {
        self.model
    }

    fn zero(&self) -> Vec<Race> {
        vec![Race::default(); self.model.rivals.opinions.len()]
    }

    fn block(&self, places: Range<usize>, own: &[f64]) -> Vec<Race> {
        let (rule, weights) = (self.model.rule(), self.model.voter_weights());
        let prefer = |first: &[f64], second: &[f64]| {
            let prefers = first.iter().zip(second).map(|(&first, &second)| rule.beats(first, second));
            weights.where_true(places.clone(), prefers)
        };
        let rivals = self.model.rivals.opinions.iter().map(|rival| &rival[places.clone()]);
        rivals.map(|rival| Race { ours: prefer(own, rival), theirs: prefer(rival, own) }).collect()
    }

    fn with_change(&self, races: &Vec<Race>, place: usize, before: f64, after: f64) -> Vec<Race> {
        let [before, after] = [before, after].map(|opinion| self.block(place..place + 1, &[opinion]));
        let race = |rival: usize| Race {
            ours: races[rival].ours + (after[rival].ours - before[rival].ours),
            theirs: races[rival].theirs + (after[rival].theirs - before[rival].theirs),
        };
        (0..races.len()).map(race).collect()
    }

    fn conclude(&self, races: Vec<Race>) -> Standing {
        standing(self.model.side(), races, &self.among_rivals)
    }
}

/// What the target's races come to, where each rival has won so many of its others.
pub(crate) fn standing(side: Side, races: Vec<Race>, among_rivals: &[f64]) -> Standing {
    let rivals = among_rivals.iter().zip(&races).map(|(won, race)| won + f64::from(race.is_lost())).collect();
    let score = races.iter().filter(|race| race.is_won()).count() as f64;
    Standing { races, ..Standing::new(side, score, rivals) }
}

/// Each point that could still help an overtaking: its race, and how far that race is from giving the point.
pub(crate) fn points_in_play(standing: &Standing, overtaking: Overtaking) -> Vec<(usize, Distance)> {
    // The candidate who is behind can help only by rising, and the one ahead only by falling.
    let rising = standing.rises(overtaking.behind).then_some(overtaking.behind);
    let falling = (!standing.rises(overtaking.ahead)).then_some(overtaking.ahead);
    let mut points = Vec::new();
    for candidate in rising.into_iter().chain(falling) {
        let races = match candidate {
            Candidate::Target => 0..standing.races.len(),
            Candidate::Rival(rival) => rival..rival + 1,
        };
        points.extend(races.map(|race| (race, standing.race_distance(race, candidate))));
    }
    points.retain(|(_, distance)| !distance.is_passed());
    points
}

/// Thresholds that bound the rise in the lead in every race at once. `opinions` are the target's without chosen seeds.
pub(crate) fn lead_over_any<'a>(model: &'a Model<'a>, opinions: &[f64]) -> Thresholds<'a> {
    let nearest = |passing| Threshold::nearest_levels(model, opinions, passing, |_, _| true);
    let list =
        [Passing::Tying, Passing::Beating].map(|passing| Threshold::for_voters(model, nearest(passing), passing, 1.0));
    Thresholds::new(model, list.into())
}

impl Objective for Races<'_> {
    fn is_whole(&self) -> bool {
        true
    }

    fn stepwise(&self) -> Option<&dyn Stepwise> {
        Some(self)
    }
}

impl Stepwise for Races<'_> {
    fn all_thresholds(&self) -> Option<ScoreThresholds<'_>> {
        let race = |rival| Thresholds::new(self.model, thresholds(self.model, rival, 1.0).into());
        Some(ScoreThresholds::Races((0..self.model.rivals.opinions.len()).map(race).collect()))
    }

    fn toward(&self, goal: Goal, now: &Standing, baseline: &Standing) -> Thresholds<'_> {
        let open = goal.open_races(now);
        let mut aim = Thresholds::new(self.model, Vec::new());
        if let Some((closest, further)) = open.split_first() {
            aim.list.extend(thresholds(self.model, closest.race, 1.0));
            aim.hold_until(now.race_distance(closest.race, Candidate::Target).too_little());
            for &OpenRace { race, shortfall } in further.iter().take(FURTHER_RACES) {
                let reward = if shortfall > 0.0 {
                    FURTHER_REWARD * (closest.shortfall / shortfall).min(1.0)
                } else {
                    FURTHER_REWARD
                };
                aim.list.extend(thresholds(self.model, race, reward));
            }
        }
        // The race that the seeds turned last is the one that a swap could lose again.
        if let Some(gained) =
            baseline.open_races().iter().rfind(|before| now.race_distance(before.race, Candidate::Target).is_passed())
        {
            aim.list.extend(thresholds(self.model, gained.race, DEFENDED_REWARD));
        }
        aim
    }

    fn lead(&self, lead: Lead, goal: Goal, baseline: &Standing, opinions: &[f64]) -> Thresholds<'_> {
        let mut thresholds = match lead {
            Lead::Over(rival) | Lead::Setback(rival) => {
                Thresholds::new(self.model, thresholds(self.model, rival, 1.0).into())
            }
            Lead::OverAny => lead_over_any(self.model, opinions),
        };
        let points = goal.overtakings(baseline).flat_map(|overtaking| points_in_play(baseline, overtaking));
        let bounded = points.filter(|&(race, _)| lead == Lead::OverAny || lead == Lead::Over(race));
        thresholds.hold_until(bounded.map(|(_, distance)| distance.too_little()).fold(f64::INFINITY, f64::min));
        thresholds
    }

    /// Takes every race to go as well as its bound allows.
    fn closing(&self, overtaking: Overtaking, baseline: &Standing, rise: &dyn Fn(Lead) -> f64) -> f64 {
        let could_turn = |&(race, distance): &(usize, Distance)| {
            rise(Lead::Over(race)).min(rise(Lead::OverAny)) > distance.too_little()
        };
        points_in_play(baseline, overtaking).into_iter().filter(could_turn).count() as f64
    }

    /// The races that are still open in `short`. A win needs the furthest, and an unseating may do with the closest.
    fn obstacles(&self, goal: Goal, _: &Standing, short: &Standing) -> Vec<Lead> {
        let mut leads: Vec<Lead> = goal.open_races(short).iter().map(|open| Lead::Over(open.race)).collect();
        match goal {
            Goal::Gain | Goal::Win | Goal::Lead => leads.reverse(),
            Goal::Unseat(_) | Goal::CutLead(_) if short.races.len() > 1 => {
                leads.insert(leads.len().min(1), Lead::OverAny)
            }
            Goal::Unseat(_) | Goal::CutLead(_) => {}
        }
        leads
    }

    /// A user is favourable unless every rival beats the target. The paper asks that the target beat one, which fails
    /// with ties. Winning a race takes a majority of users who are favourable or reached by the seeds. There is no
    /// lower bound.
    fn sandwich_bounds(&self, opinions: &[f64]) -> Option<SandwichBounds> {
        let rule = self.model.rule();
        let rivals = &self.model.rivals.opinions;
        let weights = self.model.voter_weights();
        let favour = |place: usize| {
            weights.at(place) * f64::from(rivals.iter().any(|rival| !rule.beats(rival[place], opinions[place])))
        };
        let majority = match weights.0 {
            Some(weights) => weights.iter().sum::<f64>().max(NO_VOTERS) / 2.0,
            None => (opinions.len() / 2 + 1) as f64,
        };
        Some(SandwichBounds {
            favourable: pages::par_collect(opinions.len(), favour),
            upper_factor: rivals.len() as f64 / majority,
            lower_factor: None,
        })
    }
}
