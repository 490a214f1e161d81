//! One file a task.

pub mod audit;
pub mod choose;
pub mod compare;
pub mod convert;
pub mod fit;
pub mod score;
pub mod simulate;
