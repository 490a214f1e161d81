//! The expected outcome of some seeds: the mean of their exact outcomes in the test scenarios.

use std::collections::BTreeMap;
use std::time::Instant;

use fjvote_scenarios::Purpose;
use fjvote_select::Scorer;

use crate::draws::Draws;
use crate::evaluate::Explanations;
use crate::uncertainty::{Tallies, mean, median};
use crate::{Analysis, Answer, DistrictResult, Error, Move, Standings};

/// The answers of the scenarios so far. A figure of `Answer` that varies by scenario must be added up in `add`, and
/// divided in `mean_of_explanations`.
#[derive(Default)]
struct Sum {
    /// The first answer, with the others' explanations added to its own.
    answer: Option<Answer>,
    before: Tallies,
    after: Tallies,
    /// The rounds of each scenario, without the seeds and with them.
    rounds: Vec<[Option<Vec<Standings>>; 2]>,
    /// For each district, how often each candidate wins it without the seeds, and with them. None stands for a tie.
    winners: Vec<[BTreeMap<Option<String>, usize>; 2]>,
}

impl Analysis<'_> {
    /// The outcome of the kept seeds and these, estimated on the test scenarios.
    pub(crate) fn expected(&self, draws: &Draws, seeds: &[u32]) -> Result<Answer, Error> {
        let start = Instant::now();
        let sweep_work = draws.network.sweep_work(self.question.horizon());
        let explanations = Some(Explanations::affordable(self, sweep_work, draws.tested, self.with_kept(seeds).len()));
        let mut sum = Sum::default();
        let (explained, seeds) = (Analysis { explanations, ..self.clone() }, self.with_kept(seeds));
        if self.equilibrium_error.is_some() {
            // Each scenario has a horizon of its own, and so its own sweeps.
            explained.for_each_test(draws, |scenario| scenario.score(&seeds), |answer| sum.add(answer))?;
        } else {
            let score = |scenario: Analysis, scorer: &Scorer| scenario.score_by(scorer, seeds.clone(), start);
            explained.for_each_scored_test(draws, &[&[], &seeds], score, |answer| sum.add(answer))?;
        }

        let mut answer = sum.mean_of_explanations().ok_or(Error::Setting("`draws` must be at least 1"))?;
        let uncertainty = self.uncertainty(draws, &sum.before, &sum.after, self.question.target());
        (answer.before, answer.after) = (self.mean_standings(&sum.before), self.mean_standings(&sum.after));
        answer.gain = mean(&uncertainty.values.gain);
        answer.curve.last_mut().into_iter().for_each(|last| last.gain = answer.gain);
        (answer.win_share, answer.win_share_before) = (uncertainty.win_chance, uncertainty.win_chance_before);
        (answer.wins, answer.won_before) = (answer.win_share > 0.5, answer.win_share_before > 0.5);
        // Who drops out differs by scenario, so the rounds have no mean.
        [answer.rounds_before, answer.rounds] = sum.rounds.swap_remove(median(&uncertainty.values.gain));
        // These are about what is known, and not about a scenario.
        answer.first_choices = self.first_choices(&answer.seed_users);
        answer.audiences = draws.network.audiences(&answer.seed_users);
        answer.persuasion = self.question.persuasion().uniform_strength();
        answer.converts = self.converts(&answer.seed_users);
        answer.scenarios = Some(uncertainty);
        (answer.seconds.select, answer.seconds.evaluate) = (0.0, start.elapsed().as_secs_f64());
        Ok(answer)
    }

    /// Every candidate's scores in the test scenarios, under each of these seed sets. No kept seeds are added to them.
    pub(crate) fn tallies(&self, draws: &Draws, sets: &[&[u32]]) -> Result<Vec<Tallies>, Error> {
        let count = |_: Analysis, scorer: &Scorer| sets.iter().map(|seeds| Ok(scorer.scores(seeds)?)).collect();
        let count_at_equilibrium = |scenario: Analysis| {
            let (fixed, serves_all) = scenario.fixed_for_a_search()?;
            if !serves_all {
                let alone = Analysis { question: scenario.question.clone().with_kept(Vec::new()), ..scenario };
                return sets.iter().map(|seeds| Ok(alone.score(seeds)?.after.scores())).collect();
            }
            let scorer = Scorer::for_sets(&fixed.network(), fixed.election, &fixed.question, sets, fixed.monitor)?;
            count(fixed, &scorer)
        };
        let mut tallies = vec![Tallies::default(); sets.len()];
        let add = |by_set: Vec<Vec<f64>>| tallies.iter_mut().zip(by_set).for_each(|(all, scores)| all.0.push(scores));
        match self.equilibrium_error {
            Some(_) => self.for_each_test(draws, count_at_equilibrium, add)?,
            None => self.for_each_scored_test(draws, sets, count, add)?,
        }
        Ok(tallies)
    }

    /// Runs `work` on the test scenario in which an answer's gain is the median.
    pub(crate) fn on_median_scenario<T>(
        &self,
        draws: &Draws,
        gains: &[f64],
        work: impl FnOnce(Analysis) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let scenario = draws.scenarios.draw(Purpose::Testing, median(gains), gains.len(), self.monitor)?;
        work(self.of_scenario(&scenario, &draws.network))
    }
}

impl Sum {
    fn add(&mut self, mut next: Answer) {
        self.rounds.push([next.rounds_before.take(), next.rounds.take()]);
        self.before.0.push(next.before.scores());
        self.after.0.push(next.after.scores());
        self.winners.resize_with(next.districts.len(), Default::default);
        for ([before, after], district) in self.winners.iter_mut().zip(&next.districts) {
            *before.entry(district.winner_before.clone()).or_default() += 1;
            *after.entry(district.winner_after.clone()).or_default() += 1;
        }
        let Some(sum) = &mut self.answer else {
            self.answer = Some(next);
            return;
        };
        // At the equilibrium, each scenario has a horizon of its own, and may withhold some figures.
        sum.horizon = sum.horizon.max(next.horizon);
        sum.curve.retain_mut(|point| {
            let same = next.curve.binary_search_by_key(&point.seeds, |other| other.seeds);
            same.map(|same| point.gain += next.curve[same].gain).is_ok()
        });
        sum.added.iter_mut().zip(next.added).for_each(|(sum, next)| *sum = sum.zip(next).map(|(sum, next)| sum + next));
        let add = |(sums, next): (Vec<f64>, Vec<f64>)| sums.iter().zip(next).map(|(sum, next)| sum + next).collect();
        sum.lost_without = sum.lost_without.take().zip(next.lost_without).map(add);
        if let Some((moves, next)) = sum.moves.as_mut().zip(next.moves) {
            for Move { from, votes } in next {
                match moves.iter_mut().find(|known| known.from == from) {
                    Some(known) => known.votes += votes,
                    None => moves.push(Move { from, votes }),
                }
            }
        }
        for (sum, next) in sum.groups.iter_mut().zip(&next.groups) {
            sum.before.add(&next.before);
            sum.after.add(&next.after);
        }
        for (sum, mut next) in sum.districts.iter_mut().zip(next.districts) {
            figures(sum).into_iter().zip(figures(&mut next)).for_each(|(sum, next)| *sum += *next);
        }
        for note in next.notes {
            sum.notes.extend((!sum.notes.contains(&note)).then_some(note));
        }
    }

    /// The first answer, with each explanation as the mean of all. A district's winner is whoever wins it most often.
    fn mean_of_explanations(&mut self) -> Option<Answer> {
        let (mut answer, count) = (self.answer.take()?, self.after.0.len() as f64);
        let gains = answer.curve.iter_mut().map(|point| &mut point.gain);
        let by_seed = answer.added.iter_mut().flatten().chain(answer.lost_without.iter_mut().flatten());
        let votes = answer.moves.iter_mut().flatten().map(|moved| &mut moved.votes);
        let groups = answer
            .groups
            .iter_mut()
            .flat_map(|group| [&mut group.before, &mut group.after])
            .flat_map(Standings::scores_mut);
        let districts = answer.districts.iter_mut().flat_map(figures);
        gains.chain(by_seed).chain(votes).chain(groups).chain(districts).for_each(|sum| *sum /= count);

        answer.moves.iter_mut().for_each(|moves| moves.sort_by(|a, b| b.votes.total_cmp(&a.votes)));
        for (district, counts) in answer.districts.iter_mut().zip(&self.winners) {
            let most_often =
                |counts: &BTreeMap<Option<String>, usize>| counts.iter().max_by_key(|(_, count)| **count)?.0.clone();
            [district.winner_before, district.winner_after] = counts.each_ref().map(most_often);
        }
        Some(answer)
    }
}

fn figures(district: &mut DistrictResult) -> [&mut f64; 4] {
    [&mut district.margin_before, &mut district.margin_after, &mut district.lead_before, &mut district.lead_after]
}
