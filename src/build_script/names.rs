//! Matches a grammar's names with those that the Rust code knows.

use super::generated_code::GeneratedCode;
use super::known::{Kind, Part};
use super::report::LalrpopReport;

const FOR_MESSAGES: &str = "syntax errors will list its tokens in place of a phrase";
const FOR_COMPARE: &str = "`compare` will describe its mistakes less exactly";
const FOR_SEMICOLONS: &str = "an omitted `;` may no longer be tolerated as it was";

/// Each nonterminal, with what is lost without it.
const PARTS: &[(Part, &str)] = &[
    (Part::Block, FOR_SEMICOLONS),
    (Part::Item, FOR_SEMICOLONS),
    (Part::Body, FOR_SEMICOLONS),
    (Part::Statement, FOR_SEMICOLONS),
    (Part::Declare, FOR_MESSAGES),
    (Part::Subprogram, FOR_MESSAGES),
    (Part::Condition, FOR_MESSAGES),
    (Part::Relation, FOR_MESSAGES),
    (Part::Expression, FOR_MESSAGES),
    (Part::AddOperator, FOR_MESSAGES),
    (Part::MulOperator, FOR_MESSAGES),
    (Part::Formal, FOR_COMPARE),
    (Part::Actual, FOR_COMPARE),
    (Part::Separated, FOR_COMPARE),
];

/// A literal such as `"print"` may come and go, and its hints with it. These have no spelling.
const NAMED_TOKENS: &[(Kind, &str)] = &[
    (Kind::Name, "most hints for syntax errors are off"),
    (Kind::Integer, "the hints about values are off"),
    (Kind::OpenComment, "a comment that is never closed gets no message of its own"),
    (Kind::Mistake, "the search for syntax errors ends at the first one that it cannot repair"),
];

/// What the Rust code knows a terminal as.
pub fn kind(terminal: &str, report: &LalrpopReport) -> Kind {
    for &(kind, name) in Kind::ALL {
        let is_named = NAMED_TOKENS.iter().any(|&(named, _)| named == kind);
        if is_named && terminal == name {
            return kind;
        }
        if !is_named && terminal == format!("\"{name}\"") && report.uses(terminal) {
            return kind;
        }
    }
    Kind::Other
}

pub fn part(nonterminal: &str) -> Option<Part> {
    let without_arguments = nonterminal.split('<').next()?;
    PARTS.iter().map(|&(part, _)| part).find(|part| format!("{part:?}") == without_arguments)
}

/// A warning for each name that the Rust code relies on and the grammar lacks.
pub fn missing(code: &GeneratedCode, report: &LalrpopReport) -> Vec<String> {
    let warning = |name: &str, loss: &str| {
        format!("`{name}` is gone, so {loss}. Bring it back, or rename it in src/syntax/known.rs")
    };
    let mut warnings = Vec::new();
    for &(wanted, name) in Kind::ALL {
        if let Some((_, loss)) = NAMED_TOKENS.iter().find(|&&(named, _)| named == wanted)
            && !code.terminals.contains(&name)
        {
            warnings.push(warning(name, loss));
        }
    }
    for &(wanted, loss) in PARTS {
        if !report.rules.values().any(|rule| part(rule.left) == Some(wanted)) {
            warnings.push(warning(&format!("{wanted:?}"), loss));
        }
    }
    warnings
}
