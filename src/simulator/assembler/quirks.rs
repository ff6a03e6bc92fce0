//! Warnings for text that MARS or RARS refuses, and that we take since its meaning is plain.

use super::mnemonic::Mnemonic;
use super::tokens::{AsmToken, AsmTokenKind};
use super::{Assembler, messages};
use crate::codegen::Target;
use crate::source::escape::shortened;
use crate::source::{SavedAs, Source, Span};

impl Assembler<'_> {
    fn warn_of_refusal(&mut self, span: Span, reason: &str, help: &str) {
        self.diagnostics.push(messages::will_not_assemble(span, self.target, reason, help));
    }

    pub(super) fn check_encoding(&mut self, source: &Source) {
        let reason = match source.saved_as() {
            SavedAs::Plain => return,
            SavedAs::Utf8WithMark => "the file starts with a byte-order mark",
            SavedAs::Utf16 => "the file is in UTF-16",
        };
        self.warn_of_refusal(Span::at(0), reason, "save it as UTF-8 without a BOM");
    }

    /// For a label that is being defined.
    pub(super) fn check_label(&mut self, name: AsmToken) {
        let meaning = match (name.text, self.target) {
            ("NaN", _) | ("Infinity", Target::Mips) | ("Inf", Target::RiscV) => "a real number",
            ("rne" | "rtz" | "rdn" | "rup" | "rmm" | "dyn", Target::RiscV) => "a rounding mode",
            _ => return,
        };
        let reason = format!("it reads `{}` as {meaning}", name.text);
        self.warn_of_refusal(name.span, &reason, "give the label another name");
    }

    /// For a name after a directive, such as `.globl` or `.word`.
    pub(super) fn check_name_in_directive(&mut self, name: AsmToken) {
        if Mnemonic::named(name.text, self.target).is_some() {
            let reason = format!("after a directive it reads `{}` as an instruction", name.text);
            self.warn_of_refusal(name.span, &reason, "choose another name");
        }
    }

    pub(super) fn warn_of_second_global(&mut self, name: AsmToken) {
        let reason = format!("`.globl` names `{}` twice", shortened(name.text));
        self.warn_of_refusal(name.span, &reason, "delete one of the two");
    }

    /// For an instruction that we have taken. `tokens` start with its mnemonic.
    pub(super) fn check_operands(&mut self, tokens: &[AsmToken]) {
        let mnemonic = tokens[0].text;
        for (index, &token) in tokens.iter().enumerate() {
            if token.kind == AsmTokenKind::Plus {
                self.check_sum(tokens[index - 1], token, tokens[index + 1]);
            } else if token.kind == AsmTokenKind::Low && mnemonic.ends_with(['u', 'U']) {
                let reason =
                    format!("it takes `%lo` in `lb`, `lh` and `lw`, but not in `{mnemonic}`");
                self.warn_of_refusal(token.span, &reason, "load the address with `la` first");
            }
        }
    }

    /// For `label+offset`.
    fn check_sum(&mut self, label: AsmToken, plus: AsmToken, offset: AsmToken) {
        let starts_with_digit = offset.text.starts_with(|c: char| c.is_ascii_digit());
        if plus.span.end != offset.span.start || !starts_with_digit {
            return;
        }
        let name = shortened(label.text);
        let reason = if label.text.ends_with(['e', 'E']) && label.span.end == plus.span.start {
            format!("`{name}` ends in `e`, so it reads the `+` as in the real number `1e+4`")
        } else if Mnemonic::named(label.text, self.target).is_some() {
            format!("`{name}` is also an instruction, so it reads the `+` as a sign")
        } else {
            return;
        };
        self.warn_of_refusal(
            label.span.to(offset.span),
            &reason,
            "put a space on each side of the `+`",
        );
    }
}
