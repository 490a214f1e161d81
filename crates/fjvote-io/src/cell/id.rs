//! Ids as people and programs write them: the spellings of one id, those that have lost digits, and marks for "nobody".

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

use crate::error::quoted;

/// An f64 holds every whole number below this, which is 2⁵³.
pub(crate) const EXACT_F64: f64 = 9_007_199_254_740_992.0;

/// A u64 holds every number of this many digits.
const U64_DIGITS: usize = 19;

/// No float format pads a whole number to more characters than this.
const LONGEST_FLOAT: usize = 48;

/// Excel and C's `%g` keep six digits, or five if the last is 0. R writes an exponent only where no digit is lost and
/// the text gets shorter, which with so many digits is very rare.
const ROUNDED_DIGITS: usize = 5;

/// Excel gives an exponent to numbers of this many digits, however round they are.
const EXCEL_DIGITS: usize = 12;

/// Spreadsheets keep this many digits of a number, and fill up with zeros.
const SPREADSHEET_DIGITS: usize = 15;

/// So many of those zeros, and no other digit in their place, are no chance.
const TELLING_ZEROS: usize = 4;

/// With `--within`, this stands between the setting and the id. No spreadsheet takes `3::12` for a date.
const WITHIN_MARK: &str = "::";

/// The number that an id spells, if writing that number gives the id back.
#[inline]
pub(crate) fn canonical_integer(id: &str) -> Option<u64> {
    let digits = id.as_bytes();
    if digits.is_empty() || digits.len() > U64_DIGITS || (digits[0] == b'0' && digits.len() > 1) {
        return None;
    }
    digits.iter().try_fold(0, |number, digit| digit.is_ascii_digit().then(|| number * 10 + u64::from(digit - b'0')))
}

/// A whole number that is written as a float: `2.0`, `2e+00`, `1.23457E+18`.
pub(crate) struct FloatId {
    /// The same number in plain digits.
    pub plain: String,
    /// Whether it seems to have had more digits than are written.
    pub is_rounded: bool,
}

impl FloatId {
    /// Works on the digits, so nothing is rounded here. `007.0` is text, and so is a hash such as `12e4`.
    pub fn parse(id: &str) -> Option<Self> {
        let unsigned = id.strip_prefix('-').unwrap_or(id);
        if id.len() > LONGEST_FLOAT || !unsigned.starts_with(|first: char| first.is_ascii_digit()) {
            return None;
        }
        let (mantissa, exponent) = match unsigned.split_once(['e', 'E']) {
            Some((mantissa, exponent)) => (mantissa, Some(exponent)),
            None => (unsigned, None),
        };
        let (whole, fraction) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, ""));
        let has_mark = whole.len() < mantissa.len();
        let has_sign = exponent.is_some_and(|exponent| exponent.starts_with('+'));
        let is_float = match exponent {
            Some(_) => whole.len() == 1 && (has_mark || has_sign),
            // 2,000 may be two thousand.
            None => has_mark && (mantissa.contains('.') || fraction == "0"),
        };
        let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
        if !is_float || !is_digits(whole) || !is_digits(fraction) || (whole.len() > 1 && whole.starts_with('0')) {
            return None;
        }
        // Move the point by the exponent. The number is whole if only zeros are left behind it.
        let shift: u8 = exponent.map_or(Some(0), |exponent| exponent.parse().ok())?;
        let length = whole.len() + usize::from(shift);
        let digits = [whole, fraction].concat();
        let (kept, beyond_point) = digits.split_at(length.min(digits.len()));
        if length > LONGEST_FLOAT || beyond_point.contains(|digit| digit != '0') {
            return None;
        }
        let padded = format!("{kept:0<length$}");
        let plain = match padded.trim_start_matches('0') {
            "" => "0".to_owned(),
            magnitude => [&id[..id.len() - unsigned.len()], magnitude].concat(),
        };
        // Digits are lost if the exponent stands for some that are not written, or the number is too large for a float.
        let is_cut = has_sign && digits.len() < length;
        let by_excel = id.contains('E') && length >= EXCEL_DIGITS;
        let is_past_floats = padded.parse().is_ok_and(|value: f64| value >= EXACT_F64);
        Some(Self { plain, is_rounded: is_past_floats || (is_cut && (by_excel || digits.len() >= ROUNDED_DIGITS)) })
    }
}

/// The id in plain digits if it is a whole number written as a float, and otherwise as it is.
pub(crate) fn plain(id: &str) -> Cow<'_, str> {
    FloatId::parse(id).map_or(Cow::Borrowed(id), |float| Cow::Owned(float.plain))
}

/// What all the spellings of an id, a label or an answer have in common. It has no capitals, leading zeros, `.0` or
/// full stop after a word, and only one way to write a letter, an apostrophe or a blank.
pub(crate) fn folded(text: &str) -> Cow<'_, str> {
    if let Some((setting, id)) = text.split_once(WITHIN_MARK).filter(|(_, id)| !id.contains(WITHIN_MARK)) {
        return Cow::Owned([&*folded(setting), WITHIN_MARK, &folded(id)].concat());
    }
    if let Some(float) = FloatId::parse(text) {
        return Cow::Owned(float.plain);
    }
    if !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit()) {
        return Cow::Borrowed(&text[text.find(|digit| digit != '0').unwrap_or(text.len() - 1)..]);
    }
    let text = text.strip_suffix('.').filter(|word| word.ends_with(char::is_alphabetic)).unwrap_or(text);
    if text.bytes().all(|byte| byte.is_ascii_graphic()) {
        let has_capitals = text.bytes().any(|byte| byte.is_ascii_uppercase());
        return if has_capitals { Cow::Owned(text.to_ascii_lowercase()) } else { Cow::Borrowed(text) };
    }
    let words: Vec<&str> = text.split_whitespace().collect();
    Cow::Owned(words.join(" ").to_lowercase().replace('’', "'").nfkc().collect())
}

/// The id of a user whose own id is unique only within a setting, such as a village.
pub(crate) fn within(setting: &str, id: &str) -> String {
    [&*plain(setting), WITHIN_MARK, &plain(id)].concat()
}

/// The start that [`within`] gave an id, which is empty for any other, and the rest.
pub(crate) fn setting_and_id(id: &str) -> (&str, &str) {
    id.split_at(id.rfind(WITHIN_MARK).map_or(0, |mark| mark + WITHIN_MARK.len()))
}

/// Refuses ids that were rounded, since different users may have become one.
pub(crate) fn check_digits(ids: impl Iterator<Item = impl AsRef<str>>) -> Result<(), String> {
    let refusal = |id: &str| {
        Err(format!("ids such as {} were rounded and have lost digits; export the ids again as text", quoted(id)))
    };
    let mut example = String::new();
    let mut zeros = 0;
    let mut all_padded = true;
    for id in ids {
        let id = id.as_ref();
        if canonical_integer(id).is_none() {
            if FloatId::parse(id).is_some_and(|float| float.is_rounded) {
                return refusal(id);
            }
        } else if id.len() > SPREADSHEET_DIGITS && all_padded {
            id.clone_into(&mut example);
            zeros += id.len() - SPREADSHEET_DIGITS;
            all_padded = id[SPREADSHEET_DIGITS..].bytes().all(|digit| digit == b'0');
        }
    }
    if all_padded && zeros >= TELLING_ZEROS { refusal(&example) } else { Ok(()) }
}

/// Whether a cell is a whole number of 0 or more, however it is written.
pub(crate) fn is_whole(cell: &str) -> bool {
    let digits = plain(cell);
    !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether these cells count up by ones from 0 or from 1, as row numbers do.
pub(crate) fn counts_up(cells: impl IntoIterator<Item = impl AsRef<str>>) -> bool {
    let mut numbers = cells.into_iter().map(|cell| canonical_integer(&plain(cell.as_ref())));
    match numbers.next() {
        Some(Some(first @ (0 | 1))) => numbers.zip(first + 1..).all(|(number, expected)| number == Some(expected)),
        _ => false,
    }
}

/// Whether a cell is what R, pandas, Stata, a database or a typist puts where an id is missing. Case matters: Nan and Na are names.
#[inline]
pub(crate) fn means_nobody(cell: &str) -> bool {
    matches!(
        cell,
        "NA" | "NaN" | "nan" | "<NA>" | "N/A" | "n/a" | "NULL" | "null" | "None" | "none" | "\\N" | "." | "-"
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whole_numbers_are_found_in_floats() {
        for (id, digits, is_rounded) in [
            ("2.0", "2", false),
            ("2,0", "2", false),
            ("-7.00", "-7", false),
            ("0.000000000000000000e+00", "0", false),
            ("1.200000000000000000e+01", "12", false),
            ("1e+05", "100000", false),
            ("1.2e+07", "12000000", false),
            ("1.2345678E7", "12345678", false),
            ("9007199254740991.0", "9007199254740991", false),
            ("9007199254740992.0", "9007199254740992", true),
            ("1.23457e+06", "1234570", true),
            ("1.2E+11", "120000000000", true),
            ("1,23457E+18", "1234570000000000000", true),
        ] {
            let float = FloatId::parse(id).expect(id);
            assert_eq!((float.plain.as_str(), float.is_rounded), (digits, is_rounded), "{id}");
        }
        for text in ["2", "007", "007.0", "2.5", "2,000", "1e5", "12e+4", "1.5e+00", "1e-05", "1.0.0", "1e+99", "a.0"] {
            assert!(FloatId::parse(text).is_none(), "{text}");
        }
    }
}
