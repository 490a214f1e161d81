use anyhow::Result;
use fjvote::report::{Chart, Table};
use fjvote::{Method, Sampling};

use super::{MAIN_METHODS, ratio};
use crate::reproduce::findings::{Findings, cell, near, said};
use crate::reproduce::lab::{Data, Lab, Run};

const SCORES: [&str; 3] = ["cumulative", "plurality", "copeland"];

/// For each of [`Method::ALL`], a run for each budget.
struct Grid(Vec<Vec<Run>>);

impl Grid {
    fn new(lab: &Lab, data: &Data, score: &str, budgets: &[usize]) -> Result<Self> {
        let (contest, sampling) = (data.contest(score)?, Sampling::default());
        let before = contest.scores(&[])?[data.target];
        let of = |&method: &Method| {
            if MAIN_METHODS.contains(&method) {
                return lab.runs(data, &data.question(score)?, &sampling, method, budgets);
            }
            // The baselines take no notice of the score, and a ranking serves every budget.
            let ranks = !matches!(method, Method::GedT | Method::ImmIc | Method::ImmLt);
            let mut runs = lab.runs(
                data,
                &data.question(SCORES[0])?,
                &sampling,
                method,
                &budgets[if ranks { budgets.len() - 1 } else { 0 }..],
            )?;
            runs.resize(budgets.len(), runs[0].clone());
            runs.iter_mut().zip(budgets).for_each(|(run, &k)| run.seeds.truncate(k));
            for (after, run) in contest
                .target_scores(runs.iter().map(|run| &run.seeds))?
                .into_iter()
                .zip(&mut runs)
                .filter(|pair| pair.1.skipped.is_empty())
            {
                (run.score, run.gain) = (Some(after), Some(after - before));
            }
            Ok(runs)
        };
        Method::ALL.iter().map(of).collect::<Result<_>>().map(Self)
    }

    fn of(&self, method: Method) -> &[Run] {
        Method::ALL.iter().zip(&self.0).find(|pair| *pair.0 == method).map_or(&[], |pair| pair.1)
    }

    /// The best gain of these methods at a budget, unless all were skipped.
    fn best(&self, methods: &[Method], budget: usize) -> Option<f64> {
        methods.iter().filter_map(|&method| self.of(method)[budget].gain).reduce(f64::max)
    }
}

pub fn run(lab: &Lab) -> Result<Findings> {
    let (mut findings, mut labels) = (Findings::default(), Vec::new());
    let (mut ahead, mut level, mut auto_ahead) = (Vec::new(), Vec::new(), Vec::new());
    for data in lab.with_extras(&["yelp", "twitter-election", "twitter-distancing"])? {
        let budgets = lab.budgets(&data);
        let mut table = Table::new(["score name", "method", "k", "score", "gain", "seconds", "skipped"]);
        for score in SCORES {
            let grid = Grid::new(lab, &data, score, &budgets)?;
            let mut gains =
                Chart::lines(data.title(&format!("Gain in the {score} score")), "seeds, k", "gain").with_zero();
            let mut times =
                Chart::lines(data.title(&format!("Time on the {score} score")), "seeds, k", "seconds (log scale)")
                    .with_log_y();
            for (method, runs) in Method::ALL.iter().zip(&grid.0) {
                let points = || budgets.iter().map(|&k| k as f64).zip(runs);
                gains.add(method.name(), points().filter_map(|(k, run)| Some((k, run.gain?))));
                times.add(method.name(), points().filter_map(|(k, run)| Some((k, run.seconds?))));
                points().for_each(|(k, run)| {
                    table.push([
                        score.into(),
                        method.to_string(),
                        cell(k),
                        cell(run.score),
                        cell(run.gain),
                        cell(run.seconds),
                        run.skipped.clone(),
                    ])
                });
            }
            findings.figure(&format!("{}-{score}", data.name), &gains);
            for budget in 0..budgets.len() {
                let baselines = &Method::ALL[if score == "cumulative" { 5 } else { 4 }..];
                let beats = |ours: &[Method], others| {
                    ratio(grid.best(ours, budget), grid.best(others, budget)).map(|ratio| ratio >= 0.995)
                };
                ahead.extend(beats(&MAIN_METHODS[1..], baselines));
                auto_ahead.extend(beats(&[Method::Auto], &Method::ALL[1..]));
                level.extend(
                    ratio(grid.best(&[Method::Dm], budget), grid.best(&[Method::GedT], budget))
                        .filter(|_| score == "cumulative")
                        .map(|ratio| (ratio - 1.0).abs() < 1e-9),
                );
            }
            if data.name == "twitter-distancing" {
                findings.figure(&format!("time-{score}"), &times);
                claims(&mut findings, &data, score, &grid);
            }
        }
        findings.table(&data.name, &data.label, "t = 20, δ = 0.1, ρ = 0.9, ε = 0.1, l = 1", table);
        labels.push(data.label.clone());
    }
    for (text, paper, outcomes) in [
        ("The best of dm, rw and rs gains as much as every baseline, within 0.5%", "in every case", ahead),
        ("dm and ged-t are level on the cumulative score", "in every case", level),
        ("auto gains as much as every other method, within 0.5%", "not in the paper", auto_ahead),
    ] {
        let held = outcomes.iter().filter(|&&held| held).count();
        findings.claim(
            text,
            paper,
            format!("in {held} of {} cases", outcomes.len()),
            &labels.join("; "),
            (!outcomes.is_empty()).then_some(held == outcomes.len()),
        );
    }
    Ok(findings)
}

fn claims(findings: &mut Findings, data: &Data, score: &str, grid: &Grid) {
    let first = |method| &grid.of(method)[0];
    if let Some(paper) =
        [("cumulative", 0.7), ("plurality", 0.5)].into_iter().find(|paper| paper.0 == score).map(|paper| paper.1)
    {
        let share = ratio(first(Method::Degree).gain, first(Method::Rw).gain);
        findings.claim_on_real(
            &format!("Degree's share of rw on the {score} score"),
            &format!("{paper}"),
            format!("{} of the gain", said(share)),
            data,
            share.map(|share| near(share, paper)),
        );
    }
    if score != "cumulative" {
        return;
    }
    let slower = |method| ratio(first(method).seconds, first(Method::Rs).seconds);
    let (than_ged, than_rw) = (slower(Method::GedT), slower(Method::Rw));
    findings.claim(
        "rs is about two orders of magnitude faster than ged-t (30 times would do)",
        "about 100 times",
        format!("{} times; ged-t here starts from adjoint bounds", said(than_ged)),
        &data.label,
        than_ged.map(|times| times >= 30.0),
    );
    findings.claim(
        "rs is faster than rw",
        "yes",
        format!("{} times", said(than_rw)),
        &data.label,
        than_rw.map(|times| times > 1.0),
    );
    let accuracy = ratio(first(Method::Rs).gain, first(Method::Dm).gain);
    findings.claim(
        "rs is about as accurate as dm (95% of the gain would do)",
        "comparable",
        format!("{} of the gain", said(accuracy)),
        &data.label,
        accuracy.map(|share| share >= 0.95),
    );
    let growth = ratio(grid.of(Method::Rw).last().and_then(|run| run.seconds), first(Method::Rw).seconds);
    findings.claim(
        "rw's time hardly grows with k (less than twice)",
        "nearly the same",
        format!("{} times from the least k to the most", said(growth)),
        &data.label,
        growth.map(|times| times < 2.0),
    );
}
