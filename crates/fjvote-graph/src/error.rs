use crate::{MAX_CANDIDATES, MAX_USERS};

/// Why the parts of an election do not make one.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum Error {
    #[error("{0} users are more than the limit of {MAX_USERS}")]
    TooManyUsers(usize),
    #[error("an election needs 1 to {MAX_CANDIDATES} candidates, not {0}")]
    CandidateCount(usize),
    #[error("the candidate {0:?} is named twice; give each its own name")]
    RepeatedCandidate(String),
    #[error("the user id {0:?} appears twice; give each user its own id")]
    RepeatedUser(String),
    #[error("an edge names user {user}, but the {users} users are numbered from 0")]
    UnknownUser { user: u32, users: usize },
    #[error("the edge {from} → {to} has weight {weight}; weights must be finite and not negative")]
    Weight { from: u32, to: u32, weight: f64 },
    #[error("the weights into user {0} add up to infinity; scale them down")]
    WeightOverflow(u32),
    #[error("the {what} of user {user} for {candidate:?} is {value}; it must be between 0 and 1")]
    OutOfRange { what: &'static str, candidate: String, user: usize, value: f64 },
    #[error("the {what} of user {user} for {candidate:?} is not known; give it, or draw a complete scenario first")]
    Unknown { what: &'static str, candidate: String, user: usize },
    #[error("{what} covers {found} users, but there are {expected}")]
    Length { what: String, found: usize, expected: usize },
    #[error("{0}")]
    Malformed(&'static str),
}
