//! How large a run is.

#[derive(Debug, Clone, Copy)]
pub struct Size {
    pub name: &'static str,
    /// Of the stand-ins.
    pub scale: f64,
    /// The numbers of seeds that are swept, and the one used otherwise.
    pub budgets: &'static [usize],
    pub seeds: usize,
    /// The users and edges of the largest stand-in on which the paper's DM is timed. It sweeps once for every user.
    pub textbook_size: f64,
    pub graphs: Graphs,
    pub time_limit: u64,
    /// Whether claims other than the running example's get a verdict.
    pub is_judged: bool,
}

/// The Barabási–Albert graphs on which seeds are set beside simple rankings.
#[derive(Debug, Clone, Copy)]
pub struct Graphs {
    pub count: u64,
    pub users: u32,
    pub seeds: usize,
}

impl Size {
    pub const QUICK: Self = Self {
        name: "quick",
        scale: 0.0004,
        budgets: &[2, 4, 8],
        seeds: 4,
        textbook_size: 1400.0,
        graphs: Graphs { count: 2, users: 100, seeds: 10 },
        time_limit: 2,
        is_judged: false,
    };
    pub const STANDARD: Self = Self {
        name: "standard",
        scale: 0.003,
        budgets: &[5, 10, 20, 40],
        seeds: 10,
        textbook_size: 8000.0,
        graphs: Graphs { count: 10, users: 300, seeds: 30 },
        time_limit: 8,
        is_judged: true,
    };
    pub const FULL: Self = Self {
        name: "full",
        scale: 1.0,
        budgets: &[100, 500, 1000, 2000],
        seeds: 100,
        textbook_size: 28_000.0,
        graphs: Graphs { count: 10, users: 1000, seeds: 100 },
        time_limit: 300,
        is_judged: true,
    };
}
