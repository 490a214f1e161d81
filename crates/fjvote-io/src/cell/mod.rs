//! What one piece of text means: a number, an id, a name, or the heading of a column.

pub(crate) mod codes;
pub(crate) mod columns;
pub(crate) mod headings;
pub(crate) mod id;
pub(crate) mod names;
pub(crate) mod number;

/// The marks between cells that are guessed, besides blanks. Among equally fit ones the last wins.
pub(crate) const MARKS: [u8; 4] = *b",|;\t";
