//! The weight in a cell, and what to do when there is none.

use crate::cell::codes::is_code;
use crate::cell::number::{Fault, Style};
use crate::error::{quoted, some_of};
use crate::options::ReadOptions;

/// The weight of an edge that is listed, or what is wrong with it.
#[inline]
pub(crate) fn of_edge(cell: &str, style: Style, options: &ReadOptions) -> Result<f64, String> {
    match number(cell, style, options) {
        Ok(weight) if weight >= 0.0 => Ok(weight),
        Ok(_) => Err(negative(cell) + "; remove such edges, or ignore all weights with --unweighted"),
        Err(Fault::Missing) => options.missing_weight.ok_or_else(|| {
            Fault::Missing.describe("weight", cell) + "; fill it in, or give such edges one with --missing-weight"
        }),
        Err(Fault::Text) => {
            Err(Fault::Text.describe("weight", cell) + "; correct it, or use --weight-column or --unweighted")
        }
        Err(fault) => Err(fault.describe("weight", cell)),
    }
}

/// The weight of an edge for which the file has no place for one, or whose weight is to be ignored.
pub(crate) fn when_absent(options: &ReadOptions) -> f64 {
    options.missing_weight.filter(|_| !options.unweighted).unwrap_or(1.0)
}

/// The weight in a cell of a full matrix, which also says whether there is an edge, and so cannot be ignored.
pub(crate) fn in_matrix(cell: &str, style: Style, options: &ReadOptions) -> Result<f64, String> {
    const MEND: &str = "; a matrix needs a weight above 0 for each edge, and 0 or nothing elsewhere";
    let weight = match number(cell, style, options) {
        Ok(weight) if weight >= 0.0 => weight,
        Ok(_) => return Err(negative(cell) + MEND),
        Err(Fault::Missing) => 0.0,
        Err(Fault::Text) => truth(cell).map(f64::from).ok_or_else(|| Fault::Text.describe("weight", cell) + MEND)?,
        Err(fault) => return Err(fault.describe("weight", cell)),
    };
    Ok(if options.unweighted && weight > 0.0 { 1.0 } else { weight })
}

/// One of `--missing-codes` is a missing weight. A 0 is no edge either way, and needs no `--missing-weight`.
#[inline]
fn number(cell: &str, style: Style, options: &ReadOptions) -> Result<f64, Fault> {
    let number = style.parse(cell);
    if is_code(cell, style, options) && number != Ok(0.0) { Err(Fault::Missing) } else { number }
}

/// The value of a cell in a logical matrix, or in a roster of tick boxes.
pub(crate) fn truth(cell: &str) -> Option<bool> {
    const WORDS: [[&str; 2]; 3] = [["false", "true"], ["no", "yes"], ["unchecked", "checked"]];
    WORDS
        .iter()
        .find_map(|pair| pair.iter().position(|word| cell.eq_ignore_ascii_case(word)))
        .map(|position| position == 1)
}

/// A remark on edge attributes that hold numbers and were not used.
pub(crate) fn unused_numbers(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    format!("did not use the numbers that edges have as {}; --weight-column makes one the weight", some_of(names))
}

fn negative(cell: &str) -> String {
    format!("the weight {} is negative", quoted(cell))
}
