use std::path::PathBuf;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use fjvote::request::Spelling;
use fjvote::{Effort, Method, Sampling};

pub fn methods() -> impl TypedValueParser<Value = Method> {
    PossibleValuesParser::new(Method::ALL.iter().map(|method| method.name())).try_map(|name| name.parse::<Method>())
}

pub fn efforts() -> impl TypedValueParser<Value = Effort> {
    PossibleValuesParser::new(Effort::ALL.iter().map(|effort| effort.name())).try_map(|name| name.parse::<Effort>())
}

#[derive(Args)]
#[command(next_help_heading = "Sampling (rw, rs and IMM)")]
pub struct SamplingFlags {
    /// δ: how far an estimated opinion may be off
    #[arg(long, default_value_t = Sampling::default().delta, hide_short_help = true)]
    delta: f64,
    /// ρ: the chance that a user's estimate is good
    #[arg(long, default_value_t = Sampling::default().rho, hide_short_help = true)]
    rho: f64,
    /// ε: what rs and IMM may lose beyond 1/e of the optimum
    #[arg(long, default_value_t = Sampling::default().epsilon, hide_short_help = true)]
    epsilon: f64,
    /// l: they fail with chance n^−l at most
    #[arg(long, default_value_t = Sampling::default().ell, hide_short_help = true)]
    ell: f64,
    /// θ: how many users rs samples [default: worked out]
    #[arg(long, hide_short_help = true)]
    theta: Option<u64>,
    /// The cap on walks from one user [default: on rank scores 4096, or fewer to fit in memory]
    #[arg(long, value_name = "N", hide_short_help = true)]
    max_walks_per_user: Option<u32>,
    /// What samples may take, such as 500M or 8G
    #[arg(long, value_name = "SIZE", default_value = "4G", value_parser = bytes, hide_short_help = true)]
    max_memory: u64,
}

fn bytes(text: &str) -> Result<u64, String> {
    fjvote::walks::parse_bytes(text).map_err(|error| Spelling::Flag.respell(&error.to_string()))
}

impl SamplingFlags {
    pub fn sampling(&self) -> Sampling {
        let mut sampling = Sampling::default();
        sampling.delta = self.delta;
        sampling.rho = self.rho;
        sampling.epsilon = self.epsilon;
        sampling.ell = self.ell;
        sampling.theta = self.theta;
        sampling.max_walks_per_user = self.max_walks_per_user;
        sampling.max_memory = self.max_memory;
        sampling
    }
}

#[derive(Args)]
pub struct MethodFlags {
    /// How to choose
    #[arg(long, default_value_t, value_parser = methods(), ignore_case = true, help_heading = "Request")]
    pub method: Method,
    /// How much auto spends on its search and its proof [default: normal]
    #[arg(long, value_parser = efforts(), ignore_case = true, help_heading = "Request")]
    pub effort: Option<Effort>,
    #[command(flatten)]
    pub sampling: SamplingFlags,
    /// Use walks that --save-walks wrote, for any k
    #[arg(long, value_name = "FILE", hide_short_help = true, help_heading = "Sampling (rw, rs and IMM)")]
    pub walks: Option<PathBuf>,
    /// Write the walks to a file
    #[arg(long, value_name = "FILE", hide_short_help = true, help_heading = "Sampling (rw, rs and IMM)")]
    pub save_walks: Option<PathBuf>,
}
