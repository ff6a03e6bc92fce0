//! `compare --class`: finds each submission's compiler, compares it, and writes out the class's results.

use std::cmp::Reverse;
use std::fs;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use cimple::unstable::{self, Conclusion, Examination, Options, Submission, for_terminal};
use indicatif::{ProgressBar, ProgressStyle};

use super::args::Compare;
use super::command_line::CommandLine;
use super::files::{self, Draft};
use super::student::Student;
use super::{CliResult, Failure, say};

/// A submission may hold earlier phases and helpers too, so this many of its scripts are tried.
const MOST_SCRIPTS: usize = 3;
const DEEPEST: usize = 6;

pub fn compare_class(folder: &Path, out: &Path, args: &Compare, options: &Options) -> CliResult {
    let mut entries = entries_of(folder).map_err(|error| files::trouble("read", folder, &error))?;
    let reports = out.join("reports");
    fs::create_dir_all(&reports).map_err(|error| files::trouble("write", &reports, &error))?;
    let own_folders = [out, &reports].map(|path| path.canonicalize().ok());
    // The results may lie among the submissions.
    entries.retain(|entry| match entry.canonicalize() {
        Ok(path) => !own_folders.contains(&Some(path)),
        Err(_) => true,
    });
    entries
        .retain(|entry| !["index.html", "class.csv"].iter().any(|name| *entry == out.join(name)));
    if entries.is_empty() {
        return Err(Failure::Trouble(format!(
            "there are no submissions in {}",
            files::name(folder)
        )));
    }
    say("compare: this runs the students' code with your own rights, and in no sandbox\n");

    let bar = ProgressBar::new(entries.len() as u64);
    let style = ProgressStyle::with_template("[{bar:30}] {pos}/{len} {wide_msg}");
    bar.set_style(style.expect("a valid template").progress_chars("=> "));
    let mut class = Vec::new();
    for entry in &entries {
        let name = entry.file_name().unwrap_or_default().to_string_lossy().into_owned();
        bar.set_message(for_terminal(&name));
        if !io::stderr().is_terminal() {
            say(&format!("compare: {}\n", for_terminal(&name)));
        }
        let mut submission =
            Submission { name, script: String::new(), report: None, summary: Default::default() };
        match examine(entry, args, options)? {
            Ok((script, examination)) => {
                let report = format!("reports/{}.txt", submission.name);
                // The mark makes a browser read it as UTF-8.
                write(&out.join(&report), &format!("\u{FEFF}{}", examination.report))?;
                write(&reports.join(format!("{}.json", submission.name)), &examination.json)?;
                submission.script =
                    script.strip_prefix(folder).unwrap_or(&script).display().to_string();
                submission.report = Some(report);
                submission.summary = examination.summary;
            }
            Err(reason) => submission.summary.trouble = Some(reason),
        }
        class.push(submission);
        bar.inc(1);
    }
    bar.finish_and_clear();

    write(&out.join("class.csv"), &unstable::class_csv(&class))?;
    let page = out.join("index.html");
    write(&page, &unstable::class_page(&class))?;
    say(&format!("compare: wrote {}, class.csv and the reports\n", files::name(&page)));
    let is_clean = |one: &Submission| one.summary.findings == 0 && one.summary.trouble.is_none();
    if class.iter().all(is_clean) { Ok(()) } else { Err(Failure::Rejected) }
}

fn write(path: &Path, text: &str) -> CliResult {
    Draft::write(path, Path::new(""), |out| out.write_all(text.as_bytes()))?.0.publish()
}

/// The script that was run and its result, or why there is none. Only an interruption is a failure.
fn examine(
    submission: &Path,
    args: &Compare,
    options: &Options,
) -> CliResult<Result<(PathBuf, Examination), String>> {
    let mut best =
        Err("it has no Python script; unpack it, or compare it alone with `--with`".to_owned());
    for script in likeliest_scripts(submission) {
        let command = match CommandLine::for_script(&script) {
            Ok(command) => command,
            Err(failure) => {
                best = best.or(Err(reason_of(failure)));
                continue;
            }
        };
        let student = Student::new(command, args.timeout, args.budget).without_progress();
        let examination = unstable::examine(&student, options);
        let is_interrupted = student.is_interrupted();
        match student.finish() {
            Err(failure) if is_interrupted => return Err(failure),
            Err(failure) => best = best.or(Err(reason_of(failure))),
            Ok(()) if examination.conclusion != Conclusion::Inconclusive => {
                return Ok(Ok((script, examination)));
            }
            Ok(()) => best = best.or(Ok((script, examination))),
        }
    }
    Ok(best)
}

fn reason_of(failure: Failure) -> String {
    match failure {
        Failure::Trouble(reason) => reason,
        _ => "it could not be run".to_owned(),
    }
}

/// Without the hidden ones, and those that tools leave behind.
fn entries_of(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut entries = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        let is_left_by_a_tool =
            ["__pycache__", "__MACOSX", "venv", "site-packages"].contains(&&*name);
        if !name.starts_with('.') && !is_left_by_a_tool {
            entries.push(entry.path());
        }
    }
    entries.sort();
    Ok(entries)
}

fn scripts_under(path: &Path, depth: usize, found: &mut Vec<PathBuf>) {
    if path.is_file() && path.extension().is_some_and(|end| end.eq_ignore_ascii_case("py")) {
        found.push(path.to_owned());
    } else if depth < DEEPEST && (depth == 0 || !path.is_symlink()) {
        for entry in entries_of(path).unwrap_or_default() {
            scripts_under(&entry, depth + 1, found);
        }
    }
}

/// A compiler takes a file's name from outside, and its latest phase is its longest.
fn likeliest_scripts(submission: &Path) -> Vec<PathBuf> {
    let mut scripts = Vec::new();
    scripts_under(submission, 0, &mut scripts);
    scripts.sort_by_cached_key(|script| {
        let text = unstable::decode_output(&fs::read(script).unwrap_or_default());
        let takes_a_name = ["argv", "argparse", "= input("].iter().any(|sign| text.contains(sign));
        let is_a_test = text.contains("import unittest") || text.contains("import pytest");
        (is_a_test, !takes_a_name, Reverse(text.len()))
    });
    scripts.truncate(MOST_SCRIPTS);
    scripts
}
