//! Carries out the commands.

mod args;
mod budget;
mod build;
mod c_compiler;
mod class;
mod command_line;
mod compare;
mod cpu_time;
mod explain;
mod files;
mod fix;
mod grammar;
mod lalrpop_main;
mod lalrpop_process;
mod process;
mod python;
mod run;
mod scratch;
mod signals;
mod student;

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anstream::AutoStream;
use anstream::stream::RawStream;
use args::{Cli, Color, Command, Common, Format, InputArgs, as_argument};
use cimple::unstable::{LalrpopRun, why_no_tree};
use cimple::{Diagnostics, Dialect, Edition, Language, MessageFormat, Program, Source};

/// Why a command did not succeed.
enum Failure {
    /// The source has errors, or `compare` has findings. They have been shown.
    Rejected,
    /// Bad usage, or a file that cannot be read or written.
    Trouble(String),
    /// The file of `--grammar` has errors, which have been shown.
    BadGrammar,
    /// The program stopped with a run-time error, which has been shown.
    Stopped,
    /// The program uses something that our simulator lacks, which has been shown.
    Unsupported,
    /// `compare` cannot tell, and has said why.
    Inconclusive,
    /// A program in assembly asked for this exit status.
    Exited(u8),
    /// Whoever was reading standard output has gone, as `head` does. That is no error.
    ReaderGone,
}

type CliResult<T = ()> = Result<T, Failure>;

pub fn main() -> ExitCode {
    if lalrpop_process::is_second_copy() {
        grammar::work_within_limits();
    }
    let Cli { command, mut common } = args::parse().unwrap_or_else(|error| error.exit());
    if let Err(failure) = common.load_grammar() {
        return common.status(Err(failure)).into();
    }
    let outcome = match command {
        Command::Build(args) => build::build(&common, args),
        Command::Show(args) => build::show(&common, args),
        Command::Run(args) => run::run(&common, &args),
        Command::Check(args) => {
            return for_each_source(&common, &args.files, |file| {
                check(&common, file, args.syntax_only)
            });
        }
        Command::Fix(args) => {
            return for_each_source(&common, &args.files, |file| {
                fix::fix(&common, file, args.diff)
            });
        }
        Command::Explain { code } => explain::explain(&code),
        Command::Grammar(args) => grammar::grammar(&common, &args),
        Command::Compare(args) => compare::compare(&common, &args),
        Command::Completions { shell } => completions(shell),
    };
    common.status(outcome).into()
}

/// Goes through every file, and every source in each folder. Returns the worst status.
fn for_each_source(
    common: &Common,
    paths: &[PathBuf],
    command: impl Fn(&Path) -> CliResult,
) -> ExitCode {
    let mut worst = 0;
    for path in paths {
        match files::sources(path, &common.languages()) {
            Ok(files) => {
                for file in files {
                    worst = worst.max(common.status(command(&file)));
                }
            }
            Err(failure) => worst = worst.max(common.status(Err(failure))),
        }
    }
    worst.into()
}

fn check(common: &Common, file: &Path, syntax_only: bool) -> CliResult {
    let dialect = common.dialect(file)?;
    let source = files::read(file)?;
    let check = if syntax_only { cimple::check_syntax } else { cimple::check };
    common.report(&source, &check(&source, dialect))
}

fn completions(shell: clap_complete::Shell) -> CliResult {
    // Into memory first, since the generator panics if a write fails.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut args::with_short_form(), "cimple", &mut script);
    io::stdout().write_all(&script).map_err(files::stdout_failure)
}

impl Common {
    fn load_grammar(&mut self) -> CliResult {
        let Some(path) = &self.grammar else { return Ok(()) };
        let language = grammar::load_file(self, path)?;
        self.loaded = Some(language);
        let unknown = match (&self.lang, &self.std) {
            (Some(name), _) if *name != as_argument(language) => format!("--lang {name}"),
            (_, Some(year)) if self.edition().is_none() => format!("--std {year}"),
            _ => return Ok(()),
        };
        let message = format!("`{unknown}` does not fit the header of {}", files::name(path));
        Err(Failure::Trouble(message))
    }

    /// Those that a file may be in.
    fn languages(&self) -> Vec<Language> {
        self.loaded.map_or_else(|| Language::all().collect(), |language| vec![language])
    }

    /// By `--grammar` or `--lang`.
    fn chosen_language(&self) -> Option<Language> {
        let is_named = |&language: &Language| self.lang == Some(as_argument(language));
        self.loaded.or(Language::all().find(is_named))
    }

    fn edition(&self) -> Option<Edition> {
        let year = self.std.as_ref()?;
        let mut editions = self.languages().into_iter().flat_map(Language::editions);
        editions.find(|&edition| as_argument(edition) == *year)
    }

    /// For the commands that go further than the parser.
    fn require_tree(&self) -> CliResult {
        let (Some(path), Some(why)) = (&self.grammar, self.loaded.and_then(why_no_tree)) else {
            return Ok(());
        };
        Err(Failure::Trouble(format!(
            "{} builds no tree, so it serves only `check`, `grammar`, `show tokens` and `show parse`; for more, {why}",
            files::name(path)
        )))
    }

    fn spare_the_grammar(&self, output: &Path) -> CliResult {
        if self.grammar.as_ref().is_some_and(|grammar| files::is_source(output, grammar)) {
            let name = files::name(output);
            return Err(Failure::Trouble(format!("cannot write {name}: it is the grammar file")));
        }
        Ok(())
    }

    /// The one that is chosen, or else by the file's extension, or else by `--std`.
    fn language(&self, file: &Path) -> CliResult<Language> {
        let language = self.chosen_language().or(files::language_of(file, &self.languages()));
        let language = language.or(self.edition().map(Edition::language));
        let language = language.unwrap_or(Language::Cimple);
        match self.edition().filter(|edition| edition.language() != language) {
            Some(edition) => Err(Failure::Trouble(format!(
                "`--std {edition}` is an edition of {}, but {} is read as {language}; `--lang` chooses the language",
                edition.language(),
                files::name(file),
            ))),
            None => Ok(language),
        }
    }

    fn dialect(&self, file: &Path) -> CliResult<Dialect> {
        let language = self.language(file)?;
        Ok(self.edition().map_or(language.into(), Dialect::from))
    }

    fn compile<'s>(&self, source: &'s Source, input: &InputArgs) -> CliResult<Program<'s>> {
        self.require_tree()?;
        let (program, diagnostics) = cimple::compile(source, self.dialect(&input.file)?);
        self.report(source, &diagnostics)?;
        let program = program.ok_or(Failure::Rejected)?;
        Ok(if input.optimize { program.optimized() } else { program })
    }

    fn format_for(&self, stream: &impl IsTerminal) -> MessageFormat {
        let is_wanted = || {
            stream.is_terminal()
                && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        };
        match self.message_format {
            Format::Human
                if self.color == Color::Always || self.color == Color::Auto && is_wanted() =>
            {
                MessageFormat::Colored
            }
            Format::Human => MessageFormat::Human,
            Format::Short => MessageFormat::Short,
            Format::Json => MessageFormat::Json,
        }
    }

    /// Shows the diagnostics, and fails if one is an error.
    fn report(&self, source: &Source, diagnostics: &Diagnostics) -> CliResult {
        say(&diagnostics.render(source, self.format_for(&io::stderr())));
        if diagnostics.is_unsupported() {
            return Err(Failure::Unsupported);
        }
        if diagnostics.has_errors() { Err(Failure::Rejected) } else { Ok(()) }
    }

    fn status(&self, outcome: CliResult) -> u8 {
        match outcome {
            Ok(()) | Err(Failure::ReaderGone) => 0,
            Err(Failure::Rejected) => 1,
            Err(Failure::Trouble(message)) => {
                say(&self.format_for(&io::stderr()).failure(&message));
                2
            }
            Err(Failure::BadGrammar | Failure::Unsupported | Failure::Inconclusive) => 2,
            Err(Failure::Stopped) => 3,
            Err(Failure::Exited(status)) => status,
        }
    }
}

/// If standard error is closed, there is nowhere left to complain.
fn say(text: &str) {
    _ = with_colours(io::stderr()).write_all(text.as_bytes());
}

/// A stream that shows ANSI colours, also in a Windows console. `format_for` decides if there are any.
fn with_colours<S: RawStream>(stream: S) -> AutoStream<S> {
    AutoStream::always(stream)
}
