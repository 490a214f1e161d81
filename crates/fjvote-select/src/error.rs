//! The errors of choosing seeds.

/// Why a question has no answer.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum Error {
    #[error("there is no candidate {candidate}; the {candidates} candidates are numbered from 0")]
    UnknownCandidate { candidate: usize, candidates: usize },
    #[error("there is no user {user}; the {users} users are numbered from 0")]
    UnknownUser { user: u32, users: usize },
    #[error("the target cannot have rival seeds; give its own seeds as kept seeds (`keep`)")]
    TargetIsRival,
    #[error("the user {id:?} is a seed for both {first:?} and {second:?}; nobody can be a seed for two sides")]
    TwoSides { id: String, first: String, second: String },
    #[error("a `reply` needs {0}")]
    NoReply(&'static str),
    #[error("there are {found} {what} for {users} users; give one for each")]
    Length { what: &'static str, found: usize, users: usize },
    #[error("one of the {what} is {value}, for the user {id:?}; each must be between 0 and 1e15")]
    Amount { what: &'static str, id: String, value: f64 },
    #[error("k is {k}, but there are only {users} users; ask for {users} seeds or fewer")]
    TooManySeeds { k: usize, users: usize },
    #[error("nobody may be a seed; allow more users (`only`) or rule out fewer (`exclude`)")]
    NobodyEligible,
    #[error("the budget is {0}; it must be a finite number from 0 up")]
    Budget(f64),
    #[error("the budget of {budget} is below every cost; the cheapest seed costs {cheapest}")]
    BudgetBelowEveryCost { budget: f64, cheapest: f64 },
    #[error("the kept seeds alone take {kept} of a budget of {budget}; raise the budget or keep fewer")]
    KeptOverBudget { kept: f64, budget: f64 },
    #[error("costs (`costs`) and a budget (`budget`) go together, in place of a number of seeds (`k`)")]
    CostsAndBudget,
    #[error("the method {method} cannot honour {option}; leave that out, or use another method, such as auto")]
    Unsupported { method: &'static str, option: &'static str },
    #[error(transparent)]
    Walks(#[from] fjvote_walks::Error),
    #[error(transparent)]
    Election(#[from] fjvote_graph::Error),
    #[error(
        "contests that are planned for together must share their network, and their question but for its horizon and persuasion"
    )]
    UnlikeContests,
    #[error(transparent)]
    Rule(#[from] fjvote_voting::Error),
    #[error(transparent)]
    Dynamics(#[from] fjvote_dynamics::Error),
    #[error(transparent)]
    Cancelled(#[from] fjvote_graph::Cancelled),
    #[error("{0:?} is no effort; use fast, normal or thorough")]
    UnknownEffort(String),
    #[error("the `persuasion` of the user {id:?} is {value}; it must be from 0 to 1")]
    Persuasion { id: String, value: f64 },
    #[error("`min_opinion` is {0}; it must be from 0 to 1")]
    MinOpinion(f64),
    #[error("nobody who may be a seed meets a `min_opinion` of {0}; lower it, or allow more users")]
    NobodyWilling(f64),
    #[error("an attack on a candidate is a campaign against it, or for another")]
    NoAttack,
    /// Only where more seeds can do harm, by handing votes or seats to a third candidate, or in a runoff.
    #[error("no seeds were found that succeed, and it is not proven that none do")]
    Undecided {
        /// No seeds that cost less succeed.
        floor: Option<f64>,
    },
}
