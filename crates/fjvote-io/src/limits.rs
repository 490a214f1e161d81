//! The sizes past which a file is refused. docs/input.md lists them.

/// The longest line that a text file may have, in bytes.
pub const MAX_LINE: usize = 64 << 20;
/// The deepest nesting that an XML or GML file may have.
pub(crate) const MAX_NESTING: usize = 128;
/// The most columns that a table may have.
pub(crate) const MAX_COLUMNS: usize = 1 << 16;
/// A column with more labels than this is no way to group users.
pub(crate) const MAX_LABELS: usize = 1 << 16;

/// Packed data may always unpack to this many bytes.
const FREE_UNPACKING: u64 = 32 << 20;
/// Beyond that, it may grow by this factor. Edge lists grow by 3 to 20, and a file made to fill memory by 1,000.
const MAX_GROWTH: u64 = 250;

/// The most bytes that so many packed bytes may unpack to.
pub(crate) fn max_unpacked(packed: u64) -> u64 {
    packed.saturating_mul(MAX_GROWTH).max(FREE_UNPACKING)
}

/// What to say past [`max_unpacked`].
pub(crate) fn unpacks_too_far() -> String {
    format!("it unpacks to more than the limit of {MAX_GROWTH} times its size; if that is right, unpack it first")
}
