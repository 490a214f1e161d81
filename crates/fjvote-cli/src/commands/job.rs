//! What the subcommands that ask a question share: reading everything first, and writing everything last.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;
use fjvote::analysis::Portrait;
use fjvote::io::{OutputFile, check_output, write_users};
use fjvote::report::html::{self, Provenance};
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
    /// Write a page that explains the result and works offline
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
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
    equilibrium_error: Option<f64>,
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
        Ok(Job::new(loaded, question, &self.vote, console))
    }
}

impl AnswerFlags {
    pub fn files(&self) -> Files {
        Files { inputs: Vec::new(), outputs: self.seeds_out.iter().chain(&self.report).cloned().collect() }
    }
}

impl<'a> Job<'a> {
    pub fn new(loaded: Loaded, question: Question, vote: &QuestionFlags, console: &'a Console) -> Self {
        console.notes(&loaded.notes);
        let load_seconds = loaded.start.elapsed().as_secs_f64();
        Self { loaded, question, console, equilibrium_error: vote.equilibrium_error(), load_seconds }
    }

    pub fn rng_seed(&self) -> u64 {
        self.loaded.options.rng_seed
    }

    pub fn analysis(&self) -> Result<Analysis<'_>> {
        let analysis = Analysis::new(self.loaded.dataset.election()?, self.question.clone());
        Ok(self
            .equilibrium_error
            .into_iter()
            .fold(analysis.with_rng_seed(self.rng_seed()).with_monitor(self.console), Analysis::with_equilibrium))
    }

    /// The analysis, with the explanations that the flags ask for.
    pub fn explained(&self, flags: &AnswerFlags) -> Result<Analysis<'_>> {
        let analysis = self.analysis()?.with_explanation(flags.explain);
        let attribute = self
            .loaded
            .options
            .group_by
            .as_ref()
            .map(|name| fjvote::attribute(analysis.election(), name))
            .transpose()?;
        Ok(attribute.into_iter().fold(analysis, Analysis::with_group_by))
    }

    /// Gets an answer, prints it and writes its files.
    pub fn answer(&self, flags: &AnswerFlags, ask: impl FnOnce(Analysis) -> Result<Answer>) -> Result<()> {
        let mut answer = ask(self.explained(flags)?)?;
        self.complete(&mut answer);
        // The answer is printed even if a file then fails, since it may have taken long.
        self.console.print(&answer, || fjvote::report::text::answer(&answer))?;
        self.write_files(flags, &answer, |portrait, provenance| html::answer(&answer, portrait, provenance))
    }

    /// Adds what only the reading knows.
    pub fn complete(&self, answer: &mut Answer) {
        answer.seconds.load = self.load_seconds;
        self.console.notes(&answer.notes);
        answer.notes.splice(..0, self.loaded.notes.iter().cloned());
    }

    pub fn write_files(
        &self,
        flags: &AnswerFlags,
        answer: &Answer,
        page: impl FnOnce(&Portrait, &Provenance) -> String,
    ) -> Result<()> {
        if let Some(path) = &flags.seeds_out {
            OutputFile::write(path, |out| write_users(out, self.loaded.dataset.users(), &answer.seed_users))?;
        }
        let Some(path) = &flags.report else { return Ok(()) };
        let portrait = self.analysis()?.portrait(answer)?;
        self.write_report(path, |provenance| page(&portrait, provenance))
    }

    pub fn write_report(&self, path: &Path, page: impl FnOnce(&Provenance) -> String) -> Result<()> {
        let quoted = |word: std::ffi::OsString| match word.to_string_lossy() {
            word if !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || "-_./:=,".contains(c)) => {
                word.into_owned()
            }
            word => format!("'{}'", word.replace('\'', r"'\''")),
        };
        let mut provenance = Provenance::default();
        provenance.command =
            ["fjvote".into()].into_iter().chain(std::env::args_os().skip(1).map(quoted)).collect::<Vec<_>>().join(" ");
        provenance.origin = self.loaded.dataset.origin().into();
        Ok(OutputFile::write(path, |out| out.write_all(page(&provenance).as_bytes()))?)
    }
}
