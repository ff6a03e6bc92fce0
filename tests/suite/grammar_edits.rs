//! Edits of the grammar that the guide does not make. Each works, or explains itself.

use crate::support::project::Project;

const GRAMMAR: &str = "grammar/cimple.lalrpop";

#[test]
#[ignore = "builds the project again, and needs the simulators: use tests/run"]
fn ordinary_edits_work() {
    let project = Project::fresh();
    let add_before = |old: &str, new: &str| project.edit(GRAMMAR, old, &format!("{new}\n{old}"));
    project.write(GRAMMAR, &format!("\u{FEFF}// __init__\n{}", project.read(GRAMMAR)));
    project.edit(GRAMMAR, "pub Program:", "pub Start:");
    project.edit(GRAMMAR, r#"r"[ \t\n\v\f\r\u00A0]+""#, r#"r"\s*""#);
    project.edit(GRAMMAR, r#"r"[0-9]+""#, r#"r"[0-9]+|0x[0-9A-Fa-f]+|[0-9]+k""#);
    project.edit(GRAMMAR, "[A-Za-z][A-Za-z0-9]*", "[A-Za-zα-ω][A-Za-z0-9α-ω_]*");
    project.edit(GRAMMAR, r#"<k:"print">"#, r#"<k:"show">"#);
    project.edit(GRAMMAR, r#"<"["> <Condition> "]""#, r#"<"("> <Condition> ")""#);
    add_before("    Mistake<Statement>,", r#"<k:"break"> => b.statement(k, Exit),"#);
    add_before(
        "    Mistake<Statement>,",
        r#""goto" Name =>? Err(ParseError::User { error: "goto is harmful" }),"#,
    );
    add_before(
        "    Bracketed,",
        r#""true" => { let one = b.constant(None, "1"); b.compare(one, Equal, one) },"#,
    );
    add_before(
        "    Name => b.variable(<>),",
        r#"<k:"square"> "(" <e:Expression> ")" => b.binary(e, (Multiply, k), e),"#,
    );
    add_before(
        "    Mistake<Statement>,",
        r#"<k:"zero"> <names:Commas<Name>> => {
            let zero = b.number(k, 0);
            let mut all = List::EMPTY;
            for name in b.items(names) {
                let one = b.statement(k, Assign(name, zero));
                all = b.append(all, one);
            }
            b.braces(k, all)
        },"#,
    );
    project.build_cleanly();
    let zeroed = "program p { declare a, b; a := 1; b := 2; zero a, b; show(a + b) }.";
    assert_eq!(project.cimple("run -", zeroed).stdout, "0\n");

    let program = "program ω {
        declare αβγδεζηθικλμνξοπρστυφχψω;
        function φ(in α) { return (square(α + 1)) }
        αβγδεζηθικλμνξοπρστυφχψω := 0xFF;
        while (true) { if ((1 < 2) and not (2 < 1)) { break } };
        show(φ(in 2)); show(αβγδεζηθικλμνξοπρστυφχψω)
    }.";
    for ran in project.run_everywhere(program) {
        assert_eq!((ran.status, ran.stdout.as_str()), (0, "9\n255\n"), "{ran:?}");
    }

    let said = |body: &str| {
        let ran =
            project.cimple("check - --message-format short", &format!("program p {{ {body} }}."));
        assert_eq!(ran.status, 1, "{body}");
        ran.stderr
    };
    assert_eq!(said("goto x"), "<stdin>:1:13: error[added-rule]: goto is harmful\n");
    assert!(said("show(1) @").contains("stray-character"));
    assert!(said("show(4k)").contains("`b.constant` cannot read `4k`"));
    assert!(!said("declare _a; show(1)").contains("cannot contain"));
    assert!(!said("while (1 < 2) { Break }").contains("has no"));
    assert!(said("break").contains("`break` is outside any loop"));
    for body in [
        "write(1)",
        "return (1)",
        "show(\"hi\")",
        "if (not 1 < 2) { }",
        "if (1 < 2) and (2 < 3) { }",
        "break break",
    ] {
        let said = said(body);
        let advice = said.split_once("]: ").unwrap().1;
        assert!(
            !advice.contains("`print")
                && !advice.contains("[ ")
                && !advice.contains("has no `break`"),
            "{said}"
        );
    }
}

#[test]
#[ignore = "builds the project again: use tests/run"]
fn the_build_warns_when_a_name_that_rust_relies_on_is_gone() {
    let project = Project::fresh();
    let grammar = project.read(GRAMMAR).replace("ID", "WORD");
    project.write(
        GRAMMAR,
        &regex::Regex::new(r"\bStatement\b").unwrap().replace_all(&grammar, "Command"),
    );
    let built = project.build();
    assert_eq!(built.status, 0, "{}", built.stderr);
    assert!(built.stderr.contains("`ID` is gone, so most hints"), "{}", built.stderr);
    assert!(built.stderr.contains("`Statement` is gone, so"), "{}", built.stderr);
    assert_eq!(project.cimple("run -", "program p { print(1) }.").stdout, "1\n");
    assert_eq!(project.cimple("check -", "program p { x y }.").status, 1);
}

#[test]
#[ignore = "builds the project again: use tests/run"]
fn an_edit_that_cannot_work_says_why() {
    let edits = [
        ("\nExpression:", "\npub Expression:", "only the start symbol may be"),
        (
            "    _, //",
            "    \"!=\" => \"<>\",\n    _, //",
            ": the `match` block defines the token \"<>\" twice",
        ),
        ("T = MISTAKE =>?", "T = ! =>?", "write `Mistake<T>` instead"),
        ("pub Program: Program", "pub Program: Name", "must have the type `Program`"),
        ("(b: &'b mut", "(builder: &'b mut", "keep the line `grammar<'b>"),
    ];
    for (old, new, explanation) in edits {
        let project = Project::fresh();
        project.edit(GRAMMAR, old, new);
        let said = project.build().stderr;
        assert!(said.contains(explanation) && said.matches("error").count() <= 4, "{said}");
    }
}
