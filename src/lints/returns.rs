//! A second look at a function that seems to reach its end. Its `if`s may cover every case, as in
//! `if (a < b) return (a); if (a >= b) return (b)`.
//!
//! Conditions are compared by trying values on them. That may miss a gap between them, and then
//! a warning is lost, but it never causes a wrong one.

use super::evaluate::Evaluation;
use super::mentions::Mentions;
use crate::scopes::Meanings;
use crate::syntax::ast::*;
use crate::syntax::visit::{self, Visitor};

const MOST_CONDITIONS: usize = 8;
const MOST_TRIALS: usize = 5000;

/// `failed` has the conditions that are known not to hold when the statement starts.
pub fn can_end(
    statement: StatementId,
    failed: &mut Vec<ConditionId>,
    ast: &Ast,
    meanings: &Meanings,
) -> bool {
    let (arms, default) = match ast.statements[statement].kind {
        StatementKind::Return(_) => return false,
        StatementKind::Sequence(parts) => {
            return ast.items(parts).all(|part| can_end(part, failed, ast, meanings));
        }
        StatementKind::If(condition, body, otherwise) => (vec![Arm { condition, body }], otherwise),
        StatementKind::Switchcase(arms, default) => (ast.items(arms).collect(), Some(default)),
        _ => {
            failed.clear();
            return true;
        }
    };
    let mut an_arm_can_end = false;
    for arm in arms {
        an_arm_can_end |= can_end(arm.body, &mut Vec::new(), ast, meanings);
        if Mentions::of(arm.condition, ast, meanings).has_call || failed.len() == MOST_CONDITIONS {
            failed.clear();
        } else {
            failed.push(arm.condition);
        }
    }
    let the_rest_can_end = can_all_fail(failed, ast, meanings)
        && default.is_none_or(|default| can_end(default, failed, ast, meanings));
    if an_arm_can_end {
        failed.clear();
    }
    an_arm_can_end || the_rest_can_end
}

/// Tries small numbers, and those next to each constant, in every combination.
fn can_all_fail(conditions: &[ConditionId], ast: &Ast, meanings: &Meanings) -> bool {
    if conditions.len() < 2 {
        return true;
    }
    let mut samples = Samples(vec![-2, -1, 0, 1, 2, 3]);
    let mut variables = Vec::new();
    for &condition in conditions {
        samples.visit_condition(ast, condition);
        let names = Mentions::of(condition, ast, meanings).variables;
        variables.extend(names.iter().map(|&name| meanings.variable(name)));
    }
    variables.sort();
    variables.dedup();
    let mut samples = samples.0;
    samples.sort_unstable();
    samples.dedup();

    let combinations = samples.len().saturating_pow(variables.len() as u32);
    let mut trial = Evaluation { ast, meanings, values: Vec::new() };
    for number in 0..combinations.min(MOST_TRIALS) {
        // The digits of `number`, in the base `samples.len()`, choose the values.
        let mut digits = number;
        trial.values.clear();
        for &variable in &variables {
            trial.values.push((variable, samples[digits % samples.len()]));
            digits /= samples.len();
        }
        if conditions.iter().all(|&condition| trial.holds(condition) == Some(false)) {
            return true;
        }
    }
    false
}

struct Samples(Vec<i32>);

impl Visitor for Samples {
    fn visit_expression(&mut self, ast: &Ast, expression: Expression) {
        if let Expression::Constant(constant) = expression {
            let value = ast.constants[constant].value;
            self.0.extend([value.wrapping_sub(1), value, value.wrapping_add(1)]);
        }
        visit::walk_expression(self, ast, expression);
    }
}
