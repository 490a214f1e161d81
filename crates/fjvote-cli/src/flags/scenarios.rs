use clap::Args;
use fjvote::analysis::{Counts, Noise};
use fjvote::request::Unknowns;

#[derive(Args)]
#[command(next_help_heading = "Scenarios (where values are missing, or with noise)")]
pub struct ScenarioFlags {
    /// How many scenarios to choose seeds on [default: 2 to 32, by size]
    #[arg(long, value_name = "N", hide_short_help = true)]
    scenarios: Option<usize>,
    /// How many fresh scenarios to test on [default: 10 to 200, by size]
    #[arg(long, value_name = "N")]
    draws: Option<usize>,
    /// The chance that each seed refuses [default: 0]
    #[arg(long, value_name = "P", allow_negative_numbers = true)]
    refusal: Option<f64>,
    /// The standard deviation of what is added to each opinion [default: 0, or for stress 0.05]
    #[arg(long, value_name = "X")]
    opinion_noise: Option<f64>,
    /// The standard deviation of what is added to each stubbornness [default: 0, or for stress 0.05]
    #[arg(long, value_name = "X")]
    stubbornness_noise: Option<f64>,
    /// The standard deviation of the logarithm of each weight's factor [default: 0, or for stress 0.2]
    #[arg(long, value_name = "X")]
    weight_noise: Option<f64>,
    /// The chance that an edge comes from a random user instead [default: 0, or for stress 0.05]
    #[arg(long, value_name = "X")]
    edge_noise: Option<f64>,
}

impl ScenarioFlags {
    /// `noise` has the figures that the flags leave out.
    pub fn unknowns(&self, mut noise: Noise) -> Unknowns {
        noise.opinions = self.opinion_noise.unwrap_or(noise.opinions);
        noise.stubbornness = self.stubbornness_noise.unwrap_or(noise.stubbornness);
        noise.weights = self.weight_noise.unwrap_or(noise.weights);
        noise.edges = self.edge_noise.unwrap_or(noise.edges);
        noise.refusal = self.refusal.unwrap_or(noise.refusal);
        Unknowns { noise, counts: Counts { planned: self.scenarios, tested: self.draws }, chance: None }
    }
}
