//! What a report draws beyond the answer. Its size does not grow with the election.

use std::collections::HashMap;

use fjvote_voting::{Form, Rule, Score};

use crate::explain::Shift;
use crate::{Analysis, Answer, Error, Move, Standings};

/// An even number, so that a tie is on the border between two bins.
const MARGIN_BINS: usize = 24;

/// The bins reach this far from a tie at least, so that they have a width where everybody is tied.
const LEAST_SPAN: f64 = 1e-6;

/// What a picture of the network has room for.
const MOST_USERS: usize = 600;
const MOST_SEEDS: usize = 30;
const MOST_EDGES: usize = 1500;

/// A larger network is drawn around its first seeds, or if there are none, around so many of its most heard users.
const MOST_HUBS: usize = MOST_SEEDS / 3;

/// The listeners that are drawn around all of those together.
const MOST_LISTENERS: usize = MOST_USERS * 2 / 3;

/// The standings are taken at step 0 and at no more than this many later steps.
const MOST_STEPS: usize = 100;

/// The bins span the margins of this percentage of a sample of this many users, so that a few outliers do not
/// squeeze all the others into the middle.
const SPANNED_PERCENT: usize = 98;
const SAMPLED_USERS: usize = 4096;

/// The course of the vote, the users' margins, and a piece of the network.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Portrait {
    /// Step 0 and up to 100 later ones, each with the standings under the seeds.
    pub steps: Vec<(usize, Standings)>,
    /// The target's score at the vote, without the seeds.
    pub without_seeds: f64,
    /// The middle of each bin of the target's lead over the best rival, with its users before and after.
    /// The outer bins take in all beyond them.
    pub margins: Vec<(f64, f64, f64)>,
    /// Whose first choice the target became.
    pub moves: Vec<Move>,
    /// The part of the gain that the seeds give themselves. None for a lone candidate in districts.
    pub own_votes: Option<OwnVotes>,
    /// The users drawn: all of them, or the first seeds and a sample of their listeners.
    pub users: Vec<(String, Role)>,
    /// The strongest edges among them, by position.
    pub edges: Vec<(usize, usize)>,
}

/// A gain, and the part of it that is the seeds' own votes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct OwnVotes {
    /// The gain among the seeds alone.
    pub own: f64,
    /// The gain among all voters.
    pub all: f64,
    /// Whether both count first choices. They do where the score is no sum over the voters, as with seats and runoffs.
    pub are_first_choices: bool,
}

/// Where a user stands once the seeds are in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// A seed.
    Seed,
    /// The target became the first choice, or under seeds against it, ceased to be.
    WonOver,
    /// It was that anyway.
    Supporter,
    /// It is not.
    Other,
}

impl Analysis<'_> {
    /// The portrait of an answer that this analysis gave. It takes about two more sweeps of every candidate. Where
    /// there are scenarios, it shows the one in which the gain is the median.
    ///
    /// # Errors
    /// If the question does not fit the election, a seed of the answer is not one of its users, or the monitor cancels
    /// the work.
    pub fn portrait(&self, answer: &Answer) -> Result<Portrait, Error> {
        if let Some(uncertainty) = &answer.scenarios
            && let Some(draws) = self.draws()?
        {
            return self.on_median_scenario(&draws, &uncertainty.values.gain, |scenario| scenario.portrait(answer));
        }
        let fixed = self.at_step(answer.horizon);
        let seeds = &answer.seed_users;
        let every = answer.horizon.div_ceil(MOST_STEPS).max(1);
        let steps = fixed.standings_at(seeds, |step| step % every == 0 || step == answer.horizon)?;
        let shift = fixed.shift(seeds)?;
        let (shown, edges) = self.surroundings(seeds);
        let [before, after] = shift.rows();
        let role = |user: u32| {
            let is_for = |rows: &[&[f64]]| self.question.rule().rank(rows, self.question.target(), user as usize) == 1;
            match (is_for(&before), is_for(&after)) {
                _ if seeds.contains(&user) => Role::Seed,
                (false, true) | (true, false) => Role::WonOver,
                (true, true) => Role::Supporter,
                (false, false) => Role::Other,
            }
        };
        let users = shown.into_iter().map(|user| (self.election.users().id(user).into(), role(user))).collect();
        let own_votes = self.own_votes(&shift, seeds)?;
        let without_seeds = self.question.tally(&before)?[self.question.target()];
        Ok(Portrait {
            steps,
            without_seeds,
            margins: self.margins(&shift),
            moves: self.moves(&shift),
            own_votes,
            users,
            edges,
        })
    }

    fn own_votes(&self, shift: &Shift, seeds: &[u32]) -> Result<Option<OwnVotes>, Error> {
        let (question, candidates) = (&self.question, self.election.campaigns().len());
        let is_a_sum =
            matches!(question.rule().score().form(candidates), Form::Sum | Form::Points(_) | Form::Adopters(_));
        let are_first_choices = !is_a_sum || question.districts().is_some();
        if are_first_choices && candidates == 1 {
            return Ok(None);
        }
        let plurality = Rule::new(Score::Plurality).with_tie_tolerance(question.rule().tie_tolerance());
        let rule = if are_first_choices { &plurality } else { question.rule() };
        let gain = |weights: Option<&[f64]>| {
            let [before, after] = shift.rows().map(|rows| rule.tally(&rows, weights));
            Ok::<_, Error>(question.side().lift(before?[question.target()], after?[question.target()]))
        };
        let mut of_seeds = vec![0.0; self.election.users().len()];
        seeds.iter().for_each(|&seed| of_seeds[seed as usize] = self.voter_weight(seed as usize));
        Ok(Some(OwnVotes { own: gain(Some(&of_seeds))?, all: gain(question.voter_weights())?, are_first_choices }))
    }

    /// The bins of [`Portrait::margins`].
    fn margins(&self, shift: &Shift) -> Vec<(f64, f64, f64)> {
        let target = self.question.target();
        let users = self.election.users().len();
        let rows = shift.rows();
        let lead = |rows: &[&[f64]], user: usize| {
            rows[target][user]
                - (0..rows.len()).filter(|&rival| rival != target).map(|rival| rows[rival][user]).fold(0.0, f64::max)
        };
        let sample = (0..users).step_by(users.div_ceil(SAMPLED_USERS).max(1));
        let mut sizes: Vec<f64> = sample.flat_map(|user| rows.each_ref().map(|rows| lead(rows, user).abs())).collect();
        sizes.sort_by(f64::total_cmp);
        let span = sizes.get(sizes.len() * SPANNED_PERCENT / 100).map_or(1.0, |size| size.max(LEAST_SPAN));
        let width = 2.0 * span / MARGIN_BINS as f64;
        let mut users_before = [0.0; MARGIN_BINS];
        let mut users_after = [0.0; MARGIN_BINS];
        for user in 0..users {
            // A tie is no vote, so it falls just below 0.
            let bin = |rows: &Vec<&[f64]>| {
                ((lead(rows, user) - self.question.rule().tie_tolerance()) / width).ceil()
                    + (MARGIN_BINS / 2 - 1) as f64
            };
            let [before, after] = rows.each_ref().map(|rows| (bin(rows) as usize).min(MARGIN_BINS - 1));
            users_before[before] += self.voter_weight(user);
            users_after[after] += self.voter_weight(user);
        }
        let middle = |bin: usize| (bin as f64 + 0.5 - MARGIN_BINS as f64 / 2.0) * width;
        (0..MARGIN_BINS).map(|bin| (middle(bin), users_before[bin], users_after[bin])).collect()
    }

    /// The users to draw, and the strongest edges into each of them from the others, by position in that list.
    fn surroundings(&self, seeds: &[u32]) -> (Vec<u32>, Vec<(usize, usize)>) {
        let influence = self.election.campaigns()[self.question.target()].influence();
        let mut centres: Vec<u32> = seeds.iter().copied().take(MOST_SEEDS).collect();
        let mut shown = centres.clone();
        if influence.users() <= MOST_USERS {
            shown.extend((0..influence.users() as u32).filter(|user| !centres.contains(user)));
        } else {
            if centres.is_empty() {
                let mut by_degree: Vec<(u32, f64)> = (0..).zip(fjvote_baselines::degree(influence)).collect();
                by_degree.sort_by(|(_, a), (_, b)| b.total_cmp(a));
                centres.extend(by_degree.iter().take(MOST_HUBS).map(|&(user, _)| user));
                shown.clone_from(&centres);
            }
            let mut audiences: HashMap<u32, Vec<u32>> = centres.iter().map(|&centre| (centre, Vec::new())).collect();
            influence.edges().for_each(|(from, to, _)| {
                if let Some(audience) = audiences.get_mut(&from) {
                    audience.push(to);
                }
            });
            // An even sample of each audience, so that its colours are in proportion.
            let room = MOST_LISTENERS / centres.len();
            for audience in centres.iter().map(|centre| &audiences[centre]) {
                for &listener in audience.iter().step_by(audience.len().div_ceil(room).max(1)) {
                    if !shown.contains(&listener) {
                        shown.push(listener);
                    }
                }
            }
        }
        let positions: HashMap<u32, usize> =
            shown.iter().enumerate().map(|(position, &user)| (user, position)).collect();
        let mut edges = Vec::new();
        for (to, &user) in shown.iter().enumerate() {
            let (sources, weights) = influence.influencers(user);
            let mut heard: Vec<(usize, f64)> = sources
                .iter()
                .zip(weights)
                .filter_map(|(source, &weight)| Some((*positions.get(source).filter(|&&from| from != to)?, weight)))
                .collect();
            heard.sort_by(|(_, a), (_, b)| b.total_cmp(a));
            edges.extend(heard.into_iter().take(MOST_EDGES / shown.len()).map(|(from, _)| (from, to)));
        }
        (shown, edges)
    }
}
