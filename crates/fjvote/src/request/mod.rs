//! What the command and the Python package share: each turns its arguments into a [`Request`], and `run` does the rest.
//!
//! The structs here are exhaustive on purpose. A new field stops both front ends from compiling until each fills it.

mod answer;
mod error;
mod files;
mod graph;
mod input;
mod lists;
mod memory;
mod progress;
mod run;
mod sample_room;
mod seats;
mod seeding;
mod spelling;
mod subject;
mod task;
mod tasks;
mod unknowns;

pub use answer::AnswerOptions;
pub use error::Error;
pub use input::{Input, Loaded, parse_delimiter};
pub use lists::{Amounts, UserList};
pub use progress::Progress;
pub use run::{Request, run};
pub use seats::{Constituencies, DistrictNames};
pub use seeding::{Seeding, Strength};
pub use spelling::Spelling;
pub use subject::{Eligibility, Horizon, RivalSeeds, Subject};
pub use task::{FrontEnd, MOST_THREADS, Task};
pub use tasks::audit::Audit;
pub use tasks::choose::{Choose, Wanted};
pub use tasks::compare::{Compare, GivenPlan, write_comparison};
pub use tasks::convert::{Convert, Converted, OutputFormat};
pub use tasks::fit::{Fit, FitSeconds, Fitted};
pub use tasks::score::{Score, SpreadRuns};
pub use tasks::simulate::{Grid, Rows, Simulate};
pub use unknowns::Unknowns;
