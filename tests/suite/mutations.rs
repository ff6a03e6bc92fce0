//! Seeded damage to valid programs.

use cimple::{Language, MessageFormat, Output, Source, SyntaxView, Target};
use fastrand::Rng;

use crate::support::{EDITIONS, all_sources_in, codes, mutate_token, source};

fn programs() -> Vec<(Language, String)> {
    ["examples", "benches/programs"]
        .into_iter()
        .flat_map(all_sources_in)
        .map(|(_, language, text)| (language, text))
        .collect()
}

/// Takes a file through every stage that it can reach. Returns whether it compiled.
fn exercise(source: &Source, language: Language) -> bool {
    let (program, diagnostics) = cimple::compile(source, language.into());
    for format in [MessageFormat::Human, MessageFormat::Short, MessageFormat::Json] {
        assert!(program.is_some() || diagnostics.render(source, format).contains("error"));
    }
    cimple::write_syntax(source, language.into(), SyntaxView::Tokens, &mut std::io::sink())
        .unwrap();
    let Some(program) = program else { return false };
    let program = program.optimized();
    program.write(Output::Assembly(Target::Mips), &mut std::io::sink()).unwrap();
    program.run(Some(2000), &mut "3 4 5".as_bytes(), &mut std::io::sink()).unwrap();
    true
}

#[test]
fn no_damage_causes_a_panic() {
    let (programs, mut compiled) = (programs(), 0);
    let rounds = std::env::var("CIMPLE_MUTATIONS").map_or(1500, |count| count.parse().unwrap());
    for seed in 0..rounds {
        let mut rng = Rng::with_seed(seed);
        let (language, text) = rng.choice(&programs).unwrap().clone();
        let mut bytes =
            if rng.bool() { mutate_token(&text, language, &mut rng) } else { text }.into_bytes();
        for _ in 0..rng.u32(..4) {
            let (at, other) = (rng.usize(..=bytes.len()), rng.usize(..=bytes.len()));
            match rng.u32(..8) {
                0 => bytes.truncate(at),
                1 => _ = bytes.drain(at.min(other)..at.max(other)),
                2 | 3 => bytes.insert(at, rng.u8(..)),
                4 => {
                    _ = bytes.splice(
                        at..at,
                        rng.choice(["ο", "–", "\u{A0}", "\r", "/*", "//", "\u{FEFF}", "漢"])
                            .unwrap()
                            .bytes(),
                    )
                }
                _ => bytes.insert(at, rng.choice(*b"#{}()[];.\"_\n\t\\").unwrap()),
            }
        }
        let Ok(source) = Source::decode("test", bytes.clone()) else { continue };
        let read_as = if rng.u32(..10) == 0 { Language::Strange } else { language };
        let outcome = std::panic::catch_unwind(|| exercise(&source, read_as));
        compiled += u64::from(
            outcome.unwrap_or_else(|_| panic!("seed {seed}:\n{}", String::from_utf8_lossy(&bytes))),
        );
    }
    assert!(
        (rounds / 20..rounds / 2).contains(&compiled),
        "{compiled} compiled, so one side went untested"
    );
}

fn syntax_errors(text: &str, language: Language) -> (usize, String) {
    let source = source(text);
    let said = cimple::check_syntax(&source, language.into()).render(&source, MessageFormat::Short);
    (codes(&said).iter().filter(|code| code.starts_with("error")).count(), said)
}

#[test]
fn one_mistake_nearly_always_gives_one_error() {
    let (programs, mut rng) = (programs(), Rng::with_seed(1));
    let (mut mistakes, mut echoes) = (0, Vec::new());
    while mistakes < 1000 {
        let (language, text) = rng.choice(&programs).unwrap();
        let (count, said) = syntax_errors(&mutate_token(text, *language, &mut rng), *language);
        mistakes += usize::from(count > 0);
        echoes.extend((count > 1).then_some(said));
    }
    assert!(echoes.len() <= 10, "{} of {mistakes}:\n{}", echoes.len(), echoes.join("\n"));
}

#[test]
fn mistakes_in_different_subprograms_are_all_reported() {
    let mistakes = [
        "x = 1",
        "x := 1 x := 2",
        "x := (1",
        "print(x",
        "if (x == 1) { }",
        "x := * 2",
        "while x < 1 { }",
        "q(in x)",
        "x := 1 2 3 4",
        "If (x < 1) { }",
    ];
    let mut rng = Rng::with_seed(2);
    for edition in EDITIONS.into_iter().cycle().take(150) {
        let chosen: Vec<&str> = (0..4).map(|_| rng.choice(mistakes).unwrap()).collect();
        let procedures: String = chosen
            .iter()
            .enumerate()
            .map(|(index, mistake)| {
                format!("procedure q{index}(in x) {{ x := 0; {mistake}; print(x) }}\n")
            })
            .collect();
        let text = match edition {
            cimple::Edition::Cimple2021 => format!("program p\n{procedures}{{ print(1) }}."),
            cimple::Edition::Cimple2022 => format!("program p {{\n{procedures}print(1) }}."),
            _ => format!("program p {{\n{procedures}print(1) }}"),
        };
        let said = syntax_errors(&text, edition.language()).1;
        let lines: Vec<&str> = said.lines().map(|line| line.split(':').nth(1).unwrap()).collect();
        assert_eq!(lines, ["2", "3", "4", "5"], "{text}\n{said}");
    }
}
