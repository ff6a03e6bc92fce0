//! Loops whose condition nothing can change, so that they never end once they have started.
//!
//! The visit counts the events that may change a variable or leave a loop, and notes the time of
//! the latest of each sort. So it can tell at a loop's end what has happened inside it.

use rustc_hash::FxHashSet;

use super::evaluate::Evaluation;
use super::mentions::Mentions;
use super::messages;
use crate::arena::Table;
use crate::diagnostics::Diagnostics;
use crate::scopes::{MAIN, Meaning, RoutineId, Scopes, Variable, VariableId};
use crate::source::Span;
use crate::syntax::Tree;
use crate::syntax::ast::*;
use crate::syntax::visit::{self, Access, Visitor};

/// An arm of a `forcase` past this many is judged only by what the whole loop does.
const MOST_EARLIER_ARMS: usize = 64;
const MOST_TRIED_VARIABLES: usize = 16;

/// It leaves out the loops in `exempt`.
pub fn check(
    tree: &Tree,
    scopes: &Scopes,
    exempt: &FxHashSet<StatementId>,
    diagnostics: &mut Diagnostics,
) {
    let mut loops = LoopLint {
        exempt,
        scopes,
        routine: MAIN,
        now: 0,
        latest: Latest::default(),
        facts: Table::filled(WriteHistory::default(), scopes.table.variables.len()),
        suspects: Vec::new(),
    };
    tree.visit(&mut loops);

    let mut reported = FxHashSet::default();
    for suspect in &loops.suspects {
        if !loops.may_change_in_call(suspect) && reported.insert(suspect.place.start) {
            let mut names: Vec<&str> =
                suspect.own_names.iter().map(|&name| tree.ast.spelling(name)).collect();
            names.sort_unstable();
            names.dedup();
            diagnostics.push(messages::endless_loop(suspect.place, &names));
        }
    }
}

type Time = u32;

#[derive(Default)]
struct Latest {
    call: Time,
    return_statement: Time,
    /// An `exit` of the loop that the visit is in.
    exit: Time,
    write_through_reference: Time,
    write_to_non_local: Time,
}

#[derive(Clone, Copy, Default)]
struct WriteHistory {
    latest_write: Time,
    /// What that write has put in it, if it was a constant.
    constant: Option<i32>,
    is_written_by_subprogram: bool,
    is_passed: bool,
}

/// A loop that changes none of its variables itself. Whether its calls do is known only at the end.
struct Suspect {
    place: Span,
    routine: RoutineId,
    /// The variables of its condition.
    own_names: Vec<NameId>,
    /// Those, and the variables of the conditions that are tested before it.
    variables: Vec<VariableId>,
    has_call: bool,
}

struct LoopLint<'a> {
    exempt: &'a FxHashSet<StatementId>,
    scopes: &'a Scopes,
    routine: RoutineId,
    now: Time,
    latest: Latest,
    facts: Table<Variable, WriteHistory>,
    suspects: Vec<Suspect>,
}

impl Visitor for LoopLint<'_> {
    fn visit_subprogram(&mut self, ast: &Ast, subprogram: &Subprogram) {
        let outer =
            std::mem::replace(&mut self.routine, self.scopes.meanings.routine(subprogram.name));
        self.visit_block(ast, &ast.blocks[subprogram.block]);
        self.routine = outer;
    }

    fn visit_statement(&mut self, ast: &Ast, id: StatementId) {
        let start = self.now;
        match ast.statements[id].kind {
            StatementKind::While(condition, _) | StatementKind::DoWhile(_, condition) => {
                let outer_exit = self.latest.exit;
                visit::walk_statement(self, ast, id);
                if !self.exempt.contains(&id) {
                    self.judge(ast, &[condition], start);
                }
                self.latest.exit = outer_exit;
            }
            StatementKind::Forcase(arms, default) => self.arms(ast, arms, default, true),
            StatementKind::Incase(arms, default) => self.arms(ast, arms, default, false),
            StatementKind::Return(value) => {
                self.visit_expression(ast, value);
                self.latest.return_statement = self.tick();
            }
            StatementKind::Assign(name, Expression::Constant(constant)) => {
                self.visit_variable(ast, name, Access::Write);
                let variable = self.scopes.meanings.variable(name);
                self.facts[variable].constant = Some(ast.constants[constant].value);
            }
            StatementKind::Exit => self.latest.exit = self.tick(),
            _ => visit::walk_statement(self, ast, id),
        }
    }

    fn visit_invocation(&mut self, ast: &Ast, invocation: &Invocation) {
        self.latest.call = self.tick();
        visit::walk_invocation(self, ast, invocation);
    }

    fn visit_variable(&mut self, _: &Ast, name: NameId, access: Access) {
        if access == Access::Read {
            return;
        }
        let now = self.tick();
        let Some(Meaning::Variable(id)) = self.scopes.meanings.of(name) else {
            self.latest.call = now;
            return;
        };
        if access == Access::ReadOrCall {
            return;
        }
        let variable = &self.scopes.table.variables[id];
        self.facts[id].latest_write = now;
        self.facts[id].constant = None;
        self.facts[id].is_passed |= access == Access::Pass;
        if variable.is_reference() {
            self.latest.write_through_reference = now;
        }
        if variable.owner != self.routine {
            self.facts[id].is_written_by_subprogram = true;
            self.latest.write_to_non_local = now;
        }
    }
}

impl LoopLint<'_> {
    fn tick(&mut self) -> Time {
        self.now += 1;
        self.now
    }

    /// A `forcase` `restarts` after the first arm that holds. An `incase` tries them all.
    fn arms(&mut self, ast: &Ast, arms: List<Arm>, default: Option<StatementId>, restarts: bool) {
        let start = self.now;
        let mut conditions = Vec::new();
        for arm in ast.items(arms) {
            conditions.push(arm.condition);
            self.visit_condition(ast, arm.condition);
            let body_start = self.now;
            self.visit_statement(ast, arm.body);
            // If its body changes none of the conditions up to its own, this arm is chosen again.
            if restarts && conditions.len() <= MOST_EARLIER_ARMS {
                self.judge(ast, &conditions, body_start);
            }
        }
        // If no arm changes an arm's condition, there is always an arm that holds.
        for condition in conditions {
            self.judge(ast, &[condition], start);
        }
        if let Some(default) = default {
            self.visit_statement(ast, default);
        }
    }

    /// Notes a suspect if nothing since `start` has left the loop, or changed these conditions.
    /// The last is the one to blame.
    fn judge(&mut self, ast: &Ast, conditions: &[ConditionId], start: Time) {
        if self.latest.return_statement > start || self.latest.exit > start {
            return;
        }
        let mut own_names = Vec::new();
        let mut variables = Vec::new();
        for &condition in conditions.iter().rev() {
            let mentions = Mentions::of(condition, ast, &self.scopes.meanings);
            let mentioned =
                mentions.variables.iter().map(|&name| self.scopes.meanings.variable(name));
            if mentions.has_call
                || mentioned.clone().any(|variable| self.is_written_since(variable, start))
            {
                return;
            }
            if variables.is_empty() {
                // A constant condition is endless on purpose.
                if mentions.variables.is_empty() || self.seems_false(ast, condition, &mentions) {
                    return;
                }
                own_names = mentions.variables.to_vec();
            }
            variables.extend(mentioned);
        }
        let spans = own_names.iter().map(|&name| ast.names[name].span);
        let place = spans.reduce(Span::to).unwrap_or_default();
        let has_call = self.latest.call > start;
        self.suspects.push(Suspect {
            place,
            routine: self.routine,
            own_names,
            variables,
            has_call,
        });
    }

    /// Whether the latest assignments make the condition false, so that the loop does no harm.
    fn seems_false(&self, ast: &Ast, condition: ConditionId, mentions: &Mentions) -> bool {
        let meanings = &self.scopes.meanings;
        let mut trial = Evaluation { ast, meanings, values: Vec::new() };
        for &name in mentions.variables.iter().take(MOST_TRIED_VARIABLES) {
            let variable = meanings.variable(name);
            if let Some(value) = self.facts[variable].constant {
                trial.values.push((variable, value));
            }
        }
        trial.holds(condition) == Some(false)
    }

    /// An `inout` parameter may be another name for a non-local, or for another such parameter.
    fn is_written_since(&self, id: VariableId, start: Time) -> bool {
        let variable = &self.scopes.table.variables[id];
        let may_have_alias = variable.is_reference() || variable.owner != self.routine;
        self.facts[id].latest_write > start
            || may_have_alias && self.latest.write_through_reference > start
            || variable.is_reference() && self.latest.write_to_non_local > start
    }

    fn may_change_in_call(&self, suspect: &Suspect) -> bool {
        let may_change = |&id: &VariableId| {
            let variable = &self.scopes.table.variables[id];
            self.facts[id].is_written_by_subprogram
                || variable.is_reference()
                || self.facts[id].is_passed && variable.owner != suspect.routine
        };
        suspect.has_call && suspect.variables.iter().any(may_change)
    }
}
