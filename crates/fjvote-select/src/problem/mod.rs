//! An instance of the problem, ready to solve: the dynamics, the rivals and the constraints. Everything here is by
//! place in the layout, and knows nothing of what is maximised.

pub(crate) mod constraints;
pub(crate) mod model;
pub(crate) mod network;
pub(crate) mod prepared;
pub(crate) mod pushes;
pub(crate) mod ranking;
pub(crate) mod rivals;
pub(crate) mod target;
pub(crate) mod weights;
pub(crate) mod work;
