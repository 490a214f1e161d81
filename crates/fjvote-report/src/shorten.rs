//! Fitting text into the room that it has. Room is in columns, of which a Chinese character takes two.

use unicode_width::UnicodeWidthChar;

/// The text with its end cut off, if it is wider than `room`.
pub(crate) fn shortened(text: &str, room: usize) -> String {
    if fits(text, room) {
        text.to_owned()
    } else {
        fitting(text.chars(), room.saturating_sub(1)).chain(['…']).collect()
    }
}

/// Names that are shown together, each within `room`. Those that would look alike without their ends keep their start and
/// the words that tell them from the others.
pub(crate) fn shortened_apart(names: &[&str], room: usize) -> Vec<String> {
    let start_room = room / 3;
    let start_of = |name: &str| fitting(name.chars(), start_room).collect::<String>();
    let shown = |name: &str| {
        let cut = shortened(name, room);
        let others = || names.iter().copied().filter(|&other| other != name);
        if others().all(|other| shortened(other, room) != cut) {
            return cut;
        }
        let start = start_of(name);
        let alike: Vec<&str> = others().filter(|other| start_of(other) == start).collect();
        // If even those words are too long, their end is kept, as in `user00000000017`.
        let telling = telling_words(name, &alike);
        let backwards: Vec<char> = fitting(telling.chars().rev(), room.saturating_sub(start_room + 1)).collect();
        let end: String = backwards.into_iter().rev().collect();
        format!("{start}…{}", end.trim_start_matches('…'))
    };
    names.iter().copied().map(shown).collect()
}

/// Each word at which `name` first differs from one of the `others`, with a mark for what follows it and is left out.
fn telling_words(name: &str, others: &[&str]) -> String {
    let is_break = |c: char| !c.is_alphanumeric();
    let words: Vec<&str> = name.split_inclusive(is_break).collect();
    let last = words.len().saturating_sub(1);
    let first_difference = |other: &str| {
        let pairs = words.iter().zip(other.split_inclusive(is_break));
        pairs.take_while(|&(&own, its)| own == its).count().min(last)
    };
    let differences: Vec<usize> = others.iter().copied().map(first_difference).collect();
    let mut telling = String::new();
    for (position, &word) in words.iter().enumerate().filter(|(position, _)| differences.contains(position)) {
        if position == last || differences.contains(&(position + 1)) {
            telling += word;
        } else {
            telling += word.trim_end();
            telling.push('…');
        }
    }
    telling
}

fn fits(text: &str, room: usize) -> bool {
    fitting(text.chars(), room).map(char::len_utf8).sum::<usize>() == text.len()
}

/// The first characters, as far as they fit. Each takes some room, so that there is an end to those that are not seen.
fn fitting(characters: impl Iterator<Item = char>, room: usize) -> impl Iterator<Item = char> {
    let mut taken = 0;
    characters.take_while(move |c| {
        taken += c.width().unwrap_or(1).max(1);
        taken <= room
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wide_character_takes_two_columns() {
        assert_eq!(
            ["abcdef", "abcdefg", "人民党", "人民民主党"].map(|name| shortened(name, 6)),
            ["abcdef", "abcde…", "人民党", "人民…"]
        );
    }

    #[test]
    fn names_that_are_cut_stay_apart() {
        let check = |names: &[&str], room: usize, expected: &[&str]| assert_eq!(shortened_apart(names, room), expected);
        check(&["an address of another kind", "short"], 12, &["an address …", "short"]);
        check(&["user00000000017", "user00000000018"], 12, &["user…0000017", "user…0000018"]);
        check(&["Independent list 1 of Kent", "Independent list 11 of Kent"], 12, &["Inde…1…", "Inde…11…"]);
        check(&["Independent list", "Independent list of Kent"], 12, &["Inde…list", "Inde…list…"]);
        let addresses =
            ["north/people/7", "north/people/8", "south/people/7"].map(|end| format!("https://example.org/{end}"));
        check(&addresses.each_ref().map(String::as_str), 18, &["https:…north/…7", "https:…north/…8", "https:…south/…"]);
    }
}
