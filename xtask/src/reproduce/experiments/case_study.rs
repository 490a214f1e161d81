//! The ACM election on DBLP: who votes for the target, by research domain, and how far they are from the candidates.

use std::collections::VecDeque;

use anyhow::Result;
use fjvote::graph::Attribute;
use fjvote::report::{Chart, Table};
use fjvote::{Analysis, Influence, baselines};

use super::RECOMMENDED;
use crate::datasets::synthetic::DOMAINS;
use crate::reproduce::claims::datasets::{self, DISTANCES};
use crate::reproduce::data::Data;
use crate::reproduce::findings::{Findings, cell};
use crate::reproduce::lab::{Lab, Task};
use crate::reproduce::verdict::Provenance;

/// For each domain, and then for all users: the paper's percentage for the target without seeds and with them.
const PRINTED: [[f64; 2]; 8] =
    [[22.5, 80.3], [7.7, 71.4], [3.8, 73.3], [25.0, 93.0], [5.1, 52.3], [54.1, 88.4], [19.0, 84.8], [21.8, 72.7]];
const EVERYBODY: &str = "all";

/// The first seeds are listed, each under the domains in which it lifts opinions by this share of the most that it does in any.
const LISTED_SEEDS: usize = 10;
const MAIN_SHARE: f64 = 0.5;

const UNREACHED: u32 = u32::MAX;

struct Study<'a> {
    data: &'a Data,
    analysis: Analysis<'a>,
    domains: Option<&'a Attribute>,
    seeds: Vec<u32>,
    /// For each user, whether it votes for the target: without the seeds, and with them.
    before: Vec<bool>,
    after: Vec<bool>,
}

pub fn run(lab: &Lab) -> Result<Findings> {
    let mut findings = Findings::default();
    let own = lab.papers_own("dblp")?;
    if own.as_ref().is_none_or(|own| own.source.provenance != Provenance::PapersOwn) {
        findings.headlines.push("The paper's own DBLP was not at hand; reproduce --fetch gets it.".into());
    }
    for data in own.into_iter().chain([lab.data("dblp")?]) {
        let run = lab.run(&Task::new(&data, "plurality", RECOMMENDED)?)?;
        if !run.skipped.is_empty() {
            findings.remarks.push(format!("On {}, {RECOMMENDED} was skipped: {}.", data.label(), run.skipped));
            continue;
        }
        let study = Study::new(&data, run.seeds)?;
        study.by_domain(&mut findings)?;
        study.by_distance(&mut findings);
        study.overall(&mut findings);
    }
    Ok(findings)
}

impl<'a> Study<'a> {
    fn new(data: &'a Data, seeds: Vec<u32>) -> Result<Self> {
        let analysis = Analysis::new(&data.election, data.question("plurality")?);
        let votes = |seeds: &[u32]| {
            let opinions = analysis.opinions(seeds)?;
            let is_first = |user: usize| analysis.question().rule().rank(&opinions, data.target, user) == 1;
            Ok::<Vec<bool>, anyhow::Error>((0..data.users()).map(is_first).collect())
        };
        let attribute = |name: &str| data.election.attributes().find(|attribute| attribute.name() == name);
        Ok(Self {
            data,
            domains: attribute("domains").or_else(|| attribute("domain")),
            before: votes(&[])?,
            after: votes(&seeds)?,
            seeds,
            analysis,
        })
    }

    /// The claims on the whole vote.
    fn overall(&self, findings: &mut Findings) {
        let Data { source, .. } = self.data;
        let users = self.data.users() as f64;
        let [before, after] =
            [&self.before, &self.after].map(|votes| votes.iter().filter(|&&vote| vote).count() as f64);
        findings.claim(source, datasets::voters_without_seeds(before, users));
        findings.claim(source, datasets::share_with_seeds(before / users, after / users));
        findings.headlines.push(format!(
            "In the case study on {}, {} seeds by {RECOMMENDED} raise the target's share of the vote from {:.1}% to {:.1}%. \
             The paper has 21.8% and 72.7%.",
            source.label,
            self.seeds.len(),
            100.0 * before / users,
            100.0 * after / users
        ));
    }

    fn members(&self, domain: &str) -> Vec<usize> {
        let is_in = |user: usize| {
            self.domains.is_some_and(|domains| domains.label(user as u32).split('+').any(|own| own == domain))
        };
        (0..self.data.users()).filter(|&user| domain == EVERYBODY || is_in(user)).collect()
    }

    /// For each domain, the first seeds that influence it most, each seed taken alone.
    fn seeds_by_domain(&self) -> Result<Vec<Vec<String>>> {
        let members = DOMAINS.map(|domain| self.members(domain));
        let opinions =
            |seeds: &[u32]| Ok::<_, anyhow::Error>(self.analysis.opinions(seeds)?.swap_remove(self.data.target));
        let before = opinions(&[])?;
        let mut listed = vec![Vec::new(); DOMAINS.len()];
        for &seed in self.seeds.iter().take(LISTED_SEEDS) {
            let after = opinions(&[seed])?;
            let lift = |members: &Vec<usize>| {
                members.iter().filter(|&&user| user != seed as usize).map(|&user| after[user] - before[user]).sum()
            };
            let lifts: Vec<f64> = members.iter().map(lift).collect();
            let most = lifts.iter().copied().fold(0.0, f64::max);
            for (names, _) in listed.iter_mut().zip(lifts).filter(|&(_, lift)| lift > 0.0 && lift >= MAIN_SHARE * most)
            {
                names.push(self.data.election.users().id(seed).into_owned());
            }
        }
        Ok(listed)
    }

    fn by_domain(&self, findings: &mut Findings) -> Result<()> {
        let data = self.data;
        let shares = ["% without seeds", "paper's % without", "% with seeds", "paper's % with"];
        let mut table =
            Table::new(["domain", "users"].into_iter().chain(shares).chain(["first seeds that influence it most"]));
        let seeds = self.seeds_by_domain()?;
        let mut names = Vec::new();
        let mut bars = [Vec::new(), Vec::new()];
        for (row, (domain, [printed_before, printed_after])) in
            DOMAINS.into_iter().chain([EVERYBODY]).zip(PRINTED).enumerate()
        {
            let members = self.members(domain);
            if members.is_empty() {
                continue;
            }
            let percent = |votes: &[bool]| {
                100.0 * members.iter().filter(|&&user| votes[user]).count() as f64 / members.len() as f64
            };
            let (before, after) = (percent(&self.before), percent(&self.after));
            let figures = [before, printed_before, after, printed_after];
            let listed = seeds.get(row).map(|names| names.join("; "));
            table.push(
                [domain.to_owned(), cell(members.len() as f64)].into_iter().chain(figures.map(cell)).chain(listed),
            );
            bars[0].push((names.len() as f64, before));
            bars[1].push((names.len() as f64, after));
            names.push(domain);
        }
        let mut chart =
            Chart::bars(data.title("Figure 4", "Users who vote for the target"), "domain", "percent", names);
        for (name, points) in ["without seeds", "with seeds"].into_iter().zip(bars) {
            chart.add(name, points);
        }
        findings.figure("Figure 4", &data.name, &chart);
        findings.table(
            "Table IV",
            &data.name,
            data.label(),
            format!("{RECOMMENDED}, plurality, k = {}, t = 20", self.seeds.len()),
            table,
        );
        if self.domains.is_none() {
            findings.remarks.push(format!("{} does not give its users' domains.", data.label()));
        }
        Ok(())
    }

    /// The users who are the target and its rival. In a stand-in the two with the largest audiences are taken for them.
    fn candidates(&self) -> Option<[u32; 2]> {
        let Data { election, target, source, .. } = self.data;
        if source.provenance == Provenance::Synthetic {
            let degrees = baselines::degree(election.campaigns()[*target].influence());
            let mut users: Vec<u32> = (0..degrees.len() as u32).collect();
            users.sort_by(|&a, &b| degrees[b as usize].total_cmp(&degrees[a as usize]));
            return users.first_chunk().copied();
        }
        let user = |candidate: usize| election.users().find(election.campaigns().get(candidate)?.name());
        Some([user(*target)?, user(usize::from(*target == 0))?])
    }

    fn by_distance(&self, findings: &mut Findings) {
        let data = self.data;
        let Some(candidates) = self.candidates() else {
            findings
                .remarks
                .push(format!("{} does not say which users the candidates are, so it has no distances.", data.label()));
            return;
        };
        let [to_target, to_rival] =
            candidates.map(|user| hops_from(data.election.campaigns()[data.target].influence(), user));
        let changed: Vec<usize> = (0..data.users()).filter(|&user| self.after[user] && !self.before[user]).collect();
        let mut table =
            Table::new(["those who change their minds", "percent", "paper's percent", "mean hops to the nearer"]);
        let mut percentages = [0.0; 3];
        let kinds = [("nearer to the target", -1), ("nearer to the rival", 1), ("as near to both", 0)];
        for (row, (name, sign)) in kinds.into_iter().enumerate() {
            let users = || changed.iter().filter(|&&user| to_target[user].cmp(&to_rival[user]) as i8 == sign);
            percentages[row] = 100.0 * users().count() as f64 / changed.len() as f64;
            let hops: Vec<u32> =
                users().map(|&user| to_target[user].min(to_rival[user])).filter(|&hops| hops != UNREACHED).collect();
            let mean = hops.iter().copied().map(f64::from).sum::<f64>() / hops.len() as f64;
            table.push([name.to_owned(), cell(percentages[row]), cell(DISTANCES[row]), cell(mean)]);
        }
        let ids = candidates.map(|user| data.election.users().id(user));
        let parameters = format!("seeds by {RECOMMENDED}; the target is the user {}, and the rival {}", ids[0], ids[1]);
        findings.table("Section VIII-B", &format!("{} distances", data.name), data.label(), parameters, table);
        findings.claim(&data.source, datasets::distances(percentages));
    }
}

/// Co-authorship goes both ways, so it does not matter which way the edges are followed.
fn hops_from(influence: &Influence, start: u32) -> Vec<u32> {
    let mut hops = vec![UNREACHED; influence.users()];
    hops[start as usize] = 0;
    let mut queue = VecDeque::from([start]);
    while let Some(user) = queue.pop_front() {
        for &other in influence.influencers(user).0 {
            if hops[other as usize] == UNREACHED {
                hops[other as usize] = hops[user as usize] + 1;
                queue.push_back(other);
            }
        }
    }
    hops
}
