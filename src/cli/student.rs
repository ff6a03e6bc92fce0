//! A student's compiler, run as a command, with a clock and a progress bar.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;
use std::process::Command;
use std::sync::OnceLock;
use std::time::Duration;

use cimple::Language;
use cimple::unstable::{CRuns, Compiler, Delivery, Ending, Input, PathForm, Run};
use indicatif::{ProgressBar, ProgressStyle};

use super::budget::Budget;
use super::command_line::{CommandLine, PLACEHOLDER};
use super::process::{Supervisor, files_under};
use super::{CliResult, Failure, say};

/// The most that is read of one file. The output for a test program is far smaller.
const LARGEST_FILE: u64 = 4 << 20;

/// A C compiler may be slow to start, and a C program that takes a second never ends.
const C_COMPILE_TIME: Duration = Duration::from_secs(30);
const C_RUN_TIME: Duration = Duration::from_secs(1);

pub struct Student {
    command: CommandLine,
    supervisor: Supervisor,
    timeout: Duration,
    budget: Budget,
    c_compiler: OnceLock<Option<&'static str>>,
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

    fn try_to_compile(
        &self,
        text: &str,
        language: Language,
        delivery: &Delivery,
    ) -> CliResult<Run> {
        let scratch = tempfile::tempdir().map_err(scratch_trouble)?;
        let folder = scratch.path();
        let usual_name = [format!("test.{}", language.extension())];
        let names = if delivery.names.is_empty() { &usual_name[..] } else { &delivery.names };
        prepare(folder, names, &delivery.folders, text).map_err(scratch_trouble)?;

        let name = Path::new(&names[0]);
        let path = match delivery.path {
            PathForm::Relative => name.to_owned(),
            PathForm::Absolute => folder.join(name),
            PathForm::Stem => name.with_extension(""),
        };
        let path = path.to_string_lossy();
        let input = match &delivery.input {
            Input::Nothing => String::new(),
            Input::Line(line) => line.replace(PLACEHOLDER, &path) + "\n",
            Input::Program => text.to_owned(),
        };
        let mut command = self.command.for_file(&path);
        // Python's output then keeps its order, and no cache is left beside the student's script.
        command.env("PYTHONUNBUFFERED", "1").env("PYTHONDONTWRITEBYTECODE", "1");
        let (ending, output) = self
            .supervisor
            .run(command, folder, &input, self.timeout)
            .map_err(|error| self.command.cannot_start(&error))?;

        let mut files = Vec::new();
        for (path, _) in files_under(folder).into_iter().filter(|_| ending != Ending::Stopped) {
            let name = path.strip_prefix(folder).unwrap_or(&path);
            let mut bytes = Vec::new();
            let is_source = names.iter().any(|source| name == Path::new(source));
            if !is_source
                && File::open(&path)
                    .and_then(|file| file.take(LARGEST_FILE).read_to_end(&mut bytes))
                    .is_ok()
            {
                files.push((name.to_string_lossy().into_owned(), bytes));
            }
        }
        Ok(Run { ending, output: without_folder(&output, folder), files })
    }

    fn try_to_run_c(
        &self,
        compiler: &str,
        code: &str,
        header: &str,
        inputs: &[String],
    ) -> io::Result<CRuns> {
        let scratch = tempfile::tempdir()?;
        let folder = scratch.path();
        fs::write(folder.join("test.c"), code)?;
        fs::write(folder.join("header.h"), header)?;
        let program = folder.join("test.exe");
        let mut command = Command::new(compiler);
        command
            .args(["-w", "-include", "header.h", "test.c", "-o"])
            .arg(&program)
            .env("LC_ALL", "C");
        let (ending, said) = self.supervisor.run(command, folder, "", C_COMPILE_TIME)?;
        if ending != Ending::Exited(0) {
            return Ok(CRuns::Refused(said));
        }
        let mut runs = Vec::new();
        for input in inputs {
            let (ending, output) =
                self.supervisor.run(Command::new(&program), folder, input, C_RUN_TIME)?;
            let has_hung = ending == Ending::Stopped;
            runs.push(Run { ending, output, files: Vec::new() });
            if has_hung {
                break;
            }
        }
        Ok(CRuns::Ran(runs))
    }

    fn c_compiler(&self) -> Option<&'static str> {
        let works = |name: &&str| {
            let runs = self.try_to_run_c(
                name,
                "int main(void) { return 0; }\n",
                "#include <stdio.h>\n",
                &[],
            );
            matches!(runs, Ok(CRuns::Ran(_)))
        };
        *self.c_compiler.get_or_init(|| ["cc", "gcc", "clang"].into_iter().find(works))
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

fn prepare(folder: &Path, names: &[String], folders: &[String], text: &str) -> io::Result<()> {
    for name in folders {
        fs::create_dir_all(folder.join(name))?;
    }
    for name in names {
        let path = folder.join(name);
        fs::create_dir_all(path.parent().unwrap_or(folder))?;
        fs::write(path, text)?;
    }
    Ok(())
}

/// The scratch folder has another name in each run, which would make every output a new one.
fn without_folder(output: &[u8], folder: &Path) -> Vec<u8> {
    let prefix = format!("{}{}", folder.display(), std::path::MAIN_SEPARATOR);
    let mut result = Vec::new();
    let mut rest = output;
    while let Some(start) = memchr::memmem::find(rest, prefix.as_bytes()) {
        result.extend(&rest[..start]);
        rest = &rest[start + prefix.len()..];
    }
    result.extend(rest);
    result
}

impl Compiler for Student {
    fn compile(&self, text: &str, language: Language, delivery: &Delivery) -> Option<Run> {
        if !self.budget.has_time() || self.has_given_up() {
            return None;
        }
        self.bar.inc(1);
        self.unless_failed(self.try_to_compile(text, language, delivery))
    }

    fn has_c_compiler(&self) -> bool {
        self.c_compiler().is_some()
    }

    fn run_c(&self, code: &str, header: &str, inputs: &[String]) -> Option<CRuns> {
        let runs = self.try_to_run_c(self.c_compiler()?, code, header, inputs);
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
