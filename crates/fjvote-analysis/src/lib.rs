//! Questions in, answers out: every method by name, with the exact outcome of what it chose.
//!
//! ```
//! use fjvote_analysis::Analysis;
//! use fjvote_select::{Budget, Question};
//!
//! let dataset = fjvote_io::read("example:paper", &Default::default())?;
//! let analysis = Analysis::new(dataset.election()?, Question::new(0).with_horizon(1));
//! let answer = analysis.select(Budget::Seeds(1))?;
//! assert_eq!((answer.seeds, answer.gain, answer.wins), (vec!["3".to_owned()], 2.0, true));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod analysis;
mod answer;
mod evaluate;
mod json;
mod method;
mod timeline;

pub use analysis::Analysis;
pub use answer::{Answer, CurvePoint, Request, Seconds, Standings};
pub use json::to_json;
pub use method::Method;
pub use timeline::Timeline;

/// Why there is no answer.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum Error {
    #[error("{0:?} is no method; use {names}", names = Method::ALL.iter().map(|method| method.name()).collect::<Vec<_>>().join(", "))]
    UnknownMethod(String),
    #[error(transparent)]
    Select(#[from] fjvote_select::Error),
    #[error(transparent)]
    Dynamics(#[from] fjvote_dynamics::Error),
    #[error(transparent)]
    Rule(#[from] fjvote_voting::Error),
    #[error(transparent)]
    Graph(#[from] fjvote_graph::Error),
    #[error(transparent)]
    Cancelled(#[from] fjvote_graph::Cancelled),
}
