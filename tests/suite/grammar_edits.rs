//! Edits of the grammar that the guide does not make. Each works, or explains itself.

use crate::support::command::{Folder, Ran};
use crate::support::project::Project;
use crate::support::read;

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
fn the_build_explains_a_lost_name_and_a_conflict() {
    let project = Project::fresh();
    project.write(GRAMMAR, &project.read(GRAMMAR).replace("ID", "WORD"));
    let built = project.build();
    assert!(built.status == 0 && built.stderr.contains("`ID` is gone, so only"), "{built:?}");

    project.edit(GRAMMAR, r#""or" <BoolTerm>"#, r#""or" <Condition>"#);
    let said = project.build().stderr;
    assert!(
        said.contains("the grammar has a conflict") && said.contains("shift \"or\"?"),
        "{said}"
    );
}

/// What `command` says of `input`, with the grammar of Cimple after one edit.
fn after_edit(old: &str, new: &str, command: &str, input: &str) -> Ran {
    let grammar = read(GRAMMAR).replace("\r\n", "\n");
    assert!(grammar.contains(old), "{old}");
    let folder = Folder::with(&[("g.lalrpop", &grammar.replace(old, new))]);
    folder.cimple_reading(&format!("{command} --grammar g.lalrpop --message-format short"), input)
}

#[test]
fn a_loaded_grammar_warns_of_a_lost_name_and_can_refuse_a_text() {
    let ran = after_edit("ID", "WORD", "run -", "program p { print(1) }.");
    assert!(
        ran.stdout == "1\n" && ran.stderr.contains("warning[missing-name]: `ID` is gone"),
        "{ran:?}"
    );

    let rule = r#""goto" Name =>? Err(ParseError::User { error: "harmful" }), Mistake<Statement>,"#;
    let ran = after_edit("Mistake<Statement>,", rule, "check -", "program p { goto x }.");
    assert_eq!((ran.status, &*ran.stderr), (1, "<stdin>:1:13: error[added-rule]: harmful\n"));
}

#[test]
fn lalrpops_repetitions_and_precedence_work_in_a_loaded_grammar() {
    let rules = r#"Mistake<Statement>,
        <k:"when"> <c:Guard> <s:Body> <t:("otherwise" <Body>)?> "end" => b.statement(k, If(c, s, t)),
        <k:"all"> <s:(<Statement> ",")*> "end" => { let list = b.list(s); b.braces(k, list) },
        <k:"calc"> <e:Sum> => b.statement(k, Print(e)),
    };
    Sum: Expression = {
        #[precedence(level="0")]
        INTEGER => b.constant(None, <>),
        #[precedence(level="1")] #[assoc(side="right")]
        <l:Sum> <k:"-"> <r:Sum> => { let (minus, _): (Operator, i32) = (Subtract, -1); b.binary(l, (minus, k), r) },"#;
    let program = "program p { when (1 > 2) print(1); otherwise print(2); end; \
        when (1 < 2) print(3); end; all print(4), print(5), end; all end; calc 9 - 4 - 1 }.";
    let ran = after_edit("Mistake<Statement>,", rules, "run -", program);
    assert_eq!((&*ran.stdout, &*ran.stderr), ("2\n3\n4\n5\n6\n", ""));
}

/// Each message must point at the `»`, which is not part of the edit.
#[test]
fn an_edit_that_cannot_be_loaded_says_why_and_where() {
    let not = "b.not(<>),";
    for (old, new, explanation) in [
        ("\nExpression:", "\npub Expression:", "only the start symbol may be"),
        ("    _, //", "    \"!=\" => »\"<>\",\n    _, //", "defines the token \"<>\" twice"),
        ("T = MISTAKE =>?", "T = »! =>?", "write `Mistake<T>` instead"),
        ("//@ format: 1", "»//@ format: 2", "reads only format 1"),
        ("\nGuard: ConditionId", "\nGuard: »Test", "`Test` is not a type of the tree"),
        (
            "\nItem: StatementId = {",
            "\n»Item: StatementId = { Guard,",
            "in `Item -> Guard`, the rule must give a statement",
        ),
        (
            "Arms Arm => b.append(<>)",
            "Arm Arms => b.append(»<>)",
            "must be a list, but this is an arm",
        ),
        ("\"not\" <Bracketed>", "\"not\" <»Brackets>", "no definition found for `Brackets`"),
        (not, "b.»nott(<>),", "did you mean `b.not`"),
        (not, "b.»not(<>, 1),", "is written `b.not(inner)`"),
        (not, "{\n let α = \"é\";\n b.not(»α) },", "must be a condition, but this is a token"),
        (not, "»std::fs::read(\"x\"),", "build with cargo"),
        (not, "{ »loop { } },", "a loop cannot be used"),
        (not, "b.not(»cond),", "`cond` is not known"),
    ] {
        let ran = after_edit(old, &new.replace('»', ""), "check -", "");
        assert!(ran.status == 2 && ran.stderr.contains(explanation), "{new}\n{ran:?}");
        if let Some((before, _)) =
            read(GRAMMAR).replace("\r\n", "\n").replace(old, new).split_once('»')
        {
            let line = before.matches('\n').count() + 1;
            let column = before.rsplit('\n').next().unwrap().chars().count() + 1;
            assert!(
                ran.stderr.contains(&format!("g.lalrpop:{line}:{column}: error[")),
                "{new}\n{ran:?}"
            );
        }
    }
}

#[test]
fn an_action_that_doubles_the_tree_is_stopped() {
    let rule = r#"<k:"square"> "(" <e:Expression> ")" => b.binary(e, (Multiply, k), e), Name => b.variable(<>),"#;
    let program = format!("program p {{ print({}1{}) }}.", "square(".repeat(80), ")".repeat(80));
    let ran = after_edit("Name => b.variable(<>),", rule, "run -", &program);
    assert!(ran.status == 1 && ran.stderr.contains("too large a tree"), "{ran:?}");
}

#[test]
fn a_name_with_any_characters_stays_text() {
    let with_odd_names = |command: &str, name: &str| {
        let pattern = r##"r#"[A-Za-z][A-Za-z"&<\\\x1b]*"#"##;
        after_edit(
            r#"r"[A-Za-z][A-Za-z0-9]*""#,
            pattern,
            command,
            &format!("program {name} {{ }}."),
        )
    };
    assert!(with_odd_names("show cfg -", r#"a"\"#).stdout.contains(r#"label="a\"\\";"#));
    assert!(with_odd_names("show int -", "a\x1b").stderr.contains("error[bad-name]"));
}
