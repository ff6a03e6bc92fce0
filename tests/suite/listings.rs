//! The listings that students compare with their own compiler's.

use cimple::{Language, Output, Target};

use crate::large_programs::joined;
use crate::support::build;

const EVERY_CONSTRUCT: &str = "program all {
    declare a, b;
    function f(in x, inout y) {
        declare z;
        procedure inner() { y := -x * 2 }
        call inner();
        return (z / x)
    }
    if (a < 1 and not [b = 2] or a > b) { a := -3 };
    if (a = b) { input(a) } else { print(f(in a + 1, inout b)) };
    switchcase case (a = 1) { b := 1 } default { b := 2 };
    forcase case (a < 1) { a := 1 } default { b := 3 };
    incase case (a < 2) { a := 2 } case (b < 4) { b := 4 }
}.";

#[test]
fn quads_are_the_courses() {
    let text = "program sum { declare n, s; input(n); while (n > 0) { s := s + n; n := n - 1 }; print(s) }.";
    let expected = "1: begin_block sum _ _\n2: inp n _ _\n3: > n 0 5\n4: jump _ _ 10\n5: + s n T_1\n6: := T_1 _ s\n\
        7: - n 1 T_2\n8: := T_2 _ n\n9: jump _ _ 3\n10: out s _ _\n11: halt _ _ _\n12: end_block sum _ _\n";
    assert_eq!(build(text, Language::Cimple, Output::Quads, false).0, expected);
}

#[test]
fn quads_and_symbols_of_every_construct() {
    let strange = "program s { declare a enddeclare procedure q(copy c) { c := 1 }\ndo { call q(copy a); if (a = 1) exit } while (a < 2) }";
    let listings = |text, language| {
        format!(
            "{text}\n\n{}\n{}",
            build(text, language, Output::Quads, false).0,
            build(text, language, Output::Symbols, false).0
        )
    };
    insta::assert_snapshot!(
        listings(EVERY_CONSTRUCT, Language::Cimple) + "\n" + &listings(strange, Language::Strange)
    );
}

#[test]
fn textbook_code() {
    let text = "program p {\n  declare g;\n  function f(in x, inout y) {\n    procedure inner() { y := 10 / x }\n    call inner();\n    return (x)\n  }\n  input(g);\n  while (g > 0) { print(f(in g, inout g)) }\n}.";
    for (name, output) in [("mips", Output::Assembly(Target::Mips)), ("c", Output::C)] {
        insta::assert_snapshot!(name, build(text, Language::Cimple, output, false).0);
    }
}

#[test]
fn only_code_that_is_too_big_for_spim_gets_the_warning() {
    let warning = |statements, target| {
        let text = format!(
            "program p {{ declare x; {} }}.",
            joined(statements, "; ", |_| "x := 1".to_owned())
        );
        build(&text, Language::Cimple, Output::Assembly(target), false).1
    };
    assert_eq!(warning(8000, Target::Mips), "");
    assert!(warning(8200, Target::Mips).contains("spim -stext 131072 -file"));
    assert_eq!(warning(8200, Target::RiscV), "");
}
