//! `--grammar`, and `cimple grammar --first-follow`. `grammar_edits.rs` has the faults of edits.

use cimple::unstable::{LalrpopRun, for_lalrpop, grammar_file, load};
use cimple::{Dialect, Language, MessageFormat, SyntaxView};

use crate::support::command::{Folder, Ran};
use crate::support::{all_sources_in, mutate_token, said, source, view};

const TEXTBOOK: &str = r#"grammar;
    pub E: () = { E "+" T, T };
    T: () = { T "*" F, F };
    F: () = { "(" E ")", "id" };"#;

fn loaded(language: Language) -> Language {
    let grammar = source(grammar_file(language));
    let folder = Folder::with(&[("grammar.lalrpop", &for_lalrpop(&grammar).unwrap())]);
    assert_eq!(folder.cimple("--run-lalrpop").status, 0);
    let run = LalrpopRun::Accepted {
        code: folder.read("grammar.rs"),
        report: folder.read("grammar.report"),
    };
    let (loaded, diagnostics) = load(&grammar, &run);
    assert_eq!(diagnostics.render(&grammar, MessageFormat::Short), "");
    loaded.unwrap()
}

/// The assembly has the line of each node, and JSON has the whole of each place and each fix.
fn all_about(text: &str, dialect: Dialect) -> String {
    let source = source(text);
    let (program, diagnostics) = cimple::compile(&source, dialect);
    let mut out = diagnostics.render(&source, MessageFormat::Json).into_bytes();
    if let Some(program) = program {
        program.write(cimple::Output::Assembly(cimple::Target::Mips), &mut out).unwrap();
    }
    String::from_utf8(out).unwrap()
}

#[test]
fn a_loaded_grammar_gives_the_same_trees_and_messages_as_the_built_in_one() {
    let mut rng = fastrand::Rng::with_seed(0);
    let written = ["examples", "tests/programs", "tests/languages"].map(all_sources_in).concat();
    for built_in in Language::all() {
        let loaded = loaded(built_in);
        let mut programs = Vec::new();
        for edition in built_in.editions() {
            programs.extend((0..15).map(|seed| cimple::generate(edition, seed).text));
        }
        let own = written.iter().filter(|(_, language, _)| *language == built_in);
        programs.extend(own.map(|(_, _, text)| text.clone()).take(15));

        let mut refused = 0;
        for valid in &programs {
            let damaged = [(); 3].map(|()| mutate_token(valid, built_in, &mut rng));
            for text in damaged.iter().chain([valid]) {
                let tree = |language| view(text, language, SyntaxView::Tree);
                assert_eq!(tree(loaded), tree(built_in), "{text}");
                let expected = all_about(text, built_in.into());
                assert_eq!(all_about(text, loaded.into()), expected, "{text}");
                refused += usize::from(expected.contains(r#""severity":"error""#));
            }
            for (edition, its_twin) in loaded.editions().zip(built_in.editions()) {
                assert_eq!(said(valid, edition), said(valid, its_twin), "{valid}");
            }
        }
        assert!(refused > programs.len(), "{built_in}: {refused}");
    }
}

fn with_grammar(grammar: &str, command: &str, input: &str) -> Ran {
    let folder = Folder::with(&[("g.lalrpop", grammar)]);
    folder.cimple_reading(&format!("{command} --grammar g.lalrpop --message-format short"), input)
}

#[test]
fn a_grammar_with_no_actions_checks_any_text_and_compiles_none() {
    let mut rng = fastrand::Rng::with_seed(0);
    let folder = Folder::with(&[("g.lalrpop", TEXTBOOK)]);
    for number in 0..300 {
        let words = ["id", "id", "+", "*", "(", ")", "x", ";", "{", "}", "#", "if", "\n", "λ"];
        let text: Vec<&str> = (0..number % 12).map(|_| rng.choice(words).unwrap()).collect();
        folder.write(&format!("texts/{number}.txt"), text.join(" "));
    }
    for command in ["check", "fix"] {
        let ran = folder.cimple(&format!("{command} texts --grammar g.lalrpop"));
        assert!(ran.status == 1 && !ran.stderr.contains("panicked"), "{ran:?}");
    }

    assert_eq!(with_grammar(TEXTBOOK, "check -", "id * (id + id)").status, 0);
    let said = with_grammar(TEXTBOOK, "check -", "id + * id").stderr;
    assert_eq!(said, "<stdin>:1:6: error[unexpected-token]: expected `(` or `id`, found `*`\n");
    for command in ["run -", "build -", "show ast -", "compare --with true"] {
        let ran = with_grammar(TEXTBOOK, command, "id");
        assert!(ran.status == 2 && ran.stderr.contains("builds no tree"), "{ran:?}");
    }
}

#[test]
fn first_and_follow_are_the_textbooks() {
    let without_left_recursion = r#"grammar;
        pub E: () = T Erest;
        Erest: () = { "+" T Erest, => () };
        T: () = F Trest;
        Trest: () = { "*" F Trest, => () };
        F: () = { "(" E ")", "id" };"#;
    let sets = with_grammar(without_left_recursion, "grammar --first-follow", "").stdout;
    for line in [
        r#"FIRST(Erest) = { "+", ε }"#,
        r#"FOLLOW(Trest) = { ")", "+", EOF }"#,
        r#"FOLLOW(F) = { ")", "*", "+", EOF }"#,
        "The grammar is LL(1)",
    ] {
        assert!(sets.contains(line), "{line}\n{sets}");
    }

    for (grammar, obstacle) in [
        (TEXTBOOK, "T is left-recursive"),
        (r#"grammar; pub A: () = { B "x", "a" }; B: () = { A "y" };"#, "B is left-recursive"),
        (r#"grammar; pub S: () = { "a" "b", "a" "c" };"#, r#"S has a FIRST/FIRST conflict on "a""#),
        (
            r#"grammar; pub S: () = "x" A "a" "b"; A: () = { "c" A "d", B }; B: () = { "e", "e" "f" };"#,
            r#"B has a FIRST/FIRST conflict on "e""#,
        ),
    ] {
        let sets = with_grammar(grammar, "grammar --first-follow", "").stdout;
        assert!(sets.contains(obstacle) && sets.contains("is not LL(1)"), "{obstacle}\n{sets}");
    }
}

#[test]
fn an_explosive_grammar_is_refused() {
    let options: String = (0..40).map(|number| format!("\"t{number}\"? ")).collect();
    let nested = format!("{}(){}", "(".repeat(2000), ")".repeat(2000));
    for (grammar, refusal) in [
        (format!("grammar; pub S: () = {options};"), "grammar-too-large"),
        ("grammar; pub S: () = M<\"a\">; M<T>: () = { T, M<(T T)> };".to_owned(), "error["),
        (format!("grammar; pub S: () = \"a\" => {nested} + 1;"), "bad-action"),
        ("grammar; pub S: () = \"a\" S;".to_owned(), "can never end"),
        ("grammar; S: () = \"a\";".to_owned(), "no start symbol"),
        (String::new(), "bad-grammar"),
    ] {
        let ran = with_grammar(&grammar, "grammar", "");
        assert!(ran.status == 2 && ran.stderr.contains(refusal), "{grammar}\n{ran:?}");
        assert!(!ran.stderr.contains("panicked"), "{ran:?}");
    }
}

#[test]
fn the_header_gives_the_years_and_the_extension_and_the_file_is_never_overwritten() {
    let grammar =
        grammar_file(Language::CasePlusPlus).replace("2026", "2031").replace("ns: c++", "ns: next");
    let folder = Folder::with(&[("all/p.next", "program p { print 1; }"), ("all/q.ci", "?")]);
    // As PowerShell's `>` saves it.
    let utf16 =
        format!("\u{FEFF}{}", grammar.replace('\n', "\r\n")).encode_utf16().collect::<Vec<_>>();
    folder.write("g.lalrpop", utf16.iter().flat_map(|unit| unit.to_le_bytes()).collect::<Vec<_>>());
    for (arguments, status) in [
        ("check all", 0),
        ("check all --std 2031", 1),
        ("check all --std 2026", 2),
        ("all/p.next -o g.lalrpop", 2),
        ("all/p.next", 0),
    ] {
        let ran = folder.cimple(&format!("--grammar g.lalrpop {arguments}"));
        assert_eq!(ran.status, status, "{arguments}\n{ran:?}");
    }
}
