//! The steps that a basic block is made of.

use crate::quads::{Argument, Arithmetic, Operand, StopId};
use crate::scopes::{RoutineId, VariableId};
use crate::syntax::ast::Operator;

/// A quad that does not jump, or all the quads of one call.
#[derive(Clone, PartialEq)]
pub struct Step {
    pub action: Action,
    pub origin: u32,
}

#[derive(Clone, PartialEq)]
pub enum Action {
    Assign { value: Operand, to: VariableId },
    Arithmetic(Arithmetic),
    Call(Box<Call>),
    Input(VariableId),
    Output(Operand),
    Stop(StopId),
    Deepen(VariableId),
}

#[derive(Clone, PartialEq)]
pub struct Call {
    pub callee: RoutineId,
    pub arguments: Vec<Argument>,
    pub result: Option<VariableId>,
}

impl Step {
    pub fn assign(to: VariableId, value: impl Into<Operand>, origin: u32) -> Self {
        Self { action: Action::Assign { value: value.into(), to }, origin }
    }

    /// `to := left operator right`
    pub fn arithmetic(
        to: VariableId,
        left: impl Into<Operand>,
        operator: Operator,
        right: impl Into<Operand>,
        origin: u32,
    ) -> Self {
        let arithmetic = Arithmetic::new(operator, left.into(), right.into(), to);
        Self { action: Action::Arithmetic(arithmetic), origin }
    }
}

impl Action {
    pub fn call(&self) -> Option<&Call> {
        if let Self::Call(call) = self { Some(call) } else { None }
    }

    /// The variables that it reads, or passes by reference.
    pub fn reads(&self) -> impl Iterator<Item = VariableId> {
        let operands = match self {
            Self::Assign { value, .. } | Self::Output(value) => [value.variable(), None],
            Self::Arithmetic(Arithmetic { left, right, .. }) => [left.variable(), right.variable()],
            Self::Deepen(counter) => [Some(*counter), None],
            Self::Call(_) | Self::Input(_) | Self::Stop(_) => [None, None],
        };
        let arguments = self.call().map_or(&[][..], |call| &call.arguments);
        let passed = arguments.iter().filter_map(|argument| match *argument {
            Argument::Value(value) => value.variable(),
            Argument::Reference(variable) | Argument::Copy(variable) => Some(variable),
        });
        operands.into_iter().flatten().chain(passed)
    }

    /// Those that it reads, and then the one that it writes.
    pub fn variables(&self) -> impl Iterator<Item = VariableId> {
        self.reads().chain(self.written())
    }

    pub fn written(&self) -> Option<VariableId> {
        match self {
            Self::Assign { to, .. }
            | Self::Arithmetic(Arithmetic { to, .. })
            | Self::Input(to)
            | Self::Deepen(to) => Some(*to),
            Self::Call(call) => call.result,
            Self::Output(_) | Self::Stop(_) => None,
        }
    }

    /// Where it puts its result, if it could as well put it somewhere else.
    pub fn result_mut(&mut self) -> Option<&mut VariableId> {
        match self {
            Self::Assign { to, .. } | Self::Arithmetic(Arithmetic { to, .. }) | Self::Input(to) => {
                Some(to)
            }
            Self::Call(call) => call.result.as_mut(),
            Self::Output(_) | Self::Stop(_) | Self::Deepen(_) => None,
        }
    }

    /// Whether its result is all that it does.
    pub fn is_pure(&self) -> bool {
        match self {
            Self::Assign { .. } => true,
            Self::Arithmetic(arithmetic) => !arithmetic.may_stop(),
            _ => false,
        }
    }

    pub fn change_values(&mut self, mut change: impl FnMut(Operand) -> Operand) {
        match self {
            Self::Assign { value, .. } | Self::Output(value) => *value = change(*value),
            Self::Arithmetic(Arithmetic { left, right, .. }) => {
                *left = change(*left);
                *right = change(*right);
            }
            Self::Call(call) => {
                for argument in &mut call.arguments {
                    if let Argument::Value(value) = argument {
                        *value = change(*value);
                    }
                }
            }
            Self::Input(_) | Self::Stop(_) | Self::Deepen(_) => {}
        }
    }

    pub(super) fn rename(&mut self, new_name: &mut impl FnMut(VariableId) -> VariableId) {
        self.change_values(|value| value.renamed(&mut *new_name));
        if let Self::Call(call) = self {
            for argument in &mut call.arguments {
                if let Argument::Reference(variable) | Argument::Copy(variable) = argument {
                    *variable = new_name(*variable);
                }
            }
        }
        if let Self::Deepen(variable) = self {
            *variable = new_name(*variable);
        } else if let Some(variable) = self.result_mut() {
            *variable = new_name(*variable);
        }
    }
}

impl Call {
    /// The variables that it passes by reference.
    pub fn references(&self) -> impl Iterator<Item = VariableId> {
        self.arguments.iter().filter_map(|argument| match *argument {
            Argument::Reference(variable) | Argument::Copy(variable) => Some(variable),
            Argument::Value(_) => None,
        })
    }
}
