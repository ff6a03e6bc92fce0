//! Runs the quads, the C or the assembly that a compiler has written, and checks what they print.

use std::sync::LazyLock;

use regex::Regex;

use super::compiler::{CRuns, Compiler, Ending};
use super::divergence::{self, Divergence};
use super::finding::{FindingKind, Phase, Symptom, WrongRun};
use super::observation::{File, pattern, shape};
use super::recording::{Recording, RecordingEnd};
use super::specimen::{Expectation, Specimen, as_lines};
use crate::classroom::listing;
use crate::codegen::Target;
use crate::diagnostics::{Code, Diagnostic, Diagnostics};
use crate::quads::Quads;
use crate::simulator;
use crate::source::{Source, decode_output};

/// Many compilers print a label too, as in `T_10 = 57`. So the numbers are taken from the arguments
/// of `printf`, and are printed a line each, after a mark.
const C_HEADER: &str = include_str!("print_numbers.h");
const C_MARK: &str = "cimple printed ";

/// The site of a fault that comes only after all the right output.
pub const AT_THE_END: &str = "at the end";

static C_ERROR: LazyLock<Regex> = LazyLock::new(|| {
    pattern(r"(?m)^(?:.*?:(\d+):(?:\d+:)? )?.*?(?:error: (.*)|(undefined reference.*))$")
});
static QUOTED: LazyLock<Regex> = LazyLock::new(|| pattern(r"[‘'`][^’'`]*[’'`]"));

pub enum Check {
    Right,
    Wrong(Vec<Symptom>),
    /// We cannot judge it, for this reason. That is no fault of the compiler.
    Unreadable(String),
    /// The same, for one line of it.
    UnreadLine(String, Divergence),
    OutOfTime,
}

fn wrong(failure: Symptom) -> Check {
    Check::Wrong(vec![failure])
}

/// A compiler's code may be much slower than ours, but not without end.
fn step_limit(expectation: &Expectation) -> u64 {
    2000 + 100 * expectation.steps
}

pub fn check_quads(file: &File, specimen: &Specimen, ours: &Quads) -> Check {
    let text = Source::new(&file.name, file.text.clone());
    let (theirs, diagnostics) = listing::read(&text, ours);
    let Some(theirs) = theirs else {
        return refusal(Phase::Quads, &text, &diagnostics);
    };
    for expectation in &specimen.runs {
        let run = Recording::of_quads(&theirs, &expectation.input, step_limit(expectation));
        if let Some(mut failure) = judge(Phase::Quads, &run, expectation) {
            failure.divergence = divergence::in_quads(&text, &run, ours, &expectation.input);
            return wrong(failure);
        }
    }
    Check::Right
}

pub fn check_assembly(file: &File, specimen: &Specimen, ours: &Quads) -> Check {
    let text = Source::new(&file.name, file.text.clone());
    let (theirs, diagnostics) = simulator::assemble(&text, None);
    let Some(theirs) = theirs else {
        if is_for_another_machine(&file.text, &diagnostics) {
            return Check::Unreadable(format!("{} is neither MIPS nor RISC-V", file.name));
        }
        return refusal(Phase::Assembly, &text, &diagnostics);
    };
    let mut fault_at_the_end = None;
    for expectation in &specimen.runs {
        let run = Recording::of_assembly(&theirs, &expectation.input, step_limit(expectation));
        if let RecordingEnd::Failed(error) = &run.stop
            && error.code == Code::NotSupported
        {
            return Check::Unreadable(error.message.clone());
        }
        let Some(mut failure) = judge(Phase::Assembly, &run, expectation) else { continue };
        failure.divergence =
            divergence::in_assembly(&text, &run, theirs.target(), ours, &expectation.input);
        if failure.site.is_none() {
            return wrong(failure);
        }
        // Another input may show more.
        fault_at_the_end.get_or_insert(failure);
    }
    fault_at_the_end.map_or(Check::Right, wrong)
}

/// For a listing or some assembly that cannot be run.
/// It has unknown instructions, and names no register of either target.
fn is_for_another_machine(text: &str, diagnostics: &Diagnostics) -> bool {
    let is_register = |word: &str| {
        (word.starts_with('$') && word.len() > 1) || Target::RiscV.register_names().contains(&word)
    };
    let mut words = text.split(|c: char| c != '$' && !c.is_ascii_alphanumeric());
    diagnostics.errors().any(|error| error.code == Code::UnknownInstruction)
        && !words.any(is_register)
}

fn refusal(phase: Phase, text: &Source, diagnostics: &Diagnostics) -> Check {
    const MOST_KINDS: usize = 6;
    let mut failures: Vec<Symptom> = Vec::new();
    for error in diagnostics.errors() {
        let line = text.line_of(error.place.span.start);
        if matches!(error.code, Code::UnreadableQuad | Code::NotSupported) {
            let quoted = crate::source::escape::shortened(text.line(line).trim());
            let reason = format!("cannot read line {line} of {}: `{quoted}`", text.name());
            return Check::UnreadLine(reason, Divergence::around(text, line));
        }
        if is_about_a_spoilt_label(error, text, diagnostics) {
            continue;
        }
        let mut failure = Symptom::new(phase, FindingKind::Malformed, with_help(error));
        failure.divergence = Some(Divergence::around(text, line));
        // A listing's errors are grouped by their feature, since one message has many causes.
        if phase == Phase::Quads {
            return wrong(failure);
        }
        failure.site = Some(site_of(error, text));
        if failures.len() < MOST_KINDS && !failures.iter().any(|known| known.is_like(&failure)) {
            failures.push(failure);
        }
    }
    Check::Wrong(failures)
}

/// Whether a label is undefined only because its own line has another error.
fn is_about_a_spoilt_label(error: &Diagnostic, text: &Source, all: &Diagnostics) -> bool {
    let label = &text.text()[error.place.span.range()];
    let spoils_it = |other: &Diagnostic| {
        let line = text.line(text.line_of(other.place.span.start));
        other.code != Code::UndefinedLabel && line.trim_start().starts_with(label)
    };
    error.code == Code::UndefinedLabel && all.errors().any(spoils_it)
}

/// The same for the errors that one mistake in a compiler brings, such as in all six branches.
fn site_of(error: &Diagnostic, text: &Source) -> String {
    let culprit = &text.text()[error.place.span.range()];
    let detail = match error.code {
        Code::BadOperands if error.message.starts_with("`b") => "a branch".to_owned(),
        // A label that starts otherwise is the name of a subprogram.
        Code::UndefinedLabel if !culprit.starts_with('L') && !culprit.contains("main") => {
            String::new()
        }
        Code::UndefinedLabel => shape(&error.message).replace('_', ""),
        _ => shape(&error.message).replace('-', ""),
    };
    format!("{} {detail}", error.code.name())
}

fn with_help(error: &Diagnostic) -> String {
    match &error.help {
        Some(help) => format!("{}; {help}", error.message),
        None => error.message.clone(),
    }
}

fn judge(phase: Phase, run: &Recording, expectation: &Expectation) -> Option<Symptom> {
    let got = run.printed();
    let is_output_right = got == expectation.printed;
    let has_gone_astray = !expectation.printed.starts_with(&got);
    let mut failure = match &run.stop {
        RecordingEnd::Ended if is_output_right => return None,
        RecordingEnd::Ended => Symptom::new(phase, FindingKind::WrongResult, String::new()),
        RecordingEnd::Endless if has_gone_astray => {
            Symptom::new(phase, FindingKind::WrongResult, "the program never ends".to_owned())
        }
        RecordingEnd::Endless => {
            Symptom::new(phase, FindingKind::Hangs, "the program never ends".to_owned())
        }
        RecordingEnd::Failed(error) if has_gone_astray => {
            Symptom::new(phase, FindingKind::WrongResult, with_help(error))
        }
        RecordingEnd::Failed(error) => Symptom::new(phase, FindingKind::Faults, with_help(error)),
    };
    if is_output_right && phase == Phase::Assembly {
        failure.site = Some(AT_THE_END.to_owned());
    }
    failure.run = Some(WrongRun::new(expectation, got));
    Some(failure)
}

impl WrongRun {
    fn new(expectation: &Expectation, mut got: Vec<i32>) -> Self {
        // An endless loop prints far more than anyone would read.
        got.truncate(expectation.printed.len() + 8);
        Self { input: expectation.input.clone(), expected: expectation.printed.clone(), got }
    }
}

pub fn check_c(file: &File, specimen: &Specimen, compiler: &dyn Compiler) -> Check {
    if !compiler.has_c_compiler() {
        return Check::Unreadable(
            "no C compiler was found: install `cc`, `gcc` or `clang`".to_owned(),
        );
    }
    let inputs: Vec<String> = specimen.runs.iter().map(|run| as_lines(&run.input)).collect();
    let runs = match compiler.run_c(&file.text, C_HEADER, &inputs) {
        None => return Check::OutOfTime,
        Some(CRuns::Refused(said)) => return c_refusal(file, &decode_output(&said)),
        Some(CRuns::Ran(runs)) => runs,
    };
    for (run, expectation) in runs.iter().zip(&specimen.runs) {
        let output = decode_output(&run.output);
        let numbers = output.lines().filter_map(|line| line.strip_prefix(C_MARK)?.parse().ok());
        let got: Vec<i32> = numbers.collect();
        // The status plays no part, since `main` often returns nothing.
        let (kind, said) = match &run.ending {
            Ending::Exited(_) if got == expectation.printed => continue,
            Ending::Exited(_) => (FindingKind::WrongResult, String::new()),
            Ending::Killed(cause) => (FindingKind::Faults, format!("the program died of {cause}")),
            Ending::Stopped => (FindingKind::Hangs, "the program never ends".to_owned()),
        };
        let mut failure = Symptom::new(Phase::C, kind, said);
        failure.run = Some(WrongRun::new(expectation, got));
        failure.divergence = Some(Divergence::whole(&Source::new(&file.name, file.text.clone())));
        return wrong(failure);
    }
    Check::Right
}

fn c_refusal(file: &File, said: &str) -> Check {
    let Some(found) = C_ERROR.captures(said) else {
        let last = said.trim().lines().last().unwrap_or("");
        return Check::Unreadable(format!("the C compiler failed: {last}"));
    };
    let message = found.get(2).or(found.get(3)).map_or("", |message| message.as_str());
    let mut failure = Symptom::new(Phase::C, FindingKind::Malformed, message.to_owned());
    // What follows these differs from one program to the next.
    let general = QUOTED.replace_all(message, "").replace(" before ", ";");
    failure.site = Some(general.split(['(', ';']).take(1).collect());
    let text = Source::new(&file.name, file.text.clone());
    if let Some(Ok(line)) = found.get(1).map(|digits| digits.as_str().parse()) {
        failure.divergence = Some(Divergence::around(&text, line));
    }
    wrong(failure)
}
