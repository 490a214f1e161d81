use std::path::PathBuf;

use clap::Args;
use fjvote::io::DateOrder;
use fjvote::report::text;
use fjvote::request::{self, Error};

use crate::console::Console;
use crate::flags::SurveyFlags;

/// Fit each user's stubbornness to opinions measured over time, and test whether the model suits them
#[derive(Args)]
#[command(after_help = "\
Examples:
  fjvote fit edges.csv --waves waves.csv -o opinions.csv
  fjvote fit edges.csv --waves panel.xlsx --opinion-range 1,5 --missing-codes 99 -o opinions.csv --report fit.html")]
pub struct Fit {
    /// The opinions: user,wave,opinion and perhaps candidate, or a column for each wave
    #[arg(long, value_name = "TABLE", help_heading = "Request")]
    waves: PathBuf,
    /// The CSV file of initial opinions and stubbornness to write, for --opinions
    #[arg(short, long, value_name = "FILE", help_heading = "Request")]
    output: Option<PathBuf>,
    /// How dates such as 01/02/2020 are written: dmy, mdy or ymd [default: the only one that fits]
    #[arg(long, value_name = "ORDER", help_heading = "Request")]
    date_order: Option<DateOrder>,
    #[command(flatten)]
    input: SurveyFlags,
    /// Write a page that explains the fit and works offline
    #[arg(long, value_name = "FILE.html", help_heading = "Output")]
    report: Option<PathBuf>,
}

impl Fit {
    pub fn run(&self, console: &Console) -> Result<(), Error> {
        let mut options = self.input.table_options();
        options.date_order = self.date_order;
        let waves = self.waves.clone().into();
        let task = request::Fit { waves, options, output: self.output.clone(), report: self.report.clone() };
        request::run(self.input.request(task), console, |fitted| console.print(fitted, || text::fit(&fitted.fit)))?;
        Ok(())
    }
}
