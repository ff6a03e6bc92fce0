//! A missing brace shows up far from its place, often as several errors. Indentation says where
//! the brace may belong, and the count of errors that are then left says if that is right.

use super::hints::brackets::{unclosed_at, unopened};
use super::layout::{Layout, OddBrace};
use super::scan::Scan;
use super::walk;
use crate::diagnostics::{Code, Diagnostic, Diagnostics, Edit, Fix};
use crate::language::Language;
use crate::source::{Source, Span};
use crate::syntax::known::Kind;
use crate::syntax::lexer::Token;

/// The file's tokens with one brace more or less, and what to say of it.
struct Attempt {
    tokens: Vec<Token>,
    diagnostic: Diagnostic,
}

/// The syntax errors of the file as it is, or of a mended one if that explains it better.
pub fn errors(source: &Source, language: Language) -> Diagnostics {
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
    use Code::{LateDeclaration, MissingSemicolon, TextAfterEnd, UnclosedBracket, UnexpectedToken};
    errors.errors().any(|error| {
        let is_of_brace = matches!(error.code, UnclosedBracket | Code::UnopenedBracket);
        is_of_brace
            || matches!(
                error.code,
                UnexpectedToken | TextAfterEnd | LateDeclaration | MissingSemicolon
            )
    })
}

fn attempts(scan: &Scan) -> Option<Vec<Attempt>> {
    let tokens = &scan.tokens;
    let text = scan.source.text();
    let kinds: Vec<Kind> = tokens.iter().map(|token| scan.lexer.kind(token.terminal)).collect();
    let layout = Layout::new(text, tokens);
    let gap = |before: usize| tokens[before - 1].span.end;
    let with = |brace: Kind, before: usize| {
        let mut tokens = tokens.clone();
        tokens.insert(before, Token::new(scan.lexer.terminal(brace)?, Span::at(gap(before))));
        Some(tokens)
    };

    let mut attempts = Vec::new();
    match layout.odd_brace(&kinds)? {
        OddBrace::Unclosed { opener, before } => {
            let is_on_one_line = !layout.starts_line[opener + 1..before].contains(&true);
            let mut places = vec![before];
            // A `;` that ends the line before may belong after the brace.
            if kinds[before - 1] == Kind::Semicolon {
                places.insert(if is_on_one_line { 0 } else { 1 }, before - 1);
            }
            places.retain(|&place| place > opener + 1);
            for place in places {
                let brace = if is_on_one_line || place < before {
                    " }".to_owned()
                } else {
                    format!("\n{}}}", scan.source.margin_at(tokens[opener].span.start))
                };
                let diagnostic = unclosed_at("{", tokens[opener].span, "}", Span::at(gap(place)))
                    .fix(Fix::possible([Edit::insert(gap(place), brace)]));
                attempts.push(Attempt { tokens: with(Kind::RightBrace, place)?, diagnostic });
            }
        }
        OddBrace::Unopened { closer, before } => {
            let said = unopened(tokens[closer].span);
            if let Some(before) = before.or_else(|| heading_on_same_line(&kinds, &layout, closer)) {
                let diagnostic = (said.clone())
                    .related(Span::at(gap(before)), "is a `{` missing here?")
                    .fix(Fix::possible([Edit::insert(gap(before), " {")]));
                attempts.push(Attempt { tokens: with(Kind::LeftBrace, before)?, diagnostic });
            }
            let diagnostic = said.fix(Fix::possible([Edit::remove(tokens[closer].span, text)]));
            let tokens = [&tokens[..closer], &tokens[closer + 1..]].concat();
            attempts.push(Attempt { tokens, diagnostic });
        }
    }
    Some(attempts)
}

/// In `if (c) x := 1 }`, where the body starts: after the last heading on the line that has no `{`.
fn heading_on_same_line(kinds: &[Kind], layout: &Layout, closer: usize) -> Option<usize> {
    let line_start = (0..=closer).rfind(|&index| layout.starts_line[index]).unwrap_or(0);
    (line_start + 1..=closer).rfind(|&index| {
        let ends_heading =
            matches!(kinds[index - 1], Kind::RightParenthesis | Kind::Else | Kind::Default);
        let starts_statement = matches!(
            kinds[index],
            Kind::Name
                | Kind::Print
                | Kind::Input
                | Kind::Call
                | Kind::Return
                | Kind::If
                | Kind::While
                | Kind::Exit
        );
        ends_heading && starts_statement
    })
}
