//! How large a run is.

/// The paper's usual number of seeds, and the numbers that it sweeps.
pub const PAPERS_SEEDS: usize = 100;
const PAPERS_BUDGETS: &[usize] = &[100, 500, 1000, 2000];

/// A number of seeds is used only on data with at least this many users for each seed.
pub const USERS_FOR_A_SEED: usize = 4;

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
    pub time_limit: u64,
}

impl Size {
    pub const QUICK: Self =
        Self { name: "quick", scale: 0.0004, budgets: &[2, 4, 8], seeds: 4, textbook_size: 1400.0, time_limit: 2 };
    pub const STANDARD: Self =
        Self { name: "standard", scale: 0.003, textbook_size: 8000.0, time_limit: 8, ..Self::FULL };
    pub const FULL: Self = Self {
        name: "full",
        scale: 1.0,
        budgets: PAPERS_BUDGETS,
        seeds: PAPERS_SEEDS,
        textbook_size: 28_000.0,
        time_limit: 300,
    };

    /// Whether claims other than the running example's get a verdict, which takes the paper's numbers of seeds.
    pub fn is_judged(&self) -> bool {
        self.seeds == PAPERS_SEEDS && self.budgets == PAPERS_BUDGETS
    }
}
