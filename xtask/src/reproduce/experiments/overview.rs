use anyhow::Result;
use fjvote::report::Table;
use fjvote::{Analysis, Dataset, Question};

use crate::datasets::synthetic::{PAPER_DATASETS, paper_dataset};
use crate::reproduce::findings::{Findings, cell, near, said};
use crate::reproduce::lab::Lab;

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
    findings.table("example", "the paper's example", "t = 1, target c1", table);
    findings.claim(
        "The example's scores",
        "18 scores",
        format!("{equal} equal"),
        "the paper's example",
        Some(equal == 18),
    );
    Ok(findings)
}

pub fn sizes(lab: &Lab) -> Result<Findings> {
    let (mut findings, mut table) = (
        Findings::default(),
        Table::new(["dataset", "users", "paper's users", "edges", "paper's edges", "candidates", "paper's candidates"]),
    );
    for data in lab.with_extras(&PAPER_DATASETS.map(|dataset| dataset.name))? {
        let ours = [
            data.election.users().len(),
            Dataset::from(data.election.clone()).edge_count(),
            data.election.campaigns().len(),
        ]
        .map(|count| count as f64);
        let paper = paper_dataset(&data.name)
            .ok()
            .map(|paper| [paper.users, paper.edges, paper.candidates.len()].map(|count| count as f64));
        table.push(
            [data.label.clone()]
                .into_iter()
                .chain((0..3).flat_map(|size| [cell(ours[size]), cell(paper.map(|paper| paper[size]))])),
        );
        if let Some(paper) = paper {
            let [printed, found] =
                [paper, ours].map(|sizes| format!("{} users, {} edges", said(sizes[0]), said(sizes[1])));
            findings.claim_on_real(
                &format!("The size of {}, within 20%", data.name),
                &printed,
                found,
                &data,
                Some(near(ours[0], paper[0]) && near(ours[1], paper[1])),
            );
        }
    }
    findings.table("sizes", "as each row says", format!("stand-ins at scale {}", lab.size.scale), table);
    Ok(findings)
}
