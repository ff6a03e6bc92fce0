//! From quads to assembly. The generators are shared: a target is only a [`Machine`].

mod assembly;
mod code;
mod distances;
mod instruction;
mod machine;
mod mips;
mod optimized;
mod riscv;
mod runtime;
mod textbook;

use std::fmt;
use std::io::{self, Write};

use assembly::{Assembly, Totals};
use code::RoutineCode;
use machine::Machine;

use crate::diagnostics::{self, Diagnostic, Diagnostics};
use crate::parallel;
use crate::quads::{Body, Quads};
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
    let machine = match target {
        Target::Mips => &mips::MIPS,
        Target::RiscV => &riscv::RISCV,
    };
    let totals = if is_optimized {
        write_optimized(quads, machine, out)?
    } else {
        write_textbook(quads, machine, out)?
    };
    let warning = (target == Target::Mips).then(|| too_big_for_spim(quads, totals, is_optimized));
    Ok(warning.flatten().map_or_else(Diagnostics::default, Diagnostics::from))
}

fn write_textbook(
    quads: &Quads,
    machine: &'static Machine,
    out: &mut dyn Write,
) -> io::Result<Totals> {
    const QUADS_PER_BATCH: usize = 4096;
    let targets = quads.targets();
    let new_assembly =
        || Assembly::new(quads, machine, quads.list.len() * textbook::MOST_WORDS_PER_QUAD);
    let mut whole = new_assembly();
    whole.start(false);

    // No routine's text depends on another's, so a large program is written on several threads.
    let (main, subprograms) = quads.bodies.split_last().expect("a main program");
    let batches: Vec<&[Body]> = subprograms
        .chunk_by(|one, next| {
            one.range.start / QUADS_PER_BATCH == next.range.start / QUADS_PER_BATCH
        })
        .collect();
    let write_batch = |bodies: &&[Body]| {
        let mut part = new_assembly();
        let mut code = RoutineCode::new(machine);
        for body in *bodies {
            textbook::translate(quads, &targets, body, &mut code);
            part.routine(body.routine, &mut code, None)?;
        }
        io::Result::Ok(part)
    };
    parallel::stream(&batches, write_batch, |part| whole.append(part?, out))?;

    let mut code = RoutineCode::new(machine);
    textbook::translate(quads, &targets, main, &mut code);
    whole.routine(MAIN, &mut code, Some(out))?;
    whole.finish(out)
}

fn write_optimized(
    quads: &Quads,
    machine: &'static Machine,
    out: &mut dyn Write,
) -> io::Result<Totals> {
    let routines = optimized::translate(quads, machine);
    let instructions = routines.iter().flat_map(|(_, code)| &code.instructions);
    // Twice, to leave room for the divisor checks' stubs and their report.
    let most_words = 2 * instructions
        .map(|&instruction| distances::most_words(machine, instruction))
        .sum::<usize>();
    let mut assembly = Assembly::new(quads, machine, most_words);
    assembly.start(true);
    for (routine, mut code) in routines {
        assembly.routine(routine, &mut code, Some(out))?;
    }
    assembly.finish(out)
}

fn too_big_for_spim(quads: &Quads, totals: Totals, is_optimized: bool) -> Option<Diagnostic> {
    const START_UP_BYTES: usize = 36;
    const TEXT_BYTES: usize = 64 << 10;
    const STACK_BYTES: usize = 256 << 10;
    let main = &quads.table.routines[MAIN];
    let code = 4 * totals.words + START_UP_BYTES;
    let globals = main.frame_length() as usize;
    // Under `-O` most of the main frame is in registers.
    let is_stack_short = !is_optimized && globals > STACK_BYTES / 2;
    let message = match (code > TEXT_BYTES, is_stack_short) {
        (true, _) => {
            format!("the code takes {} KiB, but SPIM holds 64 KiB by default", code.div_ceil(1024))
        }
        (false, true) => format!(
            "the globals take {} KiB, but SPIM's whole stack is 256 KiB by default",
            globals.div_ceil(1024)
        ),
        (false, false) => return None,
    };
    let stack_flag = if is_stack_short {
        format!(" -lstack {}", 4 * globals.next_power_of_two())
    } else {
        String::new()
    };
    let help = format!(
        "run it with `spim -stext {}{stack_flag} -file ...`, or in MARS",
        code.max(TEXT_BYTES).next_power_of_two()
    );
    Some(Diagnostic::new(diagnostics::Code::TooBigForSpim, main.name.span, message).help(help))
}
