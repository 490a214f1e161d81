//! A rival's reply: one rival sees the plan, and then recruits seeds of its own (a Stackelberg game).

pub(crate) mod rivalry;
pub(crate) mod sides;
