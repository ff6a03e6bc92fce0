//! An instruction of either machine, known by its name.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::expansion::Expansion;
use super::operands::AsmOperand;
use super::{mips, riscv};
use crate::codegen::Target;

#[derive(Clone, Copy)]
pub enum Mnemonic {
    Mips(mips::MipsFamily),
    RiscV(riscv::RiscVFamily),
}

type Mnemonics = FxHashMap<&'static str, Mnemonic>;

static MIPS: LazyLock<Mnemonics> = LazyLock::new(|| {
    mips::INSTRUCTIONS.iter().map(|&(name, family)| (name, Mnemonic::Mips(family))).collect()
});

static RISCV: LazyLock<Mnemonics> = LazyLock::new(|| {
    riscv::INSTRUCTIONS.iter().map(|&(name, family)| (name, Mnemonic::RiscV(family))).collect()
});

impl Mnemonic {
    pub fn all(target: Target) -> &'static Mnemonics {
        match target {
            Target::Mips => &MIPS,
            Target::RiscV => &RISCV,
        }
    }

    /// In any letter case.
    pub fn named(name: &str, target: Target) -> Option<Self> {
        let all = Self::all(target);
        all.get(name).or_else(|| all.get(name.to_ascii_lowercase().as_str())).copied()
    }

    /// Whether MARS or RARS has an instruction of this name that we lack.
    pub fn is_unsupported(name: &str, target: Target) -> bool {
        match target {
            Target::Mips => mips::is_unsupported(&name.to_ascii_lowercase()),
            Target::RiscV => riscv::is_unsupported(&name.to_ascii_lowercase()),
        }
    }

    pub fn usage(self) -> &'static str {
        match self {
            Self::Mips(family) => family.usage(),
            Self::RiscV(family) => family.usage(),
        }
    }

    /// Puts in `out` what it stands for, and returns whether the operands fit one of its forms.
    pub fn expand(self, operands: &[AsmOperand], out: &mut Expansion) -> bool {
        out.instructions.clear();
        match self {
            Self::Mips(family) => family.expand(operands, out),
            Self::RiscV(family) => family.expand(operands, out),
        }
    }
}
