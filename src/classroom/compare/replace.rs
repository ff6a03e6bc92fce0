//! Looks for one name, constant or operator whose replacement makes a wrong output right.
//!
//! Cuts cannot find these. A back end that takes the variable `b` for an instruction fails on any
//! program with that name, and the finding should be called after the name.

use super::case::Case;
use super::examiner::Examiner;
use super::finding::{Finding, FindingKind, Origin, Phase};
use super::specimen::Specimen;
use crate::syntax::grammar::Grammar;
use crate::syntax::known::Kind;
use crate::syntax::lexer::Lexer;

const MOST_TOKENS_TRIED: usize = 10;

/// A token may be replaced by the others of its group.
const OPERATORS: &[&[Kind]] = &[
    &[Kind::Plus, Kind::Minus, Kind::Times, Kind::Divide],
    &[Kind::Less, Kind::AtMost, Kind::NotEqual, Kind::AtLeast, Kind::Greater, Kind::Equal],
];

impl Examiner<'_> {
    /// Gives the finding a twin that differs in one token, if there is one, and a title to match.
    pub fn replace_tokens(&self, finding: &mut Finding) {
        let failure = &finding.failure;
        // Each try of endless C would take the whole time limit.
        let is_slow = (failure.phase, failure.kind) == (Phase::C, FindingKind::Hangs);
        if !Phase::OUTPUTS.contains(&failure.phase) || is_slow || finding.origin == Origin::Lexer {
            return;
        }
        let lexer = Grammar::of(self.oracle.language).lexer;
        for (token, kind) in replaceable_tokens(&finding.case, lexer) {
            let Some(twin) = self.twin_without(finding, &token, &replacements(kind, lexer)) else {
                continue;
            };
            finding.twin = Some(twin);
            let has_no_topic = matches!(finding.origin, Origin::Composer | Origin::File(_));
            let what = match kind {
                Kind::Name if has_no_topic || !self.has_passed_with(&token, finding) => "name",
                // Another value may only hide the fault, so the title of a rung says more.
                _ if !has_no_topic => return,
                Kind::Integer => "constant",
                _ => "operator",
            };
            finding.title = format!("the {what} `{token}`");
            finding.is_named_by_change = true;
            return;
        }
    }

    /// If a program with that name has passed, the name cannot be the whole cause.
    fn has_passed_with(&self, name: &str, finding: &Finding) -> bool {
        let passed = &self.tallies[&finding.failure.phase].passed;
        passed
            .iter()
            .any(|text| text.split(|c: char| !c.is_alphanumeric()).any(|word| word == name))
    }

    /// The program with another token for `token`. Two must pass, since one may do so by luck.
    fn twin_without(&self, finding: &Finding, token: &str, others: &[&str]) -> Option<String> {
        let inputs = finding.failure.inputs();
        let original = Specimen::new(finding.case.text(), &inputs, &self.oracle)?;
        let mut passing = Vec::new();
        for &other in others.iter().filter(|&&other| other != token) {
            let mut case = finding.case.clone();
            for piece in case.pieces.iter_mut().filter(|piece| piece.text == token) {
                other.clone_into(&mut piece.text);
            }
            let Some(changed) = Specimen::new(case.text(), &inputs, &self.oracle) else { continue };
            if !runs_the_same_code(&original, &changed) {
                continue;
            }
            if !self.try_valid(&changed, &[finding.failure.phase])?.failures().is_empty() {
                return None;
            }
            passing.push(changed.text);
            if passing.len() == 2 {
                return passing.into_iter().next();
            }
        }
        None
    }
}

/// A change that takes another branch, or that prints less, may only hide the fault.
fn runs_the_same_code(original: &Specimen, changed: &Specimen) -> bool {
    let mut pairs = original.runs.iter().zip(&changed.runs);
    original.runs.len() == changed.runs.len()
        && pairs.all(|(one, other)| {
            one.steps == other.steps && one.quads_reached == other.quads_reached
        })
}

/// Each once, the operators first.
fn replaceable_tokens(case: &Case, lexer: &Lexer) -> Vec<(String, Kind)> {
    let mut tokens = Vec::new();
    for piece in &case.pieces {
        let Some(token) = lexer.tokens(&piece.text).next() else { continue };
        let entry = (piece.text.clone(), lexer.kind(token.terminal));
        if !replacements(entry.1, lexer).is_empty() && !tokens.contains(&entry) {
            tokens.push(entry);
        }
    }
    tokens.sort_by_key(|&(_, kind)| (kind == Kind::Name, kind == Kind::Integer));
    tokens.truncate(MOST_TOKENS_TRIED);
    tokens
}

fn replacements(kind: Kind, lexer: &Lexer) -> Vec<&'static str> {
    match kind {
        Kind::Name => vec!["other", "another"],
        // A wrong result often equals the right one for 0, 1 and 2, so those would tell nothing.
        Kind::Integer => vec!["5", "8", "3", "6"],
        _ => {
            let group = OPERATORS.iter().find(|group| group.contains(&kind));
            let kinds = group.copied().unwrap_or_default().iter();
            kinds.filter_map(|&kind| lexer.spelling(lexer.terminal(kind)?)).collect()
        }
    }
}
