//! Putting waves in order by what they are called: numbers, dates, or words with a number.

use super::label::{Label, YEAR_DIGITS};
use super::{dates, doubts};
use crate::cell::number::Style;
use crate::error::{quoted, some_of};
use crate::options::DateOrder;

/// Gaps between waves are uneven if one is this many times another. The lengths of months stay below it.
const UNEVEN: f64 = 1.5;

/// More than the months, quarters, weeks or days of a year.
const PARTS_OF_A_YEAR: f64 = 1000.0;

const MEND: &str = "number the waves, or give them dates such as 2020-01-31";

pub(super) struct Order {
    /// For each label, its wave from 0. Two spellings of one number or date are one wave.
    pub of_labels: Vec<usize>,
    /// For each wave, its first label.
    pub names: Vec<String>,
    pub is_uneven: bool,
}

/// Where labels lie in time.
struct Times {
    values: Vec<f64>,
    /// Whether their differences mean anything.
    are_measured: bool,
}

impl Order {
    /// The error says what is wrong, and how to mend it.
    pub fn new(texts: &[String], style: Style, date_order: Option<DateOrder>) -> Result<Self, String> {
        let Times { values, are_measured } = times(texts, style, date_order)?;
        // The first label of each wave, in order of time. The sort is stable, so of two spellings the earlier stays.
        let mut firsts: Vec<usize> = (0..texts.len()).collect();
        firsts.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
        firsts.dedup_by_key(|label| values[*label]);
        let gaps = || firsts.windows(2).map(|pair| values[pair[1]] - values[pair[0]]);
        Ok(Self {
            of_labels: values.iter().map(|&value| firsts.partition_point(|&first| values[first] < value)).collect(),
            // A worksheet's dates come with this word before them.
            names: firsts.iter().map(|&first| texts[first].trim_start_matches("date ").to_owned()).collect(),
            is_uneven: are_measured && gaps().fold(0.0, f64::max) > UNEVEN * gaps().fold(f64::INFINITY, f64::min),
        })
    }
}

fn times(texts: &[String], style: Style, date_order: Option<DateOrder>) -> Result<Times, String> {
    let take_apart = |texts: &[String]| texts.iter().map(|text| Label::new(text)).collect::<Vec<_>>();
    // The readings are tried in turn: plain numbers, whole dates, and words with a number or a year and a part of it.
    let as_written = take_apart(texts);
    if let Some(doubt) = doubts::doubt(&as_written) {
        return Err(format!("the order of the waves {} cannot be told, since {doubt}; {MEND}", some_of(texts)));
    }
    let marked = doubts::with_marks(&as_written, date_order);
    if marked.is_none()
        && !doubts::are_months(&as_written)
        && let Ok(values) = texts.iter().map(|text| style.parse(text)).collect()
    {
        // The differences of 2020.12 and 2021.01, or of 202052 and 202101, are no lengths of time.
        let is_count = |label: &Label| matches!(label.parts[..], [only] if only.digits <= YEAR_DIGITS);
        return Ok(Times { values, are_measured: as_written.iter().all(is_count) });
    }
    let labels = marked.map_or(as_written, |marked| take_apart(&marked));
    if labels.iter().any(|label| label.parts.len() > 2) {
        return Ok(Times { values: dates::days(&labels, texts, date_order)?, are_measured: true });
    }
    by_pattern(&labels, texts)
}

/// Labels that are alike but for one number, or for a year and a part of it.
fn by_pattern(labels: &[Label], texts: &[String]) -> Result<Times, String> {
    let unknown = |texts: &[String]| format!("the order of the waves {} cannot be told; {MEND}", some_of(texts));
    if let Some(other) = labels.iter().position(|label| label.pattern != labels[0].pattern) {
        let (first, other) = (quoted(&texts[0]), quoted(&texts[other]));
        return Err(format!("the order of the waves {first} and {other} cannot be told; {MEND}"));
    }
    let has_parts = |count: usize| labels.iter().all(|label| label.parts.len() == count);
    if has_parts(1) && labels.iter().all(|label| !label.parts[0].is_month_name()) {
        return Ok(Times { values: labels.iter().map(|label| label.parts[0].value).collect(), are_measured: true });
    }
    // Of two parts, one is the year in every label. The other orders the waves within it.
    let is_year = |&part: &usize| has_parts(2) && labels.iter().all(|label| label.parts[part].digits == YEAR_DIGITS);
    let year = (0..2).find(is_year).ok_or_else(|| unknown(texts))?;
    let value = |label: &Label| label.parts[year].value + label.parts[1 - year].value / PARTS_OF_A_YEAR;
    Ok(Times { values: labels.iter().map(value).collect(), are_measured: false })
}
