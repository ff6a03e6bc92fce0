//! Finds the `;` that ends an `if` or a `while` before its body, as in `while (x < 5);`.

use crate::diagnostics::Diagnostics;
use crate::scopes::{Meaning, Meanings};
use crate::syntax::ast::*;
use crate::syntax::empty_body;
use crate::syntax::visit::{Access, Visitor};

pub fn check(text: &str, ast: &Ast, meanings: &Meanings, diagnostics: &mut Diagnostics) {
    for statement in ast.statements.values() {
        let (StatementKind::If(condition, body, None) | StatementKind::While(condition, body)) =
            statement.kind
        else {
            continue;
        };
        let span = ast.statements[body].span;
        if text[span.start as usize..].trim_start().starts_with(';') {
            // With a call in its condition, it may do all its work there.
            let mut calls = Calls { meanings, found: false };
            calls.visit_condition(ast, &ast.conditions[condition]);
            if !calls.found {
                diagnostics.push(empty_body(span));
            }
        }
    }
}

struct Calls<'a> {
    meanings: &'a Meanings,
    found: bool,
}

impl Visitor for Calls<'_> {
    fn visit_invocation(&mut self, _: &Ast, _: &Invocation) {
        self.found = true;
    }

    fn visit_variable(&mut self, _: &Ast, name: NameId, _: Access) {
        self.found |= matches!(self.meanings.of(name), Some(Meaning::Routine(_)));
    }
}
