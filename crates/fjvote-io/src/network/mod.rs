//! What every reader of a network produces, and the builder that turns edges as written into it.

mod attributes;
mod builder;
mod ids;
mod nodes;
mod parts;
pub(crate) mod spelling;
pub(crate) mod weight;

pub(crate) use attributes::{AttributedEdges, Values};
pub(crate) use builder::{Builder, Roster, check_declared, check_user_limit};
pub(crate) use nodes::Nodes;
pub(crate) use parts::{Graph, Names, Network, Stance};
