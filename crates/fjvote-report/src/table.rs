use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

use crate::format::printable;
use crate::markup;
use crate::shorten::shortened;

/// In a terminal, a longer cell is not cut. It pushes the rest of its own row aside, and leaves the others narrow.
const WIDEST_COLUMN: usize = 48;

/// On a page, a cell is cut to this many columns of text.
const LONGEST_CELL: usize = 300;

/// On a page, a wider word may be broken, so that it does not push the figures out of view.
const WIDEST_WORD: usize = 20;

/// In a page, a cell of up to this width, such as "14 to 24", stays on one line.
const WIDEST_UNBROKEN: usize = 14;

/// The columns that hold ids and names, which are text even where they look like numbers.
const NAME_COLUMNS: [&str; 10] = [
    "seed",
    "first choice",
    "seeds found",
    "candidate",
    "group",
    "from",
    "district",
    "winner",
    "winner before",
    "winner after",
];

/// Rows of text under a header. Columns of figures are set to the right.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Table {
    header: Vec<String>,
    rows: Vec<Vec<String>>,
}

impl Table {
    /// A table with these columns and no rows.
    pub fn new(header: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { header: header.into_iter().map(Into::into).collect(), rows: Vec::new() }
    }

    /// Adds a row, which is cut or padded to the header's length.
    pub fn push(&mut self, row: impl IntoIterator<Item = impl Into<String>>) {
        let cells = row.into_iter().map(Into::into).chain(std::iter::repeat_with(String::new));
        self.rows.push(cells.take(self.header.len()).collect());
    }

    /// The columns' names.
    pub fn header(&self) -> &[String] {
        &self.header
    }

    /// The rows.
    pub fn rows(&self) -> &[Vec<String>] {
        &self.rows
    }

    /// The table without the columns in which no row has anything.
    #[must_use]
    pub fn without_empty_columns(mut self) -> Self {
        for column in (0..self.header.len()).rev() {
            if self.rows.iter().all(|row| row[column].is_empty()) {
                self.rows.iter_mut().chain([&mut self.header]).for_each(|row| drop(row.remove(column)));
            }
        }
        self
    }

    fn is_figures(&self, column: usize) -> bool {
        let is_figure = |cell: &str| cell.chars().all(|c| c.is_ascii_digit() || "+-–.,%e×… ".contains(c));
        !NAME_COLUMNS.contains(&self.header[column].as_str()) && self.rows.iter().all(|row| is_figure(&row[column]))
    }

    /// Aligned columns for a terminal, each line indented by two spaces.
    pub fn to_text(&self) -> String {
        let lines: Vec<Vec<_>> = [&self.header]
            .into_iter()
            .chain(&self.rows)
            .map(|row| row.iter().map(|cell| printable(cell)).collect())
            .collect();
        let width = |column: usize| lines.iter().map(|line| line[column].width()).max().unwrap_or(0).min(WIDEST_COLUMN);
        let columns: Vec<(usize, bool)> =
            (0..self.header.len()).map(|column| (width(column), self.is_figures(column))).collect();
        let mut text = String::new();
        for cells in &lines {
            let mut line = String::new();
            for (cell, &(width, right)) in cells.iter().zip(&columns) {
                let gap = " ".repeat(width.saturating_sub(cell.width()));
                line.extend(if right { ["  ", &gap, cell] } else { ["  ", cell, &gap] });
            }
            let _ = writeln!(text, "{}", line.trim_end());
        }
        text
    }

    /// An HTML table in which every cell stays text. Very long cells are cut.
    pub fn to_html(&self) -> String {
        let are_figures: Vec<bool> = (0..self.header.len()).map(|column| self.is_figures(column)).collect();
        let line = |tag: &str, cells: &[String]| {
            let cells = cells.iter().zip(&are_figures).map(|(cell, &is_figure)| html_cell(tag, cell, is_figure));
            format!("<tr>{}</tr>", cells.collect::<String>())
        };
        let rows: String = self.rows.iter().map(|row| line("td", row)).collect();
        format!(
            "<div class=\"scroll\"><table><thead>{}</thead><tbody>{rows}</tbody></table></div>",
            line("th", &self.header)
        )
    }

    /// A Markdown table in which every cell stays text.
    pub fn to_markdown(&self) -> String {
        let escape = |cell: &String| {
            printable(cell)
                .chars()
                .flat_map(|c| "\\|*_`<>[]&".contains(c).then_some('\\').into_iter().chain([c]))
                .collect::<String>()
        };
        let line = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
        let rule = (0..self.header.len())
            .map(|column| if self.is_figures(column) { "--:" } else { "---" }.to_owned())
            .collect();
        let rows = self.rows.iter().map(|row| line(row.iter().map(escape).collect()));
        [line(self.header.iter().map(escape).collect()), line(rule)].into_iter().chain(rows).collect()
    }
}

fn html_cell(tag: &str, text: &str, is_figure: bool) -> String {
    let class = if is_figure {
        " class=\"figure\""
    } else if text.split(' ').any(|word| word.width() > WIDEST_WORD) {
        " class=\"long\""
    } else if tag == "td" && text.contains(' ') && text.width() <= WIDEST_UNBROKEN {
        " class=\"short\""
    } else {
        ""
    };
    format!("<{tag}{class}>{}</{tag}>", markup::content(&shortened(text, LONGEST_CELL)))
}
