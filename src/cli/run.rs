//! `run`: interprets a source or a listing, or simulates assembly.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;

use cimple::unstable::looks_like_assembly;
use cimple::{Console, Diagnostics, Executable, Output, Source, Target};

use super::args::{Common, RunArgs};
use super::{CliResult, Failure, files, say};

pub fn run(common: &Common, args: &RunArgs) -> CliResult {
    let file = &args.input.file;
    let target = args.target.map(Target::from);
    let source = files::read(file)?;
    if is_assembly(common, file, &source)? {
        if args.input.optimize || args.quads.is_some() {
            return Err(Failure::Trouble(format!(
                "`-O` and `--quads` need a source, but {} is assembly",
                files::name(file)
            )));
        }
        let executable = loaded(common, &source, cimple::assemble(&source, target))?;
        return simulate(common, args, &source, &executable);
    }

    let compiled = common.compile(&source, &args.input);
    if compiled.is_err() && file.extension().is_some_and(|extension| extension == "int") {
        say("note: quads need their source, as in `cimple run p.ci --quads p.int`\n");
    } else if compiled.is_err() && looks_like_assembly(&source) {
        say("note: this looks like assembly: to run it, name it `.asm` and give no `--lang`\n");
    }
    let program = compiled?;
    if let Some(path) = &args.quads {
        let text = files::read(path)?;
        let listing = loaded(common, &text, program.read_listing(&text))?;
        execute(common, args, &text, StepKind::Quad, |console| listing.run_on(console))
    } else if let Some(target) = target {
        let mut bytes = Vec::new();
        program.write(Output::Assembly(target), &mut bytes).map_err(files::stdout_failure)?;
        let name = format!("{} as {target}", files::name(file));
        let text = Source::decode(&name, bytes)
            .map_err(|error| Failure::Trouble(format!("cannot simulate {name}: {error}")))?;
        let executable = loaded(common, &text, cimple::assemble(&text, Some(target)))?;
        simulate(common, args, &text, &executable.reading_words())
    } else {
        execute(common, args, &source, StepKind::Quad, |console| program.run_on(console))
    }
}

/// What `--stats` counts.
enum StepKind {
    Quad,
    Instruction,
}

/// By `--lang`, or else by the file's extension, or else by its text.
fn is_assembly(common: &Common, file: &Path, source: &Source) -> CliResult<bool> {
    if common.lang.is_some() || files::language_of(file, &common.languages()).is_some() {
        return Ok(false);
    }
    let extension = file.extension().unwrap_or_default();
    if extension.eq_ignore_ascii_case("asm") || extension.eq_ignore_ascii_case("s") {
        return Ok(true);
    }
    // A valid source stays a source, even if its comments are full of assembly.
    Ok(looks_like_assembly(source)
        && cimple::check_syntax(source, common.dialect(file)?).has_errors())
}

/// Shows what there is to say of some assembly or a listing, and returns it if it can be run.
fn loaded<T>(common: &Common, text: &Source, read: (Option<T>, Diagnostics)) -> CliResult<T> {
    let (runnable, diagnostics) = read;
    common.report(text, &diagnostics)?;
    runnable.ok_or(Failure::Rejected)
}

fn simulate(common: &Common, args: &RunArgs, text: &Source, executable: &Executable) -> CliResult {
    // A report fails only for an error.
    let show = |warnings| _ = common.report(text, &warnings);
    execute(common, args, text, StepKind::Instruction, |console| {
        executable.run_with_warnings(console, show)
    })
}

/// `text` is what a run-time error points into.
fn execute(
    common: &Common,
    args: &RunArgs,
    text: &Source,
    step: StepKind,
    run_on: impl FnOnce(&mut Console) -> io::Result<cimple::Outcome>,
) -> CliResult {
    // At a terminal each line should appear as it is printed, which standard output sees to.
    let stdout = io::stdout().lock();
    let mut output: Box<dyn Write> =
        if stdout.is_terminal() { Box::new(stdout) } else { Box::new(BufWriter::new(stdout)) };
    let mut input = io::stdin().lock();
    let mut errors = io::stderr();
    let mut console = Console::new(&mut input, &mut output, &mut errors);
    console.max_steps = args.max_steps;
    console.is_traced = args.trace;
    let outcome = run_on(&mut console).map_err(files::stdout_failure)?;

    let ending = match outcome.error.map(|error| common.report(text, &error)) {
        Some(Err(Failure::Unsupported)) => Err(Failure::Unsupported),
        Some(_) => Err(Failure::Stopped),
        None if outcome.status as u8 != 0 => Err(Failure::Exited(outcome.status as u8)),
        None => Ok(()),
    };
    if args.stats {
        let unit = match step {
            StepKind::Quad => "quads",
            StepKind::Instruction => "instructions",
        };
        say(&format!("{unit} executed: {}\n", outcome.steps));
    }
    ending
}
