//! The errors of computing opinions, and the checks on seeds and the horizon.

/// The longest horizon.
pub const MAX_HORIZON: usize = 100_000;

/// Why opinions cannot be computed.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum Error {
    #[error("the horizon {0} is past the limit of {MAX_HORIZON} steps")]
    Horizon(usize),
    #[error("the seed {seed} is not one of the {users} users, who are numbered from 0")]
    UnknownSeed { seed: u32, users: usize },
    #[error(
        "there is no equilibrium: {users} users, among them user {user}, pass their opinions round every {period} steps"
    )]
    Periodic { user: u32, users: usize, period: usize },
    #[error(
        "opinions are not provably near their limit after {MAX_HORIZON} steps; allow a larger `converge_error`, or use a fixed horizon"
    )]
    SlowEquilibrium,
    #[error(transparent)]
    Cancelled(#[from] fjvote_graph::Cancelled),
    #[error("there is no candidate {candidate}; the {candidates} candidates are numbered from 0")]
    UnknownCandidate { candidate: usize, candidates: usize },
    #[error("{0:?} is no lever; use pin or opinion")]
    UnknownLever(String),
    #[error("`persuasion`{} must be from 0 to 1, and is {value}", user.map_or(String::new(), |user| format!(" of user {user}")))]
    Strength { user: Option<u32>, value: f64 },
    #[error("`persuasion` has {found} values for {users} users; give one for each")]
    Strengths { found: usize, users: usize },
    #[error(transparent)]
    Campaign(#[from] fjvote_graph::Error),
}

pub(crate) fn check(users: usize, seeds: &[u32], horizon: usize) -> Result<(), Error> {
    if horizon > MAX_HORIZON {
        return Err(Error::Horizon(horizon));
    }
    seeds.iter().find(|&&seed| seed as usize >= users).map_or(Ok(()), |&seed| Err(Error::UnknownSeed { seed, users }))
}
