//! From quads to assembly. The generators are shared: a target is only a [`Machine`].

mod assembly;
mod code;
mod distances;
mod instruction;
mod machine;
mod mips;
mod optimized;
mod parts;
mod riscv;
mod runtime;
mod textbook;

use std::fmt;
use std::io::{self, Write};

use assembly::{Assembly, AssemblyOutput};
use machine::Machine;
use parts::{PartWriter, QUADS_PER_PART};

use crate::diagnostics::{Code, Diagnostic, Diagnostics};
use crate::parallel;
use crate::quads::{Parts, Quads};
use crate::scopes::MAIN;

/// An instruction set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// MIPS32, for MARS and SPIM.
    Mips,
    /// RV32IM, for RARS.
    RiscV,
}

impl Target {
    fn machine(self) -> &'static Machine {
        match self {
            Self::Mips => &mips::MIPS,
            Self::RiscV => &riscv::RISCV,
        }
    }

    /// The names of its registers, in the order of their numbers.
    pub(crate) fn register_names(self) -> &'static [&'static str; 32] {
        match self {
            Self::Mips => &mips::REGISTERS,
            Self::RiscV => &riscv::REGISTERS,
        }
    }

    /// The simulator that the course uses for it.
    pub(crate) fn simulator(self) -> &'static str {
        match self {
            Self::Mips => "MARS",
            Self::RiscV => "RARS",
        }
    }

    pub(crate) fn other(self) -> Self {
        match self {
            Self::Mips => Self::RiscV,
            Self::RiscV => Self::Mips,
        }
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Mips => "MIPS",
            Self::RiscV => "RISC-V",
        })
    }
}

/// With `is_optimized`, the quads are the optimizer's, and values go in registers.
pub fn write(
    quads: &Quads,
    target: Target,
    is_optimized: bool,
    out: &mut dyn Write,
) -> io::Result<Diagnostics> {
    let words = if is_optimized {
        write_optimized(quads, target.machine(), out)?
    } else {
        let mut writer = PartWriter::new(target.machine());
        writer.write(quads, out)?;
        writer.words()
    };
    Ok(warnings(quads, target, words, is_optimized))
}

/// Writes what `write` does without `-O`, but drops the quads as soon as they are written.
/// `generate` makes the quads, and returns their last part.
pub fn write_in_parts<'s>(
    generate: impl FnOnce(Parts) -> Quads<'s> + Send,
    target: Target,
    out: &mut dyn Write,
) -> io::Result<Diagnostics> {
    parallel::write_behind(out, |out| {
        let mut writer = PartWriter::new(target.machine());
        let mut written = Ok(());
        let take = &mut |part: &Quads| {
            if written.is_ok() {
                written = writer.write(part, out);
            }
        };
        let last_part = generate(Parts { length: QUADS_PER_PART, take });
        written?;
        writer.write(&last_part, out)?;
        Ok(warnings(&last_part, target, writer.words(), false))
    })
}

/// Returns the size of the machine code.
fn write_optimized(
    quads: &Quads,
    machine: &'static Machine,
    out: &mut dyn Write,
) -> io::Result<usize> {
    let routines = optimized::translate(quads, machine);
    let instructions = routines.iter().flat_map(|(_, code)| &code.instructions);
    let most_words: usize =
        instructions.map(|&instruction| distances::most_words(machine, instruction)).sum();
    // Twice, to leave room for the divisor checks' stubs and their report.
    let mut output = AssemblyOutput::new(machine, 2 * most_words);
    let mut assembly = Assembly::new(quads, machine, &mut output, out);
    assembly.start(true);
    for (routine, mut code) in routines {
        assembly.routine(routine, &mut code)?;
    }
    assembly.finish()?;
    Ok(output.words)
}

fn warnings(quads: &Quads, target: Target, words: usize, is_optimized: bool) -> Diagnostics {
    match too_big_for_spim(quads, words, is_optimized) {
        Some(warning) if target == Target::Mips => warning.into(),
        _ => Diagnostics::default(),
    }
}

fn too_big_for_spim(quads: &Quads, words: usize, is_optimized: bool) -> Option<Diagnostic> {
    const START_UP_BYTES: usize = 36;
    const TEXT_BYTES: usize = 64 << 10;
    const STACK_BYTES: usize = 256 << 10;
    let main = &quads.table.routines[MAIN];
    let code = 4 * words + START_UP_BYTES;
    let globals = main.frame_length() as usize;
    // Under `-O` most of the main frame is in registers.
    let is_stack_short = !is_optimized && globals > STACK_BYTES / 2;
    let message = if code > TEXT_BYTES {
        format!("the code takes {} KiB, but SPIM holds 64 KiB by default", code.div_ceil(1024))
    } else if is_stack_short {
        let size = globals.div_ceil(1024);
        format!("the globals take {size} KiB, but SPIM's whole stack is 256 KiB by default")
    } else {
        return None;
    };
    let mut flags = format!("-stext {}", code.max(TEXT_BYTES).next_power_of_two());
    if is_stack_short {
        flags += &format!(" -lstack {}", 4 * globals.next_power_of_two());
    }
    let help = format!("run it with `spim {flags} -file ...`, or in MARS");
    Some(Diagnostic::new(Code::TooBigForSpim, main.name.span, message).help(help))
}
