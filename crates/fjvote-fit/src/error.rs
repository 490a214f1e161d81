use fjvote_graph::Cancelled;

/// Why nothing was fitted.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its variant is")]
pub enum Error {
    #[error("stubbornness is fitted to change, so it needs two waves or more")]
    TooFewWaves,
    #[error("{opinions} opinions are not {waves} for each user, with at least the network's {users} users")]
    Length { opinions: usize, waves: usize, users: usize },
    #[error("the opinion {opinion} of user {user} in wave {wave}, both counted from 0, is not between 0 and 1")]
    Opinion { opinion: f64, user: usize, wave: usize },
    #[error("there must be a candidate, and all candidates must have the same users and waves")]
    UnequalPanels,
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}
