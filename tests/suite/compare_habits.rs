//! `compare` on small compilers of our own, one for each habit and each kind of bug.
//!
//! Each is our compiler with something changed, and runs inside the test.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use cimple::unstable::{
    CRuns, Compiler, Conclusion, Delivery, Ending, Options, Overrides, Phase, Run, examine,
};
use cimple::{Edition, Language, MessageFormat, Output, Subject, Target, Verdict};
use serde_json::Value;

use crate::support::{parses, source};

/// What a mock does with one program. It starts as what our compiler does.
struct Deed {
    is_accepted: bool,
    ending: Ending,
    said: Vec<u8>,
    quads: String,
    assembly: String,
}

struct Mock<F> {
    edition: Edition,
    /// Changes a program before our compiler sees it.
    misread: fn(&str) -> String,
    habit: F,
    /// To keep the tests quick, it takes only so many programs with one mistake.
    mutants_left: AtomicUsize,
    is_in_mutants: AtomicBool,
}

fn mock<F: Fn(&str, &mut Deed) + Sync>(edition: Edition, habit: F) -> Mock<F> {
    Mock {
        edition,
        misread: str::to_owned,
        habit,
        mutants_left: 80.into(),
        is_in_mutants: false.into(),
    }
}

impl<F: Fn(&str, &mut Deed) + Sync> Compiler for Mock<F> {
    fn compile(&self, text: &str, _: Language, _: &Delivery) -> Option<Run> {
        if self.is_in_mutants.load(Ordering::Relaxed) {
            let take_one = |left: usize| left.checked_sub(1);
            self.mutants_left.fetch_update(Ordering::Relaxed, Ordering::Relaxed, take_one).ok()?;
        }
        let source = source(&(self.misread)(text));
        let (program, said) = cimple::compile(&source, self.edition.into());
        let written = |output: Output| {
            let mut bytes = Vec::new();
            if let Some(program) = &program {
                program.write(output, &mut bytes).unwrap();
            }
            String::from_utf8(bytes).unwrap()
        };
        let is_accepted = program.is_some();
        let mut deed = Deed {
            is_accepted,
            ending: Ending::Exited((!is_accepted).into()),
            said: if is_accepted {
                Vec::new()
            } else {
                said.render(&source, MessageFormat::Short).into()
            },
            quads: written(Output::Quads),
            assembly: written(Output::Assembly(Target::RiscV)),
        };
        (self.habit)(text, &mut deed);
        let files = vec![
            ("a.asm".to_owned(), deed.assembly.into()),
            ("a.int".to_owned(), deed.quads.into()),
        ];
        Some(Run { ending: deed.ending, output: deed.said, files })
    }

    fn has_c_compiler(&self) -> bool {
        false
    }

    fn run_c(&self, _: &str, _: &str, _: &[String]) -> Option<CRuns> {
        None
    }

    fn begin(&self, stage: &str, _: Option<usize>, _: Option<u32>) {
        self.is_in_mutants
            .store(stage.ends_with("one mistake") || stage == "more mistakes", Ordering::Relaxed);
    }
}

impl Deed {
    fn fail(&mut self, ending: Ending, said: &str) {
        *self = Deed {
            is_accepted: false,
            ending,
            said: said.into(),
            quads: String::new(),
            assembly: String::new(),
        };
    }

    fn write_nothing(&mut self) {
        self.quads.clear();
        self.assembly.clear();
    }
}

struct Result {
    conclusion: Conclusion,
    report: String,
    json: Value,
}

fn examined(compiler: &dyn Compiler, options: Options) -> Result {
    let examination = examine(compiler, &options);
    let json = serde_json::from_str(&examination.json).unwrap();
    Result { conclusion: examination.conclusion, report: examination.report, json }
}

fn in_phases(phases: &[Phase]) -> Options {
    Options { phases: phases.to_vec(), ..Options::default() }
}

impl Result {
    fn assert_findings(&self, expected: &[&str]) {
        let line = |finding: &Value| {
            ["phase", "kind", "title"].map(|key| finding[key].as_str().unwrap()).join(" ")
        };
        let found: Vec<String> =
            self.json["findings"].as_array().unwrap().iter().map(line).collect();
        assert_eq!(found, expected, "{}", self.report);
        let conclusion =
            if expected.is_empty() { Conclusion::Clean } else { Conclusion::HasFindings };
        assert!(
            self.conclusion == conclusion && self.json["conclusive"] == true,
            "{}",
            self.report
        );
    }

    fn assert_shows(&self, parts: &[&str]) {
        for part in parts {
            assert!(self.report.contains(part), "{part}\n{}", self.report);
        }
    }
}

type Habit = fn(&str, &mut Deed);

const E21: Edition = Edition::Cimple2021;
const E22: Edition = Edition::Cimple2022;

#[test]
fn every_way_of_reporting_success_is_learnt() {
    let habits: [(&str, Habit); 7] = [
        ("exits with 0, prints nothing, and writes a.asm, a.int", |_, _| {}),
        ("exits with 0, prints nothing, and writes no file", |_, deed| {
            deed.write_nothing();
            deed.ending = Ending::Exited(0);
        }),
        ("exits with 1, prints `Fin`", |_, deed| {
            deed.write_nothing();
            deed.ending = Ending::Exited(deed.is_accepted.into());
            deed.said = if deed.is_accepted { b"Fin\n".into() } else { Vec::new() };
        }),
        ("prints `No errors found`", |text, deed| {
            deed.write_nothing();
            deed.ending = Ending::Exited(0);
            let verdict = if deed.is_accepted {
                "\x1B[32mNo errors found\x1B[0m".to_owned()
            } else {
                format!("stuck at {}", text.len())
            };
            deed.said = format!("{}\n{verdict}\n", text.replace(' ', "\n")).into();
        }),
        // Only its files tell.
        ("prints nothing, and writes a.asm, a.int", |_, deed| {
            deed.ending = Ending::Exited(0);
            deed.said.clear();
        }),
        // It goes on after an error, and says that it writes no C for a subprogram.
        ("exits with 0, and writes no file", |text, deed| {
            deed.write_nothing();
            deed.ending = Ending::Exited(0);
            if text.contains("function") {
                deed.said.extend(b"Error: cannot make a C file\n");
            }
            deed.said.extend(b"Done\n");
        }),
        // It prints the right error, and then crashes.
        ("exits with 0", |_, deed| {
            if !deed.is_accepted {
                deed.said.extend(traceback("parse", "IndexError: list index out of range").bytes());
            }
        }),
    ];
    for (number, (learnt, habit)) in habits.into_iter().enumerate() {
        let edition = [E21, E22, Edition::Strange2015][number % 3];
        let result = examined(&mock(edition, habit), in_phases(&[Phase::Syntax, Phase::Names]));
        result.assert_findings(&[]);
        result.assert_shows(&[learnt]);
        assert_eq!(result.json["edition"], edition.to_string());
    }
}

fn traceback(function: &str, words: &str) -> String {
    format!(
        "Traceback (most recent call last):\n  File \"/home/mine.py\", line 12, in {function}\n    x[0]\n{words}\n"
    )
}

#[test]
fn one_bug_does_not_hide_the_rest() {
    let habit = |text: &str, deed: &mut Deed| {
        let packed: String = text.split_whitespace().collect();
        let lacks_semicolon = packed.replace(";}", "").contains('}');
        if !deed.is_accepted {
            return;
        }
        if lacks_semicolon && !packed.contains("{}") {
            // "Λάθος", as Windows prints it.
            deed.fail(Ending::Exited(1), "");
            deed.said = b"\xCB\xDC\xE8\xEF\xF2: ;\n".into();
        } else if packed.contains("()") {
            deed.fail(Ending::Exited(1), "expected in or inout");
        } else if text.contains("forcase") {
            deed.fail(Ending::Exited(1), &traceback("forcase", "KeyError: 3"));
        } else if text.contains("incase") {
            deed.fail(Ending::Stopped, "");
        } else if text.contains("switchcase") {
            deed.fail(Ending::Killed("signal SIGSEGV".to_owned()), "");
        }
    };
    let mock = Mock { misread: |text| text.replace("input x;", "input(x);"), ..mock(E21, habit) };
    mock.mutants_left.store(900, Ordering::Relaxed);
    let result = examined(&mock, Options::default());
    result.assert_findings(&[
        "syntax rejects a last statement with no `;` after it",
        "syntax crashes `switchcase`",
        "syntax crashes `forcase`",
        "syntax hangs `incase`",
        "syntax rejects a subprogram with no parameters",
        "syntax accepts a missing `(` and `)` in `input`",
    ]);
    result.assert_shows(&[
        "It said: Λάθος: ;",
        "KeyError in `forcase`, line 12 of mine.py",
        "SIGSEGV",
    ]);
    assert!(result.json["phases"]["asm"]["tried"].as_u64().unwrap() > 100);
}

#[test]
fn a_compiler_that_checks_no_names_is_told_so_once() {
    let habit = |text: &str, deed: &mut Deed| {
        deed.write_nothing();
        deed.ending = Ending::Exited((!parses(text, E22)).into());
        deed.said.clear();
    };
    let result = examined(&mock(E22, habit), Options::default());
    result.assert_findings(&[]);
    result.assert_shows(&["has not reached this phase", "it writes no .int file"]);
    assert_eq!(result.json["phases"]["names"]["tried"], 0);
}

#[test]
fn a_missing_check_of_names_is_found() {
    let habit = |_: &str, deed: &mut Deed| {
        deed.write_nothing();
        if String::from_utf8_lossy(&deed.said).contains("argument-mode") {
            deed.fail(Ending::Exited(0), "");
        }
    };
    let result = examined(&mock(E22, habit), in_phases(&[Phase::Names]));
    result.assert_findings(&["names accepts an argument with the wrong mode"]);
    result.assert_shows(&["It printed nothing.", "error[argument-mode]"]);
}

#[test]
fn wrong_quads_are_found_once_and_the_assembly_is_not_blamed() {
    let misread = |text: &str| {
        text.replace(":= -", ":= ").replace("(-", "(").replace("> -", "> ").replace("not [", "[")
    };
    let habit = |text: &str, deed: &mut Deed| {
        if text.contains("switchcase")
            && let Some((before, after)) = deed.quads.rsplit_once("jump _ _ ")
        {
            deed.quads = format!("{before}jump _ _ _\n{}", after.split_once('\n').unwrap().1);
        }
    };
    let result = examined(
        &Mock { misread, ..mock(E22, habit) },
        in_phases(&[Phase::Quads, Phase::Assembly]),
    );
    result.assert_findings(&[
        "quads wrong-result unary minus",
        "quads wrong-result `not`",
        "quads malformed `switchcase`",
    ]);
    let first = &result.json["findings"][0];
    assert_eq!([&first["expected"], &first["got"]], [&Value::from([-7]), &Value::from([7])]);
    result.assert_shows(&[
        "FAIL 1  -",
        "ok      ok      the operator `+`",
        "Untried: it needs a feature",
    ]);
    let after_the_tables = &result.report[result.report.find("\n  1  quads").unwrap()..];
    insta::assert_snapshot!(after_the_tables.split("\n2. ").next().unwrap());
}

#[test]
fn assembly_for_another_machine_is_not_blamed() {
    let compiler =
        mock(E21, |_, deed| deed.assembly = "L1 movi R[1],7\nouti R[1]\nmovi R[2],$\n".to_owned());
    let result = examined(&compiler, in_phases(&[Phase::Quads, Phase::Assembly]));
    assert!(result.json["findings"].as_array().unwrap().is_empty(), "{}", result.report);
    result.assert_shows(&["neither MIPS nor RISC-V"]);
}

#[test]
fn each_kind_of_bug_in_assembly_is_found() {
    let bugs: [(_, _, fn(&mut String)); 5] = [
        ("malformed an assignment and `print`", "`move` is `mv` here", |text| {
            *text = text.replace("\tmv ", "\tmove ")
        }),
        ("faults the end of the main block", "return from the main block", |text| {
            *text = text.replace("li a7, 10\n\tecall", "jr ra");
        }),
        ("wrong-result the comparison `<=`", "blt t1, t2", |text| {
            *text = text.replace("\tble ", "\tblt ")
        }),
        ("faults a variable of an enclosing subprogram", "`t0` holds 0", |text| {
            *text = text
                .replace("sw sp, -4(fp)", "nop")
                .replace("lw t0, -4(sp)", "lw t0, -4(sp)\n\tlw zero, (t0)");
        }),
        ("hangs the operator `/`", "never ends", |text| {
            *text = text.replacen("\tdiv ", "spin: j spin\n\tdiv ", 1)
        }),
    ];
    for (finding, shown, bug) in bugs {
        let result = examined(
            &mock(E21, |_, deed| bug(&mut deed.assembly)),
            in_phases(&[Phase::Quads, Phase::Assembly]),
        );
        let first = &result.json["findings"][0];
        let found =
            format!("{} {}", first["kind"].as_str().unwrap(), first["title"].as_str().unwrap());
        assert_eq!(
            (first["phase"].as_str(), found.as_str()),
            (Some("asm"), finding),
            "{}",
            result.report
        );
        assert!(result.json["findings"].as_array().unwrap().len() <= 2, "{}", result.report);
        result.assert_shows(&[shown]);
    }
}

#[test]
fn a_bug_that_needs_a_larger_program_is_found_and_shrunk() {
    let habit = |_: &str, deed: &mut Deed| {
        if deed.quads.contains(": * ") && deed.quads.contains(": <> ") {
            deed.quads = deed.quads.replace(": * ", ": + ");
        }
    };
    let result = examined(&mock(E22, habit), in_phases(&[Phase::Quads]));
    let program = result.json["findings"][0]["program"].as_str().unwrap();
    assert!(
        program.contains('*') && program.contains("<>") && program.lines().count() < 30,
        "{}",
        result.report
    );
}

#[test]
fn habits_that_are_no_bugs_get_no_blame() {
    // No newline after a number, and an operator that we do not know.
    let habit = |_: &str, deed: &mut Deed| {
        deed.assembly = deed.assembly.replace("li a7, 11\n\tecall", "nop");
        deed.quads = deed.quads.replace(": / ", ": div ");
    };
    let result = examined(&mock(E22, habit), in_phases(&[Phase::Quads, Phase::C, Phase::Assembly]));
    result.assert_findings(&[]);
    result.assert_shows(&["cannot read line"]);
}

#[test]
fn a_compiler_that_tells_nothing_apart_is_inconclusive() {
    let habits: [(&str, Habit); 5] = [
        ("accepted every program", |_, deed| deed.fail(Ending::Exited(0), "")),
        ("rejected every program", |_, deed| deed.fail(Ending::Exited(1), "error")),
        ("crashed on every program", |_, deed| {
            deed.fail(Ending::Exited(1), &traceback("main", "KeyError: 1"))
        }),
        ("never finished", |_, deed| deed.fail(Ending::Stopped, "")),
        ("accept nearly everything", |text, deed| {
            let is_nonsense = [":= )", " ]\n", " ];", "x x", ", 7,", "1 ,"]
                .iter()
                .any(|part| text.contains(part));
            deed.fail(Ending::Exited(is_nonsense.into()), "");
        }),
    ];
    for (reason, habit) in habits {
        let result = examined(&mock(E22, habit), in_phases(&[Phase::Syntax]));
        assert!(
            result.conclusion == Conclusion::Inconclusive && result.json["conclusive"] == false,
            "{}",
            result.report
        );
        result.assert_shows(&[reason, " 1 | "]);
    }
}

#[test]
fn patterns_override_what_is_learnt_and_are_not_suggested_again() {
    // Its word for success is "error", and it has none for an error.
    let habit = |_: &str, deed: &mut Deed| {
        let said = if deed.is_accepted { "error count: none" } else { "error count: some" };
        deed.fail(Ending::Exited(0), said);
    };
    let with = |accepts: Option<&str>, rejects: Option<&str>| {
        let pattern = |text: &str| text.parse().unwrap();
        let overrides = Overrides { accepts: accepts.map(pattern), rejects: rejects.map(pattern) };
        examined(&mock(E21, habit), Options { overrides, ..in_phases(&[Phase::Names]) })
    };
    with(None, None).assert_shows(&["inconclusive", "--accepts"]);
    with(Some("none"), None).assert_findings(&[]);
    with(None, Some("some")).assert_findings(&[]);
    let report = with(None, Some("count")).report;
    assert!(report.contains("inconclusive") && !report.contains("--rejects"), "{report}");
}

#[test]
fn the_library_tests_a_parser_that_gives_its_own_verdicts() {
    struct Parser(&'static str);
    impl Subject for Parser {
        fn judge(&self, text: &str) -> Option<(Verdict, String)> {
            let is_accepted = parses(text, E22) && !text.contains(self.0);
            Some((if is_accepted { Verdict::Accepted } else { Verdict::Rejected }, "no".to_owned()))
        }

        fn begin(&self, _: &str, _: Option<usize>) {}
    }
    let compare = |refused| {
        cimple::compare(&Parser(refused), Language::Cimple.into(), &[], 0, MessageFormat::Human)
    };
    assert!(compare("nothing").agrees);
    let comparison = compare("<>");
    assert!(
        !comparison.agrees && comparison.report.contains("the comparison `<>`"),
        "{}",
        comparison.report
    );
}

#[test]
fn each_language_is_learnt_and_its_own_statements_are_tried() {
    let wrong_until =
        |text: &str| text.replace("until x >", "until x <").replace("until y >", "until y <");
    let case = Mock { misread: wrong_until, ..mock(Edition::CasePlusPlus2026, |_, _| {}) };
    let result = examined(&case, in_phases(&[Phase::Quads]));
    assert_eq!(result.json["language"], "case++");
    assert_eq!(result.json["findings"][0]["title"], "`untilcase`", "{}", result.report);

    let lacks_step = |text: &str, deed: &mut Deed| {
        if text.contains("επανάλαβε") && text.contains("μέχρι") {
            deed.fail(Ending::Exited(1), "error");
        }
    };
    let result = examined(&mock(Edition::GreekPlusPlus2025, lacks_step), Options::default());
    result.assert_findings(&["syntax rejects `μέχρι`"]);
}

#[test]
fn a_warning_at_every_declaration_does_not_spoil_the_programs() {
    let warns = |text: &str, deed: &mut Deed| {
        if deed.is_accepted && text.contains("δήλωση") {
            deed.said = "WARNING: this variable already exists".into();
        }
    };
    let options =
        Options { edition: Some(Edition::GreekPlusPlus2025), ..in_phases(&[Phase::Quads]) };
    let result = examined(&mock(Edition::GreekPlusPlus2025, warns), options);
    result.assert_findings(&[]);
    result.assert_shows(&["ok      `για`"]);
}

#[test]
fn the_last_value_of_a_counting_loop_is_left_open() {
    let stops_short = |_: &str, deed: &mut Deed| {
        deed.quads = deed.quads.replace(": <= i ", ": < i ").replace(": > i ", ": >= i ");
    };
    let result =
        examined(&mock(Edition::GreekPlusPlus2025, stops_short), in_phases(&[Phase::Quads]));
    result.assert_findings(&[]);
    result.assert_shows(&["ok      `για`"]);
}

#[test]
fn a_habit_that_every_plain_probe_has_is_one_finding() {
    let habits: [(&str, Habit); 3] = [
        ("syntax rejects a program whose name is `p`", |text, deed| {
            if text.starts_with("program p") {
                deed.fail(Ending::Exited(1), "error: bad name");
            }
        }),
        ("syntax crashes a program with one variable", |text, deed| {
            if deed.is_accepted
                && text.matches("declare").count() == 1
                && !text.contains(',')
                && !text.contains("function")
                && !text.contains("procedure")
            {
                deed.ending = Ending::Exited(1);
                deed.said = traceback("c_code", "IndexError: 0").into();
            }
        }),
        ("syntax rejects no blank after `<`", |text, deed| {
            if text.contains("<2") {
                deed.fail(Ending::Exited(1), "error: bad operator");
            }
        }),
    ];
    for (finding, habit) in habits {
        examined(&mock(E22, habit), in_phases(&[Phase::Syntax])).assert_findings(&[finding]);
    }
}

#[test]
fn a_required_part_that_is_optional_is_found() {
    let lax = |text: &str, deed: &mut Deed| {
        if text.contains("forcase")
            && !text.contains("default")
            && parses(&text.replace("forcase", "incase"), E22)
        {
            deed.fail(Ending::Exited(0), "");
        }
        deed.write_nothing();
    };
    let compiler = mock(E22, lax);
    compiler.mutants_left.store(900, Ordering::Relaxed);
    let result = examined(&compiler, in_phases(&[Phase::Syntax]));
    result.assert_shows(&["accepts       a missing `default", "FAIL 1  a mistake in `forcase`"]);
}

#[test]
fn a_script_that_python_cannot_read_is_reported_with_its_line() {
    let said =
        "  File \"/home/a/mine.py\", line 41\n    x = 1\nTabError: inconsistent use of tabs\n";
    let result =
        examined(&mock(E22, |_, deed| deed.fail(Ending::Exited(1), said)), Options::default());
    result.assert_shows(&["line 41 of mine.py: TabError"]);
    assert!(!result.report.contains("--accepts"), "{}", result.report);
}

/// Refuses `*` for as long as it may take shortcuts.
struct Hasty(AtomicBool);

impl Compiler for Hasty {
    fn compile(&self, text: &str, _: Language, _: &Delivery) -> Option<Run> {
        let is_misjudged = self.0.load(Ordering::Relaxed) && text.contains('*');
        let ending = Ending::Exited((is_misjudged || !parses(text, E22)).into());
        Some(Run { ending, output: Vec::new(), files: Vec::new() })
    }

    fn has_c_compiler(&self) -> bool {
        false
    }

    fn run_c(&self, _: &str, _: &str, _: &[String]) -> Option<CRuns> {
        None
    }

    fn begin(&self, _: &str, _: Option<usize>, _: Option<u32>) {}

    fn stop_shortcuts(&self) -> bool {
        self.0.swap(false, Ordering::Relaxed)
    }
}

#[test]
fn a_finding_that_only_a_shortcut_shows_is_not_reported() {
    examined(&Hasty(true.into()), in_phases(&[Phase::Syntax])).assert_findings(&[]);
}

#[test]
fn a_bug_that_stops_nearly_every_program_is_still_a_finding() {
    let habits: [(&str, Habit); 2] = [
        ("rejects", |text, deed| {
            if text.contains(":=") {
                deed.fail(Ending::Exited(1), "error: `=` was expected");
            }
        }),
        ("crashes", |text, deed| {
            if deed.is_accepted && text.contains("declare") {
                deed.fail(Ending::Exited(1), &traceback("add_variable", "KeyError: 1"));
            }
        }),
    ];
    for (kind, habit) in habits {
        let result = examined(&mock(E22, habit), in_phases(&[Phase::Syntax]));
        assert!(result.conclusion == Conclusion::HasFindings, "{}", result.report);
        assert_eq!(result.json["findings"][0]["kind"], kind, "{}", result.report);
    }
}
