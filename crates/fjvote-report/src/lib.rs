//! Results for people to read. Ids and names always stay text, whatever characters they hold.
//!
//! ```
//! use fjvote_analysis::Analysis;
//! use fjvote_select::{Budget, Question};
//!
//! let dataset = fjvote_io::read("example:paper", &Default::default())?;
//! let answer = Analysis::new(dataset.election()?, Question::new(0).with_horizon(1)).select(Budget::Seeds(1))?;
//! assert!(fjvote_report::text::answer(&answer).starts_with(r#""c1" wins with 1 seed"#));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod audit;
mod chart;
mod comparison;
mod districts;
mod fit;
mod format;
pub mod html;
mod markup;
mod palette;
mod reply;
mod rounds;
mod scenarios;
mod shorten;
mod standing;
mod summary;
mod svg;
mod table;
pub mod text;

pub use chart::Chart;
#[doc(hidden)]
pub use format::shell_word;
pub use format::{escape, number, printable};
pub use table::Table;
