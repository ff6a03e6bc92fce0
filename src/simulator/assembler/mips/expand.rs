//! What each instruction of MARS stands for.
//!
//! A pseudo-instruction expands to as many basic ones as it does there, even where fewer would do.

use std::ops::RangeInclusive;

use super::{AT, BranchTest, Loading, MipsFamily, RA, Right, addresses};
use crate::simulator::assembler::expansion::{Expansion, Order};
use crate::simulator::assembler::operands::AsmOperand::{self, Label, Number, Register as R};
use crate::simulator::instruction::BasicOperation::{
    self, AddChecked, Or, SetLess, SetLessUnsigned, ShiftRightSigned, Subtract,
};
use crate::simulator::instruction::{BranchCondition, HI, LO, RegisterNumber, Sign, Wide, ZERO};

const SIGNED_16: RangeInclusive<i32> = -32768..=32767;
const UNSIGNED_16: RangeInclusive<i32> = 0..=65535;

impl MipsFamily {
    /// Returns whether the operands fit one of its forms.
    pub fn expand(self, operands: &[AsmOperand], out: &mut Expansion) -> bool {
        let expanded = match (self, operands) {
            (Self::Access(operation), &[R(register), ref address @ ..]) => {
                addresses::access(operation, register, address, out)
            }
            (Self::InPieces(pieces), &[R(register), ref address @ ..]) => {
                addresses::access_in_pieces(pieces, register, address, out)
            }
            (Self::La, &[R(to), ref address @ ..]) => addresses::load_address(to, address, out),
            (Self::Logic(..), &[R(to), constant @ Number(_)]) => {
                self.expand_three(to, to, constant, out)
            }
            (_, &[R(left), right, Label(target)]) => self.expand_branch(left, right, target, out),
            (_, &[R(to), R(left), right]) => self.expand_three(to, left, right, out),
            _ => self.expand_short(operands, out),
        };
        expanded.is_some()
    }

    /// The forms `to, left, right`.
    fn expand_three(
        self,
        to: RegisterNumber,
        left: RegisterNumber,
        right: AsmOperand,
        out: &mut Expansion,
    ) -> Option<()> {
        match (self, right) {
            (Self::Arithmetic(operation, allowed) | Self::Logic(operation, allowed), R(right))
                if allowed.may_be_register() =>
            {
                out.registers(operation, to, left, right);
            }
            (Self::Arithmetic(operation, allowed), Number(value @ -32768..=32767))
                if allowed == Right::ShortOnly || allowed.loading() == Some(Loading::Direct) =>
            {
                out.immediate(operation, to, left, value);
            }
            (Self::Logic(operation, _), Number(value @ 0..=65535))
            | (Self::Shift(operation), Number(value @ 0..32)) => {
                out.immediate(operation, to, left, value);
            }
            (Self::Arithmetic(operation, allowed), Number(_))
                if allowed.loading() == Some(Loading::Short) =>
            {
                let right = in_register(right, out)?;
                out.registers(operation, to, left, right);
            }
            (
                Self::Arithmetic(operation, allowed) | Self::Logic(operation, allowed),
                Number(value),
            ) if allowed.loading().is_some() => {
                load_long(AT, value, out);
                out.registers(operation, to, left, AT);
            }
            (Self::Rotate(forward, back), R(amount)) => {
                out.registers(Subtract, AT, ZERO, amount);
                out.registers(back, AT, left, AT);
                out.registers(forward, to, left, amount);
                out.registers(Or, to, to, AT);
            }
            (Self::Rotate(forward, back), Number(amount @ 0..32)) => {
                out.immediate(back, AT, left, 32 - amount);
                out.immediate(forward, to, left, amount);
                out.registers(Or, to, to, AT);
            }
            (Self::SetEqual, _) => {
                let right = in_register(right, out)?;
                out.registers(Subtract, to, left, right);
                out.constant(AT, 1);
                out.registers(SetLessUnsigned, to, to, AT);
            }
            (Self::SetNotEqual, _) => {
                let right = in_register(right, out)?;
                out.registers(Subtract, to, left, right);
                out.registers(SetLessUnsigned, to, ZERO, to);
            }
            (Self::SetOrdered(BranchTest { less, order, is_negated }), _) => {
                let (left, right) = order.apply(left, in_register(right, out)?);
                out.registers(less, to, left, right);
                if is_negated {
                    out.constant(AT, 1);
                    out.registers(Subtract, to, AT, to);
                }
            }
            (Self::Mulu, _) => {
                let right = in_register(right, out)?;
                out.registers(
                    BasicOperation::Wide(Wide::Multiply, Sign::Unsigned),
                    ZERO,
                    left,
                    right,
                );
                out.copy(to, LO);
            }
            (Self::Mulo(sign), _) => {
                let right = in_register(right, out)?;
                out.registers(BasicOperation::Wide(Wide::Multiply, sign), ZERO, left, right);
                out.copy(AT, HI);
                if sign == Sign::Signed {
                    out.copy(to, LO);
                    out.immediate(ShiftRightSigned, to, to, 31);
                    break_unless(BranchCondition::Equal, AT, to, out);
                } else {
                    break_unless(BranchCondition::Equal, AT, ZERO, out);
                }
                out.copy(to, LO);
            }
            (Self::Division(sign, half), _) => {
                if let R(divisor) = right {
                    break_unless(BranchCondition::NotEqual, divisor, ZERO, out);
                }
                let right = in_register(right, out)?;
                out.registers(BasicOperation::Wide(Wide::Divide, sign), ZERO, left, right);
                out.copy(to, half);
            }
            _ => return None,
        }
        Some(())
    }

    /// The forms `left, right, label`.
    fn expand_branch(
        self,
        left: RegisterNumber,
        right: AsmOperand,
        target: i32,
        out: &mut Expansion,
    ) -> Option<()> {
        let BranchTest { less, order, mut is_negated } = match self {
            Self::BranchOnOrder(comparison) => comparison,
            Self::BranchOnEquality(condition) => {
                let right = in_register(right, out)?;
                out.branch(condition, left, right, target);
                return Some(());
            }
            _ => return None,
        };
        match (right, order) {
            (Number(bound), Order::Straight) if SIGNED_16.contains(&bound) => {
                out.immediate(less, AT, left, bound);
            }
            // For `left <= bound`, MARS tests `left < bound + 1` or `left - 1 < bound`.
            (Number(bound), Order::Swapped) if less == SetLess && !SIGNED_16.contains(&bound) => {
                load_long(AT, bound.wrapping_add(1), out);
                out.registers(less, AT, left, AT);
                is_negated = !is_negated;
            }
            (Number(bound), Order::Swapped) if less == SetLess && is_negated => {
                out.immediate(AddChecked, AT, left, -1);
                out.immediate(less, AT, AT, bound);
                is_negated = false;
            }
            _ => {
                let (left, right) = order.apply(left, in_register(right, out)?);
                out.registers(less, AT, left, right);
            }
        }
        let condition = if is_negated { BranchCondition::Equal } else { BranchCondition::NotEqual };
        out.branch(condition, AT, ZERO, target);
        Some(())
    }

    /// The forms with at most two operands.
    fn expand_short(self, operands: &[AsmOperand], out: &mut Expansion) -> Option<()> {
        match (self, operands) {
            (Self::Unary(operation, order), &[R(to), R(from)]) => {
                let (left, right) = order.apply(from, ZERO);
                out.registers(operation, to, left, right);
            }
            (Self::Abs, &[R(to), R(from)]) => {
                out.immediate(ShiftRightSigned, AT, from, 31);
                out.registers(BasicOperation::Xor, to, AT, from);
                out.registers(Subtract, to, to, AT);
            }
            (Self::IntoHiAndLo(wide, sign), &[R(left), R(right)]) => {
                out.registers(BasicOperation::Wide(wide, sign), ZERO, left, right);
            }
            (Self::Division(sign, LO), &[R(left), R(right)]) => {
                out.registers(BasicOperation::Wide(Wide::Divide, sign), ZERO, left, right);
            }
            (Self::MoveFrom(from), &[R(to)]) | (Self::MoveTo(to), &[R(from)]) => out.copy(to, from),
            (Self::Lui, &[R(to), Number(value @ 0..=65535)]) => out.constant(to, value << 16),
            (Self::Li, &[R(to), Number(value)]) => load_immediate(to, value, out),

            (Self::BranchOnZero(condition, order), &[R(register), Label(target)]) => {
                let (left, right) = order.apply(register, ZERO);
                out.branch(condition, left, right, target);
            }
            (Self::BranchAndLink(condition), &[R(register), Label(target)]) => {
                out.immediate(BasicOperation::BranchAndLink(condition), RA, register, target);
            }
            (Self::B, &[Label(target)]) => out.branch(BranchCondition::Equal, ZERO, ZERO, target),
            (Self::Jump(link), &[Label(target)]) => out.jump(link, target),
            (Self::Jr, &[R(base)]) => out.immediate(BasicOperation::JumpToRegister, ZERO, base, 0),
            (Self::Jalr, &[R(base)]) => out.immediate(BasicOperation::JumpToRegister, RA, base, 0),
            (Self::Jalr, &[R(link), R(base)]) => {
                out.immediate(BasicOperation::JumpToRegister, link, base, 0);
            }

            (Self::Trap(condition), &[R(left), R(right)]) => {
                out.registers(BasicOperation::Trap(condition), ZERO, left, right);
            }
            (Self::TrapImmediate(condition), &[R(left), Number(value @ -32768..=32767)]) => {
                out.immediate(BasicOperation::Trap(condition), ZERO, left, value);
            }
            (Self::Break, [] | [Number(0..=65535)]) => out.bare(BasicOperation::Break),
            (Self::Bare(operation), []) => out.bare(operation),
            _ => return None,
        }
        Some(())
    }
}

/// The operand itself, or `$at` with the constant in it.
fn in_register(operand: AsmOperand, out: &mut Expansion) -> Option<RegisterNumber> {
    match operand {
        R(register) => return Some(register),
        Number(value) if SIGNED_16.contains(&value) => out.constant(AT, value),
        Number(value) => load_long(AT, value, out),
        _ => return None,
    }
    Some(AT)
}

pub fn load_immediate(to: RegisterNumber, value: i32, out: &mut Expansion) {
    if SIGNED_16.contains(&value) || UNSIGNED_16.contains(&value) {
        out.constant(to, value);
    } else {
        load_long(to, value, out);
    }
}

/// `lui` and `ori`.
pub fn load_long(to: RegisterNumber, value: i32, out: &mut Expansion) {
    out.constant(AT, value & !0xFFFF);
    out.immediate(Or, to, AT, value & 0xFFFF);
}

fn break_unless(
    condition: BranchCondition,
    left: RegisterNumber,
    right: RegisterNumber,
    out: &mut Expansion,
) {
    out.branch(condition, left, right, out.here() + 8);
    out.bare(BasicOperation::Break);
}
