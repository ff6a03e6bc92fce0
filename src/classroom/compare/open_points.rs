//! Finds what the course leaves open in the form of a program. What shows only in a run, such as an
//! overflow, is left to `ListingMachine::strict`.

use rustc_hash::FxHashSet;

use crate::header::OpenPoint;
use crate::scopes::{MAIN, Meaning, RoutineId, Scopes, VariableId};
use crate::syntax::Tree;
use crate::syntax::ast::*;
use crate::syntax::visit::{self, Access, Visitor};

struct OpenPointFinder<'a> {
    scopes: &'a Scopes,
    may_count_down: bool,
    routine: RoutineId,
    /// How many operators, comparisons and calls enclose the current place.
    depth: u32,
    /// The routines that may change a variable of their caller.
    changers: FxHashSet<RoutineId>,
    /// The routines that are called in the midst of an expression, or in a counting loop.
    called_within: FxHashSet<RoutineId>,
    /// The variables of the counting loops that enclose the current place.
    counting: Vec<VariableId>,
    /// Those, and the variables in the loops' bounds.
    frozen: Vec<VariableId>,
    is_in_heading: bool,
    counters: FxHashSet<VariableId>,
    read_while_not_counting: FxHashSet<VariableId>,
    is_open: bool,
}

/// Whether two sound compilers may give the program different meanings, because
/// - a call changes a variable in the midst of an expression;
/// - a counting loop has its variable or its bounds changed, or its variable read after it;
/// - a counting loop's step is not a plain constant; or
/// - a function reads its own name.
pub fn has_open_meaning(tree: &Tree, scopes: &Scopes) -> bool {
    let mut finder = OpenPointFinder {
        scopes,
        may_count_down: !tree.language.header().open.contains(&OpenPoint::LastValue),
        routine: MAIN,
        depth: 0,
        changers: FxHashSet::default(),
        called_within: FxHashSet::default(),
        counting: Vec::new(),
        frozen: Vec::new(),
        is_in_heading: false,
        counters: FxHashSet::default(),
        read_while_not_counting: FxHashSet::default(),
        is_open: false,
    };
    tree.visit(&mut finder);
    finder.is_open
        || !finder.changers.is_disjoint(&finder.called_within)
        || !finder.counters.is_disjoint(&finder.read_while_not_counting)
}

impl OpenPointFinder<'_> {
    fn note_variable(&mut self, id: VariableId, access: Access) {
        let table = &self.scopes.table;
        let variable = table.variables[id];
        if matches!(access, Access::Write | Access::Pass) {
            let is_shared = variable.mode.is_some_and(|mode| mode != Mode::In);
            if variable.owner != self.routine || is_shared {
                self.changers.insert(self.routine);
            }
            self.is_open |= self.frozen.contains(&id);
        }
        if access != Access::Write {
            self.is_open |= table.routines[variable.owner].named_result == Some(id);
            if !self.counting.contains(&id) {
                self.read_while_not_counting.insert(id);
            }
        }
        if self.is_in_heading {
            self.frozen.push(id);
        }
    }

    fn note_call(&mut self, callee: RoutineId) {
        // What an enclosing routine changes is not all known yet.
        let encloses = callee != self.routine && self.scopes.table.is_within(self.routine, callee);
        if self.changers.contains(&callee) || encloses {
            self.changers.insert(self.routine);
        }
        if self.depth > 0 || !self.frozen.is_empty() {
            self.called_within.insert(callee);
        }
    }

    fn visit_for_loop(&mut self, ast: &Ast, parts: &ForLoop) {
        let Some(Meaning::Variable(counter)) = self.scopes.meanings.of(parts.variable) else {
            return;
        };
        self.is_open |= match parts.step {
            Expression::Constant(step) => ast.constants[step].value < 0 && !self.may_count_down,
            _ => true,
        };
        let outer_frozen = self.frozen.len();
        self.is_in_heading = true;
        visit::walk_for_heading(self, ast, parts);
        self.is_in_heading = false;
        self.counters.insert(counter);
        self.counting.push(counter);
        self.visit_statement(ast, parts.body);
        self.counting.pop();
        self.frozen.truncate(outer_frozen);
    }
}

impl Visitor for OpenPointFinder<'_> {
    fn visit_subprogram(&mut self, ast: &Ast, subprogram: &Subprogram) {
        let inner = self.scopes.meanings.routine(subprogram.name);
        let outer = std::mem::replace(&mut self.routine, inner);
        self.visit_block(ast, &ast.blocks[subprogram.block]);
        self.routine = outer;
    }

    fn visit_statement(&mut self, ast: &Ast, id: StatementId) {
        match ast.statements[id].kind {
            StatementKind::For(parts) => self.visit_for_loop(ast, &ast.for_loops[parts]),
            _ => visit::walk_statement(self, ast, id),
        }
    }

    fn visit_condition(&mut self, ast: &Ast, condition: ConditionId) {
        self.depth += 1;
        visit::walk_condition(self, ast, condition);
        self.depth -= 1;
    }

    fn visit_expression(&mut self, ast: &Ast, expression: Expression) {
        let is_operator = matches!(expression, Expression::Negate(_) | Expression::Binary(_));
        self.depth += u32::from(is_operator);
        visit::walk_expression(self, ast, expression);
        self.depth -= u32::from(is_operator);
    }

    fn visit_invocation(&mut self, ast: &Ast, invocation: &Invocation) {
        self.note_call(self.scopes.meanings.routine(invocation.callee));
        self.depth += 1;
        visit::walk_invocation(self, ast, invocation);
        self.depth -= 1;
    }

    fn visit_variable(&mut self, _: &Ast, name: NameId, access: Access) {
        match self.scopes.meanings.of(name) {
            Some(Meaning::Variable(id)) => self.note_variable(id, access),
            Some(Meaning::Routine(callee)) => self.note_call(callee),
            None => {}
        }
    }
}
