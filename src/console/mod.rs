//! What every way of running a program shares: its streams, its limit, and how it ended.

mod decoder;
pub mod input;

use std::io::{self, BufRead, Write};

use decoder::InputDecoder;

use crate::diagnostics::{Code, Diagnostic, Diagnostics, counted};
use crate::source::Span;
use crate::source::escape::for_terminal;

/// The streams of a running program, and the options of the run.
#[non_exhaustive]
pub struct Console<'a> {
    /// Standard input, in UTF-8 or UTF-16.
    pub input: &'a mut dyn BufRead,
    /// Standard output. It is flushed before each read.
    pub output: &'a mut dyn Write,
    /// Standard error.
    pub errors: &'a mut dyn Write,
    /// The most quads or instructions to execute.
    pub max_steps: Option<u64>,
    /// Whether to describe each step on standard error.
    pub is_traced: bool,
    decoder: InputDecoder,
}

/// How a run ended.
#[derive(Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// How many quads or instructions were executed.
    pub steps: u64,
    /// The run-time error that stopped the program, if one did.
    pub error: Option<Diagnostics>,
    /// The exit status that a program in assembly asked for, or else 0.
    pub status: i32,
}

impl<'a> Console<'a> {
    /// With no limit, and no trace.
    pub fn new(
        input: &'a mut dyn BufRead,
        output: &'a mut dyn Write,
        errors: &'a mut dyn Write,
    ) -> Self {
        Self {
            input,
            output,
            errors,
            max_steps: None,
            is_traced: false,
            decoder: InputDecoder::default(),
        }
    }

    /// The next byte of the input as UTF-8, or `None` at its end.
    pub(crate) fn read_byte(&mut self) -> io::Result<Option<u8>> {
        self.decoder.next_byte(self.input)
    }

    /// Whether more input has already arrived. At a terminal it has not, after the end of a line.
    pub(crate) fn has_input_at_hand(&self) -> bool {
        self.decoder.has_more_at_hand()
    }

    pub(crate) fn step_limit(&self) -> u64 {
        self.max_steps.unwrap_or(u64::MAX)
    }

    /// The output is flushed first, so that at a terminal the two streams keep their order.
    pub(crate) fn write_trace(&mut self, line: &str) -> io::Result<()> {
        self.output.flush()?;
        self.errors.write_all(format!("{}\n", for_terminal(line)).as_bytes())
    }
}

impl Outcome {
    pub(crate) fn new(steps: u64, error: Option<Diagnostic>) -> Self {
        Self { steps, error: error.map(Diagnostics::from), status: 0 }
    }
}

pub fn step_limit_error(limit: u64, span: Span) -> Diagnostic {
    let message = format!("the program was stopped after {}", counted(limit as usize, "step"));
    Diagnostic::new(Code::StepLimit, span, message)
        .help("look for an endless loop, or raise `--max-steps`")
}

pub fn division_error(span: Span) -> Diagnostic {
    Diagnostic::new(Code::DivisionByZero, span, "division by zero")
        .help("test the divisor before you divide")
}
