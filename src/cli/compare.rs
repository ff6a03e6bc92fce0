//! `compare`: hands the library a student's compiler to test, with a clock and a progress bar.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, OnceLock};
use std::time::{Duration, Instant};

use cimple::{Language, Source, Subject, Verdict};
use indicatif::{ProgressBar, ProgressStyle};
use regex::Regex;

use super::args::{Common, Compare};
use super::exception::Exception;
use super::process::{Ending, Runner};
use super::{Failure, Outcome, files, say};

pub fn compare(common: &Common, args: Compare) -> Outcome {
    let mut paths = Vec::new();
    args.paths.iter().try_for_each(|path| {
        collect(path, &mut paths).map_err(|error| files::trouble("read", path, &error))
    })?;
    // A file that is named chooses the language. In a folder that has both, Cimple does.
    let first = paths
        .iter()
        .filter(|path| common.language(path).is_ok())
        .min_by_key(|path| {
            (!args.paths.contains(path), files::language_of(path) == Some(Language::Strange))
        })
        .map_or(Path::new("-"), PathBuf::as_path);
    let (language, dialect) = (common.language(first)?, common.dialect(first)?);
    paths.retain(|path| args.paths.contains(path) || files::language_of(path) == Some(language));
    if paths.is_empty() && !args.paths.is_empty() {
        return Err(Failure::Trouble(format!(
            "there are no {language} files in {}",
            files::name(&args.paths[0])
        )));
    }
    let sources = paths.iter().map(|path| files::read(path)).collect::<Outcome<Vec<Source>>>()?;

    let pattern = |text: &str| {
        Regex::new(text).map_err(|error| {
            Failure::Trouble(format!(
                "`--rejects` is not a valid pattern: {}",
                error.to_string().replace('\n', " ")
            ))
        })
    };
    let file_name = if language == Language::Strange { "test.st" } else { "test.ci" };
    let student = Student {
        runner: Runner::new(&args.with, file_name, args.timeout)?,
        rejects: args.rejects.as_deref().map(pattern).transpose()?,
        budget: args.budget,
        start: Instant::now(),
        deadline: Mutex::new(args.budget),
        failure: OnceLock::new(),
        bar: ProgressBar::new(0),
    };
    let comparison =
        cimple::compare(&student, dialect, &sources, args.seed, common.format_for(&io::stdout()));
    student.bar.finish_and_clear();
    if let Some(failure) = student.failure.into_inner() {
        return Err(failure);
    }
    io::stdout().write_all(comparison.report.as_bytes()).map_err(files::stdout_failure)?;
    if comparison.agrees { Ok(()) } else { Err(Failure::Rejected) }
}

/// Adds a file, or the source files under a folder, in the order of their names.
fn collect(path: &Path, found: &mut Vec<PathBuf>) -> io::Result<()> {
    if !path.is_dir() {
        found.push(path.to_owned());
        return Ok(());
    }
    let mut entries = path.read_dir()?.collect::<io::Result<Vec<_>>>()?;
    entries.sort_by_key(std::fs::DirEntry::file_name);
    for entry in entries {
        // A link to a folder is not followed, since it could lead round in a circle.
        if entry.file_type()?.is_dir()
            || files::language_of(&entry.path()).is_some() && entry.path().is_file()
        {
            collect(&entry.path(), found)?;
        }
    }
    Ok(())
}

struct Student {
    runner: Runner,
    rejects: Option<Regex>,
    budget: Duration,
    start: Instant,
    /// When the current stage must stop, from the start.
    deadline: Mutex<Duration>,
    failure: OnceLock<Failure>,
    bar: ProgressBar,
}

impl Subject for Student {
    fn judge(&self, text: &str) -> Option<(Verdict, String)> {
        if self.failure.get().is_some() || self.start.elapsed() > *self.deadline.lock().ok()? {
            return None;
        }
        let (ending, output) =
            self.runner.run(text).map_err(|failure| self.failure.set(failure)).ok()?;
        self.bar.inc(1);
        let rejects = self.rejects.as_ref();
        let exception = Exception::find(&output);
        let is_rejection = rejects.is_some_and(|rejects| rejects.is_match(&output));
        let verdict = match (ending, &exception) {
            (Ending::TimedOut, _) => Verdict::Hung,
            (Ending::Killed, _) => Verdict::Crashed,
            (_, Some(exception)) if !exception.is_deliberate(rejects) => Verdict::Crashed,
            (Ending::Exited { is_success: true }, None) if !is_rejection => Verdict::Accepted,
            (Ending::Exited { .. }, _) => Verdict::Rejected,
        };
        Some((verdict, exception.map_or(output.as_str(), |Exception(words)| words).to_owned()))
    }

    fn begin(&self, stage: &str, runs: Option<usize>) {
        // The trials leave a quarter of the time for shrinking.
        if let Ok(mut deadline) = self.deadline.lock() {
            *deadline = if runs.is_some() { self.budget * 3 / 4 } else { self.budget };
        }
        if self.bar.is_hidden() && self.failure.get().is_none() {
            say(&format!(
                "compare: {stage}{}\n",
                runs.map_or(String::new(), |runs| format!(" ({runs})"))
            ));
        }
        let template =
            if runs.is_some() { "{msg:26} [{bar:30}] {pos}/{len}" } else { "{msg:26} {pos} runs" };
        self.bar.set_style(
            ProgressStyle::with_template(template).expect("a valid template").progress_chars("=> "),
        );
        self.bar.reset();
        self.bar.set_length(runs.unwrap_or(0) as u64);
        self.bar.set_message(stage.to_owned());
    }
}
