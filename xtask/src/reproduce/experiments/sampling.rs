//! The score and the time against ε and ρ.

use anyhow::Result;
use fjvote::report::{Chart, Table};
use fjvote::{Budget, Method, Sampling};

use super::{RUN_COLUMNS, cells_of};
use crate::reproduce::claims::{parameters, times};
use crate::reproduce::data::Data;
use crate::reproduce::findings::{Findings, cell};
use crate::reproduce::lab::{Lab, Run, Task};
use crate::reproduce::verdict::Check;

/// A method over the values of one parameter, from cheap to dear.
struct Sweep<'a> {
    figure: u32,
    method: Method,
    data: &'a Data,
    score: &'a str,
    parameter: &'a str,
    values: &'a [f64],
    set: fn(&mut Sampling, f64),
}

impl Sweep<'_> {
    fn task(&self, value: f64) -> Result<Task<'_>> {
        let mut task = Task::new(self.data, self.score, self.method)?;
        (self.set)(&mut task.sampling, value);
        Ok(task)
    }

    fn gain(&self, lab: &Lab, value: f64) -> Result<Option<f64>> {
        Ok(lab.run(&self.task(value)?)?.gain)
    }

    /// The claim that the stricter of two values costs time.
    fn stricter_is_slower(&self, lab: &Lab, loose: f64, strict: f64) -> Result<Check> {
        let seeds = lab.seeds(self.data);
        let [at_loose, at_strict] = lab.times([(&self.task(loose)?, seeds), (&self.task(strict)?, seeds)])?;
        Ok(times::stricter_is_slower(&format!("{} = {loose} to {strict}", self.parameter), at_loose, at_strict))
    }

    /// The share of the walks that are from users whose λ is at the cap, unless the method gives no answer.
    fn capped_share(&self, lab: &Lab, value: f64) -> Result<Option<f64>> {
        let task = self.task(value)?;
        lab.resume.remember(&format!("{} capped", task.key()), || {
            let deadline = lab.deadline(1);
            let analysis = task.analysis().with_method(self.method).with_monitor(&deadline);
            let sizes = analysis.select(Budget::Seeds(lab.seeds(self.data))).ok().and_then(|answer| answer.sampling);
            Ok(sizes.map(|sizes| {
                let (_, cap) = sizes.walks_per_user;
                sizes.capped_users as f64 * f64::from(cap) / sizes.walks as f64
            }))
        })
    }

    fn by_auto(&self, lab: &Lab) -> Result<Run> {
        lab.run(&Task::new(self.data, self.score, Method::Auto)?)
    }

    /// Its table and figures, with auto as the level to reach.
    fn show(&self, lab: &Lab, findings: &mut Findings) -> Result<()> {
        let Self { figure, method, data, score, parameter, values, .. } = *self;
        let runs: Vec<Run> = values.iter().map(|&value| lab.run(&self.task(value)?)).collect::<Result<_>>()?;
        let auto = self.by_auto(lab)?;
        let mut table = Table::new(["method", parameter].into_iter().chain(RUN_COLUMNS));
        for (&value, run) in values.iter().zip(&runs) {
            table.push([method.to_string(), cell(value)].into_iter().chain(cells_of(run)));
        }
        table.push(["auto".to_owned(), String::new()].into_iter().chain(cells_of(&auto)));
        findings.table(
            &format!("Figure {figure}"),
            score,
            data.label(),
            format!("{score}, k = {}, t = 20", lab.seeds(data)),
            table,
        );

        let mut draw = |panel: char, name: &str, what: &str, shape: fn(Chart) -> Chart, of: fn(&Run) -> Option<f64>| {
            let number = format!("Figure {figure}{panel}");
            let mut chart = shape(Chart::lines(data.title(&number, &format!("{what} {score} score")), parameter, name));
            chart.add(method.name(), values.iter().zip(&runs).filter_map(|(&value, run)| Some((value, of(run)?))));
            chart.add_level("auto", of(&auto).unwrap_or(f64::NAN));
            findings.figure(&number, name, &chart);
        };
        draw('a', "score", "The", |chart| chart, |run| run.score);
        draw('a', "gain", "Gain in the", Chart::with_zero, |run| run.gain);
        draw('b', "seconds", "Time on the", Chart::with_zero, |run| run.seconds);
        Ok(())
    }
}

pub fn epsilon(lab: &Lab) -> Result<Findings> {
    let data = lab.data("twitter-election")?;
    let sweep = Sweep {
        figure: 15,
        method: Method::Rs,
        data: &data,
        score: "cumulative",
        parameter: "ε",
        values: &[0.3, 0.25, 0.2, 0.15, 0.1, 0.05],
        set: |sampling, epsilon| sampling.epsilon = epsilon,
    };
    let mut findings = Findings::default();
    sweep.show(lab, &mut findings)?;
    findings.claim(&data.source, parameters::epsilon_matters(sweep.gain(lab, 0.1)?, sweep.gain(lab, 0.2)?));
    findings.claim(&data.source, sweep.stricter_is_slower(lab, 0.3, 0.05)?);
    Ok(findings)
}

pub fn rho(lab: &Lab) -> Result<Findings> {
    let data = lab.data("twitter-distancing")?;
    let sweep = Sweep {
        figure: 16,
        method: Method::Rw,
        data: &data,
        score: "plurality",
        parameter: "ρ",
        values: &[0.75, 0.8, 0.85, 0.9, 0.95],
        set: |sampling, rho| sampling.rho = rho,
    };
    let mut findings = Findings::default();
    sweep.show(lab, &mut findings)?;
    findings
        .remarks
        .push("λ has a cap, which the memory limit can lower. For users at the cap, ρ changes nothing.".into());
    let gains = [sweep.gain(lab, 0.75)?, sweep.gain(lab, 0.9)?, sweep.gain(lab, 0.95)?];
    let checks =
        [parameters::rho_levels_off(gains, sweep.by_auto(lab)?.gain), sweep.stricter_is_slower(lab, 0.75, 0.95)?];
    let capped_share = sweep.capped_share(lab, 0.75)?;
    for check in checks {
        findings.claim(&data.source, parameters::unless_capped(check, capped_share));
    }
    Ok(findings)
}
