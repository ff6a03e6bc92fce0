//! A compiled program, and what can be done with it.

use std::io::{self, BufRead, Write};

use crate::codegen::{self, Target};
use crate::console::{Console, Outcome};
use crate::diagnostics::Diagnostics;
use crate::quads::{self, Quads};
use crate::{c, interpreter, optimize};

/// A program without errors, ready to be run or written out.
pub struct Program<'s> {
    pub(crate) quads: Quads<'s>,
    is_optimized: bool,
}

/// What a [`Program`] can be written as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Output {
    /// Assembly for a simulator.
    Assembly(Target),
    /// One C99 file.
    C,
    /// The `.int` listing.
    Quads,
    /// The `.sym` listing.
    Symbols,
    /// The basic blocks, as Graphviz DOT.
    Dot,
    /// The basic blocks, as an SVG picture.
    Svg,
}

impl<'s> Program<'s> {
    pub(crate) fn new(quads: Quads<'s>) -> Self {
        Self { quads, is_optimized: false }
    }

    /// Makes it faster. It prints, reads and stops on the same things as before.
    #[must_use]
    pub fn optimized(self) -> Self {
        if self.is_optimized {
            self
        } else {
            Self { quads: optimize::optimize(self.quads), is_optimized: true }
        }
    }

    /// Writes it out. The result may hold warnings about the output.
    pub fn write(&self, output: Output, out: &mut dyn Write) -> io::Result<Diagnostics> {
        match output {
            Output::Assembly(target) => {
                return codegen::write(&self.quads, target, self.is_optimized, out);
            }
            Output::C => c::write(&self.quads, out)?,
            Output::Quads => quads::listing::write(&self.quads, out)?,
            Output::Symbols => quads::symbols::write(&self.quads, out)?,
            Output::Dot => quads::cfg::write_dot(&self.quads, out)?,
            Output::Svg => quads::picture::write(&self.quads, out)?,
        }
        Ok(Diagnostics::default())
    }

    /// Interprets it, for at most `max_steps` quads. `output` is flushed before each `input`.
    pub fn run(
        &self,
        max_steps: Option<u64>,
        input: &mut dyn BufRead,
        output: &mut dyn Write,
    ) -> io::Result<Outcome> {
        let mut errors = io::sink();
        let mut console = Console::new(input, output, &mut errors);
        console.max_steps = max_steps;
        self.run_on(&mut console)
    }

    /// Interprets it, with the options of `console`.
    pub fn run_on(&self, console: &mut Console) -> io::Result<Outcome> {
        interpreter::run(&self.quads, console)
    }
}
