//! Matches a grammar's names with those that the Rust code knows.

use super::Result;
use super::generated_code::GeneratedCode;
use super::report::LalrpopReport;
use crate::header::Header;
use crate::syntax::known::{Kind, Part};

const FOR_MESSAGES: &str = "syntax errors will list its tokens in place of a phrase";
const FOR_SEMICOLONS: &str = "an omitted `;` may no longer be tolerated as it was";

/// Each nonterminal, with what is lost without it. A language may well lack those that have nothing.
const PARTS: &[(Part, Option<&str>)] = &[
    (Part::Block, Some(FOR_SEMICOLONS)),
    (Part::Body, Some(FOR_SEMICOLONS)),
    (Part::Item, Some(FOR_MESSAGES)),
    (Part::Statement, Some(FOR_MESSAGES)),
    (Part::Declare, Some(FOR_MESSAGES)),
    (Part::Condition, Some(FOR_MESSAGES)),
    (Part::Relation, Some(FOR_MESSAGES)),
    (Part::Expression, Some(FOR_MESSAGES)),
    (Part::AddOperator, Some(FOR_MESSAGES)),
    (Part::MulOperator, Some(FOR_MESSAGES)),
    (Part::Subprogram, None),
    (Part::Formal, None),
    (Part::Actual, None),
    (Part::Separated, None),
];

/// A literal such as `"print"` may come and go, and its hints with it. These have no spelling.
const NAMED_TOKENS: &[(Kind, &str)] = &[
    (Kind::Name, "only the first syntax error is reported, with no hints"),
    (Kind::Integer, "the hints about values are off"),
    (Kind::OpenComment, "a comment that is never closed gets no message of its own"),
    (Kind::Mistake, "the search for syntax errors ends at the first one that it cannot repair"),
];

/// What the Rust code knows each terminal as.
pub fn kinds(code: &GeneratedCode, report: &LalrpopReport, header: &Header) -> Result<Vec<Kind>> {
    for (_, like) in &header.likes {
        if !Kind::ALL.iter().any(|(_, name)| name == like) {
            return Err(format!("`{like}` is no keyword or symbol that `like` can name").into());
        }
    }
    Ok(code.terminals.iter().map(|terminal| kind(terminal, report, header)).collect())
}

fn kind(terminal: &str, report: &LalrpopReport, header: &Header) -> Kind {
    let literal = terminal.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    let like = header.likes.iter().find(|(own, _)| Some(*own) == literal);
    for &(kind, name) in Kind::ALL {
        let is_named = NAMED_TOKENS.iter().any(|&(named, _)| named == kind);
        if is_named && terminal == name {
            return kind;
        }
        if !is_named && like.map(|like| like.1).or(literal) == Some(name) && report.uses(terminal) {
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
pub fn missing(code: &GeneratedCode, report: &LalrpopReport, header: &Header) -> Vec<String> {
    let warning = |name: &str, loss: &str| format!("`{name}` is gone, so {loss}");
    let mut warnings = Vec::new();
    for &(wanted, name) in Kind::ALL {
        if let Some((_, loss)) = NAMED_TOKENS.iter().find(|&&(named, _)| named == wanted)
            && !code.terminals.contains(&name)
        {
            warnings.push(warning(name, loss));
        }
    }
    for &(wanted, loss) in PARTS {
        if let Some(loss) = loss
            && (loss != FOR_SEMICOLONS || header.tolerates_omitted_semicolons)
            && !report.rules.values().any(|rule| part(rule.left) == Some(wanted))
        {
            warnings.push(warning(&format!("{wanted:?}"), loss));
        }
    }
    warnings
}
