//! Time and memory on the cumulative score, against the size of the graph.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::Result;
use clap::{Args, ValueEnum};
use fjvote::graph::Silent;
use fjvote::report::{Chart, Table};
use fjvote::select::{Contest, Optimizer, Walks};
use fjvote::{Budget, Campaign, Election, Influence, Method, Question, Score, Users};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use serde::{Deserialize, Serialize};

use super::known;
use crate::datasets::synthetic::paper_dataset;
use crate::measure::measure;
use crate::reproduce::claims::times;
use crate::reproduce::data::Data;
use crate::reproduce::findings::{Findings, cell};
use crate::reproduce::lab::{Deadline, Lab, Task};
use crate::reproduce::repeated::{REPEATS, Repeated};
use crate::reproduce::textbook;

const DATASET: &str = "twitter-distancing";

/// The paper's subgraphs have 1 to 6 times this share of the users, which is half a million.
const SIZES: usize = 6;
const SMALLEST_SHARE: f64 = 500_000.0 / 3_244_762.0;

/// The paper's DM holds all its memory from its first sweep on, and would take days, so it is stopped after this.
const TEXTBOOK_TIME: Duration = Duration::from_millis(500);

/// What is measured.
#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Contender {
    Auto,
    Dm,
    Rw,
    Rs,
    #[value(name = textbook::NAME)]
    PapersDm,
}

impl Contender {
    fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Dm => "dm",
            Self::Rw => "rw",
            Self::Rs => "rs",
            Self::PapersDm => textbook::NAME,
        }
    }
}

/// One selection and nothing else, in a process of its own, so that its peak memory can be told. Prints the seconds.
#[derive(Args)]
pub struct Probe {
    snapshot: PathBuf,
    seeds: usize,
    contender: Contender,
}

impl Probe {
    pub fn run(&self) -> Result<()> {
        let dataset = fjvote::read(&self.snapshot, &Default::default())?;
        let election = dataset.election()?;
        let question = Question::new(0).with_score(Score::Cumulative);
        let budget = Budget::Seeds(self.seeds);
        let start = Instant::now();
        let optimizer = match self.contender {
            Contender::Auto => Optimizer::Auto,
            Contender::Dm => Optimizer::Exact,
            Contender::Rw => Optimizer::RandomWalks(Walks::default()),
            Contender::Rs => Optimizer::Sketches(Walks::default()),
            Contender::PapersDm => {
                let deadline = Deadline::after(TEXTBOOK_TIME);
                textbook::greedy(&election.campaigns()[0], question.horizon(), self.seeds, &deadline);
                println!("{}", start.elapsed().as_secs_f64());
                return Ok(());
            }
        };
        let selected = match optimizer.select_alone(election, &question, budget, &Silent).transpose() {
            Some(selected) => selected,
            None => Contest::new(election, &question, &Silent)?.select(&optimizer, budget),
        };
        println!("{}", selected.map_or_else(|error| error.to_string(), |_| start.elapsed().as_secs_f64().to_string()));
        Ok(())
    }
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct Probed {
    seconds: Option<Repeated>,
    megabytes: Option<Repeated>,
    skipped: String,
}

fn probe(lab: &Lab, snapshot: &Path, seeds: usize, contender: Contender) -> Result<Probed> {
    let mut command = Command::new(std::env::current_exe()?);
    command.arg("probe").arg(snapshot).arg(seeds.to_string()).arg(contender.name());
    let (mut seconds, mut megabytes) = ([0.0; REPEATS], [0.0; REPEATS]);
    for repeat in 0..REPEATS {
        let process = measure(&command, Some(lab.size.time_limit))?;
        let said = process.stdout.trim();
        let Ok(taken) = said.parse() else {
            let skipped = if process.timed_out {
                format!("passed the time limit of {} s", lab.size.time_limit)
            } else {
                said.into()
            };
            return Ok(Probed { skipped, ..Probed::default() });
        };
        seconds[repeat] = taken;
        megabytes[repeat] = process.megabytes;
    }
    // Some systems do not tell a peak.
    let megabytes = Some(Repeated::of(megabytes)).filter(|peak| peak.least > 0.0);
    let seconds = (contender != Contender::PapersDm).then(|| Repeated::of(seconds));
    Ok(Probed { seconds, megabytes, skipped: String::new() })
}

/// Each subgraph is of the first so many of these.
fn shuffled_users(data: &Data) -> Vec<u32> {
    let mut users: Vec<u32> = (0..data.users() as u32).collect();
    users.shuffle(&mut rand_pcg::Pcg64Dxsm::seed_from_u64(1));
    users
}

/// The campaign among these users alone.
fn induced(campaign: &Campaign, users: &[u32]) -> Result<Election> {
    let mut number = vec![None; campaign.opinions().len()];
    (0..).zip(users).for_each(|(new, &old)| number[old as usize] = Some(new));
    let edges = campaign
        .influence()
        .edges()
        .filter_map(|(from, to, weight)| Some((number[from as usize]?, number[to as usize]?, weight)));
    let pick = |values: &[f64]| users.iter().map(|&user| values[user as usize]).collect::<Vec<_>>();
    let campaign = Campaign::new(
        campaign.name(),
        Influence::from_edges(users.len(), edges)?,
        pick(campaign.opinions()),
        pick(campaign.stubbornness()),
    )?;
    Ok(Election::new(Users::numbered(users.len())?, vec![campaign])?)
}

/// One contender at each size.
struct Series {
    contender: Contender,
    probes: Vec<Probed>,
}

impl Series {
    fn name(&self) -> &'static str {
        self.contender.name()
    }
}

/// Each contender on each of some elections of these rising `sizes`. `kind` tells the elections from any others.
fn measure_all(
    lab: &Lab,
    kind: &str,
    sizes: &[usize],
    contenders: &[Contender],
    election_of: impl Fn(usize) -> Result<Election>,
) -> Result<Vec<Series>> {
    let scratch = tempfile::tempdir()?;
    let snapshot = scratch.path().join("election.fjv");
    let mut all: Vec<Series> = contenders.iter().map(|&contender| Series { contender, probes: Vec::new() }).collect();
    for &size in sizes {
        fjvote::io::write_snapshot(&election_of(size)?.into(), &snapshot)?;
        for series in &mut all {
            let probed = lab.resume.remember(&format!("scale {kind} {size} {}", series.name()), || {
                if series.probes.iter().any(|probed| !probed.skipped.is_empty()) {
                    return Ok(Probed { skipped: "a smaller graph was skipped".into(), ..Probed::default() });
                }
                probe(lab, &snapshot, lab.size.seeds.min(size), series.contender)
            })?;
            series.probes.push(probed);
        }
    }
    Ok(all)
}

/// The paper's six sizes, for data of this many users.
fn sizes_for(users: f64) -> [usize; SIZES] {
    std::array::from_fn(|index| ((index + 1) as f64 * SMALLEST_SHARE * users).ceil() as usize)
}

fn table_of(all: &[Series], sizes: &[usize]) -> Table {
    let mut table = Table::new(["users", "method", "seconds", "least", "most", "peak MB", "skipped"]);
    for series in all {
        for (&size, Probed { seconds, megabytes, skipped }) in sizes.iter().zip(&series.probes) {
            let times =
                [seconds.map(|time| time.median), seconds.map(|time| time.least), seconds.map(|time| time.most)];
            let rest = [cell(megabytes.map(|peak| peak.median)), skipped.clone()];
            table.push([cell(size as f64), series.name().into()].into_iter().chain(times.map(cell)).chain(rest));
        }
    }
    table
}

pub fn run(lab: &Lab) -> Result<Findings> {
    let data = lab.data(DATASET)?;
    let mut findings = Findings::default();
    let (sizes, users) = (sizes_for(data.users() as f64), shuffled_users(&data));
    let subgraph = |size: usize| induced(&data.election.campaigns()[data.target], &users[..size]);
    let all = measure_all(lab, "subgraph", &sizes, Contender::value_variants(), subgraph)?;

    let mut seconds = time_chart(&data, "Figure 17a");
    let mut memory =
        Chart::lines(data.title("Figure 17b", "Peak memory of the process"), "users", "MB (log scale)").with_log_y();
    for series in &all {
        seconds.add(series.name(), known(&sizes, &series.probes, |probed| Some(probed.seconds?.median)));
        memory.add(series.name(), known(&sizes, &series.probes, |probed| Some(probed.megabytes?.median)));
    }
    let parameters =
        format!("cumulative, k = {}, t = 20, on subgraphs of random users; {REPEATS} runs each", lab.seeds(&data));
    findings.table("Figure 17", "scale", data.label(), parameters, table_of(&all, &sizes));
    findings.figure("Figure 17a", "time", &seconds);
    findings.figure("Figure 17b", "memory", &memory);

    let probes = |wanted: Contender| {
        all.iter().find(|series| series.contender == wanted).map_or(&[][..], |series| &series.probes)
    };
    let peaks =
        [Contender::PapersDm, Contender::Rs, Contender::Rw].map(|contender| probes(contender)[SIZES - 1].megabytes);
    findings.claim(&data.source, times::memory_order(peaks));
    at_constant_density(lab, &mut findings)?;
    as_in_the_paper(lab, &mut findings)?;
    Ok(findings)
}

/// The growth of the times of `rw` and `rs`, from a stand-in of the smallest size to one of the largest.
fn at_constant_density(lab: &Lab, findings: &mut Findings) -> Result<()> {
    let paper = paper_dataset(DATASET)?;
    let [smallest, .., largest] = sizes_for(lab.size.scale * paper.users as f64);
    let stand_in = |users: usize| Data::stand_in(paper, users as f64 / paper.users as f64);
    let target_alone = |users: usize| {
        let Data { election, target, .. } = stand_in(users)?;
        Ok(election.with_campaigns(vec![election.campaigns()[target].clone()])?)
    };
    let all = measure_all(lab, "stand-in", &[smallest, largest], &[Contender::Rw, Contender::Rs], target_alone)?;
    let source = stand_in(largest)?.source;
    for series in &all {
        let power = times::power(series.probes[0].seconds, series.probes[1].seconds, largest as f64 / smallest as f64);
        findings.claim(&source, times::is_almost_linear(series.name(), power));
    }
    let parameters = format!("cumulative, k = {}, t = 20, with the same edges for each user", lab.size.seeds);
    findings.table("As Figure 17", "constant density", &source.label, parameters, table_of(&all, &[smallest, largest]));
    findings.remarks.push(
        "In a small subgraph of random users hardly anybody has an edge. fjvote draws equal walks only once, so the walks of \
         such users cost it almost nothing, and its times in Figure 17a grow faster than the paper's program's would. The \
         claims on rw and rs are therefore tested on stand-ins that have the same number of edges for each user."
            .into(),
    );
    Ok(())
}

fn time_chart(data: &Data, number: &str) -> Chart {
    Chart::lines(data.title(number, "Time to choose the seeds"), "users", "seconds (log scale)").with_log_y()
}

/// The paper's DM to its end, on six subgraphs of a stand-in that it can manage. Their edges grow as the square of their users.
fn as_in_the_paper(lab: &Lab, findings: &mut Findings) -> Result<()> {
    let whole = lab.textbook_data(DATASET)?;
    let users = shuffled_users(&whole);
    let subgraph = |sixths: usize| {
        let election = induced(&whole.election.campaigns()[whole.target], &users[..sixths * users.len() / SIZES])?;
        Ok(Data { target: 0, ..whole.variant(&format!("part {sixths}"), election) })
    };
    let graphs: Vec<Data> = (1..=SIZES).map(subgraph).collect::<Result<_>>()?;
    let sizes: Vec<usize> = graphs.iter().map(Data::users).collect();
    let largest = &graphs[SIZES - 1];
    let mut chart = time_chart(largest, "As Figure 17a");
    for (method, name) in [(Method::Dm, textbook::NAME), (Method::Rs, "rs, on one thread")] {
        let time = |data: &Data| lab.time_as_in_the_paper(&Task::new(data, "cumulative", method)?);
        let times: Vec<Option<Repeated>> = graphs.iter().map(time).collect::<Result<_>>()?;
        chart.add(name, known(&sizes, &times, |time| Some((*time)?.median)));
        if method == Method::Dm {
            let power = times::power(times[0], times[SIZES - 1], largest.users() as f64 / sizes[0] as f64);
            findings.claim(&largest.source, times::greedy_is_cubic(power));
        }
    }
    findings.figure("As Figure 17a", "small", &chart);
    findings.remarks.push(
        "dm starts from bounds that the paper's DM does not have. That one sweeps once for every user, so it is timed on \
         small stand-ins, and on the large graphs only its memory is measured."
            .into(),
    );
    Ok(())
}
