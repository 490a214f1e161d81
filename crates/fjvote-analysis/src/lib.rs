//! Questions in, answers out: every method by name, with the exact outcome of what it chose. Where the election is
//! known only in part, seeds are chosen on some scenarios, and their outcome is estimated on fresh ones.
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
mod attack;
mod audit;
mod chance;
mod choose;
mod compare;
mod converge;
mod districts;
mod draws;
mod evaluate;
mod explain;
mod guarantee;
mod json;
mod mean;
mod method;
mod plan;
mod portrait;
mod protect;
mod reply;
mod spread;
mod testing;
mod timeline;
mod trials;
mod uncertainty;

pub use analysis::Analysis;
pub use answer::{Answer, CurvePoint, Request, Seconds, Standings};
#[doc(hidden)]
pub use attack::SIZE_FOR_PAIRED_ATTACKS;
pub use attack::{Attack, Exposure};
pub use audit::Audit;
#[doc(hidden)]
pub use chance::check_chance;
pub use compare::{Comparison, OwnPlan, Trial};
pub use converge::DEFAULT_EQUILIBRIUM_ERROR;
pub use districts::{DistrictResult, districts_by};
#[doc(hidden)]
pub use draws::Counts;
pub use explain::{GroupStandings, Move};
#[doc(hidden)]
pub use fjvote_scenarios::ENOUGH_VALUES;
pub use fjvote_scenarios::{Imputation, Noise};
pub use fjvote_select::Lever;
pub use guarantee::{SampleSizes, SandwichOutcome};
pub use json::to_json;
pub use method::Method;
pub use portrait::{OwnVotes, Portrait, Role};
pub use reply::Reply;
pub use spread::{Estimate, Spreads};
#[doc(hidden)]
pub use testing::{RESULTS_HELD, SIDE_BY_SIDE, scenarios_in_a_batch};
pub use timeline::Timeline;
pub use uncertainty::{Interval, Intervals, Uncertainty, Values};

/// Why there is no answer.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum Error {
    #[error("{0:?} is no method; use {names}", names = Method::ALL.iter().map(|method| method.name()).collect::<Vec<_>>().join(", "))]
    UnknownMethod(String),
    #[error("the users have no attribute {0:?} to group by")]
    UnknownAttribute(String),
    #[error("{0}")]
    Setting(&'static str),
    #[error(
        "opinions of {candidate:?} have no equilibrium: {users} users without stubbornness, among them {id:?}, pass theirs \
         round every {period} steps for ever; give them some stubbornness, or use a fixed horizon"
    )]
    NoEquilibrium { candidate: String, id: String, users: usize, period: usize },
    #[error(transparent)]
    Select(#[from] fjvote_select::Error),
    #[error(transparent)]
    Dynamics(#[from] fjvote_dynamics::Error),
    #[error(transparent)]
    Scenarios(#[from] fjvote_scenarios::Error),
    #[error(transparent)]
    Walks(#[from] fjvote_walks::Error),
    #[error(transparent)]
    Baseline(#[from] fjvote_baselines::Error),
    #[error(transparent)]
    Rule(#[from] fjvote_voting::Error),
    #[error(transparent)]
    Graph(#[from] fjvote_graph::Error),
    #[error(transparent)]
    Cancelled(#[from] fjvote_graph::Cancelled),
    #[error("the user {id:?} has no district in the column {column:?}{}; give every user one", if *others > 0 { format!(", nor have {others} more") } else { String::new() })]
    NoDistrict { column: String, id: String, others: usize },
}

impl Error {
    /// Whether the work was stopped by its monitor, in whichever layer.
    pub fn is_cancelled(&self) -> bool {
        use fjvote_select::Error as Select;
        matches!(
            self,
            Self::Cancelled(_)
                | Self::Scenarios(fjvote_scenarios::Error::Cancelled(_))
                | Self::Dynamics(fjvote_dynamics::Error::Cancelled(_))
                | Self::Walks(fjvote_walks::Error::Cancelled(_))
                | Self::Baseline(fjvote_baselines::Error::Cancelled(_))
                | Self::Select(
                    Select::Cancelled(_)
                        | Select::Walks(fjvote_walks::Error::Cancelled(_))
                        | Select::Dynamics(fjvote_dynamics::Error::Cancelled(_))
                )
        )
    }
}
