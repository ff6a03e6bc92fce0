//! The views of the compiler's work.

use cimple::{Language, MessageFormat, Output, SyntaxView};
use fastrand::Rng;

use crate::support::command::Folder;
use crate::support::{build, mutate_token, source, sources_in, view};

const SMALL: &str = "program p {\n  declare x;\n  while (x < 9 - 2 - 1) { x := x + 2 * 3 }\n}.";

#[test]
fn tokens_tree_and_blocks() {
    let views = [
        view(SMALL, Language::Cimple, SyntaxView::Tokens),
        view(SMALL, Language::Cimple, SyntaxView::Tree),
        build(SMALL, Language::Cimple, Output::Dot, false).0,
    ];
    insta::assert_snapshot!(format!("{SMALL}\n\n{}", views.join("\n")));
}

#[test]
fn a_trace_ends_in_acceptance_or_in_the_states_items() {
    let traces = ["program p { print(1) }.", "program p { print(1 2) }."]
        .map(|text| format!("{text}\n{}", view(text, Language::Cimple, SyntaxView::Parse)));
    // Any new rule renumbers the states. The next test checks the numbers.
    let state = regex::Regex::new(r"(?m)(^.{52})[ \d]{7}|(shift|state|goto|go to) \d+").unwrap();
    insta::assert_snapshot!(state.replace_all(&traces.join("\n"), "$1$2 #  "));
}

#[test]
fn every_move_of_a_trace_is_in_the_printed_grammar() {
    let folder = Folder::with(&[]);
    for (_, language, text) in sources_in("examples") {
        let flag = language.to_string().to_lowercase();
        let [productions, states] = ["", "--states"]
            .map(|more| folder.cimple(&format!("grammar --lang {flag} {more}")).stdout);
        let states: Vec<&str> = states.split("State ").collect();
        for line in view(&text, language, SyntaxView::Parse).lines().skip(1) {
            let (state, action) = (line[52..59].trim(), line[59..].rsplit("  ").next().unwrap());
            assert!(
                states[1 + state.parse::<usize>().unwrap()].contains(&format!(": {action}\n")),
                "{line}"
            );
            assert!(
                action
                    .strip_prefix("reduce ")
                    .is_none_or(|rule| productions.lines().any(|known| known == rule)),
                "{line}"
            );
        }
    }
}

#[test]
fn the_trace_gives_the_verdict_of_the_whole_compiler() {
    let (programs, mut rng, mut rejected) = (sources_in("examples"), Rng::with_seed(4), 0);
    for _ in 0..300 {
        let (_, language, text) = rng.choice(&programs).unwrap();
        let source = source(&mutate_token(text, *language, &mut rng));
        let mut trace = Vec::new();
        let said = cimple::write_syntax(&source, (*language).into(), SyntaxView::Parse, &mut trace)
            .unwrap();
        assert_eq!(
            trace.ends_with(b"accept\n"),
            !said.has_errors(),
            "{}",
            said.render(&source, MessageFormat::Short)
        );
        rejected += usize::from(said.has_errors());
    }
    assert!((100..300).contains(&rejected));
}

#[test]
fn a_picture_has_a_box_for_each_block_and_an_arrow_for_each_edge() {
    for ((_, language, text), optimize) in
        sources_in("tests/programs").into_iter().zip([false, true].into_iter().cycle())
    {
        let [dot, svg] =
            [Output::Dot, Output::Svg].map(|output| build(&text, language, output, optimize).0);
        assert_eq!(svg.matches("<rect x=").count(), dot.matches("\\l\"]").count());
        assert_eq!(svg.matches("fill=\"none\"").count(), dot.matches(" -> ").count());
        assert!(!svg.contains(": <"), "a relation is not escaped");
    }
}

#[test]
fn the_name_of_the_output_chooses_dot_or_svg() {
    let folder = Folder::with(&[("p.ci", SMALL)]);
    for (name, start) in [("p.svg", "<svg"), ("p.dot", "digraph")] {
        assert_eq!(folder.cimple(&format!("show cfg p.ci -o {name}")).status, 0);
        assert!(folder.read(name).starts_with(start));
    }
    assert!(folder.cimple("show cfg p.ci -o p.png").stderr.contains("SVG only"));
}

#[test]
fn a_trace_shows_each_omitted_semicolon_as_inserted() {
    let trace = view(
        "program p { while (1 < 2) if (1 < 2) print(1) }.",
        Language::Cimple,
        SyntaxView::Parse,
    );
    let shifts =
        trace.lines().filter(|row| row.contains("\";\" inserted") && row.contains("shift"));
    assert_eq!(shifts.count(), 2, "{trace}");
    assert!(trace.trim_end().ends_with("accept"));
}
