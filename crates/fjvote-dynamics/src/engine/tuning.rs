//! What makes the kernels fast, and the sizes at which each trick begins. None of it changes a result beyond rounding.

/// The benchmark switches parts off to measure what each gives, and tests lower the sizes to reach every path.
#[derive(Debug, Clone, Copy)]
pub struct Tuning {
    /// Whether a large core is ordered by community.
    pub communities: bool,
    /// Whether the sweep prefetches the values that it will read.
    pub prefetch: bool,
    /// Whether the sweep uses the widest vector instructions that the processor has.
    pub vectors: bool,
    /// Fewer speakers than this fit in cache in any order.
    pub few_speakers: usize,
    /// Arrays below this many bytes stay in cache, and need no prefetching.
    pub cached_bytes: usize,
    /// From this many edges the edges outgrow the last cache too, so even reading them in order gains from prefetching.
    pub streamed_edges: usize,
    /// Rows and edges that one task takes on.
    pub task_work: usize,
    /// A trajectory goes back this many steps at least, and further while it has no more than `trajectory_entries`.
    pub trajectory_steps: usize,
    /// The deficits that a trajectory may hold for the sake of more steps.
    pub trajectory_entries: usize,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            communities: true,
            prefetch: true,
            vectors: true,
            few_speakers: 1 << 15,
            cached_bytes: 768 << 10,
            streamed_edges: 1 << 20,
            task_work: 1 << 15,
            trajectory_steps: 64,
            trajectory_entries: 1 << 23,
        }
    }
}

impl Tuning {
    /// Treats a graph of a dozen users as a large one is treated.
    pub fn as_if_large() -> Self {
        Self {
            few_speakers: 2,
            cached_bytes: 0,
            streamed_edges: 0,
            task_work: 4,
            trajectory_steps: 8,
            trajectory_entries: 0,
            ..Self::default()
        }
    }
}
