//! Head-to-head races won: Copeland.

use std::ops::Range;

use fjvote_graph::pages;
use fjvote_voting::Race;

use crate::objective::count::Count;
use crate::objective::offers::{Earnings, Envelope, Objective, Stepwise};
use crate::objective::standing::{Counted, OpenRace, Standing};
use crate::objective::thresholds::{Passing, Threshold, Thresholds};
use crate::problem::model::Model;
use crate::problem::weights::Weights;

/// The open races, after the closest, that a search keeps an eye on.
const FURTHER_RACES: usize = 2;

/// What a vote counts for in one of those if it is as close as the closest. It is less if it is further.
const FURTHER_REWARD: f64 = 0.5;

/// What a vote counts for in a race that the seeds have won and could lose again.
const DEFENDED_REWARD: f64 = 0.25;

/// Twice the share by which two counts may differ and still be level.
const TIE_MARGIN: f64 = 2e-12;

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

    /// The two thresholds of a race: out of preferring the rival, and into preferring the target.
    fn thresholds(&self, rival: usize, reward: f64) -> [Threshold<'a>; 2] {
        let bars = &self.model.rivals.opinions[rival];
        [Passing::Tying, Passing::Beating].map(|passing| Threshold::for_voters(self.model, bars, passing, reward))
    }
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
        let rivals = self.among_rivals.iter().zip(&races).map(|(won, race)| won + f64::from(race.is_lost()));
        Standing { score: races.iter().filter(|race| race.is_won()).count() as f64, rivals: rivals.collect(), races }
    }
}

impl Objective for Races<'_> {
    fn is_whole(&self) -> bool {
        true
    }

    fn linear(&self) -> Option<Weights<'_>> {
        None
    }

    fn stepwise(&self) -> Option<&dyn Stepwise> {
        Some(self)
    }
}

impl Stepwise for Races<'_> {
    fn earnings(&self) -> Earnings<'_> {
        let race = |rival| Thresholds::new(self.model, self.thresholds(rival, 1.0).into());
        Earnings::Races((0..self.model.rivals.opinions.len()).map(race).collect())
    }

    fn toward(&self, now: &Standing, start: &Standing) -> Thresholds<'_> {
        let open = now.open_races();
        let mut thresholds = Thresholds::new(self.model, Vec::new());
        if let Some((closest, further)) = open.split_first() {
            thresholds.list.extend(self.thresholds(closest.race, 1.0));
            thresholds.hold_until(closest.shortfall);
            for &OpenRace { race, shortfall } in further.iter().take(FURTHER_RACES) {
                let reward =
                    if shortfall > 0.0 { FURTHER_REWARD * closest.shortfall / shortfall } else { FURTHER_REWARD };
                thresholds.list.extend(self.thresholds(race, reward));
            }
        }
        // The race that the seeds won last is the one that a swap could lose again.
        if let Some(gained) = start.open_races().iter().rfind(|before| now.races[before.race].is_won()) {
            thresholds.list.extend(self.thresholds(gained.race, DEFENDED_REWARD));
        }
        thresholds
    }

    /// A rival loses a whole race or nothing.
    fn setback(&self, _: usize) -> Option<Threshold<'_>> {
        None
    }

    fn lead_over(&self, rival: usize, start: &Standing) -> Thresholds<'_> {
        let mut thresholds = Thresholds::new(self.model, self.thresholds(rival, 1.0).into());
        thresholds.hold_until(start.races[rival].shortfall());
        thresholds
    }

    /// Takes every race to go as well as its bound allows.
    fn could_win(&self, start: &Standing, rises: &[f64]) -> bool {
        let at_best = |(race, &rise): (&Race, &f64)| {
            let lead = race.lead() + rise;
            // A lead within the rounding of the sums is a tie, which costs the rival its point.
            let is_lost = lead < -TIE_MARGIN * race.theirs;
            Race { ours: f64::from(lead > 0.0), theirs: f64::from(is_lost) }
        };
        self.conclude(start.races.iter().zip(rises).map(at_best).collect()).wins()
    }

    /// The races that those seeds leave open, the furthest first.
    fn obstacles(&self, _: &Standing, short: &Standing) -> Vec<usize> {
        short.open_races().iter().rev().map(|open| open.race).collect()
    }

    /// A user is favourable unless every rival beats the target. The paper asks that the target beat one, which fails
    /// with ties. A race won takes a majority of those or of the users reached. There is no lower bound.
    fn envelope(&self, opinions: &[f64]) -> Envelope {
        let (rule, rivals, weights) = (self.model.rule(), &self.model.rivals.opinions, self.model.voter_weights());
        let favour = |place: usize| {
            weights.at(place) * f64::from(rivals.iter().any(|rival| !rule.beats(rival[place], opinions[place])))
        };
        let majority = match weights.0 {
            Some(weights) => weights.iter().sum::<f64>().max(NO_VOTERS) / 2.0,
            None => (opinions.len() / 2 + 1) as f64,
        };
        Envelope {
            favourable: pages::par_collect(opinions.len(), favour),
            upper_factor: rivals.len() as f64 / majority,
            lower_factor: None,
        }
    }
}
