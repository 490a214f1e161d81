//! A user's text within a line of HTML.

use crate::format::escape;

/// The text as the content of an element in the body of a page.
pub(crate) fn content(text: &str) -> String {
    with_directions_apart(&escape(text))
}

/// Isolates each run of words that is written from right to left. A browser would otherwise take the figures that follow
/// into the run, and show them on its other side.
pub(crate) fn with_directions_apart(html: &str) -> String {
    let mut marked = String::new();
    let mut rest = html;
    while let Some(start) = rest.find(is_right_to_left) {
        let (before, onward) = rest.split_at(start);
        let (run, after) = onward.split_at(length_of_run(onward));
        marked.extend([before, "<bdi>", run, "</bdi>"]);
        rest = after;
    }
    marked + rest
}

/// In bytes. A run ends with its last letter, or with the digits that are attached to that.
fn length_of_run(text: &str) -> usize {
    const JOINERS: [char; 4] = [' ', '-', '\u{200c}', '\u{200d}'];
    let mut length = 0;
    for (position, c) in text.char_indices() {
        if is_right_to_left(c) || (c.is_ascii_digit() && position == length) {
            length = position + c.len_utf8();
        } else if !JOINERS.contains(&c) {
            break;
        }
    }
    length
}

/// By the blocks that Unicode keeps for such scripts.
fn is_right_to_left(c: char) -> bool {
    matches!(c, '\u{590}'..='\u{8ff}' | '\u{fb1d}'..='\u{fdff}' | '\u{fe70}'..='\u{fefc}')
        || matches!(c, '\u{10800}'..='\u{10fff}' | '\u{1e800}'..='\u{1efff}')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_figure_stays_out_of_the_name_before_it() {
        assert_eq!(content("3 from حزب العدالة, 4 from <B>"), "3 from <bdi>حزب العدالة</bdi>, 4 from &lt;B&gt;");
        assert_eq!(content("דן2, רות 5"), "<bdi>דן2</bdi>, <bdi>רות</bdi> 5");
    }
}
