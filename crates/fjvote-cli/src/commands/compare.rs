use std::path::PathBuf;

use clap::Args;
use fjvote::report::text;
use fjvote::request::{self, Error, GivenPlan, UserList, write_comparison};
use fjvote::{Budget, Effort, Method};

use crate::console::Console;
use crate::flags::{EligibilityFlags, SamplingFlags, SubjectFlags, efforts, methods};

/// Run several methods at several budgets, and score their seeds alike
#[derive(Args)]
#[command(after_help = "\
Examples:
  fjvote compare example:karate --target Officer -k 1,2,4
  fjvote compare town.fjv --target Yes -k 10,100 --methods auto,rs,degree --csv > table.csv
  fjvote compare town.fjv --target Yes -k 10 --methods auto --plan ours=volunteers.txt")]
pub struct Compare {
    /// The numbers of seeds
    #[arg(short, long = "k", value_name = "N,...", value_delimiter = ',', required_unless_present = "budget", conflicts_with_all = ["budget", "costs"], help_heading = "Request")]
    k: Vec<usize>,
    /// The budgets for costs, in place of -k
    #[arg(long, value_name = "X,...", value_delimiter = ',', requires = "costs", help_heading = "Request")]
    budget: Vec<f64>,
    /// The methods [default: all]
    #[arg(long, value_name = "A,B", value_delimiter = ',', value_parser = methods(), ignore_case = true, help_heading = "Request")]
    methods: Option<Vec<Method>>,
    /// Seeds of your own as one more method, of which the first k are taken; may be repeated
    #[arg(long, value_name = "NAME=FILE", value_parser = plan, help_heading = "Request")]
    plan: Vec<GivenPlan>,
    /// How much auto spends on its search and its proof [default: normal]
    #[arg(long, value_parser = efforts(), ignore_case = true, help_heading = "Request")]
    effort: Option<Effort>,
    /// Skip a method that needs longer than this for one budget
    #[arg(long, value_name = "SECONDS", default_value_t = request::Compare::DEFAULT_TIME_LIMIT, help_heading = "Request")]
    time_limit: f64,
    #[command(flatten)]
    subject: SubjectFlags,
    #[command(flatten)]
    eligibility: EligibilityFlags,
    #[command(flatten)]
    sampling: SamplingFlags,
    /// Print the table as CSV
    #[arg(long, conflicts_with = "json", help_heading = "Output")]
    csv: bool,
    /// Also write the table to a CSV file
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: Option<PathBuf>,
    /// Write a page that shows the comparison and works offline
    #[arg(long, value_name = "FILE.html", help_heading = "Output")]
    report: Option<PathBuf>,
}

fn plan(text: &str) -> Result<GivenPlan, &'static str> {
    let (name, path) = text.split_once('=').ok_or("expected a name for the plan, then = and a file")?;
    Ok(GivenPlan { name: name.into(), seeds: vec![UserList::Table(path.into())] })
}

impl Compare {
    pub fn run(&self, console: &Console) -> Result<(), Error> {
        let counts = self.k.iter().copied().map(Budget::Seeds);
        let sums = self.budget.iter().copied().map(Budget::Cost);
        let task = request::Compare {
            subject: self.subject.subject(self.eligibility.eligibility()),
            budgets: counts.chain(sums).collect(),
            methods: self.methods.clone(),
            plans: self.plan.clone(),
            effort: self.effort,
            sampling: self.sampling.sampling(),
            time_limit: self.time_limit,
            output: self.output.clone(),
            report: self.report.clone(),
        };
        request::run(self.subject.input.request(task), console, |comparison| {
            if self.csv {
                console.write(|out| write_comparison(comparison, out))
            } else {
                console.print(comparison, || text::comparison(comparison))
            }
        })?;
        Ok(())
    }
}
