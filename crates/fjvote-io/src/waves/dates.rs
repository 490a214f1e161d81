//! Dates with a day, a month and a year. All of a table's are read in one order, and it must be the only one that fits.

use chrono::{Datelike, NaiveDate};

use super::label::{Label, Part, YEAR_DIGITS};
use crate::error::quoted;
use crate::options::DateOrder;

/// A year of two digits is in the 2000s below this and otherwise in the 1900s, as in POSIX.
const CENTURY_TURN: f64 = 69.0;

const SECONDS_IN_A_DAY: f64 = 86_400.0;

const MEND: &str = "write them as 2020-01-31, or give --date-order dmy, mdy or ymd";

/// For each label, its days since the year 1. `texts` are the labels as they were written.
pub(super) fn days(labels: &[Label], texts: &[String], asked: Option<DateOrder>) -> Result<Vec<f64>, String> {
    let dates_in = |order: DateOrder| labels.iter().map(|label| date(label, order)).collect::<Option<Vec<_>>>();
    // Nobody who puts dots in a date puts the month first.
    let is_dotted = |label: &Label| matches!(label.parts[..], [day, _, year, ..] if day.next == Some('.') && year.digits == YEAR_DIGITS);
    let by_custom =
        (labels.iter().all(is_dotted) && dates_in(DateOrder::DayFirst).is_some()).then_some(DateOrder::DayFirst);
    let orders = asked.or(by_custom).map_or(DateOrder::ALL.to_vec(), |order| vec![order]);
    let readings: Vec<Vec<NaiveDate>> = orders.iter().filter_map(|&order| dates_in(order)).collect();
    let Some((dates, others)) = readings.split_first() else {
        let is_no_date = |label: &Label| orders.iter().all(|&order| date(label, order).is_none());
        return Err(match labels.iter().position(is_no_date) {
            Some(label) => {
                format!("the wave {} is no date, though others look like dates; {MEND}", quoted(&texts[label]))
            }
            None => "some dates have the day first and others the month; write them all as 2020-01-31".into(),
        });
    };
    for other in others {
        if let Some(label) = (0..labels.len()).find(|&label| dates[label] != other[label]) {
            let text = quoted(&texts[label]);
            let (first, second) = (dates[label], other[label]);
            return Err(format!("the dates can be read two ways, since {text} could be {first} or {second}; {MEND}"));
        }
    }
    let with_time = |(date, label): (&NaiveDate, &Label)| f64::from(date.num_days_from_ce()) + time_of_day(label);
    Ok(dates.iter().zip(labels).map(with_time).collect())
}

/// The `order` matters only if the date neither begins with four digits nor names its month.
fn date(label: &Label, order: DateOrder) -> Option<NaiveDate> {
    let [first, second, third, ..] = label.parts[..] else { return None };
    let [year, month, day] = match order {
        _ if first.digits == YEAR_DIGITS => [first, second, third],
        _ if first.is_month_name() => [third, first, second],
        // 05-Mar-20 is what spreadsheets make of a date in 2020.
        _ if second.is_month_name() => [third, second, first],
        DateOrder::YearFirst => [first, second, third],
        DateOrder::DayFirst => [third, second, first],
        DateOrder::MonthFirst => [third, first, second],
    };
    let century = match year.digits {
        YEAR_DIGITS => 0.0,
        2 if year.value < CENTURY_TURN => 2000.0,
        2 => 1900.0,
        _ => return None,
    };
    let is_hour = third.next == Some(':');
    NaiveDate::from_ymd_opt((century + year.value) as i32, month.value as u32, day.value as u32)
        .filter(|_| !day.is_month_name() && !is_hour)
}

/// As a share of a day. A time zone is passed over, since waves lie further apart than that.
fn time_of_day(label: &Label) -> f64 {
    let [_, _, _, hour, minute, ref rest @ ..] = label.parts[..] else { return 0.0 };
    let has = |word: &str| label.words.iter().any(|known| known == word);
    let hour = if has("am") || has("pm") { hour.value % 12.0 + 12.0 * f64::from(has("pm")) } else { hour.value };
    let second = rest.first().filter(|_| minute.next == Some(':')).map_or(0.0, |second: &Part| second.value);
    (3600.0 * hour + 60.0 * minute.value + second) / SECONDS_IN_A_DAY
}
