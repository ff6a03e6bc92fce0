//! The manual's examples are true.

use std::fs;

use crate::support::command::Folder;
use crate::support::{codes, fenced_blocks, in_project, read};

/// Each code's section has a program, and then a command with what it says.
#[test]
fn each_diagnostic_has_an_example_that_gives_it() {
    for section in read("docs/diagnostics.md").split("\n### ").skip(1) {
        let code = section.lines().next().unwrap();
        let (text, listing, console) = match fenced_blocks(section)[..] {
            [(_, text), ("console", console), ..] => (text, "", console),
            [(_, text), ("text", listing), ("console", console), ..] => (text, listing, console),
            // These need a whole language, so `grammar_edits.rs` has their examples.
            [] if ["added-rule", "missing-name"].contains(&code) => continue,
            _ => panic!("{code} has no example"),
        };
        let (command, expected) = console.split_once('\n').unwrap();
        let text = expand(text);
        let mut files = ["p.ci", "p.st", "p.gr", "p.c++", "p.asm", "p.lalrpop"]
            .map(|name| (name, &*text))
            .to_vec();
        files.push(("p.int", listing));
        let folder = Folder::with(&files);
        let said = folder
            .cimple(&format!(
                "{} --message-format short",
                command.strip_prefix("$ cimple ").unwrap()
            ))
            .stderr;
        assert_eq!(said, expected, "{code}");
        assert!(codes(&said).iter().any(|found| found.ends_with(&format!("[{code}]"))), "{code}");
    }
}

/// `«text × 9»` stands for the text nine times over.
fn expand(text: &str) -> String {
    let repeat = |piece: &str| match piece
        .split_once('»')
        .and_then(|(inside, rest)| Some((inside.split_once(" × ")?, rest)))
    {
        Some(((unit, count), rest)) => unit.repeat(count.parse().unwrap()) + rest,
        None => piece.to_owned(),
    };
    text.split('«').map(repeat).collect()
}

#[test]
fn the_readmes_first_command_runs_an_example() {
    let readme = read("README.md");
    let arguments = readme.lines().find_map(|line| line.strip_prefix("cargo run -q -- ")).unwrap();
    let folder = Folder::with(&[("examples/primes.ci", &read("examples/primes.ci"))]);
    assert!(folder.cimple(arguments.split('#').next().unwrap()).stdout.starts_with("2\n3\n5\n"));
}

#[test]
fn links_lead_somewhere() {
    let pages = fs::read_dir(in_project("docs")).unwrap().map(|entry| entry.unwrap().path());
    for page in
        pages.chain([in_project("README.md")]).filter(|page| page.extension().unwrap() == "md")
    {
        let text = fs::read_to_string(&page).unwrap();
        for link in text.split("](").skip(1).map(|rest| rest.split([')', '#']).next().unwrap()) {
            assert!(
                link.starts_with("https:") || page.with_file_name(link).exists(),
                "{}: {link}",
                page.display()
            );
        }
    }
}

/// A block names the file that it quotes, or starts with the command whose output it quotes.
#[test]
fn the_tours_excerpts_are_true() {
    let tour = read("docs/tour.md");
    let folder = Folder::with(&[("examples/countdown.ci", &read("examples/countdown.ci"))]);
    let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let blocks = fenced_blocks(&tour);
    assert!(blocks.len() > 10);
    for (kind, block) in blocks {
        let (whole, excerpt) = match kind.split_once(' ') {
            Some((_, file)) => (read(file), block),
            None => {
                let (command, excerpt) = block.split_once('\n').unwrap();
                (folder.cimple(command.strip_prefix("$ cimple ").unwrap()).stdout, excerpt)
            }
        };
        assert!(words(&whole).contains(&words(excerpt)), "{kind}:\n{block}");
    }
}
