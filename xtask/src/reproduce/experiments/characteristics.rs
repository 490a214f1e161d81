use std::time::Instant;

use anyhow::Result;
use fjvote::graph::Silent;
use fjvote::report::{Chart, Table};
use fjvote::select::{Contest, Optimizer};
use fjvote::{Budget, Campaign, Question, baselines};

use crate::datasets::synthetic::barabasi_albert;
use crate::reproduce::findings::{Findings, cell, near, said};
use crate::reproduce::lab::Lab;

/// Each way to rank users, its short name, and the paper's precision, NDCG and Kendall's τ.
const CRITERIA: [(&str, &str, [f64; 3]); 7] = [
    ("PageRank", "PR", [0.718, 0.777, 0.492]),
    ("degree", "degree", [0.723, 0.781, 0.498]),
    ("initial opinion", "high b", [0.059, 0.059, -0.090]),
    ("opinion difference", "high Δ", [0.060, 0.058, -0.094]),
    ("stubbornness", "high d", [0.010, 0.099, -0.053]),
    ("initial opinion, ascending", "low b", [0.157, 0.157, -0.042]),
    ("opinion difference, ascending", "low Δ", [0.150, 0.154, -0.047]),
];

/// The graphs go on for this many time limits at most.
const LIMITS: f64 = 4.0;

fn rankings(target: &Campaign, rival: &Campaign) -> Result<[Vec<u32>; 7]> {
    let differences: Vec<f64> =
        target.opinions().iter().zip(rival.opinions()).map(|(own, other)| own - other).collect();
    let (pagerank, degree) =
        (baselines::pagerank(target.influence(), None, &Silent)?, baselines::degree(target.influence()));
    let figures = [
        (&pagerank[..], 1.0),
        (&degree, 1.0),
        (target.opinions(), 1.0),
        (&differences, 1.0),
        (target.stubbornness(), 1.0),
        (target.opinions(), -1.0),
        (&differences, -1.0),
    ];
    Ok(figures.map(|(figures, sign)| {
        let mut users: Vec<u32> = (0..figures.len() as u32).collect();
        users.sort_by(|&a, &b| (sign * figures[b as usize]).total_cmp(&(sign * figures[a as usize])));
        users
    }))
}

/// Precision, NDCG and Kendall's τ of the top of a ranking, with the seeds as the truth.
fn agreement(ranking: &[u32], seeds: &[u32]) -> [f64; 3] {
    let k = seeds.len();
    let relevance: Vec<f64> =
        ranking[..k].iter().map(|user| (k - seeds.iter().position(|seed| seed == user).unwrap_or(k)) as f64).collect();
    let discounted = |relevance: &mut dyn Iterator<Item = f64>| {
        relevance.zip(2..).map(|(value, place)| value / f64::from(place).log2()).sum::<f64>()
    };
    let pairs = (0..k).flat_map(|first| (first + 1..k).map(move |second| (first, second)));
    let concordance: f64 =
        pairs.map(|(first, second)| f64::from(relevance[first].total_cmp(&relevance[second]) as i8)).sum();
    [
        relevance.iter().filter(|&&value| value > 0.0).count() as f64 / k as f64,
        discounted(&mut relevance.iter().copied()) / discounted(&mut (1..=k).rev().map(|value| value as f64)),
        concordance / (k * (k - 1) / 2) as f64,
    ]
}

pub fn run(lab: &Lab) -> Result<Findings> {
    let (mut findings, (wanted, users, k)) = (Findings::default(), lab.size.graphs);
    let (mut graphs, mut seconds) = (Vec::new(), 0.0);
    for graph in 0..wanted {
        // For dm and then auto, each criterion's three figures.
        let (figures, took): (Vec<[[f64; 3]; 7]>, f64) =
            lab.resume.remember(&format!("characteristics {graph}"), || {
                let (start, dataset) = (Instant::now(), barabasi_albert(users, 10, graph)?);
                let (contest, rankings) = (
                    Contest::new(dataset.election()?, &Question::new(0), &Silent)?,
                    rankings(&dataset.campaigns()[0], &dataset.campaigns()[1])?,
                );
                let of = |optimizer| {
                    contest
                        .select(optimizer, Budget::Seeds(k))
                        .map(|selection| rankings.each_ref().map(|ranking| agreement(ranking, &selection.seeds)))
                };
                Ok((vec![of(&Optimizer::Exact)?, of(&Optimizer::Auto)?], start.elapsed().as_secs_f64()))
            })?;
        graphs.push(figures);
        seconds += took;
        if seconds > LIMITS * lab.size.time_limit as f64 {
            break;
        }
    }
    let mean = |method: usize, criterion: usize, figure: usize| {
        graphs.iter().map(|graph| graph[method][criterion][figure]).sum::<f64>() / graphs.len() as f64
    };
    let columns = ["precision", "NDCG", "Kendall's τ"]
        .into_iter()
        .flat_map(|figure| ["dm", "auto", "paper"].map(|whose| format!("{figure}, {whose}")));
    let mut table = Table::new(["ranking".to_owned()].into_iter().chain(columns));
    for (criterion, (name, _, printed)) in CRITERIA.into_iter().enumerate() {
        table.push(
            [name.to_owned()].into_iter().chain((0..3).flat_map(|figure| {
                [mean(0, criterion, figure), mean(1, criterion, figure), printed[figure]].map(cell)
            })),
        );
    }
    let data = format!("{} synthetic Barabási–Albert graphs of {users} users", graphs.len());
    let mut chart = Chart::bars(
        format!("How many seeds a simple ranking finds\n{data}"),
        "ranking (b: opinion, Δ: lead over the rival, d: stubbornness)",
        "precision",
        CRITERIA.map(|criterion| criterion.1),
    );
    for (method, name) in ["dm", "auto", "paper"].into_iter().enumerate() {
        chart.add(
            name,
            (0..CRITERIA.len()).map(|criterion| {
                (criterion as f64, if method < 2 { mean(method, criterion, 0) } else { CRITERIA[criterion].2[0] })
            }),
        );
    }
    findings.figure("precision", &chart);
    findings.table(
        "characteristics",
        &data,
        format!("plurality, k = {k}, t = 20, 10 links for each user; {wanted} graphs were asked for"),
        table,
    );
    let (structure, others) =
        (mean(0, 0, 0).min(mean(0, 1, 0)), (2..7).map(|criterion| mean(0, criterion, 0)).fold(0.0, f64::max));
    findings.claim(
        "PageRank and degree find more seeds than any ranking by opinion or stubbornness",
        "0.72 against 0.16",
        format!("{} against {}", said(structure), said(others)),
        &data,
        Some(structure > others),
    );
    findings.claim(
        "Their precision is about 0.72, within 20%",
        "0.72",
        said(structure),
        &data,
        Some(near(structure, 0.72)),
    );
    let ours = format!("{} against {}", said(mean(0, 5, 0)), said(mean(0, 2, 0)));
    findings.claim(
        "Seeds have a low initial opinion more often than a high one",
        "0.157 against 0.059",
        ours,
        &data,
        Some(mean(0, 5, 0) > mean(0, 2, 0)),
    );
    Ok(findings)
}

#[cfg(test)]
mod tests {
    use super::agreement;

    #[test]
    fn agreement_follows_the_papers_definitions() {
        assert_eq!(agreement(&[5, 6, 7, 8], &[5, 6, 7]), [1.0; 3]);
        // The relevances are 2, 0 and 3: one pair is in order and two are not.
        let [precision, ndcg, tau] = agreement(&[6, 9, 5], &[5, 6, 7]);
        assert_eq!((precision, tau), (2.0 / 3.0, -1.0 / 3.0));
        assert!((ndcg - 3.5 / (3.5 + 2.0 / 3f64.log2())).abs() < 1e-12);
    }
}
