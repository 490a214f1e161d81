//! Stubbornness from opinions that were measured in several waves, and a test of whether the model suits them.
//!
//! One step of the model leads from each wave to the next, and the first wave is b₀. With m the weighted mean of a user's
//! influencers in the wave before,
//!
//! ```text
//! b − m = d·(b₀ − m)
//! ```
//!
//! is a regression for that user's stubbornness d. Each estimate is shrunk toward a common value, by as much as the noise
//! calls for. The model is tested by leaving out the last wave and predicting it.
//!
//! ```
//! use fjvote_fit::{Panel, fit};
//! use fjvote_graph::{Influence, Silent};
//!
//! // User 1 hears user 0, and goes three quarters of the way to it.
//! let influence = Influence::from_edges(2, [(0, 1, 1.0)])?;
//! let opinions = [1.0, 1.0, 1.0, /* user 1: */ 0.0, 0.75, 0.75];
//! let fitted = fit(&[Panel::new("yes", &influence, 3, &opinions)?], &Silent)?;
//! assert_eq!(fitted.candidates[0].stubbornness[1], 0.25);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;
mod estimate;
mod fitting;
mod panel;
mod pooling;
mod static_views;
mod steps;
mod trial;

pub use error::Error;
pub use fitting::{CandidateFit, Fit, fit};
pub use panel::Panel;
pub use trial::{Errors, Prediction};
