//! Numbers and names as they are shown.

use std::borrow::Cow;

use fjvote_analysis::Answer;

/// The text with its control and direction-changing characters spelt out, fit for a terminal.
pub fn printable(text: &str) -> Cow<'_, str> {
    let unsafe_char = |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if !text.contains(unsafe_char) {
        return Cow::Borrowed(text);
    }
    text.chars().map(|c| if unsafe_char(c) { c.escape_default().to_string() } else { c.to_string() }).collect()
}

/// The text as one word of a POSIX shell, in which nothing is expanded.
#[doc(hidden)]
pub fn shell_word(text: &str) -> String {
    let is_plain = !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || "-_./:=,".contains(c));
    if is_plain { text.to_owned() } else { format!("'{}'", text.replace('\'', r"'\''")) }
}

/// The text as HTML or SVG that shows just that text, in an element or in an attribute.
pub fn escape(text: &str) -> String {
    let entities = [
        ('&', "&amp;"),
        ('<', "&lt;"),
        ('>', "&gt;"),
        ('"', "&quot;"),
        ('\'', "&#39;"),
        ('\u{fffe}', "?"),
        ('\u{ffff}', "?"),
    ];
    entities.into_iter().fold(printable(text).into_owned(), |text, (raw, entity)| text.replace(raw, entity))
}

/// A number with its thousands grouped and no more decimals than a reader needs: `12,345`, `2.55`, `0.0123`.
pub fn number(value: f64) -> String {
    let decimals = match value.abs() {
        0.0 => 0,
        size if size < 1e-6 => return format!("{value:.1e}"),
        // Three digits after the leading zeros.
        size if size < 1.0 => (2.0 - size.log10().floor()) as usize,
        size if size < 1e5 => 2,
        _ => 1,
    };
    // A mean such as 10.615 is rounded up, whichever way its sum was rounded.
    let digits = format!("{:.decimals$}", value.abs() + value.abs().min(1.0) * 1e-10);
    let (whole, fraction) = digits.split_once('.').unwrap_or((&digits, ""));
    let mut text = String::from(if value < 0.0 { "-" } else { "" });
    for (index, digit) in whole.chars().enumerate() {
        text.extend((index > 0 && (whole.len() - index) % 3 == 0).then_some(','));
        text.push(digit);
    }
    let fraction = fraction.trim_end_matches('0');
    if fraction.is_empty() { text } else { format!("{text}.{fraction}") }
}

/// A ceiling as it is shown: rounded up, so that it stays true.
pub(crate) fn at_least(value: f64) -> String {
    rounded_toward(value, 1.0)
}

/// A floor as it is shown: rounded down.
pub(crate) fn at_most(value: f64) -> String {
    rounded_toward(value, -1.0)
}

/// Nudges a value, by more and more, until what is shown is on the right side of it.
fn rounded_toward(value: f64, direction: f64) -> String {
    let mut nudge = 0.0;
    loop {
        let text = number(value + direction * nudge);
        let shown: f64 = text.replace(',', "").parse().unwrap_or(value);
        if direction * (shown - value) >= 0.0 || !value.is_finite() {
            return text;
        }
        nudge = (2.0 * nudge).max(1e-12 * value.abs()).max(f64::MIN_POSITIVE);
    }
}

/// A name for a sentence. It is in quotes, since a name such as No or 2 would otherwise read as a word or a figure.
pub(crate) fn named(name: &str) -> String {
    format!("\"{name}\"")
}

/// The text with a capital as its first letter.
pub(crate) fn capitalized(text: &str) -> String {
    let mut characters = text.chars();
    characters.next().into_iter().flat_map(char::to_uppercase).chain(characters).collect()
}

/// What an answer's standings count.
pub(crate) fn result_name(answer: &Answer) -> &'static str {
    if answer.districts.is_empty() { "score" } else { "number of seats" }
}

/// An amount that a plan may spend: a sum of costs if the answer has costs, and otherwise a number of seeds.
pub(crate) fn spending(answer: &Answer, amount: f64) -> String {
    if answer.cost.is_some() { format!("a budget of {}", number(amount)) } else { counted(amount as usize, "seed") }
}

/// What the seeds do to the target's score: they raise it, unless they oppose the target.
pub(crate) fn change(oppose: bool) -> &'static str {
    if oppose { "fall" } else { "gain" }
}

/// A floor, unless it goes without saying: any campaign needs one person, and costs at least nothing.
pub(crate) fn telling(floor: Option<f64>, has_costs: bool) -> Option<f64> {
    floor.filter(|&floor| floor > if has_costs { 0.0 } else { 1.0 })
}

/// What a floor proves, as the end of a sentence.
pub(crate) fn needed(floor: f64, has_costs: bool) -> String {
    format!("at least {} {}", at_most(floor), if has_costs { "must be spent" } else { "are needed" })
}

pub(crate) fn signed(value: f64) -> String {
    if value > 0.0 { format!("+{}", number(value)) } else { number(value) }
}

/// A share, rounded down so that it never claims too much.
pub(crate) fn percent(share: f64) -> String {
    // The slack keeps a round share from losing a tenth of a percent to the rounding of its last bit.
    format!("{}%", number((share * 1000.0 + 1e-6).floor() / 10.0))
}

pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", number(count as f64), if count == 1 { "" } else { "s" })
}

/// The first `most` ids, and how many more there are.
pub(crate) fn ids(ids: &[String], most: usize) -> String {
    let more =
        if ids.len() > most { format!(" and {} more", number((ids.len() - most) as f64)) } else { String::new() };
    ids[..most.min(ids.len())].join(", ") + &more
}

/// The same for a sentence, with each id in quotes.
pub(crate) fn named_ids(users: &[String], most: usize) -> String {
    ids(&users.iter().map(|id| named(id)).collect::<Vec<_>>(), most)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_short_and_grouped() {
        let shown = [0.0, 190.0, 2.55, -1234.567, 0.012345, 177_479.11, 0.99996].map(number);
        assert_eq!(shown, ["0", "190", "2.55", "-1,234.57", "0.0123", "177,479.1", "1"]);
        assert_eq!(percent(0.99999), "99.9%");
    }

    #[test]
    fn a_shell_expands_nothing_in_a_word() {
        assert_eq!(["Yes", "$5 plan", "it's", ""].map(shell_word), ["Yes", "'$5 plan'", r"'it'\''s'", "''"]);
    }

    #[test]
    fn bounds_are_rounded_so_that_they_stay_true() {
        assert_eq!([200.0, 102.384, 0.012341, 2.04e-58].map(at_least), ["200", "102.39", "0.0124", "2.1e-58"]);
        assert_eq!([41.0, 102.389, 1_234_567.89].map(at_most), ["41", "102.38", "1,234,567.8"]);
    }

    #[test]
    fn control_characters_are_spelt_out() {
        assert_eq!(printable("a\x1b[2Jb\n\u{202e}é"), "a\\u{1b}[2Jb\\n\\u{202e}é");
    }
}
