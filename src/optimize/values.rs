//! Value numbering. One walk down the dominator tree propagates constants and copies, reuses
//! common subexpressions, settles tests, and drops the divisor checks that cannot fire.
//!
//! Each value that the function computes gets a number, and the walk tracks which value each
//! variable holds. Where paths join, it forgets the variables that may have changed on the way.

use rustc_hash::FxHashMap;

use super::facts::{Facts, ValueNumber};
use super::joins::{Change, changes_at_joins};
use super::ranges::Range;
use crate::flow::dominators::Dominators;
use crate::flow::mod_ref::ModRef;
use crate::flow::{Action, BasicBlock, BasicBlockId, Exit, Function};
use crate::quads::{Arithmetic, Divisor, Operand};
use crate::scopes::{SymbolTable, VariableId};
use crate::syntax::ast::{Operator, Relation};

pub fn run(function: &mut Function, _: &mut SymbolTable, mod_ref: &ModRef) {
    let graph = function.graph();
    let dominators = Dominators::new(&graph);
    let changes = changes_at_joins(function, &graph, &dominators, mod_ref);
    let mut numbering = Numbering {
        mod_ref,
        facts: Facts::new(function.routine, mod_ref),
        results: FxHashMap::default(),
    };
    // The blocks that dominate the current one, each with a mark from before its facts.
    let mut path: Vec<(BasicBlockId, usize)> = Vec::new();
    for id in dominators.preorder() {
        let facts = &mut numbering.facts;
        while let Some((_, mark)) = path.pop_if(|(above, _)| !dominators.dominates(*above, id)) {
            facts.undo_to(mark);
        }
        path.push((id, facts.mark()));
        for &change in &changes[id] {
            facts.forget(change);
        }
        if let [only] = *graph.predecessors(id)
            && let Exit::Branch { mut test, then, .. } = function.blocks[only].exit
        {
            if id != then {
                test.relation = test.relation.negated();
            }
            facts.learn(test);
        }
        numbering.rewrite(&mut function.blocks[id]);
    }
    function.sort_blocks();
}

struct Numbering<'a> {
    mod_ref: &'a ModRef,
    facts: Facts<'a>,
    /// The value of each operation that has been seen.
    results: FxHashMap<(Operator, ValueNumber, ValueNumber), ValueNumber>,
}

/// A way to compute something.
struct Computation {
    action: Action,
    value: ValueNumber,
}

impl Numbering<'_> {
    fn rewrite(&mut self, block: &mut BasicBlock) {
        block.steps.retain_mut(|step| self.rewrite_step(&mut step.action));
        block.exit.change_values(|operand| self.cheapest(operand));
        if let Exit::Branch { test, then, otherwise } = block.exit
            && let Some(holds) = self.facts.answer(test)
        {
            block.exit = Exit::Jump(if holds { then } else { otherwise });
        }
    }

    /// Returns whether the step still does anything.
    fn rewrite_step(&mut self, action: &mut Action) -> bool {
        action.change_values(|operand| self.cheapest(operand));
        let value = match *action {
            Action::Assign { value, .. } => self.facts.value_of(value),
            Action::Arithmetic(arithmetic) => {
                let best = self.simplify(arithmetic);
                *action = best.action;
                best.value
            }
            _ => self.facts.new_value(Range::ANY),
        };
        let to = action.written();
        if action.is_pure() && to.is_some_and(|to| self.facts.held_by(to) == Some(value)) {
            return false;
        }
        if let Some(clobber) = self.mod_ref.clobber(action) {
            self.facts.forget(Change::Many(clobber));
        }
        if let Some(to) = to {
            self.facts.set(to, value);
        }
        true
    }

    /// Folds constants, and applies the identities of algebra.
    fn simplify(&mut self, arithmetic: Arithmetic) -> Computation {
        use Operator::{Add, Divide, Multiply, Subtract};
        let Arithmetic { operator, left, right, to, .. } = arithmetic;
        let instead = |left: Operand, operator: Operator, right: Operand| {
            Arithmetic::new(operator, left, right, to)
        };
        let a = self.facts.value_of(left);
        let b = self.facts.value_of(right);
        match (left.constant(), operator, right.constant()) {
            (Some(x), _, Some(y)) if let Some(result) = operator.apply(x, y) => {
                self.copy(result.into(), to)
            }
            (Some(_), _, None) if operator.commutes() => {
                self.simplify(instead(right, operator, left))
            }
            (_, Add, Some(0)) | (_, Multiply | Divide, Some(1)) => self.copy(left, to),
            (_, Multiply, Some(0)) => self.copy(right, to),
            (_, Multiply | Divide, Some(-1)) => self.simplify(instead(0.into(), Subtract, left)),
            (_, Subtract, Some(y)) => self.simplify(instead(left, Add, y.wrapping_neg().into())),
            (_, Subtract, _) if a == b => self.copy(0.into(), to),
            // `(base + x) + y` is `base + (x + y)`. It goes only one link back, since a chain of
            // sums can be as long as the program.
            (_, Add, Some(y))
                if let Some((base, x)) = self.facts.values[a].sum
                    && let Some(holder) = self.facts.holder(base) =>
            {
                let total = Operand::Constant(x.wrapping_add(y));
                if total == 0.into() {
                    return self.copy(holder.into(), to);
                }
                let b = self.facts.value_of(total);
                self.reuse_or_compute(instead(holder.into(), Add, total), base, b)
            }
            _ => self.reuse_or_compute(arithmetic, a, b),
        }
    }

    fn copy(&mut self, value: Operand, to: VariableId) -> Computation {
        Computation { action: Action::Assign { value, to }, value: self.facts.value_of(value) }
    }

    /// `a` and `b` are the values of the operands.
    fn reuse_or_compute(
        &mut self,
        mut arithmetic: Arithmetic,
        a: ValueNumber,
        b: ValueNumber,
    ) -> Computation {
        let Arithmetic { operator, right, to, divisor, .. } = arithmetic;
        let facts = &mut self.facts;
        let key = if operator.commutes() && b < a { (operator, b, a) } else { (operator, a, b) };
        let value = *self.results.entry(key).or_insert_with(|| facts.new_value(Range::ANY));
        if let Some(holder) = facts.holder(value) {
            return Computation { action: Action::Assign { value: holder.into(), to }, value };
        }

        // Code that can never run may divide by a 0 that was proved not to be one.
        arithmetic.divisor = if right == Operand::Constant(0) {
            Divisor::Unknown
        } else {
            divisor.max(facts.values[b].range.divisor())
        };
        if operator.divides() {
            // If the program goes on, the divisor was not 0.
            facts.narrow(b, Relation::NotEqual, Range::exactly(0));
        }
        facts.values[value].sum = match (operator, right) {
            (Operator::Add, Operand::Constant(constant)) => Some((a, constant)),
            _ => None,
        };
        let range = Range::of(operator, facts.values[a].range, facts.values[b].range);
        facts.narrow(value, Relation::Equal, range);
        Computation { action: Action::Arithmetic(arithmetic), value }
    }

    /// A constant if the operand's value is known, or else the first holder of it.
    fn cheapest(&mut self, operand: Operand) -> Operand {
        let value = self.facts.value_of(operand);
        if let Operand::Constant(_) = operand {
            operand
        } else if let Some(constant) = self.facts.values[value].range.constant() {
            constant.into()
        } else if let Some(holder) = self.facts.holder(value) {
            holder.into()
        } else {
            operand
        }
    }
}
