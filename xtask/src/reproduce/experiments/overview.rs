use anyhow::Result;
use fjvote::report::Table;
use fjvote::{Analysis, Dataset, Question};

use crate::datasets::synthetic::PAPER_DATASETS;
use crate::reproduce::claims::datasets;
use crate::reproduce::findings::{Findings, Source, cell};
use crate::reproduce::lab::Lab;
use crate::reproduce::verdict::Provenance;

/// The seeds, with the paper's cumulative, plurality and Copeland score.
const PRINTED: [(&[u32], [f64; 3]); 6] = [
    (&[], [2.55, 2.0, 0.0]),
    (&[1], [3.3, 2.0, 0.0]),
    (&[2], [2.8, 2.0, 0.0]),
    (&[3], [3.15, 4.0, 1.0]),
    (&[4], [2.8, 3.0, 1.0]),
    (&[1, 2], [3.55, 3.0, 1.0]),
];

pub fn example(_: &Lab) -> Result<Findings> {
    let (dataset, mut findings, mut equal) =
        (fjvote::read("example:paper", &Default::default())?, Findings::default(), 0);
    let mut table = Table::new([
        "seeds",
        "cumulative",
        "paper's cumulative",
        "plurality",
        "paper's plurality",
        "copeland",
        "paper's copeland",
    ]);
    for (ids, printed) in PRINTED {
        let (seeds, mut row) = (ids.iter().map(|id| id - 1).collect::<Vec<_>>(), vec![format!("{ids:?}")]);
        for (score, printed) in ["cumulative", "plurality", "copeland"].into_iter().zip(printed) {
            let answer =
                Analysis::new(dataset.election()?, Question::new(0).with_score(score.parse()?).with_horizon(1))
                    .score(&seeds)?;
            equal += usize::from(answer.after.get("c1").is_some_and(|ours| (ours - printed).abs() < 1e-9));
            row.extend([cell(answer.after.get("c1")), cell(printed)]);
        }
        table.push(row);
    }
    let source = Source { label: "the paper's example".into(), provenance: Provenance::PapersOwn };
    findings.table("Table I", "example", &source.label, "t = 1, target c1", table);
    findings.claim(&source, datasets::example(equal, 3 * PRINTED.len()));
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
    let others = lab.extras()?.into_iter().filter(|data| data.source.provenance != Provenance::PapersOwn);
    for (data, paper) in rows.into_iter().chain(others.map(|data| (data, None))) {
        let edges = Dataset::from(data.election.clone()).edge_count();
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
