//! How an answer becomes an opinion from 0 to 1.

use crate::cell::codes::is_code;
use crate::cell::id::folded;
use crate::cell::number::Fault;
use crate::options::ReadOptions;
use crate::people::table::UserTable;

pub(crate) struct Scale<'a> {
    /// The ratings that mean 0 and 1.
    pub low: f64,
    pub high: f64,
    /// From the lowest, as they are compared. If there are any, numbers are no answers.
    pub words: Vec<String>,
    options: &'a ReadOptions,
}

impl<'a> Scale<'a> {
    pub fn new(options: &'a ReadOptions) -> Self {
        let (low, high) = options.opinion_range.unwrap_or((0.0, 1.0));
        let words = options.opinion_scale.iter().map(|word| folded(word.trim()).into_owned()).collect();
        Self { low, high, words, options }
    }

    /// Whether a cell is one of `--missing-codes`.
    pub fn is_code(&self, table: &UserTable, row: usize, column: usize) -> bool {
        is_code(table.cell(row, column), table.style, self.options)
    }

    /// A rating off the scale gives a number outside [0, 1].
    pub fn of_rating(&self, rating: f64) -> f64 {
        // Adding 0 turns the −0 of a falling scale into 0.
        (rating - self.low) / (self.high - self.low) + 0.0
    }

    /// The opinion in a cell.
    pub fn opinion(&self, table: &UserTable, row: usize, column: usize) -> Result<f64, Fault> {
        if self.is_code(table, row, column) {
            return Err(Fault::Missing);
        }
        let number = table.number(row, column);
        if self.words.is_empty() {
            return number.map(|rating| self.of_rating(rating));
        }
        let answer = folded(table.cell(row, column));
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
