//! `compare`: hands the library a student's compiler to test, and writes out the result.

use std::fs;
use std::io::{self, IsTerminal, Write};
use std::path::{Component, Path, PathBuf};

use cimple::unstable::{self, Conclusion, Delivery, GivenFile, Input, Options, Overrides, Phase};
use cimple::{Language, MessageFormat};
use regex::Regex;

use super::args::{Common, Compare};
use super::command_line::CommandLine;
use super::files::{self, Draft};
use super::student::Student;
use super::{CliResult, Failure, class, with_colours};

const MOST_ON_A_TERMINAL: usize = 3;

pub fn compare(common: &Common, args: &Compare) -> CliResult {
    common.require_tree()?;
    if let (Some(folder), Some(out)) = (&args.class, &args.out) {
        let options = Options {
            format: MessageFormat::Human,
            most_in_full: None,
            ..options(common, args, &[])?
        };
        return class::compare_class(folder, out, args, &options);
    }
    let (command, paths) = match (&args.with, &args.paths[..]) {
        (Some(text), paths) => (CommandLine::parse(text)?, paths),
        (None, [script, paths @ ..]) => (CommandLine::for_script(script)?, paths),
        (None, []) => unreachable!("clap requires one or the other"),
    };
    let options = options(common, args, paths)?;
    let student = Student::new(command, args.timeout, args.budget);
    if let Some(path) = &args.report {
        // A bad name should not cost the whole run.
        common.spare_the_grammar(path)?;
        if files::language_of(path, &common.languages()).is_some() {
            return Err(Failure::Trouble(format!(
                "`--report` names a source: {}",
                files::name(path)
            )));
        }
        Draft::write(path, Path::new(""), |_| Ok(()))?;
    }
    if let Some(folder) = &args.keep {
        fs::create_dir_all(folder).map_err(|error| files::trouble("write", folder, &error))?;
    }
    let examination = unstable::examine(&student, &options);
    student.finish()?;

    if let Some(path) = &args.report {
        let write = |out: &mut dyn Write| out.write_all(examination.json.as_bytes());
        Draft::write(path, Path::new(""), write)?.0.publish()?;
    }
    if let Some(folder) = &args.keep {
        keep(folder, &examination.files_to_keep)?;
    }
    if !args.report.as_deref().is_some_and(files::is_standard) {
        with_colours(io::stdout())
            .write_all(examination.report.as_bytes())
            .map_err(files::stdout_failure)?;
    }
    match examination.conclusion {
        Conclusion::Clean => Ok(()),
        Conclusion::HasFindings => Err(Failure::Rejected),
        Conclusion::Inconclusive => Err(Failure::Inconclusive),
    }
}

fn options(common: &Common, args: &Compare, paths: &[PathBuf]) -> CliResult<Options> {
    let (language, files) = given_files(common, paths)?;
    let is_inside = |name: &&String| {
        Path::new(name).components().all(|part| matches!(part, Component::Normal(_)))
    };
    if let Some(name) = args.file_name.iter().find(|name| name.is_empty() || !is_inside(name)) {
        return Err(Failure::Trouble(format!(
            "`--file-name` must be a name inside the scratch folder, not `{name}`"
        )));
    }
    let input = args.stdin.clone().map_or(Input::Nothing, Input::Line);
    let phases = args.phases.iter().map(|&phase| Phase::from(phase)).collect();
    Ok(Options {
        language,
        edition: common.edition(),
        delivery: Delivery { names: args.file_name.clone(), input, ..Delivery::default() },
        overrides: Overrides {
            accepts: pattern("--accepts", args.accepts.as_deref())?,
            rejects: pattern("--rejects", args.rejects.as_deref())?,
        },
        gives_verdicts: false,
        phases: if args.phases.is_empty() { Phase::ALL.to_vec() } else { phases },
        files,
        seed: args.seed,
        format: common.format_for(&io::stdout()),
        most_in_full: (io::stdout().is_terminal() && !args.all).then_some(MOST_ON_A_TERMINAL),
    })
}

fn pattern(flag: &str, text: Option<&str>) -> CliResult<Option<Regex>> {
    text.map(Regex::new).transpose().map_err(|error| {
        let cause = error.to_string().replace('\n', " ");
        Failure::Trouble(format!("`{flag}` is not a valid pattern: {cause}"))
    })
}

/// Also returns the language, if the options or the files settle it.
fn given_files(
    common: &Common,
    given: &[PathBuf],
) -> CliResult<(Option<Language>, Vec<GivenFile>)> {
    let languages = common.languages();
    let language_of = |path: &Path| files::language_of(path, &languages);
    let mut paths = Vec::new();
    for path in given {
        files::collect(path, &languages, &mut paths)
            .map_err(|error| files::trouble("read", path, &error))?;
    }
    // A file that is named chooses the language. In a folder that has several, the first of ours does.
    let rank = |path: &&PathBuf| {
        (
            !given.contains(path),
            languages.iter().position(|&language| language_of(path) == Some(language)),
        )
    };
    let first = paths.iter().filter(|path| common.language(path).is_ok()).min_by_key(rank);
    let language = common.language(first.map_or(Path::new("-"), PathBuf::as_path))?;
    paths.retain(|path| given.contains(path) || language_of(path) == Some(language));
    if let ([], [folder, ..]) = (&paths[..], given) {
        return Err(Failure::Trouble(format!(
            "there are no {language} files in {}",
            files::name(folder)
        )));
    }

    let mut files = Vec::new();
    for path in &paths {
        let input = fs::read(path.with_extension("in")).ok();
        let input = input.map(|bytes| unstable::decode_output(&bytes));
        files.push(GivenFile { source: files::read(path)?, input });
    }
    let is_settled =
        common.chosen_language().is_some() || common.std.is_some() || !files.is_empty();
    Ok((is_settled.then_some(language), files))
}

/// No file that is there already is replaced, since it may be a source of the user's.
fn keep(folder: &Path, kept: &[(String, String)]) -> CliResult {
    let stem = |name: &str| name.split('.').next().unwrap_or("").to_owned();
    for group in kept.chunk_by(|one, other| stem(&one.0) == stem(&other.0)) {
        let path_of = |name: &str, copy: u32| match copy {
            1 => folder.join(name),
            _ => folder.join(name.replacen('.', &format!("-{copy}."), 1)),
        };
        let is_free = |path: PathBuf, text: &str| {
            !path.exists() || fs::read(&path).is_ok_and(|old| old == text.as_bytes())
        };
        let fits =
            |&copy: &u32| group.iter().all(|(name, text)| is_free(path_of(name, copy), text));
        let copy = (1..).find(fits).unwrap_or(1);
        for (name, text) in group {
            let path = path_of(name, copy);
            fs::write(&path, text).map_err(|error| files::trouble("write", &path, &error))?;
        }
    }
    Ok(())
}
