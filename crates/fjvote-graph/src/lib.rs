//! Users, who influences whom, and what they think of each candidate.
//!
//! An edge `u → v` means that **u influences v**. Users are numbered from 0; [`Users`] keeps the
//! ids that they had in the input.
//!
//! ```
//! use fjvote_graph::{Campaign, Election, Influence, Users};
//!
//! let influence = Influence::from_edges(3, [(0, 2, 1.0), (1, 2, 3.0)])?;
//! let ours = Campaign::new("ours", influence.clone(), vec![0.9, 0.2, 0.5], vec![0.5; 3])?;
//! let theirs = Campaign::new("theirs", influence, vec![0.1, 0.8, 0.5], vec![0.5; 3])?;
//! let election = Election::new(Users::from_ids(["ann", "bo", "cy"])?, vec![ours, theirs])?;
//! assert_eq!(election.users().find("cy"), Some(2));
//! # Ok::<(), fjvote_graph::Error>(())
//! ```

mod attribute;
#[doc(hidden)]
pub mod codec;
mod convert;
mod edges;
mod election;
mod error;
mod influence;
mod monitor;
#[doc(hidden)]
pub mod pages;
#[doc(hidden)]
pub mod split;
mod users;

pub use attribute::Attribute;
pub use edges::Edges;
pub use election::{Campaign, Election};
pub use error::Error;
pub use influence::{Influence, Keeper};
pub use monitor::{Cancelled, Monitor, Silent};
pub use users::Users;
pub use {petgraph, sprs};

/// The most users that an election may have.
pub const MAX_USERS: usize = u32::MAX as usize - 1;
/// The most candidates that an election may have.
pub const MAX_CANDIDATES: usize = 1024;
