//! Complete elections, drawn from one that is known only in part.
//!
//! A *scenario* is a complete election that agrees with all that is known. Missing opinions come from respondents who
//! stand in a like place in the network, by predictive mean matching. Missing stubbornness is drawn around a common level,
//! which is itself unknown. [`Noise`] can then disturb the known values too.
//!
//! ```
//! use fjvote_graph::{Campaign, Election, Influence, Silent, Users};
//! use fjvote_scenarios::{Noise, Purpose, Scenarios};
//!
//! let influence = Influence::from_edges(3, [(0, 1, 1.0), (1, 2, 1.0)])?;
//! let surveyed = Campaign::partial("ours", influence, vec![0.9, f64::NAN, 0.2], vec![f64::NAN; 3])?;
//! let election = Election::new(Users::numbered(3)?, vec![surveyed])?;
//!
//! let scenarios = Scenarios::new(&election, Noise::NONE, 0, &Silent)?;
//! let first_of_ten = scenarios.draw(Purpose::Testing, 0, 10, &Silent)?.election;
//! assert!(first_of_ten.is_complete());
//! assert!(matches!(first_of_ten.campaigns()[0].opinions(), [0.9, _, 0.2]));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod donors;
mod error;
mod neighbours;
mod noise;
mod opinions;
mod random;
mod scenarios;
mod stubbornness;

pub use error::Error;
pub use fjvote_graph as graph;
pub use noise::Noise;
pub use opinions::Imputation;
pub use scenarios::{Purpose, Scenario, Scenarios};
#[doc(hidden)]
pub use stubbornness::ENOUGH_VALUES;
