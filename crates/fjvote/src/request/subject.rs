//! What every task about a vote is told: whose vote it is, how it is held, and who may be a seed.

use std::fmt;
use std::str::FromStr;

use fjvote_analysis::{Analysis, DEFAULT_EQUILIBRIUM_ERROR};
use fjvote_dynamics::MAX_HORIZON;
use fjvote_io::Amount;
use fjvote_select::{DEFAULT_HORIZON, Question};
use fjvote_voting::{DEFAULT_TIE_TOLERANCE, Score};

use super::error::Error;
use super::files::Files;
use super::input::Loaded;
use super::lists::{Amounts, UserList, users_or_nobody};
use super::memory::{Extras, Work, Workload};
use super::seats::Constituencies;
use super::seeding::Seeding;
use super::task::Job;
use super::unknowns::Unknowns;

/// A [`Question`] as a user puts it, with names and files in place of positions and numbers.
#[derive(Debug, Clone)]
pub struct Subject {
    /// The candidate whose vote is to be raised. Only an audit, or a simulation without seeds, has none.
    pub target: Option<String>,
    /// How the votes are counted.
    pub score: Score,
    /// When the vote is held.
    pub horizon: Horizon,
    /// With [`Horizon::Converge`], how far an opinion may be from its limit.
    pub converge_error: f64,
    /// Opinions this close are tied.
    pub tie_tolerance: f64,
    /// How much each user's vote counts.
    pub voter_weights: Option<Amounts>,
    /// The seeds of other candidates.
    pub rival_seeds: Vec<RivalSeeds>,
    /// The seeds with which one rival replies, once it has seen the target's.
    pub reply: Option<usize>,
    /// The target's seeds that are already recruited.
    pub keep: Option<UserList>,
    /// What being a seed does.
    pub seeding: Seeding,
    /// The districts, if the result is in seats.
    pub constituencies: Constituencies,
    /// Who may be chosen.
    pub eligibility: Eligibility,
    /// How to treat what is not known.
    pub unknowns: Unknowns,
    /// The seed of everything random.
    pub rng_seed: u64,
}

/// When the vote is held.
#[derive(Debug, Clone, Copy)]
pub enum Horizon {
    /// At this step.
    Steps(usize),
    /// At the equilibrium.
    Converge,
}

/// The seeds of a candidate other than the target.
#[derive(Debug, Clone)]
pub struct RivalSeeds {
    /// The candidate's name.
    pub candidate: String,
    /// Its seeds.
    pub seeds: UserList,
}

/// Who may be a seed, and at what cost.
#[derive(Debug, Clone, Default)]
pub struct Eligibility {
    /// Only these may be chosen.
    pub only: Option<UserList>,
    /// None of these may be chosen.
    pub exclude: Option<UserList>,
    /// What each user costs.
    pub costs: Option<Amounts>,
    /// The least initial opinion of a seed, counted from the side that it is against.
    pub min_opinion: Option<f64>,
}

/// Where a task's seeds come from.
#[derive(Clone, Copy)]
pub(super) enum Seeds<'a> {
    /// It searches among those who are eligible, and may take these besides.
    Sought(&'a [u32]),
    /// From this list, or there are none.
    Given(Option<&'a UserList>),
}

/// A subject matched with the data, and the target's seeds if the task was given any.
#[derive(Debug, Clone)]
pub struct Posed {
    pub question: Question,
    equilibrium_error: Option<f64>,
    reply: Option<usize>,
    unknowns: Unknowns,
    rng_seed: u64,
    pub seeds: Vec<u32>,
}

impl Default for Subject {
    fn default() -> Self {
        Self {
            target: None,
            score: Score::default(),
            horizon: Horizon::Steps(DEFAULT_HORIZON),
            converge_error: DEFAULT_EQUILIBRIUM_ERROR,
            tie_tolerance: DEFAULT_TIE_TOLERANCE,
            voter_weights: None,
            rival_seeds: Vec::new(),
            reply: None,
            keep: None,
            seeding: Seeding::default(),
            constituencies: Constituencies::default(),
            eligibility: Eligibility::default(),
            unknowns: Unknowns::default(),
            rng_seed: 0,
        }
    }
}

impl Subject {
    /// Refuses what is wrong whatever the data.
    pub(super) fn check(&self) -> Result<(), Error> {
        if let Some(least) = self.eligibility.min_opinion.filter(|least| !(0.0..=1.0).contains(least)) {
            return Err(Error::setting(fjvote_select::Error::MinOpinion(least)));
        }
        self.seeding.check()?;
        self.unknowns.check()
    }

    /// The same, and a lack of a target.
    pub(super) fn check_with_target(&self) -> Result<(), Error> {
        match self.target {
            Some(_) => self.check(),
            None => Err(Error::setting("`target` must name a candidate")),
        }
    }

    pub(super) fn list_files(&self, files: &mut Files) {
        // Every field is named, so that a new one cannot be overlooked here and its file be replaced by an output.
        let Self {
            voter_weights,
            rival_seeds,
            keep,
            eligibility: Eligibility { only, exclude, costs, min_opinion: _ },
            seeding,
            constituencies,
            target: _,
            reply: _,
            score: _,
            horizon: _,
            converge_error: _,
            tie_tolerance: _,
            unknowns: _,
            rng_seed: _,
        } = self;
        files.inputs.extend([keep, only, exclude].into_iter().flatten().filter_map(UserList::file));
        files.inputs.extend(rival_seeds.iter().filter_map(|rival| rival.seeds.file()));
        files.inputs.extend([voter_weights, costs].into_iter().flatten().filter_map(Amounts::file));
        files.inputs.extend(seeding.file().into_iter().chain(constituencies.file()));
    }

    /// Looks up the names, and reads the lists and the amounts. Their notes are added to `input`.
    pub(super) fn pose(&self, seeds: Seeds, input: &mut Loaded) -> Result<Posed, Error> {
        let dataset = std::sync::Arc::clone(&input.dataset);
        let election = dataset.election()?;
        let target = match &self.target {
            Some(name) => crate::candidate(election, name)?,
            // Without seeds every candidate is treated alike, so any will do.
            None => 0,
        };
        let kept = users_or_nobody(self.keep.as_ref(), input)?;
        let only = self.eligibility.only.as_ref().map(|only| only.resolve(input)).transpose()?;
        let excluded = users_or_nobody(self.eligibility.exclude.as_ref(), input)?;
        // Only those who may become new seeds need a cost. A kept seed needs a persuasion too.
        let mut may_be_new = vec![matches!(seeds, Seeds::Sought(_)) && only.is_none(); election.users().len()];
        let seeds = match seeds {
            Seeds::Given(list) => users_or_nobody(list, input)?,
            Seeds::Sought(besides) => {
                mark(&mut may_be_new, only.as_deref().unwrap_or_default(), true);
                mark(&mut may_be_new, &excluded, false);
                mark(&mut may_be_new, besides, true);
                Vec::new()
            }
        };
        mark(&mut may_be_new, &seeds, true);
        // A rival who replies may recruit anybody.
        let mut may_be_seed: Vec<bool> = may_be_new.iter().map(|&may| may || self.reply.is_some()).collect();
        mark(&mut may_be_seed, &kept, true);
        mark(&mut may_be_new, &kept, false);

        let mut question = Question::new(target)
            .with_score(self.score.clone())
            .with_tie_tolerance(self.tie_tolerance)
            .with_persuasion(self.seeding.resolve(|user| may_be_seed[user as usize], input)?)
            .with_min_opinion(self.eligibility.min_opinion.unwrap_or(0.0))
            .with_kept(kept)
            .with_excluded(excluded);
        if let Some(only) = only {
            question = question.with_only(only);
        }
        if let Some(costs) = &self.eligibility.costs {
            question = question.with_costs(costs.resolve(Amount::Cost, |user| may_be_new[user as usize], input)?);
        }
        let mut equilibrium_error = None;
        match self.horizon {
            Horizon::Steps(steps) => question = question.with_horizon(steps),
            Horizon::Converge => equilibrium_error = Some(self.converge_error),
        }
        for rival in &self.rival_seeds {
            let candidate = crate::candidate(election, &rival.candidate)?;
            question = question.with_rival_seeds(candidate, rival.seeds.resolve(input)?);
        }
        if let Some(weights) = &self.voter_weights {
            question = question.with_voter_weights(weights.resolve(Amount::VoterWeight, |_| true, input)?);
        }
        if let Some(districts) = self.constituencies.resolve(input)? {
            question = question.with_districts(districts);
        }
        if self.eligibility.min_opinion.is_some_and(|least| least > 0.0) && election.unknown_opinions() > 0 {
            input.notes.push("--min-opinion also rules out the users whose opinion is not known".into());
        }
        input.notes.extend(self.unknowns.unheeded(election));
        Ok(Posed {
            question,
            equilibrium_error,
            reply: self.reply,
            unknowns: self.unknowns,
            rng_seed: self.rng_seed,
            seeds,
        })
    }
}

/// Sets the flag of each of these users.
fn mark(flags: &mut [bool], users: &[u32], value: bool) {
    for &user in users {
        // A position beyond the users is refused later, with the rest of the question.
        if let Some(flag) = flags.get_mut(user as usize) {
            *flag = value;
        }
    }
}

impl Posed {
    pub fn workload(&self, work: Work, extras: Extras) -> Workload<'_> {
        Workload {
            unknowns: self.unknowns,
            has_reply: self.reply.is_some(),
            ..Workload::new(&self.question, work, extras)
        }
    }

    /// The analysis of this question, which reports its progress to the front end.
    pub fn analysis<'a>(&self, job: &'a Job) -> Result<Analysis<'a>, Error> {
        let mut analysis = Analysis::new(job.input.dataset.election()?, self.question.clone())
            .with_rng_seed(self.rng_seed)
            .with_monitor(job.front_end);
        if let Some(error) = self.equilibrium_error {
            analysis = analysis.with_equilibrium(error);
        }
        if let Some(seeds) = self.reply {
            analysis = analysis.with_reply(seeds);
        }
        Ok(self.unknowns.apply_to(analysis))
    }
}

impl FromStr for Horizon {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.parse() {
            Ok(steps) if steps <= MAX_HORIZON => Ok(Self::Steps(steps)),
            _ if text == "converge" => Ok(Self::Converge),
            _ => Err(format!("the horizon must be 0 to {MAX_HORIZON} steps, or converge")),
        }
    }
}

impl fmt::Display for Horizon {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Steps(steps) => write!(f, "{steps}"),
            Self::Converge => f.write_str("converge"),
        }
    }
}
