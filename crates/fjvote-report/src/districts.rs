//! The districts that change hands, and the closest that do not.

use fjvote_analysis::{Answer, DistrictResult};

use crate::Table;
use crate::format::{counted, number, signed};

/// A heading with its table.
pub(crate) struct Listing {
    pub heading: String,
    pub table: Table,
}

/// Both, where they have any rows. `changed` and `closest` are the most rows of each.
pub(crate) fn listings(answer: &Answer, changed: usize, closest: usize) -> Vec<Listing> {
    [changing(answer, changed), nearest(answer, closest)]
        .into_iter()
        .filter(|listing| !listing.table.rows().is_empty())
        .collect()
}

fn winner(name: Option<&str>) -> String {
    name.unwrap_or("a tie").to_owned()
}

/// Most seats first.
fn changing(answer: &Answer, most: usize) -> Listing {
    let mut districts: Vec<&DistrictResult> =
        answer.districts.iter().filter(|district| district.changes_hands()).collect();
    districts.sort_by(|a, b| b.seats.total_cmp(&a.seats));
    let mut table =
        Table::new(["district", "seats", "seeds", "winner before", "margin before", "winner after", "margin after"]);
    for district in districts.iter().take(most) {
        table.push([
            district.district.clone(),
            number(district.seats),
            number(district.seeds as f64),
            winner(district.winner_before.as_deref()),
            number(district.margin_before),
            winner(district.winner_after.as_deref()),
            number(district.margin_after),
        ]);
    }
    if districts.len() > most {
        table.push([format!("and {} more", districts.len() - most)]);
    }
    let verb = if districts.len() == 1 { "changes" } else { "change" };
    Listing { heading: format!("{} {verb} hands", counted(districts.len(), "district")), table }
}

/// Those that have yet to go the seeds' way, by what they lack.
fn nearest(answer: &Answer, most: usize) -> Listing {
    let is_open = |district: &&DistrictResult| {
        let is_targets = district.winner_after.as_ref() == Some(&answer.target);
        !district.changes_hands() && district.seats > 0.0 && is_targets == answer.oppose
    };
    let mut districts: Vec<&DistrictResult> = answer.districts.iter().filter(is_open).collect();
    districts.sort_by(|a, b| a.lead_after.abs().total_cmp(&b.lead_after.abs()));
    let is_seeded = !answer.seeds.is_empty();
    let mut table = Table::new([
        "district",
        "seats",
        "seeds",
        "winner",
        if is_seeded { "lead before" } else { "lead" },
        "lead after",
    ]);
    for district in districts.iter().take(most) {
        let if_seeded = |figure: String| if is_seeded { figure } else { String::new() };
        table.push([
            district.district.clone(),
            number(district.seats),
            if_seeded(number(district.seeds as f64)),
            winner(district.winner_after.as_deref()),
            signed(district.lead_before),
            if_seeded(signed(district.lead_after)),
        ]);
    }
    let heading = match (is_seeded, answer.oppose) {
        (true, _) => "The closest that do not change hands, with the target's lead",
        (false, false) => "The closest districts that the target does not win",
        (false, true) => "The closest districts that the target wins",
    };
    Listing { heading: heading.into(), table: table.without_empty_columns() }
}
