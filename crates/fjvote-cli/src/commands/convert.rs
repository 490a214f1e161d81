use std::path::PathBuf;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use fjvote::request::{self, Converted, Error, OutputFormat};
use serde_json::json;

use crate::console::Console;
use crate::flags::InputFlags;

/// Write the input as a .fjv snapshot, as CSV, GraphML or GEXF, or as a folder in the authors' layout
#[derive(Args)]
#[command(after_help = "\
Examples:
  fjvote convert edges.csv.gz --opinions people.csv --label party -o town.fjv
  fjvote convert town.fjv -o town.csv      # also writes town.opinions.csv
  fjvote convert town.fjv -o town/")]
pub struct Convert {
    /// What to write: NAME.fjv, NAME.csv, NAME.graphml, NAME.gexf, or a folder's name
    #[arg(short, long, value_name = "OUT", help_heading = "Request")]
    output: PathBuf,
    /// The format to write [default: by the ending of OUT]
    #[arg(long, value_name = "FORMAT", value_parser = formats(), help_heading = "Request")]
    to: Option<OutputFormat>,
    #[command(flatten)]
    input: InputFlags,
}

fn formats() -> impl TypedValueParser<Value = OutputFormat> {
    PossibleValuesParser::new(OutputFormat::ALL.map(OutputFormat::name)).try_map(|name| name.parse::<OutputFormat>())
}

impl Convert {
    pub fn run(&self, console: &Console) -> Result<(), Error> {
        let task = request::Convert { output: self.output.clone(), to: self.to };
        // The files are the result, so nothing is said until they are written.
        let Converted { outputs, users, edges, candidates } =
            request::run(self.input.request(task), console, |_| Ok(()))?;
        let names: Vec<String> = outputs.iter().map(|path| path.display().to_string()).collect();
        let said = format!("Wrote {} ({users} users, {edges} edges, {candidates} candidates).\n", names.join(" and "));
        console.print(&json!({"outputs": names, "users": users, "edges": edges}), || said)
    }
}
