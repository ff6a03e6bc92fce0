//! The run-time errors, and their wording.

use super::{MAX_CALLS, MAX_STACK_BYTES};
use crate::diagnostics::{Code, Diagnostic, counted};
use crate::quads::{Label, Quads};
use crate::scopes::RoutineId;
use crate::source::Span;
use crate::source::escape::shortened;

pub enum Fault {
    DivisionByZero,
    StackOverflow,
    StepLimit(u64),
    NoInput,
    NotAnInteger(String),
    Unreadable(String),
}

/// A call in progress, or several from one place, each inside the last.
pub struct Call {
    pub callee: RoutineId,
    pub site: Label,
    pub times: usize,
}

impl Fault {
    pub fn explain(self, quads: &Quads, at: Label, chain: &[Call]) -> Diagnostic {
        let (code, message, help) = match self {
            Self::DivisionByZero => (
                Code::DivisionByZero,
                "division by zero".to_owned(),
                "test the divisor before you divide",
            ),
            Self::StackOverflow => (
                Code::StackOverflow,
                format!(
                    "the recursion is too deep: the stack holds {MAX_CALLS} calls, or {} GiB",
                    MAX_STACK_BYTES >> 30
                ),
                "check that the recursion reaches a base case",
            ),
            Self::StepLimit(limit) => (
                Code::StepLimit,
                format!("the program was stopped after {}", counted(limit as usize, "step")),
                "look for an endless loop, or raise `--max-steps`",
            ),
            Self::NoInput => (
                Code::BadInput,
                "`input` needs an integer, but the input has ended".to_owned(),
                "give one number for each `input`",
            ),
            Self::NotAnInteger(word) => (
                Code::BadInput,
                format!("`input` needs a 32-bit integer, but read `{}`", shortened(&word)),
                "give a whole number between -2147483648 and 2147483647",
            ),
            Self::Unreadable(cause) => (
                Code::BadInput,
                format!("`input` cannot read: {cause}"),
                "check what standard input is",
            ),
        };
        let start = quads.origins[at] as usize;
        let rest = &quads.source.text()[start..];
        let word = rest.find(|c: char| !c.is_ascii_alphanumeric()).unwrap_or(rest.len());
        let span = Span::new(start, start + rest.ceil_char_boundary(word.max(1)));
        Diagnostic::new(code, span, message)
            .label("the program stopped here")
            .help(help.to_owned() + &describe_chain(quads, chain))
    }
}

fn describe_chain(quads: &Quads, chain: &[Call]) -> String {
    const INNERMOST: usize = 5;
    const OUTERMOST: usize = 2;
    let describe = |call: &Call| {
        let times = if call.times > 1 { format!(" ({} times)", call.times) } else { String::new() };
        format!(
            "\nin `{}`, called from line {}{times}",
            quads.routine_name(call.callee),
            quads.line_of(call.site)
        )
    };
    if chain.len() <= INNERMOST + OUTERMOST + 1 {
        return chain.iter().map(describe).collect();
    }
    let (inner, rest) = chain.split_at(INNERMOST);
    let (middle, outer) = rest.split_at(rest.len() - OUTERMOST);
    let gap =
        format!("\n... {} more calls ...", middle.iter().map(|call| call.times).sum::<usize>());
    inner.iter().map(describe).chain([gap]).chain(outer.iter().map(describe)).collect()
}
