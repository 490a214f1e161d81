use clap::Args;
use fjvote::Inspection;
use fjvote::request::Error;

use crate::console::Console;
use crate::flags::InputFlags;

/// Show what was read, and how; needs no opinions
#[derive(Args)]
#[command(after_help = "\
Examples:
  fjvote inspect network.gml
  fjvote inspect edges.csv --opinions survey.xlsx --opinion-range 1,5")]
pub struct Inspect {
    #[command(flatten)]
    input: InputFlags,
}

impl Inspect {
    pub fn run(&self, console: &Console) -> Result<(), Error> {
        let loaded = self.input.input().load(console)?;
        let inspection = Inspection::new(&loaded.dataset);
        console.print(&inspection, || inspection.to_string())
    }
}
