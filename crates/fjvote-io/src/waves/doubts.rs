//! Names of waves that look like plain numbers, and are or may be something else.

use super::label::{Label, Part, YEAR_DIGITS};
use crate::options::DateOrder;

/// Years of two digits that lie further apart than this are on both sides of a century's turn.
const HALF_A_CENTURY: f64 = 50.0;

fn is_year(value: f64) -> bool {
    (1900.0..2100.0).contains(&value)
}

fn is_month(value: f64) -> bool {
    (1.0..=12.0).contains(&value)
}

/// With marks between their parts, if all labels are dates in digits alone: 20200131, 31012020 or 012020.
pub(super) fn with_marks(labels: &[Label], asked: Option<DateOrder>) -> Option<Vec<String>> {
    let digits = |label: &Label| match label.parts[..] {
        // A spreadsheet drops the 0 before a day or a month.
        [Part { value, digits: digits @ 5..=8, .. }] if label.pattern == "#" => {
            Some(format!("{value:0width$}", width = digits.next_multiple_of(2)))
        }
        _ => None,
    };
    let all: Vec<String> = labels.iter().map(digits).collect::<Option<_>>()?;
    let number = |digits: &str| digits.parse().unwrap_or(f64::NAN);
    let year_first = |text: &String| {
        let (year, rest) = text.split_at(YEAR_DIGITS);
        let (month, day) = rest.split_at(2);
        (is_year(number(year)) && is_month(number(month))).then(|| format!("{year}/{month}/{day}"))
    };
    let year_last = |text: &String| {
        let (rest, year) = text.split_at(text.len() - YEAR_DIGITS);
        let (first, second) = rest.split_at(2);
        let has_month = is_month(number(first)) || is_month(number(second));
        (is_year(number(year)) && has_month).then(|| format!("{first}/{second}/{year}"))
    };
    let may_begin_with_year = asked.is_none_or(|order| order == DateOrder::YearFirst);
    let read = |form: &dyn Fn(&String) -> Option<String>| all.iter().map(form).collect::<Option<Vec<String>>>();
    read(&year_first).filter(|_| may_begin_with_year).or_else(|| read(&year_last)).or_else(|| read(&year_first))
}

/// Whether labels such as 11.2020 and 2020.11 are months, though they could pass for numbers. Beside 2020.09, 2020.1 is
/// October after passing through a float, and is in order as a number.
pub(super) fn are_months(labels: &[Label]) -> bool {
    let is_month_of_year = |label: &Label| match label.parts[..] {
        [year, month] if is_year(year.value) => is_month(month.value) && (month.digits == 1 || month.value >= 10.0),
        [month, year] => is_month(month.value) && is_year(year.value),
        _ => false,
    };
    labels.iter().all(is_month_of_year)
}

/// As `t-3`, `day -7` and `2 weeks before` do, toward the day of a vote.
fn may_count_down(label: &Label) -> bool {
    const PATTERNS: [&str; 4] = ["t-#", "d-#", "e-#", "j-#"];
    const WORDS: [&str; 7] = ["before", "ago", "prior", "until", "left", "minus", "lag"];
    let has_word = label.words.iter().any(|word| WORDS.contains(&word.as_str()));
    let is_marked = has_word || label.has_minus || PATTERNS.contains(&label.pattern.as_str());
    is_marked && label.parts.len() == 1 && !label.words.is_empty()
}

/// Why the labels' numbers may not give their order, if there is a reason.
pub(super) fn doubt(labels: &[Label]) -> Option<&'static str> {
    let all = |test: &dyn Fn(&[Part]) -> bool| labels.iter().all(|label| test(&label.parts));
    // As in 3.20 or 20.03. `month` is the position of the part that could be one.
    let is_dotted = |month: usize| {
        all(&|parts| {
            matches!(parts, [first, second] if first.next == Some('.') && first.digits <= 2 && second.digits == 2)
                && is_month(parts[month].value)
        })
    };
    let are_short_years = all(&|parts| matches!(parts, [year] if year.digits == 2)) && {
        let mut years: Vec<f64> = labels.iter().map(|label| label.parts[0].value).collect();
        years.sort_by(f64::total_cmp);
        years.windows(2).any(|pair| pair[1] - pair[0] > HALF_A_CENTURY)
    };
    let doubts = [
        (is_dotted(0) || is_dotted(1), "they could be numbers or parts of dates"),
        (are_short_years, "they could be years on both sides of 2000"),
        (labels.iter().all(may_count_down), "they could count up or down"),
    ];
    doubts.into_iter().find(|&(holds, _)| holds).map(|(_, reason)| reason)
}
