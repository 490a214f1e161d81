//! The paper's three main figures: each score against the number of seeds, for every method.

use anyhow::Result;
use fjvote::Method;
use fjvote::report::{Chart, Table};

use super::{MAIN_METHODS, RUN_COLUMNS, cells_of, known};
use crate::reproduce::claims::methods::{self, Match};
use crate::reproduce::claims::{datasets, times};
use crate::reproduce::data::Data;
use crate::reproduce::doubling::{Doubling, Ended};
use crate::reproduce::findings::{Findings, cell, said};
use crate::reproduce::lab::{Lab, Run, Task};

/// Each score with the number of its figure.
const SCORES: [(&str, u32); 3] = [("plurality", 6), ("copeland", 7), ("cumulative", 8)];

/// The datasets of each figure's first three panels. The fourth has the times on the last of them.
const PANELS: [(&str, char); 3] = [("yelp", 'a'), ("twitter-election", 'b'), ("twitter-mask", 'c')];
const TIMED: &str = "twitter-mask";

/// Degree's score over that of rw, as the paper gives it for Twitter_Social_Distancing.
const DEGREE_SHARES: [(&str, f64); 2] = [("cumulative", 0.7), ("plurality", 0.5)];

const PAPERS_METHODS: [Method; 3] = [Method::Dm, Method::Rw, Method::Rs];

/// One score on one dataset: for each of [`Method::ALL`], a run for each budget.
struct Grid<'a> {
    data: &'a Data,
    score: &'a str,
    budgets: Vec<usize>,
    runs: Vec<Vec<Run>>,
}

impl<'a> Grid<'a> {
    fn new(lab: &Lab, data: &'a Data, score: &'a str) -> Result<Self> {
        let budgets = lab.budgets(data);
        let contest = data.contest(score)?;
        let before = contest.scores(&[])?[data.target];
        let runs_of = |task: Task| {
            let task = match Doubling::of(lab, &task)?.given_to(task) {
                Ok(task) => task,
                Err(why) => return Ok(vec![Run::skipped(why); budgets.len()]),
            };
            // Times against k need a run for each.
            if data.name == TIMED && matches!(task.method, Method::Rw | Method::Rs | Method::ImmIc | Method::ImmLt) {
                return budgets.iter().map(|&k| Ok(lab.runs(&task, &[k])?.remove(0))).collect();
            }
            lab.runs(&task, &budgets)
        };
        let of = |&method: &Method| {
            if MAIN_METHODS.contains(&method) {
                return runs_of(Task::new(data, score, method)?);
            }
            // The baselines take no notice of the score, and ged-t is dm on the cumulative one.
            let mut runs =
                runs_of(Task::new(data, "cumulative", if method == Method::GedT { Method::Dm } else { method })?)?;
            let scores = contest.target_scores(runs.iter().map(|run| &run.seeds))?;
            for (run, after) in runs.iter_mut().zip(scores).filter(|(run, _)| run.skipped.is_empty()) {
                run.score = Some(after);
                run.gain = Some(after - before);
            }
            Ok(runs)
        };
        let runs = Method::ALL.iter().map(of).collect::<Result<_>>()?;
        Ok(Self { data, score, budgets, runs })
    }

    fn methods(&self) -> impl Iterator<Item = (Method, &[Run])> {
        Method::ALL.iter().copied().zip(self.runs.iter().map(Vec::as_slice))
    }

    fn of(&self, wanted: Method) -> &[Run] {
        self.methods().find(|&(method, _)| method == wanted).map_or(&[], |(_, runs)| runs)
    }

    /// The run with the best gain among some methods at one budget.
    fn best(&self, budget: usize, is_among: impl Fn(Method) -> bool) -> Option<&Run> {
        let runs = self.methods().filter(|&(method, _)| is_among(method)).map(|(_, runs)| &runs[budget]);
        runs.filter(|run| run.gain.is_some()).reduce(|best, run| if run.gain > best.gain { run } else { best })
    }

    /// One of the paper's methods against the baselines. On the cumulative score ged-t is dm, and so no baseline.
    fn matches(&self, method: Method) -> impl Iterator<Item = Option<Match>> {
        let is_baseline =
            |other: Method| !MAIN_METHODS.contains(&other) && (other != Method::GedT || self.score != "cumulative");
        let most = if self.score == "copeland" { self.data.election.campaigns().len() - 1 } else { self.data.users() };
        self.of(method).iter().enumerate().map(move |(budget, run)| {
            let best = self.best(budget, is_baseline)?;
            let met = Match { gain: run.gain?, baseline: best.gain?, is_saturated: best.score? >= most as f64 };
            // A baseline that was skipped might have been the best. That matters unless the case is settled without it.
            let all_ran = self.methods().all(|(other, runs)| !is_baseline(other) || runs[budget].gain.is_some());
            (all_ran || met.is_saturated || met.gain < met.baseline).then_some(met)
        })
    }

    /// auto's gain over the best of the others', wherever one of the paper's methods ran and somebody gained.
    fn auto_shares(&self) -> impl Iterator<Item = f64> {
        self.of(Method::Auto).iter().enumerate().filter_map(|(budget, auto)| {
            self.best(budget, |method| PAPERS_METHODS.contains(&method))?;
            let best = self.best(budget, |method| method != Method::Auto)?.gain.filter(|&gain| gain > 0.0)?;
            Some(auto.gain? / best)
        })
    }

    fn chart(&self, number: &str, what: &str, label: &str, figure: impl Fn(&Run) -> Option<f64>) -> Chart {
        let mut chart =
            Chart::lines(self.data.title(number, &format!("{what} {} score", self.score)), "seeds, k", label);
        for (method, runs) in self.methods() {
            chart.add(method.name(), known(&self.budgets, runs, &figure));
        }
        chart
    }

    /// Where one run served several budgets, its time is that of the last.
    fn times(&self, number: &str) -> Chart {
        let caveat = if self.score == "cumulative" { "" } else { ", with θ given to rs" };
        let title = self.data.title(number, &format!("Time on the {} score{caveat}", self.score));
        let mut chart = Chart::lines(title, "seeds, k", "seconds (log scale)").with_log_y();
        for (method, runs) in self.methods() {
            let mut points = known(&self.budgets, runs, |run| run.seconds);
            // A ranking takes as long for any k.
            if matches!(method, Method::Dm | Method::GedT) {
                points.reverse();
                points.dedup_by_key(|point| point.1);
                points.reverse();
            }
            chart.add(method.name(), points);
        }
        chart
    }
}

pub fn run(lab: &Lab) -> Result<Findings> {
    let mut findings = Findings::default();
    let mut auto_shares = Vec::new();
    let mut panels = Vec::new();
    for (name, letter) in PANELS {
        panels.push((lab.data(name)?, Some(letter)));
    }
    panels.extend(lab.extras()?.into_iter().map(|data| (data, None)));
    for (data, letter) in &panels {
        let grids = SCORES.iter().map(|(score, _)| Grid::new(lab, data, score)).collect::<Result<Vec<_>>>()?;
        let mut table = Table::new(["score name", "method", "k"].into_iter().chain(RUN_COLUMNS));
        for (grid, (score, figure)) in grids.iter().zip(SCORES) {
            let number = letter.map_or(format!("As Figure {figure}"), |letter| format!("Figure {figure}{letter}"));
            findings.figure(&number, &data.name, &grid.chart(&number, "The", "score", |run| run.score)).is_main =
                letter.is_some();
            let gains = grid.chart(&number, "Gain in the", "gain", |run| run.gain).with_zero();
            findings.figure(&number, &format!("{} gain", data.name), &gains);
            if data.name == TIMED {
                let number = format!("Figure {figure}d");
                findings.figure(&number, "time", &grid.times(&number)).is_main = true;
            }
            for (method, runs) in grid.methods() {
                for (&k, run) in grid.budgets.iter().zip(runs) {
                    table.push([score.into(), method.to_string(), cell(k as f64)].into_iter().chain(cells_of(run)));
                }
            }
            auto_shares.extend(grid.auto_shares());
        }
        findings.table("Figures 6 to 8", &data.name, data.label(), "t = 20, δ = 0.1, ρ = 0.9, ε = 0.1, l = 1", table);
        for method in PAPERS_METHODS {
            let matches: Vec<Option<Match>> = grids.iter().flat_map(|grid| grid.matches(method)).collect();
            findings.claim(&data.source, methods::outperforms(method.name(), &matches));
        }
        for grid in grids.iter().filter(|grid| grid.score == "cumulative") {
            let gains = |method: Method| grid.of(method).iter().map(|run| run.gain).collect::<Vec<_>>();
            findings.claim(&data.source, methods::sketches_are_accurate(&gains(Method::Rs), &gains(Method::Dm)));
        }
    }
    // The paper's figures come first, in its order.
    findings.figures.sort_by_key(|figure| (figure.number.starts_with("As"), figure.number.clone()));
    findings.remarks.push(
        "The scores are among the main figures, above. On the cumulative score dm and ged-t are one algorithm. Here it starts \
         from bounds that the paper's DM does not have, so its times are not the paper's. Where one run served several \
         values of k, their rows have its seconds. On a rank score, θ is found once by doubling and serves every k. The \
         seconds of rs leave that search out, and the last table has them. The paper too finds θ once, but takes the \
         smallest at which the score has converged, where doubling stops two steps later."
            .into(),
    );
    let thetas = theta_table(lab, panels.iter().map(|(data, _)| &**data))?;
    findings.table("Figures 6 and 7", "theta", "as each row says", "rs, t = 20, at the usual k", thetas);
    findings.headlines.extend(auto_headline(&auto_shares));
    degree_claims(lab, &mut findings)?;
    time_claims(lab, &mut findings)?;
    Ok(findings)
}

/// Where the doubling of θ ended on each rank score, and how long it took.
fn theta_table<'a>(lab: &Lab, datasets: impl Iterator<Item = &'a Data>) -> Result<Table> {
    let mut table = Table::new(["dataset", "score name", "θ", "cap on λ", "seconds"]);
    for data in datasets {
        for (score, _) in SCORES {
            let doubling = Doubling::of(lab, &Task::new(data, score, Method::Rs)?)?;
            if let Doubling::Ended(Ended { theta, cap, seconds }) = doubling {
                let figures = [cell(theta as f64), cell(cap.map(f64::from)), cell(seconds)];
                table.push([data.label().to_owned(), score.to_owned()].into_iter().chain(figures));
            }
        }
    }
    Ok(table)
}

fn auto_headline(shares: &[f64]) -> Option<String> {
    let least = shares.iter().copied().reduce(f64::min)?;
    let level = shares.iter().filter(|&&share| share >= 1.0 - 1e-9).count();
    Some(format!(
        "auto gained as much as every other method in {level} of the {} cases where dm, rw or rs ran and anything was \
         gained. At worst it had {}% of the best of them.",
        shares.len(),
        said((1000.0 * least).floor() / 10.0)
    ))
}

fn degree_claims(lab: &Lab, findings: &mut Findings) -> Result<()> {
    let data = lab.data("twitter-distancing")?;
    for (score, printed) in DEGREE_SHARES {
        let score_of = |method: Method| Ok::<_, anyhow::Error>(lab.run(&Task::new(&data, score, method)?)?.score);
        findings.claim(
            &data.source,
            datasets::degree_share(score, printed, score_of(Method::Degree)?, score_of(Method::Rw)?),
        );
    }
    Ok(())
}

fn time_claims(lab: &Lab, findings: &mut Findings) -> Result<()> {
    let data = lab.data(TIMED)?;
    let budgets = lab.budgets(&data);
    let (fewest, most) = (budgets[0], budgets[budgets.len() - 1]);
    let walks = Task::new(&data, "cumulative", Method::Rw)?;
    let sketches = Task::new(&data, "cumulative", Method::Rs)?;
    let [of_walks, of_sketches] = lab.times([(&walks, fewest), (&sketches, fewest)])?;
    findings.claim(&data.source, times::sketches_beat_walks(of_walks, of_sketches));
    let [for_fewest, for_most] = lab.times([(&walks, fewest), (&walks, most)])?;
    findings.claim(
        &data.source,
        times::walks_ignore_k(for_fewest, for_most).judged_if(most == lab.size.budgets[lab.size.budgets.len() - 1]),
    );

    let small = lab.textbook_data(TIMED)?;
    let time = |method: Method| lab.time_as_in_the_paper(&Task::new(&small, "cumulative", method)?);
    findings.claim(&small.source, times::sketches_beat_greedy(time(Method::Dm)?, time(Method::Rs)?));
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::datasets::synthetic::paper_dataset;

    /// At one budget. The methods that are not named were skipped.
    fn grid<'a>(data: &'a Data, score: &'a str, gains: &[(Method, f64)]) -> Grid<'a> {
        let run = |method: &Method| {
            let gain = gains.iter().find(|(named, _)| named == method).map(|&(_, gain)| gain);
            vec![Run { gain, score: gain, ..Run::default() }]
        };
        Grid { data, score, budgets: vec![1], runs: Method::ALL.iter().map(run).collect() }
    }

    #[test]
    fn a_method_meets_the_best_baseline_and_auto_needs_a_real_rival() {
        let data = Data::stand_in(paper_dataset("twitter-mask").unwrap(), 1e-4).unwrap();
        let mut gains = vec![(Method::Auto, 9.0), (Method::Rw, 6.0), (Method::GedT, 10.0), (Method::Degree, 4.0)];
        gains.extend(Method::ALL.iter().filter(|method| !MAIN_METHODS.contains(method)).map(|&method| (method, 1.0)));
        let baseline =
            |score, method| grid(&data, score, &gains).matches(method).next().unwrap().map(|met| met.baseline);
        assert_eq!([baseline("plurality", Method::Rw), baseline("cumulative", Method::Rw)], [Some(10.0), Some(4.0)]);
        assert_eq!(baseline("plurality", Method::Dm), None);
        assert_eq!(grid(&data, "plurality", &gains).auto_shares().collect::<Vec<_>>(), [0.9]);
        assert_eq!(grid(&data, "plurality", &[gains[0], gains[3]]).auto_shares().count(), 0);
    }

    #[test]
    fn a_lead_does_not_count_where_a_baseline_was_skipped() {
        let data = Data::stand_in(paper_dataset("twitter-mask").unwrap(), 1e-4).unwrap();
        let counts = |rw: f64, degree: f64| {
            let grid = grid(&data, "plurality", &[(Method::Rw, rw), (Method::Degree, degree)]);
            grid.matches(Method::Rw).all(|met| met.is_some())
        };
        let everybody = data.users() as f64;
        assert_eq!([counts(6.0, 4.0), counts(3.0, 4.0), counts(everybody, everybody)], [false, true, true]);
    }
}
