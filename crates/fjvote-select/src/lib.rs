//! Choosing seeds: the users whose full support most raises a candidate's score, or the fewest that win.
//!
//! A [`Question`] about an election becomes a [`Contest`], which sweeps the rivals once and then
//! answers any number of requests.
//!
//! ```
//! use fjvote_graph::{Campaign, Election, Influence, Silent, Users};
//! use fjvote_select::{Budget, Contest, Optimizer, Question};
//!
//! let star = Influence::from_edges(4, [(0, 1, 1.0), (0, 2, 1.0), (0, 3, 1.0)])?;
//! let campaign = |name, opinion| Campaign::new(name, star.clone(), vec![opinion; 4], vec![0.5; 4]);
//! let election = Election::new(Users::numbered(4)?, vec![campaign("ours", 0.4)?, campaign("theirs", 0.6)?])?;
//!
//! let contest = Contest::new(&election, &Question::new(0), &Silent)?;
//! let selection = contest.select(&Optimizer::Auto, Budget::Seeds(1))?;
//! assert_eq!(selection.seeds, [0]);
//! assert_eq!(contest.scores(&selection.seeds)?, [4.0, 0.0]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// The unit tests share the brute force of the tests in `tests/`, which knows this crate by its name.
#[cfg(test)]
extern crate self as fjvote_select;

mod auto;
#[cfg(test)]
#[path = "../tests/common/mod.rs"]
mod common;
mod contest;
mod contests;
mod effort;
mod error;
mod limits;
mod objective;
mod optimizer;
mod paper;
mod problem;
mod proof;
mod question;
mod reply;
mod scorer;
mod search;

#[doc(hidden)]
pub use auto::best_at_equilibrium;
pub use contest::Contest;
#[doc(hidden)]
pub use contests::Contests;
pub use effort::Effort;
pub use error::Error;
pub use fjvote_dynamics::{Lever, Persuasion, Side};
pub use fjvote_voting::Districts;
#[doc(hidden)]
pub use limits::{Heuristic, Limits};
pub use optimizer::{Optimizer, Selection};
pub use paper::sample::{Sample, SizeRule, Walks};
pub use paper::sandwich::{Sandwich, SandwichSet};
#[doc(hidden)]
pub use problem::network::Network;
pub use question::{Budget, DEFAULT_HORIZON, Question};
#[doc(hidden)]
pub use reply::{
    rivalry::{Replied, Rivalry},
    sides::{Recruits, Sides},
};
#[doc(hidden)]
pub use scorer::Scorer;
