//! A layout that several questions can share.

use std::sync::Arc;

use fjvote_dynamics::engine::Layout;
use fjvote_graph::{Influence, Monitor};

use crate::limits::{Limits, Precision};

/// One graph in sweep order. Cloning shares it.
#[derive(Debug, Clone)]
pub struct Network {
    influence: Influence,
    pub(crate) layout: Arc<Layout>,
    pub(crate) limits: Limits,
}

impl Network {
    /// Takes O(users + edges) time.
    pub fn new(influence: &Influence, monitor: &dyn Monitor) -> Self {
        Self::with_limits(influence, Limits::default(), monitor)
    }

    /// The same, where every question on it goes by these limits.
    pub fn with_limits(influence: &Influence, limits: Limits, monitor: &dyn Monitor) -> Self {
        let layout = influence.keeper().unwrap_or_else(|| lay_out(influence, limits, monitor));
        Self { influence: influence.clone(), layout, limits }
    }

    /// The same, for questions that get only the fast effort.
    #[must_use]
    pub fn for_fast_effort(self) -> Self {
        Self { limits: Limits { precision: Precision::Fast, ..self.limits }, ..self }
    }

    /// The same graph as this layout keeps it. An election that has it in place of the original holds each edge once.
    pub fn into_influence(self) -> Influence {
        Influence::kept_by(self.layout, self.influence.users())
    }

    /// The rows and edges that a sweep of this many steps reads: the unit in which work is estimated.
    pub fn sweep_work(&self, steps: usize) -> f64 {
        self.layout.sweep_work(steps)
    }

    /// For each of these users, how many others listen to it.
    ///
    /// # Panics
    /// If one is not a user.
    pub fn audiences(&self, users: &[u32]) -> Vec<usize> {
        self.layout.audiences(users)
    }

    /// This network if it is of that graph, and otherwise a new one.
    #[must_use]
    pub fn of(&self, influence: &Influence, monitor: &dyn Monitor) -> Self {
        if self.influence.is_shared_with(influence) {
            self.clone()
        } else {
            Self::with_limits(influence, self.limits, monitor)
        }
    }
}

fn lay_out(influence: &Influence, limits: Limits, monitor: &dyn Monitor) -> Arc<Layout> {
    let _stage = tracing::info_span!("laying out the network").entered();
    Arc::new(Layout::with_progress(influence, limits.tuning, monitor))
}
