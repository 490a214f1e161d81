use std::fmt;
use std::str::FromStr;

use crate::Error;

/// A way to choose seeds. docs/methods.md says what each guarantees and costs.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Local search on a smoothed score, checked by exact sweeps. Fast, deterministic, and with a proven ceiling.
    #[default]
    Auto,
    /// The paper's greedy on exact scores.
    Dm,
    /// The paper's greedy on random walks from every user.
    Rw,
    /// The paper's greedy on sketches: walks from sampled users.
    Rs,
    /// Exact greedy on the cumulative score, whatever score is asked.
    GedT,
    /// IMM under independent cascade.
    ImmIc,
    /// IMM under linear threshold.
    ImmLt,
    /// The highest PageRank, walking toward influencers.
    PageRank,
    /// The same with restarts in proportion to 1 − b₀.
    Rwr,
    /// The largest audiences.
    Degree,
    /// Users at random.
    Random,
}

impl Method {
    /// Every method.
    pub const ALL: &[Self] = &[
        Self::Auto,
        Self::Dm,
        Self::Rw,
        Self::Rs,
        Self::GedT,
        Self::ImmIc,
        Self::ImmLt,
        Self::PageRank,
        Self::Rwr,
        Self::Degree,
        Self::Random,
    ];

    /// The name that the command takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Dm => "dm",
            Self::Rw => "rw",
            Self::Rs => "rs",
            Self::GedT => "ged-t",
            Self::ImmIc => "imm-ic",
            Self::ImmLt => "imm-lt",
            Self::PageRank => "pagerank",
            Self::Rwr => "rwr",
            Self::Degree => "degree",
            Self::Random => "random",
        }
    }

    /// What the method does, in one sentence for a reader of a report.
    pub fn meaning(self) -> &'static str {
        match self {
            Self::Auto => "The default, which searches for good seeds and then improves them by swaps.",
            Self::Dm => "Adds the best seed, one at a time, by exact scores.",
            Self::Rw => "Adds the best seed, one at a time, by estimates from random walks that start at every person.",
            Self::Rs => {
                "Adds the best seed, one at a time, by estimates from random walks that start at a sample of people."
            }
            Self::GedT => "Chooses the seeds that most raise the sum of opinions, however the vote is counted.",
            Self::ImmIc => "Chooses the seeds that would spread a message furthest, in the independent cascade model.",
            Self::ImmLt => "Chooses the seeds that would spread a message furthest, in the linear threshold model.",
            Self::PageRank => "Takes the most central people, by PageRank.",
            Self::Rwr => "Takes the people who are most central among those not yet convinced.",
            Self::Degree => "Takes the people with the most listeners.",
            Self::Random => "Takes people at random.",
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let found = Self::ALL.iter().find(|method| method.name().eq_ignore_ascii_case(text.trim()));
        found.copied().ok_or_else(|| Error::UnknownMethod(text.to_owned()))
    }
}
