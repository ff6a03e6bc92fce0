//! Groups the tokens after a mnemonic into operands.

use super::tokens::{AsmToken, AsmTokenKind};
use crate::simulator::instruction::RegisterNumber;

/// No instruction has more, when `8($sp)` counts as a `Number` and a `Base`.
pub const MOST_OPERANDS: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AsmOperand {
    Register(RegisterNumber),
    /// A register in parentheses.
    Base(RegisterNumber),
    Number(i32),
    /// The rest hold an address, to which that of a label is added once it is known.
    Label(i32),
    /// `label+4`
    Sum(i32),
    /// `%hi(label)` and `%lo(label)`
    High(i32),
    Low(i32),
}

#[derive(Clone, Copy)]
pub struct Operands<'s> {
    list: [AsmOperand; MOST_OPERANDS],
    count: usize,
    /// The label that one of them names.
    pub label: Option<AsmToken<'s>>,
}

impl<'s> Operands<'s> {
    /// `None` if the tokens are not a list of operands, or it is too long for any instruction.
    pub fn parse(mut tokens: &[AsmToken<'s>]) -> Option<Self> {
        use AsmTokenKind::{Close, High, Low, Name, Number, Open, Plus};
        let mut operands =
            Self { list: [AsmOperand::Number(0); MOST_OPERANDS], count: 0, label: None };
        while !tokens.is_empty() {
            let kind = |index: usize| tokens.get(index).map(|token| token.kind);
            let (operand, length) = match (kind(0)?, kind(1), kind(2), kind(3)) {
                (AsmTokenKind::Register(register), ..) => (AsmOperand::Register(register), 1),
                (Number(value), ..) => (AsmOperand::Number(value), 1),
                (Open, Some(AsmTokenKind::Register(base)), Some(Close), _) => {
                    (AsmOperand::Base(base), 3)
                }
                (Name, Some(Plus), Some(Number(offset)), _) => (AsmOperand::Sum(offset), 3),
                (Name, ..) => (AsmOperand::Label(0), 1),
                (High, Some(Open), Some(Name), Some(Close)) => (AsmOperand::High(0), 4),
                (Low, Some(Open), Some(Name), Some(Close)) => (AsmOperand::Low(0), 4),
                _ => return None,
            };
            if let Some(&name) = tokens[..length].iter().find(|token| token.kind == Name) {
                operands.label = Some(name);
            }
            *operands.list.get_mut(operands.count)? = operand;
            operands.count += 1;
            tokens = &tokens[length..];
        }
        Some(operands)
    }

    pub fn list(&self) -> &[AsmOperand] {
        &self.list[..self.count]
    }

    /// Gives the label its address.
    pub fn resolve(&mut self, address: u32) {
        use AsmOperand::{High, Label, Low, Sum};
        for operand in &mut self.list {
            if let Label(value) | Sum(value) | High(value) | Low(value) = operand {
                *value = value.wrapping_add(address as i32);
            }
        }
    }
}
