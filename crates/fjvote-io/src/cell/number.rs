//! Numbers as people write them: decimal commas, grouped thousands, percentages, and ways to say "none".

use crate::error::quoted;
use crate::options::Decimal;

/// What a worksheet's cell holds in place of the result of a formula that was never calculated.
pub(crate) const UNCALCULATED: &str = "#UNCALCULATED!";

/// What is known about the numbers of one table.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Style {
    pub decimal: Option<Decimal>,
    /// The table is separated by semicolons or typed in a spreadsheet, so 1.234 may well be a thousand and more.
    pub continental: bool,
}

/// Why a cell gives no number.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Fault {
    Missing,
    Text,
    Ambiguous,
}

impl Fault {
    pub fn describe(self, what: &str, cell: &str) -> String {
        match self {
            Self::Missing => format!("the {what} is missing (found {})", quoted(cell)),
            Self::Text if is_error_value(cell) => describe_error_value(what, cell),
            Self::Text => format!("the {what} {} is not a number", quoted(cell)),
            Self::Ambiguous => format!(
                "the mark in the {what} {} could be a decimal mark or group thousands (say which mark is decimal with --decimal point or --decimal comma)",
                quoted(cell)
            ),
        }
    }
}

impl Style {
    /// The style of a file format, where a point is always the decimal mark.
    pub const PLAIN: Self = Self { decimal: Some(Decimal::Point), continental: false };

    /// Learns the decimal mark from the first cell that shows it, unless it is known.
    pub fn learn(mut self, cells: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let shows = |cell: &str| {
            let fits = |decimal: Decimal| read(cell, decimal).map(|_| decimal);
            fits(Decimal::Point).xor(fits(Decimal::Comma))
        };
        self.decimal = self.decimal.or_else(|| cells.into_iter().find_map(|cell| shows(cell.as_ref())));
        self
    }

    /// The finite number in a cell.
    #[inline]
    pub fn parse(self, cell: &str) -> Result<f64, Fault> {
        let doubtful = self.decimal == Some(Decimal::Comma) || (self.continental && self.decimal.is_none());
        match fast_float2::parse::<f64, _>(cell) {
            Ok(value) if value.is_finite() && !(doubtful && cell.contains('.')) => Ok(value),
            _ => self.parse_slowly(cell),
        }
    }

    fn parse_slowly(self, cell: &str) -> Result<f64, Fault> {
        match (read(cell, Decimal::Point), read(cell, Decimal::Comma), self.decimal) {
            (None, None, _) => Err(if is_missing(cell) { Fault::Missing } else { Fault::Text }),
            // A cell with only one reading has it, whatever the mark of the table.
            (Some(value), None, _) | (None, Some(value), _) => Ok(value),
            (Some(value), _, Some(Decimal::Point)) | (_, Some(value), Some(Decimal::Comma)) => Ok(value),
            // With the mark unknown, 1.234 is a fraction unless the table is continental, and 1,234 is always in doubt.
            (Some(point), Some(comma), None) if point == comma || !(self.continental || cell.contains(',')) => {
                Ok(point)
            }
            _ => Err(Fault::Ambiguous),
        }
    }

    /// Whether a cell holds a number, however it is meant.
    pub fn is_number(cell: &str) -> bool {
        Self::PLAIN.parse(cell).is_ok()
    }
}

pub(crate) fn is_missing(cell: &str) -> bool {
    const WORDS: [&str; 14] =
        ["", "na", "n/a", "#n/a", "n.a.", "<na>", "nan", "null", "none", "\\n", "-", "–", "?", "."];
    WORDS.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// Whether a cell is what a spreadsheet shows where a formula failed, such as `#N/A`, `#REF!` or `#NAME?`.
pub(crate) fn is_error_value(cell: &str) -> bool {
    const ERRORS: [&str; 14] = [
        "#N/A",
        "#REF!",
        "#VALUE!",
        "#DIV/0!",
        "#NAME?",
        "#NUM!",
        "#NULL!",
        "#SPILL!",
        "#CALC!",
        "#ERROR!",
        "#NV",
        "#WERT!",
        "#BEZUG!",
        UNCALCULATED,
    ];
    cell.starts_with('#') && ERRORS.contains(&cell)
}

pub(crate) fn describe_error_value(what: &str, cell: &str) -> String {
    if cell == UNCALCULATED {
        format!(
            "the {what} is a formula that was never calculated (open the workbook in a spreadsheet program and save it)"
        )
    } else {
        format!("the {what} is missing, since the cell holds the spreadsheet error {cell}")
    }
}

/// The number, if the cell is one under this decimal mark.
fn read(cell: &str, decimal: Decimal) -> Option<f64> {
    // The largest f64 has 309 digits, so this is room for any number that a program writes out.
    const LONGEST_NUMBER: usize = 400;
    // NumPy 2 prints a number as `np.float64(0.5)`, and NetworkX passes that on.
    if cell.get(..3).is_some_and(|start| start.eq_ignore_ascii_case("np.")) {
        return cell.split_once('(')?.1.strip_suffix(')')?.parse().ok().filter(|value: &f64| value.is_finite());
    }
    let (mark, grouping) = if decimal == Decimal::Point { ('.', ',') } else { (',', '.') };
    let (cell, percent) = cell.strip_suffix('%').map_or((cell, false), |rest| (rest, true));
    let cell = cell.trim_matches(|c: char| c.is_whitespace() || "$€£¥".contains(c));
    let (sign, cell) =
        cell.strip_prefix(['-', '−']).map_or((1.0, cell.strip_prefix('+').unwrap_or(cell)), |rest| (-1.0, rest));
    if cell.len() > LONGEST_NUMBER || !cell.starts_with(|c: char| c.is_ascii_digit() || c == mark) {
        return None;
    }
    let (whole, fraction) = cell.split_once(mark).map_or((cell, None), |(whole, fraction)| (whole, Some(fraction)));
    let groups: Vec<&str> = whole.split([grouping, ' ', '\u{a0}', '\u{202f}', '\'', '’']).collect();
    let is_group = |group: &&str| group.len() == 3 && group.bytes().all(|byte| byte.is_ascii_digit());
    // Grouped thousands are one to three digits that do not begin with 0, and then threes.
    if groups.len() > 1
        && !((1..=3).contains(&groups[0].len()) && !groups[0].starts_with('0') && groups[1..].iter().all(is_group))
    {
        return None;
    }
    let plain = groups.concat() + &fraction.map_or(String::new(), |fraction| format!(".{fraction}"));
    // Moving the point, unlike dividing, makes 7% the very number that 0.07 is.
    let shifted =
        || format!("{plain}e-2").parse().ok().or_else(|| plain.parse::<f64>().ok().map(|value| value / 100.0));
    let magnitude: Option<f64> = if percent { shifted() } else { plain.parse().ok() };
    magnitude.filter(|value| value.is_finite()).map(|value| sign * value)
}

/// A typed number as a cell's text. Past `exact`, where its type cannot hold every whole number, it gets an exponent, so
/// that zeros do not pass for the digits of an id.
pub(crate) fn spell_float<T>(number: T, exact: f64) -> String
where
    T: Into<f64> + Copy + std::fmt::Display + std::fmt::LowerExp,
{
    match number.into() {
        value if value.is_nan() => String::new(),
        value if value.abs() >= exact => format!("{number:e}").replace('e', "e+"),
        _ => number.to_string(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cells_are_read_or_refused() {
        let plain = Style::default();
        for (cell, value) in [
            ("0,5", 0.5),
            (".8", 0.8),
            ("7%", 0.07),
            ("12,5 %", 0.125),
            ("1,234.5", 1234.5),
            ("1.234,5", 1234.5),
            ("1 234", 1234.0),
            ("1.234", 1.234),
            ("0,125", 0.125),
            ("1,5E-3", 0.0015),
            ("−2", -2.0),
        ] {
            assert_eq!(plain.parse(cell), Ok(value), "{cell}");
        }
        for (cell, fault) in [
            ("1,234", Fault::Ambiguous),
            ("NaN", Fault::Missing),
            ("inf", Fault::Text),
            ("1,2,3", Fault::Text),
            ("--1", Fault::Text),
        ] {
            assert_eq!(plain.parse(cell), Err(fault), "{cell}");
        }
        assert_eq!(Style { continental: true, ..plain }.parse("1.234"), Err(Fault::Ambiguous));
        assert_eq!(plain.learn(["3", "0,25"]).parse("1.234"), Ok(1234.0));
        assert_eq!(plain.learn(["3", "0.25"]).parse("1,234"), Ok(1234.0));
    }
}
