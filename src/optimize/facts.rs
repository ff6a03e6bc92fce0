//! What value numbering knows at one point: which value each variable holds, the range of each
//! value, and which tests hold. Every update can be taken back.

use rustc_hash::{FxHashMap, FxHashSet};

use super::joins::Change;
use super::ranges::Range;
use crate::arena::{Arena, Id};
use crate::flow::mod_ref::{Clobber, ModRef};
use crate::quads::{Operand, Test};
use crate::scopes::{RoutineId, VariableId};
use crate::syntax::ast::Relation;

/// Two operands with the same number are sure to be equal.
pub type ValueNumber = Id<KnownValue>;

#[derive(Clone, Copy)]
pub struct KnownValue {
    pub range: Range,
    /// A variable outside memory that held it, and may still.
    holder: Option<VariableId>,
    /// Set if it is another value plus a constant.
    pub sum: Option<(ValueNumber, i32)>,
}

#[derive(Clone, Copy)]
struct Contents {
    value: ValueNumber,
    /// The time at which the variable got it.
    since: u32,
}

/// To forget many variables at once, it is enough to note the time.
#[derive(Clone, Copy, Default)]
struct ForgottenAt {
    /// For each kind of clobber.
    clobbered: [u32; 2],
    everything: u32,
}

/// A test on values.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Question {
    relation: Relation,
    left: ValueNumber,
    right: ValueNumber,
}

/// How to take back one update.
enum Undo {
    Value(ValueNumber, KnownValue),
    Contents(VariableId, Option<Contents>),
    ForgottenAt(ForgottenAt),
    Answer(Question),
}

pub struct Facts<'a> {
    mod_ref: &'a ModRef,
    routine: RoutineId,
    pub values: Arena<KnownValue>,
    constants: FxHashMap<i32, ValueNumber>,
    contents: FxHashMap<VariableId, Contents>,
    forgotten_at: ForgottenAt,
    clock: u32,
    known_to_hold: FxHashSet<Question>,
    undo: Vec<Undo>,
}

impl<'a> Facts<'a> {
    pub fn new(routine: RoutineId, mod_ref: &'a ModRef) -> Self {
        Self {
            mod_ref,
            routine,
            values: Arena::default(),
            constants: FxHashMap::default(),
            contents: FxHashMap::default(),
            forgotten_at: ForgottenAt::default(),
            clock: 0,
            known_to_hold: FxHashSet::default(),
            undo: Vec::new(),
        }
    }

    // ---- What is known ----

    pub fn new_value(&mut self, range: Range) -> ValueNumber {
        self.values.push(KnownValue { range, holder: None, sum: None })
    }

    /// A variable whose value is unknown gets a new one.
    pub fn value_of(&mut self, operand: Operand) -> ValueNumber {
        match operand {
            Operand::Constant(constant) => {
                if let Some(&value) = self.constants.get(&constant) {
                    return value;
                }
                let value = self.new_value(Range::exactly(constant));
                self.constants.insert(constant, value);
                value
            }
            Operand::Variable(variable) => {
                if let Some(value) = self.held_by(variable) {
                    return value;
                }
                let value = self.new_value(Range::ANY);
                self.set(variable, value);
                value
            }
        }
    }

    pub fn held_by(&self, variable: VariableId) -> Option<ValueNumber> {
        let &Contents { value, since } = self.contents.get(&variable)?;
        let is_clobbered = Clobber::ALL.into_iter().any(|clobber| {
            since < self.forgotten_at.clobbered[clobber as usize]
                && self.mod_ref.is_clobbered_by(variable, clobber, self.routine)
        });
        if is_clobbered || since < self.forgotten_at.everything { None } else { Some(value) }
    }

    pub fn holder(&self, value: ValueNumber) -> Option<VariableId> {
        self.values[value].holder.filter(|&holder| self.held_by(holder) == Some(value))
    }

    /// Whether the test holds, if that is known.
    pub fn answer(&mut self, test: Test) -> Option<bool> {
        let Question { relation, left, right } = self.question(test);
        let is_known = |relation: Relation| {
            let mirrored = Question { relation: relation.mirrored(), left: right, right: left };
            self.known_to_hold.contains(&Question { relation, left, right })
                || self.known_to_hold.contains(&mirrored)
        };
        if left == right {
            Some(relation.holds(0, 0))
        } else if is_known(relation) {
            Some(true)
        } else if is_known(relation.negated()) {
            Some(false)
        } else {
            self.values[left].range.settle(relation, self.values[right].range)
        }
    }

    fn question(&mut self, Test { relation, left, right }: Test) -> Question {
        Question { relation, left: self.value_of(left), right: self.value_of(right) }
    }

    // ---- Updates ----

    pub fn set(&mut self, variable: VariableId, value: ValueNumber) {
        let old = self.contents.insert(variable, Contents { value, since: self.clock });
        self.undo.push(Undo::Contents(variable, old));
        if !self.mod_ref.is_in_memory(variable) && self.holder(value).is_none() {
            self.undo.push(Undo::Value(value, self.values[value]));
            self.values[value].holder = Some(variable);
        }
    }

    pub fn forget(&mut self, change: Change) {
        if let Change::Variable(variable) = change {
            let old = self.contents.remove(&variable);
            self.undo.push(Undo::Contents(variable, old));
            return;
        }
        self.undo.push(Undo::ForgottenAt(self.forgotten_at));
        self.clock += 1;
        if let Change::Many(clobber) = change {
            self.forgotten_at.clobbered[clobber as usize] = self.clock;
        } else {
            self.forgotten_at.everything = self.clock;
        }
    }

    /// Notes that the test holds.
    pub fn learn(&mut self, test: Test) {
        let question = self.question(test);
        if self.known_to_hold.insert(question) {
            self.undo.push(Undo::Answer(question));
        }
        let Question { relation, left, right } = question;
        self.narrow(left, relation, self.values[right].range);
        self.narrow(right, relation.mirrored(), self.values[left].range);
    }

    /// Notes that `value` stands in `relation` to something in the range `other`.
    pub fn narrow(&mut self, value: ValueNumber, relation: Relation, other: Range) {
        let old = self.values[value];
        if let Some(range) = old.range.given(relation, other)
            && range != old.range
        {
            self.undo.push(Undo::Value(value, old));
            self.values[value].range = range;
        }
    }

    /// For `undo_to`.
    pub fn mark(&self) -> usize {
        self.undo.len()
    }

    pub fn undo_to(&mut self, mark: usize) {
        for undo in self.undo.drain(mark..).rev() {
            match undo {
                Undo::Value(value, old) => self.values[value] = old,
                Undo::Contents(variable, Some(old)) => {
                    self.contents.insert(variable, old);
                }
                Undo::Contents(variable, None) => {
                    self.contents.remove(&variable);
                }
                Undo::ForgottenAt(old) => self.forgotten_at = old,
                Undo::Answer(question) => {
                    self.known_to_hold.remove(&question);
                }
            }
        }
    }
}
