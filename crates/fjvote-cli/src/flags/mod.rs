//! Groups of flags that several subcommands share.

mod input;
mod method;
mod question;

pub use input::{InputFlags, Loaded};
pub use method::{MethodFlags, SamplingFlags, methods};
pub use question::{EligibilityFlags, QuestionFlags};
