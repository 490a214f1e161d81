//! The constants of `auto` that are the same at every effort. The sizes at which it takes another path are in
//! [`Limits`](crate::limits::Limits).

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

/// Greedy by gain for cost can waste the room of one seed. Where a likely seed takes this share of the budget, a knapsack
/// chooses among users who cost `PACKED_FOR_A_SEED` times the budget, and the `PACKED_DEAR` who are worth most.
pub const BULKY_SHARE: f64 = 0.02;
pub const PACKED_FOR_A_SEED: f64 = 2.0;
pub const PACKED_DEAR: usize = 32;

/// Where gains add up, the knapsack chooses among so many users on either side of the first who does not fit.
pub const PACKING_CORE: usize = 128;

/// What is left of a budget of costs beyond this share is not worth another round.
pub const SPENT_SHARE: f64 = 0.999;

/// While the gain is below this share of the ceiling, the first seeds are tried for a lower one: one in each of these.
pub const TIGHT_SHARE: f64 = 0.95;
pub const CEILING_PREFIXES: [usize; 2] = [3, 10];

/// Below this share of the ceiling, the bounds say little of who is best, and the users are listed another way too.
pub const LOOSE_SHARE: f64 = 0.5;

/// A round lists users who cost this many times what it may spend, since many lose their appeal as others are picked.
pub const LISTED_FOR_A_PICK: f64 = 8.0;

/// With costs, a round is taken to pick one in `LISTED_FOR_A_PICK` of its list, or of this many if that is more.
pub const FEWEST_LISTED: usize = 64;

/// A round ends when users off its list might be better, but not before it has spent this share of what it may.
pub const LEAST_ROUND_SHARE: f64 = 0.25;

/// A backward push reads about 2 / cutoff edges, and a pick takes a few. With a cutoff of `PUSH_WORK` · picks /
/// work they all fit in a small share of a sweep, or of `LEAST_SWEEP_WORK` if that is more.
pub const PUSH_WORK: f64 = 160.0;
pub const LEAST_SWEEP_WORK: f64 = 4e7;

/// Below these cutoffs f32 has no more to give, and above them a push sees too little.
pub const PUSH_CUTOFFS: RangeInclusive<f64> = 1e-6..=1e-2;

// Winning.

/// A round toward a win aims this far past it. That saves a round, and the surplus is cut off afterwards.
pub const OVERSHOOT: f64 = 1.02;

/// Such a round may spend this many times what the seeds so far cost, or else the cost of `FIRST_BATCH` average users.
pub const BATCH_GROWTH: f64 = 3.0;
pub const FIRST_BATCH: f64 = 64.0;

/// The users from whom that average is estimated.
pub const COST_SAMPLE: usize = 1024;

/// After so many such rounds on a rank score, each must earn twice what the one before had to.
pub const PATIENT_ROUNDS: i32 = 16;

/// Where no seeds were found to win, the search goes on among this many.
pub const SEEDS_WITHOUT_A_WIN: usize = 256;

/// A cheaper win is tried for once for every so many affordable sets, within these bounds.
pub const SETS_FOR_A_TRY: usize = 8;
pub const TRIES: RangeInclusive<usize> = 3..=24;

/// The first proof of a floor is tried this far up from the floor to the cheapest win, and once one has failed, this
/// far up to that one's budget.
pub const FLOOR_LEAP: f64 = 0.85;
pub const FLOOR_STEP: f64 = 0.4;

/// Each of those proofs gets this share of the work of a ceiling's. So does every proof on seats with thresholds.
pub const FLOOR_SHARE: f64 = 0.6;

// Races.

/// The races that a proof examines. Any further ones are taken to be within reach.
pub const RACES_EXAMINED: usize = 16;

/// Each gets less work than the one before, so that many together take only a few times as long as one.
pub fn share_of_turn(turn: usize) -> f64 {
    1.0 / (1 + turn * turn) as f64
}

// Seats.

/// The edges that the pushes for seats may read, as a multiple of a sketch's. Every district needs prospects of its own.
pub const SEAT_PUSHES: f64 = 4.0;

/// There is one more prospect for so many of those edges, besides `SEAT_PROSPECTS` for each seed.
pub const EDGES_FOR_A_PROSPECT: f64 = 1500.0;
pub const SEAT_PROSPECTS: usize = 6;

/// A district's prospects promise this many times its need, and are `SPARE_IN_A_DISTRICT` more.
pub const NEEDS_PROMISED: f32 = 3.0;
pub const SPARE_IN_A_DISTRICT: usize = 8;

/// The column entries that one board may read, as a multiple of a sketch's exchanges.
pub const BOARD_WORK: f64 = 4.0;

/// An errand values all its district's prospects afresh after every pick if they have no more entries than this.
pub const SMALL_DISTRICT: usize = 4096;

/// A district's list for exact sweeps goes on until it is expected to earn this many times the need.
pub const LIST_OVERSHOOT: f64 = 2.0;

/// Where errands cannot be found for every district, those of the most promising cost this many times the room.
pub const ROOMS_OF_ERRANDS: f64 = 4.0;

/// Drawing up a list for every district is worth it if so many, or all, can then be swept.
pub const FEWEST_LISTS: usize = 16;

/// Such a list takes about this many sweeps to settle, and counting seats costs this much for each user and candidate.
pub const PROBES_FOR_A_LIST: f64 = 4.0;
pub const COUNT_COST: f64 = 10.0;

/// The exact search of one district combines this many of the users who help it most alone, in a beam of this width.
/// A district that needs more seeds than that is large enough for its gauge to be a good guide.
pub const DISTRICT_HELPERS: usize = 12;
pub const DISTRICT_BEAM: usize = 4;

/// Starts that go for all districts at once give progress by these powers of the share of a need that is met.
pub const SEAT_POWERS: [i32; 3] = [2, 1, 4];

/// The proofs of a floor, at most.
pub const SEAT_FLOOR_PROOFS: usize = 2;

/// A district's dual bound leaves out dual values so small that those of all the seeds add up to this share of its need.
pub const LEFT_OUT_OF_A_PLANE: f64 = 1e-3;

// The search on a rank score.

/// Credit for progress, or *progress*, is the share of a reward that the search counts for coming near its
/// threshold. It has nothing to do with a proof's dual values. This is that for closing a whole gap, while the budget is
/// still untouched. It never fades below `LEAST_PROGRESS_CREDIT`, since it breaks ties.
pub const PROGRESS_CREDIT: f64 = 0.3;
pub const LEAST_PROGRESS_CREDIT: f64 = 1e-4;

/// For where only the thresholds that are passed count. Greedy still breaks ties by `LEAST_PROGRESS_CREDIT`.
pub const NO_PROGRESS_CREDIT: f64 = 0.0;

/// The stream of random choices for a search's first start. Later ones are numbered from 1.
pub const FIRST_STREAM: u64 = 0;

/// Other starts bank more or less on progress, and fill the budget in `RESTART_ROUNDS` rounds.
pub const RESTART_PROGRESS_CREDITS: [f64; 3] = [1.0, 0.05, 2.5];
pub const RESTART_ROUNDS: f64 = 4.0;

/// Besides its sweep, a round costs this much for each user, for the marks and the screen of its sketch.
pub const SKETCH_COST: f64 = 80.0;

/// Where the work allows no other start, the seeds for the cumulative score are still tried if the gain is below this
/// share of the ceiling.
pub const POOR_SHARE: f64 = 0.25;

/// The same for a rough ceiling, which is further from the best gain.
pub const VERY_POOR_SHARE: f64 = 0.1;

/// At the fast effort, a graph is small if the plan pays for this many rounds. There the search goes on as at any other
/// effort if the gain is below `DOUBTFUL_SHARE` of the rough ceiling.
pub const ROUNDS_OF_A_SMALL_GRAPH: usize = 2;
pub const DOUBTFUL_SHARE: f64 = 0.4;

/// The search tries one other start for every so many rounds that the plan pays for. A start from bundles may take the
/// exchange work of as many rounds.
pub const ROUNDS_FOR_A_START: usize = 8;

/// Improving one start may take one in this many of those rounds.
pub const ROUND_SHARES: usize = 6;

/// While there are several starts, each gets one in this many of the rounds that the best of them will.
pub const TRIALS_IN_A_RUN: usize = 3;

/// The points of a sketch's trail that are swept.
pub const TRAIL_POINTS: usize = 8;

/// Each round that fails halves the seeds that the next may change. After this many it is all of them again.
pub const NARROWINGS: usize = 4;

/// When the exact gain is below this share of the expected one, the budget is filled again in `REFILL_ROUNDS`.
pub const TRUSTED_SHARE: f64 = 0.75;
pub const REFILL_ROUNDS: RangeInclusive<usize> = 4..=16;

/// What is left of a budget of costs beyond this share is left to the rounds that improve.
pub const FILLED_SHARE: f64 = 0.99;

// Sketches.

/// Users count as near a threshold within the gap that holds this share of all that is left to earn.
pub const NEAR_SHARE: f64 = 0.05;

/// A sketch that no later one will correct must look as far as all its seeds together will move the opinions.
pub const NEAR_SHARE_AT_ONCE: f64 = 0.3;

/// A push goes on from a user while that lifts the average listener by this share of that gap.
pub const PUSH_GAP_SHARE: f64 = 0.05;

/// The screen's adjoint stops when no more than this share of the walks goes on.
pub const LEFT_SHARE: f64 = 0.03;

/// The screen and the proof each name users who cost this many times what may be spent, and with costs the
/// `DEAR_PROSPECTS` who are worth most.
pub const PROSPECTS_FOR_A_SEED: f64 = 3.0;
pub const DEAR_PROSPECTS: usize = 8;

/// A column is pushed again when more than this share of it passes through newer seeds.
pub const RENEWAL_SHARE: f32 = 0.02;

/// How often a greedy fill values every prospect afresh, as its work allows.
pub const FILL_STAGES: RangeInclusive<usize> = 3..=16;

/// An exchange makes this many tries whatever they cost, and ends after `PATIENCE` in a row without a gain.
pub const FEWEST_TRIES: usize = 2;
pub const PATIENCE: usize = 60;

/// Its first tries force in no prospect at random.
pub const PLAIN_TRIES: usize = 8;

/// It looks for bundles if its work would value every prospect this often, and gives them `BUNDLE_SHARE` of that work.
pub const PASSES_FOR_BUNDLES: f64 = 20.0;
pub const BUNDLE_SHARE: f64 = 0.3;

/// It tries this many of the best bundles in order, and then others at random.
pub const FIRST_BUNDLES: usize = 6;

/// The most seeds in a bundle. More than this that are all needed are rare, and slow to try.
pub const LARGEST_BUNDLE: usize = 48;

/// A bundle is passed over if earlier seeds have left it less than this share of its value.
pub const KEPT_VALUE: f64 = 0.9;

// Separate parts.

/// An edge does not join two parts if it has no more than this share of the weight of its listener's strongest.
pub const FAINT_SHARE: f64 = 0.02;

/// A group is close-knit if the edges with one end in it weigh no more than this share of those within it.
pub const GROUP_LEAK: f64 = 0.25;

/// A part of more users than this is taken apart if it has a group whose users hear `DENSE_GROUP` others on average.
pub const WHOLE_PART: usize = 16;
pub const DENSE_GROUP: usize = 3;

/// The passes in which users join groups.
pub const GROUP_PASSES: usize = 4;

/// Parts are searched if they hold this share of the seeds and of the users with the most dual value.
pub const PARTS_THAT_MATTER: f64 = 0.1;

/// The users, by dual value, whose parts are looked for.
pub const PART_USERS_LISTED: usize = 30_000;

/// In a tree each price for seeds is this share of the one before, and there are so many at most.
pub const TREE_PRICE_STEP: f64 = 0.9;
pub const MOST_TREE_PRICES: usize = 120;

/// A tree's table may have this many entries, which take 24 bytes each.
pub const MOST_TREE_ENTRIES: usize = 1 << 23;

/// A tree offers every count of seeds up to this, and beyond it counts that differ by one part in as many.
pub const EXACT_OFFERS: usize = 256;

/// The beam's width in each pass over the parts.
pub const BEAM_WIDTHS: [usize; 4] = [1, 4, 32, 256];

/// A beam adds one of this many users with the most dual value, besides those in the set, so that its work does not grow with
/// the square of a part's size.
pub const BEAM_USERS: usize = 48;

/// The parts that are searched side by side, before the price of a seed is worked out again: at first, and at most.
pub const PART_BATCH: usize = 16;
pub const LARGEST_PART_BATCH: usize = 8 * PART_BATCH;

/// One search of one part may take this share of the work.
pub const PART_SHARE: f64 = 0.1;

/// What judging a seed set in a part costs besides its rows and edges: once, for each step, and for each user.
pub const PART_SET_COST: f64 = 2000.0;
pub const PART_STEP_COST: f64 = 60.0;
pub const PART_USER_COST: f64 = 60.0;

/// What one entry of a tree's table costs at one price.
pub const TREE_ENTRY_COST: f64 = 8.0;

/// A part's sets are tried while they could pay at this share of the price. A knapsack's last items earn less than that.
pub const PRICE_SHARE: f64 = 0.8;

/// The prefixes of the seeds outside the parts among which the knapsack chooses, as the work allows.
pub const REST_PREFIXES: RangeInclusive<usize> = 8..=128;
