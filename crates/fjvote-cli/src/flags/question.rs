use std::path::PathBuf;

use clap::Args;
use fjvote::Score;
use fjvote::request::{Amounts, Eligibility, Horizon, RivalSeeds, Subject, UserList};

#[derive(Args)]
#[command(next_help_heading = "Vote")]
pub struct QuestionFlags {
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
    /// A table of how much each user's vote counts; 0 for a user who influences but has no vote
    #[arg(long, value_name = "FILE")]
    voter_weights: Option<PathBuf>,
    /// Seeds of a rival; may be repeated
    #[arg(long, value_name = "NAME=FILE", value_parser = rival)]
    rival_seeds: Vec<RivalSeeds>,
    /// Seeds already recruited; they count toward the budget
    #[arg(long, value_name = "FILE")]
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
    /// A table of what each user costs; users it leaves out cost 1
    #[arg(long, value_name = "FILE")]
    costs: Option<PathBuf>,
}

fn tolerance(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|value| (0.0..1.0).contains(value)).ok_or("expected a number from 0 to below 1")
}

fn rival(text: &str) -> Result<RivalSeeds, &'static str> {
    let (name, path) = text.split_once('=').ok_or("expected a candidate's name, then = and a file")?;
    Ok(RivalSeeds { candidate: name.into(), seeds: UserList::File(path.into()) })
}

impl QuestionFlags {
    pub fn subject(&self, target: Option<String>, eligibility: Eligibility, rng_seed: u64) -> Subject {
        Subject {
            target,
            score: self.score.clone(),
            horizon: self.horizon,
            converge_error: self.converge_error,
            tie_tolerance: self.tie_tolerance,
            voter_weights: self.voter_weights.clone().map(Amounts::File),
            rival_seeds: self.rival_seeds.clone(),
            keep: self.keep.clone().map(UserList::File),
            eligibility,
            rng_seed,
        }
    }
}

impl EligibilityFlags {
    pub fn eligibility(&self) -> Eligibility {
        Eligibility {
            only: self.only.clone().map(UserList::File),
            exclude: self.exclude.clone().map(UserList::File),
            costs: self.costs.clone().map(Amounts::File),
        }
    }
}
