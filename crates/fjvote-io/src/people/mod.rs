//! Tables about users: opinions, lists and amounts, up to the point where each row has its user.

pub(crate) mod amounts;
pub(crate) mod directory;
mod header;
pub(crate) mod id_column;
pub(crate) mod lists;
pub(crate) mod load;
pub(crate) mod table;
