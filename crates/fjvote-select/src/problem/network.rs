//! A layout that several questions can share.

use std::sync::Arc;

use fjvote_dynamics::engine::Layout;
use fjvote_graph::{Influence, Monitor, pages};

use crate::limits::Limits;

/// With more edges than this, what the reader freed is worth handing back before the layout is built.
const MANY_EDGES: usize = 1 << 21;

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
        let _stage = tracing::info_span!("laying out the network").entered();
        monitor.progress("laying out the network", 0, 0);
        if influence.edge_count() > MANY_EDGES {
            pages::release();
        }
        let layout = Arc::new(Layout::with_tuning(influence, limits.tuning));
        Self { influence: influence.clone(), layout, limits }
    }

    /// This network if it is of that graph, and otherwise a new one.
    pub(crate) fn of(&self, influence: &Influence, monitor: &dyn Monitor) -> Self {
        if self.influence.is_shared_with(influence) {
            self.clone()
        } else {
            Self::with_limits(influence, self.limits, monitor)
        }
    }
}
