//! How hard `auto` tries. The sizes at which it takes another path are in [`Limits`](crate::limits::Limits).

use std::ops::RangeInclusive;

// Rounds on a linear score.

/// Lazy greedy sweeps about this many users for each seed, and `LAZY_FIRST_SWEEPS` to begin with.
pub const LAZY_SWEEPS: f64 = 8.0;
pub const LAZY_FIRST_SWEEPS: f64 = 64.0;

/// The seeds that a budget of costs is taken to buy, before that is known.
pub const SEEDS_WITH_COSTS: f64 = 128.0;

/// A round whose gain is within this share of what it expected is trusted. The loss from a
/// misjudged gain is of second order, since it only swaps seeds that are nearly as good.
pub const TRUSTED_ERROR: f64 = 0.02;

/// If it is not, the budget is spent again in more rounds: as many as the error calls for up to `NEEDED_ROUNDS`, or
/// as many as the exact search's work pays for, at `SWEEPS_IN_A_ROUND`, up to `AFFORDABLE_ROUNDS`.
pub const NEEDED_ROUNDS: f64 = 4.0;
pub const AFFORDABLE_ROUNDS: f64 = 64.0;
pub const SWEEPS_IN_A_ROUND: f64 = 4.0;

/// With costs, one seed that could gain this share of all that was found gets a run of its own.
pub const DEAR_SHARE: f64 = 0.25;

/// What is left of a budget of costs beyond this share is not worth another round.
pub const SPENT_SHARE: f64 = 0.999;

/// While the gain is below this share of the ceiling, the first seeds are tried for a lower one: one in each of these.
pub const TIGHT_SHARE: f64 = 0.95;
pub const CEILING_PREFIXES: [usize; 2] = [3, 10];

/// A round lists users who cost this many times what it may spend, since many lose their appeal as others are picked.
pub const LISTED_FOR_A_PICK: f64 = 8.0;

/// With costs, a round is taken to pick one in `LISTED_FOR_A_PICK` of its list, or of this many if that is more.
pub const FEWEST_LISTED: usize = 64;

/// A round ends when users off its list might be better, but not before it has spent this share of what it may.
pub const LEAST_ROUND_SHARE: f64 = 0.25;

/// A backward push reads about 2 / threshold edges, and a pick takes a few. With a threshold of `PUSH_WORK` · picks /
/// work they all fit in a small share of a sweep, or of `LEAST_SWEEP_WORK` if that is more.
pub const PUSH_WORK: f64 = 160.0;
pub const LEAST_SWEEP_WORK: f64 = 4e7;

/// Below these thresholds f32 has no more to give, and above them a push sees too little.
pub const PUSH_THRESHOLDS: RangeInclusive<f64> = 1e-6..=1e-2;

// Winning.

/// A round toward a win aims this far past it. That saves a round, and the surplus is cut off afterwards.
pub const OVERSHOOT: f64 = 1.02;

/// Such a round may spend this many times what the seeds so far cost, or else the cost of `FIRST_BATCH` average users.
pub const BATCH_GROWTH: f64 = 3.0;
pub const FIRST_BATCH: f64 = 64.0;

/// The users from whom that average is estimated.
pub const COST_SAMPLE: usize = 1024;

/// A cheaper win is tried for once for every so many affordable sets, within these bounds.
pub const SETS_FOR_A_TRY: usize = 8;
pub const TRIES: RangeInclusive<usize> = 3..=24;

/// With costs, a win must be cheaper by this share to count.
pub const LEAST_SAVING: f64 = 1e-9;

// Rounds on a rank score.

/// The rows and edges of the sweeps in the rounds that improve. Large graphs get one round whatever it costs.
pub const IMPROVE_WORK: f64 = 1.2e7;

/// The most rounds that improve, and how many may fail in a row.
pub const IMPROVE_ROUNDS: f64 = 12.0;
pub const IMPROVE_FAILURES: usize = 4;

/// The part credit for closing a whole gap, while the budget is still untouched.
pub const CREDIT: f64 = 0.3;

/// The part credits with which a small graph is tried again, each in `RESTART_ROUNDS` rounds.
pub const RESTART_CREDITS: [f64; 3] = [1.0, 0.05, 2.5];
pub const RESTART_ROUNDS: f64 = 4.0;

/// When the exact gain is below this share of the expected one, the budget is filled again in `REFILL_ROUNDS`.
pub const TRUSTED_SHARE: f64 = 0.75;
pub const REFILL_ROUNDS: RangeInclusive<f64> = 4.0..=16.0;

/// What is left of a budget of costs beyond this share is left to the rounds that improve.
pub const FILLED_SHARE: f64 = 0.99;
