//! Voting-based opinion maximization: the users whose support most raises a candidate's vote.
//!
//! This crate is the one import for all of fjvote. The common names are at its root, and each
//! layer, which is also a crate of its own, is a module.
//!
//! ```
//! use fjvote::{Analysis, Budget, Question, ReadOptions, Score};
//!
//! let dataset = fjvote::read("example:karate", &ReadOptions::default())?;
//! let election = dataset.election()?;
//! let question = Question::new(fjvote::candidate(election, "Officer")?).with_score(Score::Plurality);
//! let answer = Analysis::new(election, question).select(Budget::Seeds(2))?;
//! assert!(answer.wins && answer.gain <= answer.gain_ceiling.unwrap());
//! print!("{}", fjvote::report::text::answer(&answer));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod inspection;
#[doc(hidden)]
pub mod request;

pub use fjvote_analysis::{self as analysis, Analysis, Answer, Audit, Method};
pub use fjvote_baselines as baselines;
pub use fjvote_dynamics as dynamics;
pub use fjvote_fit as fit;
pub use fjvote_graph::{self as graph, Campaign, Election, Influence, Monitor, Users};
pub use fjvote_io::{self as io, Dataset, ReadOptions, read};
pub use fjvote_report as report;
pub use fjvote_scenarios as scenarios;
pub use fjvote_select::{self as select, Budget, Effort, Lever, Persuasion, Question, Side};
pub use fjvote_voting::{self as voting, Districts, Score};
pub use fjvote_walks::{self as walks, Sampling};
pub use inspection::{CandidateSummary, Inspection};

/// The position of the candidate with this name. The error suggests the nearest name.
///
/// # Errors
/// If no candidate has that name.
pub fn candidate(election: &Election, name: &str) -> Result<usize, io::Error> {
    io::find_name("candidate", name, &election.candidates().collect::<Vec<_>>())
}

/// The exact name of the users' attribute that goes by this one. The error suggests the nearest name.
///
/// # Errors
/// If no attribute has that name.
pub fn attribute<'a>(election: &'a Election, name: &str) -> Result<&'a str, io::Error> {
    let names: Vec<&str> = election.attributes().map(graph::Attribute::name).collect();
    io::find_name("column", name, &names).map(|position| names[position])
}
