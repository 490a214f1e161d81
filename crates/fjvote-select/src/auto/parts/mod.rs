//! Small parts of the network that little or no influence enters or leaves. Each is searched on its own, by exact sweeps of that
//! part alone, and a knapsack shares out the budget among them and the rest.

pub(super) mod divide;
mod find;
mod groups;
pub(super) mod part;
mod tree;
