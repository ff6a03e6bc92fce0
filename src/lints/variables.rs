//! Variables that are never used, and reads that nothing can have set a value for.

use super::messages;
use crate::arena::Table;
use crate::diagnostics::Diagnostics;
use crate::scopes::{Meaning, Meanings, Variable, VariableId};
use crate::syntax::Tree;
use crate::syntax::ast::*;
use crate::syntax::visit::{self, Access, Visitor};

pub fn check(tree: &Tree, meanings: &Meanings, diagnostics: &mut Diagnostics) {
    let mut visitor = Variables {
        meanings,
        facts: Table::default(),
        level: 0,
        has_called: false,
        is_in_loop: false,
        reads_in_loop: Vec::new(),
        diagnostics,
    };
    visitor.visit_block(&tree.ast, &tree.program.block);
}

#[derive(Clone, Copy, Default)]
struct Facts {
    level: u32,
    is_used: bool,
    /// By its own block, so far.
    is_set: bool,
    is_set_by_subprogram: bool,
    read_by_subprogram: Option<NameId>,
    early_read: Option<NameId>,
}

struct Variables<'a> {
    meanings: &'a Meanings,
    /// The visit meets declarations in the order in which scoping numbered them.
    facts: Table<Variable, Facts>,
    level: u32,
    /// Whether the current body has called anything so far.
    has_called: bool,
    is_in_loop: bool,
    /// These wait for the end of the loop, since a later statement in it can run before them.
    reads_in_loop: Vec<(VariableId, NameId)>,
    diagnostics: &'a mut Diagnostics,
}

impl Visitor for Variables<'_> {
    fn visit_block(&mut self, ast: &Ast, block: &Block) {
        for _ in &block.variables {
            self.facts.push(Facts { level: self.level, ..Facts::default() });
        }
        self.has_called = false;
        visit::walk_block(self, ast, block);
        self.has_called = false;

        for &name in &block.variables {
            let facts = self.facts[self.meanings.variable(name)];
            let is_never_set = !facts.is_set && !facts.is_set_by_subprogram;
            if !facts.is_used {
                self.diagnostics.push(messages::unused(ast.spelling(name), ast.names[name].span));
            } else if let Some(read) =
                facts.early_read.or(facts.read_by_subprogram.filter(|_| is_never_set))
            {
                self.diagnostics.push(messages::unset(
                    ast.spelling(name),
                    ast.names[read].span,
                    ast.names[name].span,
                ));
            }
        }
    }

    fn visit_subprogram(&mut self, ast: &Ast, subprogram: &Subprogram) {
        self.level += 1;
        for _ in &subprogram.formals {
            self.facts.push(Facts { level: self.level, is_set: true, ..Facts::default() });
        }
        self.visit_block(ast, &subprogram.block);
        self.level -= 1;
    }

    fn visit_statement(&mut self, ast: &Ast, statement: &Statement) {
        use StatementKind::{DoWhile, Forcase, Incase, While};
        if self.is_in_loop
            || !matches!(statement.kind, While(..) | DoWhile(..) | Forcase(..) | Incase(..))
        {
            return visit::walk_statement(self, ast, statement);
        }
        self.is_in_loop = true;
        visit::walk_statement(self, ast, statement);
        self.is_in_loop = false;
        for (variable, name) in std::mem::take(&mut self.reads_in_loop) {
            self.read(variable, name);
        }
    }

    fn visit_expression(&mut self, ast: &Ast, expression: &Expression) {
        match expression.kind {
            // In `x + f(inout x)`, the call runs before `x` is read.
            ExpressionKind::Chain(first, list) if is_bare(ast, first) => {
                let mut operands = ast.operations(list).map(|operation| operation.operand);
                let order = operands.next().into_iter().chain([first]).chain(operands);
                order.for_each(|operand| self.visit_expression(ast, &ast.expressions[operand]));
            }
            _ => visit::walk_expression(self, ast, expression),
        }
    }

    fn visit_condition(&mut self, ast: &Ast, condition: &Condition) {
        match condition.kind {
            ConditionKind::Compare(left, _, right) if is_bare(ast, left) => {
                self.visit_expression(ast, &ast.expressions[right]);
                self.visit_expression(ast, &ast.expressions[left]);
            }
            _ => visit::walk_condition(self, ast, condition),
        }
    }

    fn visit_invocation(&mut self, ast: &Ast, invocation: &Invocation) {
        // Bare variables are read after the other values are computed, and before the call.
        for is_late in [false, true] {
            for actual in &invocation.actuals {
                if let Actual::In(value) = *actual
                    && is_bare(ast, value) == is_late
                {
                    self.visit_expression(ast, &ast.expressions[value]);
                }
            }
        }
        for actual in &invocation.actuals {
            if let Actual::Inout(name) | Actual::Copy(name) = *actual {
                self.visit_variable(ast, name, Access::Lend);
            }
        }
        self.has_called = true;
    }

    fn visit_variable(&mut self, _: &Ast, name: NameId, access: Access) {
        let Some(Meaning::Variable(variable)) = self.meanings.of(name) else {
            self.has_called = true;
            return;
        };
        let facts = &mut self.facts[variable];
        facts.is_used = true;
        match (access, facts.level == self.level) {
            (Access::Write | Access::Lend, true) => facts.is_set = true,
            (Access::Write | Access::Lend, false) => facts.is_set_by_subprogram = true,
            (_, true) if facts.is_set => {}
            (_, true) if self.is_in_loop => self.reads_in_loop.push((variable, name)),
            (_, true) => self.read(variable, name),
            (_, false) => facts.read_by_subprogram = facts.read_by_subprogram.or(Some(name)),
        }
    }
}

impl Variables<'_> {
    fn read(&mut self, variable: VariableId, name: NameId) {
        let facts = &mut self.facts[variable];
        let may_be_set = facts.is_set || facts.is_set_by_subprogram && self.has_called;
        if !may_be_set {
            facts.early_read.get_or_insert(name);
        }
    }
}

fn is_bare(ast: &Ast, expression: ExpressionId) -> bool {
    matches!(
        ast.expressions[expression].kind,
        ExpressionKind::Variable(_) | ExpressionKind::VariableOrCall(_)
    )
}
