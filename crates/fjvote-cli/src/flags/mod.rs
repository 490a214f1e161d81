//! Groups of flags that several subcommands share.

mod input;
mod question;

pub use input::{InputFlags, Loaded};
pub use question::{EligibilityFlags, QuestionFlags};
