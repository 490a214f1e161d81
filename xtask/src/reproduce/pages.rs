//! The results folder: CSV and Markdown tables, SVG figures, and the index page.

use std::io::Write;
use std::path::Path;

use anyhow::Result;
use fjvote::io::{CsvWriter, OutputFile};
use fjvote::report::{Table, escape, html};

use super::experiments::Experiment;
use super::findings::{Claim, Findings, Sheet};
use super::lab::Lab;

fn caption(sheet: &Sheet, commit: &str) -> String {
    format!("Data: {}. Parameters: {}. Commit: {commit}.", sheet.data, sheet.parameters)
}

fn write(path: &Path, text: &str) -> Result<()> {
    Ok(OutputFile::write(path, |out| out.write_all(text.as_bytes()))?)
}

fn write_sheet(folder: &Path, sheet: &Sheet, commit: &str) -> Result<()> {
    write(
        &folder.join(format!("{}.md", sheet.name)),
        &format!("{}\n\n{}", caption(sheet, commit), sheet.table().to_markdown()),
    )?;
    Ok(OutputFile::write(folder.join(format!("{}.csv", sheet.name)), |out| {
        let mut csv = CsvWriter::new(out);
        csv.row(sheet.header.iter().map(String::as_str).chain(["data", "parameters", "commit"]))?;
        for row in &sheet.rows {
            row.iter()
                .try_for_each(|cell| if let Ok(number) = cell.parse() { csv.number(number) } else { csv.text(cell) })?;
            csv.row([&sheet.data, &sheet.parameters, commit])?;
        }
        Ok(())
    })?)
}

pub fn write_files(folder: &Path, findings: &Findings, commit: &str) -> Result<()> {
    std::fs::create_dir_all(folder)?;
    findings.sheets.iter().try_for_each(|sheet| write_sheet(folder, sheet, commit))?;
    findings.figures.iter().try_for_each(|(name, svg)| write(&folder.join(format!("{name}.svg")), svg))
}

pub fn write_index(folder: &Path, done: &[(&Experiment, Findings)], lab: &Lab) -> Result<()> {
    let mut claims = Table::new(["experiment", "claim", "paper", "ours", "tested on", "verdict"]);
    for (experiment, findings) in done {
        for Claim { text, paper, ours, data, verdict } in &findings.claims {
            claims.push([experiment.name, text, paper, ours, data, verdict]);
        }
    }
    let parameters = format!("{} sizes, with a limit of {} s for each answer", lab.size.name, lab.size.time_limit);
    let sheet = Sheet {
        name: "claims".into(),
        data: "as each row says".into(),
        parameters,
        header: claims.header().to_vec(),
        rows: claims.rows().to_vec(),
    };
    write_sheet(folder, &sheet, &lab.commit)?;

    let mut body = format!(
        "<h1>Voting-based opinion maximization, reproduced</h1><p>The experiments of Saha, Ke, Khan and Lakshmanan (ICDE 2023), with \
         fjvote's own method, auto, beside theirs. Data called synthetic is made up: it can test a claim about the methods, but not one about the paper's datasets.</p>\
         <h2>Claims</h2><p class=\"small\">{}</p>{}",
        escape(&caption(&sheet, &lab.commit)),
        claims.to_html()
    );
    for (Experiment { name, title, .. }, findings) in done {
        let figures: String = findings
            .figures
            .iter()
            .map(|(figure, _)| format!("<img src=\"{name}/{figure}.svg\" alt=\"{figure}\">"))
            .collect();
        body += &format!("<h2 id=\"{name}\">{}</h2><div class=\"figures\">{figures}</div>", escape(title));
        for sheet in &findings.sheets {
            let (file, open) = (format!("{name}/{}", sheet.name), if sheet.rows.len() <= 12 { " open" } else { "" });
            let links = format!("<a href=\"{file}.csv\">CSV</a>, <a href=\"{file}.md\">Markdown</a>");
            body += &format!(
                "<details{open}><summary>{}</summary><p class=\"small\">{} {links}</p>{}</details>",
                sheet.name,
                escape(&caption(sheet, &lab.commit)),
                sheet.table().to_html()
            );
        }
    }
    write(&folder.join("index.html"), &html::page("Voting-based opinion maximization, reproduced", &body))
}
