//! The run-time errors, and their wording.

use super::{MAX_CALLS, MAX_STACK_BYTES};
use crate::console::input::BadInput;
use crate::console::{division_error, step_limit_error};
use crate::diagnostics::{Code, Diagnostic};
use crate::quads::{Label, Quads};
use crate::scopes::RoutineId;
use crate::source::Span;

pub enum Fault {
    DivisionByZero,
    StackOverflow,
    StepLimit(u64),
    Input(BadInput),
    /// By a `stop` quad, with its message.
    Stopped(&'static str),
}

/// A call in progress, or several from one place, each inside the last.
pub struct RepeatedCall {
    pub callee: RoutineId,
    pub site: Label,
    pub times: usize,
}

impl Fault {
    /// The error for a fault at `span`, which may be in a source or in a listing.
    pub fn at(&self, span: Span) -> Diagnostic {
        let error = match self {
            Self::DivisionByZero => division_error(span),
            Self::StackOverflow => {
                let message = format!(
                    "the recursion is too deep: the stack holds {MAX_CALLS} calls, or {} GiB",
                    MAX_STACK_BYTES >> 30
                );
                Diagnostic::new(Code::StackOverflow, span, message)
                    .help("check that the recursion reaches a base case")
            }
            Self::Stopped(message) => Diagnostic::new(Code::AddedRule, span, *message),
            Self::StepLimit(limit) => step_limit_error(*limit, span),
            Self::Input(bad_input) => bad_input.explain("`input`", span),
        };
        error.label("the program stopped here")
    }

    pub(super) fn explain(&self, quads: &Quads, at: Label, chain: &[RepeatedCall]) -> Diagnostic {
        let start = quads.origins[at] as usize;
        let rest = &quads.source.text()[start..];
        let word = rest.find(|c: char| !c.is_ascii_alphanumeric()).unwrap_or(rest.len());
        let mut error = self.at(Span::new(start, start + rest.ceil_char_boundary(word.max(1))));
        error.help.get_or_insert_default().push_str(&describe_chain(quads, chain));
        error
    }
}

/// A long chain is shown by its two ends.
fn describe_chain(quads: &Quads, chain: &[RepeatedCall]) -> String {
    const INNERMOST: usize = 5;
    const OUTERMOST: usize = 2;
    if chain.len() <= INNERMOST + OUTERMOST + 1 {
        return describe_calls(quads, chain);
    }
    let (inner, rest) = chain.split_at(INNERMOST);
    let (middle, outer) = rest.split_at(rest.len() - OUTERMOST);
    let left_out: usize = middle.iter().map(|call| call.times).sum();
    let inner = describe_calls(quads, inner);
    let outer = describe_calls(quads, outer);
    format!("{inner}\n... {left_out} more calls ...{outer}")
}

fn describe_calls(quads: &Quads, calls: &[RepeatedCall]) -> String {
    let mut text = String::new();
    for call in calls {
        let name = quads.routine_name(call.callee);
        text += &format!("\nin `{name}`, called from line {}", quads.line_of(call.site));
        if call.times > 1 {
            text += &format!(" ({} times)", call.times);
        }
    }
    text
}
