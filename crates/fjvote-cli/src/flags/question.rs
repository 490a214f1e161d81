use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use fjvote::analysis::DEFAULT_EQUILIBRIUM_ERROR;
use fjvote::dynamics::MAX_HORIZON;
use fjvote::voting::DEFAULT_TIE_TOLERANCE;
use fjvote::{Question, Score};

use super::Loaded;

#[derive(Args)]
#[command(next_help_heading = "Vote")]
pub struct QuestionFlags {
    /// cumulative, plurality, approval:P, positional:W1,W2,..., borda or copeland
    #[arg(long, default_value_t)]
    score: Score,
    /// The step at which the vote is held, or converge for the equilibrium
    #[arg(long, default_value = "20", value_name = "STEPS", value_parser = horizon, allow_negative_numbers = true)]
    horizon: Horizon,
    /// With --horizon converge, how far an opinion may be from its limit
    #[arg(long, default_value_t = DEFAULT_EQUILIBRIUM_ERROR, value_name = "X", hide_short_help = true)]
    converge_error: f64,
    /// Opinions this close are tied
    #[arg(long, default_value_t = DEFAULT_TIE_TOLERANCE, value_name = "X", value_parser = tolerance, hide_short_help = true)]
    tie_tolerance: f64,
    /// A table of how much each user's vote counts; 0 for a user who influences but has no vote
    #[arg(long, value_name = "FILE")]
    voter_weights: Option<PathBuf>,
    /// Seeds of a rival; may be repeated
    #[arg(long, value_name = "NAME=FILE", value_parser = rival)]
    rival_seeds: Vec<(String, PathBuf)>,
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

#[derive(Clone, Copy)]
enum Horizon {
    Steps(usize),
    Converge,
}

fn horizon(text: &str) -> Result<Horizon, String> {
    let steps = text.parse().ok().filter(|&steps| steps <= MAX_HORIZON).map(Horizon::Steps);
    steps
        .or((text == "converge").then_some(Horizon::Converge))
        .ok_or_else(|| format!("expected 0 to {MAX_HORIZON} steps, or converge"))
}

fn tolerance(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|value| (0.0..1.0).contains(value)).ok_or("expected a number from 0 to below 1")
}

fn rival(text: &str) -> Result<(String, PathBuf), &'static str> {
    text.split_once('=')
        .map(|(name, path)| (name.into(), path.into()))
        .ok_or("expected a candidate's name, then = and a file")
}

impl QuestionFlags {
    pub fn paths(&self) -> Vec<PathBuf> {
        self.voter_weights
            .iter()
            .chain(&self.keep)
            .chain(self.rival_seeds.iter().map(|rival| &rival.1))
            .cloned()
            .collect()
    }

    pub fn question(&self, target: usize, loaded: &mut Loaded) -> Result<Question> {
        let mut question = Question::new(target)
            .with_score(self.score.clone())
            .with_horizon(if let Horizon::Steps(steps) = self.horizon { steps } else { 0 })
            .with_tie_tolerance(self.tie_tolerance)
            .with_kept(loaded.users(self.keep.as_ref())?);
        for (name, path) in &self.rival_seeds {
            question = question
                .with_rival_seeds(fjvote::candidate(loaded.dataset.election()?, name)?, loaded.users(Some(path))?);
        }
        if let Some(path) = &self.voter_weights {
            question = question.with_voter_weights(loaded.amounts(path, "weight")?);
        }
        Ok(question)
    }

    pub fn equilibrium_error(&self) -> Option<f64> {
        matches!(self.horizon, Horizon::Converge).then_some(self.converge_error)
    }

    pub fn has_seeds(&self) -> bool {
        self.keep.is_some() || !self.rival_seeds.is_empty()
    }
}

impl EligibilityFlags {
    pub fn of_costs(costs: Option<PathBuf>) -> Self {
        Self { only: None, exclude: None, costs }
    }

    pub fn paths(&self) -> Vec<PathBuf> {
        self.only.iter().chain(&self.exclude).chain(&self.costs).cloned().collect()
    }

    pub fn restrict(&self, mut question: Question, loaded: &mut Loaded) -> Result<Question> {
        if self.only.is_some() {
            question = question.with_only(loaded.users(self.only.as_ref())?);
        }
        if let Some(path) = &self.costs {
            question = question.with_costs(loaded.amounts(path, "cost")?);
        }
        Ok(question.with_excluded(loaded.users(self.exclude.as_ref())?))
    }
}
