//! Reads of a variable that nothing can have set yet.
//!
//! Outside a loop, that is a read with no assignment before it. Inside one, a later assignment may
//! have run on an earlier pass. But it cannot have if it is in the same *branch* as the read (the
//! same body of an `if`, say), since the only way to it is then through the read.

use super::messages;
use crate::arena::{Arena, Id, Table};
use crate::diagnostics::Diagnostics;
use crate::scopes::{MAIN, Meaning, RoutineId, Scopes, Variable, VariableId};
use crate::syntax::Tree;
use crate::syntax::ast::*;
use crate::syntax::visit::{self, Access, Visitor};

pub fn check(tree: &Tree, scopes: &Scopes, diagnostics: &mut Diagnostics) {
    tree.visit(&mut Unset {
        scopes,
        facts: Table::filled(VariableHistory::default(), scopes.table.variables.len()),
        routine: MAIN,
        has_called: false,
        assignments: 0,
        branches: Arena::default(),
        branch: None,
        reads_in_loop: Vec::new(),
        diagnostics,
    });
}

#[derive(Clone, Copy, Default)]
struct VariableHistory {
    /// The number of the latest assignment to it in its own block, or 0 if there is none so far.
    latest_assignment: u32,
    is_set_by_subprogram: bool,
    read_by_subprogram: Option<NameId>,
    early_read: Option<NameId>,
}

/// Code in a loop that runs on some passes and not on others. The loop itself is one too.
struct Branch {
    /// The number of its last assignment.
    end: u32,
}

struct Read {
    variable: VariableId,
    name: NameId,
    branch: Id<Branch>,
}

struct Unset<'a> {
    scopes: &'a Scopes,
    facts: Table<Variable, VariableHistory>,
    routine: RoutineId,
    /// Whether the current body has called anything so far.
    has_called: bool,
    /// How many the visit has met. They are numbered from 1.
    assignments: u32,
    /// Those of the outermost loop that the visit is in, and the one that it is in.
    branches: Arena<Branch>,
    branch: Option<Id<Branch>>,
    /// These wait for the end of that loop.
    reads_in_loop: Vec<Read>,
    diagnostics: &'a mut Diagnostics,
}

impl Visitor for Unset<'_> {
    fn visit_block(&mut self, ast: &Ast, block: &Block) {
        let routine = self.routine;
        for subprogram in ast.items(block.subprograms) {
            self.routine = self.scopes.meanings.routine(ast.subprograms[subprogram].name);
            self.visit_subprogram(ast, &ast.subprograms[subprogram]);
        }
        self.routine = routine;
        self.has_called = false;
        self.visit_statement(ast, block.body);

        for name in ast.items(block.variables) {
            let facts = self.facts[self.scopes.meanings.variable(name)];
            let is_never_set = facts.latest_assignment == 0 && !facts.is_set_by_subprogram;
            let read_by_subprogram = if is_never_set { facts.read_by_subprogram } else { None };
            if let Some(read) = facts.early_read.or(read_by_subprogram) {
                let said =
                    messages::unset(ast.spelling(name), ast.names[read].span, ast.names[name].span);
                self.diagnostics.push(said);
            }
        }
    }

    fn visit_statement(&mut self, ast: &Ast, id: StatementId) {
        use StatementKind::*;
        let kind = ast.statements[id].kind;
        if self.branch.is_none() {
            if matches!(kind, While(..) | DoWhile(..) | For(_) | Forcase(..) | Incase(..)) {
                self.outermost_loop(ast, id);
            } else {
                visit::walk_statement(self, ast, id);
            }
            return;
        }
        match kind {
            If(condition, body, otherwise) => self.cases(ast, [Arm { condition, body }], otherwise),
            While(condition, body) => self.cases(ast, [Arm { condition, body }], None),
            // An `exit` may skip the rest of the body.
            DoWhile(body, condition) => {
                self.in_branch(|unset| unset.visit_statement(ast, body));
                self.in_branch(|unset| unset.visit_condition(ast, condition));
            }
            For(parts) => {
                visit::walk_for_heading(self, ast, &ast.for_loops[parts]);
                self.in_branch(|unset| unset.visit_statement(ast, ast.for_loops[parts].body));
            }
            Switchcase(arms, default) => self.cases(ast, ast.items(arms), Some(default)),
            Forcase(arms, default) | Incase(arms, default) => {
                self.cases(ast, ast.items(arms), default)
            }
            _ => visit::walk_statement(self, ast, id),
        }
    }

    fn visit_condition(&mut self, ast: &Ast, condition: ConditionId) {
        match ast.conditions[condition].kind {
            ConditionKind::Compare(left, _, right) => self.operands(ast, left, right),
            ConditionKind::Not(inner) => self.visit_condition(ast, inner),
            ConditionKind::And(parts) | ConditionKind::Or(parts) => {
                let mut parts = ast.items(parts);
                if let Some(first) = parts.next() {
                    self.visit_condition(ast, first);
                }
                for part in parts {
                    self.in_branch(|unset| unset.visit_condition(ast, part));
                }
            }
        }
    }

    fn visit_expression(&mut self, ast: &Ast, expression: Expression) {
        let Expression::Binary(binary) = expression else {
            return visit::walk_expression(self, ast, expression);
        };
        let chain = ast.chain(binary);
        self.operands(ast, chain.first, chain.operations[0].right);
        for operation in &chain.operations[1..] {
            self.visit_expression(ast, operation.right);
        }
    }

    fn visit_invocation(&mut self, ast: &Ast, invocation: &Invocation) {
        // Plain variables are read after the other values are computed, and before the call.
        for plain_ones in [false, true] {
            for actual in ast.items(invocation.actuals) {
                if let Actual::In(value) = actual
                    && is_plain_variable(ast, value) == plain_ones
                {
                    self.visit_expression(ast, value);
                }
            }
        }
        for actual in ast.items(invocation.actuals) {
            if let Actual::Inout(name) | Actual::Copy(name) = actual {
                self.visit_variable(ast, name, Access::Pass);
            }
        }
        self.has_called = true;
    }

    fn visit_variable(&mut self, _: &Ast, name: NameId, access: Access) {
        let Some(Meaning::Variable(variable)) = self.scopes.meanings.of(name) else {
            self.has_called = true;
            return;
        };
        let Variable { owner, mode, .. } = self.scopes.table.variables[variable];
        let is_assignment = matches!(access, Access::Write | Access::Pass);
        let facts = &mut self.facts[variable];
        if owner != self.routine {
            if is_assignment {
                facts.is_set_by_subprogram = true;
            } else {
                facts.read_by_subprogram.get_or_insert(name);
            }
        } else if is_assignment {
            self.assignments += 1;
            facts.latest_assignment = self.assignments;
        } else if facts.latest_assignment == 0 && mode.is_none() {
            match self.branch {
                Some(branch) => self.reads_in_loop.push(Read { variable, name, branch }),
                None => self.note_early_read(variable, name),
            }
        }
    }
}

impl Unset<'_> {
    fn outermost_loop(&mut self, ast: &Ast, statement: StatementId) {
        self.branches.clear();
        self.branch = Some(self.branches.push(Branch { end: u32::MAX }));
        self.visit_statement(ast, statement);
        self.branch = None;
        for Read { variable, name, branch } in std::mem::take(&mut self.reads_in_loop) {
            if self.facts[variable].latest_assignment <= self.branches[branch].end {
                self.note_early_read(variable, name);
            }
        }
    }

    /// Only the first condition is sure to be tested.
    fn cases(
        &mut self,
        ast: &Ast,
        arms: impl IntoIterator<Item = Arm>,
        default: Option<StatementId>,
    ) {
        for (index, arm) in arms.into_iter().enumerate() {
            if index == 0 {
                self.visit_condition(ast, arm.condition);
            } else {
                self.in_branch(|unset| unset.visit_condition(ast, arm.condition));
            }
            self.in_branch(|unset| unset.visit_statement(ast, arm.body));
        }
        if let Some(default) = default {
            self.in_branch(|unset| unset.visit_statement(ast, default));
        }
    }

    fn in_branch(&mut self, visit: impl FnOnce(&mut Self)) {
        let Some(outer) = self.branch else { return visit(self) };
        let branch = self.branches.push(Branch { end: 0 });
        self.branch = Some(branch);
        visit(self);
        self.branches[branch].end = self.assignments;
        self.branch = Some(outer);
    }

    /// In `x + f(inout x)`, the call runs before `x` is read.
    fn operands(&mut self, ast: &Ast, left: Expression, right: Expression) {
        if is_plain_variable(ast, left) {
            self.visit_expression(ast, right);
            self.visit_expression(ast, left);
        } else {
            self.visit_expression(ast, left);
            self.visit_expression(ast, right);
        }
    }

    fn note_early_read(&mut self, variable: VariableId, name: NameId) {
        let facts = &mut self.facts[variable];
        let may_be_set_by_call = facts.is_set_by_subprogram && self.has_called;
        if !may_be_set_by_call {
            facts.early_read.get_or_insert(name);
        }
    }
}

fn is_plain_variable(ast: &Ast, expression: Expression) -> bool {
    matches!(
        ast.without_parentheses(expression),
        Expression::Variable(_) | Expression::VariableOrCall(_)
    )
}
