//! Value numbering. One walk down the dominator tree propagates constants and copies, reuses
//! common subexpressions, settles tests, and drops the divisor checks that cannot fire.
//!
//! Each value that the function computes gets a number, and the walk tracks which value each
//! variable holds. Where paths join, it forgets the variables that may have changed on the way.

use rustc_hash::{FxHashMap, FxHashSet};

use super::joins::{Change, changes_at_joins};
use super::ranges::Range;
use crate::arena::{Arena, Id};
use crate::flow::dominators::Dominators;
use crate::flow::mod_ref::{Clobber, ModRef};
use crate::flow::{Action, Block, BlockId, Exit, Function};
use crate::quads::{Arithmetic, Divisor, Operand};
use crate::scopes::{SymbolTable, VariableId};
use crate::syntax::ast::{Operator, Relation};

type ValueId = Id<Value>;

#[derive(Clone, Copy)]
struct Value {
    range: Range,
    /// A variable outside memory that held it, and may still.
    holder: Option<VariableId>,
    /// Set if it is another value plus a constant.
    sum: Option<(ValueId, i32)>,
}

/// How to take back one update, when the walk leaves the block that made it.
enum Undo {
    Value(ValueId, Value),
    Contents(VariableId, Option<(ValueId, u32)>),
    Clobbered([u32; 2]),
    AllForgotten(u32),
    Answer(Question),
}

type Question = (Relation, ValueId, ValueId);

struct Numbering<'a> {
    mod_ref: &'a ModRef,
    values: Arena<Value>,
    constants: FxHashMap<i32, ValueId>,
    results: FxHashMap<(Operator, ValueId, ValueId), ValueId>,
    /// What each variable holds, and since when.
    contents: FxHashMap<VariableId, (ValueId, u32)>,
    /// When each kind of clobber was last done.
    clobbered: [u32; 2],
    /// When the contents of all variables were last forgotten.
    all_forgotten: u32,
    clock: u32,
    /// The tests that are known to hold.
    answers: FxHashSet<Question>,
    undo: Vec<Undo>,
}

pub fn run(function: &mut Function, _: &mut SymbolTable, mod_ref: &ModRef) {
    let graph = function.graph();
    let dominators = Dominators::new(&graph);
    let changes = changes_at_joins(function, &graph, &dominators, mod_ref);
    let mut numbering = Numbering {
        mod_ref,
        values: Arena::default(),
        constants: FxHashMap::default(),
        results: FxHashMap::default(),
        contents: FxHashMap::default(),
        clobbered: [0; 2],
        all_forgotten: 0,
        clock: 0,
        answers: FxHashSet::default(),
        undo: Vec::new(),
    };
    let mut path: Vec<(BlockId, usize)> = Vec::new();
    for id in dominators.preorder() {
        while let Some((_, mark)) = path.pop_if(|(above, _)| !dominators.dominates(*above, id)) {
            numbering.undo_to(mark);
        }
        path.push((id, numbering.undo.len()));
        changes[id].iter().for_each(|&change| numbering.forget(change));
        if let [only] = *graph.predecessors(id)
            && let Exit::Branch { test, then, .. } = function.blocks[only].exit
        {
            let relation = if id == then { test.relation } else { test.relation.negated() };
            let (left, right) = (numbering.value_of(test.left), numbering.value_of(test.right));
            numbering.learn((relation, left, right));
        }
        numbering.rewrite(&mut function.blocks[id]);
    }
    function.sort_blocks();
}

impl Numbering<'_> {
    fn rewrite(&mut self, block: &mut Block) {
        block.steps.retain_mut(|step| self.rewrite_step(&mut step.action));
        block.exit.change_values(|operand| self.cheapest(operand));
        if let Exit::Branch { test, then, otherwise } = block.exit {
            let (left, right) = (self.value_of(test.left), self.value_of(test.right));
            if let Some(holds) = self.answer((test.relation, left, right)) {
                block.exit = Exit::Jump(if holds { then } else { otherwise });
            }
        }
    }

    /// Returns whether the step still does anything.
    fn rewrite_step(&mut self, action: &mut Action) -> bool {
        action.change_values(|operand| self.cheapest(operand));
        let value = match *action {
            Action::Assign { value, .. } => self.value_of(value),
            Action::Arithmetic(arithmetic) => {
                let value;
                (*action, value) = self.compute(arithmetic);
                value
            }
            _ => self.new_value(Range::ANY),
        };
        let to = action.written();
        if action.is_pure() && to.is_some_and(|to| self.held_by(to) == Some(value)) {
            return false;
        }
        self.mod_ref
            .clobber(action)
            .into_iter()
            .for_each(|clobber| self.forget(Change::Many(clobber)));
        to.into_iter().for_each(|to| self.set(to, value));
        true
    }

    /// The best way to get the result, and its value.
    fn compute(&mut self, mut arithmetic: Arithmetic) -> (Action, ValueId) {
        let Arithmetic { operator, left, right, to, divisor } = arithmetic;
        let copy =
            |this: &mut Self, value: Operand| (Action::Assign { value, to }, this.value_of(value));
        let again = |this: &mut Self, operator, left, right| {
            this.compute(Arithmetic::new(operator, left, right, to))
        };
        let (a, b) = (self.value_of(left), self.value_of(right));
        match (operator, left.constant(), right.constant()) {
            (_, Some(x), Some(y)) if let Some(result) = operator.apply(x, y) => {
                return copy(self, Operand::Constant(result));
            }
            (_, Some(_), None) if operator.commutes() => return again(self, operator, right, left),
            (Operator::Add, _, Some(0)) | (Operator::Multiply | Operator::Divide, _, Some(1)) => {
                return copy(self, left);
            }
            (Operator::Multiply, _, Some(0)) => return copy(self, right),
            (Operator::Multiply | Operator::Divide, _, Some(-1)) => {
                return again(self, Operator::Subtract, Operand::Constant(0), left);
            }
            (Operator::Subtract, _, Some(y)) => {
                return again(self, Operator::Add, left, Operand::Constant(y.wrapping_neg()));
            }
            (Operator::Subtract, ..) if a == b => return copy(self, Operand::Constant(0)),
            (Operator::Add, _, Some(y))
                if let Some((base, x)) = self.values[a].sum
                    && let Some(base) = self.holder(base) =>
            {
                return again(self, operator, base.into(), Operand::Constant(x.wrapping_add(y)));
            }
            _ => {}
        }

        let key =
            if operator.commutes() { (operator, a.min(b), a.max(b)) } else { (operator, a, b) };
        let value = self.results.get(&key).copied().unwrap_or_else(|| self.new_value(Range::ANY));
        self.results.insert(key, value);
        if let Some(holder) = self.holder(value) {
            return (Action::Assign { value: holder.into(), to }, value);
        }
        // Code that can never run may divide by a 0 that was proved not to be one.
        arithmetic.divisor = if right == Operand::Constant(0) {
            Divisor::Unknown
        } else {
            divisor.max(self.values[b].range.divisor())
        };
        if operator.divides() {
            // If the program goes on, the divisor was not 0.
            self.narrow(b, Relation::NotEqual, Range::exactly(0));
        }
        self.values[value].sum =
            right.constant().filter(|_| operator == Operator::Add).map(|constant| (a, constant));
        self.narrow(
            value,
            Relation::Equal,
            Range::of(operator, self.values[a].range, self.values[b].range),
        );
        (Action::Arithmetic(arithmetic), value)
    }

    /// A constant if the operand's value is known, or else the first holder of it.
    fn cheapest(&mut self, operand: Operand) -> Operand {
        let value = self.value_of(operand);
        let constant = self.values[value].range.constant().map(Operand::Constant);
        operand
            .variable()
            .and(constant.or(self.holder(value).map(Operand::Variable)))
            .unwrap_or(operand)
    }

    // ---- What is known ----

    fn new_value(&mut self, range: Range) -> ValueId {
        self.values.push(Value { range, holder: None, sum: None })
    }

    fn value_of(&mut self, operand: Operand) -> ValueId {
        match operand {
            Operand::Constant(constant) => {
                let value = self
                    .constants
                    .get(&constant)
                    .copied()
                    .unwrap_or_else(|| self.new_value(Range::exactly(constant)));
                *self.constants.entry(constant).or_insert(value)
            }
            Operand::Variable(variable) => self.held_by(variable).unwrap_or_else(|| {
                let value = self.new_value(Range::ANY);
                self.set(variable, value);
                value
            }),
        }
    }

    fn held_by(&self, variable: VariableId) -> Option<ValueId> {
        let &(value, since) = self.contents.get(&variable)?;
        if since < self.all_forgotten {
            return None;
        }
        let is_stale = |clobber: Clobber| {
            since < self.clobbered[clobber as usize]
                && self.mod_ref.is_clobbered_by(variable, clobber)
        };
        (!is_stale(Clobber::Aliased) && !is_stale(Clobber::Shared)).then_some(value)
    }

    fn holder(&self, value: ValueId) -> Option<VariableId> {
        self.values[value].holder.filter(|&holder| self.held_by(holder) == Some(value))
    }

    fn answer(&self, (relation, left, right): Question) -> Option<bool> {
        let is_known = |relation: Relation| {
            self.answers.contains(&(relation, left, right))
                || self.answers.contains(&(relation.mirrored(), right, left))
        };
        match () {
            _ if left == right => Some(relation.holds(0, 0)),
            _ if is_known(relation) => Some(true),
            _ if is_known(relation.negated()) => Some(false),
            _ => self.values[left].range.settle(relation, self.values[right].range),
        }
    }

    // ---- Updates, each of which can be taken back ----

    fn set(&mut self, variable: VariableId, value: ValueId) {
        self.undo
            .push(Undo::Contents(variable, self.contents.insert(variable, (value, self.clock))));
        if !self.mod_ref.is_in_memory(variable) && self.holder(value).is_none() {
            self.undo.push(Undo::Value(value, self.values[value]));
            self.values[value].holder = Some(variable);
        }
    }

    fn forget(&mut self, change: Change) {
        match change {
            Change::Variable(variable) => {
                self.undo.push(Undo::Contents(variable, self.contents.remove(&variable)))
            }
            Change::Many(clobber) => {
                self.undo.push(Undo::Clobbered(self.clobbered));
                self.clock += 1;
                self.clobbered[clobber as usize] = self.clock;
            }
            Change::Everything => {
                self.undo.push(Undo::AllForgotten(self.all_forgotten));
                self.clock += 1;
                self.all_forgotten = self.clock;
            }
        }
    }

    fn learn(&mut self, question @ (relation, left, right): Question) {
        if self.answers.insert(question) {
            self.undo.push(Undo::Answer(question));
        }
        self.narrow(left, relation, self.values[right].range);
        self.narrow(right, relation.mirrored(), self.values[left].range);
    }

    fn narrow(&mut self, value: ValueId, relation: Relation, other: Range) {
        let old = self.values[value];
        if let Some(range) = old.range.given(relation, other).filter(|&range| range != old.range) {
            self.undo.push(Undo::Value(value, old));
            self.values[value].range = range;
        }
    }

    fn undo_to(&mut self, mark: usize) {
        for undo in self.undo.drain(mark..).rev() {
            match undo {
                Undo::Value(value, old) => self.values[value] = old,
                Undo::Contents(variable, Some(old)) => _ = self.contents.insert(variable, old),
                Undo::Contents(variable, None) => _ = self.contents.remove(&variable),
                Undo::Clobbered(old) => self.clobbered = old,
                Undo::AllForgotten(old) => self.all_forgotten = old,
                Undo::Answer(question) => _ = self.answers.remove(&question),
            }
        }
    }
}
