use std::path::PathBuf;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use fjvote::analysis::Noise;
use fjvote::request::{
    Amounts, Constituencies, DistrictNames, Eligibility, Horizon, RivalSeeds, Seeding, Strength, Subject, Unknowns,
    UserList,
};
use fjvote::{Lever, Score};

use super::input::InputFlags;
use super::scenarios::ScenarioFlags;

// How the vote is held, and what being a seed does, whoever the seeds are for.
#[derive(Args)]
#[command(next_help_heading = "Vote")]
pub struct VoteFlags {
    #[arg(long, default_value_t, help = Score::choices())]
    score: Score,
    /// The step at which the vote is held, or converge for the equilibrium
    #[arg(long, default_value_t = Subject::default().horizon, value_name = "STEPS", allow_negative_numbers = true)]
    horizon: Horizon,
    /// With --horizon converge, how far an opinion may be from its limit
    #[arg(long, default_value_t = Subject::default().converge_error, value_name = "X", hide_short_help = true)]
    converge_error: f64,
    /// Opinions this close are tied
    #[arg(long, default_value_t = Subject::default().tie_tolerance, value_name = "X", value_parser = tolerance, hide_short_help = true)]
    tie_tolerance: f64,
    /// A table of how much each user's vote counts; 0 for a user who influences but has no vote. A row * stands for all others
    #[arg(long, value_name = "FILE")]
    voter_weights: Option<PathBuf>,
    /// A table of each district's seats; a row * stands for all others [default: one each]
    #[arg(long, value_name = "FILE", requires = "districts")]
    seats: Option<PathBuf>,
    /// How far a seed is moved, from 0 to 1: one number, or a table by user [default: 1]
    #[arg(long, value_name = "X|FILE", value_parser = strength, allow_negative_numbers = true)]
    persuasion: Option<Strength>,
    /// What moves: pin pulls a seed at every step, and opinion changes its initial opinion alone
    #[arg(long, default_value_t, value_parser = levers(), ignore_case = true)]
    lever: Lever,
    #[command(flatten)]
    scenarios: ScenarioFlags,
}

#[derive(Args)]
#[command(next_help_heading = "Vote")]
pub struct QuestionFlags {
    #[command(flatten)]
    vote: VoteFlags,
    /// The seeds work against the target
    #[arg(long, requires = "target", help_heading = "Vote")]
    oppose: bool,
    /// Seeds that a rival has already; may be repeated
    #[arg(long, value_name = "NAME=FILE", value_parser = rival, help_heading = "Vote")]
    rival_seeds: Vec<RivalSeeds>,
    /// Seeds already recruited; they count toward the budget
    #[arg(long, value_name = "FILE", help_heading = "Vote")]
    keep: Option<PathBuf>,
}

#[derive(Args)]
#[command(next_help_heading = "Who may be a seed")]
pub struct EligibilityFlags {
    /// Choose only among the users listed here
    #[arg(long, value_name = "FILE")]
    only: Option<PathBuf>,
    /// Choose none of the users listed here
    #[arg(long, value_name = "FILE")]
    exclude: Option<PathBuf>,
    /// A table of what each user costs; a row * stands for all others
    #[arg(long, value_name = "FILE")]
    costs: Option<PathBuf>,
    /// Choose only users whose initial opinion of the target is at least X, or for seeds against it at most 1 − X
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    min_opinion: Option<f64>,
}

/// What reads as a number is one. A file of such a name is ./NAME.
fn strength(text: &str) -> Result<Strength, &'static str> {
    match text.parse() {
        Ok(strength) => Ok(Strength::Uniform(strength)),
        Err(_) if text.ends_with('%') || text.replace(',', ".").parse::<f64>().is_ok() => {
            Err("expected a number such as 0.3, or a file")
        }
        Err(_) => Ok(Strength::ByUser(Amounts::Table(text.into()))),
    }
}

fn levers() -> impl TypedValueParser<Value = Lever> {
    PossibleValuesParser::new(Lever::ALL.iter().map(|lever| lever.name())).try_map(|name| name.parse::<Lever>())
}

fn tolerance(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|value| (0.0..1.0).contains(value)).ok_or("expected a number from 0 to below 1")
}

fn rival(text: &str) -> Result<RivalSeeds, &'static str> {
    let (name, path) = text.split_once('=').ok_or("expected a candidate's name, then = and a file")?;
    Ok(RivalSeeds { candidate: name.into(), seeds: UserList::Table(path.into()) })
}

impl QuestionFlags {
    /// With the noise of a stress test, where the flags give none.
    pub fn unknowns_under_stress(&self) -> Unknowns {
        self.vote.scenarios.unknowns(Noise::default())
    }

    pub fn subject(&self, target: Option<String>, eligibility: Eligibility, input: &InputFlags) -> Subject {
        let mut subject = self.vote.subject(eligibility, input);
        subject.seeding.oppose = self.oppose;
        Subject {
            target,
            rival_seeds: self.rival_seeds.clone(),
            keep: self.keep.as_ref().map(|path| UserList::Table(path.into())),
            ..subject
        }
    }
}

impl VoteFlags {
    /// With no target and no seeds.
    pub fn subject(&self, eligibility: Eligibility, input: &InputFlags) -> Subject {
        Subject {
            target: None,
            score: self.score.clone(),
            horizon: self.horizon,
            converge_error: self.converge_error,
            tie_tolerance: self.tie_tolerance,
            voter_weights: self.voter_weights.as_ref().map(|path| Amounts::Table(path.into())),
            rival_seeds: Vec::new(),
            reply: None,
            keep: None,
            seeding: Seeding { persuasion: self.persuasion.clone(), lever: self.lever, oppose: false },
            constituencies: Constituencies {
                districts: input.districts().map(|column| DistrictNames::Column(column.into())),
                seats: self.seats.as_ref().map(Into::into),
            },
            eligibility,
            unknowns: self.scenarios.unknowns(Noise::NONE),
            rng_seed: input.rng_seed,
        }
    }
}

impl EligibilityFlags {
    pub fn eligibility(&self) -> Eligibility {
        Eligibility {
            only: self.only.as_ref().map(|path| UserList::Table(path.into())),
            exclude: self.exclude.as_ref().map(|path| UserList::Table(path.into())),
            costs: self.costs.as_ref().map(|path| Amounts::Table(path.into())),
            min_opinion: self.min_opinion,
        }
    }
}
