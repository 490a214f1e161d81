//! An experiment of ours: how many of the seeds a simple ranking of the users finds.

use anyhow::Result;
use fjvote::graph::Silent;
use fjvote::report::{Chart, Table};
use fjvote::select::{Contest, Optimizer};
use fjvote::{Budget, Campaign, Question, baselines};

use crate::datasets::synthetic::barabasi_albert;
use crate::reproduce::findings::{Findings, OURS, cell};
use crate::reproduce::lab::Lab;
use crate::reproduce::size::Graphs;

/// Each way to rank users, and its short name.
const CRITERIA: [(&str, &str); 7] = [
    ("PageRank", "PR"),
    ("degree", "degree"),
    ("initial opinion", "high b"),
    ("opinion difference", "high Δ"),
    ("stubbornness", "high d"),
    ("initial opinion, ascending", "low b"),
    ("opinion difference, ascending", "low Δ"),
];

const METHODS: [&str; 2] = ["auto", "dm"];
const FIGURES: [&str; 3] = ["precision", "NDCG", "Kendall's τ"];

/// The links that each new user makes.
const LINKS: u32 = 10;

/// For each criterion, each of the figures.
type Agreements = [[f64; FIGURES.len()]; CRITERIA.len()];

fn rankings(target: &Campaign, rival: &Campaign) -> Result<[Vec<u32>; 7]> {
    let differences: Vec<f64> =
        target.opinions().iter().zip(rival.opinions()).map(|(own, other)| own - other).collect();
    let pagerank = baselines::pagerank(target.influence(), None, &Silent)?;
    let degree = baselines::degree(target.influence());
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

/// For each method.
fn on_one_graph(graphs: Graphs, rng_seed: u64) -> Result<[Agreements; 2]> {
    let dataset = barabasi_albert(graphs.users, LINKS, rng_seed)?;
    let contest = Contest::new(dataset.election()?, &Question::new(0), &Silent)?;
    let rankings = rankings(&dataset.campaigns()[0], &dataset.campaigns()[1])?;
    let of = |optimizer: Optimizer| {
        let seeds = contest.select(&optimizer, Budget::Seeds(graphs.seeds))?.seeds;
        Ok::<_, anyhow::Error>(rankings.each_ref().map(|ranking| agreement(ranking, &seeds)))
    };
    Ok([of(Optimizer::Auto)?, of(Optimizer::Exact)?])
}

pub fn run(lab: &Lab) -> Result<Findings> {
    let graphs = lab.size.graphs;
    let of_graph =
        |graph: u64| lab.resume.remember(&format!("characteristics {graph}"), || on_one_graph(graphs, graph));
    let all: Vec<[Agreements; 2]> = (0..graphs.count).map(of_graph).collect::<Result<_>>()?;
    let mean = |method: usize, criterion: usize, figure: usize| {
        all.iter().map(|graph| graph[method][criterion][figure]).sum::<f64>() / all.len() as f64
    };
    let columns = FIGURES.into_iter().flat_map(|figure| METHODS.map(|method| format!("{figure}, {method}")));
    let mut table = Table::new(["ranking".to_owned()].into_iter().chain(columns));
    for (criterion, (name, _)) in CRITERIA.into_iter().enumerate() {
        let figures = (0..FIGURES.len()).flat_map(|figure| [0, 1].map(|method| cell(mean(method, criterion, figure))));
        table.push([name.to_owned()].into_iter().chain(figures));
    }
    let data = format!("{} synthetic Barabási–Albert graphs of {} users", graphs.count, graphs.users);
    let mut chart = Chart::bars(
        format!("{OURS}. How many seeds a simple ranking finds\n{data}"),
        "ranking (b: opinion, Δ: lead over the rival, d: stubbornness)",
        FIGURES[0],
        CRITERIA.map(|(_, short)| short),
    );
    for (method, name) in METHODS.into_iter().enumerate() {
        chart.add(name, (0..CRITERIA.len()).map(|criterion| (criterion as f64, mean(method, criterion, 0))));
    }
    let mut findings = Findings::default();
    findings.figure(OURS, "precision", &chart);
    let parameters = format!("plurality, k = {}, t = 20, {LINKS} links for each user", graphs.seeds);
    findings.table(OURS, "characteristics", &data, parameters, table);
    Ok(findings)
}

#[cfg(test)]
mod tests {
    use super::agreement;

    #[test]
    fn agreement_follows_the_definitions() {
        assert_eq!(agreement(&[5, 6, 7, 8], &[5, 6, 7]), [1.0; 3]);
        // The relevances are 2, 0 and 3: one pair is in order and two are not.
        let [precision, ndcg, tau] = agreement(&[6, 9, 5], &[5, 6, 7]);
        assert_eq!((precision, tau), (2.0 / 3.0, -1.0 / 3.0));
        assert!((ndcg - 3.5 / (3.5 + 2.0 / 3f64.log2())).abs() < 1e-12);
    }
}
