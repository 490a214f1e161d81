//! Scores and winners, from each user's opinion of each candidate.
//!
//! One opinion *beats* another when it is higher by more than the tie tolerance. A candidate's
//! rank for a user is 1 + the number of rivals that it does not beat, so a tie takes the worse rank.
//!
//! ```
//! use fjvote_voting::{Rule, Score, winner};
//!
//! // One row a candidate, one column a user.
//! let opinions = [[0.9, 0.8, 0.1, 0.3], [0.9, 0.2, 0.7, 0.6], [0.1, 0.5, 0.7, 0.2]];
//! assert_eq!(Rule::new(Score::Plurality).tally(&opinions, None)?, [1.0, 1.0, 0.0]);
//! let copeland = Rule::new("copeland".parse()?).tally(&opinions, None)?;
//! assert_eq!(winner(&copeland), Some(1));
//! # Ok::<(), fjvote_voting::Error>(())
//! ```

mod ballots;
#[doc(hidden)]
pub mod blocks;
mod definition;
mod districts;
mod rounds;
mod rule;
mod score;
mod scores;

#[doc(hidden)]
pub use ballots::Race;
pub use ballots::{outscores, winner};
#[doc(hidden)]
pub use definition::Form;
pub use districts::Districts;
pub use rounds::Rounds;
pub use rule::{DEFAULT_TIE_TOLERANCE, Rule};
pub use score::Score;

/// Why a score cannot be computed.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum Error {
    #[error("{0:?} is no score; use {choices}", choices = Score::choices())]
    UnknownScore(String),
    #[error("approval needs a whole number of ranks from 1 up, as in approval:2")]
    Approval,
    #[error("positional needs weights from 1 down to 0 that never rise, as in positional:1,0.5,0.25")]
    Positional,
    #[error("threshold needs an opinion from 0 to below 1, as in threshold:0.5")]
    Threshold,
    #[error("seats go to one of two candidates or more; for a lone one, group the users by district instead")]
    LoneInDistricts,
    #[error("the tie tolerance is {0}; it must be at least 0 and below 1")]
    Tolerance(f64),
    #[error("the {0} score needs two candidates or more; with one, use the cumulative score or threshold:X")]
    NoRival(Score),
    #[error("every candidate, and the voter weights, must have one value for each user")]
    Ragged,
    #[error("there is no candidate {candidate}; the {candidates} candidates are numbered from 0")]
    UnknownCandidate { candidate: usize, candidates: usize },
    #[error("there are {found} numbers of seats for {districts} districts; give one for each")]
    SeatsLength { found: usize, districts: usize },
    #[error("the district {district:?} has {seats} seats; give a whole number from 0 to 1e9")]
    Seats { district: String, seats: f64 },
}
