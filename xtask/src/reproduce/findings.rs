//! What an experiment produces.

use fjvote::report::{Chart, Table, number};
use serde::{Deserialize, Serialize};

use super::lab::Data;

#[derive(Default, Serialize, Deserialize)]
pub struct Findings {
    pub sheets: Vec<Sheet>,
    /// Each with its name.
    pub figures: Vec<(String, String)>,
    pub claims: Vec<Claim>,
}

/// A table, with what it was made from.
#[derive(Serialize, Deserialize)]
pub struct Sheet {
    pub name: String,
    pub data: String,
    pub parameters: String,
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

#[derive(Serialize, Deserialize)]
pub struct Claim {
    pub text: String,
    pub paper: String,
    pub ours: String,
    pub data: String,
    pub verdict: String,
}

impl Sheet {
    pub fn table(&self) -> Table {
        let mut table = Table::new(&self.header);
        self.rows.iter().for_each(|row| table.push(row));
        table
    }
}

impl Findings {
    pub fn table(&mut self, name: &str, data: &str, parameters: impl Into<String>, table: Table) {
        let table = table.without_empty_columns();
        self.sheets.push(Sheet {
            name: name.into(),
            data: data.into(),
            parameters: parameters.into(),
            header: table.header().to_vec(),
            rows: table.rows().to_vec(),
        });
    }

    pub fn figure(&mut self, name: &str, chart: &Chart) {
        self.figures.push((name.into(), chart.to_svg()));
    }

    /// A claim about the methods, which any data can test. `holds` is missing if the runs that it needs were skipped.
    pub fn claim(&mut self, text: &str, paper: &str, ours: impl Into<String>, data: &str, holds: Option<bool>) {
        let verdict =
            holds.map_or("skipped: a method did not fit", |holds| if holds { "holds" } else { "does not hold" });
        self.claims.push(Claim {
            text: text.into(),
            paper: paper.into(),
            ours: ours.into(),
            data: data.into(),
            verdict: verdict.into(),
        });
    }

    /// A claim about one of the paper's datasets, which a stand-in cannot test.
    pub fn claim_on_real(
        &mut self,
        text: &str,
        paper: &str,
        ours: impl Into<String>,
        data: &Data,
        holds: Option<bool>,
    ) {
        self.claim(text, paper, ours, &data.label, holds);
        if let Some(claim) = self.claims.last_mut().filter(|_| !data.real) {
            claim.verdict = "needs the real data".into();
        }
    }
}

/// A number as a cell, which stays a number in CSV.
pub fn cell(value: impl Into<Option<f64>>) -> String {
    value.into().filter(|value| value.is_finite()).map_or(String::new(), |value| number(value).replace(',', ""))
}

/// A number within a sentence.
pub fn said(value: impl Into<Option<f64>>) -> String {
    value.into().filter(|value| value.is_finite()).map_or("none".into(), number)
}

/// Whether ours is within a fifth of the paper's figure.
pub fn near(ours: f64, paper: f64) -> bool {
    (ours - paper).abs() <= 0.2 * paper.abs()
}
