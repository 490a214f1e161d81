//! How an answer becomes an opinion from 0 to 1.

use crate::cell::id::plain;
use crate::cell::number::{Fault, Style};
use crate::options::{ReadOptions, folded};
use crate::people::table::UserTable;

pub(crate) struct Scale {
    /// The ratings that mean 0 and 1.
    pub low: f64,
    pub high: f64,
    /// From the lowest, as they are compared. If there are any, numbers are no answers.
    pub words: Vec<String>,
    codes: Vec<String>,
    /// Those of the codes that are numbers, so that 99 is 99.0 too.
    code_numbers: Vec<f64>,
}

impl Scale {
    pub fn new(options: &ReadOptions) -> Self {
        let (low, high) = options.opinion_range.unwrap_or((0.0, 1.0));
        let codes: Vec<String> = options.missing_codes.iter().map(|code| folded(code)).collect();
        let code_numbers = codes.iter().filter_map(|code| Style::PLAIN.parse(code).ok()).collect();
        Self {
            low,
            high,
            words: options.opinion_scale.iter().map(|word| folded(&plain(word))).collect(),
            codes,
            code_numbers,
        }
    }

    /// Whether a cell is one of `--missing-codes`.
    pub fn is_code(&self, table: &UserTable, row: usize, column: usize) -> bool {
        let cells = &table.columns[column];
        let by_value = || cells.number(row, table.style).is_ok_and(|number| self.code_numbers.contains(&number));
        !self.codes.is_empty() && (by_value() || self.codes.contains(&folded(&cells.text(row))))
    }

    /// The opinion in a cell. A rating off the scale gives a number outside [0, 1].
    pub fn opinion(&self, table: &UserTable, row: usize, column: usize) -> Result<f64, Fault> {
        if self.is_code(table, row, column) {
            return Err(Fault::Missing);
        }
        let cells = &table.columns[column];
        let number = cells.number(row, table.style);
        if self.words.is_empty() {
            // Adding 0 turns the −0 of a falling scale into 0.
            return number.map(|rating| (rating - self.low) / (self.high - self.low) + 0.0);
        }
        let answer = folded(&plain(&cells.text(row)));
        match self.words.iter().position(|word| *word == answer) {
            Some(step) => Ok(step as f64 / (self.words.len() - 1) as f64),
            None if number == Err(Fault::Missing) => Err(Fault::Missing),
            None => Err(Fault::Text),
        }
    }
}

/// Whether a text is like the answers on a rating scale, and not like the name of a side.
pub(super) fn sounds_like_rating(text: &str) -> bool {
    #[rustfmt::skip]
    const WORDS: [&str; 16] = [
        "agree", "likely", "strongly", "somewhat", "very ", "slightly", "oppose", "approve", "favo", "satisfied", "neither",
        "definitely", "probably", "rarely", "sometimes", "not at all",
    ];
    let lower = text.to_lowercase();
    WORDS.iter().any(|word| lower.contains(word))
}
