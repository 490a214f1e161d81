//! Fitting text into the room that it has. Room is in columns, of which a Chinese character takes two.

use std::collections::HashSet;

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
/// the words that tell them from the others. If those words are too long to show the difference, they are taken in pieces.
/// Too many names in too little room may still look alike.
pub(crate) fn shortened_apart(names: &[&str], room: usize) -> Vec<String> {
    let cut_all = |longest_piece: usize| -> Vec<String> {
        names.iter().map(|name| shortened_among(name, names, room, longest_piece)).collect()
    };
    let different_names = HashSet::<_>::from_iter(names).len();
    let are_apart = |shown: &Vec<String>| HashSet::<_>::from_iter(shown).len() == different_names;
    let by_words = cut_all(usize::MAX);
    if are_apart(&by_words) {
        return by_words;
    }
    // A piece leaves room for the mark of what follows it.
    (1..end_room(room)).rev().map(cut_all).find(are_apart).unwrap_or(by_words)
}

/// A name that loses its middle gives a third of its room to its start.
fn start_room(room: usize) -> usize {
    room / 3
}

/// What is left after the start and its mark.
fn end_room(room: usize) -> usize {
    room.saturating_sub(start_room(room) + 1)
}

fn shortened_among(name: &str, names: &[&str], room: usize, longest_piece: usize) -> String {
    let cut = shortened(name, room);
    let others = || names.iter().copied().filter(|&other| other != name);
    if others().all(|other| shortened(other, room) != cut) {
        return cut;
    }
    let start_of = |name: &str| fitting(name.chars(), start_room(room)).collect::<String>();
    let start = start_of(name);
    let alike: Vec<&str> = others().filter(|other| start_of(other) == start).collect();
    // Of what is too long the end is kept, as in `user00000000017`.
    let telling = telling_pieces(name, &alike, longest_piece);
    let backwards: Vec<char> = fitting(telling.chars().rev(), end_room(room)).collect();
    let end: String = backwards.into_iter().rev().collect();
    format!("{start}…{}", end.trim_start_matches('…'))
}

/// The words of a name, each with the mark that ends it. A word of more than `longest` characters makes several pieces.
fn pieces(name: &str, longest: usize) -> Vec<String> {
    let pieces_of = |word: &str| -> Vec<String> {
        let characters: Vec<char> = word.chars().collect();
        characters.chunks(longest).map(String::from_iter).collect()
    };
    name.split_inclusive(|c: char| !c.is_alphanumeric()).flat_map(pieces_of).collect()
}

/// Each piece at which `name` first differs from one of the `others`, with a mark for what follows it and is left out.
fn telling_pieces(name: &str, others: &[&str], longest: usize) -> String {
    let own = pieces(name, longest);
    let last = own.len().saturating_sub(1);
    // A name with which another begins is told by its last piece.
    let first_difference = |other: &str| {
        let pairs = own.iter().zip(pieces(other, longest));
        pairs.take_while(|(piece, its_piece)| *piece == its_piece).count().min(last)
    };
    let kept: Vec<usize> = others.iter().copied().map(first_difference).collect();
    let mut telling = String::new();
    for (position, piece) in own.iter().enumerate().filter(|(position, _)| kept.contains(position)) {
        if position == last || kept.contains(&(position + 1)) {
            telling += piece;
        } else {
            telling += piece.trim_end();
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
        let accounts = ["ann", "bob"].map(|name| format!("https://example.org/{name}smithofficial"));
        check(&accounts.each_ref().map(String::as_str), 18, &["https:…annsmithof…", "https:…bobsmithof…"]);
    }

    #[test]
    fn a_difference_in_any_one_place_is_shown() {
        for name in [
            "TheOfficialAccountOfAnnFromKent",
            "the official account of Ann, Kent",
            "東京都立大学附属第一高等学校同窓会",
        ] {
            for (start, character) in name.char_indices() {
                let other = format!("{}7{}", &name[..start], &name[start + character.len_utf8()..]);
                for room in 6..40 {
                    let shown = shortened_apart(&[name, &other], room);
                    assert_ne!(shown[0], shown[1], "{other} in {room}");
                    assert!(shown.iter().all(|label| fits(label, room)), "{shown:?} in {room}");
                }
            }
        }
    }
}
