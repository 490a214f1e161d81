use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use fjvote::analysis::Noise;
use fjvote::report::{html, text};

use super::job::{AnswerFlags, Files, Subject};
use crate::console::{Console, Usage};

/// See how seeds fare if the data is somewhat wrong
#[derive(Args)]
#[command(after_help = "\
Examples:
  fjvote stress example:karate --target Officer --seeds seeds.txt
  fjvote stress town.fjv --target Yes --seeds seeds.txt --opinion-noise 0.1 --draws 500 --report stress.html")]
pub struct Stress {
    /// The target's seeds, one id a line
    #[arg(long, value_name = "FILE", help_heading = "Request")]
    seeds: Option<PathBuf>,
    #[command(flatten)]
    subject: Subject,
    /// How many noisy elections to draw
    #[arg(long, value_name = "N", default_value_t = 100, value_parser = clap::value_parser!(u32).range(1..=1_000_000), help_heading = "Noise")]
    draws: u32,
    /// The standard deviation of what is added to each opinion
    #[arg(long, value_name = "X", default_value_t = Noise::default().opinions, help_heading = "Noise")]
    opinion_noise: f64,
    /// The standard deviation of what is added to each stubbornness
    #[arg(long, value_name = "X", default_value_t = Noise::default().stubbornness, help_heading = "Noise")]
    stubbornness_noise: f64,
    /// The standard deviation of the logarithm of each weight's factor
    #[arg(long, value_name = "X", default_value_t = Noise::default().weights, help_heading = "Noise")]
    weight_noise: f64,
    /// The chance that an edge comes from a random user instead
    #[arg(long, value_name = "X", default_value_t = Noise::default().edges, help_heading = "Noise")]
    edge_noise: f64,
    #[command(flatten)]
    output: AnswerFlags,
}

impl Stress {
    pub fn run(&self, console: &Console) -> Result<()> {
        let mut noise = Noise::default();
        (noise.opinions, noise.stubbornness) = (self.opinion_noise, self.stubbornness_noise);
        (noise.weights, noise.edges) = (self.weight_noise, self.edge_noise);
        noise.validate().map_err(|error| Usage(error.to_string()))?;
        let files = Files { inputs: self.seeds.iter().cloned().collect(), ..self.output.files() };
        let job = self.subject.load(None, files, console)?;
        let mut stress =
            job.explained(&self.output)?.stress(&job.loaded.users(self.seeds.as_ref())?, noise, self.draws as usize)?;
        job.complete(&mut stress.answer);
        console.print(&stress, || text::stress(&stress))?;
        job.write_files(&self.output, &stress.answer, |portrait, provenance| {
            html::stress(&stress, portrait, provenance)
        })
    }
}
