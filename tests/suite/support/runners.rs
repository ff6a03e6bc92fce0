//! Runs a program on the interpreter, on the real simulators, or as C.

use std::process::Command;

use cimple::{Console, Language, MessageFormat, Output, Program, Source, Target};
use serde_json::{Value, json};

use super::command::{Folder, Ran, run};
use super::{build, in_project, source};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Runner {
    Interpreter,
    /// Our own simulator.
    Simulator(Target),
    Spim,
    Mars,
    Rars,
    C,
}

pub struct Job {
    pub name: String,
    pub language: Language,
    pub text: String,
    /// A number a line.
    pub input: String,
    pub expected: Behaviour,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Behaviour {
    pub printed: String,
    /// The line of the division by zero that stops it.
    pub stops_on: Option<usize>,
}

/// Defines a test for each runner, which calls `$check` with it.
macro_rules! on_every_runner {
    ($check:path) => {
        #[test]
        fn on_the_interpreter() {
            $check(Runner::Interpreter);
        }

        #[test]
        fn on_our_mips() {
            $check(Runner::Simulator(cimple::Target::Mips));
        }

        #[test]
        fn on_our_riscv() {
            $check(Runner::Simulator(cimple::Target::RiscV));
        }

        #[test]
        #[ignore = "needs SPIM: use tests/run"]
        fn on_spim() {
            $check(Runner::Spim);
        }

        #[test]
        #[ignore = "needs MARS: use tests/run"]
        fn on_mars() {
            $check(Runner::Mars);
        }

        #[test]
        #[ignore = "needs RARS: use tests/run"]
        fn on_rars() {
            $check(Runner::Rars);
        }

        #[test]
        #[ignore = "needs a C compiler with UBSan: use tests/run"]
        fn as_c() {
            $check(Runner::C);
        }
    };
}
pub(crate) use on_every_runner;

impl Runner {
    /// Asserts that each job behaves as expected, with and without `-O`.
    pub fn check(self, jobs: &[Job]) {
        for (jobs, optimize) in jobs.chunks(25).flat_map(|chunk| [(chunk, false), (chunk, true)]) {
            for (job, ran) in jobs.iter().zip(self.run(jobs, optimize)) {
                let shown = &job.text[..job.text.floor_char_boundary(20_000)];
                let context = format!(
                    "{} on {self:?}, optimize: {optimize}\n{shown}\nstatus {}: {}",
                    job.name, ran.status, ran.stderr
                );
                assert_eq!(behaviour(ran).as_ref(), Some(&job.expected), "{context}");
            }
        }
    }

    fn run(self, jobs: &[Job], optimize: bool) -> Vec<Ran> {
        let each = |run: fn(&Job, bool) -> Ran| jobs.iter().map(|job| run(job, optimize)).collect();
        match self {
            Self::Interpreter => {
                each(|job, optimize| interpret(&job.text, job.language, &job.input, optimize))
            }
            Self::Spim => each(spim),
            Self::C => each(|job, optimize| {
                run_c(&build(&job.text, job.language, Output::C, optimize).0, &[&job.input])
                    .remove(0)
            }),
            Self::Simulator(target) => {
                let run = |job| run_our_code(&assembly(job, target, optimize), None, &job.input);
                jobs.iter().map(run).collect()
            }
            Self::Mars => simulate(Target::Mips, jobs, optimize),
            Self::Rars => simulate(Target::RiscV, jobs, optimize),
        }
    }
}

pub fn assembly(job: &Job, target: Target, optimize: bool) -> String {
    build(&job.text, job.language, Output::Assembly(target), optimize).0
}

/// `None` if it ended in any other way than the language allows.
pub fn behaviour(Ran { status, stdout, stderr }: Ran) -> Option<Behaviour> {
    let stops_on = match status {
        0 if stderr.is_empty() => None,
        3 if stderr.contains("division by zero") => Some(
            stderr.split(|c: char| !c.is_ascii_digit()).find_map(|digits| digits.parse().ok())?,
        ),
        _ => return None,
    };
    Some(Behaviour { printed: stdout, stops_on })
}

pub fn interpret(text: &str, language: Language, input: &str, optimize: bool) -> Ran {
    let source = source(text);
    let (program, said) = cimple::compile(&source, language.into());
    let program =
        program.unwrap_or_else(|| panic!("{}\n{text}", said.render(&source, MessageFormat::Human)));
    run_program(&if optimize { program.optimized() } else { program }, &source, input)
}

pub fn run_program(program: &Program, source: &Source, input: &str) -> Ran {
    let mut printed = Vec::new();
    let outcome = program.run(Some(200_000_000), &mut input.as_bytes(), &mut printed).unwrap();
    let stderr =
        outcome.error.map_or(String::new(), |error| error.render(source, MessageFormat::Short));
    Ran {
        status: if stderr.is_empty() { 0 } else { 3 },
        stdout: String::from_utf8(printed).unwrap(),
        stderr,
    }
}

/// With SPIM's defaults, and whatever flags the compiler's warning names.
fn spim(job: &Job, optimize: bool) -> Ran {
    let (assembly, warning) =
        build(&job.text, job.language, Output::Assembly(Target::Mips), optimize);
    assert!(assembly.is_ascii());
    let flags =
        warning.split_once("`spim ").map_or("", |(_, rest)| rest.split("-file").next().unwrap());
    let folder = Folder::with(&[("p.asm", &assembly)]);
    let mut ran = run(
        Command::new("timeout")
            .args(["60", "spim"])
            .args(flags.split_whitespace())
            .arg("-file")
            .arg(folder.path("p.asm")),
        &job.input,
    );
    let (_banner, printed) = ran.stdout.split_once("exceptions.s\n").unwrap();
    ran.stdout = printed.to_owned();
    ran
}

/// On MARS or RARS, which must give no warning, and must count as our simulator does.
fn simulate(target: Target, jobs: &[Job], optimize: bool) -> Vec<Ran> {
    let jobs: Vec<(String, &str)> =
        jobs.iter().map(|job| (assembly(job, target, optimize), job.input.as_str())).collect();
    let mut results = Vec::new();
    for ((text, input), theirs) in jobs.iter().zip(on_theirs(target, &jobs)) {
        assert_eq!(theirs.warnings, "", "{text}");
        assert_eq!(on_ours(text, None, input).executed, theirs.executed, "{theirs:?}");
        results.push(theirs.ran);
    }
    results
}

/// In place of a program's own exit status.
pub const REFUSED: i32 = -1;
pub const FAULTS: i32 = -2;

#[derive(Debug)]
pub struct Simulated {
    pub ran: Ran,
    pub executed: u64,
    /// Ours are in the short format: those of assembling, and then those of the run.
    pub warnings: String,
}

pub fn on_ours(assembly: &str, target: Option<Target>, input: &str) -> Simulated {
    on_ours_for(assembly, target, input, 200_000_000)
}

/// For the assembly that we write, which must get no warning.
pub fn run_our_code(assembly: &str, target: Option<Target>, input: &str) -> Ran {
    let run = on_ours(assembly, target, input);
    assert_eq!(run.warnings, "", "{assembly}");
    run.ran
}

pub fn on_ours_for(assembly: &str, target: Option<Target>, input: &str, steps: u64) -> Simulated {
    let source = source(assembly);
    let (executable, said) = cimple::assemble(&source, target);
    let mut said = said.render(&source, MessageFormat::Short);
    let Some(executable) = executable else {
        let ran = Ran { status: REFUSED, stdout: String::new(), stderr: said };
        return Simulated { ran, executed: 0, warnings: String::new() };
    };
    let (mut input, mut stdout, mut stderr) = (input.as_bytes(), Vec::new(), Vec::new());
    let mut console = Console::new(&mut input, &mut stdout, &mut stderr);
    console.max_steps = Some(steps);
    let show =
        |warnings: cimple::Diagnostics| said += &warnings.render(&source, MessageFormat::Short);
    let outcome = executable.run_with_warnings(&mut console, show).unwrap();
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    let mut ran = Ran { status: outcome.status, stdout: text(&stdout), stderr: text(&stderr) };
    if let Some(error) = outcome.error {
        ran.status = FAULTS;
        ran.stderr += &error.render(&source, MessageFormat::Short);
    }
    Simulated { ran, executed: outcome.steps, warnings: said }
}

fn port_of(target: Target) -> Command {
    let mut node = Command::new("node");
    node.arg(in_project("tests/simulators/simulate.js"));
    node.arg(if target == Target::Mips { "mars" } else { "rars" });
    node
}

/// An example of each form of each instruction that MARS or RARS has.
pub fn forms_of(target: Target) -> Vec<String> {
    run(port_of(target).arg("--forms"), "").stdout.lines().map(String::from).collect()
}

/// Runs each program, with its input, on MARS or RARS.
pub fn on_theirs(target: Target, jobs: &[(String, &str)]) -> Vec<Simulated> {
    let jobs: Vec<Value> =
        jobs.iter().map(|(text, input)| json!({ "assembly": text, "input": input })).collect();
    let ran = run(&mut port_of(target), &json!(jobs).to_string());
    let results: Vec<Value> =
        serde_json::from_str(&ran.stdout).unwrap_or_else(|_| panic!("{ran:?}"));
    assert_eq!(results.len(), jobs.len());
    let text = |value: &Value| value.as_str().unwrap().to_owned();
    let result = |value: &Value| Simulated {
        ran: Ran {
            status: value["status"].as_i64().unwrap() as i32,
            stdout: text(&value["stdout"]),
            stderr: text(&value["stderr"]),
        },
        executed: value["executed"].as_u64().unwrap(),
        warnings: if value["hasWarnings"] == true { "it warns" } else { "" }.to_owned(),
    };
    results.iter().map(result).collect()
}

/// For programs that read nothing.
pub fn run_mips_and_riscv(mips: &str, riscv: &str) -> [Ran; 2] {
    [mips, riscv].map(|assembly| run_our_code(assembly, None, ""))
}

/// Compiles C, which must draw no warning, and runs it on each input.
pub fn run_c(code: &str, inputs: &[&str]) -> Vec<Ran> {
    let folder = Folder::with(&[("p.c", code)]);
    let flags = "-std=c99 -Wall -Wextra -pedantic -Werror -fsanitize=undefined -fno-sanitize-recover p.c -o p";
    let compiled = run(Command::new("cc").args(flags.split(' ')).current_dir(folder.root()), "");
    assert_eq!((compiled.status, compiled.stderr.as_str()), (0, ""), "{code}");
    inputs.iter().map(|input| run(&mut Command::new(folder.path("p")), input)).collect()
}
