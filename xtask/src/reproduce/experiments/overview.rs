//! The paper's running example, and the sizes of its datasets.

use anyhow::Result;
use fjvote::report::Table;
use fjvote::{Analysis, Dataset, Question};

use crate::datasets::declared_edges;
use crate::datasets::synthetic::PAPER_DATASETS;
use crate::reproduce::claims::datasets;
use crate::reproduce::findings::{Findings, Source, cell};
use crate::reproduce::lab::Lab;
use crate::reproduce::verdict::Provenance;

const SCORES: [&str; 3] = ["cumulative", "plurality", "copeland"];

/// The seeds, counted from 1, with the paper's figure for each of [`SCORES`].
const PRINTED: [(&[u32], [f64; 3]); 6] = [
    (&[], [2.55, 2.0, 0.0]),
    (&[1], [3.3, 2.0, 0.0]),
    (&[2], [2.8, 2.0, 0.0]),
    (&[3], [3.15, 4.0, 1.0]),
    (&[4], [2.8, 3.0, 1.0]),
    (&[1, 2], [3.55, 3.0, 1.0]),
];

/// Ours and the paper's are equal if they differ by less.
const ROUNDING: f64 = 1e-9;

pub fn example(_: &Lab) -> Result<Findings> {
    let dataset = fjvote::read("example:paper", &Default::default())?;
    let columns = SCORES.into_iter().flat_map(|score| [score.to_owned(), format!("paper's {score}")]);
    let mut table = Table::new(["seeds".to_owned()].into_iter().chain(columns));
    let mut equal = 0;
    for (ids, printed) in PRINTED {
        let seeds: Vec<u32> = ids.iter().map(|id| id - 1).collect();
        let mut row = vec![format!("{ids:?}")];
        for (score, printed) in SCORES.into_iter().zip(printed) {
            let question = Question::new(0).with_score(score.parse()?).with_horizon(1);
            let ours = Analysis::new(dataset.election()?, question).score(&seeds)?.after.get("c1");
            equal += usize::from(ours.is_some_and(|ours| (ours - printed).abs() < ROUNDING));
            row.extend([cell(ours), cell(printed)]);
        }
        table.push(row);
    }
    let mut findings = Findings::default();
    let source =
        Source { label: "the paper's example".into(), provenance: Provenance::PapersOwn, fits_papers_seeds: true };
    findings.table("Table I", "example", &source.label, "t = 1, target c1", table);
    findings.claim(&source, datasets::example(equal, SCORES.len() * PRINTED.len()));
    Ok(findings)
}

pub fn sizes(lab: &Lab) -> Result<Findings> {
    let mut findings = Findings::default();
    let mut table = Table::new([
        "dataset",
        "users",
        "paper's users",
        "edges",
        "paper's edges",
        "candidates",
        "paper's candidates",
        "origin",
    ]);
    let mut rows = Vec::new();
    for paper in &PAPER_DATASETS {
        rows.extend(lab.papers_own(paper.name)?.map(|own| (own, Some(paper))));
        rows.push((lab.data(paper.name)?, Some(paper)));
    }
    for extra in lab.extras()? {
        if rows.iter().all(|(data, _)| data.name != extra.name) {
            rows.push((extra, None));
        }
    }
    for (data, paper) in rows {
        let edges = declared_edges(&data.origin).unwrap_or_else(|| Dataset::from(data.election.clone()).edge_count());
        let ours = [data.users(), edges, data.election.campaigns().len()];
        let printed = paper.map(|paper| [paper.users, paper.edges, paper.candidates.len()]);
        let pair = |size: usize| [cell(ours[size] as f64), cell(printed.map(|printed| printed[size] as f64))];
        table.push([data.label().to_owned()].into_iter().chain((0..3).flat_map(pair)).chain([data.origin.clone()]));
        if let Some(paper) = paper {
            let is_own = data.source.provenance == Provenance::PapersOwn;
            findings.claim(&data.source, datasets::size(paper, data.users(), edges, is_own));
        }
    }
    findings.table("Table III", "sizes", "as each row says", format!("stand-ins at scale {}", lab.size.scale), table);
    Ok(findings)
}
