//! Why no scenario can be drawn.

/// Why no scenario can be drawn.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum Error {
    #[error(
        "nobody has an opinion of {0:?}, so there is none to draw the missing ones from; leave it out of `candidates`, \
         or give `missing_opinion`"
    )]
    NoRespondent(String),
    #[error("{0}")]
    Setting(&'static str),
    #[error(transparent)]
    Graph(#[from] fjvote_graph::Error),
    #[error(transparent)]
    Cancelled(#[from] fjvote_graph::Cancelled),
}
