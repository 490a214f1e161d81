//! What an experiment produces.

use fjvote::report::{Chart, Table, number};
use serde::{Deserialize, Serialize};

use super::verdict::{Check, Provenance, Verdict};

#[derive(Default, Serialize, Deserialize)]
pub struct Findings {
    pub sheets: Vec<Sheet>,
    pub figures: Vec<Figure>,
    pub claims: Vec<Claim>,
    /// What else a reader should know, in sentences.
    pub remarks: Vec<String>,
    /// Those that the index opens with.
    pub headlines: Vec<String>,
}

/// A table, with what it was made from.
#[derive(Serialize, Deserialize)]
pub struct Sheet {
    /// The paper's number for it, or for the figure whose data it is.
    pub number: String,
    pub name: String,
    pub data: String,
    pub parameters: String,
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

#[derive(Serialize, Deserialize)]
pub struct Figure {
    pub number: String,
    pub name: String,
    pub svg: String,
    /// Whether the index opens with it.
    pub is_main: bool,
}

#[derive(Serialize, Deserialize)]
pub struct Claim {
    pub text: String,
    pub paper: String,
    pub ours: String,
    pub data: String,
    pub verdict: Verdict,
}

/// What some figures were found on.
#[derive(Clone)]
pub struct Source {
    pub label: String,
    pub provenance: Provenance,
    /// Whether the data is large enough for the paper's usual number of seeds.
    pub fits_papers_seeds: bool,
}

impl Source {
    /// A figure's title: its number, what it shows, and on what.
    pub fn title(&self, number: &str, what: &str) -> String {
        format!("{number}. {what}\n{}", self.label)
    }
}

impl Sheet {
    pub fn new(number: &str, name: &str, data: &str, parameters: impl Into<String>, table: &Table) -> Self {
        Self {
            number: number.into(),
            name: name.into(),
            data: data.into(),
            parameters: parameters.into(),
            header: table.header().to_vec(),
            rows: table.rows().to_vec(),
        }
    }

    pub fn table(&self) -> Table {
        let mut table = Table::new(&self.header);
        self.rows.iter().for_each(|row| table.push(row));
        table
    }
}

impl Findings {
    pub fn table(&mut self, number: &str, name: &str, data: &str, parameters: impl Into<String>, table: Table) {
        self.sheets.push(Sheet::new(number, name, data, parameters, &table.without_empty_columns()));
    }

    pub fn figure(&mut self, number: &str, name: &str, chart: &Chart) -> &mut Figure {
        self.figures.push_mut(Figure { number: number.into(), name: name.into(), svg: chart.to_svg(), is_main: false })
    }

    pub fn claim(&mut self, source: &Source, check: Check) {
        let check = check.judged_if(source.fits_papers_seeds);
        let verdict = check.verdict(source.provenance);
        let Check { text, paper, ours, .. } = check;
        self.claims.push(Claim { text, paper, ours, data: source.label.clone(), verdict });
    }
}

/// The name of a table's or a figure's file, without its ending: `figure-6a-yelp`.
pub fn file_stem(number: &str, name: &str) -> String {
    format!("{number} {name}").to_lowercase().replace([' ', '/', '\\'], "-")
}

/// A number as a cell, which stays a number in CSV.
pub fn cell(value: impl Into<Option<f64>>) -> String {
    value.into().filter(|value| value.is_finite()).map_or(String::new(), |value| number(value).replace(',', ""))
}

/// A number within a sentence.
pub fn said(value: impl Into<Option<f64>>) -> String {
    value.into().filter(|value| value.is_finite()).map_or("none".into(), number)
}

/// None where the whole is 0, which no share can be taken of.
pub fn ratio(part: Option<f64>, whole: Option<f64>) -> Option<f64> {
    part.zip(whole.filter(|&whole| whole != 0.0)).map(|(part, whole)| part / whole)
}
