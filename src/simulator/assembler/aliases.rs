//! The names that `.eqv` defines, and their replacement in each later line.

use rustc_hash::FxHashMap;

use super::messages;
use super::tokens::{self, AsmToken, AsmTokenKind};
use crate::codegen::Target;
use crate::diagnostics::Diagnostic;
use crate::source::Span;

/// It keeps the memory for any line within bounds.
const MOST_TOKENS_ON_A_LINE: usize = 1 << 20;

struct Alias<'s> {
    /// Where it is defined.
    span: Span,
    meaning: Vec<AsmToken<'s>>,
}

#[derive(Default)]
pub struct Aliases<'s>(FxHashMap<&'s str, Alias<'s>>);

impl<'s> Aliases<'s> {
    /// A name may be defined again, but only with the same meaning.
    pub fn define(
        &mut self,
        name: AsmToken<'s>,
        meaning: &[AsmToken<'s>],
    ) -> Result<(), Diagnostic> {
        let Some(earlier) = self.0.get(name.text) else {
            self.0.insert(name.text, Alias { span: name.span, meaning: meaning.to_vec() });
            return Ok(());
        };
        let text = |token: &AsmToken<'s>| token.text;
        if earlier.meaning.iter().map(text).eq(meaning.iter().map(text)) {
            Ok(())
        } else {
            Err(messages::alias_defined_twice(name, earlier.span))
        }
    }

    /// Puts in `out` the tokens of the `line` of `text`, with each alias replaced by its meaning.
    pub fn expand(
        &self,
        text: &'s str,
        line: Span,
        target: Target,
        out: &mut Vec<AsmToken<'s>>,
    ) -> Result<(), Diagnostic> {
        out.clear();
        for token in tokens::tokens(&text[line.range()], line.start as usize, target) {
            match self.0.get(token.text) {
                Some(alias) if !ends_in_eqv(out) => {
                    for &part in &alias.meaning {
                        out.push(AsmToken { span: token.span, ..part });
                        join_sign(text, target, out);
                    }
                }
                _ => {
                    out.push(token);
                    join_sign(text, target, out);
                }
            }
            if out.len() > MOST_TOKENS_ON_A_LINE {
                return Err(messages::not_supported("a line this long", token.span));
            }
        }
        Ok(())
    }
}

/// Whether the next token is the name that a line defines.
fn ends_in_eqv(tokens: &[AsmToken]) -> bool {
    tokens.last().is_some_and(|last| last.text.eq_ignore_ascii_case(".eqv"))
}

/// Makes one token of the last two, if they are a sign and a number that an alias has kept apart.
/// MARS and RARS replace an alias in the text, so with `.eqv N 4` they read `-N` as `-4`.
fn join_sign<'s>(text: &'s str, target: Target, tokens: &mut Vec<AsmToken<'s>>) {
    let [ref before @ .., sign, number] = tokens[..] else { return };
    let is_sign = matches!(sign.kind, AsmTokenKind::Plus | AsmTokenKind::Minus);
    let is_digits = number.text.starts_with(|c: char| c.is_ascii_digit());
    if !is_sign || !is_digits || sign.span.end != number.span.start {
        return;
    }
    // After a label the sign is an operator, as in `table+N`. In `.eqv M -4`, `M` is no label.
    if let [rest @ .., last] = before
        && last.is_label()
        && !ends_in_eqv(rest)
    {
        return;
    }
    let span = sign.span.to(number.span);
    let kind = tokens::kind_of(&format!("{}{}", sign.text, number.text), target);
    tokens.truncate(tokens.len() - 2);
    tokens.push(AsmToken { kind, text: &text[span.range()], span });
}
