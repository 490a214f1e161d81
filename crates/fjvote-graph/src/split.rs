//! Cutting rows into pieces for threads. The cuts depend on the data alone, never on the thread count.

use std::ops::Range;

/// Cuts `rows` into consecutive ranges that each hold about `work` entries and rows together.
///
/// # Panics
/// It may if `offsets` has fewer rows than that.
pub fn by_work(offsets: &[usize], rows: Range<usize>, work: usize) -> Vec<Range<usize>> {
    let mut pieces = Vec::new();
    let mut start = rows.start;
    while start < rows.end {
        // Bisect for the first end at which the piece holds that much. It has at least one row.
        let goal = offsets[start] + start + work;
        let (mut low, mut high) = (start + 1, rows.end);
        while low < high {
            let middle = low + (high - low) / 2;
            if offsets[middle] + middle < goal { low = middle + 1 } else { high = middle }
        }
        pieces.push(start..low);
        start = low;
    }
    pieces
}

/// Splits the front of `values` into consecutive slices of the given lengths.
///
/// # Panics
/// If the lengths add up to more than there is.
pub fn slices<T>(mut values: &mut [T], lengths: impl IntoIterator<Item = usize>) -> Vec<&mut [T]> {
    lengths.into_iter().map(|len| values.split_off_mut(..len).expect("the lengths fit the slice")).collect()
}

/// Turns counts into starts, in place, and returns their sum.
pub fn exclusive_sums(counts: &mut [usize]) -> usize {
    let mut total = 0;
    for count in counts {
        total += std::mem::replace(count, total);
    }
    total
}
