//! Lines and indentation, and the brace that they show to be the odd one out.
//! Here a *brace* is any token that opens or closes a block.

use super::brackets::Pairs;
use crate::source::margin_width;
use crate::syntax::lexer::Token;

/// Where each token stands on its line.
pub struct Layout {
    pub starts_line: Vec<bool>,
    /// The width of the white space at the start of its line.
    pub indent: Vec<u32>,
}

/// The first place where braces and indentation disagree.
#[derive(Clone, Copy)]
pub enum OddBrace {
    /// The `{` at `opener` should have been closed before the token `before`.
    Unclosed { opener: usize, before: usize },
    /// The `}` at `closer` closes nothing. Its `{` may belong before the token `before`.
    Unopened { closer: usize, before: Option<usize> },
}

impl Layout {
    pub fn new(text: &str, tokens: &[Token]) -> Self {
        let mut layout = Self { starts_line: Vec::new(), indent: Vec::new() };
        let mut indent = 0;
        let mut previous_end = 0;
        for token in tokens {
            let gap = &text[previous_end..token.span.start as usize];
            let last_line = gap.rsplit_once('\n').map(|(_, last_line)| last_line);
            if let Some(last_line) = last_line {
                indent = margin_width(last_line);
            }
            layout.starts_line.push(last_line.is_some());
            layout.indent.push(indent);
            previous_end = token.span.end as usize;
        }
        layout
    }

    pub fn odd_brace(&self, pairs: &Pairs, tokens: &[Token]) -> Option<OddBrace> {
        match tokens.iter().map(|token| pairs.depth_change(token.terminal)).sum() {
            0 => None,
            1.. => self.unclosed_brace(pairs, tokens),
            _ => self.unopened_brace(pairs, tokens),
        }
    }

    /// A `{` whose lines end without a `}`.
    fn unclosed_brace(&self, pairs: &Pairs, tokens: &[Token]) -> Option<OddBrace> {
        let mut open: Vec<usize> = Vec::new();
        for (index, token) in tokens.iter().enumerate() {
            let change = pairs.depth_change(token.terminal);
            if let Some(&opener) = open.last()
                && self.starts_line[index]
            {
                let has_left = self.indent[index] < self.indent[opener];
                let may_line_up = change < 0 || pairs.dividers.contains(&token.terminal);
                let is_outside =
                    has_left || self.indent[index] == self.indent[opener] && !may_line_up;
                // Where a block's members are not indented, indentation says nothing of its end.
                let is_indented = self.indent[opener + 1] > self.indent[opener];
                let is_on_one_line = !self.starts_line[opener + 1] && self.indent[opener] > 0;
                let has_members = index > opener + 1;
                if is_outside && has_members && (is_indented || is_on_one_line || has_left) {
                    return Some(OddBrace::Unclosed { opener, before: index });
                }
            }
            follow_braces(&mut open, index, change);
        }
        None
    }

    /// A `}` that is indented more than the `{` that it would close.
    fn unopened_brace(&self, pairs: &Pairs, tokens: &[Token]) -> Option<OddBrace> {
        let mut open: Vec<usize> = Vec::new();
        for (index, token) in tokens.iter().enumerate() {
            let change = pairs.depth_change(token.terminal);
            let is_odd = open.last().is_none_or(|&opener| self.indent[index] > self.indent[opener]);
            if change < 0 && is_odd {
                return Some(OddBrace::Unopened { closer: index, before: self.group_start(index) });
            }
            follow_braces(&mut open, index, change);
        }
        None
    }

    /// The first of the more indented lines that stand right above a `}`, if there are any.
    fn group_start(&self, closer: usize) -> Option<usize> {
        let heading_end = (0..closer).rfind(|&index| self.indent[index] <= self.indent[closer])?;
        let has_lines = self.starts_line[closer] && heading_end + 1 < closer;
        has_lines.then_some(heading_end + 1)
    }
}

fn follow_braces(open: &mut Vec<usize>, index: usize, change: isize) {
    if change > 0 {
        open.push(index);
    } else if change < 0 {
        open.pop();
    }
}
