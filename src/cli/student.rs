//! A student's compiler, run as a command, with a clock and a progress bar.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, OnceLock};
use std::time::Duration;

use cimple::Language;
use cimple::unstable::{CRuns, Compiler, Delivery, Ending, Run};
use indicatif::{ProgressBar, ProgressStyle};

use super::budget::Budget;
use super::c_compiler::CCompiler;
use super::command_line::CommandLine;
use super::process::Supervisor;
use super::python::{self, Experience, Launcher};
use super::scratch::Scratch;
use super::{CliResult, Failure, say};

/// A C program of ours that computes for this long never ends.
const C_LIMIT: Duration = Duration::from_secs(1);
/// The same, until findings are confirmed. It makes a hang cheaper.
const SHORT_C_LIMIT: Duration = Duration::from_millis(150);

pub struct Student {
    command: CommandLine,
    supervisor: Supervisor,
    timeout: Duration,
    budget: Budget,
    /// The fast way, if the command is a Python script.
    launcher: Option<Launcher>,
    experience: Mutex<Experience>,
    /// Whether the fast way has failed, or has differed from a plain run.
    has_fallen_back: AtomicBool,
    /// Shortcuts are the fast way, and short time limits.
    may_take_shortcuts: AtomicBool,
    has_taken_shortcut: AtomicBool,
    c_compiler: OnceLock<Option<CCompiler>>,
    /// What has made further runs pointless.
    failure: OnceLock<Failure>,
    bar: ProgressBar,
    is_quiet: bool,
}

impl Student {
    pub fn new(command: CommandLine, timeout: Duration, budget: Duration) -> Self {
        let launcher = if command.is_python_script() { Launcher::new().ok() } else { None };
        Self {
            command,
            supervisor: Supervisor::new(),
            timeout,
            budget: Budget::new(budget),
            launcher,
            experience: Mutex::default(),
            has_fallen_back: AtomicBool::new(false),
            may_take_shortcuts: AtomicBool::new(true),
            has_taken_shortcut: AtomicBool::new(false),
            c_compiler: OnceLock::new(),
            failure: OnceLock::new(),
            bar: ProgressBar::new(0),
            is_quiet: false,
        }
    }

    pub fn without_progress(self) -> Self {
        Self { bar: ProgressBar::hidden(), is_quiet: true, ..self }
    }

    pub fn is_interrupted(&self) -> bool {
        self.supervisor.is_interrupted()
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

    /// The fast way, if it may be used now.
    fn usable_launcher(&self) -> Option<&Launcher> {
        let is_usable = self.may_take_shortcuts.load(Ordering::Relaxed)
            && !self.has_fallen_back.load(Ordering::Relaxed);
        self.launcher.as_ref().filter(|_| is_usable)
    }

    /// Runs the script the fast way. If that fails, or differs from a plain run, the plain run
    /// counts, and the fast way is not used again.
    fn run_fast(
        &self,
        launcher: &Launcher,
        text: &str,
        language: Language,
        delivery: &Delivery,
    ) -> CliResult<Run> {
        let scratch = Scratch::new(text, language, delivery).map_err(scratch_trouble)?;
        let limit = self.experience().limit(text.len(), self.timeout);
        let Ok(outcome) = launcher.run(&self.command, &scratch, limit, &self.supervisor) else {
            self.fall_back();
            return self.run_plainly(text, language, delivery);
        };
        let run = scratch.collect(outcome.ending, &outcome.output);

        let needs_check = self.experience().needs_check(&run);
        if needs_check {
            let plain = self.run_plainly(text, language, delivery)?;
            if !python::agree(&run, &plain) {
                self.fall_back();
                return Ok(plain);
            }
        }
        self.experience().add(&run, outcome.cpu_time, needs_check);
        self.has_taken_shortcut.store(true, Ordering::Relaxed);
        Ok(run)
    }

    fn fall_back(&self) {
        let is_news = !self.has_fallen_back.swap(true, Ordering::Relaxed);
        if is_news && !self.is_quiet && !self.has_given_up() {
            let note = "compare: the fast way failed, so Python starts anew for each program\n";
            self.bar.suspend(|| say(note));
        }
    }

    fn experience(&self) -> MutexGuard<'_, Experience> {
        self.experience.lock().expect("no thread panics")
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
        let run = match self.usable_launcher() {
            Some(launcher) => self.run_fast(launcher, text, language, delivery),
            None => self.run_plainly(text, language, delivery),
        };
        self.unless_failed(run)
    }

    fn can_trace(&self) -> bool {
        self.launcher.is_some()
    }

    fn trace(&self, text: &str, language: Language, delivery: &Delivery) -> Option<String> {
        const SLOWDOWN: u32 = 3;
        let launcher = self.launcher.as_ref().filter(|_| !self.has_given_up())?;
        self.bar.inc(1);
        let scratch = Scratch::new(text, language, delivery).ok()?;
        launcher.trace(&self.command, &scratch, SLOWDOWN * self.timeout, &self.supervisor).ok()
    }

    fn has_c_compiler(&self) -> bool {
        self.c_compiler().is_some()
    }

    fn run_c(&self, code: &str, header: &str, inputs: &[String]) -> Option<CRuns> {
        let is_shortcut = self.may_take_shortcuts.load(Ordering::Relaxed);
        let limit = if is_shortcut { SHORT_C_LIMIT } else { C_LIMIT };
        let runs = self.c_compiler()?.run(code, header, inputs, limit, &self.supervisor);
        if is_shortcut
            && let Ok(CRuns::Ran(runs)) = &runs
            && runs.iter().any(|run| run.ending == Ending::Stopped)
        {
            self.has_taken_shortcut.store(true, Ordering::Relaxed);
        }
        self.unless_failed(runs.map_err(scratch_trouble))
    }

    fn stop_shortcuts(&self) -> bool {
        self.may_take_shortcuts.store(false, Ordering::Relaxed);
        self.has_taken_shortcut.swap(false, Ordering::Relaxed)
    }

    fn begin(&self, stage: &str, runs: Option<usize>, percent: Option<u32>) {
        self.budget.begin_stage(percent);
        if self.bar.is_hidden() && !self.is_quiet && !self.has_given_up() {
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

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    #[ignore = "needs Python: use tests/run"]
    fn once_shortcuts_are_stopped_it_runs_the_users_own_command() {
        let folder = tempfile::tempdir().unwrap();
        let script = folder.path().join("mine.py");
        // Only the program `tell` shows the difference, so the first checks pass.
        let text = "import sys\nif open(sys.argv[1]).read() == 'tell': print('cimple_script' in sys.modules)";
        std::fs::write(&script, text).unwrap();
        let Ok(command) = CommandLine::for_script(&script) else { panic!("no Python") };
        let student = Student::new(command, Duration::from_secs(60), Duration::ZERO);
        let output =
            |text| student.compile(text, Language::Cimple, &Delivery::default()).unwrap().output;
        for _ in 0..10 {
            assert_eq!(output("other"), b"");
        }
        assert_eq!(output("tell"), b"True\n");
        assert!(student.stop_shortcuts());
        assert_eq!(output("tell"), b"False\n");
    }
}
