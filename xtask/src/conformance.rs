//! Checks the readers against real files whose counts are known.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::Args;
use fjvote::ReadOptions;

/// Read every file that a folder's README.md lists, and compare the counts of users and edges
///
/// The README has a table whose rows are: files in backticks | users | edges | notes. A file whose name
/// says nodes or vertices is read as the table of the first file. `*` matches any text. Where the notes say
/// that the CSV is undirected, it is read so.
#[derive(Args)]
pub struct Conformance {
    folder: PathBuf,
}

impl Conformance {
    pub fn run(&self) -> Result<()> {
        let readme = self.folder.join("README.md");
        let text = std::fs::read_to_string(&readme).with_context(|| format!("cannot read {}", readme.display()))?;
        let (mut passed, mut failed) = (0, 0);
        for line in text.lines() {
            let cells: Vec<&str> = line.split('|').map(str::trim).collect();
            let count = |column: usize| cells.get(column)?.replace(',', "").parse::<usize>().ok();
            let Some(expected) = count(2).zip(count(3)) else { continue };
            let (tables, networks): (Vec<_>, Vec<_>) =
                self.files(cells[1])?.into_iter().partition(|path| is_table(path));
            for (index, network) in networks.iter().enumerate() {
                let mut options = ReadOptions::default();
                options.undirected =
                    line.contains("CSV is undirected") && network.extension().is_some_and(|ending| ending == "csv");
                for table in [None].into_iter().chain(tables.iter().filter(|_| index == 0).map(Some)) {
                    let found = counts(network, table, options.clone());
                    let good = found.as_ref().is_ok_and(|&found| found == expected);
                    let with = table.map_or(String::new(), |table| format!(" with {}", table.display()));
                    println!(
                        "{} {}{with}: {found:?}, expected {expected:?}",
                        if good { "ok  " } else { "FAIL" },
                        network.display()
                    );
                    *if good { &mut passed } else { &mut failed } += 1;
                }
            }
        }
        println!("conformance: {passed} passed, {failed} failed");
        ensure!(failed == 0 && passed > 0, "the readers do not give the counts in {}", readme.display());
        Ok(())
    }

    /// The files in a cell. Later names are in the folder of the first.
    fn files(&self, cell: &str) -> Result<Vec<PathBuf>> {
        let names: Vec<&str> = cell.split('`').skip(1).step_by(2).collect();
        let home =
            self.folder.join(names.first().and_then(|name| Path::new(name).parent()).context("a row names no file")?);
        let mut present: Vec<PathBuf> = home.read_dir()?.map(|entry| Ok(entry?.path())).collect::<Result<_>>()?;
        present.sort();
        let mut files = Vec::new();
        for name in names.iter().filter_map(|name| name.rsplit('/').next()) {
            let known = files.len();
            let matches = |file: &str| {
                name.split_once('*').map_or(file == name, |(start, end)| file.starts_with(start) && file.ends_with(end))
            };
            files.extend(
                present
                    .iter()
                    .filter(|path| path.file_name().is_some_and(|file| matches(&file.to_string_lossy())))
                    .cloned(),
            );
            ensure!(files.len() > known, "{} has no file {name}", home.display());
        }
        Ok(files)
    }
}

fn is_table(path: &Path) -> bool {
    path.file_name().is_some_and(|name| ["nodes", "vertices"].iter().any(|word| name.to_string_lossy().contains(word)))
}

/// A table is read with the first column that will do as its labels.
fn counts(network: &Path, table: Option<&PathBuf>, mut options: ReadOptions) -> Result<(usize, usize), String> {
    options.opinions = table.cloned();
    let mut read = |column: usize| {
        options.label = table.map(|_| column.to_string());
        fjvote::read(network, &options)
            .map(|dataset| (dataset.users().len(), dataset.edge_count()))
            .map_err(|error| error.to_string())
    };
    read(2).or_else(|_| read(3))
}
