//! A network as its file has it, before any table is added.

use std::sync::Arc;

use fjvote_graph::{Attribute, Influence, Users};

use crate::people::table::UserTable;

#[derive(Default)]
pub(crate) struct Network {
    pub users: Users,
    pub graphs: Vec<Graph>,
    /// Node attributes.
    pub nodes: Option<UserTable>,
    pub names: Names,
    /// The columns that held the users, if it came from a table, and their headings.
    pub id_columns: Vec<usize>,
    pub id_headings: Vec<String>,
    pub stances: Vec<Stance>,
    /// Why there are none, if node attributes could give them in several ways.
    pub doubt: Option<String>,
    /// Where a snapshot says that the mean of its unknown stubbornness lies.
    pub stubbornness_range: Option<(f64, f64)>,
    pub attributes: Vec<Attribute>,
    pub notes: Vec<String>,
    /// What a snapshot says of where its data comes from.
    pub origin: String,
}

/// Weights, with the candidates that use them.
#[derive(Debug, Clone)]
pub(crate) struct Graph {
    /// A graph with none serves all the others.
    pub candidates: Vec<String>,
    pub influence: Influence,
}

impl Graph {
    pub fn common(influence: Influence) -> Self {
        Self { candidates: Vec::new(), influence }
    }
}

/// Where a file keeps the names of its users.
#[derive(Default, Clone, Copy)]
pub(crate) enum Names {
    #[default]
    Ids,
    /// In the node attribute `label`, by the custom of the format.
    Labels,
    /// In this node attribute, since the program that wrote the file made up the ids.
    Beside(&'static str),
}

impl Names {
    pub fn attribute(self) -> Option<&'static str> {
        match self {
            Self::Ids => None,
            Self::Labels => Some("label"),
            Self::Beside(name) => Some(name),
        }
    }
}

/// What users think of one candidate. NaN is a value that is not known.
pub(crate) struct Stance {
    pub name: String,
    pub opinions: Vec<f64>,
    pub stubbornness: Option<Arc<Vec<f64>>>,
}
