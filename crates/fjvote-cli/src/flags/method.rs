use std::fs::File;
use std::io::BufReader;
use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use fjvote::io::{Error, OutputFile};
use fjvote::walks::WalkStore;
use fjvote::{Analysis, Answer, Method, Sampling};

use crate::console::Usage;

pub fn methods() -> impl TypedValueParser<Value = Method> {
    PossibleValuesParser::new(Method::ALL.iter().map(|method| method.name())).try_map(|name| name.parse::<Method>())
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
    /// The cap on walks from one user [default: on rank scores 4096, or as many as fit]
    #[arg(long, value_name = "N", hide_short_help = true)]
    max_walks_per_user: Option<u32>,
    /// What samples may take, such as 500M or 8G
    #[arg(long, value_name = "SIZE", default_value = "4G", value_parser = fjvote::walks::parse_bytes, hide_short_help = true)]
    max_memory: u64,
}

impl SamplingFlags {
    pub fn sampling(&self, rng_seed: u64) -> Result<Sampling, Usage> {
        let mut sampling = Sampling::default();
        (sampling.delta, sampling.rho, sampling.epsilon, sampling.ell) = (self.delta, self.rho, self.epsilon, self.ell);
        (sampling.theta, sampling.max_walks_per_user) = (self.theta, self.max_walks_per_user);
        (sampling.max_memory, sampling.rng_seed) = (self.max_memory, rng_seed);
        sampling.validate().map(|()| sampling).map_err(|error| Usage(error.to_string()))
    }
}

#[derive(Args)]
pub struct MethodFlags {
    /// How to choose
    #[arg(long, default_value_t, value_parser = methods(), ignore_case = true, help_heading = "Request")]
    method: Method,
    #[command(flatten)]
    sampling: SamplingFlags,
    /// Use walks that --save-walks wrote, for any k
    #[arg(
        long,
        value_name = "FILE",
        alias = "load-walks",
        hide_short_help = true,
        help_heading = "Sampling (rw, rs and IMM)"
    )]
    pub walks: Option<PathBuf>,
    /// Write the walks to a file
    #[arg(long, value_name = "FILE", hide_short_help = true, help_heading = "Sampling (rw, rs and IMM)")]
    pub save_walks: Option<PathBuf>,
}

impl MethodFlags {
    pub fn check(&self) -> Result<(), Usage> {
        if (self.walks.is_some() || self.save_walks.is_some()) && !matches!(self.method, Method::Rw | Method::Rs) {
            return Err(Usage(format!(
                "--walks and --save-walks are for rw and rs; the method {} has no walks",
                self.method
            )));
        }
        self.sampling.sampling(0).map(drop)
    }

    /// Gets an answer by this method, with the walks loaded and saved as asked.
    pub fn ask(
        &self,
        analysis: Analysis,
        rng_seed: u64,
        ask: impl FnOnce(Analysis) -> Result<Answer, fjvote::analysis::Error>,
    ) -> Result<Answer> {
        let mut analysis = analysis
            .with_method(self.method)
            .with_sampling(self.sampling.sampling(rng_seed)?)
            .with_walks_returned(self.save_walks.is_some());
        if let Some(path) = &self.walks {
            let store = File::open(path).and_then(|file| WalkStore::load(BufReader::new(file)));
            analysis = analysis.with_walks(store.map_err(|cause| Error::io(path.display(), cause))?.into());
        }
        let mut answer = ask(analysis)?;
        match (&self.save_walks, &answer.walks) {
            (Some(path), Some(store)) => OutputFile::write(path, |out| store.save(out))?,
            (Some(_), None) => answer.notes.push("the answer needed no walks, so none were saved".into()),
            (None, _) => {}
        }
        Ok(answer)
    }
}
