use std::path::PathBuf;

use anyhow::Result;
use clap::{Args, ValueEnum};
use fjvote::Monitor;
use fjvote::io::{opinions_path, write_csv, write_folder, write_snapshot};

use super::job::Files;
use crate::console::{Console, Usage};
use crate::flags::InputFlags;

/// Write the input as a .fjv snapshot, as CSV, or as a folder in the authors' layout
#[derive(Args)]
#[command(after_help = "\
Examples:
  fjvote convert edges.csv.gz --opinions people.csv --label party -o town.fjv
  fjvote convert town.fjv -o town.csv      # also writes town.opinions.csv
  fjvote convert town.fjv -o town/")]
pub struct Convert {
    /// What to write: NAME.fjv, NAME.csv, or a folder's name
    #[arg(short, long, value_name = "OUT", help_heading = "Request")]
    output: PathBuf,
    /// The format to write [default: by the ending of OUT]
    #[arg(long, value_name = "FORMAT", help_heading = "Request")]
    to: Option<Kind>,
    #[command(flatten)]
    input: InputFlags,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Kind {
    Fjv,
    Csv,
    Folder,
}

impl Convert {
    pub fn run(&self, console: &Console) -> Result<()> {
        let kind = self.kind()?;
        let mut outputs = vec![self.output.clone()];
        outputs.extend((kind == Kind::Csv).then(|| opinions_path(&self.output)));
        Files { inputs: self.input.paths(), outputs: outputs.clone() }.check()?;
        let loaded = self.input.load(console)?;
        let dataset = &loaded.dataset;
        console.notes(&loaded.notes);
        console.progress("writing", 0, 0);
        match kind {
            Kind::Fjv => write_snapshot(dataset, &self.output)?,
            Kind::Csv => write_csv(dataset, &self.output)?,
            Kind::Folder => write_folder(dataset.election()?, &self.output)?,
        }
        outputs.truncate(if dataset.campaigns().is_empty() { 1 } else { 2 });
        let names: Vec<String> = outputs.iter().map(|path| path.display().to_string()).collect();
        let (users, edges, candidates) = (dataset.users().len(), dataset.edge_count(), dataset.campaigns().len());
        let said = format!("Wrote {} ({users} users, {edges} edges, {candidates} candidates).\n", names.join(" and "));
        console.print(&serde_json::json!({"outputs": names, "users": users, "edges": edges}), || said)
    }

    fn kind(&self) -> Result<Kind, Usage> {
        let is_folder = self.output.is_dir() || self.output.to_string_lossy().ends_with(std::path::is_separator);
        let ending =
            self.output.extension().filter(|_| !is_folder).map(|ending| ending.to_string_lossy().to_lowercase());
        match (self.to, ending.as_deref()) {
            (Some(kind), _) => Ok(kind),
            (None, Some("fjv")) => Ok(Kind::Fjv),
            (None, Some("csv")) => Ok(Kind::Csv),
            (None, None) if self.output.as_os_str() != "-" => Ok(Kind::Folder),
            _ => Err(Usage(format!(
                "cannot tell what to write to {}; end it in .fjv, .csv or /, or use --to",
                self.output.display()
            ))),
        }
    }
}
