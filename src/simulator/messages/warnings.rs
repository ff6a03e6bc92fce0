//! The words for the mistakes that do not stop a program.

use crate::diagnostics::{Code, Diagnostic, Diagnostics, MOST_SHOWN, counted};
use crate::simulator::calls::Call;
use crate::simulator::instruction::InstructionId;
use crate::simulator::monitor::{Mistake, Usage, Warning};
use crate::simulator::{Simulator, shown};

impl Simulator<'_> {
    /// Words some of the warnings of this run.
    pub fn explain_warnings(&self, warnings: &[Warning]) -> Diagnostics {
        let last_allowed = self.warnings().get(MOST_SHOWN - 1).map(|warning| warning.at);
        let mut diagnostics = Diagnostics::default();
        for &warning in warnings {
            let mut message = self.explain_warning(warning);
            if Some(warning.at) == last_allowed {
                message =
                    message.more_help(&format!("a run gives no more than {MOST_SHOWN} warnings"));
            }
            diagnostics.push(message);
        }
        diagnostics
    }

    fn explain_warning(&self, warning: Warning) -> Diagnostic {
        let mut message = match warning.mistake {
            Mistake::UnsetValue(usage) => self.unset_value(warning, usage),
            Mistake::UnsetText(address) => self.unset_text(warning, address),
            Mistake::WrongReturn(call) => self.wrong_return(warning, call),
            Mistake::UnbalancedStack(call) => self.unbalanced_stack(warning, call),
        };
        message.message += &format!("; {}", self.holding(warning.blame, warning.at));
        self.with_history(message, warning.blame, warning.at)
    }

    fn unset_value(&self, warning: Warning, usage: Usage) -> Diagnostic {
        let (code, use_made) = match usage {
            Usage::Printed => (Code::UnsetValue, "printed"),
            Usage::Tested => (Code::UnsetValue, "tested"),
            Usage::Address => (Code::UnsetAddress, "used as an address"),
        };
        let message = format!("a value that nothing has set is {use_made}");
        let help = self.why_unset(warning.blame, warning.at);
        Diagnostic { help, ..Diagnostic::new(code, self.executable.span_of(warning.at), message) }
    }

    fn unset_text(&self, warning: Warning, address: u32) -> Diagnostic {
        let message = "text that nothing has set is printed";
        let good_bytes = address.wrapping_sub(warning.blame.value as u32) as usize;
        let help = if good_bytes == 0 {
            "no directive and no store has put any text at that address".to_owned()
        } else {
            format!("it runs past the {} that something has set", counted(good_bytes, "byte"))
        };
        Diagnostic::new(Code::UnsetValue, self.executable.span_of(warning.at), message).help(help)
    }

    fn wrong_return(&self, warning: Warning, call: Option<Call>) -> Diagnostic {
        let address = warning.blame.value as u32;
        let destination = match InstructionId::at(address, &self.executable.code) {
            Some(id) => format!("line {}", self.executable.line_of(id)),
            None => shown(warning.blame.value),
        };
        let message = match call {
            Some(call) => format!(
                "this return goes to {destination}, not back to the call of {} on line {}",
                self.callee_name(call),
                self.executable.line_of(call.at)
            ),
            None => format!("this return goes to {destination}, but no call is open"),
        };
        let span = self.executable.span_of(warning.at);
        let help = self.why_return_is_wrong(warning.blame, warning.at, call);
        Diagnostic { help, ..Diagnostic::new(Code::WrongReturn, span, message) }
    }

    fn unbalanced_stack(&self, warning: Warning, call: Call) -> Diagnostic {
        let name = self.register_name(warning.blame.register, warning.at);
        let change = warning.blame.value.wrapping_sub(call.stack_pointer);
        let message = format!(
            "{} returns with `{name}` {} {} than at its call on line {}",
            self.callee_name(call),
            counted(change.unsigned_abs() as usize, "byte"),
            if change < 0 { "lower" } else { "higher" },
            self.executable.line_of(call.at)
        );
        Diagnostic::new(Code::UnbalancedStack, self.executable.span_of(warning.at), message).help(
            format!(
                "the caller finds its frame through `{name}`: undo each change before the return"
            ),
        )
    }
}
