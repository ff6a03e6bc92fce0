//! A missing brace shows up far from its place, often as several errors. Indentation says where
//! the brace may belong, and the count of errors that are then left says if that is right.

use super::brackets::Pairs;
use super::layout::{Layout, OddBrace};
use super::scan::Scan;
use super::walk;
use super::wording::{missing_here, unclosed, unopened};
use crate::diagnostics::{Code, Diagnostic, Diagnostics, Edit, Fix};
use crate::language::Language;
use crate::source::{Source, Span};
use crate::syntax::grammar::Grammar;
use crate::syntax::known::{Kind, Part};
use crate::syntax::lexer::{Terminal, Token};

/// The file's tokens with one brace more or less, and what to say of it.
struct Attempt {
    tokens: Vec<Token>,
    diagnostic: Diagnostic,
}

/// The syntax errors of the file as it is, or of a mended one if that explains it better.
pub fn diagnose(source: &Source, language: Language) -> Diagnostics {
    let scan = Scan::new(source, language);
    let mut best = walk::errors(&scan, &scan.tokens);
    let mut is_mended = false;
    for Attempt { tokens, diagnostic } in attempts(&scan).unwrap_or_default() {
        let mut errors = walk::errors(&scan, &tokens);
        errors.push(diagnostic);
        let is_tie = errors.error_count() == best.error_count();
        if errors.error_count() < best.error_count() || is_tie && !is_mended && is_vague(&best) {
            best = errors;
            is_mended = true;
        }
    }
    best
}

/// Whether a message about a brace would say more than one of these does.
fn is_vague(errors: &Diagnostics) -> bool {
    use Code::*;
    errors.errors().any(|error| {
        let is_of_brace = matches!(error.code, UnclosedBracket | UnopenedBracket);
        let is_of_order = matches!(error.code, TextAfterEnd | LateDeclaration);
        is_of_brace || is_of_order || matches!(error.code, UnexpectedToken | MissingSemicolon)
    })
}

fn attempts(scan: &Scan) -> Option<Vec<Attempt>> {
    let tokens = &scan.tokens;
    let text = scan.source.text();
    let pairs = Pairs::of(Grammar::of(scan.language).automaton);
    let layout = Layout::new(text, tokens);
    let gap = |before: usize| Span::at(tokens[before - 1].span.end);
    let with = |brace: Terminal, before: usize| {
        let mut tokens = tokens.clone();
        tokens.insert(before, Token::new(brace, gap(before)));
        tokens
    };

    let mut attempts = Vec::new();
    match layout.odd_brace(&pairs, tokens)? {
        OddBrace::Unclosed { opener, before } => {
            let Token { terminal, span } = tokens[opener];
            let missing = pairs.closer_of(terminal)?;
            let brace = scan.lexer.spelling(missing)?;
            let is_on_one_line = !layout.starts_line[opener + 1..before].contains(&true);
            let mut places = vec![before];
            // A `;` that ends the line before may belong after the brace.
            if scan.lexer.kind(tokens[before - 1].terminal) == Kind::Semicolon {
                places.insert(if is_on_one_line { 0 } else { 1 }, before - 1);
            }
            places.retain(|&place| place > opener + 1);
            for place in places {
                let written = if is_on_one_line || place < before {
                    format!(" {brace}")
                } else {
                    format!("\n{}{brace}", scan.source.margin_at(span.start))
                };
                let said = unclosed(&text[span.range()], span, brace);
                let diagnostic = missing_here(said, brace, gap(place))
                    .fix(Fix::possible([Edit::replace(gap(place), written)]));
                attempts.push(Attempt { tokens: with(missing, place), diagnostic });
            }
        }
        OddBrace::Unopened { closer, before } => {
            let Token { terminal, span } = tokens[closer];
            let missing = pairs.opener_of(terminal)?;
            let brace = scan.lexer.spelling(missing)?;
            let said = unopened(&text[span.range()], span, brace);
            if let Some(before) = before.or_else(|| body_on_same_line(scan, &layout, closer)) {
                let diagnostic = missing_here(said.clone(), brace, gap(before))
                    .fix(Fix::possible([Edit::replace(gap(before), format!(" {brace}"))]));
                attempts.push(Attempt { tokens: with(missing, before), diagnostic });
            }
            let diagnostic = said.fix(Fix::possible([Edit::remove(span, text)]));
            let tokens = [&tokens[..closer], &tokens[closer + 1..]].concat();
            attempts.push(Attempt { tokens, diagnostic });
        }
    }
    Some(attempts)
}

/// In `if (c) x := 1 }`, where the body starts: after the last heading on the line that has no `{`.
fn body_on_same_line(scan: &Scan, layout: &Layout, closer: usize) -> Option<usize> {
    let starters = Grammar::of(scan.language).automaton.first(Part::Statement);
    let line_start = (0..=closer).rfind(|&index| layout.starts_line[index]).unwrap_or(0);
    (line_start + 1..=closer).rfind(|&index| {
        let previous = scan.lexer.kind(scan.tokens[index - 1].terminal);
        let ends_heading = matches!(previous, Kind::RightParenthesis | Kind::Else | Kind::Default);
        ends_heading && starters.contains(&scan.tokens[index].terminal)
    })
}
