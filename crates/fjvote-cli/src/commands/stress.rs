use std::path::PathBuf;

use clap::Args;
use clap::builder::RangedU64ValueParser;
use fjvote::analysis::Noise;
use fjvote::report::text;
use fjvote::request::{self, Eligibility, Error, UserList};

use crate::console::Console;
use crate::flags::{AnswerFlags, SubjectFlags};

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
    subject: SubjectFlags,
    /// How many noisy elections to draw
    #[arg(long, value_name = "N", default_value_t = request::Stress::DEFAULT_DRAWS, value_parser = RangedU64ValueParser::<usize>::new().range(1..=1_000_000), help_heading = "Noise")]
    draws: usize,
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
    /// The chance that each seed drops out
    #[arg(long, value_name = "P", default_value_t = Noise::default().refusal, allow_negative_numbers = true, help_heading = "Noise")]
    refusal: f64,
    #[command(flatten)]
    output: AnswerFlags,
}

impl Stress {
    pub fn run(&self, console: &Console) -> Result<(), Error> {
        let mut noise = Noise::default();
        noise.opinions = self.opinion_noise;
        noise.stubbornness = self.stubbornness_noise;
        noise.weights = self.weight_noise;
        noise.edges = self.edge_noise;
        noise.refusal = self.refusal;
        let task = request::Stress {
            subject: self.subject.subject(Eligibility::default()),
            seeds: self.seeds.clone().map(UserList::File),
            noise,
            draws: self.draws,
            answer: self.output.options(),
        };
        request::run(self.subject.input.request(task), console, |stress| {
            console.print(stress, || text::stress(stress))
        })?;
        Ok(())
    }
}
