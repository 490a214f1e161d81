//! What the subcommands that ask a question share: reading everything first, and writing everything last.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use fjvote::io::{OutputFile, check_output, write_users};
use fjvote::{Analysis, Answer, Question};

use crate::console::{Console, Usage};
use crate::flags::{EligibilityFlags, InputFlags, Loaded, MethodFlags, QuestionFlags};

#[derive(Args)]
pub struct Subject {
    /// The candidate whose vote is to be raised
    #[arg(long, value_name = "NAME", allow_hyphen_values = true, help_heading = "Request")]
    target: String,
    #[command(flatten)]
    vote: QuestionFlags,
    #[command(flatten)]
    input: InputFlags,
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct AnswerFlags {
    /// Write the seeds to a file, one id a line
    #[arg(long, value_name = "FILE")]
    seeds_out: Option<PathBuf>,
    /// Measure every seed, however large the network
    #[arg(long)]
    explain: bool,
}

/// The files that a command names besides those of its shared flags.
#[derive(Default)]
pub struct Files {
    pub inputs: Vec<PathBuf>,
    pub outputs: Vec<PathBuf>,
}

impl Files {
    pub fn with_method(mut self, method: &MethodFlags) -> Result<Self> {
        method.check()?;
        self.inputs.extend(method.walks.clone());
        self.outputs.extend(method.save_walks.clone());
        Ok(self)
    }

    /// Refuses, before any long work, outputs that cannot be written or would replace something needed.
    pub fn check(&self) -> Result<()> {
        if self.inputs.iter().filter(|path| path.as_os_str() == "-").count() > 1 {
            return Err(Usage("only one input can be - (standard input)".into()).into());
        }
        for (index, output) in self.outputs.iter().enumerate() {
            if self.outputs[..index].contains(output) {
                return Err(
                    Usage(format!("two outputs are both named {}; give each its own file", output.display())).into()
                );
            }
            check_output(output, &self.inputs)?;
        }
        Ok(())
    }
}

/// A question with its data.
pub struct Job<'a> {
    pub loaded: Loaded,
    pub question: Question,
    pub console: &'a Console,
    load_seconds: f64,
}

impl Subject {
    pub fn load<'a>(
        &self,
        eligibility: Option<&EligibilityFlags>,
        mut files: Files,
        console: &'a Console,
    ) -> Result<Job<'a>> {
        files.inputs.extend(
            [self.input.paths(), self.vote.paths(), eligibility.map_or(Vec::new(), EligibilityFlags::paths)].concat(),
        );
        files.check()?;
        let mut loaded = self.input.load(console)?;
        let mut question =
            self.vote.question(fjvote::candidate(loaded.dataset.election()?, &self.target)?, &mut loaded)?;
        if let Some(eligibility) = eligibility {
            question = eligibility.restrict(question, &mut loaded)?;
        }
        Ok(Job::new(loaded, question, console))
    }
}

impl AnswerFlags {
    pub fn files(&self) -> Files {
        Files { inputs: Vec::new(), outputs: self.seeds_out.iter().cloned().collect() }
    }
}

impl<'a> Job<'a> {
    pub fn new(loaded: Loaded, question: Question, console: &'a Console) -> Self {
        console.notes(&loaded.notes);
        Self { load_seconds: loaded.start.elapsed().as_secs_f64(), loaded, question, console }
    }

    pub fn rng_seed(&self) -> u64 {
        self.loaded.options.rng_seed
    }

    pub fn analysis(&self) -> Result<Analysis<'_>> {
        let analysis = Analysis::new(self.loaded.dataset.election()?, self.question.clone());
        Ok(analysis.with_rng_seed(self.rng_seed()).with_monitor(self.console))
    }

    /// Gets an answer, writes its files and prints it.
    pub fn answer(&self, flags: &AnswerFlags, ask: impl FnOnce(Analysis) -> Result<Answer>) -> Result<()> {
        let mut answer = ask(self.analysis()?.with_explanation(flags.explain))?;
        answer.seconds.load = self.load_seconds;
        self.console.notes(&answer.notes);
        answer.notes.splice(..0, self.loaded.notes.iter().cloned());
        // The answer is printed even if a file then fails, since it may have taken long.
        self.console.print(&answer, || fjvote::report::text::answer(&answer))?;
        if let Some(path) = &flags.seeds_out {
            OutputFile::write(path, |out| write_users(out, self.loaded.dataset.users(), &answer.seed_users))?;
        }
        Ok(())
    }
}
