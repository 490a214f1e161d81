//! Codes for "no answer", such as 99.

use super::id::{folded, plain};
use super::number::Style;
use crate::options::ReadOptions;

/// Whether a cell is one of `--missing-codes`. Numbers are compared by value, so that 99 is 99.0 too.
#[inline]
pub(crate) fn is_code(cell: &str, style: Style, options: &ReadOptions) -> bool {
    if options.missing_codes.is_empty() {
        return false;
    }
    let mut codes = options.missing_codes.iter().map(|code| code.trim());
    match style.parse(cell) {
        Ok(number) => codes.any(|code| Style::PLAIN.parse(code) == Ok(number)),
        Err(_) => codes.any(|code| folded(code) == folded(cell)),
    }
}

/// Whether a cell is a number that surveys write in a slot for nobody: 0, −1, 99, −999 and the like.
pub(crate) fn looks_like_code(cell: &str) -> bool {
    is_nines(cell) || matches!(&*plain(cell), "0" | "-1")
}

/// Whether it is −9, 99, −99 and so on.
pub(crate) fn is_nines(cell: &str) -> bool {
    let number = plain(cell);
    number.len() > 1 && number.trim_start_matches('-').bytes().all(|digit| digit == b'9')
}

/// How many of the two whole numbers next to this one are `known`. A code lies apart from the ids, and an id among them.
pub(crate) fn neighbours(cell: &str, known: impl Fn(&str) -> bool) -> usize {
    let Ok(number) = plain(cell).parse::<i32>().map(i64::from) else { return 0 };
    [number - 1, number + 1].into_iter().filter(|next| known(&next.to_string())).count()
}
