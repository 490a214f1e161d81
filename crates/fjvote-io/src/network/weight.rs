//! The weight in a cell, and what to do when there is none.

use crate::cell::number::{Fault, Style};
use crate::error::quoted;
use crate::options::ReadOptions;

/// The weight of an edge that is listed, or what is wrong with it.
#[inline]
pub(crate) fn of_edge(cell: &str, style: Style, options: &ReadOptions) -> Result<f64, String> {
    match style.parse(cell) {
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
    let weight = match style.parse(cell) {
        Ok(weight) if weight >= 0.0 => weight,
        Ok(_) => return Err(negative(cell) + MEND),
        Err(Fault::Missing) => 0.0,
        Err(Fault::Text) => truth(cell).map(f64::from).ok_or_else(|| Fault::Text.describe("weight", cell) + MEND)?,
        Err(fault) => return Err(fault.describe("weight", cell)),
    };
    Ok(if options.unweighted && weight > 0.0 { 1.0 } else { weight })
}

/// The value of a cell in a logical matrix.
pub(crate) fn truth(cell: &str) -> Option<bool> {
    [false, true].into_iter().find(|value| cell.eq_ignore_ascii_case(if *value { "true" } else { "false" }))
}

fn negative(cell: &str) -> String {
    format!("the weight {} is negative", quoted(cell))
}
