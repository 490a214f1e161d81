//! The files of the results folder: tables as CSV and Markdown, and figures as SVG.

use std::io::Write;
use std::path::Path;

use anyhow::Result;
use fjvote::io::{CsvWriter, OutputFile};

use super::findings::{Findings, Sheet, file_stem};

pub fn caption(sheet: &Sheet, commit: &str) -> String {
    format!("Data: {}. Parameters: {}. Commit: {commit}.", sheet.data, sheet.parameters)
}

pub fn write(path: &Path, text: &str) -> Result<()> {
    Ok(OutputFile::write(path, |out| out.write_all(text.as_bytes()))?)
}

pub fn write_sheet(folder: &Path, stem: &str, sheet: &Sheet, commit: &str) -> Result<()> {
    write(
        &folder.join(format!("{stem}.md")),
        &format!("{}\n\n{}", caption(sheet, commit), sheet.table().to_markdown()),
    )?;
    Ok(OutputFile::write(folder.join(format!("{stem}.csv")), |out| {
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
    for sheet in &findings.sheets {
        write_sheet(folder, &file_stem(&sheet.number, &sheet.name), sheet, commit)?;
    }
    for figure in &findings.figures {
        write(&folder.join(file_stem(&figure.number, &figure.name) + ".svg"), &figure.svg)?;
    }
    Ok(())
}
