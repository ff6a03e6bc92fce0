//! Reassociation: gathers the terms of a sum that a loop does not change, so that `hoist` can move
//! them out. `a + i + b` becomes `(a + b) + i`, and `i + a = b` becomes `i = b - a`.
//! Products are regrouped in the same way.
//!
//! Arithmetic that wraps gives the same result in any order. The old steps are left to `dead_code`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::invariants::Invariants;
use super::new_steps::NewSteps;
use crate::flow::loops::Loops;
use crate::flow::mod_ref::ModRef;
use crate::flow::{Action, BasicBlock, BasicBlockId, Exit, Function, Step};
use crate::quads::{Arithmetic, Operand, Test};
use crate::scopes::{RoutineId, SymbolTable, VariableId};
use crate::syntax::ast::{Operator, Relation};

// These keep the time linear.
const MOST_TERMS: usize = 8;
const MOST_REMEMBERED: usize = 16;

/// An operand, with the operator that brings it into a sum or a product.
#[derive(Clone, Copy)]
struct Term {
    operator: Operator,
    operand: Operand,
}

/// The terms that a variable was computed from. None of them has changed since.
struct Formula {
    result: VariableId,
    terms: Vec<Term>,
}

pub fn run(function: &mut Function, table: &mut SymbolTable, mod_ref: &ModRef) {
    if !function.has_loop() {
        return;
    }
    let loops = Loops::new(&function.graph());
    let invariants = Invariants::new(function, &loops, mod_ref);
    let reads = function.read_counts();
    for id in function.blocks.ids() {
        let Some(header) = loops.around(id).next() else { continue };
        let mut regrouper = Regrouper {
            table,
            routine: function.routine,
            mod_ref,
            invariants: &invariants,
            header,
            reads: &reads,
            formulas: Vec::new(),
            from_quotients: FxHashSet::default(),
        };
        regrouper.block(&mut function.blocks[id]);
    }
}

struct Regrouper<'a> {
    table: &'a mut SymbolTable,
    routine: RoutineId,
    mod_ref: &'a ModRef,
    invariants: &'a Invariants<'a>,
    /// Of the innermost loop.
    header: BasicBlockId,
    reads: &'a FxHashMap<VariableId, u32>,
    /// Of variables that have only one read, which can use the terms instead.
    formulas: Vec<Formula>,
    /// The quotients, and their multiples. `a - a / b * b` must stay whole to become a remainder.
    from_quotients: FxHashSet<VariableId>,
}

impl Regrouper<'_> {
    fn block(&mut self, block: &mut BasicBlock) {
        for mut step in std::mem::take(&mut block.steps) {
            let mut terms = None;
            if let Action::Arithmetic(arithmetic) = step.action {
                terms = self.terms_of(arithmetic);
                self.note_quotient(arithmetic);
                if let Some(terms) = &terms
                    && let Some(last) =
                        self.regroup(arithmetic.to, terms, &mut block.steps, step.origin)
                {
                    step.action = Action::Arithmetic(last);
                }
            }
            self.remember(&step.action, terms);
            block.steps.push(step);
        }
        if let Exit::Branch { test, .. } = &mut block.exit {
            self.test(test, &mut block.steps, block.origin);
        }
    }

    /// If it pays, adds all but the last step of a better way to compute `to`, and returns the last.
    fn regroup(
        &mut self,
        to: VariableId,
        terms: &[Term],
        steps: &mut Vec<Step>,
        origin: u32,
    ) -> Option<Arithmetic> {
        let invariants = terms.iter().filter(|term| self.is_invariant(term)).count();
        // In `s := s + i + a`, `s` comes last, so that `i + a` can become a counter.
        let is_running_total =
            |term: &Term| term.operand == to.into() && term.operator != Operator::Subtract;
        let total = terms.iter().position(is_running_total);
        let mut others = terms.to_vec();
        let total = total.map(|place| others.remove(place));
        let has_added_invariant = others
            .iter()
            .any(|term| self.is_invariant(term) && term.operator != Operator::Subtract);
        let may_make_counter = total.is_some() && has_added_invariant && others.len() >= 2;
        if invariants < 2 && !may_make_counter {
            return None;
        }
        let value = self.combine(&others, steps, origin);
        if let Some(total) = total {
            return Some(Arithmetic::new(total.operator, total.operand, value, to));
        }
        let Action::Arithmetic(last) = steps.pop()?.action else {
            unreachable!("two terms take a step to combine");
        };
        Some(Arithmetic { to, ..last })
    }

    /// Leaves only invariant terms on the right side of `=` or `<>`.
    fn test(&mut self, test: &mut Test, steps: &mut Vec<Step>, origin: u32) {
        if !matches!(test.relation, Relation::Equal | Relation::NotEqual) {
            return;
        }
        let mut terms = self.expand(Operator::Add, test.left);
        terms.extend(self.expand(Operator::Subtract, test.right));
        let (mut invariant, mut changing): (Vec<Term>, Vec<Term>) =
            terms.into_iter().partition(|term| self.is_invariant(term));
        if invariant.len() < 2 || changing.is_empty() {
            return;
        }
        // One side changes its sign. It is the one that leaves a term to add on the left.
        if changing.iter().any(|term| term.operator == Operator::Add) {
            negate(&mut invariant);
        } else {
            negate(&mut changing);
        }
        test.left = self.combine(&changing, steps, origin);
        test.right = self.combine(&invariant, steps, origin);
    }

    fn terms_of(&self, arithmetic: Arithmetic) -> Option<Vec<Term>> {
        let Arithmetic { operator, left, right, .. } = arithmetic;
        let first = if operator == Operator::Multiply { operator } else { Operator::Add };
        let may_be_remainder = operator == Operator::Subtract && self.is_from_quotient(right);
        let is_associative =
            [Operator::Add, Operator::Subtract, Operator::Multiply].contains(&operator);
        if may_be_remainder || !is_associative {
            return None;
        }
        let mut terms = self.expand(first, left);
        terms.extend(self.expand(operator, right));
        Some(terms)
    }

    /// The terms that `operand` brings in, when it follows `operator`.
    fn expand(&self, operator: Operator, operand: Operand) -> Vec<Term> {
        for formula in &self.formulas {
            let is_product = formula.terms[0].operator == Operator::Multiply;
            if operand == formula.result.into() && is_product == (operator == Operator::Multiply) {
                let mut terms = formula.terms.clone();
                if operator == Operator::Subtract {
                    negate(&mut terms);
                }
                return terms;
            }
        }
        vec![Term { operator, operand }]
    }

    /// Adds steps that combine the invariant terms first, and returns the result.
    fn combine(&mut self, terms: &[Term], steps: &mut Vec<Step>, origin: u32) -> Operand {
        let mut terms = terms.to_vec();
        terms.sort_by_key(|term| (!self.is_invariant(term), term.operator == Operator::Subtract));
        let mut new = NewSteps { table: self.table, routine: self.routine, steps, origin };
        let mut result = terms[0].operand;
        if terms[0].operator == Operator::Subtract {
            result = new.compute(Operand::Constant(0), Operator::Subtract, result);
        }
        for term in &terms[1..] {
            result = new.compute(result, term.operator, term.operand);
        }
        result
    }

    /// Notes what a step has computed, and forgets the formulas that it makes untrue.
    fn remember(&mut self, action: &Action, terms: Option<Vec<Term>>) {
        if self.mod_ref.clobber(action).is_some() {
            self.formulas.clear();
        }
        let Some(result) = action.written() else { return };
        self.formulas.retain(|formula| formula.result != result);
        if let Some(terms) = terms
            && terms.len() <= MOST_TERMS
            && self.reads.get(&result) == Some(&1)
            && self.mod_ref.is_private(result)
        {
            self.formulas.push(Formula { result, terms });
        }
        self.formulas
            .retain(|formula| formula.terms.iter().all(|term| term.operand != result.into()));
        if self.formulas.len() > MOST_REMEMBERED {
            self.formulas.remove(0);
        }
    }

    fn note_quotient(&mut self, Arithmetic { operator, left, right, to, .. }: Arithmetic) {
        let is_multiple = operator == Operator::Multiply
            && (self.is_from_quotient(left) || self.is_from_quotient(right));
        if operator == Operator::Divide || is_multiple {
            self.from_quotients.insert(to);
        }
    }

    fn is_from_quotient(&self, operand: Operand) -> bool {
        operand.variable().is_some_and(|variable| self.from_quotients.contains(&variable))
    }

    fn is_invariant(&self, term: &Term) -> bool {
        self.invariants.is_invariant(self.header, term.operand)
    }
}

/// Of the terms of a sum.
fn negate(terms: &mut [Term]) {
    for term in terms {
        let is_added = term.operator == Operator::Add;
        term.operator = if is_added { Operator::Subtract } else { Operator::Add };
    }
}
