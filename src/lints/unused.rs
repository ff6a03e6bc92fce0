//! What is declared to no purpose: a variable that is never used, an `in` parameter that is only
//! assigned to, and a subprogram that is never called.

use super::messages;
use crate::arena::Table;
use crate::diagnostics::Diagnostics;
use crate::scopes::{Meaning, Meanings, Routine, Scopes, SymbolTable, Variable, VariableId};
use crate::syntax::Tree;
use crate::syntax::ast::*;
use crate::syntax::visit::{self, Access, Visitor};

pub fn check(tree: &Tree, scopes: &Scopes, diagnostics: &mut Diagnostics) {
    let table = &scopes.table;
    tree.visit(&mut Unused {
        table,
        meanings: &scopes.meanings,
        uses: Table::filled(Uses::default(), table.variables.len()),
        is_open: Table::filled(false, table.routines.len()),
        is_called: Table::filled(false, table.routines.len()),
        latest_declaration: Table::filled(None, tree.ast.spellings.len()),
        assigned: None,
        has_effect: false,
        diagnostics,
    });
}

#[derive(Clone, Copy, Default)]
struct Uses {
    is_mentioned: bool,
    /// Whether it is read for its own next value, as in `n := n + 1`, and for anything else.
    is_read_for_itself: bool,
    is_read: bool,
    first_assignment: Option<NameId>,
}

struct Unused<'a> {
    table: &'a SymbolTable,
    meanings: &'a Meanings,
    uses: Table<Variable, Uses>,
    /// Whether the visit is inside each routine.
    is_open: Table<Routine, bool>,
    /// Whether anything outside each routine calls it.
    is_called: Table<Routine, bool>,
    latest_declaration: Table<Spelling, Option<NameId>>,
    /// The variable that the current expression is assigned to.
    assigned: Option<VariableId>,
    /// Whether the current subprogram does anything but assign to its `in` parameters.
    has_effect: bool,
    diagnostics: &'a mut Diagnostics,
}

impl Visitor for Unused<'_> {
    fn visit_block(&mut self, ast: &Ast, block: &Block) {
        for name in ast.items(block.variables) {
            self.latest_declaration[ast.names[name].symbol] = Some(name);
        }
        for subprogram in ast.items(block.subprograms) {
            self.visit_subprogram(ast, &ast.subprograms[subprogram]);
        }
        self.has_effect = false;
        self.visit_statement(ast, block.body);

        for name in ast.items(block.variables) {
            if !self.uses[self.meanings.variable(name)].is_mentioned {
                self.report_variable(ast, name);
            }
        }
        for subprogram in ast.items(block.subprograms) {
            let Subprogram { kind, name, .. } = ast.subprograms[subprogram];
            if !self.is_called[self.meanings.routine(name)] {
                self.diagnostics.push(messages::never_called(
                    kind,
                    ast.spelling(name),
                    ast.names[name].span,
                ));
            }
        }
    }

    fn visit_subprogram(&mut self, ast: &Ast, subprogram: &Subprogram) {
        let routine = self.meanings.routine(subprogram.name);
        for Formal { name, .. } in ast.items(subprogram.formals) {
            self.latest_declaration[ast.names[name].symbol] = Some(name);
        }
        self.is_open[routine] = true;
        self.visit_block(ast, &ast.blocks[subprogram.block]);
        self.is_open[routine] = false;

        let result = self.table.routines[routine].named_result;
        if subprogram.has_named_result
            && !result.is_some_and(|result| self.uses[result].is_mentioned)
        {
            let name = ast.names[subprogram.name];
            self.diagnostics
                .push(messages::result_never_set(ast.spellings[name.symbol], name.span));
        }

        for Formal { mode, name } in ast.items(subprogram.formals) {
            let uses = self.uses[self.meanings.variable(name)];
            // A subprogram that does something else too may be there to show how `in` works.
            let is_read = uses.is_read || uses.is_read_for_itself && self.has_effect;
            if let Some(assignment) = uses.first_assignment
                && mode == Mode::In
                && !is_read
            {
                let said = messages::lost_assignment(
                    ast.spelling(name),
                    ast.names[assignment].span,
                    ast.names[name].span,
                );
                self.diagnostics.push(said);
            }
        }
    }

    fn visit_statement(&mut self, ast: &Ast, id: StatementId) {
        match ast.statements[id].kind {
            StatementKind::Assign(name, _) => {
                let variable = self.meanings.variable(name);
                self.assigned = Some(variable);
                self.has_effect |= self.table.variables[variable].mode != Some(Mode::In);
            }
            StatementKind::Print(_) | StatementKind::Return(_) | StatementKind::Call(_) => {
                self.has_effect = true;
            }
            _ => {}
        }
        visit::walk_statement(self, ast, id);
        self.assigned = None;
    }

    fn visit_invocation(&mut self, ast: &Ast, invocation: &Invocation) {
        // The callee sees the arguments, wherever its result goes.
        self.assigned = None;
        self.visit_variable(ast, invocation.callee, Access::ReadOrCall);
        visit::walk_invocation(self, ast, invocation);
    }

    fn visit_variable(&mut self, _: &Ast, name: NameId, access: Access) {
        match self.meanings.of(name) {
            Some(Meaning::Variable(variable)) => {
                let uses = &mut self.uses[variable];
                uses.is_mentioned = true;
                if access == Access::Write {
                    uses.first_assignment.get_or_insert(name);
                } else if self.assigned == Some(variable) {
                    uses.is_read_for_itself = true;
                } else {
                    uses.is_read = true;
                }
            }
            Some(Meaning::Routine(callee)) if !self.is_open[callee] => {
                self.is_called[callee] = true
            }
            _ => {}
        }
    }
}

impl Unused<'_> {
    /// The visit has just left the variable's block, so a later declaration is inside that block.
    fn report_variable(&mut self, ast: &Ast, name: NameId) {
        let Name { symbol, span } = ast.names[name];
        let spelling = ast.spellings[symbol];
        self.diagnostics.push(match self.latest_declaration[symbol] {
            Some(other) if other != name => {
                let owner = self.table.variables[self.meanings.variable(other)].owner;
                let owner = ast.spellings[self.table.routines[owner].name.symbol];
                messages::unused_and_hidden(spelling, span, owner, ast.names[other].span)
            }
            _ => messages::unused(spelling, span),
        });
    }
}
