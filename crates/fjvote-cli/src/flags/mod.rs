//! Groups of flags that several subcommands share. Each turns into its part of a request.
//!
//! clap makes help text of doc comments, so what is said of a group as a whole is in a plain comment.

mod answer;
mod input;
mod method;
mod question;
mod scenarios;
mod subject;

pub use answer::AnswerFlags;
pub use input::{InputFlags, SurveyFlags};
pub use method::{MethodFlags, SamplingFlags, efforts, methods};
pub use question::{EligibilityFlags, QuestionFlags, VoteFlags};
pub use subject::SubjectFlags;
