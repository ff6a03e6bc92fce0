//! The integer instructions of MARS.

mod addresses;
mod expand;

use super::expansion::Order;
use crate::simulator::instruction::BasicOperation::{
    self, Add, AddChecked, LoadPart, Or, SetLess, SetLessUnsigned, ShiftLeft, ShiftRight,
    ShiftRightSigned, StorePart, Subtract,
};
use crate::simulator::instruction::{
    BranchCondition, HI, LO, PartOfWord, RegisterNumber, Sign, Wide, ZERO,
};

/// The register that pseudo-instructions keep for themselves.
const AT: RegisterNumber = RegisterNumber(1);
const RA: RegisterNumber = RegisterNumber(31);

/// Instructions that are written and expanded alike.
#[derive(Clone, Copy)]
pub enum MipsFamily {
    /// `to, left, right`
    Arithmetic(BasicOperation, Right),
    Logic(BasicOperation, Right),
    Shift(BasicOperation),
    /// It shifts by these two operations.
    Rotate(BasicOperation, BasicOperation),
    /// `to, from`, with `$zero` as the other operand.
    Unary(BasicOperation, Order),
    Abs,
    SetEqual,
    SetNotEqual,
    SetOrdered(BranchTest),
    /// `left, right`
    IntoHiAndLo(Wide, Sign),
    Mulu,
    Mulo(Sign),
    /// It takes the result from `HI` or from `LO`.
    Division(Sign, RegisterNumber),
    MoveFrom(RegisterNumber),
    MoveTo(RegisterNumber),
    Lui,
    Li,
    La,
    Access(BasicOperation),
    InPieces(Pieces),
    BranchOnEquality(BranchCondition),
    BranchOnOrder(BranchTest),
    BranchOnZero(BranchCondition, Order),
    BranchAndLink(BranchCondition),
    B,
    /// It links in this register.
    Jump(RegisterNumber),
    Jr,
    Jalr,
    Trap(BranchCondition),
    TrapImmediate(BranchCondition),
    Break,
    Bare(BasicOperation),
}

/// What the last operand may be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Right {
    RegisterOnly,
    /// A constant that is part of the instruction, as for `slti`.
    ShortOnly,
    Constant(Loading),
    Either(Loading),
}

/// How a constant that fits in 16 bits gets to the instruction. A larger one takes two more.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Loading {
    /// It is part of the instruction.
    Direct,
    /// One instruction loads it into `$at`.
    Short,
    /// Two do, as if it were large.
    Long,
}

/// `left < right`, perhaps with the operands swapped, and perhaps negated.
#[derive(Clone, Copy)]
pub struct BranchTest {
    pub less: BasicOperation,
    pub order: Order,
    pub is_negated: bool,
}

/// The loads and stores that take two accesses.
#[derive(Clone, Copy)]
pub enum Pieces {
    UnalignedWord(fn(PartOfWord) -> BasicOperation),
    LoadHalf(Sign),
    StoreHalf,
    Double(BasicOperation),
}

const fn comparison(less: BasicOperation, order: Order, is_negated: bool) -> BranchTest {
    BranchTest { less, order, is_negated }
}

const LT: BranchTest = comparison(SetLess, Order::Straight, false);
const GE: BranchTest = comparison(SetLess, Order::Straight, true);
const GT: BranchTest = comparison(SetLess, Order::Swapped, false);
const LE: BranchTest = comparison(SetLess, Order::Swapped, true);

const fn unsigned(signed: BranchTest) -> BranchTest {
    BranchTest { less: SetLessUnsigned, ..signed }
}

#[rustfmt::skip]
pub const INSTRUCTIONS: &[(&str, MipsFamily)] = {
    use BasicOperation::{
        And, CountLeadingOnes, CountLeadingZeros, LoadWord, MoveIfNotZero, MoveIfZero, Nor,
        StoreConditional, StoreWord, SubtractChecked, SystemCall, Xor,
    };
    use {BranchCondition::*, MipsFamily::*, Loading::*, Order::*, Pieces::*, Right::*, Sign::*};
    &[
        ("add", Arithmetic(AddChecked, Either(Direct))),  ("addi", Arithmetic(AddChecked, Constant(Direct))),
        ("addu", Arithmetic(Add, Either(Long))),    ("addiu", Arithmetic(Add, Constant(Direct))),
        ("sub", Arithmetic(SubtractChecked, Either(Short))),
        ("subi", Arithmetic(SubtractChecked, Constant(Short))),
        ("subu", Arithmetic(Subtract, Either(Long))),
        ("subiu", Arithmetic(Subtract, Constant(Long))),
        ("mul", Arithmetic(BasicOperation::Wide(Wide::Multiply, Signed), Either(Short))),
        ("and", Logic(And, RegisterOnly)),              ("andi", Logic(And, Constant(Direct))),
        ("or", Logic(Or, RegisterOnly)),                ("ori", Logic(Or, Constant(Direct))),
        ("xor", Logic(Xor, RegisterOnly)),              ("xori", Logic(Xor, Constant(Direct))),
        ("nor", Arithmetic(Nor, RegisterOnly)),         ("not", Unary(Nor, Straight)),
        ("sllv", Arithmetic(ShiftLeft, RegisterOnly)),  ("sll", Shift(ShiftLeft)),
        ("srlv", Arithmetic(ShiftRight, RegisterOnly)), ("srl", Shift(ShiftRight)),
        ("srav", Arithmetic(ShiftRightSigned, RegisterOnly)), ("sra", Shift(ShiftRightSigned)),
        ("rol", Rotate(ShiftLeft, ShiftRight)),         ("ror", Rotate(ShiftRight, ShiftLeft)),
        ("neg", Unary(SubtractChecked, Swapped)),       ("negu", Unary(Subtract, Swapped)),
        ("clo", Unary(CountLeadingOnes, Straight)),     ("clz", Unary(CountLeadingZeros, Straight)),
        ("movn", Arithmetic(MoveIfNotZero, RegisterOnly)),
        ("movz", Arithmetic(MoveIfZero, RegisterOnly)),
        ("move", Unary(Add, Straight)), ("abs", Abs), ("lui", Lui), ("li", Li), ("la", La),

        ("slt", Arithmetic(SetLess, RegisterOnly)),     ("slti", Arithmetic(SetLess, ShortOnly)),
        ("sltu", Arithmetic(SetLessUnsigned, RegisterOnly)),
        ("sltiu", Arithmetic(SetLessUnsigned, ShortOnly)),
        ("seq", SetEqual),                              ("sne", SetNotEqual),
        ("sge", SetOrdered(GE)),                        ("sgeu", SetOrdered(unsigned(GE))),
        ("sgt", SetOrdered(GT)),                        ("sgtu", SetOrdered(unsigned(GT))),
        ("sle", SetOrdered(LE)),                        ("sleu", SetOrdered(unsigned(LE))),

        ("mult", IntoHiAndLo(Wide::Multiply, Signed)),  ("multu", IntoHiAndLo(Wide::Multiply, Unsigned)),
        ("madd", IntoHiAndLo(Wide::MultiplyAndAdd, Signed)),
        ("maddu", IntoHiAndLo(Wide::MultiplyAndAdd, Unsigned)),
        ("msub", IntoHiAndLo(Wide::MultiplyAndSubtract, Signed)),
        ("msubu", IntoHiAndLo(Wide::MultiplyAndSubtract, Unsigned)),
        ("mulu", Mulu), ("mulo", Mulo(Signed)), ("mulou", Mulo(Unsigned)),
        ("div", Division(Signed, LO)),                  ("divu", Division(Unsigned, LO)),
        ("rem", Division(Signed, HI)),                  ("remu", Division(Unsigned, HI)),
        ("mfhi", MoveFrom(HI)), ("mflo", MoveFrom(LO)), ("mthi", MoveTo(HI)), ("mtlo", MoveTo(LO)),

        ("lw", Access(LoadWord)),                       ("sw", Access(StoreWord)),
        ("ll", Access(LoadWord)),                       ("sc", Access(StoreConditional)),
        ("lh", Access(LoadPart(PartOfWord::Half(Signed)))),   ("lhu", Access(LoadPart(PartOfWord::Half(Unsigned)))),
        ("lb", Access(LoadPart(PartOfWord::Byte(Signed)))),   ("lbu", Access(LoadPart(PartOfWord::Byte(Unsigned)))),
        ("sh", Access(StorePart(PartOfWord::Half(Signed)))),  ("sb", Access(StorePart(PartOfWord::Byte(Signed)))),
        ("lwl", Access(LoadPart(PartOfWord::Left))),          ("lwr", Access(LoadPart(PartOfWord::Right))),
        ("swl", Access(StorePart(PartOfWord::Left))),         ("swr", Access(StorePart(PartOfWord::Right))),
        ("ulw", InPieces(UnalignedWord(LoadPart))),     ("usw", InPieces(UnalignedWord(StorePart))),
        ("ulh", InPieces(LoadHalf(Signed))),            ("ulhu", InPieces(LoadHalf(Unsigned))),
        ("ld", InPieces(Double(LoadWord))),             ("sd", InPieces(Double(StoreWord))),
        ("ush", InPieces(StoreHalf)),

        ("beq", BranchOnEquality(Equal)),               ("beqz", BranchOnZero(Equal, Straight)),
        ("bne", BranchOnEquality(NotEqual)),            ("bnez", BranchOnZero(NotEqual, Straight)),
        ("blt", BranchOnOrder(LT)),                     ("bltz", BranchOnZero(Less, Straight)),
        ("bge", BranchOnOrder(GE)),                     ("bgez", BranchOnZero(AtLeast, Straight)),
        ("bgt", BranchOnOrder(GT)),                     ("bgtz", BranchOnZero(Less, Swapped)),
        ("ble", BranchOnOrder(LE)),                     ("blez", BranchOnZero(AtLeast, Swapped)),
        ("bltu", BranchOnOrder(unsigned(LT))),          ("bgeu", BranchOnOrder(unsigned(GE))),
        ("bgtu", BranchOnOrder(unsigned(GT))),          ("bleu", BranchOnOrder(unsigned(LE))),
        ("bltzal", BranchAndLink(Less)),                ("bgezal", BranchAndLink(AtLeast)),
        ("b", B), ("j", Jump(ZERO)), ("jal", Jump(RA)), ("jr", Jr), ("jalr", Jalr),

        ("teq", Trap(Equal)),                           ("teqi", TrapImmediate(Equal)),
        ("tne", Trap(NotEqual)),                        ("tnei", TrapImmediate(NotEqual)),
        ("tlt", Trap(Less)),                            ("tlti", TrapImmediate(Less)),
        ("tge", Trap(AtLeast)),                         ("tgei", TrapImmediate(AtLeast)),
        ("tltu", Trap(LessUnsigned)),                   ("tltiu", TrapImmediate(LessUnsigned)),
        ("tgeu", Trap(AtLeastUnsigned)),                ("tgeiu", TrapImmediate(AtLeastUnsigned)),
        ("break", Break), ("syscall", Bare(SystemCall)), ("nop", Bare(Add)),
    ]
};

/// The instructions of MARS for floating point and for exceptions.
pub fn is_unsupported(mnemonic: &str) -> bool {
    const OTHERS: &str = "bc1f bc1t eret ldc1 lwc1 mfc0 mfc1 movf movt mtc0 mtc1 sdc1 swc1";
    mnemonic.ends_with(".s")
        || mnemonic.ends_with(".d")
        || mnemonic.starts_with("cvt.")
        || OTHERS.split(' ').any(|known| known == mnemonic)
}

impl MipsFamily {
    /// Its usual operands, for a message.
    pub fn usage(self) -> &'static str {
        use MipsFamily::*;
        match self {
            Arithmetic(_, right) | Logic(_, right) if !right.may_be_register() => "$t0, $t1, 4",
            Arithmetic(..) | Logic(..) | Rotate(..) | Mulu | Mulo(_) | Division(..) => {
                "$t0, $t1, $t2"
            }
            SetEqual | SetNotEqual | SetOrdered(_) => "$t0, $t1, $t2",
            Shift(_) => "$t0, $t1, 4",
            Unary(..) | Abs | IntoHiAndLo(..) | Trap(_) => "$t0, $t1",
            MoveFrom(_) | MoveTo(_) | Jr | Jalr => "$t0",
            Lui | Li | TrapImmediate(_) => "$t0, 4",
            La | BranchOnZero(..) | BranchAndLink(_) => "$t0, label",
            Access(_) | InPieces(_) => "$t0, -12($sp)",
            BranchOnEquality(_) | BranchOnOrder(_) => "$t0, $t1, label",
            B | Jump(_) => "label",
            Break | Bare(_) => "",
        }
    }
}

impl Right {
    pub fn may_be_register(self) -> bool {
        matches!(self, Self::RegisterOnly | Self::Either(_))
    }

    /// `None` if it takes no large constant.
    pub fn loading(self) -> Option<Loading> {
        match self {
            Self::Constant(loading) | Self::Either(loading) => Some(loading),
            Self::RegisterOnly | Self::ShortOnly => None,
        }
    }
}
