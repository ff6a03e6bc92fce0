//! Bodies that are not what they look like: `while (x < 5);`, a statement that is indented as if it
//! were in the body above, and an `else` that is indented for the wrong `if`.

use rustc_hash::FxHashSet;

use super::mentions::Mentions;
use super::messages;
use crate::diagnostics::Diagnostics;
use crate::scopes::{Meanings, Scopes};
use crate::source::Span;
use crate::syntax::ast::*;
use crate::syntax::visit::{self, Visitor};
use crate::syntax::{Tree, empty_body};

/// Returns the statements that it has warned of.
pub fn check(
    tree: &Tree,
    scopes: &Scopes,
    diagnostics: &mut Diagnostics,
) -> FxHashSet<StatementId> {
    let text = tree.source.text();
    let mut layout = LayoutLint {
        text,
        meanings: &scopes.meanings,
        reported: FxHashSet::default(),
        diagnostics,
    };
    tree.visit(&mut layout);
    layout.reported
}

struct LayoutLint<'a> {
    text: &'a str,
    meanings: &'a Meanings,
    reported: FxHashSet<StatementId>,
    diagnostics: &'a mut Diagnostics,
}

impl Visitor for LayoutLint<'_> {
    fn visit_statement(&mut self, ast: &Ast, id: StatementId) {
        match ast.statements[id].kind {
            StatementKind::Sequence(parts) => {
                for (statement, next) in ast.items(parts).zip(ast.items(parts).skip(1)) {
                    self.check_indentation(ast, statement, ast.statements[next].span);
                }
            }
            // With a call in its condition, the statement may do all its work there.
            StatementKind::If(condition, body, None) | StatementKind::While(condition, body)
                if is_bare_semicolon(ast, body, self.text)
                    && !Mentions::of(condition, ast, self.meanings).has_call =>
            {
                self.reported.insert(id);
                self.diagnostics.push(empty_body(ast.statements[body].span));
            }
            StatementKind::If(_, body, None) => self.check_else(ast, id, body),
            _ => {}
        }
        visit::walk_statement(self, ast, id);
    }

    fn visit_condition(&mut self, _: &Ast, _: ConditionId) {}

    fn visit_expression(&mut self, _: &Ast, _: Expression) {}
}

fn is_bare_semicolon(ast: &Ast, body: StatementId, text: &str) -> bool {
    text[ast.statements[body].span.start as usize..].trim_start().starts_with(';')
}

impl<'a> LayoutLint<'a> {
    /// `next` is the first token of the statement after `statement`.
    fn check_indentation(&mut self, ast: &Ast, statement: StatementId, next: Span) {
        let mut owner = statement;
        while let Some(body) = last_unbraced_body(ast, owner) {
            if let Some(margin) = self.margin(ast.statements[body].span)
                && self.margin(next) == Some(margin)
                && let Some(outer_margin) = self.margin(ast.statements[statement].span)
                && margin.len() > outer_margin.len()
                && margin.starts_with(outer_margin)
            {
                let heading = ast.statements[owner].span;
                let keyword = &self.text[heading.range()];
                self.diagnostics.push(messages::misleading_indentation(next, keyword, heading));
                self.reported.insert(owner);
                return;
            }
            owner = body;
        }
    }

    /// `outer` is an `if` with no `else`. One at the end of its `body` may be indented as if it had.
    fn check_else(&mut self, ast: &Ast, outer: StatementId, body: StatementId) {
        let outer = ast.statements[outer].span;
        let mut next = Some(body);
        while let Some(inner) = next {
            let heading = ast.statements[inner].span;
            if let StatementKind::If(_, _, Some(otherwise)) = ast.statements[inner].kind
                && let Some(keyword) = self.word_before(ast.statements[otherwise].span)
                && let Some(margin) = self.margin(keyword)
                && self.margin(outer) == Some(margin)
                && self.margin(heading).is_some_and(|inner_margin| inner_margin != margin)
            {
                self.diagnostics.push(messages::misleading_else(keyword, outer, self.text));
                return;
            }
            // An inner `if` with no `else` is checked in its own turn.
            let is_open = matches!(ast.statements[inner].kind, StatementKind::If(_, _, None));
            next = if is_open { None } else { last_unbraced_body(ast, inner) };
        }
    }

    fn word_before(&self, token: Span) -> Option<Span> {
        let before = self.text[..token.start as usize].trim_end();
        let start = before.trim_end_matches(char::is_alphabetic).len();
        (start < before.len()).then(|| Span::new(start, before.len()))
    }

    /// The white space before a token that starts its line.
    fn margin(&self, token: Span) -> Option<&'a str> {
        let before = &self.text[..token.start as usize];
        let trimmed = before.trim_end_matches([' ', '\t']);
        trimmed.ends_with('\n').then_some(&before[trimmed.len()..])
    }
}

/// The body that a statement ends in, if it has no braces.
fn last_unbraced_body(ast: &Ast, statement: StatementId) -> Option<StatementId> {
    let body = match ast.statements[statement].kind {
        StatementKind::If(_, body, otherwise) => otherwise.unwrap_or(body),
        StatementKind::While(_, body) | StatementKind::Switchcase(_, body) => body,
        StatementKind::Forcase(_, Some(body)) | StatementKind::Incase(_, Some(body)) => body,
        StatementKind::Incase(arms, None) => ast.items(arms).last()?.body,
        _ => return None,
    };
    let has_braces = matches!(ast.statements[body].kind, StatementKind::Sequence(_));
    if has_braces { None } else { Some(body) }
}
