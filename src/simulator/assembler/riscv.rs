//! The integer instructions of RARS, and what each stands for.

use super::expansion::{Expansion, Order, split};
use super::operands::AsmOperand::{self, Base, High, Label, Low, Number, Register as R};
use crate::simulator::instruction::{
    BasicOperation, BranchCondition, PartOfWord, RegisterNumber, Sign, ZERO,
};

const RA: RegisterNumber = RegisterNumber(1);
/// `call` and `tail` build their address in `t1`.
const T1: RegisterNumber = RegisterNumber(6);

/// Instructions that are written and expanded alike.
#[derive(Clone, Copy)]
pub enum RiscVFamily {
    Registers(BasicOperation, Order),
    Immediate(BasicOperation),
    Shift(BasicOperation),
    /// One operand is `zero`.
    WithZero(BasicOperation, Order),
    /// The second operand is always this constant.
    WithConstant(BasicOperation, i32),
    /// Shifts left, and back with this operation, by so many bits.
    Extend(BasicOperation, i32),
    Load(BasicOperation),
    Store(BasicOperation),
    Branch(BranchCondition, Order),
    BranchOnZero(BranchCondition, Order),
    Lui,
    Auipc,
    Li,
    La,
    J,
    Jal,
    Jr,
    Jalr,
    Ret,
    /// It links in this register.
    FarJump(RegisterNumber),
    Ecall,
    Fence,
    Nop,
}

#[rustfmt::skip]
pub const INSTRUCTIONS: &[(&str, RiscVFamily)] = {
    use {BranchCondition::*, RiscVFamily::*, BasicOperation::*, Order::*, PartOfWord::*, Sign::*};
    &[
        ("add", Registers(Add, Straight)),         ("addi", Immediate(Add)),
        ("and", Registers(And, Straight)),         ("andi", Immediate(And)),
        ("or", Registers(Or, Straight)),           ("ori", Immediate(Or)),
        ("xor", Registers(Xor, Straight)),         ("xori", Immediate(Xor)),
        ("slt", Registers(SetLess, Straight)),     ("slti", Immediate(SetLess)),
        ("sltu", Registers(SetLessUnsigned, Straight)), ("sltiu", Immediate(SetLessUnsigned)),
        ("sll", Registers(ShiftLeft, Straight)),   ("slli", Shift(ShiftLeft)),
        ("srl", Registers(ShiftRight, Straight)),  ("srli", Shift(ShiftRight)),
        ("sra", Registers(ShiftRightSigned, Straight)), ("srai", Shift(ShiftRightSigned)),
        ("sgt", Registers(SetLess, Swapped)),      ("sgtu", Registers(SetLessUnsigned, Swapped)),
        ("sub", Registers(Subtract, Straight)),    ("neg", WithZero(Subtract, Swapped)),
        ("mul", Registers(Multiply, Straight)),    ("mulh", Registers(MultiplyHigh, Straight)),
        ("mulhsu", Registers(MultiplyHighMixed, Straight)),
        ("mulhu", Registers(MultiplyHighUnsigned, Straight)),
        ("div", Registers(Divide, Straight)),      ("divu", Registers(DivideUnsigned, Straight)),
        ("rem", Registers(Remainder, Straight)),   ("remu", Registers(RemainderUnsigned, Straight)),

        ("mv", WithZero(Add, Straight)),           ("not", WithConstant(Xor, -1)),
        ("seqz", WithConstant(SetLessUnsigned, 1)), ("snez", WithZero(SetLessUnsigned, Swapped)),
        ("sltz", WithZero(SetLess, Straight)),     ("sgtz", WithZero(SetLess, Swapped)),
        ("sext.b", Extend(ShiftRightSigned, 24)),  ("sext.h", Extend(ShiftRightSigned, 16)),
        ("zext.b", WithConstant(And, 0xFF)),       ("zext.h", Extend(ShiftRight, 16)),
        ("lui", Lui), ("auipc", Auipc), ("li", Li), ("la", La),

        ("lw", Load(LoadWord)),                    ("sw", Store(StoreWord)),
        ("lh", Load(LoadPart(Half(Signed)))),      ("lhu", Load(LoadPart(Half(Unsigned)))),
        ("lb", Load(LoadPart(Byte(Signed)))),      ("lbu", Load(LoadPart(Byte(Unsigned)))),
        ("sh", Store(StorePart(Half(Signed)))),    ("sb", Store(StorePart(Byte(Signed)))),

        ("beq", RiscVFamily::Branch(Equal, Straight)),    ("beqz", BranchOnZero(Equal, Straight)),
        ("bne", RiscVFamily::Branch(NotEqual, Straight)), ("bnez", BranchOnZero(NotEqual, Straight)),
        ("blt", RiscVFamily::Branch(Less, Straight)),     ("bltz", BranchOnZero(Less, Straight)),
        ("bge", RiscVFamily::Branch(AtLeast, Straight)),  ("bgez", BranchOnZero(AtLeast, Straight)),
        ("bgt", RiscVFamily::Branch(Less, Swapped)),      ("bgtz", BranchOnZero(Less, Swapped)),
        ("ble", RiscVFamily::Branch(AtLeast, Swapped)),   ("blez", BranchOnZero(AtLeast, Swapped)),
        ("bltu", RiscVFamily::Branch(LessUnsigned, Straight)),
        ("bgeu", RiscVFamily::Branch(AtLeastUnsigned, Straight)),
        ("bgtu", RiscVFamily::Branch(LessUnsigned, Swapped)),
        ("bleu", RiscVFamily::Branch(AtLeastUnsigned, Swapped)),

        ("j", J), ("b", J), ("jal", Jal), ("jr", Jr), ("jalr", Jalr), ("ret", Ret),
        ("call", FarJump(RA)), ("tail", FarJump(ZERO)),
        // Away from the debugger, RARS goes on after `ebreak`.
        ("ecall", Ecall), ("ebreak", Nop), ("nop", Nop), ("fence", Fence), ("fence.i", Nop),
    ]
};

/// The instructions of RARS for floating point, control registers and interrupts.
pub fn is_unsupported(mnemonic: &str) -> bool {
    const STEMS: &str = "fabs fadd fclass fcvt fdiv feq fge fgt fld fle flt flw fmadd fmax fmin \
        fmsub fmul fmv fneg fnmadd fnmsub fsd fsgnj fsgnjn fsgnjx fsqrt fsub fsw frcsr fscsr frsr \
        fssr frrm fsrm frflags fsflags csrr csrw csrs csrc csrwi csrsi csrci csrrw csrrs csrrc \
        csrrwi csrrsi csrrci rdcycle rdcycleh rdtime rdtimeh rdinstret rdinstreth uret wfi";
    STEMS.split(' ').any(|stem| mnemonic.split('.').next() == Some(stem))
}

/// Whether RARS takes the name for a control register or one for floating point.
pub fn is_other_register(name: &str) -> bool {
    const CONTROL: &str = "ustatus fflags frm fcsr uie utvec uscratch uepc ucause utval uip cycle \
        time instret cycleh timeh instreth";
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    match (stem, name[stem.len()..].parse::<u8>()) {
        ("f", Ok(0..32)) | ("ft" | "fs", Ok(0..12)) | ("fa", Ok(0..8)) => true,
        _ => CONTROL.split(' ').any(|known| known == name),
    }
}

impl RiscVFamily {
    /// Its usual operands, for a message.
    pub fn usage(self) -> &'static str {
        match self {
            Self::Registers(..) => "t0, t1, t2",
            Self::Immediate(_) | Self::Shift(_) => "t0, t1, 4",
            Self::WithZero(..) | Self::WithConstant(..) | Self::Extend(..) => "t0, t1",
            Self::Load(_) | Self::Store(_) => "t0, -12(sp)",
            Self::Branch(..) => "t0, t1, label",
            Self::BranchOnZero(..) | Self::La => "t0, label",
            Self::Lui | Self::Auipc | Self::Li => "t0, 4",
            Self::J | Self::Jal | Self::FarJump(_) => "label",
            Self::Jr | Self::Jalr => "t0",
            Self::Fence => "1, 1",
            Self::Ret | Self::Ecall | Self::Nop => "",
        }
    }

    /// Returns whether the operands fit one of its forms.
    pub fn expand(self, operands: &[AsmOperand], out: &mut Expansion) -> bool {
        use BasicOperation::{Add, JumpToRegister, ShiftLeft};
        match (self, operands) {
            (Self::Registers(operation, order), &[R(to), R(one), R(other)]) => {
                let (left, right) = order.apply(one, other);
                out.registers(operation, to, left, right);
            }
            (Self::WithZero(operation, order), &[R(to), R(one)]) => {
                let (left, right) = order.apply(one, ZERO);
                out.registers(operation, to, left, right);
            }
            (Self::Immediate(operation), &[R(to), R(left), Number(value @ -2048..2048)])
            | (Self::Shift(operation), &[R(to), R(left), Number(value @ 0..32)])
            | (Self::WithConstant(operation, value), &[R(to), R(left)]) => {
                out.immediate(operation, to, left, value);
            }
            (Self::Immediate(Add), &[R(to), R(left), Low(address)]) => {
                out.immediate(Add, to, left, split(address, 12).1);
            }
            (Self::Extend(shift_back, bits), &[R(to), R(from)]) => {
                out.immediate(ShiftLeft, to, from, bits);
                out.immediate(shift_back, to, to, bits);
            }

            (Self::Lui, &[R(to), Number(value @ -2048..0x10_0000)]) => {
                out.constant(to, value << 12);
            }
            (Self::Lui, &[R(to), High(address)]) => out.constant(to, split(address, 12).0),
            (Self::Auipc, &[R(to), Number(value @ -2048..0x10_0000)]) => {
                out.constant(to, out.here().wrapping_add(value << 12));
            }
            (Self::Li, &[R(to), Number(value @ -2048..2048)]) => out.constant(to, value),
            (Self::Li, &[R(to), far @ Number(_)]) | (Self::La, &[R(to), far @ Label(_)]) => {
                let low = load_upper_part(to, far, out);
                out.immediate(Add, to, to, low);
            }

            (Self::Load(operation) | Self::Store(operation), &[R(register), ref near @ ..])
                if let Some((base, offset)) = near_address(near) =>
            {
                out.access(operation, register, base, offset);
            }
            (Self::Load(operation), &[R(register @ base), far @ (Number(_) | Label(_))])
            | (Self::Store(operation), &[R(register), far @ (Number(_) | Label(_)), R(base)]) => {
                let low = load_upper_part(base, far, out);
                out.access(operation, register, base, low);
            }
            (Self::Load(load), &[R(register), Low(address), Base(base)]) => {
                out.access(load, register, base, split(address, 12).1);
            }

            (Self::Branch(condition, order), &[R(one), R(other), Label(target)]) => {
                let (left, right) = order.apply(one, other);
                out.branch(condition, left, right, target);
            }
            (Self::BranchOnZero(condition, order), &[R(one), Label(target)]) => {
                let (left, right) = order.apply(one, ZERO);
                out.branch(condition, left, right, target);
            }
            (Self::J, &[Label(target)]) => out.jump(ZERO, target),
            (Self::Jal, &[Label(target)]) => out.jump(RA, target),
            (Self::Jal, &[R(link), Label(target)]) => out.jump(link, target),
            (Self::Jr | Self::Jalr, &[R(base), ref rest @ ..])
                if let [] | [Number(-2048..2048)] = rest =>
            {
                let link = if let Self::Jalr = self { RA } else { ZERO };
                let offset = if let [Number(offset)] = *rest { offset } else { 0 };
                out.immediate(JumpToRegister, link, base, offset);
            }
            (Self::Jalr, &[R(link), R(base), Number(offset @ -2048..2048)])
            | (Self::Jalr, &[R(link), Number(offset @ -2048..2048), Base(base)]) => {
                out.immediate(JumpToRegister, link, base, offset);
            }
            (Self::Ret, []) => out.immediate(JumpToRegister, ZERO, RA, 0),
            (Self::FarJump(link), &[far @ Label(_)]) => {
                let low = load_upper_part(T1, far, out);
                out.immediate(JumpToRegister, link, T1, low);
            }

            (Self::Ecall, []) => out.bare(BasicOperation::SystemCall),
            (Self::Nop, []) | (Self::Fence, [Number(0..32), Number(0..32)]) => out.bare(Add),
            _ => return false,
        }
        true
    }
}

/// The base and the offset, if one instruction can reach the address.
fn near_address(operands: &[AsmOperand]) -> Option<(RegisterNumber, i32)> {
    match *operands {
        [Number(offset @ -2048..2048), Base(base)] => Some((base, offset)),
        [Number(offset @ -2048..2048)] => Some((ZERO, offset)),
        [Base(base)] => Some((base, 0)),
        _ => None,
    }
}

/// Adds `lui` for a number, or `auipc` for a label. Returns what is left to add to the register.
fn load_upper_part(to: RegisterNumber, far: AsmOperand, out: &mut Expansion) -> i32 {
    let (start, value) = match far {
        Label(address) => (out.here(), address),
        Number(value) => (0, value),
        _ => unreachable!("the callers match a label or a number"),
    };
    let (high, low) = split(value.wrapping_sub(start), 12);
    out.constant(to, start.wrapping_add(high));
    low
}
