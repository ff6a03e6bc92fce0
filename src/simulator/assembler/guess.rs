//! What a text is, when neither its file's name nor an option tells.

use super::directives::is_directive;
use super::mnemonic::Mnemonic;
use super::tokens::{AsmToken, AsmTokenKind, tokens};
use crate::codegen::Target;
use crate::source::Source;

/// Whether most of the first lines of a text are instructions or directives, of either machine.
pub fn looks_like_assembly(source: &Source) -> bool {
    const ENOUGH: usize = 200;
    let mut seen = 0;
    let mut in_assembly = 0;
    for line in source.text().lines() {
        let start: Vec<AsmToken> = tokens(line, 0, Target::Mips).take(3).collect();
        let word = match start[..] {
            // A comment or a label alone tells nothing, and nor does one more row of data.
            [] | [AsmToken { kind: AsmTokenKind::Number(_), .. }, ..] => continue,
            [_, AsmToken { kind: AsmTokenKind::Colon, .. }] => continue,
            [_, AsmToken { kind: AsmTokenKind::Colon, .. }, word] | [word, ..] => word.text,
        };
        // Other languages have words like `call` and `or` too, but they also have these marks.
        let code = line.split(['#', '"', '\'']).next().unwrap_or("");
        let has_foreign_mark = code.contains([';', '{', '}', '=']);
        let knows = |target| Mnemonic::named(word, target).is_some() || is_directive(word, target);
        if (knows(Target::Mips) || knows(Target::RiscV)) && !has_foreign_mark {
            in_assembly += 1;
        }
        seen += 1;
        if seen == ENOUGH {
            break;
        }
    }
    2 * in_assembly > seen
}

/// The machine whose registers and instructions the text names more often.
pub fn guess_target(text: &str) -> Target {
    const ENOUGH: usize = 2000;
    let evidence = |target: Target| {
        let is_its_own = |token: &AsmToken| match token.kind {
            AsmTokenKind::Register(_) => true,
            _ => Mnemonic::named(token.text, target).is_some(),
        };
        let tokens = text.lines().flat_map(|line| tokens(line, 0, target));
        tokens.take(ENOUGH).filter(is_its_own).count()
    };
    if evidence(Target::RiscV) > evidence(Target::Mips) { Target::RiscV } else { Target::Mips }
}
