//! A column that names each user's side.

use super::matched::{Matched, Reading};
use crate::cell::codes::is_nines;
use crate::error::{Error, quoted};
use crate::network::Stance;

/// A user's opinion of the own side and of the others.
const DEFAULT_OPINIONS: (f64, f64) = (0.7, 0.3);

pub(super) fn read(matched: &Matched, column: usize) -> Result<Reading, Error> {
    let labels = matched.labels(column)?;
    let mut is_side = vec![true; labels.names.len()];
    for (row, code) in labels.codes.iter().enumerate() {
        if let Some(code) = code.filter(|_| matched.scale.is_code(matched.table, row, column)) {
            is_side[code] = false;
        } else if let Some(code) = code.filter(|&code| is_nines(&labels.names[code])) {
            let label = &labels.names[code];
            let mend =
                format!("if it is say --missing-codes={label}, and if it is a side name the sides with --candidates");
            if matched.options.candidates.is_empty() {
                return Err(matched.table.error(
                    row,
                    column,
                    format!("{label} looks like a code for no answer; {mend}"),
                ));
            }
        }
    }
    let labels = labels.sorted(|code| is_side[code]);
    let chosen = matched.chosen(&labels.names)?;
    let mut sides = vec![None; matched.users.len()];
    for (row, &code) in labels.codes.iter().enumerate() {
        let side = &mut sides[matched.rows[row] as usize];
        if side.is_some() && code.is_some() && *side != code {
            return Err(matched.repeated(row, column, "label"));
        }
        *side = side.or(code);
    }
    let (own, other) = matched.options.label_opinions.unwrap_or(DEFAULT_OPINIONS);
    let name = quoted(&matched.table.names[column]);
    let notes = vec![format!("opinions are {own} of a user's own {name} and {other} of the others (--label-opinions)")];
    let stance = |candidate: usize| {
        let opinion = |side: &Option<usize>| side.map_or(f64::NAN, |side| if side == candidate { own } else { other });
        Stance {
            name: labels.names[candidate].clone(),
            opinions: sides.iter().map(opinion).collect(),
            stubbornness: None,
        }
    };
    Ok(Reading { stances: chosen.into_iter().map(stance).collect(), notes, ..Reading::default() })
}
