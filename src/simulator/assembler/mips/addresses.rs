//! The loads and stores of MARS, which take an address in many forms.

use super::expand::{load_immediate, load_long};
use super::{AT, Pieces};
use crate::simulator::assembler::expansion::{Expansion, split};
use crate::simulator::assembler::operands::AsmOperand::{self, Base, Label, Number, Sum};
use crate::simulator::instruction::BasicOperation::{
    self, Add, AddChecked, LoadPart, Or, ShiftLeft, ShiftRight, StorePart,
};
use crate::simulator::instruction::{PartOfWord, RegisterNumber, Sign, ZERO};

/// `offset(base)`, of which either part may be missing.
#[derive(Clone, Copy)]
struct WrittenAddress {
    offset: Offset,
    base: Option<RegisterNumber>,
}

#[derive(Clone, Copy)]
enum Offset {
    None,
    Number(i32),
    Label(i32),
}

impl WrittenAddress {
    fn parse(operands: &[AsmOperand]) -> Option<Self> {
        let (rest, base) = match *operands {
            [ref rest @ .., Base(base)] => (rest, Some(base)),
            _ => (operands, None),
        };
        let offset = match *rest {
            [] if base.is_some() => Offset::None,
            [Number(value)] => Offset::Number(value),
            [Label(address) | Sum(address)] => Offset::Label(address),
            _ => return None,
        };
        Some(Self { offset, base })
    }

    /// Puts `upper`, plus the base if there is one, in `$at`.
    fn build(self, upper: i32, out: &mut Expansion) {
        out.constant(AT, upper);
        if let Some(base) = self.base {
            out.registers(Add, AT, AT, base);
        }
    }

    /// Adds one of the two accesses of a pseudo-instruction, `extra` bytes past the address.
    fn access_at(
        self,
        extra: i32,
        operation: BasicOperation,
        register: RegisterNumber,
        out: &mut Expansion,
    ) {
        match (self.offset, self.base) {
            (Offset::None, base) => out.access(operation, register, base.unwrap_or(ZERO), extra),
            (Offset::Number(offset @ -32768..=32767), Some(base)) if extra == 0 => {
                out.access(operation, register, base, offset);
            }
            (Offset::Number(offset) | Offset::Label(offset), _) => {
                let (high, low) = split(offset.wrapping_add(extra), 16);
                self.build(high, out);
                out.access(operation, register, AT, low);
            }
        }
    }
}

pub fn access(
    operation: BasicOperation,
    register: RegisterNumber,
    operands: &[AsmOperand],
    out: &mut Expansion,
) -> Option<()> {
    let address = WrittenAddress::parse(operands)?;
    match address.offset {
        Offset::Number(offset @ -32768..=32767) => {
            out.access(operation, register, address.base.unwrap_or(ZERO), offset);
        }
        Offset::Number(offset @ 32768..=65535) => {
            address.build(offset, out);
            out.access(operation, register, AT, 0);
        }
        _ => address.access_at(0, operation, register, out),
    }
    Some(())
}

pub fn access_in_pieces(
    pieces: Pieces,
    register: RegisterNumber,
    operands: &[AsmOperand],
    out: &mut Expansion,
) -> Option<()> {
    let address = WrittenAddress::parse(operands)?;
    match pieces {
        Pieces::UnalignedWord(operation) => {
            address.access_at(3, operation(PartOfWord::Left), register, out);
            address.access_at(0, operation(PartOfWord::Right), register, out);
        }
        Pieces::LoadHalf(sign) => {
            address.access_at(1, LoadPart(PartOfWord::Byte(sign)), register, out);
            address.access_at(0, LoadPart(PartOfWord::Byte(Sign::Unsigned)), AT, out);
            out.immediate(ShiftLeft, register, register, 8);
            out.registers(Or, register, register, AT);
        }
        Pieces::StoreHalf => {
            // The register is rotated by a byte, and back.
            for (extra, forward, back) in [(0, ShiftRight, ShiftLeft), (1, ShiftLeft, ShiftRight)] {
                address.access_at(extra, StorePart(PartOfWord::Byte(Sign::Signed)), register, out);
                out.immediate(back, AT, register, 24);
                out.immediate(forward, register, register, 8);
                out.registers(Or, register, register, AT);
            }
        }
        Pieces::Double(_) if register.0 == 31 => return None,
        Pieces::Double(operation) => {
            address.access_at(0, operation, register, out);
            address.access_at(4, operation, RegisterNumber(register.0 + 1), out);
        }
    }
    Some(())
}

pub fn load_address(
    to: RegisterNumber,
    operands: &[AsmOperand],
    out: &mut Expansion,
) -> Option<()> {
    let WrittenAddress { offset, base } = WrittenAddress::parse(operands)?;
    match (offset, base) {
        (Offset::None, base) => out.copy(to, base?),
        (Offset::Number(value), None) => load_immediate(to, value, out),
        (Offset::Label(address), None) => load_long(to, address, out),
        (Offset::Number(value @ 0..=65535), Some(base)) => {
            out.constant(AT, value);
            out.registers(AddChecked, to, base, AT);
        }
        (Offset::Number(value) | Offset::Label(value), Some(base)) => {
            load_long(AT, value, out);
            out.registers(AddChecked, to, base, AT);
        }
    }
    Some(())
}
