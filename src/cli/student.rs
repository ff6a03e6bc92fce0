//! A student's compiler, run as a command, with a clock and a progress bar.

use std::io;
use std::sync::OnceLock;
use std::time::Duration;

use cimple::Language;
use cimple::unstable::{CRuns, Compiler, Delivery, Run};
use indicatif::{ProgressBar, ProgressStyle};

use super::budget::Budget;
use super::c_compiler::CCompiler;
use super::command_line::CommandLine;
use super::process::Supervisor;
use super::scratch::Scratch;
use super::{CliResult, Failure, say};

/// A C program of ours that computes for this long never ends.
const C_LIMIT: Duration = Duration::from_secs(1);

pub struct Student {
    command: CommandLine,
    supervisor: Supervisor,
    timeout: Duration,
    budget: Budget,
    c_compiler: OnceLock<Option<CCompiler>>,
    /// What has made further runs pointless.
    failure: OnceLock<Failure>,
    bar: ProgressBar,
}

impl Student {
    pub fn new(command: CommandLine, timeout: Duration, budget: Duration) -> Self {
        Self {
            command,
            supervisor: Supervisor::new(),
            timeout,
            budget: Budget::new(budget),
            c_compiler: OnceLock::new(),
            failure: OnceLock::new(),
            bar: ProgressBar::new(0),
        }
    }

    /// Fails if the runs could not be made.
    pub fn finish(self) -> CliResult {
        self.bar.finish_and_clear();
        if self.supervisor.is_interrupted() {
            return Err(Failure::Trouble("the comparison was interrupted".to_owned()));
        }
        self.failure.into_inner().map_or(Ok(()), Err)
    }

    fn has_given_up(&self) -> bool {
        self.failure.get().is_some() || self.supervisor.is_interrupted()
    }

    /// Runs the user's own command.
    fn run_plainly(&self, text: &str, language: Language, delivery: &Delivery) -> CliResult<Run> {
        let scratch = Scratch::new(text, language, delivery).map_err(scratch_trouble)?;
        let command = self.command.for_file(&scratch.argument);
        let (ending, output) = self
            .supervisor
            .run(command, scratch.path(), &scratch.input, self.timeout)
            .map_err(|error| self.command.cannot_start(&error))?;
        Ok(scratch.collect(ending, &output))
    }

    fn c_compiler(&self) -> Option<&CCompiler> {
        self.c_compiler.get_or_init(|| CCompiler::find(&self.supervisor)).as_ref()
    }

    /// `None` after a failure, which is kept for `finish`.
    fn unless_failed<T>(&self, outcome: CliResult<T>) -> Option<T> {
        match outcome {
            Ok(result) => (!self.supervisor.is_interrupted()).then_some(result),
            Err(failure) => {
                _ = self.failure.set(failure);
                None
            }
        }
    }
}

fn scratch_trouble(error: io::Error) -> Failure {
    Failure::Trouble(format!("cannot use a scratch folder: {error}"))
}

impl Compiler for Student {
    fn compile(&self, text: &str, language: Language, delivery: &Delivery) -> Option<Run> {
        if !self.budget.has_time() || self.has_given_up() {
            return None;
        }
        self.bar.inc(1);
        self.unless_failed(self.run_plainly(text, language, delivery))
    }

    fn has_c_compiler(&self) -> bool {
        self.c_compiler().is_some()
    }

    fn run_c(&self, code: &str, header: &str, inputs: &[String]) -> Option<CRuns> {
        let runs = self.c_compiler()?.run(code, header, inputs, C_LIMIT, &self.supervisor);
        self.unless_failed(runs.map_err(scratch_trouble))
    }

    fn begin(&self, stage: &str, runs: Option<usize>, percent: Option<u32>) {
        self.budget.begin_stage(percent);
        if self.bar.is_hidden() && !self.has_given_up() {
            let count = runs.map_or(String::new(), |runs| format!(" ({runs})"));
            say(&format!("compare: {stage}{count}\n"));
        }
        let template =
            if runs.is_some() { "{msg:26} [{bar:30}] {pos}/{len}" } else { "{msg:26} {pos} runs" };
        let style = ProgressStyle::with_template(template).expect("a valid template");
        self.bar.set_style(style.progress_chars("=> "));
        self.bar.reset();
        self.bar.set_length(runs.unwrap_or(0) as u64);
        self.bar.set_message(stage.to_owned());
    }
}
